"""Signs that a file was read as written and may still mislead."""

import numpy as np

from core.base import formatting
from core.base.i18n import _
from core.data.series.money import Money
from core.data.series.reading import SKIP_REASONS, Reading
from core.data.series.sheet import Sheet
from core.data.structure import rows, vocabulary

_UNREADABLE = ("bad_value", "bad_date", "no_date", "extra_cells")
_ALWAYS_NAMED = ("error", "formula", "no_count", "other_table")
_MATERIAL_SHARES = {"no_value": 0.05, "title": 0.2, "total": 0.2}
# Dates are stragglers if this share of the rows at either end makes the period longer by half.
_STRAGGLERS = 0.02
_MOST_GAPS_NAMED = 4


def mending(skipped: dict[str, int]) -> list[str]:
    """What to do about the rows that a spreadsheet failed to work out."""
    advice = _("To calculate the formulas, open the workbook in Excel and save it.")
    return [advice] if "formula" in skipped else []


def _currencies(sheet: Sheet, money: Money) -> list[str]:
    """Those that a currency column names in the used rows, or else those of the amounts' signs and formats."""
    table, used = sheet.table, sheet.used
    for column in sheet.columns:
        if vocabulary.CURRENCY.fullmatch(column.header):
            return [name for name in rows.distinct_values(table, column.index, used, 200, sheet.task) or () if name]
    indices = [column.index for column in money.columns]
    names = {sign for column in money.columns for sign in sheet.amounts(column).units if sign != "%"}
    for name, spans in table.currencies.items():
        if (table.rows_of(span for span in spans if span.column in indices) & used).any():
            names.add(name)
    return sorted(names)


def _lost_rows(sheet: Sheet, reading: Reading, inner_captions: int) -> list[str]:
    found, skipped = [], reading.skipped_counts | {"title": inner_captions}
    if lost := sum(skipped.get(reason, 0) for reason in _UNREADABLE):
        message = _(
            "Rows left out because their value or date cannot be used: {count}. Check them in the skipped rows."
        )
        found.append(message.format(count=formatting.count(lost)))
    named = {reason: count for reason, count in skipped.items() if reason in (*_ALWAYS_NAMED, *_MATERIAL_SHARES)}
    whole = reading.rows + lost + sum(named.values())
    for reason, count in named.items():
        if reason in _ALWAYS_NAMED or count >= max(_MATERIAL_SHARES[reason] * whole, 1 if reason == "no_value" else 5):
            message = _("Rows left out: {count} of {whole} ({reason}).")
            count_text, whole_text, why = formatting.count(count), formatting.count(whole), _(SKIP_REASONS[reason])
            said = message.format(count=count_text, whole=whole_text, reason=why.lower())
            found.append(" ".join([said, *mending({reason: count})]))
    return found


def _gaps(reading: Reading) -> str:
    precision = "year" if reading.precision == "year" else "month"
    spans = [dict.fromkeys(formatting.date(day, precision) for day in gap) for gap in reading.gaps]
    named = "; ".join(" – ".join(span) for span in spans[:_MOST_GAPS_NAMED])
    message = _("The period has gaps without a row: {gaps}. If the data for them are missing, the rate is too low.")
    return message.format(gaps=named + ("…" if len(spans) > _MOST_GAPS_NAMED else ""))


def about(sheet: Sheet, reading: Reading, money: Money) -> tuple[str, ...]:
    found, kind = [], sheet.kind
    values, dates = reading.values, reading.dates
    if len(currency_names := _currencies(sheet, money)) > 1:
        message = _("The amounts are in several currencies ({names}), and nothing is converted.")
        found.append(message.format(names=", ".join(currency_names)))
    used = np.flatnonzero(sheet.used)
    inner_captions = int((sheet.verdicts[used[0] : used[-1]] == rows.REASONS.index("title")).sum())
    found += _lost_rows(sheet, reading, inner_captions)
    if kind in ("prices", "economy", "index"):
        if dates is not None and (repeated := int((dates[1:] == dates[:-1]).sum())):
            message = _(
                "Rows that repeat an earlier date: {count}. If the file holds several series, filter it to one."
            )
            found.append(message.format(count=formatting.count(repeated)))
        return tuple(found)
    if (values < 0).sum() > (values > 0).sum():
        found.append(_("Most amounts are negative. If the file writes payments with a minus, multiply them by −1."))
    if dates is None and inner_captions:
        found.append(
            _("Captions stand among the rows. Check that the rows below them are not a summary of those above.")
        )
    if dates is not None and len(dates) >= 20:
        few = max(int(_STRAGGLERS * len(dates)), 1)
        if dates[-1] - dates[0] > 1.5 * (dates[-1 - few] - dates[few]) + np.timedelta64(31, "D"):
            message = _(
                "Nearly all rows lie between {start} and {end}, but a few stretch the period and so lower the rate. "
                "Check the observation period."
            )
            start, end = (formatting.date(day.item(), reading.precision) for day in (dates[few], dates[-1 - few]))
            found.append(message.format(start=start, end=end))
    if reading.gaps:
        found.append(_gaps(reading))
    return tuple(found)
