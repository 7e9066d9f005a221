"""Reads a risk-free curve: a table of terms and rates, EIOPA's workbook, or a history with a curve in each row."""

import datetime
import re
import unicodedata
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.base import formatting
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.data.balance.choices import AUTOMATIC, BalanceChoices
from core.data.balance.opening import Account, BalanceTable, Origin, check_choices, offered, open_table, top_rows
from core.data.choices import NO_COLUMN, OpenChoice
from core.data.structure import rows
from core.data.structure.roles import Column
from core.data.structure.vocabulary import DATE, plain, words
from core.data.table import Mask, Table
from core.data.values.cells import Look, look_of

LONGEST_TERM = 150
PER_YEAR = {"years": 1.0, "months": 12.0, "days": 365.0}
_UNITS = {
    1.0: "y|yrs?|years?|j|jahre?|ans?|г|л|лет|года?",
    12.0: "m|mo|mths?|months?|м|мес|месяц[а-я]*",
    52.0: "w|wks?|weeks?|нед|недел[а-я]",
    365.0: "d|days?|дн|день|дн[яе]й?",
}
_TERM = re.compile(
    rf"(?P<before>\D*?)(?P<number>\d+(?:[.,]\d+)?(?:e[-+]?\d\d?)?)"
    rf"(?:[ _-]*(?P<unit>{'|'.join(_UNITS.values())})(?![^\W_])\D*)?"
)
_YEARS_FIRST = re.compile(r"(?:y|yr|years?|t|term|tenor|maturity|period|срок|год|sveny|dgs)")
_TERMS = words("terms?. maturit tenor years?. months?. days. duration t. срок лет. год. месяц дней laufzeit")
_RATES = words("rates?. spot zero yield rfr. curve interest % ставк доходност кбд. zins taux")
_SPOT = words("spot zero спот бескупон кбд.")
_NOT_SPOT = words("forward fwd. par. swap shock stress up. down. spread форвард шок")
_DISCOUNT = words("discount_factor df. (?:коэффициент|фактор)_дисконт дисконт\\w*_(?:фактор|множител|коэфф)")
_CONTINUOUS = words("continuous непрерывн")
_EIOPA_SHEET = "rfr spot no va"


@dataclass(frozen=True)
class CurveReading:
    """Yearly compounded spot rates, as fractions, at ascending terms in years."""

    years: tuple[float, ...]
    rates: tuple[float, ...]
    date: datetime.date | None
    account: Account


def read_curve(origin: Origin, choices: BalanceChoices = AUTOMATIC, task: Task | None = None) -> CurveReading:
    """Raises `OpenChoice` where the file is ambiguous and `UserError` where it is unusable."""
    check_choices(choices, ("date_column", "date_order"), ("rates", "terms", "compounding", "column:term"))
    table = open_table(origin, choices, _merit, task or Task(), _header_row)
    across = _terms_across(list(table.layout.headers))
    years, rates, date = _read_row(table, across) if across else _read_column(table)
    heading = plain(" ".join([*table.titles(), *(column.name for column in table.roles.values())]))
    stated = "continuous" if _CONTINUOUS.search(heading) else "yearly"
    if (table.answer("compounding", ("yearly", "continuous")) or stated) == "continuous":
        rates = np.expm1(np.minimum(rates, 1))
        table.note(_("The rates are compounded continuously, and have been turned into yearly ones."))
    order = [place for place in np.argsort(years).tolist() if years[place] > 0]
    if not order:
        raise _no_curve()
    if years.max() > LONGEST_TERM:
        message = _("A term of {term} years is too long: the limit is {limit}.")
        raise UserError(message.format(term=formatting.number(years.max()), limit=LONGEST_TERM))
    for rate in rates[~((rates >= -0.2) & (rates < 1))]:
        raise UserError(_("{rate} a year is no risk-free rate.").format(rate=formatting.percent(rate)))
    return CurveReading(tuple(years[order].tolist()), tuple(rates[order].tolist()), date, table.account())


def unit_named(header: str) -> str | None:
    """The key of `PER_YEAR` that a header in plain words speaks of."""
    named = {
        "days": r"\b(?:days?|дн(?:и|ей|ях)?)\b",
        "months": r"\b(?:months?\b|мес)",
        "years": r"\b(?:years?|лет|год)",
    }
    return next((unit for unit, pattern in named.items() if re.search(pattern, header)), None)


def time_units() -> dict[str, str]:
    return {"years": _("Years"), "months": _("Months"), "days": _("Days")}


def _term(text: str) -> tuple[float, bool] | None:
    """In years, and True, where the text names its unit; or else the bare number, and False."""
    text = unicodedata.normalize("NFKC", text).lower().strip()
    if text in ("on", "o/n", "overnight"):
        return 1 / 365, True
    if len(text) > 120 or not (match := _TERM.fullmatch(text)):
        return None
    number, before = float(match["number"].replace(",", ".")), match["before"]
    if match["unit"]:
        return number / next(size for size, unit in _UNITS.items() if re.fullmatch(unit, match["unit"])), True
    return (number, bool(before)) if not before or _YEARS_FIRST.fullmatch(plain(before)) else None


