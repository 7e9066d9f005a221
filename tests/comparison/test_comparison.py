import json
import math

import pytest

from core.analyses import analysis
from core.base.task import Task
from core.cli.main import main
from core.comparison.presentation import present_change
from core.comparison.steps import compare
from core.editing import lines, units
from core.presentation.differences import differences
from core.project import storage
from tests.companies import company, three_lines


def cramer(loading, mean=1.5):
    return mean * (1 + loading) / loading * math.log(20 / (1 + loading))


def names(result):
    return [each.changes for each in result.steps]


def test_each_step_is_cramers_formula():
    earlier = company(premium={"rate": 30})
    now = company(rate=22, premium={"rate": 60, "expenses": 0.25})
    result = compare(earlier, now, Task())
    assert names(result) == [("volume",), ("claim_rate",), ("expenses",)]
    levels = [result.earlier.unlimited, *(each.after.unlimited for each in result.steps)]
    assert levels == pytest.approx([cramer(1), cramer(1), cramer(60 / 33 - 1), cramer(45 / 33 - 1)], rel=1e-6)


def test_the_ends_are_each_projects_own_figures():
    earlier = lines.removed(three_lines(target=0.99), 2)
    now = three_lines(
        **{"lines.0.reserve.amount": 150, "lines.1.reinsurance.layers": [], "analyses.one_year.level": 0.99}
    )
    result = compare(earlier, now, Task())
    assert names(result) == [("lines",), ("reinsurance",), ("reserves",), ("target",)]
    for project, found in ((earlier, result.earlier), (now, result.steps[-1].after)):
        assert found.one_year == pytest.approx(analysis.run(project, "one_year").required_capital, rel=1e-4)
        assert found.unlimited == analysis.run(project, "survival").required_capital
    assert result.steps[2].after.unlimited > result.steps[1].after.unlimited + 1
    labels = [each.label for each in differences(earlier, now)]
    assert {"Target survival", "Motor: Reserve", "Fire: Layer 2: Limit", "Line “Liability”"} <= set(labels)


def test_another_unit_of_time_or_order_of_lines_is_no_change():
    project = three_lines()
    other = units.with_time_unit(project.edited({"lines": project.lines[::-1]}), "month")
    answer = present_change(other, project, compare(other, project, Task()))
    assert answer.sentence.startswith("Nothing has changed") and answer.tables[0].rows[0][0] == "No difference"


def test_a_company_that_could_not_survive_on_the_way_is_stepped_over():
    result = compare(
        company(premium={"rate": 18}), company({"law": "exponential", "mean": 3}, premium={"rate": 36}), Task()
    )
    assert names(result) == [("claim_size", "premium")]
    assert result.now.unlimited == pytest.approx(2 * result.earlier.unlimited)


def test_the_command_warns_of_another_currency(tmp_path, capsys):
    for name, project in (("a", company(currency="EUR")), ("b", company(loading=-0.1, currency="RUB"))):
        storage.save(project, tmp_path / name)
    assert main(["compare", str(tmp_path / "a"), str(tmp_path / "b"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["now"]["unlimited"] is None and "currency" in result["warnings"][0]


def test_counting_the_reserves_in_ruin_is_a_step_of_its_own():
    result = compare(three_lines(ruin_counts_reserves=False), three_lines(), Task())
    assert names(result) == [("reserves",)]
    assert result.now.one_year == result.earlier.one_year and result.now.unlimited > result.earlier.unlimited
