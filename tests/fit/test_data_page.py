import json
import math

import numpy as np
import pytest
from scipy import stats

from core.analyses import analysis
from core.analyses.fit import history
from core.base.errors import Cancelled, UserError
from core.base.task import Task
from core.building.from_data import with_period
from core.editing import edits
from core.engines.year.capital import year_of
from core.presentation.answer import Tone
from core.project.model import Project

CLAIMS = np.random.default_rng(1).lognormal(2, 1, 400)


def changes_by_law(project):
    return {each.name: each.changes for each in analysis.run(project, "fit").candidates if each.changes}


def test_every_law_gives_the_solver_and_the_simulation_the_capital_in_its_row(company):
    project = company(CLAIMS).edited({"analyses.simulation": {"paths": 4000, "horizon": 3}})
    rows, changes = analysis.run(project, "fit").laws, changes_by_law(project)
    assert len(changes) == 10 and next(iter(rows)) == "lognormal"
    for name, change in changes.items():
        used = project.edited({**change, "capital": rows[name]["required_capital"]})
        assert analysis.run(used, "survival").survival == pytest.approx(0.95, abs=1e-5)
        assert analysis.run(used, "simulation").ruin == pytest.approx(0.05, abs=0.014)
        assert [law for law, row in analysis.run(used, "fit").laws.items() if row["in_use"]] == [name]


def test_the_claim_rate_follows_the_threshold_there_and_back(company):
    project, above = company(CLAIMS, threshold=10), (CLAIMS >= 10).sum()
    for name in ("lognormal", "empirical", "weibull"):
        project = project.edited(changes_by_law(project)[name])
        assert project.line.claims.rate == pytest.approx(above)
    assert with_period(project, "claims", years=2).line.claims.rate == pytest.approx(above / 2)
    project = project.edited({"analyses.fit.threshold": None})
    assert project.edited(changes_by_law(project)["gamma"]).line.claims.rate == pytest.approx(400)


def test_a_sample_that_only_the_law_held_is_kept(company):
    project = company(CLAIMS).edited({"data.claims": None})
    used = project.edited(changes_by_law(project)["gamma"])
    assert analysis.run(used, "fit").laws["gamma"]["in_use"]


def test_the_rates_come_from_the_files(company):
    dates = ["2020-01-01", "2020-06-01", "2021-01-01", "2021-06-01", "2021-12-31"]
    premiums = {"values": [100.0, -10.0], "years": 2}
    project = company([10, 0, -5, 20, 30], dates).edited({"data.premiums": premiums})
    data = analysis.run(project, "fit").data
    assert (data.claims, data.claim_rate, data.premium_rate, data.loading) == pytest.approx((3, 1.5, 45, 0.5))
    assert any("zeros left out – 1" in each.text for each in analysis.answer(project, "fit").findings)


@pytest.mark.parametrize("values", [[7], [7, 7, 7], [1, 2], [1, 2, 3, 5, 80], [1] * 40 + [2], [1e-9, 1, 1e12]])
@pytest.mark.parametrize("at_smallest", [False, True])
def test_a_tiny_sample_gets_an_answer_and_a_warning(company, values, at_smallest):
    settings = {"threshold": values[0] * at_smallest, "drawn": "all", "bootstrap": True, "resamples": 40}
    project = company(values, ["2024-03-01"] * len(values), **settings)
    result = analysis.run(project, "fit")
    json.dumps(analysis.as_json(result), allow_nan=False)
    findings = analysis.present(project, "fit", result).findings
    assert any("sample is small" in each.text and each.tone is Tone.WARNING for each in findings)


def test_it_says_what_it_needs(company):
    with pytest.raises(UserError, match="Open a claims file"):
        analysis.run(Project(), "fit")
    with pytest.raises(UserError, match="above the largest claim"):
        analysis.run(company([1, 2], threshold=3), "fit")


def test_an_abrupt_start_is_offered_as_a_threshold(company):
    truncated = 1.2e6 * (1 + np.random.default_rng(2).pareto(2.5, 400))
    assert [each.values for each in analysis.answer(company(truncated), "fit").offers] == [
        {"analyses.fit.threshold": 1.2e6}
    ]
    assert not analysis.answer(company(CLAIMS), "fit").offers


