"""The dialogs that ask which analyses to put in a report, or to export the charts of."""

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from core.base import formatting
from core.base.i18n import _
from core.project import catalogue
from core.project.catalogue import title_of
from core.project.model import Project
from core.project.report_layout import ReportLayout
from core.report.choice import IN_EVERY_REPORT, Depth, default_analyses, offered_analyses, seconds_for
from core.report.logo import LOGO_PATTERNS, stored_logo
from gui import preferences, theme
from gui.export.comparison import ask_earlier
from gui.export.file_choice import FileChoice
from gui.export.options import OptionsForm, recalled_options
from gui.file_dialogs import ask_open
from gui.jobs import JobRunner, run_with_progress
from gui.widgets.text import literal, plain_label, set_tooltip

_FORMAT_KEY = "export/report_format"
_SECONDS_WORTH_SAYING = 3.0


def report_format_names() -> dict[str, str]:
    return {"docx": _("Word document"), "pdf": _("PDF document"), "xlsx": _("Excel workbook")}


class _AnalysesDialog(QDialog):
    def __init__(self, parent: QWidget | None, project: Project, title: str, action: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.boxes = {name: QCheckBox(literal(title_of(name))) for name in offered_analyses()}
        self._seconds: dict[str, float] = {}
        self._duration = plain_label(role="muted")
        buttons = QDialogButtonBox()
        self.confirm = buttons.addButton(action, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        theme.set_role(self.confirm, "primary")
        self.confirm.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._foot = QHBoxLayout()
        self._foot.addWidget(self._duration)
        self._foot.addWidget(buttons, 1)
        for name, box in self.boxes.items():
            box.setChecked(name in default_analyses(project))
            box.toggled.connect(self._update)
        self._update()
        names = list(self.boxes)
        # A forecast loads the numerics, and the dialog is usable without one.
        JobRunner(self).start(
            lambda _task: {name: seconds_for(project, name) for name in names}, self._forecast, lambda _error: None
        )

    def analyses(self) -> list[str]:
        return [name for name, box in self.boxes.items() if box.isChecked()]

    def _lay_out(self, body: QHBoxLayout | QVBoxLayout) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.XL, theme.L, theme.XL, theme.L)
        layout.setSpacing(theme.L)
        layout.addLayout(body, 1)
        layout.addLayout(self._foot)

    def _list(self, *, with_questions: bool) -> QGridLayout:
        grid = QGridLayout()
        grid.setHorizontalSpacing(theme.L)
        grid.setVerticalSpacing(theme.S)
        grid.addWidget(plain_label(_("Analyses"), "heading"), 0, 0)
        for row, (name, box) in enumerate(self.boxes.items(), 1):
            question = _(catalogue.settings_class(name).question)
            grid.addWidget(box, row, 0)
            if with_questions:
                grid.addWidget(plain_label(question, "muted"), row, 1)
            else:
                set_tooltip(box, question)
        grid.setColumnStretch(int(with_questions), 1)
        grid.setRowStretch(len(self.boxes) + 1, 1)
        return grid

    def _forecast(self, seconds: dict[str, float]) -> None:
        self._seconds = seconds
        self._update()

    def _update(self) -> None:
        chosen = self.analyses()
        self.confirm.setEnabled(bool(chosen))
        seconds = sum(self._seconds.get(name, 0.0) for name in chosen)
        forecast = _("The calculation takes about {duration}.").format(duration=formatting.duration(seconds))
        self._duration.setText(
            _("Choose at least one analysis.") if not chosen else forecast if seconds > _SECONDS_WORTH_SAYING else ""
        )


class ReportDialog(_AnalysesDialog):
    def __init__(self, parent: QWidget | None, project: Project) -> None:
        super().__init__(parent, project, _("Report"), _("Save…"))
        self._project, self._logo = project, project.report.logo
        self.earlier: Project | None = None
        self.company = QLineEdit(project.report.company, placeholderText=_("The title of the report"))
        self.author = QLineEdit(project.report.author)
        self.file_format = QComboBox()
        for file_format, name in report_format_names().items():
            self.file_format.addItem(name, file_format)
        self.file_format.setCurrentIndex(max(self.file_format.findData(preferences.recall(_FORMAT_KEY, "")), 0))
        self.logo = FileChoice(self._choose_logo, _("In the project") if self._logo else "")
        self.comparison = FileChoice(self._choose_earlier)
        self.kind = QComboBox()
        self.kind.addItems([_("For the board"), _("Full, for an auditor")])
        self.kind.setCurrentIndex(int(Depth.of(project) is not Depth.BOARD))
        self.appendix = QCheckBox()
        self.appendix.setChecked(project.report.appendix)
        self._holds = plain_label(role="small", wrap=True)
        for name in IN_EVERY_REPORT:
            self.boxes[name].setChecked(project.is_complete)
            self.boxes[name].setEnabled(False)
        form, body = QGridLayout(), QVBoxLayout()
        form.setHorizontalSpacing(theme.M)
        form.setVerticalSpacing(theme.S)
        fields = (
            (_("Company"), self.company),
            (_("Author"), self.author),
            (_("Logo"), self.logo),
            (_("Compare with"), self.comparison),
            (_("Format"), self.file_format),
            (_("Report"), self.kind),
        )
        for place, (text, field) in enumerate(fields):
            row, column = divmod(2 * place, 4)
            form.addWidget(plain_label(text), row, column)
            form.addWidget(field, row, column + 1)
            form.setColumnStretch(column + 1, 1)
            field.setAccessibleName(text)
        body.setSpacing(theme.M)
        body.addLayout(form)
        body.addWidget(self._holds)
        body.addLayout(self._list(with_questions=True), 1)
        body.addWidget(self.appendix)
        self._lay_out(body)
        for choice in (self.file_format, self.kind):
            choice.currentIndexChanged.connect(self._show_kind)
        self._show_kind()

    def _show_kind(self) -> None:
        is_workbook, is_full = self.file_format.currentData() == "xlsx", bool(self.kind.currentIndex())
        self.kind.setEnabled(not is_workbook)
        self.appendix.setEnabled(is_workbook or is_full)
        self.appendix.setText(
            _("With diagnostics and the charts' points") if is_workbook else _("Appendix with diagnostics")
        )
        if is_workbook:
            text = _("The balance sheet and the SCR as formulas, the inputs, and a sheet for each ticked analysis.")
        elif is_full:
            text = _(
                "The board report with the workings, the data, the method, and a section for each ticked analysis."
            )
        else:
            text = _("At most ten pages, with a line to sign. Each ticked analysis adds a sentence.")
        self._holds.setText(text)

    def report_layout(self) -> ReportLayout:
        """The usual analyses are not written down, so that they go on following the project."""
        usual = default_analyses(self._project.edited({"report.analyses": ()}))
        return ReportLayout(
            company=self.company.text().strip(),
            author=self.author.text().strip(),
            logo=self._logo if self.logo.is_chosen else "",
            analyses=() if self.analyses() == usual else tuple(self.analyses()),
            full=bool(self.kind.currentIndex()),
            appendix=self.appendix.isChecked() and self.appendix.isEnabled(),
        )

    def compared_with(self) -> Project | None:
        return self.earlier if self.comparison.is_chosen else None

    def accept(self) -> None:
        preferences.remember(_FORMAT_KEY, self.file_format.currentData())
        super().accept()

    def _choose_logo(self) -> str:
        path = ask_open(self, _("Logo"), "{} ({})".format(_("Pictures"), LOGO_PATTERNS))
        logo = path and run_with_progress(
            self, _("Reading “{name}”…").format(name=path.name), lambda _task: stored_logo(path)
        )
        self._logo = logo or self._logo
        return path.name if path and logo else ""

    def _choose_earlier(self) -> str:
        chosen = ask_earlier(self)
        self.earlier = chosen[0] if chosen else self.earlier
        return chosen[1] if chosen else ""


class AllChartsDialog(_AnalysesDialog):
    def __init__(self, parent: QWidget | None, project: Project) -> None:
        super().__init__(parent, project, _("Export all charts"), _("Choose a folder…"))
        self.form = OptionsForm(recalled_options())
        side, body = QVBoxLayout(), QHBoxLayout()
        side.setSpacing(theme.S)
        side.addWidget(plain_label(_("Files"), "heading"))
        side.addWidget(self.form)
        side.addStretch()
        body.setSpacing(2 * theme.XL)
        body.addLayout(self._list(with_questions=False))
        body.addLayout(side, 1)
        self._lay_out(body)
