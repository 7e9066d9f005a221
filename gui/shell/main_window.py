"""The main window. It shows the start screen or the open project, and carries out the menus' commands."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QWidget

from core.base.i18n import _
from core.project import catalogue
from core.project.model import Project
from gui import loading, preferences, theme
from gui.answers.page import AnalysisPage
from gui.company.layers_dialog import edit_layers
from gui.company.lines_dialog import edit_lines
from gui.document import Document
from gui.jobs import JobRunner
from gui.shell import about, appearance
from gui.shell.help import HelpWindow
from gui.shell.menus import Commands
from gui.shell.navigation import FIRST_PAGE, PAGES, opening_page
from gui.shell.project_files import ProjectFiles
from gui.shell.start_screen import StartScreen
from gui.shell.status_bar import StatusBar
from gui.shell.workspace import Workspace
from gui.widgets.containers import scrolling
from gui.widgets.editors import commit_typing
from gui.widgets.text import show_message

_ANNOUNCEMENT_MS = 5000


class MainWindow(QMainWindow):
    """The application's window: the start screen, or the workspace of the open project."""

    def __init__(self) -> None:
        super().__init__()
        self.document = Document(parent=self)
        self.files = ProjectFiles(self, self.document)
        self.workspace: Workspace | None = None
        self.help: HelpWindow | None = None
        self._next_page: str | None = FIRST_PAGE
        """Where the next project to be opened starts; None for the start screen."""
        self._warm_up = JobRunner(self)
        self.setAcceptDrops(True)
        self.setMinimumSize(900, 440)
        if not self.restoreGeometry(preferences.recall("geometry", QByteArray())):
            self.resize(QSize(1440, 900).boundedTo(self.screen().availableSize() * 0.94))
        self._build_frame()
        self._show(None)
        self.document.opened.connect(self._show_opened)
        self.document.changed.connect(self._refresh)
        self.document.saved.connect(self._refresh)
        self.files.announced.connect(self._announce)
        self.files.page_requested.connect(self.show_page)
        self.files.recovery.failed.connect(self._announce_no_recovery)
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system, Qt.ConnectionType.QueuedConnection)

    def begin(self, path: Path | None = None) -> None:
        """What follows the first showing of the window."""
        self._warm_up.start(loading.warm_up, lambda nothing: None, lambda error: self._announce(str(error)))
        restored = self.files.offer_recovery()
        if path and not (restored and self.document.path == path.absolute()):
            self.files.open(path)

    def show_page(self, name: str) -> None:
        if self.workspace:
            commit_typing(self)
            self.workspace.show_page(name)

    def open_example(self, name: str, page: str | None = None) -> None:
        showing = (each for each in (FIRST_PAGE, *PAGES) if catalogue.settings_class(each).example == name)
        self._next_page = page or next(showing, FIRST_PAGE)
        self.files.open_example(name)
        self._next_page = FIRST_PAGE

    def close_project(self) -> None:
        if self.files.may_discard():
            self._next_page = None
            self.document.open(Project())
            self._next_page = FIRST_PAGE

    def paste(self) -> None:
        content = QApplication.clipboard().mimeData()
        sources: list[Path | str] = [*_files_in(content)] if content else []
        if not sources and (text := QApplication.clipboard().text()).strip():
            sources = [text]
        if not sources:
            show_message(self, _("Copy the columns of dates and amounts in your spreadsheet first."))
        self.files.open_all(sources)

    def pin_scenario(self) -> None:
        if self.workspace:
            commit_typing(self)
            self.workspace.scenarios.pin()

    def edit_lines(self) -> None:
        commit_typing(self)
        edit_lines(self, self.document)

    def edit_layers(self) -> None:
        commit_typing(self)
        edit_layers(self, self.document)

    def stop(self) -> None:
        if self.workspace:
            self.workspace.stop()

    def on_page(self, command: Callable[[AnalysisPage], None]) -> None:
        if self.workspace:
            commit_typing(self)
            command(self.workspace.page)

    def save_all_charts(self) -> None:
        from gui.export import actions

        commit_typing(self)
        actions.save_all_charts(self, self.document.project)

    def make_report(self) -> None:
        from gui.export import actions

        commit_typing(self)
        actions.make_report(self, self.document)

    def compare(self) -> None:
        from gui.export.comparison import show_comparison

        show_comparison(self, self.document.project)

    def choose(self, setting: str, choice: str) -> None:
        """Sets the theme or the language."""
        preferences.remember(setting, choice)
        commit_typing(self)
        page = self.workspace.page if self.workspace else None
        self.stop()
        appearance.apply()
        if self.help:
            self.help.deleteLater()
            self.help = None
        self._build_frame()
        self._show(page.name if page else None)
        if page and self.workspace:
            self.workspace.page.tabs.select(page.tabs.selected)

    def show_help(self, page: str = "") -> None:
        self.help = self.help or HelpWindow(self)
        self.help.show_page(page or (f"analyses/{self.workspace.page.name}.md" if self.workspace else "window.md"))

    def show_error_log(self) -> None:
        about.show_error_log(self)

    def show_about(self) -> None:
        about.show_about(self)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files_in(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = _files_in(event.mimeData())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # Later, or the program that the files came from would hang for as long as our dialog is open.
        QTimer.singleShot(0, self, lambda: self.files.open_all(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        self._leave_workspace()
        self._warm_up.cancel()
        self.files.recovery.close()
        preferences.remember("geometry", self.saveGeometry())
        if self.help:
            self.help.close()

    def _build_frame(self) -> None:
        # Until Qt deletes the old menus, their shortcuts would clash with the new ones.
        for action in self.menuBar().findChildren(QAction):
            action.setShortcuts([])
        self.commands, self.status = Commands(self), StatusBar()
        # Not setMenuBar, which hands the old bar's buttons to the new one and leaves the new ones over the menus.
        self.setMenuWidget(self.commands)
        self.setStatusBar(self.status)

    def _show_opened(self) -> None:
        own = self.document.path or self.document.modified or self.document.project.is_template
        self._show(opening_page(self.document.project) if own else self._next_page)

    def _show(self, page: str | None) -> None:
        """A new workspace each time, so that no answer, zoom or tab passes from one project to the next."""
        self._leave_workspace()
        self.status.watch(None)
        self.workspace = Workspace(self.document) if page else None
        content: QWidget = self.workspace or scrolling(StartScreen(self.commands, self.files, self.open_example))
        self.setCentralWidget(content)
        if self.workspace and page:
            self.workspace.show_page(page)
            self.workspace.splitter.restoreState(preferences.recall("panel", QByteArray()))
            self.workspace.changed.connect(self._refresh)
            self.workspace.example_requested.connect(self._show_example_here, Qt.ConnectionType.QueuedConnection)
            self.workspace.navigation.setFocus()
        self._refresh()

    def _leave_workspace(self) -> None:
        if self.workspace:
            preferences.remember("panel", self.workspace.splitter.saveState())
            self.workspace.hide()
            self.workspace.stop()

    def _show_example_here(self, name: str) -> None:
        self.open_example(name, self.workspace.page.name if self.workspace else None)

    def _refresh(self) -> None:
        # Qt reads [*] as the place of the mark for unsaved changes, and a doubled one as text.
        self.setWindowTitle(f"{self.files.title.replace('[*]', '[*][*]')}[*]" if self.workspace else "")
        # Qt would hand the window system the title again, which takes a millisecond of a slider's step.
        if (modified := self.workspace is not None and self.document.modified) != self.isWindowModified():
            self.setWindowModified(modified)
        self.commands.refresh()
        self.status.watch(self.workspace.page.run if self.workspace else None)

    def _announce(self, text: str) -> None:
        self.status.showMessage(text, _ANNOUNCEMENT_MS)

    def _announce_no_recovery(self) -> None:
        self._announce(_("The recovery copy could not be written. Save your project."))

    def _follow_system(self) -> None:
        dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        # A dialog that is open may belong to a widget that the switch would delete.
        if (
            appearance.chosen("theme") == appearance.SYSTEM
            and dark != theme.is_dark()
            and not QApplication.activeModalWidget()
        ):
            self.choose("theme", appearance.SYSTEM)


def _files_in(content: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in content.urls() if url.isLocalFile()]
