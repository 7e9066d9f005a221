"""The analyst's departures from the plain chain ladder: making them, and listing them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from core.base import formatting
from core.base.i18n import _
from core.experience.triangle import METHODS, Triangle
from core.presentation.change import Change
from core.project.model import Project


@dataclass(frozen=True)
class Edits:
    """The undoable edits of one line's triangle."""

    project: Project
    place: int
    """Of a line that has a triangle."""

    @property
    def triangle(self) -> Triangle:
        triangle = self.project.lines[self.place].reserve.triangle
        assert triangle
        return triangle

    def change(self, label: str, **values: Any) -> Change:
        return Change(
            label, {self.project.line_key(self.place, f"reserve.triangle.{key}"): values[key] for key in values}
        )

    def toggle(self, row: int, step: int) -> Change:
        left_out = tuple(sorted(set(self.triangle.left_out) ^ {(row, step)}))
        label = _("Leave out the link ratio") if (row, step) in left_out else _("Use the link ratio again")
        return self.change(label, left_out=left_out)

    def type_factor(self, step: int, factor: float | None) -> Change:
        factors = [*self.triangle.factors, *[None] * (step + 1 - len(self.triangle.factors))]
        factors[step] = factor
        while factors and factors[-1] is None:
            factors.pop()
        return self.change(
            _("Type a factor") if factor is not None else _("Estimate the factor"), factors=tuple(factors)
        )

    def listed(self) -> Iterator[tuple[str, str, Change]]:
        """What was chosen, its value, and the change that takes it back."""
        triangle, back = self.triangle, _("Take back")
        if triangle.method != "chain_ladder" and triangle.premiums:
            yield _("Method"), _(METHODS[triangle.method]), self.change(back, method="chain_ladder")
            if triangle.loss_ratio is not None:
                ratio = formatting.percent(triangle.loss_ratio)
                yield _("Expected loss ratio"), ratio, self.change(back, loss_ratio=None)
        if triangle.diagonals:
            yield _("Latest diagonals"), str(triangle.diagonals), self.change(back, diagonals=None)
        origins, steps = triangle.origins if triangle.left_out else [], step_names(triangle)
        for row, step in triangle.left_out:
            before, after = triangle.rows.array[row, step : step + 2].tolist()
            ratio = formatting.fixed(after / before, 3) if before and not triangle.opening_unknown else ""
            name = _("Link ratio left out: {origin}, months {step}").format(origin=origins[row], step=steps[step])
            yield name, ratio, Change(back, self.toggle(row, step).values)
        for step, factor in enumerate(triangle.factors):
            if factor is not None:
                name = _("Factor typed: months {step}").format(step=steps[step])
                yield name, formatting.number(factor, 6), Change(back, self.type_factor(step, None).values)
        if triangle.tail != 1:
            yield _("Tail factor"), formatting.number(triangle.tail, 6), self.change(back, tail=1.0)


def age_names(triangle: Triangle) -> list[str]:
    """The headings of the triangle's columns."""
    return [str(int(age)) if age == int(age) else formatting.number(age) for age in triangle.ages]


def step_names(triangle: Triangle) -> list[str]:
    """The headings of the development factors, each from one age to the next."""
    ages = age_names(triangle)
    return [f"{before}–{after}" for before, after in pairwise(ages)]
