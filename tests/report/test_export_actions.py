import gc
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication, QWidget

from core.project import storage
from core.report.choice import default_analyses
from core.report.paper import ChartOptions, Paper
from gui import jobs, preferences
from gui.document import Document
from gui.export import actions, comparison
from gui.export.chart_dialog import ChartDialog, Wish
from gui.export.choice_dialogs import AllChartsDialog, ReportDialog
from gui.export.options import OptionsForm, recalled_options, remember_options


@pytest.fixture
def parent(qtbot):
    # As in the program: a collection on a worker would destroy Qt objects there.
    gc.disable()
    widget = QWidget()
    qtbot.addWidget(widget)
    yield widget
    assert jobs.stop_all(30)
    gc.enable()


@pytest.fixture
def said(monkeypatch):
    """Every message and question; each question is answered with its last button."""
    texts = []
    monkeypatch.setattr(jobs, "show_message", lambda _parent, text: texts.append(text))
    monkeypatch.setattr(
        actions, "ask_choice", lambda _parent, text, choices, *_icon: texts.append(text) or len(choices) - 1
    )
    return texts


def answer_paths(monkeypatch, *paths):
    waiting = iter(paths)
    monkeypatch.setattr(actions, "ask_save", lambda *_arguments: next(waiting))


def only_survival(dialog):
    for name, box in dialog.boxes.items():
        box.setChecked(name == "survival")
    return 1


def test_copy_puts_a_picture_of_the_remembered_size_on_the_clipboard(parent, charts, kasko):
    remember_options(ChartOptions("svg", Paper(12.7, 7.62, 100)))
    actions.copy_chart(parent, charts["curves"], kasko, "survival")
    image = QApplication.clipboard().image()
    assert (image.width(), image.height(), image.pixelColor(0, 0).name()) == (500, 300, "#ffffff")


def test_copy_gives_a_table_as_text_and_html(parent, table):
    actions.copy_table(parent, table)
    copied = QApplication.clipboard().mimeData()
    assert "$5 & 10$\t7537037034.75\t0.915" in copied.text()
    assert "$5 &amp; 10$" in copied.html()


def test_save_gives_the_numbers_behind_a_chart(parent, charts, tmp_path, monkeypatch):
    answer_paths(monkeypatch, tmp_path / "numbers.csv")
    actions.save_table(parent, charts["tornado"])
    assert "Рисковая надбавка,-2,2" in (tmp_path / "numbers.csv").read_text(encoding="utf-8")


def test_the_dialog_previews_saves_and_remembers(parent, qtbot, charts, kasko, tmp_path, monkeypatch):
    def choose(dialog):
        qtbot.waitUntil(lambda: not dialog.preview.image.isNull(), timeout=30_000)
        dialog.form.file_format.setCurrentIndex(dialog.form.file_format.findData("svg"))
        dialog.form.preset.setCurrentText("Slide, 16:9")
        dialog.form.parameters.setChecked(True)
        qtbot.waitUntil(lambda: dialog.preview.image.width() == 2 * dialog.preview.image.height(), timeout=30_000)
        return Wish.SAVE

    monkeypatch.setattr(ChartDialog, "exec", choose)
    answer_paths(monkeypatch, tmp_path / "chart.svg")
    actions.save_chart(parent, charts["curves"], kasko, "survival")
    assert "θ\u00a0=\u00a060\u00a0%" in (tmp_path / "chart.svg").read_text(encoding="utf-8")
    assert recalled_options() == ChartOptions("svg", Paper(30, 15, 200), parameters=True)


def test_an_impossible_size_is_explained_in_the_dialog(parent, qtbot, charts, kasko):
    dialog = ChartDialog(parent, actions.Drawing(charts["curves"], kasko, "survival"))
    for box in (dialog.form.width_cm, dialog.form.height_cm, dialog.form.dpi):
        box.setValue(box.maximum())
    qtbot.waitUntil(lambda: "too large" in dialog.problem.text(), timeout=30_000)
    assert not dialog.save.isEnabled() and dialog.form.preset.currentText() == "Own size"


def test_either_decimal_mark_is_taken(parent, qtbot):
    form = OptionsForm(ChartOptions())
    for box, typed in ((form.width_cm, "12,5"), (form.height_cm, "7.5")):
        box.selectAll()
        qtbot.keyClicks(box, typed)
    assert form.options() == replace(ChartOptions(), paper=Paper(12.5, 7.5))


@pytest.mark.parametrize("stored", ["{", "[]", '{"paper": {"dpi": 0}}', '{"paper": {}, "file_format": "gif"}'])
def test_damaged_preferences_give_the_defaults(stored):
    preferences.remember("export/chart", stored)
    assert recalled_options() == ChartOptions()


def test_a_report_that_cannot_be_written_is_kept_for_another_try(parent, said, kasko, tmp_path, monkeypatch, text_of):
    monkeypatch.setattr(ReportDialog, "exec", lambda dialog: dialog.company.setText("Board") or only_survival(dialog))
    answer_paths(monkeypatch, tmp_path / "missing" / "first.docx", tmp_path / "second.docx")
    document = Document(kasko)
    actions.make_report(parent, document)
    assert (document.project.report.company, document.project.report.analyses) == ("Board", ("survival",))
    assert said == ["“first.docx” was not saved: its folder does not exist.", "“second.docx” is saved."]
    assert text_of((tmp_path / "second.docx").read_bytes(), "docx").startswith("Board Report to the board")


def test_a_report_needs_an_analysis(parent, kasko):
    dialog = ReportDialog(parent, kasko)
    assert dialog.analyses() == default_analyses(kasko) and "equilibrium" not in dialog.boxes
    for box in dialog.boxes.values():
        box.setChecked(False)
    assert not dialog.confirm.isEnabled()


def test_the_dialog_offers_diagnostics_only_where_they_fit(parent, kasko):
    dialog = ReportDialog(parent, kasko.edited({"report.appendix": True}))
    dialog.file_format.setCurrentIndex(dialog.file_format.findData("pdf"))
    assert dialog.report_layout().full and dialog.report_layout().appendix
    dialog.kind.setCurrentIndex(0)
    assert dialog.report_layout() == kasko.report
    dialog.file_format.setCurrentIndex(dialog.file_format.findData("xlsx"))
    assert dialog.report_layout().appendix and not dialog.kind.isEnabled()


def test_all_charts_replace_no_file_unasked(parent, said, kasko, tmp_path, monkeypatch):
    remember_options(ChartOptions("svg"))
    monkeypatch.setattr(AllChartsDialog, "exec", only_survival)
    monkeypatch.setattr(actions, "ask_folder", lambda *_arguments: tmp_path)
    actions.save_all_charts(parent, kasko)
    assert {"survival.svg", "survival-ruin.svg"} <= {path.name for path in tmp_path.iterdir()}
    (tmp_path / "survival.svg").write_text("mine")
    actions.save_all_charts(parent, kasko)
    assert "Replace them?" in said[-1] and (tmp_path / "survival.svg").read_text() == "mine"


def test_an_earlier_project_is_compared_in_a_dialog(parent, said, kasko, tmp_path, monkeypatch):
    storage.save(kasko.edited({"premium.expenses": 0.1, "premium.rate": 180}), tmp_path / "q1.solvency")
    shown = []
    monkeypatch.setattr(comparison, "ask_open", lambda *_arguments: tmp_path / "q1.solvency")
    monkeypatch.setattr(
        comparison.ComparisonDialog, "exec", lambda dialog: shown.append(dialog.summary.sentence.text())
    )
    comparison.show_comparison(parent, kasko)
    assert "saves the most" in shown[0] and said == []
