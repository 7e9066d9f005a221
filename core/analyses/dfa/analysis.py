"""The business plan: simulates the company month by month, with the three studies on the same scenarios."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from core.analyses.dfa.calibration.outcome import Calibration
from core.analyses.dfa.calibration.stored import stored_calibrations
from core.analyses.dfa.estimates import FAN_LEVELS, Histogram, Moments, Spread, fan, quantile, tail_mean
from core.analyses.dfa.frontiers import allocation_grid, break_even_tariffs, efficient_mixes, mix_sd, upper_hull
from core.analyses.dfa.lines import Lines
from core.analyses.dfa.ratio import RatioTally
from core.analyses.dfa.result import (
    RANDOM_FLOWS,
    RISK_LEVEL,
    CashFlows,
    Fans,
    Investing,
    Mix,
    Result,
    Tariff,
    YieldCurve,
)
from core.analyses.dfa.settings import Settings
from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.intervals import Estimate
from core.base.pool import map_chunks
from core.base.task import Task
from core.engines.outlook import Standing
from core.engines.projection import Economy, MarketEconomy, Policy, Sheet, SheetFlows, TermStructureEconomy, projected
from core.narrative.between_checks import ruin_at_any_moment
from core.project.model import Project

_MATURITIES = np.arange(1, 121) / 12
_FEWEST_PATHS_SHOWN = 1000
_FAN_PATHS = 20_000
_TARIFFS_KEPT = 20_000_000
# Seconds for one month of one scenario.
_ECONOMY, _PER_ALLOCATION = 8e-8, 2e-9


@dataclass(frozen=True)
class Plan:
    """The parts that the plan chooses for its projection."""

    economy: Economy
    book: Lines
    policy: Policy
    opening: float
    allocations: Floats
    """Rows of (bonds, stocks): all cash, then the grid, and the plan's own last."""
    sheet: Sheet | None = None
    """Its holdings stand in for the plan's own allocation, and there is no grid."""
    target_ratio: float = 1.0

    @property
    def chunk_size(self) -> int:
        """Small where each scenario is long work, so that Stop is prompt."""
        return 250 if self.book.seconds > 4e-4 else 1250

    @property
    def chunks(self) -> range:
        return range(-(-self.book.settings.paths // self.chunk_size))


def plan_of(project: Project) -> Plan:
    settings = project.settings(Settings)
    economy: Economy = TermStructureEconomy(settings.economy, settings.beta)
    if settings.takes_market:
        economy = MarketEconomy(project.market)
    policy = Policy.of(project)
    if not settings.takes_investment:
        own = settings.allocation
        policy = Policy(own.bonds, own.stocks, rebalances=False, invests_opening=settings.invest_opening)
    policy = policy._replace(
        tax=project.plan.tax, dividend_share=project.plan.dividend_share, yearly_tax=settings.tax_rule == "yearly"
    )
    book, opening = Lines(project), settings.opening_net_assets
    if not settings.holds_sheet(project):
        allocations = np.vstack([(0.0, 0.0), allocation_grid(settings.limits), (policy.bonds, policy.stocks)])
        return Plan(economy, book, policy, float(project.capital if opening is None else opening), allocations)
    today = Standing.of(project)
    if opening is not None:
        today = today.with_cash(opening - today.own_funds)
    sheet, holdings = Sheet.ahead(today, -(-settings.horizon // 12), settings.tariff_growth), today.position.holdings
    mix = holdings.total("government_bond", "bond"), holdings.total("equity", "other_equity", "property")
    allocations = np.array([(0.0, 0.0), np.divide(mix, max(holdings.total(), sum(mix)) or 1.0)])
    return Plan(economy, book, policy, today.own_funds, allocations, sheet, project.ratio_target or 1.0)


def estimated_seconds(project: Project) -> float:
    try:
        plan = plan_of(project)
    except UserError:
        return 0.0
    book, month = plan.book, _ECONOMY + _PER_ALLOCATION * len(plan.allocations)
    return book.settings.paths * (book.seconds + book.periods * month)


@dataclass
class Tally:
    """Whole paths are kept for the first scenarios only, which bounds memory."""

    flows: Moments
    """In the order of `result.RANDOM_FLOWS`; by month, and then their total."""
    loss_ratios: Moments
    tariffs: Moments
    tariff_suffices: Integers
    extra_income: Moments
    insolvent: Integers
    """These two are by allocation."""
    closing: list[Floats]
    tariff_samples: list[Floats]
    fan_samples: list[Floats]
    """Of the rate, inflation, the index and net assets."""
    ratios: RatioTally | None

    def absorb(self, other: "Tally") -> None:
        if self.ratios and other.ratios:
            self.ratios.absorb(other.ratios)
        self.flows.absorb(other.flows)
        self.loss_ratios.absorb(other.loss_ratios)
        self.tariffs.absorb(other.tariffs)
        self.extra_income.absorb(other.extra_income)
        self.tariff_suffices += other.tariff_suffices
        self.insolvent += other.insolvent
        self.closing += other.closing
        self.tariff_samples += other.tariff_samples
        self.fan_samples += other.fan_samples


def _simulate_chunk(plan: Plan, chunk: int) -> Tally:
    book, settings, first = plan.book, plan.book.settings, chunk * plan.chunk_size
    paths = min(plan.chunk_size, settings.paths - first)
    found = projected(plan.economy, book, plan.policy, plan.opening, paths, settings.seed, chunk, sheet=plan.sheet)

    loss_ratios, tariffs = np.empty((2, len(book.written), paths))
    for place, (line, own) in enumerate(zip(book.written, found.underwritten.lines, strict=True)):
        costs = own.retained_claims + own.ceded_premium
        loss_ratios[place] = costs.sum(axis=0) / line.premium.sum()
        tariffs[place] = break_even_tariffs(costs, (line.premium - line.expenses) / line.tariff, plan.policy)

    gained, insolvent = np.empty((len(plan.allocations), paths)), np.empty(len(plan.allocations), np.int64)
    for place, (bonds, stocks) in enumerate(plan.allocations):
        holding = replace(found, sheet=_idle(found.sheet)) if found.sheet and not place else found
        gained[place], lowest = holding.outcome_under(plan.policy._replace(bonds=bonds, stocks=stocks))
        insolvent[place] = np.count_nonzero(lowest < 0)

    ledger, economy = found.ledger, found.economy
    legs = ledger.ceded_premium, ledger.retained_claims, ledger.run_off, ledger.investment, ledger.tax, ledger.dividends
    monthly = np.stack(np.broadcast_arrays(*legs, ledger.profit, ledger.change))
    net_assets, ratios = found.net_assets, None
    fans = economy.rate, economy.inflation, economy.index, net_assets
    if plan.sheet:
        scr = plan.sheet.scr(net_assets, book.surprises(found.underwritten), book.step)
        ratios = RatioTally.of(net_assets, scr, plan.target_ratio, sampled=first < _FAN_PATHS)
    return Tally(
        flows=Moments(np.concatenate([monthly, monthly.sum(axis=1, keepdims=True)], axis=1)),
        loss_ratios=Moments(loss_ratios, joint=True),
        tariffs=Moments(tariffs),
        tariff_suffices=(tariffs <= [[line.tariff] for line in book.written]).sum(axis=1),
        extra_income=Moments(gained - gained[0]),
        insolvent=insolvent,
        closing=[net_assets[-1].copy()],
        tariff_samples=[tariffs] if first * len(book.written) < _TARIFFS_KEPT else [],
        fan_samples=[np.stack(fans)] if first < _FAN_PATHS else [],
        ratios=ratios,
    )


def _idle(flows: SheetFlows) -> SheetFlows:
    """With all the assets in cash that earns nothing."""
    return flows._replace(returns=np.zeros_like(flows.returns))


def run(project: Project, task: Task) -> Result:
    plan = plan_of(project)
    settings = plan.book.settings
    calibrations = stored_calibrations(settings)
    misses_dips = settings.has_company and settings.rules == "paper" and settings.opening_net_assets is None
    ruin = ruin_at_any_moment(project) if misses_dips else None
    tolerated = 1 - (project.target if settings.follows_company else RISK_LEVEL)
    parts = map_chunks(partial(_simulate_chunk, plan), plan.chunks, task)
    tally = next(parts)
    for part in parts:
        tally.absorb(part)
        task.progress(tally.flows.count / settings.paths)
        if tally.flows.count >= _FEWEST_PATHS_SHOWN:
            task.partial(lambda: _result(plan, tally, calibrations, tolerated, ruin))
    return _result(plan, tally, calibrations, tolerated, ruin)


def _result(
    plan: Plan, tally: Tally, calibrations: tuple[Calibration, ...], tolerated: float, ruin: float | None
) -> Result:
    book, paths, ratios = plan.book, tally.flows.count, tally.loss_ratios
    closing = np.concatenate(tally.closing)
    falls = plan.opening - closing
    value_at_risk = quantile(falls, RISK_LEVEL, smoothed=True)
    _all_cash, *tried, own = _investing(plan, tally)
    tried = tried or [own]
    incomes = np.array([(each.extra_income.mean, each.extra_income.sd) for each in tried])
    premiums = book.premiums.sum(axis=1)
    samples = np.concatenate(tally.fan_samples, axis=-1)
    fans = Fans(FAN_LEVELS, samples.shape[-1], *(fan(each) for each in samples))
    today, at_horizon = (plan.economy.yields(rate, _MATURITIES) for rate in (fans.rate[0, 0], fans.rate[:, -1:]))
    return Result(
        paths=paths,
        derived_line=book.settings.has_company,
        opening_net_assets=plan.opening,
        net_assets_change=Spread.of(tally.flows.mean[-1, -1], tally.flows.sd[-1, -1], paths),
        insolvency=own.insolvency,
        any_moment=book.settings.follows_company,
        tolerated_insolvency=tolerated,
        closing_insolvency=Estimate.of_count(int((closing < 0).sum()), paths),
        value_at_risk=value_at_risk,
        tail_value_at_risk=tail_mean(falls, RISK_LEVEL, value_at_risk.value),
        unexpected_loss=Estimate.around(value_at_risk.value - falls.mean(), value_at_risk.error),
        loss_ratio={
            line.name: Spread.of(mean, sd, paths)
            for line, mean, sd in zip(book.written, ratios.mean, ratios.sd, strict=True)
        },
        break_even_tariff={line.name: _tariff(book, tally, place) for place, line in enumerate(book.written)},
        mix=_mix(book, tally, premiums / premiums.sum()),
        mix_frontier=tuple(_mix(book, tally, shares) for shares in efficient_mixes(ratios.mean, ratios.covariance)),
        allocation=own,
        allocation_frontier=tuple(tried[place] for place in upper_hull(incomes[:, 0], incomes[:, 1])),
        allocations_tried=tuple(tried),
        cash_flows=_cash_flows(plan, tally),
        fans=fans,
        # A yield rises with the short rate, so the rate's quantiles give the curve's.
        yield_curve=YieldCurve(_MATURITIES, today, at_horizon),
        closing=Histogram.of(closing),
        solvency=tally.ratios.result(plan.sheet, plan.target_ratio) if plan.sheet and tally.ratios else None,
        calibrations=calibrations,
        ruin_at_any_moment=ruin,
    )


def _tariff(book: Lines, tally: Tally, place: int) -> Tariff:
    sample, tariffs = np.concatenate([part[place] for part in tally.tariff_samples]), tally.tariffs
    return Tariff(
        mean=float(tariffs.mean[place]),
        sd=float(tariffs.sd[place]),
        error=float(tariffs.error[place]),
        current=book.written[place].tariff,
        needed=quantile(sample, book.settings.confidence),
        suffices=Estimate.of_count(int(tally.tariff_suffices[place]), tariffs.count),
        histogram=Histogram.of(sample),
    )


def _mix(book: Lines, tally: Tally, shares: Floats) -> Mix:
    ratios, names = tally.loss_ratios, [line.name for line in book.written]
    each_contract = np.array([line.premium.sum() for line in book.written])
    contracts = shares * book.premiums.sum() / each_contract
    return Mix(
        shares=dict(zip(names, shares.tolist(), strict=True)),
        loss_ratio=Spread.of(float(shares @ ratios.mean), float(mix_sd(shares, ratios.covariance)), ratios.count),
        contracts=dict(zip(names, contracts.tolist(), strict=True)),
    )


def _investing(plan: Plan, tally: Tally) -> list[Investing]:
    income = tally.extra_income
    rows = zip(plan.allocations.tolist(), income.mean, income.sd, tally.insolvent.tolist(), strict=True)
    return [
        Investing(
            cash=max(round(1 - bonds - stocks, 9), 0.0) + 0.0,
            bonds=bonds,
            stocks=stocks,
            extra_income=Spread.of(mean, sd, income.count),
            insolvency=Estimate.of_count(insolvent, income.count),
        )
        for (bonds, stocks), mean, sd, insolvent in rows
    ]


def _cash_flows(plan: Plan, tally: Tally) -> CashFlows:
    book, means = plan.book, dict(zip(RANDOM_FLOWS, tally.flows.mean[:, :-1], strict=True))
    margin = plan.sheet.margin_rise(book.step, book.periods) if plan.sheet else np.zeros(book.periods)
    premium, paid = book.premiums.sum(axis=0), book.old_claims_paid
    expenses = np.sum([line.contracts * line.expenses for line in book.written], axis=0)
    return CashFlows(premium, expenses, **means, risk_margin=margin, old_claims_paid=paid, errors=tally.flows.error)
