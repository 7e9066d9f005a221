"""The required capital, and the company of several lines, clocks and yearly terms."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from core.analyses import analysis
from core.analyses.simulation.plan import Plan
from core.editing.fields import time_text
from core.project.model import Project
from tests.companies import company
from tests.generator.exact import exponential_ruin

UNIT = {"law": "exponential", "mean": 1}
LINES = [
    {
        "name": "A",
        "claims": {"rate": 60, "size": {"law": "gamma", "shape": 0.5, "scale": 4}, "variation": 0.15},
        "premium": {"loading": 0.3},
    },
    {"name": "B", "claims": {"rate": 10, "size": {"law": "exponential", "mean": 8}}, "premium": {"loading": 0.4}},
]
TWO_LINES = Project.from_dict({"capital": 60, "common_variation": 0.1, "lines": LINES})


def simulated(project, **settings):
    return analysis.run(project.edited({"analyses.simulation": settings}), "simulation")


def assert_covers(estimate, exact):
    """At twice the 95 % interval's reach."""
    assert 2 * estimate.low - estimate.value <= exact <= 2 * estimate.high - estimate.value


@pytest.mark.parametrize(("rate", "loading"), [(20, 0.2), (20, 0.001), (20, -0.3), (20_000, 0.01)])
def test_the_capital_at_every_horizon_is_the_exact_one(rate, loading):
    paths = 100_000 if rate < 100 else 20_000
    result = simulated(company(UNIT, rate=rate, loading=loading, target=0.995), horizon=1, paths=paths)
    for place in (1, 5, -1):
        claims, needed = rate * result.horizons[place], result.capital_by_horizon[place]
        exact = brentq(lambda u, n=claims: exponential_ruin(u, n, loading) - 0.005, 0, 2 * needed.value, rtol=1e-4)
        assert_covers(needed, exact)
    assert result.required_capital.high - result.required_capital.low < 0.12 * exact


def test_the_capital_held_changes_neither_the_capital_needed_nor_its_curve():
    results = [
        simulated(company(UNIT, rate=20, target=0.995, capital=held), horizon=1, paths=20_000) for held in (0, 17, 1e6)
    ]
    assert results[0].capital_by_horizon == results[1].capital_by_horizon == results[2].capital_by_horizon
    assert results[2].required_capital.value > results[2].capitals[-1] / 12


def test_the_capital_needed_gives_the_target():
    project = TWO_LINES.edited({"target": 0.99})
    needed = simulated(project, horizon=1, paths=10_000).required_capital.value
    assert simulated(project.edited({"capital": needed}), horizon=1, paths=10_000).ruin == 0.01


def test_a_loss_making_company_leads_with_a_capital_and_too_few_paths_with_none():
    project = company(loading=-0.1, target=0.995, **{"analyses.simulation": {"horizon": 1, "paths": 5000}})
    assert "Capital for" in analysis.answer(project, "simulation").figures[1].label
    few = analysis.answer(project.edited({"analyses.simulation.paths": 300}), "simulation")
    assert not any("Capital for" in each.label for each in few.figures)
    assert few.finding("too_few_paths")


@pytest.mark.parametrize(
    ("changes", "horizon"),
    [
        ({}, 12),
        ({"lines.0.claims.rate": 60_000, "lines.0.claims.size.scale": 0.004}, 12),
        ({"lines.1.reinsurance.layers": [{"attachment": 10, "limit": 10}], "lines.0.claims.largest": 9}, 12),
        (
            {"lines.0.claims.rate": 6000, "lines.0.claims.size.scale": 0.04, "investment.risky_share": 1}
            | {"market.risky_return": 0.3, "market.risky_volatility": 0.3},
            12,
        ),
    ],
    ids=["small", "large", "a layer and a cap", "large and invested"],
)
def test_lines_and_clocks_meet_the_solver(changes, horizon):
    result = simulated(TWO_LINES.edited(changes), horizon=horizon, paths=12_000)
    exact = result.plan.solution.ruin(result.capitals)
    assert np.all(np.abs(result.ruin_by_capital - exact) <= 4 * np.sqrt(exact * (1 - exact) / result.paths) + 3e-4)


@pytest.mark.parametrize("rate", [30, 30_000])
def test_an_unlimited_stop_loss_bounds_each_years_loss(rate):
    cover = {"attachment": 1.1 * rate, "premium": 0.2 * rate}
    project = company(UNIT, rate=rate, loading=0.1, capital=10 * rate, **{"claims.variation": 0.3})
    closing = simulated(project.edited({"reinsurance.stop_loss": cover}), horizon=2, paths=2000).fates[:, [60, 120]]
    assert closing.min(axis=0) == pytest.approx([9.8 * rate, 9.6 * rate])


