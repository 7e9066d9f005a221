"""Headers, columns, totals and the other things that stand around the data."""

import pytest

from core.base.errors import UserError
from core.data.choices import Choices, Filter, OpenChoice
from core.data.series.reader import read


def claims(text, **choices):
    return read(text.replace("|", "\n"), "claims", Choices(**choices))


def reasons(reading):
    return [(row.row, row.reason) for row in reading.skipped]


def test_a_register_with_everything_around_it():
    reading = claims(
        "Журнал убытков;;;|Отчёт на;01.07.2023;;|;;;|№ п/п;НОМЕР ДОГОВОРА;ДАТА УБЫТКА;СУММА ВЫПЛАТЫ, РУБ.|1;2;3;4|"
        "Москва;;;|1;20230101;19.01.2023;1 000,50|2;20230102;23.01.2023;2 000,00|Итого по Москве;;;3 000,50||"
        "№ п/п;НОМЕР ДОГОВОРА;ДАТА УБЫТКА;СУММА ВЫПЛАТЫ, РУБ.|3;20230103;25.02.2023;400|;;;400|"
        "ВСЕГО:;;;3 400,50|Бухгалтер"
    )
    assert reading.values.tolist() == [1000.5, 2000, 400]
    assert reading.date_column == "ДАТА УБЫТКА"
    assert reasons(reading) == [
        *[(1, "title"), (2, "title"), (3, "blank"), (6, "title"), (9, "total"), (10, "blank"), (11, "header")],
        *[(13, "total"), (14, "total"), (15, "title")],
    ]


@pytest.mark.parametrize(
    "text",
    [
        "2023-01-05,10.5|2023-01-06,20",
        "10.5;2023-01-05|20;2023-01-06",
        "10,5|20",
        "Сумма, руб.|10,5|20,0",
        "Claims of 2023|amount|10.5|20",
        "year,amount|2003,10.5|2004,20",
        "sep=;|date;amount|2023-01-05;10,5|2023-01-06;20",
        "date amount|2023-01-05 10.5|2023-01-06 20",
        "Claim date    Amount paid|15.01.2023    10,5|16.01.2023    20",
        "date, amount|2023-01-05, 10.5|2023-01-06, 20",
        '"date" "amount"|"1" 2023-01-05 10.5|"2" 2023-01-06 20',
        "Year;2023|Branch;5|Name;Amount|Smith;10,5|Jones;20",
        "date;amount|dd.mm.yyyy;RUB|15.01.2023;10,5|16.01.2023;20",
        'date,note,amount|2023-01-05,"two|lines; and, more",10.5|2023-01-06,x,20',
        "date,amount|2023-01-05,10.5,|2023-01-06,20,",
        ";;|;Date;Loss|;2023-01-05;10.5|;2023-01-06;20",
        "1,2023-01-05,10.5|2,2023-01-06,20|3,2023-01-07,",
        "Claim ID,Policy,Year of birth,Date,Sum insured,Premium,Paid|5,77,1980,2023-01-05,900,9,10.5|"
        "9,78,1990,2023-01-06,900,9,20",
        "Дата договора;Дата убытка;Страховая сумма;Выплата|13.01.2022;15.01.2023;900;10,5|14.01.2022;16.01.2023;900;20",
        "Номер убытка;Дата;Выплачено|45001;15.01.2023;10,5|45002;16.01.2023;20",
        "claim_no,date,amount|12.01.23,2023-01-05,10.5|13.01.23,2023-01-06,20",
        "Date,Number of claims,Claims paid|2023-01-05,3,10.5|2023-01-06,4,20",
        "Date,Days to settle,Paid to date|2023-01-05,3,10.5|2023-01-06,4,20",
        "Дата;Сумма по договору;Оплачено|15.01.2023;900;10,5|16.01.2023;800;20",
        "CLAIMNO,LOSSDATE,CLAIMAMT|20230115,44941,10.5|20230116,44942,20",
        "Дата;Выплаты за период|15.01.2023;10,5|16.01.2023;20",
    ],
)
def test_layouts(text):
    assert claims(text).values.tolist() == [10.5, 20]


