"""Each peril by return period: a year's largest event and a year's total, gross and net of its covers."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from core.base.arrays import Floats, sums_by
from core.base.results import INTERNAL
from core.company.book import Book, LineRisk
from core.company.treaties import Cover
from core.engines.aggregate import AggregateLoss, distribution_of
from core.engines.pricing import layer_recovery
from core.laws.events import too_wide_for_beta
from core.project.model import Project
from core.project.perils import Events, Peril

RETURN_PERIODS = (2, 5, 10, 25, 50, 100, 200, 250, 500, 1000)
DRAWN = np.union1d(np.geomspace(2, 2000, 241), RETURN_PERIODS)
_MOST_YEARS, _MOST_EVENTS = 400_000, 4e6


@dataclass(frozen=True)
class Curves:
    annual_loss: float
    """Expected."""
    largest_event: dict[int, float]
    yearly_total: dict[int, float]
    """Both by return period."""
    drawn: tuple[Floats, Floats] = field(metadata=INTERNAL)
    """The same two at `DRAWN`."""


@dataclass(frozen=True)
class PerilFacts:
    rate: float
    """Events a year."""
    gross: Curves
    net: Curves
    """Of the quota share and the peril's layers; before the stop loss and the reinstatement premiums."""
    simulated_years: int
    """For the net total, where layers have yearly terms; otherwise 0."""
    deviations_cut: int
    own_years: tuple[Floats, Floats] | None = field(metadata=INTERNAL)
    """Return periods and totals, of a year loss table's own years."""


def perils_of(project: Project) -> dict[str, PerilFacts]:
    """By name, in the project's order."""
    kept = {peril.name: 1 - line.reinsurance.ceded_share for line in project.lines for peril in project.perils_of(line)}
    return {peril.name: _facts(peril, kept[peril.name]) for peril in project.perils}


@lru_cache(maxsize=32)
def _facts(peril: Peril, kept: float) -> PerilFacts:
    risk = LineRisk(*peril.stream, 0.0, kept, tuple(map(Cover.of, peril.layers)))
    largest, mean = np.array([peril.event(each) for each in DRAWN]), risk.rate * risk.gross.mean
    gross = _curves(mean, largest, _totals(risk.without_reinsurance(), 0))
    years = int(min(_MOST_YEARS, max(_MOST_EVENTS / risk.rate, 20_000))) if risk.has_yearly_terms else 0
    left = kept * largest - sum(layer.recovery(layer.part_of(kept * largest)) for layer in risk.layers)
    recovered = sum(layer_recovery(risk, layer, 0.0).mean for layer in risk.layers)
    net = _curves(max(kept * mean - recovered, 0.0), left, _totals(risk, years)) if kept < 1 or risk.layers else gross
    cut, own = (_cut(peril.events), _own(peril.events, peril.scale)) if peril.events else (0, None)
    return PerilFacts(risk.rate, gross, net, years, cut, own)


def _curves(mean: float, largest: Floats, totals: Floats) -> Curves:
    # A year holds its largest event, whatever the lattice or the seed makes of a rare step.
    drawn = largest, np.maximum(totals, largest)
    largest_event, total = ({each: float(own[each == DRAWN][0]) for each in RETURN_PERIODS} for own in drawn)
    return Curves(mean, largest_event, total, drawn)


def _totals(risk: LineRisk, years: int) -> Floats:
    levels, book = 1 - 1 / DRAWN, Book((risk,))
    if years:
        # On use, as it loads the compiler.
        from core.engines.generator import Scenarios

        return np.quantile(Scenarios(book, years, 0).advance().net[0], levels, method="inverted_cdf")
    totals = distribution_of(AggregateLoss.of(book)).quantiles(levels)
    return np.where(levels > math.exp(-risk.rate), totals, 0.0)


def _cut(table: Events) -> int:
    if table.deviations is None or table.exposures is None:
        return 0
    return int(too_wide_for_beta(table.losses.array, table.deviations.array, table.exposures.array).sum())


def _own(table: Events, scale: float) -> tuple[Floats, Floats] | None:
    """The k-th largest of n years is reached once in n / k."""
    if table.year_numbers is None or not table.years:
        return None
    totals = np.sort(sums_by(np.unique(table.year_numbers.array, return_inverse=True)[1], table.losses.array))[::-1]
    ranks = np.unique(np.round(table.years / DRAWN[::5]).clip(1)).astype(int)
    ranks = ranks[(ranks <= len(totals)) & (2 * ranks <= table.years)]
    return table.years / ranks, scale * totals[ranks - 1]
