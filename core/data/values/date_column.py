"""The dates of a whole column, with the order of day, month and year decided from all of them."""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from core.base.arrays import Days
from core.base.i18n import _, language
from core.base.task import Task
from core.data.choices import DATE_ORDERS, OpenChoice
from core.data.series.reading import Precision
from core.data.structure.vocabulary import MONTH, plain
from core.data.table import BETWEEN, TO_SHAPE, Table, shown
from core.data.values.dates import (
    PLAIN,
    Moment,
    from_fractional_year,
    is_fractional_year,
    is_short_pair,
    meanings,
    month_number,
    without_times,
)

# Fewer dates than one in this many that speak for another order are typing slips.
_SLIPS = 10
# An order is evident if the other one scatters the same dates over this many times as many years.
_SCATTER = 3
# Finam writes whole dates only, so under its header 201001 is no month.
_FINAM_HEADER = "<DATE>"
_1904_SHIFT = datetime.timedelta(1462)
_FINENESS = {"year": 0, "month": 1, "day": 2}

Spellings = dict[str, dict[str, Moment]]


@dataclass(frozen=True)
class DateColumn:
    days: Days
    """One for each row of the table; NaT where there is no date."""
    precision: Precision
    order: str | None
    """None where the spelling leaves no choice."""
    notes: tuple[str, ...]


def read_dates(
    table: Table, columns: tuple[int, ...], first_row: int, name: str, order: str | None, task: Task
) -> DateColumn:
    """`columns` is the column of dates, or those of the year, the month and perhaps the day."""
    numbering = defaultdict(count(1).__next__, {b"": 0})
    codes = np.zeros(len(table), np.int32)
    for rows, cells in _cells(table, columns, first_row):
        task.progress(0.8 * rows.stop / len(table))
        codes[rows] = np.fromiter(map(numbering.__getitem__, cells), np.int32, len(cells))
    spellings: Spellings = {}
    for cell in numbering:
        task.check()
        spellings[cell.decode()] = meanings(cell.decode())
    notes: list[str] = []
    open_to_order = {text: found for text, found in spellings.items() if found and PLAIN not in found}
    pairs = [text for text in open_to_order if is_short_pair(text)]
    if 2 * len(pairs) <= sum(map(bool, spellings.values())):
        open_to_order = {text: found for text, found in open_to_order.items() if not is_short_pair(text)}
    elif order is None and not MONTH.fullmatch(plain(name)):
        message = _("In the column “{column}”, “{text}” is not a full date. Is it a month with its year?")
        options = {order: _(DATE_ORDERS[order]) for order in ("my", "ym")}
        raise OpenChoice(message.format(column=name, text=shown(pairs[0])), "date_order", options)
    if order is None and open_to_order:
        order = _decide(open_to_order, name, notes)
    moments = [found.get(PLAIN) or found.get(order or PLAIN) for found in spellings.values()]
    if 2 * sum(map(is_fractional_year, spellings)) >= len(spellings):
        moments = list(map(from_fractional_year, spellings))
    for place, (text, moment) in enumerate(zip(spellings, moments, strict=True) if table.from_1904 else ()):
        if moment and re.fullmatch(r"\d{5}", shown(text)):
            moments[place] = moment._replace(day=moment.day + _1904_SHIFT)
    rows_with: Counter[Precision] = Counter()
    for moment, size in zip(moments, np.bincount(codes, minlength=len(moments)).tolist(), strict=True):
        if moment:
            rows_with[moment.precision] += size
    precision: Precision = max(rows_with, key=lambda key: (rows_with[key], _FINENESS[key]), default="day")
    # A bare year among full dates is a heading or a slip, not the first of January.
    days = [
        moment.day if moment and _FINENESS[moment.precision] >= _FINENESS[precision] else None for moment in moments
    ]
    return DateColumn(np.array(days, "datetime64[D]")[codes], precision, order, tuple(notes))


def _cells(table: Table, columns: tuple[int, ...], first_row: int) -> Iterator[tuple[slice, list[bytes]]]:
    for pieces in zip(*(table.pieces(column, first_row) for column in columns), strict=True):
        parts = [_days_of(cells).split(BETWEEN) for _rows, cells in pieces]
        if len(parts) == 1:
            yield pieces[0][0], parts[0]
        else:
            rows = list(zip(*parts, strict=True))
            joined = {row: _joined(*row) for row in set(rows)}
            yield pieces[0][0], [joined[row] for row in rows]


