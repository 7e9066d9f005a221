"""Paths of the jump market, payment by payment, for several shares at once.

Capital is Xₜ = x/Dₜ + Rₜ, where R is what a company with no capital would hold. It is ruined exactly when x is below
the path's loss, max(−Rₜ·Dₜ), so one path serves every capital. The price is exact. Payments that follow each other
while it moves by less than 0.5 % are discounted together, which saves most of the work in a large company.
"""

import math
from typing import NamedTuple

import numpy as np

from core.analyses.jump_market.model import JumpModel
from core.base.arrays import Floats
from core.kernels import kernel
from core.kernels.sampling import Sampler, draw, draw_from_table, exponential_table, sampler_for
from core.kernels.streams import LANES, Bits, generator, lane_states, next_bits, uniform

_PRICE_TOLERANCE = 0.005
_RESERVE, _DISCOUNT, _LOSS = range(3)


class _Insurer(NamedTuple):
    event_rate: float
    claim_chance: float
    premium_factor: float
    kept: float
    retention: float
    premiums: Sampler
    claims: Sampler
    exponential: Floats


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


def simulate(
    model: JumpModel, shares: Floats, times: Floats, paths: int, stream: tuple[int, ...], stop: np.ndarray
) -> Simulated:
    """`stream` is the seed and the chunk's index. A non-zero `stop[0]` ends it early."""
    insurer = _Insurer(
        model.event_rate,
        model.claims.rate / model.event_rate,
        model.premiums.factor,
        model.claims.factor,
        model.claims.cap,
        sampler_for(model.premiums.law),
        sampler_for(model.claims.law),
        exponential_table(),
    )
    market = _Market(model.riskless_rate, model.stock_drift, model.jump_rate, model.reversion, model.clip)
    prices, books = np.zeros((paths, len(times))), np.zeros((paths, len(times), 3, len(shares)))
    _run(insurer, market, shares, times, generator(*stream, 0), lane_states(*stream, 1), stop, prices, books)
    return Simulated(prices, books[:, :, _RESERVE], books[:, :, _DISCOUNT], books[:, :, _LOSS])


@kernel
def _draw_payments(insurer: _Insurer, states: Bits, waits: Floats, amounts: Floats, claims: Floats) -> None:
    draw_from_table(insurer.exponential, states, waits)
    draw(insurer.premiums, states, amounts)
    draw(insurer.claims, states, claims)
    next_bits(states)
    for lane in range(LANES):
        waits[lane] /= insurer.event_rate
        paid, received = min(insurer.kept * claims[lane], insurer.retention), insurer.premium_factor * amounts[lane]
        amounts[lane] = -paid if uniform(states, lane) < insurer.claim_chance else received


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
    insurer: _Insurer,
    market: _Market,
    shares: Floats,
    times: Floats,
    random: np.random.Generator,
    states: Bits,
    stop: np.ndarray,
    prices: Floats,
    books: Floats,
) -> None:
    waits, amounts, spare, lane = np.empty(LANES), np.empty(LANES), np.empty(LANES), 0
    _draw_payments(insurer, states, waits, amounts, spare)
    book = np.empty((3, len(shares)))
    fastest = max(abs(market.riskless_rate), abs(market.stock_drift))
    for path in range(len(prices)):
        book[_RESERVE], book[_DISCOUNT], book[_LOSS] = 0.0, 1.0, 0.0
        now, memory, log_price, recorded = 0.0, 0.0, 0.0, 0
        jump_at, payment_at = random.exponential() / market.jump_rate, random.exponential() / insurer.event_rate
        while recorded < len(times):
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
                    total += amounts[lane]
                    lowest = min(lowest, total)
                    payment_at += waits[lane]
                    lane += 1
                    if lane == LANES:
                        if stop[0]:
                            return
                        _draw_payments(insurer, states, waits, amounts, spare)
                        lane = 0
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
