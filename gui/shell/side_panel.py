"""The parameters of the page in sight, under the page's own tools."""

import dataclasses
import importlib
import importlib.util

from PySide6.QtWidgets import QFrame, QVBoxLayout, QWidget

from core.base.i18n import _
from core.project.fields import Field, analysis_fields, company_fields, fields_under
from core.project.model import Project
from gui import theme
from gui.company.chooser import LineChooser
from gui.document import Document
from gui.widgets.containers import scrolling
from gui.widgets.form import ParameterForm

_PROJECT_KEYS = ("name", "currency", "time_unit")


class SidePanel(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self.setMinimumWidth(318)
        self.setMaximumWidth(520)
        self._document, self._page = document, ""
        self._tools: dict[str, QWidget] = {}
        self.form = ParameterForm(document, self._fields)
        self.chooser = LineChooser(document, self)
        content = QWidget()
        self._column = QVBoxLayout(content)
        self._column.setContentsMargins(theme.L, 0, theme.M, theme.L)
        self._column.setSpacing(0)
        self._column.addWidget(self.form)
        self._column.addStretch()
        self.area = scrolling(content)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.chooser)
        layout.addWidget(self.area)

    def show_page(self, page: str) -> None:
        self._page = page
        module = f"gui.pages.{page}"
        if page not in self._tools and importlib.util.find_spec(module):
            holder = self._tools[page] = QWidget()
            layout = QVBoxLayout(holder)
            layout.setContentsMargins(0, theme.M, 0, theme.M)
            layout.addWidget(importlib.import_module(module).tools(self._document))
            self._column.insertWidget(0, holder)
        for name, tools in self._tools.items():
            tools.setVisible(name == page)
        self.form.refresh()
        self.area.verticalScrollBar().setValue(0)

    def append(self, widget: QWidget) -> None:
        self._column.insertWidget(self._column.count() - 1, widget)

    def _fields(self, project: Project) -> list[Field]:
        if not self._page:
            return []
        own, company = analysis_fields(project, self._page), company_fields(project, self._page, self._document.line)
        own = [field for field in own if field.key != f"analyses.{self._page}.line"]
        general = [
            dataclasses.replace(field, heading=_("Project"))
            for key in _PROJECT_KEYS
            for field in fields_under(project, key)
        ]
        company = [field for field in company if field.key not in _PROJECT_KEYS]
        # Settings that can all be left empty are refinements, and give way to the company.
        refinements = all(field.parameter.when_empty for field in own)
        return [*company, *own, *general] if refinements else [*own, *company, *general]
