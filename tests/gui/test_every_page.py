"""A page is covered here by being listed in the catalogue."""

import pytest
from PySide6.QtCore import Qt

import resources
from build_scripts.screenshots import settled_page
from core.project import catalogue
from core.project.model import Project
from gui.answers.run import State
from gui.shell.workspace import PAGES


@pytest.mark.parametrize("name", PAGES)
class TestEveryPage:
    def test_it_draws_every_tab_of_its_example_in_russian_on_a_laptop(self, window, name):
        window.choose("language", "ru")
        window.open_example(catalogue.settings_class(name).example, name)
        page = settled_page(window, name)
        assert page.run.state is State.DONE, page.run.error
        answer = page.run.outcome.answer
        figures = [] if answer.tiles else [figure.value for figure in answer.figures]
        assert [card.value.text() for card in page.summary.cards] == figures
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
