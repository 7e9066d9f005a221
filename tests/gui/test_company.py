"""The step after a claims file, the lines, the layers, and what a page says of its assumptions."""

import itertools

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication, QMenuBar, QToolButton

from build_scripts.screenshots import settled_page
from core import examples
from core.building import setup
from core.data.series.reader import read
from core.presentation.answer import Answer
from core.presentation.table import Column, Table
from core.project import catalogue
from core.project.model import Project
from gui.answers.tabs import ViewTabs
from gui.company import loading
from gui.company.layers_dialog import LayersDialog
from gui.company.lines_dialog import COLUMNS, LinesDialog
from gui.company.setup_dialog import LARGEST_COLUMN, PREMIUM_COLUMN, SetupDialog
from gui.document import Document
from gui.shell.navigation import PAGES

CLAIMS = "date,amount,cover\n" + "".join(
    f"2023-{month:02}-{day:02},{amount},{cover}\n"
    for month in range(1, 13)
    for day, amount, cover in ((1, 100, "Motor"), (15, 200, "Motor"), (28, 200, "Fire"))
)


@pytest.fixture
def step(qtbot):
    reading = read(CLAIMS, "claims")
    dialog = SetupDialog(None, (CLAIMS, reading), setup.new_company(reading), Project())
    qtbot.addWidget(dialog)
    dialog.show()
    return dialog


@pytest.fixture
def three_lines():
    return examples.build("three-lines")


def type_in(qtbot, entry, text):
    entry.selectAll()
    qtbot.keyClicks(entry, text)
    QApplication.processEvents()


def ratios(step):
    return [card.value.text().split()[0] for card in step.cards[:2]]


def test_enter_accepts_the_step_with_the_rest_assumed(qtbot, step):
    assert ratios(step) == ["—", "—"]
    step.segment.setCurrentIndex(step.segment.findData("marine"))
    type_in(qtbot, step.premium, "12,000")
    assert step.draft.line.segment == "marine" and ratios(step) == ["50.0", "80.0"]
    qtbot.keyClick(step.premium, Qt.Key.Key_Return)
    made = step.draft
    assert step.result() and (made.line.premium.rate, made.line.premium.expenses, made.common_variation) == (
        12000,
        0.3,
        0.08,
    )
    assert {"capital", "premium.expenses"} <= {*made.placeholders} and "premium.loading" not in made.placeholders


def test_the_step_refuses_a_bad_entry_and_then_takes_a_good_one(qtbot, step):
    type_in(qtbot, step.expenses, "130")
    step.accept()
    assert step.isVisible() and "below 100" in step.problem.text()
    type_in(qtbot, step.expenses, "25")
    type_in(qtbot, step.capital, "5k")
    step.accept()
    assert (step.draft.line.premium.expenses, step.draft.capital, step.result()) == (0.25, 5000, 1)
    assert not {"capital", "premium.expenses"} & {*step.draft.placeholders}


def test_the_step_asks_for_the_largest_possible_claim_line_by_line(qtbot, step):
    assert (step.draft.line.claims.size.law, step.draft.line.claims.largest) == ("predictive", 2000)
    assert "claims.largest" in step.draft.placeholders and step.largest.placeholderText() == "2,000"
    type_in(qtbot, step.largest, "0")
    assert "above zero" in step.problem.text()
    type_in(qtbot, step.largest, "150")
    assert step.draft.line.claims.largest == 150 and "will be cut" in step.remarks.text()
    step.largest.clear()
    step.column.setCurrentIndex(step.column.findData("cover"))
    step.grid.enter(1, LARGEST_COLUMN, "50k")
    assert [line.claims.largest for line in step.draft.lines] == [2000, 50_000]
    assert [key for key in step.draft.placeholders if key.endswith("largest")] == ["lines.0.claims.largest"]
    type_in(qtbot, step.largest, "700")
    assert [line.claims.largest for line in step.draft.lines] == [700, 50_000]


def test_the_step_splits_the_files_and_takes_premiums_by_line(step):
    whole = "year,premium\n2023,10000\n"
    step.use_premiums(whole, read(whole, "premiums"))
    step.column.setCurrentIndex(step.column.findData("cover"))
    assert [step.grid.text(row, PREMIUM_COLUMN) for row in (0, 1)] == ["6,000", "4,000"]
    step.grid.enter(1, PREMIUM_COLUMN, "3000")
    assert [line.premium.rate for line in step.draft.lines] == pytest.approx([7000, 3000])
    split = "year,premium,cover\n2023,5000,Motor\n2023,2500,Fire\n"
    step.use_premiums(split, read(split, "premiums"))
    assert [line.premium.rate for line in step.draft.lines] == [5000, 2500] and ratios(step) == ["80.0", "110.0"]
    assert "whole premium" in step.remarks.text()


