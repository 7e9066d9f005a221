"""The company of a claims file: what the file cannot tell is asked for, or else assumed."""

from collections.abc import Mapping

from core.building import by_line, from_data
from core.data.series.reading import Reading
from core.editing import lines
from core.experience.severity import Empirical, Predictive
from core.experience.variation import COMMON_VARIATION, own_variation
from core.project.model import Project

EXPENSES = 0.3


def new_company(claims: Reading, begun: Project | None = None) -> Project:
    """With a line for each label of the reading, the usual expenses, and the variation that the file shows."""
    project = by_line.with_claims_file(from_data.blank_project(claims.source, begun), claims)
    if not any(line.premium and line.premium.expenses for line in project.lines):
        project = with_expenses(project)
    return with_variation(project, project.common_variation or None)


def with_tails(project: Project, largest: Mapping[int, float]) -> Project:
    """The last step: each file's sample gets its predictive tail, up to the largest possible claim.

    `largest` holds the limits that are known, by the line's place. The others are assumed.
    """
    changes: dict[str, object] = {project.line_key(index, "claims.largest"): each for index, each in largest.items()}
    for index, line in enumerate(project.lines):
        if line.claims and line.data.claims and isinstance(line.claims.size, Empirical):
            changes[project.line_key(index, "claims.size")] = Predictive(values=line.claims.size.values)
    return from_data.with_guesses_renewed(project.edited(changes))


def with_years(project: Project, years: float) -> Project:
    """The time that the undated claims of every line cover."""
    for index, line in enumerate(project.lines):
        if line.data.claims:
            alone = from_data.with_period(lines.alone(project, index), "claims", years=years)
            project = lines.with_alone(project, index, alone)
    return from_data.with_guesses_renewed(project)


def with_expenses(project: Project, expenses: float | None = None) -> Project:
    """For every line. None assumes the usual share."""
    places = [project.line_key(index, "premium.expenses") for index, line in enumerate(project.lines) if line.premium]
    if expenses is None:
        return from_data.with_guesses_renewed(from_data.assuming(project, dict.fromkeys(places, EXPENSES)))
    return from_data.with_guesses_renewed(project.edited(dict.fromkeys(places, expenses)))


def with_variation(project: Project, common: float | None = None, own: float | None = None) -> Project:
    """None assumes the common variation, and estimates each line's own from its file, over and above that."""
    if common is None:
        project = from_data.assuming(project, {"common_variation": COMMON_VARIATION})
    else:
        project = project.edited({"common_variation": common})
    changes = {
        project.line_key(index, "claims.variation"): (
            own_variation(line.data.claims, project.common_variation) if own is None else own
        )
        for index, line in enumerate(project.lines)
        if line.claims
    }
    return from_data.with_guesses_renewed(project.edited(changes))
