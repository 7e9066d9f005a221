"""How the formula adds charges up, and lets the analyst's own stand in for them."""

import math
from collections.abc import Mapping

from core.project.regulator import Given
from core.project.rule_sets import Rows


def aggregated(charges: Mapping[str, float], correlations: Rows) -> float:
    """√(Σ correlation × charge × charge). A row of the table that has no charge counts as zero."""
    present = [(place, name, charges[name]) for place, name in enumerate(correlations) if charges.get(name)]
    pairs = (correlations[name][place] * one * other for _at, name, one in present for place, _name, other in present)
    return math.sqrt(sum(pairs))


def of_two(one: float, other: float, correlation: float) -> float:
    return math.sqrt(one**2 + 2 * correlation * one * other + other**2)


def overruled(given: Given, **charges: float) -> dict[str, float]:
    return {name: charge if (own := getattr(given, name)) is None else own for name, charge in charges.items()}
