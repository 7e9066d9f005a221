"""The grid of stresses, and the lines' growth beside it."""

import pytest
from PySide6.QtCore import QItemSelectionModel, Qt

from build_scripts.screenshots import settled_page
from core import examples
from core.editing.stress_sets import usual_stresses
from core.project.model import Project
from gui.company.stress_dialog import StressDialog
from gui.pages.stress import StressTools


@pytest.fixture
def company():
    return Project.from_dict(
        {
            "format": 3,
            "claims": {"rate": 100, "size": {"law": "exponential", "mean": 10}},
            "premium": {"rate": 1500},
            "reserve": {"amount": 600, "variation": 0.1, "ceded": 100},
            "balance_sheet": {"assets": [{"kind": "equity", "value": 3000}]},
            "perils": [{"name": "Storm", "return_periods": {"years": [10, 200], "losses": [50, 400]}}],
        }
    )


@pytest.fixture
def dialog(qtbot, company):
    dialog = StressDialog(None, company)
    qtbot.addWidget(dialog)
    dialog.show()
    return dialog


def select(grid, *rows):
    grid.clearSelection()
    for row in rows:
        grid.selectionModel().select(grid.model().index(row, 0), QItemSelectionModel.SelectionFlag.Select)


def test_her_list_starts_from_the_usual_set_and_goes_back(dialog, company):
    usual = usual_stresses(company)
    assert dialog.draft == company and not dialog.usual_button.isEnabled()
    dialog.grid.enter(0, 1, "−40")
    assert dialog.draft.stresses == (usual[0].model_copy(update={"equity": -0.4}), *usual[1:])
    select(dialog.grid, 1, 2)
    dialog.remove_button.click()
    assert dialog.draft.stresses[1:] == usual[3:]
    dialog.usual_button.click()
    assert dialog.draft == company


def test_combining_joins_every_part(dialog, company):
    select(dialog.grid, *range(len(usual_stresses(company))))
    dialog.combine_button.click()
    joined = dialog.draft.stresses[-1]
    assert (joined.equity, joined.rates, joined.event.years) == (-0.3, pytest.approx(0.02 - 0.01 + 0.02), 200)
    assert joined.reserves == pytest.approx(1.1 * 1.08 - 1) and joined.reinsurer_fails


def test_a_new_stress_must_be_named_apart_and_do_something(dialog):
    dialog.add_button.click()
    row = dialog.grid.row
    dialog.accept()
    assert dialog.isVisible() and "changes nothing" in dialog.problem.text()
    dialog.grid.enter(row, 1, "-130")
    assert "at least" in dialog.problem.text() and dialog.grid.text(row, 1) == "-130"
    dialog.grid.enter(row, 1, "")
    dialog.grid.enter(row, 8, "50")
    dialog.grid.enter(row, 0, dialog.grid.text(0, 0))
    assert "name of its own" in dialog.problem.text()
    dialog.grid.enter(row, 0, "Small storm")
    dialog.accept()
    assert not dialog.isVisible() and dialog.draft.stresses[-1].event.years == 50


@pytest.mark.parametrize("example", ["kasko", "three-lines"])
def test_each_lines_growth_stands_once_on_the_page(qtbot, window, example):
    window.document.open(examples.build(example))
    settled_page(window, "stress")
    panel, lines = window.workspace.panel, window.document.project.lines
    rows = list(panel.findChild(StressTools).growth.rows.values())
    assert len(rows) == len(lines) and not any(key.endswith("growth") for key in panel.form.rows)
    assert panel.perils.isVisible()
    rows[-1].editor.selectAll()
    qtbot.keyClicks(rows[-1].editor, "15")
    qtbot.keyClick(rows[-1].editor, Qt.Key.Key_Return)
    assert window.document.project.lines[-1].growth == 0.15
