"""Estimates the short rate, inflation and the stock index from the user's series."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QGridLayout, QPushButton, QWidget

from core.analyses.dfa.calibration.stored import economy_edits
from core.analyses.dfa.settings import KEY, Settings
from core.base.errors import UserError
from core.base.i18n import _
from core.experience.registers import Series
from core.parameters.declaration import Section, declared
from core.project.economy import History, InflationHistory, RateHistory
from core.project.model import Project
from gui import theme
from gui.pages.dfa.entries import SeriesChoice, add_entry, add_row, built, guessed, naming
from gui.pages.dfa.estimate_dialog import EstimateDialog, Estimates
from gui.widgets.text import plain_label

_KINDS: dict[str, type[History]] = {"rate": RateHistory, "inflation": InflationHistory, "index": History}
_CLUES = {
    "inflation": ("infl", "инфл", "cpi", "ипц"),
    "rate": ("rate", "ставк", "yield", "доходн"),
    "index": ("stock", "акци", "close", "index", "индекс"),
}


class _Block(QFormLayout):
    """One series, and how to read it."""

    def __init__(self, kind: type[History], section: Section, stored: History | None) -> None:
        super().__init__()
        self._kind, self.heading, self.was_stored = kind, _(section.heading), stored is not None
        self.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.setVerticalSpacing(theme.XS)
        self.setHorizontalSpacing(theme.S)
        self.addRow(plain_label(self.heading, "heading"))
        self.series = SeriesChoice(_("Not estimated"), stored)
        add_row(self, _("Series"), self.series)
        values = dict(stored) if stored else {name: info.default for name, info in kind.model_fields.items()}
        self.entries = {
            name: add_entry(self, parameter, values[name] if stored or not parameter.choices else None)
            for name, parameter in sorted(declared(kind).items(), key=lambda item: not item[1].choices)
        }

    def show_needed(self) -> None:
        basis: Any = self.entries.get("basis")
        for name, entry in self.entries.items():
            is_unitless = name == "scale" and basis is not None and basis.currentData() == "level"
            entry.setEnabled(self.series.value() is not None and not is_unitless)

    def history(self) -> History | None:
        series = self.series.value()
        if series is None:
            return None
        with naming(self.heading):
            options = {name: entry.value() for name, entry in self.entries.items() if entry.isEnabled()}
            return built(self._kind, {name: getattr(series, name) for name in Series.model_fields} | options)


class EconomyDialog(EstimateDialog):
    """Fits the economy's models to the histories that the user opens."""

    def __init__(self, parent: QWidget | None, project: Project) -> None:
        super().__init__(parent, _("Estimate the economy"))
        self._project = project
        economy = project.settings(Settings).economy
        self.blocks = {name: _Block(_KINDS[name], section, section.history) for name, section in economy}
        self.open_button = QPushButton(theme.icon("folder-open-outline"), _("Open a file…"), autoDefault=False)
        self.open_button.clicked.connect(lambda: self.offer(self.ask_columns()))
        grid = QGridLayout()
        grid.setHorizontalSpacing(theme.XL)
        grid.addWidget(self.open_button, 0, 0, Qt.AlignmentFlag.AlignLeft)
        grid.addLayout(self.blocks["rate"], 1, 0, 2, 1)
        grid.addLayout(self.blocks["inflation"], 1, 1)
        grid.addLayout(self.blocks["index"], 2, 1)
        for block in self.blocks.values():
            for entry in (block.series, *block.entries.values()):
                entry.changed.connect(self.estimate)
        for column in range(2):
            grid.setColumnStretch(column, 1)
        self.arrange(grid)

    def offer(self, loaded: Sequence[Series]) -> None:
        roles = guessed(loaded, _CLUES)
        for name, block in self.blocks.items():
            block.series.offer(loaded, roles.get(name))

    def work(self) -> Callable[[], Estimates]:
        project = self._project
        for block in self.blocks.values():
            block.show_needed()
        chosen = {name: (block.heading, history) for name, block in self.blocks.items() if (history := block.history())}
        dropped = [name for name, block in self.blocks.items() if block.was_stored and name not in chosen]
        if not chosen and not dropped:
            raise UserError(_("Open a file of monthly or daily figures, then choose a column for each series."))

        def estimate() -> Estimates:
            calibrations, edits = [], dict.fromkeys(f"{KEY}.economy.{name}.history" for name in dropped)
            for name, (heading, history) in chosen.items():
                with naming(heading):
                    fitted, own_edits = economy_edits(project, name, history)
                calibrations.append(fitted)
                edits |= own_edits
            return calibrations, edits

        return estimate
