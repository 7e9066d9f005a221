"""Giving a project the holdings, the curve or the catastrophe events that were read from a file."""

from collections.abc import Mapping
from typing import Any

from core.base.errors import UserError
from core.base.i18n import _
from core.data.balance.choices import BalanceChoices
from core.data.balance.curves import CurveReading
from core.data.balance.events import EventsReading
from core.data.balance.holdings import Holding, HoldingsReading
from core.experience.expected_files import CompanyFile, CompanyKind
from core.project.balance_sheet import STEP_LETTERS
from core.project.model import Project


def place_of(project: Project, kind: CompanyKind, peril: str = "") -> CompanyFile:
    """With no choices if no such file was read before."""
    held = (each for each in project.company_files if (each.kind, each.peril) == (kind, peril))
    return next(held, CompanyFile(kind=kind, peril=peril))


def _noted(project: Project, kind: CompanyKind, file: str, choices: BalanceChoices, peril: str = "") -> dict[str, Any]:
    others = (each for each in project.company_files if (each.kind, each.peril) != (kind, peril))
    return {
        "company_files": (*others, CompanyFile(kind=kind, peril=peril, file=file, choices=choices.lasting().as_json()))
    }


def dated_by(project: Project, choices: BalanceChoices) -> BalanceChoices:
    """For reading holdings: the project's valuation date answers that question, unless the choices already do."""
    if project.valuation_date is None or "valuation_date" in choices.answers:
        return choices
    return choices.answered("valuation_date", project.valuation_date.isoformat())


def before_holdings(project: Project) -> Project:
    """A made-up capital is no assumption once own funds take its place."""
    return project.model_copy(update={"placeholders": tuple(key for key in project.placeholders if key != "capital")})


def with_holdings(project: Project, reading: HoldingsReading) -> Project:
    """They replace the assets, and the other liabilities if the file has any. Raises a question that is still open."""
    for question in reading.questions:
        raise question
    # Cash that was paid in to reach some capital belonged to the old assets.
    sheet = dict(project.balance_sheet or place_of(project, "assets").kept) | {
        "assets": list(map(_asset, reading.rows)),
        "own_funds": None,
    }
    if reading.other_liabilities is not None:
        sheet["other_liabilities"] = reading.other_liabilities
    changes = {"balance_sheet": sheet, "valuation_date": project.valuation_date or reading.valuation_date}
    return project.edited(changes | _noted(project, "assets", reading.account.source, reading.account.choices))


def with_curve(project: Project, reading: CurveReading) -> Project:
    """The project must have a balance sheet: an empty one would take the place of its capital."""
    if project.balance_sheet is None:
        raise UserError(_("A curve belongs to a balance sheet. Enter the assets first."))
    changes = {"balance_sheet.curve": {"years": reading.years, "rates": reading.rates}}
    return project.edited(changes | _noted(project, "curve", reading.account.source, reading.account.choices))


def with_events(project: Project, reading: EventsReading, line: str = "", name: str = "") -> Project:
    """Adds a peril, named after the file by default. One of that name gets the new events, and keeps its cover."""
    fields = ("rates", "losses", "deviations", "exposures", "year_numbers", "years")
    events = {key: getattr(reading, key) for key in fields} | {"file": reading.account.source}
    return with_table(project, events, reading.account.choices, line, name)


def with_table(
    project: Project, events: Mapping[str, Any], choices: BalanceChoices, line: str = "", name: str = ""
) -> Project:
    """As `with_events`, for the fields of an `Events`."""
    name = name.strip() or events["file"].rsplit(".", 1)[0]
    lines = {each.name.strip().casefold(): each.name for each in project.lines}
    if line and line.strip().casefold() not in lines:
        raise UserError(_("There is no line “{name}”.").format(name=line))
    perils: dict[str, Any] = {peril.name: peril for peril in project.perils}
    kept = (
        {"line": perils[name].line, "layers": perils[name].layers}
        if name in perils
        else place_of(project, "events", name).kept
    )
    perils[name] = kept | {"name": name, "events": events} | ({"line": lines[line.strip().casefold()]} if line else {})
    return project.edited({"perils": list(perils.values())} | _noted(project, "events", events["file"], choices, name))


def _asset(row: Holding) -> dict[str, Any]:
    same = {key: getattr(row, key) for key in ("name", "kind", "value", "duration", "issuer", "currency")}
    return same | {"rating": None if row.rating is None else STEP_LETTERS[row.rating], "yield": row.yearly_yield}
