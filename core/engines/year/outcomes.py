"""A year's losses for a book: exact where they can be, and simulated where treaties have yearly terms."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.base.arrays import Floats
from core.base.cache import BoundedCache
from core.base.pool import map_chunks
from core.base.task import Task
from core.company.accounts import Ledger
from core.company.book import Book
from core.engines.aggregate import choice
from core.engines.aggregate.distribution import Distribution
from core.engines.aggregate.loss import AggregateLoss

_GROUPS = 32
"""Of simulated years, whose spread gives the sampling error."""
_LARGEST_CHUNK = 20_000
_FAR_YEARS = 100
_ONE_CLAIM_SHARE = 0.7


class Outcomes:
    loss: Distribution
    """Net claims plus the run-off loss."""
    outgo: Distribution
    """`loss` plus the reinstatement premiums."""
    error: float
    """Of the value at risk: the lattice's, or half the 95 % interval that random numbers leave."""
    tail_error: float
    """The same, of the tail value at risk."""
    tail_means: list[float]
    """By line: its mean loss in the years beyond the value at risk."""


@dataclass(frozen=True)
class Exact(Outcomes):
    """The year's outcomes from the aggregate loss's own distribution, without simulation."""

    aggregate: AggregateLoss
    level: float
    whole: bool = False

    @cached_property
    def loss(self) -> Distribution:  # type: ignore[override]
        return choice.distribution_of(self.aggregate, self.level, self.whole)

    @property
    def outgo(self) -> Distribution:  # type: ignore[override]
        return self.loss

    @property
    def error(self) -> float:  # type: ignore[override]
        return self.loss.error

    @property
    def tail_error(self) -> float:  # type: ignore[override]
        return self.loss.error

    @cached_property
    def tail_means(self) -> list[float]:  # type: ignore[override]
        pairs = zip(choice.contributions(self.aggregate, self.level), self.aggregate.parts, strict=True)
        return [surplus + part.mean for surplus, part in pairs]


@dataclass(frozen=True)
class Simulation:
    book: Book
    premiums: tuple[tuple[float, ...], ...]
    """Of each line's layers, where reinstatements are paid for."""
    level: float
    years: int
    seed: int


@dataclass(frozen=True, eq=False)
class Simulated(Outcomes):
    loss: Distribution
    outgo: Distribution
    error: float
    tail_error: float
    tail_means: list[float]
    claims: Distribution
    """Without the run-off."""


_SIMULATIONS: BoundedCache[Simulated] = BoundedCache(64)


def simulate(plan: Simulation, task: Task) -> Simulated:
    return _SIMULATIONS.get(plan, lambda: _simulate(plan, task))


def _simulate(plan: Simulation, task: Task) -> Simulated:
    chunks = _GROUPS * math.ceil(plan.years / _GROUPS / _LARGEST_CHUNK)
    count = math.ceil(plan.years / chunks)
    claims, loss, outgo = (np.empty((chunks, count)) for _kind in range(3))
    worst_count = math.ceil((1 - plan.level) * chunks * count - 1e-6)
    worst, bar = [np.empty((len(plan.book.lines), 0))], -math.inf
    for chunk, ledger in enumerate(_chunks(plan, chunks, count, task)):
        by_line = -replace(ledger, ceded_premium=0.0).underwriting_result
        claims[chunk], loss[chunk] = ledger.retained_claims.sum(axis=0), by_line.sum(axis=0)
        outgo[chunk] = -ledger.underwriting_result.sum(axis=0)
        worst.append(by_line[:, loss[chunk] > bar])
        if sum(each.shape[1] for each in worst) > 2 * worst_count:
            worst = [_worst_of(worst, worst_count)]
            bar = float(worst[0].sum(axis=0).min())
        task.progress((chunk + 1) / chunks)
    of_loss, far = _with_far_tail(loss, plan)
    of_outgo, far = _with_far_tail(outgo, plan) if any(map(any, plan.premiums)) else (of_loss, far)
    of_claims = _with_far_tail(claims, plan)[0] if any(line.reserve for line in plan.book.lines) else of_loss
    amount = of_outgo.var(plan.level)
    chance_error, excess_error = (
        float(np.std(each.mean(axis=1).reshape(-1, _GROUPS).mean(axis=0), ddof=1)) / math.sqrt(_GROUPS)
        for each in (outgo > amount, np.clip(outgo, amount, max(far, amount)))
    )
    error = of_outgo.error_from(plan.level, max(chance_error, math.sqrt((1 - plan.level) / loss.size)))
    tail_means = _worst_of(worst, worst_count).mean(axis=1).tolist()
    return Simulated(of_loss, of_outgo, error, 1.96 * excess_error / (1 - plan.level), tail_means, of_claims)


def _with_far_tail(years: Floats, plan: Simulation) -> tuple[Distribution, float]:
    """And the amount from which it does not rest on the sample.

    No sample holds all of a heavy tail's mean. Where the worst years are those of one huge claim, its law gives theirs.
    """
    found = Distribution.of_sample(years.ravel())
    far = found.tails <= _FAR_YEARS / years.size
    if not far.any():
        return found, math.inf
    start = float(found.amounts[far][0])
    claims = np.maximum(found.amounts[far] - float(np.minimum(years, start).mean()), 0.0)
    chance, excesses = 0.0, np.zeros_like(claims)
    for line in plan.book.lines:
        stopped = line.stop_loss.limit if line.stop_loss else 0.0
        for each in line.streams if stopped < math.inf else ():
            chance += each.rate * float(each.retained.sf(claims[:1] + stopped)[0])
            excesses += each.rate * each.retained.excess(claims + stopped)
    if chance < _ONE_CLAIM_SHARE * found.tails[far][0]:
        return found, math.inf
    nearer = found.excesses[~far] - found.excesses[far][0] + excesses[0]
    return replace(
        found, excesses=np.append(nearer, excesses), mean=found.mean - found.excesses[far][0] + excesses[0]
    ), start


def _chunks(plan: Simulation, chunks: int, count: int, task: Task) -> Iterator[Ledger]:
    """The legs that chance decides, as [line, year]. Of the ceded premium, that is the reinstatement premiums."""
    from core.engines.generator.periods import Scenarios

    def draw(chunk: int) -> Ledger:
        year = Scenarios(plan.book, count, plan.seed, chunk).advance(run_off=True)
        paid = year.reinstatement_premiums(plan.premiums)
        return Ledger(ceded_premium=paid, retained_claims=year.net, run_off=year.run_off)

    return map_chunks(draw, range(chunks), task)


def _worst_of(years: list[Floats], count: int) -> Floats:
    joined = np.concatenate(years, axis=1)
    return joined[:, np.argsort(-joined.sum(axis=0), kind="stable")[:count]]
