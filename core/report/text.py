"""Plain text made fit for a file: free of control characters, and broken into lines."""

import re
from collections.abc import Callable

# XML, and so SVG, Word and Excel, cannot hold these at all.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


# The typeface of charts and PDFs lacks these signs.
_CURRENCY_CODES = {
    "₼": "AZN", "₾": "GEL", "֏": "AMD", "⃀": "KGS", "؋": "AFN", "৳": "BDT", "៛": "KHR", "₿": "BTC", "⃁": "SAR",
    "﷼": "rial", "௹": "INR", "૱": "INR",
}  # fmt: skip
_WIDE_SIGNS = str.maketrans("＄￠￡￥￦", "$¢£¥₩")
_UNDRAWN_SIGN = re.compile(f"[{''.join(_CURRENCY_CODES)}]")


def drawable(text: str) -> str:
    """Writable, and with a currency's code in place of a sign that would be drawn as an empty box."""

    def code(sign: re.Match[str]) -> str:
        before, after = sign.string[: sign.start()][-1:], sign.string[sign.end() :][:1]
        return "\u00a0" * before.isalnum() + _CURRENCY_CODES[sign[0]] + "\u00a0" * after.isalnum()

    return _UNDRAWN_SIGN.sub(code, writable(text).translate(_WIDE_SIGNS))


def writable(text: str) -> str:
    return _UNWRITABLE.sub(" ", text).replace("\t", " ")


def wrapped(text: str, width: float, measure: Callable[[str], float]) -> list[str]:
    """Lines no wider than `width`. A word is cut only where it does not fit on a line of its own."""
    lines: list[str] = []
    for paragraph in writable(text).splitlines():
        if measure(paragraph) <= width:
            lines.append(paragraph)
            continue
        line = ""
        for word in paragraph.split(" "):
            if line and measure(f"{line} {word}") <= width:
                line += f" {word}"
                continue
            lines += [line] if line else []
            line = word
            while len(line) > 1 and measure(line) > width:
                cut = next(end for end in range(1, len(line)) if measure(line[: end + 1]) > width)
                lines.append(line[:cut])
                line = line[cut:]
        lines.append(line)
    return lines


def shortened(text: str, width: float, measure: Callable[[str], float]) -> str:
    """One line, which ends in an ellipsis if the text does not fit."""
    first, *rest = wrapped(" ".join(text.split()), width, measure) or [""]
    return f"{first}…" if rest else first


def file_stem(text: str) -> str:
    """The text as a name that any system accepts for a file."""
    return " ".join(re.sub(r'[<>:"/\\|?*]', " ", writable(text)).split())[:80].strip(". ")
