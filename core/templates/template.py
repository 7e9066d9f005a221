"""Takes the choices out of a project's lines, and the data out of a template."""

import json
import math
from collections.abc import Iterator
from typing import Any

from core.base.errors import UserError
from core.base.i18n import _
from core.building.balance import place_of
from core.building.from_data import LOADING, Entry
from core.editing import lines
from core.experience.expected_files import OF_REGISTER, OF_TRIANGLE, CompanyFile, CompanyKind, ExpectedFile, LawRule
from core.experience.on_level import on_level
from core.experience.registers import Data, Register
from core.experience.severity import FromSample
from core.experience.variation import own_variation
from core.parameters import keys
from core.project import storage
from core.project.business import Line, Premium
from core.project.model import Project
from core.project.reserve import Reserve

_DATED = ("left_out", "reported")
"""These speak of one file's own months."""
_OWN_HISTORIES = ("analyses.dividends.history", ".experience")


def expected_files_of(project: Project, place: int) -> list[ExpectedFile]:
    """For the files that the line holds or awaits."""
    line = project.lines[place]
    held = list(_held(project, line, place))
    return held + [expected for expected in line.data.awaited if expected.kind in line.awaits]


def template_of(project: Project) -> Project:
    """Without claims, premiums, reserves, capital, holdings or tables of events, and with all else."""
    if not any(line.claims or expected_files_of(project, place) for place, line in enumerate(project.lines)):
        raise UserError(_("The project has no claims yet. Open a claims file or an example."))
    entries = [_emptied(project, place) for place in range(len(project.lines))]
    own = [key for key, _section in keys.sections(project.analyses, "analyses") if key.endswith(_OWN_HISTORIES)]
    cleared = _without_own_files(project).edited(
        dict.fromkeys(own) | {"name": "", "report.author": "", "capital": 0.0, "scenarios": ()}
    )
    return lines.with_lines(cleared.edited({"placeholders": (*cleared.placeholders, "capital")}), entries)


def _without_own_files(project: Project) -> Project:
    """An empty balance sheet would show the branch as insolvent, so there is none until its holdings come."""
    own: dict[str, Any] = {"man_made": None, "premium_year_before": None, "given": {}}
    changes: dict[str, Any] = {
        "balance_sheet": None,
        "valuation_date": None,
        **{f"regulator.{key}": own[key] for key in own},
    }
    for segment in project.regulator.segments:
        changes |= {f"regulator.segments.{segment}.{name}": None for name in ("premium_volume", "reserve_volume")}
    changes["company_files"] = list(_company_files(project))
    typed = [peril for peril in project.perils if not peril.events]
    return project.edited(changes | ({"perils": typed} if len(typed) < len(project.perils) else {}))


def _company_files(project: Project) -> Iterator[CompanyFile]:
    def awaited(kind: CompanyKind, kept: dict[str, Any], peril: str = "", **more: str) -> CompanyFile:
        return place_of(project, kind, peril).model_copy(update={"awaited": True, "kept": _plain(kept), **more})

    yield from (each for each in project.company_files if each.kind == "curve")
    if sheet := project.balance_sheet:
        yield awaited("assets", {"curve": sheet.curve, "reinsurers": sheet.reinsurers})
    elif (assets := place_of(project, "assets")).awaited:
        yield assets
    for peril in project.perils:
        if peril.events:
            yield awaited("events", {"line": peril.line, "layers": peril.layers}, peril.name, file=peril.events.file)
    held = ["", *(peril.name for peril in project.perils)]
    yield from (each for each in project.company_files if each.awaited and each.peril not in held)


def _emptied(project: Project, place: int) -> Entry:
    line, expected_files = (
        project.lines[place],
        [_for_any_branch(expected) for expected in expected_files_of(project, place)],
    )
    made_up = [key for key in lines.made_up_in(project, place) if not key.startswith(("data", "premium.rate"))]
    changes: dict[str, Any] = {
        "data": Data(awaited=tuple(expected_files)),
        "reserve": Reserve(**{name: getattr(line.reserve, name) for name in ("variation", "model_error", "payments")}),
    }
    if line.held_reserve.amount:
        made_up.append("reserve.amount")
    # A line without a claims file is itself an assumption, and stays.
    if any(expected.kind == "claims" for expected in expected_files):
        changes["claims"] = None
        if line.premium and line.premium.rate is not None:
            loading = round(line.loading, 2) if line.claims else LOADING
            changes["premium"] = Premium(loading=loading, expenses=line.premium.expenses)
            made_up.append("premium.loading")
        elif line.premium:
            changes["premium"] = Premium(loading=line.premium.loading, expenses=line.premium.expenses)
    return line.model_copy(update=changes), list(dict.fromkeys(made_up))


