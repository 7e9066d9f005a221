"""Keeps Python's own machinery from stalling or crashing the window."""

import gc
import sys

from PySide6.QtCore import QObject, QTimer

from gui import jobs

_INTERVAL_MS = 200
_MANY_MODULES = 20


class Housekeeper(QObject):
    """Collects garbage on the GUI thread only: on a worker, the collector would destroy Qt objects there."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        # The GUI thread waits this long for Python's lock each time it comes back from Qt.
        sys.setswitchinterval(0.001)
        gc.disable()
        self._modules = 0
        timer = QTimer(self)
        timer.timeout.connect(self._tidy)
        timer.start(_INTERVAL_MS)

    def _tidy(self) -> None:
        jobs.cancel_orphans()
        if len(sys.modules) > self._modules + _MANY_MODULES:
            # Libraries stay for good, and searching them for garbage would take a tenth of a second.
            self._modules = len(sys.modules)
            gc.freeze()
        counts, limits = gc.get_count(), gc.get_threshold()
        if counts[0] > limits[0]:
            gc.collect(max(generation for generation in range(3) if counts[generation] > limits[generation]))
