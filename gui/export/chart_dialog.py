"""Shows a chart as it will be exported."""

from dataclasses import replace
from enum import IntEnum

from PySide6.QtCore import QRectF, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.report.chart_files import Drawing
from core.report.paper import CM_PER_INCH, DPI
from gui import theme
from gui.export.options import OptionsForm, recalled_options
from gui.jobs import JobRunner
from gui.widgets.text import plain_label

_PREVIEW_PIXELS = 1600
_TYPING_PAUSE_MS = 120


class Wish(IntEnum):
    """The dialog's result."""

    CANCEL = 0
    SAVE = 1
    COPY = 2


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.image = QImage()
        self._grey = False
        self.setMinimumSize(420, 300)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName(_("Preview"))

    def sizeHint(self) -> QSize:
        return QSize(680, 440)

    def show_image(self, image: QImage) -> None:
        self.image = image
        self.update()

    def set_grey(self, grey: bool) -> None:
        self._grey = grey
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.colours().border))
            if self.image.isNull():
                return
            ratio = self.devicePixelRatioF()
            room = (self.size() - QSize(2 * theme.M, 2 * theme.M)) * ratio
            shown = self.image.scaled(
                room, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            )
            if self._grey:
                shown.convertTo(QImage.Format.Format_Grayscale8)
            left, top = (
                round((self.width() * ratio - shown.width()) / 2),
                round((self.height() * ratio - shown.height()) / 2),
            )
            painter.drawImage(QRectF(left / ratio, top / ratio, shown.width() / ratio, shown.height() / ratio), shown)


class ChartDialog(QDialog):
    def __init__(self, parent: QWidget | None, drawing: Drawing) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Export chart"))
        self._drawing = drawing
        self._runner = JobRunner(self)
        self.preview, self.form = Preview(), OptionsForm(recalled_options())
        self.form.note.setHidden(not drawing.chart.note)
        self.problem = plain_label(role="error", wrap=True)
        grey = QCheckBox(_("Preview as printed in grey"))
        grey.toggled.connect(self.preview.set_grey)

        buttons = QDialogButtonBox()
        self.save = buttons.addButton(_("Save…"), QDialogButtonBox.ButtonRole.AcceptRole)
        self.copy = buttons.addButton(_("Copy"), QDialogButtonBox.ButtonRole.ActionRole)
        buttons.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        theme.set_role(self.save, "primary")
        self.save.setDefault(True)
        self.copy.clicked.connect(self._copy)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        side, body, foot, layout = QVBoxLayout(), QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        side.addWidget(self.form)
        side.addWidget(self.problem)
        side.addStretch()
        body.addWidget(self.preview, 1)
        body.addLayout(side)
        foot.addWidget(grey)
        foot.addWidget(buttons, 1)
        layout.setContentsMargins(theme.L, theme.L, theme.L, theme.L)
        layout.setSpacing(theme.L)
        layout.addLayout(body, 1)
        layout.addLayout(foot)

        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._redraw)
        self.form.changed.connect(self._pause.start)
        self._redraw()

    def done(self, result: int) -> None:
        self._pause.stop()
        self._runner.cancel()
        super().done(result)

    def _copy(self) -> None:
        self.done(Wish.COPY)

    def _redraw(self) -> None:
        drawing, options = self._drawing, self.form.options()
        paper = options.paper
        dpi = round(_PREVIEW_PIXELS * CM_PER_INCH / max(paper.width_cm, paper.height_cm))
        on_screen = replace(options, file_format="png", paper=replace(paper, dpi=max(dpi, DPI[0])))

        def draw(_task: Task) -> QImage:
            paper.check(options.file_format)
            return QImage.fromData(drawing.content(on_screen))

        self._runner.start(draw, self._show, self._refuse)

    def _show(self, image: QImage, problem: str = "") -> None:
        self.preview.show_image(image)
        self.problem.setText(problem)
        for button in (self.save, self.copy):
            button.setEnabled(not problem)

    def _refuse(self, error: UserError) -> None:
        self._show(QImage(), str(error))
