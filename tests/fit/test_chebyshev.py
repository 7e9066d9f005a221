import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import chebyshev
from scipy import stats

from core.base.columns import Numbers
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from core.laws.chebyshev import ChebyshevLaw
from core.laws.samples import SampleLaw


@given(st.lists(st.floats(1e-3, 1e9), min_size=1, max_size=40), st.booleans(), st.none() | st.integers(1, 60))
def test_it_is_a_law_with_the_samples_mean(values, logarithmic, degree):
    law = ChebyshevLaw(Numbers(values), logarithmic, degree)
    assert law.masses.min() >= 0 and law.masses.sum() == pytest.approx(1)
    assert law.mean == pytest.approx(np.mean(values), rel=1e-6)
    chances = np.array([0.9, 0.31, 0.013])
    assert law.sf(law.isf(chances)) == pytest.approx(chances)


def test_a_positive_series_is_the_plain_expansion():
    values = np.random.default_rng(1).triangular(0, 3, 3, 4000).clip(1, None) + np.linspace(0, 0.5, 4000)
    law = ChebyshevLaw(Numbers(values), False, 2)
    low, high = law.edges[[0, -1]]
    z = np.linspace(-0.8, 0.8, 9)
    coefficients = chebyshev.chebvander((2 * values - low - high) / (high - low), 2).mean(axis=0) * [1, 2, 2]
    expected = chebyshev.chebval(z, coefficients) / (np.pi * np.sqrt(1 - z**2)) * 2 / (high - low)
    assert np.exp(law.log_density(low + (high - low) * (z + 1) / 2)) == pytest.approx(expected, rel=3e-3)


def test_it_nears_the_true_law_as_the_sample_grows():
    truth, amounts = stats.lognorm(1.0), np.geomspace(0.01, 100, 200)

    def gap(size):
        law = ChebyshevLaw(Numbers(truth.rvs(size, random_state=np.random.default_rng(4))), True, None)
        return np.abs(law.sf(amounts) - truth.sf(amounts)).max()

    assert gap(200_000) < 0.004 < gap(200)


def test_a_spike_in_the_body_makes_no_false_tail():
    values = Numbers(np.append(np.random.default_rng(5).lognormal(0, 1.5, 3000), [1.0] * 2000 + [2000.0]))

    def capital(law):
        return solve(RiskProcess(1.0, law, 1.0, np.inf, law.mean, 1.2 * law.mean, 0.0, 0.0)).capital_for(0.95)

    assert capital(ChebyshevLaw(values, True, None)) == pytest.approx(capital(SampleLaw(values)), rel=0.05)
