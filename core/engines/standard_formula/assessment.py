"""Own funds against the SCR and the MCR.

own funds = assets − claims provision − premium provision − risk margin − other liabilities
SCR = (basic SCR + operational risk) × (1 − tax relief)
"""

from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.base.cache import BoundedCache
from core.base.i18n import language
from core.base.results import INTERNAL
from core.company.assets import AssetResult
from core.engines.pricing.prices import LinePrices
from core.engines.standard_formula.aggregation import aggregated, overruled
from core.engines.standard_formula.market import Market, market_risk
from core.engines.standard_formula.position import Position
from core.engines.standard_formula.underwriting import Default, NonLife, default_risk, non_life_risk
from core.project.company import Company

_LEAST_RUN_OFF = 0.25
"""Of a year's net premium: a smaller reserve does not carry the whole SCR into the later years."""


class Operational(NamedTuple):
    """The larger of the first two, up to a share of the basic SCR."""

    on_premium: float
    on_provisions: float


class RiskMargin(NamedTuple):
    """The cost of holding the SCR that a buyer could not hedge, by year from today."""

    scr: float
    shares: Floats
    weights: Floats
    discounts: Floats
    costs: Floats


class MinimumCapital(NamedTuple):
    """By segment: the provisions, last year's net premium, and what they add to the linear MCR."""

    segments: dict[str, tuple[float, float, float]]
    linear: float


class Workings(NamedTuple):
    operational: Operational
    risk_margin: RiskMargin
    minimum: MinimumCapital


@dataclass(frozen=True)
class Solvency:
    """The balance sheet and the standard formula at one date."""

    own_funds: float
    scr: float
    mcr: float
    ratio: float
    """NaN where nothing is required."""
    basic_scr: float
    operational: float
    tax_relief: float
    assets: float
    """Without the recoverables, which stand on both sides."""
    claims_provision: float
    """Net of reinsurance."""
    premium_provision: float
    recoverables: float
    risk_margin: float
    other_liabilities: float
    market: Market
    default: Default
    non_life: NonLife
    health: float
    life: float
    position: Position = field(metadata=INTERNAL, repr=False, compare=False)
    workings: Workings = field(metadata=INTERNAL, repr=False, compare=False)

    @property
    def modules(self) -> dict[str, float]:
        """What the basic SCR is made of."""
        own = {name: getattr(self, name).total for name in ("market", "default", "non_life")}
        return own | {"health": self.health, "life": self.life}

    @property
    def asset_risk(self) -> float:
        """The 1-in-200 loss from all but underwriting: market and default risk together, plus operational risk."""
        charges = {"market": self.market.total, "default": self.default.total}
        return aggregated(charges, self.position.factors["basic"]) + self.operational


def assess(position: Position) -> Solvency:
    """Works out the whole formula, and own funds."""
    regulator, non_life = position.regulator, non_life_risk(position)
    market, default = market_risk(position), default_risk(position, non_life)
    others, operational = overruled(regulator.given, health=0.0, life=0.0), _operational(position)
    charges = {"market": market.total, "default": default.total, "non_life": non_life.total, **others}
    basic = aggregated(charges, position.factors["basic"])
    before_tax = basic + (operational_risk := _capped(position, operational, basic))
    scr = (1 - regulator.tax_relief) * before_tax
    margin, minimum = _risk_margin(position, non_life, default, operational), _minimum(position)
    within = min(max(minimum.linear, position.factor("mcr_least") * scr), position.factor("mcr_most") * scr)
    owed = {
        "claims_provision": position.claims_provision,
        "premium_provision": position.premium_provision,
        "risk_margin": float(margin.costs.sum()),
        "other_liabilities": position.other_liabilities,
    }
    own_funds = position.holdings.total() - sum(owed.values())
    return Solvency(
        own_funds=own_funds,
        scr=scr,
        mcr=max(within, regulator.absolute_floor),
        ratio=own_funds / scr if scr else np.nan,
        basic_scr=basic,
        operational=operational_risk,
        tax_relief=before_tax - scr,
        assets=position.holdings.total(),
        recoverables=position.recoverables,
        **owed,
        market=market,
        default=default,
        non_life=non_life,
        **others,
        position=position,
        workings=Workings(operational, margin, minimum),
    )


