"""Parameter uncertainty: one predictive law for the capital and the prices."""

from dataclasses import astuple

import numpy as np
import pytest
from scipy import stats

from core.analyses import analysis
from core.building.from_data import new_project
from core.data.series.reader import read
from core.engines.pricing.prices import prices_of
from core.engines.year.capital import required_capital, year_as_stated, year_of
from core.engines.year.uncertainty import low_and_high, predictive_project
from core.experience.fitting.laws import Options, fit_law
from core.presentation.answer import Tone
from core.project.model import Project
from tests.one_year.test_page import RULES, answer, run, with_file

CLAIMS = np.random.default_rng(7).lognormal(0, 1.4, 1000)
LARGEST = CLAIMS.max()


def held(**changes):
    return with_file(CLAIMS, **{"premium.rate": 600, "reinsurance.loading": 0.3} | changes)


def test_it_raises_the_capital_and_the_expected_claims_and_leaves_the_premium():
    result, bare = run(with_file(CLAIMS)), run(with_file(CLAIMS, **{f"{RULES}.estimation_error": False}))
    assert result.without_estimation_error.required_capital == bare.required_capital < result.required_capital
    assert result.net.mean > bare.net.mean == pytest.approx(CLAIMS.sum() / 5)
    assert result.net.mean + result.expected_profit == pytest.approx(1.05 * CLAIMS.sum() / 5)
    assert result.sources.estimation_error == pytest.approx(result.required_capital - bare.required_capital)
    assert sum(astuple(result.sources)) == pytest.approx(result.required_capital)


def test_the_year_agrees_with_plain_simulation_of_its_law():
    year, generator = year_of(held()), np.random.default_rng(1)
    (line,) = year.book.lines
    counts = generator.poisson(line.rate * generator.gamma(line.variation**-2, line.variation**2, 20_000))
    totals = np.add.reduceat(line.gross.isf(1 - generator.random(counts.sum())), np.cumsum(counts) - counts)
    assert np.mean(totals > year.loss.var(0.98)) == pytest.approx(0.02, abs=0.003)


def test_claims_that_are_all_alike_leave_a_negative_binomial_count():
    assert year_of(with_file(np.ones(100))).loss.var(0.995) == pytest.approx(
        stats.nbinom.ppf(0.995, 100, 5 / 6), abs=0.1
    )


def test_neither_the_seed_nor_the_resamples_matter():
    assert required_capital(held(**{f"{RULES}.seed": 9, f"{RULES}.resamples": 64})) == required_capital(held())
    assert "could be" in analysis.answer(held(), "one_year").figures[1].detail


@pytest.mark.parametrize("name", ["exponential", "lognormal", "pareto", "pareto_tail", "chebyshev", "predictive"])
@pytest.mark.parametrize("largest", [None, 2 * LARGEST])
def test_a_chosen_laws_uncertainty_only_adds(name, largest):
    size = fit_law(name, held().line.claims.size.values, Options())[0]
    project = held(**{"claims.size": size, "claims.largest": largest})
    assert required_capital(project) > year_as_stated(project).required_capital
    if name in ("pareto_tail", "predictive"):
        assert required_capital(project) >= required_capital(held(**{"claims.largest": largest}))


def test_a_heavier_tail_never_lowers_the_capital():
    size = {"law": "pareto_tail", "values": CLAIMS, "threshold": 6, "scale": 6}
    capitals = [required_capital(held(**{"claims.size": size | {"shape": shape}})) for shape in (0, 0.4, 0.7, 0.95)]
    assert required_capital(held()) <= capitals[0] and np.all(np.diff(capitals) >= 0)
    # The assumed limit does not cut a chosen tail.
    assert capitals[-1] > 20 * LARGEST


def test_a_higher_limit_never_lowers_the_capital():
    capitals = [required_capital(held(**{"claims.largest": times * LARGEST})) for times in (0.5, 1, 1.01, 2, 10)]
    assert np.all(np.diff(capitals) > 0) and capitals[-1] == pytest.approx(required_capital(held()))


def test_an_outlier_at_the_limit_stays_in_the_law():
    result = run(with_file(np.append(np.ones(999), 300.0), **{"claims.largest": 300}))
    assert result.required_capital >= result.without_estimation_error.required_capital


