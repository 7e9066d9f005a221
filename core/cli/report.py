import argparse
import sys
from pathlib import Path

from core.base.errors import UserError
from core.base.i18n import _
from core.cli.run import add_project_arguments, project_from, refuse_if_long
from core.project import catalogue, storage
from core.report.choice import Depth, chosen_analyses, offered_analyses, seconds_for
from core.report.logo import stored_logo
from core.report.report import write_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, required=True, help="a .docx, .pdf or .xlsx file")
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--board", action="store_true", help="the board report, of at most ten pages; the default")
    kind.add_argument(
        "--full", action="store_true", help="the full report, for an auditor; the default with --analyses"
    )
    parser.add_argument(
        "--diagnostics", action="store_true", help="add the diagnostics, and to a workbook the points of every chart"
    )
    parser.add_argument(
        "--analyses",
        metavar="NAME",
        nargs="+",
        action="extend",
        help=f"all, or some of: {', '.join(catalogue.ANALYSES)}; "
        "by default the project's own choice, or else one_year, survival, reserves and those with settings. "
        "Every report has overview, solvency and stress",
    )
    parser.add_argument(
        "--compare", metavar="PROJECT", type=Path, help="an earlier project, to explain the change from"
    )
    parser.add_argument("--logo", metavar="FILE", type=Path, help="a PNG, JPEG, BMP or GIF picture for the first page")


def execute(arguments: argparse.Namespace) -> None:
    project = project_from(arguments)
    project = project.edited({"report.logo": stored_logo(arguments.logo)}) if arguments.logo else project
    full = False if arguments.board else True if arguments.full or arguments.analyses else None
    if arguments.board and arguments.diagnostics:
        raise UserError(_("The board report has no diagnostics. Leave out --board or --diagnostics."))
    earlier = storage.load(arguments.compare) if arguments.compare else None
    names = chosen_analyses(project, _names(arguments.analyses) if arguments.analyses else None)
    refuse_if_long(arguments, sum(seconds_for(project, name) for name in names))
    for sentence in write_report(
        project, arguments.output, names, None, earlier, Depth.of(project, full, arguments.diagnostics)
    ):
        print(sentence, file=sys.stderr)


def _names(words: list[str]) -> list[str]:
    """Commas separate names as well as spaces do."""
    given = ",".join(words).replace(",", " ").split()
    return [name for word in given for name in (offered_analyses() if word == "all" else [word])]
