"""The labels of a triangle's rows and columns: years, quarters, dates, lags and ages."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from core.base.arrays import Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.data.table import Mask, shown
from core.data.triangles import words
from core.data.triangles.shape import MONTHS_IN, MOST_PERIODS, month_of
from core.data.values.cells import Look, look_of
from core.data.values.dates import PLAIN, Moment, meanings

_NUMBERED = re.compile(r"[^\d\-−(]{0,24}?-?(?<!^-)(\d{1,4})(?:[.,]0+)?[^\d]{0,14}")
_HALF_YEAR = re.compile(r"(\d{4})\W*[hs]([12])|[hs]?([12])\W*(?:h|п/г|полугодие)?\W+(\d{4})", re.IGNORECASE)
_TWO_YEARS = re.compile(r"(\d{4})\s?[-/–]\s?(\d\d|\d{4})")
_GROUPED_YEAR = re.compile(r"1[,.\s]9\d\d|2[,.\s]0\d\d")
_WHOLE = re.compile(r"\d{1,4}(?:[.,]0+)?")
_LABELS_STUDIED = 8
_YEARS_BACK = re.compile(r"N(?: ?[-−–] ?(\d\d?))?")
_LENGTHS = tuple(MONTHS_IN.values())


@dataclass(frozen=True)
class Periods:
    values: Integers
    """For each label its month, counted from the year 0, or its number; −1 where it is no period."""
    dated: bool
    at_end: bool = False
    """The labels are the last days of their months."""

    @property
    def found(self) -> Mask:
        return self.values >= 0

    @property
    def steps(self) -> list[int]:
        return np.diff(np.unique(self.values[self.found])).tolist()

    @property
    def step(self) -> int:
        counts = Counter(self.steps)
        return max(counts, key=lambda step: (counts[step], step in _LENGTHS), default=0)

    @property
    def are_regular(self) -> bool:
        """A few gaps or a short last step do not matter."""
        return self.step in _LENGTHS and self.steps.count(self.step) >= 0.5 * len(self.steps)

    def taken(self, places: Integers | Mask) -> "Periods":
        return Periods(self.values[places], self.dated, self.at_end)


def read_periods(labels: Sequence[str], order: str | None = None) -> Periods:
    """As dates or as numbers, whichever most labels are. Of day and month, the order that gives most months wins."""
    texts = ["" if len(label) > 40 or words.says(label, words.EARLIER) else shown(label) for label in labels]
    texts = _in_numbers(_years_ungrouped(texts), labels)
    spans = [_TWO_YEARS.fullmatch(text) for text in texts]
    years = [int(span[1]) if span and (int(span[1]) + 1 - int(span[2])) % 100 == 0 else -1 for span in spans]
    if any(spans) and all(year >= 0 for year, span in zip(years, spans, strict=True) if span):
        # A financial year: its months are not known, so it only has a place in the order.
        return Periods(np.array(years) - np.where(np.array(years) >= 0, min(set(years) - {-1}) - 1, 0), dated=False)
    found = [_moments(text) for text in texts]
    numbers = [
        int(match[1]) if (match := _NUMBERED.fullmatch(text)) and not each else -1
        for text, each in zip(texts, found, strict=True)
    ]
    if sum(number >= 0 for number in numbers) >= sum(map(bool, found)):
        if 2 * sum(text.isdecimal() for text in texts) > sum(number >= 0 for number in numbers):
            # Among bare numbers, "sigma2" is a caption.
            numbers = [-1 if text[:1].isalpha() else number for text, number in zip(texts, numbers, strict=True)]
        if {99, 0} <= set(numbers) and 50 not in numbers:
            # Years of two digits, across the turn of the century.
            numbers = [number + 100 * (0 <= number < 50) for number in numbers]
        return Periods(np.array(numbers, np.int64), dated=False)
    orders = [order] if order else list(dict.fromkeys(name for each in found for name in each))
    readings = [[each.get(PLAIN) or each.get(name) for each in found] for name in orders]
    moments = max(readings, key=lambda read: (sum(map(bool, read)), len({month_of(m.day) for m in read if m})))
    months = np.array([month_of(moment.day) if moment else -1 for moment in moments], np.int64)
    if set((months[months >= 0] % 12).tolist()) == {0, 1, 2, 3} and len(set((months[months >= 0] // 12).tolist())) > 1:
        # 2023.1 to 2023.4, and then 2024.1, are quarters.
        months = np.where(months >= 0, months + 2 * (months % 12), -1)
    return Periods(months, True, all(moment.day.day >= 28 for moment in moments if moment))


def counts_periods(cells: Sequence[str]) -> bool:
    """Whether the filled cells of a row are a triangle's header: 0 1 2, 12 24 36, 15 27 39, or years."""
    texts = list(cells[:_LABELS_STUDIED])
    amounts = [text for text in texts if look_of(text) is Look.NUMBER and not _WHOLE.fullmatch(shown(text))]
    if len(texts) < 2 or not all(meanings(text) or _GROUPED_YEAR.fullmatch(text) for text in amounts):
        return False
    periods = read_periods(texts)
    values = periods.values[periods.found]
    if len(values) < 2 or any(look_of(text) is Look.NUMBER for text in compress(texts, ~periods.found)):
        return False
    if periods.dated and {Look.NUMBER, Look.DATE} <= set(map(look_of, texts)):
        return False
    if (np.diff(values) <= 0).any():
        # A pivot table may sort ages as text: 12, 18, 6.
        labels = [text for text in cells if words.has_digit(text)]
        if len(values) < 4 or labels != sorted(set(labels)):
            return False
        periods = read_periods(labels)
        values = np.sort(periods.values[periods.found])
    if not periods.are_regular or len(set(periods.steps[:-1] if periods.dated else periods.steps)) > 1:
        return False
    in_months = periods.step > 1 and len(values) > 2 and values[0] % 3 == 0 and values[0] <= 24
    return bool(periods.dated or values[0] <= periods.step or in_months)


