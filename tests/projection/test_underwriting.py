"""The company's own lines through time, against the expected year and closed forms."""

import math

import numpy as np
import pytest

from core.company.growth import grown
from core.engines.pricing.prices import prices_of
from core.engines.projection import CompanyUnderwriting, MarketEconomy, Policy, expected_year, projected
from core.engines.run_off import RunOff
from core.project.model import Project

PATHS = 8000
LAYER = {"attachment": 15, "limit": 15, "aggregate_deductible": 5, "reinstatements": 1, "reinstatement_rate": 1}
TREATIES = {
    "none": {},
    "quota share": {"ceded_share": 0.3, "loading": 0.5},
    "reinstatements": {"loading": 0.5, "layers": [LAYER]},
    "stop loss": {"stop_loss": {"attachment": 260, "limit": 80, "premium": 20}},
}


def company(**more):
    claims = {"rate": 24, "size": {"law": "exponential", "mean": 10}}
    return Project.from_dict({"claims": claims, "premium": {"loading": 0.2, "expenses": 0.25}} | more)


def project(company, years, **options):
    underwriting = CompanyUnderwriting(company, 1 / 4, 4 * years, **options)
    return projected(MarketEconomy(company.market), underwriting, Policy.of(company), company.capital, PATHS, 1)


def by_year(leg):
    return np.broadcast_to(leg, (len(leg), PATHS)).reshape(-1, 4, PATHS).sum(axis=1)


def test_the_expected_year_names_each_leg():
    market = {"market": {"riskless_rate": 0.1}, "investment": {"riskless_share": 0.5}}
    year = expected_year(company(capital=100, reinsurance=TREATIES["quota share"], **market))
    assert (year.premium, year.expenses, year.ceded_premium, year.retained_claims) == pytest.approx((384, 96, 108, 168))
    assert year.investment == pytest.approx(100 * math.expm1(0.05))
    assert expected_year(company()).ceded_premium == 0


@pytest.mark.parametrize("treaties", TREATIES)
def test_each_year_s_mean_is_the_expected_year_of_the_grown_company(treaties):
    today = company(growth=0.5, reinsurance=TREATIES[treaties])
    ledger = project(today, 3).ledger
    assert expected_year(today).underwriting_result == pytest.approx(prices_of(today)[0].profit)
    for leg in ("premium", "expenses", "ceded_premium", "retained_claims"):
        drawn, expected = (
            by_year(getattr(ledger, leg)),
            [getattr(expected_year(grown(today, y)), leg) for y in range(3)],
        )
        assert (abs(drawn.mean(axis=1) - expected) <= 4 * drawn.std(axis=1) / PATHS**0.5 + 2e-3 * max(expected)).all()
    assert by_year(ledger.premium)[:, 0] == pytest.approx([384, 576, 864])


def test_growth_takes_quotes_reserves_and_the_stop_loss_along_and_leaves_the_layers():
    treaties = TREATIES["stop loss"] | {"layers": [LAYER | {"premium": 7}]}
    line = grown(company(growth=1, reinsurance=treaties, reserve={"amount": 50, "ceded": 5}), 2).line
    (layer,), stop_loss = line.reinsurance.layers, line.reinsurance.stop_loss
    assert (line.claims.rate, line.held_reserve.amount, line.held_reserve.ceded) == (96, 200, 20)
    assert (layer.attachment, layer.limit, layer.premium) == (15, 15, 28)
    assert (stop_loss.attachment, stop_loss.limit, stop_loss.premium) == (1040, 320, 80)


@pytest.mark.parametrize("growth", [0, 0.3])
def test_without_new_claims_the_whole_run_off_has_the_spread_that_ruin_counts(growth):
    reserve = {"amount": 900, "variation": 0.1, "payments": [0.2, 0.5, 0.3]}
    today = company(reserve=reserve, common_variation=0.06, growth=growth).edited({"claims.rate": 1e-6})
    assert project(today, 4).ledger.run_off.sum(axis=0).std() == pytest.approx(RunOff.of(today).deviation, rel=0.03)
    assert not project(today, 1, steady=True).ledger.run_off.any()


def test_invested_capital_grows_as_the_market_says():
    market = {"riskless_rate": 0.4, "risky_return": 0.4, "risky_volatility": 0.3}
    idle = {"claims": {"rate": 1e-9, "size": {"law": "exponential", "mean": 1}}, "capital": 1, "market": market}
    assert project(company(investment={"riskless_share": 1}, **idle), 1).net_assets[-1] == pytest.approx(math.exp(0.4))
    logs = np.log(project(company(investment={"risky_share": 1}, **idle), 2).net_assets[-1])
    assert (logs.mean(), logs.std()) == pytest.approx((0.8 - 0.09, 0.3 * 2**0.5), abs=0.015)


def test_a_peril_s_losses_and_quotes_grow_and_its_events_come_as_often():
    storm = {"name": "Storm", "events": {"rates": [0.1], "losses": [500]}, "layers": [LAYER | {"premium": 7}]}
    later = grown(company(growth=0.1, perils=[storm]), 2, growth=1)
    (peril,) = later.perils
    assert (peril.stream.rate, peril.stream.law.mean, peril.layers[0].premium) == pytest.approx((0.1, 2000, 28))
    assert later.line.premium.last_year == pytest.approx(2 * 384)
