"""The regulator's figures: Solvency II premium and reserve risk, and a fixed-ratio margin. Amounts are for a year.

The first follows Regulation 2015/35, articles 115 to 117 and annexes II and IV. It is one part of the SCR, not the SCR.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from core.engines.pricing.prices import LinePrices, prices_of
from core.engines.year.capital import rules_of
from core.project.business import Line, Segment
from core.project.company import Company
from core.project.model import Project
from core.project.one_year import SegmentRules

# σ for premium and for reserve in percent, and the correlation with each earlier segment in quarters.
_TABLE: dict[Segment, tuple[float, float, str]] = {
    "motor_liability": (10, 9, ""),
    "other_motor": (8, 8, "2"),
    "marine": (15, 11, "21"),
    "property": (8, 10, "111"),
    "general_liability": (14, 11, "2111"),
    "credit": (19, 17.2, "11112"),
    "legal_expenses": (8.3, 5.5, "221122"),
    "assistance": (6.4, 22, "1222111"),
    "miscellaneous": (13, 20, "22222222"),
    "casualty_reinsurance": (17, 20, "111122211"),
    "marine_reinsurance": (17, 20, "1122111121"),
    "property_reinsurance": (17, 20, "11121112111"),
}
_ADJUSTED = ("motor_liability", "property", "general_liability")
_NP_FACTOR = 0.8
_DEVIATIONS = 3


@dataclass(frozen=True)
class SegmentRisk:
    premium_volume: float
    reserve_volume: float
    premium_deviation: float
    reserve_deviation: float
    np_factor: float
    charge: float
    """Of the segment alone."""
    overruled: tuple[str, ...]


@dataclass(frozen=True)
class StandardFormula:
    premium_and_reserve: float | None
    """None while a line has no segment."""
    segments: dict[Segment, SegmentRisk]
    lines_without_segment: tuple[str, ...]


@dataclass(frozen=True)
class FixedMargin:
    required: float
    on_premium: float
    on_claims: float
    kept: float
    """Net over gross claims, after its floor."""


def standard_formula(project: Project, company: Company | None = None) -> StandardFormula:
    """With the values overruled on the One year page. `company` is the project unless given."""
    company, rules = company or project, rules_of(project).regulator
    priced = list(zip(company.lines, prices_of(company), strict=True))
    segments = {
        name: _segment(name, own, company.periods_a_year, rules.segments.get(name, SegmentRules()))
        for name in _TABLE
        if (own := [pair for pair in priced if pair[0].segment == name])
    }
    square = sum(correlation(a, b) * segments[a].charge * segments[b].charge for a in segments for b in segments)
    missing = tuple(line.title for line in company.lines if line.segment is None)
    return StandardFormula(None if missing else math.sqrt(square), segments, missing)


def correlation(one: Segment, other: Segment) -> float:
    names = list(_TABLE)
    earlier, later = sorted((names.index(one), names.index(other)))
    return 1.0 if one == other else int(_TABLE[names[later]][2][earlier]) / 4


def _segment(name: Segment, lines: Sequence[tuple[Line, LinePrices]], periods: float, own: SegmentRules) -> SegmentRisk:
    volume = sum(
        (1 - line.reinsurance.ceded_share) * line.premium_rate * periods
        - sum(cover.premium for cover in (*prices.layers, prices.stop_loss) if cover)
        for line, prices in lines
    )
    standard = {
        "premium_volume": max(volume, 0.0),
        "reserve_volume": sum(line.held_reserve.amount for line, _prices in lines),
        "premium_deviation": _TABLE[name][0] / 100,
        "reserve_deviation": _TABLE[name][1] / 100,
        "np_factor": _NP_FACTOR
        if name in _ADJUSTED and any(line.reinsurance.tower for line, _prices in lines)
        else 1.0,
    }
    overruled = {key: value for key, value in own if value is not None}
    used = standard | overruled
    premium = used["premium_deviation"] * used["np_factor"] * used["premium_volume"]
    reserve = used["reserve_deviation"] * used["reserve_volume"]
    charge = _DEVIATIONS * math.sqrt(premium**2 + premium * reserve + reserve**2)
    return SegmentRisk(**used, charge=charge, overruled=tuple(overruled))


def fixed_margin(project: Project, company: Company | None = None) -> FixedMargin:
    company, rules = company or project, rules_of(project).regulator
    gross = company.expected_claims * company.periods_a_year
    on_premium, on_claims = (
        rules.premium_share * company.premium_rate * company.periods_a_year,
        rules.claims_share * gross,
    )
    kept = max(sum(each.net_claims for each in prices_of(company)) / gross, rules.least_kept)
    return FixedMargin(kept * max(on_premium, on_claims), on_premium, on_claims, kept)
