"""Signs that a file was read as written and may still mislead."""

import numpy as np

from core.base import formatting
from core.base.i18n import _
from core.base.task import Task
from core.data import rows, vocabulary
from core.data.reading import Kind, Reading
from core.data.roles import Column
from core.data.table import Mask, Table

_UNREADABLE = ("bad_value", "bad_date", "no_date", "extra_cells")
# Dates are stragglers if this share of the rows at either end makes the period longer by half.
_STRAGGLERS = 0.02


def currencies(table: Table, columns: list[Column], used: Mask, signs: tuple[str, ...], task: Task) -> list[str]:
    """Those that a currency column names in the used rows, or else those written beside the amounts."""
    for column in columns:
        if vocabulary.CURRENCY.fullmatch(column.header):
            return [name for name in rows.distinct_values(table, column.index, used, 200, task) or () if name]
    return [sign for sign in signs if sign != "%"]


def about(reading: Reading, kind: Kind, currency_names: list[str], inner_captions: bool) -> tuple[str, ...]:
    found = []
    values, dates = reading.values, reading.dates
    if len(currency_names) > 1:
        message = _("The amounts are in several currencies ({names}), and nothing is converted.")
        found.append(message.format(names=", ".join(currency_names)))
    if lost := sum(reading.skipped_counts.get(reason, 0) for reason in _UNREADABLE):
        message = _(
            "Rows left out because their value or date cannot be used: {count}. Check them in the skipped rows."
        )
        found.append(message.format(count=formatting.count(lost)))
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
    return tuple(found)
