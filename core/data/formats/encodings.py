"""Which encoding a text file is in."""

import codecs
import re
from collections.abc import Iterable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1251", "cp1252", "cp866", "koi8-r")
_SAMPLE_BYTES = 20_000
_COMMON_RUSSIAN = frozenset("оеаинтсрвлкмдпу")


def marked_encoding(head: bytes) -> str | None:
    """What a byte-order mark says, or else the zero bytes that UTF-16 puts beside every digit."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 10 and min(even, odd) < max(even, odd) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def guess_encoding(pieces: Iterable[bytes]) -> str:
    """General detectors misjudge registers, which are mostly digits, so only the words are weighed here."""
    sample = b""
    for piece in pieces:
        if not piece.isascii():
            sample += b"\n".join(line for line in piece.splitlines() if not line.isascii())[:_SAMPLE_BYTES] + b"\n"
            if len(sample) >= _SAMPLE_BYTES:
                break
    text = sample.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if 4 * broken <= len(re.findall(r"[^\0-\x7f]", text)) - broken:
        return "utf-8"
    return max(_CODE_PAGES, key=lambda encoding: _likeness(sample.decode(encoding, "replace")))


def _likeness(text: str) -> float:
    """How much the characters beyond ASCII look like Russian or Western European writing."""
    score = 2.0 * len(re.findall(r"(?<=\d)\u00a0(?=[\d€рa-zA-Z])|[€£] ?(?=\d)|(?<=[\d\s])€|№|(?<=\d)’(?=\d)", text))
    score -= 2 * len(re.findall(r"[^\w\0-\x7f\u00a0€£№«»“”„’–—°…]", text))
    for word in re.findall(r"[^\W\d_]+", text):
        foreign = sum(not letter.isascii() for letter in word)
        if not foreign:
            continue
        usual_case = word.islower() or word.istitle() or word.isupper()
        if usual_case and re.fullmatch(r"[а-яё]+", word.lower()):
            common = sum(letter in _COMMON_RUSSIAN for letter in word.lower())
            score += (common - 0.5 * (len(word) - common)) * (0.7 if word.isupper() else 1)
        elif usual_case and re.fullmatch(r"[a-zß-ÿœ]+", word.lower()) and foreign <= 0.6 * len(word):
            score += 1.5 * foreign
        else:
            score -= foreign
    return score
