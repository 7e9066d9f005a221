import math
from dataclasses import replace

import numpy as np
import pytest

from core.base.columns import Numbers
from core.company.book import Book, LineRisk
from core.company.treaties import Cover
from core.engines.generator.periods import ALL_SINGLY, Scenarios
from core.engines.generator.sizes import sizes_of
from core.kernels.sampling import draw_many
from core.kernels.streams import lane_states
from core.laws.chebyshev import ChebyshevLaw
from core.laws.parametric import GammaLaw, GeneralisedPareto, LognormalLaw, MixedExponentials
from core.laws.samples import SampleLaw, SplicedLaw
from core.laws.slices import capped

SAMPLE = Numbers(np.random.default_rng(1).lognormal(0, 1.3, 3000))
LAWS = {
    "lognormal": LognormalLaw(0, 1.5),
    "gamma": GammaLaw(0.3, 2),
    "pareto": GeneralisedPareto(0.2, 1),
    "mixture": MixedExponentials((0.9, 0.1), (1, 20)),
    "sample": SampleLaw(SAMPLE),
    "spliced": SplicedLaw(SAMPLE, 8.0, GeneralisedPareto(0.2, 5)),
    "series": ChebyshevLaw(SAMPLE, True, 8),
    "capped": capped(LognormalLaw(0, 1.5), 30.0),
}
EXPONENTIAL = GeneralisedPareto(0, 1)


def assert_mean(values, expected):
    assert abs(values.mean() - expected) <= 4 * values.std() / math.sqrt(len(values)) + 1e-12 * abs(expected)


def assert_cumulants(values, mean, variance):
    assert_mean(values, mean)
    assert_mean((values - mean) ** 2, variance)


@pytest.mark.parametrize("share", [2**-2, 2**-6, 2**-13])
@pytest.mark.parametrize("law", LAWS.values(), ids=list(LAWS))
def test_small_and_large_claims_make_up_the_law(law, share):
    sizes = sizes_of(law, share)
    amounts, probabilities = sizes.together
    assert probabilities.sum() + sizes.large_share == pytest.approx(1)
    edge = law.isf(np.array([max(sizes.large_share, 1e-300)]))
    above = [(law.moment_above(k, edge) + edge**k * (sizes.large_share - law.sf(edge)))[0] for k in (1, 2, 3)]
    for power, large in enumerate(above, 1):
        assert probabilities @ amounts**power == pytest.approx(law.moment(power) - large, rel=2e-5 * power**2)
    if sizes.large_share:
        drawn = np.minimum(draw_many(sizes.sampler, lane_states(1), 100_000), sizes.cap)
        assert_mean(drawn, above[0] / sizes.large_share)


@pytest.mark.parametrize("rate", [3, ALL_SINGLY, ALL_SINGLY + 1, 500_000])
@pytest.mark.parametrize("name", ["pareto", "sample", "capped"])
def test_gross_layer_and_net_have_their_exact_mean_and_variance(name, rate):
    line = LineRisk(rate, LAWS[name], retained_share=0.8, layers=(Cover(1.1, 2.0), Cover(12.0)))
    year = Scenarios(Book((line,)), 30_000, 1).advance()
    laws = (line.gross, *map(line.in_layer, line.layers), line.retained)
    for values, law in zip((year.gross[0], *year.recoveries[0], year.net[0]), laws, strict=True):
        assert_cumulants(values, rate * law.mean, rate * law.moment(2))
    assert_cumulants(year.counts[0], rate, rate)
    assert year.gross == pytest.approx(year.net + year.quota_share + year.recoveries[0].sum(axis=0))


@pytest.mark.parametrize("rate", [600, 60_000])
def test_a_large_book_has_the_exact_far_tail(rate):
    """Given their number, exponential claims add up to a gamma variable."""
    from scipy.stats import gamma, poisson

    totals = Scenarios(Book((LineRisk(rate, EXPONENTIAL),)), 200_000, 2).advance().gross[0]
    counts = np.arange(1, 2 * rate)
    for deviations in (-2.5, 0, 2.5, 3.3):
        level = rate + deviations * math.sqrt(2 * rate)
        assert_mean(totals > level, poisson.pmf(counts, rate) @ gamma.sf(level, counts))


def test_months_add_up_to_a_year_with_the_clocks_variance_and_covariance():
    lines = LineRisk(2e4, EXPONENTIAL, 0.2, reserve=1e4, reserve_variation=0.1), LineRisk(50, EXPONENTIAL)
    scenarios = Scenarios(Book(lines, 0.1), 15_000, 3)
    months = [scenarios.advance(1 / 12, run_off=True) for _month in range(12)]
    year = sum(months[1:], months[0])
    assert_cumulants(year.gross[0], 2e4, 4e4 + 4e8 * 0.05)
    assert_cumulants(year.run_off[0], 0, 1e8 * 0.02)
    assert_mean((year.gross[0] - 2e4) * (year.gross[1] - 50), 2e4 * 50 * 0.01)
    assert_mean(year.run_off[0] * (year.gross[1] - 50), 1e4 * 50 * 0.01)


