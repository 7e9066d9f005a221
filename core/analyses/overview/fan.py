"""Next year's capital on simulated paths, as the quantiles of a fan."""

import math
from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats
from core.base.task import Task
from core.engines.outlook import Standing
from core.engines.projection import CompanyUnderwriting, MarketEconomy, Policy, Sheet, projected
from core.engines.year import predictive
from core.project.model import Project

PATHS, SEED = 2000, 1
_STEPS = 24
_LINES_AT_ONCE = 8
"""Memory grows with lines times paths, so more lines are drawn on fewer paths at a time."""
_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


@dataclass(frozen=True)
class Fan:
    months: Floats
    quantiles: Floats
    """Rows for 5, 25, 50, 75 and 95 %. A path goes on below zero."""


def fan_of(project: Project, task: Task) -> Fan:
    """As on the One year page: with its parameter uncertainty, and only the opening capital or holdings invested."""
    company = predictive(project, project)
    policy = Policy.of(company)._replace(invests_surplus=False)
    underwriting = CompanyUnderwriting(company, 1 / _STEPS, _STEPS)
    today = Standing.of(project) if project.balance_sheet else None
    opening, sheet = (today.own_funds, Sheet.next_year(today)) if today else (company.capital, None)
    economy, chunks = MarketEconomy(company.market), math.ceil(len(company.lines) / _LINES_AT_ONCE)
    capitals = []
    for chunk in range(chunks):
        task.check()
        paths, key = len(range(chunk, PATHS, chunks)), (chunk,) if chunk else ()
        capitals.append(projected(economy, underwriting, policy, opening, paths, SEED, *key, sheet=sheet).net_assets)
    return Fan(np.linspace(0, 12, _STEPS + 1), np.quantile(np.hstack(capitals), _QUANTILES, axis=1))
