import math

import numpy as np
import pytest
from scipy.stats import ks_2samp

from core.company.book import Book, LineRisk
from core.company.treaties import Cover
from core.engines.generator.periods import Scenarios
from core.engines.paths.loss_process import SMALL_BOOK, LossProcess, Premiums
from core.engines.paths.maxima import Quantile
from core.laws.parametric import GeneralisedPareto, LognormalLaw
from tests.generator.exact import exponential_ruin

EXPONENTIAL, LOGNORMAL = GeneralisedPareto(0, 1), LognormalLaw(0, 1.2)


def expected_claims(book):
    return sum(line.rate * line.retained.mean for line in book.lines)


@pytest.mark.parametrize(
    ("claims", "loading"), [(SMALL_BOOK, 0.03), (SMALL_BOOK + 1, 0.03), (5000, -0.01), (500_000, 0.002), (500_000, 0.2)]
)
def test_the_deepest_fall_has_its_exact_law_on_both_sides_of_the_switch(claims, loading):
    process = LossProcess(Book((LineRisk(claims, EXPONENTIAL),)), claims * (1 + loading), 1.0)
    deepest = process.falls(25_000, 1)[0]
    assert process.exact == (claims <= SMALL_BOOK)
    for share in (0.7, 0.2, 0.01):
        exact = exponential_ruin(np.quantile(deepest, 1 - share), claims, loading)
        assert exact == pytest.approx(share, abs=4 * math.sqrt(share * (1 - share) / len(deepest)))


def with_terms(rate):
    layer, stop_loss = Cover(25, 20, 10, 1, 1.0), Cover(0.8 * rate * LOGNORMAL.mean, 0.1 * rate)
    return Book((LineRisk(rate, LOGNORMAL, 0.1, 0.8, (layer,), stop_loss), LineRisk(rate, EXPONENTIAL)), 0.05)


@pytest.mark.parametrize(
    "book",
    [
        Book((LineRisk(1500, GeneralisedPareto(0.45, 1)),)),
        Book((LineRisk(1500, LOGNORMAL, 0.1),), 0.08),
        with_terms(750),
    ],
    ids=["heavy tail", "two clocks", "yearly terms"],
)
def test_drawing_small_claims_together_agrees_with_drawing_each(book):
    income = 0.98 * expected_claims(book)
    together, singly = LossProcess(book, income, 1.0), LossProcess(book, income, 1.0, memory=0.01)
    assert singly.exact and not together.exact
    for one, other in zip(together.falls(20_000, 1), singly.falls(6000, 2), strict=True):
        assert ks_2samp(one, other).pvalue > 1e-3


@pytest.mark.parametrize("rate", [100, 2000])
def test_paths_end_as_the_periods_do_with_yearly_terms_and_reinstatement_premiums(rate):
    book = with_terms(rate)
    last = LossProcess(book, 0.0, 2.5, ((40.0,), ())).falls(10_000, 3)[1]
    period = Scenarios(book, 10_000, 3).advance(2.5)
    assert ks_2samp(last, period.net.sum(axis=0) + 40 * period.reinstatements[0][0]).pvalue > 1e-3


@pytest.mark.parametrize("rate", [20, 20_000])
def test_random_premiums_meet_boikovs_formula(rate):
    """For exponential claims and premiums, ψ(u) = (1 − R)·exp(−R·u)."""
    premiums, exponent = Premiums(3 * rate, EXPONENTIAL, 0.35), (3 * 0.35 - 1) / (4 * 0.35)
    deepest = LossProcess(Book((LineRisk(rate, EXPONENTIAL),)), 0.0, 2e4 / rate, premiums=premiums).falls(
        8000 if rate > 100 else 200, 4
    )[0]
    for capital in (5, 40):
        exact = (1 - exponent) * math.exp(-exponent * capital)
        assert (deepest > capital).mean() == pytest.approx(exact, abs=4 * math.sqrt(exact * (1 - exact) / len(deepest)))


@pytest.mark.parametrize("share", [0.005, 0.3, 0.9])
@pytest.mark.parametrize("zeros", [0.0, 0.7, 1.0])
def test_the_streamed_quantile_is_the_order_statistic(share, zeros):
    random, quantile = np.random.default_rng(1), Quantile(share)
    values = random.lognormal(0, 3, 200_000) * (random.random(200_000) > zeros)
    for part in np.split(values, 100):
        quantile.add(part)
    value, low, high = quantile.estimate()
    assert low <= value == np.sort(values)[-1 - round(share * len(values))] <= high


@pytest.mark.parametrize(("count", "share"), [(100, 0.05), (1000, 0.005), (3000, 0.2)])
def test_the_quantiles_interval_covers_it(count, share):
    covered = 0
    for values in np.random.default_rng(2).random((600, count)):
        quantile = Quantile(share)
        quantile.add(values)
        _value, low, high = quantile.estimate()
        covered += low <= 1 - share <= high
    assert 0.93 < covered / 600 < 0.998
