"""What each row of a list of holdings or of a balance sheet is: an asset of some kind, a liability, or a sum."""

import math
import re
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.base.task import taking_turns
from core.data.balance import asset_words as known
from core.data.balance.opening import BalanceTable
from core.data.choices import OpenChoice
from core.data.structure import rows
from core.data.structure.vocabulary import plain

_TOTAL = re.compile(
    r"(?:(?:grand |sub ?)?totals?|sum|summe|gesamt|сумма|баланс|total (?:portfolio|value|market value|equity and .*))"
    r"|(?:итого?|всего|подытог|общий итог|sub ?total)\b.*|.* (?:итого?|всего|total)"
)
_OF_WHICH = re.compile(r"(?:of which|thereof|incl(?:uding)?|в том числе|в т ч|из них)\b.*")
_ALL_ASSETS = re.compile(r"total assets|assets total|(?:итого|всего) (?:по )?актив[а-я]*|активы (?:итого|всего)")
_LONGEST_SHEET = 500


@dataclass
class Item:
    row: int
    name: str
    label: str
    """The text that tells its kind."""
    value: float
    side: str
    kind: str | None
    template_row: int | None = None
    is_full: bool = False
    """It has both a name and a kind of its own, as a subtotal has not."""
    parts: list["Item"] = field(default_factory=list)


def read_items(table: BalanceTable, values: Floats) -> list[Item]:
    """The rows that are no sums of others, each with its kind. An unknown kind is asked about."""
    items, totals = _without_totals(_captioned_rows(table, values))
    if "code" in table.roles:
        subtotals = _template_subtotals(items)
    else:
        subtotals = _subtotals(items, 1)
        subtotals += _subtotals([item for item in reversed(items) if not item.parts], 2)
    if subtotals and "code" not in table.roles:
        names = ", ".join(item.name[:40] for item in sorted(subtotals, key=lambda item: item.row)[:8])
        table.note(_("These rows are the sums of others, and are left out: {names}."), names=names)
    left_out = {item.row for item in (*totals, *subtotals)}
    _skip(table, list(left_out), "total")
    items = [item for item in items if item.row not in left_out]
    _settle_kinds(table, items)
    _compare(table, items, totals)
    return items


def _settle_kinds(table: BalanceTable, items: list[Item]) -> None:
    options = {kind: _(label) for kind, label in (known.KINDS | known.NOT_ASSETS).items()}
    for item in items:
        answers = (table.answer(f"kind:{text}", options) for text in (item.name, item.label))
        item.kind = next(filter(None, answers), item.kind)
        if item.kind is None:
            message = _("What is “{text}”, in row {row}?") if item.label else _("Row {row} has no kind. What is it?")
            question = message.format(text=item.label[:120], row=table.table.place(item.row)[1])
            raise OpenChoice(question, f"kind:{item.label}", options)
        if item.value < 0 and item.kind in known.KINDS:
            message = _("“{name}” has a negative value, {value}, which an asset cannot have. What is it?")
            question = message.format(name=item.name[:120], value=formatting.money(item.value))
            raise OpenChoice(question, f"kind:{item.name}", {kind: options[kind] for kind in ("liability", "skip")})


