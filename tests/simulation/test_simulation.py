import math

import numpy as np
import pytest
from scipy import stats

from core.analyses import analysis
from core.base.errors import Cancelled, UserError
from core.base.task import Task
from tests.companies import SIZES, company


def simulated(project, task=None, **settings):
    return analysis.run(project.edited({"analyses.simulation": settings}), "simulation", task)


def assert_within_sampling_error(estimate, exact, paths):
    assert np.all(np.abs(estimate - exact) <= 4 * np.sqrt(exact * (1 - exact) / paths) + 2 / paths)


def test_a_finite_horizon_against_its_exact_integral():
    project = company({"law": "exponential", "mean": 1}, rate=1, loading=0.1)
    assert_within_sampling_error(simulated(project, horizon=10, paths=2_000_000).ruin, 0.0319030241, 2_000_000)


def test_every_horizon_from_zero_capital_against_the_ballot_theorem():
    result = simulated(company({"law": "empirical", "values": [1.0]}, rate=1, capital=0), horizon=12, paths=400_000)
    counts = np.arange(100)[:, None]
    exact = 1 - np.sum(
        stats.poisson.pmf(counts, result.times) * np.maximum(1 - counts / (1.2 * result.times), 0), axis=0
    )
    assert_within_sampling_error(result.ruin_by_time, exact, result.paths)
    assert np.array_equal(result.ruined[:, 0], np.cumsum(result.tally.ruins))


def test_leaps_keep_the_time_and_the_height_of_late_maxima():
    # A rare giant claim makes a new maximum long after a path has begun to leap.
    sizes = {"law": "empirical", "values": [1.0] * 199 + [200.0]}
    result = simulated(company(sizes, rate=1, loading=0.5, capital=0), horizon=600, paths=300_000)
    small, giant = np.arange(1000)[:, None, None], np.arange(12)[:, None]
    chances = stats.poisson.pmf(small, 0.995 * result.times) * stats.poisson.pmf(giant, 0.005 * result.times)
    exact = 1 - np.sum(chances * np.maximum(1 - (small + 200 * giant) / (1.5 * 1.995 * result.times), 0), axis=(0, 1))
    assert_within_sampling_error(result.ruin_by_time, exact, result.paths)
    reinsured = company(sizes, rate=1, loading=0.5, reinsurance={"ceded_share": 0.2, "retention": 90})
    result = simulated(reinsured, horizon=3000, paths=100_000)
    assert_within_sampling_error(result.ruin_by_capital, result.plan.solution.ruin(result.capitals), result.paths)


@pytest.mark.parametrize("name", SIZES)
def test_every_law_meets_the_solver_with_both_assets_and_both_treaties(name):
    reinsurance = {"ceded_share": 0.2, "retention": 12, "loading": 0.3}
    project = company(name, rate=5, riskless=0.2, risky=(0.3, 0.3), reinsurance=reinsurance)
    result = simulated(project, horizon=35, paths=60_000)
    assert_within_sampling_error(result.ruin_by_capital, result.plan.solution.ruin(result.capitals), result.paths)


@pytest.mark.parametrize(
    "project",
    [
        company(rate=0.2, loading=3, risky=(1.0, 0.9)),
        company(rate=2, risky=(0.6, 0.5), reinsurance={"ceded_share": 0.9, "loading": 0.8}),
        company(rate=2, risky=(0.6, 0.5), reinsurance={"ceded_share": 1, "loading": 0.8}),
        company(rate=2, loading=-0.3, riskless=0.6),
    ],
    ids=["rare claims and wild prices", "negative net premium", "all ceded", "negative loading"],
)
def test_edge_regimes_meet_the_solver(project):
    result = simulated(project.edited({"capital": 2}), horizon=40, paths=200_000)
    assert_within_sampling_error(result.ruin_by_capital, result.plan.solution.ruin(result.capitals), result.paths)
    assert_within_sampling_error(result.ruin, result.ruin_ever, result.paths)


def test_the_time_of_ruin_and_the_deficit_for_exponential_claims():
    result = simulated(company({"law": "exponential", "mean": 2}, rate=4, loading=0.5), horizon=80, paths=200_000)
    mean_time = (1.5 + 10 / 2) / (4 * 0.5 * 1.5)
    for estimate, exact in ((result.mean_deficit, 2), (result.mean_time_of_ruin, mean_time)):
        assert abs(estimate.value - exact) < estimate.high - estimate.low < 0.05 * exact


def test_capital_drained_between_claims_is_ruined_on_time_with_no_deficit():
    result = simulated(company(reinsurance={"ceded_share": 1, "loading": 0.4}), horizon=7, paths=200)
    assert result.mean_time_of_ruin.value == pytest.approx(10 / (0.2 * 15))
    assert (result.ruin, result.mean_deficit.value) == (1, 0)


def test_recorded_paths_have_the_expected_capital():
    result = simulated(company(capital=1000, riskless=0.05, risky=(0.05, 0.1)), horizon=5, paths=2048)
    closing = result.fates[:, len(result.times)]
    expected = 1000 * math.exp(0.5) + 3 * math.expm1(0.5) / 0.1
    assert closing.mean() == pytest.approx(expected, abs=4 * closing.std() / len(closing) ** 0.5)


def test_a_seed_gives_one_result_on_any_number_of_cores(monkeypatch):
    def outcome(threads, seed):
        monkeypatch.setenv("SOLVENCY_THREADS", str(threads))
        return analysis.as_json(simulated(company(risky=(0.1, 0.2)), horizon=30, paths=50_001, seed=seed))

    assert outcome(1, 5) == outcome(2, 5) == outcome(7, 5) != outcome(2, 6)


def test_what_is_kept_does_not_grow_with_the_paths():
    few, many = (simulated(company(), horizon=0.5, paths=paths) for paths in (10_000, 3_000_000))
    assert (many.paths, many.fates.shape, many.ruined.shape) == (3_000_000, few.fates.shape, few.ruined.shape)


def test_partial_results_arrive_and_stop_ends_the_run():
    seen = []

    def stop_at(partial):
        seen.append(partial)
        task.cancel()

    task = Task(on_partial=stop_at)
    with pytest.raises(Cancelled):
        simulated(company(), task, horizon=100, paths=10**10)
    assert 0 < seen[0].paths < 10**10
    assert analysis.present(company(), "simulation", seen[0]).charts


def test_an_endless_request_is_estimated_or_refused():
    assert analysis.estimated_seconds(company(**{"analyses.simulation.paths": 10**12}), "simulation") > 3600
    with pytest.raises(UserError, match="horizon is too long"):
        simulated(company(), horizon=1e15)


def test_no_ruin_seen_is_not_called_certain_survival():
    project = company(capital=1e4, **{"analyses.simulation": {"paths": 1000, "horizon": 1}})
    answer = analysis.answer(project, "simulation")
    assert answer.figures[0].value == ">\xa099.6\xa0%"
    assert "No path was ruined over 1 year" in answer.sentence
