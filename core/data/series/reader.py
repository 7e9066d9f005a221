"""Reads one column of values, with its dates, from a file or from pasted text."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from core.base.arrays import Days, Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.data.areas import pointed_at
from core.data.choices import ALL_SHEETS, COLUMN_CHOICES, FOR_CLAIMS, NO_COLUMN, NO_DATES, Choices, IsTriangle
from core.data.claims.claim_rows import ClaimRows
from core.data.claims.misreadings import doubt_single_claims
from core.data.claims.triangle_signs import is_triangle, triangle_axes
from core.data.series import cautions, entries, lines, restated, wording
from core.data.series.gaps import find_gaps
from core.data.series.money import Money, choose_money, read_money
from core.data.series.reading import REGISTERS, SKIP_REASONS, Kind, Precision, Reading
from core.data.series.sheet import Sheet
from core.data.series.sheet import Understanding as Understanding
from core.data.source import Source, choose_sheet, cut_to
from core.data.structure import roles, rows
from core.data.structure.layout import find_layout
from core.data.structure.other_tables import find_margins, find_other_tables
from core.data.structure.roles import Column
from core.data.structure.totals import find_totals
from core.data.structure.vocabulary import MULTIPLE, plain
from core.data.table import folded, shown
from core.data.values import keys
from core.data.values.date_column import DateColumn

AUTOMATIC = Choices()
_IN_MONEY = ("values", "limits", "lower", "upper")


def read(path: Path | str, kind: Kind, choices: Choices = AUTOMATIC, task: Task | None = None) -> Reading:
    """A `str` is pasted text. Raises `OpenChoice` where the file is ambiguous and `UserError` where it is unusable."""
    found = understand(Source(path), kind, choices, task)
    if found.reading is None:
        raise found.obstacle or AssertionError
    return found.reading


def understand(source: Source, kind: Kind, choices: Choices = AUTOMATIC, task: Task | None = None) -> Understanding:
    """As `read`, but it gives how far the reading got, and raises nothing."""
    task = task or Task()
    found = Understanding(choices)
    loading = 0.0 if source.has_loaded(choices) else 0.6
    try:
        choices.check()
        if kind != "claims" and any(getattr(choices, name) is not None for name in FOR_CLAIMS):
            raise UserError(_("Only the rows of a claims file can be payments, totals, events or simulated years."))
        found.loaded = loaded = source.load(choices, task.part(0, loading))
        found.settled = replace(choices, encoding=loaded.encoding, separator=loaded.separator)
        name, table = choose_sheet(loaded, kind, choices, found.notes)
        found.settled = replace(found.settled, sheet=name)
        if choices.range and name != ALL_SHEETS:
            areas = loaded.areas(name)
            cells = pointed_at(choices.range, areas, choices.range_follows, found.notes, found.warnings)
            choices = replace(choices, range=str(cells), range_follows=any(area.cells == cells for area in areas))
            found.settled, table = replace(found.settled, range=choices.range), cut_to(table, cells)
        found.table = table
        found.layout = layout = find_layout(table, choices.header_row)
        found.table = table = table.unmerged(layout.first_row)
        header_row = table.top + layout.header_rows[0] + 1 if layout.header_rows else 0
        found.settled = replace(found.settled, header_row=header_row)
        found.columns = roles.describe_columns(table, layout)
        found.verdicts = verdicts = rows.judge_frame(table, layout, task)
        sheet = Sheet(found, table, layout, verdicts, kind, choices, task.part(loading, 1))
        found.reading = _interpret(sheet, source.name)
    except UserError as error:
        found.obstacle = error
    return found


def _interpret(sheet: Sheet, source: str) -> Reading:
    found, verdicts, task = sheet.found, sheet.verdicts, sheet.task
    if sheet.kind == "claims" and sheet.wanted.shape is None and is_triangle(sheet):
        raise IsTriangle
    rows.check_cell_counts(sheet.table, verdicts)
    given_dates, line = sheet.chosen("date_column"), sheet.chosen("line_column")
    free = [column for column in found.columns if column not in (given_dates, line)]
    claims = ClaimRows(sheet, free) if sheet.kind == "claims" else None
    money = claims.choose_columns() if claims else choose_money(sheet, free)
    axes = triangle_axes(sheet) if sheet.kind == "premiums" else None
    date_column = _choose_dates(sheet, money, claims, axes[0] if axes else None)
    values = claims.read_values(money) if claims else read_money(sheet, money)
    _note_multiple(sheet, money.main)
    dates = _read_dates(sheet, date_column) if date_column else None
    days = dates.days if dates else None
    values = np.where(sheet.used, values, np.nan)
    _leave_out_sums(sheet, money, values, days)
    task.progress(0.8)
    _filter(sheet)
    if claims:
        days = claims.judge_shape(money, date_column, days)
        found.dates = replace(dates, days=days) if dates and days is not None else None
    dated = (date_column.index, days) if date_column and days is not None else None
    rows.judge_cells(verdicts, sheet.table, sheet.layout, ([each.index for each in money.columns], values), dated, task)
    repeated = rows.repeats(sheet.table, sheet.used)
    if sheet.wanted.drop_duplicates:
        rows.skip(verdicts, repeated, "duplicate")
    if sheet.kind == "premiums":
        values = restated.counted_once(sheet, money, values, days, axes)
    found.values = values = claims.judge_rows(money, values) if claims else values
    task.progress(0.9)
    used, skipped = sheet.used, rows.count_skipped(verdicts)
    if not used.any():
        reasons = "; ".join(f"{_(SKIP_REASONS[reason]).lower()}: {count}" for reason, count in skipped.items())
        raise UserError(
            " ".join([_("No row can be used ({reasons}).").format(reasons=reasons), *cautions.mending(skipped)])
        )
    precision = _precision(sheet, dates.precision, days[used]) if dates and days is not None else "day"
    own = {"values": values, "dates": days, "repeats": repeated.astype(float) if line else None}
    arrays = _entries(sheet, claims, money, own, line, precision)
    choices = found.settled
    reading = Reading(
        source=source,
        **{"dates": None, **arrays, **(claims.facts if claims else {})},
        precision=precision,
        value_column=money.main.name,
        date_column=date_column.name if date_column else None,
        sheet=", ".join(name for _row, name in sheet.table.sheets) if choices.sheet == ALL_SHEETS else choices.sheet,
        filter="; ".join(f"{entry.column} = {', '.join(entry.values)}" for entry in choices.filters),
        scale=choices.scale,
        skipped=rows.list_skipped(sheet.table, verdicts, task),
        skipped_counts=skipped,
        duplicates=int((repeated & used).sum()),
        shape="totals" if choices.shape == "totals" else "payments" if choices.shape == "payments" else "claims",
        columns={name: value for name in COLUMN_CHOICES if (value := getattr(choices, name)) not in (None, NO_COLUMN)},
        added_columns=choices.add_columns or (),
        subtracted_columns=choices.subtract_columns or (),
        choices=_lasting_choices(sheet),
    )
    if sheet.kind in REGISTERS:
        gaps = () if reading.dates is None else find_gaps(reading.dates, precision, reading.counts)
        others = [column for column in sheet.columns if column not in (*money.columns, date_column)]
        reading = replace(reading, gaps=gaps, line_columns=lines.candidates(sheet, others))
    if claims and not claims.count:
        doubt_single_claims(
            sheet, reading, [column for column in claims.free if column is not date_column], bool(claims.number)
        )
    if sheet.kind in REGISTERS:
        _doubt_mixed_tables(sheet, money.main)
    warnings = (*cautions.about(sheet, reading, money), *found.warnings)
    meaning = wording.meaning(reading, choices) if claims else ""
    return replace(reading, meaning=meaning, notes=tuple(dict.fromkeys(found.notes)), warnings=warnings)


def _doubt_mixed_tables(sheet: Sheet, column: Column) -> None:
    """Tables under each other are one register only if they head its amounts alike."""
    found, table = sheet.found, sheet.table
    if found.loaded is None or sheet.wanted.range or sheet.used[sheet.layout.first_row :].all():
        return
    headed = {}
    for area in found.loaded.areas(found.settled.sheet):
        top, left, bottom, _right = area.cells
        place = table.left + column.index - left
        if 0 <= place < len(area.header) and sheet.used[top : bottom + 1].any():
            headed[plain(area.header[place])] = area
    if len(headed) > 1:
        message = _("Rows of several tables are added up: {tables}. To read only one, give its range.")
        sheet.warn(message, tables="; ".join(map(str, list(headed.values())[:4])))


def _choose_dates(sheet: Sheet, money: Money, claims: ClaimRows | None, origin: Column | None) -> Column | None:
    """`origin` is that of premiums which stand in a triangle."""
    dates = sheet.chosen("date_column")
    if claims and claims.year:
        if dates:
            raise UserError(_("Rows have either dates or the numbers of simulated years, not both."))
    elif sheet.wanted.date_column is None and origin and roles.holds_dates(origin):
        dates = origin
    elif sheet.wanted.date_column is None:
        bands = claims.totals.bands.columns if claims and claims.totals and claims.totals.bands else ()
        free = [
            column for column in (claims.free if claims else sheet.columns) if column not in (*money.columns, *bands)
        ]
        dates = roles.choose_dates(
            free, money.main, sheet.kind, sheet.found.notes, bool(claims and claims.numbers_repeat)
        )
    if dates in money.columns:
        raise UserError(_("The dates and the values must come from different columns."))
    sheet.settle(date_column=dates.name if dates else NO_DATES)
    return dates


def _note_multiple(sheet: Sheet, column: Column) -> None:
    titles = (cell for row in range(min(sheet.layout.header_rows, default=0))[-10:] for cell in sheet.table.row(row))
    said = [text for text in (column.name, *titles) if MULTIPLE.search(plain(text))]
    if said and sheet.kind in REGISTERS and sheet.wanted.scale == 1:
        message = _("“{column}” seems to be in thousands or millions. Claims and premiums must be in the same unit.")
        sheet.note(message, column=shown(said[0])[:80])


def _read_dates(sheet: Sheet, column: Column) -> DateColumn:
    dates = sheet.found.dates = sheet.dates(column, sheet.wanted.date_order, sheet.task.part(0.45, 0.7))
    sheet.settle(date_order=dates.order)
    sheet.found.notes += dates.notes
    if len(parts := roles.date_parts(sheet.columns, column)) > 1:
        names = ", ".join(sheet.layout.names[part] for part in parts)
        sheet.note(_("The dates are put together from these columns: {columns}."), columns=names)
    return dates


def _leave_out_sums(sheet: Sheet, money: Money, values: Floats, days: Days | None) -> None:
    additive = sheet.kind in (*REGISTERS, "exposure")
    if additive:
        rows.skip(sheet.verdicts, find_other_tables(sheet, money.main, values), "other_table")
        values = np.where(sheet.used, values, np.nan)
    undated = None if days is None else np.isnat(days)
    margins = find_margins(sheet, values) if additive else np.zeros(len(values), bool)
    totals = find_totals(sheet.table, values, undated, sheet.layout.first_row, additive, sheet.task, margins)
    rows.skip(sheet.verdicts, totals, "total")


def _filter(sheet: Sheet) -> None:
    for entry in sheet.wanted.filters:
        column = sheet.named(entry.column, "filters")
        kept = rows.cells_among(sheet.table, column.index, set(entry.values), sheet.task)
        present = rows.distinct_values(sheet.table, column.index, kept, len(sheet.table), sheet.task) or {}
        if absent := [value for value in entry.values if folded(value) not in set(map(folded, present))]:
            message = _("No row has “{value}” in the column “{column}”.")
            raise UserError(message.format(value=absent[0], column=column.name))
        rows.skip(sheet.verdicts, ~kept, "filtered")


def _entries(
    sheet: Sheet, claims: ClaimRows | None, money: Money, own: entries.Arrays, line: Column | None, precision: Precision
) -> entries.Arrays:
    used, groups = sheet.used, None
    if claims:
        groups = claims.groups(money, own["dates"], precision)
        claims.add_exposure(own["values"], own["dates"])
        claims.add_limits(money, own["values"])
        own = own | claims.arrays
    if line:
        labels, codes = lines.read_labels(sheet, line)
        own = own | {"labels": np.array(labels, object)[codes]}
        groups = None if groups is None else keys.paired(groups, codes)
    arrays = {name: array[used] for name, array in own.items() if array is not None}
    if groups is not None:
        arrays = entries.summed(arrays, groups[used])
    for name in arrays.keys() & _IN_MONEY:
        arrays[name] = arrays[name] * (sheet.wanted.scale if name == "values" else abs(sheet.wanted.scale)) + 0.0
    return entries.oldest_first(arrays)


def _precision(sheet: Sheet, written: Precision, days: Days) -> Precision:
    """A register dated only by first or by last days covers whole months or years, and its period must too."""
    distinct = np.unique(days)
    if sheet.kind in (*REGISTERS, "exposure") and written == "day" and len(distinct) >= 3:
        for precision, unit in (("year", "datetime64[Y]"), ("month", "datetime64[M]")):
            if any((edge.astype(unit) == edge).all() for edge in (distinct, distinct + 1)):
                return "year" if precision == "year" else "month"
    return written


def _lasting_choices(sheet: Sheet) -> Choices:
    """The user's own, and the columns of amounts, counts and dates. The rest may rightly differ in the next file."""
    settled = sheet.found.settled

    def lasting(name: str) -> str:
        # The name of a column without a header depends on the language.
        index = sheet.layout.names.index(name)
        return name if sheet.layout.headers[index] else str(index + 1)

    return replace(
        sheet.wanted,
        value_column=lasting(settled.value_column or ""),
        count_column=lasting(settled.count_column or "") if settled.shape == "totals" else sheet.wanted.count_column,
        add_columns=tuple(map(lasting, settled.add_columns or ())) or sheet.wanted.add_columns,
        subtract_columns=tuple(map(lasting, settled.subtract_columns or ())) or None,
        date_column=sheet.wanted.date_column if settled.date_column == NO_DATES else lasting(settled.date_column or ""),
    )
