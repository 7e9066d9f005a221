"""The report's tables of the lines side by side, and of their layers and stop losses."""

import math
from collections.abc import Collection, Iterator, Sequence

from core.base.i18n import _
from core.editing.edits import is_assumed
from core.editing.fields import Field, fields_of_company, fields_under
from core.presentation.styles import Style, titled
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.business import LINE_KEYS
from core.project.model import COMPANY_KEYS, Project
from core.project.spelling import split_line_key
from core.report.document import GroupedTable
from core.report.field_cells import assumed_note, cell_of

_MOST_ACROSS = 4
_Row = list[Cell | Quantity]


def is_of_a_cover(field: Field) -> bool:
    return split_line_key(field.key)[1].startswith("reinsurance.stop_loss.")


def _is_stated(field: Field) -> bool:
    """Where a field may be left empty, zero says something: no reinstatements are not unlimited ones."""
    return bool(field.value) or (field.value == 0 and bool(field.parameter.when_empty))


def line_tables(project: Project, used: Collection[str]) -> Iterator[Table]:
    """A column for each line, in as many tables as the page's width needs. `used` are the keys that matter."""
    count = len(project.lines) if project.has_several_lines else 0
    across = math.ceil(count / math.ceil(count / _MOST_ACROSS)) if count else 1
    for first in range(0, count, across):
        places = range(first, min(first + across, count))
        groups: dict[str, dict[tuple[str, str], dict[int, Field]]] = {}
        for place in places:
            for field in fields_of_company(project, [key for key in COMPANY_KEYS if key in LINE_KEYS], place):
                if field.key in used and not is_of_a_cover(field):
                    name = split_line_key(field.key)[1], field.label
                    groups.setdefault(field.heading, {}).setdefault(name, {})[place] = field
        if groups:
            yield _side_by_side(project, places, {heading: list(rows.values()) for heading, rows in groups.items()})


def _side_by_side(project: Project, places: range, groups: dict[str, list[dict[int, Field]]]) -> Table:
    rows: list[_Row] = []
    flagged = False
    for heading, members in groups.items():
        stated = [fields for fields in members if any(map(_is_stated, fields.values()))]
        rows += [[heading, *[""] * len(places)]] if stated else []
        for fields in stated:
            first = next(iter(fields.values()))
            label = titled(first.label, first.unit)
            if assumed := [project.lines[at].name for at, field in fields.items() if is_assumed(project, field.key)]:
                text = (
                    _("{parameter} (assumed)") if len(assumed) == len(places) else _("{parameter} (assumed: {names})")
                )
                label, flagged = text.format(parameter=label, names=", ".join(assumed)), True
            rows.append([label, *(cell_of(fields[place]) if place in fields else None for place in places)])
    columns = [Column(_("Parameter")), *(Column(project.lines[place].name, Style.NUMBER) for place in places)]
    title = _("Lines of business") if places[0] == 0 else _("Lines of business, continued")
    notes = [_("A parameter that is not listed is zero or empty."), assumed_note() * flagged]
    return GroupedTable(f"lines-{places[0] + 1}", title, title, columns, rows, " ".join(notes).strip())


def _covers_of(project: Project, place: int) -> list[tuple[str, Sequence[Field]]]:
    """The line's layers and its stop loss, each by its name."""
    terms, key = project.lines[place].reinsurance, project.line_key(place, "reinsurance")
    named = [(_("Layer {number}").format(number=n + 1), f"{key}.layers.{n}") for n in range(len(terms.layers))]
    named += [(_("Stop loss"), f"{key}.stop_loss")] if terms.stop_loss else []
    return [(name, fields_under(project, cover)) for name, cover in named]


def cover_tables(project: Project) -> Iterator[Table]:
    """Terms that no cover has are left out."""
    covers = [(line, _covers_of(project, place)) for place, line in enumerate(project.lines)]
    every = [field for _line, own in covers for _name, fields in own for field in fields]
    wanted = {_term(field) for field in every if _is_stated(field)}
    terms = {_term(field): field for field in every if _term(field) in {"attachment", "limit", *wanted}}
    rows: list[_Row] = []
    for line, own in covers:
        rows += [[line.name, *[""] * len(terms)]] if own and project.has_several_lines else []
        for name, fields in own:
            cells = {_term(field): cell_of(field) for field in fields}
            rows.append([name, *(cells.get(term) for term in terms)])
    if rows:
        columns = [Column(_("Cover")), *(Column(field.label, Style.NUMBER, field.unit) for field in terms.values())]
        note = _(
            "Layers apply to each claim after the quota share, and the stop loss to the year's total of what is left."
        )
        yield GroupedTable("covers", _("Layers and stop loss"), _("Layers and stop loss"), columns, rows, note)


def _term(field: Field) -> str:
    return field.key.rpartition(".")[2]
