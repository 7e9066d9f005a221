"""Which analyses go into a report, and running them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from core.analyses import analysis
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.presentation.answer import Answer
from core.project import catalogue
from core.project.model import Project

REPORT_FORMATS = ("docx", "pdf", "xlsx")
_ALWAYS = ("fit", "survival")
_PART_OF_SURVIVAL = "equilibrium"
_QUICK_SECONDS = 0.2


@dataclass(frozen=True)
class Outcome:
    name: str
    answer: Answer | None
    refusal: str = ""
    """Why there is no answer."""

    @property
    def title(self) -> str:
        return catalogue.title_of(self.name)


def offered_analyses() -> list[str]:
    return [name for name in catalogue.ANALYSES if name != _PART_OF_SURVIVAL]


def default_analyses(project: Project) -> list[str]:
    """The data, survival, and whatever the user has set up."""
    set_up = [*project.analyses, *("reserves" for line in project.book if line.reserve.triangle)]
    names = [name for name in offered_analyses() if name in _ALWAYS or name in set_up]
    return [name for name in names if not _lacks_claims(project, name)] or names


def _lacks_claims(project: Project, name: str) -> bool:
    """True where it is plain without calculating that one of the usual analyses has nothing to work on."""
    sample = project.data.claims or hasattr(project.claims and project.claims.size, "values")
    return (name == "fit" and not sample) or (name == "survival" and project.claims is None)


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


def seconds_for(project: Project, name: str) -> float:
    try:
        return max(analysis.estimated_seconds(project, name), _QUICK_SECONDS)
    except UserError:
        return _QUICK_SECONDS


def outcomes_of(project: Project, names: Sequence[str], task: Task) -> list[Outcome]:
    """One analysis that refuses does not stop the others; it is an error only if none has an answer."""
    seconds = [seconds_for(project, name) for name in names]
    outcomes = []
    for place, name in enumerate(names):
        start, end = (sum(seconds[:count]) / sum(seconds) for count in (place, place + 1))
        task.progress(start)
        try:
            outcomes.append(Outcome(name, analysis.answer(project, name, task.part(start, end))))
        except UserError as error:
            outcomes.append(Outcome(name, None, str(error)))
    if not any(outcome.answer for outcome in outcomes):
        raise UserError(" ".join([_("None of the chosen analyses could be calculated."), *refusals(outcomes)]))
    return outcomes


def refusals(outcomes: Iterable[Outcome]) -> list[str]:
    text = _("“{analysis}” is left out. {reason}")
    return [text.format(analysis=each.title, reason=each.refusal) for each in outcomes if each.answer is None]
