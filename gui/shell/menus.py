"""The menu bar, with the most used commands as buttons at its end."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QMenu, QMenuBar, QToolButton, QWidget

from core import examples
from core.base.i18n import _
from core.presentation.chart import Chart
from core.project.catalogue import title_of
from gui import preferences, theme
from gui.answers.page import AnalysisPage
from gui.answers.run import State
from gui.company.links import open_dialog
from gui.shell import appearance
from gui.shell.host import Host
from gui.shell.navigation import GROUPS, PAGES
from gui.widgets.text import literal, set_tooltip


class Commands(QMenuBar):
    def __init__(self, window: Host) -> None:
        super().__init__()
        self._window = window
        self._need_project: list[QAction] = []
        self._file_menu(self.addMenu(_("&File")))
        self._edit_menu(self.addMenu(_("&Edit")))
        self._view_menu(self.addMenu(_("&View")))
        self._help_menu(self.addMenu(_("&Help")))
        self._corner = self._buttons()
        self.setCornerWidget(self._corner)

    def refresh(self) -> None:
        document, workspace = self._window.document, self._window.workspace
        for action in self._need_project:
            action.setEnabled(workspace is not None)
        for action, label, bare, pattern in (
            (self.undo, document.undo_label, _("Undo"), _("Undo: {step}")),
            (self.redo, document.redo_label, _("Redo"), _("Redo: {step}")),
        ):
            text = bare if label is None else pattern.format(step=label)
            if action.text() != literal(text):
                action.setText(literal(text))
                set_tooltip(action, text)
            action.setEnabled(label is not None)
        page = workspace.page if workspace else None
        chart = not page or (isinstance(page.tabs.view(), Chart) and not page.tabs.numbers.isChecked())
        self.copy_view.setText(_("Copy chart") if chart else _("Copy table"))
        self.save_view.setText(_("Save chart…") if chart else _("Save table…"))
        for action in (self.copy_view, self.save_view):
            action.setEnabled(page is not None and page.can_export)
        self.run.setEnabled(page is not None and page.run.state in (State.STOPPED, State.UNCONFIRMED, State.FAILED))

    def _add(
        self, menu: QMenu, text: str, do: Callable[[], object], keys: str = "", icon: str = "", *, project: bool = False
    ) -> QAction:
        action = menu.addAction(text)
        action.setShortcuts(QKeySequence.listFromString(keys) if keys else [])
        action.triggered.connect(lambda: do())
        if icon:
            action.setIcon(theme.icon(icon))
        if project:
            self._need_project.append(action)
        return action

    def _file_menu(self, menu: QMenu) -> None:
        window, files, add = self._window, self._window.files, self._add
        self.claims = add(menu, _("New project from claims…"), files.ask_claims, "Ctrl+N", "file-table-outline")
        self.open = add(menu, _("Open…"), files.ask_open, "Ctrl+O", "folder-open-outline")
        self.recent = menu.addMenu(_("Recent projects"))
        menu.aboutToShow.connect(self._list_recent)
        listed = menu.addMenu(_("Examples"))
        for name in examples.NAMES:
            add(listed, literal(examples.title(name)), partial(window.open_example, name))
        add(menu, _("Add a premium file…"), files.ask_premiums, project=True)
        add(menu, _("Replace the data files…"), files.replace_files, project=True)
        menu.addSeparator()
        self.save = add(menu, _("Save"), files.save, "Ctrl+S", "content-save-outline", project=True)
        add(menu, _("Save as…"), files.save_as, "Ctrl+Shift+S", project=True)
        add(menu, _("Save as template…"), files.save_template, project=True)
        menu.addSeparator()
        self.export = menu.addMenu(theme.icon("tray-arrow-down"), _("Export"))
        self._need_project.append(self.export.menuAction())
        self.copy_view = add(
            self.export, "", partial(window.on_page, AnalysisPage.copy), "Ctrl+Shift+C", "content-copy"
        )
        self.save_view = add(self.export, "", partial(window.on_page, AnalysisPage.save), "Ctrl+E", "tray-arrow-down")
        add(self.export, _("Save all charts…"), window.save_all_charts, project=True)
        add(menu, _("Compare with an earlier project") + "…", window.compare, project=True)
        self.report = add(menu, _("Report…"), window.make_report, "Ctrl+R", "file-document-outline", project=True)
        menu.addSeparator()
        add(menu, _("Close project"), window.close_project, "Ctrl+W", project=True)
        add(menu, _("Quit"), window.close, "Ctrl+Q")

    def _edit_menu(self, menu: QMenu) -> None:
        window, add = self._window, self._add
        self.undo = add(menu, "", window.document.undo, "Ctrl+Z", "undo")
        self.redo = add(menu, "", window.document.redo, "Ctrl+Y; Ctrl+Shift+Z", "redo")
        menu.addSeparator()
        self.paste = add(menu, _("Paste data…"), window.paste, "Ctrl+V", "content-paste")
        add(menu, _("Lines of business…"), window.edit_lines, "Ctrl+L", "table-edit", project=True)
        add(menu, _("Layers and stop loss…"), window.edit_layers, "", "layers-outline", project=True)
        for text, key, icon in (
            (_("Perils…"), "perils", "weather-hurricane"),
            (_("Balance sheet…"), "balance_sheet", "scale-balance"),
        ):
            add(menu, text, partial(self._open_dialog, key), "", icon, project=True)
        add(menu, _("Pin scenario…"), window.pin_scenario, "Ctrl+D", "pin-outline", project=True)
        menu.addSeparator()
        self.run = add(menu, _("Run"), partial(window.on_page, AnalysisPage.run_again), "F5", "play-outline")
        add(menu, _("Stop"), window.stop, "Shift+F5", "stop", project=True)

    def _open_dialog(self, key: str) -> None:
        open_dialog(self.window(), self._window.document, key)

    def _view_menu(self, menu: QMenu) -> None:
        for names in GROUPS.values():
            for name in names:
                keys = f"Ctrl+{PAGES.index(name) + 1}" if PAGES.index(name) < 9 else ""
                self._add(menu, title_of(name), partial(self._window.show_page, name), keys, project=True)
            menu.addSeparator()
        for setting, title in (("theme", _("Theme")), ("language", _("Language"))):
            submenu = menu.addMenu(title)
            group = QActionGroup(submenu)
            for choice, text in appearance.choices(setting).items():
                action = self._add(submenu, text, partial(self._window.choose, setting, choice))
                action.setCheckable(True)
                action.setChecked(choice == appearance.chosen(setting))
                group.addAction(action)

    def _help_menu(self, menu: QMenu) -> None:
        window = self._window
        self.help = self._add(menu, _("Help on this page"), window.show_help, "F1", "help-circle-outline")
        self._add(menu, _("A first analysis"), partial(window.show_help, "first-analysis.md"))
        menu.addSeparator()
        self._add(menu, _("Error log"), window.show_error_log)
        self._add(menu, _("About"), window.show_about)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in preferences.recent_files():
            self._add(self.recent, literal(str(path)), partial(self._window.files.open_project, path))
        self.recent.setEnabled(not self.recent.isEmpty())

    def _buttons(self) -> QWidget:
        holder = QWidget()
        row = QHBoxLayout(holder)
        row.setContentsMargins(0, 0, theme.XS, 0)
        row.setSpacing(theme.XS)
        for action in (self.undo, self.redo, self.open, self.save, self.export.menuAction(), self.report, self.help):
            button = QToolButton()
            button.setProperty("role", "menu")
            button.setDefaultAction(action)
            button.setIconSize(QSize(18, 18))
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
            if action not in (self.undo, self.redo, self.help):
                action.setIconText(action.text().removesuffix("…"))
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            row.addWidget(button)
        return holder