def _terms_across(cells: list[str]) -> dict[int, tuple[float, bool]]:
    """By column, where this row is a header of terms."""
    terms = {place: term for place, cell in enumerate(cells) if (term := _term(cell))}
    sizes, named = [size for size, _named in terms.values()], sum(named for _size, named in terms.values())
    if named >= 2 and len(set(sizes)) == len(sizes):
        return terms
    is_round = all(abs(12 * size - round(12 * size)) < 0.05 and not 1900 < size < 2100 for size in sizes)
    ascends = all(first < second for first, second in pairwise(sizes))
    has_others = any(
        look_of(cell) in (Look.NUMBER, Look.DATE) for place, cell in enumerate(cells) if place not in terms
    )
    return terms if len(terms) >= 3 and is_round and ascends and not (named or has_others) else {}


def _header_row(table: Table) -> int | None:
    top = top_rows(table)
    for row, cells in top.items():
        if "coupon freq" in map(plain, cells[:3]) and row >= 2:
            return row - 1
    for row, cells in top.items():
        below = [other for place, other in top.items() if place > row]
        if terms := _terms_across(cells):
            is_bare = not any(named for _size, named in terms.values())
            if is_bare and any(all(other[place] for place in terms) for above, other in top.items() if above < row):
                return None
            # A row of a headless table may ascend by chance; the first column then goes on with longer terms.
            first = min(terms)
            follows = [_term(other[first]) for other in below[:3]]
            down = len(follows) > 1 and all(term and term[0] % 1 == 0 and term[0] > terms[first][0] for term in follows)
            return None if down and is_bare and not any(cells[:first]) else row + 1
        if sum(look_of(cell) is Look.NUMBER for cell in cells) > 1:
            break
    return None


def _merit(name: str, table: Table) -> int:
    top = top_rows(table)
    down = any(sum(bool(_term(cells[place])) for cells in top.values()) > 1 for place in range(min(table.width, 4)))
    named = any(_RATES.search(plain(text)) for text in (name, *(cell for row in top.values() for cell in row[:9])))
    return 3 if plain(name) == _EIOPA_SHEET else (down or _header_row(table) is not None) * (1 + named)


def _read_row(table: BalanceTable, terms: dict[int, tuple[float, bool]]) -> tuple[Floats, Floats, datetime.date | None]:
    columns = [table.found.columns[place] for place in terms]
    labels = [column for column in table.columns if column not in columns]
    kept = table.used & np.any([~np.isnan(table.numbers(column)) for column in columns], axis=0)
    if wanted := table.wanted.value_column:
        named = [rows.cells_among(table.table, column.index, {wanted}, table.task) for column in labels]
        if not (kept := kept & np.any([np.zeros_like(kept), *named], axis=0)).any():
            raise UserError(_("Each row of this table is a curve, and none is called “{name}”.").format(name=wanted))
    kept, date = _latest(table, kept, labels)
    if kept.sum() > 1 and not all(table.table.digests[kept] == table.table.digests[kept][0]):
        raise _several_curves(table, kept, labels)
    if not kept.any():
        raise _no_curve()
    row = int(kept.argmax())
    values = np.array([table.figures(column, kept)[row] for column in columns])
    signed, known = np.array(["%" in table.table.row(row)[place] for place in terms]), ~np.isnan(values)
    heading = " ".join([*(column.name for column in (*labels, columns[0])), *table.titles()])
    years = _in_years(table, list(terms.values()), " ".join(column.header for column in labels))
    return years[known], table.fractions("rates", values[known], signed[known], heading), date


