"""Next year's capital on simulated paths, as the quantiles of a fan."""

import math
from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats
from core.base.task import Task
from core.company.assets import returns_of
from core.company.book import Book
from core.engines.generator.periods import Scenarios
from core.engines.pricing.prices import prices_of
from core.kernels.streams import generator
from core.project.company import Company

PATHS, SEED = 2000, 1
_STEPS = 24
_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


@dataclass(frozen=True)
class Fan:
    months: Floats
    quantiles: Floats
    """Rows for 5, 25, 50, 75 and 95 %. A path goes on below zero."""


def fan_of(company: Company, task: Task) -> Fan:
    prices, (drift, volatility), step = prices_of(company), returns_of(company), 1 / _STEPS
    scenarios, market = Scenarios(Book.of(company), PATHS, SEED, 0), generator(SEED, 1)
    income = step * sum(each.income for each in prices)
    # As on the One year page, only the opening capital is invested.
    invested, result = np.full(PATHS, company.capital), np.zeros(PATHS)
    rows = [np.quantile(invested, _QUANTILES)]
    for _step in range(_STEPS):
        task.check()
        period = scenarios.advance(step, run_off=True)
        result += income - (
            period.net + period.run_off + period.reinstatement_premiums([each.layer_premiums for each in prices])
        ).sum(axis=0)
        invested *= market.lognormal((drift - volatility**2 / 2) * step, volatility * math.sqrt(step), PATHS)
        rows.append(np.quantile(invested + result, _QUANTILES))
    return Fan(np.linspace(0, 12, _STEPS + 1), np.array(rows).T)
