"""A leading figure, with no more digits than its range supports."""

import math

from core.base import formatting
from core.base.i18n import _
from core.presentation.answer import Figure, Tone

Range = tuple[float, float]


def rounded_money(value: float, within: Range | None = None, unit: str = "") -> str:
    """146,983 within 118,000 to 181,000 reads 150,000. Two digits at least; three where no range is known."""
    if not (value and math.isfinite(value)):
        return formatting.money(value, unit)
    return formatting.money(round(value, money_decimals(value, within)), unit)


def money_decimals(value: float, within: Range | None) -> int:
    """The decimals to show of an amount that is known only within this range."""
    if not within:
        return formatting.decimals_for(value, 3)
    supported = formatting.decimals_for(value, 4, min((within[1] - within[0]) / 2, abs(value)))
    return max(supported, formatting.decimals_for(value, 2))


def money_range(within: Range, unit: str = "") -> str:
    """ "120,000 to 180,000 EUR" """
    low, high = within
    if not math.isfinite(high):
        return _("{low} or more").format(low=rounded_money(low, within, unit))
    return _("{low} to {high}").format(low=rounded_money(low, within), high=rounded_money(high, within, unit))


def money_figure(
    label: str, value: float, within: Range | None, unit: str = "", detail: str = "", tone: Tone = Tone.PLAIN
) -> Figure:
    """The range, if any, stands before `detail`."""
    details = [_("range {range}").format(range=money_range(within)) if within else "", detail]
    return Figure(label, rounded_money(value, within, unit), "; ".join(filter(None, details)), tone)
