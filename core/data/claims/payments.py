"""Rows that share a claim number: payments to be summed, or valuations of which the last one stands."""

import re

import numpy as np

from core.base import formatting
from core.base.arrays import Days, Floats, Integers
from core.base.i18n import _
from core.data.choices import BY_DAY, NO_COLUMN, OpenChoice, shape_question
from core.data.claims import claim_words as words
from core.data.series.money import Money, is_outstanding
from core.data.series.sheet import Sheet
from core.data.structure import roles, rows, vocabulary
from core.data.structure.roles import Column
from core.data.table import Mask
from core.data.values import keys
from core.data.values.cells import Look

_CODE = re.compile(r"(?=.*\d)[\w/#№-]+(?: [\w/-]+)?")
_MOST_PAYMENTS = 100
"""A number that this many rows share on average names something larger than a claim."""


def choose_claim_number(sheet: Sheet, free: list[Column]) -> Column | None:
    wanted = sheet.wanted
    if wanted.shape == "totals" or sheet.chosen("count_column"):
        return None
    if wanted.group_by not in (None, NO_COLUMN, BY_DAY):
        chosen = sheet.named(wanted.group_by, "group_by")
        if wanted.shape in ("payments", "valuations") or not words.EVENT.fullmatch(chosen.header):
            return chosen
    free = [column for column in free if column.index != sheet.layout.column(wanted.value_column or "")]
    for column in free:
        if words.CLAIM_NUMBER.fullmatch(column.header):
            return column
    for column in free:
        if words.BARE_CLAIM.fullmatch(column.header) and column.mostly(_CODE) and _is_no_amount(column, free):
            return column
    if wanted.shape in ("payments", "valuations"):
        offered = sorted(free, key=lambda column: not column.is_identifier)
        options = {column.name: column.name for column in offered if not roles.holds_dates(column)}
        raise OpenChoice(_("Which column holds the claim numbers?"), "group_by", options)
    return None


def judge_repeats(sheet: Sheet, number: Column, money: Money, dates: Column | None, days: Days | None) -> str:
    """What a row is, where rows have claim numbers. Asks if a number that repeats may mean something else."""
    claims, wanted = sheet.keys(number), sheet.wanted
    shared = keys.recurring(claims, sheet.used)
    if not shared.any():
        return "claims"
    if wanted.group_by not in (None, BY_DAY):
        return "payments"
    repeating = keys.distinct(claims[shared])

    def varies(values: Integers, among: Mask = shared) -> bool:
        one = np.zeros(claims.max() + 1, values.dtype)
        one[claims[among]] = values[among]
        return keys.distinct(claims[among & (values != one[claims])]) > 0.2 * repeating

    restated = [c for c in sheet.columns if c.says(words.VALUATION) and not c.says(vocabulary.AMOUNT)]
    so_far = money.main.says(words.SO_FAR) or any(varies(sheet.keys(column)) for column in restated)
    by_cover = any(varies(sheet.keys(column)) for column in _covers(sheet))
    if _may_restate(sheet, claims, money, so_far, by_cover):
        message = _("The numbers in “{column}” repeat. Is each row a payment, or all that the claim had cost by then?")
        raise shape_question(message.format(column=number.name), "payments", "valuations")
    doubtful = shared.sum() > _MOST_PAYMENTS * repeating
    policies = [column for column in sheet.columns if column.says(words.POLICY) and column.is_identifier]
    doubtful |= any(varies(sheet.keys(column), shared & (sheet.keys(column) >= 0)) for column in policies[:1])
    if dates and days is not None and not dates.says(words.PAYMENT_DATE):
        dated = shared & ~np.isnat(days)
        if varies(days.astype(np.int64), dated):
            years = days[dated].astype("datetime64[Y]").astype(np.int64)
            restarts = keys.distinct(keys.paired(claims[dated], years)) == dated.sum()
            doubtful |= dates.says(words.LOSS_DATE) or restarts
    if doubtful:
        message = _(
            "The numbers in “{column}” repeat, but on rows that differ in their date of loss or their policy. "
            "Is each row a claim of its own, or a payment on the claim with that number?"
        )
        raise shape_question(message.format(column=number.name), "claims", "payments")
    return "payments"


def dated_by_claim(claims: Integers, days: Days, among: Mask) -> Days:
    """A ledger may give the date of loss on a claim's first row alone."""
    known = among & (claims != keys.BLANK) & ~np.isnat(days)
    of_claim = np.full(claims.max() + 2, np.datetime64("NaT"), days.dtype)
    of_claim[claims[known]] = days[known]
    return np.where(np.isnat(days), of_claim[claims], days)


