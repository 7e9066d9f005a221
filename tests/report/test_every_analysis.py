"""An analysis is covered here as soon as the catalogue lists it."""

import csv
import datetime
import io
from xml.etree import ElementTree

import pytest

from core import examples
from core.base import i18n
from core.base.task import Task
from core.project import catalogue
from core.report.chart_files import Drawing
from core.report.choice import REPORT_FORMATS, Depth, outcomes_of
from core.report.material import Material
from core.report.paper import ChartOptions
from core.report.report import content_of, describe
from core.report.tables import as_csv, numbers_of


def squeezed(text):
    return "".join(text.split())


@pytest.mark.parametrize("name", catalogue.ANALYSES)
def test_charts_tables_and_reports(name, text_of):
    # Russian has the longer words, and the letters that a font may lack.
    i18n.set_language("ru")
    project = examples.build(catalogue.settings_class(name).example)
    outcome, *_other_lines = outcomes_of(project, [name], Task())
    answer = outcome.answer
    assert answer.views and answer.method
    assert len({view.key for view in answer.views}) == len(answer.views)

    for chart in answer.charts:
        svg = ElementTree.fromstring(Drawing(chart, project, name).content(ChartOptions("svg", parameters=True)))
        text = squeezed("".join("".join(each.itertext()) for each in svg.findall(".//{*}text")))
        labels = [chart.title, chart.x.title, chart.y.title, *(getattr(each, "label", "") for each in chart.layers)]
        assert [label for label in labels if squeezed(label) not in text] == []

    for table in (*answer.tables, *map(numbers_of, answer.charts)):
        rows = list(csv.reader(io.StringIO(as_csv(table).decode("utf-8-sig")), delimiter=";"))
        assert [len(row) for row in rows] == [len(table.columns)] * (len(table.rows) + 1)

    material = Material.of(project, [outcome], datetime.date(2025, 1, 31))
    on_paper = material.pages[0].answer
    # The statements stand in for these, and the stresses' sentence is told in two sections.
    views = [view for view in on_paper.views if name != "solvency" or view.key not in ("provisions", "assumed")]
    sentences = on_paper.sentence.split(". ")
    for file_format in REPORT_FORMATS:
        document = describe(material, file_format, Depth.DIAGNOSTICS)
        text = squeezed(text_of(content_of(document, file_format, Task()), file_format))
        titles = [view.title for view in views if view.in_report or file_format == "xlsx"]
        wanted = [*sentences, on_paper.method, *titles, *(finding.text for finding in on_paper.findings)]
        assert [words for words in wanted if squeezed(words) not in text] == [], file_format
