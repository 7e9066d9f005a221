"""The checks. Each raises an exception if it fails."""

import json
import math
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import resources
from core import examples
from core.analyses import analysis
from core.base import i18n
from core.data.balance.curves import read_curve
from core.data.balance.events import read_events
from core.data.balance.holdings import read_holdings
from core.data.series.reader import read
from core.data.triangles.reader import read_triangles
from core.parameters import keys
from core.project import catalogue, storage
from core.report.choice import REPORT_FORMATS
from core.report.figures import render
from core.report.report import write_report
from core.report.tables import as_csv, as_xlsx
from core.self_test import samples
from core.self_test.known_answers import KNOWN_ANSWERS

_DATA_FORMATS = ("csv", "txt", "xlsx", "xls", "ods")
_SAMPLE_ROWS, _SAMPLE_TOTAL = 12, 56151.93
_SIGNATURES = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF", "docx": b"PK", "xlsx": b"PK"}


class Failed(Exception):
    pass


def checks(folder: Path) -> Iterator[tuple[str, Callable[[], None]]]:
    """By name. Files are written into `folder`."""
    for name in catalogue.ANALYSES:
        yield f"{name}: known answer", partial(_known_answer, name)
        yield f"{name}: example, charts and tables", partial(_example, name)
    for name in examples.NAMES:
        yield f"save and open {name}", partial(_round_trip, name, folder)
    for number in samples.OLD_PROJECTS:
        yield f"open a project of format {number}", partial(_old_project, number, folder)
    for extension in _DATA_FORMATS:
        yield f"read .{extension}", partial(_reader, extension)
    yield "read a triangle", _triangle
    for name, check in (("holdings", _holdings), ("a curve", _curve), ("events", _events)):
        yield f"read {name}", partial(check, folder / f"{name}.csv")
    for extension in REPORT_FORMATS:
        for language in i18n.LANGUAGES:
            yield f"report as .{extension} in {language}", partial(_report, folder / f"report.{extension}", language)
    yield "manual", _manual


def _expect(holds: bool, complaint: str) -> None:
    if not holds:
        raise Failed(complaint)


def _expect_file(content: bytes, extension: str) -> None:
    _expect(content.startswith(_SIGNATURES[extension]) and len(content) > 2000, f"it is not a .{extension} file")


def _known_answer(name: str) -> None:
    known = KNOWN_ANSWERS[name]
    found = keys.lookup(analysis.as_json(analysis.run(known.project(), name)), known.result_key)
    _expect(abs(found - known.value) <= known.tolerance, f"{known.result_key} is {found}, not {known.value}")


def _example(name: str) -> None:
    project = examples.build(catalogue.settings_class(name).example)
    result = analysis.run(project, name)
    json.dumps(analysis.as_json(result), allow_nan=False)
    answer = analysis.present(project, name, result)
    _expect(bool(answer.sentence and answer.figures and answer.charts), "the answer is empty")
    for extension in ("png", "svg", "pdf"):
        _expect_file(render(answer.charts[0], extension), extension)
    for table in answer.tables:
        _expect_file(as_xlsx(table), "xlsx")
        _expect(as_csv(table).count(b"\n") > len(table.rows), "the CSV lacks rows")


def _round_trip(name: str, folder: Path) -> None:
    project, path = examples.build(name), folder / f"{name}{storage.EXTENSION}"
    storage.save(project, path)
    _expect(storage.load(path) == project, "the project came back changed")


def _reader(extension: str) -> None:
    reading = read(resources.FOLDER / "examples" / "formats" / f"claims_made_up.{extension}", "claims")
    found = len(reading.values), float(reading.values.sum())
    _expect(
        found[0] == _SAMPLE_ROWS and math.isclose(found[1], _SAMPLE_TOTAL) and reading.dates is not None,
        f"it read {found}",
    )


def _old_project(number: int, folder: Path) -> None:
    path = folder / f"format-{number}{storage.EXTENSION}"
    path.write_text(json.dumps(samples.OLD_PROJECTS[number]), "utf-8")
    found = analysis.run(storage.load(path), "survival").survival
    _expect(abs(found - samples.OLD_SURVIVAL) < 1e-5, f"survival is {found}, not {samples.OLD_SURVIVAL}")


def _triangle() -> None:
    (triangle,) = read_triangles(resources.FOLDER / "examples" / "three_lines_motor_triangle_made_up.csv").values()
    found = triangle.rows.shape, str(triangle.start), len(triangle.premiums)
    _expect(found == ((10, 10), "2015-01-01", 10), f"it read {found}")


def _holdings(path: Path) -> None:
    path.write_text(samples.HOLDINGS, "utf-8")
    found = [(row.kind, row.value, row.rating) for row in read_holdings(path).rows]
    _expect(found == [("government_bond", 600, 0), ("bond", 250, 2), ("equity", 150, None)], f"it read {found}")


def _curve(path: Path) -> None:
    path.write_text(samples.CURVE, "utf-8")
    curve = read_curve(path)
    _expect(curve.years == (1, 2, 5, 10) and math.isclose(curve.rates[-1], 0.0325), f"it read {curve.rates}")


def _events(path: Path) -> None:
    path.write_text(samples.EVENTS, "utf-8")
    found = read_events(path).annual_loss
    _expect(math.isclose(found, 90), f"the yearly loss is {found}, not 90")


def _report(path: Path, language: str) -> None:
    before = i18n.language()
    i18n.set_language(language)
    try:
        _expect((i18n._("Survival") == "Survival") == (language == "en"), "the translation is missing")
        left_out = write_report(examples.build("kasko"), path)
    finally:
        i18n.set_language(before)
    _expect(not left_out, " ".join(left_out))
    _expect_file(path.read_bytes(), path.suffix[1:])


def _manual() -> None:
    pages = [f"{folder}/{name}.md" for folder in ("analyses", "ru/analyses") for name in catalogue.ANALYSES]
    missing = [page for page in pages if not (resources.DOCS / page).is_file()]
    _expect(not missing, f"no page for {', '.join(missing)}")
