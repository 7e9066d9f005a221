"""A page is covered here by being listed in the catalogue."""

import os
import random

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import resources
from build_scripts.screenshots import settled_page, wait_until
from core import examples
from core.analyses import analysis
from core.project import catalogue
from core.project.model import Project
from gui.answers.run import State
from gui.shell.workspace import PAGES
from gui.widgets.editors import ChoiceEditor, TextEditor


@pytest.mark.parametrize("name", PAGES)
class TestEveryPage:
    def test_it_draws_every_tab_of_its_example_in_russian_on_a_laptop(self, window, name):
        window.choose("language", "ru")
        window.open_example(catalogue.settings_class(name).example, name)
        page = settled_page(window, name)
        assert page.run.state is State.DONE, page.run.error
        answer = page.run.outcome.answer
        assert [card.value.text() for card in page.summary.cards] == [figure.value for figure in answer.figures]
        assert page.summary.sentence.text() == answer.sentence
        for view in answer.views:
            page.tabs.select(view.key)
            assert page.exportable().title == view.title
            assert not page.tabs.grab().isNull()
        page.tabs.select(answer.charts[0].key)
        page.tabs.numbers.click()
        assert page.exportable().rows
        assert window.minimumSizeHint().width() <= 1366 and window.minimumSizeHint().height() <= 700
        panel = window.workspace.panel.area
        assert panel.widget().minimumSizeHint().width() <= panel.viewport().width()

    def test_on_an_empty_project_it_answers_or_says_what_it_needs(self, window, name):
        window.document.open(Project())
        page = settled_page(window, name)
        assert page.run.is_current or (page.run.error and page.placeholder.text.text() == page.run.error)

    def test_f1_opens_its_help(self, qtbot, window, name):
        window.document.open(Project())
        window.show_page(name)
        qtbot.waitUntil(window.isActiveWindow)
        qtbot.keyClick(window, Qt.Key.Key_F1)
        title = (resources.DOCS / "analyses" / f"{name}.md").read_text(encoding="utf-8").partition("\n")[0]
        assert window.help.browser.toPlainText().startswith(title.lstrip("# "))


def act(qtbot, window, chance):
    """One thing that a restless user might do."""
    page, rows = window.workspace.page, list(window.workspace.panel.form.rows.values())
    row = chance.choice(rows)
    kind = chance.choices(
        ["edit", "page", "undo", "redo", "stop", "run", "tab", "wait", "open", "look"],
        [30, 8, 6, 3, 3, 2, 6, 10, 1, 0.4],
    )[0]
    if kind == "edit" and row.slider and chance.random() < 0.7:
        row.slider.setSliderDown(True)
        for _ in range(4):
            row.slider.setValue(chance.randint(row.slider.minimum(), row.slider.maximum()))
            QApplication.processEvents()
        row.slider.setSliderDown(False)
    elif kind == "edit" and isinstance(row.editor, TextEditor):
        row.editor.selectAll()
        qtbot.keyClicks(row.editor, chance.choice(["0", "1", "7,5", "40", "-3", "2k", "1e9", "1e-9", "x", " ", "1; 2"]))
        qtbot.keyClick(row.editor, Qt.Key.Key_Return)
    elif kind == "edit" and isinstance(row.editor, ChoiceEditor):
        row.editor.setCurrentIndex(chance.randrange(row.editor.count()))
    elif kind == "edit":
        row.editor.click()
    elif kind == "page":
        window.show_page(chance.choice(PAGES))
    elif kind in ("undo", "redo"):
        getattr(window.commands, kind).trigger()
    elif kind == "stop":
        window.stop()
    elif kind == "run" and page.run.state is State.STOPPED:
        window.commands.run.trigger()
    elif kind == "tab":
        page.tabs.bar.setCurrentIndex(chance.randrange(8))
    elif kind == "wait":
        qtbot.wait(chance.choice([5, 40, 280]))
    elif kind == "open":
        window.document.open(examples.build(chance.choice(examples.NAMES)))
    elif kind == "look":
        window.choose(*chance.choice([("theme", "dark"), ("theme", "light"), ("language", "ru"), ("language", "en")]))


@pytest.mark.parametrize("seed", range(int(os.environ.get("SOLVENCY_STRESS_SEEDS", "1"))))
def test_random_use_never_crashes_leaks_or_shows_a_stale_figure(qtbot, window, kasko, seed):
    chance = random.Random(seed)
    window.document.open(kasko)
    wait_until(lambda: settled_page(window, "survival").run.is_current)
    qtbot.wait(10)
    widgets = len(QApplication.allWidgets())
    for _ in range(120):
        act(qtbot, window, chance)
        QApplication.processEvents()
        page = window.workspace.page
        if (
            page.summary.isVisible()
            and page.badge.isHidden()
            and not (page.run.live and page.run.state is State.RUNNING)
        ):
            assert page.run.outcome.inputs == window.document.project.inputs_of(page.name)
            assert page.summary.sentence.text() == page.run.outcome.answer.sentence and not page.run.outcome.partial
    window.document.replace(kasko.edited({"capital": 123}), "Capital")
    page = settled_page(window, "survival")
    assert page.summary.sentence.text() == analysis.answer(window.document.project, "survival").sentence
    window.document.open(kasko)
    settled_page(window, "survival")
    qtbot.wait(10)
    assert len(QApplication.allWidgets()) <= widgets + 5
    window.show_page("simulation")
    assert window.close()
