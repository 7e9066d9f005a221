import csv
import datetime
import io
import zipfile

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from core.base.errors import UserError
from core.presentation.styles import Style
from core.report.sheets import Book, number_format
from core.report.tables import as_csv, as_html, as_tabbed_text, as_xlsx, numbers_of, write_table


def column(table, label):
    place = [each.label for each in table.columns].index(label)
    return [row[place] for row in table.rows if row[place] is not None]


def test_workbook_holds_real_numbers_and_literal_text(table, awkward_names):
    content = as_xlsx(table)
    header, *rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()[3:]
    assert header[:3] == ["Name", "Capital, ₽", "Survival"]
    assert [row[0] for row in rows] == [*awkward_names, "Ёж", datetime.date(2024, 2, 29)]
    assert [rows[place][1:3] for place in (0, -2, -1)] == [[2_512_345_678.25, 0.915], ["", ""], [-0.125, 0.9999996]]
    archive = zipfile.ZipFile(io.BytesIO(content))
    assert b"<f>" not in archive.read("xl/worksheets/sheet1.xml")
    assert b'formatCode="0.0%"' in archive.read("xl/styles.xml")


@pytest.mark.parametrize(
    ("value", "style", "decimals", "code"),
    [
        (447.52, Style.MONEY, None, "#,##0.0"),
        (2.5e9 + 0.25, Style.MONEY, None, "#,##0"),
        (0.915, Style.PROBABILITY, None, "0.00%"),
        (0.9999996, Style.PROBABILITY, 2, "0.00000%"),
        (3e-9, Style.PROBABILITY, None, "0.0E+00"),
        (0.6, Style.PERCENT, 0, "0%"),
    ],
)
def test_number_formats(value, style, decimals, code):
    assert number_format(value, style, decimals) == code


def test_sheet_names_are_made_legal_and_distinct():
    book = Book("")
    names = [book.sheet(name).name for name in ("a/b", "A B", "'", "x" * 40, "x" * 41, "History")]
    assert names == ["a b", "A B 2", "Table", "x" * 31, "x" * 29 + " 2", "History 2"]
    assert CalamineWorkbook.from_filelike(io.BytesIO(book.finish())).sheet_names == names


def test_an_emoji_takes_two_places_of_a_sheets_name():
    book = Book("")
    names = [book.sheet(name).name for name in ("🚗" * 20, "🚗" * 20, "a" * 30 + "🚗")]
    assert names == ["🚗" * 15, "🚗" * 14 + " 2", "a" * 30]
    assert CalamineWorkbook.from_filelike(io.BytesIO(book.finish())).sheet_names == names


def test_csv_has_full_precision_and_no_formula(table):
    rows = list(csv.reader(io.StringIO(as_csv(table).decode("utf-8-sig"))))
    assert rows[1] == ["'=1+1", "2512345678.25", "0.915"]
    assert rows[-2:] == [["Ёж", "", ""], ["2024-02-29", "-0.125", "0.9999996"]]


def test_russian_text_uses_the_decimal_comma(table, russian):
    assert as_csv(table).startswith(b"\xef\xbb\xbfName;")
    assert "<b>x</b>;5024691356,5;0,915\r\n" in as_csv(table).decode()
    assert "<b>x</b>\t5024691356,5\t0,915\n" in as_tabbed_text(table)


def test_html_escapes_names_and_carries_full_values(table):
    text = as_html(table)
    assert "&lt;b&gt;x&lt;/b&gt;" in text and "$5 &amp; 10$" in text and "<b>" not in text
    assert 'x:num="2512345678.25"' in text


def test_curves_share_their_positions(charts):
    table, curves = numbers_of(charts["curves"]), charts["curves"].layers[:5]
    assert [each.label for each in table.columns[:6]] == ["Capital", *(curve.label for curve in curves)]
    assert np.array_equal([row[:6] for row in table.rows], np.transpose([curves[0].x, *(each.y for each in curves)]))
    assert (column(table, "Target"), column(table, "Today")) == ([0.95], [3e9])


def test_numbers_of_maps_bars_bands_and_paths(charts):
    cells = np.array([row[:3] for row in numbers_of(charts["map"]).rows])
    assert cells[:, 2] == pytest.approx(1 - (cells[:, 0] - 0.6) ** 2 - (cells[:, 1] - 0.3) ** 2)
    assert numbers_of(charts["tornado"]).rows[1] == ("Рисковая надбавка", -2, 2)
    assert column(numbers_of(charts["stack"]), "Asset 2") == [1, 2, 4]
    fan, (band, _inner, paths) = numbers_of(charts["fan"]), charts["fan"].layers
    assert column(fan, "90 % (to)") == band.high.tolist()
    assert column(fan, "Paths") == paths.y.ravel().tolist()
    assert column(fan, "Date")[0] == datetime.date(1989, 12, 27)


def test_an_unknown_extension_is_refused(table, tmp_path):
    with pytest.raises(UserError, match=r"must end in \.xlsx or \.csv"):
        write_table(table, tmp_path / "table.txt")
    assert list(tmp_path.iterdir()) == []
