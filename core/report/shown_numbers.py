"""Reads back a figure that a page has written as text, such as "5.7 M EUR", so that a workbook can hold a number."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from core.base import formatting
from core.base.i18n import _
from core.presentation.answer import Figure
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table

LONGEST_WORDS = 60
"""Letters beside a number in its format, of which Excel takes 255 in all."""
_CURRENCY = "\ue000"
_POWERS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


@dataclass(frozen=True)
class Shown(Quantity):
    """A number with the words about it, which the workbook puts into the cell's format."""

    before: str = ""
    unit: str = ""


def number_in(text: str, currency: str = "") -> Shown | None:
    """None unless the text is one number, with at most a bound or a sign before it and a unit after it."""
    mark, text = formatting.decimal_mark(), text.replace(formatting.NBSP, " ").replace("\u202f", " ")
    # The currency is set aside first, since it may read like a multiple or hold digits: "тыс. руб.", "1000 USD".
    currency = currency.replace(formatting.NBSP, " ")
    text = re.sub(rf" {re.escape(currency)}(?= |$)", f" {_CURRENCY}", text) if currency else text
    sizes = {formatting.multiple_for(10.0**power)[1].format(number="").strip(): power for power in (3, 6, 9, 12)}
    group = "," if mark == "." else " "
    found = re.fullmatch(
        rf"(?P<before>[<>≤≥≈±] ?|\+|)(?P<minus>[−-]?)(?:(?P<one>10(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]))|"
        rf"(?P<whole>\d{{1,3}}(?:{group}\d{{3}})+|\d+)(?:{re.escape(mark)}(?P<part>\d+))?(?:×10)?)(?P<power>[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]*)"
        rf"(?: (?P<size>{'|'.join(map(re.escape, sizes))})(?!\w))?(?P<percent> %)?(?: (?P<unit>.+))?",
        text,
    )
    if not found or len(text) > LONGEST_WORDS + 20 or re.search(r"\d", unit := found["unit"] or ""):
        return None
    part, digits = found["part"] or "", "1" if found["one"] else found["whole"].replace(group, "")
    power = int(found["power"].translate(_POWERS) or 0) + sizes.get(found["size"], 0)
    value = float(f"{'-' * bool(found['minus'])}{digits}.{part}e{power - 2 * bool(found['percent'])}")
    style = Style.PERCENT if found["percent"] else Style.SCIENTIFIC if found["power"] else Style.NUMBER
    decimals = len(part) if style is Style.SCIENTIFIC else min(max(len(part) - power, 0), 20)
    return Shown(
        value, style, decimals, before=found["before"].replace("+", ""), unit=unit.replace(_CURRENCY, currency)
    )


def with_numbers(table: Table, currency: str, names: Collection[str] = ()) -> Table:
    """Among text only an amount or a share that the program wrote is read, so a name such as "2024" stays a name."""
    numeric = [column.style is not Style.TEXT for column in table.columns]

    def read(cell: Cell | Quantity, is_numeric: bool) -> Cell | Quantity:
        if not isinstance(cell, str) or not cell or cell in names or not (is_numeric or formatting.NBSP in cell):
            return cell
        found = number_in(cell, currency)
        return found if found and (is_numeric or found.unit in ("", currency)) else cell

    return replace(table, rows=[list(map(read, row, numeric)) for row in table.rows])


def figures_table(figures: Sequence[Figure], currency: str, names: Collection[str] = ()) -> Table:
    """Key figures as numbers, each with its range where the small print gives one. The user's `names` stay text."""
    rows: list[list[Cell | Quantity]] = []
    for figure in figures:
        shown = None if figure.value in names else number_in(figure.value, currency)
        value = figure.number or (replace(shown, unit="") if shown else figure.value)
        low, high, remark = (
            (None, None, figure.detail) if figure.detail in names else _range_in(figure.detail, currency)
        )
        worded = None if any(name in remark for name in names) else _worded_number(remark, currency)
        rows.append([figure.label, value, shown.unit if shown else "", low, high, worded or remark])
    labels = _("Key figure"), _("Value"), _("Unit"), _("From"), _("To"), _("Remark")
    columns = [Column(label, Style.NUMBER if at in (1, 3, 4, 5) else Style.TEXT) for at, label in enumerate(labels)]
    used = [at for at in range(len(columns)) if any(row[at] for row in rows)]
    return Table("figures", "", "", [columns[at] for at in used], [[row[at] for at in used] for row in rows])


def _worded_number(text: str, currency: str) -> Shown | None:
    """Of small print such as "earlier 5.88 M". A year is no amount."""
    words, rest = re.split(r"(?=[\d<>−±])|$", text, maxsplit=1)
    found = None if re.match(r"\d{4}", rest) else number_in(rest, currency)
    return replace(found, before=words + found.before) if found and len(text) <= LONGEST_WORDS else None


def _range_in(detail: str, currency: str) -> tuple[Shown | None, Shown | None, str]:
    """The two ends, and the rest of the small print."""
    between = _("{low} to {high}").partition("{low}")[2].partition("{high}")[0]
    parts = detail.split("; ")
    for place, part in enumerate(parts):
        left, found, right = part.partition(between)
        words, start = re.split(r"(?=[\d<>−])|$", left, maxsplit=1)
        high = number_in(right, currency)
        bare = high and high.style is Style.PERCENT and not start.endswith("%")
        low = number_in(f"{start} %" if bare else start, currency)
        if found and low and high and low.style is high.style:
            label = words.removesuffix(_("{low} to {high}").partition("{low}")[0]).strip()
            label = "" if label == _("range {range}").format(range="").strip() else label
            rest = [*parts[:place], label, high.unit, *parts[place + 1 :]]
            return replace(low, unit=""), replace(high, unit=""), "; ".join(filter(None, rest))
    return None, None, detail
