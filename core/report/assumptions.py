"""The parameters behind the results: as a report's tables, and as one line under a chart."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from core.base import formatting
from core.base.i18n import _
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.project import keys
from core.project.catalogue import title_of
from core.project.company import Company, Scenario
from core.project.edits import is_assumed
from core.project.fields import Field, analysis_fields, company_fields, fields_of_company, fields_under
from core.project.model import COMPANY_KEYS, Project
from core.report.document import Block, GroupedTable, Paragraph, Part


def assumptions_part(project: Project, analyses: Sequence[str]) -> Part:
    used = {field.key for name in analyses for field in company_fields(project, name)}
    company = [field for field in _company_fields(project) if field.key in used]
    tables = [_table(project, "company", _("Parameters of the company"), company)] if company else []
    tables += _scenario_tables(project) if "survival" in analyses else []
    for name in analyses:
        fields = analysis_fields(project, name)
        if any(field.value not in (None, (), "") for field in fields):
            tables.append(_table(project, name, _("Settings of “{analysis}”").format(analysis=title_of(name)), fields))
        tables += _list_tables(project, name)
    blocks: list[Block] = [Paragraph(_("The results hold for the values below and change with them."), introduces=True)]
    return Part(_("Assumptions"), [*blocks, *tables])


def parameter_line(project: Project, analysis: str) -> str:
    """The values that matter, as in "u = 350 EUR; θ = 60 %". Zeros and empty fields are left out."""
    fields = [*company_fields(project, analysis), *analysis_fields(project, analysis)]
    parts = []
    for field in fields:
        if isinstance(field.value, tuple) and len(field.value) > 4:
            continue
        if field.key == "market.per" or not (field.value or field.key in ("capital", "premium.loading")):
            continue
        value, symbol = _with_unit(field).replace(" ", formatting.NBSP), field.parameter.symbol
        text = (f"{symbol}{formatting.NBSP}=" if symbol else f"{field.label}:") + formatting.NBSP + value
        parts.append(_("{parameter} (assumed)").format(parameter=text) if is_assumed(project, field.key) else text)
    return "; ".join(parts)


def _company_fields(project: Project) -> list[Field]:
    return fields_of_company(project, COMPANY_KEYS)


def _list_tables(project: Project, analysis: str) -> Iterator[Table]:
    """The settings' lists, such as lines of business, which are not in the page's form: a column for each item."""
    root = f"analyses.{analysis}"
    lists: dict[str, list[tuple[str, dict[str, Field]]]] = {}
    for key, section in keys.sections(project.get(root), root):
        list_key, _dot, place = key.rpartition(".")
        if isinstance(project.get(list_key), tuple):
            fields = {field.key.removeprefix(key): field for field in fields_under(project, key)}
            fields.pop(".name", None)
            lists.setdefault(list_key, []).append((getattr(section, "name", "") or str(int(place) + 1), fields))
    for list_key, items in lists.items():
        every = {key: field for _name, fields in items for key, field in fields.items()}
        columns = [Column(_("Parameter")), Column(_("Unit")), *(Column(name, Style.NUMBER) for name, _fields in items)]
        rows: list[list[Cell | Quantity]] = [
            [field.label, field.unit, *(_value(fields[key]) if key in fields else None for _name, fields in items)]
            for key, field in every.items()
        ]
        if rows:
            title = _("Settings of “{analysis}”, item by item").format(analysis=title_of(analysis))
            yield Table(list_key, title, title, columns, rows)


def _table(project: Project, key: str, title: str, fields: Iterable[Field]) -> Table:
    fields = list(fields)
    flagged = any(is_assumed(project, field.key) for field in fields)
    columns = [Column(_("Parameter")), Column(_("Symbol")), Column(_("Value"), Style.NUMBER), Column(_("Unit"))]
    columns += [Column(_("Remark"))] if flagged else []
    groups = [(heading, list(members)) for heading, members in groupby(fields, lambda field: field.heading)]
    rows: list[Sequence[Cell | Quantity]] = []
    for heading, members in groups:
        rows += [[heading, *[""] * (len(columns) - 1)]] if heading and len(groups) > 1 else []
        for field in members:
            remark = [_("Assumed") if is_assumed(project, field.key) else ""] if flagged else []
            unit = "" if field.value in (None, ()) else field.unit
            rows.append([field.label, field.parameter.symbol, _value(field), unit, *remark])
    note = _("“Assumed” marks a value that the program put in. It comes neither from the data nor from the analyst.")
    shown = [place for place in range(len(columns)) if place in (0, 2) or any(row[place] for row in rows)]
    columns, rows = [columns[place] for place in shown], [[row[place] for place in shown] for row in rows]
    return GroupedTable(key, title, title, columns, rows, note if flagged else "")


def _value(field: Field) -> Cell | Quantity:
    """A number to six digits, in the unit that stands beside it."""
    value = field.value
    if isinstance(value, datetime.date):
        return value
    if isinstance(value, bool) or field.choices or not isinstance(value, int | float):
        return _text(field)
    if field.key.endswith("seed"):
        return str(value)
    shown = 100 * value if field.parameter.unit.in_percent else value
    if shown and not 1e-7 <= abs(shown) < 1e15:
        return Quantity(shown, Style.SCIENTIFIC, 5)
    # A target of 99.99999 % must not read as 100 %.
    digits = 11 if field.key == "target" else 6
    decimals = f"{shown:.{max(formatting.decimals_for(shown, digits), 0)}f}".partition(".")[2].rstrip("0")
    return Quantity(shown, Style.NUMBER, len(decimals))


def _text(field: Field) -> str:
    if field.value in ((), ""):
        return _(field.parameter.when_empty) or formatting.NO_VALUE
    return field.text


def _with_unit(field: Field) -> str:
    value = _value(field)
    text = formatting.fixed(value.value, value.decimals or 0) if isinstance(value, Quantity) else _text(field)
    return text if field.value in (None, ()) else f"{text} {field.unit}".strip()


def _scenario_tables(project: Project) -> Iterator[Table]:
    rows = [row for scenario in project.scenarios for row in _differences(project, scenario)]
    if rows:
        columns = [Column(_("Parameter")), Column(_("In the scenario"), Style.NUMBER), Column(_("Now"), Style.NUMBER)]
        title = _("How the pinned scenarios differ from the current parameters")
        yield GroupedTable("scenarios", _("Scenarios"), title, columns, rows)


def _differences(project: Project, scenario: Scenario) -> list[list[Cell]]:
    now = {field.key: _with_unit(field) for field in _company_fields(project)}
    pinned = project.model_copy(update={name: getattr(scenario, name) for name in Company.model_fields})
    rows: list[list[Cell]] = [
        [field.label, _with_unit(field), now.get(field.key)]
        for field in _company_fields(pinned)
        if _with_unit(field) != now.get(field.key)
    ]
    if _sample(pinned) is not None and _sample(project) not in (None, _sample(pinned)):
        rows.append([_("Claims in the sample"), len(_sample(pinned)), len(_sample(project))])
    return [[scenario.name, "", ""], *(rows or [[_("No difference"), None, None]])]


def _sample(project: Project) -> Any:
    return getattr(project.claims and project.claims.size, "values", None)
