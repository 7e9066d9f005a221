"""The stresses that the company is put through, in a grid."""

from collections.abc import Mapping
from itertools import count
from typing import Any

from PySide6.QtWidgets import QWidget

from core.base.errors import UserError
from core.base.i18n import _
from core.building import risk_edits
from core.editing.stress_sets import usual_stresses
from core.project.model import Project
from core.project.outlook import MOST_STRESSES, Stress, StressEvent
from gui.company.draft_dialog import DraftDialog, side_button
from gui.company.grid import reason_of
from gui.company.rows import Column, TypedRows, button_row, column_of
from gui.document import Document
from gui.widgets.containers import resize_within_screen
from gui.widgets.text import plain_label, set_tooltip

_FAILS = "reinsurer_fails"


def edit_stresses(parent: QWidget, document: Document) -> None:
    """Opens the list of stresses, and makes its edits one undoable step."""
    if edited := StressDialog(parent, document.project).ask():
        document.replace(edited, _("Stresses"))


class StressDialog(DraftDialog):
    """A list that equals the usual set is not kept, so it goes on following the company."""

    def __init__(self, parent: QWidget | None, project: Project) -> None:
        super().__init__(parent, _("Stresses"), project)
        self._usual = usual_stresses(project)
        listed = project.stresses or self._usual
        self.grid = TypedRows(_columns(project, listed), MOST_STRESSES)
        self.grid.setAccessibleName(self.windowTitle())
        self.grid.show_rows(_row(dict(stress)) for stress in listed)
        self.add_button = side_button("plus", _("Add a stress"), lambda: self._append({"name": _("My stress")}))
        self.combine_button = side_button("call-merge", _("Combine the rows"), self._combine)
        set_tooltip(self.combine_button, _("Select two or more rows to add a stress in which they strike together."))
        self.remove_button = side_button("minus", _("Remove"), self.grid.remove_selected)
        self.usual_button = side_button("undo", _("Back to the usual set"), self._go_back)
        hint = _(
            "All the changes in a row strike at once. A fall is negative, as in −30. Rates and spreads move by "
            "points. Select several rows to combine them."
        )
        self.body.addWidget(plain_label(hint, "muted", wrap=True))
        self.body.addWidget(self.grid, 1)
        self.body.addLayout(
            button_row(self.add_button, self.combine_button, self.remove_button, None, self.usual_button)
        )
        resize_within_screen(self, 1280, 250 + 30 * min(max(len(listed) + 1, 6), 14))
        self.grid.changed.connect(self._refresh)
        self.grid.selectionModel().selectionChanged.connect(self._enable)
        self._refresh()
        self.grid.go_to(0, 0)

    def accept(self) -> None:
        self.accept_button.setFocus()
        idle = [place for place, row in self.grid.filled().items() if _fields(row).keys() == {"name"}]
        if idle and not self.problem.text():
            self.problem.setText(self.grid.placed(idle[0], None, _("This stress changes nothing.")))
        super().accept()

    def _refresh(self) -> None:
        problem, rows = self.grid.problem, self.grid.filled()
        if not rows:
            problem = problem or _("Keep at least one stress, or go back to the usual set.")
        try:
            if not problem:
                edited = self.draft.edited({"stresses": [_fields(row) for row in rows.values()]})
                self.draft = edited.edited({"stresses": ()}) if edited.stresses == self._usual else edited
        except UserError as error:
            problem = reason_of(error)
        self.problem.setText(problem)
        self._enable()

    def _enable(self) -> None:
        rows, is_right = self.grid.filled(), not self.problem.text()
        has_room = len(rows) < MOST_STRESSES
        self.add_button.setEnabled(has_room)
        self.combine_button.setEnabled(has_room and is_right and len(rows.keys() & self.grid.selected_rows()) > 1)
        self.usual_button.setEnabled(bool(self.draft.stresses) or not is_right)

    def _append(self, row: dict[str, Any]) -> None:
        rows = list(self.grid.filled().values())
        taken = {each.get("name") for each in rows}
        names = (f"{row['name']} {number}" if number > 1 else row["name"] for number in count(1))
        self.grid.show_rows([*rows, row | {"name": next(name for name in names if name not in taken)}])
        self._refresh()
        self.grid.go_to(len(rows), 0)

    def _combine(self) -> None:
        rows, selected = self.grid.filled(), self.grid.selected_rows()
        parts = [Stress.model_validate(_fields(row)) for place, row in rows.items() if place in selected]
        self._append(_row(risk_edits.combined(parts)))

    def _go_back(self) -> None:
        self.grid.show_rows(_row(dict(stress)) for stress in self._usual)
        self._refresh()


def _columns(project: Project, listed: tuple[Stress, ...]) -> list[Column]:
    """Those on events and reinsurers only where the company has any, or a stress names one."""
    columns = [column_of(project, Stress, "name", required=True)]
    columns += [column_of(project, Stress, key) for key in risk_edits.CHANGES]
    if project.perils or any(stress.event for stress in listed):
        columns.append(column_of(project, StressEvent, "years", _("Event, once in")))
    if len(project.perils) > 1 or any(stress.event and stress.event.peril for stress in listed):
        perils = {peril.name: peril.name for peril in project.perils}
        columns.append(column_of(project, StressEvent, "peril", choices=perils))
    names = [each.name for each in project.get("balance_sheet.reinsurers") or ()]
    names = names or [stress.reinsurer_fails for stress in listed if stress.reinsurer_fails][:1]
    cedes = any(line.reinsurance.cedes or line.held_reserve.ceded for line in project.lines)
    if names or cedes or any(peril.layers for peril in project.perils):
        columns.append(
            column_of(project, Stress, _FAILS, choices={name: name for name in names or [_("The reinsurer")]})
        )
    return columns


def _row(fields: Mapping[str, Any]) -> dict[str, Any]:
    """A change of zero is an empty cell."""
    given = {**fields, **dict(fields["event"] or ()), "event": None}
    return {key: value for key, value in given.items() if value}


def _fields(row: Mapping[str, Any]) -> dict[str, Any]:
    fields = {key: value for key, value in row.items() if value}
    event = {key: fields.pop(key) for key in StressEvent.model_fields if key in fields}
    return fields | ({"event": event} if event else {})
