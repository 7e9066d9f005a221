"""What the solvency ratio of the standard formula rests on without the analyst's word, in order of effect."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from core.base import formatting
from core.base.i18n import _
from core.base.task import Task
from core.engines.standard_formula.assessment import Solvency, solvency_of
from core.parameters import keys
from core.project.balance_sheet import Asset, credit_step
from core.project.model import Project
from core.project.spelling import split_line_key

_MAN_MADE = 0.25
"""Of premium and reserve risk. At real insurers catastrophe risk is a fifth of that or more."""
_RISKIEST = ("credit", "general_liability", "miscellaneous")

_Changes = dict[str, Any]


@dataclass(frozen=True)
class Assumption:
    """A value that was made up or left out, and the ratio if it were otherwise."""

    name: str
    otherwise: str
    """The value that was tried, in words."""
    ratio: float
    keys: tuple[str, ...]


def assumptions_by_effect(project: Project, task: Task) -> tuple[Assumption, ...]:
    """Those that would lower the ratio most come first. Empty without a balance sheet."""
    if not project.balance_sheet:
        return ()
    today, found = solvency_of(project), []
    for name, otherwise, trials in _trials(project, today):
        task.check()
        if trials[0]:
            ratio = min(solvency_of(project.edited(changes)).ratio for changes in trials)
            found.append(Assumption(name, otherwise, ratio, tuple(trials[0])))
    return tuple(sorted((each for each in found if math.isfinite(each.ratio)), key=lambda each: each.ratio))


def _trials(project: Project, today: Solvency) -> Iterator[tuple[str, str, list[_Changes]]]:
    def made_up(own: str) -> list[str]:
        return [key for key in project.placeholders if keys.within(split_line_key(key)[1], own)]

    def of_lines(key: str, value: Any, assumed: Callable[[Any], object]) -> _Changes:
        own = ((project.line_key(at, key), line) for at, line in enumerate(project.lines))
        return {key: value for key, line in own if key in project.placeholders or assumed(line)}

    durations = [_assets(project, "duration", lambda row, by=by: by * (row.duration or 0.0)) for by in (0.5, 2.0)]  # type: ignore[misc]
    yield _("The bonds' durations"), _("half or twice as long"), durations
    lower = _assets(project, "rating", lambda row: min((credit_step(row.rating) or 0) + 1, 6))
    yield _("The ratings"), _("one step lower"), [lower]
    curve = today.position.curve
    if made_up("balance_sheet.curve"):
        yield (
            _("The risk-free rate"),
            _("a point lower or higher"),
            [{"balance_sheet.curve": vars(curve.shifted(points))} for points in (-0.01, 0.01)],
        )
    segments = [of_lines("segment", each, lambda line: line.segment is None) for each in _RISKIEST]
    yield _("The segments"), _("the riskiest"), segments
    sooner = of_lines(
        "reserve.payments", (1.0,), lambda line: line.held_reserve.amount and line.held_reserve.payments_assumed
    )
    yield _("The reserves' payment pattern"), _("all paid in a year"), [sooner]
    if project.regulator.man_made is None and project.regulator.given.catastrophe is None:
        amount = _MAN_MADE * today.non_life.premium_and_reserve
        text = formatting.money(amount, project.currency, digits=2)
        yield _("No man-made catastrophe"), text, [{"regulator.man_made": amount}]
    listed, panel = project.get("balance_sheet.reinsurers"), today.position.reinsurers
    if len(panel) > len(listed):
        weaker = (*listed, panel[-1].model_copy(update={"rating": "BB"}))
        yield _("A reinsurer rated A"), _("rated BB"), [{"balance_sheet.reinsurers": weaker}]
    # An amount that is made up, and that the formula takes as it is.
    for own, name in (
        ("premium.rate", _("The premium")),
        ("premium.loading", _("The premium")),
        ("reserve.amount", _("The reserve")),
    ):
        lines = [split_line_key(key)[0] or 0 for key in made_up(own)]
        key = "premium.rate" if own.startswith("premium") else own
        higher = {(full := project.line_key(at, key)): 4 / 3 * project.get(full) for at in lines}
        yield name, _("a third higher"), [higher]


def _assets(project: Project, name: str, other: Callable[[Asset], Any]) -> _Changes:
    """All the rows at once, with this field changed wherever it was made up."""
    rows, prefix = project.get("balance_sheet.assets"), "balance_sheet.assets."
    own = (key.removeprefix(prefix).split(".") for key in project.placeholders if key.startswith(prefix))
    places = {int(steps[0]) for steps in own if steps[1:] == [name]}
    changed = (row.model_copy(update={name: other(row)}) if at in places else row for at, row in enumerate(rows))
    return {"balance_sheet.assets": tuple(changed)} if places else {}
