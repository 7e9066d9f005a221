"""Market risk: Regulation 2015/35, articles 164 to 188. Each part keeps its workings, holding by holding."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats, Integers, sums_by
from core.base.results import INTERNAL
from core.company.balance import UNRATED
from core.engines.standard_formula.aggregation import aggregated, of_two, overruled
from core.engines.standard_formula.position import Position
from core.project.rule_sets import SPREAD_BANDS

_UNRATED_COUNTS_AS = 5


class RateShock(NamedTuple):
    """One direction. A loss is above zero."""

    rates: Floats
    """At each holding's duration."""
    losses: Floats
    """By holding."""
    on_provision: float

    @property
    def total(self) -> float:
        return float(self.losses.sum()) + self.on_provision


class Concentrations(NamedTuple):
    """By issuer, and then by building."""

    base: float
    """All bonds, shares and real estate."""
    issuers: Integers
    """Places among the holdings' issuers."""
    exposures: Floats
    steps: Integers
    """`UNRATED` marks a building."""
    thresholds: Floats
    factors: Floats
    charges: Floats


class MarketWorkings(NamedTuple):
    up: RateShock
    down: RateShock
    rates_fall: bool
    """The fall is the worse direction, which changes the correlations."""
    equity_falls: tuple[float, float]
    equity_charges: tuple[float, float]
    spread_shocks: Floats
    """By holding; zero where it is exempt."""
    concentrations: Concentrations
    exposures: Floats
    """By currency, in the order of the holdings' currencies; the company's own stands first, as zero."""


@dataclass(frozen=True)
class Market:
    total: float
    interest: float
    equity: float
    property: float
    spread: float
    concentration: float
    currency: float
    workings: MarketWorkings = field(metadata=INTERNAL, repr=False, compare=False)


def market_risk(position: Position) -> Market:
    """The module and its parts, with the analyst's own charges in place of any that she gave."""
    holdings, given, factor = position.holdings, position.regulator.given, position.factor
    up, down = _rate_shocks(position)
    falls = tuple(factor(kind) + position.regulator.symmetric_adjustment for kind in ("equity_type_1", "equity_type_2"))
    shares = falls[0] * holdings.total("equity"), falls[1] * holdings.total("other_equity")
    spreads, concentrations = _spread_shocks(position), _concentrations(position)
    exposures = sums_by(holdings.about.currencies[1], holdings.values, 1)
    exposures[0] = 0.0
    parts = overruled(
        given,
        interest=max(up.total, down.total, 0.0) if position.has_sheet else 0.0,
        equity=of_two(*shares, factor("equity_correlation")),
        property=factor("property") * holdings.total("property"),
        spread=float(holdings.values @ spreads),
        concentration=math.sqrt(concentrations.charges @ concentrations.charges),
        currency=factor("currency") * float(exposures.sum()),
    )
    rates_fall = given.interest is None and down.total > up.total
    total = aggregated(parts, position.factors["market_down" if rates_fall else "market_up"])
    workings = MarketWorkings(up, down, rates_fall, (falls[0], falls[1]), shares, spreads, concentrations, exposures)
    return Market(overruled(given, market=total)["market"], **parts, workings=workings)


@lru_cache(maxsize=8)
def _by_term(rows: tuple[tuple[str, tuple[float, ...]], ...]) -> tuple[Floats, Floats]:
    return np.array([float(term) for term, _row in rows]), np.array([row for _term, row in rows]).T.copy()


def _rate_shocks(position: Position) -> tuple[RateShock, RateShock]:
    holdings, dates = position.holdings, position.payment_dates
    terms, count = np.append(holdings.about.durations, dates), len(holdings.values)
    listed, columns = _by_term(tuple(position.factors["interest"].items()))
    up, up_points, down, down_points, lowest = (np.interp(terms, listed, column) for column in columns)
    rates = position.curve.rate(terms)

    def shock(shocked: Floats) -> RateShock:
        losses = holdings.values - holdings.revalued(rates[:count], shocked[:count]).values
        provision = float(position.net_payments @ (1 + shocked[count:]) ** -dates)
        return RateShock(shocked[:count], losses, provision - position.claims_provision)

    return (
        shock(rates + np.maximum(rates * up + up_points, position.factor("least_rise"))),
        shock(np.minimum(np.maximum(rates * (1 - down) - down_points, lowest), rates)),
    )


def _at_credit_risk(position: Position) -> np.ndarray:
    """The state's bonds are exempt only in its own currency."""
    about = position.holdings.about
    return about.among("bond") | (about.among("government_bond") & (about.currencies[1] > 0))


def _spread_shocks(position: Position) -> Floats:
    about, table = position.holdings.about, np.array(list(position.factors["spread"].values()))
    terms = np.maximum(about.durations, 1.0)
    bands = np.searchsorted(SPREAD_BANDS, terms) - 1
    shocks = table[about.steps, 2 * bands] + table[about.steps, 2 * bands + 1] * (terms - np.take(SPREAD_BANDS, bands))
    return np.minimum(shocks, 1.0) * _at_credit_risk(position)


def _concentrations(position: Position) -> Concentrations:
    holdings, about = position.holdings, position.holdings.about
    (names, issuers), buildings = about.issuers, about.among("property")
    counted = (_at_credit_risk(position) | about.among("equity", "other_equity", "property")) & (issuers > 0)
    groups, values = (issuers + len(names) * buildings)[counted], holdings.values[counted]
    steps = np.where(about.steps == UNRATED, _UNRATED_COUNTS_AS, about.steps)[counted]
    exposures = sums_by(groups, values)
    held = np.flatnonzero(exposures)
    exposures, weighted = exposures[held], sums_by(groups, values * steps)[held]
    rows = np.where(held >= len(names), UNRATED, np.ceil(weighted / exposures - 1e-9).astype(np.intp))
    thresholds, factors = np.array(list(position.factors["concentration"].values()))[rows].T
    base = holdings.total("government_bond", "bond", "equity", "other_equity", "property")
    charges = factors * np.maximum(exposures - thresholds * base, 0.0)
    return Concentrations(base, held % len(names), exposures, rows, thresholds, factors, charges)
