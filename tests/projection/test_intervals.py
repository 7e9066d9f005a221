import math

import pytest
from scipy import stats

from core.base.intervals import Estimate, wilson_error


@pytest.mark.parametrize("events", [0, 21, 10_000])
def test_a_count_has_wilson_s_interval_and_one_error(events):
    found = Estimate.of_count(events, 10_000)
    assert (found.low, found.high) == pytest.approx(stats.binomtest(events, 10_000).proportion_ci(method="wilson"))
    assert found.error == pytest.approx(wilson_error(events, 10_000))
    assert found.error == pytest.approx(Estimate.of_count(10_000 - events, 10_000).error)


def test_an_open_interval_has_an_infinite_error():
    assert Estimate(math.inf, 5.0, math.inf).error == Estimate(6.0, 5.0, math.inf).error == math.inf
