"""What a draft's cells mean: which are the future, whether they are cumulative, and whether paid or incurred."""

import datetime
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import OpenChoice
from core.data.table import Mask
from core.data.triangles import words
from core.data.triangles.choices import BLANKS, VALUES
from core.data.triangles.draft import Draft, Work
from core.data.triangles.shape import MONTHS_IN, STEPS_PER_ORIGIN, Shape, first_day, month_of, period_name, shape_of

_MOST_YEARS_LIKELY = 30


@dataclass(frozen=True)
class TriangleReading:
    """The fields of a project's `Triangle`."""

    rows: Floats
    labels: tuple[str, ...]
    start: datetime.date | None
    period: str
    first_months: int | None
    last_months: float | None
    opening_unknown: bool
    basis: str
    share: str
    paid_rows: Floats | None
    case_reserves: tuple[float, ...]
    premiums: tuple[float, ...]
    source: str
    choices: dict[str, Any]


def interpret(draft: Draft, context: str, source: str, work: Work) -> TriangleReading:
    """`context` holds the words around the triangle: the file's name, its sheet and its first rows."""
    cells = draft.cells
    # The next such file will have another valuation date, and may have been saved in another way.
    choices = replace(work.settled, valuation_date=None, encoding=None, separator=None).as_json()
    if np.isnan(cells).all(axis=1).sum() >= len(cells) - 1:
        raise UserError(_("A single row shows no development. A triangle needs at least two origins."))
    cells = cells[:, : np.nonzero(~np.isnan(cells))[1].max() + 1]
    if cells.shape[1] < 2:
        raise UserError(_("A single column shows no development. A triangle needs at least two."))
    steps = draft.origins.months // draft.lags.months if draft.origins.months and draft.lags.months else None
    cells = _without_future(cells, steps) if not draft.summed else cells
    shape = shape_of(~np.isnan(cells), steps)
    values = "incremental" if draft.summed else work.settled.values or _values(cells, f"{draft.name} {context}")
    cells, shape = _without_holes(cells, shape, values, draft, work)
    period = _period(draft, shape, context, work)
    shape, last_months = _at_valuation(shape, draft, MONTHS_IN[period], work)
    inside = shape.inside(*cells.shape)
    inside = inside[: np.nonzero(inside)[0].max() + 1, : np.nonzero(inside)[1].max() + 1]
    for row in np.flatnonzero(~inside.any(axis=1))[:1].tolist():
        raise UserError(_("The origin {origin} has no amounts.").format(origin=_origin(draft, row)))

    def cumulative(matrix: Floats | None, kind: str) -> Floats | None:
        matrix = None if matrix is None else matrix[: inside.shape[0], : inside.shape[1]]
        if matrix is None or matrix.shape != inside.shape or (kind == "cumulative" and np.isnan(matrix[inside]).any()):
            return None
        return np.where(inside, np.nancumsum(matrix, axis=1) if kind == "incremental" else matrix, np.nan)

    rows, other = cumulative(cells, values), cumulative(draft.other, values)
    assert rows is not None
    named = words.basis_of(draft.name) or ("paid" if draft.summed else words.basis_of(context))
    basis = work.settled.basis or named or "paid"
    if not (named or work.settled.basis):
        work.notes.append(_("Nothing says whether the amounts are paid or incurred. They are taken as paid."))
    share = work.settled.share or ("net" if words.says(f"{draft.name} {context}", words.NET) else "gross")
    work.settle(values=values, period=period, basis=basis, share=share)
    if shape.first and not draft.summed:
        work.notes.append(_("The first cells of the oldest origins are empty, and are taken as unknown."))
    premiums = () if draft.premiums is None else draft.premiums[: len(rows)]
    if len(premiums) and not (len(premiums) == len(rows) and np.all(np.array(premiums) > 0)):
        work.warnings.append(_("The premiums are not used, since some origins have none."))
        premiums = ()
    dated = draft.origins.start is not None
    return TriangleReading(
        rows,
        () if dated or not all(draft.origin_labels) else draft.origin_labels[: len(rows)],
        None if draft.origins.start is None else first_day(draft.origins.start),
        period,
        draft.lags.first_months,
        last_months,
        values == "incremental" and shape.first > 0,
        basis,
        share,
        other if basis == named == "incurred" else None,
        _case_reserves(
            rows,
            other if basis == named else None,
            draft.outstanding
            if values == "cumulative" or draft.outstanding is None or draft.outstanding.shape[1] == 1
            else None,
            basis,
        ),
        tuple(map(float, premiums)),
        source,
        choices,
    )


def _without_future(cells: Floats, steps: int | None) -> Floats:
    """A spreadsheet may fill the future with zeros, or go on repeating the latest sum."""
    known, count = ~np.isnan(cells), len(cells)
    if not known[-1].all():
        return cells
    changes = np.diff(np.nan_to_num(cells), prepend=0.0)
    pasts = [known]
    for active in (known & (cells != 0), known & (changes != 0)):
        for each in (steps,) if steps else STEPS_PER_ORIGIN:
            diagonals = Shape(each, 0, 0).diagonals(*cells.shape)
            last = diagonals[active].max(initial=each * (count - 1))
            pasts += [diagonals <= last] if last < each * count else []
    return np.where(min(pasts, key=lambda past: (past & known).sum()), cells, np.nan)


