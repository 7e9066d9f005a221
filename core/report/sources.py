"""The report's account of the data: where each series came from, what was used and what was skipped."""

import datetime
from collections.abc import Iterator

import numpy as np

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import N_, _
from core.data.choices import SHAPES
from core.data.series.reading import SKIP_REASONS
from core.editing.adjustments import adjustments_of
from core.editing.edits import is_assumed
from core.experience.observation import observe
from core.experience.registers import Register, Series
from core.presentation.styles import Style, titled
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.model import Project
from core.project.spelling import sections_of, split_line_key
from core.report.document import Block, Look, Paragraph, Part

_COMPANYS = "data.company_premiums"
_OWN_REGISTERS = {"data.claims": N_("Claims"), "data.premiums": N_("Premiums"), _COMPANYS: N_("The company's premiums")}
_OF_CLAIMS = {"data.claims.index": N_("Price index"), "data.claims.exposure_file": N_("Exposure")}
_FURTHER_COLUMNS = {
    "counts": N_("Number of claims"),
    "lower": N_("Band from"),
    "upper": N_("Band to"),
    "exposure": N_("Exposure"),
    "limits": N_("Policy limit"),
    "year_numbers": N_("Year"),
}
_FILES_ABREAST = 3
_ROWS_NAMED = 8
# A longer register would make the workbook slow to write and to open.
_MOST_ROWS_COPIED = 200_000


def sources_part(project: Project) -> Part:
    found = _counted_once([(key, section) for key, section in sections_of(project) if isinstance(section, Series)])
    triangles = _triangles_tables(project)
    if triangles and not found:
        return Part(_("Source data"), triangles)
    if not found:
        text = _("The project holds no data files. All results rest on the parameters under “Assumptions”.")
        return Part(_("Source data"), [Paragraph(text)])
    named = [(_name(project, key, series), series) for key, series in found]
    registers = [(key, series) for key, series in found if _own(key) and isinstance(series, Register)]
    others = [each for (key, _series), each in zip(found, named, strict=True) if not _own(key)]
    blocks: list[Block] = [Paragraph(_summary([series for _name, series in named]), introduces=True)]
    blocks += _register_tables(project, registers)
    blocks += _adjustment_tables(project)
    blocks += [_series_table(others)] if others else []
    return Part(_("Source data"), [*blocks, *triangles, *_skipped_tables(named), *_copies(named)])


def _counted_once(found: list[tuple[str, Series]]) -> list[tuple[str, Series]]:
    """Where lines share a file, a row that another line took is not skipped. What none took stays with the first."""
    sharing: dict[tuple[object, ...], list[tuple[str, Series]]] = {}
    for key, series in found:
        if _own(key) and (origin := series.origin).filter:
            file = split_line_key(key)[1], origin.file, origin.sheet, origin.value_column
            sharing.setdefault((*file, _read(series) + _skipped(series)), []).append((key, series))
    counted = dict(found)
    for (first_key, first), *others in sharing.values():
        counts = dict(first.origin.skipped_counts)
        counts["filtered"] = counts.get("filtered", 0) - sum(_read(series) for _key, series in others)
        if others and counts["filtered"] >= 0:
            counted[first_key] = _with_origin(first, skipped_counts={why: rows for why, rows in counts.items() if rows})
            counted |= {key: _with_origin(series, skipped_counts={}, skipped=()) for key, series in others}
    return list(counted.items())


def _with_origin(series: Series, **changes: object) -> Series:
    return series.model_copy(update={"origin": series.origin.model_copy(update=changes)})


def _read(series: Series) -> int:
    return series.origin.summed_rows or len(series.values)


def _triangles_tables(project: Project) -> list[Block]:
    columns = [Column(_("Line")), Column(_("File and column")), Column(_("Origins"))]
    columns.append(Column(_("Latest diagonal"), Style.MONEY, project.currency, 0))
    rows: list[list[Cell]] = [
        [line.title, triangle.source, f"{triangle.origins[0]} – {triangle.origins[-1]}", triangle.latest_total]
        for line in project.lines
        if (triangle := line.reserve.triangle)
    ]
    return [Table("triangles", _("Triangles"), _("Triangles"), columns, rows)] if rows else []


