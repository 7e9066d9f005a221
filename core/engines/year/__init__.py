"""Next year's result, and the capital that it needs."""

from core.engines.year.breakdown import LineShare, LossSources, Sources, by_line, loss_sources, sources_of
from core.engines.year.capital import Year, required_capital, year_as_stated, year_of
from core.engines.year.closing import ClosingCapital
from core.engines.year.outcomes import Exact
from core.engines.year.ranges import AssumedLimit, assumed_limit, capital_range, capital_with_limit
from core.engines.year.uncertainty import (
    held_premium,
    low_and_high,
    predictive,
    predictive_project,
    rules_of,
    uncertainty_of,
)

__all__ = [
    "AssumedLimit",
    "ClosingCapital",
    "Exact",
    "LineShare",
    "LossSources",
    "Sources",
    "Year",
    "assumed_limit",
    "by_line",
    "capital_range",
    "capital_with_limit",
    "held_premium",
    "loss_sources",
    "low_and_high",
    "predictive",
    "predictive_project",
    "required_capital",
    "rules_of",
    "sources_of",
    "uncertainty_of",
    "year_as_stated",
    "year_of",
]
