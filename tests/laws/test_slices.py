import itertools
import math

import numpy as np
import pytest
from scipy.integrate import quad

from core.company.treaties import Cover, layer_law, retained_law
from core.laws.slices import capped
from tests.companies import SIZES, company

LAYERS = (Cover(2.0, 1.0), Cover(0.5, 0.7), Cover(3.0, 4.0))
HEAVY = {"law": "pareto", "shape": 1.2, "scale": 1}


def law_of(size):
    return company(size).line.claims.size.distribution


@pytest.mark.parametrize("size", SIZES)
def test_what_is_kept_and_what_is_ceded_add_up(size):
    gross = capped(law_of(size), 9.0)
    kept, claims = retained_law(gross, 0.8, LAYERS), np.linspace(0, 12, 97)
    assert kept.mean + sum(layer_law(gross, 0.8, each).mean for each in LAYERS) == pytest.approx(0.8 * gross.mean)
    shared = 0.8 * np.minimum(claims, 9)
    assert kept.of(claims) == pytest.approx(shared - sum(each.part_of(shared) for each in LAYERS), abs=1e-12)


@pytest.mark.parametrize("size", ["gamma", "truncated", HEAVY])
@pytest.mark.parametrize("power", [1, 2, 3])
def test_moments_against_quadrature(size, power):
    whole = law_of(size)
    kept = retained_law(capped(whole, 40.0), 0.8, LAYERS, (1.0, 0.5, 1.0))
    edges = [0, 0.625, 0.7, 1.5, 2.5, 3.75, 8.75, 40]

    def weighted(x):
        return float(kept.of(np.array([x]))[0] ** power * np.exp(whole.log_density(np.array([x])))[0])

    below = sum(quad(weighted, low, high)[0] for low, high in itertools.pairwise(edges))
    assert kept.moment(power) == pytest.approx(below + kept.largest**power * whole.sf(np.array([40.0]))[0], rel=1e-6)


@pytest.mark.parametrize("size", SIZES)
def test_the_tail_is_its_smooth_part_its_atoms_and_its_lumps(size):
    kept, y = retained_law(law_of(size), 0.9, (*LAYERS, Cover(11.0))), np.linspace(0, 7, 141) + 1e-9
    amounts, weight = kept.atoms
    steps = weight * (amounts > y[:, None]).sum(axis=1) + sum(share * (amount > y) for amount, share in kept.lumps)
    assert kept.smooth_sf(y) + steps == pytest.approx(kept.sf(y), abs=1e-12)


def test_an_unlimited_tail_keeps_its_infinite_variance():
    assert retained_law(law_of(HEAVY), 1.0, LAYERS).moment(2) == math.inf


def test_a_cap_far_below_the_mean_claim_keeps_its_digits():
    law = capped(company({"law": "lognormal", "mu": 9, "sigma": 1.5}).line.claims.law, 1e-9)
    assert law.excess(np.array([0, 4e-10])) * 1e9 == pytest.approx([1, 0.6], rel=1e-9)
