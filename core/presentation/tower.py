"""Who pays which part of a claim, and of the year's total: a line's treaties as stacks of floors."""

import math
from dataclasses import dataclass

import numpy as np

from core.base import formatting
from core.base.i18n import _
from core.presentation.axes import nice_ceiling
from core.project.business import Line
from core.project.perils import Peril, rate_for
from core.project.treaties import Layer, StopLoss, Treaty


@dataclass(frozen=True)
class Floor:
    """A stretch of a claim's amount, kept or ceded."""

    low: float
    high: float
    """Infinite for the top floor of a law without a largest claim."""
    text: str
    ceded: bool = False
    detail: str = ""


@dataclass(frozen=True)
class Tower:
    """Who pays which part of a loss, as a broker draws it."""

    title: str
    floors: tuple[Floor, ...]
    """From the ground up."""


def towers_of(line: Line, periods_a_year: float) -> list[Tower]:
    """The pictures of a line's reinsurance."""
    terms = line.reinsurance
    kept = 1 - terms.ceded_share
    largest = kept * line.claims.largest if line.claims and line.claims.largest else math.inf
    ceded = [
        Floor(layer.attachment, layer.top, terms_of(layer), True, _how_often(line, periods_a_year, layer.attachment))
        for layer in sorted(terms.tower, key=lambda layer: layer.attachment)
    ]
    title = _("Each claim, after the quota share") if terms.ceded_share else _("Each claim")
    towers = [Tower(title, _with_kept_floors(ceded, largest))]
    if stop := terms.stop_loss:
        floors = _with_kept_floors([Floor(stop.attachment, stop.top, terms_of(stop), True)], math.inf)
        towers.append(Tower(_("The year's total"), floors))
    return towers


def peril_tower(peril: Peril, line: Line) -> Tower:
    """`line` is the one that pays for the peril."""
    kept, (rate, law) = 1 - line.reinsurance.ceded_share, peril.stream

    def how_often(attachment: float) -> str:
        reaching = rate * float(law.sf(np.array([attachment / kept]))[0]) if kept else 0.0
        if reaching < rate_for(1e9):
            return _("no event reaches it")
        return _("hit 1 year in {years}").format(years=formatting.number(-1 / math.expm1(-reaching), 2))

    ceded = [
        Floor(layer.attachment, layer.top, terms_of(layer), True, how_often(layer.attachment))
        for layer in sorted(peril.layers, key=lambda layer: layer.attachment)
    ]
    title = _("Each event, after the quota share") if line.reinsurance.ceded_share else _("Each event")
    return Tower(title, _with_kept_floors(ceded, math.inf))


def next_event_layer(peril: Peril, line: Line, tops: list[float]) -> Layer:
    """A start for the user to change: from the 1-in-10 event to the 1-in-200, with one paid reinstatement."""
    kept = 1 - line.reinsurance.ceded_share
    top = min(kept * peril.event(200), 1e29) or 1000.0
    start = max((each for each in tops if math.isfinite(each)), default=0.0)
    start = start or float(f"{min(kept * peril.event(10), top / 2) or top / 5:.0e}")
    limit = float(f"{top - start:.1e}") if top > 1.1 * start else start
    return Layer(attachment=start, limit=limit, reinstatements=1, reinstatement_rate=1.0)


def terms_of(treaty: Treaty) -> str:
    """ "4 M xs 1 M" """
    attachment = formatting.money(treaty.attachment)
    if treaty.limit is None:
        return _("Unlimited xs {attachment}").format(attachment=attachment)
    return _("{limit} xs {attachment}").format(limit=formatting.money(treaty.limit), attachment=attachment)


def next_layer(line: Line, periods_a_year: float, tops: list[float]) -> Layer:
    """A start for the user to change: on top of the others, or else where about one claim a year reaches."""
    retention = line.reinsurance.retention or math.inf
    start = max((top for top in tops if math.isfinite(top)), default=0.0)
    if not start and line.claims:
        share = min(1 / (periods_a_year * line.claims.rate), 0.05)
        amount = (1 - line.reinsurance.ceded_share) * float(line.claims.law.isf(np.array([share]))[0])
        start = min(nice_ceiling(amount, (1, 2, 5, 10)), retention / 2) if 0 < amount < 1e29 else 0.0
    start = start or 1000.0
    return Layer(attachment=start, limit=min(start, retention - start) if retention > start else start)


def first_stop_loss(line: Line, periods_a_year: float) -> StopLoss:
    """A start for the user to change: from a fifth above the expected claims."""
    expected = (1 - line.reinsurance.ceded_share) * periods_a_year * line.expected_claims if line.claims else 0.0
    expected = min(expected, 1e29) or 1000.0
    return StopLoss(attachment=float(f"{1.2 * expected:.1e}"), limit=float(f"{0.3 * expected:.0e}"))


def _with_kept_floors(ceded: list[Floor], largest: float) -> tuple[Floor, ...]:
    floors, reached = [], 0.0
    for floor in ceded:
        if floor.low > reached * (1 + 1e-9):
            floors.append(Floor(reached, floor.low, _("Kept")))
        floors.append(floor)
        reached = floor.high
    return (*floors, Floor(reached, largest, _("Kept"))) if largest > reached else tuple(floors)


def _how_often(line: Line, periods_a_year: float, attachment: float) -> str:
    kept = 1 - line.reinsurance.ceded_share
    if line.claims is None or kept == 0:
        return ""
    rate = periods_a_year * line.claims.rate * float(line.claims.law.sf(np.array([attachment / kept]))[0])
    if rate == 0:
        return _("no claim reaches it")
    return _("claims a year: {count}").format(count=formatting.number(rate, 2))
