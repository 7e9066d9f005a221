import numpy as np
import pytest
from scipy import integrate, stats

from core.base.columns import Numbers
from core.engines.generator.sizes import sizes_of
from core.experience.severity import Lognormal, Pareto, ParetoTail, Predictive
from core.kernels import sampling
from core.kernels.streams import lane_states
from core.laws import predictive
from core.laws.predictive import tail_posterior, with_tail
from core.laws.samples import SampleLaw
from core.laws.slices import capped

CLAIMS = Numbers(np.random.default_rng(4).lognormal(0, 1.3, 800))
BODIES = {
    "sample": SampleLaw(CLAIMS),
    "light": Lognormal(mu=0, sigma=0.6).distribution,
    "heavy": Pareto(shape=1.3, scale=3).distribution,
    "spliced": ParetoTail.of(CLAIMS).distribution,
}
AMOUNTS = np.append(0, np.geomspace(1e-3, 1e4, 200_001))


@pytest.mark.parametrize("name", BODIES)
def test_it_is_a_law_and_never_lighter_than_its_body(name):
    law = with_tail(BODIES[name], tail_posterior(CLAIMS, 900.0).mean)
    tails = law.sf(AMOUNTS)
    assert np.diff(tails).max() < 1e-15 and np.all(tails >= BODIES[name].sf(AMOUNTS) * (1 - 1e-12))
    for low in (0, 120_000, 150_000, 170_000):
        y, ends = AMOUNTS[low:], AMOUNTS[[low, -1]]
        assert -np.diff(law.excess(ends))[0] == pytest.approx(np.trapezoid(tails[low:], y), rel=1e-4)
        assert law.excess(ends) == pytest.approx(law.moment_above(1, ends) - ends * law.sf(ends))
    if name in ("sample", "light"):
        assert law.moment(2) == pytest.approx(np.trapezoid(2 * AMOUNTS * tails, AMOUNTS), rel=1e-3)
    amounts, weight = law.atoms
    atoms = weight * (len(amounts) - np.searchsorted(amounts, AMOUNTS, side="right"))
    assert np.abs(law.smooth_sf(AMOUNTS) + atoms - tails).max() < 1e-12
    chances = np.geomspace(1e-7, 0.05, 50)
    assert law.sf(law.isf(chances)) == pytest.approx(chances, rel=1e-6)


def test_the_curve_is_the_posterior_mean_by_quadrature(monkeypatch):
    monkeypatch.setattr(predictive, "_IN_TAIL", (30,))
    monkeypatch.setattr(predictive, "_LIGHT", predictive._HEAVY)
    claims = CLAIMS.ascending
    start, far = claims[-31], 3 * claims[-1]
    shapes, scales = np.linspace(-0.25, 1.55, 181)[:, None], np.geomspace(0.1, 200, 300)
    weights = stats.norm.pdf(shapes, *predictive._HEAVY) * np.prod(
        [stats.genpareto.pdf(each - start, shapes, scale=scales) for each in claims[-30:]], axis=0
    )
    beyond = integrate.trapezoid(integrate.trapezoid(weights * stats.genpareto.sf(far - start, shapes, scale=scales)))
    curve = predictive.TailPosterior(CLAIMS, 1e4).mean
    assert np.interp(far, curve.amounts, curve.tails) == pytest.approx(30 / 800 * beyond / weights.sum(), rel=0.01)


@pytest.mark.parametrize(
    "values", [[5], [5] * 40, [0] * 50 + [3, 9], [1] * 999 + [300], [1e-9, 1, 1e6], [*range(1, 80), *[100] * 30]]
)
@pytest.mark.parametrize("largest", [None, 100])
def test_odd_samples_give_a_law_that_holds_them(values, largest):
    law = Predictive(values=Numbers(values)).up_to(largest)
    own = np.minimum(values, largest or np.inf)
    assert own.mean() * (1 - 1e-9) <= law.mean <= law.largest == (largest or 10 * max(values))
    assert np.all(law.sf(own * (1 - 1e-9)) >= [np.mean(own >= each) - 1e-12 if each else 0 for each in own])


def test_the_currency_does_not_matter():
    law, other = (Predictive(values=Numbers(unit * CLAIMS.array)).up_to(None) for unit in (1, 3.7e6))
    assert other.var(0.9999) == pytest.approx(3.7e6 * law.var(0.9999)) and other.mean == pytest.approx(3.7e6 * law.mean)


def test_the_band_holds_the_true_tail_about_nine_times_in_ten():
    generator, truth, held = np.random.default_rng(1), stats.lomax(2), []
    for _ in range(60):
        band = tail_posterior(Numbers(truth.rvs(1000, random_state=generator)), 1000.0).band
        low, high = (np.interp(truth.isf(5e-4), curve.amounts, curve.tails) for curve in band)
        held.append(low < 5e-4 < high)
    assert 0.8 < np.mean(held) < 1


@pytest.mark.parametrize("share", [1.0, 0.25, 2**-6])
@pytest.mark.parametrize("name", ["sample", "light", "spliced"])
def test_the_simulation_draws_the_same_law(name, share):

    law = capped(with_tail(BODIES[name], tail_posterior(CLAIMS, 200.0).mean), 200.0)
    sizes = sizes_of(law, share)
    large = np.minimum(sampling.draw_many(sizes.sampler, lane_states(3, 0), 400_000), 200.0)
    mean = sizes.small @ sizes.probabilities + sizes.large_share * large.mean()
    assert mean == pytest.approx(law.mean, abs=4 * sizes.large_share * large.std() / len(large) ** 0.5)
