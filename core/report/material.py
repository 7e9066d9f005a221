"""All that has been calculated for a report, from which the board report, the full one and the workbook each choose."""

import datetime
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from core.base import formatting
from core.base.i18n import _
from core.presentation.answer import Answer
from core.presentation.chart import Chart
from core.presentation.table import Table
from core.project import storage
from core.project.model import Project
from core.report.choice import DATA_PAGES, IN_EVERY_REPORT, PageAnswer, refusals
from core.report.wording import Wording

# The capital is what the reader asks about, so it leads; the files only support the rest.
_ORDER = {"overview": -5, "solvency": -4, "stress": -3, "one_year": -2, "survival": -1, "reserves": 1, "fit": 2}
_TOLD_ELSEWHERE = {("fit", "files"), ("fit", "skipped"), ("solvency", "rules")}


@dataclass(frozen=True)
class Page:
    """A page's answer as it goes on paper."""

    name: str
    title: str
    line: str
    answer: Answer
    result: Any


@dataclass(frozen=True)
class Material:
    project: Project
    today: datetime.date
    pages: Sequence[Page]
    """In the report's order."""
    supporting: Sequence[Page]
    """They were not chosen, and get no section."""
    change: Answer | None
    """The comparison with an earlier project."""
    refusals: Sequence[str]

    @classmethod
    def of(
        cls,
        project: Project,
        outcomes: Sequence[PageAnswer],
        today: datetime.date,
        change: Answer | None = None,
        supporting: Sequence[PageAnswer] = (),
    ) -> Self:
        solvency = next((each.result for each in outcomes if each.name == "solvency"), None)
        wording = Wording(project, (solvency.own_funds, solvency.scr) if solvency else ())
        refused = [wording.text(text, keep_first=True) for text in refusals(outcomes)]
        pages, others = _pages(outcomes, wording), _pages(supporting, wording)
        return cls(project, today, pages, others, change and wording.answer(change), refused)

    def page(self, name: str) -> Page | None:
        return next((page for page in self.pages if page.name == name), None)

    def views(self, name: str, *keys: str) -> list[Any]:
        """Those of the page's charts and tables with these keys that it has."""
        page = self.page(name)
        return [view for key in keys for view in (page.answer.views if page else ()) if view.key == key]

    @property
    def other_pages(self) -> list[Page]:
        """Beside those of which the board report is made."""
        return [page for page in self.pages if page.name not in IN_EVERY_REPORT]

    @property
    def data_pages(self) -> list[Page]:
        every = [*self.pages, *self.supporting]
        return [page for name in DATA_PAGES for page in every if page.name == name]

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(page.name for page in self.pages))

    def subtitle(self, kind: str) -> str:
        project = self.project
        date = formatting.date(project.valuation_date) if project.valuation_date else _("not stated")
        named = "  ·  ".join(each for each in (kind, _own_name(project)) if each and each != title_of(project))
        facts = [
            _("Valuation date: {date}").format(date=date),
            _("Prepared: {date}").format(date=formatting.date(self.today)),
        ]
        facts += [_("Currency unit: {unit}").format(unit=project.currency)] if project.currency else []
        return f"{named}\n{'  ·  '.join(facts)}"


def _pages(outcomes: Sequence[PageAnswer], wording: Wording) -> list[Page]:
    """A table of all lines, which each line's page repeats, stays with the first."""
    pages, tables = [], set()
    for outcome in sorted(outcomes, key=lambda each: _ORDER.get(each.name, 0)):
        if outcome.answer:
            views = shown_views(outcome.name, outcome.answer)
            marks = [(outcome.name, view.key, repr(view.rows)) if isinstance(view, Table) else None for view in views]
            views = [view for view, mark in zip(views, marks, strict=True) if mark is None or mark not in tables]
            tables.update(marks)
            answer = wording.answer(replace(outcome.answer, views=views))
            pages.append(Page(outcome.name, outcome.title, outcome.line, answer, outcome.result))
    return pages


def shown_views(name: str, answer: Answer) -> list[Chart | Table]:
    return [view for view in answer.views if (name, view.key) not in _TOLD_ELSEWHERE]


def title_of(project: Project) -> str:
    """What a report of the project is headed with."""
    return project.report.company.strip() or _own_name(project) or _("Solvency report")


def _own_name(project: Project) -> str:
    """Empty while the project still goes by the name of its claims file."""
    files = {line.data.claims.origin.file.rsplit(".", 1)[0] for line in project.lines if line.data.claims}
    return "" if project.name in files else project.name.strip()


def fingerprint(project: Project) -> str:
    return hashlib.sha256(storage.dumps(project).encode("utf-8", "backslashreplace")).hexdigest()[:16]
