"""The triangle, its link ratios, the reserve by origin and the analyst's choices."""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from core.analyses.reserves.analysis import Reserves
from core.analyses.reserves.edits import Edits, age_names, step_names
from core.base import formatting
from core.base.i18n import _
from core.data.triangles.shape import BASES, SHARES, month_of, period_name
from core.experience.triangle import Triangle
from core.presentation.change import Change
from core.presentation.styles import Style, titled
from core.presentation.table import Cell, Column, Mark, Quantity, Table
from core.project.model import Project

_WIDEST_IN_REPORT = 12
Row = list[Cell | Quantity]


class _Rows(Sequence[Row]):
    """Made when they are looked at, since a large triangle has tens of thousands of cells."""

    def __init__(self, count: int, make: Callable[[int], Row]) -> None:
        self._places, self._make = range(count), cache(make)

    def __len__(self) -> int:
        return len(self._places)

    def __getitem__(self, place: Any) -> Any:
        return (
            list(map(self._make, self._places[place])) if isinstance(place, slice) else self._make(self._places[place])
        )


def link_change(project: Project, result: Reserves, row: int, step: int) -> Change | None:
    """None for a link that is not in use anyway, or without which its step would have no factor."""
    ladder, edits = result.estimate.projection.ladder, Edits(project, result.place)
    if not (0 <= row < len(ladder.used) and 0 <= step < ladder.used.shape[1]):
        return None
    others = (
        np.where(ladder.used[:, step], ladder.known[:, step : step + 2].T, 0.0).sum(axis=1)
        - ladder.known[row, step : step + 2]
    )
    can_go = ladder.used[row, step] and ladder.used[:, step].sum() > 1 and (others > 0).all()
    return edits.toggle(row, step) if can_go or (row, step) in edits.triangle.left_out else None


def _mark(result: Reserves, row: int, step: int) -> Mark | None:
    ladder = result.estimate.projection.ladder
    if step < 0 or not ladder.links[row, step]:
        return None
    return Mark.LEFT_OUT if not ladder.used[row, step] else Mark.UNUSUAL if result.checks.unusual[row, step] else None


