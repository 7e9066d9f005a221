"""The top of the import dialog: the reading in figures, or the question that must be answered first."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QPushButton, QVBoxLayout

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.data import wording
from core.data.choices import OpenChoice
from core.data.reading import Kind, Reading
from gui import theme
from gui.widgets.text import literal, plain_label, set_tooltip

_MOST_BUTTONS = 4
_BUTTONS_WIDTH = 560


class Figures(QFrame):
    def __init__(self, kind: Kind) -> None:
        super().__init__()
        self._kind = kind
        self.setProperty("role", "card")
        self.rows, self.total, self.period, self.skipped = (plain_label("", "title") for _figure in range(4))
        self._total_caption = plain_label(_("Total"), "muted")
        captions = [plain_label(text, "muted") for text in (_("Rows read"), _("Period"), _("Rows skipped"))]
        captions.insert(1, self._total_caption)
        self.remarks, self.warnings = plain_label("", "muted", wrap=True), plain_label(wrap=True)
        theme.set_role(self.warnings, "warning", "tone")
        grid = QGridLayout(self)
        grid.setContentsMargins(theme.L, theme.M, theme.L, theme.M)
        grid.setHorizontalSpacing(theme.XL)
        grid.setVerticalSpacing(theme.XS)
        for place, figure in enumerate((self.rows, self.total, self.period, self.skipped)):
            figure.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            grid.addWidget(captions[place], 0, place)
            grid.addWidget(figure, 1, place)
        grid.addWidget(self.remarks, 2, 0, 1, 4)
        grid.addWidget(self.warnings, 3, 0, 1, 4)

    def show_readings(self, readings: tuple[Reading, ...]) -> None:
        """The figures are those of the first; the others get a line each."""
        first, *others = readings
        self.rows.setText(formatting.count(len(first.values)))
        if self._kind in ("claims", "premiums"):
            caption, figure = _("Total of “{column}”"), wording.total(first)
        else:
            ends = (formatting.number(end) for end in (first.values.min(), first.values.max()))
            caption, figure = _("Range of “{column}”"), " – ".join(ends)
        self.total.setText(figure)
        self._total_caption.setText(caption.format(column=first.value_column[:24]))
        self.period.setText(wording.period(first))
        self.skipped.setText(formatting.count(sum(first.skipped_counts.values())))
        remarks = [" ".join(wording.treatment(first, self._kind))]
        if first.dates is None and self._kind in ("claims", "premiums"):
            remarks.append(
                _("Without dates the file is taken to cover one year. You can correct that on the Data page.")
            )
        remarks += dict.fromkeys(note for reading in readings for note in reading.notes)
        if others:
            counts = "; ".join(f"{other.value_column}: {formatting.count(len(other.values))}" for other in others)
            remarks.append(_("Rows read from the other columns: {counts}.").format(counts=counts))
        self.remarks.setText("\n".join(remarks))
        self.warnings.setText("\n".join(dict.fromkeys(text for reading in readings for text in reading.warnings)))
        self.warnings.setVisible(bool(self.warnings.text()))


class Notice(QFrame):
    answered = Signal(str, str)
    """The field of `Choices`, and its value."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "notice")
        self.message = plain_label("", "sentence", wrap=True)
        self._rest = plain_label(_("More choices are in the panel on the right."), "muted")
        self.buttons: list[QPushButton] = []
        self._button_row = QHBoxLayout()
        self._button_row.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.L, theme.M, theme.L, theme.M)
        layout.setSpacing(theme.S)
        layout.addWidget(self.message)
        layout.addLayout(self._button_row)
        layout.addWidget(self._rest)

    def show_obstacle(self, obstacle: UserError) -> None:
        self.message.setText(str(obstacle))
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = []
        choice = obstacle.choice if isinstance(obstacle, OpenChoice) else ""
        options = obstacle.options if isinstance(obstacle, OpenChoice) and choice != "filters" else {}
        offered = list(options.items())[:_MOST_BUTTONS]
        for place, (value, label) in enumerate(offered):
            short = self.fontMetrics().elidedText(label, Qt.TextElideMode.ElideMiddle, _BUTTONS_WIDTH // len(offered))
            button = QPushButton(literal(short), autoDefault=False)
            set_tooltip(button, label)
            button.clicked.connect(partial(self._answer, choice, value))
            self._button_row.insertWidget(place, button)
            self.buttons.append(button)
        self._rest.setVisible(len(options) > len(offered))

    def _answer(self, choice: str, value: str, _checked: bool = False) -> None:
        self.answered.emit(choice, value)
