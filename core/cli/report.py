import argparse
import sys
from pathlib import Path

from core.cli.run import add_project_arguments, project_from, refuse_if_long
from core.project import catalogue
from core.report.choice import chosen_analyses, offered_analyses, seconds_for
from core.report.report import write_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, required=True, help="a .docx, .pdf or .xlsx file")
    parser.add_argument(
        "--analyses",
        metavar="NAME",
        nargs="+",
        action="extend",
        help=f"all, or some of: {', '.join(catalogue.ANALYSES)}; "
        "by default fit, survival and those that have settings in the project",
    )


def execute(arguments: argparse.Namespace) -> None:
    project = project_from(arguments)
    names = chosen_analyses(project, _names(arguments.analyses) if arguments.analyses else None)
    refuse_if_long(arguments, sum(seconds_for(project, name) for name in names))
    for sentence in write_report(project, arguments.output, names):
        print(sentence, file=sys.stderr)


def _names(words: list[str]) -> list[str]:
    """Commas separate names as well as spaces do."""
    given = ",".join(words).replace(",", " ").split()
    return [name for word in given for name in (offered_analyses() if word == "all" else [word])]
