import numpy as np
import pytest
from scipy import stats

from core.analyses.dfa.estimates import Moments, quantile, tail_mean
from core.analyses.dfa.views import chance
from core.base.intervals import Estimate


def test_merged_moments_equal_those_of_the_whole_sample():
    sample = 1e8 + np.random.default_rng(0).normal(size=(3, 1000))
    merged = Moments(sample[:, :300], joint=True)
    merged.absorb(Moments(sample[:, 300:], joint=True))
    assert merged.covariance == pytest.approx(np.cov(sample), abs=1e-7)


def test_the_errors_of_both_risk_measures_cover_the_truth_about_95_times_in_100():
    random, threshold = np.random.default_rng(0), stats.norm.ppf(0.995)
    truths, covered = (threshold, stats.norm.pdf(threshold) / 0.005), []
    for _ in range(400):
        sample = random.normal(size=10_000)
        at_risk = quantile(sample, 0.995, smoothed=True)
        estimates = at_risk, tail_mean(sample, 0.995, at_risk.value)
        covered.append([abs(each.value - truth) <= each.error for each, truth in zip(estimates, truths, strict=True)])
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.035)


def test_an_event_never_seen_is_shown_as_a_bound():
    assert chance(Estimate.of_count(0, 10_000)).split() == ["<", "0.04", "%"]
    assert chance(Estimate.of_count(1000, 1000)).split() == [">", "99.6", "%"]
