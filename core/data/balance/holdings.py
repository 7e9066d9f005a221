"""Reads what a company owns: a list of holdings, a few totals by kind, or a published balance sheet."""

import datetime
import re
from dataclasses import dataclass

import numpy as np

from core.base import formatting
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.data.balance import holding_columns as columns
from core.data.balance.asset_words import KINDS, kind_of
from core.data.balance.choices import AUTOMATIC, BalanceChoices
from core.data.balance.curves import LONGEST_TERM, PER_YEAR, time_units, unit_named
from core.data.balance.items import Item, read_items
from core.data.balance.opening import Account, BalanceTable, Origin, check_choices, offered, open_table, top_rows
from core.data.balance.ratings import read_steps
from core.data.choices import OpenChoice
from core.data.source import Source
from core.data.structure.roles import Column
from core.data.structure.vocabulary import plain, words
from core.data.table import Mask, Table
from core.data.values.cells import Look, look_of
from core.data.values.dates import meanings
from core.data.values.numbers import means_nothing, shape_of

MOST_HOLDINGS = 100_000
_QUESTIONS = (
    *("kind:", "rating:", "national_scale:", "exchange_rate:", "currency", "valuation_date", "durations", "yields"),
    *("prices", *(f"column:{role}" for role in columns.ROLES)),
)
_BONDS = ("government_bond", "bond")
_LONGEST_USUAL_DURATION = 50
_CORNER = words(
    "item. name. assets. kind type notes?. code показател наименован стать активы?. вид. код. примеч тыс in_"
)
_TYPED_LINE = re.compile(r"([^\d\t;|]{0,80}[^\W\d]):? +(\d[\d ,.']{0,30})")
_AS_AT = re.compile(r"(?:as (?:at|of)|valuation date|\bat|\bна|дата оценки):? (\d[\d./-]+\d|\d\d? \w+ \d{4})", re.I)


@dataclass(frozen=True)
class Holding:
    """One row of a list of investments."""

    name: str
    kind: str
    """A key of `asset_words.KINDS`."""
    value: float
    """In the company's currency."""
    duration: float | None = None
    """In years."""
    rating: int | None = None
    """The credit quality step, from 0 to 6."""
    issuer: str = ""
    currency: str = ""
    """Empty for the company's own."""
    yearly_yield: float | None = None


@dataclass(frozen=True)
class HoldingsReading:
    """What a list of investments holds, and how it was read."""

    rows: tuple[Holding, ...]
    other_liabilities: float | None
    """None, like the next two, if the file has no such rows."""
    provisions: float | None
    """Technical provisions as published, with the risk margin. A project works out its own."""
    recoverables: float | None
    """Not among `rows`, since a project's provisions are net of them."""
    valuation_date: datetime.date | None
    """That from which the terms to maturity were counted, if any were."""
    questions: tuple[OpenChoice, ...]
    """Those that change no value. The rows may be shown while one is open, but must not be used."""
    account: Account

    @property
    def by_kind(self) -> dict[str, float]:
        sums = {kind: sum(row.value for row in self.rows if row.kind == kind) for kind in KINDS}
        return {kind: value for kind, value in sums.items() if value}


