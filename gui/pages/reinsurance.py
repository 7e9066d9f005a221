"""The Reinsurance page's tools: quotes for the chosen line's covers, and programmes kept under a name."""

from dataclasses import replace
from functools import lru_cache, partial

from PySide6.QtWidgets import QInputDialog, QMenu, QPushButton, QVBoxLayout, QWidget

from core.analyses.reinsurance.names import capitalised, cover_name
from core.analyses.reinsurance.settings import Settings
from core.base.errors import UserError
from core.base.i18n import _
from core.editing.fields import Field, fields_under
from core.parameters.declaration import Parameter
from core.project.model import Project
from gui import theme
from gui.document import Document
from gui.widgets.form import ParameterForm
from gui.widgets.text import literal, set_tooltip, show_message


@lru_cache(maxsize=256)
def _named(parameter: Parameter, label: str) -> Parameter:
    """A form keeps a row only for as long as its parameter is the same object."""
    return replace(parameter, label=label)


class ProgrammeTools(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.keep_button = QPushButton(theme.icon("pin-outline"), _("Keep this programme…"))
        set_tooltip(self.keep_button, _("Keep the present treaties under a name, to compare them with others."))
        self.remove_button = QPushButton(theme.icon("close"), _("Remove a kept programme"))
        self.remove_menu = QMenu(self)
        self.remove_button.setMenu(self.remove_menu)
        self.quotes = ParameterForm(document, self._quotes)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.XS)
        for widget in (self.keep_button, self.remove_button, self.quotes):
            layout.addWidget(widget)
        self.keep_button.clicked.connect(self._ask_name)
        self.remove_menu.aboutToShow.connect(self._list_programmes)
        document.changed.connect(self._refresh)
        self._refresh()

    @property
    def _settings(self) -> Settings:
        return self._document.project.settings(Settings)

    def keep(self, name: str) -> None:
        try:
            self._document.apply(self._settings.keeping(self._document.project, name))
        except UserError as error:
            show_message(self, str(error))

    def remove(self, name: str) -> None:
        self._document.apply(self._settings.removing(name))

    def _quotes(self, project: Project) -> list[Field]:
        index = min(self._document.line, len(project.lines) - 1)
        line, root = project.lines[index], project.line_key(index, "reinsurance")
        covers = {f"{root}.layers.{at}": cover_name(layer) for at, layer in enumerate(line.reinsurance.layers)}
        if line.reinsurance.stop_loss:
            covers[f"{root}.stop_loss"] = cover_name(line.reinsurance.stop_loss)
        covers |= {
            f"perils.{place}.layers.{at}": f"{peril.name}: {cover_name(layer)}"
            for place, peril in enumerate(project.perils)
            if peril in project.perils_of(line)
            for at, layer in enumerate(peril.layers)
        }
        return [
            replace(field, heading=_("Quotes"), parameter=_named(field.parameter, capitalised(name)))
            for key, name in covers.items()
            for field in fields_under(project, f"{key}.premium")
        ]

    def _ask_name(self) -> None:
        taken = {each.name for each in self._settings.programmes}
        names = (_("Programme {number}").format(number=number) for number in range(1, len(taken) + 2))
        label, free = _("Name of the programme:").ljust(70), next(name for name in names if name not in taken)
        name, accepted = QInputDialog.getText(self, _("Keep the programme"), label, text=free)
        if accepted:
            self.keep(name)

    def _list_programmes(self) -> None:
        self.remove_menu.clear()
        for each in self._settings.programmes:
            self.remove_menu.addAction(literal(each.name), partial(self.remove, each.name))

    def _refresh(self) -> None:
        self.remove_button.setVisible(bool(self._settings.programmes))


def tools(document: Document) -> QWidget:
    return ProgrammeTools(document)
