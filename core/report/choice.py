"""Which analyses go into a report, and running them."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from core.analyses import analysis
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.presentation.answer import Answer
from core.project import catalogue
from core.project.model import Project

REPORT_FORMATS = ("docx", "pdf", "xlsx")
OPENING = "overview"
IN_EVERY_REPORT = (OPENING, "solvency", "stress")
"""The pages of which the board report is made."""
DATA_PAGES = ("reserves", "fit")
_USUAL = (*IN_EVERY_REPORT, "survival", "one_year")
_PART_OF_SURVIVAL = "equilibrium"
_QUICK_SECONDS = 0.2


class Depth(IntEnum):
    """How much a report holds. A workbook is the same for the first two."""

    BOARD = 0
    FULL = 1
    DIAGNOSTICS = 2

    @classmethod
    def of(cls, project: Project, full: bool | None = None, diagnostics: bool = False) -> "Depth":
        """As the project's layout says, where the arguments leave it open."""
        if full is False:
            return cls.BOARD
        if diagnostics or project.report.appendix:
            return cls.DIAGNOSTICS
        return cls.FULL if full or project.report.full else cls.BOARD


@dataclass(frozen=True)
class PageAnswer:
    name: str
    answer: Answer | None
    refusal: str = ""
    """Why there is no answer."""
    line: str = ""
    """For a page about one line of several."""
    result: Any = None

    @property
    def title(self) -> str:
        return ": ".join(filter(None, [catalogue.title_of(self.name), self.line]))


def offered_analyses() -> list[str]:
    """The analyses that a report can hold."""
    return [name for name in catalogue.ANALYSES if name != _PART_OF_SURVIVAL]


def default_analyses(project: Project) -> list[str]:
    """Those of the project's layout. Without any: the capital, the reserves and what the user has set up."""
    if project.report.analyses:
        return [name for name in catalogue.ANALYSES if name in project.report.analyses]
    usual = [
        *(_USUAL if project.is_complete else ()),
        *(["reserves"] if _lines_for(project, "reserves") else []),
    ]
    return [name for name in offered_analyses() if name in usual or _is_set_up(project, name)] or ["survival"]


def _is_set_up(project: Project, name: str) -> bool:
    """Opening a format 1 file gives some analyses settings that the user never chose."""
    kind = catalogue.settings_class(name)
    return name in project.analyses and not (kind.as_released and project.analyses[name] == kind(**kind.as_released))


def _lines_for(project: Project, name: str) -> list[str]:
    """The names of the lines that a page about one line has something to say of."""
    if name == "reserves":
        return [line.name for line in project.lines if line.reserve.triangle]
    with_sample = (
        line for line in project.lines if line.data.claims or hasattr(line.claims and line.claims.size, "values")
    )
    return [line.name for line in with_sample] if name == "fit" else []


def chosen_analyses(project: Project, names: Iterable[str] | None) -> list[str]:
    """Each once, in the order of the window's pages."""
    wanted = default_analyses(project) if names is None else list(names)
    for name in wanted:
        if name not in catalogue.ANALYSES:
            message = _("There is no analysis “{name}”. Choose one of: {choices}.")
            raise UserError(message.format(name=name, choices=", ".join(catalogue.ANALYSES)))
    if not wanted:
        raise UserError(_("Choose at least one analysis."))
    return [name for name in catalogue.ANALYSES if name in wanted]


def with_those_of_every_report(project: Project, names: Iterable[str]) -> list[str]:
    return chosen_analyses(project, [*names, *(IN_EVERY_REPORT if project.is_complete else ())])


def seconds_for(project: Project, name: str) -> float:
    """About how long this analysis adds to a report."""
    try:
        return max(analysis.estimated_seconds(project, name), _QUICK_SECONDS)
    except UserError:
        return _QUICK_SECONDS


def outcomes_of(project: Project, names: Sequence[str], task: Task) -> list[PageAnswer]:
    """One analysis that refuses does not stop the others; it is an error only if none has an answer."""
    runs = [(name, line) for name in names for line in _each_line(project, name)]
    seconds = [seconds_for(project, name) for name, _line in runs]
    outcomes = []
    for place, (name, line) in enumerate(runs):
        start, end = (sum(seconds[:count]) / sum(seconds) for count in (place, place + 1))
        task.progress(start)
        inputs = project.edited({f"analyses.{name}.line": line}) if line else project
        try:
            result = analysis.run(inputs, name, task.part(start, end))
            outcomes.append(PageAnswer(name, analysis.present(inputs, name, result), line=line, result=result))
        except UserError as error:
            outcomes.append(PageAnswer(name, None, str(error), line))
    if not any(outcome.answer for outcome in outcomes):
        raise UserError(" ".join([_("None of the chosen analyses could be calculated."), *refusals(outcomes)]))
    return outcomes


def data_pages(project: Project, names: Sequence[str], task: Task) -> list[PageAnswer]:
    """Even where Data and Reserves are not chosen, their warnings bear on the verdict."""
    wanted = [name for name in DATA_PAGES if name not in names and _lines_for(project, name)]
    with suppress(UserError):
        return outcomes_of(project, wanted, task) if wanted else []
    return []


def _each_line(project: Project, name: str) -> list[str]:
    chosen = getattr(project.get(f"analyses.{name}"), "line", "")
    return (_lines_for(project, name) if project.has_several_lines and not chosen else []) or [""]


def refusals(outcomes: Iterable[PageAnswer]) -> list[str]:
    text = _("“{analysis}” is left out. {reason}")
    return [text.format(analysis=each.title, reason=each.refusal) for each in outcomes if each.answer is None]
