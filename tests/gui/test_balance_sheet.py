"""The balance sheet's dialog, the rule sets' dialog, and own funds in the side panel."""

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog

from build_scripts.screenshots import settled_page
from core import examples
from core.analyses.own_funds import funds_of
from core.building import sheet_edits
from core.editing import scenarios
from core.project.balance_sheet import MOST_ASSETS, Asset
from core.project.model import Project
from core.project.rule_sets import LAYOUTS
from gui.company.rules_dialog import GIVEN, OWN_SEGMENTS, RulesDialog
from gui.company.sheet_dialog import SheetDialog
from gui.pages.solvency import SheetTools

KIND, VALUE, DURATION, RATING = range(4)
ACCEPTED = QDialog.DialogCode.Accepted
LINE = {
    "claims": {"rate": 100, "size": {"law": "exponential", "mean": 10}},
    "premium": {"rate": 1500},
    "reserve": {"amount": 600, "variation": 0.1},
}
SHEET = {"assets": [{"kind": "cash", "value": 1000}, {"kind": "equity", "value": 2000}], "other_liabilities": 100}


@pytest.fixture
def bare():
    return Project.from_dict({"format": 3, **LINE, "capital": 900, "placeholders": ["capital", "premium.rate"]})


@pytest.fixture
def with_sheet():
    return Project.from_dict({"format": 3, **LINE, "segment": "property", "balance_sheet": SHEET})


def shown(qtbot, dialog):
    qtbot.addWidget(dialog)
    dialog.show()
    dialog.activateWindow()
    qtbot.waitUntil(dialog.isActiveWindow)
    return dialog


def type_on(qtbot, *texts):
    """Each text and then Enter, wherever the cursor is."""
    for text in texts:
        for key in [*text, Qt.Key.Key_Return]:
            assert QApplication.focusWidget()
            qtbot.keyClick(QApplication.focusWidget(), key)
            QApplication.processEvents()


def type_in(qtbot, row, text):
    row.editor.selectAll()
    qtbot.keyClick(row.editor, Qt.Key.Key_Delete)
    qtbot.keyClicks(row.editor, text)
    qtbot.keyClick(row.editor, Qt.Key.Key_Return)


def paste(qtbot, grid, row, column, text):
    QApplication.clipboard().setText(text)
    grid.go_to(row, column)
    qtbot.keyClick(grid, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)


def test_six_totals_give_a_ratio_with_the_rest_assumed(qtbot, bare):
    dialog = shown(qtbot, SheetDialog(None, bare))
    dialog.go_to("")
    type_on(qtbot, "500", "", "2k", "300")
    type_in(qtbot, dialog.holdings.form.rows["balance_sheet.other_liabilities"], "200")
    qtbot.waitUntil(lambda: dialog.watch.is_current and "solvency ratio" in dialog.figures.text(), timeout=60_000)
    assert dialog.isVisible()
    dialog.accept()
    project = dialog.draft
    assert [(each.kind, each.value) for each in project.balance_sheet.assets] == [
        ("cash", 500),
        ("bond", 2000),
        ("equity", 300),
    ]
    assumed = [f"balance_sheet.assets.{key}" for key in ("0.rating", "1.duration", "1.rating")]
    assert set(project.placeholders) == {*assumed, "balance_sheet.curve", "segment", "premium.rate"}
    assert project.capital == 0 and project.balance_sheet.own_funds is None
    provision = sum(200 / 1.025 ** (year + 0.5) for year in range(3))
    assert 0.9 * (2600 - provision) < dialog.watch.funds.own_funds < 2600 - provision
    assert dialog.watch.funds == pytest.approx(funds_of(project))


def test_the_page_takes_a_sheet_as_one_step_to_undo(window, bare):
    def fill():
        dialog = QApplication.activeModalWidget()
        dialog.holdings.grid.enter(1, VALUE, "2000")
        dialog.accept_button.click()

    window.document.open(bare)
    page = settled_page(window, "solvency")
    assert page.capital.isVisible()
    QTimer.singleShot(0, fill)
    window.findChild(SheetTools).sheet_button.click()
    assert settled_page(window, "solvency").capital.isHidden()
    assert [each.kind for each in window.document.project.balance_sheet.assets] == ["government_bond"]
    window.document.undo()
    assert window.document.project == bare and "capital" in window.workspace.panel.form.rows


