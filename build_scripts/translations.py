"""Prints, as .po entries to fill in, the messages under the given paths that have no Russian yet.

python -m build_scripts.translations [PATH…]
python -m build_scripts.translations --tidy     removes the entries that nothing uses, and repeated ones
"""

import io
import json
import re
import sys
from collections.abc import Iterable
from pathlib import Path

from babel.messages import extract, pofile

ROOT = Path(__file__).resolve().parent.parent
SOURCES = (ROOT / "core", ROOT / "gui")

MessageId = str | tuple[str, ...]


def messages_in(paths: Iterable[Path]) -> dict[MessageId, Path]:
    """Each message with the first file that uses it."""
    found: dict[MessageId, Path] = {}
    keywords = {"_": None, "N_": None, "ngettext": (1, 2)}
    for path in paths:
        for file in sorted(path.rglob("*.py")) if path.is_dir() else [path]:
            for _line, message, *_rest in extract.extract_from_file("python", file, keywords):
                found.setdefault(message, file)
    return found


def entries(code: str) -> list[tuple[MessageId, MessageId, Path]]:
    """Every message of a language with its translation and its file."""
    found = []
    for path in sorted((ROOT / "resources" / "locale" / code).glob("*.po")):
        with path.open("rb") as file:
            for each in pofile.read_po(file, locale=code, abort_invalid=True):
                if each.id:
                    found.append((_frozen(each.id), _frozen(each.string or ""), path))
    return found


def _frozen(text: str | Iterable[str]) -> MessageId:
    return text if isinstance(text, str) else tuple(text)


def tidy() -> None:
    wanted = set(messages_in(SOURCES))
    for path in sorted((ROOT / "resources" / "locale" / "ru").glob("*.po")):
        header, *blocks = re.split(r"\n+(?=msgid )", path.read_text("utf-8").strip())
        kept = []
        for block in blocks:
            message = _frozen(list(pofile.read_po(io.StringIO(block), locale="ru"))[-1].id)
            if message in wanted:
                wanted.remove(message)
                kept.append(block)
        path.write_text("\n\n".join([header, *kept]) + "\n", "utf-8", newline="\n")


def main() -> None:
    if sys.argv[1:] == ["--tidy"]:
        tidy()
        return
    translated = {message for message, translation, _path in entries("ru") if translation and all(translation)}
    for message in messages_in([Path(word) for word in sys.argv[1:]] or SOURCES):
        if message in translated:
            continue
        if isinstance(message, str):
            print(f'msgid {json.dumps(message, ensure_ascii=False)}\nmsgstr ""\n')
        else:
            singular, plural = (json.dumps(form, ensure_ascii=False) for form in message)
            print(
                f"msgid {singular}\nmsgid_plural {plural}", *(f'msgstr[{form}] ""' for form in range(3)), "", sep="\n"
            )


if __name__ == "__main__":
    main()
