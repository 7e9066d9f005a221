"""The commands that copy and save. Each does its slow work in a job, and tells the user of any failure."""

import atexit
import sys
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QMimeData, QUrl
from PySide6.QtGui import QDesktopServices, QImage
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QWidget

from core.base.files import write_atomically
from core.base.i18n import _
from core.base.task import Task
from core.presentation.change import Change
from core.presentation.chart import Chart
from core.presentation.table import Table
from core.project.model import Project
from core.report.chart_files import Drawing, draw_all_charts
from core.report.chart_numbers import numbers_of
from core.report.material import title_of
from core.report.paper import ChartOptions
from core.report.report import build_report
from core.report.text import file_stem
from gui.document import Document
from gui.export.chart_dialog import ChartDialog, Wish
from gui.export.choice_dialogs import AllChartsDialog, ReportDialog, report_format_names
from gui.export.options import chart_format_names, recalled_options, remember_options
from gui.file_dialogs import ask_folder, ask_save
from gui.jobs import run_with_progress
from gui.widgets.text import ask_choice

# Office takes this format in preference to a bitmap, and with it the picture's size in centimetres.
_PNG = 'application/x-qt-windows-mime;value="PNG"' if sys.platform == "win32" else "image/png"
_MESSAGE_MS = 5000


def copy_chart(parent: QWidget | None, chart: Chart, project: Project, analysis: str) -> None:
    """At once, with the size and contents last chosen in the export dialog."""
    _copy_drawing(parent, Drawing(chart, project, analysis), recalled_options())


def save_chart(parent: QWidget | None, chart: Chart, project: Project, analysis: str) -> None:
    """Asks for a size and a format, and exports the chart."""
    drawing = Drawing(chart, project, analysis)
    dialog = ChartDialog(parent, drawing)
    wish = _ask(dialog)
    if wish == Wish.CANCEL:
        return
    options = dialog.form.options()
    remember_options(options)
    if wish == Wish.COPY:
        _copy_drawing(parent, drawing, options)
        return
    ask_path = _path_asker(parent, _("Export chart"), chart.title, options.file_format, chart_format_names())
    path = ask_path()
    content = path and run_with_progress(parent, _("Drawing the chart…"), lambda _task: drawing.content(options))
    if path and content:
        _save(parent, path, content, ask_path)


def copy_table(parent: QWidget | None, table: Table | Chart) -> None:
    """For a chart, the numbers behind it."""

    def write(_task: Task) -> tuple[str, str]:
        from core.report.tables import as_html, as_tabbed_text

        numbers = _table_of(table)
        return as_tabbed_text(numbers), as_html(numbers)

    if texts := run_with_progress(parent, _("Copying the table…"), write):
        copied = QMimeData()
        copied.setText(texts[0])
        copied.setHtml(texts[1])
        _put_on_clipboard(copied)
        _announce(parent, _("The table is copied. Paste it into Excel or Word."))


def save_table(parent: QWidget | None, table: Table | Chart) -> None:
    """For a chart, the numbers behind it."""
    filters = _("Excel workbook") + " (*.xlsx);;" + _("CSV text") + " (*.csv)"
    path = ask_save(parent, _("Export table"), f"{file_stem(table.title) or table.key}.xlsx", filters)
    if path is None:
        return

    def write(task: Task) -> bool:
        from core.report.tables import write_table

        write_table(_table_of(table), path, task)
        return True

    if run_with_progress(parent, _("Saving “{name}”…").format(name=path.name), write):
        _announce(parent, _("“{name}” is saved.").format(name=path.name))


def save_all_charts(parent: QWidget | None, project: Project) -> None:
    """Asks for analyses and a folder, and exports all their charts."""
    dialog = AllChartsDialog(parent, project)
    if not _ask(dialog):
        return
    analyses, options = dialog.analyses(), dialog.form.options()
    remember_options(options)
    folder = ask_folder(parent, _("Export all charts"))
    if folder is None:
        return
    files = run_with_progress(
        parent, _("Drawing the charts…"), lambda task: draw_all_charts(project, analyses, options, task)
    )
    if files is None:
        return
    if taken := files.already_in(folder):
        question = _("The folder already has files with these names: {names}. Replace them?")
        names = ", ".join(taken[:5]) + ("…" if len(taken) > 5 else "")
        if ask_choice(parent, question.format(names=names), [_("Replace"), _("Cancel")]) != 0:
            return
    count = run_with_progress(parent, _("Saving the charts…"), lambda task: files.write(folder, task))
    if count is not None:
        done = _("Charts saved in “{folder}”: {count}.").format(folder=folder.name, count=count)
        _offer_to_open(parent, folder, [done, *files.left_out], _("Open the folder"))


