"""Programmes of one layer and a quota share for one line, and the one to advise."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from core.analyses.reinsurance.programmes import ProgrammeResult, stripped
from core.analyses.reinsurance.settings import under
from core.base.errors import UserError
from core.base.pool import map_chunks
from core.base.results import INTERNAL
from core.base.task import Task
from core.company.book import LineRisk
from core.engines.pricing.prices import line_prices
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import sketch
from core.engines.year.capital import Year, year_of
from core.engines.year.uncertainty import predictive
from core.laws.samples import SampleLaw
from core.project.model import Project
from core.project.treaties import Layer, Reinsurance

_MOST_PROGRAMMES = 200
_SHARES = (0.0, 0.2, 0.5, 1.0)
"""Of the largest ceded share."""
_LIMITS = (1, 4, 19)
"""In retentions."""
_ROUND = np.array([1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5])
_MOST_HITS_A_YEAR, _FEWEST_HITS_A_YEAR = 30, 0.005
_FEWEST_SEEN = 5
_MOST_VERIFIED = 4


@dataclass(frozen=True)
class Point:
    ceded_share: float
    retention: float | None
    limit: float | None
    """None is unlimited."""
    expected_profit: float
    required_capital: float
    treaties: Reinsurance = field(metadata=INTERNAL)
    efficient: bool = False
    """No other has more profit for no more capital."""

    @property
    def covers(self) -> int:
        return bool(self.ceded_share) + bool(self.retention)


def candidates(project: Project, index: int, largest_share: float, year: Year) -> list[Reinsurance]:
    line = project.lines[index]
    risk, bare = year.book.lines[index], stripped(line.reinsurance)
    top = float(risk.gross.isf(np.array([1e-12]))[0])
    shares, retentions = sorted({round(each * largest_share, 12) for each in _SHARES}), _retentions(risk)

    # Below this a layer would be hit all the time, and a limit makes no sense.
    working = float(risk.gross.isf(np.array([min(_MOST_HITS_A_YEAR / risk.rate, 0.5)]))[0])

    def programmes(chosen: Sequence[float]) -> Iterator[Reinsurance]:
        for share in shares:
            yield bare.model_copy(update={"ceded_share": share})
            for retention in (each for each in chosen if each <= (1 - share) * retentions[-1]):
                yield bare.model_copy(update={"ceded_share": share, "retention": retention})
                limits = _LIMITS if retention >= (1 - share) * working else ()
                for limit in (each * retention for each in limits if (1 + each) * retention < (1 - share) * top):
                    layers = (Layer(attachment=retention, limit=limit),)
                    yield bare.model_copy(update={"ceded_share": share, "layers": layers})

    for count in range(len(retentions), 0, -1):
        places = np.rint(np.linspace(0, len(retentions) - 1, count)).astype(int)
        if len(found := list(programmes([retentions[place] for place in places]))) <= _MOST_PROGRAMMES:
            return found
    return list(programmes(()))


def _retentions(risk: LineRisk) -> list[float]:
    """Round amounts, from the mean claim to a remote one. A sample cannot price what only a few of it reach."""
    whole = getattr(risk.gross, "whole", risk.gross)
    rarest = _FEWEST_HITS_A_YEAR / max(risk.rate, 1.0)
    if type(whole) is SampleLaw:
        rarest = max(rarest, _FEWEST_SEEN / len(whole.values))
    high = float(risk.gross.isf(np.array([min(rarest, 0.3)]))[0])
    low = min(risk.gross.mean, high / 4)
    if low <= 0:
        return []
    powers = 10.0 ** np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    amounts = [float(f"{each:.3g}") for each in np.outer(powers, _ROUND).ravel()]
    return [each for each in amounts if low <= each < high]


def search(project: Project, index: int, programmes: Sequence[Reinsurance], task: Task) -> Iterator[Point]:
    """Where another line has yearly terms they count at their average, and one simulation sets the level."""
    bare = under(project, {index: stripped(project.lines[index].reinsurance)})
    simulated = year_of(project, bare, task.silent())
    base = replace(simulated, averaged=True)
    shift = simulated.shortfall - base.shortfall if simulated.is_simulated else 0.0
    base.shortfall  # noqa: B018 - what all programmes share is made once, before the threads start

    def point(treaties: Reinsurance) -> Point | None:
        try:
            year = _with_line(base, project, index, treaties)
        except UserError:
            # It has no price: an unlimited cover of infinite variance.
            return None
        closing = replace(year.closing, income=year.closing.income - shift)
        capital = closing.capital_for(year.level, on_tail=year.rules.on_tail)
        layer = next(iter(treaties.tower), None)
        retention, limit = (layer.attachment, layer.limit) if layer else (None, None)
        return Point(treaties.ceded_share, retention, limit, year.profit, capital, treaties)

    return filter(None, map_chunks(point, programmes, task))


def _with_line(base: Year, project: Project, index: int, treaties: Reinsurance) -> Year:
    line = predictive(project, under(project, {index: treaties})).lines[index]
    lines, prices = list(base.book.lines), list(base.prices)
    lines[index], prices[index] = LineRisk.of(line, project), line_prices(line, project)
    return replace(base, book=replace(base.book, lines=tuple(lines)), prices=tuple(prices))


def marked(points: Sequence[Point]) -> tuple[Point, ...]:
    """By ascending capital."""
    found, best = [], -math.inf
    for point in sorted(points, key=lambda each: (each.required_capital, -each.expected_profit, each.covers)):
        found.append(replace(point, efficient=point.expected_profit > best))
        best = max(best, point.expected_profit)
    return tuple(found)


def advised(
    project: Project, index: int, points: Sequence[Point], current: ProgrammeResult, cost: float, task: Task
) -> ProgrammeResult | None:
    """The safe programme with the most profit after the cost of capital; None if no programme is safe.

    Among those that cannot be told apart the current one stays, and otherwise the simplest is taken.
    """
    doubt = cost * max(current.required_capital_error / 2, 0.01 * abs(current.year.unexpected_loss))
    held = math.inf if "capital" in project.placeholders else project.capital

    def worth(point: Point) -> float:
        return point.expected_profit - cost * point.required_capital

    def survives(point: Point) -> bool:
        task.check()
        try:
            process = RiskProcess.of(under(project, {index: point.treaties}))
            return sketch(process).capital_for(1 - project.target) <= min(held, process.reach)
        except UserError:
            return False

    to_beat = current.worth(cost) + doubt if current.is_safe(project) else -math.inf
    affordable = [each for each in points if each.required_capital <= held and worth(each) > to_beat]
    left = sorted(affordable, key=worth, reverse=True)
    for _attempt in range(_MOST_VERIFIED):
        left = left[next((place for place, each in enumerate(left) if survives(each)), len(left)) :]
        if not left:
            break
        simpler = (each for each in left if worth(each) >= worth(left[0]) - doubt and each.covers < left[0].covers)
        chosen = next(filter(survives, sorted(simpler, key=lambda each: each.covers)), left[0])
        outcome = ProgrammeResult.of(project, {index: chosen.treaties}, task)
        if outcome.is_safe(project) and outcome.worth(cost) > to_beat:
            return outcome
        left.remove(chosen)
    return current if current.is_safe(project) else None