_TODAYS: BoundedCache[tuple[Solvency, object]] = BoundedCache(4)


def solvency_of(company: Company, prices: tuple[LinePrices, ...] | None = None) -> Solvency:
    """Today's. Without a balance sheet own funds are the capital, and there is no market risk."""
    # Every page asks several times for one company. Its parts are kept with the answer, so their identities hold.
    parts = company.lines, company.perils, company.balance_sheet, company.regulator
    key = *map(id, parts), company.time_unit, company.common_variation, 0 if parts[2] else company.capital, language()
    return _TODAYS.get(key, lambda: (_todays(company, prices), parts))[0]


def _todays(company: Company, prices: tuple[LinePrices, ...] | None) -> Solvency:
    position = Position.of(company, prices)
    found, sheet = assess(position), company.balance_sheet
    if sheet is None:
        # What is not known of the two sides is lumped together, so that a stress moves own funds as it should.
        return assess(replace(position, other_liabilities=found.own_funds - company.capital))
    if sheet.own_funds is None or sheet.own_funds == found.own_funds:
        return found
    return assess(position.with_cash(sheet.own_funds - found.own_funds))


def asset_result(company: Company) -> AssetResult | None:
    """None without a balance sheet. Its 99.5 % point lies below its mean by `Solvency.asset_risk`."""
    if company.balance_sheet is None:
        return None
    found = solvency_of(company)
    return AssetResult(found.position.investment_result, found.asset_risk / NormalDist().inv_cdf(0.995))


def _operational(position: Position) -> Operational:
    factor, premium = position.factor, sum(line.last_premium for line in position.lines)
    before = premium if position.premium_year_before is None else position.premium_year_before
    growth = max(premium - (1 + factor("operational_growth")) * before, 0.0)
    provisions = max(position.claims_provision + position.recoverables + position.premium_provision, 0.0)
    return Operational(
        factor("operational_premium") * (premium + growth), factor("operational_provisions") * provisions
    )


def _capped(position: Position, operational: Operational, basic: float) -> float:
    charge = min(max(operational), position.factor("operational_cap") * basic)
    return overruled(position.regulator.given, operational=charge)["operational"]


def _risk_margin(position: Position, non_life: NonLife, default: Default, operational: Operational) -> RiskMargin:
    charges = {"non_life": non_life.total, "default": default.workings.of_reinsurers}
    basic, factor = aggregated(charges, position.factors["basic"]), position.factor
    scr, unpaid = basic + _capped(position, operational, basic), np.cumsum(position.net_payments[::-1])[::-1]
    whole = max(unpaid[0], _LEAST_RUN_OFF * sum(line.net_premium for line in position.lines), 1e-300)
    shares = np.append(1.0, np.trim_zeros(unpaid[1:], "b") / whole) if unpaid[0] else np.ones(1)
    years = np.arange(len(shares))
    weights, discounts = (
        np.maximum(factor("taper") ** years, factor("least_taper")),
        position.curve.discount(years + 1.0),
    )
    return RiskMargin(scr, shares, weights, discounts, factor("cost_of_capital") * scr * shares * weights * discounts)


def _minimum(position: Position) -> MinimumCapital:
    sums: dict[str, list[float]] = {}
    for line, worth in zip(position.lines, position.discounts, strict=True):
        own = sums.setdefault(line.segment, [0.0, 0.0])
        own[0] += line.reserve * worth + line.premium_provision
        own[1] += line.last_net_premium
    segments = {}
    for name, (provisions, premium) in sums.items():
        on_provisions, on_premium = position.factors["segments"][name][4:]
        segments[name] = provisions, premium, on_provisions * max(provisions, 0.0) + on_premium * max(premium, 0.0)
    return MinimumCapital(segments, sum(each[2] for each in segments.values()))
