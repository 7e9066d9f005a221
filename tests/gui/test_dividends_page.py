import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from core import examples
from core.analyses.dividends.settings import Settings
from gui.document import Document
from gui.importing.dialog import ImportDialog
from gui.pages.dividends import tools


def test_a_history_is_loaded_fitted_and_removed(qtbot, tmp_path):
    capitals = np.round(500 + np.cumsum(np.random.default_rng(1).normal(5, 20, 24)), 1)
    rows = [f"{2000 + year}-12-31,{40 + year},{capital}" for year, capital in enumerate(capitals)]
    path = tmp_path / "$5 & 10$.csv"
    path.write_text("\n".join(["date,staff,capital", *rows]))
    example = examples.build("dividends")
    document = Document(example)
    panel = tools(document)
    qtbot.addWidget(panel)

    def accept():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, ImportDialog) and dialog.readings:
            dialog.accept()

    timer = QTimer(interval=10, timeout=accept)
    timer.start()
    panel.load(path)
    timer.stop()
    settings = document.project.settings(Settings)
    assert settings.history.values.array.tolist() == capitals.tolist()
    assert (settings.growth.form, settings.coefficient, settings.noise.sd) == ("sqrt", None, None)
    assert panel.summary.text().startswith("$5 & 10$.csv, values: 24")

    panel.remove_button.click()
    assert document.project.settings(Settings).history is None
    assert panel.remove_button.isHidden()
    document.undo()
    document.undo()
    assert document.project == example
