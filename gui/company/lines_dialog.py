"""The table that edits all lines at once."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.building import line_edits
from core.editing import edits, lines
from core.editing.fields import Field, fields_under, unit_text
from core.experience.claims import Claims
from core.parameters.declaration import declared
from core.presentation.styles import titled
from core.project.business import Line, Premium
from core.project.model import Project
from core.project.reserve import Reserve
from core.project.treaties import Reinsurance
from gui.company.draft_dialog import DraftDialog, side_button
from gui.company.grid import Cell, Grid, Heading, reason_of
from gui.document import Document
from gui.widgets.containers import resize_within_screen
from gui.widgets.editors import number_text, typed_number
from gui.widgets.text import plain_label, show_message

_NAME, _MEAN = "name", "claims.size"
_DECLARED_IN = {
    "segment": Line,
    "claims.rate": Claims,
    "claims.variation": Claims,
    "premium.rate": Premium,
    "premium.expenses": Premium,
    "reinsurance.ceded_share": Reinsurance,
    "reserve.amount": Reserve,
    "reserve.variation": Reserve,
}
COLUMNS = (_NAME, *list(_DECLARED_IN)[:2], _MEAN, *list(_DECLARED_IN)[2:])
"""By a line's keys. The loss ratio and the combined ratio follow them."""


def edit_lines(parent: QWidget, document: Document, key: str = _NAME) -> None:
    """Opens the table of lines at this column, and makes its edits one undoable step."""
    dialog = LinesDialog(parent, document.project)
    dialog.grid.go_to(document.line, COLUMNS.index(key))
    if edited := dialog.ask():
        document.replace(edited, _("Lines of business"))


class LinesDialog(DraftDialog):
    def __init__(self, parent: QWidget | None, project: Project) -> None:
        super().__init__(parent, _("Lines of business"), project)
        ratios = [
            Heading(_("Loss ratio"), _("Before reinsurance.")),
            Heading(_("Combined ratio"), _("Before reinsurance.")),
        ]
        self.grid = Grid([*map(self._heading, COLUMNS), *ratios], self._enter)
        self.grid.setAccessibleName(self.windowTitle())
        self.grid.changed.connect(self._refresh)
        self.add_button = side_button("plus", _("Add a line"), self._add)
        self.remove_button = side_button("minus", _("Remove"), self._remove)
        self.total = plain_label(role="muted")
        buttons = QHBoxLayout()
        buttons.addWidget(self.add_button)
        buttons.addWidget(self.remove_button)
        buttons.addStretch()
        buttons.addWidget(self.total)
        hint = _(
            "Type into the cells, or paste from a spreadsheet. Select a column to fill it at once. Amber is assumed."
        )
        if any(line.reserve.triangle for line in project.lines):
            hint += " " + _("△ follows the triangle, and Delete brings that back.")
        self.body.addWidget(plain_label(hint, "muted", wrap=True))
        self.body.addWidget(self.grid, 1)
        self.body.addLayout(buttons)
        resize_within_screen(self, 1280, 250 + 30 * min(max(len(project.lines), 4), 12))
        self._refresh()

    def _heading(self, key: str) -> Heading:
        if key == _NAME:
            return Heading(_("Line"), words=True)
        if key == _MEAN:
            return Heading(titled(_("Mean claim"), self.draft.currency))
        parameter = declared(_DECLARED_IN[key])[key.rpartition(".")[2]]
        title = titled(_(parameter.label), unit_text(self.draft, parameter))
        return Heading(title, _(parameter.help), words=bool(parameter.choices))

    def _field(self, row: int, key: str) -> Field | None:
        return next(iter(fields_under(self.draft, self.draft.line_key(row, key))), None)

    def _cell(self, row: int, line: Line, key: str) -> Cell:
        if key == _NAME:
            return Cell(line.name, when_empty=line.title)
        assumed = edits.is_assumed(self.draft, self.draft.line_key(row, key))
        if key == _MEAN:
            text = formatting.number(line.claims.law.mean) if line.claims else ""
            return Cell(text, line_edits.can_set_mean(line), assumed=assumed)
        field = self._field(row, key)
        if field is None:
            return Cell(editable=False)
        if field.choices:
            text, names = field.choices.get(field.value, ""), list(field.choices.values())
            return Cell(text, when_empty=_(field.parameter.when_empty), assumed=assumed, choices=names)
        text = number_text(field.parameter, field.value)
        if field.follows:
            return Cell(when_empty=f"△ {text}", hint=_("From the triangle. Type over it to use your own value."))
        hint = _("Typed. Press Delete to follow the triangle.") if field.follows is False else ""
        return Cell(text, assumed=assumed, hint=hint)

    def _enter(self, row: int, column: int, text: str) -> None:
        key, field = COLUMNS[column], self._field(row, COLUMNS[column]) if COLUMNS[column] in _DECLARED_IN else None
        if key == _NAME:
            self.draft = line_edits.renamed(self.draft, row, text)
        elif field is None:
            self.draft = line_edits.with_mean_claim(self.draft, row, formatting.parse_number(text))
        else:
            self.draft = edits.with_value(self.draft, field.key, _value_of(field, text) if text else None)

    def _refresh(self) -> None:
        draft = self.draft
        self.grid.show_cells(
            [[*(self._cell(row, line, key) for key in COLUMNS), *_ratios(line)] for row, line in enumerate(draft.lines)]
        )
        self.problem.setText(self.grid.problem)
        self.remove_button.setEnabled(draft.has_several_lines)
        self.total.setVisible(draft.is_complete)
        if draft.is_complete:
            text = _("The company: premium {premium} a year, combined ratio {ratio}")
            premium = formatting.money(draft.periods_a_year * draft.premium_rate, draft.currency)
            self.total.setText(text.format(premium=premium, ratio=formatting.percent(draft.combined_ratio, 1)))

    def _add(self) -> None:
        try:
            self.draft = line_edits.with_new_line(self.draft)
        except UserError as error:
            show_message(self, reason_of(error))
        self._refresh()
        self.grid.go_to(len(self.draft.lines) - 1, 0)

    def _remove(self) -> None:
        row = self.grid.row
        self.draft = lines.removed(self.draft, row)
        self._refresh()
        self.grid.go_to(row, 0)


def _value_of(field: Field, text: str) -> object:
    if not field.choices:
        return typed_number(field.parameter, text, field.value)
    # The project refuses what is neither a name nor a key, and lists the keys.
    return next((value for value, name in field.choices.items() if name.casefold() == text.casefold()), text)


def _ratios(line: Line) -> list[Cell]:
    known = line.claims and line.premium
    return [
        Cell(formatting.percent(getattr(line, name), 1) if known else "", editable=False)
        for name in ("loss_ratio", "combined_ratio")
    ]
