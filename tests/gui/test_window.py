"""The main job, as a user does it."""

import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtWidgets import QInputDialog, QLabel, QPlainTextEdit

from build_scripts.screenshots import settled_page
from core import examples
from core.presentation.change import Change
from core.presentation.chart import Line
from core.project import storage
from core.project.model import Project
from gui import error_log, theme
from gui.answers.run import State
from gui.app import report_unexpected
from gui.shell.main_window import MainWindow
from gui.shell.scenario_list import describe

TEXTBOOK = {
    "capital": 10,
    "claims": {"rate": 2, "size": {"law": "exponential", "mean": 5}},
    "premium": {"loading": 0.25},
}


def exact_survival(capital, loading):
    return 1 - np.exp(-loading / (1 + loading) * capital / 5) / (1 + loading)


@pytest.fixture
def opened(window, tmp_path):
    path = tmp_path / "textbook.solvency"
    storage.save(Project.from_dict(TEXTBOOK), path)
    window.begin(path)
    settled_page(window, "survival")
    return window


def row(window, key):
    return window.workspace.panel.form.rows[key]


def enter(qtbot, window, key, text):
    editor = row(window, key).editor
    editor.setFocus()
    editor.selectAll()
    qtbot.keyClick(editor, Qt.Key.Key_Delete)
    qtbot.keyClicks(editor, text)
    qtbot.keyClick(editor, Qt.Key.Key_Return)


def figures(window):
    return [card.value.text().replace("\u00a0", " ") for card in settled_page(window, "survival").summary.cards]


def test_open_a_file_edit_a_parameter_and_read_the_numbers_drawn(qtbot, opened):
    assert figures(opened)[0] == f"{100 * exact_survival(10, 0.25):.2f} %"
    enter(qtbot, opened, "premium.loading", "50,0")
    assert figures(opened)[:2] == [f"{100 * exact_survival(10, 0.5):.2f} %", f"{15 * math.log(20 / 1.5):.2f}"]
    curve = next(layer for layer in opened.workspace.page.exportable().layers if isinstance(layer, Line) and layer.bold)
    assert curve.y == pytest.approx(exact_survival(curve.x, 0.5), abs=1e-6)
    assert row(opened, "premium.rate").editor.text() == "15"
    assert opened.isWindowModified()


def test_a_complaint_gets_its_room_after_a_change_of_page(qtbot, opened):
    settled_page(opened, "simulation")
    settled_page(opened, "survival")
    enter(qtbot, opened, "capital", "29,160")
    capital = row(opened, "capital")
    qtbot.waitUntil(lambda: capital.height() >= capital.heightForWidth(capital.width()))
    assert capital.error.y() >= capital.editor.geometry().bottom()


@pytest.mark.parametrize(
    ("text", "complaint"), [("lots", "“lots” is not a number."), ("-1", "Must be at least 0."), ("", "Enter a number.")]
)
def test_a_bad_value_is_explained_beside_its_field(qtbot, opened, messages, text, complaint):
    enter(qtbot, opened, "capital", text)
    capital = row(opened, "capital")
    assert (capital.error.text(), capital.error.isVisible()) == (complaint, True)
    assert not opened.document.modified and not messages.shown
    qtbot.keyClick(capital.editor, Qt.Key.Key_Escape)
    assert (capital.editor.text(), capital.error.isVisible()) == ("10", False)


def test_passing_through_a_field_does_not_round_it(qtbot, opened):
    opened.document.open(opened.document.project.edited({"capital": 1 / 3}))
    qtbot.keyClick(row(opened, "capital").editor, Qt.Key.Key_Return)
    row(opened, "capital").editor.editingFinished.emit()
    assert opened.document.project.capital == 1 / 3


