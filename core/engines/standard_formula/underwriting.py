"""Non-life underwriting risk (Regulation 2015/35, articles 114 to 135) and counterparty default (189 to 202).

Catastrophe risk is each peril's 1-in-200 event, which stands in for the regulation's formula by zones.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.base.results import INTERNAL
from core.company.balance import UNRATED, Business
from core.engines.standard_formula.aggregation import aggregated, of_two, overruled
from core.engines.standard_formula.position import EventCost, Position
from core.project.balance_sheet import credit_step
from core.project.business import SEGMENTS
from core.project.company import Company

_BANK, _UNRATED_REINSURER = UNRATED, UNRATED + 1
"""Their rows in the table of default."""
_MULTIPLES = ((0.07, 3), (0.2, 5))
"""Up to a deviation of this share of all that could be lost, the charge is so many deviations."""


@dataclass(frozen=True)
class SegmentRisk:
    """Premium and reserve risk of one segment."""

    premium_volume: float
    reserve_volume: float
    premium_deviation: float
    reserve_deviation: float
    np_factor: float
    charge: float
    """Of the segment alone."""
    overruled: tuple[str, ...]


@dataclass(frozen=True)
class NonLife:
    total: float
    premium_and_reserve: float
    catastrophe: float
    lapse: float
    segments: dict[str, SegmentRisk]
    events: tuple[EventCost, ...] = field(metadata=INTERNAL)


def non_life_risk(position: Position, *, gross: bool = False) -> NonLife:
    """With `gross`, as it would be with no treaties and gross reserves."""
    by_segment: dict[str, list[tuple[Business, float]]] = {}
    for line, worth in zip(position.lines, position.discounts, strict=True):
        by_segment.setdefault(line.segment, []).append((line.gross() if gross else line, worth))
    segments = {name: _segment(position, name, by_segment[name]) for name in SEGMENTS if name in by_segment}
    events, given = tuple(each.standard_event for each in position.perils), position.regulator.given
    charges = {name: each.charge for name, each in segments.items()}
    parts = overruled(
        given,
        premium_and_reserve=aggregated(charges, position.factors["segment_correlations"]),
        catastrophe=math.hypot(
            position.regulator.man_made or 0, *(each.gross if gross else each.net for each in events)
        ),
        lapse=0.0,
    )
    total = overruled(given, non_life=aggregated(parts, position.factors["non_life"]))["non_life"]
    return NonLife(total, **parts, segments=segments, events=events)


@dataclass(frozen=True)
class PremiumAndReserve:
    """That part of the SCR alone, for the pages that quote it."""

    premium_and_reserve: float | None
    """None while a line has no segment."""
    segments: dict[str, SegmentRisk]
    lines_without_segment: tuple[str, ...]


def premium_and_reserve(company: Company) -> PremiumAndReserve:
    """Unlike the Balance sheet page, it assumes no segment."""
    position, missing = Position.of(company), tuple(line.title for line in company.lines if line.segment is None)
    chosen = tuple(each for each, line in zip(position.lines, company.lines, strict=True) if line.segment)
    found = non_life_risk(replace(position, lines=chosen)) if chosen else None
    return PremiumAndReserve(
        None if missing or not found else found.premium_and_reserve, found.segments if found else {}, missing
    )


def _segment(position: Position, name: str, lines: Sequence[tuple[Business, float]]) -> SegmentRisk:
    of_premium, of_reserve, with_layer, without_layer = position.factors["segments"][name][:4]
    standard = {
        "premium_volume": max(sum(max(line.net_premium, line.last_net_premium) for line, _worth in lines), 0.0),
        "reserve_volume": sum(line.reserve * worth for line, worth in lines),
        "premium_deviation": of_premium,
        "reserve_deviation": of_reserve,
        "np_factor": with_layer if any(line.has_layer for line, _worth in lines) else without_layer,
    }
    typed = position.regulator.segments.get(name, ())  # type: ignore[call-overload]
    own = {key: value for key, value in typed if value is not None}
    used = standard | own
    premium = used["premium_deviation"] * used["np_factor"] * used["premium_volume"]
    deviation = of_two(
        premium, used["reserve_deviation"] * used["reserve_volume"], position.factor("premium_reserve_correlation")
    )
    return SegmentRisk(**used, charge=position.factor("deviations") * deviation, overruled=tuple(own))


class DefaultWorkings(NamedTuple):
    """The arrays have the rows of cash, and then the reinsurers."""

    chances: Floats
    losses: Floats
    """Given default."""
    deviation: float
    relief: float
    """What the treaties take off the non-life module."""
    of_reinsurers: float
    """The charge if they were the only counterparties."""


@dataclass(frozen=True)
class Default:
    total: float
    type_1: float
    """Banks and reinsurers."""
    type_2: float
    """Receivables."""
    workings: DefaultWorkings = field(metadata=INTERNAL, repr=False, compare=False)


def default_risk(position: Position, non_life: NonLife) -> Default:
    holdings, panel, factor = position.holdings, position.reinsurers, position.factor
    relief = max(non_life_risk(position, gross=True).total - non_life.total, 0.0) if panel else 0.0
    at_stake, cash = factor("reinsurer_loss") * (position.recoverables + relief / 2), holdings.about.among("cash")
    steps = [_UNRATED_REINSURER if (step := credit_step(each.rating)) is None else step for each in panel]
    rows = np.append(holdings.about.steps[cash], steps).astype(np.intp)
    losses = np.append(np.maximum(holdings.values[cash], 0.0), [each.share * at_stake for each in panel])
    chances, first = np.array([row[0] for row in position.factors["default"].values()]), len(rows) - len(panel)
    charge, deviation = _of_names(chances, rows, losses)
    receivables = sum(factor(kind) * holdings.total(kind) for kind in ("receivable", "overdue_receivable"))
    parts = overruled(position.regulator.given, type_1=charge, type_2=receivables)
    total = overruled(position.regulator.given, default=of_two(*parts.values(), factor("default_correlation")))  # type: ignore[call-arg]
    of_reinsurers = _of_names(chances, rows[first:], losses[first:])[0] if first else charge
    return Default(
        total["default"], **parts, workings=DefaultWorkings(chances[rows], losses, deviation, relief, of_reinsurers)
    )


def _of_names(chances: Floats, rows: np.ndarray, losses: Floats) -> tuple[float, float]:
    """The charge, and the deviation of the loss."""
    if not (whole := float(losses.sum())):
        return 0.0, 0.0
    spread = chances * (1 - chances)
    weighted = spread * np.bincount(rows, losses, len(chances))
    links = np.maximum(1.25 * np.add.outer(chances, chances) - np.outer(chances, chances), 1e-300)
    deviation = math.sqrt(weighted @ (1 / links) @ weighted + (1.5 * spread / (2.5 - chances))[rows] @ losses**2)
    return next((times * deviation for share, times in _MULTIPLES if deviation <= share * whole), whole), deviation
