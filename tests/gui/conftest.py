import gc
import logging

import pytest
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from core.project.model import Project
from gui import jobs
from gui.shell import appearance
from gui.shell.main_window import MainWindow


class Messages:
    """Presses the buttons of real message boxes: those named in `replies`, in turn, and after them Escape's."""

    def __init__(self):
        self.shown, self.replies = [], []
        self.timer = QTimer(interval=5)
        self.timer.timeout.connect(self._reply)
        self.timer.start()

    def _reply(self):
        box = QApplication.activeModalWidget()
        if isinstance(box, QMessageBox):
            self.shown.append(box.text())
            named = {button.text(): button for button in box.buttons()}
            (named.get(self.replies.pop(0), box.escapeButton()) if self.replies else box.escapeButton()).click()


@pytest.fixture(autouse=True)
def collected_on_the_gui_thread(qapp):
    """As in the program: a collection on a worker would destroy Qt objects there."""
    gc.disable()
    yield
    assert jobs.stop_all(120)
    qapp.processEvents()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    gc.enable()


@pytest.fixture
def messages(qapp):
    messages = Messages()
    yield messages
    messages.timer.stop()


@pytest.fixture
def window(qtbot, messages, caplog):
    """The main window on its start screen. `window.document.open(project)` opens a project in it."""
    appearance.apply()
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    window.activateWindow()
    yield window
    window.document.open(Project())
    assert window.close()
    window.deleteLater()
    assert [record.exc_info for record in caplog.get_records("call") if record.levelno >= logging.ERROR] == []
