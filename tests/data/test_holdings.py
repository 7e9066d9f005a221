"""Holdings as custodians list them, and balance sheets as insurers publish them."""

import json

import pytest

from core.base.errors import UserError
from core.data.balance import holdings
from core.data.balance.asset_words import kind_of
from core.data.balance.choices import BalanceChoices
from core.data.balance.holdings import Holding, read_holdings
from core.data.choices import Choices, OpenChoice


def read(text, answers=None, **choices):
    return read_holdings(text, BalanceChoices(Choices(**choices), answers or {}))


def question(text, answers=None, **choices):
    with pytest.raises(OpenChoice) as raised:
        read(text, answers, **choices)
    return raised.value.choice


def test_every_field_of_a_holding():
    reading = read(
        "Holding,Issuer,Asset class,Rating,Modified duration,Yield,Book value,Market value,Weight\n"
        'Grid 2029,Grid,Corporate bond,BBB+,2.6,4.1%,"1,000,000","1,200,000",60%\n'
        'Grid,GRID,Listed equities,,,,"500,000","800,000",40%\n'
        'Total,,,,,,"1,500,000","2,000,000",100%\n'
    )
    assert reading.rows == (
        Holding("Grid 2029", "bond", 1_200_000, 2.6, 3, "Grid", "", 0.041),
        Holding("Grid", "equity", 800_000, issuer="Grid"),
    )
    assert (reading.other_liabilities, reading.questions, reading.account.warnings) == (None, (), ())


@pytest.mark.parametrize(
    ("kind", "texts"),
    {
        "cash": "Cash and cash equivalents; Current account; Денежные средства и их эквиваленты; Расчётный счёт",
        "government_bond": "Govt bonds; State bonds; US Treasuries; ОФЗ 26238; Государственные облигации; Гособлигации"
        "; Государственные ценные бумаги; government_bond; Sovereign debt; Облигации федерального займа",
        "bond": "Corporate_Bond; Other bonds; Deposits other than cash equivalents; Loans and mortgages; Депозиты"
        "; Корпоративные облигации; Банковский вклад; Non-government bonds; Covered bonds; Bond fund",
        "equity": "Listed equities; Shares; Equity; Акции; Equities - listed",
        "other_equity": "Private equity; Equities - unlisted; Participations; Паи ПИФ; Hedge funds; other_equity",
        "property": "Real estate; Property (other than for own use); Недвижимость; Land and buildings",
        "receivable": "Insurance receivables; Дебиторская задолженность; Receivables not overdue",
        "overdue_receivable": "Overdue receivables; Просроченная дебиторская задолженность",
        "other": "Other; Прочие активы; Any other assets, not elsewhere shown",
        None: "Gold; Derivatives; Convertible bonds; Cash and deposits; Municipal bonds; Land Securities plc"
        "; Money market fund; Structured notes; Share options; Ценные бумаги; Bonds and shares",
    }.items(),
)
def test_kinds_in_words(kind, texts):
    assert {text: kind_of(text) for text in texts.split("; ")} == dict.fromkeys(texts.split("; "), kind)


def test_an_unknown_kind_is_asked_once_and_the_answer_lasts():
    text = "Name;Type;Value\nBar 1;Gold;70\nBar 2;Gold;30\nBank;Cash;5\n"
    choices = BalanceChoices(Choices(scale=1000)).answered(question(text), "other_equity")
    carried = BalanceChoices.from_json(json.loads(json.dumps(choices.lasting().as_json())))
    assert read_holdings(text, carried).by_kind == {"cash": 5000, "other_equity": 100_000}
    assert question(text, {"kind:Gold": "metal"}) == "kind:Gold"


@pytest.mark.parametrize(
    "text",
    [
        "Cash\t300\nGovernment bonds\t100\nShares\t200",
        "Вид актива;Стоимость, руб.\nДенежные средства;300,00\nОФЗ;100,00\nАкции;200,00\nИтого;600,00",
        "Asset class,Value\nTotal,600\nCash,300\nGovernment bonds,100\nShares,200",
        "Item;2025\nCash;300\nGovernment bonds;100\nShares;200\n;600",
        "Name,Type,Value\nA,Cash,300\nBund 31,Bond,60\nOFZ 9,Bond,40\nTotal bonds,,100\nTotal,Equity,200\nTotal,,600",
        "Name,Value\nCash,\nFirst Bank,300\nGovernment bonds,\nDE 31,60\nFR 33,40\nSubtotal,100\nShares,\nTotal SA,200",
        "Name,CIC,Solvency II amount\nA,XT72,300\nB,DE11,100\nC,FR31,200",
        "Name,Type,Value\nA,Cash,300\nGovernment bonds,,100\nB,Gilt,60\nC,Gilt,40\nD,Shares,200",
        "Cash;300\nGovernment bonds;100\nOFZ 1;60\nOFZ 2;40\nShares;200\nof which banks;50",
        "Cash;300\nOFZ 1;60\nOFZ 2;40\nBonds;100\nShares;200",
        "kind,value\ncash,300\ngovernment_bond,100\nequity,200",
        "Name,Type,Quantity,Price,Value\nA,Cash,,,300\nB,Gilt,1,100,100\nC,Stock,40,5,",
    ],
)
def test_layouts_of_one_portfolio(text):
    reading = read(text)
    assert (reading.by_kind, reading.account.warnings) == ({"cash": 300, "government_bond": 100, "equity": 200}, ())


