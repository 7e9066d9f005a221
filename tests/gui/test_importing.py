import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from core.data.choices import Choices
from core.data.series.preview import Request
from core.project.model import Project
from gui import jobs
from gui.importing.dialog import ImportDialog, ask_reading, ask_readings
from gui.pages.reserves.dialog import TriangleDialog

REGISTER = (
    "Claims of 2023\n"
    "Date\tLine\t<b>Paid</b> & more\n"
    "2023-01-05\tMotor\t100.50\n"
    "2023-02-06\tFire\t2000\n"
    "2023-02-06\tFire\t2000\n"
    "2023-03-07\tMotor\t0\n"
    "soon\tMotor\t7\n"
    "Total\t\t4107.50\n"
)
PRICES = "date,A,B\n2023-01-05,10.5,7\n2023-01-06,11,\n2023-01-09,12,9\n"


@pytest.fixture
def settle(qtbot):
    return lambda dialog: qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)


@pytest.fixture
def opened(qtbot, settle):
    def open_dialog(source, kind="claims", several=False):
        dialog = ImportDialog(None, source, kind, Request(Choices(), several))
        qtbot.addWidget(dialog)
        dialog.show()
        settle(dialog)
        return dialog

    return open_dialog


def column(dialog, number):
    model = dialog.rows.model()
    return [model.index(row, number).data() for row in range(model.rowCount())]


def test_the_preview_says_how_each_row_was_read(opened):
    dialog = opened(REGISTER)
    figures = dialog.figures
    shown = [label.text() for label in (figures.rows, figures.total, figures.period, figures.skipped)]
    assert shown == ["4", "4,100.50", "5 Jan 2023 – 7 Mar 2023", "3"]
    assert "Zeros: 1, left out" in figures.remarks.text() and "Duplicate rows: 1, kept" in figures.remarks.text()
    assert column(dialog, 0)[1:3] == ["Header", "5 Jan 2023  ·  100.5"]
    dialog.tabs.setCurrentIndex(1)
    assert column(dialog, 0) == ["Title or note, not data", "The date cannot be read", "Total row"]
    assert dialog.rows.model().headerData(1, Qt.Orientation.Vertical) == "7"


def test_filter_scale_and_duplicates(opened, settle, qtbot):
    dialog = opened(REGISTER)
    options = dialog.options
    options.filter_column.setCurrentText("Line")
    settle(dialog)
    assert [options.filter_values.item(place).text() for place in range(2)] == ["Motor  (3)", "Fire  (2)"]
    options.filter_values.item(1).setCheckState(Qt.CheckState.Checked)
    options.drop_duplicates.setChecked(True)
    options.scale.selectAll()
    qtbot.keyClicks(options.scale, "0.001")
    assert not dialog.import_button.isEnabled() and not dialog.readings
    settle(dialog)
    assert (dialog.readings[0].values.tolist(), dialog.readings[0].filter) == ([2], "Line = Fire")
    options.clear_filter.click()
    settle(dialog)
    assert len(dialog.readings[0].values) == 3


def test_a_bad_multiplier_blocks_the_import(opened, settle, qtbot):
    dialog = opened(REGISTER)
    qtbot.keyClicks(dialog.options.scale, "x")
    settle(dialog)
    qtbot.keyClick(dialog, Qt.Key.Key_Return)
    assert dialog.isVisible() and not dialog.import_button.isEnabled()


def test_questions_are_asked_in_turn_and_answers_can_be_changed(opened, settle):
    dialog = opened("date;paid;claimed\n01/02/2024;1,500;2\n03/04/2024;2,250;9\n")
    for question, answer in (("Which column", "paid"), ("decimal mark", "Point"), ("order", "Month")):
        assert question in dialog.notice.message.text() and not dialog.import_button.isEnabled()
        next(button for button in dialog.notice.buttons if button.text().startswith(answer)).click()
        settle(dialog)
    assert (dialog.figures.total.text(), dialog.figures.period.text()) == ("3,750", "2 Jan 2024 – 4 Mar 2024")
    dialog.options.pickers["date_order"].setCurrentText("Day, month, year")
    settle(dialog)
    assert dialog.figures.period.text() == "1 Feb 2024 – 3 Apr 2024"


def test_claims_written_with_a_minus_can_be_put_right(opened, settle, qtbot):
    dialog = opened("amount\n-5\n-70\n")
    assert "multiply by −1" in dialog.notice.message.text()
    dialog.options.scale.selectAll()
    qtbot.keyClicks(dialog.options.scale, "-1")
    settle(dialog)
    assert dialog.readings[0].values.tolist() == [5, 70]


def test_an_unreadable_file_is_explained(opened, tmp_path):
    dialog = opened(tmp_path / "gone.csv")
    assert "no such file" in dialog.notice.message.text() and not dialog.import_button.isEnabled()


def test_several_series(opened, settle):
    dialog = opened(PRICES, "prices", several=True)
    assert [(each.value_column, len(each.values)) for each in dialog.readings] == [("A", 3), ("B", 2)]
    for place, left in ((0, ["B"]), (1, [])):
        dialog.options.value_list.item(place).setCheckState(Qt.CheckState.Unchecked)
        settle(dialog)
        assert [each.value_column for each in dialog.readings] == left
    assert "Tick at least one" in dialog.notice.message.text()


