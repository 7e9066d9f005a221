import io

import pytest
from matplotlib.font_manager import findfont, get_font
from pypdf import PdfReader

from core.analyses import analysis
from core.report.figures import render
from core.report.report import write_report
from core.report.text import drawable


def test_every_sign_in_common_use_can_be_drawn():
    glyphs = get_font(findfont("DejaVu Sans")).get_charmap()
    assert [each for each in drawable("$£€¥₽₴₸₹₺₩₪₫₦₱₮₭₲₡₵฿₼₾֏⃀؋৳៛﷼₿￥￦") if ord(each) not in glyphs] == []
    assert drawable("₼5, 5₾, тыс. ֏") == "AZN\u00a05, 5\u00a0GEL, тыс. AMD"


@pytest.mark.parametrize("file_format", ["png", "pdf"])
def test_a_chart_names_the_currency_by_its_code(kasko, file_format):
    """matplotlib warns of a missing glyph, and a warning fails the test."""
    chart = analysis.answer(kasko.edited({"currency": "֏", "name": "₼"}), "survival").charts[0]
    content = render(chart, file_format, parameters="5 ₾")
    if file_format == "pdf":
        text = PdfReader(io.BytesIO(content)).pages[0].extract_text()
        assert "AMD" in text and "GEL" in text


def test_a_pdf_report_names_the_currency_by_its_code(kasko, tmp_path, text_of):
    write_report(kasko.edited({"currency": "₼", "name": "In ₾"}), tmp_path / "a.pdf", ["survival"])
    text = text_of((tmp_path / "a.pdf").read_bytes(), "pdf")
    assert "350 AZN" in text and "In GEL" in text and "\x00" not in text
