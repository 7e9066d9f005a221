import numpy as np
import pytest
from scipy import stats

from core.base.columns import Numbers
from core.kernels import sampling, streams
from core.kernels.streams import LANES, lane_states
from core.laws.samples import SampleLaw
from tests.companies import SIZES, company

DRAWS = 2_000_000
WORD = 2**64 - 1


def rows(fill, count, seed=1, chunk=0):
    states, out = lane_states(seed, chunk), np.empty((count, LANES))
    for row in out:
        fill(states, row)
    return out


def test_each_lane_is_xoshiro256_plus_plus():
    states = lane_states(0, 0)
    states[5 : 4 * LANES : LANES] = [1, 2, 3, 4]
    # The generator's published first outputs from the state 1, 2, 3, 4.
    assert [int(streams.next_word(states, 5)) for _ in range(3)] == [41943041, 58720359, 3588806011781223]


def test_the_written_out_logarithm_is_the_logarithm():
    states = lane_states(3, 0)
    uniforms = np.array([[streams.next_uniform(states, lane) for lane in range(LANES)] for _ in range(50)])
    assert rows(sampling.draw_exponential, 50, seed=3) == pytest.approx(-np.log(uniforms), rel=1e-10)


def state_giving(word):
    """With a first word of zero, the output is the fourth word rotated."""
    states = lane_states(0, 0)
    states[:LANES], states[3 * LANES : 4 * LANES] = 0, ((word >> 23) | (word << 41)) & WORD
    return states


@pytest.mark.parametrize("depth", [2, 10, 20, 35, 50, 64])
@pytest.mark.parametrize("name", ["gamma", "lognormal", "weibull", "pareto", "truncated"])
def test_tables_reach_the_far_tail(name, depth):
    law, out = company(name).line.claims.size.distribution, np.empty(LANES)
    word = WORD - int(1.37 * 2 ** (64 - depth)) * (depth < 64)
    probability = 1 - streams.next_uniform(state_giving(word), 0)
    sampling.draw(sampling.sampler_for(law), state_giving(word), out)
    assert out[0] == pytest.approx(law.isf(np.array([probability]))[0], rel=2e-6)


@pytest.mark.parametrize("word", [0, 2**20, 2**50, WORD - 2**30, WORD])
def test_normals_and_exponentials_reach_both_ends(word):
    probability, out = streams.next_uniform(state_giving(word), 0), np.empty(LANES)
    sampling.draw_from_table(sampling.normal_table(), state_giving(word), out)
    assert out[0] == pytest.approx(stats.norm.ppf(probability), rel=1e-6)
    sampling.draw_exponential(state_giving(word), out)
    assert out[0] == pytest.approx(-np.log(probability), rel=1e-10, abs=1e-15)


@pytest.mark.parametrize("name", SIZES)
def test_draws_follow_their_law_into_the_tail(name):
    law = company(name).line.claims.size.distribution
    drawn = sampling.draw_many(sampling.sampler_for(law), lane_states(11, 0), DRAWS)
    levels = law.isf(np.array([0.99, 0.7, 0.5, 0.2, 0.05, 1e-2, 1e-3, 1e-4, 2e-5]))
    for level, probability in zip(levels, law.sf(levels), strict=True):
        assert stats.binomtest(int(np.sum(drawn > level)), DRAWS, probability).pvalue > 1e-4
    assert drawn.mean() == pytest.approx(law.mean, abs=4 * law.mean * law.variation / DRAWS**0.5)


@pytest.mark.parametrize("size", [7, 5000])
def test_a_sample_and_its_uniform_share_a_word_but_nothing_else(size):
    sampler = sampling.sampler_for(SampleLaw(Numbers(np.arange(1.0, size + 1))))
    states, (values, uniforms) = lane_states(4, 0), np.empty((2, 8000, LANES))
    for row in range(len(values)):
        sampling.draw_with_uniforms(sampler, states, values[row], uniforms[row])
    assert stats.chisquare(np.bincount(values.ravel().astype(int), minlength=size + 1)[1:]).pvalue > 1e-4
    assert stats.kstest(uniforms.ravel(), "uniform").pvalue > 1e-4
    table = np.histogram2d(values.ravel() % 7, uniforms.ravel(), (7, 64))[0]
    assert stats.chi2_contingency(table).pvalue > 1e-4
    for word, value, uniform in ((0, 1, 2.0**-27), (WORD, size, 1 - 2.0**-27)):
        sampling.draw_with_uniforms(sampler, state_giving(word), values[0], uniforms[0])
        assert (values[0, 0], uniforms[0, 0]) == (value, uniform)


def test_lanes_steps_chunks_and_seeds_are_independent():
    def uniforms(seed, chunk):
        return np.exp(-rows(sampling.draw_exponential, 4000, seed, chunk))

    first = uniforms(1, 0)
    pairs = {
        "lanes": (first[:, 0::2], first[:, 1::2]),
        "steps": (first[0::2], first[1::2]),
        "chunks": (first, uniforms(1, 1)),
        "seeds": (first, uniforms(2, 0)),
        "seed and chunk swapped": (first, uniforms(0, 1)),
    }
    for name, (one, other) in pairs.items():
        counts = np.histogram2d(one.ravel(), other.ravel(), bins=24, range=[(0, 1), (0, 1)])[0]
        assert 1e-4 < stats.chisquare(counts.ravel()).pvalue < 1 - 1e-4, name
    correlations = np.corrcoef(first.T)[np.triu_indices(LANES, 1)] * len(first) ** 0.5
    assert stats.kstest(correlations, "norm").pvalue > 1e-4
