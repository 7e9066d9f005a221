"""The parameters of the page in sight, under the page's own tools."""

import dataclasses
import importlib
import importlib.util
from typing import Any

from PySide6.QtWidgets import QFrame, QVBoxLayout, QWidget

from core.base.i18n import N_, _
from core.building.sheet_edits import OWN_FUNDS
from core.editing import edits
from core.editing.fields import Field, analysis_fields, company_fields, fields_under
from core.parameters import keys
from core.parameters.declaration import declared
from core.project.model import Project
from core.project.spelling import split_line_key
from gui import theme
from gui.company.chooser import LineChooser
from gui.company.layers_dialog import LayersLink
from gui.company.lines_dialog import COLUMNS, edit_lines
from gui.company.links import PerilsLink, SheetLink, open_dialog
from gui.document import Document
from gui.widgets.containers import scrolling
from gui.widgets.form import ParameterForm

_PROJECT_KEYS = ("name", "currency", "time_unit")
_IN_DIALOGS = ("reinsurance.stop_loss", "balance_sheet.curve", "regulator.given")
_OWN_FUNDS = dataclasses.replace(
    declared(Project)["capital"],
    label=N_("Own funds"),
    help=N_("The company's capital, from its balance sheet. Changing it pays cash in or out; emptying it undoes that."),
    when_empty=N_("as the sheet gives"),
)


class SidePanel(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self.setMinimumWidth(318)
        self.setMaximumWidth(520)
        self._document, self._page = document, ""
        self._tools: dict[str, QWidget] = {}
        self._taken_over: tuple[str, ...] = ()
        self._beside_perils = ""
        self.sheet, self.perils = SheetLink(document), PerilsLink(document)
        self.form = ParameterForm(document, self._fields)
        self.sheet.watch.changed.connect(self._show_from_sheet)
        self.form.attach(self.sheet, lambda field: field.key == OWN_FUNDS)
        self.form.attach(self.perils, lambda field: field.key == self._beside_perils)
        self.layers = LayersLink(document)
        self.form.attach(self.layers, lambda field: _own_key(field) == "reinsurance.ceded_share")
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
        # A page's tools may show some of the company's keys themselves.
        self._taken_over = getattr(importlib.import_module(module), "TAKES_OVER", ()) if page in self._tools else ()
        self.sheet.button.setVisible("balance_sheet.assets" not in self._taken_over)
        for name, tools in self._tools.items():
            tools.setVisible(name == page)
        self.form.refresh()
        self.area.verticalScrollBar().setValue(0)

    def lead_to(self, key: str) -> bool:
        """Puts the cursor where the value is entered. False if that is not here."""
        index, own = split_line_key(key)
        self._document.choose_line(self._document.line if index is None else index)
        section = key.partition(".")[0]
        with_sheet = self._document.project.balance_sheet and own in ("reserve.payments", "premium.provision")
        if with_sheet or (section in ("balance_sheet", "perils", "regulator") and key not in self.form.rows):
            open_dialog(self, self._document, key)
            return True
        if index is not None and own in COLUMNS:
            edit_lines(self, self._document, own)
            return True
        row = self.form.reveal(next((each for each in self.form.rows if keys.within(each, key)), ""))
        if row:
            self.area.ensureWidgetVisible(row, 0, 120)
        return row is not None

    def append(self, widget: QWidget) -> None:
        self._column.insertWidget(self._column.count() - 1, widget)

    def _show_from_sheet(self) -> None:
        project = self._document.project
        for key, row in self.form.rows.items():
            if key.startswith((OWN_FUNDS, "market.", "investment.")) and not row.field.choices:
                value = self.in_force(project, key)
                if row.field.value != value:
                    row.show_field(dataclasses.replace(row.field, value=value))

    def in_force(self, project: Project, key: str) -> Any:
        """The project's value, or the balance sheet's where the pages take that in its place."""
        if key == OWN_FUNDS:
            return self.sheet.own_funds
        typed = project.get(key)
        # What was last worked out may be from before she typed this value.
        follows = not typed or edits.is_assumed(project, key)
        return self.sheet.watch.taken.get(key, typed) if follows else typed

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
        company = [
            _named_after_its_line(project, field)
            for field in company
            if field.key not in _PROJECT_KEYS
            and not any(keys.within(_own_key(field), key) for key in (*_IN_DIALOGS, *self._taken_over))
        ]
        company = [
            dataclasses.replace(field, value=self.in_force(project, field.key))
            if field.key in self.sheet.watch.taken
            else field
            for field in company
        ]
        if project.has_several_lines:
            company.sort(key=_place_among_lines)
        if project.balance_sheet and (capital := next((each for each in company if each.key == "capital"), None)):
            funds = {"key": OWN_FUNDS, "parameter": _OWN_FUNDS, "value": self.sheet.own_funds}
            company.remove(capital)
            company.insert(0, dataclasses.replace(capital, heading=_("Balance sheet"), **funds))  # type: ignore[arg-type]
        self._beside_perils = ""
        if "perils" in project.get(f"analyses.{self._page}").company_keys():
            claims = (field for field in company if keys.within(_own_key(field), "claims"))
            self._beside_perils = next(claims, [*company, *general][0]).key
        # Settings that can all be left empty are refinements, and give way to the company.
        refinements = all(field.parameter.when_empty for field in own)
        return [*company, *own, *general] if refinements else [*own, *company, *general]


def _place_among_lines(field: Field) -> tuple[int, bool]:
    """The chosen line's groups stand together, its segment first, between the company's own and those on investment."""
    after = "." in field.key and not field.key.startswith(("balance_sheet.", "plan."))
    return 1 if field.key.startswith("lines.") else 2 * after, _own_key(field) != "segment"


def _own_key(field: Field) -> str:
    return split_line_key(field.key)[1]


def _named_after_its_line(project: Project, field: Field) -> Field:
    index = split_line_key(field.key)[0]
    if index is None:
        return field
    return dataclasses.replace(field, heading=f"{field.heading} · {project.lines[index].name}")
