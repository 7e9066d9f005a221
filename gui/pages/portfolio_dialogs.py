"""The grids in which the portfolio's assets, limits and weights are typed."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from core.analyses.portfolio import edits
from core.analyses.portfolio.settings import Settings
from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.presentation.change import Change
from gui import theme
from gui.document import Document
from gui.widgets.containers import resize_within_screen
from gui.widgets.text import plain_label

_PLACE = Qt.ItemDataRole.UserRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def _item(text: str, *, editable: bool = True) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    if not editable:
        item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
    return item


def _share_item(share: float) -> QTableWidgetItem:
    item = _item(formatting.editable(round(100 * share, 3)))
    item.setTextAlignment(_RIGHT)
    return item


class GridDialog(QDialog):
    """It stays open, with the reason under the grid, for as long as what is typed is refused."""

    def __init__(self, parent: QWidget, document: Document, title: str, hint: str) -> None:
        super().__init__(parent)
        self._document, self._settings = document, document.project.settings(Settings)
        self.setWindowTitle(title)
        self.grid = QTableWidget()
        self.grid.setAccessibleName(title)
        self.grid.setTabKeyNavigation(False)
        self.problem = plain_label("", "error", wrap=True)
        self._buttons = QDialogButtonBox()
        self._buttons.addButton(_("OK"), QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        self._buttons.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.setContentsMargins(theme.L, theme.L, theme.L, theme.L)
        column.setSpacing(theme.S)
        for widget in (plain_label(hint, "muted", wrap=True), self.grid, self.problem, self._buttons):
            column.addWidget(widget)
        resize_within_screen(self, 720, 420)

    def change(self) -> Change:
        raise NotImplementedError

    def ask(self) -> None:
        self.exec()
        self.deleteLater()

    def accept(self) -> None:
        # Taking the focus ends an edit that is still open in a cell.
        self.grid.setFocus()
        try:
            self._document.apply(self.change())
        except UserError as error:
            self.problem.setText(getattr(error, "sentence", str(error)))
        else:
            super().accept()

    def _action(self, text: str) -> QPushButton:
        button = self._buttons.addButton(text, QDialogButtonBox.ButtonRole.ResetRole)
        button.setAutoDefault(False)
        return button

    def _cell(self, row: int, column: int) -> QTableWidgetItem:
        return self.grid.item(row, column) or _item("")

    def _share(self, row: int, column: int, when_empty: float = 0.0) -> float:
        text = self._cell(row, column).text()
        return formatting.parse_number(text) / 100 if text.strip() else when_empty


class AssetsDialog(GridDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        hint = _("The search keeps each asset's share of the capital within its limits. Names can be changed here too.")
        super().__init__(parent, document, _("Assets and limits"), hint)
        settings, grid = self._settings, self.grid
        self._loaded = bool(settings.assets or settings.returns)
        files = ["", *(asset.prices.origin.file for asset in settings.assets)]
        grid.setColumnCount(4)
        grid.setRowCount(len(settings.names))
        grid.setHorizontalHeaderLabels([_("Asset"), _("At least") + ", %", _("At most") + ", %", _("File")])
        grid.verticalHeader().hide()
        grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for row, name in enumerate(settings.names):
            least, most = settings.limits[row] if settings.limits else edits.NO_LIMIT
            named = _item(name, editable=self._loaded and row > 0)
            named.setData(_PLACE, row - 1)
            file = _item(files[row] if row < len(files) else "", editable=False)
            for column, item in enumerate((named, _share_item(least), _share_item(most), file)):
                grid.setItem(row, column, item)
        self.remove_button = self._action(_("Remove the asset"))
        self.remove_button.clicked.connect(self._remove)
        grid.currentCellChanged.connect(self._offer_removal)
        self._offer_removal()

    def _offer_removal(self) -> None:
        self.remove_button.setEnabled(self._loaded and self.grid.currentRow() > 0)

    def _remove(self) -> None:
        self.grid.removeRow(self.grid.currentRow())
        self._offer_removal()

    def change(self) -> Change:
        rows = range(self.grid.rowCount())
        names = {self._cell(row, 0).data(_PLACE): self._cell(row, 0).text().strip() for row in rows[1:]}
        return edits.revising(self._settings, names, [(self._share(row, 1), self._share(row, 2, 1.0)) for row in rows])


class WeightsDialog(GridDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        hint = _("Type each stage's weights in percent. They are evaluated as they stand, with no search.")
        super().__init__(parent, document, _("Your weights"), hint)
        settings, grid = self._settings, self.grid
        self._count = count = len(settings.names)
        grid.setColumnCount(count + 1)
        grid.setRowCount(settings.stages)
        grid.setHorizontalHeaderLabels([*settings.names, _("Total")])
        grid.setVerticalHeaderLabels([_("Stage") + f" {row + 1}" for row in range(settings.stages)])
        grid.horizontalHeader().setMinimumSectionSize(96)
        grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        grid.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        for row, weights in enumerate(settings.typed_rows() or [(1 / count,) * count] * settings.stages):
            for column, share in enumerate(weights):
                grid.setItem(row, column, _share_item(share))
            self._show_total(row)
        grid.setCurrentCell(0, 0)
        grid.cellChanged.connect(self._edited)
        self.copy_button = self._action(_("Copy to later stages"))
        self.copy_button.clicked.connect(self._copy_down)

    def _row(self, row: int) -> list[float]:
        return [self._share(row, column) for column in range(self._count)]

    def _edited(self, row: int, column: int) -> None:
        if column < self._count:
            self._show_total(row)

    def _show_total(self, row: int) -> None:
        try:
            text = formatting.percent(sum(self._row(row)), 1)
        except UserError:
            text = formatting.NO_VALUE
        total = _item(text, editable=False)
        total.setTextAlignment(_RIGHT)
        self.grid.setItem(row, self._count, total)

    def _copy_down(self) -> None:
        source = self.grid.currentRow()
        for row in range(source + 1, self.grid.rowCount()):
            for column in range(self._count):
                self._cell(row, column).setText(self._cell(source, column).text())

    def change(self) -> Change:
        return edits.change(_("Type weights"), weights=[self._row(row) for row in range(self.grid.rowCount())])