def _in_numbers(texts: list[str], labels: Sequence[str]) -> list[str]:
    """Annual reports count "End of year", "One year later"; the supervisor's forms count N-2, N-1, N."""
    back = [_YEARS_BACK.fullmatch(text) for text in texts]
    if sum(bool(match and match[1]) for match in back) > 1:
        oldest = max(int(match[1] or 0) for match in back if match)
        return [str(oldest + 1 - int(match[1] or 0)) if match else "" for match in back]
    if sum(words.says(text, words.LATER) for text in texts) < 2:
        return texts

    def years_later(label: str) -> str:
        if not words.says(label, words.LATER):
            return "0" if words.says(label, words.YEAR_END) else ""
        counts = (str(number) for number, word in enumerate(words.NUMBERS, 1) if words.says(label, word))
        return next(iter(re.findall(r"\d+", label)), "") or next(counts, "1")

    return list(map(years_later, labels))


def _years_ungrouped(texts: list[str]) -> list[str]:
    """A spreadsheet's number format can write 2020 as 2,020. Amounts look the same, but do not run on like years."""
    years = {text: int(text[0] + text[2:]) for text in texts if _GROUPED_YEAR.fullmatch(text)}
    running = len(years) > 1 and max(years.values()) - min(years.values()) == len(years) - 1
    if not running or any(text[:1].isdigit() and text not in years for text in texts):
        return texts
    return [str(years.get(text, text)) for text in texts]


def _moments(text: str) -> dict[str, Moment]:
    if found := meanings(text):
        return found if not text.isdecimal() or len(text) != 7 else {}
    if half := _HALF_YEAR.fullmatch(text):
        return meanings(f"{half[1] or half[4]}-{6 * int(half[2] or half[3]) - 5:02}")
    year = _NUMBERED.fullmatch(text)
    return meanings(year[1]) if year and len(year[1]) == 4 else {}


@dataclass(frozen=True)
class Origins:
    places: Integers
    """For each label, its row of the triangle."""
    start: int | None = None
    months: int | None = None
    first_is_partial: bool = False
    """The oldest has claims of only the later part of its period."""

    @property
    def starts(self) -> Integers:
        assert self.start is not None and self.months
        return self.start + self.months * self.places


def origins_of(periods: Periods) -> Origins:
    first = int(periods.values.min())
    step = int(np.gcd.reduce(periods.values - first)) or (12 if periods.dated else 1)
    if periods.dated and step not in _LENGTHS:
        step = next(length for length in _LENGTHS if step % length == 0)
    places = (periods.values - first) // step
    check_size(int(places.max()) + 1)
    if not periods.dated:
        return Origins(places)
    named_by_its_end = periods.at_end or (first + 1) % step == 0
    return Origins(places, first + 1 - step if named_by_its_end else first, step)


@dataclass(frozen=True)
class Lags:
    places: Integers
    """For each cell, its column of the triangle; −1 for one before its origin."""
    months: int | None = None
    first_months: int | None = None
    last_months: int | None = None


def placed_in_time(development: Periods, origins: Origins) -> tuple[Origins, Lags]:
    """Both hold an entry for each cell. The development is a calendar period, an age in months or a lag.

    Origins that are shorter than the steps of the calendar are joined, as quarters into years.
    """
    in_months = not development.dated and development.step in _LENGTHS[:-1]
    if origins.start is None or not origins.months or not (development.dated or in_months):
        return origins, _by_lag(development, origins)
    if in_months and development.step > origins.months:
        return origins, _by_lag(development, origins)
    if in_months:
        development = Periods(origins.starts + development.values - 1 + (development.values.min() == 0), True, True)
    steps, step, months = development.steps, development.step or origins.months, development.values
    if step > origins.months and step in _LENGTHS:
        first = int(months.min())
        edge = first + 1 if development.at_end or (first + 1) % 3 == 0 else first
        start = origins.start - (origins.start - edge) % step
        origins = Origins((origins.starts - start) // step, start, step, start < origins.start)
    cut = steps[-1] if len(steps) > 1 and steps[-1] < step else None
    ages = np.where(months == months.max(), months + step - (cut or step), months) - origins.starts
    first = int(ages[ages >= 0].min(initial=ages.max()))
    if ((ages[ages >= 0] - first) % step).any() or (origins.months or 12) % step:
        raise uneven()
    first_months = first + 1 if development.at_end and 0 < first != step - 1 else None
    return origins, Lags(np.where(ages >= 0, (ages - first) // step, -1), step, first_months, cut)


def _by_lag(development: Periods, origins: Origins) -> Lags:
    first, step = int(development.values.min()), development.step or 1
    places, rest = np.divmod(development.values - first, step)
    if rest.any():
        raise uneven()
    if development.dated:
        return Lags(places - origins.places, step)
    months = step if step in _LENGTHS[:-1] else None
    return Lags(places, months, first if 0 < first != step and (months or first < step) else None)


def uneven() -> UserError:
    return UserError(_("The development periods must be of one length, and no longer than an origin period."))


def check_size(count: int) -> None:
    if count > MOST_PERIODS:
        message = _("This would make {count} periods, and a triangle can have at most {limit}. Check the dates.")
        raise UserError(message.format(count=count, limit=MOST_PERIODS))