def test_amounts_that_are_sums_by_chance_stay():
    for text in ("Bonds;100\nDeposits;100\nCash;200", "Bond A;200\nBond B;100\nBond C;100", "Shares;200\nShares;200"):
        assert sum(read(text).by_kind.values()) == 400


def test_equity_below_the_liabilities_is_not_taken_for_shares():
    assert question("Cash;300\nPayables;100\nEquity;200") == "kind:Equity"


@pytest.mark.parametrize("first", ["Gold;2025", "Gold;;7", "Gold;Bar;7"])
def test_the_first_row_of_a_table_without_a_header_is_not_lost(first):
    gap = ";" * first.count(";")
    assert question(f"{first}\nCash{gap}300\nShares{gap}500") == "kind:Gold"


def test_totals_typed_line_by_line():
    reading = read("Cash 150,000\nState bonds: 3,000,000\nOther liabilities 200,000")
    assert (reading.by_kind, reading.other_liabilities) == ({"cash": 150_000, "government_bond": 3_000_000}, 200_000)


def test_a_total_that_disagrees_is_a_warning():
    assert "total is 700" in read("Kind,Value\nCash,300\nShares,200\nTotal,700").account.warnings[0]


PUBLISHED = [
    ("", "Assets", ""),
    ("R0030", "Intangible assets", "-"),
    ("R0060", "Property, plant & equipment held for own use", "310"),
    ("R0070", "Investments (other than assets held for index-linked and unit-linked contracts)", "9 001"),
    ("R0100", "Equities", "2 000"),
    ("R0110", "Equities - listed", "2 000"),
    ("R0130", "Bonds", "6 000"),
    ("R0140", "Government Bonds", "4 500"),
    ("R0150", "Corporate Bonds", "1 500"),
    ("R0180", "Collective Investments Undertakings", "1 000"),
    ("R0270", "Reinsurance recoverables from:", "700"),
    ("R0280", "Non-life and health similar to non-life", "700"),
    ("R0290", "Non-life excluding health", "700"),
    ("R0370", "Reinsurance receivables", "90"),
    ("R0410", "Cash and cash equivalents", "400"),
    ("R0500", "Total assets", "10 501"),
    ("", "Liabilities", ""),
    ("R0510", "Technical provisions – non-life", "5 200"),
    ("R0520", "Technical provisions – non-life (excluding health)", "5 200"),
    ("R0540", "Best Estimate", "5 000"),
    ("R0550", "Risk margin", "200"),
    ("R0750", "Provisions other than technical provisions", "50"),
    ("R0770", "Deposits from reinsurers", "120"),
    ("R0840", "Payables (trade, not insurance)", "330"),
    ("R0900", "Total liabilities", "5 700"),
    ("R1000", "Excess of assets over liabilities", "4 801"),
]


@pytest.mark.parametrize("form", ["{1}\t{0}\t{2}", "{1}\t\t{2}", "Položka\t{0}\t{2}"])
def test_a_published_balance_sheet_with_subtotals_and_liabilities(form):
    reading = read("\t\tSolvency II value\n" + "\n".join(form.format(*row) for row in PUBLISHED))
    kinds = {"cash": 400, "government_bond": 4500, "bond": 1500, "equity": 2000, "other_equity": 1000}
    assert reading.by_kind == kinds | {"property": 310, "receivable": 90}
    assert (reading.other_liabilities, reading.provisions, reading.recoverables) == (500, 5200, 700)
    assert reading.account.warnings == ()


def test_a_russian_balance_sheet_of_two_years():
    text = (
        "Показатель;31.12.2025;31.12.2024\nАктивы;;\nДенежные средства и их эквиваленты;500;400\n"
        "Депозиты в банках;900;800\nДоля перестраховщиков в страховых резервах;100;90\nИтого активов;1500;1290\n"
        "Обязательства;;\nСтраховые резервы;700;600\nЗаймы;60;50\nКредиторская задолженность;40;30\n"
        "Итого обязательств;800;680\nКапитал;;\nУставный капитал;500;500\nПрочие резервы;200;110\n"
        "Итого капитала;700;610"
    )
    assert question(text) == "value_column"
    reading = read(text, value_column="31.12.2025")
    assert (reading.by_kind, reading.other_liabilities, reading.provisions) == ({"cash": 500, "bond": 900}, 100, 700)
    assert reading.account.warnings == ()


