"""The open project against an earlier one."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from core.base.i18n import _
from core.base.task import Task
from core.presentation.answer import Answer
from core.project import storage
from core.project.model import Project
from gui import theme
from gui.answers.summary import Summary
from gui.answers.tabs import NOTES, ViewTabs
from gui.file_dialogs import ask_open
from gui.jobs import run_with_progress
from gui.widgets.text import plain_label


def ask_earlier(parent: QWidget | None) -> tuple[Project, str] | None:
    """With its file's name."""
    path = ask_open(parent, _("Compare with an earlier project"), "{} (*{})".format(_("Projects"), storage.EXTENSION))
    earlier = path and run_with_progress(
        parent, _("Reading “{name}”…").format(name=path.name), lambda _task: storage.load(path)
    )
    return (earlier, path.name) if path and earlier else None


class ComparisonDialog(QDialog):
    def __init__(self, parent: QWidget | None, answer: Answer, name: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Change since “{name}”").format(name=name))
        self.resize(900, 660)
        self.summary, self.tabs = Summary(), ViewTabs()
        buttons = QDialogButtonBox()
        buttons.addButton(_("Close"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.L, theme.L, theme.L, theme.L)
        layout.addWidget(self.summary)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(
            plain_label(_("To put this in a report, choose “Compare with” in the Report dialog."), "small")
        )
        layout.addWidget(buttons)
        self.summary.notes_requested.connect(lambda: self.tabs.select(NOTES))
        self.summary.show_answer(answer)
        self.tabs.show_answer(answer)


def show_comparison(parent: QWidget | None, project: Project) -> None:
    """Asks for an earlier project, and shows what has changed since."""
    if (chosen := ask_earlier(parent)) is None:
        return

    def work(task: Task) -> Answer:
        from core.comparison.presentation import present_change
        from core.comparison.steps import compare

        return present_change(chosen[0], project, compare(chosen[0], project, task))

    if answer := run_with_progress(parent, _("Comparing…"), work):
        dialog = ComparisonDialog(parent, answer, chosen[1])
        dialog.exec()
        dialog.deleteLater()
