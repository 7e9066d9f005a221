"""Triangles on the command line: the options that say how one is read, and its description."""

import argparse
import datetime
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.building import from_triangles
from core.cli.reading_options import declaration_of, flag_of, given_choices, refusal
from core.data.source import Source
from core.data.triangles.choices import BLANKS, LAYOUTS, VALUES, TriangleChoices
from core.data.triangles.draft import Work
from core.data.triangles.reader import understand
from core.data.triangles.shape import BASES, PERIODS, SHARES
from core.data.triangles.wording import how_read
from core.editing import lines
from core.experience.development.estimate import estimate
from core.experience.triangle import Triangle
from core.project.model import Project

PREFIX = "triangle_"
_SHARED = (
    "value_column",
    "line_column",
    "filter",
    "scale",
    "sheet",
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
}


@dataclass(frozen=True)
class Found:
    name: str
    triangles: dict[str, Triangle]
    work: Work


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
    print(json.dumps(_as_json(found), indent=2) if arguments.json else "\n".join(_describe(found)))


def _read(path: Path, arguments: argparse.Namespace, *prefixes: str) -> Found:
    """The options of a later prefix overrule those of an earlier one."""
    given = {name: getattr(arguments, name) for name in _OWN}
    for prefix in prefixes:
        given |= given_choices(arguments, prefix)
    for name in set(given) - {*_OWN, *_SHARED, "filters"}:
        raise UserError(
            _("{option} does not apply to a triangle.").format(option=flag_of("", name.replace("_columns", "_column")))
        )
    found = understand(Source(path), TriangleChoices(**given))
    if found.obstacle:
        raise refusal(path, found.obstacle, prefixes[-1])
    return Found(path.name, {label: Triangle.from_reading(each) for label, each in found.triangles.items()}, found.work)


def _describe(found: Found) -> list[str]:
    text = [how_read(found.work.settled)]
    for label, triangle in found.triangles.items():
        message = _("Origins: {first} to {last}; columns: {columns}; {basis}, {share}; latest diagonal: {total}.")
        facts = message.format(
            first=triangle.origins[0],
            last=triangle.origins[-1],
            columns=len(triangle.ages),
            basis=_(BASES[triangle.basis]).lower(),
            share=_(SHARES[triangle.share]).lower(),
            total=formatting.number(triangle.latest_total, 6),
        )
        text.append(f"{label}: {facts}" if label else facts)
    text += [*found.work.notes, *(_("Warning: {text}").format(text=each) for each in found.work.warnings)]
    return [found.name, *(f"  {line}" for line in text)]


def _as_json(found: Found) -> dict[str, Any]:
    """The first triangle's fields stand at the top too."""
    each = {
        label: {
            "origins": triangle.origins,
            "ages": triangle.ages,
            "triangle": triangle.rows.as_list(slice(None)),
            "sum": triangle.latest_total,
            **{name: getattr(triangle, name) for name in ("period", "last_months", "basis", "share", "premiums")},
        }
        for label, triangle in found.triangles.items()
    }
    names = ("layout", "values", "value_column", "origin_column", "development_column", "line_column", "sheet")
    settled = {name: getattr(found.work.settled, name) for name in names}
    remarks = {"notes": found.work.notes, "warnings": found.work.warnings}
    return next(iter(each.values())) | settled | remarks | {"lines": each if any(each) else {}}


def with_reserves(project: Project, arguments: argparse.Namespace) -> tuple[Project, list[str]]:
    """Gives each line its triangle, and the reserve that follows from it; and says so."""
    if not arguments.triangle:
        return project, []
    # Where there is no claims file, the options without a prefix are the triangle's too.
    found = _read(arguments.triangle, arguments, *((PREFIX,) if arguments.claims else ("", PREFIX)))
    project, text = from_triangles.with_triangles(project, found.triangles), _describe(found)
    held = [line.reserve.triangle for line in project.lines]
    for label in (label for label, triangle in found.triangles.items() if triangle not in held):
        text.append(_("There is no line “{name}”.").format(name=label))
    for place, line in enumerate(project.lines):
        try:
            offered = (
                estimate(line.reserve.triangle).for_line(line.reinsurance.ceded_share)
                if line.reserve.triangle
                else None
            )
            remark = _("The triangle gives the line no reserve. The page Reserves says why.")
        except UserError as error:
            offered, remark = {}, str(error)
        if offered:
            project = project.edited(lines.changes_for(project, place, offered))
            amount, variation = offered["reserve.amount"], offered.get("reserve.variation", np.nan)
            message = _("Reserve: {amount}; its variation over one year: {variation}.")
            remark = message.format(amount=formatting.money(amount), variation=formatting.percent(variation, 1))
        if offered is not None:
            text.append(f"{line.name}: {remark}" if line.name else remark)
    return project, text
