"""Rows that are totals of several claims: their counts, means, bands and exposure."""

import re
from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import AMOUNTS, NO_COLUMN, OpenChoice, shape_question
from core.data.claims import claim_words as words
from core.data.claims.bands import Bands, find_bands
from core.data.series.money import Money, choose_money, read_money
from core.data.series.sheet import Sheet
from core.data.structure import roles, rows, vocabulary
from core.data.structure.roles import Column
from core.data.values.cells import Look, look_of

_WHOLE = re.compile(r"(?:\d{1,9}|\d{1,3}(?:[\s,.']\d{3})+)(?:[.,]00?)?")
# No book's mean claim is less than this many units, unless it is kept in thousands.
_LEAST_MEAN_CLAIM = 10


@dataclass(frozen=True)
class Totals:
    """One number for each row of the table."""

    money: Money
    values: Floats
    counts: Floats
    bands: Bands | None
    amounts_known: bool = True


def choose_count(sheet: Sheet, free: list[Column], numbered: bool) -> Column | None:
    """The column that makes the rows totals. `numbered` says that they have claim numbers."""
    wanted = sheet.wanted
    if wanted.shape not in (None, "totals") or (wanted.shape is None and wanted.count_column == NO_COLUMN):
        return None
    if chosen := sheet.chosen("count_column"):
        return chosen
    if wanted.shape is None and (numbered or wanted.group_by not in (None, NO_COLUMN)):
        return None
    taken = [sheet.layout.column(name) for name in (wanted.value_column or "", *(wanted.add_columns or ()))]
    free_numbers = [column for column in free if column.share(Look.NUMBER) >= 0.4 and column.index not in taken]
    whole = [column for column in free_numbers if _is_whole(column)]
    fitting = [column for column in whole if not column.says(words.EARLIER)]
    # Counts that were projected to their final number are fractions.
    certain = [
        c for c in free_numbers if words.COUNT.fullmatch(c.header) and not (_is_money(c) or c.says(words.EARLIER))
    ]
    bare = [column for column in fitting if words.BARE_COUNT.fullmatch(column.header) and not _numbers_rows(column)]
    twofold = [column for column in fitting if words.COUNT_OR_AMOUNT.fullmatch(column.header) and not _is_money(column)]
    counting = [
        column
        for column in certain or twofold + bare
        if _counts_claims(sheet, column, free, column in certain, column in bare)
    ] or (certain or twofold + bare if wanted.shape else [])
    if len(counting) > 1:
        raise _which_count(counting)
    if counting:
        return counting[0]
    if wanted.shape == "totals":
        if whole := [column for column in whole if not roles.holds_dates(column)]:
            raise _which_count(whole)
        raise UserError(_("Totals cannot be used without their numbers of claims. Add a column that holds them."))
    return None


def read_totals(sheet: Sheet, count: Column, free: list[Column]) -> Totals:
    counts, possible = sheet.numbers(count, whole=True), find_bands(sheet, free)
    if sheet.chosen("band_column") and not possible:
        raise UserError(_("The column “{column}” holds no size bands.").format(column=sheet.wanted.band_column))
    free = [column for column in free if not any(column in bands.columns for bands in possible)]
    unchosen = possible and sheet.wanted.value_column in (None, possible[0].columns[0].name)
    if unchosen and not (_money_in(free) or sheet.wanted.add_columns):
        return _bands_alone(sheet, possible[0], counts)
    # Other counts, such as "Closed claims" beside "Reported claims", are no money either.
    others = [c for c in free if words.COUNT_OR_AMOUNT.fullmatch(c.header) and _is_whole(c) and not _is_money(c)]
    others = [column for column in others if _sum(sheet, column) < _LEAST_MEAN_CLAIM * _sum(sheet, count)]
    rest = [column for column in free if column not in others]
    money = choose_money(sheet, rest if _money_in(rest) else free, counted=True)
    values = read_money(sheet, money)
    fitting = _settle_amounts(sheet, money.main, values, counts, possible)
    if sheet.found.settled.amounts == "mean":
        # Unlike a total, a merged mean holds for each of its rows.
        means = np.where(sheet.table.copies(money.main.index), sheet.amounts(money.main).values, values)
        values = np.where(np.isnan(counts), means, means * counts)
    # A policy without claims often has blanks for zeros, and its exposure still counts.
    idle = np.isnan(values) & ~(counts > 0) & (sheet.table.filled > 1)
    idle &= rows.blank_cells(sheet.table, money.main.index, idle, sheet.task)
    idle &= (counts == 0) | bool(choose_exposure(sheet, free))
    values[idle] = 0
    return Totals(money, values, np.where(np.isnan(counts) & (values == 0), 0, counts), fitting)


def _bands_alone(sheet: Sheet, bands: Bands, counts: Floats) -> Totals:
    unbanded, name = np.isnan(bands.lower), bands.columns[0].name
    rows.skip(sheet.verdicts, unbanded & (counts == np.nansum(counts[~unbanded])), "total")
    sheet.settle(value_column=name, band_column=name, add_columns=(), subtract_columns=())
    sheet.note(_("The file gives no amounts, so the total shown takes each claim at the middle of its band."))
    return Totals(Money(bands.columns[0]), bands.middles * counts, counts, bands, amounts_known=False)


