"""What the rows of a claims file are, and the columns that they have beside amounts and dates."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from core.base import formatting
from core.base.arrays import Days, Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import BY_DAY, NO_COLUMN
from core.data.claims import claim_words as words
from core.data.claims import counts, payments, years
from core.data.series.entries import Arrays
from core.data.series.money import Money, choose_money, read_money
from core.data.series.sheet import Sheet
from core.data.structure import rows
from core.data.structure.roles import Column
from core.data.table import Mask
from core.data.values import keys
from core.data.values.cells import Look

# With more claims above it than this share, a column is no limit of these amounts.
_ABOVE_LIMIT = 0.05
_FLAG = re.compile(r"-?[01](?:[.,]0+)?")


@dataclass
class ClaimRows:
    """Its methods are called in their order."""

    sheet: Sheet
    free: list[Column]
    """The columns that have no role yet."""
    shape: str = "claims"
    number: Column | None = None
    count: Column | None = None
    year: Column | None = None
    totals: counts.Totals | None = None
    arrays: Arrays = field(default_factory=dict)
    """One item for each row of the table."""
    facts: dict[str, Any] = field(default_factory=dict)
    """Further fields of the `Reading`."""

    def choose_columns(self) -> Money:
        sheet, wanted = self.sheet, self.sheet.wanted
        self.number = self._take(payments.choose_claim_number(sheet, self.free))
        self.year = self._take(years.choose_year_numbers(sheet))
        if wanted.simulated_years is not None and not self.year:
            raise UserError(_("A number of simulated years needs the column that numbers them."))
        self.count = self._take(counts.choose_count(sheet, self.free, bool(self.number)))
        if self.count:
            self.shape = "totals"
            sheet.settle(shape="totals", count_column=self.count.name)
            self.totals = counts.read_totals(sheet, self.count, self.free)
            return self.totals.money
        money = choose_money(sheet, self.free)
        counts.refuse_counts_as_money(sheet, money, self.free)
        return money

    @property
    def numbers_repeat(self) -> bool:
        wanted = self.sheet.wanted
        if not self.number or self.count or wanted.shape == "claims" or wanted.group_by == NO_COLUMN:
            return False
        return bool(keys.recurring(self.sheet.keys(self.number), self.sheet.used).any())

    def read_values(self, money: Money) -> Floats:
        self.free = [column for column in self.free if column not in money.columns]
        if self.year:
            self.arrays["year_numbers"], self.facts["years"] = years.read_year_numbers(self.sheet, self.year)
        if not self.totals:
            return read_money(self.sheet, money)
        self.arrays["counts"] = self.sheet.found.counts = self.totals.counts
        self.facts["amounts_known"] = self.totals.amounts_known
        if bands := self.totals.bands:
            self.arrays |= {
                "lower": np.nan_to_num(bands.lower),
                "upper": np.where(bands.upper > 0, bands.upper, np.inf),
            }
        return self.totals.values

    def judge_shape(self, money: Money, dates: Column | None, days: Days | None) -> Days | None:
        """Returns the rows' dates, with those that a claim's other rows supply."""
        sheet, wanted = self.sheet, self.sheet.wanted
        if wanted.shape:
            self.shape = wanted.shape
        elif self.number and self.numbers_repeat:
            self.shape = payments.judge_repeats(sheet, self.number, money, dates, days)
        sheet.settle(shape=self.shape)
        if self.shape not in ("payments", "valuations") or not self.number:
            return days
        sheet.settle(group_by=wanted.group_by or self.number.name)
        if days is None or dates is None:
            return None
        if not dates.says(words.LOSS_DATE) and self.shape == "payments":
            sheet.note(_("Each claim takes the earliest date in “{column}” as its date of loss."), column=dates.name)
        return payments.dated_by_claim(sheet.keys(self.number), days, sheet.used)

    def judge_rows(self, money: Money, values: Floats) -> Floats:
        """Leaves out the rows that this shape cannot use, and returns what each of the others adds."""
        sheet = self.sheet
        if self.year:
            rows.skip(sheet.verdicts, np.isnan(self.arrays["year_numbers"]), "no_date")
        if self.totals and self.count:
            linked = sheet.table.copies(self.count.index)
            given = self.totals.counts
            rows.skip(sheet.verdicts, ~((given > 0) | ((given == 0) & ((values <= 0) | linked))), "no_count")
            return values
        rows.skip(sheet.verdicts, sheet.table.copies(money.main.index) & (values == 0), "merged")
        if self.number and self.shape == "valuations":
            payments.keep_last_valuations(sheet, self.number)
        elif self.number and self.shape == "payments":
            values = payments.with_recoveries(sheet, payments.with_last_reserves(sheet, self.number, money, values))
        return values

    def groups(self, money: Money, days: Days | None, precision: str) -> Integers | None:
        """Equal for rows that make one entry; None if each row is its own."""
        sheet, by = self.sheet, self.sheet.wanted.group_by
        if self.count:
            if by not in (None, NO_COLUMN):
                raise UserError(_("Rows that are totals of several claims cannot be summed into claims."))
            linked = sheet.table.copies(self.count.index) | sheet.table.copies(money.main.index)
            return np.cumsum(~linked) if linked.any() else None
        claims = sheet.keys(self.number) if self.number and self.shape == "payments" and by != NO_COLUMN else None
        if by == BY_DAY:
            if days is None or precision != "day":
                raise UserError(_("The file does not give the days of its claims, so they cannot be summed by day."))
            if claims is not None:
                first = np.full(claims.max() + 2, np.iinfo(np.int64).max)
                np.minimum.at(first, claims[sheet.used], days.view(np.int64)[sheet.used])
                days = np.where(claims == keys.BLANK, days, first[claims].view(days.dtype))
            return np.unique(days.view(np.int64), return_inverse=True)[1]
        if by in (None, NO_COLUMN):
            return claims
        groups = sheet.keys(sheet.named(by or "", "group_by"))
        if claims is not None:
            groups = np.where((groups == keys.BLANK) & (claims != keys.BLANK), groups.max() + 1 + claims, groups)
        if self.year:
            # A catalogue's event may strike in many simulated years.
            groups = keys.paired(groups, np.nan_to_num(self.arrays["year_numbers"]).astype(np.int64))
        return groups

    def add_exposure(self, values: Floats, days: Days | None) -> None:
        sheet, used = self.sheet, self.sheet.used
        column = counts.choose_exposure(sheet, self.free)
        if not column or not (self.count or sheet.wanted.exposure_column or column.says(words.EXPOSURES[0])):
            return
        exposure = np.maximum(np.nan_to_num(sheet.numbers(column)), 0)
        if not self.count and not (values[used] == 0).mean() > 0.5:
            # Rows of claims alone cannot sum to the book's exposure, but each may repeat that of its year.
            shares = None if days is None else _shared_by_year(np.nan_to_num(sheet.amounts(column).values), days, used)
            if shares is None and not sheet.wanted.exposure_column:
                return
            exposure = exposure if shares is None else shares
        if exposure[used].any():
            self.arrays["exposure"] = exposure
            sheet.settle(exposure_column=column.name)

    def add_limits(self, money: Money, values: Floats) -> None:
        sheet, used = self.sheet, self.sheet.used
        named = [column for column in self.free if column.says(words.LIMIT) and column.share(Look.NUMBER) >= 0.4]
        # A column of noughts and ones only says whether there is a limit.
        named = [column for column in named if not column.mostly(_FLAG)]
        column = sheet.chosen("limit_column") if sheet.wanted.limit_column else next(iter(named), None)
        by_claim = sheet.found.settled.group_by in (None, NO_COLUMN, self.number and self.number.name)
        if not column or self.count or not by_claim:
            return
        limits = sheet.amounts(column, whole=True).values
        limits = np.where(limits > 0, limits, np.inf)
        # Expenses are paid on top of the limit.
        for expenses in (each for each in money.added if each.says(words.EXPENSE) and self.shape != "payments"):
            limits = limits + np.nan_to_num(sheet.numbers(expenses))
        above = int((values[used] > 1.001 * limits[used]).sum())
        if above > _ABOVE_LIMIT * np.isfinite(limits[used]).sum() and not sheet.wanted.limit_column:
            message = _("“{column}” is not taken for the policy limit, since claims exceed it: {count}.")
            sheet.note(message, column=column.name, count=formatting.count(above))
        elif np.isfinite(limits[used]).any():
            self.arrays["limits"] = limits
            sheet.settle(limit_column=column.name)

    def _take(self, column: Column | None) -> Column | None:
        self.free = [other for other in self.free if other is not column]
        return column


def _shared_by_year(exposure: Floats, days: Days, used: Mask) -> Floats | None:
    """Each row's share of its year's figure; None unless all rows of a year repeat one figure."""
    _years, first, places, sizes = np.unique(days[used].astype("datetime64[Y]"), True, True, True)
    figures = exposure[used][first]
    # A policy's own exposure is at most about a year.
    if (exposure[used] != figures[places]).any() or figures.max() <= 2 or figures.min() < 0:
        return None
    shares = np.zeros(len(used))
    shares[used] = (figures / sizes)[places]
    return shares
