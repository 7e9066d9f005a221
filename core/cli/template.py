import argparse
from pathlib import Path

from core.base import files
from core.base.errors import UserError
from core.base.i18n import _
from core.cli.run import add_project_arguments, project_from
from core.project import storage
from core.templates.company_files import awaited_by
from core.templates.files import wanted_by
from core.templates.template import template_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser, runs=False)
    parser.add_argument("-o", "--output", metavar="TEMPLATE", type=Path, required=True)


def execute(arguments: argparse.Namespace) -> None:
    template = template_of(project_from(arguments))
    if files.is_same(arguments.project, arguments.output):
        raise UserError(_("A template holds no data, so it must not replace the project itself."))
    storage.save(template, arguments.output)
    titles = "; ".join(
        [*(each.title for each in wanted_by(template) if each.awaited), *(each.title for each in awaited_by(template))]
    )
    print(_("The template takes these files: {files}.").format(files=titles))
