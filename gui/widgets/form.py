"""A form over the project's parameters, built from their declarations."""

from collections.abc import Callable, Hashable
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QSizePolicy, QVBoxLayout, QWidget

from core.base.i18n import _
from core.editing.edits import is_assumed
from core.editing.fields import Field
from core.project.model import Project
from gui import theme
from gui.document import Document
from gui.widgets.field_row import FieldRow
from gui.widgets.text import literal


class GroupHeading(QPushButton):
    """Checked while its group is open."""

    def __init__(self, text: str) -> None:
        super().__init__(literal(text))
        self.setProperty("role", "group")
        # It may hold a line's name, which must not widen the panel.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAutoDefault(False)
        self.setCheckable(True)
        self.toggled.connect(self._show_arrow)
        self.setChecked(True)

    def _show_arrow(self, is_open: bool) -> None:
        self.setIcon(theme.icon("chevron-down" if is_open else "chevron-right"))


class MoreButton(QPushButton):
    """Checked while its group's rare parameters are shown."""

    def __init__(self) -> None:
        super().__init__(_("More…"))
        self.setProperty("role", "link")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAutoDefault(False)
        self.setCheckable(True)
        self.toggled.connect(lambda shown: self.setText(_("Less") if shown else _("More…")))


def _folds(project: Project, field: Field) -> bool:
    if not field.parameter.rare or is_assumed(project, field.key):
        return False
    section_key, _dot, name = field.key.rpartition(".")
    section = project.get(section_key)
    return section is None or getattr(section, name) == type(section).model_fields[name].get_default()


def _shape(field: Field) -> Hashable:
    """All that a row is built from, which is everything but the value."""
    return field.key, field.heading, field.parameter, field.value_type, tuple(field.choices.items()), field.unit


class ParameterForm(QWidget):
    """Shows `fields(project)` under their headings, follows the document and edits it."""

    def __init__(self, document: Document, fields: Callable[[Project], list[Field]]) -> None:
        super().__init__()
        self._document, self._fields = document, fields
        self.rows: dict[str, FieldRow] = {}
        self._headings: dict[str, GroupHeading] = {}
        self.more: dict[str, MoreButton] = {}
        self._extras: dict[QWidget, Callable[[Field], bool]] = {}
        self._folded: set[str] = set()
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(6)
        document.changed.connect(self.refresh)
        document.line_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        fields = list({field.key: field for field in self._fields(self._document.project)}.values())
        folded = {field.key for field in fields if _folds(self._document.project, field)}
        # A row in sight stays there when its value passes through the default.
        folded -= self.rows.keys() - self._folded
        unfolded, self._folded = self._folded - folded, folded
        if [_shape(field) for field in fields] != [_shape(row.field) for row in self.rows.values()]:
            self._rebuild(fields)
        elif unfolded:
            self._show_open_groups()
        for field in fields:
            self.rows[field.key].show_field(field)

    def attach(self, extra: QWidget, belongs_with: Callable[[Field], bool]) -> None:
        """The widget stands in the group of such a field, whenever there is one."""
        extra.setParent(self)
        self._extras[extra] = belongs_with
        self._rebuild([row.field for row in self.rows.values()])

    def reveal(self, key: str) -> FieldRow | None:
        """Opens whatever hides the row, and gives it the focus."""
        row = self.rows.get(key)
        if row:
            self._folded.discard(key)
            if row.field.heading:
                self._headings[row.field.heading].setChecked(True)
            self._show_open_groups()
            row.editor.setFocus(Qt.FocusReason.TabFocusReason)
        return row

    def _rebuild(self, fields: list[Field]) -> None:
        """Rows that stay are kept, and so is the focus."""
        old = {_shape(row.field): row for row in self.rows.values()}
        self.rows = {
            field.key: old.pop(_shape(field)) if _shape(field) in old else FieldRow(self._document, field, self)
            for field in fields
        }
        # Or each row, as it appears, would lay out all the others again.
        self._layout.setEnabled(False)
        for widget in (*self._headings.values(), *self.more.values(), *self._extras, *self.findChildren(FieldRow)):
            # An item that is only taken out stays tied to its widget, whose new item then keeps a stale height.
            self._layout.removeWidget(widget)
        self._layout.takeAt(0)
        for row in old.values():
            row.editor.blockSignals(True)
            row.hide()
            row.deleteLater()
        groups = dict.fromkeys(field.heading for field in fields)
        stops: list[QWidget] = []
        for heading in groups:
            if heading:
                stops.append(self._heading(heading))
                self._layout.addWidget(stops[-1])
            own = [row for row in self.rows.values() if row.field.heading == heading]
            for row in sorted(own, key=lambda row: row.field.parameter.rare):
                self._layout.addWidget(row)
                stops += [row.editor, row.slider] if row.slider else [row.editor]
            for extra, belongs_with in self._extras.items():
                if any(belongs_with(row.field) for row in own):
                    stops.append(extra)
                    self._layout.addWidget(extra)
            if any(row.field.parameter.rare for row in own):
                stops.append(self._more(heading))
                self._layout.addWidget(stops[-1], 0, Qt.AlignmentFlag.AlignLeft)
        self._layout.addStretch()
        for heading, button in self._headings.items():
            button.setVisible(heading in groups)
            theme.set_role(button, stops[:1] == [button], "first")
        for first, second in pairwise(stops):
            self.setTabOrder(first, second)
        self._show_open_groups()
        self._layout.setEnabled(True)
        self._layout.invalidate()

    def _heading(self, text: str) -> GroupHeading:
        if text not in self._headings:
            self._headings[text] = GroupHeading(text)
            self._headings[text].toggled.connect(self._show_open_groups)
        return self._headings[text]

    def _more(self, heading: str) -> MoreButton:
        if heading not in self.more:
            self.more[heading] = MoreButton()
            self.more[heading].toggled.connect(self._show_open_groups)
        return self.more[heading]

    def _is_open(self, heading: str) -> bool:
        return not heading or self._headings[heading].isChecked()

    def _show_open_groups(self) -> None:
        for key, row in self.rows.items():
            heading = row.field.heading
            row.setVisible(self._is_open(heading) and (key not in self._folded or self.more[heading].isChecked()))
        folding = {self.rows[key].field.heading for key in self._folded}
        for heading, button in self.more.items():
            button.setVisible(heading in folding and self._is_open(heading))
        for extra, belongs_with in self._extras.items():
            fields = (row.field for row in self.rows.values())
            extra.setVisible(any(belongs_with(field) and self._is_open(field.heading) for field in fields))
