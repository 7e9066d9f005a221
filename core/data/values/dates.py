"""Every date that the text of one cell can mean."""

import datetime
import re
from functools import lru_cache
from typing import NamedTuple

from core.data.series.reading import Precision
from core.data.table import EXACT

PLAIN = "plain"
"""Stands in place of an order for a spelling that has only one meaning."""

_MONTHS = (
    "january januar janvier janv январь января",
    "february februar février févr февраль февраля",
    "march märz mrz mars март марта",
    "april avril апрель апреля",
    "may mai май мая",
    "june juni juin июнь июня",
    "july juli juillet июль июля",
    "august août август августа",
    "september septembre сентябрь сентября",
    "october oktober octobre октябрь октября",
    "november novembre ноябрь ноября нояб",
    "december dezember décembre декабрь декабря",
)
_MONTH_OF = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_FILLERS = re.compile(
    r"\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b|\b(?:пн|вт|ср|чт|пт|сб|вс|of)\b"
    r"|понедельник|вторник|среда|четверг|пятница|суббота|воскресенье|(?<=\d)(?:st|nd|rd|th)\b|(?<=\d)\s?(?:года?|гг?)\b\.?"
)
_TIME = re.compile(
    rb"[ T,_] {0,2}\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AaPp][Mm])?(?: ?(?:Z|UTC|GMT|MSK))?(?: ?[-+]\d\d(?::?\d\d)?)?"
)
_SAS_TIME = re.compile(r"(?<=\d{4}):\d\d:\d\d:\d\d$")
_SERIAL_TIME = re.compile(rb"[.,](?<=(?<![\d.,])\d{5}.)\d+(?=\0|$)")
_QUARTER = re.compile(r"(?:(\d{4})\W*)?(?:[qк]\s?([1-4])|([1-4]|iv|i{1,3})\W*(?:й\s)?(?:q|кв(?:артал)?))\W*(\d{4})?")
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
# What spreadsheets and databases write for "no date".
_NULL_DATES = (_EXCEL_EPOCH, datetime.date(1899, 12, 31), datetime.date(1900, 1, 1))
_YEARS_AHEAD = 10


class Moment(NamedTuple):
    day: datetime.date
    precision: Precision


def without_times(cells: bytes) -> bytes:
    """Takes the time of day off one cell or many, which leaves few distinct texts in even the longest column."""
    return _SERIAL_TIME.sub(b"", _TIME.sub(b"", cells) if b":" in cells else cells)


@lru_cache(maxsize=4096)
def meanings(cell: str) -> dict[str, Moment]:
    """By the order of day, month and year. Bare numbers count too: the caller knows if the column holds dates."""
    if len(cell) > 60:
        return {}
    text = without_times(_SAS_TIME.sub("", cell).encode("utf-8", "replace")).decode().lower()
    if text.startswith(EXACT) and re.fullmatch(r"\d\d?\.\d{3}|\d{4}\.1", text[1:]):
        # A spreadsheet took October 2020, typed as 10.2020 or 2020.10, for a number.
        text += "0"
    text = _FILLERS.sub("", text).strip(EXACT + " \t\u00a0,.'=\"")
    # Programs that keep all numbers as fractions write the year 2021 as 2021.0.
    text = re.sub(r"^(\d{4}|\d{6}|\d{8})[.,]00?$", r"\1", text)
    if text.isascii() and text.isdigit():
        found = _from_digits(text)
    elif is_fractional_year(text):
        found = {PLAIN: from_fractional_year(text)}
    elif re.fullmatch(r"\d{1,4}(?:\s?[-./ –]\s?\d{1,4}){1,2}|\d{4}m\d\d?", text):
        found = _from_parts(re.findall(r"\d+", text))
    elif (quarter := _QUARTER.fullmatch(text)) and bool(quarter[1]) != bool(quarter[4]):
        number = _ROMAN.get(quarter[3]) or int(quarter[2] or quarter[3])
        found = {PLAIN: _moment(quarter[1] or quarter[4], 3 * number - 2)}
    else:
        found = {PLAIN: _from_words(re.findall(r"\d+|[^\W\d]+", text))}
    return {order: moment for order, moment in found.items() if moment}


