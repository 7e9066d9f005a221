"""The balance sheet, the perils, the stresses and the rules: summed up for a document, and whole for a workbook."""

from collections.abc import Iterator, Sequence

from core.base import formatting
from core.base.i18n import _
from core.editing.fields import fields_under
from core.editing.stress_sets import stresses_of
from core.experience.triangle import BASES, SHARES, Triangle
from core.parameters.declaration import declared
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.presentation.tower import terms_of
from core.project.balance_sheet import ASSET_KINDS, BalanceSheet
from core.project.business import SEGMENTS
from core.project.model import Project
from core.project.outlook import Stress
from core.project.perils import Peril
from core.project.regulator import SegmentRules
from core.project.rule_sets import LAYOUTS, standard_factors
from core.report.document import Block, Look, NamedTable, Paragraph
from core.report.field_cells import cell_of

_Row = Sequence[Cell | Quantity]
_TERMS_SHOWN = (1, 2, 3, 5, 7, 10, 15, 20, 30, 50)
_MOST_EVENTS_COPIED = 200_000
_CHANGES = ("equity", "property", "rates", "spreads", "reserves", "claims", "premium")


def _money(label: str, project: Project, values: Sequence[float] = ()) -> Column:
    """Whole units, unless the amounts are small."""
    return Column(label, Style.MONEY, project.currency, max(formatting.decimals_for(max(values, default=1e9), 5), 0))


def _table(key: str, title: str, columns: list[Column], rows: Sequence[_Row], note: str = "") -> Table:
    return Table(key, title, title, columns, rows, note)


def _used(table: Table) -> Table:
    """Without the columns that are empty in every row."""
    places = [at for at in range(len(table.columns)) if not at or any(row[at] not in (None, "") for row in table.rows)]
    rows = [[row[at] for at in places] for row in table.rows]
    return _table(table.key, table.title, [table.columns[at] for at in places], rows, table.note)


def summaries(project: Project, *, stressed: bool) -> Iterator[Table]:
    """A few rows each, however many holdings, terms and events the project has."""
    if sheet := project.balance_sheet:
        yield _holdings_by_kind(project, sheet)
        yield _curve(sheet, whole=False)
        rows: list[_Row] = [[each.name, rating_text(each.rating), each.share] for each in sheet.reinsurers]
        columns = [Column(_("Reinsurer")), Column(_("Rating")), Column(_("Share of the treaties"), Style.PERCENT)]
        yield _table("reinsurers", _("Reinsurers"), columns, rows)
    yield _perils(project)
    yield from [_stresses(project)] if stressed else []
    yield _own_rules(project)


def rating_text(rating: int | str | None) -> str:
    return _("unrated") if rating is None else str(rating)


def _holdings_by_kind(project: Project, sheet: BalanceSheet) -> Table:
    rows: list[_Row] = []
    for kind, name in ASSET_KINDS.items():
        if own := [row for row in sheet.assets if row.kind == kind]:
            value = sum(row.value for row in own)
            weighted = sum(row.value * (row.duration or 0) for row in own)
            foreign = sum(row.value for row in own if row.currency)
            largest = max(row.value for row in own)
            rows.append([_(name), len(own), value, largest, weighted / value if weighted else None, foreign or None])
    values = [row.value for row in sheet.assets]
    columns = [Column(_("Kind of asset")), Column(_("Rows"), Style.COUNT)]
    columns += [_money(label, project, values) for label in (_("Market value"), _("Largest holding"))]
    columns += [Column(_("Duration"), Style.NUMBER, _("years"), 1), _money(_("In foreign currency"), project, values)]
    return _used(_table("holdings_by_kind", _("Holdings by kind"), columns, rows))


def _curve(sheet: BalanceSheet, *, whole: bool) -> Table:
    points = list(zip(sheet.curve.years, sheet.curve.rates, strict=True))
    rows = points
    if not whole and len(points) > len(_TERMS_SHOWN):
        rows = sorted({min(points, key=lambda point: abs(point[0] - term)) for term in _TERMS_SHOWN})
    note = _("Further rows, which the workbook has: {count}.").format(count=len(points) - len(rows))
    columns = [Column(_("Term"), Style.NUMBER, _("years")), Column(_("Rate"), Style.PERCENT, decimals=3)]
    return _table("curve", _("Risk-free curve"), columns, rows, note if rows != points else "")


