"""The parameters behind the results: as a report's tables, and as one line under a chart."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from core.base import formatting
from core.base.i18n import _
from core.editing.edits import is_assumed
from core.editing.fields import Field, analysis_fields, company_fields, fields_of_company, fields_under
from core.editing.scenarios import companies, misfits
from core.parameters import keys
from core.presentation.differences import differences
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.presentation.tower import terms_of
from core.project.catalogue import title_of
from core.project.model import COMPANY_KEYS, Project
from core.project.reserve import FOLLOWS
from core.project.spelling import split_line_key
from core.report.company_tables import cover_tables, is_of_a_cover, line_tables
from core.report.document import Block, GroupedTable, Paragraph, Part
from core.report.field_cells import assumed_note, cell_of, with_unit
from core.report.inputs import summaries


def assumptions_part(project: Project, analyses: Sequence[str]) -> Part:
    used = {field.key for name in analyses for field in company_fields(project, name)}
    company = [field for field in _company_fields(project) if field.key in used and _is_listed(field)]
    tables = [_table(project, "company", _("Parameters of the company"), company)] if company else []
    tables += line_tables(project, used)
    tables += cover_tables(project) if _are_reinsured(used) else []
    if {"solvency", "stress"} & set(analyses):
        tables += [table for table in summaries(project, stressed="stress" in analyses) if table.rows]
    shows_scenarios = bool({"survival", "one_year"} & set(analyses))
    tables += _scenario_tables(project) if shows_scenarios else []
    for name in analyses:
        fields = analysis_fields(project, name)
        if any(field.value not in (None, (), "") for field in fields):
            tables.append(_table(project, name, _("Settings of “{analysis}”").format(analysis=title_of(name)), fields))
        if kept := project.get(f"analyses.{name}").alternatives(project):
            title = _("How the choices kept on “{analysis}” differ from the current one").format(
                analysis=title_of(name)
            )
            tables.append(_differences_table(project, kept, f"{name}-kept", title, _("As kept")))
        else:
            tables += _list_tables(project, name)
    blocks: list[Block] = [Paragraph(_("The results hold for the values below and change with them."), introduces=True)]
    return Part(_("Assumptions"), [*blocks, *tables, *map(Paragraph, misfits(project) if shows_scenarios else ())])


def parameter_line(project: Project, analysis: str) -> str:
    """The values that matter, as in "u = 350 EUR; θ = 60 %". Zeros and empty fields are left out."""
    company = company_fields(project, analysis)
    parts = []
    for field in [*filter(_stands_alone, company), *analysis_fields(project, analysis)]:
        if isinstance(field.value, tuple) and len(field.value) > 4:
            continue
        if field.key == "market.per" or not (field.value or field.key in ("capital", "premium.loading")):
            continue
        value, symbol = with_unit(field).replace(" ", formatting.NBSP), field.parameter.symbol
        text = (f"{symbol}{formatting.NBSP}=" if symbol else f"{field.label}:") + formatting.NBSP + value
        parts.append(_("{parameter} (assumed)").format(parameter=text) if is_assumed(project, field.key) else text)
    if project.has_several_lines and project.is_complete and any(field.key.startswith("lines.") for field in company):
        text = _("lines of business: {count}; premium {premium} a year; combined ratio {ratio}")
        premium = formatting.money(project.periods_a_year * project.premium_rate, project.currency)
        ratio = formatting.percent(project.combined_ratio, 1)
        text = text.format(count=len(project.lines), premium=premium, ratio=ratio)
        assumed = any(is_assumed(project, field.key) for field in company if ".premium." in field.key)
        parts.append(_("{parameter} (partly assumed)").format(parameter=text) if assumed else text)
    elif _are_reinsured(field.key for field in company):
        terms = project.line.reinsurance
        parts += [_("Layer") + formatting.NBSP + terms_of(layer) for layer in terms.layers]
        parts += [_("Stop loss") + formatting.NBSP + terms_of(terms.stop_loss)] if terms.stop_loss else []
    return "; ".join(parts)


def _stands_alone(field: Field) -> bool:
    """Those of several lines, and of covers, have tables of their own."""
    return not (field.key.startswith("lines.") or is_of_a_cover(field))


def _is_listed(field: Field) -> bool:
    """Only the charges that are overruled are worth a row."""
    return _stands_alone(field) and not (field.key.startswith("regulator.given.") and field.value is None)


def _are_reinsured(used: Iterable[str]) -> bool:
    return any(keys.within(split_line_key(key)[1], "reinsurance") for key in used)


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
            [field.label, field.unit, *(cell_of(fields[key]) if key in fields else None for _name, fields in items)]
            for key, field in every.items()
        ]
        if rows:
            title = _("Settings of “{analysis}”, item by item").format(analysis=title_of(analysis))
            yield Table(list_key, title, title, columns, rows)


def _table(project: Project, key: str, title: str, fields: Iterable[Field]) -> Table:
    fields = list(fields)
    flagged = any(is_assumed(project, field.key) for field in fields)
    columns = [Column(_("Parameter")), Column(_("Symbol")), Column(_("Value"), Style.NUMBER), Column(_("Unit"))]
    columns.append(Column(_("Remark")))
    groups = {field.heading: [each for each in fields if each.heading == field.heading] for field in fields}
    rows: list[Sequence[Cell | Quantity]] = []
    for heading, members in groups.items():
        rows += [[heading, *[""] * (len(columns) - 1)]] if heading and len(groups) > 1 else []
        for field in members:
            remark = _("Assumed") if is_assumed(project, field.key) else _(FOLLOWS) if field.follows else ""
            unit = "" if field.value in (None, ()) else field.unit
            rows.append([field.label, field.parameter.symbol, cell_of(field), unit, remark])
    shown = [place for place in range(len(columns)) if place in (0, 2) or any(row[place] for row in rows)]
    columns, rows = [columns[place] for place in shown], [[row[place] for place in shown] for row in rows]
    return GroupedTable(key, title, title, columns, rows, assumed_note() if flagged else "")


def _scenario_tables(project: Project) -> Iterator[Table]:
    pinned = companies(project)
    if pinned:
        title = _("How the pinned scenarios differ from the current parameters")
        yield _differences_table(project, pinned, "scenarios", title, _("In the scenario"), _("Scenarios"))


def _differences_table(
    project: Project, others: Mapping[str, Project], key: str, title: str, heading: str, tab: str = ""
) -> Table:
    rows: list[list[Cell]] = []
    for name, other in others.items():
        found: list[list[Cell]] = [[*difference] for difference in differences(other, project)]
        rows += [[name, "", ""], *(found or [[_("No difference"), None, None]])]
    columns = [Column(_("Parameter")), Column(heading, Style.NUMBER), Column(_("Now"), Style.NUMBER)]
    return GroupedTable(key, tab or title, title, columns, rows)
