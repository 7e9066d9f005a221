"""What a draft's cells mean: which are the future, whether they are cumulative, and whether paid or incurred."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np

from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import OpenChoice
from core.data.structure.vocabulary import MULTIPLE
from core.data.table import Mask
from core.data.triangles import words
from core.data.triangles.choices import BLANKS, UNITS, values_question
from core.data.triangles.draft import Draft, NoTriangle, Work
from core.data.triangles.periods import Origins, uneven
from core.data.triangles.shape import (
    MONTHS_IN,
    PERIODS,
    STEPS_PER_ORIGIN,
    Shape,
    first_day,
    month_of,
    period_name,
    shape_of,
)

_MOST_YEARS_LIKELY = 30
_ENOUGH_LINKS = 10
_LARGEST_LOSS_RATIO = 5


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
    left_out: tuple[tuple[int, int], ...]
    source: str
    choices: dict[str, Any]


def interpret(draft: Draft, context: Sequence[str], source: str, work: Work) -> TriangleReading:
    """`context` holds the words around the triangle, the nearest first: its title, its sheet, the file's name."""
    context = [draft.name, *context]
    # The next such file will have another valuation date, and may have been saved in another way.
    choices = replace(work.settled, valuation_date=None, encoding=None, separator=None).as_json()
    _check_extent(draft)
    draft = _in_money(_with_origins_joined(draft, work), context, work)
    cells = draft.cells[:, : np.nonzero(~np.isnan(draft.cells))[1].max() + 1]
    steps = draft.origins.months // draft.lags.months if draft.origins.months and draft.lags.months else None
    if steps == 0:
        raise uneven()
    cells = _without_future(cells, steps) if not draft.summed else cells
    shape = shape_of(~np.isnan(cells), steps)
    values = "incremental" if draft.summed else draft.values or work.settled.values or _values(cells, context)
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
    named = words.basis_of(draft.name) or ("paid" if draft.summed else _nearest(words.basis_of, context))
    basis = work.settled.basis or named or "paid"
    if not (named or work.settled.basis):
        work.notes.append(_("Nothing says whether the amounts are paid or incurred. They are taken as paid."))
    share = work.settled.share or _nearest(words.share_of, context) or "gross"
    if work.settled.scale == 1 and (said := next((text for text in context if words.says(text, MULTIPLE)), "")):
        message = _("“{column}” seems to be in thousands or millions. Claims and premiums must be in the same unit.")
        work.notes.append(message.format(column=said[:80]))
    work.settle(values=work.settled.values or values, period=period, basis=basis, share=share)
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
        _unlike_links(rows, work) if draft.origins.first_is_partial and not shape.first else (),
        source,
        choices,
    )


def _nearest(said: Callable[[str], str | None], context: Sequence[str]) -> str | None:
    return next(filter(None, map(said, context)), None)


def _check_extent(draft: Draft) -> None:
    known = ~np.isnan(draft.cells)
    if known.any(axis=1).sum() < 2:
        raise NoTriangle(_("A single row shows no development. A triangle needs at least two origins."))
    if not known[:, 1:].any():
        raise NoTriangle(_("A single column shows no development. A triangle needs at least two."))
    if known.sum(axis=1).max() < 2 and not draft.summed:
        raise NoTriangle(_("This is a single diagonal: each origin is valued once, which shows no development."))


def _with_origins_joined(draft: Draft, work: Work) -> Draft:
    """Quarters that develop by years stand in steps of four equally long rows, and each step is one year."""
    lengths = ((~np.isnan(draft.cells)) * np.arange(1, draft.cells.shape[1] + 1)).max(axis=1)
    runs = [len(list(run)) for _length, run in groupby(lengths.tolist())]
    size, start, months = runs[-1], draft.origins.start, draft.origins.months
    if start is None or not months or size == 1 or set(runs[1:]) != {size} or (np.diff(lengths) > 0).any():
        return draft
    if draft.summed or size * months != (draft.lags.months or 12):
        return draft
    missing = -len(lengths) % size

    def joined(matrix: Floats | None) -> Floats | None:
        if matrix is None:
            return None
        whole = np.concatenate([np.where(np.isnan(matrix[:1]), np.nan, 0.0).repeat(missing, axis=0), matrix])
        return whole.reshape(-1, size, *matrix.shape[1:]).sum(axis=1)

    work.notes.append(_("The origins are shorter than the steps of development, and are joined to match them."))
    cells = joined(draft.cells)
    assert cells is not None
    # At stated ages, a step is complete only when its youngest origin has reached them.
    age = (draft.lags.first_months or size * months) + (size - 1) * months if draft.lags.months else None
    return Draft(
        draft.label,
        draft.name,
        cells,
        Origins(np.arange(len(cells)), start - missing * months, size * months, missing > 0),
        replace(draft.lags, first_months=age),
        other=joined(draft.other),
        outstanding=joined(draft.outstanding),
        premiums=joined(draft.premiums),
        values=draft.values,
    )


