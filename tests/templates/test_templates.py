"""A template with a branch's files gives the project that head office would have built from them by hand."""

import shlex
from pathlib import Path

import pytest

import resources
from core import examples
from core.cli.main import main
from core.experience.registers import Series
from core.parameters import keys
from core.project import storage
from core.templates.template import template_of

BRANCH = "--claims north.csv --premiums income.csv"


def run(command):
    return main(shlex.split(command))


def model(project):
    lines = {
        line.name: (line.claims, line.premium, line.reinsurance, line.data.claims.values) for line in project.lines
    }
    return lines, project.capital, project.target, project.common_variation, project.market, project.analyses


@pytest.fixture
def template(office):
    assert run("template head.solvency -o template.solvency") == 0
    return storage.load(Path("template.solvency"))


def test_a_template_holds_no_data(office, template):
    assert not [key for key, section in keys.sections(template) if isinstance(section, Series)]
    assert template.is_template and not template.has_claims and (template.name, template.capital) == ("", 0)
    assert template.report == office.head.report.model_copy(update={"author": ""})
    assert template == template_of(office.head) == template_of(template)


@pytest.mark.parametrize("start", ["template", "head"])
def test_new_files_are_treated_as_the_first_were(office, template, start):
    by_hand = office.project(office.claims("north.csv", 2, 0.5, separator=";"), office.premiums("income.csv", 0.5))
    assert run(f"update {start}.solvency {BRANCH} --set capital=7e5 -o north.solvency") == 0
    north = storage.load(Path("north.solvency"))
    assert model(north) == model(by_hand) != model(office.head)
    assert not any(line.data.awaited for line in north.lines)
    assert len(north.placeholders) == len(by_hand.placeholders)


def test_files_may_come_one_at_a_time(office, template, capsys):
    by_hand = office.project(office.claims("north.csv", 2), office.premiums("income.csv"))
    assert run("update template.solvency --claims north.csv -o a.solvency") == 0
    assert "Still to come: Premiums" in capsys.readouterr().out
    assert {"capital", "lines.0.premium.loading"} <= set(storage.load(Path("a.solvency")).placeholders)
    assert run("update a.solvency --premiums income.csv --set capital=7e5 -o a.solvency") == 0
    assert model(storage.load(Path("a.solvency"))) == model(by_hand)


def test_a_line_that_the_branch_lacks_and_one_that_it_adds_are_named(office, template, capsys):
    office.claims("north.csv", 2, lines=("mtpl", "Cargo"))
    office.premiums("income.csv")
    assert run(f"update template.solvency {BRANCH} -o a.solvency") == 0
    printed = capsys.readouterr().out
    assert "no line of that name: Cargo" in printed and "no claims of “Fire”" in printed
    assert [line.name for line in storage.load(Path("a.solvency")).lines] == ["Motor"]


def test_old_premiums_beside_new_claims_are_named(office, capsys):
    office.claims("north.csv", 2)
    assert run("update head.solvency --claims north.csv -o a.solvency") == 0
    assert "Not replaced: Premiums" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("update template.solvency --claims income.csv -o a.solvency", "no column"),
        ("update template.solvency --claims other.csv -o a.solvency", "names none of the lines"),
        ("update template.solvency --triangle north.csv -o a.solvency", "no place"),
        ("update template.solvency --claims north.csv --claims other.csv -o a.solvency", "Two files"),
        ("update template.solvency -o a.solvency", "Give the new files"),
        ("update template.solvency --claims north.csv -o template.solvency", "overwrite the template"),
        ("update template.solvency --claims north.csv -o north.csv", "overwrite the data file"),
        ("template head.solvency -o head.solvency", "must not replace"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(office, template, capsys, command, cause):
    office.claims("north.csv", 2), office.claims("other.csv", 2, lines=("A", "B")), office.premiums("income.csv")
    before = {path: path.read_bytes() for path in office.folder.iterdir()}
    assert run(command) == 2 and cause in capsys.readouterr().err
    assert {path: path.read_bytes() for path in office.folder.iterdir()} == before


def test_an_option_overrules_a_stored_choice(office, template):
    north = office.claims("north.csv", 2)
    north.write_text(north.read_text().replace("paid", "settled"))
    assert run("update template.solvency --claims north.csv --value-column settled -o a.solvency") == 0
    assert storage.load(Path("a.solvency")).lines[0].data.claims.origin.scale == 1000


def test_lines_with_files_and_triangles_of_their_own(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    head, folder = examples.build("three-lines").edited({"lines.0.reserve.triangle.tail": 1.05}), resources.FOLDER
    storage.save(template_of(head), Path("t.solvency"))
    words = []
    for name in ("motor", "property", "liability"):
        Path(f"{name} 2025.csv").write_bytes((folder / "examples" / f"three_lines_{name}_made_up.csv").read_bytes())
        triangle = folder / "examples" / f"three_lines_{name}_triangle_made_up.csv"
        words += ["--claims", f"{name} 2025.csv", "--triangle", str(triangle)]
    assert main(["update", "t.solvency", *words, "-o", "a.solvency"]) == 0
    for old, new in zip(head.lines, storage.load(Path("a.solvency")).lines, strict=True):
        assert (new.claims.rate, new.claims.size.mu) == pytest.approx((old.claims.rate, old.claims.size.mu), rel=1e-3)
        assert (new.reinsurance, new.reserve.triangle.tail) == (old.reinsurance, old.reserve.triangle.tail)
        assert new.reserve.triangle.rows == old.reserve.triangle.rows and new.reserve.amount is None
        assert new.held_reserve.amount > 0
    Path("motor 2025.csv").rename("x.csv")
    assert run("update a.solvency --claims x.csv -o b.solvency") == 2 and "Motor=x.csv" in capsys.readouterr().err
    assert run("update a.solvency --claims Motor=x.csv -o b.solvency") == 0


def test_a_file_without_dates_takes_the_last_period_as_an_assumption(office):
    office.write("a.csv", [("amount",), *((str(amount * 7 % 61),) for amount in range(1, 61))])
    assert run("new --claims a.csv --years 3 -o a.solvency") == 0
    for option, rate, assumed in (("", 20, True), ("--years 4", 15, False)):
        assert run(f"update a.solvency --claims a.csv {option} -o b.solvency") == 0
        project = storage.load(Path("b.solvency"))
        assert (project.line.claims.rate, "data.claims.years" in project.placeholders) == (pytest.approx(rate), assumed)


def test_every_example_with_claims_makes_a_template():
    for project in filter(lambda each: each.has_claims, map(examples.build, examples.NAMES)):
        template = template_of(project)
        assert template.is_template and storage.loads(storage.dumps(template).encode()) == template


@pytest.mark.parametrize(
    ("typed", "kept"),
    [
        ({"amount": 36.0, "variation": 0.1}, (None, None)),
        ({"variation": 0.1}, (None, 0.1)),
        ({"amount": 500.0, "variation": 0.1}, (500, 0.1)),
    ],
)
def test_a_copy_of_the_triangles_reserve_is_dropped_and_a_typed_one_stays(tmp_path, monkeypatch, typed, kept):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text("Origin,1,2\n2022,50,80\n2023,60\n")
    assert run("new --triangle t.csv -o a.solvency") == 0
    path = Path("a.solvency")
    storage.save(storage.load(path).edited({f"reserve.{name}": value for name, value in typed.items()}), path)
    assert run("update a.solvency --triangle t.csv -o b.solvency") == 0
    reserve = storage.load(Path("b.solvency")).line.reserve
    assert (reserve.amount, reserve.variation) == kept