def completed(project: Project, result: Reserves) -> Table:
    projection = result.estimate.projection
    triangle, ladder, given = projection.triangle, projection.ladder, projection.triangle.rows.array
    largest = float(np.abs(ladder.ultimates).max())
    power = max(math.floor(math.log10(largest or 1)) // 3 - 1, 0)
    scale, decimals = 1000.0**power, max(formatting.decimals_for(largest / 1000.0**power, 3), 0)

    def row_of(row: int) -> Row:
        latest, amounts = ladder.latest[row], ladder.completed[row].copy()
        if projection.uses_premium:
            amounts = latest + (
                1 / (1 - projection.developed[row]) if projection.developed[row] != 1 else 0
            ) * projection.to_come[row] * (ladder.pattern - projection.developed[row])
        amounts[: ladder.last_column[row] + 1] = ladder.known[row, : ladder.last_column[row] + 1]
        marks = [
            Mark.ESTIMATE if math.isnan(cell) else _mark(result, row, column - 1)
            for column, cell in enumerate(given[row].tolist())
        ]
        # Striking an amount through would say that it is not counted.
        marks = [None if mark is Mark.LEFT_OUT else mark for mark in marks]
        cells = zip((amounts / scale).tolist(), [*marks, None], strict=True)
        return [result.origins[row].origin, *(Quantity(value, Style.NUMBER, decimals, mark) for value, mark in cells)]

    title = _("Paid to date, by age in months") if triangle.basis == "paid" else _("Incurred to date, by age in months")
    unit = " ".join(filter(None, (f"× {formatting.count(scale)}" if power else "", project.currency)))
    return Table(
        "completed",
        _("Amounts"),
        titled(title, unit),
        [Column(_("Origin")), *(Column(name, Style.NUMBER) for name in (*age_names(triangle), _("Ultimate")))],
        _Rows(len(given), row_of),
        _("The amounts below the latest diagonal are expected. * was reached by an unusual link ratio."),
        in_report=given.shape[1] <= _WIDEST_IN_REPORT,
        group=_("Triangle"),
        appendix=True,
    )


def link_ratios(project: Project, result: Reserves) -> Table:
    projection = result.estimate.projection
    triangle, ladder, ratios = projection.triangle, projection.ladder, projection.ladder.ratios
    count = int(np.flatnonzero(ladder.links.any(axis=1)).max(initial=-1)) + 1
    footer = [(_("Estimated"), np.append(ladder.estimated, np.nan))] if triangle.factors else []
    footer += [(_("Factor"), ladder.factors), (_("To ultimate"), 1 / ladder.pattern[:-1])]

    def row_of(row: int) -> Row:
        if row >= count:
            return [footer[row - count][0], *footer[row - count][1].tolist()]
        cells: Row = [
            Quantity(ratio, Style.NUMBER, 3, _mark(result, row, step)) if ladder.links[row, step] else ""
            for step, ratio in enumerate(ratios[row].tolist())
        ]
        return [result.origins[row].origin, *cells, ""]

    return Table(
        "link_ratios",
        _("Link ratios"),
        _("Link ratios, by age in months"),
        [Column(_("Origin")), *(Column(name, Style.NUMBER, decimals=3) for name in (*step_names(triangle), _("Tail")))],
        _Rows(count + len(footer), row_of),
        _("* is unusual, and [ ] is left out. In the window, a click leaves a ratio out or takes it back."),
        highlighted=count + len(footer) - 2,
        in_report=len(ladder.factors) <= _WIDEST_IN_REPORT,
        group=_("Triangle"),
        on_click=lambda row, column: link_change(project, result, row, column - 1) if row < count else None,
        appendix=True,
    )


def by_origin(project: Project, result: Reserves) -> Table:
    projection, found = result.estimate.projection, result.estimate
    triangle, latest = projection.triangle, projection.ladder.latest
    held = projection.reserves - projection.to_come
    amounts = {
        _("Paid") if triangle.basis == "paid" else _("Incurred"): latest,
        _("Ultimate"): latest + projection.to_come,
    }
    amounts |= {_("Case reserves"): held} if held.any() else {}
    amounts[reserve_name(result)] = projection.reserves
    if projection.by_premium is not None:
        other = _("By the chain ladder") if projection.uses_premium else _("By Bornhuetter–Ferguson")
        amounts[other] = held + (projection.by_chain_ladder if projection.uses_premium else projection.by_premium)
    totals = [*(float(each.sum()) for each in amounts.values()), found.mack.total, found.one_year.total]
    amounts |= {_("Standard error"): found.mack.by_origin, _("One-year error"): found.one_year.by_origin}
    decimals = max(formatting.decimals_for(totals[1], 5), 0)
    columns = [Column(_("Origin")), Column(_("Developed"), Style.PERCENT)]
    columns += [Column(name, Style.MONEY, decimals=decimals) for name in amounts]
    cells = np.column_stack([projection.developed, *amounts.values()]).tolist()
    rows: list[Row] = [[origin.origin, *row] for origin, row in zip(result.origins, cells, strict=True)]
    rows.append([_("Total"), totals[0] / totals[1] if totals[1] else None, *totals])
    return Table(
        "origins",
        _("Table"),
        titled(_("Reserve by origin"), project.currency),
        columns,
        rows,
        _("The errors are the chain ladder's.")
        if projection.uses_premium
        else _("The errors do not add up: the origins share their factors, but not their luck."),
        highlighted=len(rows) - 1,
        group=_("By origin"),
    )


def record(project: Project, result: Reserves) -> Table | None:
    if not result.past_years:
        return None
    triangle = result.estimate.projection.triangle
    decimals = formatting.decimals_for(max(abs(year.expected) for year in result.past_years) or 1, 4)
    money = partial(Column, style=Style.MONEY, decimals=max(decimals, 0))
    columns = [
        Column(_("Year to") if triangle.start else _("Year to diagonal")),
        money(_("Expected")),
        money(_("Actual")),
        Column(_("Actual / expected"), Style.PERCENT, decimals=0),
        money(_("Run-off loss")),
        money(_("One-year error")),
        Column(_("Loss / error"), Style.NUMBER, decimals=1),
    ]
    rows: list[Row] = [
        [
            diagonal_name(triangle, year.diagonal),
            year.expected,
            year.actual,
            year.actual / year.expected if year.expected > 0 else None,
            year.run_off_loss,
            year.one_year_error,
            year.run_off_loss / year.one_year_error if year.one_year_error > 0 else None,
        ]
        for year in result.past_years
    ]
    return Table(
        "record",
        _("Actual against expected"),
        titled(_("What the plain chain ladder expected of each past year, and what came"), project.currency),
        columns,
        rows,
        _(
            "The run-off loss is the year's rise in the estimated ultimates. "
            "If the errors held, it would be within two of them 19 times in 20."
        ),
        group=_("Checks"),
    )


def diagonal_name(triangle: Triangle, diagonal: int) -> str:
    """The calendar period, where the origins have dates."""
    step = triangle.step_months
    if triangle.start is None or step != int(step):
        return str(diagonal + 1)
    return period_name(month_of(triangle.start) + int(triangle.ages[0] + step * (diagonal - 1)), int(step))


def reserve_name(result: Reserves) -> str:
    return _("Reserve") if result.estimate.projection.case_reserves is not None else _("Still to be incurred")


def all_lines(project: Project, result: Reserves) -> Table:
    money = [Column(name, Style.MONEY) for name in (_("Reserve"), _("Standard error"), _("One-year error"))]
    columns = [
        Column(_("Line")),
        *money,
        Column(_("Reserve in use"), Style.MONEY),
        Column(_("Variation in use"), Style.PERCENT, decimals=1),
        Column(_("Source")),
    ]
    rows: list[Row] = []
    for line in project.lines:
        found = result.lines.get(line.title)
        figures = (found.reserve, found.mack_error, found.one_year_error) if found else (None, None, None)
        held = line.held_reserve
        source = _("Triangle") if line.reserve.amount is None else _("Typed")
        rows.append(
            [line.title, *figures, *((held.amount, held.variation, source) if held.amount else (None, None, ""))]
        )
    title = titled(_("Each line's triangle, and the reserve that the other pages use"), project.currency)
    return Table("lines", _("All lines"), title, columns, rows, highlighted=result.place, group=_("By origin"))


def choices(project: Project) -> Table:
    """Of every line, so that a report holds them all."""
    entries: list[tuple[str, str, str, Change | None]] = []
    for place, line in enumerate(project.lines):
        if triangle := line.reserve.triangle:
            kind = f"{_(BASES[triangle.basis])}; {_(SHARES[triangle.share]).lower()}"
            facts = [(_("Read from"), triangle.source)] if triangle.source else []
            facts.append((_("Amounts are"), kind))
            if triangle.basis == "incurred" and triangle.case_reserve is not None and not triangle.case_reserves:
                facts.append((_("Case reserves"), formatting.money(triangle.case_reserve, project.currency)))
            if triangle.last_months:
                facts.append(
                    (titled(_("Latest diagonal covers"), _("months")), formatting.number(triangle.last_months))
                )
            entries += [(line.title, *fact, None) for fact in facts]
            entries += [(line.title, *choice) for choice in Edits(project, place).listed()]
    first = 0 if project.has_several_lines else 1
    return Table(
        "choices",
        _("Choices"),
        _("The data, and every departure from the plain chain ladder"),
        [Column(name) for name in (_("Line"), _("Choice"), _("Value"))[first:]],
        [(line, choice, value)[first:] for line, choice, value, _change in entries],
        changes=[entry[3] for entry in entries],
    )
