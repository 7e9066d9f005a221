"""The choices of how a triangle is read. Each shows what the reader settled on until the user overrules it."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import N_, _
from core.building.triangle_outcomes import answered
from core.data.choices import ALL_TABLES, DECIMAL_MARKS, NO_COLUMN, SEPARATORS, Filter, OpenChoice
from core.data.triangles.choices import LAYOUTS, UNITS, VALUES, TriangleChoices
from core.data.triangles.reader import Understanding
from core.data.triangles.shape import BASES, PERIODS, SHARES
from core.data.values.dates import PLAIN, meanings
from gui import theme
from gui.importing.picker import Picker
from gui.widgets.text import plain_label

_LABELS = {
    "sheet": N_("Sheet"),
    "layout": N_("Layout"),
    "origin_column": N_("Origin"),
    "development_column": N_("Development"),
    "value_column": N_("Amounts"),
    "line_column": N_("Lines"),
    "filters": N_("Only rows with"),
    "values": N_("Amounts are"),
    "unit": N_("Cells hold"),
    "basis": N_("Paid or incurred"),
    "share": N_("Gross or net"),
    "period": N_("Origin period"),
    "separator": N_("Separator"),
    "decimal": N_("Decimal mark"),
}
# What was chosen for one sheet or layout would not fit another.
_COLUMNS = dict.fromkeys(("origin_column", "development_column", "value_column", "line_column"))
_TABLE = _COLUMNS | dict.fromkeys(("layout", "values", "unit", "blanks", "basis", "share", "period")) | {"filters": ()}
_CLEARED: dict[str, dict[str, Any]] = {
    "sheet": _TABLE | {"range": None},
    "separator": _TABLE | {"range": None},
    "range": _TABLE,
    "layout": _COLUMNS,
}


class TriangleOptions(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choices = TriangleChoices()
        self._sheet: str | None = None
        """The one in sight."""
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, theme.S, 0)
        self.boxes = {name: Picker() for name in _LABELS}
        for name, box in self.boxes.items():
            box.picked.connect(partial(self.choose, name))
            self._form.addRow(_(_LABELS[name]), box)
        self.valuation, self.scale = QLineEdit(), QLineEdit(placeholderText="1")
        self._form.insertRow(list(_LABELS).index("separator"), _("Valuation date"), self.valuation)
        self._form.insertRow(list(_LABELS).index("separator") + 1, _("Multiply by"), self.scale)
        self.refusal = plain_label(wrap=True)
        theme.set_role(self.refusal, "bad", "tone")
        self._form.addRow(self.refusal)
        for editor in (self.valuation, self.scale):
            editor.editingFinished.connect(self.commit)

    @property
    def valid(self) -> bool:
        return not self.refusal.text()

    def choose(self, name: str, value: Any) -> None:
        # What was accepted of one reading says nothing of the next.
        kept = replace(self.choices, **_CLEARED.get(name, {}), outcome=None)
        if name == "range" and value != ALL_TABLES:
            kept = replace(kept, sheet=self._sheet or None)
        self.choices = answered(kept, name, (value or ()) if name == "filters" else value)
        if name == "valuation_date":
            self.valuation.setText(value)
        self.changed.emit()

    def commit(self) -> None:
        """Takes what was typed."""
        before = self.choices, self.valid
        try:
            day, scale = self.valuation.text().strip(), self.scale.text().strip()
            found = meanings(day)
            moment = found.get(PLAIN) or found.get("dmy") or found.get("mdy")
            if day and not (moment and moment.precision == "day"):
                raise UserError(_("Type the valuation date as 2024-12-31."))
            factor = formatting.parse_number(scale) if scale else 1.0
            self.choices = replace(self.choices, valuation_date=moment.day if moment else None, scale=factor)
            self.choices = self.choices if self.choices == before[0] else replace(self.choices, outcome=None)
            self.refusal.clear()
        except UserError as error:
            self.refusal.setText(str(error))
        if before != (self.choices, self.valid):
            self.changed.emit()

    def show_found(self, found: Understanding) -> None:
        settled, dated = found.work.settled, any(each.start for each in found.triangles.values())
        self._sheet = found.sheet
        offered: dict[str, dict[Any, str]] = {
            name: {each: each for each in names} for name, names in found.work.offered.items()
        }
        if offered.get("line_column"):
            offered["line_column"] = {NO_COLUMN: _("All together")} | offered["line_column"]
        if found.loaded and len(found.loaded.sheets) > 1:
            offered["sheet"] = {"*": _("All sheets together")} | {name: name for name in found.loaded.sheets}
        listed = {"layout": LAYOUTS, "basis": BASES, "share": SHARES, "decimal": DECIMAL_MARKS}
        listed |= {"values": VALUES} | ({"unit": UNITS} if settled.unit else {})
        listed |= {"period": PERIODS} if settled.layout == "payments" or not dated else {}
        listed |= {"separator": SEPARATORS} if settled.separator else {}
        offered |= {name: {value: _(label) for value, label in labels.items()} for name, labels in listed.items()}
        if found.work.filter_values or settled.filters:
            offered["filters"] = {
                (Filter(column, (value,)),): f"{column} = {value}"
                for column, values in found.work.filter_values.items()
                for value in values
            }
        if isinstance(found.obstacle, OpenChoice) and found.obstacle.choice not in offered:
            offered[found.obstacle.choice] = found.obstacle.options
        for name, box in self.boxes.items():
            labels, own = offered.get(name, {}), getattr(self.choices, name)
            if name == "filters":
                box.show_entries(_("No filter"), labels, own)
            else:
                box.show_choice(labels, own, getattr(settled, name), name == getattr(found.obstacle, "choice", None))
            self._form.setRowVisible(box, bool(labels))
        self._form.setRowVisible(self.valuation, dated or bool(self.valuation.text()) or settled.layout == "payments")
        self.valuation.setPlaceholderText(str(settled.valuation_date or _("the end of a period")))