def test_typing_or_enter_confirms_an_assumption(qtbot, bare):
    dialog = shown(qtbot, SheetDialog(None, bare))
    dialog.holdings.grid.enter(2, VALUE, "100")
    dialog.go_to("balance_sheet.assets.2.duration")
    type_on(qtbot, "")
    dialog.go_to("balance_sheet.assets.2.rating")
    type_on(qtbot, "Baa2")
    dialog.go_to("balance_sheet.curve")
    type_on(qtbot, "4")
    qtbot.keyClick(dialog.holdings.segments.boxes["segment"], Qt.Key.Key_Down)
    dialog.accept()
    (bond,) = dialog.draft.balance_sheet.assets
    assert (bond.duration, bond.rating, dialog.draft.balance_sheet.curve.rates) == (4, "Baa2", (0.04,))
    assert dialog.draft.placeholders == ("premium.rate",) and dialog.draft.line.segment == "motor_liability"


def test_an_empty_sheet_is_not_taken(qtbot, bare):
    dialog = shown(qtbot, SheetDialog(None, bare))
    assert not dialog.problem.text()
    dialog.accept()
    assert dialog.isVisible() and "owns" in dialog.problem.text()


@pytest.mark.parametrize(
    ("tab", "row", "column", "text", "words", "mended"),
    [
        ("holdings", 0, VALUE, "-5", "at least 0", "5"),
        ("holdings", 0, DURATION, "1460", "days", "4"),
        ("holdings", 1, RATING, "ruAA", "international rating", "BB"),
        ("holdings", 1, KIND, "gold", "one of", "Real estate"),
        ("curve", 0, 0, "3", "required", ""),
        ("lines", 0, 6, "50; 30", "add up to 80", "50; 50"),
    ],
)
def test_bad_input_stays_in_its_cell_until_mended(qtbot, with_sheet, tab, row, column, text, words, mended):
    dialog = shown(qtbot, SheetDialog(None, with_sheet))
    part = getattr(dialog, tab)
    part.grid.enter(row, column, text)
    dialog.accept()
    assert dialog.isVisible() and dialog.tabs.currentWidget() is part
    assert words in dialog.problem.text() and part.grid.text(row, column) == text
    part.grid.enter(row, column, mended)
    dialog.accept()
    assert dialog.result() == ACCEPTED


def test_looking_changes_nothing(qtbot):
    project = sheet_edits.with_first_sheet(examples.build("three-lines").edited({"balance_sheet": None}))
    project = project.edited({f"balance_sheet.assets.{row}.value": 1e6 / 3 for row in range(5)})
    dialog = shown(qtbot, SheetDialog(None, project))
    dialog.accept()
    assert dialog.draft == project


def test_a_scenario_gets_the_new_sheet_and_no_half_typed_state(qtbot, bare):
    dialog = shown(qtbot, SheetDialog(None, scenarios.pinned(bare, "Before")))
    dialog.holdings.grid.enter(0, VALUE, "500")
    dialog.holdings.grid.enter(0, VALUE, "5000")
    dialog.accept()
    project = dialog.draft
    assert scenarios.applied(project, project.scenarios[0]).balance_sheet == project.balance_sheet
    again = shown(qtbot, SheetDialog(None, project))
    again.holdings.grid.enter(0, VALUE, "6000")
    again.lines.grid.enter(0, 4, "700")
    again.accept()
    earlier = scenarios.applied(again.draft, again.draft.scenarios[0])
    assert (earlier.balance_sheet.assets[0].value, earlier.line.reserve.amount) == (5000, 600)
    assert (again.draft.balance_sheet.assets[0].value, again.draft.line.reserve.amount) == (6000, 700)


def test_a_bond_always_has_a_duration(with_sheet):
    holdings = sheet_edits.HoldingsDraft(with_sheet)
    holdings.set(1, "kind", "bond")
    holdings.remove({0})
    assert holdings.put_into(with_sheet).placeholders == ("balance_sheet.assets.0.duration",)
    assert holdings.rows[0].duration > 0
    holdings.set(0, "kind", "property")
    assert holdings.rows[0].duration is None and not holdings.assumed


