"""The options of `new` and `update` that give a project its holdings, its curve and its tables of events."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from core.base import files, formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.building import balance, sheet_edits
from core.cli.inspect_balance import describe, read_or_refuse, unanswered, with_answers
from core.cli.reading_options import declaration_of, flag_of, given_choices, given_options
from core.experience.expected_files import CompanyKind
from core.project.model import Project
from core.templates.company_files import peril_of, tables_of

_OF_ANY = ("sheet", "range", "header_row", "encoding", "separator", "decimal", "filter", "value_column")
_OPTIONS: dict[CompanyKind, tuple[str, ...]] = {
    "assets": (*_OF_ANY, "scale", "add_column", "date_order"),
    "curve": (*_OF_ANY, "date_column", "date_order"),
    "events": (*_OF_ANY, "scale", "add_column", "year_column", "simulated_years", "exposure_column"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the balance sheet and catastrophes")
    group.add_argument("--assets", metavar="FILE", type=Path, help="the holdings")
    group.add_argument("--curve", metavar="FILE", type=Path, help="the risk-free curve")
    group.add_argument("--events", metavar="[PERIL=]FILE", action="append", help="a loss table; may be repeated")
    group.add_argument("--events-line", metavar="LINE", help="the line that pays for these perils")
    for kind, names in _OPTIONS.items():
        group = parser.add_argument_group(f"how the file of --{kind} is read")
        for name in names:
            group.add_argument(flag_of(f"{kind}_", name), **declaration_of(name))
        purpose = "to a question of the reader; may be repeated"
        group.add_argument(f"--{kind}-answer", metavar="QUESTION=ANSWER", action="append", help=purpose)


def settle(arguments: argparse.Namespace) -> None:
    """Refuses an option without its file, and an output that would replace one of the files.

    `--valuation-date` is declared for a triangle. It dates the holdings too, and with them it needs no triangle.
    """
    arguments.holdings_date = arguments.assets and arguments.valuation_date
    if arguments.assets and not arguments.triangle:
        arguments.valuation_date = None
    for kind in (kind for kind in _OPTIONS if not getattr(arguments, kind)):
        own = [f"--{kind}-{name}" for name in ("answer", "line") if getattr(arguments, f"{kind}_{name}", None)]
        for option in (*given_options(arguments, f"{kind}_"), *own):
            raise UserError(_("{option} needs {other}.").format(option=option, other=f"--{kind}"))
    for path in filter(
        None, (arguments.assets, arguments.curve, *(_named(each)[1] for each in arguments.events or ()))
    ):
        if files.is_same(path, arguments.output):
            raise UserError(_("The project would overwrite the data file “{name}”.").format(name=path.name))


def with_files(project: Project, arguments: argparse.Namespace) -> tuple[Project, list[str]]:
    """The project with the files that were given, and what there is to say of them."""
    told: list[str] = []

    def read(kind: CompanyKind, path: Path, peril: str = "") -> Any:
        start = balance.place_of(project, kind, peril).how()
        choices = replace(start, file=replace(start.file, **given_choices(arguments, f"{kind}_")))
        choices = with_answers(choices, getattr(arguments, f"{kind}_answer") or [])
        choices = balance.dated_by(project, choices) if kind == "assets" else choices
        reading = read_or_refuse(kind, path, choices, f"{kind}_")
        for question in getattr(reading, "questions", ()):
            raise unanswered(path, question, f"{kind}_")
        told.append(describe(kind, reading))
        return reading

    if arguments.holdings_date:
        project = project.edited({"valuation_date": arguments.holdings_date})
    if arguments.assets:
        before = balance.before_holdings(project)
        holdings = read("assets", arguments.assets)
        project, guessed = sheet_edits.with_read_assets(before, balance.with_holdings(before, holdings))
        told += [_("Bonds without a duration are assumed to have one of four years.")] * bool(guessed)
        if before.valuation_date and not arguments.holdings_date:
            text = _("Warning: the valuation date stays {date}. Give a new one with --valuation-date.")
            told.append(text.format(date=formatting.date(before.valuation_date)))
    if arguments.curve:
        project = balance.with_curve(project, read("curve", arguments.curve))
    elif arguments.assets and not project.get("balance_sheet.curve.years"):
        told.append(_("Warning: there is no curve, so nothing is discounted. Give one with --curve."))
    tables = [(_peril_for(project, word), _named(word)[1]) for word in arguments.events or ()]
    for place, (name, path) in enumerate(tables):
        if name in dict(tables[:place]):
            raise UserError(_("Two files are given for “{title}”.").format(title=name))
        events = read("events", path, name)
        project = balance.with_events(project, events, arguments.events_line or "", name)
        line = next(line for line in project.lines if name in (peril.name for peril in project.perils_of(line)))
        told.append(_("The peril “{peril}” is paid by “{line}”.").format(peril=name, line=line.title))
    return project, told


def _named(word: str) -> tuple[str, Path]:
    name, equals, rest = word.partition("=")
    return (name.strip(), Path(rest)) if equals and not files.exists(Path(word)) else ("", Path(word))


def _peril_for(project: Project, word: str) -> str:
    """A guess would count a storm twice, or put an earthquake in its place."""
    name, path = _named(word)
    if name := name or peril_of(project, path) or "":
        return name
    if known := tables_of(project):
        message = _("Say which peril “{name}” is for, as in {option}. A new name adds a peril.")
        raise UserError(message.format(name=path.name, option=f'--events "{next(iter(known))}={word}"'))
    return path.stem.strip()
