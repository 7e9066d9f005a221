"""Triangles on the command line: the options that say how one is read, and its description."""

import argparse
import datetime
import json
import math
from pathlib import Path
from typing import Any

from core.base.errors import UserError
from core.base.i18n import _
from core.building import from_triangles
from core.building.triangle_outcomes import Examined, examine
from core.cli.reading_options import declaration_of, flag_of, given_choices, refusal
from core.data.source import Source
from core.data.triangles.choices import BLANKS, LAYOUTS, OUTCOMES, UNITS, VALUES, TriangleChoices
from core.data.triangles.shape import BASES, PERIODS, SHARES
from core.data.triangles.wording import how_read
from core.project.model import Project

PREFIX = "triangle_"
_SHARED = (
    "value_column",
    "line_column",
    "filter",
    "scale",
    "sheet",
    "range",
    "header_row",
    "decimal",
    "date_order",
    "encoding",
    "separator",
)
_OWN: dict[str, dict[str, Any]] = {
    "layout": {"choices": LAYOUTS, "help": "origins in rows or in columns, or a row for each cell or payment"},
    "origin_column": {"metavar": "NAME", "help": "the column of origins or of dates of loss, or none"},
    "development_column": {"metavar": "NAME", "help": "the column of lags, calendar periods or dates of payment"},
    "values": {"choices": VALUES, "help": "what the amounts are"},
    "blanks": {"choices": BLANKS, "help": "what an empty cell inside the triangle is"},
    "period": {"choices": PERIODS, "help": "an origin period, for payments or for origins without dates"},
    "valuation_date": {"metavar": "YYYY-MM-DD", "type": datetime.date.fromisoformat, "help": "the data's last day"},
    "basis": {"choices": BASES, "help": "whether the amounts include case reserves"},
    "share": {"choices": SHARES, "help": "of reinsurance"},
    "unit": {"choices": UNITS, "help": "what the cells are; loss ratios are multiplied by the premiums"},
    "outcome": {"choices": OUTCOMES, "help": "take a reading whose figures are unlike an insurer's"},
}


def add_triangle_options(parser: argparse.ArgumentParser, prefix: str = "") -> None:
    """Without a prefix, the options that any file has are taken to be there already."""
    group = parser.add_argument_group("how a triangle is read")
    for name in _SHARED if prefix else ():
        group.add_argument(flag_of(prefix, name), **declaration_of(name))
    for name, declaration in _OWN.items():
        group.add_argument(*dict.fromkeys((flag_of("", name), flag_of(prefix, name))), **declaration)


def refuse_options(arguments: argparse.Namespace, missing: str) -> None:
    """For a command that reads no triangle."""
    shared = [flag_of(PREFIX, name) for name in _SHARED if getattr(arguments, PREFIX + name, None) is not None]
    for option in shared + [flag_of("", name) for name in _OWN if getattr(arguments, name) is not None]:
        raise UserError(_("{option} needs {other}.").format(option=option, other=missing))


def inspect(arguments: argparse.Namespace) -> None:
    found = _read(arguments.file, arguments, "")
    print(json.dumps(_as_json(found), indent=2) if arguments.json else "\n".join(_describe(arguments.file, found)))


def triangle_choices(arguments: argparse.Namespace, *prefixes: str) -> dict[str, Any]:
    """The fields of `TriangleChoices` that were given. The options of a later prefix overrule an earlier one's."""
    given = {name: value for name in _OWN if (value := getattr(arguments, name)) is not None}
    for prefix in prefixes:
        given |= given_choices(arguments, prefix)
    for name in set(given) - {*_OWN, *_SHARED, "filters", "range_follows"}:
        raise UserError(
            _("{option} does not apply to a triangle.").format(option=flag_of("", name.replace("_columns", "_column")))
        )
    return given


def _read(path: Path, arguments: argparse.Namespace, *prefixes: str) -> Examined:
    examined = examine(Source(path), TriangleChoices(**triangle_choices(arguments, *prefixes)))
    if examined.obstacle:
        raise refusal(path, examined.obstacle, prefixes[-1])
    return examined


def _describe(path: Path, examined: Examined) -> list[str]:
    work = examined.found.work
    text = [how_read(work.settled)]
    for label, triangle in examined.triangles.items():
        facts = _("Origins: {first} to {last}; columns: {columns}; {basis}, {share}.").format(
            first=triangle.origins[0],
            last=triangle.origins[-1],
            columns=len(triangle.ages),
            basis=_(BASES[triangle.basis]).lower(),
            share=_(SHARES[triangle.share]).lower(),
        )
        figures = " ".join(f"{caption}: {value}." for caption, value in examined.outcomes[label].figures().items())
        text += [f"{label}: {facts}" if label else facts, f"  {figures}"]
    text += [*work.notes, *(_("Warning: {text}").format(text=each) for each in work.warnings)]
    return [path.name, *(f"  {line}" for line in text)]


def _as_json(examined: Examined) -> dict[str, Any]:
    """The first triangle's fields stand at the top too."""
    found, each = examined.found, {}
    for label, triangle in examined.triangles.items():
        outcome = examined.outcomes[label]
        figures = {"reserve": outcome.reserve, "loss_ratio": outcome.ultimate / outcome.premium}
        each[label] = {
            "origins": triangle.origins,
            "ages": triangle.ages,
            "triangle": triangle.rows.as_list(slice(None)),
            "sum": triangle.latest_total,
            **{name: value if math.isfinite(value) else None for name, value in figures.items()},
            **{name: getattr(triangle, name) for name in ("period", "last_months", "basis", "share", "premiums")},
        }
    names = ("layout", "values", "value_column", "origin_column", "development_column", "line_column", "sheet", "range")
    settled = {name: getattr(found.work.settled, name) for name in names}
    areas = found.loaded.areas(found.sheet) if found.loaded else []
    tables = [{"range": str(area.cells), "name": area.name} for area in areas]
    remarks = {"tables": tables, "notes": found.work.notes, "warnings": found.work.warnings}
    return next(iter(each.values())) | settled | remarks | {"lines": each if any(each) else {}}


def with_reserves(project: Project, arguments: argparse.Namespace) -> tuple[Project, list[str]]:
    """Gives each line its triangle, which its reserve then follows; and says so."""
    if not arguments.triangle:
        return project, []
    # Where there is no claims file, the options without a prefix are the triangle's too.
    found = _read(arguments.triangle, arguments, *((PREFIX,) if arguments.claims else ("", PREFIX)))
    project, text = from_triangles.with_triangles(project, found.triangles), _describe(arguments.triangle, found)
    held = [line.reserve.triangle for line in project.lines]
    for label in (label for label, triangle in found.triangles.items() if triangle not in held):
        text.append(_("There is no line “{name}”.").format(name=label))
    for line in (line for line in project.lines if line.reserve.triangle):
        remark = from_triangles.reserve_in_words(line)
        text.append(f"{line.name}: {remark}" if line.name else remark)
    return project, text
