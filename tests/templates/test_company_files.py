"""Holdings, curves and tables of events in `new`, `update` and templates, and dropped on the window."""

import json
from pathlib import Path

import pytest

from core.base.task import Task
from core.cli.main import main
from core.project import storage
from core.templates.company_files import kind_by_looks
from core.templates.template import template_of

CLAIMS = ["--claims", "claims 2023Q4.csv", "--value-column", "paid", "--line-column", "line"]
SHEET = ["--assets", "assets 1.csv", "--assets-scale", "1000", "--assets-answer", "kind:Widgets=other"]
SHEET += ["--curve", "curve 1.csv", "--events", "Storm=elt 1.csv", "--events-line", "Fire", "--events-scale", "10"]


@pytest.fixture(autouse=True)
def quarters(office):
    for quarter in (1, 2):
        rows = [("Government bonds", f"{100 * quarter}", "3"), ("Shares", "50", ""), ("Widgets", "5", "")]
        office.write(f"assets {quarter}.csv", [("kind", "value", "duration"), *rows])
        office.write(f"curve {quarter}.csv", [("term", "rate"), ("1", f"{quarter}%"), ("10", "4%")])
        events = [("1", "0.1", f"{100 * quarter}"), ("2", "0.01", "900")]
        office.write(f"elt {quarter}.csv", [("event", "rate", "loss"), *events])


def made(*words, output="made.solvency"):
    assert main([*words, "-o", output]) == 0
    return storage.load(Path(output))


def refusal(capsys, *words):
    assert main([*words, "-o", "refused.solvency"]) == 2 and not Path("refused.solvency").exists()
    return capsys.readouterr().err


def figures(project):
    sheet, (peril,) = project.balance_sheet, project.perils
    return [row.value for row in sheet.assets], sheet.curve.rates, peril.events.losses.array.tolist(), peril.line


def test_new_takes_all_three_and_own_funds_replace_the_made_up_capital():
    project = made("new", *CLAIMS, *SHEET)
    assert figures(project) == ([100e3, 50e3, 5e3], (0.01, 0.04), [1000, 9000], "Fire")
    assert project.balance_sheet.own_funds is None and "capital" not in project.placeholders
    assert made("new", *CLAIMS, *SHEET, "--capital", "7000").balance_sheet.own_funds == 7000


def test_terms_run_from_the_valuation_date_and_an_old_one_is_named(office, capsys):
    office.write("bonds.csv", [("kind", "value", "maturity date"), ("Government bonds", "100", "2028-12-31")])
    project = made("new", *CLAIMS, "--assets", "bonds.csv", "--valuation-date", "2024-12-31", output="q1.solvency")
    assert project.balance_sheet.assets[0].duration == pytest.approx(4, abs=0.01)
    assert "--curve" in capsys.readouterr().out
    assert made("update", "q1.solvency", "--assets", "bonds.csv").balance_sheet == project.balance_sheet
    assert "--valuation-date" in capsys.readouterr().out
    later = made("update", "q1.solvency", "--assets", "bonds.csv", "--valuation-date", "2025-12-31")
    assert later.balance_sheet.assets[0].duration == pytest.approx(3, abs=0.01)


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["--assets", "assets 1.csv"], "--assets-answer"),
        (["--curve", "curve 1.csv"], "balance sheet"),
        (["--events-scale", "2"], "--events"),
        (["--events", "elt 1.csv", "--events-line", "Marine"], "Marine"),
        (["--events", "A=elt 1.csv", "--events", "A=elt 2.csv"], "Two files"),
    ],
)
def test_a_refusal_names_what_to_give(capsys, words, named):
    assert named in refusal(capsys, "new", *CLAIMS, *words)


def test_the_next_table_keeps_its_peril_s_cover_and_another_name_is_a_question(capsys):
    layers = [{"attachment": 500, "limit": 5000}]
    storage.save(made("new", *CLAIMS, *SHEET).edited({"perils.0.layers": layers}), Path("q1.solvency"))
    (peril,) = made("update", "q1.solvency", "--events", "elt 2.csv", "--events-scale", "1").perils
    assert (peril.name, peril.line, peril.layers[0].limit, peril.events.losses.array[0]) == ("Storm", "Fire", 5000, 200)
    Path("elt 2.csv").rename("quake.csv")
    assert "Storm=quake.csv" in refusal(capsys, "update", "q1.solvency", "--events", "quake.csv")
    assert len(made("update", "q1.solvency", "--events", "Quake=quake.csv").perils) == 2


@pytest.mark.parametrize("is_template", [False, True])
def test_the_next_files_are_read_as_the_first_were(is_template, capsys):
    terms = {"perils.0.layers": [{"attachment": 500, "limit": 5000}], "balance_sheet.reinsurers": [{"name": "Re"}]}
    first = made("new", *CLAIMS, *SHEET).edited(terms)
    storage.save(template_of(template_of(first)) if is_template else first, Path("first.solvency"))
    made("update", "first.solvency", "--claims", "claims 2023Q4.csv", output="half.solvency")
    assert ("Still to come: Assets; Events: Storm" in capsys.readouterr().out) == is_template
    project = made("update", "half.solvency", "--assets", "assets 2.csv", "--events", "elt 2.csv")
    assert figures(project) == ([200e3, 50e3, 5e3], (0.01, 0.04), [2000, 9000], "Fire")
    assert project.perils[0].layers == first.perils[0].layers
    assert project.balance_sheet.reinsurers == first.balance_sheet.reinsurers
    assert "Still to come" not in capsys.readouterr().out


def test_a_template_has_none_of_the_company_s_own_amounts():
    own = {"regulator": {"man_made": 123456, "given": {"lapse": 654321}, "rules": "2016"}}
    template = template_of(made("new", *CLAIMS, *SHEET, "--capital", "7000").edited(own))
    assert template.balance_sheet is None and not template.perils and template.regulator.rules == "2016"
    assert not any(text in storage.dumps(template) for text in ("123456", "654321", "100000", "9000", "7000"))


def test_a_line_that_the_branch_lacks_takes_its_peril_along(office):
    storm = {"name": "Storm", "line": "Fire", "return_periods": {"years": [10, 100], "losses": [5, 50]}}
    storage.save(template_of(office.head.edited({"perils": [storm]})), Path("template.solvency"))
    assert not made("update", "template.solvency", "--claims", str(office.claims("n.csv", 2, lines=("MTPL",)))).perils
    assert made("update", "template.solvency", "--claims", str(office.claims("s.csv", 2))).perils


def test_inspect_reads_a_range(office, capsys):
    rows = [("term", "rate", "", "kind", "value"), ("1", "2%", "", "Shares", "7"), ("5", "3%", "", "Cash", "8")]
    office.write("both.csv", rows)
    for kind, cells, key, value in (("assets", "D1:E3", "sum", 15), ("curve", "A1:B3", "rates", [0.02, 0.03])):
        assert main(["inspect", "both.csv", "--kind", kind, "--range", cells, "--json"]) == 0
        found = json.loads(capsys.readouterr().out)
        assert (found[key], found["range"]) == (value, cells)


def test_files_are_known_by_their_looks(office):
    office.write("long.csv", [("event", "rate", "loss"), *((f"{at}", "0.001", "50") for at in range(20_000))])
    names = ("assets 1.csv", "curve 1.csv", "elt 1.csv", "long.csv", "claims 2023Q4.csv", "premiums 2023Q4.csv", "none")
    found = [kind_by_looks(Path(name), Task()) for name in names]
    assert found == ["assets", "curve", "events", "events", None, None, None]
