"""The language and the theme: the user's choices, or else the system's."""

from PySide6.QtCore import QLibraryInfo, QLocale, QTranslator
from PySide6.QtWidgets import QApplication

from core.base import i18n
from core.base.i18n import N_, _
from gui import preferences, theme

PRODUCT = N_("Insurance Solvency Analysis")
SYSTEM = "system"


def choices(setting: str) -> dict[str, str]:
    """`setting` is theme or language."""
    own = i18n.LANGUAGES if setting == "language" else {"light": _("Light"), "dark": _("Dark")}
    return {SYSTEM: _("As the system"), **own}


def chosen(setting: str) -> str:
    choice = preferences.recall(setting, SYSTEM)
    return choice if choice in choices(setting) else SYSTEM


def apply() -> None:
    """Puts the chosen language and theme into effect."""
    code = i18n.system_language() if chosen("language") == SYSTEM else chosen("language")
    if code != i18n.language():
        i18n.set_language(code)
    _translate_qt(code)
    QApplication.setApplicationDisplayName(_(PRODUCT))
    theme.apply(chosen("theme"))


def _translate_qt(code: str) -> None:
    """Qt's own words: standard buttons, file dialogs, calendars."""
    application = QApplication.instance()
    assert application
    QLocale.setDefault(QLocale("en_GB" if code == "en" else code))
    translator = application.findChild(QTranslator) or QTranslator(application)
    application.removeTranslator(translator)
    if code != "en" and translator.load(f"qtbase_{code}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        application.installTranslator(translator)