def read_holdings(origin: Origin, choices: BalanceChoices = AUTOMATIC, task: Task | None = None) -> HoldingsReading:
    """Raises `OpenChoice` where the file is ambiguous and `UserError` where it is unusable. See also `questions`."""
    check_choices(choices, ("scale", "add_columns", "date_order"), _QUESTIONS)
    table = open_table(_with_tabs(origin), choices, _merit, task or Task(), _header_row)
    # A little room is left for totals and headings.
    _check_count(int(table.used.sum()) - 1000)
    columns.find_columns(table)
    values, value_column = columns.read_values(table)
    items = read_items(table, values)
    assets = [item for item in items if item.kind in KINDS]
    _check_count(len(assets))
    if not assets:
        raise UserError(_("No row is an asset with a value."))
    questions: list[OpenChoice] = []
    currencies, rates = _read_currencies(table, items, value_column, questions)
    values = values * rates * table.scale(value_column)
    durations, date = _read_durations(table, assets, questions)
    steps = read_steps(table, _rating_columns(table), table.roles.get("agency"), [item.row for item in assets])
    issuers, yields = _one_spelling(table.texts(table.roles.get("issuer"))), _read_yields(table, assets)
    held = []
    for item, step in zip(assets, steps, strict=True):
        row, kind = item.row, item.kind or ""
        terms = _known(durations[row]), step, issuers[row], currencies[row], _known(yields[row])
        held.append(Holding(item.name, kind, float(values[row]), *terms))
    _remark(table, held, items, bool(questions))
    owed, provisions, ceded = (_sum_of(items, values, kind) for kind in ("liability", "provisions", "recoverables"))
    return HoldingsReading(tuple(held), owed, provisions, ceded, date, tuple(questions), table.account())


def _with_tabs(origin: Origin) -> Origin:
    """In typed lines such as "State bonds 3,000,000", neither the spaces nor the commas part columns."""
    text = origin.origin if isinstance(origin, Source) else origin
    lines = (
        [_TYPED_LINE.fullmatch(line.strip()) for line in text.splitlines() if line.strip()]
        if isinstance(text, str)
        else []
    )
    return "\n".join(f"{line[1]}\t{line[2]}" for line in lines if line) if lines and all(lines) else origin


def _merit(_name: str, table: Table) -> int:
    return sum(kind_of(cell) in KINDS for cells in top_rows(table).values() for cell in cells[:30]) > 1


def _header_row(table: Table) -> int | None:
    """General rules would take a header of years for data, and a first holding with many texts for a header."""
    for row, cells in top_rows(table, 10).items():
        data = [cell for cell in cells if look_of(cell) in (Look.NUMBER, Look.DATE)]
        texts = [cell for cell in cells if look_of(cell) is Look.TEXT]
        if len(data) + len(texts) < 2:
            continue
        dated = all(look_of(cell) is Look.DATE or re.fullmatch(r"20[0-4]\d", cell) for cell in data)
        if data and dated and all(_CORNER.search(plain(text)) for text in texts):
            return row + 1
        return 0 if not dated and any(kind_of(text) for text in texts) else None
    return None


def _check_count(count: int) -> None:
    if count > MOST_HOLDINGS:
        message = _("There are more than {limit} holdings, which is the limit. Add up the small ones by kind.")
        raise UserError(message.format(limit=formatting.count(MOST_HOLDINGS)))


def _known(number: float) -> float | None:
    return None if np.isnan(number) else float(number)


def _sum_of(items: list[Item], values: Floats, kind: str) -> float | None:
    """Some files write all that is owed with a minus, and an overdraft among the assets has one."""
    amounts = [float(values[item.row]) for item in items if item.kind == kind]
    return (sum(map(abs, amounts)) if kind == "liability" else abs(sum(amounts))) if amounts else None


def _one_spelling(issuers: list[str]) -> list[str]:
    """Or one issuer would count as two, and seem less concentrated."""
    first: dict[str, str] = {}
    spelt = {
        text: "" if means_nothing(text) else first.setdefault(plain(text), text) for text in dict.fromkeys(issuers)
    }
    return [spelt[text] for text in issuers]


def _rating_columns(table: BalanceTable) -> list[Column]:
    first = [table.roles["rating"]] if "rating" in table.roles else []
    return first + ([] if table.answer("column:rating") else columns.rating_columns(table))


def _currency(text: str) -> str:
    """One code for all the spellings of a currency."""
    if (shape := shape_of(f"1 {text}")) and shape.unit:
        return shape.unit
    return "" if means_nothing(text) else text.upper().replace("SUR", "RUB")


