"""A chart on screen, with its title, legend, note and controls."""

from dataclasses import replace

from PySide6.QtCore import QPointF, Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from core.base.i18n import _
from core.presentation.axes import strip_of
from core.presentation.change import Change
from core.presentation.chart import Chart, Points
from gui import theme
from gui.views.captions import Caption
from gui.views.frame import Span
from gui.views.legend import Legend
from gui.views.plot import Plot
from gui.views.readout import nearest_point, opened_at
from gui.views.scales import AxisChoice, Limits, axis_of, can_switch_scale, rescaled, with_axis
from gui.widgets.text import ElidedLabel, literal


def _click_hint(chart: Chart) -> str:
    if chart.on_click:
        return _("Click a place to try it; Undo takes it back.")
    if any(chart.opens):
        return _("Click a bar to see its parts.")
    offering = any(isinstance(layer, Points) and layer.changes for layer in chart.layers)
    return _("Click a point to see it and use it.") if offering else ""


class ChartView(QWidget):
    """Shows a `Chart`, with its title, legend and note."""

    change_requested = Signal(object)
    """A `Change`."""
    view_requested = Signal(str)
    """The key of the view that a bar opens into."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._chart: Chart | None = None
        self._choices: dict[tuple[str, bool, str], AxisChoice] = {}
        self._offered: Change | None = None
        self.title, self.note = Caption(title=True), Caption(title=False)
        self.plot, self.legend = Plot(), Legend()
        self.strip: Plot | None = None
        self._strip_title = ElidedLabel()
        self.offer, self.reset = QPushButton(), QPushButton(theme.icon("magnify-minus-outline"), _("Reset zoom"))
        theme.set_role(self.offer, "primary")
        self.log_switches = (QCheckBox(_("Log scale X")), QCheckBox(_("Log scale Y")))
        self.reset.setToolTip(_("Show the whole chart again (Home)."))
        self.plot.setWhatsThis(
            _("Scroll or drag a frame to zoom. Arrows move the read-out, + and − zoom, and Home shows the whole chart.")
        )

        header = QHBoxLayout()
        header.setSpacing(theme.M)
        header.addWidget(self.title, 1)
        header.addStrut(self.offer.sizeHint().height())
        for control in (self.offer, self.reset, *self.log_switches):
            header.addWidget(control)
            control.hide()
        self._plots = QVBoxLayout()
        self._plots.setSpacing(0)
        self._plots.addWidget(self.plot, 3)
        self._plots.addWidget(self._strip_title)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.M, theme.XS, theme.M, theme.S)
        layout.setSpacing(theme.XS)
        layout.addLayout(header)
        layout.addLayout(self._plots, 1)
        layout.addWidget(self.legend)
        layout.addWidget(self.note)

        self.plot.zoomed.connect(self._zoom)
        self.plot.laid_out.connect(self._align)
        self.plot.clicked.connect(self._click)
        self.reset.clicked.connect(self.reset_zoom)
        self.offer.clicked.connect(self._accept_offer)
        for switch in self.log_switches:
            switch.clicked.connect(self._switch_scales)

    def show_chart(self, chart: Chart) -> None:
        self._chart = chart
        self.title.show_text(chart.title)
        self.note.show_text(f"{_click_hint(chart)} {chart.note}".strip())
        self.plot.setAccessibleName(chart.title)
        self.legend.show_chart(chart)
        for vertical in (False, True):
            choice, switch = self._choice(vertical), self.log_switches[vertical]
            switch.setVisible(choice.log is not None or can_switch_scale(chart, vertical))
            switch.setChecked(axis_of(chart, vertical).log if choice.log is None else choice.log)
            whole = Span.of(self._scaled(), vertical=vertical)
            if choice.zoom and (choice.zoom[0] >= whole.high or choice.zoom[1] <= whole.low):
                choice.zoom = None
        # A selection outlives a new result only if that has the same point with the same change.
        if self._offered and not any(
            self._offers_selected(layer) for layer in chart.layers if isinstance(layer, Points)
        ):
            self._select(None)
        self._redraw()

    def current_chart(self) -> Chart | None:
        """The chart with the user's zoom and scale in its axes."""
        if self._chart is None:
            return None
        chart = self._scaled()
        for vertical in (False, True):
            if zoom := self._choice(vertical).zoom:
                chart = with_axis(chart, vertical, replace(axis_of(chart, vertical), limits=zoom))
        return chart

    def reset_zoom(self) -> None:
        self._zoom(None, None)

    def _choice(self, vertical: bool) -> AxisChoice:
        """An axis that comes to show another quantity starts afresh."""
        assert self._chart
        axis = axis_of(self._chart, vertical)
        return self._choices.setdefault((self._chart.key, vertical, f"{axis.title}{axis.log}"), AxisChoice())

    def _scaled(self) -> Chart:
        assert self._chart
        return rescaled(rescaled(self._chart, False, self._choice(False).log), True, self._choice(True).log)

    def _redraw(self) -> None:
        zooms = self._choice(False).zoom, self._choice(True).zoom
        if not any(zooms) and self.reset.hasFocus():
            self.plot.setFocus()
        self.reset.setVisible(any(zooms))
        self.plot.show_chart(self._scaled(), zooms)
        chart = self.current_chart()
        self._show_strip(chart and strip_of(chart))

    def _show_strip(self, strip: Chart | None) -> None:
        if strip and self.strip is None:
            self.strip = Plot(is_strip=True)
            self.strip.zoomed.connect(self._zoom_along)
            self.strip.laid_out.connect(self._align)
            self._plots.addWidget(self.strip, 2)
        self._strip_title.setVisible(strip is not None)
        if self.strip:
            self.strip.setVisible(strip is not None)
        if self.strip and strip:
            self._strip_title.setText(strip.y.title)
            self.strip.setAccessibleName(strip.y.title)
            self.strip.show_chart(strip, (None, None))

    def _align(self) -> None:
        if self.strip:
            shown = self._chart is not None and self._chart.strip is not None
            width = max(self.plot.y_axis.wanted_width, self.strip.y_axis.wanted_width) if shown else 0
            self.plot.y_axis.widen_to(width)
            self.strip.y_axis.widen_to(width)
            self._strip_title.setContentsMargins(width, 0, 0, 0)

    def _zoom_along(self, x: Limits | None, _y: Limits | None) -> None:
        self._zoom(x, self._choice(True).zoom)

    def _zoom(self, x: Limits | None, y: Limits | None) -> None:
        if self._chart:
            self._choice(False).zoom, self._choice(True).zoom = x, y
            self._redraw()

    def _switch_scales(self) -> None:
        for vertical in (False, True):
            choice, log = self._choice(vertical), self.log_switches[vertical].isChecked()
            if log != axis_of(self._scaled(), vertical).log:
                choice.log, choice.zoom = log, None
        self._redraw()

    def _click(self, point: QPointF) -> None:
        if self._chart is None:
            return
        if key := opened_at(self._chart, self.plot.frame, point):
            self.view_requested.emit(key)
            return
        found = nearest_point(self._chart, self.plot.frame, point, offering=True)
        self._select(found)
        if not found and self._chart.on_click and (change := self._chart.on_click(*self.plot.frame.values_at(point))):
            self.change_requested.emit(change)

    def _select(self, found: tuple[Points, int] | None) -> None:
        self._offered = None
        if found:
            points, index = found
            self._offered = points.changes[index]
            self.offer.setText(literal(self._offered.label))
        self.plot.select((float(points.x[index]), float(points.y[index])) if found else None)
        self.offer.setVisible(found is not None)

    def _offers_selected(self, points: Points) -> bool:
        offers = zip(points.x, points.y, points.changes, strict=False)
        return any((x, y) == self.plot.selected and change == self._offered for x, y, change in offers)

    def _accept_offer(self) -> None:
        change = self._offered
        self._select(None)
        self.change_requested.emit(change)
