import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QLabel

from build_scripts.screenshots import settled_page, wait_until
from core import examples
from core.project.model import Project
from gui.company.lines_dialog import COLUMNS, LinesDialog
from gui.pages.reserves import TriangleTools
from gui.pages.reserves.dialog import TriangleDialog
from gui.views.table_view import TableView

PASTED = "Year\t12\t24\t36\t48\n2020\t100\t150\t170\t175\n2021\t110\t168\t187\n2022\t125\t182\n2023\t130\n"
TWO_LINES = "Line,Year,Lag,Paid\n" + "".join(
    f"{name},2022,1,{size}\n{name},2022,2,{2 * size}\n{name},2023,1,{size}\n"
    for name, size in (("motor", 10), ("Cargo", 70))
)


def shown(window, source, project=None, line=0):
    dialog = TriangleDialog(window, source, project or Project(), line)
    dialog.show()
    wait_until(lambda: not dialog.busy)
    return dialog


def test_from_the_clipboard_to_the_line_with_edits_that_undo(qtbot, window):
    def accept():
        dialog = QApplication.activeModalWidget()
        wait_until(lambda: not dialog.busy)
        dialog.import_button.click()

    def triangle():
        settled_page(window, "reserves")
        return window.document.project.line.reserve.triangle

    window.document.open(Project())
    page = settled_page(window, "reserves")
    tools = window.findChild(TriangleTools)
    QApplication.clipboard().setText(PASTED)
    QTimer.singleShot(0, accept)
    tools.paste_button.click()
    pasted = triangle()
    page.tabs.select("link_ratios")
    grid = page.findChild(TableView).grid
    for row, column in ((1, 1), (0, 3)):
        place = grid.visualRect(grid.model().index(row, column)).center()
        qtbot.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=place)
        # The only ratio of its column stays.
        assert triangle().left_out == ((1, 0),)
    assert grid.model().index(1, 1).data() == "[1.527]"
    for typed, factors in (("-1", ()), ("1,050", (1.05,))):
        tools.factor.selectAll()
        qtbot.keyClicks(tools.factor, f"{typed}\r")
        assert triangle().factors == factors and tools.refusal.isVisible() != bool(factors)
    choices = page.run.outcome.answer.tables[-1]
    assert [row[1] for row in choices.rows[-2:]] == ["1.527", "1.05"]
    assert window.document.project.line.held_reserve.amount == pytest.approx(
        187 * 5 / 170 + (182 + 136.5) * (357 / 318 * 175 / 170) - 312
    )
    for _step in range(2):
        window.document.undo()
    assert triangle() == pasted


def test_a_value_follows_the_triangle_until_it_is_typed_and_again_afterwards(qtbot, window):
    following = Project.from_dict({"reserve": {"triangle": {"rows": [[50, 80, 100], [50, 80], [50]]}}})
    window.document.open(following)
    page = settled_page(window, "reserves")
    row = window.workspace.panel.form.rows["reserve.amount"]
    name = row.findChild(QLabel)
    for go_back in (lambda: name.linkActivated.emit(""), lambda: page.summary.offers[0].click()):
        assert row.editor.text() == "70" and "from the triangle" in name.text()
        row.editor.selectAll()
        qtbot.keyClicks(row.editor, "90\r")
        settled_page(window, "reserves")
        assert window.document.project.line.held_reserve.amount == 90 and "<a " in name.text()
        go_back()
        assert window.document.project == following
    table, column = LinesDialog(window, following), COLUMNS.index("reserve.amount")
    for text, shown_then, typed in (("70", "70", 70), ("", "△ 70", None)):
        table.grid.enter(0, column, text)
        assert (table.grid.text(0, column), table.draft.line.reserve.amount) == (shown_then, typed)


def test_a_question_is_answered_with_a_button_and_a_fault_shows_the_file(window):
    dialog = shown(window, "100,130,110,95\n120,100,125\n90,115\n105")
    assert not dialog.import_button.isEnabled()
    dialog.notice.buttons[1].click()
    wait_until(lambda: not dialog.busy)
    dialog.import_button.click()
    assert dialog.project.line.reserve.triangle.latest_total == 1090
    dialog = shown(window, PASTED.replace("168", "<b>?"))
    dialog.accept()
    assert "C3" in dialog.notice.message.text() and dialog.table.model.text(2, 3) == "<b>?" and dialog.project is None


def test_several_triangles_go_to_their_lines_or_one_to_the_chosen_line(window):
    def totals(dialog):
        dialog.accept()
        return {line.name: line.reserve.triangle.latest_total for line in dialog.project.lines}

    assert totals(shown(window, TWO_LINES)) == {"Cargo": 210, "motor": 30}
    example = examples.build("three-lines")
    before = {line.name: line.reserve.triangle.latest_total for line in example.lines}
    assert totals(shown(window, TWO_LINES, example, 2)) == before | {"Motor": 30}
    dialog = shown(window, TWO_LINES, example, 2)
    dialog.which.setCurrentIndex(dialog.which.findData("Cargo"))
    assert totals(dialog) == before | {"Liability": 210}


def test_the_page_follows_the_chosen_line(window):
    window.document.open(examples.build("three-lines"))
    settled_page(window, "reserves")
    window.document.choose_line(1)
    assert settled_page(window, "reserves").summary.cards[0].value.text().startswith("3.2")
    assert "property" in window.findChild(TriangleTools).name.text()


def test_a_triangle_offered_as_claims_leads_to_this_page(window):
    def press():
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog.busy:
            QTimer.singleShot(5, press)
        elif isinstance(dialog, TriangleDialog):
            dialog.import_button.click()
        else:
            QTimer.singleShot(5, press)
            dialog.notice.to_reserves.click()

    window.open_example("kasko")
    press()
    window.files.add(PASTED, "claims")
    assert window.workspace.page.name == "reserves" and window.document.project.line.reserve.triangle
