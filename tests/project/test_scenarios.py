import json

import numpy as np
import pytest

from core import examples
from core.base.errors import UserError
from core.building import from_triangles, line_edits
from core.editing import edits, lines, scenarios, units
from core.experience.from_register import claims_of
from core.experience.triangle import Triangle
from core.parameters.declaration import Section
from core.project import storage
from core.project.company import Company
from core.project.model import Project
from tests.companies import company, three_lines


def only(project):
    return scenarios.applied(project, project.scenarios[0])


def saved(project):
    return storage.loads(storage.dumps(project).encode())


def assert_same(first, second):
    def same(one, other, key=""):
        if isinstance(one, Section | tuple) and type(one) is type(other) and one != other:
            pairs = (dict(each if isinstance(each, Section) else enumerate(each)).items() for each in (one, other))
            for (name, item), (_name, twin) in zip(*pairs, strict=True):
                same(item, twin, f"{key}.{name}")
        else:
            assert one == (pytest.approx(other, rel=1e-11) if isinstance(other, float) else other), key

    for name in Company.model_fields:
        same(getattr(first, name), getattr(second, name), name)


MOVES = {
    "capital": [1e6, 2e6],
    "investment.risky_share": [0.1, 0.9],
    "investment.riskless_share": [0.2, 0.8],
    "lines.1.premium.loading": [0.1, 0.3],
    "lines.1.premium.rate": [9e6, 2e7],
    "lines.1.claims.rate": [100, 900],
    "lines.1.claims.size": ["gamma", "lognormal", "empirical", "pareto_tail"],
    "lines.1.data.claims.history.inflation": [0, 0.03, 0.1],
    "lines.1.reinsurance.layers": [(), ({"attachment": 1e5},)],
    "lines.1.reinsurance.stop_loss": [None, {"attachment": 9e6}],
    "lines.1.reserve.amount": [None, 1e6],
    "lines.1.reserve.triangle.tail": [1, 1.1],
    "lines.1.name": ["0", "Motor.premium", "Fire"],
}


@pytest.mark.parametrize("seed", range(8))
def test_whatever_is_moved_each_pin_stays_the_company_that_it_was(seed):
    chance, project, pins = np.random.default_rng(seed), examples.build("three-lines"), []
    for step in range(40):
        if step % 15 == 0:
            project, pins = scenarios.pinned(project, str(step)), [*pins, project]
        key = str(chance.choice(list(MOVES)))
        project = edits.with_value(project, key, MOVES[key][chance.integers(len(MOVES[key]))])
    assert saved(project) == project and "values" not in storage.as_text(project.scenarios)
    monthly = units.with_time_unit(project, "month")
    for each in (project, scenarios.restored(project, 1), units.with_time_unit(monthly, project.time_unit)):
        for pin, now in zip(pins, scenarios.companies(each).values(), strict=True):
            assert_same(now, pin.edited({"lines.1.name": project.lines[1].name}))


def test_a_pin_holds_only_what_was_moved_and_nothing_once_it_is_back(kasko):
    pinned = scenarios.pinned(kasko, "Before")
    moved = pinned.edited({"premium.loading": 0.1, "analyses.simulation.horizon": 5})
    assert moved.scenarios[0].changes == {"premium.loading": kasko.loading}
    assert moved.edited({"premium.loading": kasko.loading}).scenarios == pinned.scenarios
    assert scenarios.restored(pinned.edited({"premium.rate": 7}), 0) == pinned


def test_new_files_and_lines_reach_a_scenario():
    example = examples.build("three-lines").edited({"perils": (), "balance_sheet": None, "capital": 9e6})
    project = scenarios.pinned(example, "Before").edited({"capital": 1, "lines.0.reserve.triangle.left_out": [[8, 0]]})
    register, triangle = example.lines[2].data.claims, Triangle(rows=[[50, 80, 100], [50, 80], [50]])
    project = project.edited({"lines.0.data.claims": register, "lines.0.claims": claims_of(register, "year")})
    project = line_edits.with_new_line(lines.removed(from_triangles.with_triangle(project, 0, triangle), 1))
    assert project.scenarios[0].changes == {"capital": example.capital} and only(project).lines == project.lines


