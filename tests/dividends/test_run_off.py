"""The reserves' run-off: it falls at the start, and no dividend knows it."""

import numpy as np
import pytest

from core.analyses import analysis
from core.analyses.dividends.dynamics import Rule
from core.analyses.dividends.frontier import Frontier, largest_dividend
from core.analyses.dividends.model import model_of
from core.analyses.dividends.recursion import forever, outcome_of
from core.analyses.dividends.simulation import simulate
from core.base.task import Task
from core.engines.run_off import RunOff
from core.project import storage
from tests.dividends.test_company import answered, company, ruin_ever


def reserved(rate=20, loading=0.3, amount=100, variation=0.1, counted=True, **more):
    reserve = {"amount": amount, "variation": variation, "payments": [0.6, 0.4]}
    return company(rate, loading, reserve=reserve, ruin_counts_reserves=counted, **more)


def claim_by_claim(project, rule, periods, any_moment, paths=60_000):
    """Ruin, dividends and the capital left, by path. The rule sees the books, which do not hold the run-off."""
    random, rate = np.random.default_rng(5), project.claim_rate
    run_off = RunOff.of(project).draw(random, paths)
    books, alive, paid = np.full(paths, project.capital), np.ones(paths, bool), np.zeros(paths)
    for _year in range(periods):
        dividends, times = rule.pay(books), np.zeros(paths)
        paid += alive * dividends
        alive &= books - any_moment * dividends >= run_off
        books = books - dividends
        while times.min() < 1:
            later = np.minimum(times + random.exponential(1 / rate, paths), 1)
            books += project.premium_rate * (later - times) - (later < 1) * random.exponential(1, paths)
            alive, times = alive & ((books >= run_off) | (not any_moment)), later
        alive &= books >= run_off
    after = ruin_ever(np.maximum(books - run_off, 0), project.premium_rate / rate - 1)
    return np.where(alive, any_moment * after, 1.0), paid, alive * (books - run_off)


@pytest.mark.parametrize("rules", ["company", "paper"])
@pytest.mark.parametrize(
    "rule", [Rule.barrier(30.0), Rule.percent(0.2), Rule.constant(7.0)], ids=lambda rule: rule.kind
)
def test_the_recursion_and_the_page_s_simulation_match_one_claim_by_claim(rule, rules):
    project = reserved(capital=39.0, settings={"rules": rules})
    ruin, paid, left = claim_by_claim(project, rule, 4, rules == "company")
    dynamics, error = model_of(project).dynamics, 3.5 * ruin.std() / len(ruin) ** 0.5
    outcome = outcome_of(dynamics, rule, 4, 39.0)
    assert outcome.ruin == pytest.approx(ruin.mean(), abs=error + outcome.ruin_error)
    assert outcome.ruin_error < 0.1 * outcome.ruin
    assert (outcome.dividends, outcome.capital_left) == pytest.approx((paid.mean(), left.mean()), rel=0.01)
    simulated = simulate(dynamics, rule, 4, 39.0, len(ruin), 1, 0, Task())
    assert simulated.ruin == pytest.approx(ruin.mean(), abs=1.5 * error)
    assert simulated.dividends == pytest.approx(paid.mean(), rel=0.01)


def test_a_run_off_far_wider_than_a_year_errs_on_the_safe_side():
    project, rule = reserved(60, 1.0, 600, 0.06, capital=130.0), Rule.barrier(100.0)
    ruin = claim_by_claim(project, rule, 3, True, 40_000)[0].mean()
    assert 0.95 * ruin < outcome_of(model_of(project).dynamics, rule, 3, 130.0).ruin < 1.25 * ruin


@pytest.mark.parametrize("rule", [Rule.barrier(45.0), Rule.barrier(30.0), Rule.percent(0.1)])
def test_a_less_certain_reserve_never_pays_more(rule):
    """It would, were a release paid out."""
    outcomes = [outcome_of(model_of(reserved(variation=each)).dynamics, rule, 3, 39.0) for each in (0, 0.05, 0.1, 0.2)]
    assert np.all(np.diff([each.dividends for each in outcomes]) < 0.005 * outcomes[0].dividends)
    assert np.all(np.diff([each.ruin for each in outcomes]) > 0)


def test_paying_a_day_later_hides_no_risk():
    """It would, were the run-off known by then."""
    dynamics = model_of(reserved(settings={"period": "day"})).dynamics
    at_once, by_halves = (
        outcome_of(dynamics, rule, 8, 50.0) for rule in (Rule.barrier(25.0), Rule.percent(0.5).leaving(25.0))
    )
    slowly = outcome_of(dynamics, Rule.constant(5.0).leaving(25.0), 8, 50.0)
    assert by_halves.ruin == pytest.approx(at_once.ruin, rel=0.01)
    assert slowly.ruin == pytest.approx(at_once.ruin, rel=0.1)


def test_a_reserve_that_hardly_varies_changes_nothing():
    off, on = (model_of(reserved(amount=1, variation=0.01, counted=each)).dynamics for each in (False, True))
    exact, banded = (outcome_of(each, Rule.barrier(16.0), 4, 20.0) for each in (off, on))
    assert (banded.ruin, banded.dividends) == pytest.approx((exact.ruin, exact.dividends), rel=0.015)


def test_paying_for_ever_is_the_limit_of_long_horizons():
    dynamics, rule = model_of(reserved()).dynamics, Rule.constant(2.0)
    ever = forever(dynamics, rule, np.array([30.0]), Task())
    assert ever.ruin[0] == pytest.approx(outcome_of(dynamics, rule, 60, 30.0).ruin, rel=0.02)


def test_the_advice_counts_the_reserves_and_agrees_with_the_other_pages():
    project = reserved(capital=60, target=0.9, settings={"risk": 0.02, "keep_one_year": False})
    result, answer = answered(project)
    paid = project.edited(answer.offers[0].values)
    assert result.without_dividends.ruin == pytest.approx(1 - analysis.run(project, "survival").survival, rel=1e-6)
    assert analysis.run(paid, "one_year").insolvency < 1 - analysis.run(paid, "survival").survival
    assert 1 - result.survival_after < result.best.outcome.ruin <= 0.02
    blind = analysis.run(project.edited({"ruin_counts_reserves": False}), "dividends")
    assert result.best.outcome.dividends < blind.best.outcome.dividends - 10
    assert answer.finding("simulation_disagrees") is None


def test_the_mutual_s_advice_is_no_safer_than_next_year(shared_data):
    project = storage.load(shared_data / "projects" / "mutual.solvency")
    project = project.edited({"ruin_counts_reserves": True, "analyses.dividends": {"periods": 1, "paths": 100}})
    result, answer = answered(project)
    assert (
        0.001 < analysis.run(project.edited(answer.offers[0].values), "one_year").insolvency < result.best.outcome.ruin
    )


def test_the_largest_sustainable_dividend_counts_the_run_off():
    dynamics = model_of(reserved()).dynamics
    rule = Frontier(dynamics, 3, Task()).rule(0.05, 60.0)
    for capital in (30.0, 60.0):
        assert rule.pay_at(capital) == pytest.approx(largest_dividend(dynamics, 3, capital, 0.05, Task()), rel=0.01)
