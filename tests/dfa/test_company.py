"""The plan of a company's own lines, against the other engines and closed forms."""

import math

import numpy as np
import pytest
from scipy import stats

from core.analyses import analysis
from core.base.errors import UserError
from core.company.book import Book
from core.engines.aggregate.choice import distribution_of
from core.engines.aggregate.loss import AggregateLoss
from core.engines.pricing.prices import prices_of
from core.project.model import Project

INFLATION = {"inflation": {"start": 0.05}}
PAPER = {"rules": "paper", "economy": {"inflation": {"start": 0, "mean": 0, "volatility": 0}}}
EXPONENTIAL = {"law": "exponential", "mean": 10}
LAYER = {"attachment": 15, "limit": 15, "aggregate_deductible": 5, "reinstatements": 1, "reinstatement_rate": 1}
LINES = [
    {
        "name": "fire",
        "claims": {"rate": 30, "variation": 0.2, "size": {"law": "lognormal", "mu": 1.5, "sigma": 1.1}},
        "premium": {"loading": 0.3, "expenses": 0.25},
        "reinsurance": {"ceded_share": 0.2, "loading": 0.4, "layers": [{"attachment": 30, "limit": 100}]},
    },
    {
        "name": "motor",
        "claims": {"rate": 900, "size": {"law": "gamma", "shape": 0.7, "scale": 1}},
        "premium": {"loading": 0.1, "expenses": 0.3},
        "reserve": {"amount": 500, "variation": 0.12},
    },
]


def company(size=EXPONENTIAL, rate=24, plan=None, **more):
    """No tax, inflation or investment."""
    settings = {"tax": 0, "paths": 40_000, "limits": {"least_cash": 1}} | (plan or {})
    line = {} if "lines" in more else {"claims": {"rate": rate, "size": size}, "premium": {"loading": 0.2}}
    return Project.from_dict(line | {"analyses": {"dfa": settings}} | more)


def run(project):
    return analysis.run(project, "dfa")


def test_the_cards_match_the_poisson_mixture_of_gammas():
    result, counts = run(company(capital=60)), np.arange(1, 120)
    chances, claims = stats.poisson.pmf(counts, 24), np.linspace(0, 1500, 6001)
    beyond = stats.gamma.sf(claims[:, None], counts, scale=10) @ chances
    worst = np.interp(-0.005, -beyond, claims)
    in_tail = worst + np.trapezoid(beyond[claims >= worst], dx=0.25) / 0.005
    assert result.net_assets_change.mean == pytest.approx(48, abs=2 * result.net_assets_change.error)
    assert result.value_at_risk.value == pytest.approx(worst - 288, abs=2 * result.value_at_risk.error)
    assert result.tail_value_at_risk.value == pytest.approx(in_tail - 288, abs=2 * result.tail_value_at_risk.error)
    closing = result.closing_insolvency
    assert closing.value == pytest.approx(np.interp(348, claims, beyond), abs=2 * closing.error)


@pytest.mark.parametrize(("rate", "loading", "capital"), [(3, 0.2, 5), (24, 0.3, 0), (24, 0.2, 60), (1e5, 0.02, 900)])
def test_insolvency_counts_every_moment(rate, loading, capital):
    """Against the closed form for exponential claims of mean 1 and a premium of 1 (Asmussen and Albrecher, V.1.3)."""
    result = run(company(rate=rate, capital=capital, premium={"loading": loading}))
    load, u, time = 1 / (1 + loading), capital / 10, rate * (1 + loading)
    angles, root = (np.arange(200_000) + 0.5) * math.pi / 200_000, math.sqrt(load)
    first = load * np.exp(2 * root * time * np.cos(angles) - (1 + load) * time + u * (root * np.cos(angles) - 1))
    second = np.cos(u * root * np.sin(angles)) - np.cos(u * root * np.sin(angles) + 2 * angles)
    exact = load * math.exp(-(1 - load) * u) - np.mean(first * second / (1 + load - 2 * root * np.cos(angles)))
    assert result.insolvency.value == pytest.approx(exact, abs=2 * result.insolvency.error)


def test_inflation_does_not_deepen_the_first_moments_of_a_huge_book():
    found = run(company(rate=1e6, capital=100, plan={"economy": INFLATION, "paths": 5000})).insolvency
    # The first month's claims cost a month's inflation more, which thins the loading.
    cover = 1.2 / (1 + 0.045 / 12)
    assert found.value == pytest.approx(math.exp(-10 * (1 - 1 / cover)) / cover, abs=2 * found.error)


