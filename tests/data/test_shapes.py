"""What a row of a claims file is."""

import datetime
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.base.errors import UserError
from core.data.choices import Choices, Filter, IsTriangle, Mendable, OpenChoice
from core.data.series.gaps import find_gaps
from core.data.series.lines import split_by_line
from core.data.series.reader import read, understand
from core.data.source import Source


def claims(text, **choices):
    return read(text.replace("|", "\n"), "claims", Choices(**choices))


def offers(text, **choices):
    found = understand(Source(text.replace("|", "\n")), "claims", Choices(**choices))
    return [(offer.choice, offer.value) for offer in found.offers]


def question(text, **choices):
    with pytest.raises(OpenChoice) as asked:
        claims(text, **choices)
    return asked.value.choice, list(asked.value.options)


def csv(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


@pytest.mark.parametrize(
    "text",
    [
        "ClaimNo,AccidentDate,PaymentDate,PaymentAmount|1,2023-01-14,2023-02-01,100|2,2023-05-14,2023-06-01,70|"
        "1,2023-01-14,2024-03-01,50",
        "Claim,Date,Payment|1001,2023-02-14,50|1001,2023-01-14,100|1002,2023-05-14,70",
        "Claim ID,Date,Loss date,Paid|k-1,2023-02-01,2023-01-14,100|K-1 ,2023-03-01,,50|K-2,2023-06-01,2023-05-14,70",
        "Claim number,Loss date,Type,Amount|A,2023-01-14,Payment,180|A,2023-01-14,Salvage,30|B,2023-05-14,Payment,70",
        "Claim number,Loss date,Type,Amount|A,2023-01-14,Payment,180|A,2023-01-14,Recovery,-30|B,2023-05-14,Payment,70",
        "Claim ref,Date of loss,Paid,Recovered|A,2023-01-14,180,|A,2023-01-14,,30|B,2023-05-14,70,",
        "Claim ref,Date of loss,Paid,Recovered|A,2023-01-14,180,|A,2023-01-14,,-30|B,2023-05-14,70,",
        "Claim ID,Loss date,Paid,Outstanding|A,2023-01-14,40,900|A,2023-01-14,60,50|B,2023-05-14,70,0",
        "Claim ID,Loss date,Paid,Reserve|A,2023-01-14,0,140|A,2023-01-14,60,-50|B,2023-05-14,70,0",
        "Claim ID,Loss date,Cover,Paid,Reserve|A,2023-01-14,Hull,0,90|A,2023-01-14,Injury,10,50|B,2023-05-14,Hull,70,0",
        "Claim ID,Loss date,Dev year,Paid|A,2023-01-14,1,100|A,2023-01-14,2,50|B,2023-05-14,1,70",
        "Номер убытка;Полис;Дата выплаты;Дата страхового случая;Сумма выплаты|У-1;Д1;20.01.2023;14.01.2023;100|"
        "У-1;Д1;25.02.2023;14.01.2023;50|У-2;Д1;20.06.2023;14.05.2023;70",
        "№ выплатного дела;Дата ДТП;Возмещение;Суброгация|1;14.01.2023;100;0|1;14.01.2023;70;20|2;14.05.2023;70;0",
    ],
)
def test_payments_are_summed_by_claim_at_the_date_of_loss(text):
    reading = claims(text)
    assert (reading.shape, reading.rows, reading.values.tolist()) == ("payments", 3, [150, 70])
    assert list(map(str, reading.dates)) == ["2023-01-14", "2023-05-14"]
    assert claims(text, shape="claims", date_column="none").rows_in is None


@given(
    st.lists(st.tuples(st.integers(1, 6), st.integers(-5000, 90000)), min_size=1, max_size=12, unique_by=lambda p: p[1])
)
def test_a_ledger_gives_each_claims_sum_in_any_order(payments):
    rows = [(f"K{claim}", f"2023-0{claim}-15", cents / 100) for claim, cents in payments]
    sums = [sum(cents for own, cents in payments if own == claim) / 100 for claim in sorted(dict(payments))]
    # A first or last row that equals the sum of the others would be taken for their total.
    if len(rows) < 3 or all(2 * cents != sum(c for _k, c in payments) for _claim, cents in payments):
        for ordered in (rows, rows[::-1]):
            reading = claims(csv("Claim ID,Date of loss,Paid", *zip(*ordered, strict=True)))
            assert reading.values == pytest.approx(sums) and reading.claims == sum(total > 0 for total in sums)


@pytest.mark.parametrize(
    "text",
    [
        "Policy number,Date of loss,Amount|P1,2023-01-14,100|P1,2023-03-14,50|P2,2023-05-14,70",
        "Claim ID,Date of loss,Amount|n/a,2023-01-14,100|n/a,2023-03-14,50|,2023-05-14,70",
        "Claim ID,Date,Number of claims,Amount|1,2023-01-14,2,100|2,2023-03-14,2,50|3,2023-05-14,1,70",
        "Date,Number of previous claims,Amount|2023-01-14,0,100|2023-03-14,2,50|2023-05-14,1,70",
        "Date,Claim count,Amount|2023-01-14,1,100|2023-03-14,1,50|2023-05-14,1,70",
        "Number,Date,Amount|1,2023-01-14,100|2,2023-03-14,50|3,2023-05-14,70",
        "Date,Cover 1,Cover 2,Cover 3,Total|2023-01-14,10,20,70,100|2023-02-14,10,40,,50|2023-03-14,10,50,10,70",
        "Accident year,Report year,Amount|2021,2021,100|2021,2022,50|2022,2022,70",
        "Date,Type,Amount|2023-01-14,All risks,100|2023-03-14,Total,50|2023-05-14,Partial,70",
    ],
)
def test_claims_that_resemble_something_else_stay_claims(text):
    reading = claims(text, date_column="Accident year" if "Report year" in text else None)
    assert (reading.shape, reading.values.tolist()) == ("claims", [100, 50, 70])


def test_numbers_that_start_again_each_year_are_asked_about():
    text = "Claim no,Date,Amount|1,2022-01-14,100|2,2022-03-14,50|1,2023-05-14,70|2,2023-06-14,20"
    assert question(text) == ("shape", ["claims", "payments"])
    assert (claims(text, shape="claims").claims, claims(text, group_by="none").claims) == (4, 4)
    assert claims(text, shape="payments").values.tolist() == claims(text, group_by="1").values.tolist() == [170, 70]


@pytest.mark.parametrize(
    ("text", "last"),
    [
        (
            "Claim ID,Loss year,As of,Paid|1,2022,2023-12-31,150|1,2022,2022-12-31,100|2,2023,2023-12-31,70",
            [150, 70],
        ),
        ("Claim ID,Incurred|1,190|1,150|2,70", [150, 70]),
        ("Claim ID,Claim size|1,5|1,5|2,7|2,7|2,7|3,9|3,9", [5, 7, 9]),
    ],
)
def test_rows_that_restate_a_claim_are_never_summed_in_silence(text, last):
    assert question(text) == ("shape", ["payments", "valuations"])
    reading = claims(text, shape="valuations")
    assert reading.values.tolist() == last and set(reading.skipped_counts) == {"superseded"}


@pytest.mark.parametrize(
    "text",
    [
        "Date,Paid to date,O/S|2023-01-14,100,10|2023-03-14,,50",
        "Date,Paid,Case reserve,Incurred|2023-01-14,100,10,110|2023-03-14,50,0,50",
        "Date,Paid,Reserve,Total|2023-01-14,100,10,110|2023-03-14,50,0,50",
        "Date,Paid loss,Paid ALAE,Outstanding loss,Reinsurance recovery|2023-01-14,100,7,10,3|2023-03-14,50,0,0,0",
        "Date,Paid,Outstanding,Salvage|2023-01-14,105,10,5|2023-03-14,50,0,",
        "Дата;Заявлено;Оплачено;Резерв убытка|14.01.2023;500;100;10|14.03.2023;70;50;0",
    ],
)
def test_what_was_incurred_is_read_and_said(text):
    reading = claims(text)
    assert reading.values.tolist() == [110, 50]
    assert "incurred" in reading.meaning or "outstanding" in reading.notes[0]


def test_a_column_given_by_the_user_is_read_alone_with_an_offer():
    text = "Date,Paid,Outstanding|2023-01-14,100,10|2023-03-14,50,0"
    reading = claims(text, value_column="Paid")
    assert reading.values.tolist() == [100, 50] and "“Outstanding” is not added" in reading.warnings[0]
    assert offers(text, value_column="Paid") == [("add_columns", ("Outstanding",))]


def test_added_columns():
    text = "Building,Contents|100,10|,5|,|7,ten|3,#REF!|20,"
    assert question(text)[1][0] == "Building + Contents"
    for choices in ({"value_column": "Building + Contents"}, {"value_column": "1", "add_columns": ("contents",)}):
        reading = claims(text, **choices)
        assert (reading.values.tolist(), reading.skipped_counts) == (
            [110, 5, 20],
            {"blank": 1, "error": 1, "bad_value": 1},
        )
    with pytest.raises(UserError, match="twice"):
        claims(text, value_column="Building", add_columns=("Building",))


@pytest.mark.parametrize(
    "text",
    [
        "Region,Policies,Claims,Payment|North,410,10,5000|South,220,4,3000",
        "Year,Claims,Losses|2020,10,5000|2021,4,3000",
        "Year,Number of claims,Paid|2020.0,10.0,5000.0|2021.0,4.0,3000.0|2022.0,many,70.0",
        "Month,Count,Total|2023-01,10,5000|2023-02,4,3000",
        "Zone,Claim_Count,Severity|A,10,500|B,4,750|Total,14,571.43",
        "Zone,No. of claims,Average cost,Total cost|A,10,500,5000|B,4,750,3000",
        "veh_value,numclaims,claimcst0|1.06,10,5000|3.2,4,3000",
        "Год;Количество договоров;Количество убытков;Сумма выплат|2020;900;10;5000|2021;800;4;3000|Итого;1700;14;8000",
        "Регион;Число страховых случаев;Средняя выплата|Москва;10;500|Тула;4;750",
        "Вид;Кол-во;Сумма|КАСКО;10;5000|ОСАГО;4;3000",
    ],
)
def test_totals(text):
    reading = claims(text)
    assert (reading.shape, reading.counts.tolist(), reading.values.tolist()) == ("totals", [10, 4], [5000, 3000])


def test_policies_without_claims_keep_their_exposure():
    reading = claims("IDpol,ClaimNb,Exposure,ClaimAmount|1,0,0.5,|3,1,1,1200|5,2,0.25,900|8,,1,|9,1,1,")
    assert (reading.claims, reading.exposure.sum(), reading.skipped_counts) == (3, 2.75, {"no_value": 1})


def test_a_years_exposure_on_each_of_its_claims_counts_once():
    assert claims("Year,Exposure,Loss|2022,1000,50|2022,1000,70|2023,1200,90").exposure.tolist() == [500, 500, 1200]
    assert claims("Year,Exposure,Loss|2022,1,50|2022,0.5,70|2023,1,90").exposure is None


@pytest.mark.parametrize(
    ("text", "choice"),
    [
        ("Year,Reported claims,Closed claims,Paid|2020,100,90,510000|2021,120,80,590000", "count_column"),
        ("Date,Claim count,Amount|2023-01-14,0,100|2023-03-14,2,50|2023-04-14,0,70", "shape"),
        ("Year,Paid|2019,500|2020,510|2021,590|2022,570", "shape"),
        ("Claim size,Frequency|100,50|200,30|500,12|1000,4", "amounts"),
        ("Zone,Claims,Cost|a,50,910|b,40,905|c,7,930|d,120,880|e,20,900", "amounts"),
        ("Region,Policies,Claims|N,410,12|S,220,5|E,930,31", "value_column"),
        ("EventID,Rate,Loss|501,0.01,100|502,0.002,5000", "shape"),
    ],
)
def test_what_the_file_does_not_settle_is_asked(text, choice):
    asked, options = question(text)
    assert asked == choice and claims(text, **{choice: options[0]}).rows > 1


@pytest.mark.parametrize(
    ("text", "known"),
    [
        ("Band,Average claim,Claim count|0-1000,450,6|1000-5000,2300,3|5000+,9100,1", True),
        ("From,To,Number of claims,Total amount|0,1000,6,2700|1000,5000,3,6900|5000,,1,9100", True),
        ("Размер убытка;Количество;Сумма|до 1 тыс.;6;2700|от 1 до 5 тыс.;3;6900|свыше 5 тыс.;1;9100", True),
        ("Size;Claims;Cost|< $1,000;6;450|$1,000 – $5,000;3;2300|> $5,000;1;9100", True),
        ("Size band,Claims|Up to 1000,6|Up to 5000,3|Above 5000,1|Total,10", False),
        ("Lower limit,Number of claims|0,6|1000,3|5000,1", False),
    ],
)
def test_size_bands(text, known):
    reading = claims(text, scale=2)
    assert (reading.lower.tolist(), reading.upper.tolist()) == ([0, 2000, 10000], [2000, 10000, np.inf])
    assert (reading.claims, reading.amounts_known) == (10, known) and (not known or reading.values.sum() == 37400)


def test_bands_of_something_else_are_no_size_bands():
    assert claims("Group,Claims,Paid|17-20,10,50000|21-24,20,90000|25+,50,210000").lower is None


@pytest.mark.parametrize(
    "text",
    [
        "Accident Year,12,24,36,48|2020,100,150,170,175|2021,110,160,180,|2022,120,170,,|2023,130,,,",
        "AY,Dev 1,Dev 2,Dev 3,Premium|2021,110,160,180,500|2022,120,170,,510|2023,130,,,520",
        "Origin,1,2,3|2021,110,160,180|2022,120,170,190",
        "Год события;2021;2022;2023|2021;110;160;180|2022;;120;170|2023;;;130",
        "Треугольник выплат||Квартал;0;1;2|1 кв. 2023;110;160;180|2 кв. 2023;120;170;0|3 кв. 2023;130;0;0|"
        "Итого;360;330;180",
        "100;150;170;175;176|110;160;180;185|120;170;190|130;180|140",
        "Год убытка;Год выплаты;Сумма|2021;2021;10|2021;2022;20|2021;2023;30|2022;2022;40|2022;2023;50|2023;2023;60",
        "Line,AccidentYear,DevelopmentLag,CumPaidLoss|"
        "A,2022,1,10|A,2022,2,20|A,2023,1,30|B,2022,1,15|B,2022,2,25|B,2023,1,35",
        "Origin,Valuation,Paid|2022-01-01,2022-12-31,40|2022-01-01,2023-12-31,50|2023-01-01,2023-12-31,60",
        "Year,Age,Claim count,Paid|2021,12,1,10|2021,24,2,20|2021,36,3,30|2022,12,1,40|2022,24,2,50|2023,12,2,60",
    ],
)
def test_a_triangle_is_no_list_of_claims(text):
    with pytest.raises(IsTriangle, match="triangle"):
        claims(text, value_column="3")


def test_claims_with_years_of_accident_and_of_payment_are_no_triangle():
    random = np.random.default_rng(1)
    for size in (12, 40, 400):
        origins = random.integers(2016, 2024, size)
        lags = random.integers(0, 2024 - origins)
        text = csv("Accident year,Development year,Paid", origins, lags, random.lognormal(7, 1, size).round(2))
        assert claims(text, date_column="1").claims == size


@pytest.mark.parametrize(
    "text",
    [
        "Region,Cover,Amount|N,Glass,120|N,Theft,880|N,All,1000|S,Glass,310|S,Theft,440|S,All,750|"
        "All,Glass,430|All,Theft,1320|All,All,1750",
        "Date,Line,Amount|2022-12-31,Total,1000|2022-12-31,A,120|2022-12-31,B,880|2023-12-31,Total,750|"
        "2023-12-31,A,310|2023-12-31,B,440",
        "Зона;Вид;Выплаты|1;Все виды;1001|1;А;120|1;Б;880|2;А;310|2;Б;440",
        "Line,Amount|a,120|b,880|c,310|d,440||Line,Number of claims|a,3|b,4",
        "Line,Amount|a,120|b,880|c,310|d,440||In thousands|Line,Amount|a,3|b,4",
        "Line,Amount|a,120|b,880||Shares in %|a,12|b,88||Line,Amount|c,310|d,440",
        "Line,Amount|a,120|a share,12%|b,880|c,310|d,440",
        "Line,Unit,Value|a,EUR,120|a,Number,5|b,EUR,880|c,EUR,310|d,EUR,440",
    ],
)
def test_subtotals_and_other_tables_are_left_out(text):
    reading = claims(text)
    assert reading.values.tolist() == [120, 880, 310, 440]
    assert reading.skipped_counts.keys() & {"total", "other_table"}


def test_a_second_table_in_the_same_unit_is_read():
    assert claims("Date,Amount|2023-01-14,120|2023-02-14,880||Date,Paid|2023-03-31,55|2023-04-28,61").claims == 4


def test_a_storm_is_pointed_out_and_can_be_summed():
    days = [*np.datetime64("2023-01-02") + 9 * np.arange(40), *[np.datetime64("2023-11-03")] * 30]
    text = csv("Date,Cat code,Amount", days, [""] * 40 + ["Ciaran"] * 30, 100 + np.arange(70) % 7)
    assert "30 claims on 3 Nov 2023" in claims(text).warnings[0]
    assert offers(text) == [("group_by", "Cat code"), ("group_by", "day")]
    for by in ("Cat code", "day"):
        reading = claims(text, group_by=by)
        assert (reading.shape, reading.rows, reading.claims, reading.warnings) == ("claims", 70, 41, ())
        assert reading.values.sum() == claims(text).values.sum()
    assert not claims(text, group_by="none").warnings
    with pytest.raises(UserError, match="by day"):
        claims("Year,Amount|2022,5|2022,9", group_by="day")


def test_limits_follow_the_scale_and_the_expenses():
    text = "Loss,ALAE,Limit|100,30,100|90,30,100|500,0,-99"
    assert claims(text, scale=10).limits.tolist() == [1000, 1000, np.inf]
    with_expenses = claims(text, add_columns=("ALAE",))
    assert (with_expenses.values >= with_expenses.limits).tolist() == [True, False, False]
    assert claims("Loss,Limit|100,5|90,5").limits is None and claims(text, limit_column="none").limits is None


@pytest.mark.parametrize("years", [1000, 10_000, 50_000])
def test_simulated_years(years):
    random = np.random.default_rng(years)
    numbers = np.sort(random.integers(1, years - 3, 600))
    text = csv("Year,Event ID,Loss", numbers, random.integers(1, 900, 600), random.lognormal(9, 2, 600).round(2))
    reading = claims(text)
    assert (reading.years, reading.dates, reading.year_numbers.tolist()) == (years, None, numbers.tolist())
    assert claims(text, simulated_years=2 * years).years == 2 * years
    assert claims(text, group_by="Event ID").claims > 590
    with pytest.raises(UserError, match="the last in the file"):
        claims(text, simulated_years=10)


def test_gaps_are_named_but_not_chance_or_seasons():
    random = np.random.default_rng(1)

    def dates(size):
        return np.sort(np.datetime64("2018-01-01") + random.integers(0, 5 * 365, size))

    assert sum(bool(find_gaps(dates(size), "day")) for size in (5, 20, 60, 300) for _again in range(100)) <= 1
    days = dates(600)
    assert find_gaps(days[days.astype("datetime64[M]").astype(int) % 12 < 8], "day") == ()
    kept = days[(days < np.datetime64("2020-03-01")) | (days >= np.datetime64("2020-09-01"))]
    gap = (datetime.date(2020, 3, 1), datetime.date(2020, 8, 31))
    assert find_gaps(kept, "day") == find_gaps(kept.astype("datetime64[M]").astype(kept.dtype), "month") == (gap,)
    assert "Mar 2020 – Aug 2020" in claims(csv("Date,Amount", kept, np.arange(len(kept)) % 97 + 0.5)).warnings[0]
    assert "2021" in claims("Year,Claims,Paid|2019,50,9000|2020,60,9500|2022,55,9900").warnings[0]


LEDGER = (
    "Claim ID,Loss date,Branch,Product,Paid|1,2023-01-14,N,Motor,10|1,2023-01-14,N,motor,20|1,2023-01-14,N,Fire,400|"
    "2,2023-03-14,S,Fire,80|3,2023-04-14,S,Motor,5"
)


def test_a_split_line_is_what_its_filter_gives():
    assert [(each.name, each.likely) for each in claims(LEDGER).line_columns] == [("Product", True), ("Branch", False)]
    lines = split_by_line(claims(LEDGER, line_column="product"))
    assert {name: line.values.tolist() for name, line in lines.items()} == {"Fire": [400, 80], "Motor": [30, 5]}
    for line in lines.values():
        again = read(LEDGER.replace("|", "\n"), "claims", line.choices)
        assert (again.values.tolist(), again.skipped_counts) == (line.values.tolist(), line.skipped_counts)


def test_choices_survive_json_and_fit_the_next_file():
    first = claims("Claim ID,Date,Line,Paid,Reserve|1,2023-01-14,a,10,5", filters=(Filter("Line", ("a",)),), scale=10)
    choices = Choices.from_json(json.loads(json.dumps(first.choices.as_json())))
    assert choices == first.choices
    following = "Q2\nLine;Reserve;Paid;Date;Claim ID\na;0;1,5;14.04.2023;7\na;2;3;14.04.2023;7\nb;0;9;15.04.2023;8"
    assert read(following, "claims", choices).values.tolist() == [65]
    for spoiled in ({"colour": "red"}, {"scale": "2"}, {"shape": "round"}, {"filters": ["a"]}, {"add_columns": "a"}):
        with pytest.raises(ValueError, match="not a valid choice"):
            Choices.from_json(spoiled)


def test_a_short_header_is_mended_by_the_options_that_the_refusal_names():
    text = "Date,Amount|2023-01-14,x,120|2023-02-14,y,880|2023-03-14,z,80"
    with pytest.raises(Mendable) as refusal:
        claims(text)
    assert refusal.value.choices["header_row"] == "0"
    assert claims(text, header_row=0, value_column="3", date_column="1").values.tolist() == [120, 880, 80]


def test_a_space_before_the_cents():
    assert claims("Date;Amount|2023-01-14;$7 .50|2023-01-15;(1,200 .25)|2023-01-16;").values.tolist() == [7.5, -1200.25]


def test_a_price_index_and_exposure():
    assert read("Year,CPI\n2021,100\n2022,108.5\n", "index").values.tolist() == [100, 108.5]
    text = "Year,Policies,Number of claims\n2021,900,40\n2022,950,44\nTotal,1850,84\n"
    assert read(text, "exposure").values.tolist() == [900, 950]


def test_the_public_registers(shared_data):
    def register(name, **choices):
        return read(shared_data / "registers" / f"{name}.csv", "claims", Choices(**choices))

    for name in ("raa_long", "friedland_xyz", "taylor_ashe_incremental"):
        with pytest.raises(IsTriangle):
            register(name)
    swedish, limited = register("swedish_motor"), register("liability_with_limits")
    assert (swedish.claims, swedish.values.sum(), round(swedish.exposure.sum())) == (113_171, 560_790_681, 2_383_170)
    assert register("uk_collision_cells").claims == 8942 and (limited.values >= limited.limits).sum() == 34
    with pytest.raises(OpenChoice) as asked:
        register("nfip_eastern")
    floods = register("nfip_eastern", value_column=next(iter(asked.value.options)), group_by="day")
    assert (floods.claims, floods.values.sum()) == (124, pytest.approx(13_411_352.4))


def test_a_split_line_counts_its_own_duplicates():
    text = "Date,Amount,Product|2023-01-14,5,Motor|2023-01-14,5,Motor|2023-02-01,70,Fire|2023-03-09,8,Motor"
    lines = split_by_line(claims(text, line_column="Product"))
    assert {name: line.duplicates for name, line in lines.items()} == {"Fire": 0, "Motor": 1}