def with_recoveries(sheet: Sheet, values: Floats) -> Floats:
    """Rows that a column of transaction types calls recoveries are subtracted, even if written without a minus."""
    chosen = sheet.chosen("type_column")
    typed = [
        c for c in sheet.columns if c.says(words.TRANSACTION) and c.share(Look.TEXT) > 0.9 and len(set(c.cells)) < 30
    ]
    for column in [chosen] if chosen else [] if sheet.wanted.type_column else typed[:3]:
        labels, codes = keys.labels_of(sheet.table, column.index, sheet.task)
        recovered, reserved = (
            np.array([bool(kind.search(vocabulary.plain(label))) for label in labels])[codes] & sheet.used
            for kind in (words.RECOVERY, words.OUTSTANDING)
        )
        if reserved.any() and not reserved[sheet.used].all():
            message = _(
                "“{column}” marks some rows as reserves, and they are summed with the payments. That is right for "
                "changes of a reserve. If they are its balances, filter them out."
            )
            sheet.warn(message, column=column.name)
        if (values[recovered] > 0).sum() > (values[recovered] < 0).sum() and not recovered[sheet.used].all():
            message = _("Rows that “{column}” marks as recoveries are subtracted: {count}.")
            sheet.note(message, column=column.name, count=formatting.count(int(recovered.sum())))
            sheet.settle(type_column=column.name)
            return np.where(recovered, -values, values)
    return values


def with_last_reserves(sheet: Sheet, number: Column, money: Money, values: Floats) -> Floats:
    """Beside each payment stands what was then outstanding, and only the last of those is still owed."""
    for column in filter(is_outstanding, money.added):
        reserves = np.nan_to_num(sheet.numbers(column))
        if column.says(words.MOVEMENT) or (reserves[sheet.used] < 0).any():
            continue
        claims = sheet.keys(number)
        for cover in _covers(sheet):
            claims = keys.paired(claims, sheet.keys(cover))
        given = sheet.used & ~np.isnan(sheet.amounts(column).values) & ~sheet.table.copies(column.index)
        earlier = _superseded(sheet, claims, given)
        if reserves[earlier].any():
            sheet.note(_("Of “{column}”, only each claim's last figure counts."), column=column.name)
            values = values - np.where(earlier, reserves, 0)
    return values


def keep_last_valuations(sheet: Sheet, number: Column) -> None:
    rows.skip(sheet.verdicts, _superseded(sheet, sheet.keys(number), sheet.used), "superseded")


def _covers(sheet: Sheet) -> list[Column]:
    """The columns that part one claim into heads, each with amounts of its own."""
    return [column for column in sheet.columns if column.says(words.COVER) and column.share(Look.TEXT) > 0.9]


def _may_restate(sheet: Sheet, claims: Integers, money: Money, so_far: bool, by_cover: bool) -> bool:
    """Could each row hold the claim's whole cost? `so_far` says that the headers speak of valuations."""
    amounts = sheet.numbers(money.main)
    given = sheet.used & ~np.isnan(amounts)
    if money.main.says(words.INCURRED) and not by_cover and not (amounts[given] < 0).any():
        return True
    ordered = _in_order(sheet, claims, given) if so_far else _by_claim(claims, given)
    steps = np.diff(amounts[ordered])[claims[ordered[:-1]] == claims[ordered[1:]]]
    if so_far:
        # What has been paid so far hardly ever falls.
        return bool((steps < 0).sum() <= 0.2 * len(steps))
    return keys.distinct(claims[ordered]) >= 3 and bool((steps == 0).mean() > 0.9)


def _superseded(sheet: Sheet, claims: Integers, among: Mask) -> Mask:
    """Those of `among` that a later row of the same claim follows."""
    ordered, earlier = _in_order(sheet, claims, among), np.zeros(len(among), bool)
    earlier[ordered[:-1]] = claims[ordered[:-1]] == claims[ordered[1:]]
    return earlier


def _by_claim(claims: Integers, among: Mask) -> Integers:
    shared = np.flatnonzero(keys.recurring(claims, among))
    return shared[np.argsort(claims[shared], kind="stable")]


def _in_order(sheet: Sheet, claims: Integers, among: Mask) -> Integers:
    """The rows of claims that have several: by claim, then by date, and else as they stand in the file."""
    shared = _by_claim(claims, among)
    same_claim = claims[shared[:-1]] == claims[shared[1:]]
    times = np.zeros(len(shared))
    for column in sorted(sheet.columns, key=lambda c: (not c.says(words.VALUATION), not c.says(words.PAYMENT_DATE))):
        if roles.holds_dates(column):
            times = sheet.dates(column, sheet.found.settled.date_order).days[shared].astype(np.int64).astype(float)
        elif column.says(words.VALUATION) and not column.says(vocabulary.AMOUNT):
            times = np.nan_to_num(sheet.amounts(column).values[shared])
        if np.diff(times)[same_claim].any():
            break
    return shared[np.lexsort((times, claims[shared]))]


def _is_no_amount(column: Column, free: list[Column]) -> bool:
    """A column called just "Claim" may hold its number or its amount."""
    if column.share(Look.NUMBER) < 0.5:
        return True
    paid = any(other.says(words.PAID) or other.says(vocabulary.AMOUNT) for other in roles.value_candidates(free))
    numbers = sorted({int(cell) for cell in column.cells if cell.isdecimal() and len(cell) < 19})
    serial = len(numbers) > 1 and (numbers[-1] - numbers[0] < 2 * len(numbers) or numbers[-1] < 1.2 * numbers[0])
    return paid and serial
