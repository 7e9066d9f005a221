"""A year's losses for a book: exact where they can be, and simulated where treaties have yearly terms."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from core.base.arrays import Floats
from core.base.pool import map_chunks
from core.base.task import Task
from core.company.book import Book
from core.engines.estimation.resamples import Evidence
from core.engines.period import choice
from core.engines.period.claims import Resampled
from core.engines.period.distribution import Distribution
from core.engines.period.total import Total
from core.laws.slices import capped

_LARGEST_CHUNK = 20_000


@dataclass(frozen=True)
class Doubt:
    """How the data's error is drawn."""

    evidence: tuple[Evidence | None, ...]
    """By line."""
    places: tuple[int, ...]
    """Of the lines in their company, on which their random numbers depend."""
    seed: int
    count: int

    def of_line(self, index: int) -> Self | None:
        own = replace(self, evidence=(self.evidence[index],), places=(self.places[index],))
        return own if self.evidence[index] else None

    def total(self, total: Total) -> Total:
        parts = tuple(
            replace(part, resampled=_resampled(evidence, self.seed, place, self.count)) if evidence else part
            for part, evidence, place in zip(total.parts, self.evidence, self.places, strict=True)
        )
        return replace(total, parts=parts)

    def book(self, book: Book, index: int) -> Book:
        lines = list(book.lines)
        for line, (evidence, place) in enumerate(zip(self.evidence, self.places, strict=True)):
            if evidence:
                factor, law = evidence.resample(self.seed, place, index)
                assert law
                lines[line] = replace(lines[line], rate=lines[line].rate * factor, gross=capped(law, evidence.cap))
        return replace(book, lines=tuple(lines))


@lru_cache(maxsize=64)
def _resampled(evidence: Evidence, seed: int, place: int, count: int) -> Resampled:
    drawn = [evidence.resample(seed, place, index) for index in range(count)]
    return Resampled.of([each.factor for each in drawn], [each.law for each in drawn if each.law], evidence.cap)


class Outcomes:
    loss: Distribution
    """Net claims plus the run-off loss."""
    outgo: Distribution
    """`loss` plus the reinstatement premiums."""
    error: float
    """Of the value at risk: the lattice's, or half the 95 % interval that random numbers leave."""
    contributions: list[float]
    """By line: its mean loss in the years beyond the value at risk, less its mean in all."""


@dataclass(frozen=True)
class Exact(Outcomes):
    total: Total
    level: float
    whole: bool = False

    @cached_property
    def loss(self) -> Distribution:  # type: ignore[override]
        return choice.distribution_of(self.total, self.level, self.whole)

    @property
    def outgo(self) -> Distribution:  # type: ignore[override]
        return self.loss

    @cached_property
    def error(self) -> float:  # type: ignore[override]
        if not self.total.is_resampled or self.total.chance_of_any <= 1 - self.level:
            return self.loss.error
        return self.loss.error_from(self.level, choice.resampling_error(self.total, self.level))

    @cached_property
    def contributions(self) -> list[float]:  # type: ignore[override]
        return choice.contributions(self.total, self.level)


@dataclass(frozen=True)
class Simulation:
    book: Book
    premiums: tuple[tuple[float, ...], ...]
    """Of each line's layers, where reinstatements are paid for."""
    level: float
    years: int
    seed: int
    doubt: Doubt | None = None


@dataclass(frozen=True, eq=False)
class Simulated(Outcomes):
    loss: Distribution
    outgo: Distribution
    error: float
    contributions: list[float]
    claims: Distribution
    """Without the run-off."""


_KEPT: dict[Simulation, Simulated] = {}
_MOST_KEPT = 32


def simulate(plan: Simulation, task: Task) -> Simulated:
    """The last few are kept. An lru_cache would not do, as the task is no part of the key."""
    found = _KEPT.pop(plan, None) or _simulate(plan, task)
    _KEPT[plan] = found
    for oldest in list(_KEPT)[:-_MOST_KEPT]:
        _KEPT.pop(oldest, None)
    return found


def _simulate(plan: Simulation, task: Task) -> Simulated:
    groups = plan.doubt.count if plan.doubt else choice.GROUPS
    chunks = groups * math.ceil(plan.years / groups / _LARGEST_CHUNK)
    count = math.ceil(plan.years / chunks)
    claims, loss, outgo = (np.empty((chunks, count)) for _kind in range(3))
    worst_count, sums = math.ceil((1 - plan.level) * chunks * count - 1e-6), np.zeros(len(plan.book.lines))
    worst, bar = [np.empty((len(sums), 0))], -math.inf
    for chunk, (net, by_line, paid) in enumerate(_chunks(plan, chunks, count, task)):
        claims[chunk], loss[chunk] = net, by_line.sum(axis=0)
        outgo[chunk] = loss[chunk] + paid
        sums += by_line.sum(axis=1)
        worst.append(by_line[:, loss[chunk] > bar])
        if sum(each.shape[1] for each in worst) > 2 * worst_count:
            worst = [_worst_of(worst, worst_count)]
            bar = float(worst[0].sum(axis=0).min())
        task.progress((chunk + 1) / chunks)
    of_loss = Distribution.of_sample(loss.ravel())
    of_outgo = Distribution.of_sample(outgo.ravel()) if any(map(any, plan.premiums)) else of_loss
    of_claims = Distribution.of_sample(claims.ravel()) if any(line.reserve for line in plan.book.lines) else of_loss
    # Chunks that share a resample share a group.
    chances = (outgo > of_outgo.value_at_risk(plan.level)).mean(axis=1).reshape(-1, groups).mean(axis=0)
    chance_error = max(float(np.std(chances, ddof=1)) / math.sqrt(groups), math.sqrt((1 - plan.level) / loss.size))
    contributions = _worst_of(worst, worst_count).mean(axis=1) - sums / loss.size
    return Simulated(
        of_loss, of_outgo, of_outgo.error_from(plan.level, chance_error), contributions.tolist(), of_claims
    )


def _chunks(plan: Simulation, chunks: int, count: int, task: Task) -> Iterator[tuple[Floats, Floats, Floats]]:
    """The company's net claims, each line's loss, and the reinstatement premiums."""
    from core.engines.generator.periods import Scenarios

    def draw(chunk: int) -> tuple[Floats, Floats, Floats]:
        book = plan.doubt.book(plan.book, chunk % plan.doubt.count) if plan.doubt else plan.book
        year = Scenarios(book, count, plan.seed, chunk).advance(run_off=True)
        paid = np.sum(
            [np.array(own) @ due for own, due in zip(plan.premiums, year.reinstatements, strict=True)], axis=0
        )
        return year.net.sum(axis=0), year.net + year.run_off, paid

    return map_chunks(draw, range(chunks), task)


def _worst_of(years: list[Floats], count: int) -> Floats:
    joined = np.concatenate(years, axis=1)
    return joined[:, np.argsort(-joined.sum(axis=0), kind="stable")[:count]]
