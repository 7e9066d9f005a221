"""What workbooks hold beside their values, exports that only pose as workbooks, and archives."""

import datetime
import gzip
import io
import re
import struct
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
    reading = opened(tmp_path, ods_with(rows))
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


def ods_with(rows):
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(SAMPLES / "claims_made_up.ods") as sample:
        parts = {name: sample.read(name) for name in sample.namelist()}
    parts["content.xml"] = re.sub(r"(?s)<table:table-row.*</table:table-row>", table, parts["content.xml"].decode())
    return zipped(parts)


def test_an_ods_formula_that_gives_no_text_is_an_empty_cell(tmp_path):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    number = '<table:table-cell office:value-type="float" office:value="{0}"><text:p>{0}</text:p></table:table-cell>'
    formula = '<table:table-cell table:formula="of:=[.C1]">{}</table:table-cell>'.format
    rows = [text("Paid") + text("Outstanding"), number.format(5) + formula("<text:p/>"), number.format(7) * 2]
    reading = opened(tmp_path, ods_with([*rows, number.format(9) + formula(""), number.format(20) * 2]))
    assert (reading.values.tolist(), reading.skipped_counts) == ([5, 14, 40], {"formula": 1})


@pytest.mark.parametrize(
    "cell",
    [
        "<td>1200<sup>1</sup>",
        "<td>1200<sup><a href='#n'>[2]</a></sup>",
        "<td>1200<a href='#note'>3</a>",
        "<td>1200¹",
        "<td>1200<font class=raised>4</font>",
        "<td><span style='DISPLAY: none'><b>0001</b>200</span>1200",
        "<td><span class='a key'>7</span><span hidden>7<br></span>12<b>00</b>",
        "<td x:num=1200>1,2 тыс. ₽",
        "<td x:num=1200>#####",
        "<td sdval=1200 sdnum='1033;0;0.0,'>$1.2",
        "<td x:num='1.2E3'>1 т.р.",
    ],
)
def test_a_cell_of_a_web_page_is_its_number_alone(tmp_path, cell):
    styles = "<style>.raised {vertical-align:super} td .key, .other {display:none}</style>"
    page = f"<html>{styles}<table><tr><th>Amount<sup>*</sup><tr>{cell}<tr><td>800</table>"
    reading = opened(tmp_path, page.encode())
    assert (reading.value_column, reading.values.tolist()) == ("Amount", [1200, 800])


def test_what_excel_stores_in_a_web_page_settles_dates_marks_and_long_names(tmp_path):
    page = (
        '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><table>'
        "<tr><td>Date<td>Claim am<span style='display:none'>ount</span><tr><td x:num=44958>01/02/2023<td x:num>1.234"
    )
    reading = opened(tmp_path, page.encode())
    assert (reading.value_column, reading.values[0], str(reading.dates[0])) == ("Claim amount", 1.234, "2023-02-01")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_web_archive_with_a_byte_order_mark(tmp_path, encoding):
    head = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="p"\n\n--p\nContent-Type: text/html\n\n'
    reading = opened(tmp_path, f"{head}{PAGE.format(charset='utf-8')}\n--p--\n".encode(encoding))
    assert (reading.value_column, reading.values.tolist()) == ("Сумма выплаты", [1200.5, 830])


@pytest.mark.parametrize("place", ["XFD2", "XFD1000000"])
@pytest.mark.parametrize(
    "content",
    ["></c>", "><v></v></c>", ' t="inlineStr"><is><t> </t></is></c>', ' t="str"><f>""</f><v></v></c>', None],
)
def test_a_blank_cell_far_away_does_not_count(tmp_path, book, place, content):
    sheet = sheet_of(book, ["Amount"], [5])
    sheet.write("A4000", 7)
    sheet.write(place, "" if content else " ", book.add_format({"bold": True}))
    book.close()
    with zipfile.ZipFile(book.filename) as written:
        parts = {name: written.read(name).decode() for name in written.namelist()}
    parts = {name: text.replace(f'{place}" s="1"/>', f'{place}" s="1"{content}') for name, text in parts.items()}
    assert opened(tmp_path, zipped(parts), "b.xlsx").values.tolist() == [5, 7]


def test_a_styled_cell_far_away_in_excel_2003_xml(tmp_path):
    far = '<Row ss:Index="1000000"><Cell ss:Index="16000" ss:StyleID="s1"/></Row></Table>'
    reading = opened(tmp_path, SPREADSHEET.format(charset="utf-8").replace("</Table>", far, 1).encode())
    assert (reading.values.tolist(), reading.skipped_counts) == ([1200.5, 830], {"blank": 1})


def test_merged_cells_and_errors_of_an_xlsb(tmp_path):
    def record(kind, data=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(data)]) + data

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def cell(column, value):
        kinds = {str: (6, text), float: (5, struct.Struct("<d").pack), bytes: (3, bytes)}
        return record(kinds[type(value)][0], struct.pack("<II", column, 0) + kinds[type(value)][1](value))

    rows = [("Line", "Amount"), ("Motor", 5.0), (None, 7.0), (None, b"\x07"), ("Fire", 90.0)]
    cells = b"".join(
        record(0, struct.pack("<I", number) + bytes(13)) + b"".join(cell(*each) for each in enumerate(row) if each[1])
        for number, row in enumerate(rows)
    )
    sheet = record(129) + record(148, struct.pack("<4I", 0, 4, 0, 1)) + record(145) + cells + record(146)
    sheet += record(177, struct.pack("<I", 1)) + record(176, struct.pack("<4I", 1, 3, 0, 0)) + record(178) + record(130)
    book = record(131) + record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Claims")) + record(144)
    parts = {
        "xl/workbook.bin": book + record(132),
        "xl/_rels/workbook.bin.rels": '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
        "</Relationships>",
        "xl/worksheets/sheet1.bin": sheet,
    }
    reading = opened(tmp_path, zipped(parts), "a.xlsb", filters=(Filter("Line", ("Motor",)),))
    assert (reading.values.tolist(), reading.skipped_counts["error"]) == ([5, 7], 1)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("paid\t\tyear\tzone\n100 \t2019\ta\t\n180\t\t2020 \tb\n220\t2021\tc\n", [100, 180, 220]),
        ("Register\nyear\tzone\tpaid\n2019 a\t100\n2020\tb\t180\n2021\tc   220\n2022\t\td\t5\n", [100, 180, 220, 5]),
        ("year\tpaid\tnote\n2019\t100\n2020\t\t180\n2021\t220\tlate\n", [100, 220]),
    ],
)
def test_tabs_typed_for_the_eye_shift_no_column_and_empty_cells_stay_empty(text, values):
    assert read(text, "claims", Choices(shape="claims")).values.tolist() == values
