"""The options of `new` that bring the claims to next year's level from further files."""

import argparse
from pathlib import Path
from typing import Any

from core.base.errors import UserError
from core.base.files import exists
from core.base.i18n import _
from core.building.from_data import with_guesses_renewed
from core.cli.reading_options import add_reading_options, given_options, read_file
from core.data.series.reading import Kind
from core.editing import lines
from core.editing.adjustments import adjustments_of
from core.experience.registers import Series
from core.project.model import Project

_FILES: dict[str, tuple[Kind, str]] = {
    "price_index": ("index", "levels of prices by date, to which every line's claims are indexed"),
    "exposure_file": ("exposure", "the exposure earned by date, for a company of one line"),
}


def add_level_options(parser: argparse.ArgumentParser) -> None:
    for name, (_kind, help_text) in _FILES.items():
        parser.add_argument("--" + name.replace("_", "-"), metavar="FILE", type=Path, help=help_text)
        add_reading_options(parser, f"how the {name.replace('_', ' ')} is read", f"{name}_")


def with_levels(project: Project, arguments: argparse.Namespace) -> tuple[Project, list[str]]:
    """The project, and its adjustments in words."""
    changes: dict[str, Any] = {}
    for name, (kind, _help) in _FILES.items():
        path, flag = getattr(arguments, name), "--" + name.replace("_", "-")
        if path is None and (stray := given_options(arguments, f"{name}_")):
            raise UserError(_("{option} needs a file given with {flag}.").format(option=stray[0], flag=flag))
        if path is None:
            continue
        if not arguments.claims:
            raise UserError(_("{option} needs a file given with {flag}.").format(option=flag, flag="--claims"))
        series = Series.from_reading(read_file(path, kind, arguments, f"{name}_")[0])
        if exists(arguments.output) and path.samefile(arguments.output):
            raise UserError(_("The project would overwrite the data file “{name}”.").format(name=path.name))
        if kind == "index":
            changes["data.claims.index"] = series
        elif project.has_several_lines:
            raise UserError(_("The company has several lines, and this needs one of them."))
        else:
            changes |= {"data.claims.exposure_file": series, "data.claims.history.basis": "exposure"}
    for index, line in enumerate(project.lines if changes else ()):
        if line.data.claims:
            project = with_guesses_renewed(project.edited(lines.changes_for(project, index, changes)))
    told = [
        f"{line.name}. " * bool(project.has_several_lines) + f"{name}: {text}"
        for line in project.lines
        for name, text in (adjustments_of(line.data.claims) if line.data.claims else ())
    ]
    return project, told
