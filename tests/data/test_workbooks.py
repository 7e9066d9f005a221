"""What workbooks hold beside their values, exports that only pose as workbooks, and archives."""

import datetime
import gzip
import io
import re
import zipfile

import pytest
import xlsxwriter

import resources
from build_scripts.sample_data import formats
from core.base.errors import UserError
from core.data import limits
from core.data.choices import ALL_SHEETS, Choices, Filter
from core.data.formats.extras import currency_of
from core.data.series.reader import read

SAMPLES = resources.FOLDER / "examples" / "formats"
DAYS = [datetime.date(2023, 3, day) for day in (14, 15, 16, 17)]
TEXT = "Дата;Сумма\n15.01.2023;1 200,50\n20.02.2023;830\n"


@pytest.fixture
def book(tmp_path):
    return xlsxwriter.Workbook(tmp_path / "a.xlsx", {"default_date_format": "dd.mm.yyyy"})


def sheet_of(book, *rows):
    sheet = book.add_worksheet()
    for number, row in enumerate(rows):
        sheet.write_row(number, 0, row)
    return sheet


def claims(book, **choices):
    if not book.fileclosed:
        book.close()
    return read(book.filename, "claims", Choices(**choices))


def opened(tmp_path, content, name="a.xls", **choices):
    (tmp_path / name).write_bytes(content)
    return read(tmp_path / name, "claims", Choices(**choices))


