"""A restless user on a company of several lines. SOLVENCY_STRESS_SEEDS=20 tries more of her days."""

import logging
import os
import random
import time

import pytest
from PySide6.QtCore import QEvent, QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from core import examples
from core.analyses import analysis
from core.analyses.survival import presentation
from core.base.task import Task
from core.project import storage
from gui.answers.run import AnalysisRun, State
from gui.company.layers_dialog import LayersDialog
from gui.company.lines_dialog import LinesDialog
from gui.shell.navigation import PAGES
from gui.widgets.editors import ChoiceEditor, TextEditor

TYPED = ["0", "1", "7,5", "40", "-3", "2k", "600,000", "3M", "1e9", "1e-9", "x", " ", "1; 2"]
QUICK_PAGES = ("survival", "one_year", "reserves")


def pause(milliseconds):
    """In an event loop, since `QTest.qWait` keeps the interpreter from the workers."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


class User:
    def __init__(self, qtbot, window, caplog, seed):
        self.qtbot, self.window, self.caplog, self.chance = qtbot, window, caplog, random.Random(seed)
        self.document, self.recomputed = window.document, 0
        self.document.open(examples.build("three-lines"))

    @property
    def page(self):
        return self.window.workspace.page

    def go_on(self, steps):
        weights = {
            self.edit: 36,
            self.turn_page: 10,
            self.choose_line: 6,
            self.edit_lines: 4,
            self.edit_layers: 4,
            lambda: self.window.commands.undo.trigger(): 16,
            lambda: self.window.commands.redo.trigger(): 3,
            self.window.stop: 2,
            self.run_again: 2,
            self.turn_tab: 8,
            lambda: pause(self.chance.choice([5, 40, 280])): 5,
            self.read_the_answer: 5,
            self.change_look: 0.4,
        }
        for _step in range(steps):
            self.chance.choices(list(weights), list(weights.values()))[0]()
            pause(0)
            self.check()

    def edit(self):
        chance = self.chance
        row = chance.choice(list(self.window.workspace.panel.form.rows.values()))
        if row.slider and chance.random() < 0.7:
            row.slider.setSliderDown(True)
            for _move in range(3):
                row.slider.setValue(chance.randint(row.slider.minimum(), row.slider.maximum()))
                pause(0)
            row.slider.setSliderDown(False)
        elif isinstance(row.editor, TextEditor):
            row.editor.selectAll()
            self.qtbot.keyClicks(row.editor, chance.choice(TYPED))
            self.qtbot.keyClick(row.editor, Qt.Key.Key_Return)
        elif isinstance(row.editor, ChoiceEditor):
            row.editor.setCurrentIndex(chance.randrange(row.editor.count()))
        else:
            row.editor.click()

    def turn_page(self):
        self.window.show_page(self.chance.choice(PAGES))

    def choose_line(self):
        box = self.window.workspace.panel.chooser.box
        box.setCurrentIndex(self.chance.randrange(max(box.count(), 1)))

    def edit_lines(self):
        dialog = LinesDialog(self.window, self.document.project)
        self._fill(dialog, [dialog.add_button, *[dialog.remove_button] * (len(self.document.project.lines) > 2)])

    def edit_layers(self):
        dialog = LayersDialog(self.window, self.document.project, self.document.line)
        self._fill(dialog, [dialog.add_button, dialog.stop_button, dialog.remove_button])

    def _fill(self, dialog, buttons):
        model = dialog.grid.model()
        if self.chance.random() < 0.6:
            self.chance.choice(buttons).click()
        if model.rowCount():
            cell = self.chance.randrange(model.rowCount()), self.chance.randrange(model.columnCount())
            dialog.grid.enter(*cell, self.chance.choice(TYPED).strip())
        assert not dialog.grab().isNull()
        if not dialog.problem.text():
            self.document.replace(dialog.draft, "Dialog")
        dialog.deleteLater()

    def run_again(self):
        if self.page.run.state is State.STOPPED:
            self.window.commands.run.trigger()

    def turn_tab(self):
        self.page.tabs.select(self.chance.choice(self.page.tabs.keys or [""]))

    def change_look(self):
        looks = [("theme", "dark"), ("theme", "light"), ("language", "ru"), ("language", "en")]
        self.window.choose(*self.chance.choice(looks))

    def settle(self, name):
        self.window.show_page(name)
        self.run_again()
        deadline = time.monotonic() + 120
        while self.page.run.state in (State.IDLE, State.RUNNING):
            assert time.monotonic() < deadline, "no answer"
            pause(10)

    def read_the_answer(self):
        """What the page shows must be what a calculation from nothing gives."""
        name = self.chance.choice(QUICK_PAGES)
        self.settle(name)
        run, inputs = self.page.run, self.document.inputs_of(name)
        if run.is_current and (run.is_refining or not analysis.refines(inputs, name)):
            wanted = analysis.present(inputs, name, analysis.first_result(inputs, name, Task()))
            self._check_shown(wanted)
            self.recomputed += 1

    def check(self):
        faults = [record for record in self.caplog.records if record.levelno >= logging.ERROR]
        assert not faults, f"logged fault\n{self.caplog.text}"
        page, project = self.page, self.document.project
        for key, row in self.window.workspace.panel.form.rows.items():
            from_sheet = project.balance_sheet and key.startswith(("balance_sheet.own_funds", "market.", "investment."))
            held = self.window.workspace.panel.in_force(project, key) if from_sheet else project.get(key)
            assert row.field.choices or row.field.value == held, "stale field"
        # A live page may trail an edit unmarked for a moment.
        trailing = page.run.live and page.run.state is State.RUNNING
        if page.summary.isVisible() and page.badge.isHidden() and not trailing:
            outcome = page.run.outcome
            assert outcome.inputs == self.document.inputs_of(page.name) and not outcome.partial, "stale figure"
            self._check_shown(outcome.answer)

    def _check_shown(self, answer):
        summary, figures = self.page.summary, [] if answer.tiles else [figure.value for figure in answer.figures]
        shown = [card.value.text() for card in summary.cards if not card.isHidden()]
        assert (shown, summary.sentence.text()) == (figures, answer.sentence), "stale figure"


@pytest.mark.parametrize("seed", range(int(os.environ.get("SOLVENCY_STRESS_SEEDS", "1"))))
def test_random_use_never_faults_leaks_or_shows_a_stale_figure(qtbot, window, caplog, tmp_path, seed):
    user = User(qtbot, window, caplog, seed)
    user.settle("survival")
    widgets = len(QApplication.allWidgets())
    try:
        user.go_on(300)
    except AssertionError as error:
        storage.save(window.document.project, tmp_path / "last.solvency")
        error.add_note(f"On the page {user.page.name} of {tmp_path / 'last.solvency'}")
        raise
    assert user.recomputed >= 3
    window.document.open(examples.build("three-lines"))
    user.settle("survival")
    assert len(QApplication.allWidgets()) <= widgets + 5


def test_it_catches_a_page_that_misses_the_edits_of_a_line(qtbot, window, caplog, monkeypatch):
    follow = AnalysisRun._follow

    def deaf_to_lines(run):
        if run._document.project.lines == run._inputs.lines:
            follow(run)

    monkeypatch.setattr(AnalysisRun, "_follow", deaf_to_lines)
    user = User(qtbot, window, caplog, 0)
    user.settle("survival")
    with pytest.raises(AssertionError, match="stale figure"):
        user.go_on(300)


def test_it_catches_a_fault_on_a_worker(qtbot, window, caplog, monkeypatch):
    user = User(qtbot, window, caplog, 0)
    user.settle("survival")
    monkeypatch.setattr(presentation, "present", lambda project, result: 1 / 0)
    with pytest.raises(AssertionError, match="logged fault"):
        user.go_on(300)
    caplog.clear()