@pytest.mark.parametrize(
    ("kind", "reply", "key", "value"),
    [
        ("claims", "Property", "lines.1.claims.rate", 2),
        ("claims", "A new line", "lines.3.claims.rate", 2),
        ("premiums", "Property", "lines.1.premium.rate", 30),
    ],
)
def test_a_file_that_names_no_line_is_asked_about(window, messages, monkeypatch, three_lines, kind, reply, key, value):
    monkeypatch.setattr(loading, "ask_reading", lambda parent, source, kind, **others: read(source, kind))
    document, messages.replies = Document(three_lines), [reply]
    document.choose_line(1)
    loading.load_file(window, document, "year,amount\n2023,10\n2023,20\n", kind)
    assert document.project.get(key) == value and document.project.lines[0] == three_lines.lines[0]


def test_the_table_of_lines_adds_renames_fills_and_removes(qtbot, three_lines):
    dialog = LinesDialog(None, three_lines.edited({"perils": ()}))
    qtbot.addWidget(dialog)
    grid, expenses = dialog.grid, COLUMNS.index("premium.expenses")
    dialog.add_button.click()
    grid.enter(3, 0, "Motor")
    assert "named “Motor”" in dialog.problem.text() and grid.text(3, 0) == "Motor"
    grid.enter(3, 0, "<b>Cargo")
    grid.enter(3, COLUMNS.index("claims.size"), "2500")
    grid.enter(3, COLUMNS.index("segment"), "Marine, aviation and transport")
    grid.selectColumn(expenses)
    grid.model().setData(grid.model().index(0, expenses), "20")
    grid.go_to(1, 0)
    dialog.remove_button.click()
    made = dialog.draft
    assert [(line.name, line.premium.expenses) for line in made.lines] == [
        (name, 0.2) for name in ("Motor", "Liability", "<b>Cargo")
    ]
    assert (made.lines[2].claims.law.mean, made.lines[2].segment) == (pytest.approx(2500), "marine")
    assert {*made.placeholders} == {
        f"lines.2.{key}" for key in ("claims.rate", "premium.loading", "reinsurance.loading")
    }
    assert not dialog.problem.text()


def test_enter_in_a_cell_keeps_the_table_open_and_ok_takes_what_is_still_typed(qtbot, three_lines):
    dialog = LinesDialog(None, three_lines)
    qtbot.addWidget(dialog)
    dialog.show()
    dialog.activateWindow()
    qtbot.waitUntil(dialog.isActiveWindow)
    for row, finish in enumerate((lambda editor: qtbot.keyClick(editor, Qt.Key.Key_Return), lambda _: dialog.accept())):
        assert dialog.isVisible()
        dialog.grid.go_to(row, COLUMNS.index("premium.expenses"))
        qtbot.keyClicks(dialog.grid, "7")
        finish(dialog.focusWidget())
        QApplication.processEvents()
    assert dialog.result() and [line.premium.expenses for line in dialog.draft.lines] == [0.07, 0.07, 0.28]