def test_the_functions_return_what_was_accepted(qtbot):
    def press(action):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog.busy:
            QTimer.singleShot(5, lambda: press(action))
        else:
            action(dialog)

    press(lambda dialog: dialog.import_button.click())
    assert ask_reading(None, PRICES, "economy", value_hint="b").values.tolist() == [7, 9]
    press(lambda dialog: dialog.reject())
    assert ask_readings(None, PRICES, "prices") == []


def test_cancel_stops_a_long_reading(qtbot):
    dialog = ImportDialog(None, "date,amount\n" + "2023-01-05,5\n" * 1_000_000, "claims", Request(Choices()))
    qtbot.addWidget(dialog)
    dialog.show()
    assert dialog.busy and dialog.progress.isVisible()
    dialog.reject()
    assert not dialog.busy and not dialog.readings
    assert jobs.stop_all(30)


LEDGER = "Claim ID,Date of loss,Paid,ALAE\nK-1,2023-01-14,400,10\nK-1,2023-01-14,350,0\nK-2,2023-06-20,700,5\n"


def test_what_a_row_is_is_said_and_can_be_overruled(opened, settle):
    dialog = opened(LEDGER)
    assert "payment on a claim" in dialog.meaning.sentence.text() and dialog.figures.claims.text() == "2"
    dialog.meaning.picker.setCurrentText("One claim")
    settle(dialog)
    assert (dialog.figures.claims.text(), dialog.readings[0].shape) == ("3", "claims")
    assert not opened(PRICES, "prices").meaning.isVisible()


def test_an_offered_column_is_added_and_can_be_taken_off(opened, settle):
    dialog = opened(LEDGER)
    dialog.figures.offers.buttons[0].click()
    settle(dialog)
    assert dialog.readings[0].values.tolist() == [760, 705] and not dialog.figures.offers.buttons
    dialog.options.more.lists["add_columns"].item(0).setCheckState(Qt.CheckState.Unchecked)
    settle(dialog)
    assert dialog.readings[0].values.tolist() == [750, 700]


def test_a_part_of_an_answered_sum_can_be_taken_off(opened, settle):
    dialog = opened("Building;Contents;Profits\n100;10;1\n200;20;5\n")
    dialog.notice.buttons[0].click()
    settle(dialog)
    dialog.options.more.lists["add_columns"].item(0).setCheckState(Qt.CheckState.Unchecked)
    settle(dialog)
    assert dialog.readings[0].values.tolist() == [101, 205]


def test_a_triangle_is_handed_over(qtbot):
    def press():
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog.busy:
            QTimer.singleShot(5, press)
        else:
            (dialog.notice.to_reserves.click if dialog.notice.to_reserves.isVisible() else dialog.reject)()

    triangle, handed = "Origin,1,2,3\n1,5100,2300,700\n2,5600,2500,\n3,6100,,\n", []
    for source in (triangle, LEDGER):
        press()
        assert ask_reading(None, source, "claims", on_triangle=handed.append) is None
    assert handed == [triangle]


def point(qtbot, grid, first, last):
    start, end = (grid.visualRect(grid.model().index(*cell)).center() for cell in (first, last))
    qtbot.mousePress(grid.viewport(), Qt.MouseButton.LeftButton, pos=start)
    qtbot.mouseMove(grid.viewport(), end)
    qtbot.mouseRelease(grid.viewport(), Qt.MouseButton.LeftButton, pos=end)


THREE_TABLES = (
    "Base,,,,,Premiums\nYear,1,2,3,,Year,Premium\n2021,10,20,25,,2021,40\n2022,11,22,,,2022,44\n2023,12,,,,2023,48\n"
    "\nStressed\nYear,1,2,3\n2021,20,40,50\n2022,22,44\n2023,24\n"
)


def test_a_register_is_pointed_at_on_its_sheet(qtbot, opened, settle):
    dialog = opened(THREE_TABLES, "premiums")
    assert dialog.sheet.isVisible() and dialog.sheet.tables.itemText(2) == "Premiums (F2:G5)"
    point(qtbot, dialog.sheet.grid, (3, 6), (3, 6))
    settle(dialog)
    assert (dialog.sheet.field.text(), dialog.readings[0].values.sum()) == ("F2:G5", 132)
    qtbot.keyClick(dialog.sheet.field, Qt.Key.Key_Backspace)
    qtbot.keyClicks(dialog.sheet.field, "4\r")
    settle(dialog)
    assert dialog.isVisible() and dialog.readings[0].values.sum() == 84


def test_a_triangle_is_dragged_over_and_its_outcome_shown(qtbot, settle):
    dialog = TriangleDialog(None, THREE_TABLES, Project(), 0)
    qtbot.addWidget(dialog)
    dialog.show()
    settle(dialog)
    assert dialog.notice.buttons[1].text() == "Stressed (A8:D11)\nreserve 47" and not dialog.import_button.isEnabled()
    point(qtbot, dialog.sheet.grid, (1, 0), (4, 3))
    settle(dialog)
    assert [value.text() for _caption, value in dialog.figures.cells[:2]] == ["59", "23.5"]
    dialog.import_button.click()
    assert dialog.project.line.reserve.triangle.choices["range"] == "A2:D5"
