"""The What if page's controls: the question, what to vary and plot, and the formula for a spreadsheet."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QMenu,
    QPushButton,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QVBoxLayout,
    QWidget,
)

from core.analyses import analysis
from core.analyses.sweep import controls
from core.analyses.sweep.settings import Settings
from core.base.i18n import _
from core.base.task import Task
from core.parameters.declaration import Parameter, declared
from core.project.model import Project
from gui import theme
from gui.document import Document
from gui.jobs import run_with_progress
from gui.widgets.form import ParameterForm
from gui.widgets.text import literal, plain_label, set_tooltip, show_message


class Picker(QComboBox):
    """Follows the document, and applies the change of the option that the user picks."""

    def __init__(self, document: Document, options: Callable[[Project], list[controls.Option]]) -> None:
        super().__init__()
        self._document, self._options_of = document, options
        self._options: list[controls.Option] = []
        self.setMaxVisibleItems(24)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(self._pick)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self._options = self._options_of(self._document.project)
        labels = [option.change.label for option in self._options]
        if labels != [self.itemText(index) for index in range(self.count())]:
            self.clear()
            self.addItems(labels)
        self.setCurrentIndex(next((index for index, option in enumerate(self._options) if option.chosen), -1))
        set_tooltip(self, self.currentText())

    def _pick(self, index: int) -> None:
        self._document.apply(self._options[index].change)

    def showPopup(self) -> None:
        # The questions are longer than the side panel is wide.
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + theme.XL)
        super().showPopup()

    def paintEvent(self, event: QPaintEvent) -> None:
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        text, room = self.currentText() or self.placeholderText(), self.width() - 2 * theme.XL + theme.S
        option.currentText = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)
        painter = QStylePainter(self)
        painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
        painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)
        painter.end()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class SweepTools(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(theme.XS)
        self.question = self._picker(controls.QUESTION, controls.questions)
        self.question.setPlaceholderText(_("Your own"))
        self.goal = self._picker(declared(Settings)["goal"], controls.goal_options)
        self.plot = self._picker(controls.PLOT, controls.plot_options)
        self.vary = self._picker(declared(Settings)["vary"], controls.varied_options)
        self.range = ParameterForm(document, controls.range_fields)
        self._column.addWidget(self.range)
        self.family = self._picker(declared(Settings)["family"], controls.family_options)
        self._column.addWidget(ParameterForm(document, controls.family_fields))
        self.copy = QPushButton(theme.icon("content-copy"), _("Copy formula for Excel"))
        self.copy.clicked.connect(self._choose_formula)
        self._column.addWidget(self.copy)
        self.copied = plain_label(role="small", wrap=True)
        self._column.addWidget(self.copied)
        self.copied.hide()
        document.changed.connect(self.copied.hide)

    def _picker(self, parameter: Parameter, options: Callable[[Project], list[controls.Option]]) -> Picker:
        picker, label = Picker(self._document, options), plain_label(_(parameter.label))
        picker.setAccessibleName(_(parameter.label))
        set_tooltip(label, _(parameter.help))
        self._column.addWidget(label)
        self._column.addWidget(picker)
        return picker

    def _choose_formula(self) -> None:
        project = self._document.project
        found = run_with_progress(self, _("Fitting the formula…"), lambda task: _formulas(project, task))
        if isinstance(found, str):
            show_message(self, found)
        elif found and len(found) == 1:
            self._copy(*found[0][1:])
        elif found:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            for name, formula, advice in found:
                menu.addAction(literal(name), partial(self._copy, formula, advice))
            menu.popup(self.copy.mapToGlobal(self.copy.rect().bottomLeft()))

    def _copy(self, formula: str, advice: str) -> None:
        QApplication.clipboard().setText(formula)
        self.copied.setText(advice)
        self.copied.show()


def _formulas(project: Project, task: Task) -> list[tuple[str, str, str]] | str:
    """Or else why there are none."""
    from core.analyses.sweep import labels, tables

    sweep = labels.Labelled(project, analysis.run(project, Settings.analysis, task))
    return tables.closest_formulas(sweep) or tables.no_formula_text()


def tools(document: Document) -> QWidget:
    return SweepTools(document)