@pytest.mark.parametrize("rate", [20, 20_000])
def test_growth_and_inflation_scale_claims_but_not_attachments(rate):
    book, inflation = Book((LineRisk(rate, EXPONENTIAL, layers=(Cover(2.0),)),)), np.tile([1.0, 1.7], 10_000)
    period = Scenarios(tripled(book), 20_000, 4, grown_from=book).advance(0.5, inflation=inflation)
    for first, factor in enumerate(inflation[:2]):
        assert_mean(period.gross[0, first::2], 1.5 * rate * factor)
        assert_mean(period.recoveries[0][0, first::2], 1.5 * rate * factor * math.exp(-2 / factor))


@pytest.mark.parametrize("rate", [30, 30_000])
def test_every_programme_meets_the_same_claims(rate):
    line = LineRisk(rate, LAWS["lognormal"], 0.1, reserve=5.0)
    covered = replace(line, retained_share=0.5, layers=(Cover(0.5, 3, 1, 2, 1),), stop_loss=Cover(20, 10))
    plain, other = (Scenarios(Book((each,), 0.05), 500, 5) for each in (line, covered))
    for _year in range(2):
        assert np.array_equal(plain.advance().gross, other.advance(run_off=True).gross)


def test_yearly_terms_carry_on_within_a_year_and_start_afresh_with_the_next():
    layer, stop_loss = Cover(1.0, 2.0, 1.5, 1, 0.5), Cover(16.0, 5.0)
    line = LineRisk(20, EXPONENTIAL, layers=(layer,), stop_loss=stop_loss)
    bare = replace(line, layers=(Cover(1.0, 2.0),), stop_loss=None)
    with_terms, without = (Scenarios(Book((each,)), 2000, 6) for each in (line, bare))
    for _year in range(2):
        year, free = (sum([each.advance(0.1) for _ in range(9)], each.advance(0.1)) for each in (with_terms, without))
        paid = np.clip(free.recoveries[0][0] - 1.5, 0, 4)
        assert year.recoveries[0][0] == pytest.approx(paid)
        assert year.reinstatements[0][0] == pytest.approx(0.5 * np.minimum(paid, 2) / 2)
        assert year.stop_loss[0] == pytest.approx(np.clip(free.gross[0] - paid - 16, 0, 5))
    assert with_terms.advance(2.5).recoveries[0].max() == pytest.approx(12)


def tripled(book):
    return replace(book, lines=tuple(replace(line, rate=3 * line.rate) for line in book.lines))


@pytest.mark.parametrize("rate", [5, 5000])
def test_a_grown_book_meets_every_claim_of_the_smaller_one(rate):
    book = Book((LineRisk(rate, EXPONENTIAL, variation=0.2),), 0.1)
    before, after = Scenarios(book, 4000, 4), Scenarios(tripled(book), 4000, 4, grown_from=book)
    for _period in range(2):
        added = after.advance(0.5).gross - before.advance(0.5).gross
        assert added.min() >= 0
        assert added.mean() == pytest.approx(rate, rel=0.05)


@pytest.mark.parametrize("rate", [3, 3000])
@pytest.mark.parametrize("law", ["lognormal", "sample", "spliced", "capped"])
def test_what_growth_adds_has_the_law_of_any_claims(law, rate):
    book = Book((LineRisk(rate, LAWS[law], variation=0.5, layers=(Cover(2.0, 9.0),)),))
    line, grown = book.lines[0], Scenarios(tripled(book), 30_000, 4, grown_from=book).advance()
    kept = line.retained
    assert_mean(grown.counts[0], 3 * rate)
    assert_mean(grown.recoveries[0][0], 3 * rate * line.in_layer(line.layers[0]).mean)
    assert_cumulants(grown.net[0], 3 * rate * kept.mean, 3 * rate * kept.moment(2) + (1.5 * rate * kept.mean) ** 2)


def test_more_growth_keeps_the_large_claims_of_less():
    book = Book((LineRisk(200, LAWS["lognormal"], layers=(Cover(100.0),)),))
    larger = (Book((replace(book.lines[0], rate=rate),)) for rate in (210, 220, 260))
    recoveries = [Scenarios(each, 5000, 4, grown_from=book).advance().recoveries[0] for each in larger]
    assert np.diff(recoveries, axis=0).min() >= 0 < np.diff(recoveries, axis=0).max(axis=(1, 2)).min()
