"""The sweep's values, elasticities and formulas."""

import math
from collections.abc import Iterator

import numpy as np

from core.analyses.sweep.analysis import Curve
from core.analyses.sweep.formulas import BASES, CELL, FEWEST_POINTS, Formula
from core.analyses.sweep.labels import Labelled, stretches_text
from core.analyses.sweep.points import Point
from core.base import formatting
from core.base.i18n import _
from core.presentation.axes import nice_ceiling
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.sensitivity.search import Interval

_ROWS_IN_REPORT = {"values": 25, "elasticities": 51}
"""A report has the chart of the values, but no other view of the elasticities."""


def _table(sweep: Labelled, key: str, tab: str, title: str, filled: list[tuple[Column, list]], note: str) -> Table:
    """`filled` has a cell for each point, in the order in which they were solved."""
    rows = [[float(sweep.result.values[place]), *(cells[place] for _column, cells in filled)] for place in sweep.order]
    columns = [sweep.varied.column(), *(column for column, _cells in filled)]
    in_report = len(rows) <= _ROWS_IN_REPORT[key]
    return Table(key, tab, title, columns, rows, note, in_report=in_report, group=_("Tables"), appendix=True)


def values_table(sweep: Labelled) -> Table:
    filled: list[tuple[Column, list]] = []
    several = len(sweep.result.curves) > 1
    for curve in sweep.result.curves:
        label = sweep.label(curve)
        prefix = f"{label}: {{}}" if several else "{}"
        column = Column(label, Style.PROBABILITY)
        if sweep.plots_ratio:
            column = Column(label, Style.PERCENT, "", 1)
        elif not sweep.plots_survival:
            column = (sweep.solved or sweep.variables["capital"]).column(label)
        filled.append((column, [_cell(sweep, curve, point, column) for point in curve.points]))
        if sweep.settings.equilibrium:
            ruins = [None if math.isnan(point.ruin) else point.ruin for point in curve.points]
            filled.append((Column(prefix.replace("{}", _("Ruin at the equilibrium")), Style.PROBABILITY), ruins))
        elif sweep.solved and any(_says_more(curve, point) for point in curve.points):
            met = [sweep.met_text(point) or None for point in curve.points]
            filled.append((Column(prefix.replace("{}", _("Target met"))), met))
    return _table(sweep, "values", _("Values"), sweep.quantity, filled, "")


def _says_more(curve: Curve, point: Point) -> bool:
    far_end = point.greatest if curve.edge == "least" else point.least
    return len(point.intervals) > 1 or (bool(point.intervals) and not far_end.at_limit)


def _cell(sweep: Labelled, curve: Curve, point: Point, column: Column) -> Cell | Quantity:
    value = curve.value_of(point)
    if math.isnan(value.value):
        return sweep.value_text(curve, point)
    if column.style is Style.PROBABILITY:
        decimals = max(2, formatting.decimals_for(100 * point.ruin, 2)) if point.ruin else 4
        return Quantity(value.value, column.style, min(decimals, 4, formatting.decimals_for(1, 5, 100 * value.error)))
    if sweep.plots_ratio:
        return value.value
    if column.style is Style.PERCENT:
        return Quantity(value.value, column.style, min(2, formatting.decimals_for(1, 3, 100 * value.error)))
    supported = formatting.decimals_for(value.value, 4, value.error)
    rough = supported < formatting.decimals_for(value.value, 4) and value.value < 1e15
    return Quantity(value.value, column.style, supported) if rough else value.value


def elasticity_decimals(size: float) -> int:
    return min(max(formatting.decimals_for(size, 2), 3), 5) if size < 10 else 1


def elasticity_table(sweep: Labelled) -> Table:
    several, filled = len(sweep.result.curves) > 1, []
    for curve in sweep.result.curves:
        cells = [None if math.isnan(value) else value for value in curve.elasticities.tolist()]
        decimals = elasticity_decimals(max((abs(cell) for cell in cells if cell), default=1.0))
        filled.append((Column(sweep.label(curve) if several else _("Elasticity"), Style.NUMBER, "", decimals), cells))
    title = _("Elasticity of “{quantity}”").format(quantity=sweep.quantity)
    note = _(
        "By how many percent of itself the result changes when “{parameter}” grows by 1 % of itself. A dash stands "
        "where there is no result, or the curve is at a limit or has a kink."
    )
    return _table(sweep, "elasticities", _("Elasticities"), title, filled, note.format(parameter=sweep.varied.label))


def fitted(sweep: Labelled) -> Iterator[tuple[str, tuple[Formula, ...], bool]]:
    """Each curve's name, its formulas, and whether their result is a share."""
    share = (
        sweep.plots_survival or sweep.plots_ratio or (sweep.solved is not None and sweep.solved.style is Style.PERCENT)
    )
    for curve in sweep.result.curves:
        if curve.formulas:
            yield sweep.label(curve), curve.formulas, share
        if curve.survival_formulas:
            name = _("Survival at the equilibrium")
            yield f"{sweep.label(curve)}: {name}" if sweep.settings.family else name, curve.survival_formulas, True


def error_text(formula: Formula, share: bool) -> str:
    """Rounded up."""
    error = nice_ceiling(max(formula.largest_error, 1e-9), tuple(np.arange(10, 101) / 10))
    return _("{number} pp").format(number=formatting.number(100 * error, 2)) if share else formatting.money(error)


def range_text(sweep: Labelled, formula: Formula) -> str:
    return stretches_text(sweep.varied, [Interval(formula.start, formula.end)])


def formula_table(sweep: Labelled) -> Table:
    rows = [
        [name, _(BASES[each.basis]), error_text(each, share), range_text(sweep, each), each.for_spreadsheet()]
        for name, formulas, share in fitted(sweep)
        for each in formulas
    ]
    labels = (_("Curve"), _("Basis"), _("Largest error"), _("Valid range"), _("Excel formula"))
    note = _(
        "Put “{parameter}” in cell {cell}. Percentages go in and come out as Excel holds them, so 60 % is 0.6; pp is "
        "percentage points. The formula is fitted to every second point and its error is the largest over all "
        "points. Do not use it outside its range."
    ).format(parameter=sweep.varied.label, cell=CELL)
    if not rows:
        note = no_formula_text()
    return Table(
        "formulas",
        _("Formula"),
        _("Fitted formulas"),
        list(map(Column, labels)),
        rows,
        note,
        (),
        None,
        bool(rows),
        _("Tables"),
        True,
    )


def no_formula_text() -> str:
    """Why no formula could be fitted to the curve."""
    text = _("A formula needs a curve that is not flat, with at least {count} solved points in a row.")
    return text.format(count=FEWEST_POINTS)


def closest_formulas(sweep: Labelled) -> list[tuple[str, str, str]]:
    """For each curve: its name, the formula to copy, and how to use it."""
    text = _("Copied. Put “{parameter}” in cell {cell}. Valid {range}; largest error {error}.")
    found = []
    for name, (formula, *_others), share in fitted(sweep):
        limits = {"range": range_text(sweep, formula), "error": error_text(formula, share)}
        found.append((name, formula.for_spreadsheet(), text.format(parameter=sweep.varied.label, cell=CELL, **limits)))
    return found
