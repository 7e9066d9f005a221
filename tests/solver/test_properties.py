import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from core.engines.solver.lundberg import adjustment_coefficient
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from tests.companies import SAMPLE, SIZES, company

CAPITALS = np.append(0, np.geomspace(0.01, 1e5, 300))


def steps(low, high):
    return st.integers(0, 100).map(lambda step: low + (high - low) * step / 100)


companies = st.builds(
    company,
    st.sampled_from(sorted(SIZES)),
    rate=st.sampled_from([1, 30, 1e3, 1e6]),
    loading=steps(-0.3, 1),
    riskless=steps(0, 0.1),
    risky=st.tuples(steps(0, 0.3), steps(0, 0.4)),
    reinsurance=st.fixed_dictionaries(
        {"ceded_share": steps(0, 1), "retention": st.none() | steps(0.2, 20), "loading": steps(0, 1)}
    ),
)


def solved(project):
    return solve(RiskProcess.of(project))


def uncertain(project):
    """A verdict of certain ruin, or of none, would pass any bound."""
    solution = solved(project)
    assume(not solution.exact and solution.capital_for(0.95) < np.inf)
    return solution


@given(companies)
def test_ruin_falls_with_capital_from_the_value_that_the_equation_gives_at_zero(project):
    solution, process = uncertain(project), RiskProcess.of(project)
    ruin = solution.ruin(CAPITALS)
    assert solution.error < 1e-5
    assert np.all(np.diff(ruin) <= solution.error + 1e-14) and ruin[0] <= 1 and ruin[-1] >= 0
    if process.margin > 0 and process.retained_share:
        # With no capital there is nothing to invest, so c·φ′(0) = λ·φ(0).
        step = 1e-5 * min(process.retained_mean, process.premium / process.claim_rate)
        slope = (ruin[0] - solution.ruin_at(step)) / step
        assert process.premium * slope == pytest.approx(process.claim_rate * (1 - ruin[0]), rel=0.02)


@given(companies)
def test_the_required_capital_is_where_ruin_meets_the_target(project):
    solution = uncertain(project)
    needed = solution.capital_for(0.95)
    assert solution.ruin_at(needed) == pytest.approx(0.05, abs=1e-6) if needed else solution.ruin_at(0.0) <= 0.05


@given(companies)
def test_a_higher_premium_helps(project):
    poorer, richer = uncertain(project), solved(project.edited({"premium.loading": project.loading + 0.05}))
    assume(project.line.reinsurance.ceded_share < 1 and poorer.capital_for(0.95) > 0)
    assert np.all(richer.ruin(CAPITALS) <= poorer.ruin(CAPITALS) + richer.error + poorer.error + 1e-13)
    assert richer.capital_for(0.95) < poorer.capital_for(0.95)


@given(companies)
def test_the_time_unit_does_not_matter(project):
    daily = project.edited({"time_unit": "day", "claims.rate": project.line.claims.rate / 365.25})
    assert solved(daily).ruin(CAPITALS) == pytest.approx(solved(project).ruin(CAPITALS), abs=1e-7)


@pytest.mark.parametrize("size", ["exponential", "gamma", "mixture", "empirical", "bounded_tail", "pareto"])
@pytest.mark.parametrize("loading", [0.05, 0.8])
def test_lundbergs_bound_holds_and_has_the_rate_at_which_ruin_falls(size, loading):
    treaties = {"ceded_share": 0.2, "retention": 6 if size == "pareto" else None}
    project = company(size, loading=loading, reinsurance=treaties)
    solution, coefficient = solved(project), adjustment_coefficient(RiskProcess.of(project))
    near, far = (solution.curve.capital_for(ruin) for ruin in (1e-8, 1e-12))
    assert coefficient * (far - near) == pytest.approx(np.log(1e4), rel=1e-3)
    assert np.all(solution.ruin(CAPITALS) <= np.exp(-coefficient * CAPITALS) + 1e-15)


@pytest.mark.parametrize("factor", [1e-9, 37.0, 1e12])
def test_the_currency_does_not_matter(factor):
    def ruin(unit):
        size, reinsurance = {"law": "empirical", "values": unit * SAMPLE}, {"ceded_share": 0.2, "retention": 5 * unit}
        return solved(company(size, risky=(0.1, 0.2), reinsurance=reinsurance)).ruin(unit * CAPITALS)

    assert ruin(factor) == pytest.approx(ruin(1), rel=1e-7, abs=1e-20)
