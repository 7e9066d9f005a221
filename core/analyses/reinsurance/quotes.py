"""What to set beside a reinsurer's quote: the most that is worth paying, and how sure the model's own price is."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from core.analyses.reinsurance.places import covers_of, line_at, peril_at, prices_at, treaties_of, under
from core.analyses.reinsurance.programmes import ProgrammeResult, worth_of
from core.analyses.reinsurance.settings import Settings
from core.base.columns import Numbers
from core.base.errors import UserError
from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.pricing import line_prices
from core.engines.year import Year, low_and_high, uncertainty_of, year_of
from core.project.model import Project
from core.project.treaties import Layer, Reinsurance, Treaty

_MOST_STEPS = 8
_LONGEST_HISTORY = 200
"""A table of more years is a model's, and its events were not seen."""


@dataclass(frozen=True)
class Appraisal:
    """Of a layer or a stop loss."""

    line: str
    peril: str | None
    attachment: float
    limit: float | None
    quote: float | None
    model_premium: float
    lowest_premium: float
    highest_premium: float
    """The model's price at the two ends of the parameter uncertainty. NaN without a claims file."""
    claims_seen: int | None
    """The file's claims or events that reach the layer. None for a stop loss, and without a file of single claims."""
    break_even: float
    """The quote at which the cover just pays for the capital that it saves. NaN where it was not worked out."""
    treaty: Treaty = field(metadata=INTERNAL)
    place: int = field(metadata=INTERNAL)
    """Of its line or peril."""


def of_current(project: Project, current: ProgrammeResult, task: Task) -> tuple[Appraisal, ...]:
    """Each cover against the programme without it. Where that takes a simulation, only a cover with a quote."""
    found = []
    for place, treaties in enumerate(treaties_of(project)):
        for number, cover in enumerate(covers_of(treaties)):
            break_even = math.nan
            if cover.premium is not None or not current.year.is_simulated:
                with suppress(UserError):
                    bare = _worth(project, place, _replacing(treaties, number, None), task)
                    break_even = _break_even(project, place, number, current, bare, task)
            found.append(_appraisal(project, place, number, current, break_even))
    return tuple(found)


def of_advice(
    project: Project, advice: ProgrammeResult, current: ProgrammeResult, floor: float | None, task: Task
) -> Iterator[Appraisal]:
    """Each new layer. It breaks even with the best that is safe: going without it, or leaving covers as they are."""
    advised, cost = under(project, advice.treaties), project.settings(Settings).cost_of_capital
    for place, treaties in advice.treaties.items():
        if treaties.tower:
            without = ProgrammeResult.of(project, advice.treaties | {place: _replacing(treaties, 0, None)}, task)
            others = {at: each for at, each in advice.treaties.items() if at != place}
            kept = ProgrammeResult.of(project, others, task) if others else current
            safe = (each.worth(cost) for each in (current, kept, without) if each.is_safe(project, floor))
            break_even = _break_even(advised, place, 0, advice, max(safe, default=math.nan), task)
            yield _appraisal(advised, place, 0, advice, break_even)


def quoted_loading(project: Project, year: Year, place: int) -> float | None:
    """The loading at which the model would give that place's quotes in total. None without a quote to learn from."""
    pairs = zip(covers_of(treaties_of(project)[place]), prices_at(project, place, year.prices), strict=True)
    quoted = [price for cover, price in pairs if cover.premium is not None]
    recovery = sum(each.expected_recovery for each in quoted)
    on_deviation = project.lines[line_at(project, place)].reinsurance.deviation_loading
    charged = sum(each.expected_premium - (on_deviation and on_deviation * each.recovery.deviation) for each in quoted)
    return charged / recovery - 1 if recovery > 0 and math.isfinite(charged) else None


def _replacing(treaties: Reinsurance, number: int, cover: Treaty | None) -> Reinsurance:
    """A retention becomes a layer, which can take a quote."""
    tower = treaties.tower
    if number == len(tower):
        return treaties.model_copy(update={"stop_loss": cover})
    layers = (*tower[:number], *filter(None, [cover]), *tower[number + 1 :])
    return treaties.model_copy(update={"layers": layers, "retention": None})


def _worth(project: Project, place: int, treaties: Reinsurance, task: Task) -> float:
    year = year_of(project, under(project, {place: treaties}), task.silent())
    return worth_of(year, project.settings(Settings).cost_of_capital)


def _break_even(project: Project, place: int, number: int, held: ProgrammeResult, to_beat: float, task: Task) -> float:
    """By secants. The profit after the cost of capital falls with the quote in a line that bends where capital is 0."""
    treaties, cost = treaties_of(project)[place], project.settings(Settings).cost_of_capital
    cover, price = covers_of(treaties)[number], prices_at(project, place, held.year.prices)[number]
    quote, gain = price.premium, held.worth(cost) - to_beat
    slope, close = (1 + price.recovery.reinstated) * (1 + cost), 1e-4 * (abs(gain) + quote)
    for _step in range(_MOST_STEPS):
        if not math.isfinite(gain):
            return math.nan
        after = max(quote + gain / slope, 0.0)
        if abs(after - quote) <= close:
            return after
        quoted = _replacing(treaties, number, cover.model_copy(update={"premium": after}))
        left = _worth(project, place, quoted, task) - to_beat
        # A unit of premium costs at least itself.
        quote, gain, slope = after, left, max((gain - left) / (after - quote), 1.0)
    return quote


def _appraisal(project: Project, place: int, number: int, held: ProgrammeResult, break_even: float) -> Appraisal:
    line, peril = project.lines[line_at(project, place)], peril_at(project, place)
    uncertainty = None if peril else uncertainty_of(project)[place]
    cover = covers_of(treaties_of(project)[place])[number]
    model = prices_at(project, place, held.year.prices)[number].model_premium
    prices = [model, *_at_the_ends(project, place, number)] if uncertainty else [math.nan]
    amounts, kept = None, 1 - line.reinsurance.ceded_share
    if uncertainty and isinstance(cover, Layer) and isinstance(sample := uncertainty.experience.sample, Numbers):
        amounts = np.minimum(sample.array, uncertainty.largest)
    elif peril and peril.events and (peril.events.years or math.inf) < _LONGEST_HISTORY:
        amounts = peril.scale * peril.events.losses.array
    seen = None if amounts is None else int(np.count_nonzero(kept * amounts > cover.attachment))
    terms = line.title, peril.name if peril else None, cover.attachment, cover.limit, cover.premium
    return Appraisal(*terms, model, min(prices), max(prices), seen, break_even, cover, place)


def _at_the_ends(project: Project, index: int, number: int) -> Iterator[float]:
    for each in low_and_high(project) or ():
        try:
            prices = line_prices(each.lines[index], each)
        except UserError:
            yield math.inf
        else:
            yield [*prices.layers, *filter(None, [prices.stop_loss])][number].model_premium
