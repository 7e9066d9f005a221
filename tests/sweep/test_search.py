import math

import numpy as np
import pytest

from core.sensitivity.search import intervals_met, lowest

GRID = np.linspace(0, 1, 11).tolist()


def test_finds_every_interval():
    found = intervals_met(lambda x: math.cos(4 * math.pi * x), GRID)
    assert np.array(found) == pytest.approx(np.array([[1, 3], [5, 7]]) / 8)


@pytest.mark.parametrize(("sign", "expected"), [(1, [[0.43, 0.45]]), (-1, [[0, 0.43], [0.45, 1]])])
def test_finds_a_dip_or_bump_between_grid_points(sign, expected):
    found = intervals_met(lambda x: sign * ((x - 0.44) ** 2 - 1e-4), GRID)
    assert np.array(found) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("monotone", [False, True])
def test_the_edge_of_a_cliff_is_on_the_side_that_meets_the_target(monotone):
    ((low, high),) = intervals_met(lambda x: -1.0 if x <= 0.637 else 3.0, GRID, monotone=monotone)
    assert low == 0
    assert 0.637 - 1e-8 < high <= 0.637


def test_an_unreachable_target_has_a_closest_value():
    def shortfall(x):
        return 1 + (x - 0.73) ** 2

    assert intervals_met(shortfall, GRID) == ()
    assert lowest(shortfall, GRID) == pytest.approx(0.73, abs=1e-3)
