import pytest
from PySide6.QtWidgets import QApplication, QScrollArea

from build_scripts.screenshots import settled_page
from core.base import i18n
from gui.company import perils_dialog, sheet_dialog
from gui.shell.navigation import opening_page
from tests.companies import three_lines
from tests.solvency.insurer import insurer


@pytest.mark.parametrize("language", ["en", "ru"])
def test_it_fits_one_screen_and_each_part_leads_to_its_page(window, language):
    i18n.set_language(language)
    made_up = ["capital", "common_variation", "lines.0.premium.expenses", "market"]
    window.document.open(three_lines(**{"lines.0.name": "<b>Motor</b>", "placeholders": made_up}))
    page = settled_page(window, "overview")
    board = page.tabs.board
    assert all(part.body.isVisible() for part in board.parts)
    assert not any(area.verticalScrollBar().isVisible() for area in page.findChildren(QScrollArea))
    assert "<b>Motor</b>" in [cell.text() for cell in board.parts[4].cells]
    board.parts[3].link.click()
    assert window.workspace.page.name == "survival"


def test_the_next_step_opens_its_dialog(window, monkeypatch):
    opened = []
    monkeypatch.setattr(sheet_dialog, "edit_sheet", lambda *given: opened.append("sheet"))
    monkeypatch.setattr(perils_dialog, "edit_perils", lambda *given: opened.append("perils"))
    window.document.open(three_lines())
    page = settled_page(window, "overview")
    assert page.summary.lead.label.text() == "Capital over unexpected loss"
    for button in page.summary.offers[:2]:
        button.click()
    QApplication.processEvents()
    assert opened == ["sheet", "perils"]


def test_a_sheet_opens_on_the_verdict_and_the_thesis_on_its_curve(window):
    assert opening_page(insurer()) == "overview"
    for example, page in (("kasko", "survival"), ("three-lines", "overview")):
        window.open_example(example)
        assert window.workspace.page.name == page


@pytest.mark.parametrize("name", ["overview", "one_year"])
def test_a_long_name_without_spaces_does_not_widen_the_page(window, name):
    long = {"lines.1.name": "W" * 200, "lines.1.reserve": {"amount": 50, "variation": 0.01}}
    window.document.open(three_lines(**long))
    page = settled_page(window, name)
    page.summary.set_roomy(True)
    QApplication.processEvents()
    assert any("W" * 200 in line.text.text() for line in page.summary.lines)
    assert page.summary.width() < page.width() < window.width()


def test_survival_gains_its_range_once_the_inputs_rest(window, kasko):
    window.document.open(kasko)
    assert "range" in settled_page(window, "survival").run.outcome.answer.figures[1].detail
    before = window.workspace.page.run.outcome.answer.figures[1]
    window.document.replace(kasko.edited({"premium.loading": 0.3}), "")
    after = settled_page(window, "survival").run.outcome.answer.figures[1]
    assert "range" in after.detail and (after.value, after.detail) != (before.value, before.detail)
