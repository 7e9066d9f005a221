"""What stands in the side panel for the perils and the balance sheet: a few words, and the way to the dialog."""

from collections.abc import Callable

from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from core.base import formatting
from core.base.i18n import _
from core.building import sheet_edits
from core.presentation import tower
from gui import theme
from gui.company.funds import FundsWatch
from gui.document import Document
from gui.widgets.editors import commit_typing
from gui.widgets.text import plain_label


def open_dialog(parent: QWidget, document: Document, key: str) -> None:
    """The one that edits the value at this key: of the perils, the standard formula, or else the balance sheet."""
    from gui.company import perils_dialog, rules_dialog, sheet_dialog

    commit_typing(parent.window())
    dialogs = {"perils": perils_dialog.edit_perils, "regulator": rules_dialog.edit_rules}
    section = "" if key == "regulator.man_made" else key.partition(".")[0]
    dialogs.get(section, sheet_dialog.edit_sheet)(parent, document, key)


class _Link(QWidget):
    def __init__(self, icon: str, on_click: Callable[[], None]) -> None:
        super().__init__()
        self.button = QPushButton(theme.icon(icon, theme.colours().accent), "")
        self.button.setProperty("role", "link")
        self.button.clicked.connect(lambda: on_click())
        self.words = plain_label(role="small", wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.button)
        layout.addWidget(self.words)
        self.setFocusProxy(self.button)

    def _say(self, text: str) -> None:
        self.words.setText(text)
        self.words.setVisible(bool(text))


class PerilsLink(_Link):
    """Names the perils with their covers. While there is none, it is one quiet line."""

    def __init__(self, document: Document) -> None:
        super().__init__("weather-hurricane", lambda: open_dialog(self, document, "perils"))
        self._document = document
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        perils = self._document.project.perils
        self.button.setText(_("Perils…") if perils else _("Add a catastrophe peril…"))
        covers = (", ".join(map(tower.terms_of, peril.layers)) or _("no cover") for peril in perils)
        self._say("\n".join(f"{peril.name}: {cover}" for peril, cover in zip(perils, covers, strict=True)))


class SheetLink(_Link):
    """Stands under own funds, and says how they come from the balance sheet."""

    def __init__(self, document: Document) -> None:
        super().__init__("scale-balance", lambda: open_dialog(self, document, "balance_sheet"))
        self._document = document
        self.button.setText(_("Balance sheet…"))
        self.watch = FundsWatch(self)
        """On own funds as the sheet gives them."""
        self.watch.changed.connect(self._refresh)
        document.changed.connect(self._refresh)
        self._refresh()

    @property
    def own_funds(self) -> float | None:
        """As they are set, or else as the sheet gives them; None until that is known."""
        wanted, funds = self._document.project.get(sheet_edits.OWN_FUNDS), self.watch.funds
        return funds.own_funds if wanted is None and funds else wanted

    def _refresh(self) -> None:
        project = self._document.project
        self.watch.follow(sheet_edits.as_the_sheet_gives(project))
        wanted, funds = project.get(sheet_edits.OWN_FUNDS), self.watch.funds
        if wanted is None or funds is None:
            self._say("")
            return
        if wanted < funds.own_funds:
            text = _("Cash paid out: {cash}. Empty own funds to go back to the sheet's {funds}.")
        else:
            text = _("Cash paid in: {cash}. Empty own funds to go back to the sheet's {funds}.")
        cash, given = (formatting.money(each, project.currency) for each in (abs(wanted - funds.own_funds), funds[0]))
        self._say(text.format(cash=cash, funds=given))