def is_short_pair(cell: str) -> bool:
    """11/23 may be a month, but just as well a day without its year, a range or a score."""
    return bool(re.fullmatch(r"\W*\d\d?\D+\d\d?\W*", cell))


def month_number(cell: str) -> int | None:
    text = cell.strip(" .").lower().removesuffix(".0")
    return int(text) if re.fullmatch(r"0?[1-9]|1[0-2]", text) else _MONTH_OF.get(text)


def _moment(year: str, month: int | str | None = None, day: str | None = None) -> Moment | None:
    if len(year) not in (2, 4) or len(day or "") > 2 or len(str(month or "")) > 2:
        return None
    number = int(year)
    if len(year) == 2:
        number += 2000 if 2000 + number <= datetime.date.today().year + _YEARS_AHEAD else 1900
    try:
        date = datetime.date(number, int(month or 1), int(day or 1))
    except ValueError:
        return None
    if not 1800 <= number < 2100 or (day and date in _NULL_DATES):
        return None
    return Moment(date, "day" if day else "month" if month else "year")


def _from_digits(text: str) -> dict[str, Moment | None]:
    if len(text) == 4:
        return {PLAIN: _moment(text)}
    if len(text) == 5:
        return {PLAIN: Moment(_EXCEL_EPOCH + datetime.timedelta(int(text)), "day") if "1" < text < "73" else None}
    if len(text) == 6:
        return {**_from_parts([text[:2], text[2:4], text[4:]]), "ym": _moment(text[:4], text[4:])}
    if len(text) in (7, 8):
        # A spreadsheet drops the zero in front of 09012023.
        text = text.zfill(8)
        return {**_from_parts([text[:2], text[2:4], text[4:]]), "ymd": _moment(text[:4], text[4:6], text[6:])}
    if len(text) in (12, 14):
        return {PLAIN: _moment(text[:4], text[4:6], text[6:8])}
    if len(text) in (10, 13) and text < "3":
        days_since_1970 = int(text[:10]) // 86400
        return {PLAIN: Moment(datetime.date(1970, 1, 1) + datetime.timedelta(days_since_1970), "day")}
    return {}


def is_fractional_year(cell: str) -> bool:
    """Beyond doubt, as 1991.496 is. 1991.5 may also be May."""
    return bool(re.fullmatch(r"\d{4}[.,]\d{3,}", cell.strip(EXACT + " ")))


def from_fractional_year(cell: str) -> Moment | None:
    match = re.fullmatch(r"(\d{4})(?:[.,](\d+))?", cell.strip(EXACT + " "))
    if not match or not (start := _moment(match[1])):
        return None
    return Moment(start.day + datetime.timedelta(int(float(f"0.{match[2] or 0}") * 365.25)), "day")


def _from_parts(parts: list[str]) -> dict[str, Moment | None]:
    if len(parts) == 2:
        month, year = sorted(parts, key=len)
        if len(year) == 4:
            return {PLAIN: _moment(year, month)}
        return {"my": _moment(parts[1], parts[0]), "ym": _moment(parts[0], parts[1])}
    first, second, third = parts
    if len(first) == 4:
        return {PLAIN: _moment(first, second, third)}
    return {
        "dmy": _moment(third, second, first),
        "mdy": _moment(third, first, second),
        "ymd": _moment(first, second, third),
    }


def _from_words(words: list[str]) -> Moment | None:
    numbers = [word for word in words if word.isdecimal()]
    names = [word for word in words if not word.isdecimal()]
    if len(names) != 1 or names[0] not in _MONTH_OF or len(numbers) not in (1, 2):
        return None
    if len(numbers) == 1:
        return _moment(numbers[0], _MONTH_OF[names[0]])
    year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
    return _moment(year, _MONTH_OF[names[0]], day)
