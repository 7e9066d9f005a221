"""A claims or premium file that holds several lines, and a premium that must be shared among them."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from core.base.errors import UserError
from core.base.i18n import _
from core.building import from_data
from core.building.from_data import Entry, Which
from core.building.premium_checks import fall_warning, fall_warnings, period_warning
from core.data.series.lines import split_by_line
from core.data.series.reading import Reading
from core.data.table import folded
from core.editing import lines
from core.experience.from_register import premium_rate_of, register_of
from core.experience.observation import observe
from core.experience.registers import Register
from core.project.business import Line, Premium
from core.project.company import MOST_LINES
from core.project.model import Project


@dataclass(frozen=True)
class Period:
    """Of a file, where the user states it: `start` and `end` for dated rows, `years` for undated ones."""

    start: datetime.date | None = None
    end: datetime.date | None = None
    years: float | None = None


AS_THE_FILE_SUGGESTS = Period()


def with_claims_file(project: Project, reading: Reading, period: Period = AS_THE_FILE_SUGGESTS) -> Project:
    """Each label's claims go to the line of that name, or make a new one. Lines that the file lacks stay."""
    entries = lines.entries_of(project)
    registers = _registers(reading, period)
    # Where no label has a claim, the first is left to say so.
    paid = {name: register for name, register in registers.items() if observe(register).claims}
    if len(paid) > MOST_LINES:
        message = _("The column “{column}” would make {count} lines. A company can have at most {limit}.")
        raise UserError(message.format(column=reading.columns["line_column"], count=len(paid), limit=MOST_LINES))
    if reading.labels is not None and not project.has_several_lines:
        first, made_up = entries[0]
        entries = [] if can_split(project) else [(first.model_copy(update={"name": first.title}), made_up)]
    before = list(entries)
    for name, register in (paid or registers).items():
        place = _place_of(name, before)
        if place is None:
            place = len(entries)
            entries.append(fresh_entry(project, name))
        entries[place] = _knowing(from_data.holding_claims(project, entries[place], register), "claims", period)
    return from_data.with_new_claims(project, entries)


def with_premium_file(project: Project, reading: Reading, period: Period = AS_THE_FILE_SUGGESTS) -> Project:
    """A file that names none of several lines is the whole company's premium, and is shared among them."""
    entries = lines.entries_of(project)
    if project.has_several_lines and not names_a_line(project, reading):
        shared = with_shared_premium(project, total_premium(project, reading, period))
        return _keeping(shared, whole_register(reading, period))
    registers = _registers(reading, period) if project.has_several_lines else {"": whole_register(reading, period)}
    for name, register in registers.items():
        if (place := _place_of(name, entries)) is not None:
            entry = from_data.holding_premiums(project, entries[place], register)
            entries[place] = _knowing(entry, "premiums", period)
    project = from_data.with_guesses_renewed(lines.with_lines(project, entries))
    return _keeping(project, None) if all(line.data.premiums for line in project.lines) else project


def _keeping(project: Project, premiums: Register | None) -> Project:
    """The whole company's file takes the place of the lines' own, whose figures no longer count."""
    entries = []
    for place, (line, made_up) in enumerate(lines.entries_of(project)):
        files = {"company_premiums": None if place else premiums} | ({"premiums": None} if premiums else {})
        made_up = [key for key in made_up if not (premiums and key.startswith("data.premiums"))]
        entries.append((line.model_copy(update={"data": line.data.model_copy(update=files)}), made_up))
    return lines.with_lines(project, entries)


def with_shared_premium(project: Project, total: float | None, known: Mapping[str, float] | None = None) -> Project:
    """Lines named in `known` earn that. What is left of `total` goes to the others as their expected claims do."""
    entries, known = lines.entries_of(project), known or {}
    others = [line for line in project.lines if line.name not in known and line.claims]
    left, claims = (total or 0.0) - sum(known.values()), sum(line.expected_claims for line in others)
    if total is not None and others and left <= 0:
        raise UserError(_("The company's premium must be more than what is typed for some of its lines."))
    for place, line in enumerate(project.lines):
        if line.name in known:
            entries[place] = from_data.earning(entries[place], known[line.name])
        elif total is not None and line.claims:
            share = line.expected_claims / claims
            entries[place] = from_data.earning(entries[place], left * share, assumed=len(others) > 1)
    return from_data.with_guesses_renewed(lines.with_lines(project, entries))


def total_premium(project: Project, reading: Reading, period: Period = AS_THE_FILE_SUGGESTS) -> float:
    return premium_rate_of(whole_register(reading, period), project.time_unit)


