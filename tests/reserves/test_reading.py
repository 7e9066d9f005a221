# ruff: noqa: E501 - a triangle reads best on one line
import datetime

import numpy as np
import pytest
import xlsxwriter

from core.base.errors import UserError
from core.data.choices import Filter, OpenChoice
from core.data.triangles.choices import TriangleChoices
from core.data.triangles.reader import read_triangles
from core.experience.development.runoff import project
from core.experience.triangle import Triangle

ROWS = [[1000, 1500, 1700, 1750], [1100, 1680, 1870], [1250, 1820], [1300]]


def read(text, **choices):
    (found,) = read_triangles(
        text.replace("/ ", "\n") if isinstance(text, str) else text, TriangleChoices(**choices)
    ).values()
    return Triangle.from_reading(found)


def rows_of(triangle):
    return triangle.rows.as_list(slice(None))


def long(line, origin=str, rows=ROWS):
    return "\n".join(line(2020 + i, j, value) for i, row in enumerate(rows) for j, value in enumerate(row))


WIDE = "2020,1000,1500,1700,1750/ 2021,1100,1680,1870,/ 2022,1250,1820,,/ 2023,1300,,,"
BARE = "1000,1500,1700,1750/ 1100,1680,1870/ 1250,1820/ 1300"
DATED = {
    "lags from 1": f"Year,1,2,3,4/ {WIDE}",
    "lags from 0, no corner": f",0,1,2,3/ {WIDE}",
    "months": f"AY,12,24,36,48/ {WIDE}",
    "worded lags": f"Origin,Dev 1,Dev 2,Dev 3,Dev 4/ {WIDE}",
    "no header": WIDE,
    "numbered rows": ",AY,12,24,36,48/ 0,2020,1000,1500,1700,1750/ 1,2021,1100,1680,1870/ 2,2022,1250,1820/ 3,2023,1300",
    "titles and totals": f"Paid claims as at 31.12.2023/ / ,Development year/ Year,1,2,3,4/ {WIDE}/ Total,4650,5000,3570,1750/ Factor,1.49,1.12,1.03",
    "as R prints it": "     1    2    3    4/ 2020 1000 1500 1700 1750/ 2021 1100 1680 1870   NA/ 2022 1250 1820   NA   NA/ 2023 1300   NA   NA   NA",
    "incremental with a total": "Year;1;2;3;4;Total/ 2020;1000;500;200;50;1750/ 2021;1100;580;190;;1870/ 2022;1250;570;;;1820/ 2023;1300;;;;1300",
    "newest first": "Year,1,2,3,4/ 2023,1300/ 2022,1250,1820/ 2021,1100,1680,1870/ 2020,1000,1500,1700,1750",
    "zeros in the future": "Year,1,2,3,4/ 2020,1000,1500,1700,1750/ 2021,1100,1680,1870,0/ 2022,1250,1820,0,0/ 2023,1300,0,0,0",
    "sums run on": "Year,1,2,3,4/ 2020,1000,1500,1700,1750/ 2021,1100,1680,1870,1870/ 2022,1250,1820,1820,1820/ 2023,1300,1300,1300,1300",
    "calendar": "Year,2020,2021,2022,2023/ 2020,1000,1500,1700,1750/ 2021,,1100,1680,1870/ 2022,,,1250,1820/ 2023,,,,1300",
    "calendar with zeros": "Year,2020,2021,2022,2023/ 2020,1000,500,200,50/ 2021,0,1100,580,190/ 2022,0,0,1250,570/ 2023,0,0,0,1300",
    "calendar, no header": "2020,1000,1500,1700,1750/ 2021,,1100,1680,1870/ 2022,,,1250,1820/ 2023,,,,1300",
    "Russian": "Год события;31.12.2020;31.12.2021;31.12.2022;31.12.2023/ 2020 г.;1 000,00;1 500,00;1 700,00;1 750,00/ 2021 г.;-;1 100,00;1 680,00;1 870,00/ 2022 г.;-;-;1 250,00;1 820,00/ 2023 г.;-;-;-;1 300,00",
    "origins across": "Age,2020,2021,2022,2023/ 12,1000,1100,1250,1300/ 24,1500,1680,1820/ 36,1700,1870/ 48,1750",
    "origins across, calendar": "As at,2020,2021,2022,2023/ 2020,1000/ 2021,1500,1100/ 2022,1700,1680,1250/ 2023,1750,1870,1820,1300",
    "long by lag": "Accident year,Development year,Paid\n" + long(lambda year, j, value: f"{year},{j + 1},{value}"),
    "long by age": "value,age,origin\n" + long(lambda year, j, value: f"{value},{12 * j + 12},{year}"),
    "long by date": "origin,valuation,paid\n" + long(lambda year, j, value: f"{year}-01-01,{year + j}-12-31,{value}"),
    "long, no header": long(lambda year, j, value: f"{year + j};{year};{value}"),
    "long by lag, no header": long(lambda year, j, value: f"{year}\t{j}\t{value}"),
}  # fmt: skip
UNDATED = {
    "bare": BARE,
    "bare with tabs": BARE.replace(",", "\t"),
    "bare with spaces": BARE.replace(",", " "),
    "header only": f"1,2,3,4/ {BARE}",
    "bare, newest first": "1300/ 1250;1820/ 1100;1680;1870/ 1000;1500;1700;1750",
    "numbered": "Origin,1,2,3,4/ 1,1000,500,200,50/ 2,1100,580,190/ 3,1250,570/ 4,1300",
    "financial years": "Year,1,2,3,4/ 2009-10,1000,1500,1700,1750/ 2010-11,1100,1680,1870/ 2011-12,1250,1820/ 2012-13,1300",
}  # fmt: skip


