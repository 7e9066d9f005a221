"""What the business plan finds. Every `error` is the reach of a 95 % confidence interval."""

from dataclasses import dataclass, field

from core.analyses.dfa.calibration.outcome import Calibration
from core.analyses.dfa.estimates import Histogram, Spread
from core.base.arrays import Floats
from core.base.intervals import Estimate
from core.base.results import INTERNAL

RISK_LEVEL = 0.995
RANDOM_FLOWS = ("reinsurance", "claims", "run_off", "investment_income", "tax", "dividends", "profit", "change")


@dataclass(frozen=True)
class Tariff(Spread):
    """The law of a line's break-even tariff."""

    current: float
    needed: Estimate
    suffices: Estimate
    """The probability that the current tariff is at least the break-even one."""
    histogram: Histogram = field(metadata=INTERNAL)


@dataclass(frozen=True)
class Mix:
    shares: dict[str, float]
    """Of the premium over the horizon."""
    loss_ratio: Spread
    contracts: dict[str, float]
    """The contracts that give these shares and leave the total premium as it is."""


@dataclass(frozen=True)
class Investing:
    cash: float
    bonds: float
    stocks: float
    extra_income: Spread
    """After tax, over holding only cash."""
    insolvency: Estimate


@dataclass(frozen=True)
class CashFlows:
    """Expected amounts by month."""

    premium: Floats
    expenses: Floats
    reinsurance: Floats
    claims: Floats
    """Net of reinsurance."""
    run_off: Floats
    """The loss on the reserves."""
    investment_income: Floats
    tax: Floats
    dividends: Floats
    profit: Floats
    """After tax."""
    risk_margin: Floats
    """Its rise."""
    change: Floats
    old_claims_paid: Floats
    """Out of the reserves, so they leave net assets as they were."""
    errors: Floats = field(metadata=INTERNAL)
    """A row for each of `RANDOM_FLOWS`; a column for each month, and one for the total."""


@dataclass(frozen=True)
class Fans:
    """A row for each level, and a column for each month from 0."""

    levels: tuple[float, ...]
    paths: int
    rate: Floats
    inflation: Floats
    index: Floats
    net_assets: Floats


@dataclass(frozen=True)
class YieldCurve:
    years: Floats
    today: Floats
    at_horizon: Floats
    """A row for each of the fans' levels."""


@dataclass(frozen=True)
class RatioYear:
    """The end of a year, or of a plan that stops inside one."""

    month: int
    own_funds: Spread
    scr: Spread
    median: float
    below_target: Estimate
    below_scr: Estimate
    ever_below_target: Estimate
    ever_below_scr: Estimate
    """These two count the end of every month so far."""
    planned_own_funds: float | None
    planned_ratio: float | None
    """As on Stress tests, where every year goes as expected. None inside a year."""


@dataclass(frozen=True)
class Ratios:
    today: float
    target: float
    fan: Floats
    """A row for each of the fans' levels, and a column for each month from 0."""
    years: tuple[RatioYear, ...]


@dataclass(frozen=True)
class Result:
    paths: int
    derived_line: bool
    """The company's own lines are in the plan, and each line counts as one contract."""
    opening_net_assets: float
    net_assets_change: Spread
    insolvency: Estimate
    """Net assets are below zero at some moment or, unless `any_moment`, at the end of some month."""
    any_moment: bool
    tolerated_insolvency: float
    """What the company's target leaves, or 1 − `RISK_LEVEL` for a plan that is not held to it."""
    closing_insolvency: Estimate
    value_at_risk: Estimate
    tail_value_at_risk: Estimate
    """Both are of the fall in net assets over the horizon, at `RISK_LEVEL`."""
    unexpected_loss: Estimate
    """The value at risk, measured from the mean closing net assets: it credits no expected profit."""
    loss_ratio: dict[str, Spread]
    break_even_tariff: dict[str, Tariff]
    mix: Mix
    mix_frontier: tuple[Mix, ...]
    allocation: Investing
    allocation_frontier: tuple[Investing, ...]
    allocations_tried: tuple[Investing, ...] = field(metadata=INTERNAL)
    cash_flows: CashFlows
    fans: Fans
    yield_curve: YieldCurve
    closing: Histogram
    solvency: Ratios | None
    """None unless the plan opens with a balance sheet."""
    calibrations: tuple[Calibration, ...]
    ruin_at_any_moment: float | None = field(metadata=INTERNAL)
    """The company's, where the plan is made from it and checks only the ends of months."""
