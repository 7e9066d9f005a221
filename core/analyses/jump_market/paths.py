"""Paths of the jump market, for several shares at once.

Capital is Xₜ = x/Dₜ + Rₜ, where R is what a company with no capital would hold. It is ruined exactly when x is below
the path's loss, max(−Rₜ·Dₜ), so one path serves every capital. The price is exact. Payments that follow each other
while it moves by less than 0.5 % are discounted together, which saves most of the work in a large company.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.analyses.jump_market.model import JumpModel
from core.base.arrays import Floats, Integers
from core.engines.paths import END, FLOW, HIGH, JUMP, LossProcess
from core.kernels import kernel
from core.kernels.streams import generator

_PRICE_TOLERANCE = 0.005
_NODES_A_YEAR = 24
_RESERVE, _DISCOUNT, _LOSS = range(3)


class _Market(NamedTuple):
    riskless_rate: float
    stock_drift: float
    jump_rate: float
    reversion: float
    clip: float


class Simulated(NamedTuple):
    """By path and time; all but the price also by share."""

    log_price: Floats
    reserve: Floats
    discount: Floats
    loss: Floats


def course_for(model: JumpModel, horizon: float, steps: int = 2) -> LossProcess:
    """Where small payments creep, they are booked in the middle of each move, so moves must be short."""
    pace = max(abs(model.riskless_rate), abs(model.stock_drift), model.jump_rate) / model.years
    process = replace(model.process, horizon=horizon * model.years, memory=1 / max(pace, 1.0))
    return (
        process if process.exact else replace(process, nodes=steps * math.ceil(_NODES_A_YEAR * process.horizon / steps))
    )


def simulate(
    model: JumpModel,
    process: LossProcess,
    shares: Floats,
    times: Floats,
    paths: int,
    key: tuple[int, ...],
    stop: np.ndarray,
) -> Simulated:
    """`key` is the seed and the chunk's index. A non-zero `stop[0]` ends it early."""
    market = _Market(
        *map(float, (model.riskless_rate, model.stock_drift, model.jump_rate, model.reversion, model.clip))
    )
    prices, books = np.zeros((paths, len(times))), np.zeros((paths, len(times), 3, len(shares)))
    random, first = generator(*key, 2), 0
    for moves, starts in process.batches(paths, *key):
        _run(moves, starts, 1 / model.years, market, shares, times, random, stop, prices[first:], books[first:])
        first += len(starts) - 1
        if stop[0]:
            break
    return Simulated(prices, books[:, :, _RESERVE], books[:, :, _DISCOUNT], books[:, :, _LOSS])


@kernel
def _pull(market: _Market, memory: float, span: float) -> tuple[float, float]:
    """b·∫z over the span with z clipped, and z at its end."""
    size, fading = abs(memory), market.reversion * span
    left = size * math.exp(-fading)
    pull = size - left
    if size > market.clip:
        clipped = min(math.log(size / market.clip), fading)
        pull = market.clip * clipped + max(market.clip - left, 0.0)
    return math.copysign(pull, memory), math.copysign(left, memory)


@kernel
def _grow(book: Floats, place: int, factor: float) -> None:
    # The limits keep a price that has collapsed or exploded from turning the books into NaN.
    factor = min(max(factor, 1e-100), 1e100)
    book[_RESERVE, place] = min(max(book[_RESERVE, place] * factor, -1e150), 1e150)
    book[_DISCOUNT, place] = min(max(book[_DISCOUNT, place] / factor, 1e-150), 1e150)


@kernel
def _run(
    moves: Floats,
    starts: Integers,
    per_year: float,
    market: _Market,
    shares: Floats,
    times: Floats,
    random: np.random.Generator,
    stop: np.ndarray,
    prices: Floats,
    books: Floats,
) -> None:
    book = np.empty((3, len(shares)))
    fastest = max(abs(market.riskless_rate), abs(market.stock_drift))
    for path in range(len(starts) - 1):
        book[_RESERVE], book[_DISCOUNT], book[_LOSS] = 0.0, 1.0, 0.0
        now, memory, log_price, recorded, move = 0.0, 0.0, 0.0, 0, starts[path]
        jump_at, payment_at = random.exponential() / market.jump_rate, per_year * moves[move, END]
        while recorded < len(times) and not stop[0]:
            boundary = min(jump_at, times[recorded])
            span = min(payment_at, boundary) - now
            pull, memory = _pull(market, memory, span)
            now = min(payment_at, boundary)
            stock, riskless = market.stock_drift * span - pull, market.riskless_rate * span
            log_price += stock
            for place, share in enumerate(shares):
                _grow(book, place, math.exp(riskless + share * (stock - riskless)))
            if payment_at < boundary:
                speed = fastest + market.reversion * min(abs(memory), market.clip)
                until, total, lowest = min(now + _PRICE_TOLERANCE / speed, boundary), 0.0, np.inf
                while True:
                    lowest = min(lowest, total - moves[move, HIGH])
                    total -= moves[move, FLOW] + moves[move, JUMP]
                    lowest = min(lowest, total)
                    move += 1
                    if move == starts[path + 1]:
                        payment_at = np.inf
                    elif moves[move, FLOW]:
                        payment_at = per_year * (moves[move - 1, END] + moves[move, END]) / 2
                    else:
                        payment_at = per_year * moves[move, END]
                    if payment_at >= until:
                        break
                for place in range(len(shares)):
                    shortfall = -(book[_RESERVE, place] + lowest) * book[_DISCOUNT, place]
                    book[_LOSS, place] = max(book[_LOSS, place], shortfall)
                    book[_RESERVE, place] += total
            elif jump_at < times[recorded]:
                jump = random.standard_normal()
                memory, log_price = memory + jump, log_price + jump
                for place, share in enumerate(shares):
                    _grow(book, place, 1 + share * math.expm1(jump))
                jump_at += random.exponential() / market.jump_rate
            else:
                prices[path, recorded] = log_price
                for row in range(3):
                    for place in range(len(shares)):
                        books[path, recorded, row, place] = book[row, place]
                recorded += 1