def _currencies_in_cells(table: BalanceTable, value: Column) -> list[str] | None:
    """Those that the values' own signs or formats show, if they show several."""
    written = [""] * len(table.table)
    if len(table.amounts(value).units) > 1:
        written = [shape.unit if (shape := shape_of(cell)) else "" for cell in table.texts(value)]
    for name, spans in table.table.currencies.items():
        for row in np.flatnonzero(table.table.rows_of(span for span in spans if span.column == value.index)):
            written[row] = name
    return written if len(set(written) - {""}) > 1 else None


def _read_currencies(
    table: BalanceTable, items: list[Item], value: Column, questions: list[OpenChoice]
) -> tuple[list[str], Floats]:
    """Each row's foreign currency, and the rate that brings its value into the company's."""
    in_cells, rates = _currencies_in_cells(table, value), np.ones(len(table.table))
    written = in_cells or table.texts(table.roles.get("currency"))
    codes = {text: _currency(text) for text in set(written)}
    currencies = [codes[text] for text in written]
    present = {code: code for item in items if (code := currencies[item.row])}
    if not present:
        return currencies, rates
    if (own := table.answer("currency")) is None:
        message = _("Which currency is the company's own? The file has {currencies}.")
        question = OpenChoice(message.format(currencies=", ".join(present)), "currency", present)
        if len(present) > 1:
            raise question
        questions.append(question)
        return currencies, rates
    own = _currency(own)
    headed = {_currency(word) for word in re.findall(r"[^\W\d]+|[$€£₽]", value.name)}
    converted = not in_cells and (own in headed or value.says(columns.IN_OWN_CURRENCY))
    if not converted and (other := headed & present.keys() - {own}):
        message = _("“{column}” is in {code}, and the company's currency is {own}. Choose a column that is in {own}.")
        raise OpenChoice(
            message.format(column=value.name, code=min(other), own=own), "value_column", offered(table.free_numbers)
        )
    for code in [code for code in present if code != own]:
        its = np.array([each == code for each in currencies])
        if table.answer(f"exchange_rate:{code}") is None and converted:
            continue
        rates[its] = _exchange_rates(table, code, own, its & table.used, value)[its]
    return ["" if code == own else code for code in currencies], rates


def _exchange_rates(table: BalanceTable, code: str, own: str, among: Mask, value: Column) -> Floats:
    key, column = f"exchange_rate:{code}", table.roles.get("exchange_rate")
    options = {"1": _("They are in {currency} already").format(currency=own)}
    options |= {"column": _("Multiply them by “{column}”").format(column=column.name)} if column else {}
    message = _(
        "Are the values of the holdings in {code} already in {own}? If not, give the price of one {code} in {own}."
    )
    question = OpenChoice(message.format(code=code, own=own), key, options)
    if (answer := table.answer(key)) == "column" and column:
        rates = table.figures(column, among)
        for row in np.flatnonzero(among & ~(rates > 0))[:1]:
            raise table.fault(row, _("the exchange rate is missing"))
        return rates
    if answer is None or answer == "column" or not 0 < (rate := formatting.parse_number(answer, small=True)) < 1e9:
        raise question
    if rate != 1:
        table.note(_("Values in {code} are multiplied by {rate}."), code=code, rate=formatting.number(rate, 8))
    return np.full(len(among), rate)


