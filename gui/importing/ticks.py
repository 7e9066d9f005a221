"""A short list in which any number of entries can be ticked."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from gui import theme

_MOST_LINES = 5


class TickList(QListWidget):
    ticked = Signal(tuple)
    """All the values that are ticked now."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._labels: dict[str, str] = {}
        self.setAccessibleName(name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemChanged.connect(self._report)

    def show_entries(self, labels: Mapping[str, str], ticked: Collection[str]) -> None:
        self.blockSignals(True)
        if is_new := list(labels.items()) != list(self._labels.items()):
            self._labels = dict(labels)
            self.clear()
            self.addItems(list(labels.values()))
        line = self.fontMetrics().height() + theme.S
        for place, value in enumerate(labels):
            self.item(place).setSizeHint(QSize(0, line))
            self.item(place).setCheckState(Qt.CheckState.Checked if value in ticked else Qt.CheckState.Unchecked)
        self.blockSignals(False)
        self.setFixedHeight(min(len(labels), _MOST_LINES) * line + 2 * self.frameWidth())
        first = next((place for place, value in enumerate(labels) if value in ticked), None)
        if is_new and first is not None:
            self.scrollToItem(self.item(first))

    def _report(self, _item: QListWidgetItem) -> None:
        states = (self.item(place).checkState() for place in range(self.count()))
        pairs = zip(self._labels, states, strict=True)
        self.ticked.emit(tuple(value for value, state in pairs if state == Qt.CheckState.Checked))
