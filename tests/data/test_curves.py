"""Risk-free curves as supervisors, exchanges and analysts write them."""

import math

import pytest
import xlsxwriter

from core.base.errors import UserError
from core.data.balance.choices import BalanceChoices
from core.data.balance.curves import read_curve
from core.data.choices import Choices, OpenChoice

YEARS, RATES = (1, 5, 10), pytest.approx((0.021, 0.023, 0.026))


@pytest.mark.parametrize(
    "text",
    [
        "years,rate\n1,0.021\n5,0.023\n10,0.026",
        "1\t2.1\n5\t2.3\n10\t2.6",
        "1Y 2.1%\n5Y 2.3%\n10Y 2.6%",
        "Срок, лет;Доходность, % годовых\n10;2,6\n5;2,3\n1;2,1",
        "Curve of 2025\n\nTerm (months),Spot,Forward\n12,2.1,2.2\n60,2.3,2.5\n120,2.6,2.9\nSource: bank",
        "Rate (bp),Tenor\n210,12M\n230,5 years\n260,10 yr",
        "Дата;Срок до погашения, лет;;\n;1,00;5,00;10,00\n30.12.2025;2,10;2,30;2,60\n29.12.2025;2,00;3,00;4,00",
        "Term,Rate\n1e0,2.1\n５,2.3\n1.0E+01,2.6",
        "Term,1,5,10\nRate,2.1,2.3,2.6",
        "1\t5\t10\n0.021\t0.023\t0.026",
        "Date,1 Yr,5 Yr,10 Yr,30 Yr\n12/30/2025,1,2,3,4\n12/31/2025,2.1,2.3,2.6,\n01/01/2026,,,,",
        "date,term,rate\n2025-02-01,1,2.1\n2025-02-01,5,2.3\n2025-02-01,10,2.6\n2025-01-01,1,9\n2025-01-01,5,9",
        "No,Maturity,Zero rate\n1,1,2.1\n2,5,2.3\n3,10,2.6",
        f"Term,Discount factor\n1,{1.021**-1:.9f}\n5,{1.023**-5:.9f}\n10,{1.026**-10:.9f}",
        f"Term,Continuous rate\n1,{math.log(1.021)}\n5,{math.log(1.023)}\n10,{math.log(1.026)}",
    ],
)
def test_layouts_of_one_curve(text):
    curve = read_curve(text)
    assert (curve.years, curve.rates, curve.account.warnings) == (YEARS, RATES, ())


@pytest.mark.parametrize(
    ("text", "choice", "answer", "first"),
    [
        ("Term,Rate\n1,0.5\n5,0.7", "rates", "percent", (1, 0.005)),
        ("Term,Rate\n1,-0.1\n5,0.1", "rates", "percent", (1, -0.001)),
        ("Term;Rate, %\n1;0,021\n5;0,023", "rates", "fractions", (1, 0.021)),
        ("Term,Rate\n12,2\n24,3\n60,4", "terms", "months", (1, 0.02)),
        ("Term,EUR,USD\n1,2,4\n5,3,5", "value_column", "USD", (1, 0.04)),
        ("Currency,1Y,5Y\nEUR,2,3\nUSD,4,5", "filter:Currency", "USD", (1, 0.04)),
        ("Currency,Term,Rate\nEUR,1,2\nEUR,5,3\nUSD,1,4\nUSD,5,5", "filter:Currency", "USD", (1, 0.04)),
    ],
)
def test_what_is_in_doubt_is_asked(text, choice, answer, first):
    with pytest.raises(OpenChoice) as raised:
        read_curve(text)
    assert raised.value.choice == choice and answer in raised.value.options
    curve = read_curve(text, BalanceChoices().answered(choice, answer))
    assert (curve.years[0], curve.rates[0]) == pytest.approx(first)


def test_a_supervisors_workbook_gives_the_basic_curve_of_a_country(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        for name, shift in (("RFR_spot_with_VA", 0.002), ("RFR_spot_no_VA", 0), ("Spot_NO_VA_shock_UP", 0.01)):
            sheet = book.add_worksheet(name)
            rows = [("Main menu", "Euro", "Norway"), ("", "EUR_1", "NO_1"), ("Coupon_freq", 1, 1), ("UFR", 3.3, 3.3)]
            rows += [(years, 0.04, rate + shift) for years, rate in zip(YEARS, RATES.expected, strict=True)]
            for number, row in enumerate(rows, 1):
                sheet.write_row(number, 1, row)
    curve = read_curve(tmp_path / "a.xlsx", BalanceChoices(Choices(value_column="norway")))
    assert (curve.years, curve.rates) == (YEARS, RATES)
    shocked = BalanceChoices(Choices(value_column="Norway", sheet="Spot_NO_VA_shock_UP"))
    assert "not to be today's" in read_curve(tmp_path / "a.xlsx", shocked).account.warnings[0]


def test_no_rate_is_lost_in_silence():
    assert read_curve("Term,Rate\n1,2\n5,3").years == (1, 5)
    assert "row 2" in read_curve("Term,Rate\nabout 1,2.1\n5,2.3\n10,2.6").account.warnings[0]


def test_an_exchanges_history(shared_data):
    curve = read_curve(shared_data / "balance" / "moex_zerocupon.csv")
    assert (str(curve.date), curve.years[3], curve.rates[3], curve.years[-1]) == ("2025-12-24", 1, 0.1375, 20)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Date,Rate\n2025-01-31,2.1\n2025-02-28,2.2", "No curve"),
        ("Year,Rate\n2024,2.1\n2025,2.2", "No curve"),
        ("Term,Rate\n1,2.1\n1,2.2\n5,3", "several rates"),
        ("Term,Rate\n1,2.1\nfive,2.2\n10,3", "Row 3: “five” is not a term"),
        ("Term,Rate\n1,2.1\n5,2.x\n10,3", "Row 3: “2.x”"),
        ("Term,Rate\n1,210%\n5,230%", "no risk-free rate"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(UserError, match=cause):
        read_curve(text)