def test_a_real_insurers_sheet_gives_its_own_funds(shared_data):
    reading = read(shared_data / "balance" / "pvzp_2020_balance_sheet.csv")
    net = sum(reading.by_kind.values()) + reading.recoverables - reading.provisions - reading.other_liabilities
    assert net == pytest.approx(342_455, abs=2) and "thousands" in reading.account.warnings[0]


def rated(*ratings):
    return "Name;Type;Rating;Value\n" + "".join(f"B{n};Bond;{text};{7 + n * n}\n" for n, text in enumerate(ratings))


def test_international_ratings():
    steps = {"AAA": 0, "Aa2": 1, "A−": 2, "Baa3": 3, "ВВ+": 4, "B1": 5, "CCC-": 6, "Caa1": 6, "3": 3, "NR": None}
    steps |= {"": None, "без рейтинга": None, "AA/A1/BBB": 2, "A- (stable)": 2, "bbb": 3, "n/a": None, "N/R": None}
    assert [row.rating for row in read(rated(*steps)).rows] == list(steps.values())
    assert question(rated("Good")) == "rating:Good"


def test_a_national_scale_is_asked_about_once():
    text = rated("ruAAA", "AA-(RU)", "A+.ru", "BBB|ru|", "ruB", "A")
    assert question(text) == "national_scale:ru"
    assert [row.rating for row in read(text, {"national_scale:ru": "3"}).rows] == [3, 4, 5, 6, 6, 2]
    assert question("Вид;Рейтинг АКРА;Стоимость\nОблигации;AA;5") == "national_scale:ru"


def test_the_companys_currency_and_that_of_the_values_are_asked():
    text = "Name,Type,Currency,{}\nA,Cash,EUR,100\nB,Shares,usd,50\n".format
    assert (question(text("Value")), question(text("Value"), {"currency": "EUR"})) == ("currency", "exchange_rate:USD")
    converted = read(text("Value"), {"currency": "EUR", "exchange_rate:USD": "0.9"})
    assert [(row.currency, row.value) for row in converted.rows] == [("", 100), ("USD", 45)]
    assert read(text("Value (EUR)"), {"currency": "€"}).rows[1].value == 50
    assert question("Cash;€100\nShares;$50") == "currency"
    assert [each.choice for each in read("Type,Currency,Value\nCash,USD,5").questions] == ["currency"]


def test_a_maturity_counts_from_the_valuation_date():
    text = "Name;Type;Maturity;Value\nA;Bond;31.12.29;5\nB;Bond;31.12.45;6\nC;Bond;30.06.25;8\nD;Cash;;9"
    assert [each.choice for each in read(text).questions] == ["valuation_date"]
    for reading in (read(text, {"valuation_date": "2025-12-31"}), read("Portfolio as at 31.12.2025\n" + text)):
        assert [row.duration for row in reading.rows] == [4, 20, 0, None] and not reading.questions
        assert "matured" in reading.account.warnings[0]


def test_durations_in_days():
    text = "Бумага;Вид;{};Стоимость\nА;Облигации;730;5\nБ;Облигации;73;9".format
    assert question(text("Дюрация")) == "durations"
    for reading in (read(text("Дюрация, дней")), read(text("Дюрация"), {"durations": "days"})):
        assert [row.duration for row in reading.rows] == [2, 0.2]


def test_a_bonds_price_in_percent_of_its_face_value():
    text = "Бумага;Вид;Количество;Номинал;{}\nОФЗ 26238;Облигации;10;1000;98,5\nБанк;Акции;4;3;300".format
    assert question(text("Цена")) == "prices"
    assert read(text("Цена"), {"prices": "percent"}).by_kind == {"government_bond": 9850, "equity": 1200}
    assert read("Type,Nominal,Price\nBond,20000,98.5").rows[0].value == 19_700


@pytest.mark.parametrize(
    ("text", "choices", "cause"),
    [
        ("Type,Value\nCash,5\nShares,about 7\nBonds,9", {}, "Row 3: “about 7”"),
        ("Type,Value\nCash,5\nShares,#REF!\nBonds,9", {}, "Row 3: “#REF!”"),
        ("Type,Value\nCash,-5\nShares,7", {}, "negative value"),
        ("Type,Duration (years),Value\nBond,900,7", {}, "Row 2: a duration"),
        ("Type,Value\nPayables,7", {}, "No row is an asset"),
        ("5\n7\n9", {}, "No column says"),
        ("Type,Value\nCash,5", {"group_by": "day"}, "does not apply"),
        ("Type,Value\n" + "Cash,5\n" * 21, {}, "more than 20 holdings"),
    ],
)
def test_refusals(text, choices, cause, monkeypatch):
    monkeypatch.setattr(holdings, "MOST_HOLDINGS", 20)
    with pytest.raises(UserError, match=cause):
        read(text, **choices)
