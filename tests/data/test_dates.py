import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.data.choices import Choices, OpenChoice
from core.data.series.reader import read


def column(cells, header="date", kind="claims", **choices):
    text = f"{header};amount\n" + "".join(f"{cell};{10.5 + 7 * number**2}\n" for number, cell in enumerate(cells))
    return read(text, kind, Choices(**choices))


def days(reading):
    return [str(day) for day in reading.dates]


@pytest.mark.parametrize(
    "cell",
    [
        "2023-03-25",
        "2023/3/25",
        "2023.03.25",
        "2023-03-25T23:30:00+03:00",
        "2023-03-25T23:30:00.123Z",
        "25.03.2023",
        "25.03.23",
        "25.3.2023 г.",
        "25.03.2023 9:15",
        "25/03/2023",
        "3/25/2023 11:59:59 PM",
        "03-25-2023",
        "25-Mar-23",
        "25MAR2023",
        "25MAR2023:00:00:00",
        "March 25, 2023",
        "Saturday, 25th of March 2023",
        "Sat Mar 25 10:00:00 UTC 2023",
        "25 марта 2023 г.",
        "«25» марта 2023 года",
        "25 мар. 23",
        "25.мар.23",
        "20230325",
        "25032023",
        "45010",
        "45010,75",
        "1679745600",
    ],
)
def test_spellings_of_a_day(cell):
    reading = column([cell])
    assert (days(reading), reading.precision) == (["2023-03-25"], "day")


@pytest.mark.parametrize(
    "cell", ["2020-10", "10.2020", "10/2020", "2020M10", "Oct 2020", "Oct-20", "октябрь 2020", "окт.20", "Q4 2020"]
)
def test_spellings_of_a_month(cell):
    reading = column([cell])
    assert (days(reading), reading.precision) == (["2020-10-01"], "month")


def test_months_with_two_digit_years():
    assert days(column(["11/23", "12/23", "01/24"], "month")) == ["2023-11-01", "2023-12-01", "2024-01-01"]


def test_years_alone():
    reading = column(["2021", "2019 г."], "Год")
    assert (days(reading), reading.precision) == (["2019-01-01", "2021-01-01"], "year")


def test_years_with_fractions():
    reading = column(["1991.49615", "1991.5", "1991.50385", "1991.99615", "1992"], "decimal_year", "prices")
    assert days(reading) == ["1991-07-01", "1991-07-02", "1991-07-04", "1991-12-30", "1992-01-01"]


def test_year_and_month_in_columns_of_their_own():
    reading = read("Год;Месяц;Премия\n2023;ноябрь;5\n2023;12;6\n2024;Январь;7\n", "premiums")
    assert (days(reading), reading.precision) == (["2023-11-01", "2023-12-01", "2024-01-01"], "month")


def test_one_date_settles_the_order_of_all():
    assert days(column(["01/02/2024", "13/02/2024"])) == ["2024-02-01", "2024-02-13"]
    assert days(column(["01/02/2024", "02/13/2024"])) == ["2024-01-02", "2024-02-13"]


@pytest.mark.parametrize("cells", [["01/02/2024", "03/04/2024"], ["13/01/2024", "01/14/2024"], ["201001", "201002"]])
def test_an_ambiguous_order_is_asked_about(cells):
    with pytest.raises(OpenChoice) as asked:
        column(cells)
    assert asked.value.choice == "date_order"
    for order in asked.value.options:
        assert len(column(cells, date_order=order).values)


def test_the_answer_is_obeyed():
    assert days(column(["01/02/2024"], date_order="mdy")) == ["2024-01-02"]
    assert days(column(["01.02.2024"], date_order="mdy")) == ["2024-01-02"]


def test_dots_put_the_day_first_and_the_reading_says_so():
    reading = column(["01.02.2024", "03.04.2024"])
    assert days(reading) == ["2024-02-01", "2024-04-03"]
    assert "day first" in reading.notes[0]


def test_six_digits():
    assert days(column([f"2010{day:02}" for day in range(10, 20)]))[0] == "2020-10-10"
    assert days(column([f"{day}1021" for day in range(10, 20)]))[0] == "2021-10-10"
    assert days(column(["199501", "200009"])) == ["1995-01-01", "2000-09-01"]


def test_short_and_monthly_price_exports():
    assert days(column([f"2010{day:02}" for day in range(1, 10)], "<DATE>", "prices"))[-1] == "2020-10-09"
    monthly = [f"{month:02}/01/{year}" for year in (2022, 2023) for month in range(1, 13)]
    assert days(column(monthly, kind="prices"))[-1] == "2023-12-01"


def test_a_day_without_its_year_is_not_quietly_taken_for_a_month():
    with pytest.raises(OpenChoice, match="not a full date"):
        column(["05.01", "12.01", "03.02"])


def test_bad_dates_are_listed():
    reading = column(["15.01.2023", "31.02.2023", "", "2023", "30.12.1899", "16.01.2023"])
    assert [row.reason for row in reading.skipped] == ["bad_date", "no_date", "bad_date", "bad_date"]


def test_unreadable_dates_do_not_quietly_become_no_dates():
    for header in ("date", "Месяц"):
        with pytest.raises(OpenChoice) as asked:
            column(["Январь", "Февраль"], header)
        assert asked.value.choice == "date_column"
    assert column(["Январь", "Февраль"], date_column="none").dates is None


def test_newest_first_is_turned_round_with_its_values():
    reading = read("date,close\n2023-01-03,3\n2023-01-02,2.5\n2023-01-02,2\n2023-01-01,1\n", "prices")
    assert reading.values.tolist() == [1, 2, 2.5, 3]
    assert "repeat an earlier date" in reading.warnings[0]


def test_first_or_last_days_stand_for_whole_months():
    assert column(["2023-01-01", "2023-02-01", "2023-03-01"]).precision == "month"
    assert column(["2023-01-31", "2023-02-28", "2023-03-31"]).precision == "month"
    assert column(["2021-12-31", "2022-12-31", "2023-12-31"]).precision == "year"


def test_a_stray_date_that_stretches_the_period_is_pointed_out():
    usual = [f"2023-{month:02}-{day}" for month in range(1, 13) for day in (10, 20)]
    assert not column(usual).warnings
    assert "stretch the period" in column([*usual, "2003-05-05"]).warnings[0]


@given(
    st.lists(st.dates(datetime.date(1980, 1, 1), datetime.date(2026, 1, 1)), min_size=1, max_size=8),
    st.sampled_from(["%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y", "%d.%m.%y", "%Y%m%d", "%d-%b-%y"]),
)
def test_dates_are_read_right_or_asked_about(dates, pattern):
    try:
        reading = column([date.strftime(pattern) for date in dates])
    except OpenChoice as asked:
        assert asked.choice == "date_order"
    else:
        assert days(reading) == sorted(map(str, dates))