def test_the_longest_list_is_not_walked_to_show_or_edit_it(qtbot, with_sheet, monkeypatch):
    from gui.company import sheet_tabs

    project = with_sheet.edited({"balance_sheet.assets": (Asset(kind="equity", value=1),) * MOST_ASSETS})
    rows, cell = set(), sheet_tabs._HoldingCells._cell
    monkeypatch.setattr(sheet_tabs._HoldingCells, "_cell", lambda *given: rows.add(given[1]) or cell(*given))
    dialog = shown(qtbot, SheetDialog(None, project))
    dialog.go_to(f"balance_sheet.assets.{MOST_ASSETS - 1}.value")
    type_on(qtbot, "7")
    assert dialog.draft.balance_sheet.assets[-1].value == 7 and len(rows) < 300
    assert not dialog.holdings.add_button.isEnabled()


def test_a_curve_is_pasted_in_any_order_and_emptied(qtbot, with_sheet):
    dialog = shown(qtbot, SheetDialog(None, with_sheet))
    paste(qtbot, dialog.curve.grid, 0, 0, "10\t3\n1\t2.1%\n5\t2.5\n")
    assert dict(dialog.draft.balance_sheet.curve) == {"years": (1, 5, 10), "rates": (0.021, 0.025, 0.03)}
    assert "balance_sheet.curve" not in dialog.holdings.form.rows
    dialog.curve.grid.enter(0, 0, "5")
    assert "once" in dialog.problem.text()
    dialog.curve.grid.selectAll()
    dialog.curve.grid.remove_selected()
    assert "balance_sheet.curve" in dialog.draft.placeholders and not dialog.problem.text()


def test_reinsurers_shares_and_the_stress_that_names_one(qtbot, with_sheet):
    listed = {"balance_sheet.reinsurers": [{"name": "First", "share": 0.7}]}
    project = with_sheet.edited(listed | {"stresses": [{"name": "Failure", "reinsurer_fails": "First"}]})
    dialog = shown(qtbot, SheetDialog(None, project))
    paste(qtbot, dialog.reinsurers.grid, 0, 0, "Small\tAA\t30\nLarge\tA-\t80")
    assert "110" in dialog.problem.text()
    dialog.reinsurers.grid.enter(1, 2, "70")
    dialog.accept()
    assert [each.share for each in dialog.draft.balance_sheet.reinsurers] == [0.3, 0.7]
    assert dialog.draft.stresses[0].reinsurer_fails == "Small"


def test_a_lines_values(qtbot, with_sheet):
    dialog = shown(qtbot, SheetDialog(None, with_sheet))
    paste(qtbot, dialog.lines.grid, 0, 1, "Assistance\t1400\t-50\t700\t200\t70; 30")
    line = dialog.draft.line
    assert (line.segment, line.premium.last_year, line.premium.provision) == ("assistance", 1400, -50)
    assert line.held_reserve[:4] == (700, 0.1, 200, (0.7, 0.3))


def test_removing_the_sheet_keeps_own_funds_as_the_capital(qtbot, with_sheet):
    dialog = shown(qtbot, SheetDialog(None, with_sheet))
    dialog.remove_button.click()
    assert dialog.result() == ACCEPTED and dialog.draft.balance_sheet is None
    assert dialog.draft.capital == pytest.approx(funds_of(with_sheet).own_funds, rel=1e-5)


def test_the_side_panel_shows_the_sheets_mix_until_a_share_is_typed(qtbot, window, with_sheet):
    window.document.open(with_sheet)
    settled_page(window, "survival")
    risky, riskless = (window.workspace.panel.form.rows[f"investment.{name}_share"] for name in ("risky", "riskless"))
    qtbot.waitUntil(lambda: risky.field.value > 0, timeout=60_000)
    assert (risky.field.value, riskless.field.value) == pytest.approx((2 / 3, 1 / 3))
    type_in(qtbot, risky, "10")
    assert (risky.field.value, riskless.field.value) == pytest.approx((0.1, 0.9))


