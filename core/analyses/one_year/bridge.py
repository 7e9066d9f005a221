"""From this page's capital to the SCR, changing one thing at a time."""

from dataclasses import dataclass, replace

from core.engines.standard_formula import Solvency, aggregated
from core.engines.year import Year

SCR_LEVEL = 0.995


@dataclass(frozen=True)
class Bridge:
    """All but the last two add up to `scr`."""

    own_view: float
    """The required capital; or, where that is 0, minus the profit that the bad year still leaves."""
    expected_profit: float
    investment_result: float
    """The SCR credits neither."""
    parameter_uncertainty: float
    level: float
    """To the value at risk at 99.5 %."""
    correlations: float
    """The formula links market, default and non-life risk, and adds operational risk in full."""
    non_life: float
    """The formula's charge in place of `modelled_non_life`."""
    life_and_health: float
    tax_relief: float
    modelled_non_life: float
    scr: float


def bridge_of(year: Year, stated: Year, solvency: Solvency) -> Bridge:
    """`stated` is the year with its laws taken as true."""
    income = year.assets.mean if year.assets else 0.0

    def unexpected(each: Year) -> float:
        return each.shortfall + each.profit + income

    def by_formula(**charges: float) -> float:
        return aggregated(solvency.modules | charges, solvency.position.factors["basic"]) + solvency.operational

    rules = stated.rules.model_copy(update={"level": SCR_LEVEL, "measure": "value_at_risk"})
    alike = stated if (stated.level, stated.rules.on_tail) == (SCR_LEVEL, False) else replace(stated, rules=rules)
    linked = by_formula(non_life=max(alike.unexpected_loss, 0.0), life=0.0, health=0.0)
    non_life_only = by_formula(life=0.0, health=0.0)
    return Bridge(
        own_view=year.shortfall,
        expected_profit=year.profit,
        investment_result=income,
        parameter_uncertainty=unexpected(stated) - unexpected(year),
        level=unexpected(alike) - unexpected(stated),
        correlations=linked - unexpected(alike),
        non_life=non_life_only - linked,
        life_and_health=by_formula() - non_life_only,
        tax_relief=-solvency.tax_relief,
        modelled_non_life=alike.unexpected_loss,
        scr=solvency.scr,
    )
