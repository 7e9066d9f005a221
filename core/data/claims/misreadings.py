"""Signs that rows which were read as single claims are something else, with what can be done about it."""

import datetime

import numpy as np

from core.base import formatting
from core.base.i18n import _
from core.data.choices import BY_DAY, shape_question
from core.data.claims import claim_words as words
from core.data.claims import counts
from core.data.series.reading import Reading
from core.data.series.sheet import Offer, Sheet
from core.data.structure import roles, vocabulary
from core.data.structure.roles import Column
from core.data.values import keys
from core.data.values.cells import Look

_STORM_CLAIMS = 10
"""A storm's day has at least this many claims, and this many times the claims of a usual day."""
_LEAST_PERIODS = 4


def doubt_single_claims(sheet: Sheet, reading: Reading, free: list[Column], numbered: bool) -> None:
    """`numbered` says that the rows have claim numbers."""
    wanted = sheet.wanted
    if wanted.group_by is None:
        _offer_events(sheet, reading, free)
    if wanted.shape is None and reading.rows_in is None:
        _doubt_periods(sheet, reading, free, numbered)
        _doubt_rates(sheet, reading, free)
        if wanted.group_by is None:
            _offer_numbers(sheet, free)


def _offer_events(sheet: Sheet, reading: Reading, free: list[Column]) -> None:
    events = [column for column in free if words.EVENT.fullmatch(column.header) and _names_events(sheet, column)]
    storm = _storm(reading)
    if storm:
        message = _(
            "{count} claims on {date} cost {total} together, as one storm would. Taken one by one they understate "
            "the capital: sum them by event or by day."
        )
        day, count, total = storm
        sheet.warn(message, count=formatting.count(count), date=formatting.date(day), total=formatting.money(total))
    elif events:
        message = _("Several claims share an event in “{column}”. Taken one by one they understate the capital.")
        sheet.warn(message, column=events[0].name)
    sheet.found.offers += [_sum_by(column) for column in events[:1]]
    if storm:
        sheet.found.offers.append(Offer(_("Sum by day"), "group_by", BY_DAY))


def _storm(reading: Reading) -> tuple[datetime.date, int, float] | None:
    """The costliest day with far more claims than usual, if it outweighs the largest claim."""
    costly = reading.values > 0
    if reading.dates is None or reading.precision != "day" or not costly.any():
        return None
    dates = reading.dates[costly]
    # The dates are in order, so each day is one run.
    starts = np.flatnonzero(np.append(True, dates[1:] != dates[:-1]))
    days, sizes = dates[starts], np.diff(starts, append=len(dates))
    totals = np.add.reduceat(reading.values[costly], starts)
    crowded = sizes >= _STORM_CLAIMS * np.median(sizes)
    worst = int(np.argmax(np.where(crowded, totals, 0)))
    if not crowded.any() or totals[worst] < 2 * reading.values.max():
        return None
    return days[worst].item(), int(sizes[worst]), float(totals[worst])


def _names_events(sheet: Sheet, column: Column) -> bool:
    """Its rows share their time. A column of causes, such as "Storm" or "Theft", spreads over the whole period."""
    events, found = sheet.keys(column), sheet.found
    if year := found.settled.year_column:
        events = keys.paired(events, sheet.keys(sheet.named(year, "year_column")))
    shared = keys.recurring(events, sheet.used)
    if not shared.any() or found.dates is None:
        return bool(shared.any()) and (column.is_identifier or bool(year))
    times = found.dates.days[shared].view(np.int64)
    first = np.full(events.max() + 1, times.max())
    np.minimum.at(first, events[shared], times)
    return bool((times - first[events[shared]] <= 31).mean() >= 0.8)


def _offer_numbers(sheet: Sheet, free: list[Column]) -> None:
    """A column called just "ID" may number claims or policies. Rows of one claim share their date."""
    dates = sheet.found.dates
    for column in free:
        if words.BARE_NUMBER.fullmatch(column.header) and dates is not None:
            shared = keys.recurring(sheet.keys(column), sheet.used)
            numbers = sheet.keys(column)[shared]
            repeating = keys.distinct(numbers)
            same_day = keys.distinct(keys.paired(numbers, dates.days[shared].view(np.int64))) == repeating
            if same_day and len(np.unique(sheet.table.digests[shared])) > repeating:
                message = _("Rows repeat a number in “{column}” with the same date, as payments on one claim do.")
                sheet.warn(message, column=column.name)
                sheet.found.offers.append(_sum_by(column))


def _doubt_periods(sheet: Sheet, reading: Reading, free: list[Column], numbered: bool) -> None:
    """Claims do not come exactly one to a year or a month, and a premium belongs to a policy or a book."""
    if reading.dates is None or reading.precision == "day" or len(reading.dates) < _LEAST_PERIODS:
        return
    steps = np.unique(np.diff(reading.dates.astype("datetime64[M]").astype(np.int64))).tolist()
    one_each = steps in ([1], [3], [12])
    premiums = any(column.says(vocabulary.VALUE["premiums"]) for column in roles.value_candidates(free))
    surely = premiums or counts.choose_exposure(sheet, free) or steps == [12]
    if one_each and surely and not numbered and sheet.wanted.value_column is None:
        message = _("The file has one row for each period. Is a row one claim, or the total of the period's claims?")
        raise shape_question(message, "claims", "totals")
    advice = _("If the rows are totals, add a column with their numbers of claims.")
    if one_each:
        sheet.warn(_("The file has exactly one row for each period, and each is read as one claim.") + " " + advice)
    elif premiums and not numbered:
        sheet.warn(
            _("The rows have premiums, as policies or whole books do, and each is read as one claim.") + " " + advice
        )


def _doubt_rates(sheet: Sheet, reading: Reading, free: list[Column]) -> None:
    rates = [c for c in free if words.YEARLY_RATE.fullmatch(c.header) and c.share(Look.NUMBER) > 0.9]
    if rates and reading.dates is None and reading.years is None and any(words.EVENT.fullmatch(c.header) for c in free):
        message = _(
            "Each row seems to be a possible event with its yearly rate in “{column}”, not a claim that happened. "
            "Export the model's table of simulated years instead."
        )
        raise shape_question(message.format(column=rates[0].name), "claims")


def _sum_by(column: Column) -> Offer:
    return Offer(_("Sum by “{column}”").format(column=column.name), "group_by", column.name)
