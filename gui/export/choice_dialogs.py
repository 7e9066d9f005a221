"""The dialogs that ask which analyses to put in a report, or to export the charts of."""

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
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
from core.report.choice import default_analyses, offered_analyses, seconds_for
from gui import preferences, theme
from gui.export.options import OptionsForm, recalled_options
from gui.jobs import JobRunner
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
        self.title = QLineEdit(project.name, placeholderText=_("Solvency report"))
        self.file_format = QComboBox()
        for file_format, name in report_format_names().items():
            self.file_format.addItem(name, file_format)
        self.file_format.setCurrentIndex(max(self.file_format.findData(preferences.recall(_FORMAT_KEY, "")), 0))
        form, body = QFormLayout(), QVBoxLayout()
        form.setSpacing(theme.S)
        form.addRow(_("Title"), self.title)
        form.addRow(_("Format"), self.file_format)
        body.addLayout(form)
        body.addLayout(self._list(with_questions=True), 1)
        always = _("Every report also has the findings, the source data, the assumptions and the method.")
        body.addWidget(plain_label(always, "small", wrap=True))
        self._lay_out(body)

    def accept(self) -> None:
        preferences.remember(_FORMAT_KEY, self.file_format.currentData())
        super().accept()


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
