"""Perils and the assets' result, in each engine, against a second method."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from core.analyses import analysis
from core.base.errors import UserError
from core.company.book import Book
from core.editing import lines
from core.engines.aggregate.distribution import Distribution
from core.engines.generator.periods import Scenarios
from core.engines.paths.loss_process import LossProcess
from core.engines.pricing.prices import prices_of
from core.engines.run_off import RunOff
from core.engines.year.capital import year_of
from core.project.model import Project
from tests.companies import company, three_lines
from tests.solvency.insurer import FLOOD, STORM, insurer


@pytest.mark.parametrize(("perils", "capital"), [([], 6957688.8), ([STORM, FLOOD], 8660963.74)])
def test_the_own_view_agrees_with_a_transform_on_two_million_points(perils, capital):
    result = analysis.run(insurer(perils=perils), "one_year")
    assert result.required_capital == pytest.approx(capital, rel=1e-3)


def random_peril(random, name, line):
    given = [
        {"events": {"rates": random.uniform(0.001, 0.02, 40), "losses": random.lognormal(3, 1, 40)}},
        {"return_periods": {"years": [5, 50, 200], "losses": np.sort(random.uniform(10, 200, 3)).tolist()}},
        {"rate": random.uniform(0.1, 2), "size": {"law": "gamma", "shape": 0.5, "scale": 40}},
    ][random.integers(3)]
    return {"name": name, "line": line, **given, "layers": [{"attachment": 30, "limit": 40}][: random.integers(2)]}


def random_company(seed):
    random = np.random.default_rng(seed)
    return three_lines(perils=[random_peril(random, "One", "Fire"), random_peril(random, "Two", "Liability")])


@pytest.mark.parametrize("seed", range(6))
def test_the_exact_year_agrees_with_the_simulated_one(seed):
    project, count = random_company(seed), 200_000
    year, drawn = year_of(project), Scenarios(Book.of(project), count, seed).advance(run_off=True)
    by_line = drawn.net + drawn.run_off
    losses = by_line.sum(axis=0)
    assert losses.mean() == pytest.approx(year.net_claims, abs=4 * losses.std() / math.sqrt(count))
    assert losses.std() == pytest.approx(math.sqrt(year.outcomes.aggregate.variance), rel=0.02)
    worst = losses > year.loss.var(0.995)
    assert worst.mean() == pytest.approx(0.005, abs=4 * math.sqrt(0.005 / count))
    shares = by_line[:, worst].mean(axis=1) - by_line.mean(axis=1)
    assert year.tail_contributions == pytest.approx(
        shares, abs=4 * by_line[:, worst].std(axis=1).max() / math.sqrt(1000)
    )


@pytest.mark.parametrize("seed", range(3))
def test_yearly_terms_on_a_peril_cost_the_same_in_prices_periods_and_paths(seed):
    layer = {"attachment": 20, "limit": 30, "aggregate_deductible": 5, "reinstatements": 1, "reinstatement_rate": 1}
    changes = {"perils.0.layers": [layer], "lines.1.reinsurance.stop_loss": {"attachment": 110, "limit": 40}}
    project, count = random_company(seed).edited(changes), 100_000
    prices, drawn = prices_of(project), Scenarios(Book.of(project), count, seed).advance()
    paid = drawn.reinstatement_premiums([each.layer_premiums for each in prices])
    by_period = sum(each.income for each in prices) - (drawn.net + paid).sum(axis=0)
    by_path, error = -LossProcess.of(project, 1.0).falls(count, seed)[1], 4 * by_period.std() / math.sqrt(count)
    assert (by_period.mean(), by_path.mean()) == pytest.approx([sum(each.profit for each in prices)] * 2, abs=error)
    assert by_path.std() == pytest.approx(by_period.std(), rel=0.02)
    cover, recovered = prices[1].peril_layers[0], drawn.recoveries[1][-1]
    assert recovered.mean() == pytest.approx(cover.expected_recovery, abs=4 * recovered.std() / math.sqrt(count))
    assert np.mean(recovered > 0) == pytest.approx(cover.recovery.hit, abs=0.006)


def test_a_peril_lowers_the_profit_by_its_loss_and_leaves_the_premium():
    bare, struck = insurer(), insurer(perils=[STORM | {"layers": []}])
    assert struck.premium_rate == bare.premium_rate
    assert year_of(bare).profit - year_of(struck).profit == pytest.approx(313_000)


def test_survival_with_a_peril_is_that_of_the_mixed_claims():
    peril = {"name": "It", "events": {"rates": [0.3, 0.1], "losses": [4, 9]}}
    struck = company({"law": "empirical", "values": [1, 2]}, rate=2, perils=[peril], **{"premium.rate": 7})
    mixed = company(
        {"law": "empirical", "values": [1] * 10 + [2] * 10 + [4] * 3 + [9]}, rate=2.4, **{"premium.rate": 7}
    )
    found, expected = (analysis.run(each, "survival") for each in (struck, mixed))
    assert (found.survival, found.required_capital) == pytest.approx(
        (expected.survival, expected.required_capital), rel=1e-4
    )


def test_the_solver_meets_the_paths_where_perils_stand_outside_varying_years():
    peril = {"name": "It", "return_periods": {"years": [2, 20], "losses": [5, 20]}}
    project = company(loading=1.0, common_variation=0.3, perils=[peril], capital=20)
    paths = analysis.run(project.edited({"analyses.simulation": {"horizon": 60, "paths": 100_000}}), "simulation")
    assert paths.ruin == pytest.approx(paths.ruin_ever, abs=4 * math.sqrt(paths.ruin_ever / 100_000))


@pytest.mark.parametrize("deviation", [1e-3, 20, 70, 5000])
def test_the_run_off_with_the_assets_is_their_convolution(deviation):
    law, reserves = RunOff(1000, 200**2, deviation), stats.gamma(25, -1000, 40)
    for chance in (0.9, 0.3, 0.005, 1e-8):
        amount = law.isf(np.array([chance]))
        exact = integrate.quad(
            lambda z, x: stats.norm.pdf(z) * reserves.sf(x - deviation * z), -12, 12, (amount[0],), epsabs=0, limit=400
        )[0]
        assert (exact, law.sf(amount)[0], 1 - law.cdf(amount)[0]) == pytest.approx([chance] * 3, rel=1e-4)
    assert law.draw(np.random.default_rng(1), 50_000).std() == pytest.approx(law.deviation, rel=0.02)


@pytest.mark.parametrize("deviation", [0.01, 1, 30])
def test_a_distribution_plus_a_normal_variable(deviation):
    amounts = np.linspace(0, 40, 4001)
    summed = Distribution(amounts, np.exp(-amounts), np.exp(-amounts), 1.0).plus_normal(deviation)
    exact = stats.exponnorm(1 / deviation, scale=deviation)
    assert [summed.var(level) for level in (0.5, 0.995)] == pytest.approx(
        exact.ppf([0.5, 0.995]), rel=1e-3, abs=1e-3 * deviation
    )


def test_every_page_takes_own_funds_for_the_capital_and_ruin_feels_the_assets():
    project = insurer(**{"balance_sheet.other_liabilities": 15e6})
    own_funds = analysis.run(project, "solvency").own_funds
    assert analysis.first_result(project, "overview", analysis.Task()).capital == own_funds
    ruin, insolvency = 1 - analysis.run(project, "survival").survival, analysis.run(project, "one_year").insolvency
    in_shares = project.edited({"balance_sheet.assets.0.kind": "equity"})
    assert 1 - analysis.run(in_shares, "survival").survival > 3 * ruin > 3 * insolvency > 0


def test_a_peril_stays_with_its_line():
    project = insurer(perils=[STORM])
    assert project.edited({"lines.1.name": "Homes"}).perils[0].line == "Homes"
    assert lines.alone(project, 0).perils == () and lines.with_alone(project, 0, lines.alone(project, 0)) == project
    with pytest.raises(UserError, match="Storm"):
        lines.removed(project, 1)


def test_the_released_keys_of_the_regulator_go_on_working():
    own = {"segments": {"property": {"np_factor": 0.5}}, "premium_share": 0.2}
    by_key = insurer(**{"analyses.one_year.regulator.segments.property.np_factor": 0.5})
    in_file = Project.from_dict(dict(insurer()) | {"analyses": {"one_year": {"regulator": own}}})
    whole = insurer(**{"analyses.one_year": {"regulator": own}})
    for project in (by_key, in_file, whole):
        result = analysis.run(project, "one_year")
        assert result.standard_formula.segments["property"].np_factor == 0.5
        assert project.regulator.absolute_floor == 4e6
    assert whole.get("analyses.one_year.regulator.premium_share") == 0.2