def _for_any_branch(expected: ExpectedFile) -> ExpectedFile:
    kept = {name: value for name, value in expected.kept.items() if name != "exposure_file"}
    if "history" in kept:
        kept["history"] = kept["history"] | {"planned_exposure": None}
    return expected.model_copy(update={"kept": kept, "sets_reserve": True})


def _held(project: Project, line: Line, place: int) -> Iterator[ExpectedFile]:
    only_typed = not any(each.data.claims or each.data.awaited for each in project.lines)
    if line.data.claims or (line.claims and (only_typed or isinstance(line.claims.size, FromSample))):
        yield _claims_slot(project, line, place)
    if register := line.data.premiums:
        yield ExpectedFile(
            kind="premiums", file=register.origin.file, choices=_choices(register), kept=_period(register)
        )
    if triangle := line.reserve.triangle:
        yield ExpectedFile(
            kind="triangle",
            file=triangle.source.partition(", ")[0],
            choices=triangle.choices,
            kept={name: getattr(triangle, name) for name in OF_TRIANGLE},
            sets_reserve=not line.reserve.amount or _is_the_triangles(line),
            sets_variation=line.reserve.variation is None or line.reserve.amount is not None,
        )


def _claims_slot(project: Project, line: Line, place: int) -> ExpectedFile:
    register, claims, common = line.data.claims, line.claims, project.common_variation
    expected: dict[str, Any] = {}
    if register:
        history = {name: value for name, value in register.history if name not in _DATED}
        kept = {name: _plain(getattr(register, name)) for name in OF_REGISTER} | {"history": history}
        expected = {"file": register.origin.file, "choices": _choices(register), "kept": kept | _period(register)}
    if claims:
        size = dict(claims.size)
        expected["law"] = LawRule(
            name=size["law"],
            threshold=size.get("above", 0.0),
            tail_start=(register and register.tail_start) or project.get("analyses.fit.tail_start"),
            components=project.get("analyses.fit.components"),
            degree=size.get("degree"),
            logarithmic=size.get("logarithmic", True),
        )
        from_file = register and claims.largest == on_level(register).highest_limit
        if not (from_file or "claims.largest" in lines.made_up_in(project, place)):
            expected["largest"] = claims.largest
        if not (register and (common or claims.variation) and claims.variation == own_variation(register, common)):
            expected["variation"] = claims.variation
    return ExpectedFile(kind="claims", **expected)


def _choices(register: Register) -> dict[str, Any]:
    """A format 1 file kept only the origin's words."""
    origin = register.origin
    if origin.choices:
        return origin.choices
    pairs = (entry.partition(" = ") for entry in origin.filter.split("; ") if entry)
    filters = {column: values.split(", ") for column, _equals, values in pairs}
    known: dict[str, Any] = {"value_column": origin.value_column, "date_column": origin.date_column, "filters": filters}
    known |= {"scale": origin.scale, "drop_duplicates": "duplicate" in origin.skipped_counts}
    return {name: value for name, value in known.items() if value}


def _period(register: Register) -> dict[str, Any]:
    """A first day counts as a choice only where it leaves rows out."""
    if register.dates is None:
        return {} if register.simulated else {"years": register.years}
    cuts = register.start and register.dates.array.min().item() < register.start
    return {"start": str(register.start)} if cuts else {}


def _plain(value: object) -> Any:
    return json.loads(storage.as_text(value))


def _is_the_triangles(line: Line) -> bool:
    """Older projects hold a copy of the triangle's reserve and of its variation, as if they were typed."""
    untyped = line.model_copy(update={"reserve": line.reserve.model_copy(update={"amount": None})})
    return math.isclose(untyped.held_reserve.amount, line.held_reserve.amount, rel_tol=5e-3)
