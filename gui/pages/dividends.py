"""The Dividends page's own tools: the history of capital to which the model is fitted."""

from pathlib import Path

from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from core.analyses.dividends.settings import KEY, Settings
from core.base import formatting
from core.base.i18n import _
from core.experience.registers import Series
from core.presentation.change import Change
from gui import file_dialogs, theme
from gui.document import Document
from gui.widgets.text import plain_label, set_tooltip


class HistoryTools(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.load_button = QPushButton(theme.icon("folder-open-outline"), _("Load a history of capital…"))
        set_tooltip(self.load_button, _("One value for each period, as capital would be had no dividends been paid."))
        self.remove_button = QPushButton(theme.icon("close"), _("Remove the history"))
        self.summary = plain_label(role="muted", wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.XS)
        for widget in (self.load_button, self.summary, self.remove_button):
            layout.addWidget(widget)
        self.load_button.clicked.connect(self._ask_for_file)
        self.remove_button.clicked.connect(self._remove)
        document.changed.connect(self._refresh)
        self._refresh()

    def load(self, path: Path) -> None:
        from gui.importing.dialog import ask_reading

        reading = ask_reading(self, path, "economy", "capital")
        if reading:
            self._document.apply(self._document.project.settings(Settings).fitting(Series.from_reading(reading)))

    def _ask_for_file(self) -> None:
        path = file_dialogs.ask_open(self, _("Load a history of capital"))
        if path:
            self.load(path)

    def _remove(self) -> None:
        self._document.apply(Change(_("Remove the history"), {f"{KEY}.history": None}))

    def _refresh(self) -> None:
        history = self._document.project.settings(Settings).history
        self.remove_button.setVisible(history is not None)
        self.summary.setVisible(history is not None)
        if history is not None:
            text = _("{file}, values: {count}. Parameters left empty are fitted to it.")
            name = history.origin.file or _("History of capital")
            self.summary.setText(text.format(file=name, count=formatting.count(len(history.values))))


def tools(document: Document) -> QWidget:
    return HistoryTools(document)
