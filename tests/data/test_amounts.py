import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.data.choices import Choices, OpenChoice
from core.data.series.reader import read


def column(cells, **choices):
    text = "date;amount\n" + "".join(f"2023-01-{day:02};{cell}\n" for day, cell in enumerate(cells, 1))
    return read(text, "claims", Choices(**choices))


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1234,56", 1234.56),
        ("1 234 567,8", 1234567.8),
        ("1\u00a0234,56", 1234.56),
        ("1\u202f234.56", 1234.56),
        ("1\u2009234", 1234),
        ("1.234.567,89", 1234567.89),
        ("1,234,567", 1234567),
        ("12,34,567.50", 1234567.5),
        ("1'234.50", 1234.5),
        ("1’234.50", 1234.5),
        ("CHF 1'234.-", 1234),
        ("$1,234", 1234),
        ("$ 1,234.00 ", 1234),
        ("$                 1,234.00", 1234),
        ("-$12.50", -12.5),
        ("$-12.50", -12.5),
        ("($1,234.50)", -1234.5),
        ("$(1,234.50)", -1234.5),
        ("(1 234,50)", -1234.5),
        ("(1 234,50) ₽", -1234.5),
        ("(1 234,50 руб.)", -1234.5),
        ("−15,5", -15.5),
        ("15,50-", -15.5),
        ("1 234,56 руб.", 1234.56),
        ("1234,5р.", 1234.5),
        ("500 рублей", 500),
        ("EUR 12,5", 12.5),
        ("R$ 1.234,56", 1234.56),
        ("12.5 USD", 12.5),
        ("12,5 тыс. руб.", 12500),
        ("1.5M", 1.5e6),
        ("1.234E+05", 123400),
        ("1,2E-2", 0.012),
        (".5", 0.5),
        ("+7", 7),
        ("'150", 150),
        ("0,125", 0.125),
    ],
)
def test_spellings(cell, value):
    assert column([cell, "7"]).values.tolist() == [pytest.approx(value, rel=1e-15), 7]


@pytest.mark.parametrize("cell", ["A-123", "12 34", "1,2,3", "12-15", "inf", "1e999", "1_000", "(5", "=1+1"])
def test_what_is_no_number_is_listed(cell):
    reading = column(["10", cell, "20"])
    assert reading.values.tolist() == [10, 20]
    assert [(row.row, row.reason) for row in reading.skipped] == [(3, "bad_value")]
    assert reading.warnings


@pytest.mark.parametrize("cell", ["", "-", "—", "n/a", "NULL", "NaN", "$ -", "н/д"])
def test_a_missing_amount_is_not_zero(cell):
    assert column(["10", cell, "20"]).skipped_counts == {"no_value": 1}


def test_one_cell_settles_the_whole_column():
    assert column(["1,234", "2,500", "3,5"]).values.tolist() == [1.234, 2.5, 3.5]
    assert column(["1,234", "2,500", "3.5"]).values.tolist() == [1234, 2500, 3.5]
    assert column(["1.234", "2.500.000"]).values.tolist() == [1234, 2.5e6]


def test_the_settling_cell_may_be_the_last_of_many():
    reading = read("amount;line\n" + "1,234;a\n" * 9000 + "1,234,567;a\n", "claims")
    assert reading.values[0] == 1234


@pytest.mark.parametrize("cells", [["1,234", "12,500", "0"], ["1.234", "12.500"], ["1,234", "2.5", "3,5"]])
def test_an_ambiguous_mark_is_asked_about(cells):
    with pytest.raises(OpenChoice, match="may mean") as asked:
        column(cells)
    assert asked.value.choice == "decimal"


def test_bare_hundreds_beside_kept_zeros_show_thousands():
    for mark in ",.":
        reading = column([f"1{mark}234", f"12{mark}500", "750"])
        assert (reading.values.tolist(), "whole number" in reading.notes[0]) == ([1234, 12500, 750], True)


def test_the_answer_is_obeyed():
    assert column(["1,234", "750"], decimal="point").values.tolist() == [1234, 750]
    assert column(["1,234", "750"], decimal="comma").values.tolist() == [1.234, 750]


def test_another_column_may_show_the_mark_and_the_reading_says_so():
    reading = read("Дата;Цена;Изм. %\n13.05.2023;23,935;0,59%\n14.05.2023;23,795;-0,02%\n", "prices")
    assert reading.values.tolist() == [23.935, 23.795]
    assert "three decimal places" in reading.notes[0]


def test_dates_and_identifiers_do_not_show_the_mark():
    with pytest.raises(OpenChoice):
        read("No;Month;Amount\n1.1;05.2023;1.234\n1.2;06.2023;2.500\n", "claims")


def test_hand_typed_columns_may_mix_marks():
    reading = column(["12,5", "7.25"])
    assert reading.values.tolist() == [12.5, 7.25]
    assert "both decimal marks" in reading.notes[0]


def test_several_currencies_are_pointed_out():
    assert "EUR, USD" in column(["$10.50", "€20.50"]).warnings[0]
    assert not column(["10 руб.", "20 ₽"]).warnings
    text = "date,amount,currency\n2023-01-01,5,USD\n2023-01-02,6,EUR\n"
    assert "several currencies" in read(text, "claims").warnings[0]


@given(
    st.lists(st.integers(-(10**12), 10**12), min_size=1, max_size=4),
    st.sampled_from([("", "."), ("", ","), (" ", ","), ("\u00a0", ","), (".", ","), (",", "."), ("'", ".")]),
    st.sampled_from(["{}", "{} ₽", "€{}", "{} USD"]),
)
def test_written_amounts_read_back_exactly(cents, marks, pattern):
    def write(amount):
        text = pattern.format(f"{abs(amount) / 100:,.2f}".translate({ord(","): marks[0], ord("."): marks[1]}))
        return f"({text})" if amount < 0 else text

    assert column(map(write, cents)).values.tolist() == [amount / 100 for amount in cents]
