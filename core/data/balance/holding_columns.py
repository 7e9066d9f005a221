"""Which column of a list of holdings holds what, and each row's value."""

import re

import numpy as np

from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.data.balance import asset_words as known
from core.data.balance.opening import BalanceTable, offered
from core.data.choices import OpenChoice
from core.data.structure import rows
from core.data.structure.roles import Column
from core.data.structure.vocabulary import DATE, MULTIPLE, plain, words
from core.data.values.cells import Look

ROLES = (
    *("name", "kind", "side", "code", "sector", "issuer", "currency", "exchange_rate", "rating", "agency", "duration"),
    *("maturity", "valuation_date", "yield", "units", "price", "nominal"),
)
_KIND = words("kind type class categor cic. вид. тип. класс категори групп")
_NOT_KIND = words("issuer coupon rate эмитент купон")
_VALUE = words("value amount sum. balance total exposure mv. стоимост сумма оценка остаток объем")
_RATING = words("rating cqs. credit_quality s_p. moody fitch рейтинг акра. эксперт")
_CURRENCY_CODE = words("eur. usd. gbp. chf. rub. rur. czk. pln. sek. nok. dkk. jpy. cny. kzt. uah. byn. руб долл евро")
_NAME = words("name holding security instrument description item position наименован назван статья показател бумаг")
_ASSET = words("assets?. актив инструмент")
_MARKET = words("market_val fair_val solvency_ii mv. mkt_val рыночн\\w+_(?:стоим|оценк) справедлив текущ\\w+_стоим")
_AT_COST = words("book cost. acquisition purchase statutory carrying prior previous балансов покупк приобрет предыдущ")
_NOT_VALUE = words(
    "% percent share_of weight price per_unit accrued change gain доля цена нкд. изменен за_единицу coupon купон"
)
_NOMINAL = words("nominal notional face. par. номинал")
_UNITS = words("units. quantity qty. shares. number_of количеств кол_во шт.")
_PRICE = words("price quote цена котировк")
_NOT_DURATION = words("spread contribution weighted date дата")
_YIELD = words("yield ytm. expected_return доходност")
_ACCRUED = words("accrued нкд. накоплен")
IN_OWN_CURRENCY = words("base. reporting solvency_ii отчетн")
_ISSUER = words("issuer counterparty obligor эмитент контрагент")
_ABOUT_THE_ISSUER = words("code id. type sector country rating group код. инн. тип. стран рейтинг")
_SECTOR = words("sector sub_?(?:type|class|categ) issuer_type сектор тип_эмитента")
_IDENTIFIER = words("id. no. № # code isin ticker код. номер п_п")
_VALUATION_DATE = words("(?:valuation|report\\w*|position)_date as_(?:of|at)$ дата_(?:оценки|отчета) отчетная_дата")
_DATE_IN_DIGITS = re.compile(r"\d{5}|(?:19|20|21)\d\d(?:\d{4})?")


def find_columns(table: BalanceTable) -> None:
    """Fills `table.roles`. The columns of the value are left to `read_values`."""
    if given := table.chosen("value_column"):
        table.roles["value"] = given
    texts = [column for column in table.columns if column.share(Look.TEXT) > 0.5]
    table.take("code", [column for column in texts if _share(column, re.compile(r"R[01]\d\d0")) > 0.6][:1])
    table.take("side", [column for column in texts if _names_sides(column)][:1])
    table.take("issuer", table.headed(_ISSUER, _ABOUT_THE_ISSUER)[:1])
    table.take("exchange_rate", table.headed(words("fx. exchange_rate курс.")))
    currencies = [column for column in table.headed(words("currency ccy. cur. валюта")) if column in texts]
    table.take("currency", [column for column in currencies if not column.says(IN_OWN_CURRENCY)])
    table.take("agency", table.headed(words("agency ecai. агентств"))[:1])
    table.take("rating", rating_columns(table)[:1])
    table.take(
        "yield",
        table.headed(words("yield_to_mat ytm. доходность_к_погаш")),
        table.headed(_YIELD, words("dividend дивиденд")),
    )
    _find_terms(table)
    _find_kind(table, [column for column in table.free if column in texts])
    _find_name(table, [column for column in table.free if column in texts])
    table.take("sector", [column for column in table.headed(_SECTOR) if column in texts][:1])


