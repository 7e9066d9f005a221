"""Sheets as actuaries keep them: neighbours, several companies, part years, and readings that are questions."""

import datetime
import json

import numpy as np
import pytest
import xlsxwriter

from core.base.errors import UserError
from core.building.triangle_outcomes import examine
from core.cli.main import main
from core.data.choices import Choices, Filter, OpenChoice
from core.data.ranges import CellRange
from core.data.series.reader import read
from core.data.source import Source
from core.data.triangles.choices import TriangleChoices
from core.project import storage

PAID = [[100, 180, 220, 240, 245], [110, 205, 245, 270], [120, 210, 262], [125, 235], [140]]
INCURRED = [[260, 270, 260, 252, 248], [280, 300, 290, 280], [305, 320, 304], [325, 340], [355]]
STEPS = [np.diff(row, prepend=0).tolist() for row in PAID]
LINKS = [np.round(np.divide(row[1:], row[:-1]), 3).tolist() for row in PAID[:-1]]
RESERVE = 332.818
PREMIUMS = [["Earned premium"], ["Year", "Premium"], *([2019 + i, 400] for i in range(5))]
SUMMARY = [["Year", "Paid", "Case reserves", "IBNR"], *([2019 + i, row[-1], 30, 5 * i] for i, row in enumerate(PAID))]
ASSUMPTIONS = [["Assumptions"], ["Inflation", 0.05], ["Tail", "see note"], ["Discount", 0.02]]


def times(factor, rows=PAID):
    return [[factor * cell for cell in row] for row in rows]


def table(title, rows=PAID, ages=(12, 24, 36, 48, 60), corner="Accident year"):
    return [*[[title]] * bool(title), [corner, *ages], *([2019 + i, *row] for i, row in enumerate(rows))]


def under(*tables, gap=1):
    return [row for each in tables for row in (*each, *[[]] * gap)]


def beside(left, right, gap=1, down=0):
    width, right = max(map(len, left)) + gap, [[]] * down + right
    left = left + [[]] * (len(right) - len(left))
    return [[*row, *[""] * (width - len(row)), *(right[i] if i < len(right) else ())] for i, row in enumerate(left)]


def text(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def cells(*front, rows=PAID):
    return [[*front, 2019 + i, j + 1, cell] for i, row in enumerate(rows) for j, cell in enumerate(row)]


def examined(rows, **choices):
    return examine(Source(text(rows) if isinstance(rows, list) else rows), TriangleChoices(**choices))


def reserves(rows, **choices):
    found = examined(rows, **choices)
    if found.obstacle:
        raise found.obstacle
    return {label: round(outcome.reserve / RESERVE, 3) for label, outcome in found.outcomes.items()}


def question(rows, **choices):
    obstacle = examined(rows, **choices).obstacle
    assert isinstance(obstacle, OpenChoice), obstacle
    return obstacle


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name.replace("_", " "))
            for place, row in enumerate(rows):
                sheet.write_row(place, 0, row)
    return path


NEIGHBOURS = {
    "premiums": PREMIUMS,
    "summary": SUMMARY,
    "assumptions": ASSUMPTIONS,
    "incurred": table("Incurred", INCURRED),
    "increments": table("Incremental", STEPS),
    "untitled increments": table("", STEPS),
    "link ratios": table("Age-to-age factors", LINKS, ("12-24", "24-36", "36-48", "48-60")),
    "untitled link ratios": table("", LINKS, (1, 2, 3, 4)),
    "counts with a hole": table("Number of claims", [[5, 7, 8, 8, 8], [6, "", 9, 9], [4, 6, 7], [5, 8], [6]]),
    "remarks": [["Checked by the chief actuary"], ["All lines"]],
}
PLACES = {
    "below": under,
    "above": lambda ours, theirs: under(theirs, ours),
    "right below": lambda ours, theirs: under(ours, theirs, gap=0),
    "to the right": beside,
    "to the left": lambda ours, theirs: beside(theirs, ours),
    "lower right": lambda ours, theirs: beside(ours, theirs, gap=2, down=3),
}


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("neighbour", NEIGHBOURS)
def test_a_neighbour_neither_spoils_nor_refuses_the_triangle(neighbour, place):
    assert reserves(PLACES[place](table("Paid claims"), NEIGHBOURS[neighbour])) == {"": 1}