@pytest.mark.parametrize("name", DATED | UNDATED)
def test_every_layout_gives_the_same_triangle(name):
    triangle = read((DATED | UNDATED)[name])
    assert rows_of(triangle) == ROWS
    assert triangle.start == (datetime.date(2020, 1, 1) if name in DATED else None)
    assert (triangle.period, triangle.last_months, triangle.first_months) == ("year", None, None)


@pytest.mark.parametrize(
    "labels",
    [
        ("2023Q3", "2023Q4", "2024Q1", "2024Q2"),
        ("3 кв. 2023", "4 кв. 2023", "1 кв. 2024", "2 кв. 2024"),
        ("30.09.2023", "31.12.2023", "31.03.2024", "30.06.2024"),
        ("7/1/2023", "10/1/2023", "1/1/2024", "4/1/2024"),
        ("2023-3", "2023-4", "2024-1", "2024-2"),
    ],
)
def test_quarters(labels):
    triangle = read("\n".join(";".join(map(str, [label, *row])) for label, row in zip(labels, ROWS, strict=True)))
    assert (rows_of(triangle), triangle.period, triangle.origins[0]) == (ROWS, "quarter", "2023 Q3")


def test_amounts_that_look_like_something_else():
    assert rows_of(read("0,100,120/ 50,100/ 60")) == [[0, 100, 120], [50, 100], [60]]
    assert rows_of(read("10;20;25/ 11;21/ 12")) == [[10, 20, 25], [11, 21], [12]]
    assert read("AY,1,2,3/ 98,100,150,160/ 99,110,170/ 00,120").origins == ["98", "99", "00"]
    rising = (
        "Loss date,Payment date,Amount/ 2022-03-01,2022-12-31,100/ 2022-03-01,2023-12-31,150/ 2023-03-01,2023-12-31,90"
    )
    assert rows_of(read(rising, period="year")) == [[100, 250], [90]]