def test_counts_raise_few_false_alarms_and_catch_real_departures():
    random, edges = np.random.default_rng(1), 30.4375 * np.arange(61)

    def checked(means):
        return history.tested("month", edges, random.poisson(means, 60).astype(float))

    steady = [checked(20) for _ in range(500)]
    assert sum(each.trending for each in steady) <= 12 and sum(each.overdispersed for each in steady) <= 12
    assert np.mean([each.dispersion for each in steady]) == pytest.approx(1, abs=0.03)
    growing = checked(500 * 1.1 ** (np.arange(60) / 12))
    assert growing.trend == pytest.approx(0.1, abs=0.015) and growing.trending and not growing.overdispersed
    stormy = checked(random.gamma(5, 4, 60))
    assert stormy.overdispersed and not stormy.trending
    assert [ends[0] for ends in steady[0].usual_range()] == list(stats.poisson.interval(0.95, steady[0].expected[0]))


def test_the_band_is_the_spread_of_the_closed_form(company):
    """With exponential claims the capital is a function of their number and total, whose laws are known."""
    values = np.random.default_rng(7).exponential(1.0, 2000)
    project = company(values, bootstrap=True, resamples=600)
    band = analysis.run(project.edited(changes_by_law(company(values))["exponential"]), "fit").uncertainty
    random = np.random.default_rng(8)
    counts = random.poisson(2000, 100_000)
    totals = random.gamma(counts, values.mean())
    at_zero = totals / (1.3 * values.sum())
    capitals = totals / counts / (1 - at_zero) * np.log(at_zero / 0.05)
    assert band.required_capital == pytest.approx(np.quantile(capitals, [0.05, 0.95]), rel=0.03)
    assert (band.band[0] <= band.central).all() and (band.central <= band.band[1]).all()


def test_the_band_is_the_same_on_any_number_of_cores_and_can_be_stopped(company, monkeypatch):
    bands = []
    for threads in "13":
        monkeypatch.setenv("SOLVENCY_THREADS", threads)
        bands.append(analysis.as_json(analysis.run(company(CLAIMS, bootstrap=True, resamples=60), "fit").uncertainty))
    assert bands[0] == bands[1] and math.isfinite(bands[0]["required_capital"][1])
    partials = []
    task = Task(on_partial=lambda result: (partials.append(result), task.cancel()))
    with pytest.raises(Cancelled):
        analysis.run(company(CLAIMS, bootstrap=True, resamples=10_000), "fit", task)
    assert 0 < partials[0].uncertainty.resamples < 10_000


def test_only_a_truly_heavy_tail_raises_the_alarm(company):
    def alarmed(values):
        return any("too heavy to have a mean" in each.text for each in analysis.answer(company(values), "fit").findings)

    random = np.random.default_rng(2)
    assert alarmed(random.pareto(0.7, 1500)) and not alarmed(random.gamma(0.3, 100, 1500))


def test_a_light_laws_band_that_rests_on_a_few_claims_is_called_too_narrow(company):
    def warned(values):
        gamma = changes_by_law(company(values))["gamma"]
        answer = analysis.answer(company(values, bootstrap=True, resamples=40).edited(gamma), "fit")
        return any("wider than the band" in each.text for each in answer.findings)

    even = np.random.default_rng(2).gamma(2, 1, 500)
    assert warned(np.append(even, 100)) and not warned(even)


@pytest.mark.parametrize("law", ["predictive", "pareto_tail", "pareto"])
def test_a_law_chosen_in_the_form_has_one_capital_on_data_and_on_survival(company, law):
    before = company(CLAIMS).edited({"claims.largest": 3 * CLAIMS.max()})
    project = edits.with_value(before, "claims.size", law)
    table = next(each for each in analysis.answer(project, "fit").tables if each.key == "laws")
    shown, needed = table.rows[table.highlighted][-1], analysis.run(project, "survival").required_capital
    assert getattr(shown, "value", shown) == pytest.approx(needed, rel=1e-6)
    if law != "pareto":
        assert analysis.run(before, "fit").laws[law]["required_capital"] == pytest.approx(needed, rel=1e-6)


def test_the_largest_claims_stand_against_the_law_that_one_year_uses(company):
    project = company(CLAIMS)
    chart = next(each for each in analysis.answer(project, "fit").charts if each.key == "largest_claims")
    band, curve, claims, limit = chart.layers
    (line,) = year_of(project).book.lines
    assert (claims.x[0], claims.y[0]) == pytest.approx((len(CLAIMS) / line.rate, CLAIMS.max()))
    assert curve.y == pytest.approx(line.gross.isf(1 / (line.rate * curve.x)))
    assert np.all(band.low <= curve.y) and np.all(curve.y <= band.high) and limit.value == 10 * CLAIMS.max()