def _captioned_rows(table: BalanceTable, values: Floats) -> list[Item]:
    """The rows with a value, each on its side of the sheet and with the kind that its words or its heading give."""
    names, kinds, sides, codes = (table.texts(table.roles.get(role)) for role in ("name", "kind", "side", "code"))
    hints = [table.texts(table.roles[role]) for role in ("issuer", "sector") if role in table.roles]
    used = np.flatnonzero(table.used).tolist()
    headings = _headings(table, names, values, used)
    heads_liabilities = any(np.isnan(values[row]) and _side_of(names[row] or kinds[row]) == "liability" for row in used)
    items, unvalued, side, heading, owes = list[Item](), list[int](), "asset" if heads_liabilities else "", "", False
    for row, value in taking_turns(zip(used, values[used].tolist(), strict=True)):
        table.task.check()
        name, label = names[row] or kinds[row], kinds[row] or names[row]
        side = _side_of(sides[row], "liability") or side
        if math.isnan(value):
            side, heading = _side_of(name, side) or side, headings.get(row, heading)
            unvalued += [row] if kinds[row] and names[row] else []
            continue
        kind = known.kind_of(label, side) or known.kind_by_code(label)
        item = Item(row, name, label, value, side, kind, is_full=bool(kinds[row] and names[row]))
        if re.fullmatch(r"R\d{4}", codes[row]):
            item.template_row = int(codes[row][1:])
            item.kind = known.TEMPLATE_ROWS.get(item.template_row)
        elif heading and not kinds[row] and not _TOTAL.fullmatch(plain(name)):
            item.kind = (known.kind_of(heading) or kind) if known.may_be_part(name, heading, side) else None
        elif owes and not side and not item.is_full and kind in known.KINDS and known.kind_of(label, "liability"):
            # Below a liability, "Equity" or "Loans" may well be on that side too.
            item.kind = None
        if item.kind == "bond" and known.is_state_debt(heading or label, name, *(each[row] for each in hints)):
            item.kind = "government_bond"
        if _side_summed(item) == "asset" and items and not sides[row]:
            side = "liability"
        heading = "" if _TOTAL.fullmatch(plain(name)) else heading
        owes = owes or item.kind in ("liability", "provisions")
        items += [item] if value else []
    _skip(table, unvalued, "no_value")
    rows.skip(table.verdicts, np.isnan(values), "title")
    if unvalued:
        message = _("Holdings without a value are left out: {count}, such as “{name}”.")
        table.warn(message, count=formatting.count(len(unvalued)), name=names[unvalued[0]][:80])
    return items


def _side_of(text: str, side: str = "") -> str | None:
    """That which a heading opens. Among the assets, "Equity" heads shares."""
    said = plain(text)
    if said == "equity" and side == "liability":
        return known.OWN_FUNDS
    return next((name for name, pattern in known.SIDES.items() if said and pattern.fullmatch(said)), None)


def _side_summed(item: Item) -> str | None:
    if item.template_row is not None:
        return known.TEMPLATE_TOTALS.get(item.template_row)
    return "asset" if _ALL_ASSETS.fullmatch(plain(item.name)) else None


def _headings(table: BalanceTable, names: list[str], values: Floats, used: list[int]) -> dict[int, str]:
    """The captions of a list that is grouped by kind. In a balance sheet, an item without a value heads nothing."""
    lone = {row: names[row] for row in used if np.isnan(values[row]) and table.table.filled[row] == 1 and names[row]}
    if len(lone) < 2 or used[0] not in lone or "code" in table.roles:
        return {}
    return {} if any(known.kind_of(names[row]) in ("liability", "provisions") for row in used[:300]) else lone


def _without_totals(captioned: list[Item]) -> tuple[list[Item], list[Item]]:
    """The items, and apart from them the rows whose caption says that they sum or repeat others."""
    items, totals = list[Item](), list[Item]()
    since_total, above, everything = 0.0, 0.0, sum(item.value for item in captioned)
    for item in taking_turns(captioned):
        adds_up = any(_is_sum(item.value, each, len(items)) for each in (since_total, above, everything - item.value))
        if _side_summed(item) or (item.template_row is None and _is_total(item, adds_up)):
            totals.append(item)
            since_total = since_total if _OF_WHICH.fullmatch(plain(item.name)) else 0.0
        else:
            items.append(item)
            since_total, above = since_total + item.value, above + item.value
    return items, totals