def _days_of(cells: bytes) -> bytes:
    """Cells that differ only in their digits lose their times at the same place, so the first speaks for all."""
    first = cells.partition(BETWEEN)[0]
    day, ended = without_times(first), cells + BETWEEN
    size = len(ended) // (len(first) + 1)
    if not first.startswith(day) or ended.translate(TO_SHAPE) != (first.translate(TO_SHAPE) + BETWEEN) * size:
        return without_times(cells)
    return np.frombuffer(ended, np.uint8).reshape(size, -1)[:, [*range(len(day)), -1]].tobytes()[:-1]


def _joined(year: bytes, month: bytes, *day: bytes) -> bytes:
    number = month_number(month.decode())
    year, *days = (part.strip().removesuffix(b".0") for part in (year, *day))
    return b"-".join([year, b"%d" % number, *days]) if number else b""


def _decide(spellings: Spellings, name: str, notes: list[str]) -> str:
    read_by = {order: {text for text, found in spellings.items() if order in found} for order in DATE_ORDERS}
    best = max(read_by.values(), key=len)
    orders = [order for order, texts in read_by.items() if texts and _SLIPS * len(texts - best) >= len(best - texts)]
    if name == _FINAM_HEADER and orders != ["ym"]:
        orders = [order for order in orders if order != "ym"]
    orders = _without_unlikely_years(orders, spellings)
    differing = (
        text for text, found in spellings.items() if len({found[order] for order in orders if order in found}) > 1
    )
    example = next(differing, None)
    if example is None and all(read_by[order] == read_by[orders[0]] for order in orders):
        return orders[0]
    dotted = all("." in text for text in spellings)
    if dotted and orders == ["dmy", "mdy"] and read_by["mdy"] <= read_by["dmy"]:
        message = _("“{text}” is read as {date}: dates with dots put the day first.")
        text = example or next(iter(spellings))
        notes.append(message.format(text=shown(text), date=_in_words(spellings[text]["dmy"])))
        return "dmy"
    if example and (monthly := _monthly_order(orders, spellings)):
        message = _("“{text}” is read as {date}, since then every date is the first day of a month.")
        notes.append(message.format(text=shown(example), date=_in_words(spellings[example][monthly])))
        return monthly
    options = {order: _(DATE_ORDERS[order]) for order in orders}
    if example is None:
        message = _("The column “{column}” mixes dates of different orders. Which order is right?")
        raise OpenChoice(message.format(column=name), "date_order", options)
    one, other, *_rest = dict.fromkeys(_in_words(spellings[example][o]) for o in orders if o in spellings[example])
    message = _("In the column “{column}”, “{text}” may mean {one} or {other}. In which order are the dates written?")
    raise OpenChoice(message.format(column=name, text=shown(example), one=one, other=other), "date_order", options)


def _in_words(moment: Moment) -> str:
    """With the month named, since digits are just what is in doubt."""
    from babel.dates import format_date

    return format_date(moment.day, "d MMMM y" if moment.precision == "day" else "LLLL y", locale=language())


def _monthly_order(orders: list[str], spellings: Spellings) -> str | None:
    """Over more than a year, the first of every month is far likelier than the first twelve days of every January."""
    if orders != ["dmy", "mdy"] or len(spellings) <= 12:
        return None
    firsts = (
        order for order in orders if all(order in found and found[order].day.day == 1 for found in spellings.values())
    )
    return next(firsts, None)


def _without_unlikely_years(orders: list[str], spellings: Spellings) -> list[str]:
    """A year of two digits may stand first or last. Days mistaken for years scatter the rows over decades."""
    year_last = [order for order in orders if order in ("dmy", "mdy")]
    if "ymd" not in orders or not year_last:
        return orders
    first, last = (
        len({found[order].day.year for found in spellings.values() if order in found})
        for order in ("ymd", year_last[0])
    )
    if all(re.fullmatch(r"\s*\d+\s*", text) for text in spellings):
        if _SCATTER * first <= last:
            return [order for order in orders if order not in year_last]
        year_first_is_out = _SCATTER * last <= first
    else:
        # Between separators the year nearly always stands last, and between dots all the more so.
        year_first_is_out = last < first * _SCATTER if all("." in text for text in spellings) else last <= first
    return [order for order in orders if order != "ymd" or not year_first_is_out]
