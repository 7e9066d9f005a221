"""The Reserves page's own controls: the line's triangle, and a factor typed in place of an estimated one."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from core.analyses.reserves.edits import Edits, step_names
from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.building import from_triangles
from core.experience.triangle import Triangle
from core.parameters.refusals import InvalidValue
from gui import file_dialogs, theme
from gui.document import Document
from gui.widgets.text import ElidedLabel, icon_button, plain_label, set_tooltip, show_message


def tools(document: Document) -> QWidget:
    return TriangleTools(document)


def open_triangle(parent: QWidget | None, document: Document, source: Path | str) -> bool:
    """Gives the project the triangles of a file or of pasted text, as one step. False if the user cancels."""
    from gui.pages.reserves.dialog import TriangleDialog

    dialog = TriangleDialog(parent, source, document.project, document.line)
    dialog.exec()
    project = dialog.project
    dialog.deleteLater()
    if project is not None:
        document.replace(project, _("Open a triangle"))
    return project is not None


class TriangleTools(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.name, self.span = ElidedLabel(), plain_label(role="muted", wrap=True)
        self.open_button = QPushButton()
        self.open_button.clicked.connect(self._open)
        self.paste_button = icon_button("content-paste", _("Paste a triangle copied from a spreadsheet"), self._paste)
        self.remove_button = icon_button("delete-outline", _("Remove the triangle"), self._remove)
        self.step, self.factor = QComboBox(), QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
        self.step.setAccessibleName(_("Step of development"))
        self.step.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.step.currentIndexChanged.connect(self._show_factor)
        self.factor.setAccessibleName(_("Type a factor"))
        self.factor.setPlaceholderText(_("estimated"))
        self.factor.editingFinished.connect(self._type_factor)
        set_tooltip(self.factor, _("Your own factor for this step. Leave it empty to use the triangle's."))
        self.refusal = plain_label(role="small", wrap=True)
        theme.set_role(self.refusal, "bad", "tone")
        self.reset_button = QPushButton(_("Use all link ratios again"))
        self.reset_button.clicked.connect(self._use_all)
        self._typing = QWidget()
        self._lay_out()
        document.changed.connect(self._refresh)
        document.line_changed.connect(self._refresh)
        self._refresh()

    def _lay_out(self) -> None:
        buttons = QHBoxLayout()
        buttons.addWidget(self.open_button, 1)
        buttons.addWidget(self.paste_button)
        buttons.addWidget(self.remove_button)
        typing = QGridLayout(self._typing)
        typing.setVerticalSpacing(theme.XS)
        typing.setContentsMargins(0, theme.S, 0, 0)
        typing.addWidget(plain_label(_("Type a factor")), 0, 0, 1, 2)
        for column, editor in enumerate((self.step, self.factor)):
            typing.addWidget(editor, 1, column)
            typing.setColumnStretch(column, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.XS)
        for line in (plain_label(_("Triangle file"), "heading"), self.name, self.span):
            layout.addWidget(line)
        layout.addLayout(buttons)
        for part in (self._typing, self.refusal, self.reset_button):
            layout.addWidget(part)

    @property
    def _triangle(self) -> Triangle | None:
        return self._document.project.lines[self._document.line].reserve.triangle

    @property
    def _edits(self) -> Edits:
        return Edits(self._document.project, self._document.line)

    def _refresh(self) -> None:
        triangle = self._triangle
        self.open_button.setText(_("Replace…") if triangle else _("Open…"))
        self.name.setText(triangle.source if triangle else "")
        self.name.setVisible(bool(self.name.text()))
        origins, message = triangle.origins if triangle else [], _("Origins {first} to {last}")
        self.span.setText(message.format(first=origins[0], last=origins[-1]) if origins else _("No file is loaded."))
        self.remove_button.setVisible(bool(triangle))
        self._typing.setVisible(bool(triangle))
        self.reset_button.setVisible(bool(triangle and triangle.left_out))
        steps = [_("{step} mo.").format(step=name) for name in step_names(triangle)] if triangle else []
        if steps != [self.step.itemText(place) for place in range(self.step.count())]:
            self.step.clear()
            self.step.addItems(steps)
        self._show_factor()

    def _show_factor(self) -> None:
        triangle, step = self._triangle, self.step.currentIndex()
        typed = triangle.factors[step] if triangle and 0 <= step < len(triangle.factors) else None
        self.factor.setText("" if typed is None else formatting.editable(typed))
        self.refusal.hide()

    def _type_factor(self) -> None:
        if not (self.factor.isModified() and self._triangle):
            return
        self.factor.setModified(False)
        text = self.factor.text().strip()
        try:
            # A factor is never in the thousands, so 1,050 needs no question about its comma.
            factor = formatting.parse_number(text.replace(",", ".")) if text else None
            self._document.apply(self._edits.type_factor(self.step.currentIndex(), factor))
            self._show_factor()
        except UserError as error:
            self.refusal.setText(error.sentence if isinstance(error, InvalidValue) else str(error))
            self.refusal.show()

    def _use_all(self) -> None:
        self._document.apply(self._edits.change(_("Use all link ratios again"), left_out=()))

    def _remove(self) -> None:
        project = from_triangles.with_triangle(self._document.project, self._document.line, None)
        self._document.replace(project, _("Remove the triangle"))

    def _open(self) -> None:
        if path := file_dialogs.ask_open(self, _("Open a triangle")):
            open_triangle(self, self._document, path)

    def _paste(self) -> None:
        if (text := QApplication.clipboard().text()).strip():
            open_triangle(self, self._document, text)
        else:
            show_message(self, _("The clipboard holds no text. Copy the rows in your spreadsheet first."))
