import numpy as np
import pytest
from scipy.optimize import approx_fprime, minimize_scalar
from scipy.stats import gamma, poisson

from core import examples
from core.analyses import analysis
from core.analyses.portfolio import gradient_search
from core.analyses.portfolio.model import Model
from core.base.errors import Cancelled, UserError
from core.base.task import Task
from core.project.model import Project

RETURNS = {"A": [0.25, -0.15, 0.1, 0.0], "B": [-0.3, 0.6, 0.2, -0.3]}
PAPER = {"returns": RETURNS, "stages": 2, "stage_length": 2, "paths": 20000, "any_moment": False}


def company(scale=1, **settings):
    return Project.from_dict(
        {
            "time_unit": "day",
            "capital": 100 * scale,
            "claims": {"rate": 2, "size": {"law": "exponential", "mean": 25 * scale}},
            "premium": {"rate": 70 * scale},
            "market": {"per": "day", "riskless_rate": 0.003, "risky_return": 0.05, "risky_volatility": 0.2},
            "reinsurance": {"ceded_share": 0.3, "loading": 0.6},
            "analyses": {"portfolio": {**PAPER, **settings}},
        }
    )


def run(project, task=None):
    return analysis.run(project, "portfolio", task)


def best_share(project):
    """Before the page asks whether its gain can be measured."""
    model = Model(project)
    return gradient_search.best_weights(model, gradient_search.search_paths(model, Task()), Task())[1]


def survival_card(answer):
    return next(each for each in answer.figures if each.label.startswith("Survival"))


def claims_within(amount):
    """P(a day's retained claims ≤ amount): a Poisson mixture of gamma laws."""
    counts = np.arange(1, 30)
    mixture = poisson.pmf(counts, 2) * gamma.cdf(np.asarray(amount)[..., None], counts, scale=17.5)
    return (np.asarray(amount) >= 0) * np.exp(-2) + mixture.sum(axis=-1)


def one_day_survival(weights, returns):
    growth = 1 + 0.003 * weights[0] + np.array(list(returns.values())).T @ weights[1:]
    return claims_within(100 * growth + 70 - 1.6 * 50 * 0.3).mean()


def test_typed_weights_match_the_closed_form():
    weights = [0.2, 0.3, 0.5]
    result = run(company(stages=1, stage_length=1, paths=400_000, weights=[weights]))
    assert result.survival[0] == pytest.approx(one_day_survival(weights, RETURNS), abs=1.5 * result.survival_error[0])


def test_the_search_finds_the_closed_form_optimum():
    returns = {"A": [0.4, -0.3]}
    exact = minimize_scalar(lambda share: -one_day_survival([1 - share, share], returns), bounds=(0, 1)).x
    found = best_share(company(returns=returns, stages=1, stage_length=1, paths=200_000))
    assert 0.05 < exact < 0.95
    assert found == pytest.approx(exact, abs=0.02)


def test_a_dates_returns_are_drawn_together():
    hedge = {"A": [0.5, -0.4], "B": [-0.4, 0.5]}
    assert run(company(returns=hedge)).weights == pytest.approx(np.array([[0, 0.5, 0.5]] * 2), abs=0.04)


@pytest.mark.parametrize("any_moment", [False, True])
def test_the_gradient_matches_finite_differences(any_moment):
    model = Model(company(paths=2000, any_moment=any_moment))
    ruin = gradient_search.SmoothedRuin(model, gradient_search.search_paths(model, Task()), 5.0)
    numeric = approx_fprime([0.3, 0.4], lambda risky: ruin(np.append(1 - risky.sum(), risky))[0])
    assert ruin(np.array([0.3, 0.3, 0.4]))[1][1:] == pytest.approx(numeric, rel=1e-3)


def test_a_faint_edge_is_found_under_the_noise():
    # Its daily gain is a hundredth of its daily spread: less than the luck of the draws on the paths near ruin.
    faint = {"A": [0.003 + 0.0001 + 0.01, 0.003 + 0.0001 - 0.01]}
    exact = minimize_scalar(lambda share: -one_day_survival([1 - share, share], faint), bounds=(0, 1)).x
    projects = [company(returns=faint, stages=1, stage_length=1, paths=400_000, seed=seed) for seed in range(3)]
    assert [best_share(project) for project in projects] == pytest.approx([exact] * 3, abs=0.05)


