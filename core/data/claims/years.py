"""Catastrophe tables, whose years are numbered from 1 and are no dates."""

import math
import re

import numpy as np

from core.base import formatting
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import NO_COLUMN
from core.data.claims import claim_words as words
from core.data.series.sheet import Sheet
from core.data.structure.roles import Column

MOST_YEARS = 10_000_000
_NUMBER = re.compile(r"(\d{1,7}|\d{1,3}(?:[ ,]\d{3})+)(?:\.0)?")
# The last years of a simulation may have no loss: a run of this many mean gaps is empty once in 1,000 tables.
_EMPTY_GAPS = 7


def choose_year_numbers(sheet: Sheet) -> Column | None:
    wanted = sheet.wanted
    if wanted.year_column or wanted.date_column not in (None, NO_COLUMN):
        return sheet.chosen("year_column")
    if any(column.says(words.DEVELOPMENT) or (column.names_date and _is_calendar(column)) for column in sheet.columns):
        return None
    for column in sheet.columns:
        if words.YEAR_NUMBER.fullmatch(column.header) and column.mostly(_NUMBER):
            numbers = sorted(
                int(re.sub(r"\D", "", match[1])) for match in map(_NUMBER.fullmatch, column.cells) if match
            )
            from_one = numbers[0] <= 1 < numbers[-1] and "period" not in column.header
            outside = sum(not 1800 <= number < 2100 for number in numbers) > len(numbers) / 4
            if outside and (from_one or (numbers[-1] >= 100 and numbers[0] < numbers[-1] / 4)):
                return column
    return None


def read_year_numbers(sheet: Sheet, column: Column) -> tuple[Floats, int]:
    """Each row's year from 1, NaN where it has none, and the number of years. Filters do not shorten that."""
    numbers = sheet.numbers(column, whole=True) if not sheet.table.merges else sheet.amounts(column, whole=True).values
    numbers = np.where((numbers >= 0) & (numbers <= MOST_YEARS) & (numbers % 1 == 0), numbers, np.nan)
    seen = np.unique(numbers[sheet.used & ~np.isnan(numbers)])
    if len(seen) == 0:
        raise UserError(_("The column “{column}” holds no numbers of years.").format(column=column.name))
    shift = int(seen[0] == 0)
    last, years = int(seen[-1]) + shift, sheet.wanted.simulated_years
    if years is None:
        reach = last + _EMPTY_GAPS * (last / len(seen) - 1) + (last >= 100) * 0.002 * last
        rounded = (math.ceil(last / step) * step for power in range(7, -1, -1) for step in (5 * 10**power, 10**power))
        years = next(number for number in rounded if number <= reach)
        message = _("“{column}” numbers the years, up to {last}. The table is taken to cover {years} years.")
        sheet.note(message, column=column.name, last=formatting.count(int(seen[-1])), years=formatting.count(years))
    elif not last <= years <= MOST_YEARS:
        message = _("The number of simulated years must be between {last}, the last in the file, and {most}.")
        raise UserError(message.format(last=formatting.count(last), most=formatting.count(MOST_YEARS)))
    sheet.settle(year_column=column.name, simulated_years=years)
    return numbers + shift, years


def _is_calendar(column: Column) -> bool:
    """Real dates beside it show that "Year" counts something else, such as the years of a policy."""
    return column.mostly(re.compile(r".*(?<!\d)(?:19|20)\d\d(?!\d).*")) and not column.says(words.SIMULATED)