def _read_column(table: BalanceTable) -> tuple[Floats, Floats, datetime.date | None]:
    fitting = [column for column in table.columns if 2 * sum(map(bool, map(_term, column.cells))) > len(column.cells)]
    fitting = [column for column in fitting if column.name != table.wanted.value_column]
    named = [column for column in fitting if column.says(_TERMS) and not column.says(_RATES)]
    unnamed = [column for column in fitting if not column.says(_RATES) or column.says(_TERMS)]
    term = table.take("term", [column for column in named if not _is_calendar(column)], unnamed[:1])
    if term is None or _is_calendar(term):
        raise _no_curve()
    parsed = {text: _term(text) for text in set(table.texts(term))}
    terms = [parsed[text] for text in table.texts(term)]
    has_term, rate = np.array([each is not None for each in terms]), _rate_column(table)
    # EIOPA puts its parameters above the first term. Any other rate without a term must not vanish.
    is_parameter = (np.cumsum(has_term) == 0) & ("coupon freq" in map(plain, parsed))
    for row in np.flatnonzero(table.used & ~has_term & ~is_parameter & ~np.isnan(table.numbers(rate)))[:1]:
        if has_term[:row].any() and has_term[row:].any():
            raise table.fault(row, _("“{text}” is not a term").format(text=table.texts(term)[row][:60]))
        table.warn(
            _("Rates without a readable term are left out, such as in row {row}."), row=table.table.place(row)[1]
        )
    rows.skip(table.verdicts, ~has_term, "title")
    values = table.figures(rate)
    rows.skip(table.verdicts, np.isnan(values), "no_value")
    kept, date = _latest(table, table.used, table.free)
    if not kept.any():
        raise _no_curve()
    years = _in_years(table, [terms[row] or (0.0, True) for row in np.flatnonzero(kept).tolist()], term.header)
    if len(set(years)) < len(years):
        raise _several_curves(table, kept, table.free)
    if rate.says(_DISCOUNT):
        table.note(_("The rates are worked out from the discount factors."))
        return years, np.maximum(values[kept], 1e-9) ** (-1 / np.maximum(years, 0.04)) - 1, date
    if rate.says(_NOT_SPOT) or _NOT_SPOT.search(plain(table.found.settled.sheet or "")):
        table.warn(_("These seem not to be today's spot rates, and they are read as if they were."))
    heading = " ".join([rate.name, *table.titles()])
    return years, table.fractions("rates", values[kept], table.with_percent_sign(rate)[kept], heading), date


def _rate_column(table: BalanceTable) -> Column:
    numbers = [column for column in table.free_numbers if not (column.is_identifier or column.says(DATE))]
    numbers = numbers or table.free_numbers
    rates = [column for column in numbers if not column.says(_NOT_SPOT) and not column.says(_DISCOUNT)]
    spot, named = ([column for column in rates if column.says(pattern)] for pattern in (_SPOT, _RATES))
    likely = [given] if (given := table.chosen("value_column")) else spot or named or rates or numbers
    if not likely:
        raise _no_curve()
    if len(likely) > 1:
        message = _("The table holds several curves. Which column, or which country's, is to be read?")
        raise OpenChoice(message, "value_column", offered([*likely, *numbers]))
    table.roles["rate"] = likely[0]
    return likely[0]


def _latest(table: BalanceTable, kept: Mask, labels: list[Column]) -> tuple[Mask, datetime.date | None]:
    """Of a history, the rows of its last day."""
    dated = [column for column in labels if column.share(Look.DATE) > 0.5 or column.says(words("date дата tradedate"))]
    dated = [column for column in dated if not column.says(words("maturit погашен"))]
    column = table.chosen("date_column") or (dated[0] if dated and table.wanted.date_column != NO_COLUMN else None)
    if column is None:
        return kept, None
    if len(set(column.cells)) == 1 and column.share(Look.DATE) and not table.wanted.date_order:
        try:
            table.dates(column, None)
        except OpenChoice:
            return kept, None
    days = table.dates(column, table.wanted.date_order).days
    if np.isnat(days[kept]).all():
        return kept, None
    table.roles["date"], last = column, days[kept & ~np.isnat(days)].max()
    for row in np.flatnonzero(kept & np.isnat(days))[:1]:
        table.warn(_("Rows without a readable date are left out, such as row {row}."), row=table.table.place(row)[1])
    if (days[kept] < last).any():
        table.note(_("The file is a history. Its latest curve is read, of {date}."), date=formatting.date(last.item()))
    return kept & (days == last), last.item()


def _in_years(table: BalanceTable, terms: list[tuple[float, bool]], header: str) -> Floats:
    sizes, named = (np.array(each) for each in zip(*terms, strict=True))
    bare, unit = sizes[~named], table.answer("terms", time_units()) or unit_named(header)
    if (
        unit is None
        and len(bare)
        and (bare.max() > LONGEST_TERM or (bare.max() >= 36 and not (bare[bare > 1] % 3).any()))
    ):
        message = _("The longest term is {term}. Are the terms in years, months or days?")
        unit = table.ask("terms", message.format(term=formatting.number(bare.max())), time_units())
    return np.where(named, sizes, sizes / PER_YEAR[unit or "years"])


def _is_calendar(column: Column) -> bool:
    return column.mostly(re.compile(r"(?:19|20)\d\d"))


def _several_curves(table: BalanceTable, kept: Mask, labels: list[Column]) -> UserError:
    for column in sorted(labels, key=lambda column: column.share(Look.NUMBER)):
        values = rows.distinct_values(table.table, column.index, kept, 500, table.task) or {}
        if len(values) > 1 and (len(values) < kept.sum() or not column.share(Look.NUMBER)):
            message = _("The table holds several curves, which differ in “{column}”. Which one is to be read?")
            return OpenChoice(
                message.format(column=column.name), f"filter:{column.name}", {each: each for each in values}
            )
    return UserError(_("The table gives several rates for one term. Keep one curve in it."))


def _no_curve() -> UserError:
    return UserError(_("No curve was found. It needs terms, such as 1, 5, 10 or 6M, 1Y, each with its rate."))