def zipped(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_merged_labels_apply_to_all_their_rows_and_amounts_count_once(book):
    for _sheet in range(2):
        sheet = sheet_of(book, ["Line", "Year", "Amount"], ["", "", 10], ["", "", 25], [], [], ["Fire", 2023, 400])
        sheet.merge_range("A2:A5", "Motor")
        sheet.merge_range("B2:B5", 2022)
        sheet.merge_range("C4:C5", 70)
    motor = claims(book, filters=(Filter("Line", ("Motor",)),), sheet=ALL_SHEETS)
    assert motor.values.tolist() == [10, 25, 70] * 2 and set(map(str, motor.dates)) == {"2022-01-01"}


def test_a_merged_count_or_amount_joins_its_rows(book):
    sheet = sheet_of(book, ["Zone", "Number of claims", "Paid"], ["a", "", 500], ["b", "", 700], ["c", 2], ["d", 3])
    sheet.merge_range("B2:B3", 4)
    sheet.merge_range("C4:C5", 900)
    reading = claims(book)
    assert (reading.counts.tolist(), reading.values.tolist()) == ([4, 5], [1200, 900])


def test_a_merged_claim_number_makes_payments(book):
    sheet = sheet_of(book, ["", "Amount"], ["", "paid", "outstanding"], ["", 10, 0], ["", 25, 0], [8, 400, 50])
    sheet.merge_range("A1:A2", "Claim no")
    sheet.merge_range("A3:A4", 7)
    assert claims(book).values.tolist() == [35, 450]


def test_errors_and_formulas_without_a_result_are_named(book):
    sheet = sheet_of(book, ["Date", "Amount"], *([day] for day in DAYS))
    for row, result in enumerate((5, "#DIV/0!", "", 0), 1):
        sheet.write_formula(row, 1, "=A1", value=result)
    reading = claims(book)
    assert (reading.values.tolist(), reading.skipped_counts) == ([5, 0], {"error": 1, "formula": 1})
    assert "1 of 4 (error cell)" in reading.warnings[0] and "open the workbook in Excel" in reading.warnings[1]


def test_a_column_of_formulas_that_no_program_worked_out(book):
    sheet_of(book, ["Date", "Rate", "Amount"], *([day, 3.5, "=B2*2"] for day in DAYS))
    with pytest.raises(UserError, match=r"never calculated: 4.*Excel"):
        claims(book)


def test_currencies_in_cell_formats(book):
    sheet = sheet_of(book, ["Line", "Amount", "Premium"], ["a"], ["a"], ["b"])
    for row, column, sign in ((1, 1, "[$₽-419]"), (2, 1, '"руб."'), (3, 1, "[$$-409]"), (1, 2, "[$€-407]")):
        sheet.write(row, column, 7 * row, book.add_format({"num_format": f"#,##0.00\\ {sign}"}))
    assert "several currencies (RUB, USD)" in claims(book).warnings[0]
    assert not claims(book, filters=(Filter("Line", ("a",)),)).warnings


@pytest.mark.parametrize(
    ("code", "currency"),
    [
        ('_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)', "USD"),
        ("#,##0\\ [$CHF-807]", "CHF"),
        ("#,##0.00\\ _₽", None),
        ("[$-419]d\\ mmmm\\ yyyy", None),
        ("[Red]0.0%", None),
        ('0.0,,"M"', None),
    ],
)
def test_the_currency_of_a_format(code, currency):
    assert currency_of(code) == currency


def test_serials_of_1904(tmp_path):
    book = xlsxwriter.Workbook(tmp_path / "a.xlsx", {"date_1904": True, "default_date_format": "dd.mm.yyyy"})
    sheet_of(book, ["Date", "Amount"], [(DAYS[0] - datetime.date(1904, 1, 1)).days, 5], [DAYS[1], 7])
    assert claims(book).dates.tolist() == DAYS[:2]


@pytest.mark.parametrize("code", ["[h]:mm:ss", 46, "[mm]:ss.0", "dd.mm.yyyy"])
def test_what_lies_outside_the_table_does_no_harm(book, code):
    sheet_of(book, ["Date", "Amount", "Phone"], [DAYS[0], 5]).write(1, 2, 7.7e9, book.add_format({"num_format": code}))
    hidden = book.add_worksheet()
    hidden.write_column(0, 0, [1, 2])
    hidden.write(1_000_000, 16_000, 1)
    hidden.hide()
    assert claims(book).dates.tolist() == DAYS[:1]


def test_zip_headers_that_disagree_on_the_time(tmp_path):
    content = re.sub(rb"(?s)(PK\x03\x04.{6})..", rb"\g<1>ab", (SAMPLES / "claims_made_up.xlsx").read_bytes())
    assert opened(tmp_path, content).rows == len(formats.claims())


def test_an_error_cell_of_an_xls(tmp_path):
    content = (SAMPLES / "claims_made_up.xls").read_bytes()
    # The record of the first row gives way to the error #REF! in its second column, and to a filler.
    error = b"\x05\x02\x08\0\x01\0\x01\0\x0f\0\x17\x01" + b"\xff\x0f\x06\0" + bytes(6)
    at = content.index(b"\xbd\0\x12\0\x01\0")
    spoiled = content[:at] + error + content[at + len(error) :]
    assert opened(tmp_path, spoiled).skipped_counts["error"] == 1


def test_an_ods_with_merged_cells_errors_and_currencies(tmp_path):
    def cell(value, kind="float", more=""):
        given = f'office:value="{value}"' if kind != "string" else ""
        return (
            f'<table:table-cell office:value-type="{kind}" {given} {more}><text:p>{value}</text:p></table:table-cell>'
        )

    covered = "<table:covered-table-cell/>"
    rows = [
        cell("Year", "string") + cell("Amount", "string"),
        cell(2023, more='table:number-rows-spanned="3"') + cell(5, "currency", 'office:currency="EUR"'),
        covered + cell(7, "currency", 'office:currency="USD"'),
        covered + cell("", "string", 'calcext:value-type="error"'),
    ]
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(SAMPLES / "claims_made_up.ods") as sample:
        parts = {name: sample.read(name) for name in sample.namelist()}
    parts["content.xml"] = re.sub(r"(?s)<table:table-row.*</table:table-row>", table, parts["content.xml"].decode())
    reading = opened(tmp_path, zipped(parts))
    assert (reading.values.tolist(), reading.skipped_counts) == (
        [5, 7],
        {"error": 1},
    ) and "EUR, USD" in reading.warnings[0]


PAGE = (
    "<html><head><meta charset={charset}><style>td {{}}</style></head><body><table><tr><td>Отчёт</table>"
    "<table><tr><th>Вид<th>Дата<th>Сумма<br>выплаты<tr><td rowspan=2>КАСКО<td x:num=44941>15.01.2023"
    '<td x:num="1200.5">1&nbsp;201<tr><td>20.02.2023<td><b>830,00</b><tr><td colspan=2>Итого<td>2 030,50</table>'
)
SPREADSHEET = """
<?xml version="1.0" encoding="{charset}"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Worksheet ss:Name="Лист"><Table><Row ss:Index="2"><Cell><Data ss:Type="String">Вид</Data></Cell>
<Cell><Data ss:Type="String">Дата</Data></Cell><Cell><Data ss:Type="String">Сумма выплаты</Data></Cell></Row>
<Row><Cell ss:MergeDown="1"><Data ss:Type="String">КАСКО</Data></Cell>
<Cell><Data ss:Type="DateTime">2023-01-15T00:00:00.000</Data></Cell>
<Cell><Data ss:Type="Number">1200.5</Data><Comment><Data>9</Data></Comment></Cell></Row>
<Row><Cell ss:Index="2"><Data ss:Type="DateTime">2023-02-20T00:00:00.000</Data></Cell>
<Cell><Data ss:Type="Number">830</Data></Cell></Row></Table></Worksheet>
<Worksheet ss:Name="Скрытый"><Table><Row><Cell><Data ss:Type="String">Сумма выплаты</Data></Cell></Row>
<Row><Cell><Data ss:Type="Number">1</Data></Cell></Row></Table>
<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet></Workbook>"""


@pytest.mark.parametrize(
    ("charset", "encoding"),
    [("utf-8", "utf-8-sig"), ("windows-1251", "cp1251"), ("utf-8", "cp1251"), ("utf-16", "utf-16")],
)
@pytest.mark.parametrize("markup", [PAGE, SPREADSHEET], ids=["html", "xml"])
def test_exports_that_pose_as_xls(tmp_path, markup, charset, encoding):
    reading = opened(tmp_path, markup.format(charset=charset).encode(encoding), filters=(Filter("Вид", ("КАСКО",)),))
    assert (reading.value_column, reading.values.tolist()) == ("Сумма выплаты", [1200.5, 830])
    assert list(map(str, reading.dates)) == ["2023-01-15", "2023-02-20"]


def test_a_web_archive(tmp_path):
    from email.message import EmailMessage

    archive = EmailMessage()
    archive.set_content("<html><frameset></frameset></html>", subtype="html")
    archive.add_related(PAGE.format(charset="x"), subtype="html", charset="koi8-r", cte="quoted-printable")
    assert opened(tmp_path, bytes(archive)).values.tolist() == [1200.5, 830]


def test_archives_of_one_table(tmp_path):
    text, workbook = TEXT.encode("cp1251"), (SAMPLES / "claims_made_up.xlsx").read_bytes()
    for content in (gzip.compress(text), zipped({"data/a.csv": text, "__MACOSX/._a.csv": "x", "notes.txt": "x"})):
        assert opened(tmp_path, content, "a.zip").values.tolist() == [1200.5, 830]
    assert opened(tmp_path, zipped({"a.xlsx": workbook})).rows == len(formats.claims())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"a.csv": TEXT, "b.csv": TEXT}), r"several tables \(a.csv, b.csv\)"),
        (zipped({"a.png": "x"}), "no table"),
        (zipped({"a.csv": "5\n" * 600_000}), "unpacks to"),
        (gzip.compress(b"5\n" * 600_000), "unpacks to"),
        (gzip.compress(TEXT.encode())[:-12], "damaged"),
        (SPREADSHEET.encode()[:700], "damaged"),
        (SPREADSHEET.replace("<Workbook", '<!DOCTYPE a [<!ENTITY b "c">]><Workbook').encode(), "damaged"),
        (b"<table><tr><td colspan=999999>5", "too wide"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(tmp_path, monkeypatch, content, cause):
    monkeypatch.setattr(limits, "MOST_MEGABYTES", 1)
    with pytest.raises(UserError, match=cause):
        opened(tmp_path, content)