def test_yearly_origins_with_quarterly_development():
    triangle = read("Year,3,6,9,12,15,18,21,24,27/ 2021,10,30,60,90,110,120,125,128,130/ 2022,12,33,65,99,120/ 2023,11")
    assert (triangle.origin_months, triangle.step_months, triangle.months_covered) == (12, 3, 27)


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("Year,31.12.2021,31.12.2022,30.06.2023/ 2021,100,160,170/ 2022,,110,140/ 2023,,,30", {}),
        ("origin,age,paid/ 2021,12,100/ 2021,24,160/ 2021,30,170/ 2022,12,110/ 2022,18,140/ 2023,6,30", {}),
        ("2021,100,160,170/ 2022,110,140/ 2023,30", {"valuation_date": datetime.date(2023, 6, 30)}),
    ],
)
def test_a_last_diagonal_that_is_cut_short(text, choices):
    triangle = read(text, **choices)
    assert (rows_of(triangle), triangle.last_months) == ([[100, 160, 170], [110, 140], [30]], 6)


def test_several_lines(tmp_path):
    double = [[2 * value for value in row] for row in ROWS]
    named = {"Motor": ROWS, "Fire": double}
    wide = {name: [[2020 + i, *row] for i, row in enumerate(rows)] for name, rows in named.items()}
    book = xlsxwriter.Workbook(tmp_path / "lines.xlsx")
    for name, rows in wide.items():
        sheet = book.add_worksheet(name)
        for place, row in enumerate([["Year", 1, 2, 3, 4], *rows]):
            sheet.write_row(place + 2, 1, row)
    book.close()
    texts = [
        "Line,Origin,Lag,Paid\n"
        + "\n".join(long(lambda y, j, v, n=n: f"{n},{y},{j},{v}", rows=r) for n, r in named.items()),
        "Line,Year,1,2,3,4\n" + "\n".join(",".join(map(str, [n, *row])) for n, rows in wide.items() for row in rows),
        "\n\n".join(
            f"{n}\nYear,1,2,3,4\n" + "\n".join(",".join(map(str, row)) for row in rows) for n, rows in wide.items()
        ),
    ]
    for source in (*texts, tmp_path / "lines.xlsx"):
        found = read_triangles(source, TriangleChoices(sheet="*"))
        assert {name: rows_of(Triangle.from_reading(each)) for name, each in found.items()} == named
    assert rows_of(read(texts[0], filters=(Filter("Line", ("fire",)),))) == double
    with pytest.raises(OpenChoice, match="sheets"):
        read_triangles(tmp_path / "lines.xlsx")


def test_paid_over_incurred_with_premiums():
    text = "Paid/ Year,1,2,Premium/ 2022,50,90,200/ 2023,60,,220/ / Incurred/ Year,1,2/ 2022,95,100/ 2023,105"
    paid, incurred = read(text), read(text, basis="incurred")
    assert (paid.basis, paid.premiums, paid.case_reserves) == ("paid", (200, 220), (10, 45))
    assert (rows_of(incurred), incurred.case_reserves, incurred.paid_rows) == ([[95, 100], [105]], (10, 45), paid.rows)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (DATED["months"].replace("1680", ""), r"C3 \(origin 2021.*hole"),
        (DATED["months"].replace("1000", ""), r"B2 .*hole"),
        (DATED["months"].replace("1870", ""), r"D3 .*hole"),
        (DATED["months"].replace("1680", "n/a"), r"C3 .*hole"),
        (DATED["months"].replace("1680", "see note"), "C3 holds “see note”"),
        (DATED["months"].replace("1100", "tbc"), "B3 holds “tbc”"),
        (DATED["months"].replace("1300,,", "1300,,9000"), "D5 .*beyond"),
        (DATED["months"].replace("2021,1100,1680,1870,/ ", ""), "origin 2021 has no amounts"),
        (DATED["months"].replace("2022", "2021"), "A4 stands twice"),
        (DATED["origins across"].replace("1680", "?x"), "C3 holds"),
        (DATED["long by lag"].replace("1680", "x"), "C7 holds “x”"),
        (DATED["long by lag"].replace("2021,2,1680\n", ""), "origin 2021, development period 2.*hole"),
        (BARE.replace("1680", "abc"), "B2 holds"),
        ("Year,1,2,3/ 2020,100,150,160", "single row"),
        ("Year,1/ 2020,100/ 2021,150/ 2022,160", "single column"),
        ("Name,Town/ Ann,Oslo/ Bob,Rome", "No triangle"),
        ("date,amount/ 2023-01-14,400/ 2023-02-20,700/ 2023-02-25,70/ 2023-07-25,170", "No triangle"),
    ],
)
def test_a_fault_is_named(text, named):
    with pytest.raises(UserError, match=named):
        read(text)