def make_report(parent: QWidget | None, document: Document) -> None:
    """The choices stay in the project, for the next report and for a template."""
    dialog = ReportDialog(parent, document.project)
    if not _ask(dialog):
        return
    analyses, file_format, earlier = dialog.analyses(), dialog.file_format.currentData(), dialog.compared_with()
    document.apply(Change(_("Set up the report"), {"report": dialog.report_layout()}))
    project = document.project
    ask_path = _path_asker(parent, _("Report"), title_of(project), file_format, report_format_names())
    path = ask_path()
    if path is None:
        return
    report = run_with_progress(
        parent, _("Making the report…"), lambda task: build_report(project, file_format, analyses, task, earlier)
    )
    if report and (path := _save(parent, path, report.content, ask_path)):
        done = _("“{name}” is saved.").format(name=path.name)
        _offer_to_open(parent, path, [done, *report.left_out], _("Open the report"))


def _ask(dialog: QDialog) -> int:
    """The dialog's fields can be read until the event loop runs again."""
    result = dialog.exec()
    dialog.deleteLater()
    return result


def _table_of(view: Table | Chart) -> Table:
    return numbers_of(view) if isinstance(view, Chart) else view


def _copy_drawing(parent: QWidget | None, drawing: Drawing, options: ChartOptions) -> None:
    def draw(_task: Task) -> tuple[bytes, QImage]:
        content = drawing.content(replace(options, file_format="png"))
        return content, QImage.fromData(content)

    if picture := run_with_progress(parent, _("Drawing the chart…"), draw):
        copied = QMimeData()
        copied.setData(_PNG, picture[0])
        copied.setImageData(picture[1])
        _put_on_clipboard(copied)
        _announce(parent, _("The chart is copied. Paste it into Word or PowerPoint."))


def _put_on_clipboard(copied: QMimeData) -> None:
    QApplication.clipboard().setMimeData(copied)
    if QApplication.platformName() == "offscreen" and (application := QApplication.instance()):
        # This platform's clipboard outlives Python, and then crashes on freeing an object that Python made.
        application.aboutToQuit.connect(_clear_clipboard)
        atexit.register(_clear_clipboard)


def _clear_clipboard() -> None:
    if QApplication.instance():
        QApplication.clipboard().clear()


def _path_asker(
    parent: QWidget | None, title: str, name: str, file_format: str, format_names: Mapping[str, str]
) -> Callable[[], Path | None]:
    suggested = f"{file_stem(name) or title}.{file_format}"
    return lambda: ask_save(parent, title, suggested, f"{format_names[file_format]} (*.{file_format})")


def _save(
    parent: QWidget | None, path: Path | None, content: bytes, ask_path: Callable[[], Path | None]
) -> Path | None:
    """If the file cannot be written, as when Word holds it, the finished work is kept for another try."""
    while path and not _write(parent, path, content):
        path = ask_path()
    return path


def _write(parent: QWidget | None, path: Path, content: bytes) -> bool:
    def write(_task: Task) -> bool:
        write_atomically(path, content)
        return True

    written = run_with_progress(parent, _("Saving “{name}”…").format(name=path.name), write, cancellable=False)
    if written:
        _announce(parent, _("“{name}” is saved.").format(name=path.name))
    return bool(written)


def _offer_to_open(parent: QWidget | None, path: Path, sentences: list[str], action: str) -> None:
    if ask_choice(parent, "\n\n".join(sentences), [action, _("Close")], "check-circle-outline") == 0:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))


def _announce(parent: QWidget | None, text: str) -> None:
    window = parent.window() if parent else None
    if isinstance(window, QMainWindow):
        window.statusBar().showMessage(text, _MESSAGE_MS)
