"""From this page's capital to Survival's, changing one thing at a time."""

from dataclasses import dataclass, replace

from core.base.errors import UserError
from core.engines.solver import RiskProcess, solve
from core.engines.year import Year
from core.project.company import Company
from core.project.one_year import HIGHEST_LEVEL, LOWEST_LEVEL


@dataclass(frozen=True)
class Horizons:
    """Each capital is None until it is known."""

    target: float
    counts_reserves: bool
    """Both are Survival's."""
    new_business: float | None = None
    """Without the reserves and parameter uncertainty, and by value at risk."""
    at_target: float | None = None
    """The same at the company's target; None if that is no level for one year."""
    unlimited: float | None = None
    """Survival's capital: infinite if out of reach."""


def horizons_of(company: Company, year: Year) -> Horizons:
    """`year` takes the laws as true, as Survival does."""

    def capital_at(level: float) -> float:
        rules = year.rules.model_copy(update={"level": level, "measure": "value_at_risk"})
        return replace(year, book=year.book.without_reserves(), rules=rules, whole=False).required_capital

    target = company.target
    try:
        unlimited = solve(RiskProcess.of(company)).capital_for(target)
    except UserError:
        # Survival itself says why; the year's figures stand.
        unlimited = None
    at_target = capital_at(target) if LOWEST_LEVEL <= target <= HIGHEST_LEVEL else None
    return Horizons(target, company.ruin_counts_reserves, capital_at(year.level), at_target, unlimited)