def test_a_large_books_time_of_ruin_and_deficit_for_exponential_claims():
    result = simulated(company(UNIT, rate=1e6, loading=0.02, capital=60), horizon=0.3, paths=30_000)
    assert not result.exact
    assert_covers(result.mean_deficit, 1.0)
    assert_covers(result.mean_time_of_ruin, (1.02 + 60) / (1e6 * 0.02 * 1.02))


def test_the_cards_follow_the_currency_and_ignore_the_unit_of_time():
    def cards(scale, unit, periods):
        claims = {"rate": 3000 / periods, "variation": 0.1, "size": {"law": "exponential", "mean": scale}}
        project = company(claims["size"], capital=200 * scale, time_unit=unit).edited({"claims": claims})
        result = simulated(project, horizon=periods, paths=2000)
        needed, deficit = result.required_capital.value / scale, result.mean_deficit.value / scale
        return result.ruin, needed, result.mean_time_of_ruin.value / periods, deficit

    assert cards(1, "year", 1) == pytest.approx(cards(1000, "month", 12), rel=1e-6)


@pytest.mark.parametrize(
    ("length", "unit", "text"),
    [
        (0.0347, "year", "13 days"),
        (0.5, "year", "6 months"),
        (1, "year", "1 year"),
        (18, "month", "18 months"),
        (0.5, "day", "0.5 days"),
        (3652.5, "day", "10 years"),
    ],
)
def test_times_read_as_people_say_them(length, unit, text):
    assert time_text(length, unit) == text


def test_a_short_horizon_is_shown_in_days():
    answer = analysis.answer(
        company(rate=1000, **{"analyses.simulation": {"horizon": 0.05, "paths": 3000}}), "simulation"
    )
    assert "18 days" in answer.sentence and answer.figures[2].detail.endswith("days")
    assert answer.charts[0].x.unit == "days" and math.isclose(answer.charts[0].x.limits[1], 0.05 * 365.25)
    assert len({view.group or view.tab for view in answer.views}) <= 6


@pytest.mark.parametrize("changes", [{}, {"claims.variation": 0.1}, {"claims.rate": 20_000, "premium.loading": 0.05}])
def test_paths_begin_with_the_run_off_and_meet_the_solver(changes):
    project = company(rate=50, loading=0.4, riskless=0.03, capital=30, reserve={"amount": 150, "variation": 0.1})
    project = project.edited(
        changes | {"analyses.simulation": {"paths": 20_000, "horizon": 8 if "claims.rate" not in changes else 1}}
    )
    result, without = (analysis.run(project.edited({"ruin_counts_reserves": on}), "simulation") for on in (True, False))
    assert result.ruin == pytest.approx(result.ruin_ever, abs=2 * (result.ruin_high - result.ruin))
    assert result.ruin_low > without.ruin_high
    needed = analysis.run(project, "survival").required_capital
    assert result.required_capital.value == pytest.approx(needed, abs=2 * result.required_capital.error)


BIG_BOOK = {"capital": 1e5, "common_variation": 0.08, "premium.loading": 0.03, "analyses.simulation.paths": 2000}


@pytest.mark.parametrize("terms", [{"reinstatements": 2, "reinstatement_rate": 1}, {"aggregate_deductible": 40}])
def test_yearly_terms_that_a_huge_book_uses_up_at_once_are_simulated(terms):
    project = company(rate=1e6).edited(BIG_BOOK | {"reinsurance.layers": [{"attachment": 3, "limit": 7, **terms}]})
    result = analysis.run(project, "simulation")
    assert result.horizon >= 10
    assert result.ruin == pytest.approx(result.ruin_ever, abs=2 * (result.ruin_high - result.ruin))
    process = result.plan.walk.process
    profit = process.income - sum(line.rate * line.retained.mean for line in process.book.lines)
    assert profit == pytest.approx(result.plan.process.margin, rel=1e-6)


@pytest.mark.parametrize("rate", [1e5, 1e6, 1e9])
def test_the_horizon_that_it_chooses_itself_can_be_drawn(rate):
    layer = {"attachment": 3, "limit": 7, "aggregate_deductible": rate / 5}
    plan = Plan.of(company(rate=rate).edited(BIG_BOOK | {"reinsurance.layers": [layer]}))
    assert plan.walk.process.book.has_yearly_terms
    assert plan.horizon == 1 or plan.paths * plan.walk.seconds_a_path <= 20
    assert (plan.horizon >= 1) == (rate < 1e9)