def test_what_the_values_do_not_settle_is_asked():
    wavy = "100,130,110,95/ 120,100,125/ 90,115/ 105"
    with pytest.raises(OpenChoice) as asked:
        read(wavy)
    assert asked.value.choice == "values"
    assert rows_of(read(wavy, values="incremental"))[1] == [120, 220, 345]
    gap = "2020,1000,500,200,50/ 2021,1100,,190/ 2022,1250,570/ 2023,1300"
    with pytest.raises(OpenChoice, match="C2") as asked:
        read(gap)
    assert rows_of(read(gap, blanks="zero"))[1] == rows_of(read(gap.replace(",,", ",-,")))[1] == [1100, 1100, 1290]


def payments(last, first="2000-01-01", count=6000):
    """Losses over 2016 to 2023, each paid after an exponential delay; and what is unpaid after the last day."""
    chance = np.random.default_rng(1)
    lost = np.datetime64("2016-01-01") + chance.integers(0, 2922, count)
    paid = lost + chance.exponential(400, count).astype(int)
    seen = (paid <= np.datetime64(last)) & (paid >= np.datetime64(first))
    text = "Date of loss,Reported on,Date paid,Amount\n" + "\n".join(
        f"{a},{a + 1},{b},10" for a, b in zip(lost[seen], paid[seen], strict=True)
    )
    return text, 10 * ((lost <= np.datetime64(last)) & (paid > np.datetime64(last))).sum()


@pytest.mark.parametrize(
    ("last", "first", "newest"),
    [
        ("2023-12-31", "2000-01-01", "2023"),
        ("2023-05-31", "2000-01-01", "2022/23"),
        ("2023-12-31", "2019-07-01", "2023"),
    ],
)
def test_payments_build_a_triangle_that_foresees_what_is_unpaid(last, first, newest):
    text, unpaid = payments(last, first)
    triangle = read(text)
    assert (triangle.origins[-1], triangle.opening_unknown) == (newest, first > "2016")
    assert project(triangle).reserves.sum() == pytest.approx(unpaid, rel=0.12)


def test_a_few_payments():
    text = (
        "Claim;Дата события;Дата выплаты;Сумма/ 1;14.03.2021;20.06.2021;100/ 1;14.03.2021;15.02.2022;60/ 2;02.11.2021;17.03.2023;20"
        "/ 3;25.05.2022;30.08.2022;110/ 3;25.05.2022;13.01.2023;70/ 4;19.04.2023;21.11.2023;130/ 5;20.04.2023;;900"
    )
    assert rows_of(read(text)) == [[100, 160, 180], [110, 180], [130]]
    assert len(read(text, period="quarter").rows) == 12


def test_the_public_triangles(shared_data):
    friedland = read(shared_data / "registers" / "friedland_xyz.csv")
    assert rows_of(friedland)[0][:3] == [None, None, 6309]
    assert (friedland.premiums[-1], friedland.case_reserves[-1]) == (47797, 15223)
    assert rows_of(read(shared_data / "registers" / "raa_long.csv"))[1][6] == 15496
    assert rows_of(read(shared_data / "registers" / "taylor_ashe_incremental.csv"))[0][-1] == 3901463
    settled = read(shared_data / "clean" / "claims_au_motor_injury.csv")
    assert settled.opening_unknown and settled.origins[-1] == "1998/99"


@pytest.mark.parametrize("mark", [",", ".", "\xa0"])
def test_years_written_with_a_thousands_mark_are_years(mark):
    text = "Origin;Development;Paid\n" + long(lambda year, lag, value: f"2{mark}{year % 1000:03};{lag + 1};{value}")
    assert read(text) == read(text.replace(f"2{mark}0", "20")) and rows_of(read(text)) == ROWS
