"""A stress changes the company at once, and everything is worked out again. A multiple of it scales each change."""

import math
from collections.abc import Callable
from functools import cache

from core.base.errors import UserError
from core.base.i18n import _
from core.engines.outlook.standing import Standing
from core.engines.standard_formula.position import EventCost
from core.project.business import Premium
from core.project.model import Project
from core.project.outlook import Stress, StressEvent

_RANGES = {
    "equity": (-1.0, 100.0),
    "property": (-1.0, 100.0),
    "rates": (-0.5, 1.0),
    "spreads": (-0.25, 10.0),
    "reserves": (-1.0, 1000.0),
    "claims": (-0.999, 1000.0),
    "premium": (-1.0, 1000.0),
}
"""No multiple takes a change beyond these."""
_LARGEST_MULTIPLE = 1e6
_LOST_IN_A_FAILURE = 0.5


def changes_of(stress: Stress, multiple: float = 1.0) -> dict[str, float]:
    """By key, the changes in shares or points that are not zero."""
    typed = {key: value for key in _RANGES if (value := getattr(stress, key))}
    return {key: min(max(multiple * value, _RANGES[key][0]), _RANGES[key][1]) for key, value in typed.items()}


def lost_share(multiple: float) -> float:
    """Of what a failing reinsurer owes. It cannot exceed the whole."""
    return min(_LOST_IN_A_FAILURE * multiple, 1.0)


def stressed(today: Standing, stress: Stress, multiple: float = 1.0) -> Standing:
    """The company just after the stress."""
    by, after, lost = changes_of(stress, multiple), today, 0.0
    if by.keys() & {"reserves", "claims", "premium"}:
        after = today.writing(_underwriting(today.company, by))
        lost = today.underwriting_result - after.underwriting_result
    event = event_cost(today, stress.event, multiple) if stress.event else EventCost("", 0.0, 0.0, 0.0)
    position = after.position.shifted(by.get("rates", 0.0), by.get("spreads", 0.0))
    about = position.holdings.about
    moves = by.get("equity", 0.0) * about.among("equity", "other_equity") + by.get("property", 0.0) * about.among(
        "property"
    )
    if stress.reinsurer_fails:
        lost += lost_share(multiple) * _share_of(today, stress) * (position.recoverables + event.recovered)
    owed = position.other_liabilities + lost + event.net
    return after.changed(holdings=position.holdings.times(1 + moves), curve=position.curve, other_liabilities=owed)


def recovering(today: Standing, stress: Stress) -> Standing:
    """From where the plan goes on. A bad year's loss has been taken, so the claims and the prices are today's again."""
    lasting = {key: value for key, value in changes_of(stress).items() if key == "reserves"}
    return stressed(today, stress).writing(_underwriting(today.company, lasting))


def event_cost(today: Standing, event: StressEvent, multiple: float = 1.0) -> EventCost:
    """Of the peril that it names, or else of the one that costs most."""
    perils = [each for each in today.position.perils if event.peril in ("", each.peril.name)]
    if not perils:
        named = _("A stress names the peril “{name}”, which the company does not have.").format(name=event.peril)
        raise UserError(named if event.peril else _("A stress has a catastrophe, and the company has no peril."))
    return max(perils, key=lambda each: each.cost(event.years).net).cost(event.years, multiple)


def _share_of(today: Standing, stress: Stress) -> float:
    panel = today.position.reinsurers
    shares = {each.name: each.share for each in panel}
    if stress.reinsurer_fails in shares:
        return shares[stress.reinsurer_fails]
    # An assumed reinsurer's name is in the language of the day on which the stress was made.
    if not (today.company.balance_sheet and today.company.balance_sheet.reinsurers):
        return float(bool(panel))
    message = _("A stress names the reinsurer “{name}”, which the company does not have.")
    raise UserError(message.format(name=stress.reinsurer_fails))


def _underwriting(company: Project, by: dict[str, float]) -> Project:
    changes: dict[int, dict[str, object]] = {}
    for index, line in enumerate(company.lines):
        own = changes[index] = {}
        if "reserves" in by:
            own["reserve"] = line.reserve_times(1 + by["reserves"])
        if "claims" in by or "premium" in by:
            claims, terms = line.required_claims(), line.required_premium()
            # Last year's premium is a fact, also where it was left to follow next year's.
            last_year = line.premium_rate * company.periods_a_year if terms.last_year is None else terms.last_year
            held = {"loading": None, "rate": line.premium_rate * (1 + by.get("premium", 0.0)), "last_year": last_year}
            own["premium"] = Premium.model_construct(None, **dict(terms) | held)
            own["claims"] = claims.model_copy(update={"rate": claims.rate * (1 + by.get("claims", 0.0))})
    return company.with_changed_lines(changes)


def breaking_multiples(today: Standing, stress: Stress, *ratios: float) -> list[float]:
    """For each ratio, the least multiple of the stress that takes the company down to it; infinite if none does."""
    standing = cache(lambda multiple: stressed(today, stress, multiple) if multiple else today)
    ends = [_RANGES[key][value > 0] / value for key, value in changes_of(stress).items()]
    ends += [1 / _LOST_IN_A_FAILURE] * bool(stress.reinsurer_fails) + [_LARGEST_MULTIPLE] * bool(stress.event)
    return [_first_zero(standing, ratio, min(max(ends, default=0.0), _LARGEST_MULTIPLE)) for ratio in ratios]


def _first_zero(standing: Callable[[float], Standing], ratio: float, end: float) -> float:
    from scipy.optimize import brentq

    def above(multiple: float) -> float:
        return standing(multiple).above(ratio)

    if above(0.0) <= 0:
        return 0.0
    low, high = 0.0, min(1.0, end)
    while above(high) > 0:
        if high >= end:
            return math.inf
        # The loss is nearly straight in the multiple, so go a little beyond where that would end.
        fall = above(low) - above(high)
        aim = high + 1.1 * (high - low) * above(high) / fall if fall > 0 else math.inf
        low, high = high, min(max(aim, 1.1 * high), 8 * high, end)
    return float(brentq(above, low, high, rtol=1e-5, xtol=1e-9))
