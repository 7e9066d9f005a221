import pytest
from PySide6.QtWidgets import QScrollArea

from build_scripts.screenshots import settled_page
from core.base import i18n
from tests.companies import three_lines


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


def test_survival_gains_its_range_once_the_inputs_rest(window, kasko):
    window.document.open(kasko)
    assert "range" in settled_page(window, "survival").run.outcome.answer.figures[1].detail
    before = window.workspace.page.run.outcome.answer.figures[1]
    window.document.replace(kasko.edited({"premium.loading": 0.3}), "")
    after = settled_page(window, "survival").run.outcome.answer.figures[1]
    assert "range" in after.detail and (after.value, after.detail) != (before.value, before.detail)
