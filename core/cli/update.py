import argparse
from pathlib import Path

from core.base import files
from core.base.errors import UserError
from core.base.i18n import _
from core.cli import balance_files, triangles
from core.cli.reading_options import add_reading_options, given_choices, given_options, refusal
from core.cli.run import add_project_arguments, changes_from
from core.experience.expected_files import KINDS, Kind
from core.project import storage
from core.project.model import Project
from core.templates.files import Wanted, named_like, read, wanted_by
from core.templates.filling import Filling

_PREFIXES = {"claims": "", "premiums": "premiums_", "triangle": "triangle_"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser, runs=False)
    for kind in KINDS:
        purpose = "may be repeated, where lines have files of their own"
        parser.add_argument(f"--{kind}", metavar="[LINE=]FILE", action="append", default=[], help=purpose)
    parser.add_argument("-o", "--output", metavar="PROJECT", type=Path, required=True)
    parser.add_argument("--years", metavar="N", type=float, help="the time that files without dates cover")
    add_reading_options(parser, "to overrule how the claims file is read", "", "claims_")
    add_reading_options(parser, "to overrule how the premiums file is read", "premiums_")
    triangles.add_triangle_options(parser, triangles.PREFIX)
    balance_files.add_arguments(parser)


def execute(arguments: argparse.Namespace) -> None:
    project = storage.load(arguments.project)
    given = [_matched(project, kind, word) for kind in KINDS for word in getattr(arguments, kind)]
    _check(arguments, project, given)
    filling = Filling(project, arguments.years)
    for wanted, path in given:
        prefix = _PREFIXES[wanted.kind]
        overruled = (triangles.triangle_choices if wanted.kind == "triangle" else given_choices)(arguments, prefix)
        try:
            found = read(wanted, path, overruled)
        except UserError as error:
            raise refusal(path, error, prefix) from error
        filling.take(wanted, found, path)
    filled, about_sheet = balance_files.with_files(filling.project, arguments)
    filling.project = filled.edited(changes_from(arguments))
    storage.save(filling.project, arguments.output)
    print(
        "\n".join(
            [*filling.read, *about_sheet, *(_("Warning: {text}").format(text=text) for text in filling.remarks())]
        )
    )
    if "capital" in filling.project.placeholders and not filling.project.balance_sheet:
        print(_("The capital is an assumption. Give the capital held with --set capital=AMOUNT."))


def _matched(project: Project, kind: Kind, word: str) -> tuple[Wanted, Path]:
    candidates = [each for each in wanted_by(project) if each.kind == kind]
    name, equals, rest = word.partition("=")
    if equals and not files.exists(Path(word)):
        path, candidates = Path(rest), [each for each in candidates if name in each.expected_files]
    else:
        path, candidates = Path(word), named_like(candidates, Path(word))
    if not candidates:
        titles = "; ".join(each.title for each in wanted_by(project))
        raise UserError(_("The project has no place for “{name}”. It takes: {files}.").format(name=word, files=titles))
    if len(candidates) > 1:
        message = _("Say which line “{name}” is for, as in {option}.")
        raise UserError(
            message.format(name=path.name, option=f'--{kind} "{next(iter(candidates[0].expected_files))}={word}"')
        )
    return candidates[0], path


def _check(arguments: argparse.Namespace, project: Project, given: list[tuple[Wanted, Path]]) -> None:
    if not (given or arguments.assets or arguments.curve or arguments.events):
        raise UserError(_("Give the new files with --claims, --premiums, --triangle, --assets, --curve or --events."))
    balance_files.settle(arguments)
    if not arguments.triangle:
        triangles.refuse_options(arguments, "--triangle")
    for kind in ("claims", "premiums"):
        for option in () if getattr(arguments, kind) else given_options(arguments, _PREFIXES[kind]):
            raise UserError(_("{option} needs {other}.").format(option=option, other=f"--{kind}"))
    for place, (wanted, path) in enumerate(given):
        if any(wanted == earlier for earlier, _path in given[:place]):
            raise UserError(_("Two files are given for “{title}”.").format(title=wanted.title))
        if files.is_same(path, arguments.output):
            raise UserError(_("The project would overwrite the data file “{name}”.").format(name=path.name))
    if project.is_template and files.is_same(arguments.project, arguments.output):
        raise UserError(_("The project would overwrite the template. Give it another name."))