def test_neighbours_give_premiums_and_case_reserves():
    sheet = under(beside(table("Paid"), table("Incurred", INCURRED), gap=0), PREMIUMS)
    (triangle,) = examined(sheet).triangles.values()
    assert (triangle.premiums, triangle.case_reserves) == ((400,) * 5, (3, 10, 42, 105, 215))


def test_empty_rows_and_columns_inside_a_triangle_part_nothing():
    assert reserves([row for each in table("Paid") for row in (each, [])]) == {"": 1}
    assert reserves([[row[0], "", *row[1:]] for row in table("")]) == {"": 1}
    assert reserves(beside(table(""), [["Premium"], *[[400]] * 5])) == {"": 1}


def test_totals_and_other_measures_are_no_lines():
    motor, fire = table("Motor"), table("Fire", times(2))
    assert reserves(under(motor, fire, table("Total", times(3)))) == {"Motor": 1, "Fire": 2}
    assert reserves(under(table("The book", times(3)), motor, fire)) == {"Motor": 1, "Fire": 2}
    assert reserves(under(motor, fire, table("Cargo", times(3)))) == {"Motor": 1, "Fire": 2, "Cargo": 3}
    assert reserves(under(motor, [["Fire"], *fire[2:]])) == {"Motor": 1, "Fire": 2}
    both = under(table("Motor paid"), table("Motor incurred", INCURRED), table("Fire paid", times(2)))
    assert reserves(both) == {"Motor paid": 1, "Fire paid": 2}
    header = [["Line", "Origin", "Lag", "Paid"]]
    assert reserves(header + cells("A") + cells("B") + cells("All", rows=times(2))) == {"A": 1, "B": 1}
    assert reserves(header + cells("Santé")[:9] + cells("Sante\u0301.")[9:]) == {"Santé": 1}


def test_a_fault_in_one_line_is_named_and_not_passed_over():
    sheet = under(table("Motor"), table("Fire", [PAID[0], [110, "x", 245, 270], *PAID[2:]]))
    with pytest.raises(UserError, match="Fire: The cell C12"):
        reserves(sheet)
    assert reserves(sheet, range="A2:F7") == {"": 1}


def test_a_question_tells_what_each_answer_gives():
    asked = question(under(table("Gross paid"), table("Net paid", times(0.5))))
    assert (asked.choice, asked.outcomes) == ("share", {"gross": "reserve 332.8", "net": "reserve 166.4"})
    sheet = under(table("Base"), table("Stressed", times(2)))
    assert question(sheet).outcomes == {"A2:F7": "reserve 332.8", "A10:F15": "reserve 665.6", "*": "reserve 998.5"}
    assert question(under(table("Motor"), table("Total", times(3)))).choice == "range"
    scenarios = [["Scenario", "Origin", "Lag", "Paid"], *cells("Base"), *cells("Stressed", rows=times(2))]
    assert question(scenarios).choice == "line_column"
    assert reserves(scenarios, filters=(Filter("Scenario", ("stressed",)),)) == {"": 2}


@pytest.mark.parametrize(
    "choices",
    [
        {"range": "A10:F15"},
        {"range": "f15:$a$10"},
        {"range": "C12"},
        {"range": "B11:F15"},
        {"range": "A9:F"},
        {"header_row": 10},
        {"value_column": "stressed"},
    ],
)
def test_ways_to_point_at_a_table(choices):
    assert reserves(under(table("Base"), table("Stressed", times(2))), **choices) == {"": 2}


@pytest.mark.parametrize(
    ("choices", "named"),
    [
        ({"range": "13B"}, "no range"),
        ({"range": "K1:M9"}, "empty"),
        ({"range": "K1"}, "No table"),
        ({"header_row": 30}, "row 30"),
        ({"sheet": "Motor"}, "no sheets"),
        ({"period": "quarter"}, "origin period"),
        ({"development_column": "12", "layout": "rows"}, "development"),
        ({"origin_column": "Cohort"}, "no column"),
        ({"line_column": "Class"}, "no column"),
        ({"value_column": "Incurred"}, "titled"),
        ({"unit": "loss_ratios"}, "premiums"),
        ({"filters": (Filter("Line", ("Motor",)),)}, "no column"),
    ],
)
def test_an_option_that_cannot_be_obeyed_is_refused(choices, named):
    with pytest.raises(UserError, match=named):
        reserves(table("Paid"), **choices)


