import errno
import json
import os
from pathlib import Path

import pytest

from core import examples
from core.analyses import analysis
from core.base.errors import UserError
from core.editing import scenarios
from core.experience.development.estimate import estimate
from core.project import storage
from tests.companies import SIZES, company

RELEASED = sorted((Path(__file__).parent / "released").glob("*.solvency"))


@pytest.mark.parametrize("name", examples.NAMES)
def test_an_example_comes_back_whole(name, tmp_path):
    project = examples.build(name).edited({"name": '=1+1 <b>"Ёж"</b>\n$5 & 10$'})
    storage.save(project, tmp_path / "a.solvency")
    assert storage.load(tmp_path / "a.solvency") == project


@pytest.mark.parametrize("size", SIZES)
def test_every_law_comes_back_whole(size):
    assert storage.loads(storage.dumps(company(size)).encode()) == company(size)


def assert_holds(now, then, key=""):
    if isinstance(then, dict):
        for name, value in then.items():
            assert_holds(now[name], value, f"{key}.{name}")
    elif isinstance(then, list) and then and isinstance(then[0], dict):
        for index, (new, old) in enumerate(zip(now, then, strict=True)):
            assert_holds(new, old, f"{key}.{index}")
    elif now is None and key.endswith(("reserve.amount", "reserve.variation")):
        # Zero stood for a reserve that was not typed.
        assert then == 0, key
    else:
        assert now == then, key


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_a_file_of_a_released_format_opens_whole(path):
    project, then = storage.load(path), json.loads(path.read_text("utf-8"))
    for scenario, copy in zip(project.scenarios, then.pop("scenarios", []), strict=True):
        now = json.loads(storage.dumps(scenarios.applied(project, scenario).edited({"name": scenario.name})))
        for line in copy.get("lines") or [copy]:
            line.pop("data", None)
        assert_holds(now, copy)
    if "regulator" in then.get("analyses", {}).get("one_year", {}):
        then["regulator"] = then["analyses"]["one_year"].pop("regulator")
    if "tax" in then.get("analyses", {}).get("dfa", {}):
        then["plan"] = {"tax": then["analyses"]["dfa"].pop("tax")}
    assert_holds(json.loads(storage.dumps(project)), then | {"format": 3})


def test_the_released_files_cover_every_analysis_and_keep_their_meaning():
    projects = {path.stem: storage.load(path) for path in RELEASED if "format-1" in path.stem}
    assert {name for project in projects.values() for name in project.analyses} == {
        "fit",
        "survival",
        "equilibrium",
        "simulation",
        "sweep",
        "strategy",
        "portfolio",
        "jump_market",
        "dividends",
        "dfa",
    }
    assert analysis.run(projects["format-1-kasko"], "survival").required_capital == pytest.approx(447.52, abs=0.01)


@pytest.mark.parametrize(
    ("name", "unlimited", "one_year", "in_scenario"),
    [("one-line", 21_461_479, 17_324_551, 11_019_480), ("two-lines", 1_555_018, 1_324_892, 1_650_171)],
)
def test_a_file_of_format_2_gives_the_figures_that_it_gave(name, unlimited, one_year, in_scenario):
    project = storage.load(RELEASED[0].with_stem(f"format-2-{name}"))
    assert not project.ruin_counts_reserves
    assert analysis.run(project, "survival").required_capital == pytest.approx(unlimited, rel=1e-5)
    pinned = scenarios.restored(project, 0)
    assert analysis.run(pinned, "survival").required_capital == pytest.approx(in_scenario, rel=1e-5)
    # A triangle without a typed reserve counted for nothing, which was wrong.
    as_then = {f"lines.{at}.reserve.amount": line.reserve.amount or 0 for at, line in enumerate(project.lines)}
    project = project.edited(as_then | {"analyses.one_year.estimation_error": False})
    assert analysis.run(project, "one_year").required_capital == pytest.approx(one_year, rel=1e-5)


def test_a_triangle_that_was_loaded_and_never_taken_now_counts():
    typed, untyped = storage.load(RELEASED[0].with_stem("format-2-two-lines")).lines
    assert typed.held_reserve[:2] == (5e6, 0.09)
    assert untyped.held_reserve.amount == pytest.approx(estimate(untyped.reserve.triangle).reserve)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_project_saved_by_notepad_opens(encoding):
    assert storage.loads('{"name": "Каско"}'.encode(encoding)).name == "Каско"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{"format": 4, "novelty": 1}', "newer version"),
        (b'{"format": 1, "capital": 3', "damaged"),
        (b"", "damaged"),
        (b"[1]", "damaged"),
        ('{"name": "Каско"}'.encode("cp1251"), "another encoding"),
        (b"\x89PNG\xff\xfe", "damaged"),
        (b"[" * 100_000, "damaged"),
        (b'{"capital": 1, "capital": 2}', "“capital” stands twice"),
        (b'{"capital": NaN}', "capital: must be a number"),
    ],
    ids=range(9),
)
def test_a_bad_file_is_refused_by_name_and_left_alone(content, cause, tmp_path):
    path = tmp_path / "plan.solvency"
    path.write_bytes(content)
    with pytest.raises(UserError, match=f"“plan.solvency” cannot be opened.*{cause}"):
        storage.load(path)
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("step", "error", "cause"),
    [
        ("fsync", OSError(errno.ENOSPC, ""), "the disk is full"),
        ("fsync", OSError(errno.EROFS, ""), "read-only"),
        ("replace", PermissionError(errno.EACCES, ""), "open in another program"),
    ],
)
def test_a_failed_save_keeps_the_old_file_and_leaves_no_other(step, error, cause, tmp_path, monkeypatch):
    def fail(*_arguments):
        raise error

    path = tmp_path / "plan.solvency"
    path.write_text("old")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(UserError, match=cause):
        storage.save(company(), path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_scenario_is_still_edited_by_its_released_keys():
    project = storage.load(RELEASED[0].with_stem("format-2-two-lines"))
    pinned = scenarios.restored(project.edited({"scenarios.0.capital": 7, "scenarios.0.lines.1.claims.rate": 9}), 0)
    assert (pinned.capital, pinned.lines[1].claims.rate, pinned.lines[0].reinsurance.ceded_share) == (7, 9, 0.3)
