"""Entering perils and their covers."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from core.project.model import Project
from gui.company import perils_dialog
from gui.company.layers_dialog import LayersDialog
from gui.company.lines_dialog import LinesDialog
from gui.company.links import PerilsLink
from gui.company.perils_dialog import PerilsDialog
from gui.document import Document

TERMS = {"claims": {"rate": 100, "size": {"law": "exponential", "mean": 1e4}}, "premium": {"loading": 0.2}}
STORM = {"name": "Storm", "return_periods": {"years": [10, 100, 200], "losses": [1e6, 8e6, 12e6]}}


@pytest.fixture
def company():
    lines = [{"name": "Motor", **TERMS}, {"name": "Homes", "segment": "property", **TERMS}]
    return Project.from_dict({"format": 3, "lines": lines})


def opened(qtbot, project):
    dialog = PerilsDialog(None, project)
    qtbot.addWidget(dialog)
    dialog.show()
    return dialog


def test_a_brokers_points_are_enough(qtbot, company):
    dialog = opened(qtbot, company)
    assert not dialog.problem.text()
    dialog.accept()
    assert dialog.isVisible() and "at least two" in dialog.problem.text()
    dialog.editor.name.setText("Flood")
    QApplication.clipboard().setText("1 in 20\t3 M\n1:100 years\t12 M\n1/250\t9 M")
    qtbot.keyClick(dialog.editor.points, Qt.Key.Key_Left)
    qtbot.keyClick(dialog.editor.points, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert "cannot cost less" in dialog.problem.text()
    dialog.editor.points.enter(2, 1, "20m")
    qtbot.waitUntil(lambda: "1-in-200" in dialog.figures.text(), timeout=60_000)
    dialog.accept()
    (peril,) = dialog.draft.perils
    assert (peril.name, peril.line) == ("Flood", "Homes") and not dialog.isVisible()
    assert dict(peril.return_periods) == {"years": (20, 100, 250), "losses": (3e6, 12e6, 20e6)}


def test_a_made_up_law_must_be_confirmed(qtbot, company):
    dialog = opened(qtbot, company)
    dialog.editor.way.setCurrentIndex(perils_dialog.LAW)
    dialog.accept()
    assert dialog.isVisible() and "amber" in dialog.problem.text()
    rows = dialog.editor.form.rows
    assert "empirical" not in rows["perils.0.size"].field.choices
    rows["perils.0.size"].editor.setCurrentText("Exponential")
    for key, text in (("rate", "0.5"), ("size.mean", "2 M")):
        editor = dialog.editor.form.rows[f"perils.0.{key}"].editor
        editor.selectAll()
        qtbot.keyClicks(editor, text)
        qtbot.keyClick(editor, Qt.Key.Key_Return)
    dialog.accept()
    (peril,) = dialog.draft.perils
    assert (peril.rate, peril.size.mean, peril.return_periods) == (0.5, 2e6, None)


def test_stresses_follow_a_rename_and_a_removal(qtbot, company):
    stresses = [{"name": "Alone", "event": {"peril": "Storm"}}, {"name": "Both", "equity": -0.1, "event": {}}]
    project = company.edited({"perils": [STORM], "stresses": stresses})
    dialog = opened(qtbot, project)
    assert dialog.draft == project
    dialog.editor.name.setText("<b>Gale")
    assert dialog.draft.stresses[0].event.peril == dialog.draft.perils[0].name == "<b>Gale"
    dialog.remove_button.click()
    dialog.accept()
    assert dialog.draft.perils == () and [(each.name, each.event) for each in dialog.draft.stresses] == [("Both", None)]


def test_two_perils_cannot_share_a_name(qtbot, company):
    dialog = opened(qtbot, company.edited({"perils": [STORM, STORM | {"name": "Hail"}]}))
    dialog.editor.name.setText("Hail")
    dialog.accept()
    assert dialog.isVisible() and "name of its own" in dialog.problem.text()


def test_cover_per_event_in_the_layers_editor(qtbot, company, monkeypatch):
    def edit(layers):
        layers.add_button.click()
        assert layers.stop_button.isHidden() and layers.picture.towers[0].floors[1].detail == "hit 1 year in 10"
        layers.add_button.click()
        layers.grid.enter(1, 1, "2 M")
        assert "overlap" in layers.problem.text()
        layers.remove_button.click()
        layers.grid.enter(0, 2, "")
        assert layers.problem.text().startswith("Layer 1. ")
        layers.grid.enter(0, 2, "9 M")
        return layers.draft

    monkeypatch.setattr(LayersDialog, "ask", edit)
    dialog = opened(qtbot, company.edited({"perils": [STORM]}))
    dialog.editor.cover_button.click()
    (layer,) = dialog.draft.perils[0].layers
    assert (layer.attachment, layer.limit, layer.reinstatements) == (1e6, 9e6, 1)
    assert dialog.draft.lines == company.lines


def test_a_line_that_pays_for_a_peril_is_not_removed(qtbot, company, messages):
    dialog = LinesDialog(None, company.edited({"perils": [STORM]}))
    qtbot.addWidget(dialog)
    dialog.remove_button.click()
    assert len(dialog.draft.lines) == 2 and "Storm" in messages.shown[0]


def test_the_link_is_quiet_without_a_peril(qtbot, company):
    document = Document(company)
    link = PerilsLink(document)
    qtbot.addWidget(link)
    assert link.words.isHidden()
    document.replace(company.edited({"perils": [STORM]}), "")
    assert link.words.text() == "Storm: no cover" and not link.words.isHidden()
