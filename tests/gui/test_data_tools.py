import pytest
from PySide6.QtCore import QDate, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from build_scripts.screenshots import settled_page
from core.project.model import Project
from gui.importing.dialog import ImportDialog
from gui.pages.fit import FileTools, PeriodDialog


def load(window, which, source):
    """Through the page's own controls, accepting the import dialog as it proposes."""

    def accept():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, ImportDialog):
            dialog.accept()

    timer = QTimer(interval=20)
    timer.timeout.connect(accept)
    timer.start()
    settled_page(window, "fit")
    window.findChildren(FileTools)[which == "premiums"].load(source)
    timer.stop()