def _own(key: str) -> bool:
    return split_line_key(key)[1] in _OWN_REGISTERS


def _name(project: Project, key: str, series: Series) -> str:
    """After the nearest section around it that has a name, such as an asset or a line of business."""
    line, own = split_line_key(key)
    if name := (_OWN_REGISTERS | _OF_CLAIMS).get(own):
        return _(name) if line is None or own == _COMPANYS else f"{project.lines[line].name}: {_(name)}"
    while key := key.rpartition(".")[0]:
        holder = project.get(key)
        if name := getattr(holder, "name", "") or _(getattr(holder, "heading", "")):
            return name
    return series.origin.value_column or series.origin.file


def _skipped(series: Series) -> int:
    return sum(series.origin.skipped_counts.values())


def _summary(found: list[Series]) -> str:
    rows, skipped = sum(map(_read, found)), sum(map(_skipped, found))
    if skipped:
        text = _("Values read from the files: {rows}. Rows skipped: {skipped}; the reasons are given below.")
    else:
        text = _("Values read from the files: {rows}. No row was skipped.")
    return text.format(rows=formatting.count(rows), skipped=formatting.count(skipped))


def _register_tables(project: Project, registers: list[tuple[str, Register]]) -> Iterator[Table]:
    """Of several lines, the claims and the premiums stand apart, a few files abreast."""
    kinds = [[each for each in registers if each[0].endswith(key)] for key in _OWN_REGISTERS]
    for group in kinds if project.has_several_lines else [registers]:
        for start in range(0, len(group), _FILES_ABREAST):
            yield _registers_table(project, group[start : start + _FILES_ABREAST])


def _adjustment_tables(project: Project) -> Iterator[Table]:
    rows: list[list[Cell]] = []
    for line in project.lines:
        try:
            found = adjustments_of(line.data.claims) if line.data.claims else []
        except UserError as error:
            found = [(_("Remark"), str(error))]
        rows += [[f"{line.name}: {name}" if project.has_several_lines else name, text] for name, text in found]
    if rows:
        columns = [Column(_("Adjustment")), Column(_("What was done"))]
        note = _("The project keeps the rows as they were read.")
        yield Table("adjustments", _("Adjustments"), _("Adjustments to the claims"), columns, rows, note)


def _registers_table(project: Project, registers: list[tuple[str, Register]]) -> Table:
    facts = [_register_facts(project, key, register) for key, register in registers]
    every = dict.fromkeys(label for each in facts for label in each)
    labels = [label for label in every if any(each.get(label) is not None for each in facts)]
    columns = [Column(""), *(Column(_name(project, key, register), Style.NUMBER) for key, register in registers)]
    rows = [[label, *(each.get(label) for each in facts)] for label in labels]
    note = _("Zero and negative claims are not counted as claims. Premiums are net of refunds. Repeated rows are kept.")
    return Table("registers", _("Files"), _("Files of claims and premiums"), columns, rows, note)


def _register_facts(project: Project, key: str, register: Register) -> dict[str, Cell | Quantity]:
    """None leaves a row out if it is None for every register."""
    origin = register.origin
    facts: dict[str, Cell | Quantity] = {
        _("File"): origin.file or None,
        _("Sheet"): origin.sheet,
        _("A row is"): None if origin.shape == "claims" else _(SHAPES[origin.shape]),
        _("Column of amounts"): " + ".join([origin.value_column, *origin.added_columns]) or None,
        _("Column of dates"): origin.date_column,
        _("Filter"): origin.filter or None,
        _("Amounts multiplied by"): origin.scale if origin.scale != 1 else None,
        _("Rows skipped"): _skipped(register),
        _("Rows read"): _read(register),
        _("After summing"): len(register.values) if origin.summed_rows else None,
        _("Repeated rows"): origin.duplicates or None,
    }
    try:
        seen = observe(register)
    except UserError as error:
        return facts | {_("Remark"): str(error)}
    claims = key.endswith("data.claims")
    assumed = register.dates is None and is_assumed(project, f"{key}.years")
    return facts | {
        _("Rows outside the period"): seen.outside or None,
        _("Zero amounts"): seen.zeros or None,
        _("Negative amounts"): seen.negatives or None,
        _("Rows used"): len(np.unique(seen.rows)) if claims else len(register.values) - seen.outside,
        _("Claims in them"): None if register.counts is None else round(seen.claims),
        titled(_("Total used"), project.currency): Quantity(
            float(seen.positive.array.sum()) if claims else seen.total, Style.MONEY
        ),
        _("Observed from"): seen.start,
        _("Observed to"): seen.end,
        _("Period assumed by the program, years") if assumed else _("Period, years"): seen.length("year"),
    }