def _values(cells: Floats, context: str) -> str:
    """Sums seldom fall by much, while payments die away."""
    before, after = cells[:, :-1], cells[:, 1:]
    links = ~np.isnan(before + after) & (before != 0)
    falls = float((after < 0.9 * before)[links].mean()) if links.any() else 0.0
    old = [row[~np.isnan(row)] for row in cells[: max(len(cells) // 3, 1)]]
    ends = [row[-1] / row.max() for row in old if len(row) > 1 and row.max() > 0]
    fades = bool(ends) and np.median(ends) < 0.5
    if fades and falls >= 0.25:
        return "incremental"
    if words.says(context, words.INCREMENTAL) != words.says(context, words.CUMULATIVE):
        return "incremental" if words.says(context, words.INCREMENTAL) else "cumulative"
    if falls <= 0.1 and not fades:
        return "cumulative"
    question = _("The amounts both rise and fall along the rows. Are they sums to date, or each period's own?")
    raise OpenChoice(question, "values", {name: _(label) for name, label in VALUES.items()})


def _without_holes(cells: Floats, shape: Shape, values: str, draft: Draft, work: Work) -> tuple[Floats, Shape]:
    known = ~np.isnan(cells)
    may_be_zero = np.ones_like(known) if values == "incremental" else np.cumsum(known, axis=1) == 0
    zeros = np.zeros_like(known) if draft.dashes is None else draft.dashes[:, : cells.shape[1]]
    if work.settled.blanks == "zero" or draft.summed:
        last = int(shape.diagonals(*cells.shape)[known].max(initial=shape.last))
        shape = (
            shape
            if draft.summed and shape.first > 1 and (shape.inside(*cells.shape) == known).all()
            else Shape(shape.steps, 0, last)
        )
        zeros = np.ones_like(known)
    elif zeros[0, 0] or (shape.first == 1 and not work.settled.blanks):
        # Whole missing diagonals are a history that starts late, but one cell may be a slip.
        shape = Shape(shape.steps, 0, shape.last)
    inside = shape.inside(*cells.shape)
    cells = np.where(inside & ~known & zeros & may_be_zero, 0.0, cells)
    wrong: Mask = inside == np.isnan(cells)
    for row, column in np.argwhere(wrong)[:1].tolist():
        pattern = (
            _("{cell} (origin {origin}, development period {number})")
            if draft.place(row, column)
            else _("of origin {origin}, development period {number},")
        )
        cell = pattern.format(cell=draft.place(row, column), origin=_origin(draft, row), number=column + 1)
        if not known[row].any() and not draft.place(row, column):
            raise UserError(_("The origin {origin} has no amounts.").format(origin=_origin(draft, row)))
        if known[row, column]:
            message = _("The cell {cell} lies beyond the latest diagonal.").format(cell=cell)
        else:
            message = _("The cell {cell} is empty, which leaves a hole in the triangle.").format(cell=cell)
        if may_be_zero[wrong].all():
            question = _("Was nothing paid in the empty cells?")
            answers = BLANKS if wrong.sum() == wrong[0, 0] else ("zero",)
            raise OpenChoice(f"{message} {question}", "blanks", {name: _(BLANKS[name]) for name in answers})
        raise UserError(message)
    return cells, shape


def _origin(draft: Draft, row: int) -> str:
    start, months = draft.origins.start, draft.origins.months
    if start is not None and months:
        return period_name(start + months * row, months)
    return (draft.origin_labels[row] if draft.origin_labels else "") or str(row + 1)


def _period(draft: Draft, shape: Shape, context: str, work: Work) -> str:
    months = draft.origins.months or (draft.lags.months or 0) * shape.steps
    by_months = {length: name for name, length in MONTHS_IN.items()}
    if months in by_months:
        return by_months[months]
    if work.settled.period:
        return work.settled.period
    named = [name for name, pattern in words.PERIOD.items() if words.says(context, pattern)]
    if shape.steps > 1 or len(named) == 1:
        return "year" if shape.steps > 1 else named[0]
    remarks = work.warnings if len(draft.cells) > _MOST_YEARS_LIKELY else work.notes
    remarks.append(_("The origins have no dates, and are taken as years."))
    return "year"


def _at_valuation(shape: Shape, draft: Draft, months: int, work: Work) -> tuple[Shape, float | None]:
    """A valuation date inside the latest diagonal cuts it short. An earlier one drops the diagonals after it."""
    day, step = work.settled.valuation_date, months / shape.steps
    if day is None or draft.summed:
        return shape, draft.lags.last_months
    if draft.origins.start is None:
        raise UserError(_("The origins have no dates, so a valuation date cannot be placed among them."))
    after = day + datetime.timedelta(1)
    passed = month_of(after) + (after.day - 1) / 30.4 - draft.origins.start - (draft.lags.first_months or step)
    whole, rest = divmod(round(passed, 1), step)
    if whole < shape.steps or whole > shape.last:
        raise UserError(_("The valuation date lies outside the triangle."))
    if whole == shape.last - 1 and rest:
        return shape, round(rest, 1)
    return Shape(shape.steps, shape.first, int(whole)), draft.lags.last_months if whole == shape.last else None


def _case_reserves(rows: Floats, other: Floats | None, outstanding: Floats | None, basis: str) -> tuple[float, ...]:
    places = np.arange(len(rows))
    last = rows.shape[1] - 1 - np.isnan(rows[:, ::-1]).argmin(axis=1)
    if other is not None:
        found = (rows - other)[places, last] * (1 if basis == "incurred" else -1)
    elif outstanding is not None and len(outstanding) >= len(rows):
        found = outstanding[places, np.minimum(last, outstanding.shape[1] - 1)]
    else:
        return ()
    return () if np.isnan(found).all() else tuple(np.nan_to_num(found).tolist())
