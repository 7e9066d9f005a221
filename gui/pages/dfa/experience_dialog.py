"""Estimates a line's frequency and mean claim from its claims register or its monthly figures."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from core.analyses.dfa.calibration.stored import line_calibration
from core.analyses.dfa.line_settings import BusinessLine, Experience
from core.analyses.dfa.settings import Settings
from core.base.errors import UserError
from core.base.i18n import _
from core.experience.registers import Register, Series
from core.parameters.declaration import declared
from core.project.model import Project
from gui import theme
from gui.file_dialogs import ask_open
from gui.pages.dfa.entries import SeriesChoice, add_entry, add_row, built, guessed
from gui.pages.dfa.estimate_dialog import EstimateDialog, Estimates

_CLUES = {
    "in_force": ("force", "contract", "polic", "expos", "договор", "полис"),
    "paid": ("paid", "amount", "cost", "сумм"),
    "counts": ("count", "number", "числ", "колич", "claims"),
}


class ExperienceDialog(EstimateDialog):
    """Its `edits` are the line's new fields."""

    def __init__(self, parent: QWidget | None, project: Project, line: Mapping[str, Any]) -> None:
        super().__init__(parent, _("Estimate the claims of {line}").format(line=line["name"]))
        self._settings, self._name = project.settings(Settings), line["name"]
        stored = dict(line.get("experience") or {})
        self.register = SeriesChoice(_("None: use monthly figures"), stored.get("claims"))
        if own := [each for line in project.lines if (each := line.data.claims) and each != stored.get("claims")]:
            self.register.offer(own[:1], None)
        self.columns = {
            role: SeriesChoice(_("Not chosen"), stored.get(role)) for role in ("counts", "paid", "in_force")
        }
        form = QFormLayout()
        form.setVerticalSpacing(theme.XS)
        add_row(form, _("Register of claims"), self.register, _("A row for each claim, with its date and amount."))
        add_row(form, _("Number of claims by month"), self.columns["counts"])
        add_row(form, _("Amount paid by month"), self.columns["paid"])
        add_row(form, _("Contracts in force by month"), self.columns["in_force"])
        contracts = stored.get("contracts") or line.get("contracts") or None
        self.contracts = add_entry(form, declared(Experience)["contracts"], contracts)
        self.law = add_entry(form, declared(BusinessLine)["frequency_law"], line["frequency_law"])
        for entry in (self.register, *self.columns.values(), self.contracts, self.law):
            entry.changed.connect(self.estimate)

        icon = theme.icon("folder-open-outline")
        self.register_button = QPushButton(icon, _("Open a register…"), autoDefault=False)
        self.figures_button = QPushButton(icon, _("Open monthly figures…"), autoDefault=False)
        self.register_button.clicked.connect(self._open_register)
        self.figures_button.clicked.connect(lambda: self.offer_figures(self.ask_columns()))
        buttons = QVBoxLayout()
        buttons.addWidget(self.register_button)
        buttons.addWidget(self.figures_button)
        buttons.addStretch()
        inputs = QHBoxLayout()
        inputs.setSpacing(theme.L)
        inputs.addLayout(form, 1)
        inputs.addLayout(buttons)
        self.arrange(inputs)

    def _open_register(self) -> None:
        from gui.importing.dialog import ask_reading

        path = ask_open(self, _("Register of claims"))
        if reading := path and ask_reading(self, path, "claims"):
            register = Register.from_reading(reading)
            self.register.offer([register], register)

    def offer_figures(self, loaded: Sequence[Series]) -> None:
        roles = guessed(loaded, _CLUES)
        if "counts" in roles:
            self.register.setCurrentIndex(0)
        for role, choice in self.columns.items():
            choice.offer(loaded, roles.get(role))

    def work(self) -> Callable[[], Estimates]:
        settings, name, register = self._settings, self._name, self.register.value()
        for role in ("counts", "paid"):
            self.columns[role].setEnabled(register is None)
        self.contracts.setEnabled(self.columns["in_force"].value() is None)
        chosen = {role: choice.value() for role, choice in self.columns.items() if choice.isEnabled()}
        if register is None and not (chosen["counts"] and chosen["paid"]):
            raise UserError(_("Choose a register of claims, or the monthly number of claims and amount paid."))
        contracts = self.contracts.value() if self.contracts.isEnabled() else None
        experience, law = (
            built(Experience, chosen | {"claims": register, "contracts": contracts}),
            str(self.law.value()),
        )

        def estimate() -> Estimates:
            fitted = line_calibration(settings, name, law, experience)
            return [fitted], fitted.values | {"frequency_law": law, "experience": experience}

        return estimate
