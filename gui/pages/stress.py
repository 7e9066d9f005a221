"""The Stress tests page's tools: the list of stresses, and every line's growth."""

from dataclasses import replace
from functools import lru_cache

from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from core.base.i18n import _
from core.editing.fields import Field, fields_under
from core.parameters.declaration import Parameter
from core.project.model import Project
from gui import theme
from gui.company.stress_dialog import edit_stresses
from gui.document import Document
from gui.widgets.editors import commit_typing
from gui.widgets.form import ParameterForm
from gui.widgets.text import plain_label

TAKES_OVER = ("growth",)


@lru_cache(maxsize=256)
def _named(parameter: Parameter, label: str) -> Parameter:
    """A form keeps a row only for as long as its parameter is the same object."""
    # The space keeps a line's name from being translated, where it happens to be one of the program's words.
    return replace(parameter, label=f"{label} ", symbol="")


def _growth(project: Project) -> list[Field]:
    return [
        replace(field, heading=_("Growth a year"), parameter=_named(field.parameter, line.title))
        for index, line in enumerate(project.lines)
        for field in fields_under(project, f"lines.{index}.growth")
    ]


class StressTools(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.edit_button = QPushButton(theme.icon("table-edit"), _("Edit the stresses…"))
        self.edit_button.clicked.connect(self._edit)
        self.summary = plain_label(role="small", wrap=True)
        self.growth = ParameterForm(document, _growth)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.XS)
        for widget in (self.edit_button, self.summary, self.growth):
            layout.addWidget(widget)
        document.changed.connect(self._refresh)
        self._refresh()

    def _edit(self) -> None:
        commit_typing(self.window())
        edit_stresses(self, self._document)

    def _refresh(self) -> None:
        own = len(self._document.project.stresses)
        self.summary.setText(_("Your own list: {count}").format(count=own) if own else _("The usual set"))


def tools(document: Document) -> QWidget:
    return StressTools(document)
