"""A line's layers and stop loss, or a peril's cover per event: a small table beside a picture of the tower."""

import math
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.editing.fields import unit_text
from core.parameters.declaration import declared
from core.parameters.refusals import InvalidValue
from core.presentation import tower
from core.presentation.styles import titled
from core.project.model import Project
from core.project.treaties import MOST_LAYERS, Layer
from gui import theme
from gui.company.draft_dialog import DraftDialog, side_button
from gui.company.grid import Cell, Grid, Heading, reason_of
from gui.company.tower import TowerPicture
from gui.document import Document
from gui.widgets.containers import resize_within_screen
from gui.widgets.editors import number_text, typed_number
from gui.widgets.text import plain_label

COLUMNS = ("attachment", "limit", "aggregate_deductible", "reinstatements", "reinstatement_rate", "premium", "loading")
"""They follow the cover's name."""


def edit_layers(parent: QWidget, document: Document) -> None:
    """Of the chosen line."""
    if edited := LayersDialog(parent, document.project, document.line).ask():
        document.replace(edited, _("Layers and stop loss"))


class LayersDialog(DraftDialog):
    """The rows may overlap for a while, as one is moved before the next. The draft is the last valid state."""

    def __init__(self, parent: QWidget | None, project: Project, line: int, peril: int | None = None) -> None:
        """With `peril`, the place of one that the line pays for, the layers are that peril's."""
        self._index, self._line, self._place = line, project.lines[line], peril
        self._peril = None if peril is None else project.perils[peril]
        title = _("Cover per event") if self._peril else _("Layers and stop loss")
        super().__init__(parent, " · ".join(filter(None, (title, (self._peril or self._line).name))), project)
        terms = self._line.reinsurance
        self._layers: list[dict[str, Any]] = [dict(layer) for layer in (self._peril or terms).layers]
        self._stop_loss = dict(terms.stop_loss) if terms.stop_loss and not self._peril else None
        self.grid = Grid([Heading(_("Cover"), words=True), *map(self._heading, COLUMNS)], self._enter)
        self.grid.setAccessibleName(title)
        self.grid.changed.connect(self._refresh)
        self.picture = TowerPicture()
        self.add_button = side_button("plus", _("Add a layer"), self._add_layer)
        self.stop_button = side_button("plus", _("Add a stop loss"), self._add_stop_loss)
        self.remove_button = side_button("minus", _("Remove"), self._remove)
        self._arrange()
        self._refresh()
        if self._rows:
            self.grid.go_to(0, 1)
        else:
            self.add_button.setFocus()

    def _arrange(self) -> None:
        buttons = QHBoxLayout()
        for button in (self.add_button, self.stop_button, self.remove_button):
            buttons.addWidget(button)
        buttons.addStretch()
        hint = _(
            "Layers apply to each claim after the quota share, and the stop loss to the year's total of what is left."
        )
        if self._peril:
            hint = _("These layers apply to each event, after the line's quota share and before its stop loss.")
            self.stop_button.hide()
        left, both = QVBoxLayout(), QHBoxLayout()
        left.addWidget(plain_label(hint, "muted", wrap=True))
        left.addWidget(self.grid, 1)
        left.addLayout(buttons)
        both.setSpacing(theme.L)
        both.addLayout(left, 1)
        both.addWidget(self.picture)
        self.body.addLayout(both)
        resize_within_screen(self, 1280, 420)

    @property
    def _rows(self) -> list[dict[str, Any]]:
        return [*self._layers, self._stop_loss] if self._stop_loss else self._layers

    def _heading(self, name: str) -> Heading:
        parameter = declared(Layer)[name]
        label = _("Loading") if name == "loading" else _(parameter.label)
        return Heading(titled(label, unit_text(self.draft, parameter)), _(parameter.help))

    def _title(self, row: int) -> str:
        return _("Layer {number}").format(number=row + 1) if row < len(self._layers) else _("Stop loss")

    def _enter(self, row: int, column: int, text: str) -> None:
        name, values = COLUMNS[column - 1], self._rows[row]
        parameter, info = declared(Layer)[name], Layer.model_fields[name]
        if not text and info.is_required():
            raise UserError(_("Enter a number."))
        values[name] = typed_number(parameter, text, values[name]) if text else info.default

    def _refresh(self) -> None:
        self.grid.show_cells(
            [
                [Cell(self._title(row), editable=False), *(_cell(values, name) for name in COLUMNS)]
                for row, values in enumerate(self._rows)
            ]
        )
        key, problem = self.draft.line_key(self._index, "reinsurance"), self.grid.problem
        changes = {f"{key}.layers": self._layers, f"{key}.stop_loss": self._stop_loss}
        try:
            self.draft = self.draft.edited({f"perils.{self._place}.layers": self._layers} if self._peril else changes)
        except InvalidValue as error:
            problem = problem or self._explained(error)
        self.problem.setText(problem)
        if self._place is None:
            towers = tower.towers_of(self.draft.lines[self._index], self.draft.periods_a_year)
        else:
            towers = [tower.peril_tower(self.draft.perils[self._place], self._line)]
        self.picture.show_towers(towers)
        self.picture.setFixedWidth(240 if len(towers) == 1 else 400)
        self.add_button.setEnabled(len(self._layers) < MOST_LAYERS)
        self.stop_button.setEnabled(self._stop_loss is None)
        self.remove_button.setEnabled(bool(self._rows))

    def _explained(self, error: InvalidValue) -> str:
        steps = error.key.partition(f"perils.{self._place}." if self._peril else "reinsurance.")[2].split(".")
        row = int(steps[1]) if steps[0] == "layers" and len(steps) > 1 else len(self._layers)
        place = [self._title(row)] if steps[0] else []
        place += [_(declared(Layer)[steps[-1]].label)] if steps[-1] in COLUMNS else []
        return ". ".join([*place, reason_of(error)])

    def _add_layer(self) -> None:
        tops = [layer["attachment"] + (layer["limit"] or math.inf) for layer in self._layers]
        if self._peril:
            self._layers.append(dict(tower.next_event_layer(self._peril, self._line, tops)))
        else:
            self._layers.append(dict(tower.next_layer(self._line, self.draft.periods_a_year, tops)))
        self._refresh()
        self.grid.go_to(len(self._layers) - 1, 1)

    def _add_stop_loss(self) -> None:
        self._stop_loss = dict(tower.first_stop_loss(self._line, self.draft.periods_a_year))
        self._refresh()
        self.grid.go_to(len(self._layers), 1)

    def _remove(self) -> None:
        row = self.grid.row
        if row < len(self._layers):
            del self._layers[row]
        else:
            self._stop_loss = None
        self._refresh()
        self.grid.go_to(row, 1)


def _cell(values: dict[str, Any], name: str) -> Cell:
    parameter = declared(Layer)[name]
    if name not in values:
        return Cell(formatting.NO_VALUE, editable=False)
    empty = _("unlimited") if name == "reinstatements" else _(parameter.when_empty)
    return Cell(number_text(parameter, values[name]), when_empty=empty)


class LayersLink(QWidget):
    """Stands in the side panel: the chosen line's covers in a few words, and the way to the dialog."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.button = QPushButton(theme.icon("layers-outline", theme.colours().accent), _("Layers and stop loss…"))
        self.button.setProperty("role", "link")
        self.button.clicked.connect(lambda: edit_layers(self, document))
        self.covers = plain_label(role="small", wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.button)
        layout.addWidget(self.covers)
        self.setFocusProxy(self.button)
        document.changed.connect(self._refresh)
        document.line_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        terms = self._document.project.lines[self._document.line].reinsurance
        covers = [tower.terms_of(layer) for layer in terms.layers]
        covers += [" ".join([_("Stop loss"), tower.terms_of(terms.stop_loss)])] if terms.stop_loss else []
        self.covers.setText("; ".join(covers))
        self.covers.setVisible(bool(covers))