def rating_columns(table: BalanceTable) -> list[Column]:
    return [column for column in table.headed(_RATING, words("date outlook дата прогноз")) if column in table.free]


def _find_terms(table: BalanceTable) -> None:
    terms = table.headed(words("maturit term. tenor redemption срок погашен"), _YIELD)
    dates = [column for column in terms if column.share(Look.DATE) > 0.3 or column.mostly(_DATE_IN_DIGITS)]
    dates = [column for column in dates if not column.says(words("days дней"))]
    spans = [column for column in terms if column not in dates and column.share(Look.NUMBER) > 0.5]
    durations = table.headed(words("duration dur. дюрац"), _NOT_DURATION)
    table.take("duration", [column for column in durations if column.says(words("mod модиф"))], durations, spans[:1])
    table.take("maturity", dates)
    table.take("valuation_date", table.headed(_VALUATION_DATE)[:1])


def _find_kind(table: BalanceTable, texts: list[Column]) -> None:
    """The column that tells most kinds apart. A table's only text is its names, which then tell the kinds."""

    def detail(column: Column) -> tuple[bool, int, float]:
        kinds = [known.kind_of(cell) or known.kind_by_code(cell) for cell in column.cells]
        share = 1 - kinds.count(None) / len(kinds)
        return share > 0.5, len(set(kinds) - {None}), share

    if len(texts) < 2 and "issuer" not in table.roles and table.table.width < 3:
        texts = []
    headed = [column for column in texts if column.says(_KIND) and not column.says(_NOT_KIND)]
    telling = [column for column in texts if not column.says(_NAME) and len(texts) > 1 and detail(column)[0]]
    ranks = ([column for column in headed if detail(column)[1]], telling, headed)
    table.take("kind", *(sorted(rank, key=detail)[-1:] for rank in ranks))


def _find_name(table: BalanceTable, texts: list[Column]) -> None:
    named = [
        column for pattern in (_NAME, _ASSET) for column in texts if column.says(pattern) and not column.says(_KIND)
    ]
    if "kind" in table.roles:
        others = [column for column in texts if not column.header]
    else:
        others = sorted(texts, key=lambda column: -len(set(column.cells)))
    if table.take("name", named[:1], others[:1]):
        return
    if "issuer" in table.roles:
        table.roles["name"] = table.roles["issuer"]
    elif not table.roles.keys() & {"kind", "code"}:
        raise UserError(_("No column says what the assets are. Each row needs a kind or a name, and a value."))
    else:
        table.take("name", table.headed(_IDENTIFIER)[:1])


def _share(column: Column, pattern: re.Pattern[str]) -> float:
    return sum(bool(pattern.fullmatch(cell)) for cell in column.cells) / len(column.cells)


def _names_sides(column: Column) -> bool:
    said = {plain(cell) for cell in column.cells} - {"equity", "total"}
    return any(map(known.SIDES["liability"].fullmatch, said)) and all(
        any(side.fullmatch(text) for side in known.SIDES.values()) for text in said
    )


