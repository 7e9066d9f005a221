"""The tables of an HTML page, with each cell as a spreadsheet would hold it."""

import datetime
import re
from html.parser import HTMLParser

from core.base.i18n import _
from core.data.formats.grid import Grid, number_or_text, whole_number
from core.data.values.dates import meanings
from core.data.values.numbers import shape_of

_FRAME = ("table", "tr", "td", "th")
_UNCLOSED = ("br", "hr", "img", "input", "wbr", "meta", "link", "col")
_HIDING = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden|font-size\s*:\s*0(?![.\d])", re.IGNORECASE)
_RAISING = re.compile(r"vertical-align\s*:\s*super", re.IGNORECASE)
# Their rules usually stand in a style sheet that was not saved with the page.
_USUAL_ASIDES = ("sortkey", "sort-key", "hidden", "d-none", "sr-only", "visually-hidden", "footnote", "reference")
_TYPED_MARK = re.compile(r"(?<=[\d)%]) ?(?:[⁰¹²³⁴-⁹*†‡]+[)⁾]?|\[\w{1,2}\])$")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)


class Page(HTMLParser):
    """Is fed the page piece by piece. Footnote marks and hidden sort keys are no part of a cell."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self._grids: list[Grid] = []
        self._open: list[Grid] = []
        self._cell: tuple[dict[str, str | None], list[str]] | None = None
        self._inside: list[tuple[str, bool]] = []
        """The elements that are open in the cell, and whether their text is left out."""
        self._asides = set(_USUAL_ASIDES)
        self._styles: list[str] = []
        self._by_excel = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _FRAME:
            self._close_cell()
        if tag == "table":
            self._open.append(Grid(self._name))
            self._grids.append(self._open[-1])
        elif tag == "tr" and self._open:
            self._open[-1].new_row()
        elif tag in ("td", "th") and self._open:
            self._cell = dict(attrs), []
        elif tag == "html":
            self._by_excel = any("office:excel" in (value or "") for _key, value in attrs)
        elif self._cell:
            if tag in ("br", "p", "div"):
                self.handle_data(" ")
            if tag not in _UNCLOSED:
                left_out = self._leaves_out() or self._is_aside(tag, dict(attrs), "".join(self._cell[1][-3:]))
                self._inside.append((tag, left_out))

    def handle_endtag(self, tag: str) -> None:
        if tag in _FRAME:
            self._close_cell()
        if tag == "table" and self._open:
            self._open.pop()
        elif tag == "style":
            self._study_styles()
        for depth in range(len(self._inside) - 1, max(len(self._inside) - 20, -1), -1):
            if self._inside[depth][0] == tag:
                del self._inside[depth:]
                break

    def handle_data(self, data: str) -> None:
        if self.cdata_elem == "style":
            self._styles.append(data)
        elif self._cell and not self.cdata_elem and not self._leaves_out():
            self._cell[1].append(data)

    def finish(self) -> dict[str, Grid]:
        self.close()
        self._close_cell()
        return {_("Table {number}").format(number=number): grid for number, grid in enumerate(self._grids, 1)}

    def _leaves_out(self) -> bool:
        return bool(self._inside) and self._inside[-1][1]

    def _is_aside(self, tag: str, given: dict[str, str | None], before: str) -> bool:
        style = given.get("style") or ""
        if _HIDING.search(style):
            # Excel hides the end of a text that is too long for its column.
            return not (self._by_excel and re.search(r"[^\W\d]", before))
        is_note_link = tag == "a" and (given.get("href") or "").startswith("#") and before.rstrip()[-1:].isdigit()
        by_class = not self._asides.isdisjoint((given.get("class") or "").lower().split())
        return tag == "sup" or "hidden" in given or is_note_link or by_class or bool(_RAISING.search(style))

    def _study_styles(self) -> None:
        for rule in "".join(self._styles).split("}"):
            selectors, _brace, body = rule.rpartition("{")
            if "@media" not in selectors and (_HIDING.search(body) or _RAISING.search(body)):
                self._asides.update(re.findall(r"\.([\w-]+)\s*(?:,|$)", selectors.lower()))
        self._styles = []

    def _close_cell(self) -> None:
        if self._cell:
            (given, pieces), self._cell, self._inside = self._cell, None, []
            text = _TYPED_MARK.sub("", " ".join("".join(pieces).split()))
            if stored := given.get("x:num") or given.get("sdval"):
                text = _stored_value(text, stored)
            elif "x:num" in given and re.fullmatch(r"-?\d+\.\d+", text):
                text = number_or_text(text)
            self._open[-1].add(text, whole_number(given.get("colspan")), whole_number(given.get("rowspan")))


def _stored_value(text: str, stored: str) -> str:
    """Spreadsheets write the full number beside what they show. For a date it is the count of days."""
    dates = {} if re.match(r"\d{5}\b", text) else meanings(text)
    if dates and (serial := re.fullmatch(r"(\d{5})(?:\.\d*)?", stored)):
        day = _EXCEL_EPOCH + datetime.timedelta(int(serial[1]))
        if (day, "day") in dates.values():
            return day.isoformat()
        if (day.replace(day=1), "month") in dates.values():
            return text
    is_number = shape_of(text) or (not dates and ":" not in text and re.search(r"[\d#]|^\W*$", text))
    return number_or_text(stored) if is_number else text