def test_a_drag_is_one_undo_step(qtbot, opened):
    slider = row(opened, "capital").slider
    start = QPoint(round(7 + (slider.width() - 14) * slider.value() / slider.maximum()), slider.height() // 2)
    qtbot.mousePress(slider, Qt.MouseButton.LeftButton, pos=start)
    seen = set()
    for step in range(1, 6):
        qtbot.mouseMove(slider, start + QPoint(15 * step, 0))
        seen.add(opened.document.project.capital)
    qtbot.mouseRelease(slider, Qt.MouseButton.LeftButton, pos=start + QPoint(75, 0))
    assert len(seen) == 5
    assert figures(opened)[0] == f"{100 * exact_survival(max(seen), 0.25):.2f} %"
    opened.commands.undo.trigger()
    assert (opened.document.project.capital, opened.commands.undo.isEnabled()) == (10, False)
    assert not opened.isWindowModified()
    opened.commands.redo.trigger()
    assert opened.document.project.capital == max(seen)


def test_undo_from_inside_a_field_undoes_the_edit(qtbot, opened):
    enter(qtbot, opened, "capital", "25")
    qtbot.keyClick(row(opened, "capital").editor, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert (opened.document.project.capital, row(opened, "capital").editor.text()) == (10, "10")


def test_an_assumption_is_marked_until_it_is_accepted(qtbot, opened):
    opened.document.open(opened.document.project.edited({"placeholders": ("premium.loading",)}))
    marked = [key for key, each in opened.workspace.panel.form.rows.items() if each.editor.property("assumed")]
    assert marked == ["premium.loading", "premium.rate"]
    qtbot.keyClick(row(opened, "premium.loading").editor, Qt.Key.Key_Return)
    assert opened.document.project.placeholders == ()
    assert not row(opened, "premium.rate").editor.property("assumed")


def test_a_law_that_needs_data_says_so(opened):
    law = row(opened, "claims.size")
    law.editor.setCurrentText("The sample itself")
    assert "Open a claims file" in law.error.text() and law.editor.currentText() == "Exponential"
    law.editor.setCurrentText("Gamma")
    assert row(opened, "claims.size.scale").editor.text() == "5"


def test_another_unit_of_time_keeps_the_answer(qtbot, opened):
    enter(qtbot, opened, "market.riskless_rate", "8")
    enter(qtbot, opened, "investment.riskless_share", "100")
    before = figures(opened)[:3]
    row(opened, "time_unit").editor.setCurrentText("Month")
    row(opened, "market.per").editor.setCurrentText("Day")
    assert row(opened, "claims.rate").editor.text() == "0.166667"
    assert figures(opened)[:3] == before


def test_certain_ruin_is_explained_and_the_window_goes_on(qtbot, opened):
    enter(qtbot, opened, "premium.loading", "-10")
    assert "certain" in settled_page(opened, "survival").summary.sentence.text()
    opened.document.undo()
    assert figures(opened)[0] == f"{100 * exact_survival(10, 0.25):.2f} %"


def test_scenarios_are_pinned_drawn_renamed_restored_and_removed(qtbot, opened, messages, monkeypatch):
    names = iter(["<b>x</b>", "<b>x</b>", "$5 & 10$", "=1+1"])
    monkeypatch.setattr(QInputDialog, "getText", lambda *arguments, text: (next(names), True))
    scenarios = opened.workspace.scenarios
    scenarios.pin()
    enter(qtbot, opened, "premium.loading", "50")
    scenarios.pin()
    assert messages.shown == ["There is already a scenario named “<b>x</b>”."]
    lines = {
        each.label: each for each in settled_page(opened, "survival").exportable().layers if isinstance(each, Line)
    }
    assert lines["<b>x</b>"].y == pytest.approx(exact_survival(lines["<b>x</b>"].x, 0.25), abs=1e-6)
    scenarios.rename(1)
    scenarios.restore(0)
    scenarios.remove(0)
    assert opened.document.project.loading == 0.25
    assert describe(opened.document.project, 0).split()[:4] == ["=1+1", "Safety", "loading:", "50"]
    opened.document.apply(Change("", {"scenarios.0.changes": {"lines.Gone.premium.loading": 0.1}}))
    qtbot.waitUntil(lambda: "lines.Gone" in scenarios.problem.text())


def test_the_users_text_is_never_markup(qtbot, opened):
    enter(qtbot, opened, "currency", "<b>x</b>")
    page = settled_page(opened, "survival")
    assert "10\u00a0<b>x</b>" in page.summary.sentence.text()
    holding = [label for label in opened.findChildren(QLabel) if "<b>x</b>" in label.text()]
    assert holding and all(label.textFormat() == Qt.TextFormat.PlainText for label in holding)


def test_language_and_theme_switch_in_place_and_are_remembered(qtbot, opened):
    enter(qtbot, opened, "capital", "12.5")
    opened.workspace.page.tabs.bar.setCurrentIndex(1)
    opened.choose("language", "ru")
    opened.choose("theme", "dark")
    assert figures(opened)[0] == f"{100 * exact_survival(12.5, 0.25):.2f} %".replace(".", ",")
    assert row(opened, "capital").editor.text() == "12,5"
    assert opened.commands.save.text() == "Сохранить" and theme.is_dark()
    assert opened.workspace.page.tabs.bar.currentIndex() == 1
    qtbot.keyClick(opened, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert opened.document.project.capital == 10


def test_the_layout_is_remembered(opened):
    opened.resize(780, 560)
    opened.close()
    again = MainWindow()
    assert again.height() == 560
    again.deleteLater()


def test_a_tile_on_the_start_screen_opens_its_example(qtbot, window):
    window.centralWidget().widget().examples[0].click()
    qtbot.waitUntil(lambda: window.workspace is not None)
    assert window.document.project == examples.build(examples.NAMES[0])
    assert settled_page(window, "survival").run.state is State.DONE
    window.close_project()
    assert window.workspace is None and not window.commands.save.isEnabled()


def test_help_opens_on_the_page_and_follows_its_links(opened):
    opened.show_help("window.md")
    assert opened.help.browser.toPlainText().startswith("The window")
    opened.help.browser.anchorClicked.emit(QUrl("first-analysis.md"))
    assert opened.help.browser.toPlainText().startswith("A first analysis")


def test_an_unexpected_error_is_told_once_and_logged(qtbot, window, messages, caplog, monkeypatch):
    monkeypatch.setattr(error_log.faulthandler, "enable", lambda file, all_threads: file.close())
    monkeypatch.setattr(error_log.logging, "captureWarnings", lambda capture: None)
    error_log.start_logging()
    handler = error_log.logging.getLogger().handlers[-1]
    for _ in range(3):
        report_unexpected(KeyError, KeyError("the cause"), None)
    qtbot.waitUntil(lambda: bool(messages.shown))
    window.show_error_log()
    error_log.logging.getLogger().removeHandler(handler)
    handler.close()
    caplog.clear()
    assert len(messages.shown) == 1 and "Error log" in messages.shown[0]
    assert "KeyError: 'the cause'" in window.findChild(QPlainTextEdit).toPlainText()


def test_the_program_shows_before_the_heavy_libraries_load_and_closes_mid_run():
    script = """
import sys
from PySide6.QtCore import QTimer
from gui import app
from gui.shell.main_window import MainWindow

begin = MainWindow.begin

def watched(window, path):
    print(window.isVisible(), *sorted({"numba", "scipy", "pyqtgraph", "matplotlib"} & set(sys.modules)), flush=True)
    begin(window, path)
    window.open_example("kasko", "simulation")
    QTimer.singleShot(1000, window.close)

MainWindow.begin = watched
sys.exit(app.main([]))
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(__file__).parents[2], capture_output=True, timeout=120
    )
    assert (done.returncode, done.stdout.split()) == (0, [b"True"]), done.stderr
    assert not error_log.log_path().exists()
