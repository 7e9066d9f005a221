"""What the plan writes and what that costs. The lines are the typed ones, or else the company's.

Contracts last a year and are written evenly. In month m of year y (m from 1, y from 0) a line with growth ω writes
(1 + ω)^(y+1)/12 contracts and has (1 + ω)^y·(1 + mω/12) in force. A typed line's claims are its frequency times its
mean claim times the contracts in force, at that month's prices.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.analyses.dfa.line_settings import BusinessLine
from core.analyses.dfa.settings import Settings
from core.base.arrays import Floats
from core.engines.generator import monthly


class Written(NamedTuple):
    name: str
    contracts: float
    tariff: float
    expenses: float
    """As a share of the premium."""
    growth: float = 0.0


@dataclass(frozen=True)
class Costs:
    """Each has a row for each month and a column for each scenario."""

    by_line: Floats
    """A table for each line: net claims and reinsurance premiums, for each contract in force today."""
    reinsurance: Floats
    """The premiums alone, of all lines."""
    run_off: Floats
    """The loss on the reserves."""
    dips: Floats
    """How far net assets fall inside the month, before tax; zero where only its end is checked."""


class Operations(ABC):
    settings: Settings
    lines: tuple[Written, ...]

    @abstractmethod
    def costs(self, prices: Floats, chunk: int) -> Costs: ...

    @property
    def seconds(self) -> float:
        """For the claims of one month of one scenario."""
        return 4e-8 * len(self.lines)

    @property
    def old_claims_paid(self) -> Floats:
        """Expected, by month."""
        return np.zeros(self.settings.horizon)

    def written(self, line: Written) -> Floats:
        """Each month's premium for a tariff of 1 today."""
        years = np.arange(self.settings.horizon) // 12
        return (1 + line.growth) ** (years + 1) * (1 + self.settings.tariff_growth) ** years / 12

    @property
    def premiums(self) -> Floats:
        """A row for each line, a column for each month."""
        return np.array([line.contracts * line.tariff * self.written(line) for line in self.lines])

    @property
    def expenses(self) -> Floats:
        """Of all lines, by month."""
        return np.array([line.expenses for line in self.lines]) @ self.premiums


class TypedLines(Operations):
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.lines = tuple(
            Written(line.name, line.contracts, line.tariff, settings.expenses, line.growth) for line in settings.lines
        )

    def costs(self, prices: Floats, chunk: int) -> Costs:
        claims = [self._claims(line, place, prices, chunk) for place, line in enumerate(self.settings.lines)]
        nothing = np.zeros_like(prices)
        return Costs(np.array(claims), nothing, nothing, nothing)

    def _claims(self, line: BusinessLine, place: int, prices: Floats, chunk: int) -> Floats:
        years, months = np.divmod(np.arange(self.settings.horizon), 12)
        in_force = (1 + line.growth) ** years * (1 + (months + 1) * line.growth / 12)
        draw = prices.shape, self.settings.seed, chunk, place
        frequency = monthly.frequencies(line.frequency_variation, line.frequency_law == "uniform", *draw)
        size = monthly.mean_claims(line.claim_variation, *draw)
        return (line.frequency * line.mean_claim * in_force)[:, None] * frequency * size * prices
