"""The Portfolio page's tools: prices, limits and typed weights."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from core.analyses.portfolio import edits
from core.analyses.portfolio.settings import Settings
from core.base.errors import UserError
from core.base.i18n import _
from gui import theme
from gui.document import Document
from gui.file_dialogs import ask_open_several
from gui.importing.dialog import ask_readings
from gui.pages.portfolio_dialogs import AssetsDialog, WeightsDialog
from gui.widgets.text import ElidedLabel, show_message


class PortfolioTools(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(theme.XS)
        self.summary = ElidedLabel("", "muted")
        self._column.addWidget(self.summary)
        self.add_button = self._button(
            _("Add prices…"), lambda: self.add_files(ask_open_several(self, _("Add prices")))
        )
        self.assets_button = self._button(_("Assets and limits…"), lambda: AssetsDialog(self, document).ask())
        self.weights_button = self._button(_("Type weights…"), lambda: WeightsDialog(self, document).ask())
        searching = edits.change(_("Search for the weights"), weights=None)
        self.search_button = self._button(searching.label, lambda: document.apply(searching))
        document.changed.connect(self._refresh)
        self._refresh()

    def _button(self, text: str, on_click: Callable[[], object]) -> QPushButton:
        button = QPushButton(text)
        button.clicked.connect(lambda: on_click())
        self._column.addWidget(button)
        return button

    def _refresh(self) -> None:
        settings = self._document.project.settings(Settings)
        loaded = bool(settings.assets or settings.returns)
        self.summary.setText(", ".join(settings.risky_names) if loaded else _("No prices are loaded."))
        theme.set_role(self.add_button, "" if loaded else "primary")
        self.search_button.setVisible(settings.weights is not None)

    def add_files(self, paths: list[Path]) -> None:
        for path in paths:
            readings = ask_readings(self, path, "prices")
            if not readings:
                return
            try:
                self._document.apply(edits.adding(self._document.project.settings(Settings), readings))
            except UserError as error:
                show_message(self, getattr(error, "sentence", str(error)))


def tools(document: Document) -> QWidget:
    return PortfolioTools(document)
