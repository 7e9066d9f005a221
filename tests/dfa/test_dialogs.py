import numpy as np
import pytest
from PySide6.QtWidgets import QDialog

from core.analyses import analysis
from core.experience.registers import Series
from core.project import storage
from gui.document import Document
from gui.pages.dfa import tools
from gui.pages.dfa.economy_dialog import EconomyDialog
from gui.pages.dfa.experience_dialog import ExperienceDialog
from gui.pages.dfa.lines_dialog import LinesDialog


def columns(**levels):
    random, dates = np.random.default_rng(0), np.datetime64("2015-01") + np.arange(60)
    return [
        Series(values=level * random.uniform(0.9, 1.1, 60), dates=dates, origin={"file": "a.csv", "value_column": name})
        for name, level in levels.items()
    ]


def choose(entry, key):
    entry.setCurrentIndex(entry.findData(key))


@pytest.fixture
def editor(qtbot, plan):
    dialog = LinesDialog(None, plan())
    qtbot.addWidget(dialog)
    return dialog


def test_pasted_rows_become_lines_and_untouched_cells_keep_every_digit(editor, plan):
    editor.model.setData(editor.model.index(0, 5), editor.model.data(editor.model.index(0, 5)))
    editor.model.paste("<b>x</b>\t1 200\t5 %\t99,5\t0.01\t20\tuniform\t2k\t10\r\n", 3, 0)
    *old, new = plan().edited(editor.edits).get("analyses.dfa.lines")
    assert tuple(old) == plan().get("analyses.dfa.lines")
    assert (new.name, new.contracts, new.growth, new.tariff, new.mean_claim) == ("<b>x</b>", 1200, 0.05, 99.5, 2000)


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [(1, "many", "not a number"), (2, "-100", "at least"), (3, "", "Fill in"), (0, "kasko", "name of its own")],
)
def test_a_bad_cell_is_explained_kept_and_blocks_ok(editor, column, text, cause):
    cell = editor.model.index(0, column)
    before = editor.model.data(cell)
    editor.model.setData(cell, text)
    assert cause in editor.problem.text()
    editor.accept()
    assert (editor.model.data(cell), editor.result()) == (text, 0)
    editor.model.setData(cell, before)
    editor.accept()
    assert editor.result() == 1


def test_a_typed_line_joins_the_company_unless_she_says_otherwise(qtbot, kasko):
    dialog = LinesDialog(None, kasko)
    qtbot.addWidget(dialog)
    dialog.model.paste("home\t500\t0\t100\t0.01\t20\tgamma\t300\t10", 0, 0)
    assert list(analysis.run(kasko.edited(dialog.edits), "dfa").loss_ratio) == ["company", "home"]
    dialog.with_company.click()
    assert list(analysis.run(kasko.edited(dialog.edits), "dfa").loss_ratio) == ["home"]


def test_an_economy_of_its_own_starts_as_the_company_s_market(qtbot, kasko):
    market = {"per": "year", "riskless_rate": 0.08, "risky_return": 0.2, "risky_volatility": 0.3}
    project = kasko.edited({"market": market, "investment": {"riskless_share": 0.5, "risky_share": 0.5}})
    document = Document(project.edited({"analyses.dfa.paths": 4000}))
    panel, before = tools(document), analysis.run(document.project, "dfa")
    qtbot.addWidget(panel)
    panel.own_economy.click()
    after = analysis.run(document.project, "dfa").allocation.extra_income
    assert panel.own_economy.isChecked() and not document.project.get("analyses.dfa").takes_market
    assert after.mean == pytest.approx(before.allocation.extra_income.mean, abs=3 * after.error)
    assert after.sd == pytest.approx(before.allocation.extra_income.sd, rel=0.07)
    panel.own_economy.click()
    assert analysis.run(document.project, "dfa").allocation == before.allocation


def test_the_economy_waits_for_its_units_and_survives_saving(qtbot, plan, tmp_path):
    dialog = EconomyDialog(None, plan())
    qtbot.addWidget(dialog)
    dialog.offer(columns(short_rate=8, inflation=0.5, cpi_index=100, stock_index=3000))
    assert "Written as" in dialog.status.text()
    assert not dialog.use_button.isEnabled()
    choose(dialog.blocks["rate"].entries["scale"], "percent")
    choose(dialog.blocks["inflation"].entries["basis"], "month")
    choose(dialog.blocks["inflation"].entries["scale"], "percent")
    qtbot.waitUntil(dialog.use_button.isEnabled, timeout=30_000)
    storage.save(plan().edited(dialog.edits), tmp_path / "a.solvency")
    project = storage.load(tmp_path / "a.solvency")
    economy = project.get("analyses.dfa.economy")
    assert (economy.rate.mean, economy.inflation.mean) == pytest.approx((0.08, 0.06), rel=0.03)
    assert economy.index.start == pytest.approx(3000, rel=0.1)
    assert [each.in_use for each in analysis.run(project, "dfa").calibrations] == [True] * 3


def test_a_new_line_is_estimated_from_monthly_figures(qtbot, editor, plan):
    editor.model.paste("home\t500\t0\t100", 3, 0)
    dialog = ExperienceDialog(editor, plan(), editor.model.valid_fields(3))
    dialog.offer_figures(columns(contracts=1000, claim_count=20, paid=6000))
    qtbot.waitUntil(dialog.use_button.isEnabled, timeout=30_000)
    editor.model.update(3, dialog.edits)
    project = plan().edited(editor.edits)
    line = project.get("analyses.dfa.lines.3")
    assert (line.frequency, line.mean_claim) == pytest.approx((0.02, 300), rel=0.04)
    assert analysis.run(project, "dfa").calibrations[0].line == "home"


def test_the_panel_applies_an_edit_as_one_step_and_picks_the_studied_line(qtbot, plan, monkeypatch):
    def remove_first(dialog):
        dialog.remove_button.click()
        return QDialog.DialogCode.Accepted

    document = Document(plan())
    panel = tools(document)
    qtbot.addWidget(panel)
    monkeypatch.setattr(LinesDialog, "exec", remove_first)
    panel.lines_button.click()
    assert panel.summary.text() == "2 lines: kasko, property"
    document.undo()
    assert document.project == plan()
    panel.tariff_line.textActivated.emit("kasko")
    assert any(chart.title.endswith(": kasko") for chart in analysis.answer(document.project, "dfa").charts)
