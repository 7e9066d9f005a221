"""A list of the values that one of the reader's choices may take."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox

from core.base.i18n import _
from gui import theme


class Picker(QComboBox):
    """The first entry leaves the choice open."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._values: list[Any] = []
        self.setMaxVisibleItems(16)
        self.setMinimumContentsLength(12)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.currentIndexChanged.connect(self._report)

    def show_entries(self, open_label: str, labels: Mapping[Any, str], current: Any) -> None:
        self.blockSignals(True)
        self._values, texts = [None, *labels], [open_label, *labels.values()]
        if texts != [self.itemText(place) for place in range(self.count())]:
            self.clear()
            self.addItems(texts)
            self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + theme.XL, 480))
        self.setCurrentIndex(self._values.index(current) if current in self._values else 0)
        self.blockSignals(False)

    def show_choice(self, labels: Mapping[Any, str], own: Any, settled: Any, asked: bool) -> None:
        """`own` is the user's value, and `settled` the one in use."""
        if asked:
            open_label = _("Choose…")
        elif own is None and settled is not None:
            open_label = _("{choice} (auto)").format(choice=labels.get(settled, settled))
        else:
            open_label = _("Automatic")
        self.show_entries(open_label, labels, own if own in labels or own is None else settled)
        theme.set_role(self, asked, "assumed")

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _report(self, place: int) -> None:
        self.picked.emit(self._values[place])
