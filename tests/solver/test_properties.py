import numpy as np
import pytest
from hypothesis import given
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


@given(companies)
def test_ruin_is_a_probability_that_falls_with_capital(project):
    solution = solved(project)
    ruin = solution.ruin(CAPITALS)
    assert solution.error < 1e-5
    assert np.all((ruin >= 0) & (ruin <= 1))
    assert np.all(np.diff(ruin) <= solution.error + 1e-14)


@given(companies)
def test_required_capital_meets_the_target_and_less_does_not(project):
    solution = solved(project)
    needed = solution.capital_for(0.95)
    if needed < np.inf:
        assert solution.ruin_at(needed * (1 + 1e-6)) <= 0.05 + 1e-9
    if needed > 0:
        assert solution.ruin_at(min(needed * (1 - 1e-5), 1e100)) > 0.05


@given(companies)
def test_a_higher_premium_never_harms(project):
    richer = solved(project.edited({"premium.loading": project.loading + 0.05}))
    assert np.all(
        richer.ruin(CAPITALS) <= solved(project).ruin(CAPITALS) + richer.error + solved(project).error + 1e-13
    )


@given(companies)
def test_the_time_unit_does_not_matter(project):
    daily = project.edited({"time_unit": "day", "claims.rate": project.line.claims.rate / 365.25})
    assert solved(daily).ruin(CAPITALS) == pytest.approx(solved(project).ruin(CAPITALS), abs=1e-7)


@given(companies)
def test_lundbergs_bound_holds(project):
    coefficient = adjustment_coefficient(RiskProcess.of(project.edited({"investment.risky_share": 0})))
    ruin = solved(project.edited({"investment.risky_share": 0})).ruin(CAPITALS)
    assert np.all(ruin <= np.exp(-(coefficient or 0) * CAPITALS) + 1e-15)


@pytest.mark.parametrize("factor", [1e-9, 37.0, 1e12])
def test_the_currency_does_not_matter(factor):
    def ruin(unit):
        size, reinsurance = {"law": "empirical", "values": unit * SAMPLE}, {"ceded_share": 0.2, "retention": 5 * unit}
        return solved(company(size, risky=(0.1, 0.2), reinsurance=reinsurance)).ruin(unit * CAPITALS)

    assert ruin(factor) == pytest.approx(ruin(1), rel=1e-7, abs=1e-20)
