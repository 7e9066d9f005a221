import pytest

from core.parameters.refusals import InvalidValue
from core.project.model import Project
from tests.companies import company


def test_an_edit_makes_a_new_project_and_shares_the_data(kasko):
    edited = kasko.edited({"claims.size.shape": 0.5})
    assert (kasko.line.claims.size.shape, edited.line.claims.size.shape) == (0.335, 0.5)
    assert edited.line.data.claims.values is kasko.line.data.claims.values


def test_the_loading_and_the_premium_rate_follow_each_other():
    project = company().edited({"premium.rate": 30})
    assert (project.line.premium.loading, project.get("premium.loading")) == (None, 1.0)
    assert project.edited({"premium.loading": 0.5}).get("premium.rate") == 22.5


def test_changes_are_checked_together():
    project = company().edited({"investment.risky_share": 0.9, "investment.riskless_share": 0.1})
    assert project.investment.risky_share == 0.9


def test_null_and_absent_sections_mean_none():
    assert Project.from_dict({"investment": None, "reinsurance": None}) == Project.from_dict({})


@pytest.mark.parametrize("law", ["empirical", "chebyshev"])
def test_a_law_of_the_sample_takes_the_projects_claims(kasko, law):
    assert kasko.edited({"claims.size": {"law": law}}).line.claims.size.values == kasko.line.data.claims.values


def test_another_pages_settings_do_not_make_a_result_stale(kasko):
    edited = kasko.edited({"analyses.simulation.seed": 9})
    assert edited.inputs_of("survival") == kasko.inputs_of("survival")
    assert edited.inputs_of("simulation") != kasko.inputs_of("simulation")


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("capitl", 1, "capitl: there is no such key."),
        ("claims.size.shape", 1, "claims.size.shape: there is no such key."),
        ("analyses.survivor", {}, "analyses.survivor: there is no such key."),
        ("analyses.survival.capital", [1], "analyses.survival.capital: there is no such key."),
        ("capital", -1, "capital: must be at least 0."),
        ("capital", float("nan"), "capital: must be a number."),
        ("capital", 1e200, "capital: is too large."),
        ("capital", True, "“capital” cannot be true or false."),
        ("target", 95, "target: must be at most 99.9999999 %."),
        ("time_unit", "week", "time_unit: must be one of: day, month, year."),
        ("claims.size", {"law": "pareto", "shape": 1, "scale": 1}, "claims.size.shape: must be above 1."),
        ("claims.size", {"law": "empirical"}, "claims.size.values: a value is required."),
        ("claims.size", {"law": "empirical", "values": [1, "x"]}, "claims.size.values: must be a list of numbers."),
        ("premium", {"loading": 0.1, "rate": 5}, "premium: must hold either a loading or a rate."),
        (
            "investment.risky_share",
            0.6,
            "investment: the riskless and risky shares must not add up to more than 100 %.",
        ),
        ("analyses.simulation.paths", 2.5, "analyses.simulation.paths: must be a whole number."),
    ],
)
def test_a_bad_value_is_refused_by_its_key(key, value, message):
    with pytest.raises(InvalidValue) as refusal:
        company().edited({key: value})
    assert str(refusal.value).replace("\xa0", " ") == message


def test_a_key_passes_through_a_name_with_dots(kasko):
    project = kasko.edited({"analyses.portfolio.returns": {"GAZP": [0.1, 0.2], "GAZP.ME": [0.3, 0.4]}})
    edited = project.edited({"analyses.portfolio.returns.GAZP.ME": [0.5, 0.6]})
    assert edited.get("analyses.portfolio.returns.GAZP") == project.get("analyses.portfolio.returns.GAZP")
    assert edited.get("analyses.portfolio.returns.GAZP.ME").array.tolist() == [0.5, 0.6]
