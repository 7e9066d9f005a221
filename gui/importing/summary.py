"""The top of the import dialog: what a row is, and the reading in figures or the question that comes first."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import SHAPES, IsTriangle, Mendable, OpenChoice
from core.data.series import wording
from core.data.series.reading import Kind, Reading
from core.data.series.sheet import Offer, Understanding
from gui import theme
from gui.importing.picker import Picker
from gui.widgets.text import literal, plain_label, set_tooltip

_MOST_BUTTONS = 4
_BUTTONS_WIDTH = 640
_LISTS = ("filters", "add_columns", "subtract_columns")


class Meaning(QWidget):
    """What a row of a claims file is, and the way to overrule it."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "bare")
        self.picker, self.sentence = Picker(), plain_label(wrap=True)
        self.picker.setSizeAdjustPolicy(Picker.SizeAdjustPolicy.AdjustToContents)
        caption = plain_label(_("A row is"), "heading")
        caption.setBuddy(self.picker)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, theme.XS)
        row.setSpacing(theme.M)
        for widget, stretch in ((caption, 0), (self.picker, 0), (self.sentence, 1)):
            row.addWidget(widget, stretch)

    def show_found(self, found: Understanding, own: str | None) -> None:
        asked = isinstance(found.obstacle, OpenChoice) and found.obstacle.choice == "shape"
        settled = _("A part of a triangle") if isinstance(found.obstacle, IsTriangle) else found.settled.shape
        self.picker.show_choice({shape: _(label) for shape, label in SHAPES.items()}, own, settled, asked)
        self.sentence.setText(found.reading.meaning if found.reading else "")


class Answers(QWidget):
    """A row of buttons, each of which sets one choice."""

    taken = Signal(str, object)
    """The field of `Choices`, and its value."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "bare")
        self.buttons: list[QPushButton] = []
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.addStretch()

    def show_offers(self, offers: Sequence[Offer]) -> None:
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = []
        for place, (label, choice, value) in enumerate(offers):
            width = _BUTTONS_WIDTH // len(offers)
            short = "\n".join(
                self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideMiddle, width) for line in label.splitlines()
            )
            button = QPushButton(literal(short), autoDefault=False)
            set_tooltip(button, label)
            button.clicked.connect(partial(self._take, choice, value))
            self._row.insertWidget(place, button)
            self.buttons.append(button)
        self.setVisible(bool(offers))

    def _take(self, choice: str, value: object, _checked: bool = False) -> None:
        self.taken.emit(choice, value)


class Figures(QFrame):
    def __init__(self, kind: Kind) -> None:
        super().__init__()
        self._kind = kind
        self.setProperty("role", "card")
        self.rows, self.claims, self.total, self.period, self.skipped = (plain_label("", "title") for _one in range(5))
        self._total_caption, self.offers = plain_label(_("Total"), "muted"), Answers()
        captions = [
            plain_label(text, "muted") for text in (_("Rows read"), _("Claims read"), _("Period"), _("Rows skipped"))
        ]
        captions.insert(2, self._total_caption)
        figures = [self.rows, self.claims, self.total, self.period, self.skipped]
        self._captions = dict(zip(figures, captions, strict=True))
        self.remarks, self.warnings = plain_label("", "muted", wrap=True), plain_label(wrap=True)
        theme.set_role(self.warnings, "warning", "tone")
        grid = QGridLayout(self)
        grid.setContentsMargins(theme.L, theme.M, theme.L, theme.M)
        grid.setHorizontalSpacing(theme.XL)
        grid.setVerticalSpacing(theme.XS)
        for place, (figure, caption) in enumerate(self._captions.items()):
            figure.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            for line, label in enumerate((caption, figure)):
                grid.addWidget(label, line, place)
        for line, widget in enumerate((self.remarks, self.warnings, self.offers), 2):
            grid.addWidget(widget, line, 0, 1, len(figures))

    def show_readings(self, readings: tuple[Reading, ...], offers: Sequence[Offer] = ()) -> None:
        """The figures are those of the first; the others get a line each."""
        first, *others = readings
        self.rows.setText(formatting.count(first.rows))
        self.claims.setText(formatting.count(round(first.claims)))
        # There is room for four figures, and the skipped rows are counted beside their tab too.
        summed = first.counts is not None or first.rows_in is not None
        for label, shown in ((self.claims, summed), (self.skipped, not summed)):
            label.setVisible(shown)
            self._captions[label].setVisible(shown)
        self.offers.show_offers(offers[:_MOST_BUTTONS])
        if self._kind in ("claims", "premiums", "exposure"):
            plain_sum = not (first.added_columns or first.subtracted_columns or first.shape == "totals")
            caption, figure = _("Total of “{column}”") if plain_sum else _("Total"), wording.total(first)
        else:
            ends = (formatting.number(end) for end in (first.values.min(), first.values.max()))
            caption, figure = _("Range of “{column}”"), " – ".join(ends)
        self.total.setText(figure)
        self._total_caption.setText(caption.format(column=first.value_column[:24]))
        self.period.setText(wording.period(first))
        self.skipped.setText(formatting.count(sum(first.skipped_counts.values())))
        remarks = [" ".join(wording.treatment(first, self._kind))]
        if first.dates is None and not first.years and self._kind in ("claims", "premiums"):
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
    """The import dialog's question or refusal, with the answers on offer."""

    triangle_wanted = Signal()

    def __init__(self, takes_triangles: bool) -> None:
        super().__init__()
        self._takes_triangles = takes_triangles
        self.setProperty("role", "notice")
        self.message, self.answers = plain_label("", "sentence", wrap=True), Answers()
        self.to_reserves = QPushButton(_("Open on the Reserves page"), autoDefault=False)
        self.to_reserves.clicked.connect(self.triangle_wanted)
        self._rest = plain_label(_("More choices are in the panel on the right."), "muted")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.L, theme.M, theme.L, theme.M)
        layout.setSpacing(theme.S)
        layout.addWidget(self.message)
        layout.addWidget(self.answers)
        layout.addWidget(self.to_reserves, alignment=Qt.AlignmentFlag.AlignLeft)
        layout.addWidget(self._rest)

    @property
    def buttons(self) -> list[QPushButton]:
        return self.answers.buttons

    def show_obstacle(self, obstacle: UserError) -> None:
        self.message.setText(str(obstacle))
        offers = []
        if isinstance(obstacle, OpenChoice) and obstacle.choice not in _LISTS:
            told = {value: f"\n{text}" for value, text in obstacle.outcomes.items()}
            offers = [
                Offer(label + told.get(value, ""), obstacle.choice, value) for value, label in obstacle.options.items()
            ]
        elif isinstance(obstacle, Mendable):
            offers = [Offer(_("Read with no header"), "header_row", 0)]
        self.answers.show_offers(offers[:_MOST_BUTTONS])
        self._rest.setVisible(len(offers) > _MOST_BUTTONS)
        self.to_reserves.setVisible(self._takes_triangles and isinstance(obstacle, IsTriangle))
