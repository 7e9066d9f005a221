"""The editor of the plan's lines of business."""

from typing import Any

from PySide6.QtCore import QAbstractItemModel, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QDialog,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from core.analyses.dfa.line_settings import COLUMNS, FREQUENCY_LAWS
from core.analyses.dfa.settings import KEY, Settings
from core.base.errors import UserError
from core.base.i18n import _
from core.parameters.refusals import InvalidValue
from core.project.model import Project
from gui import theme
from gui.pages.dfa.entries import closing_buttons
from gui.pages.dfa.experience_dialog import ExperienceDialog
from gui.pages.dfa.lines_model import Index, LinesModel
from gui.widgets.containers import resize_within_screen
from gui.widgets.text import plain_label


class _LawDelegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        box = QComboBox(parent)
        box.addItems([_(label) for label in FREQUENCY_LAWS.values()])
        box.activated.connect(lambda: self.commitData.emit(box))
        return box

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QComboBox)
        model.setData(index, editor.currentText())


class LinesDialog(QDialog):
    """Edits the business plan's own lines."""

    def __init__(self, parent: QWidget | None, project: Project) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Lines of business"))
        self._project = project
        self.edits: dict[str, Any] = {}
        self.model = LinesModel(project.settings(Settings).lines, project.currency)
        self.table = self._table()
        self.problem = plain_label(role="error", wrap=True)
        self.add_button = self._button("plus", _("Add a line"), self._add)
        self.remove_button = self._button("minus", _("Remove"), self._remove)
        self.estimate_button = self._button("chart-bell-curve", _("Estimate from a file…"), self._estimate)
        self.with_company = QCheckBox(_("Add the company: its own lines, with their treaties and reserves"))
        self.with_company.setChecked(project.is_complete and project.settings(Settings).has_company)
        self.with_company.toggled.connect(self._check)
        closing, _ok_button = closing_buttons(_("OK"))
        closing.accepted.connect(self.accept)
        closing.rejected.connect(self.reject)

        buttons = QHBoxLayout()
        for button in (self.add_button, self.remove_button, self.estimate_button):
            buttons.addWidget(button)
        buttons.addStretch()
        hint = _(
            "Type into the cells, or paste rows from a spreadsheet. A month's claims are the contracts in force times "
            "the frequency times the mean claim. The company's own lines are edited in the side panel."
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.L, theme.L, theme.L, theme.L)
        layout.setSpacing(theme.S)
        layout.addWidget(plain_label(hint, "muted", wrap=True))
        layout.addLayout(buttons)
        for widget in (self.table, self.with_company, self.problem, closing):
            layout.addWidget(widget)
        self.with_company.setVisible(project.is_complete)
        resize_within_screen(self, 1080, 460)
        for signal in (self.model.dataChanged, self.model.rowsInserted, self.model.rowsRemoved):
            signal.connect(self._check)
        self.table.setCurrentIndex(self.model.index(0, 0))
        self.table.setFocus()
        self._check()

    def _table(self) -> QTableView:
        table = QTableView()
        table.setModel(self.model)
        table.setAccessibleName(self.windowTitle())
        table.setItemDelegateForColumn(COLUMNS.index("frequency_law"), _LawDelegate(table))
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + theme.L)
        header = table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setDefaultAlignment(
            Qt.AlignmentFlag(Qt.AlignmentFlag.AlignCenter.value | Qt.TextFlag.TextWordWrap.value)
        )
        header.setFixedHeight(3 * self.fontMetrics().height() + theme.M)
        header.setHighlightSections(False)
        QShortcut(QKeySequence.StandardKey.Paste, table, self._paste, context=Qt.ShortcutContext.WidgetShortcut)
        return table

    def _button(self, icon: str, text: str, action: Any) -> QPushButton:
        button = QPushButton(theme.icon(icon), text, autoDefault=False)
        button.clicked.connect(action)
        return button

    def _check(self) -> None:
        try:
            beside = self.with_company.isChecked() and bool(self.model.rows)
            self.edits = {f"{KEY}.lines": self.model.lines(), f"{KEY}.with_company": beside}
            self._project.edited(self.edits)
            self.problem.clear()
        except UserError as error:
            self.edits = {}
            self.problem.setText(error.sentence if isinstance(error, InvalidValue) else str(error))
        for button in (self.remove_button, self.estimate_button, self.with_company):
            button.setEnabled(bool(self.model.rows))

    def accept(self) -> None:
        # Leaving a cell commits it, which may be what completes the table, or spoils it.
        self.table.setFocus()
        if self.edits:
            super().accept()

    @property
    def _row(self) -> int:
        return max(self.table.currentIndex().row(), 0)

    def _add(self) -> None:
        self.model.add()
        self.table.setCurrentIndex(self.model.index(len(self.model.rows) - 1, 0))
        self.table.setFocus()

    def _remove(self) -> None:
        for row in sorted({index.row() for index in self.table.selectedIndexes()} or {self._row}, reverse=True):
            self.model.remove(row)

    def _paste(self) -> None:
        self.model.paste(QApplication.clipboard().text(), self._row, max(self.table.currentIndex().column(), 0))

    def _estimate(self) -> None:
        row = self._row
        dialog = ExperienceDialog(self, self._project, self.model.valid_fields(row))
        if dialog.exec() == QDialog.DialogCode.Accepted:
            self.model.update(row, dialog.edits)
        dialog.deleteLater()
