"""Programmes of one layer and a quota share for one line, and what any programme earns and needs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.optimize import brentq

from core.analyses.reinsurance.places import Treaties, line_at, stripped, under
from core.base.errors import UserError
from core.base.pool import map_chunks
from core.base.results import INTERNAL
from core.base.task import Task
from core.company.book import LineRisk
from core.engines.pricing import line_prices
from core.engines.year import Year, predictive, year_of
from core.project.model import Project
from core.project.treaties import Reinsurance

_SCORES = np.linspace(-7, 7, 281)
_CHANCES = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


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


def search(project: Project, index: int, programmes: Sequence[Reinsurance], task: Task) -> Iterator[Point]:
    """Where another line has yearly terms they count at their average, and one simulation sets the level."""
    base = year_of(project, under(project, {index: stripped(project.lines[index].reinsurance)}), task.silent())
    shift = simulation_gap(base)

    def point(treaties: Reinsurance) -> Point | None:
        found = rough_figures(base, project, {index: treaties}, shift)
        layer = next(iter(treaties.tower), None)
        retention, limit = (layer.attachment, layer.limit) if layer else (None, None)
        return found and Point(treaties.ceded_share, retention, limit, *found, treaties)

    # What all programmes share is made once, before the threads start.
    replace(base, averaged=True).loss  # noqa: B018
    return filter(None, map_chunks(point, programmes, task))


def simulation_gap(year: Year) -> float:
    """What a bad year takes beyond what it would with yearly terms at their average."""
    return year.shortfall - replace(year, averaged=True).shortfall if year.is_simulated else 0.0


def rough_figures(base: Year, project: Project, treaties: Treaties, shift: float) -> tuple[float, float] | None:
    """The expected profit and the capital, with yearly terms at their average and a bad year worse by `shift`.

    None for a programme that has no price: an unlimited cover of infinite variance.
    """
    company, lines, prices = predictive(project, under(project, treaties)), list(base.book.lines), list(base.prices)
    try:
        for at in {line_at(project, place) for place in treaties}:
            lines[at], prices[at] = LineRisk.of(company.lines[at], company), line_prices(company.lines[at], company)
    except UserError:
        return None
    year = replace(base, book=replace(base.book, lines=tuple(lines)), prices=tuple(prices), averaged=True)
    return year.profit, _capital(year, shift)


def _capital(year: Year, shift: float) -> float:
    assets, on_tail = year.assets, year.rules.on_tail
    if assets is None or on_tail or not 0 < assets.deviation < year.unexpected_loss:
        return replace(year.closing, income=year.closing.income - shift).capital_for(year.level, on_tail=on_tail)
    # One point of the loss plus the assets' normal result takes a tenth of the time of its whole distribution.
    loss, moves = year.loss, assets.deviation * _SCORES
    bad, near = 1 - year.level, loss.var(year.level)
    ends = near + moves[0], max(near, loss.var(1 - bad / 2)) + moves[-1]
    outgo = brentq(lambda amount: _CHANCES @ loss.sf(amount - moves) - bad, *ends, xtol=1e-7 * year.unexpected_loss)
    return max(outgo - loss.mean - year.profit - assets.mean + shift, 0.0)


def marked(points: Sequence[Point]) -> tuple[Point, ...]:
    """By ascending capital."""
    found, best = [], -math.inf
    for point in sorted(points, key=lambda each: (each.required_capital, -each.expected_profit, each.covers)):
        found.append(replace(point, efficient=point.expected_profit > best))
        best = max(best, point.expected_profit)
    return tuple(found)
