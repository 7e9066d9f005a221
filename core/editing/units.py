"""Restates a project in another unit of time, so that it and its scenarios describe the same companies."""

from core.editing import scenarios
from core.project import catalogue
from core.project.model import Project
from core.project.time_units import restating


def with_time_unit(project: Project, unit: str) -> Project:
    """Claim rates, premiums and horizons follow."""
    return _restated(project, unit, project.market.per)


def with_market_period(project: Project, unit: str) -> Project:
    """Returns and volatilities follow."""
    return _restated(project, project.time_unit, unit)


def _restated(project: Project, time_unit: str, market_period: str) -> Project:
    def restated(one: Project) -> Project:
        # Settings still at their defaults are in the old unit too.
        settings = {name: one.get(f"analyses.{name}") for name in catalogue.ANALYSES}
        changes = restating(one.model_copy(update={"analyses": settings}), time_unit, market_period)
        return one.edited(changes | {"placeholders": one.placeholders, "scenarios": ()})

    if (time_unit, market_period) == (project.time_unit, project.market.per):
        return project
    base = restated(project)
    kept = [
        scenarios.as_changes(each.name, restated(scenarios.applied(project, each)), base) for each in project.scenarios
    ]
    return base.model_copy(update={"scenarios": tuple(kept)})
