import numpy as np
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QPushButton

from build_scripts.screenshots import settled_page
from core import examples
from core.project.model import Project
from gui.company.setup_dialog import SetupDialog
from gui.importing.dialog import ImportDialog
from gui.pages.fit import FileTools
from gui.pages.history_tools import HistoryTools
from gui.pages.period_dialog import LeaveOutDialog, PeriodDialog
from gui.views.table_view import TableView

CLAIMS = "date,amount\n2022-01-10,100\n2022-07-01,250\n2023-02-01,0\n2023-03-05,40\n2023-08-01,900\n2023-12-20,310\n"


@pytest.fixture
def importing(qapp):
    """Accepts each import dialog as it proposes. Where it asks for the column of dates, takes the first."""

    def accept():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, SetupDialog):
            dialog.accept()
        elif isinstance(dialog, ImportDialog) and not dialog.busy:
            if dialog.readings:
                dialog.accept()
            elif answers := [each for each in dialog.notice.findChildren(QPushButton) if each.isVisible()]:
                answers[0].click()
            else:
                dialog.reject()

    timer = QTimer(interval=20)
    timer.timeout.connect(accept)
    timer.start()
    yield
    timer.stop()


def test_files_are_replaced_and_their_periods_corrected(window, importing, kasko):
    document = window.document
    document.open(kasko.edited({"time_unit": "year", "analyses.fit.threshold": 200}))
    settled_page(window, "fit")
    claims, premiums = window.findChildren(FileTools)
    claims.load(CLAIMS)
    premiums.load("amount\n1000\n200\n")
    figures = [card.value.text() for card in settled_page(window, "fit").summary.cards]
    assert figures == ["5", "2.5", "1,200", "50\u00a0%"]
    assert "zeros left out – 1" in claims.rows.text() and "Assumed" in premiums.period.text()

    dialog = PeriodDialog(window, document, "claims")
    dialog.start.setText("30.02.2024")
    dialog.accept()
    assert "“30.02.2024” is not a date" in dialog.error.text()
    dialog.start.setText("2024-01-01")
    dialog.accept()
    assert "must not end before" in dialog.error.text() and document.project.line.claims.rate == 2.5
    dialog.start.setText("1.1.2023")
    dialog.accept()
    assert document.project.line.claims.rate == 3

    dialog = PeriodDialog(window, document, "premiums")
    dialog.years.setText("0,5")
    dialog.accept()
    assert document.project.premium_rate == 2400 and "Assumed" not in premiums.period.text()


def test_one_click_makes_the_best_law_the_models(window, qtbot, kasko):
    window.document.open(kasko)
    page = settled_page(window, "fit")
    page.tabs.select("laws")
    view = page.findChild(TableView)
    wanted = view.current_table().changes[0].values["claims.size"]
    button = view.grid.visualRect(view.model.index(0, view.model.columnCount() - 1))
    qtbot.mouseClick(view.grid.viewport(), Qt.MouseButton.LeftButton, pos=button.center())
    assert window.document.project.line.claims.size == wanted != kasko.line.claims.size
    settled_page(window, "fit")
    assert view.current_table().highlighted == 0


def test_every_public_claims_file_reaches_a_survival_curve(window, importing, shared_data):
    paths = [*shared_data.glob("*/claims_*"), shared_data / "clean" / "danish_fire.csv"]
    assert len(paths) >= 10
    for path in paths:
        window.document.open(Project())
        window.files.open(path)
        assert window.document.project.line.data.claims.origin.file == path.name
        page = settled_page(window, "fit")
        assert page.run.is_current, page.run.error
        survival = settled_page(window, "survival").tabs.drawn().layers[0].y
        # Without investment, survival from no capital is θ/(1 + θ) under any law.
        assert survival[0] == pytest.approx(0.2 / 1.2, abs=1e-6)
        assert (np.diff(survival) >= -1e-9).all() and survival[-1] > 0.95


def test_the_chosen_lines_adjustments_are_shown_removed_and_undone(window, importing):
    document = window.document
    document.open(examples.build("three-lines"))
    original = document.project
    document.choose_line(1)
    assert settled_page(window, "fit").run.outcome.answer.sentence.startswith(original.lines[1].name)
    tools = window.findChild(HistoryTools)
    assert (
        "lines.1.data.claims.history.inflation" in tools.form.rows
        and "lines.1.data.claims.threshold" in tools.laws.rows
    )

    tools.load("Year,Index\n" + "".join(f"{year},{100 + 10 * (year - 2019)}\n" for year in range(2019, 2026)), "index")
    dialog = LeaveOutDialog(window, document)
    dialog.start.setText("1999-01-01")
    dialog.end.setText("1999-12-31")
    dialog.accept()
    assert "No part of this stretch" in dialog.error.text()
    dialog.end.setText("2019-12-31")
    dialog.accept()
    changed = document.project
    assert changed.lines[1].claims.law.mean > 1.1 * original.lines[1].claims.law.mean
    assert changed.lines[0] == original.lines[0] and len(tools.entries) == 2

    tools.remove(next(iter(tools.entries)))
    assert document.project.lines[1].data.claims.index is None and len(tools.entries) == 1
    document.choose_line(0)
    assert not tools.entries
    for _step in range(3):
        document.undo()
    assert document.project == original