def test_tax_set_aside_does_not_change_the_first_year_s_insolvency():
    untaxed, taxed = (run(company(capital=60, plan={"tax": tax, "paths": 5000})) for tax in (0, 0.4))
    assert taxed.insolvency.value == pytest.approx(untaxed.insolvency.value, abs=3e-4)


@pytest.mark.parametrize("rate", [24, 1e6])
def test_a_reinsured_line_has_the_mean_and_variance_of_its_net_claims(rate):
    result = run(company(rate=rate, reinsurance={"ceded_share": 0.5, "retention": 5}, plan={"paths": 20_000}))
    mean, square, change = 5 * (1 - np.exp(-1)), 50 * (1 - 2 * np.exp(-1)), result.net_assets_change
    assert change.mean == pytest.approx(0.2 * rate * mean, abs=2 * change.error)
    assert change.sd == pytest.approx((rate * square) ** 0.5, rel=0.02)


def test_the_plan_does_not_depend_on_the_unit_of_time():
    size, plan = {"law": "gamma", "shape": 0.5, "scale": 7}, {"paths": 1000}
    yearly, daily = run(company(size, 365.25, plan)), run(company(size, 1, plan, time_unit="day"))
    assert daily.value_at_risk.value == pytest.approx(yearly.value_at_risk.value)
    assert daily.insolvency == yearly.insolvency


def test_a_plain_year_agrees_with_the_one_year_distribution():
    project = company(lines=LINES, common_variation=0.08, capital=150)
    plan, year = run(project), analysis.run(project, "one_year")
    assert plan.value_at_risk.value == pytest.approx(year.required_capital, abs=2 * plan.value_at_risk.error)
    assert plan.closing_insolvency.value == pytest.approx(year.insolvency, abs=2 * plan.closing_insolvency.error)
    profit = sum(line.profit for line in prices_of(project))
    assert plan.net_assets_change.mean == pytest.approx(profit, abs=2 * plan.net_assets_change.error)
    assert plan.cash_flows.expenses.sum() == pytest.approx(project.expense_rate)
    assert plan.loss_ratio["motor"].mean == pytest.approx(0.7 / 1.1, abs=2 * plan.loss_ratio["motor"].error)


@pytest.mark.parametrize("uncertain", [True, False])
def test_the_first_year_has_one_year_s_claims_with_or_without_parameter_uncertainty(uncertain):
    values = np.random.default_rng(2).lognormal(0, 1, 120).tolist()
    project = company(
        {"law": "empirical", "values": values}, 120, {"paths": 20_000}, data={"claims": {"values": values}}
    )
    project = project.edited({"analyses.one_year.estimation_error": uncertain})
    plan, year = run(project), analysis.run(project, "one_year")
    assert plan.cash_flows.claims.sum() == pytest.approx(year.net.mean, abs=2 * plan.net_assets_change.error)
    assert plan.unexpected_loss.value == pytest.approx(year.unexpected_loss, abs=2 * plan.unexpected_loss.error)


def test_yearly_terms_start_afresh_each_year_and_reinstatements_are_paid():
    project = company(reinsurance={"loading": 0.5, "layers": [LAYER]}, plan={"horizon": 24, "paths": 20_000})
    flows, (prices,) = run(project).cash_flows, prices_of(project)
    for year in (slice(12), slice(12, 24)):
        assert flows.claims[year].sum() == pytest.approx(prices.net_claims, rel=0.008)
        assert flows.reinsurance[year].sum() == pytest.approx(prices.layers[0].expected_premium, rel=0.008)


def test_a_stop_loss_caps_the_year_s_loss_even_under_inflation():
    treaties = {"stop_loss": {"attachment": 300, "premium": 20}}
    result = run(company(reinsurance=treaties, plan={"paths": 2000, "economy": INFLATION}))
    assert result.tail_value_at_risk.value == pytest.approx(300 + 20 - 288)


def test_without_new_claims_a_reserve_varies_only_while_it_is_unpaid():
    more = {"rate": 1e-6, "reserve": {"amount": 900, "variation": 0.1}}
    result = run(company(plan={"horizon": 48, "paths": 10_000}, **more))
    assert result.net_assets_change.sd == pytest.approx(90 * math.sqrt(1 + 4 / 9 + 1 / 9), rel=0.03)
    assert result.cash_flows.old_claims_paid == pytest.approx([25] * 36 + [0] * 12)


