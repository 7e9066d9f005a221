"""The values that the program made up, in order of what they would do to the capital if they were wrong."""

import math
from dataclasses import dataclass

from core.base.task import Task
from core.engines.year.capital import Year
from core.engines.year.ranges import AssumedLimit, capital_with_limit
from core.parameters import keys
from core.presentation.assumptions import assumed_keys, name_of
from core.project.model import Project
from core.project.spelling import split_line_key
from core.sensitivity.trials import RoughYearTrials, Trials
from core.sensitivity.variables import variables

OFF_BY = 1 / 3
"""A made-up value may well be off by this share of itself."""
_NOISE = 1e-3
"""A smaller share of the capital may be the lattice's own error."""


@dataclass(frozen=True)
class Assumed:
    keys: tuple[str, ...]
    """Of one kind, in whichever lines it was made up."""
    rises: dict[str, float]
    """Of the `one_year` and the `unlimited` capital. A measure that cannot be tried is absent."""

    @property
    def effect(self) -> float:
        return max(self.rises.values(), default=0.0)


def assumed_values(project: Project, year: Year, limit: AssumedLimit | None, task: Task) -> tuple[Assumed, ...]:
    groups: dict[str, list[str]] = {}
    for key in assumed_keys(project):
        groups.setdefault(name_of(key), []).append(key)
    if limit:
        # A project need not list it among its made-up values for the predictive law to assume it.
        groups[name_of(limit.keys[0])] = list(limit.keys)
    measures = {"one_year": RoughYearTrials(project, task), "unlimited": Trials(project, task)}
    found = []
    for group in groups.values():
        rises = {name: _rise(project, trials, group) for name, trials in measures.items()}
        if limit and tuple(group) == limit.keys and math.isfinite(year.required_capital):
            raised = capital_with_limit(project, year, limit.keys, (1 + OFF_BY) * limit.largest)
            rises["one_year"] = _above(year.required_capital, raised)
        found.append(Assumed(tuple(group), {name: rise for name, rise in rises.items() if rise is not None}))
    return tuple(sorted(found, key=lambda each: (each.keys != ("capital",), -each.effect)))


def _rise(project: Project, trials: Trials, group: list[str]) -> float | None:
    known = variables(project, one_year=isinstance(trials, RoughYearTrials))
    moved = [each for each in known.values() if each.value and any(_follows(each.key, key) for key in group)]
    # A line's made-up premium is its share of a total that is known.
    if not moved or group[0].endswith(("capital", "premium.rate")):
        return None
    if math.isinf(needed := trials.assessed({}).required_capital):
        return None
    # A file's period moves the claim rate, and not the premium with it.
    held = {
        project.line_key(index, "premium.rate"): line.premium_rate
        for index, line in enumerate(project.lines)
        if not any(each.kind.startswith("premium.") for each in moved)
    }
    tried = [
        held | {each.key: min(max((each.value or 0.0) * factor, each.bounds[0]), each.bounds[1]) for each in moved}
        for factor in (1 - OFF_BY, 1 + OFF_BY)
    ]
    return _above(needed, max(trials.assessed(values).required_capital for values in tried))


def _above(needed: float, highest: float) -> float:
    return highest - needed if highest > (1 + _NOISE) * needed else 0.0


def _follows(variable: str, made_up: str) -> bool:
    index, own = split_line_key(made_up)
    own = {"data.claims.years": "claims.rate", "data.premiums.years": "premium.rate", "premium": "premium.loading"}.get(
        own, own
    )
    return keys.within(variable, own if index is None else f"lines.{index}.{own}")