def read_values(table: BalanceTable) -> tuple[Floats, Column]:
    """NaN where a row has none; and the column whose header says in what unit they are."""
    numbers = [column for column in table.free_numbers if not column.says(_IDENTIFIER)]
    numbers += [column for column in table.found.columns if column.uncalculated and column.says(_VALUE)]
    fitting = [column for column in numbers if not any(map(column.says, (_NOT_VALUE, _NOMINAL, _UNITS)))]
    current = [column for column in fitting if not column.says(_AT_COST)]
    named = [column for column in current if column.says(_MARKET)] or [
        column for column in current if any(map(column.says, (_VALUE, MULTIPLE, _CURRENCY_CODE)))
    ]
    if "value" not in table.roles and not named and (priced := _units_times_price(table, numbers)) is not None:
        return _with_added(table, priced), table.roles["price"]
    if "value" not in table.roles:
        converted = [column for column in named if column.says(IN_OWN_CURRENCY) or column.says(_CURRENCY_CODE)]
        added = {table.layout.column(name) for name in table.wanted.add_columns or ()}
        bare = [
            column for column in current if not column.header or column.says(DATE) or re.search(r"\d{4}", column.header)
        ]
        likely = converted if len(converted) == 1 and "currency" in table.roles else named or bare or fitting
        if len(likely := [column for column in likely if column.index not in added]) != 1:
            if not numbers:
                raise UserError(_("No column of numbers was found."))
            raise OpenChoice(_("Which column holds the market values?"), "value_column", offered([*likely, *numbers]))
        table.roles["value"] = likely[0]
    column = table.roles["value"]
    if column.says(_AT_COST) or column.says(_NOMINAL):
        table.warn(_("“{column}” seems not to be the market value, and it is read as if it were."), column=column.name)
    lone = table.used & (table.table.filled == 1) & np.isnan(table.numbers(column))
    rows.skip(table.verdicts, lone & ~rows.blank_cells(table.table, column.index, lone, table.task), "title")
    # The template repeats its column's code above the liabilities.
    rows.skip(table.verdicts, rows.cells_among(table.table, column.index, {"C0010", column.name}, table.task), "header")
    values = table.figures(column)
    if (table.used & np.isnan(values)).any() and (priced := _units_times_price(table, numbers)) is not None:
        values = np.where(np.isnan(values), priced, values)
    return _with_added(table, values), column


def _with_added(table: BalanceTable, values: Floats) -> Floats:
    added = [table.named(name, "add_columns") for name in table.wanted.add_columns or ()]
    for column in table.headed(_ACCRUED):
        if column in table.free_numbers and column not in added:
            table.note(_("“{column}” is not added to the values."), column=column.name)
    return values + sum(np.nan_to_num(table.figures(column)) for column in added)


def _units_times_price(table: BalanceTable, numbers: list[Column]) -> Floats | None:
    prices = [column for column in numbers if column.says(_PRICE) and not column.says(_AT_COST)]
    price = table.take("price", [column for column in prices if column.says(words("dirty грязн"))], prices)
    units = price and table.take("units", [column for column in numbers if column.says(_UNITS)])
    nominal = price and table.take("nominal", [column for column in numbers if column.says(_NOMINAL)])
    if not price or not (units or nominal):
        return None
    each, missing = table.figures(price), np.full(len(table.table), np.nan)
    counts, faces = (table.figures(column) if column else missing for column in (units, nominal))
    # Bonds are quoted in percent of their face value, and shares in money.
    labels = table.texts(table.roles.get("kind") or table.roles.get("name"))
    is_debt = np.array([known.kind_of(label) not in ("equity", "other_equity") for label in labels]) & (faces > 0)
    options = {"percent": _("Percent of the face value"), "money": _("Money for one unit")}
    quoted = table.answer("prices", options) or (
        "percent" if "%" in price.header or table.with_percent_sign(price).any() else None
    )
    if quoted is None and (doubtful := table.used & is_debt & (counts > 0) & (faces != 100) & (each < 200)).any():
        message = _("Is the price in row {row} in percent of the face value, or in money for one unit?")
        quoted = table.ask("prices", message.format(row=table.table.place(int(doubtful.argmax()))[1]), options)
    if quoted == "percent" and not nominal:
        raise UserError(_("The prices are in percent, but no column gives the face value."))
    of_face = is_debt & ((quoted == "percent") | np.isnan(counts))
    table.note(
        _("A value is units times price.")
        if units and not of_face.any()
        else _("A bond's value is its face value times its price in percent.")
    )
    return np.where(of_face, np.nan_to_num(counts, nan=1.0) * faces * each / 100, counts * each)