def test_a_sheet_is_read_by_its_own_name(tmp_path):
    path = workbook(tmp_path / "net incurred.xlsx", Motor=table(""), Motor_net=table("", times(0.5)))
    (triangle,) = examined(path, sheet="Motor").triangles.values()
    assert (triangle.basis, triangle.share) == ("paid", "gross")
    assert examined(path, sheet="Motor net").triangles[""].share == "net"
    sheets = {"Motor": table(""), "Motor_incr": table("", STEPS), "Fire": table("", times(2))}
    path = workbook(tmp_path / "all.xlsx", **sheets, Total=table("", times(3)))
    assert reserves(path, sheet="*") == {"Motor": 1, "Fire": 2}


@pytest.mark.parametrize("header", [("Company", "Cumulative paid"), ("Code", "Paid"), ("Insurer", "Amount")])
def test_the_sums_of_several_companies_are_not_taken_for_payments(header):
    rows = [[header[0], "Origin", "Lag", header[1]], *cells(101), *cells(202, rows=times(2))]
    assert reserves(rows) == {"": 3}
    assert reserves(rows, filters=(Filter(header[0], ("202",)),)) == {"": 2}
    assert reserves([[*rows[0][:3], "Paid"], *cells(101, rows=STEPS), *cells(202, rows=STEPS)]) == {"": 2}
    assert reserves([row[1:] for row in rows]) == {"": 3}


def test_companies_in_a_wide_table_are_added_up():
    rows = [[company, 2019 + i, *row] for company in (7, 9) for i, row in enumerate(PAID)]
    assert reserves([["Company", "Year", 1, 2, 3, 4, 5], *rows]) == {"": 2}


@pytest.mark.parametrize("columns", [("Evaluation date", "Paid"), ("Date of payment", "Paid to date")])
def test_a_loss_run_counts_each_claim_once_even_after_it_leaves_the_file(columns):
    rows = [
        [f"C{year}{day}", f"{year}-{day}", f"{year + lag - 1}-12-31", amount]
        for day in ("01-10", "05-17")
        for year, lag, amount in cells()
    ]
    closed = [["X", "2019-02-02", "2019-12-31", 50]]
    (triangle,) = examined([["Claim number", "Date of loss", *columns], *rows, *closed]).triangles.values()
    assert triangle.rows.as_list(slice(None)) == [[2 * cell + 50 for cell in PAID[0]], *times(2)[1:]]


def test_payments_that_are_said_to_be_cumulative_are_read_so():
    rows = [[f"{year}-03-0{year % 9 + 1}", f"{year + lag - 1}-12-2{lag}", amount] for year, lag, amount in cells()]
    assert reserves([["Loss date", "Payment date", "Amount"], *rows], values="cumulative") == {"": 1}