def test_the_assumed_limit_is_the_companys_and_not_the_lines():
    def line(name, values):
        claims = {"rate": len(values) / 5, "size": {"law": "empirical", "values": values}}
        return {"name": name, "claims": claims, "premium": {"loading": 0.1}, "data": {"claims": {"values": values}}}

    halves = Project.from_dict({"lines": [line("A", CLAIMS[::2]), line("B", CLAIMS[1::2])]})
    assert {each.gross.largest for each in year_of(halves).book.lines} == {10 * LARGEST}


def test_a_layer_above_the_largest_claim_costs_what_it_takes_off_the_claims():
    covered = held(**{"reinsurance.layers": [{"attachment": 1.05 * LARGEST, "limit": 8 * LARGEST}]})
    year, (price,) = year_of(covered), year_of(covered).prices[0].layers
    assert prices_of(covered)[0].layers[0].premium == 0 < price.premium
    assert price.premium == pytest.approx(1.3 * (year_of(held()).loss.mean - year.loss.mean))
    low, high = (prices_of(each)[0].layers[0].premium for each in low_and_high(covered))
    assert low < price.premium / 2 and high > 2 * price.premium


def test_the_predictive_project_is_what_one_year_sees():
    project = with_file(CLAIMS, **{"reinsurance.retention": 20})
    seen = predictive_project(project)
    assert required_capital(seen) == required_capital(project) and prices_of(seen) == year_of(project).prices
    assert (seen.premium_rate, seen.line.reinsurer_loading) == (project.premium_rate, 0.05)


def test_the_range_holds_the_capital_and_narrows_with_more_claims():
    def width(count):
        values = np.random.default_rng(2).gamma(0.8, 1, count)
        result = analysis.run(with_file(values, **{"claims.rate": 200, "premium.loading": 0}), "one_year")
        low, high = result.required_capital_range
        assert low < result.required_capital <= high
        return high - low

    assert width(20_000) < width(1000) / 3


def test_an_assumed_limit_is_warned_of_until_it_is_entered():
    result = run(held())
    assert result.assumed_limit.capital_at_seen == pytest.approx(required_capital(held(**{"claims.largest": LARGEST})))
    assert answer(held()).finding("assumed_limit").tone is Tone.WARNING
    assert answer(held()).finding("assumed").keys == ("claims.largest",)
    assert answer(held(**{"claims.largest": 10 * LARGEST})).finding("assumed_limit") is None


@pytest.mark.parametrize("page", ["one_year", "overview"])
def test_a_tail_without_a_mean_is_warned_of_beside_the_capital(page):
    heavy = with_file(np.random.default_rng(3).pareto(0.7, 1000) + 1)
    assert analysis.present(heavy, page, analysis.run(heavy, page)).finding("infinite_mean").tone is Tone.WARNING
    assert answer(held()).finding("infinite_mean") is None


def test_yearly_terms_that_never_bite_leave_the_capital_and_its_range():
    layer = {"attachment": 20, "limit": 40}
    exact = analysis.run(held(**{"reinsurance.layers": [layer]}), "one_year")
    changes = {"reinsurance.layers": [layer | {"reinstatements": 99}], f"{RULES}.years": 50_000}
    simulated = analysis.run(held(**changes), "one_year")
    error = 1.5 * simulated.required_capital_error
    assert simulated.required_capital == pytest.approx(exact.required_capital, abs=error) and simulated.simulated_years
    assert simulated.required_capital_range == pytest.approx(exact.required_capital_range, abs=error)


def test_totals_are_uncertain_too():
    generator = np.random.default_rng(1)
    rows = [f"{count},{generator.lognormal(5, 1.2, count).sum():.2f}" for count in generator.integers(1, 6, 80)]
    project = new_project(read("\n".join(["claim count,amount", *rows]), "claims"))
    (line,), own = year_of(project).book.lines, project.line.claims.law
    assert line.variation == pytest.approx(((1 + own.variation**2) / line.rate) ** 0.5, rel=1e-2)
    assert own.var(0.9999) < line.gross.var(0.9999) and line.gross.mean == pytest.approx(own.mean, rel=0.02)
    low, high = (each.line.claims.law.var(0.999) for each in low_and_high(project))
    assert low == pytest.approx(own.var(0.999), rel=1e-3) and high > 1.05 * low
