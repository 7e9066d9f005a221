"""A page's words made fit for paper: without instructions for the screen, and with one rounding of each amount."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from core.base import formatting
from core.base.i18n import _
from core.presentation.answer import Answer, Finding
from core.presentation.chart import Chart
from core.presentation.headline import rounded_money
from core.presentation.table import Table
from core.project.model import Project
from core.report.document import Block, KeyFigures, Paragraph, is_warning

_NAME_START, _NAME_END = 27, 12
_SENTENCE_END = re.compile(r"(?<=[.?…])(?<!\bсм\.) (?=[^a-zа-яё\d])")


def names_in(project: Project) -> list[str]:
    """What the user has called things, each once."""
    sheet, layout = project.balance_sheet, project.report
    named = [project, *project.lines, *project.perils, *project.stresses, *project.scenarios]
    named += [*sheet.assets, *sheet.reinsurers] if sheet else []
    issuers = [row.issuer for row in sheet.assets] if sheet else []
    names = [layout.company, layout.author, *(getattr(each, "name", "") for each in named), *issuers]
    return list(dict.fromkeys(filter(None, names)))


class BriefNames:
    """Shortens long names wherever they stand. The middle gives way, since names that begin alike differ at the end."""

    def __init__(self, project: Project) -> None:
        long = [name for name in names_in(project) if len(name) > _NAME_START + _NAME_END + 10]
        brief = {name: f"{name[:_NAME_START]}…{name[-_NAME_END:]}" for name in sorted(long, key=len, reverse=True)}
        counts = Counter(brief.values())
        self._names = {name: each for name, each in brief.items() if counts[each] == 1}

    def text(self, text: Any) -> Any:
        for name, brief in self._names.items() if isinstance(text, str) else ():
            text = text.replace(name, brief)
        return text

    def block(self, block: Block) -> Block:
        match block if self._names else None:
            case Paragraph() | Finding() as said:
                return replace(said, text=self.text(said.text))
            case KeyFigures(figures):
                return KeyFigures([replace(each, detail=self.text(each.detail)) for each in figures])
            case Table() as table:
                return replace(table, rows=[list(map(self.text, row)) for row in table.rows])
            case Chart() as chart:
                x, y = (replace(axis, categories=list(map(self.text, axis.categories))) for axis in (chart.x, chart.y))
                layers: list[Any] = list(chart.layers)
                layers = [
                    replace(each, label=self.text(each.label)) if getattr(each, "label", "") else each
                    for each in layers
                ]
                return replace(chart, x=x, y=y, layers=layers)
        return block


class Wording:
    """`amounts` are those that several pages quote, such as own funds."""

    def __init__(self, project: Project, amounts: Iterable[float] = ()) -> None:
        # Translators: how an instruction to the user of the window begins, parted by "|". Reports leave such ones out.
        orders = _(
            "choose|click|a click|drag|enter|entering a|load|open a|open or|open the|paste|press|see|set “|tick|try|"
            "type a|type any|type it|type its|type one|type the|type them|add one|add a|add the|add it|add them"
        )
        words = "|".join(re.escape(each) + r"\b" * each[-1].isalpha() for each in orders.split("|"))
        self._order = re.compile(f"(?:^|(?P<after>[:;] )|, )(?:(?:or|или) )?(?:{words})", re.IGNORECASE)
        self._names = [name for name in names_in(project) if self._order.search(name)]
        self._roundings = {}
        for amount in amounts:
            # A bare number may be a count, but not one with a multiple or a currency.
            unit = "" if abs(amount) >= 1e6 else project.currency
            if unit or abs(amount) >= 1e6:
                self._roundings[formatting.money(amount, unit)] = rounded_money(amount, None, unit)

    def answer(self, answer: Answer) -> Answer:
        findings = [self._finding(each) for each in answer.findings if not each.on_screen]
        return replace(
            answer,
            sentence=self.text(answer.sentence, keep_first=True),
            method=self.text(answer.method),
            figures=[
                replace(each, value=self._rounded(each.value), detail=self.text(each.detail)) for each in answer.figures
            ],
            findings=[each for each in findings if each.text],
            views=[replace(view, note=self.text(view.note)) for view in answer.views],
        )

    def text(self, text: str, *, keep_first: bool = False) -> str:
        sentences = _SENTENCE_END.split(text)
        kept = [
            self._statement(each) or (each if keep_first and not place else "") for place, each in enumerate(sentences)
        ]
        return self._rounded(" ".join(filter(None, kept)))

    def _finding(self, finding: Finding) -> Finding:
        """A warning is never lost for the way in which it is put."""
        return replace(finding, text=self.text(finding.text, keep_first=is_warning(finding)))

    def _statement(self, sentence: str) -> str:
        """What stands before the colon of "The tail is heavy: enter a limit", and nothing of "If so, enter it"."""
        masked = sentence
        for name in self._names:
            masked = masked.replace(name, "_" * len(name))
        order = self._order.search(masked)
        if order is None:
            return sentence
        return f"{sentence[: order.start()]}." if order["after"] else ""

    def _rounded(self, text: str) -> str:
        for long, short in self._roundings.items():
            text = re.sub(rf"(?<![\d.,])(?<!\d\u00a0){re.escape(long)}", short.replace("\\", r"\\"), text)
        return text