def _settle_amounts(
    sheet: Sheet, column: Column, values: Floats, counts: Floats, possible: list[Bands]
) -> Bands | None:
    """Settles whether the values are totals or means, and returns the bands that the mean claims then lie in."""
    values = np.where(sheet.used, values, np.nan)
    means = {"total": values / np.where(counts > 0, counts, np.nan), "mean": values}
    named = sheet.wanted.amounts or ("mean" if column.says(words.MEAN) else None)
    fits = ((key, bands) for key in ([named] if named else AMOUNTS) for bands in possible if bands.hold(means[key]))
    amounts, fitting = next(fits, (named, None))
    if sheet.chosen("band_column") and not fitting:
        message = _("The mean claims lie outside the bands of “{column}”.")
        raise UserError(message.format(column=sheet.wanted.band_column))
    costly = means["total"] > 0
    if amounts is None and _may_be_means(column, values[costly], counts[costly]):
        message = _("Does “{column}” hold the total of each row's claims, or the size of one of them?")
        options = {key: _(label) for key, label in AMOUNTS.items()}
        raise OpenChoice(message.format(column=column.name), "amounts", options)
    sheet.settle(amounts=amounts or "total", band_column=fitting.columns[0].name if fitting else NO_COLUMN)
    return fitting


def choose_exposure(sheet: Sheet, free: list[Column]) -> Column | None:
    if sheet.wanted.exposure_column:
        return sheet.chosen("exposure_column")
    numeric = [column for column in free if column.share(Look.NUMBER) >= 0.8 and not column.says(vocabulary.AMOUNT)]
    return next((column for kind in words.EXPOSURES for column in numeric if column.says(kind)), None)


def refuse_counts_as_money(sheet: Sheet, money: Money, free: list[Column]) -> None:
    """In "Region, Policies, Claims" there is no money at all."""
    main, exposure = money.main, choose_exposure(sheet, free)
    if sheet.wanted.value_column or sheet.wanted.shape or not exposure or not _is_whole(main):
        return
    if words.COUNT_OR_AMOUNT.fullmatch(main.header) and _sum(sheet, main) < _sum(sheet, exposure):
        message = _("“{column}” seems to hold numbers of claims, not money. Which column holds the claim amounts?")
        options = {column.name: column.name for column in roles.value_candidates(free)}
        raise OpenChoice(message.format(column=main.name), "value_column", options)


def _is_whole(column: Column) -> bool:
    return all(_WHOLE.fullmatch(cell) for cell in column.cells if look_of(cell) is Look.NUMBER and cell[0] != "-")


def _is_money(column: Column) -> bool:
    return (column.says(vocabulary.AMOUNT) and not column.header.startswith("total")) or (
        not words.COUNT.fullmatch(column.header)
        and any(map(column.says, (words.PAID, words.INCURRED, words.MEAN, words.OUTSTANDING)))
    )


def _numbers_rows(column: Column) -> bool:
    """A column called "Number" or "N" usually does."""
    cells = column.cells
    ascending = cells == sorted(set(cells), key=lambda cell: (len(cell), cell))
    long_alike = len(set(map(len, cells))) == 1 and len(cells[0]) > 3
    return column.header in ("n", "number") and (ascending or long_alike)


def _money_in(free: list[Column]) -> list[Column]:
    candidates = [c for c in roles.value_candidates(free) if not c.says(vocabulary.OTHER_VALUE["claims"])]
    return [
        c
        for c in candidates
        if c.names_value("claims") or c.says(words.PAID) or c.says(words.MEAN) or c.says(words.TOTAL)
    ]


def _sum(sheet: Sheet, column: Column) -> float:
    return float(np.nansum(sheet.numbers(column)[sheet.used]))


def _counts_claims(sheet: Sheet, column: Column, free: list[Column], certain: bool, bare: bool) -> bool:
    """Raises the question of what a row is where the header and the numbers disagree."""
    others = [other for other in free if other is not column]
    given = sheet.layout.column(sheet.wanted.value_column or "")
    money = _money_in(others) if given is None else [sheet.found.columns[given]]
    if not money:
        return certain or (bool(find_bands(sheet, others)) or (bare and len(roles.value_candidates(others)) == 1))
    used = sheet.used
    counts = sheet.amounts(column, whole=True).values[used]
    if (counts[~np.isnan(counts)] == 1).all():
        return False
    amounts = [np.abs(sheet.numbers(other)[used]) for other in money]
    agreeing = [each for each in amounts if (counts[each > 0] <= 0).sum() <= 0.1 * (each > 0).sum()]
    daily = any(roles.holds_dates(other) and roles.gives_days(other) for other in sheet.columns)
    if not (certain or bare):
        sizeable = any(np.nansum(each) >= _LEAST_MEAN_CLAIM * np.nansum(counts) for each in agreeing)
        if sizeable or (agreeing and any(other.says(words.MEAN) for other in money)):
            return True
        if given is None or daily:
            return False
    elif agreeing and (certain or not daily):
        return True
    if sheet.wanted.shape:
        return False
    message = _("Is each row one claim, or the total of as many claims as “{column}” says?")
    raise shape_question(message.format(column=column.name), "claims", "totals")


def _which_count(columns: list[Column]) -> OpenChoice:
    options = {column.name: column.name for column in columns}
    return OpenChoice(_("Which column holds the numbers of claims?"), "count_column", options)


def _may_be_means(column: Column, values: Floats, counts: Floats) -> bool:
    """Totals grow in step with their counts, and means do not."""
    if (column.says(words.TOTAL) and not column.header.startswith("сумм")) or len(values) < 3 or np.ptp(counts) == 0:
        return False
    x, y = np.log(counts) - np.log(counts).mean(), np.log(values) - np.log(values).mean()
    slope = float(x @ y / (x @ x))
    error = float(np.sqrt(((y - slope * x) ** 2).sum() / (len(x) - 2) / (x @ x)))
    if column.says(words.SIZE) and not column.says(words.PAID):
        return slope - 2 * error < 0.5
    return len(values) >= 5 and slope + 3 * error < 0.5