def test_amounts_that_look_like_years_or_serials_stay_amounts():
    assert claims("date,amount|2023-01-05,2000|2023-01-06,1999").values.tolist() == [2000, 1999]
    assert claims("amount|45000|45100").dates is None
    assert claims("Год;Выплаты за год|2021;45000|2022;45100").values.tolist() == [45000, 45100]
    assert claims("date,amount|2023-01-05,1|2023-01-06,2|2023-01-07,3").values.tolist() == [1, 2, 3]
    assert claims("date,loss|2023-01-05,1|2023-01-06,2|2023-01-07,3").values.tolist() == [1, 2, 3]


def test_a_header_of_two_rows():
    text = "Дата;Сумма;|;заявлено;выплачено|15.01.2023;30;10,5|16.01.2023;40;20"
    with pytest.raises(OpenChoice) as asked:
        claims(text)
    assert list(asked.value.options) == ["Сумма заявлено", "Сумма выплачено"]


@pytest.mark.parametrize(
    ("text", "choice"),
    [
        ("date,claimed,paid|2023-01-05,30,10|2023-01-06,40,20", "value_column"),
        ("date,amount,amount|2023-01-05,30,10|2023-01-06,40,20", "value_column"),
        ("date,a,b|2023-01-05,30,10|2023-01-06,40,20", "value_column"),
        ("date,premium|2023-01-05,30|2023-01-06,40", "value_column"),
        ("date,amount,floor|2023-01-05,ten,3|2023-01-06,six,4", "value_column"),
        ("Reported,Occurred,Paid|2023-01-05,2023-01-01,10|2023-01-06,2023-01-02,20", "date_column"),
        ("when,amount|45001,10|45090,20", "date_column"),
    ],
)
def test_doubtful_columns_are_asked_about_and_every_answer_works(text, choice):
    with pytest.raises(OpenChoice) as asked:
        claims(text)
    assert asked.value.choice == choice
    for option in asked.value.options:
        assert len(claims(text, **{choice: option}).values) == 2


def test_columns_by_number_in_any_case_and_by_hint():
    text = "date,Key rate,Inflation|2023-01-05,30,10|2023-01-06,40,20"
    for choices in ({"value_column": "3"}, {"value_column": "INFLATION"}, {"value_hint": "inflation инфляция"}):
        assert claims(text, **choices).values.tolist() == [10, 20]
    with pytest.raises(OpenChoice, match="no column “rate”"):
        claims(text, value_column="rate")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>", "X,D,20230325,000000,1,4,1,2.5,900"),
        ("Date,Open,High,Low,Close,Adj Close,Volume", "2023-03-25,1,4,1,2.5,2.4,900"),
        ('"Date","Price","Open","Vol.","Change %"', '"03/25/2023","2.50","1.00","3.1M","1.3%"'),
        ("history\n\nBOARDID;TRADEDATE;VALUE;LEGALCLOSEPRICE;WAPRICE;CLOSE", "TQBR;2023-03-25;900;2,6;2,4;2,5"),
        ("Price,Close,High\nTicker,X,X\nDate,,", "2023-03-25,2.5,4"),
    ],
)
def test_price_exports(header, row):
    reading = read(f"{header}\n{row}\n{row}\n", "prices")
    assert (reading.values[0], str(reading.dates[0])) == (2.5, "2023-03-25")


@pytest.mark.parametrize(
    "text",
    [
        "date,amount|2023-01-05,10|2023-01-06,25|TOTAL,35",
        "date,amount|Total,35|2023-01-05,10|2023-01-06,25",
        "date,amount|2023-01-05,10|2023-01-06,25|,35",
        "date,line,amount|2023-01-05,a,10|2023-01-06,a,25|2023-01-31,Итого за январь,35",
        "date,line,amount|2023-01-05,a,10|2023-01-06,a,25|2023-01-31,Total,35",
        "line,amount|a,10|b,25|Grand Total,99",
        "line,amount|a,10|b,25|Total,34",
        "line,amount|a,10|b,25|,35",
        "line,amount|a,10|a Total,10|b,25|b Total,25|Grand Total,35",
        "amount|10|25|Итого: 35",
        "line;amount|a;10|b;25|И Т О Г О;36",
        "line;amount|a;10|b;25|Count;2|Maximum;25|Mean;17,5",
    ],
)
def test_totals_are_never_claims(text):
    reading = claims(text)
    assert reading.values.tolist() == [10, 25]
    assert set(reading.skipped_counts) == {"total"}


