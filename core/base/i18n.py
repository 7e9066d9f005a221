"""Translation. Each language is a folder of `.po` files, one per area, compiled in memory when it is chosen."""

import gettext
import io
import locale
import os
import sys

import resources

LANGUAGES = {"en": "English", "ru": "Русский"}

_language = "en"
_translations: gettext.NullTranslations = gettext.NullTranslations()


def _(message: str) -> str:
    """The message in the current language."""
    return _translations.gettext(message) if message else ""


def N_(message: str) -> str:
    """Marks text that is declared now and passed to `_` when it is shown."""
    return message


def ngettext(singular: str, plural: str, count: int) -> str:
    """The form of the message that the current language uses with this count."""
    return _translations.ngettext(singular, plural, count)


def language() -> str:
    """The current language's code: `en` or `ru`."""
    return _language


def set_language(code: str) -> None:
    """Makes every later message use this language."""
    global _language, _translations
    _translations = gettext.NullTranslations() if code == "en" else _compile(code)
    _language = code


def system_language() -> str:
    """The code of the supported language that the system asks for, or else English."""
    names = [os.environ.get(variable, "") for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")]
    if sys.platform == "win32":
        import ctypes

        names.append(locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), ""))
    code = next((name for name in names if name), "en")[:2].lower()
    return code if code in LANGUAGES else "en"


def _compile(code: str) -> gettext.NullTranslations:
    from babel.messages import Catalog, mofile, pofile

    merged = Catalog(locale=code, fuzzy=False)
    for path in sorted((resources.FOLDER / "locale" / code).glob("*.po")):
        with path.open("rb") as file:
            for message in pofile.read_po(file, locale=code):
                if message.id:
                    merged[message.id] = message
    compiled = io.BytesIO()
    mofile.write_mo(compiled, merged)
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)