@pytest.mark.parametrize("pinned", [False, True])
def test_the_side_panel_shows_own_funds_and_pays_cash(qtbot, window, with_sheet, pinned):
    given = funds_of(with_sheet).own_funds
    project = with_sheet.edited({"capital": 3000}) if pinned else with_sheet
    window.document.open(project.edited({"placeholders": ["capital"]}))
    page, panel = settled_page(window, "solvency"), window.workspace.panel
    row = panel.form.rows[sheet_edits.OWN_FUNDS]
    qtbot.waitUntil(lambda: panel.sheet.watch.funds is not None, timeout=60_000)
    assert "capital" not in panel.form.rows and page.capital.isHidden()
    assert row.field.value == pytest.approx(3000 if pinned else given)
    row.slider.setValue(row.slider.value() + 10)
    assert funds_of(window.document.project).own_funds == pytest.approx(row.field.value, rel=1e-3)
    assert row.field.value > given and "paid in" in panel.sheet.words.text()
    type_in(qtbot, row, "")
    assert row.field.value == given and not panel.sheet.words.text()
    assert window.document.project.capital == 0 and window.document.project.balance_sheet == with_sheet.balance_sheet


@pytest.mark.parametrize(
    ("key", "kind"), [("balance_sheet.assets.1.rating", SheetDialog), ("regulator.given.lapse", RulesDialog)]
)
def test_an_assumption_leads_to_its_cell(window, with_sheet, monkeypatch, key, kind):
    opened = []
    monkeypatch.setattr(kind, "ask", lambda dialog: opened.append(dialog))
    window.document.open(with_sheet)
    assert window.workspace.panel.lead_to(key)
    (dialog,) = opened
    grid = dialog.holdings.grid if kind is SheetDialog else dialog.grids[GIVEN]
    assert grid.text(grid.row, 0).strip() == ("Listed shares" if kind is SheetDialog else "Lapse")
    assert grid.currentIndex().column() == (RATING if kind is SheetDialog else 1)


def test_a_correlation_stays_symmetric_and_goes_back(qtbot, with_sheet):
    dialog = shown(qtbot, RulesDialog(None, with_sheet))
    dialog.show_table("non_life")
    grid = dialog.grids["non_life"]
    grid.enter(0, 2, "40")
    grid.enter(0, 1, "50")
    assert dialog.draft.regulator.factors == {
        "non_life": {"premium_and_reserve": (1, 0.4, 0), "catastrophe": (0.4, 1, 0)}
    }
    grid.enter(2, 1, "140")
    assert "out of range" in dialog.problem.text()
    dialog.reset_button.click()
    assert dialog.draft == with_sheet and not dialog.problem.text()


def test_only_her_own_factor_goes_over_to_the_other_rule_set(qtbot, with_sheet):
    dialog = shown(qtbot, RulesDialog(None, with_sheet))
    dialog.show_table("interest")
    dialog.grids["interest"].enter(0, 1, "80")
    dialog.rules.setCurrentIndex(1)
    assert dialog.grids["interest"].text(0, 1) == "70" and dialog.draft.regulator.rules == "2027"
    dialog.use_button.click()
    assert dialog.draft.regulator.factors == {"interest": {"1": (0.8, 0, 0.75, 0, -1)}}


@pytest.mark.parametrize("table", LAYOUTS)
def test_a_copied_table_pastes_back_as_the_standard(qtbot, with_sheet, table):
    dialog = RulesDialog(None, with_sheet)
    qtbot.addWidget(dialog)
    dialog.show_table(table)
    dialog.copy_button.click()
    _title, headings, *rows = QApplication.clipboard().text().splitlines()
    factors = with_sheet.regulator.factors_in_use[table]
    assert len(rows) == len(factors) and headings.count("\t") == len(LAYOUTS[table].columns)
    assert [float(each) / 100 for each in rows[0].split("\t")[1:]] == pytest.approx(next(iter(factors.values())))
    paste(qtbot, dialog.grids[table], 0, 0, "\n".join(rows))
    assert dialog.draft == with_sheet and not dialog.problem.text()


def test_overruling_a_charge_and_a_segment(qtbot, with_sheet):
    dialog = shown(qtbot, RulesDialog(None, with_sheet))
    dialog.go_to("regulator.given.lapse")
    type_on(qtbot, "50")
    dialog.go_to("regulator.segments.property")
    dialog.grids[OWN_SEGMENTS].enter(0, 3, "12")
    regulator = dialog.draft.regulator
    assert regulator.given.lapse == 50 and regulator.segments["property"].premium_deviation == 0.12
    assert funds_of(dialog.draft).scr > funds_of(with_sheet).scr
    dialog.grids[OWN_SEGMENTS].enter(0, 3, "")
    assert dialog.draft.regulator.segments == {}