def _is_total(item: Item, adds_up: bool) -> bool:
    """Total is also the name of an oil company, and of many a fund."""
    name, label = plain(item.name), plain(item.label)
    if _TOTAL.fullmatch(label) or _OF_WHICH.fullmatch(name) or (_TOTAL.fullmatch(name) and name != "total"):
        return True
    if label.startswith("total ") and not re.search(r"\d|\b(?:return|fund|sa|se)\b", label):
        rest = label.removeprefix("total ")
        if known.is_group(rest) or _side_of(rest) or known.kind_of(rest, item.side):
            return True
    return adds_up and (not name or name.split()[0] == "total")


def _is_sum(value: float, total: float, count: int) -> bool:
    """Rounded parts may miss their sum by a unit or so each."""
    return abs(value - total) <= min(max(count, 1), 5e-4 * abs(value)) + 1e-9 * abs(value)


def _template_subtotals(items: list[Item]) -> list[Item]:
    numbers = {item.template_row or 0 for item in items}
    heads = {first for first, last in known.TEMPLATE_GROUPS.items() if any(first < each <= last for each in numbers)}
    return [item for item in items if item.template_row in heads]


def _subtotals(items: list[Item], fewest: int) -> list[Item]:
    """The rows that are followed by their own parts. From the last up, so that a part may have parts."""
    below, found = list[Item](), list[Item]()
    for item in taking_turns(reversed(items)):
        # A long list is of single holdings, unless a row's caption speaks of a whole kind.
        may_head = not item.is_full and (len(items) <= _LONGEST_SHEET or known.is_group(item.label))
        parts, total = list[Item](), 0.0
        for part in islice(reversed(below), _LONGEST_SHEET if may_head else 0):
            parts.append(part)
            total += part.value
            if part.side != item.side or not known.may_be_part(part.label, item.label, item.side):
                break
            if len(parts) >= fewest and _is_sum(item.value, total, len(parts)) and _is_no_chance(item, parts, total):
                del below[-len(parts) :]
                item.parts = [each for part in parts for each in (part, *part.parts)]
                for each in item.parts:
                    each.kind = each.kind or item.kind
                found.append(item)
                break
            if abs(total) > 1.01 * abs(item.value):
                break
        below.append(item)
    return found


def _is_no_chance(head: Item, parts: list[Item], total: float) -> bool:
    """A round amount may equal the next few by chance, so the captions must bear the sum out."""
    if known.is_group(head.label) and any(plain(part.name) != plain(head.name) for part in parts):
        return True
    digits = len(f"{abs(head.value):.9e}".split("e")[0].replace(".", "").rstrip("0"))
    are_single = all(part.is_full or part.kind is None or re.search(r"\d", part.name) for part in parts)
    heads_kind = head.kind is not None and not re.search(r"\d", head.name) and are_single
    return len(parts) > 1 and (heads_kind or (digits >= 5 and abs(total - head.value) < 1e-9 * abs(total)))


def _compare(table: BalanceTable, items: list[Item], totals: list[Item]) -> None:
    """The file's own total is the check that nothing was lost or counted twice."""
    stated = [item for item in totals if _side_summed(item) == "asset"]
    stated = stated or [item for item in totals if plain(item.name) in ("total", "grand total", "итого", "всего")][-1:]
    if not stated or table.wanted.filters:
        return
    assets = sum(item.value for item in items if item.kind in (*known.KINDS, "recoverables"))
    above = [item.value for item in items if item.row < stated[0].row]
    last_total = max((item.row for item in totals if item.row < stated[0].row), default=-1)
    sums = (assets, sum(above), sum(item.value for item in items if last_total < item.row < stated[0].row))
    if not any(_is_sum(stated[0].value, total, len(items)) for total in sums):
        message = _(
            "The file's total is {stated}, but its assets add up to {read}. Check for a missing or a doubled row."
        )
        table.warn(message, stated=formatting.number(stated[0].value), read=formatting.number(assets))


def _skip(table: BalanceTable, places: list[int], reason: str) -> None:
    marked = np.zeros(len(table.table), bool)
    marked[places] = True
    rows.skip(table.verdicts, marked, reason)
