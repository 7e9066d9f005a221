"""The compound Poisson process of premiums. Unless it is typed in, its income is the company's."""

from typing import Literal

import numpy as np

from core.analyses.jump_market.settings import Premiums, Settings
from core.base.columns import Numbers
from core.base.errors import UserError
from core.base.i18n import _
from core.experience.observation import observe
from core.experience.severity import SMALLEST_AMOUNT, Empirical, Exponential, Gamma
from core.project.business import Line
from core.project.model import Project

PREMIUMS_PER_CLAIM = 10

_FEWEST_TOTALS = 3
_MOST_TOTALS_A_DATE = 30
_SHORTEST_MONTH = 28

Source = Literal["typed", "payments", "totals", "lines", "assumed"]


def premiums_of(project: Project) -> tuple[Premiums, Source]:
    """The premiums in use, and where they come from."""
    typed = project.settings(Settings).premiums
    if typed:
        return typed, "typed"
    income = project.premium_rate
    if income < 1e12 * SMALLEST_AMOUNT:
        raise UserError(_("The jump market needs a premium income above zero."))
    if not any(line.data.premiums for line in project.lines):
        return _exponential(PREMIUMS_PER_CLAIM * project.claim_rate, income), "assumed"
    own = [_of_line(line, project.time_unit) for line in project.lines if line.premium_rate]
    variance = sum(each.rate * each.size.distribution.moment(2) for each, _source in own)
    return own[0] if len(own) == 1 else (_exponential(2 * income**2 / variance, income), "lines")


def _of_line(line: Line, time_unit: str) -> tuple[Premiums, Source]:
    register, income, claim_rate = line.data.premiums, line.premium_rate, line.required_claims().rate
    seen = observe(register) if register else None
    if register and seen and len(seen.positive):
        amounts, length = seen.positive.array, seen.length(time_unit)
        dates, places = np.unique(amounts if seen.positive_dates is None else seen.positive_dates, return_inverse=True)
        by_month = register.dates and (np.diff(dates).astype(int) >= _SHORTEST_MONTH).all()
        # Rows dated by month or year are totals, unless they outnumber the claims as single premiums do.
        if not by_month or len(amounts) > max(claim_rate * length, _MOST_TOTALS_A_DATE * len(dates)):
            sizes = Numbers(amounts * (income * length / amounts.sum()))
            return Premiums(rate=len(amounts) / length, size=Empirical(values=sizes)), "payments"
        if len(dates) >= _FEWEST_TOTALS:
            # A total of n exponential premiums, n being Poisson, has a squared variation of 2/E[n].
            totals = np.bincount(places, amounts)
            variation = max(float(totals.std(ddof=1) / totals.mean()), 0.01)
            return _exponential(2 / variation**2 * len(totals) / length, income), "totals"
    return _exponential(PREMIUMS_PER_CLAIM * claim_rate, income), "assumed"


def _exponential(rate: float, income: float) -> Premiums:
    return Premiums(rate=rate, size=Exponential(mean=income / rate))


def to_type_over(project: Project) -> Premiums:
    """The premiums now in use, under a law whose parameters can be typed."""
    premiums = premiums_of(project)[0]
    if isinstance(premiums.size, Empirical):
        return Premiums(rate=premiums.rate, size=Gamma.succeeding(premiums.size, project))
    return premiums
