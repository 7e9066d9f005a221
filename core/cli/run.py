import argparse
import json
from pathlib import Path
from typing import Any

from core.analyses import analysis
from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.cli.summary import summary
from core.project import catalogue, storage
from core.project.model import Project

_LONGEST_UNASKED = 600.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    parser.add_argument("analysis", metavar="ANALYSIS", choices=catalogue.ANALYSES, help=", ".join(catalogue.ANALYSES))
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")


def add_project_arguments(parser: argparse.ArgumentParser, *, runs: bool = True) -> None:
    parser.add_argument("project", metavar="PROJECT", type=Path)
    parser.add_argument(
        "--set",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        dest="changes",
        help="for this run, put a JSON value at a dotted key" if runs else "put a JSON value at a dotted key",
    )
    if runs:
        parser.add_argument("--allow-long", action="store_true", help="start even if it would take over ten minutes")


def execute(arguments: argparse.Namespace) -> None:
    project = project_from(arguments)
    refuse_if_long(arguments, analysis.estimated_seconds(project, arguments.analysis))
    result = analysis.run(project, arguments.analysis)
    if arguments.json:
        print(json.dumps(analysis.published(project, arguments.analysis, result), allow_nan=False))
    else:
        print(summary(analysis.present(project, arguments.analysis, result)))


def project_from(arguments: argparse.Namespace) -> Project:
    return storage.load(arguments.project).edited(changes_from(arguments))


def changes_from(arguments: argparse.Namespace) -> dict[str, Any]:
    return dict(map(_change, arguments.changes))


def refuse_if_long(arguments: argparse.Namespace, seconds: float) -> None:
    if seconds > _LONGEST_UNASKED and not arguments.allow_long:
        message = _("This would take about {duration}. Ask for less, or add --allow-long.")
        raise UserError(message.format(duration=formatting.duration(seconds)))


def _change(text: str) -> tuple[str, Any]:
    key, equals, value = text.partition("=")
    if not (equals and key.strip()):
        raise UserError(_("--set needs KEY=VALUE, not “{text}”.").format(text=text))
    try:
        return key.strip(), json.loads(value)
    except (ValueError, RecursionError) as error:
        # Shells strip the quotes from a JSON string, so a bare word is taken as text.
        if value[:1].isalpha():
            return key.strip(), value
        raise UserError(_("{key}: “{text}” is not a JSON value.").format(key=key, text=value)) from error
