import math

import numpy as np
import pytest
from scipy import stats

from core.base.errors import UserError
from core.project import storage
from core.project.perils import Peril, rate_for
from tests.solvency.insurer import FLOOD, STORM, insurer


def test_the_one_in_t_event_of_a_table_is_the_least_loss_exceeded_that_rarely():
    storm = Peril(**STORM)
    assert [storm.event(years) for years in (2, 10, 200, 500, 5000)] == [0, 3e5, 8e6, 15e6, 40e6]
    assert storm.stream.rate * storm.stream.law.mean == pytest.approx(313_000)


def test_return_periods_come_back_and_their_law_has_the_exact_mean():
    flood = Peril(**FLOOD)
    years, losses = FLOOD["return_periods"].values()
    assert [flood.event(each) for each in (5, *years, 1e4)] == pytest.approx([0, *losses, 9e6])
    rates = np.array([rate_for(each) for each in years])
    exact = losses[0] * rates[0] + np.sum(np.diff(losses) * np.diff(rates) / np.diff(np.log(rates)))
    rate, law = flood.stream
    assert rate * law.mean == pytest.approx(exact, rel=1e-9)
    assert law.var(1 - rate_for(200) / rate) == pytest.approx(flood.event(200), rel=3e-3)


def test_a_short_curve_is_carried_on_to_a_thousand_years():
    short = Peril(name="Hail", return_periods={"years": [100, 10], "losses": [5, 1]})
    slope = 4 / math.log(rate_for(10) / rate_for(100))
    assert short.event(1000) == short.event(1e5) == pytest.approx(5 + slope * math.log(rate_for(100) / rate_for(1000)))


@pytest.mark.parametrize(("count", "tolerance"), [(5, 0.01), (5000, 0.02)])
def test_events_with_deviations_follow_their_beta_laws(count, tolerance):
    random = np.random.default_rng(count)
    losses, rates = random.lognormal(10, 1, count), np.full(count, 0.5 / count)
    deviations, exposures = losses * random.uniform(0.3, 1.5, count), losses * random.uniform(10, 100, count)
    events = {"rates": rates, "losses": losses, "deviations": deviations, "exposures": exposures}
    peril, shares = Peril(name="Quake", events=events), losses / exposures
    sizes = shares * (1 - shares) * (exposures / deviations) ** 2 - 1
    assert peril.stream.rate * peril.stream.law.mean == pytest.approx(rates @ losses, rel=1e-9)
    for years in (10, 200):
        above = [
            rates @ stats.beta.sf(peril.event(years) * by / exposures, sizes * shares, sizes * (1 - shares))
            for by in (1 - tolerance, 1 + tolerance)
        ]
        assert above[0] > rate_for(years) > above[1]


def test_a_deviation_too_large_for_a_beta_law_is_cut():
    law = Peril(name="It", events={"rates": [0.1], "losses": [5], "deviations": [50], "exposures": [10]}).stream.law
    assert law.mean == pytest.approx(5) and 0.95 < law.variation < 1


@pytest.mark.parametrize(
    "given", [STORM, FLOOD, {"name": "It", "rate": 0.3, "size": {"law": "lognormal", "mu": 13, "sigma": 1}}]
)
def test_a_peril_scales_and_is_saved_whole(given):
    project = insurer(perils=[given | {"scale": 1.5}])
    assert project.perils[0].event(200) == pytest.approx(1.5 * Peril(**given).event(200))
    assert storage.loads(storage.dumps(project).encode()) == project


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"line": "Marine"}, "Marine"),
        ({"rate": 1}, "one way"),
        ({"events": {"rates": [1, 2], "losses": [1]}}, "one number for each"),
        ({"events": {"rates": [0], "losses": [1]}}, "no event"),
        ({"events": None, "return_periods": {"years": [10, 100], "losses": [5, 4]}}, "cost less"),
        ({"layers": [{"attachment": 1, "limit": 5}, {"attachment": 3}]}, "overlap"),
    ],
)
def test_a_bad_peril_is_refused_by_its_cause(changes, cause):
    with pytest.raises(UserError, match=cause):
        insurer(perils=[STORM | changes])
