"""Rows that stand among the data and belong to something else: margins of a cross table, and tables in other units."""

import re

import numpy as np

from core.base.arrays import Floats
from core.base.i18n import _
from core.data.claims import claim_words as words
from core.data.series.sheet import Sheet
from core.data.structure import rows, vocabulary
from core.data.structure.roles import Column
from core.data.structure.vocabulary import plain
from core.data.table import Mask
from core.data.values import keys
from core.data.values.cells import DATA_LOOKS, Look, look_of
from core.data.values.numbers import shape_of

_MARGIN = re.compile(
    r"(?!total (?:loss|theft|damage|disability)|all risks?|все риски)"
    r"(?:(?:totals?|all|overall|combined|sum|всего|все|итого?|в целом)(?: .*)?|.* (?:total|итого?|всего))"
)
_CURRENCY = vocabulary.words("rub. usd. eur. gbp. руб долл евро dollar euro")
_MOST_CAPTIONS = 200
_MOST_KEY_COLUMNS = 12
# Published tables round each cell by itself.
_ROUNDING = 2e-3


def find_margins(sheet: Sheet, values: Floats) -> Mask:
    """Rows such as "Total" or "All regions" among the categories, wherever they stand in their group.

    A kind of damage may be called "Total" too, so they must add up to the same as the other rows.
    """
    captions = {}
    for column in sheet.columns:
        if any(_MARGIN.fullmatch(plain(cell)) for cell in set(column.cells) if look_of(cell) is Look.TEXT):
            labels, codes = keys.labels_of(sheet.table, column.index, sheet.task)
            captions[column.index] = np.array([bool(_MARGIN.fullmatch(plain(label))) for label in labels])[codes]
    margins = np.zeros(len(values), bool)
    if not captions:
        return margins
    depth, numbered = np.sum(list(captions.values()), axis=0), ~np.isnan(values)
    details = numbered & (depth == 0) & sheet.used
    for index, captioned in captions.items():
        own = captioned & numbered & (depth == 1)
        groupings = (sheet.keys(c) + 1 for c in sheet.columns[:_MOST_KEY_COLUMNS] if c.index != index)
        if _add_up(np.zeros(len(values), int), values, own, details) or any(
            _add_up(groups, values, own, details) for groups in groupings
        ):
            margins |= captioned
    return margins


def _add_up(groups: np.ndarray, values: Floats, totals: Mask, details: Mask) -> bool:
    size = groups.max() + 1
    stated, summed = (np.bincount(groups[part], values[part], size) for part in (totals, details))
    parts, tested = np.bincount(groups[details], minlength=size), stated != 0
    close = np.abs(stated - summed) <= _ROUNDING * np.abs(stated)
    return bool(tested.any() and (close & (parts > 1))[tested].mean() > 0.5)


def find_other_tables(sheet: Sheet, column: Column, values: Floats) -> Mask:
    """Rows under a caption or a header that names another unit, and rows whose own cells name one."""
    table, other = sheet.table, np.zeros(len(values), bool)
    numbered = np.flatnonzero(~np.isnan(values))
    if len(numbered) == 0:
        return other
    above = " ".join(" ".join(table.row(index)) for index in range(min(numbered[0], 30)))
    own_unit = _unit(above, column.header)
    # Another table starts after a blank row, a caption or a total.
    parted = np.append(False, ~sheet.used[:-1] | np.isnan(values[:-1])) | (table.filled == 1)
    headers = sheet.verdicts == rows.REASONS.index("header")
    starts = np.flatnonzero((np.isnan(values) & sheet.used & parted & (np.arange(len(values)) > numbered[0])) | headers)
    foreign, last = False, -2
    for start in starts[:_MOST_CAPTIONS].tolist():
        cells = table.row(start)
        if any(look_of(cell) in DATA_LOOKS for cell in cells):
            continue
        heading = plain(cells[column.index]) if table.filled[start] > 1 and not headers[start] else ""
        unit = _unit(" ".join(cells), "") if table.filled[start] == 1 else _unit("", heading)
        differs = any(
            theirs and theirs != ours for theirs, ours in zip(unit, own_unit, strict=True) if ours is not None
        )
        differs |= bool(heading and vocabulary.OTHER_VALUE[sheet.kind].search(heading))
        adjoins = bool(np.isnan(values[max(last, 0) : start]).all())
        if differs or headers[start] or heading or any(unit):
            foreign = differs or (foreign and adjoins)
            other[start:], last = foreign, start
    if "%" in sheet.amounts(column).units:
        labels, codes = keys.labels_of(table, column.index, sheet.task)
        percents = np.array([bool((shape := shape_of(label)) and shape.unit == "%") for label in labels])[codes]
        other |= percents if 2 * percents.sum() <= len(numbered) else False
    return other | _other_measures(sheet)


def _unit(caption: str, header: str) -> tuple[str, str | None, str]:
    """The multiple, the currency if one is named, and whether it is no money at all."""
    text = plain(f"{header} {caption}")
    multiple, currency = (pattern.search(text) for pattern in (vocabulary.MULTIPLE, _CURRENCY))
    counted = words.NOT_MONEY.search(header) or (not header and words.OTHER_MEASURE.search(text))
    return multiple[0][:3] if multiple else "", currency[0][:3] if currency else None, "count" if counted else ""


def _other_measures(sheet: Sheet) -> Mask:
    other = np.zeros(len(sheet.table), bool)
    for column in sheet.columns:
        filtered = any(sheet.layout.column(entry.column) == column.index for entry in sheet.wanted.filters)
        if filtered or not words.MEASURE.fullmatch(column.header) or len(set(column.cells)) > 30:
            continue
        labels, codes = keys.labels_of(sheet.table, column.index, sheet.task)
        kinds = (words.NOT_MONEY, vocabulary.OTHER_VALUE[sheet.kind])
        foreign = np.array([any(kind.search(plain(label)) for kind in kinds) for label in labels])[codes]
        if (sheet.used & ~foreign).any():
            other |= foreign
        left = [labels[code] for code in np.unique(codes[sheet.used & ~other]).tolist() if labels[code]]
        if len({_unit(label, "")[:2] for label in left}) > 1:
            message = _("“{column}” names several units ({units}), and nothing is converted. Filter it to one.")
            sheet.warn(message, column=column.name, units=", ".join(left))
    return other