def _series_table(named: list[tuple[str, Series]]) -> Table:
    columns = [
        Column(_("Data")),
        Column(_("File and column")),
        Column(_("Rows read"), Style.COUNT),
        Column(_("First date"), Style.DATE),
        Column(_("Last date"), Style.DATE),
    ]
    rows = [[name, _place(series), len(series.values), *_span(series)] for name, series in named]
    return Table("series", _("Series of data"), _("Series of data"), columns, rows)


def _place(series: Series) -> str:
    origin = series.origin
    scale = f"× {formatting.number(origin.scale)}" if origin.scale != 1 else ""
    return ", ".join(filter(None, [origin.file, origin.sheet, origin.value_column, origin.filter, scale]))


def _span(series: Series) -> list[datetime.date | None]:
    if series.dates is None:
        return [None, None]
    return [series.dates.array.min().item(), series.dates.array.max().item()]


def _skipped_tables(named: list[tuple[str, Series]]) -> Iterator[Table]:
    counts: list[list[Cell]] = [
        [name, _(SKIP_REASONS[reason]), count, _row_numbers(series, reason, count)]
        for name, series in named
        for reason, count in series.origin.skipped_counts.items()
        if reason != "blank"
    ]
    if counts:
        columns = [Column(_("Data")), Column(_("Reason")), Column(_("Rows"), Style.COUNT), Column(_("Row numbers"))]
        yield Table("skipped", _("Skipped rows"), _("Rows that were skipped, by reason"), columns, counts)
    listed: list[list[Cell]] = [
        [name, row.row, _(SKIP_REASONS[row.reason]), row.text]
        for name, series in named
        for row in series.origin.skipped
    ]
    if listed:
        columns = [Column(_("Data")), Column(_("Row"), Style.COUNT), Column(_("Reason")), Column(_("Content"))]
        note = _("The project keeps the first few hundred skipped rows of a file, without blank and filtered ones.")
        yield Table("skipped_rows", _("Skipped rows"), _("Skipped rows"), columns, listed, note, in_report=False)


def _row_numbers(series: Series, reason: str, count: int) -> str:
    numbers = [str(row.row) for row in series.origin.skipped if row.reason == reason][:_ROWS_NAMED]
    return ", ".join(numbers) + ("…" if 0 < len(numbers) < count else "") or formatting.NO_VALUE


def _copies(named: list[tuple[str, Series]]) -> Iterator[Block]:
    for name, series in named:
        if len(series.values) > _MOST_ROWS_COPIED:
            text = _("“{name}” has too many rows to be copied into a workbook. The project file holds them all.")
            yield Paragraph(text.format(name=name), Look.NOTE)
            continue
        values = series.values.array
        decimals = next((each for each in (0, 2, 4) if np.allclose(values, values.round(each), 1e-12, 0)), None)
        columns = [Column(series.origin.value_column or _("Value"), Style.NUMBER, decimals=decimals)]
        cells = [values.tolist()]
        if series.dates is not None:
            columns.insert(0, Column(_("Date"), Style.DATE))
            cells.insert(0, series.dates.array.tolist())
        for field, label in _FURTHER_COLUMNS.items():
            if (column := getattr(series, field, None)) is not None:
                columns.append(Column(_(label), Style.NUMBER))
                cells.append(
                    [value or (None if field in ("upper", "limits") else 0) for value in column.array.tolist()]
                )
        title = _("{name}: the rows as read").format(name=name)
        yield Table("rows", name, title, columns, list(zip(*cells, strict=True)), _place(series), in_report=False)
