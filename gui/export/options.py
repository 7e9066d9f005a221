"""The format, size and contents of an exported chart, which the program remembers."""

import json
from dataclasses import asdict

from PySide6.QtCore import QLocale, QSignalBlocker, Signal
from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QAbstractSpinBox, QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QWidget

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _, language
from core.report.paper import CHART_FORMATS, DPI, PRESETS, SIDE_CM, ChartOptions, Paper
from gui import preferences, theme
from gui.widgets.text import plain_label, set_tooltip

_KEY = "export/chart"


def recalled_options() -> ChartOptions:
    try:
        stored = json.loads(preferences.recall(_KEY, ""))
        options = ChartOptions(**stored | {"paper": Paper(**stored["paper"])})
        options.paper.check(options.file_format)
    except (ValueError, TypeError, KeyError, UserError):
        return ChartOptions()
    return options if options.file_format in CHART_FORMATS else ChartOptions()


def remember_options(options: ChartOptions) -> None:
    preferences.remember(_KEY, json.dumps(asdict(options)))


def chart_format_names() -> dict[str, str]:
    return {"png": _("PNG picture"), "svg": _("SVG drawing"), "pdf": _("PDF document")}


class _NumberBox(QDoubleSpinBox):
    """Takes either decimal mark."""

    def __init__(self, limits: tuple[float, float], decimals: int, step: float) -> None:
        super().__init__()
        locale = QLocale(language())
        locale.setNumberOptions(QLocale.NumberOption.OmitGroupSeparator)
        self.setLocale(locale)
        self.setDecimals(decimals)
        self.setRange(*limits)
        self.setSingleStep(step)
        self.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        self.setCorrectionMode(QAbstractSpinBox.CorrectionMode.CorrectToNearestValue)

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        mark = formatting.decimal_mark()
        return super().validate(text.replace(".", mark).replace(",", mark), position)


class OptionsForm(QWidget):
    changed = Signal()

    def __init__(self, options: ChartOptions) -> None:
        super().__init__()
        self.file_format, self.preset = QComboBox(), QComboBox()
        for file_format, name in chart_format_names().items():
            self.file_format.addItem(name, file_format)
        self.file_format.setCurrentIndex(self.file_format.findData(options.file_format))
        self.preset.addItems([*map(_, PRESETS), _("Own size")])
        self.width_cm, self.height_cm = _NumberBox(SIDE_CM, 1, 0.5), _NumberBox(SIDE_CM, 1, 0.5)
        self.dpi = _NumberBox(DPI, 0, 50)
        set_tooltip(self.dpi, _("Dots per inch. In SVG and PDF it affects only maps and very dense layers."))
        self.title, self.note = QCheckBox(_("Title")), QCheckBox(_("Note under the chart"))
        self.parameters = QCheckBox(_("Line of parameters"))
        self._pixels = plain_label(role="small")
        for number in (self.width_cm, self.height_cm, self.dpi):
            number.setFixedHeight(self.preset.sizeHint().height())
            number.valueChanged.connect(self._edited)
        self._lay_out()
        self._show_paper(options.paper)
        for box, checked in (
            (self.title, options.title),
            (self.note, options.note),
            (self.parameters, options.parameters),
        ):
            box.setChecked(checked)
            box.toggled.connect(self._edited)
        self.file_format.currentIndexChanged.connect(self._edited)
        self.preset.currentIndexChanged.connect(self._preset_chosen)
        self._edited()

    def options(self) -> ChartOptions:
        paper = Paper(self.width_cm.value(), self.height_cm.value(), round(self.dpi.value()))
        shown = (box.isChecked() for box in (self.title, self.note, self.parameters))
        return ChartOptions(self.file_format.currentData(), paper, *shown)

    def _lay_out(self) -> None:
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setHorizontalSpacing(theme.M)
        form.setVerticalSpacing(theme.S)
        form.addRow(_("Format"), self.file_format)
        form.addRow(_("Size"), self.preset)
        form.addRow(_("Width, cm"), self.width_cm)
        form.addRow(_("Height, cm"), self.height_cm)
        form.addRow(_("Resolution, dpi"), self.dpi)
        form.addRow("", self._pixels)
        for box in (self.title, self.note, self.parameters):
            form.addRow(box)

    def _show_paper(self, paper: Paper) -> None:
        for box, value in ((self.width_cm, paper.width_cm), (self.height_cm, paper.height_cm), (self.dpi, paper.dpi)):
            with QSignalBlocker(box):
                box.setValue(value)

    def _preset_chosen(self, place: int) -> None:
        if place < len(PRESETS):
            self._show_paper(list(PRESETS.values())[place])
            self._edited()

    def _edited(self) -> None:
        options, papers = self.options(), list(PRESETS.values())
        with QSignalBlocker(self.preset):
            self.preset.setCurrentIndex(papers.index(options.paper) if options.paper in papers else len(papers))
        width, height = map(formatting.count, options.paper.pixels)
        pixels = _("{width} × {height} pixels").format(width=width, height=height)
        self._pixels.setText(pixels if options.file_format == "png" else _("Sharp at any size"))
        self.changed.emit()
