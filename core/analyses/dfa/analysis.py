"""The business plan: simulates the company month by month, with the three studies on the same scenarios."""

from functools import partial

import numpy as np

from core.analyses.dfa.accounts import Rules
from core.analyses.dfa.calibration.outcome import Calibration
from core.analyses.dfa.calibration.stored import stored_calibrations
from core.analyses.dfa.company_lines import CompanyLines
from core.analyses.dfa.curve import yields
from core.analyses.dfa.estimates import FAN_LEVELS, Chance, Histogram, Spread, fan, quantile, tail_mean
from core.analyses.dfa.frontiers import allocation_grid, efficient_mixes, mix_sd, upper_hull
from core.analyses.dfa.operations import Operations, TypedLines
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
from core.analyses.dfa.scenarios import Plan, Tally, simulate_chunk
from core.analyses.dfa.settings import Settings
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.pool import map_chunks
from core.base.task import Task
from core.narrative.between_checks import ruin_at_any_moment
from core.project.model import Project

_MATURITIES = np.arange(1, 121) / 12
_FEWEST_PATHS_SHOWN = 1000
# Seconds for one month of one scenario.
_ECONOMY, _PER_ALLOCATION = 8e-8, 2e-9


def plan_of(project: Project) -> Plan:
    settings = project.settings(Settings)
    opening = project.capital if settings.opening_net_assets is None else settings.opening_net_assets
    own = (settings.allocation.bonds, settings.allocation.stocks)
    allocations = np.vstack([(0.0, 0.0), allocation_grid(settings.limits), own])
    rules = Rules(float(opening), float(settings.tax), settings.invest_opening, settings.tax_rule == "yearly")
    return Plan(TypedLines(settings) if settings.lines else CompanyLines(project), rules, allocations)


def estimated_seconds(project: Project) -> float:
    try:
        plan = plan_of(project)
    except UserError:
        return 0.0
    book = plan.book
    month = book.seconds + _ECONOMY + _PER_ALLOCATION * len(plan.allocations)
    return book.settings.paths * book.settings.horizon * month


def run(project: Project, task: Task) -> Result:
    plan = plan_of(project)
    settings = plan.book.settings
    calibrations = stored_calibrations(settings)
    misses_dips = not settings.lines and settings.rules == "paper" and settings.opening_net_assets is None
    ruin = ruin_at_any_moment(project) if misses_dips else None
    tolerated = 1 - (project.target if settings.follows_company else RISK_LEVEL)
    parts = map_chunks(partial(simulate_chunk, plan), plan.chunks, task)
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
    falls = plan.rules.opening - closing
    value_at_risk = quantile(falls, RISK_LEVEL)
    _all_cash, *tried, own = _investing(plan, tally)
    incomes = np.array([(each.extra_income.mean, each.extra_income.sd) for each in tried])
    premiums = book.premiums.sum(axis=1)
    samples = np.concatenate(tally.fan_samples, axis=-1)
    fans = Fans(FAN_LEVELS, samples.shape[-1], *(fan(each) for each in samples))
    rate = book.settings.economy.rate
    return Result(
        paths=paths,
        derived_line=not book.settings.lines,
        opening_net_assets=plan.rules.opening,
        net_assets_change=Spread.of(tally.flows.mean[-1, -1], tally.flows.sd[-1, -1], paths),
        insolvency=own.insolvency,
        any_moment=book.settings.follows_company,
        tolerated_insolvency=tolerated,
        closing_insolvency=Chance.of(int((closing < 0).sum()), paths),
        value_at_risk=value_at_risk,
        tail_value_at_risk=tail_mean(falls, RISK_LEVEL, value_at_risk.value),
        loss_ratio={
            line.name: Spread.of(mean, sd, paths)
            for line, mean, sd in zip(book.lines, ratios.mean, ratios.sd, strict=True)
        },
        break_even_tariff={line.name: _tariff(book, tally, place) for place, line in enumerate(book.lines)},
        mix=_mix(book, tally, premiums / premiums.sum()),
        mix_frontier=tuple(_mix(book, tally, shares) for shares in efficient_mixes(ratios.mean, ratios.covariance)),
        allocation=own,
        allocation_frontier=tuple(tried[place] for place in upper_hull(incomes[:, 0], incomes[:, 1])),
        allocations_tried=tuple(tried),
        cash_flows=_cash_flows(book, tally),
        fans=fans,
        # A yield rises with the short rate, so the rate's quantiles give the curve's.
        yield_curve=YieldCurve(
            _MATURITIES, yields(rate, rate.start, _MATURITIES), yields(rate, fans.rate[:, -1:], _MATURITIES)
        ),
        closing=Histogram.of(closing),
        calibrations=calibrations,
        ruin_at_any_moment=ruin,
    )


def _tariff(book: Operations, tally: Tally, place: int) -> Tariff:
    sample, tariffs = np.concatenate([part[place] for part in tally.tariff_samples]), tally.tariffs
    return Tariff(
        mean=float(tariffs.mean[place]),
        sd=float(tariffs.sd[place]),
        error=float(tariffs.error[place]),
        current=book.lines[place].tariff,
        needed=quantile(sample, book.settings.confidence),
        suffices=Chance.of(int(tally.tariff_suffices[place]), tariffs.count),
        histogram=Histogram.of(sample),
    )


def _mix(book: Operations, tally: Tally, shares: Floats) -> Mix:
    ratios, names = tally.loss_ratios, [line.name for line in book.lines]
    each_contract = np.array([line.tariff * book.written(line).sum() for line in book.lines])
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
            insolvency=Chance.of(insolvent, income.count),
        )
        for (bonds, stocks), mean, sd, insolvent in rows
    ]


def _cash_flows(book: Operations, tally: Tally) -> CashFlows:
    means = dict(zip(RANDOM_FLOWS, tally.flows.mean[:, :-1], strict=True))
    premium, paid = book.premiums.sum(axis=0), book.old_claims_paid
    return CashFlows(premium, book.expenses, **means, old_claims_paid=paid, errors=tally.flows.error)