@pytest.mark.parametrize(
    ("header", "written"),
    [
        ("Loss year,Loss month,Payment year,Payment month", lambda year, quarter: f"{year},{3 * quarter}"),
        ("Accident year,Accident quarter,Calendar year,Calendar quarter", lambda year, quarter: f"{year},Q{quarter}"),
        ("Loss date,Payment date", lambda year, quarter: f"{year}-{3 * quarter:02}-30"),
    ],
)
def test_part_years(header, written):
    """Fourteen quarters, each paid as 40, 30, 15, 8, 4, 2, 1, of which 116 is still to come."""
    names = [written(2020 + place // 4, place % 4 + 1) for place in range(14)]
    pattern = enumerate((40, 30, 15, 8, 4, 2, 1))
    rows = [[names[i], names[i + j], paid] for j, paid in pattern for i in range(14 - j)]
    assert examined([[header, "Paid"], *rows]).outcomes[""].reserve == pytest.approx(116)


def test_ages_are_kept_as_written():
    assert examined(table("", ages=(15, 27, 39, 51, 63))).triangles[""].ages == [15, 27, 39, 51, 63]
    rows = [["Half-year", 12, 18, 24, 30, 6]]
    for name, row in zip(("2021 H2", "2022 H1", "2022 H2", "2023 H1", "2023 H2"), PAID, strict=True):
        rows.append([name, *row[1:], *[""] * (5 - len(row)), row[0]])
    assert reserves(rows) == {"": 1}


@pytest.mark.parametrize("header", ["lags", "ages", "dates"])
def test_quarters_that_develop_by_years_are_joined(header):
    names = {"lags": range(1, 6), "ages": range(12, 61, 12), "dates": [f"{year}-12-31" for year in range(2019, 2024)]}
    rows = [
        [f"{2019 + i}Q{quarter}", *[""] * i * (header == "dates"), *row]
        for i, row in enumerate(PAID)
        for quarter in (1, 2, 3, 4)
    ]
    found = examined([["Origin", *names[header]], *rows])
    assert found.triangles[""].rows.as_list(slice(None)) == times(4) and found.triangles[""].origins[0] == "2019"


def test_loss_ratios_become_money_only_with_premiums():
    def sheet(title, written):
        rows = ([2019 + i, 400, *map(written, row)] for i, row in enumerate(PAID))
        return [[title], ["Year", "Premium", 1, 2, 3, 4, 5], *rows]

    assert reserves(sheet("Paid loss ratios", lambda cell: cell / 400)) == {"": 1}
    assert reserves(sheet("Paid", lambda cell: f"{cell / 4}%")) == {"": 1}
    assert question(sheet("Paid", lambda cell: cell / 400)).outcomes["loss_ratios"] == "reserve 332.8"
    assert question(table("Loss ratios", times(0.0025))).choice == "unit"


def test_what_is_no_triangle_of_money_is_refused_or_asked_about():
    diagonal = [["Accident date", "Valuation date", "Loss"], *([f"{2019 + i}08", 202311, 900 + i] for i in range(4))]
    assert "diagonal" in str(examined(diagonal).obstacle)
    assert "No triangle" in str(examined(SUMMARY).obstacle)
    assert question(table("Number of claims")).choice == "outcome"
    missing = [row for row in table("") if row[0] != 2021]
    assert question(missing).choice == "blanks" and examined(missing, blanks="zero").outcomes[""].latest == 890
    assert any("thousands" in note for note in examined(table("Paid, $ thousands")).found.work.notes)


def test_an_outcome_that_no_insurer_has_is_a_question():
    steep = table("", [[1, 30, 900], [1, 40], [60]], (1, 2, 3))
    assert question(steep).choice == "outcome"
    accepted = examined(steep, outcome="accepted")
    assert accepted.obstacle is None and len(accepted.found.work.warnings) == 1
    assert question(table("", [[300, 285, 270], [310, 290], [320]], (1, 2, 3))).choice == "basis"
    assert question(beside(table(""), [["Premium"], *[[400_000]] * 5], gap=0)).choice == "outcome"
    square = table("", [row + [row[-1] + 5 * step for step in range(1, 6 - len(row))] for row in PAID])
    assert question(square).outcomes == {"2023-12-31": "reserve 332.8", "2027-12-31": "reserve 0"}
    assert reserves(square, valuation_date=datetime.date(2023, 12, 31)) == {"": 1}


def test_a_template_follows_its_table_as_it_grows_and_moves(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    earlier = [row[:-1] for row in PAID[:-1]]
    for name, rows in (("old", earlier), ("new", PAID)):
        ages = range(1, len(rows) + 1)
        sheet = under(table("Base", rows, ages), table("Stressed", times(2, rows), ages))
        (tmp_path / f"{name}.csv").write_text(text(sheet))
    assert main(["new", "--triangle", "old.csv", "--range", "A9:E13", "-o", "a.solvency"]) == 0
    assert main(["template", "a.solvency", "-o", "t.solvency"]) == 0
    assert main(["update", "t.solvency", "--triangle", "new.csv", "-o", "b.solvency"]) == 0
    line = storage.load(tmp_path / "b.solvency").line
    assert line.reserve.amount is None and line.held_reserve.amount == pytest.approx(2 * RESERVE, rel=1e-5)
    assert main(["update", "t.solvency", "--triangle", "new.csv", "--triangle-range", "A2", "-o", "b.solvency"]) == 0
    assert storage.load(tmp_path / "b.solvency").line.held_reserve.amount == pytest.approx(RESERVE, rel=1e-5)


def test_a_register_is_read_from_its_range_with_the_sheets_row_numbers(tmp_path, capsys):
    claims = [["Date", "Amount"], ["2023-01-14", 400], ["2023-04-20", "lost"], ["2023-12-18", 650], ["2023-12-19", 5]]
    path = workbook(tmp_path / "book.xlsx", Data=under(table("Paid"), beside(PREMIUMS, claims, down=1)))
    assert main(["inspect", str(path), "--kind", "claims", "--range", "D10", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["sum"], found["range"], found["header_row"], found["skipped"][0]["row"]) == (1055, "D10:E14", 10, 12)
    cut = read(path, "claims", Choices(range="D10:E13"))
    assert cut.values.sum() == 1050 and any("row 14" in warning for warning in cut.warnings)
    assert read(path, "premiums", Choices(range="A10:B15")).values.sum() == 2000


def test_premiums_that_stand_again_count_once():
    repeated = [["Company", "Accident year", "Lag", "Paid", "Earned premium"]]
    repeated += [[*row, 400 + row[1] % 10] for company in ("A", "B") for row in cells(company)]
    assert read(text(repeated), "premiums").values.sum() == 2 * 2015
    growing = [["Origin", "Lag", "Premium"], *cells()]
    assert read(text(growing), "premiums").values.sum() == 1152
    assert read(text([growing[0], *cells(rows=STEPS)]), "premiums").values.sum() == 1152
    months = [[f"{year}-{month:02}-01", 10 * month] for year in (2022, 2023) for month in range(1, 13)]
    assert read(text([["Date", "Cumulative premium"], *months]), "premiums").values.tolist() == [10] * 24


def test_a_flag_is_no_policy_limit():
    rows = [["HasKmLimit", "Amount"], *([int(i == 3), 100 + 37 * i] for i in range(40))]
    assert read(text(rows), "claims").limits is None


@pytest.mark.parametrize("name", ["B13:G18", "AA5:AB", "C7"])
def test_a_range_is_written_as_it_is_read(name):
    assert str(CellRange.parse(name.lower())) == name


def test_a_second_column_of_labels_is_not_added_up_unasked():
    def sheet(name, **kinds):
        rows = [row for line in ("Motor", "Fire") for kind in kinds for row in cells(line, kind, rows=kinds[kind])]
        return [["Line", name, "Origin", "Lag", "Value"], *rows]

    assert reserves(sheet("Measure", Paid=PAID, Incurred=INCURRED)) == {"Motor": 1, "Fire": 1}
    assert reserves(sheet("Basis", Gross=PAID, Net=times(0.5)), share="net") == {"Motor": 0.5, "Fire": 0.5}
    assert question(sheet("Scenario", Base=PAID, High=times(2))).choice == "outcome"
    assert reserves(sheet("Company", A=PAID, B=PAID, Total=times(2))) == {"Motor": 2, "Fire": 2}
    gap = sheet("Company", A=PAID, B=[PAID[0], [110, "", 245, 270], *PAID[2:]])
    assert any("without an amount" in warning for warning in examined(gap).found.work.warnings)


def test_the_forms_of_annual_reports_and_supervisors():
    ages = ["At end of accident year", "One year later", "Two years later", "3 years later", "Four years later"]
    report = [[age, *(row[j] for row in PAID if j < len(row))] for j, age in enumerate(ages)]
    totals = ["Current estimate", *(row[-1] for row in PAID)]
    assert reserves([["Accident year", *range(2019, 2024)], *report, totals]) == {"": 1}
    origins = ("N-4", "N-3", "N-2", "N-1", "N")
    form = [[origins[i], f"R0{i}10", *row, *[""] * i, "", sum(row)] for i, row in enumerate(STEPS)]
    assert reserves([["Year", "", *range(5), "", "Sum of years"], ["", "", "C0010", "C0020"], *form]) == {"": 1}


@pytest.mark.parametrize("place", [1, 5, 7])
@pytest.mark.parametrize(
    "between",
    [[[]], [["checked"]], [[], ["Branch", "North"]], [["Motor", "", "", "", "see file"]], [[], ["Page 2"], None]],
)
def test_a_remark_within_a_list_does_not_end_it(between, place):
    header, rows = ["Line", "Origin", "Lag", "Paid", "Remark"], cells("Motor")
    inserted = [header if row is None else row for row in between]
    assert reserves([header, *rows[:place], *inserted, *rows[place:]]) == {"Motor": 1}


def test_a_long_list_is_read_to_its_end_whatever_stands_where_the_search_for_tables_stops():
    rows = [[f"{2020 + i % 3}-01-{1 + i % 27:02}", f"2022-12-{1 + i % 31:02}", 10] for i in range(900)]
    sheet = [["Loss date", "Payment date", "Amount"], *rows[:698], ["checked"], *rows[698:]]
    assert examined(sheet, period="year").triangles[""].latest_total == 9000


def test_a_register_that_runs_into_another_table_says_so():
    first = [["Date", "Amount"], ["2023-01-14", 400], ["2023-04-20", 90]]
    for header, warned in ((["Date", "Amount"], False), (["Date", "Budget"], True)):
        reading = read(text(under(first, [header, ["2023-05-01", 7], ["2023-06-02", 8]])), "claims")
        assert any("several tables" in warning for warning in reading.warnings) == warned
