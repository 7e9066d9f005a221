"""What to set beside a reinsurer's quote: the most that is worth paying, and how sure the model's own price is."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from core.analyses.reinsurance.programmes import ProgrammeResult, worth_of
from core.analyses.reinsurance.settings import Settings, under
from core.base.columns import Numbers
from core.base.errors import UserError
from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.pricing.prices import CoverPrice, LinePrices, line_prices
from core.engines.year.capital import year_of
from core.engines.year.uncertainty import low_and_high, uncertainty_of
from core.project.model import Project
from core.project.treaties import Layer, Reinsurance, Treaty

_MOST_STEPS = 8


@dataclass(frozen=True)
class Appraisal:
    """Of a layer or a stop loss."""

    line: str
    attachment: float
    limit: float | None
    quote: float | None
    model_premium: float
    lowest_premium: float
    highest_premium: float
    """The model's price at the two ends of the parameter uncertainty. NaN without a claims file."""
    claims_seen: int | None
    """Those of the file that reach the layer. None for a stop loss, and without a file of single claims."""
    break_even: float
    """The quote at which the cover just pays for the capital that it saves. NaN where it was not worked out."""
    treaty: Treaty = field(metadata=INTERNAL)
    place: int = field(metadata=INTERNAL)
    """Of its line."""


def of_current(project: Project, current: ProgrammeResult, task: Task) -> tuple[Appraisal, ...]:
    """Each cover against the programme without it. Where that takes a simulation, only a cover with a quote."""
    found = []
    for index, line in enumerate(project.lines):
        for place, cover in enumerate(_covers(line.reinsurance)):
            break_even = math.nan
            if cover.premium is not None or not current.year.is_simulated:
                with suppress(UserError):
                    bare = _worth(project, index, _replacing(line.reinsurance, place, None), task)
                    break_even = _break_even(project, index, place, current, bare, task)
            found.append(_appraisal(project, index, place, current, break_even))
    return tuple(found)


def of_advice(project: Project, advice: ProgrammeResult, current: ProgrammeResult, task: Task) -> Appraisal | None:
    """Its layer, if it has one. It breaks even with the current programme or with going without it, if safe."""
    for index, treaties in advice.treaties.items():
        if treaties.tower:
            advised, cost = under(project, advice.treaties), project.settings(Settings).cost_of_capital
            without = ProgrammeResult.of(project, {index: _replacing(treaties, 0, None)}, task)
            to_beat = max((each.worth(cost) for each in (current, without) if each.is_safe(project)), default=math.nan)
            return _appraisal(advised, index, 0, advice, _break_even(advised, index, 0, advice, to_beat, task))
    return None


def quoted_loading(project: Project, current: ProgrammeResult, index: int) -> float | None:
    """The loading at which the model would give that line's quotes in total. None without a quote to learn from."""
    treaties = project.lines[index].reinsurance
    pairs = zip(_covers(treaties), _prices(current.year.prices[index]), strict=True)
    quoted = [price for cover, price in pairs if cover.premium is not None]
    recovery, on_deviation = sum(each.expected_recovery for each in quoted), treaties.deviation_loading
    charged = sum(each.expected_premium - (on_deviation and on_deviation * each.recovery.deviation) for each in quoted)
    return charged / recovery - 1 if recovery > 0 and math.isfinite(charged) else None


def _covers(treaties: Reinsurance) -> list[Treaty]:
    return [*treaties.tower, *filter(None, [treaties.stop_loss])]


def _prices(prices: LinePrices) -> list[CoverPrice]:
    return [*prices.layers, *filter(None, [prices.stop_loss])]


def _replacing(treaties: Reinsurance, place: int, cover: Treaty | None) -> Reinsurance:
    """A retention becomes a layer, which can take a quote."""
    tower = treaties.tower
    if place == len(tower):
        return treaties.model_copy(update={"stop_loss": cover})
    layers = (*tower[:place], *filter(None, [cover]), *tower[place + 1 :])
    return treaties.model_copy(update={"layers": layers, "retention": None})


def _worth(project: Project, index: int, treaties: Reinsurance, task: Task) -> float:
    year = year_of(project, under(project, {index: treaties}), task.silent())
    return worth_of(year, project.settings(Settings).cost_of_capital)


def _break_even(project: Project, index: int, place: int, held: ProgrammeResult, to_beat: float, task: Task) -> float:
    """By secants. The profit after the cost of capital falls with the quote in a line that bends where capital is 0."""
    treaties, cost = project.lines[index].reinsurance, project.settings(Settings).cost_of_capital
    cover, price = _covers(treaties)[place], _prices(held.year.prices[index])[place]
    quote, gain = price.premium, held.worth(cost) - to_beat
    slope, close = (1 + price.recovery.reinstated) * (1 + cost), 1e-4 * (abs(gain) + quote)
    for _step in range(_MOST_STEPS):
        if not math.isfinite(gain):
            return math.nan
        after = max(quote + gain / slope, 0.0)
        if abs(after - quote) <= close:
            return after
        quoted = _replacing(treaties, place, cover.model_copy(update={"premium": after}))
        left = _worth(project, index, quoted, task) - to_beat
        # A unit of premium costs at least itself.
        quote, gain, slope = after, left, max((gain - left) / (after - quote), 1.0)
    return quote


def _appraisal(project: Project, index: int, place: int, held: ProgrammeResult, break_even: float) -> Appraisal:
    line, uncertainty = project.lines[index], uncertainty_of(project)[index]
    cover, model = _covers(line.reinsurance)[place], _prices(held.year.prices[index])[place].model_premium
    prices = [model, *_at_the_ends(project, index, place)] if uncertainty else [math.nan]
    seen = None
    if uncertainty and isinstance(cover, Layer) and isinstance(sample := uncertainty.experience.sample, Numbers):
        kept = (1 - line.reinsurance.ceded_share) * np.minimum(sample.array, uncertainty.largest)
        seen = int(np.count_nonzero(kept > cover.attachment))
    terms = line.title, cover.attachment, cover.limit, cover.premium
    return Appraisal(*terms, model, min(prices), max(prices), seen, break_even, cover, index)


def _at_the_ends(project: Project, index: int, place: int) -> Iterator[float]:
    for each in low_and_high(project) or ():
        try:
            yield _prices(line_prices(each.lines[index], each))[place].model_premium
        except UserError:
            yield math.inf
