"""Numbers and dates as people read and type them, in the current language."""

import datetime
import math
import re
from functools import cache

from core.base.errors import UserError
from core.base.i18n import N_, _, language

NO_VALUE = "—"
NBSP = "\u00a0"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MULTIPLES = ((1e12, N_("{number} tn")), (1e9, N_("{number} bn")), (1e6, N_("{number} M")), (1e3, N_("{number} k")))
_TYPED_POWERS = {"k": 3, "тыс": 3, "m": 6, "млн": 6, "bn": 9, "b": 9, "млрд": 9, "tn": 12, "трлн": 12}
_TYPED_POWERS |= {"thousand": 3, "million": 6, "mn": 6, "mln": 6, "billion": 9, "тысяч": 3, "тысяча": 3, "тысячи": 3}
_TYPED_POWERS |= {word + end: power for word, power in (("миллион", 6), ("миллиард", 9)) for end in ("", "а", "ов")}


@cache
def _marks(code: str) -> tuple[str, str]:
    from babel import numbers

    return numbers.get_decimal_symbol(code), numbers.get_group_symbol(code)


def decimal_mark() -> str:
    """The point or the comma, as the current language writes it."""
    return _marks(language())[0]


def fixed(value: float, decimals: int, *, trim: bool = False) -> str:
    """1,234.50. Negative `decimals` round to tens, hundreds and so on; `trim` drops trailing zeros."""
    if not math.isfinite(value):
        return NO_VALUE if math.isnan(value) else "∞" if value > 0 else "−∞"
    text = f"{round(float(value), decimals) + 0.0:,.{max(decimals, 0)}f}"
    if trim and "." in text:
        text = text.rstrip("0").rstrip(".")
    decimal, group = _marks(language())
    return text.translate({ord("."): decimal, ord(","): group, ord("-"): "−"})


def count(value: float) -> str:
    """A whole number, with the thousands set apart."""
    return fixed(value, 0)


def decimals_for(value: float, digits: int, error: float = 0.0) -> int:
    """Decimals that show `digits` significant digits, but none beyond the first digit of `error`."""
    wanted = digits - 1 - (math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0)
    if 0 < error < math.inf:
        return min(wanted, -math.floor(math.log10(error)))
    return wanted


def scientific(value: float, digits: int = 2) -> str:
    """5.4×10⁻⁶"""
    if value == 0 or not math.isfinite(value):
        return fixed(value, 0)
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if float(mantissa) == 1 else f"{fixed(float(mantissa), digits - 1, trim=True)}×{power}"


def number(value: float, digits: int = 4, error: float = 0.0) -> str:
    """A plain number to `digits` significant digits. Whole digits are rounded away only where `error` asks for it."""
    if value and not 1e-4 <= abs(value) < 1e15:
        return scientific(value, min(digits, 3))
    whole_digits = 1 - decimals_for(value, 1)
    return fixed(value, decimals_for(value, max(digits, whole_digits), error), trim=not error)


def money(value: float, unit: str = "", *, digits: int = 4, error: float = 0.0) -> str:
    """447.5, 12,340 or 2.5 M, followed by the user's currency unit if she named one."""
    size, pattern = multiple_for(value) if 1e6 <= abs(value) < 1e15 else (1.0, "{number}")
    text = pattern.format(number=number(value / size, digits, error / size))
    return f"{text}{NBSP}{unit}" if unit else text


def multiple_for(value: float) -> tuple[float, str]:
    """The largest named multiple within `value`, and the pattern that writes a number of them."""
    for size, pattern in _MULTIPLES:
        if abs(value) >= size:
            return size, _(pattern).replace(" ", NBSP)
    return 1.0, "{number}"


def percent(share: float, decimals: int | None = None) -> str:
    """A share as 12.5 %: to `decimals` places, or else to six significant digits, and more just below 100 %."""
    if not math.isfinite(share):
        return fixed(share, 0)
    digits = 12 if 0.9999 < share < 1 else 6
    return f"{number(100 * share, digits) if decimals is None else fixed(100 * share, decimals)}{NBSP}%"