def test_a_bare_sum_under_a_column_is_a_total():
    assert claims("amount|10.5|25|7|130|41.25|213.75").skipped_counts == {"total": 1}
    assert claims("amount|10.5|25|7.25|42.75").skipped_counts == {"total": 1}


@pytest.mark.parametrize(
    "text",
    [
        "date,type,amount|2023-01-05,Total loss,10|2023-01-06,Total,25|2023-01-07,Partial,7|2023-01-08,Total,9",
        "date,type,amount|2023-01-05,Partial,10|2023-01-06,Partial,25|2023-01-07,Partial,7|2023-01-08,Total,9",
        "client,amount|Total Energies,10|Summers,25|ООО Итог,7|Всего лишь царапина,9",
        "date,type,amount|2023-01-05,a,10|2023-01-06,a,20|2023-01-07,Total loss,30|2023-01-08,a,9",
        "amount|100|200|300|600",
    ],
)
def test_claims_that_resemble_totals_stay(text):
    assert len(claims(text).values) == 4


def test_a_second_table_under_undated_rows_is_pointed_out():
    assert "summary" in claims("line;amount|a;5|b;7|c;11||By line|Motor;12|Fire;11").warnings[0]


def test_a_column_chosen_by_its_header_names_its_rivals():
    assert "would fit: x" in claims("date,x,amount|2023-01-05,30,10|2023-01-06,41,20").notes[0]


def test_rows_with_extra_cells_are_not_misread():
    rows = "".join(f"|2023-01-{day:02},{day}" for day in range(1, 9))
    assert reasons(claims(f"date,amount{rows}|2023-01-09,1,234.50")) == [(10, "extra_cells")]
    with pytest.raises(UserError, match="more cells than the header"):
        claims("date,amount|2023-01-05,10,5|2023-01-06,20,25|2023-01-07,7")


def test_a_stray_quote_cannot_swallow_rows():
    with pytest.raises(UserError, match="row 3 is not closed"):
        claims('date,amount,note|2023-01-05,1,a|2023-01-06,2,"b|2023-01-07,3,c|2023-01-08,4,d')


LINES = "date,line,branch,amount|2023-01-05,KASKO,N,10|2023-01-06,kasko ,S,20|2023-01-07,Fire,N,40|Total,,,70"


def test_filters_and_scale():
    reading = claims(LINES, filters=(Filter("line", ("KASKO",)),), scale=1000)
    assert reading.values.tolist() == [10_000, 20_000]
    assert (reading.filter, reading.skipped_counts) == ("line = KASKO", {"total": 1, "filtered": 1})
    both = (Filter("line", ("KASKO", "Fire")), Filter("branch", ("N",)))
    assert claims(LINES, filters=both).values.tolist() == [10, 40]
    with pytest.raises(UserError, match="No row has “Life”"):
        claims(LINES, filters=(Filter("line", ("KASKO", "Life")),))
    with pytest.raises(UserError, match="multiplier"):
        claims(LINES, scale=0)


def test_duplicates_are_whole_rows_and_are_kept_unless_asked():
    text = "id,date,amount|7,2023-01-05,10|7,2023-01-05,10|9,2023-01-05,10"
    assert (claims(text).duplicates, len(claims(text).values)) == (1, 3)
    assert reasons(claims(text, drop_duplicates=True)) == [(3, "duplicate")]


def test_the_header_row_can_be_overridden():
    assert claims("2021;2022|10;30|20;40", header_row=1, value_column="2022").values.tolist() == [30, 40]
    assert claims("date;amount|2023-01-05;10", header_row=0).value_column == "Column 2"