@pytest.mark.parametrize("search", ["gradient", "best_trial"])
def test_limits_hold(search):
    limits = np.array([[0.3, 1], [0, 0.2], [0.15, 0.5]])
    result = run(company(limits=limits.tolist(), search=search, paths=3000))
    for weights in (*result.weights, result.rivals["fixed"].weights):
        assert weights.sum() == pytest.approx(1)
        assert (weights >= limits[:, 0]).all() and (weights <= limits[:, 1]).all()


def test_best_trial_leaves_a_bad_asset_and_the_default_does_no_worse():
    returns = {"A": [0.1, 0.05], "B": [-0.9, 0.3]}
    paper, default = (run(company(returns=returns, search=search)) for search in ("best_trial", "gradient"))
    assert paper.weights[0, 2] < 0.15
    assert paper.rivals["equal"].gain > paper.rivals["equal"].gain_error
    assert default.survival[-1] >= paper.survival[-1]


def test_neither_the_currency_nor_the_cores_matter(monkeypatch):
    plain = run(company())
    monkeypatch.setenv("SOLVENCY_THREADS", "1")
    assert np.array_equal(run(company()).weights, plain.weights)
    scaled = run(company(1e6))
    assert scaled.weights == pytest.approx(plain.weights, abs=1e-3)
    assert scaled.survival == pytest.approx(plain.survival, abs=2e-4)
    assert (np.diff(plain.survival) <= 0).all()


def test_kept_weights_give_the_same_survival():
    project = company()
    result = run(project)
    kept = project.edited(analysis.present(project, "portfolio", result).offers[0].values)
    assert np.array_equal(run(kept).survival, result.survival)


def test_without_prices_the_companys_asset_is_used_and_said():
    project = company(returns={})
    risky = Model(project).scenarios[:, 1]
    assert (risky.mean(), np.log(risky).std()) == pytest.approx((np.exp(0.05), 0.2), rel=1e-4)
    assert analysis.answer(project, "portfolio").finding("no_prices")


def test_no_gain_is_called_no_gain():
    answer = analysis.answer(company(returns={"A": [0.003, 0.003]}), "portfolio")
    assert answer.sentence.startswith("No portfolio survives measurably more often")
    assert answer.figures[0].value == "All riskless"


@pytest.mark.parametrize(
    "changes",
    [
        {"capital": 0},
        {"capital": 1e12},
        {"premium.rate": 0, "capital": 0, "claims.rate": 50},
        {"reinsurance.ceded_share": 1},
        {"analyses.portfolio.returns": {"A": [-1.0, 1.0], "B": [0.0, 0.0]}},
        {"analyses.portfolio.returns": {"A": [0.1]}},
        {"analyses.portfolio.limits": [[0.5, 0.5], [0.5, 0.5], [0, 0]]},
    ],
)
def test_extremes_give_weights_and_never_a_certainty(changes):
    project = company(paths=500).edited(changes)
    result = run(project)
    assert result.weights.sum(axis=1) == pytest.approx(1) and result.weights.min() >= 0
    assert survival_card(analysis.present(project, "portfolio", result)).value not in ("100\u00a0%", "0\u00a0%")


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"weights": [[0.5, 0.5]]}, "3 numbers"),
        ({"weights": [[1, 0, 0], [0.5, 0.4, 0]]}, "stage 2"),
        ({"limits": [[0, 0.2]] * 3}, "allow weights"),
        ({"returns": {"A": [0.1], "B": [0.1, 0.2]}}, "same number"),
        ({"returns": {"A": [-5, 3]}}, "fractions"),
        ({"returns": {str(name): [0.1] for name in range(11)}, "search": "best_trial"}, "gradient"),
    ],
)
def test_refusals_name_the_cause(settings, cause):
    with pytest.raises(UserError, match=cause):
        run(company(**settings))


def test_partial_results_can_be_shown_and_stopped(monkeypatch):
    project, seen = examples.build("portfolio").edited({"analyses.portfolio.paths": 2000}), []

    def show(_task, build):
        result = build()
        seen.append(len(analysis.present(project, "portfolio", result).tables[0].rows))
        if len(seen) == 3:
            task.cancel()

    monkeypatch.setattr(Task, "partial", show)
    task = Task()
    with pytest.raises(Cancelled):
        run(project, task)
    assert seen == [1, 2, 3]


def test_certain_ruin_and_no_ruin_are_told_within_the_sample():
    doomed = analysis.answer(company().edited({"capital": 0, "premium.rate": 5}), "portfolio")
    assert doomed.finding("certain_ruin")
    assert survival_card(analysis.answer(company().edited({"capital": 1e5}), "portfolio")).value == ">\u00a099.9\u00a0%"
