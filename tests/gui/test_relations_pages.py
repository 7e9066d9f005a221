import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMenu

from build_scripts.screenshots import settled_page
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from gui.document import Document
from gui.pages.sweep import tools


@pytest.fixture
def document(kasko):
    return Document(kasko.edited({"analyses.sweep.points": 9}))


@pytest.fixture
def panel(qtbot, document):
    panel = tools(document)
    qtbot.addWidget(panel)
    panel.show()
    return panel


def pick(picker, text):
    picker.activated.emit(picker.findText(text, Qt.MatchFlag.MatchStartsWith))


def test_a_question_sets_the_choices_and_undoes_in_one_step(panel, document):
    pick(panel.question, "What loading do I need")
    assert (panel.vary.currentText(), panel.family.currentText()) == ("Capital u", "Way to invest")
    assert document.project.get("analyses.sweep.solve_for") == "premium.loading"
    document.undo()
    assert panel.plot.currentText() == "Survival"


def test_the_range_is_typed_in_the_unit_of_the_parameter_and_starts_afresh_with_another(panel, document, qtbot):
    editor = panel.range.rows["analyses.sweep.end"].editor
    qtbot.keyClicks(editor, "80")
    qtbot.keyClick(editor, Qt.Key.Key_Return)
    assert document.project.get("analyses.sweep.end") == 0.8
    pick(panel.vary, "Claim rate")
    assert document.project.get("analyses.sweep.end") is None
    assert panel.question.currentIndex() == -1


def test_the_formula_of_the_chosen_curve_is_copied(panel, messages):
    panel.copy.click()
    alone = QApplication.clipboard().text()
    assert alone.startswith("=") and "A2" in panel.copied.text()
    pick(panel.family, "Way to invest")
    panel.copy.click()
    menu = panel.findChild(QMenu)
    menu.actions()[2].trigger()
    menu.close()
    assert QApplication.clipboard().text().startswith("=") and QApplication.clipboard().text() != alone


def test_a_flat_curve_says_why_it_has_no_formula(panel, messages):
    pick(panel.vary, "Volatility")
    panel.copy.click()
    assert "not flat" in messages.shown[0]


def test_a_way_to_the_target_is_applied_and_undone(window, kasko):
    window.document.open(kasko)
    page = settled_page(window, "strategy")
    page.tabs.select("ways")
    page.tabs.change_requested.emit(page.tabs.view().changes[5])
    assert solve(RiskProcess.of(window.document.project)).ruin_at(350) == pytest.approx(0.05, abs=1e-4)
    window.document.undo()
    assert window.document.project == kasko
