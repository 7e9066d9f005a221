"""Encodings, workbooks, limits and files that cannot be read."""

import datetime
import zipfile

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

import resources
from build_scripts.sample_data import formats
from core.base.errors import Cancelled, UserError
from core.base.task import Task
from core.data import limits
from core.data.choices import ALL_SHEETS, Choices, OpenChoice
from core.data.series.reader import read, understand
from core.data.source import Source
from core.data.table import BLOCK_ROWS, Block

SAMPLES = resources.FOLDER / "examples" / "formats"
DAY = datetime.date(2023, 3, 25)


def workbook(path, sheets, corner=(0, 0)):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd.mm.yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(corner[0] + number, corner[1], row)
    return path


@pytest.mark.parametrize("extension", ["csv", "txt", "xlsx", "xls", "ods"])
def test_every_format_gives_the_same_rows(extension):
    reading = read(SAMPLES / f"claims_made_up.{extension}", "claims")
    assert list(zip(reading.dates.tolist(), reading.values.tolist(), strict=True)) == formats.claims()


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866"])
@pytest.mark.parametrize("header", ["Дата;Сумма", "ДАТА;СУММА", "дата убытка;выплата", "Дата;Ущерб, руб."])
def test_russian_encodings(tmp_path, encoding, line_end, header):
    path = tmp_path / "a.csv"
    path.write_bytes(f"{header}\n25.03.2023;1\u00a0234,50\n26.03.2023;7\n".replace("\n", line_end).encode(encoding))
    reading = read(path, "claims")
    assert (reading.value_column, reading.values.tolist()) == (header.split(";")[1], [1234.5, 7])


@pytest.mark.parametrize(
    ("encoding", "header", "cell"),
    [
        ("cp1252", "Schäden", "1.234,50 €"),
        ("cp1252", "Montant réglé", "1\u00a0234,50"),
        ("cp1252", "amount", "£1234.50"),
        ("cp1252", "amount", "€1234.50"),
        ("cp1252", "amount", "1’234.50"),
        ("cp1251", "amount", "1234,50 р."),
        ("cp1251", "amount", "1234,50 €"),
        ("cp866", "amount", "1\u00a0234,50"),
        ("cp866", "amount", "1234,50 руб."),
    ],
)
def test_code_pages_from_little_evidence(tmp_path, encoding, header, cell):
    path = tmp_path / "a.csv"
    path.write_bytes(f"date;{header}\n2023-03-25;{cell}\n".encode(encoding))
    reading = read(path, "claims")
    assert (reading.value_column, reading.values.tolist()) == (header, [1234.5])


def test_the_encoding_can_be_overridden(tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes("Škoda částka\n5\n".encode("cp1250"))
    assert read(path, "claims", Choices(encoding="cp1250")).value_column == "Škoda částka"
    with pytest.raises(UserError, match="not a known encoding"):
        read(path, "claims", Choices(encoding="hex"))


def test_text_named_as_a_workbook(tmp_path):
    path = tmp_path / "a.xls"
    path.write_text("date\tamount\n2023-03-25\t5\n")
    assert read(path, "claims").values.tolist() == [5]


def test_a_sheet_mixes_numbers_and_text_and_keeps_its_row_numbers(tmp_path):
    rows = [["Claims"], [], ["Date", "Amount"], [DAY, 1.234], ["26.03.2023", "2,5"], [45012, 7], ["Total", 10.734]]
    reading = read(workbook(tmp_path / "a.xlsx", {"Sheet": rows}, corner=(2, 1)), "claims")
    assert reading.values.tolist() == [1.234, 2.5, 7]
    assert reading.dates.tolist() == [DAY + datetime.timedelta(n) for n in range(3)]
    assert (reading.skipped[-1].row, reading.skipped[-1].text) == (9, "Total | 10.734")


def test_a_month_that_the_spreadsheet_took_for_a_number(tmp_path):
    path = workbook(tmp_path / "a.xlsx", {"Sheet": [["Дата", "Ставка"], [9.202, 4.25], [10.202, 4.5]]})
    assert list(map(str, read(path, "economy").dates)) == ["2020-09-01", "2020-10-01"]


def test_the_sheet_is_found_by_its_content_or_name(tmp_path):
    table = [["Дата", "Сумма"], [DAY, 5]]
    sheets = {"Read me": [["Some words"]], "Премии": [table[0], [DAY, 9]], "Убытки": table, "Empty": []}
    path = workbook(tmp_path / "a.xlsx", sheets)
    assert (read(path, "claims").sheet, read(path, "premiums").values.tolist()) == ("Убытки", [9])


def test_like_sheets_are_asked_about_and_can_be_joined(tmp_path):
    sheets = {str(year): [[f"Year {year}"], ["Date", "Amount"], [DAY.replace(year), year]] for year in (2022, 2023)}
    path = workbook(tmp_path / "a.xlsx", sheets)
    with pytest.raises(OpenChoice) as asked:
        read(path, "claims")
    assert list(asked.value.options) == ["2022", "2023", ALL_SHEETS]
    assert read(path, "claims", Choices(sheet="2023")).values.tolist() == [2023]
    joined = read(path, "claims", Choices(sheet=ALL_SHEETS))
    assert (joined.values.tolist(), joined.sheet) == ([2022, 2023], "2022, 2023")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\n\n;;\n", "is empty|No column"),
        (b"date,amount\n", "No column of numbers"),
        (b"%PDF-1.7\n1 0 obj", "not a table"),
        (b"<html><body><p>1", "web page"),
        (np.random.default_rng(1).bytes(5000), "not a table"),
        (b"1," * 400_000, "not a table"),
        *[((SAMPLES / f"claims_made_up.{kind}").read_bytes()[:2500], "damaged") for kind in ("xlsx", "xls", "ods")],
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_files_are_refused_with_the_cause(tmp_path, content, cause):
    path = tmp_path / "a.xlsx"
    path.write_bytes(content)
    with pytest.raises(UserError, match=cause):
        read(path, "claims")


def test_missing_files_and_folders(tmp_path):
    with pytest.raises(UserError, match="no such file"):
        read(tmp_path / "a.csv", "claims")
    with pytest.raises(UserError, match="folder"):
        read(tmp_path, "claims")


def test_a_password(tmp_path):
    path = tmp_path / "a.ods"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", np.random.default_rng(1).bytes(200))
        archive.writestr("META-INF/manifest.xml", "<manifest:file-entry><manifest:encryption-data/>")
    with pytest.raises(UserError, match="password"):
        read(path, "claims")


def test_a_password_on_an_xls(tmp_path):
    # The first record after the workbook's start gives way to the one that announces encryption.
    content = (SAMPLES / "claims_made_up.xls").read_bytes()
    (tmp_path / "a.xls").write_bytes(content.replace(b"\xe1\0\x02\0\xb0\x04", b"\x2f\0\x02\0\x01\0", 1))
    with pytest.raises(UserError, match="password"):
        read(tmp_path / "a.xls", "claims")


def test_a_workbook_under_another_extension(tmp_path):
    (tmp_path / "a.xls").write_bytes((SAMPLES / "claims_made_up.xlsx").read_bytes())
    assert len(read(tmp_path / "a.xls", "claims").values) == len(formats.claims())


def test_limits(tmp_path, monkeypatch):
    path = workbook(tmp_path / "a.xlsx", {"Sheet": [["amount"], *[[5]] * 3000]})
    monkeypatch.setattr(limits, "MOST_MEGABYTES", 2 * path.stat().st_size / 1e6)
    with pytest.raises(UserError, match="unpacks to"):
        read(path, "claims")
    with pytest.raises(UserError, match="too large: it has"):
        read("5\n" * path.stat().st_size * 2, "claims")
    monkeypatch.setattr(limits, "MOST_ROWS", 10)
    with pytest.raises(UserError, match="limit is 10 rows"):
        read("5\n" * 11, "claims")


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["amount", 5])
        sheet.write(60_000, 1000, 1)
    with pytest.raises(UserError, match="stray cells"):
        read(tmp_path / "a.xlsx", "claims")