def test_layers_may_overlap_while_they_are_moved_but_are_not_accepted_so(qtbot, three_lines):
    dialog = LayersDialog(None, three_lines, 1)
    qtbot.addWidget(dialog)
    dialog.grid.enter(0, 2, "1.5M")
    dialog.accept()
    assert "overlap" in dialog.problem.text() and not dialog.result()
    QApplication.clipboard().setText("2000000\t1000000\t\t2\t100")
    dialog.grid.go_to(1, 1)
    qtbot.keyClick(dialog.grid, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    dialog.stop_button.click()
    dialog.accept()
    terms = dialog.draft.lines[1].reinsurance
    assert dialog.result() and terms.stop_loss and (terms.layers[1].reinstatements, terms.layers[1].top) == (2, 3e6)
    floors = [(floor.high, floor.ceded) for floor in dialog.picture.towers[0].floors]
    assert floors == [(5e5, False), (2e6, True), (3e6, True), (5e6, False)]


def test_the_panel_and_the_reserves_page_follow_the_chosen_line(window, three_lines, kasko):
    window.document.open(three_lines)
    first = settled_page(window, "reserves").summary.sentence.text()
    panel = window.workspace.panel
    panel.chooser.box.setCurrentIndex(2)
    assert settled_page(window, "reserves").summary.sentence.text() != first and not window.document.modified
    assert {key.split(".")[1] for key in panel.form.rows if key.startswith("lines.")} == {"2"}
    window.document.open(kasko)
    assert window.workspace.panel.chooser.isHidden()


def test_a_rare_parameter_folds_away_until_it_is_wanted(window, kasko):
    window.document.open(kasko)
    form = window.workspace.panel.form
    assert form.rows["claims.largest"].isHidden()
    form.more["Claims"].click()
    assert not form.rows["claims.largest"].isHidden()
    form.more["Claims"].click()
    window.document.replace(kasko.edited({"claims.largest": 900}), "Largest")
    assert not form.rows["claims.largest"].isHidden()


def test_a_page_asks_for_the_capital_and_names_its_assumptions_once(qtbot, window):
    window.document.open(setup.new_company(read(CLAIMS, "claims")))
    page = settled_page(window, "survival")
    assert page.capital.isVisible() and {*page.chip.names} == {
        "the expenses",
        "the safety loading",
        "the common variation",
    }
    assert not any("assumed values" in line.text.text() for line in page.summary.lines if line.isVisible())
    page.chip.key_requested.emit("premium.expenses")
    qtbot.waitUntil(lambda: window.focusWidget() is window.workspace.panel.form.rows["premium.expenses"].editor)
    type_in(qtbot, page.capital.entry, "1")
    qtbot.keyClick(page.capital.entry, Qt.Key.Key_Return)
    assert window.document.project.capital == 1 and settled_page(window, "survival").capital.isHidden()
    assert "bad" in [card.value.property("tone") for card in page.summary.cards]


def test_views_of_a_group_share_a_tab_that_remembers_its_choice(qtbot):
    views = [
        Table(key, key, key, [Column("x")], [["1"]], group=group)
        for key, group in zip("abc", ("G", "", "G"), strict=True)
    ]
    tabs = ViewTabs()
    qtbot.addWidget(tabs)
    tabs.show_answer(Answer((), "", views=views))
    assert [tabs.bar.tabText(place) for place in range(tabs.bar.count())] == ["G", "b", "Notes"]
    tabs.switch.buttons[1].click()
    tabs.bar.setCurrentIndex(1)
    assert tabs.view().key == "b" and tabs.switch.isHidden()
    tabs.bar.setCurrentIndex(0)
    assert tabs.view().key == "c"


def test_every_analysis_has_its_place_in_the_list_of_pages():
    assert {*catalogue.ANALYSES} - {*PAGES} == {"equilibrium"}


def test_every_change_of_language_and_theme_leaves_a_maximised_window_in_order(window):
    window.showMaximized()
    QApplication.processEvents()
    size = window.size()
    tours = {"language": "system en ru system ru en system", "theme": "system light dark system dark light system"}
    for setting, tour in tours.items():
        assert len({*itertools.pairwise(tour.split())}) == 6
        for choice in tour.split()[1:]:
            window.choose(setting, choice)
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            (bar,) = [each for each in window.findChildren(QMenuBar) if each.isVisible()]
            last_menu = bar.actionGeometry(bar.actions()[-1]).right()
            buttons = [each for each in bar.findChildren(QToolButton) if each.isVisible()]
            lefts = [button.mapTo(bar, button.rect().topLeft()).x() for button in buttons]
            assert len(buttons) == 7 and last_menu < min(lefts) and max(lefts) < bar.width(), (setting, choice)
            assert window.size() == size and window.isMaximized()


def test_all_pages_are_listed_on_a_laptop_in_russian(window, kasko):
    window.choose("language", "ru")
    # What a title bar and a task bar leave of 768.
    window.resize(1366, 690)
    window.document.open(kasko)
    QApplication.processEvents()
    navigation = window.workspace.navigation
    assert navigation.visibleRegion().boundingRect().height() == navigation.height()
    for item in navigation.pages.values():
        place = navigation.visualItemRect(item)
        assert navigation.viewport().rect().contains(place)
        assert navigation.fontMetrics().horizontalAdvance(item.text()) + 44 <= place.width()


def test_the_step_keeps_its_buttons_on_the_screen_as_it_grows(qtbot, step):
    room, height = step.screen().availableGeometry(), step.height()
    step.move(0, room.bottom() - step.frameGeometry().height())
    step.column.setCurrentIndex(1)
    qtbot.waitUntil(lambda: step.height() > height)
    assert step.frameGeometry().bottom() <= room.bottom()
