"""The balance sheet's dialog: six totals on its first tab are enough for a ratio."""

import math

from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QWidget

from core.base import formatting
from core.base.i18n import _
from core.building import sheet_edits
from core.project.model import Project
from core.project.spelling import split_line_key
from gui import theme
from gui.company.draft_dialog import DraftDialog, side_button
from gui.company.funds import FundsWatch, funds_of
from gui.company.sheet_tabs import CurveTab, HoldingsTab, LinesTab, ReinsurersTab
from gui.document import Document
from gui.jobs import run_with_progress
from gui.widgets.containers import resize_within_screen
from gui.widgets.editors import commit_typing
from gui.widgets.text import literal, plain_label


def edit_sheet(parent: QWidget, document: Document, key: str = "") -> None:
    """Opens at the value with this key. For a company without a balance sheet, it starts one."""
    dialog = SheetDialog(parent, document.project)
    dialog.go_to(key)
    if edited := dialog.ask():
        document.replace(edited, _("Balance sheet"))


class SheetDialog(DraftDialog):
    def __init__(self, parent: QWidget | None, project: Project) -> None:
        is_new = project.balance_sheet is None
        draft = sheet_edits.without_scenarios(project)
        super().__init__(parent, _("Balance sheet"), sheet_edits.with_first_sheet(draft) if is_new else draft)
        self._before, self.document = project, Document(self.draft, self)
        self.holdings, self.curve = HoldingsTab(self.document), CurveTab(self.document)
        self.reinsurers, self.lines = ReinsurersTab(self.document), LinesTab(self.document)
        self._parts = (self.holdings, self.curve, self.reinsurers, self.lines)
        self.tabs = QTabWidget()
        for part in self._parts:
            self.tabs.addTab(part, literal(part.title))
            part.changed.connect(self._refresh)
        self.figures = plain_label(role="sentence", wrap=True)
        self.release_button = side_button("undo", _("Use the sheet's own funds"), self._release)
        self.remove_button = side_button("close", _("Remove the balance sheet"), self._remove)
        if is_new:
            self.remove_button.hide()
        self.watch = FundsWatch(self)
        self.watch.changed.connect(self._show_figures)
        self.document.changed.connect(self._refresh)
        foot = QHBoxLayout()
        foot.setSpacing(theme.S)
        foot.addWidget(self.figures, 1)
        foot.addWidget(self.release_button)
        foot.addWidget(self.remove_button)
        self.body.addWidget(self.tabs, 1)
        self.body.addLayout(foot)
        resize_within_screen(self, 1300, 620)
        self._refresh()

    def go_to(self, key: str) -> None:
        """Puts the cursor where the value is entered."""
        line, own = split_line_key(key)
        section, *steps = [*key.split(".")[1:], "", "", ""]
        row = int(steps[0]) if steps[0].isdecimal() else 0
        asked = sheet_edits.CURVE if section == "curve" else key
        if asked in self.holdings.form.rows:
            self.holdings.form.reveal(asked)
        elif own in self.lines.KEYS:
            self.tabs.setCurrentWidget(self.lines)
            self.lines.grid.go_to(line or 0, 1 + self.lines.KEYS.index(own))
        elif section in ("curve", "reinsurers"):
            part = self.curve if section == "curve" else self.reinsurers
            self.tabs.setCurrentWidget(part)
            part.grid.go_to(row, 1 if steps[1] == "rating" or section == "curve" else 0)
        elif key == sheet_edits.ASSETS:
            self.holdings.go_to(*next(iter(self.holdings.holdings.assumed), (0, "")))
        else:
            self.holdings.go_to(row, steps[1])

    def accept(self) -> None:
        commit_typing(self)
        self.accept_button.setFocus()
        self._refresh()
        if wrong := next((part for part in self._parts if part.problem), None):
            self.tabs.setCurrentWidget(wrong)
        elif not self._has_assets:
            self.problem.setText(_("Enter what the company owns."))
            self.tabs.setCurrentWidget(self.holdings)
            self.go_to("")
        else:
            self.done(DraftDialog.DialogCode.Accepted)
            self.holdings.holdings.remove_unused()
            self.draft = sheet_edits.with_draft(self._before, self.holdings.holdings.put_into(self.document.project))

    @property
    def _has_assets(self) -> bool:
        return any(asset.value for asset in self.holdings.holdings.rows)

    def _refresh(self) -> None:
        self.draft = self.document.project
        problems = (f"{part.title}. {part.problem}" for part in self._parts if part.problem)
        self.problem.setText(next(problems, ""))
        self.release_button.setVisible(self.draft.get(sheet_edits.OWN_FUNDS) is not None)
        if self._has_assets:
            self.watch.follow(self.draft)
        self._show_figures()

    def _show_figures(self) -> None:
        funds, currency = self.watch.funds, self.draft.currency
        self.figures.setEnabled(self.watch.is_current and not self.problem.text())
        if funds is None or not self._has_assets:
            self.figures.setText("")
            return
        if self.release_button.isHidden():
            text = _("Own funds {funds}, SCR {scr}: a solvency ratio of {ratio}")
        else:
            text = _("Own funds held at {funds} by paying cash in or out, SCR {scr}: a solvency ratio of {ratio}")
        ratio = formatting.percent(funds.ratio, 0) if math.isfinite(funds.ratio) else formatting.NO_VALUE
        amounts = {"funds": formatting.money(funds.own_funds, currency), "scr": formatting.money(funds.scr, currency)}
        self.figures.setText(text.format(ratio=ratio, **amounts))

    def _release(self) -> None:
        self.document.replace(sheet_edits.as_the_sheet_gives(self.draft), "")

    def _remove(self) -> None:
        before = self._before
        funds = run_with_progress(self, _("Calculating…"), lambda task: funds_of(before), cancellable=False)
        self.done(DraftDialog.DialogCode.Accepted)
        self.draft = sheet_edits.without_sheet(before, funds.own_funds if funds else None)
