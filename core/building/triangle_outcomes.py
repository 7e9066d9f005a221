"""What a reading of triangles comes to, before it is accepted: a reading that no insurer could have is a question."""

import datetime
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.data.choices import OpenChoice
from core.data.source import Source
from core.data.triangles.choices import OUTCOMES, TriangleChoices
from core.data.triangles.reader import Understanding, understand
from core.data.triangles.shape import BASES, last_day, month_of
from core.experience.development.runoff import project
from core.experience.triangle import Triangle

# A young book of long-tailed business may owe ten times what it has paid.
_MOST_RESERVE = 15.0
_LEAST_RESERVE = -0.05
_LOSS_RATIOS = (0.02, 5.0)
_MOST_ANSWERS_TRIED = 6


@dataclass(frozen=True)
class Outcome:
    """Of one triangle or of several together. NaN stands for what cannot be had."""

    latest: float
    reserve: float
    ultimate: float
    premium: float

    @classmethod
    def of(cls, triangle: Triangle) -> "Outcome":
        latest, premium = triangle.latest_total, sum(triangle.premiums) or math.nan
        try:
            projection = project(triangle)
        except UserError:
            return cls(latest, math.nan, math.nan, premium)
        reserve = float(projection.reserves.sum())
        ultimate = float((projection.ladder.latest + projection.to_come).sum())
        return cls(latest, reserve if abs(reserve) > 1e-12 * abs(latest) else 0.0, ultimate, premium)

    @classmethod
    def total(cls, outcomes: Iterable["Outcome"]) -> "Outcome":
        return cls(*np.sum([list(vars(each).values()) for each in outcomes], axis=0).tolist())

    def figures(self) -> dict[str, str]:
        """By caption, those that are known."""
        over_latest = self.reserve / self.latest if self.latest else math.nan
        found: dict[str, tuple[float, Callable[[float], str]]] = {
            _("Latest diagonal"): (self.latest, formatting.money),
            _("Reserve"): (self.reserve, formatting.money),
            _("Reserve over the diagonal"): (over_latest, _percent),
            _("Ultimates over premium"): (self.ultimate / self.premium, _percent),
        }
        return {caption: written(value) for caption, (value, written) in found.items() if math.isfinite(value)}


@dataclass
class Examined:
    """A file's triangles with their outcomes. They may be used only if there is no `obstacle`."""

    found: Understanding
    obstacle: UserError | None
    triangles: dict[str, Triangle] = field(default_factory=dict)
    outcomes: dict[str, Outcome] = field(default_factory=dict)


def examine(source: Source, choices: TriangleChoices, task: Task | None = None) -> Examined:
    """Where the reading ends in a question, each answer is tried, and the question tells what each would give."""
    examined = _examined(source, choices, task)
    question = examined.obstacle
    if isinstance(question, OpenChoice) and question.choice not in ("filters", "outcome"):
        for value in list(question.options)[:_MOST_ANSWERS_TRIED]:
            other = _examined(source, answered(choices, question.choice, value), task)
            if other.outcomes and math.isfinite(reserve := Outcome.total(other.outcomes.values()).reserve):
                question.outcomes[value] = _("reserve {amount}").format(amount=formatting.money(reserve))
    return examined


def answered(choices: TriangleChoices, choice: str, value: Any) -> TriangleChoices:
    """The choices with one answer to an `OpenChoice`."""
    if choice == "valuation_date" and isinstance(value, str):
        value = datetime.date.fromisoformat(value)
    return replace(choices, **{choice: value}, range_follows=choices.range_follows and choice != "range")


def _examined(source: Source, choices: TriangleChoices, task: Task | None) -> Examined:
    found = understand(source, choices, task)
    try:
        triangles = {label: Triangle.from_reading(each) for label, each in found.triangles.items()}
    except UserError as error:
        return Examined(found, error)
    outcomes = {label: Outcome.of(each) for label, each in triangles.items()}
    doubts = [_to_accept(text) for text in found.work.doubts]
    for label, triangle in triangles.items():
        for doubt in _doubts(triangle, outcomes[label], choices):
            doubt.args = (f"{label}: {doubt}",) if len(triangles) > 1 else doubt.args
            doubts.append(doubt)
    if choices.outcome:
        found.work.warnings += map(str, doubts)
    return Examined(
        found, found.obstacle or (doubts[0] if doubts and not choices.outcome else None), triangles, outcomes
    )


def _doubts(triangle: Triangle, outcome: Outcome, choices: TriangleChoices) -> Iterator[OpenChoice]:
    latest, reserve, loss_ratio = outcome.latest, outcome.reserve, outcome.ultimate / outcome.premium
    if latest <= 0:
        yield _to_accept(_("The latest diagonal is not positive. If payments have a minus, multiply by −1."))
    elif not np.isnan(triangle.rows.array[-1]).any() and not choices.valuation_date:
        yield _about_the_square(triangle)
    elif reserve > _MOST_RESERVE * latest:
        message = _("The reserve would be {times} times the latest diagonal, which hardly any insurer has.")
        yield _to_accept(message.format(times=formatting.number(reserve / latest, 2)))
    elif reserve < _LEAST_RESERVE * latest and triangle.basis == "paid" and not choices.basis:
        message = _("The amounts fall with age, so as paid amounts they give a negative reserve. What are they?")
        yield OpenChoice(message, "basis", {name: _(label) for name, label in BASES.items()})
    if latest > 0 and (loss_ratio < _LOSS_RATIOS[0] or loss_ratio > _LOSS_RATIOS[1]):
        message = _("The ultimates would be {share} of the premium. Claims and premiums may be in different units.")
        yield _to_accept(message.format(share=_percent(loss_ratio)))


def _about_the_square(triangle: Triangle) -> OpenChoice:
    message = _("Even the newest origin is known to its last age, so nothing is left to reserve for.")
    if triangle.start is None:
        return _to_accept(message)
    spans = (triangle.origin_months * len(triangle.rows), round(triangle.months_covered))
    days = [last_day(month_of(triangle.start) + months - 1) for months in spans]
    question = message + " " + _("Which is the valuation date?")
    return OpenChoice(question, "valuation_date", {str(day): formatting.date(day) for day in days})


def _to_accept(message: str) -> OpenChoice:
    return OpenChoice(message, "outcome", {name: _(label) for name, label in OUTCOMES.items()})


def _percent(share: float) -> str:
    return formatting.percent(share, 1)