@pytest.mark.parametrize(("growth", "reserves"), [(0, (1, 1, 1)), (0.2, (1, 1.2, 1.44)), (-0.9, (1, 2 / 3, 1 / 3))])
def test_new_claims_refill_the_reserve_and_its_risk(growth, reserves):
    more = {"rate": 600, "reserve": {"amount": 9000, "variation": 0.1}, "growth": growth}
    change = run(company(plan={"horizon": 36, "paths": 5000}, **more)).net_assets_change
    of_claims = sum(600 * 200 * (1 + growth) ** year for year in range(3))
    assert change.sd == pytest.approx(math.sqrt(of_claims + sum((900 * each) ** 2 for each in reserves)), rel=0.03)


def test_a_peril_adds_its_mean_and_variance():
    storm = {"name": "Storm", "events": {"rates": [0.5], "losses": [80]}}
    change = run(company(perils=[storm], plan={"paths": 10_000})).net_assets_change
    assert change.mean == pytest.approx(48 - 40, abs=2 * change.error)
    assert change.sd == pytest.approx(math.sqrt(24 * 200 + 0.5 * 80**2), rel=0.03)


def test_dividends_take_their_share_of_the_profit_and_have_a_column():
    kept = company(rate=2000, capital=1000, plan={"tax": 0.25, "paths": 2000})
    project = kept.edited({"plan.dividend_share": 0.4})
    result = run(project)
    assert result.cash_flows.dividends == pytest.approx([0] * 11 + [0.4 * 0.75 * 4000], rel=0.01)
    assert result.cash_flows.profit.sum() == pytest.approx(run(kept).net_assets_change.mean)
    table = next(view for view in analysis.present(project, "dfa", result).views if view.key == "cash_flows")
    totals = dict(zip((column.label for column in table.columns), table.rows[-1], strict=True))
    assert totals["Profit"] - totals["Dividends"] == pytest.approx(result.net_assets_change.mean)


def test_the_released_key_is_the_one_tax_rate_also_in_old_scenarios():
    line = {"claims": {"rate": 24, "size": EXPONENTIAL}, "premium": {"loading": 0.2}}
    scenarios = [{"name": "Richer", "capital": 5, **line}]
    old = Project.from_dict({"format": 2, **line, "scenarios": scenarios, "analyses": {"dfa": {"tax": 0.1}}})
    assert old.plan.tax == old.get("analyses.dfa.tax") == 0.1
    assert old.scenarios[0].changes == {"capital": 5}
    assert old.edited({"analyses.dfa.tax": 0.3}).plan.tax == old.edited({"analyses.dfa": {"tax": 0.3}}).plan.tax == 0.3


def test_a_triangle_gives_the_payments_of_its_reserve():
    reserve = {"amount": 600, "triangle": {"rows": [[100, 150, 175], [100, 150], [100]]}}
    paid = run(company(reserve=reserve, plan={"horizon": 36, "paths": 1000})).cash_flows.old_claims_paid
    assert paid.reshape(3, 12).sum(axis=1) == pytest.approx([450, 150, 0])


def test_a_profitable_book_pays_the_tax_rate_and_the_monthly_rule_far_more():
    project = company(rate=200, plan={"tax": 0.24, "horizon": 60, "paths": 2000})
    monthly = project.edited({"analyses.dfa.tax_rule": "monthly"})
    assert run(project).cash_flows.tax.sum() == pytest.approx(0.24 * 2000, rel=0.02)
    answer = analysis.answer(monthly, "dfa")
    assert answer.finding("monthly_tax")
    assert monthly.edited(answer.offers[0].values) == project


def test_the_paper_s_rules_add_expenses_to_the_net_premium_and_check_month_ends():
    project = company(rate=2000, capital=100, reinsurance={"ceded_share": 0.5}, plan={"paths": 2000})
    result = run(project.with_released_rules())
    assert result.break_even_tariff["company"].current == pytest.approx(12_000 / 0.7)
    assert result.insolvency.high < run(project).insolvency.low


