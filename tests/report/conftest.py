import datetime
import io

import docx
import numpy as np
import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from core.presentation.chart import Axis, Band, Bars, Chart, HeatMap, Ink, Line, Paths, Points, Rule
from core.presentation.contours import contour
from core.presentation.styles import Style
from core.presentation.table import Column, Quantity, Table

AWKWARD_NAMES = ("=1+1", "<b>x</b>", "$5 & 10$", "_first", "<r>x</r>")


def charts_of_every_kind():
    x = np.linspace(0, 8e9, 60)
    capital, survival = Axis("Capital", Style.MONEY, "EUR"), Axis("Survival probability", Style.PROBABILITY)
    curves = [Line(name, x, 1 - 0.6 * np.exp(-x * (n + 1) / 4e9), n, n == 0) for n, name in enumerate(AWKWARD_NAMES)]
    marks = [
        Rule("Target", 0.95),
        Rule("Today", 3e9, True),
        Points("Needed", x[9:10], np.array([0.95]), Ink.TEXT, size=12),
    ]
    days = np.arange(7300.0, 8000.0, 10)
    walks = 50 + np.random.default_rng(1).normal(size=(12, len(days))).cumsum(axis=1)
    spread = np.sqrt(days - days[0]) / 3
    fan = [Band("90 %", days, 50 - 1.6 * spread, 50 + 1.6 * spread), Band("50 %", days, 50 - spread, 50 + spread)]
    shares = np.linspace(0, 1, 21)
    heat = HeatMap(shares, shares, 1 - np.add.outer((shares - 0.3) ** 2, (shares - 0.6) ** 2), survival)
    names = ("Вероятность неразорения компании", "Рисковая надбавка", "Собственное удержание")
    places, sizes = np.arange(3.0), np.array([1.0, 2.0, 4.0])
    tornado = [Bars("Lower", places, -sizes, 0.6, 0, 0, True), Bars("Higher", places, sizes, 0.6, 0, 1, True)]
    stack = [Bars(f"Asset {n}", places, sizes * (n + 1), 0.7, sizes * n, n) for n in range(4)]
    tail = [
        Bars("Claims", sizes, 1 / sizes**6, 0.8),
        Line("Law", np.arange(6.0), np.array([1, 1, 0.1, 0.01, 1e-4, 0]), 1),
    ]
    share = Axis("Share", Style.PERCENT)
    return {
        chart.key: chart
        for chart in (
            Chart("curves", "Curves", "Survival against capital", capital, survival, curves + marks, "A note."),
            Chart(
                "fan",
                "Fan",
                "Paths",
                Axis("Date", Style.DATE),
                capital,
                [*fan, Paths("Paths", days + 0 * walks, walks)],
            ),
            Chart("map", "Map", "Map", share, share, [heat, *contour(heat, 0.9, label="Target", text="90 %")]),
            Chart("tornado", "Tornado", "Tornado", capital, Axis("", categories=names), tornado),
            Chart("stack", "Stack", "Stack", Axis("Stage", categories=names), Axis("Count", Style.COUNT), stack),
            Chart("tail", "Tail", "Tail", Axis("Size", log=True), Axis("Density", log=True), tail),
            Chart("empty", "Empty", "Empty", capital, survival, []),
        )
    }


@pytest.fixture
def charts():
    return charts_of_every_kind()


@pytest.fixture
def awkward_names():
    return AWKWARD_NAMES


@pytest.fixture
def table():
    columns = [Column("Name"), Column("Capital", Style.MONEY, "₽"), Column("Survival", Style.PROBABILITY)]
    rows = [(name, 2_512_345_678.25 * (n + 1), 0.915) for n, name in enumerate(AWKWARD_NAMES)]
    rows += [("Ёж", None, float("nan")), (datetime.date(2024, 2, 29), Quantity(-0.125, Style.PERCENT), 0.9999996)]
    return Table("figures", "A/B: [figures]", "Key figures", columns, rows, "A note.")


def _text_of(content, file_format):
    if file_format == "pdf":
        texts = [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages]
    elif file_format == "docx":
        texts = [paragraph.text for paragraph in docx.Document(io.BytesIO(content)).element.xpath("//w:p")]
    else:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        texts = [
            str(cell) for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python() for cell in row
        ]
    return " ".join(" ".join(texts).split())


@pytest.fixture
def text_of():
    """A report's words in reading order, with single plain spaces between them."""
    return _text_of


@pytest.fixture(autouse=True)
def coarse_pictures(monkeypatch):
    """At print resolution the reports' pictures would take most of the tests' time."""
    monkeypatch.setattr("core.report.pages.PICTURE_DPI", 72)