def _source_of(peril: Peril) -> str:
    if peril.events:
        return _("Table of events")
    return _("Return periods") if peril.return_periods else _(peril.size.heading) if peril.size else ""


def _perils(project: Project) -> Table:
    lines = {peril.name: line.title for line in project.lines for peril in project.perils_of(line)}
    rows = [
        [
            peril.name,
            lines[peril.name],
            _source_of(peril),
            peril.stream.rate,
            None if peril.scale == 1 else peril.scale,
            peril.event(200),
            "; ".join(map(terms_of, peril.layers)),
        ]
        for peril in project.perils
    ]
    columns = [Column(_("Peril")), Column(_("Line")), Column(_("Given as")), Column(_("Events a year"), Style.NUMBER)]
    columns.append(Column(_("Scale of the losses"), Style.PERCENT))
    columns += [
        _money(_("1-in-200 event"), project, [peril.event(200) for peril in project.perils]),
        Column(_("Layers")),
    ]
    return _used(_table("perils", _("Perils"), columns, rows))


def _stresses(project: Project) -> Table:
    rows: list[_Row] = [
        [
            stress.name,
            *(getattr(stress, key) or None for key in _CHANGES),
            stress.event.years if stress.event else None,
            stress.reinsurer_fails,
        ]
        for stress in stresses_of(project)
    ]
    parameters = declared(Stress)
    columns = [Column(_("Stress")), *(Column(_(parameters[key].label), Style.PERCENT) for key in _CHANGES)]
    columns += [Column(_("Event, once in so many years"), Style.NUMBER), Column(_("Reinsurer that fails"))]
    note = (
        "" if project.stresses else _("The project has no stresses of its own, so these are the program's usual ones.")
    )
    return _used(_table("stresses", _("Sizes of the stresses"), columns, rows, note))


def _own_rules(project: Project) -> Table:
    regulator, rows = project.regulator, list[_Row]()
    standard = standard_factors(regulator.rules)
    for table, edited in regulator.factors.items():
        layout = LAYOUTS[table]
        for key, values in edited.items():
            for label, own, usual in zip(layout.columns, values, standard[table][key], strict=True):
                name = ": ".join([_(layout.title), _(layout.rows.get(key, key)), _(label)])
                rows += [[name, Quantity(own, Style.PERCENT, 2), Quantity(usual, Style.PERCENT, 2)]] * (own != usual)
    parameters = declared(SegmentRules)
    for segment, typed in regulator.segments.items():
        for key, value in typed:
            if value is not None:
                cell = Quantity(value, *((Style.PERCENT, 2) if parameters[key].unit.in_percent else (Style.MONEY, 0)))
                rows.append([f"{_(SEGMENTS[segment])}: {_(parameters[key].label)}", cell, None])
    columns = [Column(_("Factor")), Column(_("The company's"), Style.NUMBER), Column(_("Standard"), Style.NUMBER)]
    return _table("own_rules", _("Departures from the standard formula"), columns, rows)


def sheet_sources(project: Project) -> list[Block]:
    """What the project holds beside claims, premiums and triangles."""
    sheet, rows = project.balance_sheet, list[_Row]()
    if sheet:
        rows += [[_("Holdings"), None, len(sheet.assets)], [_("Risk-free curve"), None, len(sheet.curve.years)]]
    for peril in project.perils:
        if table := peril.events or peril.return_periods:
            rows.append([f"{peril.name}: {_source_of(peril)}", getattr(table, "file", "") or None, len(table.losses)])
    columns = [Column(_("Data")), Column(_("File")), Column(_("Rows"), Style.COUNT)]
    return [_used(_table("sheet_sources", _("Balance sheet and catastrophes"), columns, rows))] if rows else []


def holdings(project: Project) -> list[Block]:
    """The balance sheet's formulas sum it by the kind's key, which is the same in every language."""
    if not (project.balance_sheet and (assets := project.balance_sheet.assets)):
        return []
    money, rows = _money(_("Market value"), project, [row.value for row in assets]), list[_Row]()
    for row in assets:
        more = row.duration, None if row.rating is None else str(row.rating), row.issuer, row.currency
        rows.append([row.name, _(ASSET_KINDS[row.kind]), row.kind, row.value, *more, getattr(row, "yield")])
    columns = [Column(_("Name")), Column(_("Kind of asset")), Column(_("Key")), money]
    columns += [Column(_("Duration"), Style.NUMBER, _("years"), 2), Column(_("Rating")), Column(_("Issuer"))]
    columns += [Column(_("Foreign currency")), Column(_("Yield"), Style.PERCENT, decimals=2)]
    return [NamedTable("holdings", "", _("Holdings"), columns, rows, names={2: "kinds", 3: "values"})]


