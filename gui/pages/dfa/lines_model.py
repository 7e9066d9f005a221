"""The table of lines while it is being edited."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from core.analyses.dfa.line_settings import COLUMNS, FREQUENCY_LAWS, BusinessLine
from core.base.errors import UserError
from core.base.i18n import _
from core.parameters.declaration import Unit, declared
from core.presentation.styles import titled
from gui import theme
from gui.pages.dfa.entries import built, naming, number_text, parsed, title_of

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_WORDS = ("name", "frequency_law")


@dataclass(frozen=True)
class _Refused:
    """What was typed stays in its cell, so that it can be put right."""

    text: str
    reason: str


class LinesModel(QAbstractTableModel):
    def __init__(self, lines: Iterable[BusinessLine], currency: str) -> None:
        super().__init__()
        self.rows: list[dict[str, Any]] = [dict(line) for line in lines]
        self._currency, self._parameters = currency, declared(BusinessLine)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(COLUMNS)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical:
            return None
        parameter = self._parameters[COLUMNS[section]]
        title = titled(title_of(parameter), self._currency if parameter.unit is Unit.MONEY else "")
        return {Role.DisplayRole: title, Role.ToolTipRole: _(parameter.help)}.get(Role(role))

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        name = COLUMNS[index.column()]
        value = self.rows[index.row()].get(name)
        if role in (Role.DisplayRole, Role.EditRole):
            return self._text(name, value)
        if role == Role.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignLeft if name in _WORDS else Qt.AlignmentFlag.AlignRight
            return side | Qt.AlignmentFlag.AlignVCenter
        if role == Role.BackgroundRole and (value is None or isinstance(value, _Refused)):
            tint = QColor(theme.colours().warning)
            tint.setAlpha(50)
            return tint
        return None

    def _text(self, name: str, value: Any) -> str:
        if isinstance(value, _Refused):
            return value.text
        if name == "frequency_law" and value:
            return _(FREQUENCY_LAWS[value])
        return (value or "") if name in _WORDS else number_text(self._parameters[name], value)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        name, text = COLUMNS[index.column()], str(value).strip()
        # A cell shows six digits, so text that nobody changed must not replace the value.
        if text != self.data(index):
            try:
                self.update(index.row(), {name: self._value(name, text) if text else None})
            except UserError as error:
                self.update(index.row(), {name: _Refused(text, str(error))})
        return True

    def _value(self, name: str, text: str) -> Any:
        if name != "frequency_law":
            return text if name == "name" else parsed(self._parameters[name], text)
        for law, label in FREQUENCY_LAWS.items():
            if text.casefold() in (law, _(label).casefold()):
                return law
        raise UserError(_("Choose the gamma or the uniform law."))

    def update(self, row: int, values: Mapping[str, Any]) -> None:
        self.rows[row] |= values
        self.dataChanged.emit(self.index(row, 0), self.index(row, len(COLUMNS) - 1))

    def valid_fields(self, row: int) -> dict[str, Any]:
        given = {name: value for name, value in self.rows[row].items() if value and not isinstance(value, _Refused)}
        return {"name": "", "frequency_law": "gamma"} | given

    def add(self) -> None:
        taken = [row.get("name") for row in self.rows]
        names = (_("Line {number}").format(number=number) for number in count(len(self.rows) + 1))
        self.beginInsertRows(_ROOT, len(self.rows), len(self.rows))
        self.rows.append({"name": next(name for name in names if name not in taken), "growth": 0.0})
        self.rows[-1]["frequency_law"] = "gamma"
        self.endInsertRows()

    def remove(self, row: int) -> None:
        self.beginRemoveRows(_ROOT, row, row)
        del self.rows[row]
        self.endRemoveRows()

    def paste(self, text: str, row: int, column: int) -> None:
        """Cells copied from a spreadsheet, with rows added as needed."""
        for place, line in enumerate(filter(str.strip, text.splitlines()), start=row):
            if place == len(self.rows):
                self.add()
            for at, cell in zip(range(column, len(COLUMNS)), line.split("\t"), strict=False):
                self.setData(self.index(place, at), cell)

    def lines(self) -> tuple[BusinessLine, ...]:
        """Raises `UserError` about the first cell that is missing or wrong."""
        return tuple(self._line(place, row) for place, row in enumerate(self.rows, start=1))

    def _line(self, place: int, row: dict[str, Any]) -> BusinessLine:
        with naming(row.get("name") or _("Line {number}").format(number=place)):
            for name in COLUMNS:
                value = row.get(name)
                if value is None or isinstance(value, _Refused):
                    reason = value.reason if value else _("Fill in this cell.")
                    raise UserError(f"{_(self._parameters[name].label)}. {reason}")
            return built(BusinessLine, row)
