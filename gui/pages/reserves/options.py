"""The choices of how a triangle is read. Each shows what the reader settled on until the user overrules it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import N_, _
from core.data.choices import DECIMAL_MARKS, NO_COLUMN, SEPARATORS, OpenChoice
from core.data.triangles.choices import LAYOUTS, VALUES, TriangleChoices
from core.data.triangles.reader import Understanding
from core.data.triangles.shape import BASES, PERIODS, SHARES
from core.data.values.dates import PLAIN, meanings
from gui import theme
from gui.widgets.text import plain_label

_LABELS = {
    "sheet": N_("Sheet"),
    "layout": N_("Layout"),
    "origin_column": N_("Origin"),
    "development_column": N_("Development"),
    "value_column": N_("Amounts"),
    "line_column": N_("Lines"),
    "values": N_("Amounts are"),
    "basis": N_("Paid or incurred"),
    "share": N_("Gross or net"),
    "period": N_("Origin period"),
    "separator": N_("Separator"),
    "decimal": N_("Decimal mark"),
}
# What was chosen for one sheet or layout would not fit another.
_COLUMNS = dict.fromkeys(("origin_column", "development_column", "value_column", "line_column"))
_CLEARED: dict[str, dict[str, Any]] = {"sheet": _COLUMNS, "layout": _COLUMNS, "separator": _COLUMNS}


class TriangleOptions(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choices = TriangleChoices()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, theme.S, 0)
        self.boxes = {name: QComboBox() for name in _LABELS}
        for name, box in self.boxes.items():
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.activated.connect(partial(self._pick, name))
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
        self.choices = replace(self.choices, **_CLEARED.get(name, {}), **{name: value})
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
            self.refusal.clear()
        except UserError as error:
            self.refusal.setText(str(error))
        if before != (self.choices, self.valid):
            self.changed.emit()

    def show_found(self, found: Understanding) -> None:
        settled, dated = found.work.settled, any(each.start for each in found.triangles.values())
        offered = {name: {each: each for each in names} for name, names in found.work.offered.items()}
        if offered.get("line_column"):
            offered["line_column"] = {NO_COLUMN: _("All together")} | offered["line_column"]
        if found.loaded and len(found.loaded.sheets) > 1:
            offered["sheet"] = {"*": _("Each sheet is a line")} | {name: name for name in found.loaded.sheets}
        listed = {"layout": LAYOUTS, "basis": BASES, "share": SHARES, "decimal": DECIMAL_MARKS}
        listed |= {"values": VALUES} if settled.layout != "payments" else {}
        listed |= {"period": PERIODS} if settled.layout == "payments" or not dated else {}
        listed |= {"separator": SEPARATORS} if settled.separator else {}
        offered |= {name: {value: _(label) for value, label in labels.items()} for name, labels in listed.items()}
        if isinstance(found.obstacle, OpenChoice) and found.obstacle.choice not in offered:
            offered[found.obstacle.choice] = found.obstacle.options
        for name, box in self.boxes.items():
            self._fill(box, offered.get(name, {}), getattr(settled, name))
        self._form.setRowVisible(self.valuation, dated or bool(self.valuation.text()) or settled.layout == "payments")
        self.valuation.setPlaceholderText(str(settled.valuation_date or _("the end of a period")))

    def _fill(self, box: QComboBox, options: Mapping[str, str], value: str | None) -> None:
        box.clear()
        for each, label in options.items():
            box.addItem(label, each)
        box.setPlaceholderText(_("automatic"))
        box.setCurrentIndex(box.findData(value) if value else -1)
        self._form.setRowVisible(box, bool(options))

    def _pick(self, name: str, place: int) -> None:
        self.choose(name, self.boxes[name].itemData(place))