def _in_money(draft: Draft, context: Sequence[str], work: Work) -> Draft:
    said = draft.in_percent or any(words.says(text, words.LOSS_RATIO) for text in context[:3])
    largest = np.nanmax(draft.cells) / work.settled.scale
    unit, premiums = work.settled.unit, draft.premiums
    # Beside its premium, no claim amount is so small.
    tiny = premiums is not None and largest <= _LARGEST_LOSS_RATIO < 0.02 * np.nanmin(premiums, initial=np.inf)
    if unit == "money" or not (unit or tiny or (said and largest <= 100 * _LARGEST_LOSS_RATIO)):
        return draft
    if premiums is None or len(premiums) != len(draft.cells) or np.isnan(premiums).any():
        message = _(
            "These seem to be loss ratios, and no column of premiums stands beside them to turn them into money."
        )
        raise UserError(message) if unit else OpenChoice(message, "unit", {"money": _("They are money")})
    if not (unit or said):
        question = _("The amounts are tiny beside the premiums. Are they loss ratios?")
        raise OpenChoice(question, "unit", {name: _(label) for name, label in UNITS.items()})
    work.settle(unit="loss_ratios")
    work.notes.append(_("The cells are loss ratios, and are multiplied by the premiums."))
    factors = premiums[:, None] / work.settled.scale / (100 if draft.in_percent or largest > _LARGEST_LOSS_RATIO else 1)
    return replace(draft, cells=draft.cells * factors, other=None)


def _unlike_links(rows: Floats, work: Work) -> tuple[tuple[int, int], ...]:
    """The claims of a part period are younger at each age than those of a whole one, and grow faster."""
    work.notes.append(
        _("The oldest origin covers only part of its period. Its link ratios are left out wherever there are others.")
    )
    return tuple((0, column) for column in np.flatnonzero(~np.isnan(rows[1, 1:])).tolist())


def _without_future(cells: Floats, steps: int | None) -> Floats:
    """A spreadsheet may fill the future with zeros, or go on repeating the latest sum."""
    known, count = ~np.isnan(cells), len(cells)
    if not known[-1].all():
        return cells
    changes = np.diff(np.nan_to_num(cells), prepend=0.0)
    pasts = [known]
    for active in (known & (cells != 0), known & (changes != 0)):
        for each in (steps,) if steps else STEPS_PER_ORIGIN if cells.shape[1] > count else (1,):
            diagonals = Shape(each, 0, 0).diagonals(*cells.shape)
            last = diagonals[active].max(initial=each * (count - 1))
            pasts += [diagonals <= last] if last < each * count else []
    return np.where(min(pasts, key=lambda past: (past & known).sum()), cells, np.nan)


def _values(cells: Floats, context: Sequence[str]) -> str:
    """Sums seldom fall by much, while payments die away."""
    before, after = cells[:, :-1], cells[:, 1:]
    links = ~np.isnan(before + after) & (before != 0)
    falls = float((after < 0.9 * before)[links].mean()) if links.any() else 0.0
    old = [row[~np.isnan(row)] for row in cells[: max(len(cells) // 3, 1)]]
    ends = [row[-1] / row.max() for row in old if len(row) > 1 and row.max() > 0]
    fades = bool(ends) and np.median(ends) < 0.5
    if fades and falls >= 0.25:
        return "incremental"
    said = _nearest(words.values_of, context)
    if said == "incremental" and not falls and links.sum() >= _ENOUGH_LINKS:
        raise values_question(_("The amounts are called incremental, but none falls along a row."))
    if said or (falls <= 0.1 and not fades):
        return said or "cumulative"
    raise values_question(_("The amounts both rise and fall along the rows."))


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
        if not known[row].any():
            question = _("The origin {origin} has no amounts. Add them to the file, or say that it had no claims.")
            raise OpenChoice(question.format(origin=_origin(draft, row)), "blanks", {"zero": _("It had no claims")})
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


def _period(draft: Draft, shape: Shape, context: Sequence[str], work: Work) -> str:
    months = draft.origins.months or (draft.lags.months or 0) * shape.steps
    by_months = {length: name for name, length in MONTHS_IN.items()}
    if months in by_months:
        if work.settled.period not in (None, by_months[months]):
            message = _("The file's own labels set the origin period ({period}), so no other can be chosen.")
            raise UserError(message.format(period=_(PERIODS[by_months[months]]).lower()))
        return by_months[months]
    if work.settled.period:
        return work.settled.period
    named = [name for name, pattern in words.PERIOD.items() if words.says(" ".join(context), pattern)]
    if shape.steps > 1 or len(named) == 1:
        return "year" if shape.steps > 1 else named[0]
    remarks = work.warnings if len(draft.cells) > _MOST_YEARS_LIKELY else work.notes
    remarks.append(_("The origins have no dates, and are taken as years."))
    return "year"


def _at_valuation(shape: Shape, draft: Draft, months: int, work: Work) -> tuple[Shape, float | None]:
    """A valuation date inside the latest diagonal cuts it short. An earlier one drops the diagonals after it."""
    day, step = work.settled.valuation_date, months / shape.steps
    if day is None or draft.valued:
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
