"""The Balance sheet page's tools: the sheet itself, and the standard formula's tables."""

from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from core.base.i18n import _
from gui import theme
from gui.company.links import open_dialog
from gui.document import Document
from gui.widgets.text import set_tooltip

TAKES_OVER = ("balance_sheet.assets",)


class SheetTools(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.sheet_button = QPushButton()
        self.sheet_button.clicked.connect(lambda: open_dialog(self, document, "balance_sheet"))
        self.rules_button = QPushButton(theme.icon("table-edit"), _("Factors and own charges…"))
        set_tooltip(self.rules_button, _("See, copy and edit the formula's factors, or overrule any charge."))
        self.rules_button.clicked.connect(lambda: open_dialog(self, document, "regulator"))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.XS)
        layout.addWidget(self.sheet_button)
        layout.addWidget(self.rules_button)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        is_new = self._document.project.balance_sheet is None
        text = _("Enter the balance sheet…") if is_new else _("Edit the balance sheet…")
        if text != self.sheet_button.text():
            self.sheet_button.setText(text)
            self.sheet_button.setIcon(theme.icon("scale-balance", theme.colours().on_accent if is_new else None))
            theme.set_role(self.sheet_button, "primary" if is_new else "")


def tools(document: Document) -> QWidget:
    return SheetTools(document)
