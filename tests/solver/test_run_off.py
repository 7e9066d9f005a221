import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from core.engines.solver.lundberg import adjustment_coefficient, lundberg_bound
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import sketch, solve
from tests.companies import company, three_lines


def reserved(project, amount, variation):
    return project.edited({"reserve": {"amount": amount, "variation": variation, "payments": [1]}})


def run_off_law(amount, variation):
    return stats.gamma(variation**-2, loc=-amount, scale=amount * variation**2)


@pytest.mark.parametrize(
    ("amount", "variation"), [(0.01, 0.1), (100, 0.1), (20, 0.5), (1e4, 0.02), (1e6, 0.1), (3, 1.5), (1, 2.9)]
)
def test_exponential_claims_agree_with_the_closed_form_far_into_the_tail(amount, variation):
    rate, law = 0.2 / 1.2 / 1.5, run_off_law(amount, variation)

    def exact(capital):
        """By parts, over the new business's largest loss, which is exponential."""
        ends = np.unique(np.clip([0, *(capital - law.ppf([0, 1e-9, 0.5, 1 - 1e-9])), 40, 200, 700], 0, 700))
        parts = (
            quad(lambda y: rate * math.exp(-rate * y) * law.sf(capital - y), low, high, epsabs=0, epsrel=1e-9)[0]
            for low, high in pairwise(ends)
        )
        return law.sf(capital) / 6 + sum(parts) / 1.2

    solution = solve(RiskProcess.of(reserved(company(), amount, variation)))
    assert solution.converged
    assert solution.ruin_at(0.0) == pytest.approx(exact(0.0), abs=1e-6)
    for ruin in (0.3, 5e-3, 1e-7, 1e-13):
        assert exact(solution.curve.capital_for(ruin)) == pytest.approx(ruin, rel=2e-5)


@pytest.mark.parametrize(
    "project",
    [
        company("pareto", risky=(0.1, 0.25)),
        company("empirical"),
        company("lognormal", rate=1e4, loading=-0.05, riskless=0.05),
        company(riskless=0.05, risky=(0.05, 0.1), reinsurance={"ceded_share": 1, "loading": 0.4}),
    ],
    ids=["heavy tail", "sample", "lives on interest", "all ceded"],
)
@pytest.mark.parametrize("size", [0.01, 1, 30])
def test_any_curve_is_averaged_over_the_run_off(project, size):
    before = solve(RiskProcess.of(project))
    amount = 5 * size * before.capital_for(0.9)
    process, law = RiskProcess.of(reserved(project, amount, 0.2)), run_off_law(amount, 0.2)
    solution = solve(process)
    assert solution.converged
    for ruin in (0.4, 0.01, 1e-5):
        capital = solution.curve.capital_for(ruin)
        edges = np.linspace(-amount, min(capital, law.isf(1e-14)), 50_001)
        averaged = law.sf(capital) - np.diff(law.sf(edges)) @ before.ruin(capital - (edges[1:] + edges[:-1]) / 2)
        assert averaged == pytest.approx(ruin, rel=1e-4)
        assert sketch(process).capital_for(ruin) == pytest.approx(capital, rel=1e-3)


def test_with_all_new_claims_ceded_the_run_off_is_the_whole_risk():
    project = reserved(company(reinsurance={"ceded_share": 1, "loading": 0.1}), 100, 0.1)
    solution = solve(RiskProcess.of(project))
    assert not solution.exact
    assert solution.capital_for(0.995) == pytest.approx(run_off_law(100, 0.1).isf(0.005))


def test_certain_ruin_stays_certain():
    assert solve(RiskProcess.of(reserved(company(loading=0), 100, 0.1))).ruin_at(1e6) == 1


def test_with_the_key_off_the_reserves_change_nothing():
    off = three_lines(ruin_counts_reserves=False)
    assert RiskProcess.of(off) == RiskProcess.of(three_lines(**{"lines.0.reserve.amount": 0}))
    assert solve(RiskProcess.of(off)).capital_for(0.99) < solve(RiskProcess.of(three_lines())).capital_for(0.99)


@pytest.mark.parametrize("variation", [0.1, 0.6])
def test_lundbergs_bound_takes_the_run_off_too(variation):
    process, capitals = RiskProcess.of(reserved(company(), 200, variation)), np.linspace(20, 200, 10)
    ruin, bound = solve(process).ruin(capitals), lundberg_bound(process).ruin(capitals)
    assert np.all(ruin > np.exp(-adjustment_coefficient(process) * capitals))
    # For exponential claims the bound is 1 + θ times the truth.
    assert np.all((ruin <= bound) & (bound <= 1.2 * ruin))
