"""Yearly terms for whatever knows no calendar: the survival equation, a rough year, a period of any length.

A layer with yearly terms pays of every claim the share that it pays on average. A stop loss returns its expected
recovery as income; only an unlimited one also caps each claim. Expected profit stays what it is on every other page.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.company.book import Book, LineRisk
from core.company.treaties import Cover, retained_law
from core.engines.aggregate.loss import AggregateLoss, Part
from core.engines.pricing.prices import LinePrices
from core.engines.pricing.recoveries import layer_recovery
from core.laws.slices import Sliced, sliced


class AveragedLine(NamedTuple):
    """A line whose treaties all work claim by claim."""

    retained: tuple[Sliced, ...]
    """For each of its `streams`, the law of a claim net of all treaties."""
    income: float
    """A year. Less the year's expected `retained` claims, it is the line's expected profit."""


def averaged_lines(book: Book, prices: Sequence[LinePrices]) -> list[AveragedLine]:
    """In the order of the book's lines. A line without yearly terms comes back as it is."""
    return [_averaged(*pair, book.common_variation) for pair in zip(book.lines, prices, strict=True)]


def averaged_loss(book: Book, prices: Sequence[LinePrices], years: float = 1.0) -> tuple[AggregateLoss, float]:
    """Net claims plus run-off over `years`, and the income that goes with them."""
    lines, loss = averaged_lines(book, prices), AggregateLoss.of(book, years)
    parts = tuple(_with_laws(part, *line.retained) for part, line in zip(loss.parts, lines, strict=True))
    return replace(loss, parts=parts), years * sum(line.income for line in lines)


def _with_laws(part: Part, own: Sliced, *of_perils: Sliced) -> Part:
    perils = tuple(replace(peril, law=law) for peril, law in zip(part.perils, of_perils, strict=True))
    return replace(part, law=own, perils=perils)


def _averaged(line: LineRisk, prices: LinePrices, common_variation: float) -> AveragedLine:
    laws = []
    for stream, paid_shares in line.by_stream(prices.paid_shares):
        shares: dict[Cover, float] = {}
        for layer, paid in zip(stream.layers, paid_shares, strict=True):
            shares |= _paid_shares(stream, layer, paid, common_variation)
        net = retained_law(stream.gross, stream.retained_share, list(shares), list(shares.values()))
        if line.stop_loss and line.stop_loss.limit == math.inf:
            top = float(net.claim_for(np.array([line.stop_loss.attachment]))[0])
            net = sliced(net.whole, tuple(each._replace(end=min(each.end, top)) for each in net.slices))
        laws.append(net)
    claims = sum(stream.rate * law.mean for stream, law in zip(line.streams, laws, strict=True))
    return AveragedLine(tuple(laws), prices.profit + claims if line.stop_loss else prices.expected_income)


def _paid_shares(line: LineRisk, layer: Cover, paid: float, common_variation: float) -> dict[Cover, float]:
    """By slice of the layer. No claim bears more than the whole deductible, so that falls on the lowest slice."""
    deductible = layer.aggregate_deductible
    if not (0 < deductible < layer.limit and 0 < paid < 1):
        return {layer: paid}
    lowest, rest = Cover(layer.attachment, deductible), Cover(layer.attachment + deductible, layer.limit - deductible)
    past_deductible = layer_recovery(
        line, Cover(layer.attachment, layer.limit, deductible), common_variation
    ).paid_share
    within_limit = paid / max(past_deductible, paid)
    borne = (1 - paid / within_limit) * line.in_layer(layer).mean / line.in_layer(lowest).mean
    return {lowest: within_limit * max(1 - borne, 0.0), rest: within_limit}
