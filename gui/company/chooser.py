"""Which line the side panel, and the pages about one line, show."""

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QWidget

from core.base.i18n import _
from gui import theme
from gui.company.lines_dialog import edit_lines
from gui.document import Document
from gui.widgets.text import icon_button, plain_label


class LineChooser(QWidget):
    """Hidden for a company of one line."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self.box = QComboBox()
        self.box.setAccessibleName(_("Line of business"))
        self.box.setMaxVisibleItems(20)
        self.box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.box.currentIndexChanged.connect(document.choose_line)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(theme.L, theme.S, theme.M, theme.S)
        layout.setSpacing(theme.S)
        layout.addWidget(plain_label(_("Line"), "heading"))
        layout.addWidget(self.box, 1)
        layout.addWidget(icon_button("table-edit", _("Edit all lines in a table"), lambda: edit_lines(self, document)))
        document.changed.connect(self._refresh)
        document.line_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        names = [line.name for line in self._document.project.lines]
        self.box.blockSignals(True)
        if names != [self.box.itemText(place) for place in range(self.box.count())]:
            self.box.clear()
            self.box.addItems(names)
        self.box.setCurrentIndex(self._document.line)
        self.box.blockSignals(False)
        self.setVisible(len(names) > 1)