def _read_durations(
    table: BalanceTable, assets: list[Item], questions: list[OpenChoice]
) -> tuple[Floats, datetime.date | None]:
    durations, is_bond = np.full(len(table.table), np.nan), np.zeros(len(table.table), bool)
    is_bond[[item.row for item in assets if item.kind in _BONDS]] = True
    if column := table.roles.get("duration"):
        durations = np.where(is_bond, table.figures(column, is_bond), np.nan)
        unit, longest = (
            table.answer("durations", time_units()) or unit_named(column.header),
            np.nan_to_num(durations).max(),
        )
        if unit is None and longest > _LONGEST_USUAL_DURATION:
            message = _("The longest duration is {duration}. Are the durations in years, months or days?")
            unit = table.ask("durations", message.format(duration=formatting.number(longest)), time_units())
        durations = durations / PER_YEAR[unit or "years"]
        for row in np.flatnonzero((durations < 0) | (durations > LONGEST_TERM))[:1]:
            raise table.fault(row, _("a duration must be between 0 and {limit} years").format(limit=LONGEST_TERM))
    lacking = is_bond & np.isnan(durations)
    if not (column := table.roles.get("maturity")) or not lacking.any():
        return durations, None
    dates = table.dates(column, table.wanted.date_order)
    table.found.notes += dates.notes
    if (today := _valuation_date(table)) is None:
        message = _("The bonds have dates of maturity. On which date are they valued?")
        questions.append(OpenChoice(message, "valuation_date", {}))
        return durations, None
    middle = {"year": 182, "month": 15, "day": 0}[dates.precision]
    terms = ((dates.days - np.datetime64(today)) / np.timedelta64(1, "D") + middle) / 365.25
    # A year of two digits, such as 41, was taken for one of the last century.
    terms = np.where(dates.days < np.datetime64("2000-01-01"), terms + 100, terms)
    if matured := int((lacking & (terms < -middle / 365.25)).sum()):
        message = _("Bonds that matured before {date}, and are given no duration: {count}.")
        table.warn(message, date=formatting.date(today), count=formatting.count(matured))
    message = _("A bond's duration is its term from {date} to maturity, which overstates it for a bond with coupons.")
    table.note(message, date=formatting.date(today))
    return np.where(lacking, np.maximum(terms, 0), durations), today


def _valuation_date(table: BalanceTable) -> datetime.date | None:
    if (answer := table.answer("valuation_date")) is not None:
        texts = [answer]
    else:
        texts = list(set(column.cells)) if (column := table.roles.get("valuation_date")) else []
        texts = texts or [match[1] for title in table.titles() if (match := _AS_AT.search(title))]
    found = [{key: each for key, each in meanings(text).items() if each.precision == "day"} for text in texts]
    days = {
        each.day
        for text, by in zip(texts, found, strict=True)
        for key, each in by.items()
        if key != "mdy" or "." not in text
    }
    if answer is not None and len(days) != 1:
        raise OpenChoice(_("Write the valuation date as 2026-12-31."), "valuation_date", {})
    return days.pop() if len(days) == 1 else None


def _read_yields(table: BalanceTable, assets: list[Item]) -> Floats:
    yields, places = np.full(len(table.table), np.nan), [item.row for item in assets]
    if column := table.roles.get("yield"):
        written, signed = table.figures(column)[places], table.with_percent_sign(column)[places]
        yields[places] = table.fractions("yields", written, signed, column.name)
        for row in np.flatnonzero((yields <= -1) | (yields > 1))[:1]:
            raise table.fault(
                row, _("a yield of {rate} a year cannot be expected").format(rate=formatting.percent(yields[row]))
            )
    return yields


def _remark(table: BalanceTable, held: list[Holding], items: list[Item], waiting: bool) -> None:
    if any(item.kind in ("provisions", "recoverables") for item in items):
        table.note(
            _("Technical provisions and the reinsurers' share of them are left out: the lines' reserves give both.")
        )
    if left_out := [item for item in items if item.kind == "skip"]:
        table.note(
            _("Left out as you chose: {names}."),
            names=", ".join(list(dict.fromkeys(item.label for item in left_out))[:8]),
        )
    if (count := sum(row.kind in _BONDS and row.duration is None for row in held)) and not waiting:
        table.note(_("Bonds without a duration: {count}."), count=formatting.count(count))
    if "issuer" not in table.roles and "kind" in table.roles:
        table.note(_("No column names the issuers, so each row counts as a well-spread fund."))
