"""What the Business plan page has beyond the generic form: the table of lines and the calibration dialogs."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QPushButton, QVBoxLayout, QWidget

from core.analyses.dfa.settings import KEY, NAME, Settings, own_economy
from core.base.i18n import _, ngettext
from core.parameters.declaration import declared
from core.presentation.change import Change
from gui import theme
from gui.document import Document
from gui.pages.dfa.economy_dialog import EconomyDialog
from gui.pages.dfa.lines_dialog import LinesDialog
from gui.widgets.text import ElidedLabel, plain_label, set_tooltip


class PlanTools(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.lines_button = QPushButton(theme.icon("table-edit"), _("Lines of business…"))
        self.economy_button = QPushButton(theme.icon("chart-timeline-variant"), _("Estimate the economy…"))
        set_tooltip(self.lines_button, _("Enter each line's contracts, tariff and claims, or estimate them."))
        set_tooltip(self.economy_button, _("Fit the short rate, inflation and the stock index to your series."))
        self.own_economy = QCheckBox(_("Model interest rates and inflation"))
        hint = _("Without this the plan has the company's market and investment, and no inflation, as on other pages.")
        set_tooltip(self.own_economy, hint)
        self.summary = ElidedLabel(role="muted")
        choice = declared(Settings)["tariff_line"]
        self._choice_label, self.tariff_line = plain_label(_(choice.label)), QComboBox()
        self.tariff_line.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.tariff_line.setAccessibleName(_(choice.label))
        set_tooltip(self.tariff_line, _(choice.help))

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.XS)
        economy = self.own_economy, self.economy_button
        for widget in (self.lines_button, self.summary, self._choice_label, self.tariff_line, *economy):
            layout.addWidget(widget)
        self.lines_button.clicked.connect(lambda: self._ask(LinesDialog(self, document.project)))
        self.economy_button.clicked.connect(lambda: self._ask(EconomyDialog(self, document.project)))
        self.own_economy.clicked.connect(self._switch_economy)
        self.tariff_line.textActivated.connect(self._study)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        project = self._document.project
        settings = project.settings(Settings)
        self.own_economy.setVisible(settings.follows_company)
        self.own_economy.setChecked(not settings.takes_market)
        self.economy_button.setVisible(not settings.takes_market)
        own = [line.name or NAME for line in project.lines] if settings.lines and settings.with_company else []
        names = [*own, *(line.name for line in settings.lines)]
        listed = ngettext("{count} line: {names}", "{count} lines: {names}", len(names))
        self.summary.setText(
            listed.format(count=len(names), names=", ".join(names)) if settings.lines else _("The company's own lines")
        )
        if names != [self.tariff_line.itemText(place) for place in range(self.tariff_line.count())]:
            self.tariff_line.clear()
            self.tariff_line.addItems(names)
        self.tariff_line.setCurrentIndex(names.index(settings.tariff_line) if settings.tariff_line in names else 0)
        for widget in (self._choice_label, self.tariff_line):
            widget.setVisible(len(names) > 1)

    def _study(self, name: str) -> None:
        self._document.apply(Change(self._choice_label.text(), {f"{KEY}.tariff_line": name}))

    def _switch_economy(self, own: bool) -> None:
        back: dict[str, Any] = {f"{KEY}.economy": {}, f"{KEY}.allocation": {}}
        edits = own_economy(self._document.project) if own else back
        self._document.apply(Change(self.own_economy.text(), edits))

    def _ask(self, dialog: LinesDialog | EconomyDialog) -> None:
        if dialog.exec() == QDialog.DialogCode.Accepted and dialog.edits:
            self._document.apply(Change(dialog.windowTitle(), dialog.edits))
        dialog.deleteLater()


def tools(document: Document) -> QWidget:
    return PlanTools(document)
