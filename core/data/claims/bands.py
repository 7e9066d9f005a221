"""Size bands: "1,000 – 5,000" or "over 20 000" in one column, or their bounds in one or two."""

import re
from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats
from core.data.claims import claim_words as words
from core.data.series.sheet import Sheet
from core.data.structure.roles import Column
from core.data.structure.vocabulary import plain
from core.data.values import keys
from core.data.values.cells import Look
from core.data.values.numbers import shape_of, tidy

_NUMBER = re.compile(
    r"(?:\d{1,3}(?:[ ,.']\d{3}(?!\d))+|\d+)(?:[.,]\d+)?(?: ?(?:k|m|mn|mln|bn|тыс|млн|млрд|thousand|million)\b)?"
)
_BELOW = re.compile(r"[<≤]|\b(?:up ?to|under|below|less|до|менее|меньше|не более)\b")
_ABOVE = re.compile(r"[>≥+∞]|-\s*$|\b(?:over|above|more|from|inf|от|свыше|более|больше|выше)\b")


@dataclass(frozen=True)
class Bands:
    columns: tuple[Column, ...]
    lower: Floats
    upper: Floats
    """One for each row of the table; NaN where the row names no band."""

    def hold(self, means: Floats) -> bool:
        """Do these mean claims lie in their bands? Those of bands of age or of sum insured do not."""
        known = (means > 0) & ~np.isnan(self.lower)
        inside = (means >= 0.99 * self.lower) & (means <= 1.01 * self.upper)
        return bool(known.any() and inside[known].mean() >= 0.8)

    @property
    def middles(self) -> Floats:
        """The open band's is twice its start, the mean of a Pareto tail of shape 2."""
        return np.where(np.isinf(self.upper), 2 * self.lower, (self.lower + self.upper) / 2)


def find_bands(sheet: Sheet, free: list[Column]) -> list[Bands]:
    """Whatever could be bands of size. `free` are the columns without another role."""
    chosen = sheet.chosen("band_column")
    if sheet.wanted.band_column and not chosen:
        return []
    free = [column for column in free if column is chosen or not column.says(words.NOT_SIZE)]
    ranges = [column for column in free if 2 * sum(bool(_bounds(cell)) for cell in column.cells) > len(column.cells)]
    found = [_from_ranges(sheet, column) for column in ranges if column.share(Look.DATE) < 0.5]
    bounds = [column for column in free if column.share(Look.NUMBER) >= 0.5 and not column.says(words.SO_FAR)]
    lower, upper = (next((c for c in bounds if c.says(side)), None) for side in (words.LOWER, words.UPPER))
    if chosen in bounds and chosen not in (lower, upper):
        lower, upper = (chosen, upper) if upper else (None, chosen)
    if (lower or upper) and lower is not upper:
        found.append(_from_bounds(sheet, lower, upper))
    found = [bands for bands in found if not ((bands.lower < 0) | (bands.upper <= bands.lower))[sheet.used].any()]
    return [bands for bands in found if chosen is None or chosen in bands.columns]


def _from_ranges(sheet: Sheet, column: Column) -> Bands:
    labels, codes = keys.labels_of(sheet.table, column.index, sheet.task)
    lower, upper = np.array([_bounds(label) or (np.nan, np.nan) for label in labels])[codes].T
    # A list of "up to 100", "up to 500" starts each band where the one before it ends.
    if len(np.unique(upper[lower == 0])) > 1:
        lower = np.where(lower == 0, _neighbours(upper, -1), lower)
    return Bands((column,), lower, upper)


def _from_bounds(sheet: Sheet, lower: Column | None, upper: Column | None) -> Bands:
    columns = tuple(filter(None, (lower, upper)))
    first, last = (sheet.amounts(column, whole=True).values for column in (columns[0], columns[-1]))
    if lower and upper:
        named = ~(np.isnan(first) & np.isnan(last))
        return Bands(columns, np.where(named, np.nan_to_num(first), np.nan), np.where(last > 0, last, np.inf))
    if lower:
        return Bands(columns, first, _neighbours(first, 1))
    ends = np.where(np.isnan(last) & sheet.used, np.inf, last)
    return Bands(columns, _neighbours(ends, -1), ends)


def _neighbours(bounds: Floats, side: int) -> Floats:
    edges = np.concatenate([[0.0], np.unique(bounds[bounds > 0]), [np.inf, np.inf]])
    places = np.searchsorted(edges, np.nan_to_num(bounds, posinf=np.inf)) + side
    return np.where(np.isnan(bounds), np.nan, edges[np.maximum(places, 0)])


def _bounds(label: str) -> tuple[float, float] | None:
    text = tidy(label[:80].encode()).decode().lower()
    written = _NUMBER.findall(text)
    numbers = [_number(each) for each in written]
    if len(numbers) == 2 and not words.TOTAL.search(plain(text)):
        # In "1-5 млн" the word serves both numbers.
        factor = _factor(written[1]) if _factor(written[0]) == 1 else 1
        start = numbers[0] * factor if numbers[0] * factor < numbers[1] else numbers[0]
        return (start, numbers[1]) if start < numbers[1] and not shape_of(label) else None
    if len(numbers) == 1 and _BELOW.search(text):
        return 0.0, numbers[0]
    return (numbers[0], np.inf) if len(numbers) == 1 and _ABOVE.search(text) else None


def _factor(written: str) -> float:
    shape = shape_of(written)
    return shape.factor if shape else 1.0


def _number(written: str) -> float:
    digits = re.sub(r"[ ,.'](?=\d{3}(?!\d))|[^\d.,]", "", written)
    return float(digits.replace(",", ".")) * _factor(written)