def test_progress_rises_and_cancel_stops(monkeypatch):
    monkeypatch.setattr("core.base.task._PROGRESS_INTERVAL", 0)
    text, seen = "date,amount\n" + "2023-03-25,5.5\n" * 50_000, []
    read(text, "claims", task=Task(seen.append))
    assert len(seen) > 50 and seen == sorted(seen) and seen[-1] > 0.8
    task = Task(lambda fraction: task.cancel())
    with pytest.raises(Cancelled):
        read(text, "claims", task=task)


CELLS = [
    "",
    "date",
    "amount",
    "Итого",
    "1",
    "2023",
    "1,234",
    "1.5",
    "01/02/03",
    "2023-01-05",
    '"',
    "²",
    "٣",
    "-",
    "\x01",
]


@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=6), st.sampled_from(";,\t "))
def test_any_text_is_read_or_refused_and_every_row_is_accounted_for(rows, sign):
    found = understand(Source("\n".join(sign.join(row) for row in rows)), "claims")
    assert (found.reading is None) != (found.obstacle is None)
    if found.reading:
        counted = found.reading.rows + sum(found.reading.skipped_counts.values())
        assert counted + len(found.layout.header_rows) == len(found.table)


@given(st.lists(st.lists(st.sampled_from(["", "a", "я 1", "1,5"]), min_size=3, max_size=3), min_size=1, max_size=5))
def test_the_quick_split_agrees_with_the_general_one(rows):
    quick, general = Block.of_plain_text("".join(";".join(row) + "\n" for row in rows), ";"), Block.of(rows)
    assert quick.columns == general.columns
    for name in ("lengths", "filled", "digests"):
        assert getattr(quick, name).tolist() == getattr(general, name).tolist()


def test_a_quoted_cell_may_cross_the_end_of_a_block():
    text = "amount,note\n" + "5,a\n" * (BLOCK_ROWS - 2) + '7,"b\nc"\n' + "9,d\n" * BLOCK_ROWS
    reading = read(text, "claims")
    assert (reading.values.sum(), reading.skipped) == (5 * (BLOCK_ROWS - 2) + 7 + 9 * BLOCK_ROWS, ())


def test_the_public_files(shared_data):
    """Each is read, or asks only which column is meant."""
    for path in sorted([*shared_data.glob("clean/*"), *shared_data.glob("wild/*")]):
        kinds = {"claims": "claims", "danish": "claims", "premiums": "premiums", "economy": "economy", "cbr": "economy"}
        kind, answers = kinds.get(path.name.split("_")[0], "prices"), {}
        while isinstance(
            obstacle := (found := understand(Source(path), kind, Choices(**answers))).obstacle, OpenChoice
        ):
            assert obstacle.choice in ("value_column", "date_column"), path.name
            answers[obstacle.choice] = next(iter(obstacle.options))
        assert len(found.reading.values) > 90, path.name
        assert (found.reading.dates is None) == ("undated" in path.name), path.name
        assert found.reading.skipped_counts.keys() <= {"title", "blank", "no_value"} or "susep" in path.name, path.name
