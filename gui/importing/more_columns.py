"""The folded part of the import dialog's panel: the columns that a register has beside its amounts and dates."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QPushButton, QSpinBox, QVBoxLayout, QWidget

from core.base.i18n import N_, _
from core.data.choices import AMOUNTS, BY_DAY, NO_COLUMN, Choices, OpenChoice
from core.data.claims.years import MOST_YEARS
from core.data.series.money import is_money
from core.data.series.reading import Kind
from core.data.series.sheet import Understanding
from core.data.structure.roles import holds_dates
from core.data.values.cells import Look
from gui import theme
from gui.importing.picker import Picker
from gui.importing.ticks import TickList
from gui.widgets.text import set_tooltip

_SINGLE = ("claims", "payments", "valuations")
# The label, the tooltip and the shapes of row that each choice matters for.
_PICKERS = {
    "group_by": (N_("Sum by"), N_("The rows of one claim number, event or day become one claim."), _SINGLE),
    "type_column": (N_("Type of payment"), N_("The column that marks some rows as recoveries."), ("payments",)),
    "count_column": (N_("Claim count"), N_("The column that says how many claims a row holds."), ("totals",)),
    "amounts": (N_("The value is"), N_("Whether a row gives the total of its claims or their mean."), ("totals",)),
    "band_column": (N_("Size bands"), N_("The column of the bands, or of their lower bounds."), ("totals",)),
    "exposure_column": (N_("Exposure"), N_("The column of policy years or of policies."), (*_SINGLE, "totals")),
    "limit_column": (
        N_("Policy limit"),
        N_("A claim that reaches its limit is fitted as at least that large."),
        _SINGLE,
    ),
    "year_column": (
        N_("Simulated year"),
        N_("The column that numbers a catastrophe model's years."),
        (*_SINGLE, "totals"),
    ),
}


class MoreColumns(QWidget):
    chosen = Signal(str, object)
    """The field of `Choices`, and its value."""

    def __init__(self, kind: Kind) -> None:
        super().__init__()
        self.setProperty("role", "bare")
        body = QWidget()
        body.setProperty("role", "bare")
        self._form = QFormLayout(body)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setSpacing(theme.S)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.lists = {"add_columns": TickList(_("Add")), "subtract_columns": TickList(_("Subtract"))}
        for choice, ticks in self.lists.items():
            ticks.ticked.connect(partial(self._choose, choice))
            self._form.addRow(ticks.accessibleName(), ticks)
        self.pickers = {choice: Picker() for choice in _PICKERS if kind == "claims"}
        for choice, picker in self.pickers.items():
            picker.picked.connect(partial(self._choose, choice))
            set_tooltip(picker, _(_PICKERS[choice][1]))
            self._form.addRow(_(_PICKERS[choice][0]), picker)
        self.years = QSpinBox(minimum=1, maximum=MOST_YEARS)
        self.years.setKeyboardTracking(False)
        self.years.valueChanged.connect(partial(self._choose, "simulated_years"))
        self._form.addRow(_("Years simulated"), self.years)
        self.fold = QPushButton(_("More columns"), autoDefault=False)
        self.fold.setCheckable(True)
        self.fold.setProperty("role", "link")
        self.fold.toggled.connect(self._unfold)
        self._body = body
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.fold, alignment=Qt.AlignmentFlag.AlignLeft)
        layout.addWidget(body)
        self._unfold(False)

    def show_found(self, found: Understanding, wanted: Choices) -> None:
        settled, obstacle = found.settled, found.obstacle
        asked = obstacle.choice if isinstance(obstacle, OpenChoice) else None
        columns = {column.name: column.name for column in found.columns if column.cells}
        numeric = [column for column in found.columns if column.share(Look.NUMBER) >= 0.4 and not holds_dates(column)]
        numeric.sort(key=lambda column: not is_money(column))
        offered = [each.name for each in numeric if not each.is_identifier and each.name != settled.value_column]
        for choice, ticks in self.lists.items():
            ticked = getattr(settled, choice) or ()
            ticks.show_entries({name: name for name in (*offered, *ticked) if name in columns}, ticked)
            self._form.setRowVisible(ticks, ticks.count() > 0)
        for choice, picker in self.pickers.items():
            labels: Mapping[str, str] = columns | {NO_COLUMN: _("None")}
            if choice == "amounts":
                labels = {key: _(label) for key, label in AMOUNTS.items()}
            elif choice == "group_by":
                labels = {BY_DAY: _("Day of loss"), **labels}
            in_use = getattr(settled, choice) or (NO_COLUMN if found.reading else None)
            picker.show_choice(labels, getattr(wanted, choice), in_use, choice == asked)
            matters = (settled.shape or "claims") in _PICKERS[choice][2] or getattr(wanted, choice) is not None
            self._form.setRowVisible(picker, matters or choice == asked)
        self.years.blockSignals(True)
        self.years.setValue(settled.simulated_years or 1)
        self.years.blockSignals(False)
        self._form.setRowVisible(self.years, settled.simulated_years is not None)
        if asked in _PICKERS:
            self.fold.setChecked(True)

    def _unfold(self, shown: bool) -> None:
        self.fold.setIcon(theme.icon("chevron-down" if shown else "chevron-right"))
        self._body.setVisible(shown)

    def _choose(self, choice: str, value: object) -> None:
        self.chosen.emit(choice, tuple(value) if isinstance(value, list | tuple) else value)
