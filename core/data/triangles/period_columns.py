"""Which columns of a long table hold the origin and the development."""

import re

import numpy as np

from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import OpenChoice
from core.data.structure.layout import Layout
from core.data.structure.roles import Column
from core.data.table import Table
from core.data.triangles import words
from core.data.triangles.draft import Work
from core.data.triangles.periods import counts_periods, read_periods
from core.data.values.cells import Look
from core.data.values.dates import month_number
from core.data.values.keys import labels_of

_YEAR = re.compile(r"(?:19|20)\d\d(?:\.0)?")
_MONTH = re.compile(r"0?(1[0-2]|[1-9])(?:\.0)?")
_QUARTER = re.compile(r"\D{0,8}([1-4])\D{0,9}")


def _holds_periods(column: Column, rows_seen: int) -> bool:
    distinct = list(dict.fromkeys(column.cells))
    periods = read_periods(distinct)
    named = any(column.says(pattern) for pattern in (words.ORIGIN, words.DEVELOPMENT))
    named = named and not words.basis_of(column.header) and not words.has_digit(column.header)
    # "Loss year" is a period, and "Bulk loss" is not.
    named = named and (column.names_date or column.says(words.DEVELOPMENT) or not column.names_value("claims"))
    if column.share(Look.DATE) >= 0.5 or (column.names_date and column.says(words.PAYMENT) and periods.dated):
        return True
    if not column.cells or 2 * len(column.cells) < rows_seen or column.says(words.COMPANY):
        return False
    # One line may have years where another has numbers.
    either = periods.found | read_periods([text if len(text) < 4 else "" for text in distinct]).found
    either |= read_periods([text if len(text) > 3 else "" for text in distinct]).found
    if (either if named else periods.found).mean() < 0.7:
        return False
    repeats = len(distinct) < len(column.cells)
    if named:
        return repeats or (periods.dated and column.names_date)
    counted = periods.dated or periods.values[periods.found].min() <= max(periods.step, 1)
    return bool(repeats and counted and periods.are_regular and not column.names_value("claims"))


def with_parts_of_years(table: Table, layout: Layout, columns: list[Column], work: Work) -> Table:
    """A column of months or quarters joins the column of years that has its name: "Loss year" and "Loss month"."""

    def rest(column: Column) -> list[str]:
        return [word for word in column.header.split() if not any(unit.match(word) for unit in words.PERIOD.values())]

    joined: dict[int, list[str]] = {}
    for years in (each for each in columns if each.says(words.PERIOD["year"]) and each.mostly(_YEAR)):
        for unit, form, sign in (("month", _MONTH, "-"), ("quarter", _QUARTER, "Q")):
            parts = [each for each in columns if each.says(words.PERIOD[unit]) and rest(each) == rest(years)]
            if len(parts) != 1 or years.index in joined:
                continue
            (texts, codes), (names, places) = (labels_of(table, each.index, work.task) for each in (years, parts[0]))
            numbers = [_part_number(name, form) for name in names]
            if not all(_part_number(cell, form) for cell in parts[0].cells):
                continue
            joined[years.index] = [
                f"{texts[code][:4]}{sign}{numbers[place]:0{1 + (unit == 'month')}}" if numbers[place] else texts[code]
                for code, place in zip(codes.tolist(), places.tolist(), strict=True)
            ]
            joined[parts[0].index] = [""] * len(table)
            message = _("The dates are put together from these columns: {columns}.")
            work.notes.append(message.format(columns=f"{years.name}, {parts[0].name}"))
    return table.with_columns(joined) if joined else table


def _part_number(text: str, form: re.Pattern[str]) -> int:
    """0 where the text names no month or quarter."""
    match = form.fullmatch(text)
    return int(match[1]) if match else (month_number(text) or 0) if form is _MONTH else 0


def origin_and_development(columns: list[Column], layout: Layout, work: Work) -> tuple[Column, Column] | None:
    choices = work.settled
    rows_seen = max(len(column.cells) for column in columns)
    timed = [column for column in columns if _holds_periods(column, rows_seen)]
    # A wide triangle's columns are headed by periods, and may well repeat a small number.
    wide = counts_periods([header for header in layout.headers if header])
    if choices.layout is None and (len(timed) < 2 or wide) and not choices.development_column:
        return None
    names = [column.name for column in timed if len(timed) > 1] or [each.name for each in columns if each.cells]
    work.offered |= {"origin_column": names, "development_column": names}

    def settled(choice: str, likely: list[Column], question: str) -> Column:
        given = getattr(choices, choice)
        index = layout.column(given) if given else likely[0].index if len(likely) == 1 else None
        if index is None:
            options = {name: name for name in (*(column.name for column in likely), *names)}
            raise OpenChoice(
                _("There is no column “{column}”.").format(column=given) if given else question, choice, options
            )
        work.settle(**{choice: columns[index].name})
        return columns[index]

    def dated(column: Column) -> bool:
        return read_periods(column.cells[:20]).dated

    taken = layout.column(choices.development_column or "")
    fitting = [column for column in timed if not column.says(words.OTHER_DATE) and column.index != taken]
    early = [column for column in fitting if not column.says(words.DEVELOPMENT) and not column.says(words.PAYMENT)]
    likely = [column for column in early if column.says(words.ORIGIN)] or list(filter(dated, early)) or early
    likely = [column for column in likely if column.share(Look.DATE) >= 0.5] or list(filter(dated, likely)) or likely
    if len(likely) == len(timed) == 2 and all(map(dated, likely)):
        means = [(found := read_periods(column.cells)).values[found.found].mean() for column in likely]
        likely = [likely[int(np.argmin(means))]]
    origin = settled("origin_column", likely, _("Which column holds the origin period, or the date of loss?"))
    others = [column for column in timed if column is not origin and not column.says(words.OTHER_DATE)]
    paid = [column for column in others if column.says(words.PAYMENT) and dated(column)]
    paid = [column for column in paid if not column.says(words.CLOSING)] or paid
    # A lag and a calendar period say the same.
    developing = sorted((column for column in others if column.says(words.DEVELOPMENT)), key=dated)[-1:]
    question = _("Which column holds the development period, or the date of payment?")
    development = settled("development_column", paid or developing or others, question)
    if development is origin:
        raise UserError(_("The origin and the development must come from different columns."))
    return origin, development
