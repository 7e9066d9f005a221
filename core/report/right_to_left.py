"""Hebrew and Arabic names for a writer that draws every letter from the left, and joins none.

The reports' sentences run from the left, so each name is turned round where it stands. The figures and the
punctuation about it keep their places.
"""

import re
import unicodedata
from functools import cache

_LETTER = "[\u0590-\u065f\u066e-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]"
_WITHIN = "[ \u00a0\u200c\\d\\-–/.,%'\"()]"
_NAME = re.compile(f"{_LETTER}(?:{_WITHIN}*{_LETTER})*")
_NUMBER = r"\d+(?:[.,/]\d+)*"
_MIRRORED = str.maketrans("()", ")(")
_TATWEEL, _LAM, _ALEFS, _NON_JOINER = "\u0640", "\u0644", "\u0622\u0623\u0625\u0627", "\u200c"


def has_right_to_left(text: str) -> bool:
    return bool(_NAME.search(text))


def as_drawn(line: str) -> str:
    """One line's letters in the order in which they stand on the page, Arabic ones in their joined shapes."""
    drawn, start = "", 0
    while name := _NAME.search(line, start):
        # A bracket that the name opens is closed within it.
        end = name.end() + (name[0].count("(") > name[0].count(")") and line[name.end() :].startswith(")"))
        pieces = re.findall(f"{_NUMBER}|.", _joined(line[name.start() : end]))
        drawn, start = drawn + line[start : name.start()] + "".join(reversed(pieces)).translate(_MIRRORED), end
    return drawn + line[start:]


@cache
def _shapes() -> dict[tuple[str, str], str]:
    """By a letter, or lam with an alef, and its place in the word. Unicode's own tables say which is which."""
    shapes = {}
    for code in (*range(0xFB50, 0xFC00), *range(0xFE80, 0xFEFD)):
        place, *letters = unicodedata.decomposition(chr(code)).split() or [""]
        shapes["".join(chr(int(each, 16)) for each in letters), place.strip("<>")] = chr(code)
    return shapes | {(_TATWEEL, place): _TATWEEL for place in ("initial", "medial", "final")}


def _joined(name: str) -> str:
    shapes, units = _shapes(), re.findall(f"{_LAM}[{_ALEFS}]|.", name)
    letters = [place for place, unit in enumerate(units) if not unicodedata.combining(unit[0])]
    bare = ["", *(units[place] for place in letters), ""]
    for place, before, own, after in zip(letters, bare, bare[1:], bare[2:], strict=False):
        to_before = (before, "initial") in shapes and (own, "final") in shapes
        to_after = (own, "initial") in shapes and (after, "final") in shapes
        form = ("medial" if to_after else "final") if to_before else "initial" if to_after else "isolated"
        units[place] = shapes.get((own, form), own)
    return "".join(units).replace(_NON_JOINER, "")