def test_a_typed_line_adds_its_mean_and_variance_to_the_company_s():
    project = company(lines=LINES, common_variation=0.08, plan={"paths": 10_000})
    row = {"name": "new", "contracts": 100, "tariff": 10, "frequency": 0.5, "mean_claim": 1, "claim_variation": 0.4}
    own, both = run(project), run(project.edited({"analyses.dfa.lines": [row], "analyses.dfa.with_company": True}))
    assert both.net_assets_change.mean - own.net_assets_change.mean == pytest.approx(700 - 600, abs=2)
    assert both.net_assets_change.sd**2 - own.net_assets_change.sd**2 == pytest.approx(12 * 20**2, rel=0.1)
    assert both.cash_flows.old_claims_paid.sum() == pytest.approx(500 / 3)
    assert both.break_even_tariff["new"].current == 1000
    with pytest.raises(UserError, match="fire"):
        run(project.edited({"analyses.dfa.lines": [row | {"name": "fire"}], "analyses.dfa.with_company": True}))


def test_growth_leaves_the_first_year_alone_and_raises_the_unexpected_loss():
    def grown(growth):
        lines = [line | {"growth": growth} for line in LINES]
        return run(company(lines=lines, common_variation=0.08, plan={"horizon": 36, "paths": 5000}))

    results = [grown(growth) for growth in (-0.3, 0, 0.3)]
    losses, (_less, same, more) = [each.unexpected_loss for each in results], [each.cash_flows for each in results]
    assert losses[0].high < losses[1].low < losses[1].high < losses[2].low
    assert (more.claims[:12] == same.claims[:12]).all()
    assert more.premium / same.premium == pytest.approx(np.repeat([1, 1.3, 1.69], 12))
    assert more.claims / same.claims == pytest.approx(more.premium / same.premium, rel=0.03)


def test_the_plan_starts_from_the_company_s_investment_and_market():
    market = {"riskless_rate": 0.1, "risky_return": 0.3, "risky_volatility": 0.2}
    shares = {"riskless_share": 0.5, "risky_share": 0.25}
    project = company(rate=1e-6, capital=1000, market=market, investment=shares, plan={"limits": {}, "paths": 10_000})
    result = run(project)
    change = result.net_assets_change
    assert change.mean == pytest.approx(1000 * math.expm1(0.125), abs=2 * change.error)
    assert change.sd == pytest.approx(1000 * math.exp(0.125) * 0.05, rel=0.04)
    table = next(view for view in analysis.present(project, "dfa", result).views if view.key == "allocations")
    chosen = project.edited(table.changes[3].values)
    assert run(chosen).allocation == result.allocation_frontier[2]
    assert chosen.investment.risky_share == result.allocation_frontier[2].stocks


@pytest.mark.parametrize(
    ("payments", "years", "paid"), [([], 2, [450, 450, 0]), ([0.1, 0.2, 0.7], 2, [90, 180, 630]), ([1], 3, [900, 0, 0])]
)
def test_a_reserve_s_own_payments_come_before_the_plan_s_settlement(payments, years, paid):
    plan = {"horizon": 36, "paths": 1000, "settlement_years": years}
    flows = run(company(reserve={"amount": 900, "payments": payments}, plan=plan)).cash_flows
    assert flows.old_claims_paid.reshape(3, 12).sum(axis=1) == pytest.approx(paid)


@pytest.mark.parametrize("rate", [59_000, 61_000])
def test_a_larger_book_keeps_its_large_claims(rate):
    project = company({"law": "pareto", "shape": 2.2, "scale": 1}, rate, PAPER)
    exact, found = distribution_of(AggregateLoss.of(Book.of(project))), run(project).tail_value_at_risk
    # A gamma law of the same variance falls short of this by over a third.
    unexpected = exact.tvar(0.995) - exact.mean
    assert found.value + 0.2 * exact.mean == pytest.approx(unexpected, rel=0.15)


def test_a_large_liability_book_has_the_value_at_risk_of_its_single_claims(shared_data):
    values = np.loadtxt(shared_data / "clean" / "claims_fr_mtpl_undated.csv", skiprows=1, usecols=0, delimiter=",")
    size = {"law": "empirical", "values": values.tolist()}
    found = run(company(size, 61_000, PAPER, premium={"loading": 0.05})).value_at_risk
    assert found.value == pytest.approx(14.7e6, abs=2 * found.error)
    assert found.error < 0.6e6
