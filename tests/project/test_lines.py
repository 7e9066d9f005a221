import json

import pytest

from core.base.errors import UserError
from core.editing import lines, scenarios, units
from core.project import storage
from core.project.model import Project
from tests.companies import three_lines

LINE = {"claims": {"rate": 1, "size": {"law": "exponential", "mean": 1}}, "premium": {"loading": 0.1}}


def test_several_lines_and_their_scenarios_come_back_whole():
    project = scenarios.pinned(three_lines(), "Before")
    assert storage.loads(storage.dumps(project).encode()) == project
    assert "claims" not in json.loads(storage.dumps(project))


def test_one_line_is_the_company_however_it_is_written():
    project = Project.from_dict({"format": 2, "lines": [LINE | {"name": "Motor"}]})
    assert [(line.name, line.claims.rate) for line in project.lines] == [("Motor", 1)]
    for key in ("premium.loading", "lines.0.premium.loading", "lines.Motor.premium.loading"):
        assert project.edited({key: 0.4}).loading == 0.4


def test_a_key_names_one_line_or_stands_for_all():
    project = three_lines().edited({"lines.Fire.name": "Motor.B"})
    assert [each.claims.rate for each in project.edited({"lines.Motor.B.claims.rate": 7}).lines] == [200, 7, 12]
    assert {each.premium.expenses for each in project.edited({"premium.expenses": 0.1}).lines} == {0.1}
    assert project.get("lines.0.premium.loading") == pytest.approx(140 / 120 - 1)


def layers(*terms):
    return {"lines.1.reinsurance.layers": [dict(zip(("attachment", "limit"), each, strict=True)) for each in terms]}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (layers((10, 10), (50, 5), (15, 10)), "lines.1.reinsurance: layers 1 and 3 overlap"),
        (layers((10, None), (50, 5)), "layers 1 and 2 overlap"),
        ({"lines.1.reinsurance.retention": 30}, "layer 2 and the unlimited cover above the retention overlap"),
        (layers(*((place, 1) for place in range(11))), "at most 10 layers"),
        ({"lines.1.reinsurance.layers.0.reinstatement_rate": 1}, "unlimited reinstatements are free"),
        ({"lines.1.name": "Motor"}, "Two lines are named “Motor”"),
        ({"lines.2.name": " "}, "Line 3 needs a name"),
        ({"lines": [LINE | {"name": str(place)} for place in range(51)]}, "at most 50 lines"),
        ({"lines.0.premium.expenses": 1}, "lines.0.premium.expenses: must be below 100"),
        ({"claims.rate": 5}, "name one, as in lines.Motor.claims.rate"),
        ({"lines.Marine.claims.rate": 5}, "lines.Marine.claims.rate: there is no such key"),
    ],
)
def test_what_does_not_fit_is_refused_by_name(changes, cause):
    with pytest.raises(UserError, match=cause):
        three_lines(**changes)


def test_layers_that_meet_do_not_overlap():
    assert len(three_lines(**layers((0.1, 0.2), (0.3, 1))).lines[1].reinsurance.layers) == 2


def test_claims_beside_lines_are_refused():
    with pytest.raises(UserError, match="“claims” stands beside “lines”"):
        Project.from_dict({**LINE, "lines": [LINE]})


def test_made_up_values_follow_their_line():
    project = three_lines(placeholders=["capital", "lines.0.premium.expenses", "lines.2.premium.loading"])
    assert lines.removed(project, 0).placeholders == ("capital", "lines.1.premium.loading")
    alone = lines.alone(project, 2)
    assert alone.placeholders == ("capital", "premium.loading")
    back = lines.with_alone(project, 2, alone.edited({"premium.loading": 0.3}))
    assert back == project.edited({"lines.2.premium.loading": 0.3})


def test_a_change_of_time_unit_restates_every_line_and_no_variation():
    monthly = units.with_time_unit(three_lines(), "month")
    assert monthly.premium_rate == pytest.approx(three_lines().premium_rate / 12)
    assert (monthly.common_variation, monthly.lines[1].claims.variation) == (0.05, 0.15)
