"""The head of a page: the figures, the sentence, the first findings and the offers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QHBoxLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from core.base.i18n import _, ngettext
from core.presentation.answer import Answer, Figure, Finding, Tone
from gui import theme
from gui.widgets.text import ElidedLabel, literal, plain_label, set_tooltip

Part = TypeVar("Part", bound=QWidget)

_CRAMPED, _ROOMY = 2, 4
"""The most findings shown above the chart."""
_URGENT = (Tone.BAD, Tone.WARNING)
_ORDER = (*_URGENT, Tone.GOOD, Tone.PLAIN)
_FIGURE_POINTS = (17, 15, 13, 11, 10, 9)
_LEAD_POINTS, _LEAD_WIDTH = (28, 24, 20, *_FIGURE_POINTS), 216


def by_urgency(findings: Sequence[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: _ORDER.index(finding.tone))


def keep_parts(parts: list[Part], count: int, layout: QBoxLayout, make: Callable[[], Part]) -> list[Part]:
    """The first `count` of `parts`, made as needed; the rest are hidden. Reuse keeps a drag smooth."""
    while len(parts) < count:
        parts.append(make())
        layout.insertWidget(len(parts) - 1, parts[-1])
    for place, part in enumerate(parts):
        part.setVisible(place < count)
    return parts[:count]


class FigureCard(QFrame):
    """Shows one headline figure; `leads` makes it the larger, only one of its page."""

    def __init__(self, *, leads: bool = False) -> None:
        super().__init__()
        self._points = _LEAD_POINTS if leads else _FIGURE_POINTS
        self.setProperty("role", "card")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.label = plain_label(role="muted", wrap=True)
        self.value = ElidedLabel()
        self.detail = plain_label(role="small", wrap=True)
        self.label.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.value.setFixedHeight(42 if leads else 30)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.M, theme.S, theme.S, theme.S)
        layout.setSpacing(0)
        for label in (self.label, self.value, self.detail):
            layout.addWidget(label)
        layout.addStretch()

    def show_figure(self, figure: Figure) -> None:
        self.label.setText(figure.label)
        self.value.setText(figure.value)
        self.detail.setText(figure.detail or " ")
        theme.set_role(self.value, figure.tone.value, "tone")
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        """A long figure shrinks rather than lose digits."""
        font = self.font()
        font.setWeight(QFont.Weight.DemiBold)
        for points in self._points:
            font.setPointSize(points)
            if QFontMetrics(font).horizontalAdvance(self.value.text()) < self.width() - theme.XL:
                break
        if self.value.font() != font:
            self.value.setFont(font)


class FindingLine(QWidget):
    """Shows one warning or remark, with its mark."""

    def __init__(self) -> None:
        super().__init__()
        self._tone: Tone | None = None
        self._mark = QLabel()
        self.text = plain_label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(6)
        self._layout.addWidget(self._mark, 0, Qt.AlignmentFlag.AlignTop)
        self._layout.addWidget(self.text, 1)

    def append(self, link: QWidget) -> None:
        self._layout.addWidget(link, 0, Qt.AlignmentFlag.AlignBottom)

    def show_finding(self, finding: Finding) -> None:
        self.text.setText(finding.text)
        if finding.tone is not self._tone:
            self._tone, colours = finding.tone, theme.colours()
            name, colour = {
                Tone.BAD: ("alert-octagon", colours.bad),
                Tone.WARNING: ("alert", colours.warning),
                Tone.GOOD: ("check-circle-outline", colours.good),
                Tone.PLAIN: ("information-outline", colours.muted),
            }[finding.tone]
            self._mark.setPixmap(theme.icon(name, colour).pixmap(15, 15))
            theme.set_role(self.text, finding.tone.value, "tone")


class Summary(QWidget):
    """The top of a page: the cards, the sentence, the warnings and the offers."""

    change_requested = Signal(object)
    notes_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.cards: list[FigureCard] = []
        self.lines: list[FindingLine] = []
        self.offers: list[QPushButton] = []
        self._answer: Answer | None = None
        self._roomy = False
        self.sentence = plain_label(role="sentence", wrap=True)
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._more = QPushButton(self)
        self._more.setProperty("role", "link")
        self._more.setStyleSheet("padding: 0 4px; border: none")
        self._more.clicked.connect(self.notes_requested)
        self._cards, self._lines, self._offers = QHBoxLayout(), QVBoxLayout(), QHBoxLayout()
        self._lines.setSpacing(theme.XS)
        self._offers.addStretch()
        self.lead, self._next = FigureCard(leads=True), plain_label(_("Next step:"), "muted")
        self.lead.setFixedWidth(_LEAD_WIDTH)
        self.lead.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        words, head, steps = QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
        words.setSpacing(theme.S)
        words.addWidget(self.sentence)
        words.addLayout(self._lines)
        head.setSpacing(theme.M)
        head.addWidget(self.lead)
        head.addLayout(words, 1)
        steps.addWidget(self._next)
        steps.addLayout(self._offers, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.S)
        for row in (self._cards, head, steps):
            layout.addLayout(row)
        self.lead.hide()
        self._next.hide()

    def show_answer(self, answer: Answer) -> None:
        self._answer = answer
        figures = () if answer.tiles else answer.figures
        for card, figure in zip(keep_parts(self.cards, len(figures), self._cards, FigureCard), figures, strict=True):
            card.show_figure(figure)
        self._line_up()
        self.lead.setVisible(bool(answer.tiles and answer.figures))
        if not self.lead.isHidden():
            self.lead.show_figure(replace(answer.figures[0], detail=answer.figures[0].detail.replace("; ", "\n")))
        self.sentence.setText(answer.sentence)
        # What is assumed stands beside the page's title, and in the notes.
        findings = by_urgency([finding for finding in answer.findings if not finding.keys])
        # Where there is little room, remarks give way to the chart; warnings do not.
        warnings = sum(finding.tone in _URGENT for finding in findings)
        count = _ROOMY if self._roomy else min(max(warnings, 1), _CRAMPED)
        if answer.tiles and not self._roomy:
            count = 1
        shown, rest = findings[:count], findings[count:]
        for line, finding in zip(keep_parts(self.lines, len(shown), self._lines, FindingLine), shown, strict=True):
            line.show_finding(finding)
        if rest and self._more.parent() is not self.lines[count - 1]:
            self.lines[count - 1].append(self._more)
        self._show_rest(rest)
        buttons = keep_parts(self.offers, len(answer.offers), self._offers, self._offer_button)
        for button, offer in zip(buttons, answer.offers, strict=True):
            button.setText(literal(offer.label))
            gap = answer.finding(offer.mends) if offer.mends else None
            set_tooltip(button, gap.text if gap else "")
        self._next.setVisible(any(offer.leads_to for offer in answer.offers))

    def set_roomy(self, roomy: bool) -> None:
        if roomy != self._roomy:
            self._roomy = roomy
            if self._answer:
                self.show_answer(self._answer)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._line_up()

    def _line_up(self) -> None:
        """The figures stand on one line even where a label wraps."""
        cards = [card for card in self.cards if not card.isHidden()]
        width = (self.width() + theme.S) // max(len(cards), 1) - 2 * theme.S - theme.M - 2
        measure = self.fontMetrics().boundingRect
        heights = [measure(0, 0, width, 0, Qt.TextFlag.TextWordWrap, card.label.text()).height() for card in cards]
        for card in cards:
            card.label.setMinimumHeight(max(heights))

    def _show_rest(self, rest: list[Finding]) -> None:
        warnings = sum(finding.tone in _URGENT for finding in rest)
        if warnings:
            text = ngettext("{count} more warning", "{count} more warnings", warnings)
        else:
            text = ngettext("{count} more note", "{count} more notes", len(rest))
        self._more.setText(text.format(count=warnings or len(rest)))
        self._more.setVisible(bool(rest))

    def _offer_button(self) -> QPushButton:
        place, button = len(self.offers), QPushButton()
        button.setProperty("role", "" if place else "primary")
        button.setMinimumWidth(60)
        button.clicked.connect(lambda: self._request(place))
        return button

    def _request(self, place: int) -> None:
        if self._answer:
            self.change_requested.emit(self._answer.offers[place])
