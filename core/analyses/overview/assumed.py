"""One list of the made-up values, by what they would do to the ratio, and the range that they leave."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from core.analyses.overview.ruin import unlimited_trials
from core.base import formatting
from core.base.i18n import _
from core.base.task import Task
from core.engines.outlook import Standing
from core.engines.year import AssumedLimit, Year, capital_with_limit
from core.parameters import keys
from core.presentation.assumptions import assumed_keys, name_of
from core.project.model import Project
from core.project.spelling import split_line_key
from core.sensitivity.assumed_ratio import OFF_BY, Assumption, assumptions_by_effect, ratio_with
from core.sensitivity.trials import RoughYearTrials, Trials
from core.sensitivity.variables import Variable, edits, variables

_FACTORS = (1 - OFF_BY, 1 + OFF_BY)
_NOISE = 1e-3
"""A smaller share of the capital may be the lattice's own error."""


@dataclass(frozen=True)
class Assumed(Assumption):
    """Its keys are of one kind, in whichever lines it was made up."""

    rises: dict[str, float] = field(default_factory=dict)
    """Of the `one_year` and the `unlimited` capital. A measure that cannot be tried is absent."""


def by_effect(today: Standing, limit: AssumedLimit | None, task: Task) -> tuple[Assumed, ...]:
    """The standard formula's and the model's. A made-up capital comes first, then what lowers the ratio most."""
    project = today.company
    found = [Assumed(**vars(each)) for each in assumptions_by_effect(project, task)]
    tried = {key for each in found for key in each.keys}
    groups: dict[str, list[str]] = {}
    for key in assumed_keys(project):
        if key not in tried and not keys.within(key, "balance_sheet"):
            groups.setdefault(name_of(key), []).append(key)
    if limit:
        # A project need not list it among its made-up values for the predictive law to assume it.
        groups[name_of(limit.keys[0])] = list(limit.keys)
    known = variables(project, one_year=True) if groups else {}
    for group in groups.values():
        task.check()
        found.append(_tried(today, tuple(group), _moved(known.values(), group), limit))
    return tuple(sorted(found, key=lambda each: (each.keys != ("capital",), each.ratio)))


def _tried(today: Standing, group: tuple[str, ...], moved: list[Variable], limit: AssumedLimit | None) -> Assumed:
    project, name = today.company, name_of(group[0])
    name, words = name[:1].upper() + name[1:], [_("a third lower"), _("a third higher")]
    if limit and group == limit.keys:
        trials = [_held_premiums(project) | dict.fromkeys(group, factor * limit.largest) for factor in _FACTORS]
        name, *words = _with_amounts(name, limit.largest)
    else:
        trials = [edits(project, _scaled(project, moved, factor)) for factor in _FACTORS if moved]
        if len(values := {each.value for each in moved}) == 1 and moved[0].parameter.unit.in_percent:
            share = values.pop() or 0.0
            own, *words = (formatting.percent(float(f"{factor * share:.3g}")) for factor in (1, *_FACTORS))
            name = f"{name}, {own}"
    if not trials:
        return Assumed(name, "", today.ratio, group, today.ratio)
    ratios = [ratio_with(today, project.edited(changes)) for changes in trials]
    return Assumed(name, words[ratios[1] <= ratios[0]], min(ratios), group, max(ratios))


def _with_amounts(name: str, amount: float) -> list[str]:
    own, *others = (formatting.money(float(f"{factor * amount:.2g}")) for factor in (1, *_FACTORS))
    return [f"{name}, {own}", *others]


def range_from(ratio: float, doubts: Iterable[Assumption]) -> tuple[float, float] | None:
    """They are independent, so their effects add in squares: those that lower the ratio, and those that raise it.

    A positive ratio's effects are taken in logarithms, so that many together cannot carry it below zero.
    """
    ends = [(each.ratio, each.highest) for each in doubts if math.isfinite(each.ratio + each.highest)]
    if not (ends and math.isfinite(ratio)):
        return None
    is_positive = min(ratio, *(low for low, _high in ends)) > 0
    there, back = (math.log, math.exp) if is_positive else (float, float)
    down = math.hypot(*(max(there(ratio) - there(low), 0.0) for low, _high in ends))
    up = math.hypot(*(max(there(high) - there(ratio), 0.0) for _low, high in ends))
    return (back(there(ratio) - down), back(there(ratio) + up)) if max(down, up) > 1e-9 else None


def with_rises(
    project: Project, assumed: Sequence[Assumed], year: Year, limit: AssumedLimit | None, task: Task
) -> tuple[Assumed, ...]:
    """With what each would add to the model's own two capitals."""
    measures = {"one_year": RoughYearTrials(project, task), "unlimited": unlimited_trials(project)(project, task)}
    known = {name: variables(project, one_year=name == "one_year").values() for name in measures if assumed}
    found = []
    for each in assumed:
        rises = {name: _rise(project, trials, _moved(known[name], each.keys)) for name, trials in measures.items()}
        if limit and each.keys == limit.keys and math.isfinite(year.required_capital):
            raised = capital_with_limit(project, year, limit.keys, (1 + OFF_BY) * limit.largest)
            rises["one_year"] = _above(year.required_capital, raised)
        found.append(replace(each, rises={name: rise for name, rise in rises.items() if rise is not None}))
    return tuple(found)


def _rise(project: Project, trials: Trials, moved: list[Variable]) -> float | None:
    if not moved or math.isinf(needed := trials.assessed({}).required_capital):
        return None
    return _above(needed, max(trials.assessed(_scaled(project, moved, each)).required_capital for each in _FACTORS))


def _above(needed: float, highest: float) -> float:
    return highest - needed if highest > (1 + _NOISE) * needed else 0.0


def _moved(known: Iterable[Variable], group: Sequence[str]) -> list[Variable]:
    # A line's made-up premium is its share of a total that is known.
    if group[0].endswith(("capital", "premium.rate")):
        return []
    sections = {_section_of(key) for key in group}
    return [each for each in known if each.value and any(keys.within(each.key, section) for section in sections)]


def _section_of(made_up: str) -> str:
    """Where the variables lie that follow from it."""
    index, own = split_line_key(made_up)
    follows = {"data.claims.years": "claims.rate", "data.premiums.years": "premium.rate", "premium": "premium.loading"}
    own = follows.get(own, own)
    return own if index is None else f"lines.{index}.{own}"


def _scaled(project: Project, moved: list[Variable], factor: float) -> dict[str, float]:
    # A file's period moves the claim rate, and not the premium with it.
    held = {} if any(each.kind.startswith("premium.") for each in moved) else _held_premiums(project)
    return held | {each.key: min(max((each.value or 0.0) * factor, each.bounds[0]), each.bounds[1]) for each in moved}


def _held_premiums(project: Project) -> dict[str, float]:
    return {project.line_key(index, "premium.rate"): line.premium_rate for index, line in enumerate(project.lines)}