def curve(project: Project) -> list[Block]:
    sheet = project.balance_sheet
    return [_curve(sheet, whole=True)] if sheet and sheet.curve.years else []


def perils(project: Project) -> Iterator[Block]:
    for place, peril in enumerate(project.perils):
        title, loss = f"{peril.name}: {_source_of(peril)}", _money(_("Gross loss"), project, [peril.event(1000)])
        if (events := peril.events) and len(events.losses) > _MOST_EVENTS_COPIED:
            text = _("“{name}” has too many rows to be copied into a workbook. The project file holds them all.")
            yield Paragraph(text.format(name=peril.name), Look.NOTE)
        elif events:
            every = [
                (Column(_("Events a year"), Style.NUMBER), events.rates),
                (loss, events.losses),
                (Column(_("Standard deviation"), Style.MONEY, project.currency), events.deviations),
                (Column(_("Exposure"), Style.MONEY, project.currency), events.exposures),
                (Column(_("Year"), Style.COUNT), events.year_numbers),
            ]
            given = [(column, values.array.tolist()) for column, values in every if values is not None]
            rows = list(zip(*(values for _column, values in given), strict=True))
            yield _table("events", title, [column for column, _values in given], rows, events.file)
        elif points := peril.return_periods:
            columns = [Column(_("Return period"), Style.NUMBER, _("years")), loss]
            yield _table("events", title, columns, list(zip(points.years, points.losses, strict=True)))
        else:
            yield _fields_table(project, f"perils.{place}", title)
        for number in range(len(peril.layers)):
            name = f"{peril.name}: " + _("Layer {number}").format(number=number + 1)
            yield _fields_table(project, f"perils.{place}.layers.{number}", name)


def _fields_table(project: Project, key: str, title: str) -> Table:
    fields = [field for field in fields_under(project, key) if field.value not in ((), "")]
    rows: list[_Row] = [[field.label, cell_of(field), field.unit * (field.value is not None)] for field in fields]
    return _table(key, title, [Column(_("Parameter")), Column(_("Value"), Style.NUMBER), Column(_("Unit"))], rows)


def triangles(project: Project) -> Iterator[Block]:
    for line in project.lines:
        if triangle := line.reserve.triangle:
            yield _triangle(project, line.title, triangle, triangle.rows.as_list(slice(None)), triangle.basis)
            if triangle.paid_rows:
                yield _triangle(project, line.title, triangle, triangle.paid_rows.as_list(slice(None)), "paid")


def _triangle(
    project: Project, line: str, triangle: Triangle, cells: Sequence[Sequence[float | None]], basis: str
) -> Table:
    width = max(map(len, cells))
    decimals = _money("", project, [abs(cell) for row in cells for cell in row if cell]).decimals
    beside = {_("Premium"): triangle.premiums, _("Case reserves"): triangle.case_reserves}
    beside = {label: values for label, values in beside.items() if len(values) == len(cells)}
    labels = [*(str(age + 1) for age in range(width)), *beside]
    rows = [
        [str(origin), *row, *[None] * (width - len(row)), *(values[place] for values in beside.values())]
        for place, (origin, row) in enumerate(zip(triangle.origins, cells, strict=True))
    ]
    note = "; ".join(filter(None, [_("Cumulative, by development period"), _(SHARES[triangle.share]), triangle.source]))
    columns = [Column(_("Origin")), *(Column(label, Style.MONEY, decimals=decimals) for label in labels)]
    return _table("triangle", f"{line}: {_(BASES[basis])}", columns, rows, note)


def rules(project: Project) -> Iterator[Block]:
    yield Paragraph(project.regulator.title)
    for table, factors in project.regulator.factors_in_use.items():
        layout = LAYOUTS[table]
        columns = [Column(""), *(Column(_(label), Style.PERCENT, decimals=3) for label in layout.columns)]
        rows: list[_Row] = [[_(layout.rows.get(key, key)), *row] for key, row in factors.items()]
        yield _table(table, _(layout.title), columns, rows)
