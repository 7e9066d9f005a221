"""The Jump market page's tool: a switch between estimated and typed premiums."""

from PySide6.QtWidgets import QPushButton, QWidget

from core.analyses.jump_market.premiums import to_type_over
from core.analyses.jump_market.settings import Settings
from core.base.i18n import _
from core.presentation.change import Change
from gui.document import Document
from gui.jobs import run_with_progress


class PremiumsButton(QPushButton):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.clicked.connect(self._switch)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        typed = self._document.project.settings(Settings).premiums
        self.setText(_("Use the company's premiums") if typed else _("Type the premiums"))

    def _switch(self) -> None:
        project, premiums = self._document.project, None
        if project.settings(Settings).premiums is None:
            premiums = run_with_progress(self, self.text(), lambda _task: to_type_over(project))
            if premiums is None:
                return
        self._document.apply(Change(self.text(), {"analyses.jump_market.premiums": premiums}))


def tools(document: Document) -> QWidget:
    return PremiumsButton(document)
