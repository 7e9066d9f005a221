"""The advice, taken, against the other pages."""

import math

import numpy as np
import pytest

from core.analyses import analysis
from core.analyses.portfolio.market import market_of
from core.analyses.portfolio.settings import Settings
from core.project.model import Project

LINES = [
    {
        "name": "Motor",
        "claims": {"rate": 3000, "size": {"law": "lognormal", "mu": 0, "sigma": 1}, "variation": 0.05},
        "premium": {"loading": 0.25, "expenses": 0.3},
    },
    {"name": "Fire", "claims": {"rate": 20, "size": {"law": "exponential", "mean": 60}}, "premium": {"loading": 0.3}},
]
MARKET = {"riskless_rate": 0.03, "risky_return": 0.09, "risky_volatility": 0.2}
INSURER = Project.from_dict({"capital": 500, "common_variation": 0.08, "lines": LINES, "market": MARKET})
THIN = Project.from_dict(
    {
        "capital": 30,
        "claims": {"rate": 100, "size": {"law": "exponential", "mean": 1}},
        "premium": {"loading": 0.03},
        "market": {"riskless_rate": 0.02, "risky_return": 0.5, "risky_volatility": 0.3},
    }
)


def advised(project, **settings):
    project = project.edited({"analyses.portfolio": settings})
    result = analysis.run(project, "portfolio")
    return result, analysis.present(project, "portfolio", result)


def taken(project, answer):
    return project.edited(next(each for each in answer.offers if "company's investment" in each.label).values)


@pytest.mark.parametrize("project", [INSURER, THIN], ids=["nothing to gain", "returns matter"])
def test_the_advice_applied_gives_the_promised_survival_on_the_survival_page(project):
    result, answer = advised(project, paths=6000, stages=3, stage_length=32)
    assert result.nothing_better == (project is INSURER)
    survival = analysis.run(taken(project, answer), "survival").survival
    riskless = analysis.run(project.edited({"investment.riskless_share": 1}), "survival").survival
    assert survival >= riskless - 1e-6
    assert survival == pytest.approx(result.survival[-1], abs=2 * result.survival_error[-1])
    assert survival == pytest.approx(1 - result.for_ever.ruin, abs=1e-5)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_noise_moves_no_weight(seed):
    result, answer = advised(INSURER, paths=3000, seed=seed)
    assert (result.weights == [1, 0]).all()
    assert answer.sentence.startswith("No portfolio")


def test_limits_that_forbid_the_riskless_mix_leave_the_most_cautious():
    result, answer = advised(INSURER, paths=2000, limits=[[0, 0.8], [0, 1]])
    assert result.weights == pytest.approx(np.array([[0.8, 0.2]] * 6))
    assert "most cautious" in answer.sentence


@pytest.mark.parametrize("terms", [{}, {"reinsurance.stop_loss": {"attachment": 105, "limit": 20, "loading": 0.1}}])
def test_every_cards_figure_is_the_simulation_pages(terms):
    project = THIN.edited({"capital": 15, "market.risky_return": 0.25, **terms})
    result, _answer = advised(project, paths=20_000, weights=[[0.0, 1.0]])

    def simulated(weights):
        investment = {"riskless_share": weights[0], "risky_share": weights[1]}
        settings = {"horizon": 1.5, "paths": 30_000}
        return (
            1
            - analysis.run(
                project.edited({"investment": investment, "analyses.simulation": settings}), "simulation"
            ).ruin
        )

    own, error = simulated([0.0, 1.0]), 2.5 * result.survival_error[-1]
    assert result.survival[-1] == pytest.approx(own, abs=error)
    for rival in result.rivals.values():
        assert rival.gain == pytest.approx(own - simulated(rival.weights.tolist()), abs=error)


def test_a_mix_that_is_unsafe_for_ever_is_named_and_not_offered():
    wild = THIN.edited({"market.risky_return": 0.1, "market.risky_volatility": 0.5})
    _result, answer = advised(wild, paths=500, weights=[[0.0, 1.0]])
    assert answer.finding("unsafe_for_ever")
    assert not any("company's investment" in each.label for each in answer.offers)


def test_several_assets_become_one_with_the_mixs_return_and_volatility():
    returns = {"A": [0.02, -0.01, 0.01, 0.0] * 5, "B": [-0.01, 0.03, 0.0, 0.01] * 5}
    result, _answer = advised(THIN, paths=200, period="month", returns=returns, weights=[[0.5, 0.2, 0.3]])
    mixed = 0.4 * np.array(returns["A"]) + 0.6 * np.array(returns["B"])
    assert result.for_ever.edits["market.risky_return"] == pytest.approx(12 * mixed.mean(), rel=0.02)
    assert result.for_ever.edits["market.risky_volatility"] == pytest.approx(
        math.sqrt(12) * mixed.std(ddof=1), rel=0.03
    )


def test_an_old_project_keeps_the_papers_checks():
    old = Project.from_dict({"format": 1, "claims": THIN.line.claims, "premium": THIN.line.premium})
    assert THIN.settings(Settings).any_moment and not old.settings(Settings).any_moment


@pytest.mark.parametrize(("period", "count"), [("year", 1), ("month", 12), ("day", 365.25)])
def test_the_market_s_rates_compound_continuously_whatever_the_period(period, count):
    market = {"riskless_rate": 0.4, "risky_return": 0.6, "risky_volatility": 0.3}
    growth = market_of(THIN.edited({"market": market, "analyses.portfolio.period": period}))[0]
    assert growth.mean(axis=0) ** count == pytest.approx(np.exp([0.4, 0.6]))


@pytest.mark.parametrize("counts", [True, False])
def test_ruin_counts_the_reserves_as_the_survival_page_does(counts):
    reserve = {"lines.0.reserve": {"amount": 4000, "variation": 0.1}, "ruin_counts_reserves": counts}
    project = INSURER.edited(reserve | {"investment.riskless_share": 1})
    result, _answer = advised(project, paths=6000, stages=3, stage_length=32)
    survival = analysis.run(project, "survival").survival
    assert result.rivals["riskless"].survival[-1] == pytest.approx(survival, abs=2 * result.survival_error[-1])
    assert (result.trajectories[:, 0].std() > 400) == counts