def fresh_entry(project: Project, name: str) -> Entry:
    """A line that joins the company is assumed to have its expenses."""
    line, made_up = Line(name=name), ["reinsurance.loading"]
    if project.is_complete and project.expense_rate:
        premium = Premium(loading=from_data.LOADING, expenses=round(project.expense_rate / project.premium_rate, 3))
        return line.model_copy(update={"premium": premium}), [*made_up, "premium.loading", "premium.expenses"]
    return line, made_up


def can_split(project: Project) -> bool:
    """What a company of one line already holds could not be shared out among the lines of a file."""
    return bool(project.has_several_lines) or not (
        project.line.claims or project.line.premium or project.line.reserve != Line().reserve
    )


def names_a_line(project: Project, reading: Reading) -> bool:
    """Does the file name any of the project's lines?"""
    entries = lines.entries_of(project)
    return any(_place_of(name, entries) is not None for name in _names_in(reading))


def labelled_like(project: Project, source: Path | str, reading: Reading, kind: Which) -> Reading:
    """The file read again, by the column that names the company's lines. As it was, if it has none."""
    from core.data.series.reader import read

    if not project.has_several_lines or names_a_line(project, reading):
        return reading
    names = {line.name.casefold() for line in project.lines}
    columns = [each.name for each in reading.line_columns if names & {label.casefold() for label in each.labels}]
    for line in project.lines:
        columns += [*line.data.claims.origin.choices.get("filters", ())][-1:] if line.data.claims else []
    for column in dict.fromkeys(columns):
        try:
            labelled = read(source, kind, replace(reading.choices, line_column=column))
        except UserError:
            continue
        if names_a_line(project, labelled):
            return labelled
    return reading


def mismatches(project: Project, reading: Reading, kind: Which, period: Period = AS_THE_FILE_SUGGESTS) -> list[str]:
    """What the user should know of a file that `project` has just taken."""
    if kind == "premiums" and not (project.has_several_lines and names_a_line(project, reading)):
        premiums = whole_register(reading, period)
        periods = {period_warning(line.data.claims, premiums) for line in project.lines}
        return [*filter(None, [*periods, fall_warning(project.lines, premiums)])]
    if reading.labels is None or not project.has_several_lines or not names_a_line(project, reading):
        return []
    entries, labels = lines.entries_of(project), sorted(_names_in(reading))
    places = {label: _place_of(label, entries) for label in labels}
    stray = [label for label, place in places.items() if place is None]
    missing = [line.name for place, line in enumerate(project.lines) if place not in places.values()]
    if kind == "claims":
        texts = _("Left out, with no claim in the period: {names}."), _("The file has no claims of: {names}.")
    else:
        texts = _("Premiums left out, with no line of that name: {names}."), _("The file has no premium of: {names}.")
    found = [text.format(names=", ".join(names)) for text, names in zip(texts, (stray, missing), strict=True) if names]
    return found if kind == "claims" else found + fall_warnings(project)


def whole_register(reading: Reading, period: Period = AS_THE_FILE_SUGGESTS) -> Register:
    """All of the file's rows as one register, whatever lines they name."""
    register = register_of(reading)
    stated = {f"data.claims.{name}": value for name, value in vars(period).items() if value is not None}
    return Project().edited({"data.claims": register}).edited(stated).get("data.claims") if stated else register


def _registers(reading: Reading, period: Period) -> dict[str, Register]:
    """All share the whole file's period: a rare line was observed for as long as the others."""
    whole = whole_register(reading, period)
    if reading.labels is None:
        return {"": whole}
    seen = observe(whole)
    shared = {"start": seen.start, "end": seen.end, "years": whole.years}
    return {
        _name_for(label): register_of(part).model_copy(update=shared) for label, part in split_by_line(reading).items()
    }


def _names_in(reading: Reading) -> set[str]:
    return set() if reading.labels is None else set(map(_name_for, set(reading.labels.tolist())))


def _name_for(label: str) -> str:
    return label.strip() or _("Unlabelled")


def _place_of(name: str, entries: list[Entry]) -> int | None:
    if not name:
        return 0
    names = [line.name for line, _made_up in entries]
    spellings = list(map(folded, names))
    return names.index(name) if name in names else spellings.index(folded(name)) if folded(name) in spellings else None


def _knowing(entry: Entry, which: Which, period: Period) -> Entry:
    return entry[0], [key for key in entry[1] if period.years is None or key != f"data.{which}.years"]