def test_a_balance_sheet_and_perils_reach_a_scenario_which_then_keeps_what_is_moved_in_them():
    storm, flood = (
        {"name": name, "rate": 0.1, "size": {"law": "exponential", "mean": 9}} for name in ("Storm", "Flood")
    )
    sheet = {"assets": [{"name": "Cash", "kind": "cash", "value": 500}]}
    project = scenarios.pinned(company(), "Before").edited({"perils": [storm], "balance_sheet": sheet})
    assert only(project) == project.edited({"scenarios": ()})
    project = project.edited({"perils.0.rate": 0.5, "balance_sheet.assets.0.value": 100}).edited({"capital": 70})
    found = only(project.edited({"perils": [flood | {"rate": 0.3}, *project.perils]}))
    assert [each.rate for each in found.perils] == [0.3, 0.1] and found.balance_sheet.assets[0].value == 500
    assert found.balance_sheet.own_funds is None


def test_the_only_line_is_followed_when_it_gets_a_name_and_a_neighbour():
    project = scenarios.pinned(company(), "One").edited({"claims.rate": 77})
    grown = line_edits.renamed(lines.added(project, three_lines().lines[0]), 0, "First")
    assert [line.claims.rate for line in only(grown).lines] == [company().claim_rate, 200]
    assert only(lines.removed(grown, 0)).lines == three_lines().lines[:1]


def test_a_sample_that_no_file_holds_is_not_lost():
    project = company().edited({"claims.size": {"law": "empirical", "values": list(range(1, 60))}})
    moved = scenarios.pinned(project, "Before")
    for law in ("pareto_tail", "gamma"):
        moved = edits.with_value(moved, "claims.size", law)
        assert only(saved(moved)) == project


@pytest.mark.parametrize(
    "change",
    [
        lambda project: units.with_market_period(units.with_time_unit(project, "day"), "month"),
        lambda project: lines.removed(project, 1),
        lambda project: lines.alone(project, 0),
        line_edits.with_new_line,
        lambda project: project.edited({"lines.0.claims.size": {"law": "empirical", "values": [1, 2]}}),
        lambda project: from_triangles.with_triangle(project, 0, Triangle(rows=[[1, 2], [1]], start="2020-01-01")),
    ],
)
@pytest.mark.parametrize("backwards", [False, True])
def test_a_saved_copy_stays_the_same_company_whatever_the_project_became(change, backwards):
    base = three_lines(**{"market.riskless_rate": 0.05})
    then, now = (change(base), base) if backwards else (base, change(base))
    copy = {key: value for key, value in json.loads(storage.dumps(then)).items() if key in Company.model_fields}
    project = saved(now.edited({"scenarios": [copy | {"name": "Then", "lines": then.lines}]}))
    found = units.with_market_period(units.with_time_unit(only(project), then.time_unit), then.market.per)
    order = [line.name for line in then.lines]
    found = found.model_copy(update={"lines": tuple(sorted(found.lines, key=lambda line: order.index(line.name)))})
    assert_same(found, then)


def test_a_scenario_that_does_not_fit_is_named_and_a_key_outside_the_company_is_refused():
    project = company().edited({"scenarios": [{"name": "Odd", "changes": {"premium.loadng": 0.1}}]})
    assert scenarios.companies(project) == {} and "premium.loadng" in scenarios.misfits(project)[0]
    with pytest.raises(UserError, match=r"“report\.logo” is not a key of the company"):
        Project.from_dict({"scenarios": [{"name": "Odd", "changes": {"report.logo": ""}}]})
    with pytest.raises(UserError, match=r"scenarios\.0\.capital: must be at least 0"):
        Project.from_dict({"format": 2, "scenarios": [{"name": "Odd", "capital": -1}]})