def probability(value: float, error: float = 0.0) -> str:
    """A probability with no more digits than `error` supports, never rounded to a certainty."""
    if not 0 < value < 1:
        return percent(value, 0)
    gap = min(value, 1 - value)
    supported = decimals_for(1.0, 7, 100 * error)
    decimals = max(min(max(2, decimals_for(100 * gap, 2)), supported), 0)
    if value < 1e-5 and value > error:
        return scientific(value)
    step = 10.0 ** -(decimals + 2)
    if gap < step / 2:
        return f"<{NBSP}{percent(step, decimals)}" if value < 0.5 else f">{NBSP}{percent(1 - step, decimals)}"
    return percent(value, decimals)


def plus_minus_percent(error: float) -> str:
    """± 0.12 %"""
    return f"±{NBSP}{percent(error, max(decimals_for(100 * error, 2), 0))}"


def plus_minus_money(error: float, unit: str = "") -> str:
    """± 140,000 EUR"""
    return f"±{NBSP}{money(round(error, decimals_for(error, 2)), unit, digits=2)}"


def duration(seconds: float) -> str:
    """In the largest unit that suits, from milliseconds to hours."""
    for size, pattern in ((3600.0, _("{number} h")), (60.0, _("{number} min")), (1.0, _("{number} s"))):
        if seconds >= size:
            return pattern.format(number=number(seconds / size, 2))
    return _("{number} ms").format(number=count(max(seconds * 1000, 1)))


def date(day: datetime.date, precision: str = "day") -> str:
    """31 Dec 1990, Dec 1990 or 1990."""
    from babel.dates import format_date

    patterns = {"day": _("d MMM y"), "month": _("MMM y"), "year": "y"}
    return format_date(day, patterns[precision], locale=language())


def editable(value: float) -> str:
    """A number for an input field, grouped as everywhere else. `parse_number` reads it back."""
    if value and not 1e-7 <= abs(value) < 1e15:
        return f"{value:.6g}".replace(".", decimal_mark())
    return fixed(value, max(decimals_for(value, 6), 0), trim=True).replace("−", "-")


def parse_number(text: str, *, small: bool = False) -> float:
    """Reads a typed number: either decimal mark, grouped thousands, and a multiple such as k or M.

    In English 1,250 is over a thousand. Where a `small` number is expected, or a multiple follows, it is in doubt.
    """
    cleaned = re.sub(r"[\s'’%]", "", text).replace("−", "-").lower()
    match = re.fullmatch(r"([-+]?)([0-9.,]*[0-9][0-9.,]*)(?:e([-+]?[0-9]{1,3}))?([a-zа-я]*)\.?", cleaned)
    if match and (not match[4] or match[4] in _TYPED_POWERS):
        digits = _plain_digits(match[2], doubting=small or bool(match[4]) or "%" in text)
        power = int(match[3] or 0) + _TYPED_POWERS.get(match[4], 0)
        if digits and math.isfinite(value := float(f"{match[1]}{digits}e{power}")):
            return value
    raise UserError(_("“{text}” is not a number.").format(text=text.strip()))


def _plain_digits(text: str, *, doubting: bool) -> str | None:
    if decimal_mark() == "." and re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        if not doubting:
            return text.replace(",", "")
        message = _("“{text}” could mean {whole} or {fraction}. Type one of those.")
        raise UserError(message.format(text=text, whole=text.replace(",", ""), fraction=text.replace(",", ".")))
    if re.fullmatch(r"\d*[.,]?\d*", text):
        return text.replace(",", ".")
    for group, decimal in (",.", ".,"):
        if re.fullmatch(rf"\d{{1,3}}(\{group}\d{{3}})+(\{decimal}\d*)?", text):
            return text.replace(group, "").replace(decimal, ".")
    return None
