"""Premiums and claims of each line, for each contract in force today.

Contracts last a year and are written evenly. In month m of year y (m from 1, y from 0) a line with growth ω writes
(1 + ω)^(y+1)/12 contracts and has (1 + ω)^y·(1 + mω/12) in force. A month's claims are its frequency times its mean
claim times the contracts in force, at that month's prices.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from core.analyses.dfa.company_line import claim_totals, company_line, retained_variation
from core.analyses.dfa.line_settings import WIDEST_UNIFORM, BusinessLine
from core.analyses.dfa.settings import Settings
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.engines.solver.process import RiskProcess
from core.kernels.sampling import sampler_for
from core.kernels.streams import generator, lane_states
from core.project.model import Project

MOST_SINGLE_CLAIMS = 5000
"""With more claims than this in a month, the company's are no longer drawn one by one."""

_FREQUENCY, _SIZE = 1, 2


@dataclass(frozen=True)
class Book:
    settings: Settings
    lines: tuple[BusinessLine, ...]
    single_claims: RiskProcess | None = None
    """Where the one line is the company, and its claims are drawn one by one."""

    @classmethod
    def of(cls, project: Project) -> Self:
        settings = project.settings(Settings)
        if settings.lines:
            return cls(settings, settings.lines)
        line, process = company_line(project), RiskProcess.of(project)
        if line.frequency <= MOST_SINGLE_CLAIMS:
            return cls(settings, (line,), process)
        if not math.isfinite(retained_variation(process)):
            raise UserError(
                _("With so many claims the plan needs a law of finite variance. Choose one, or set a retention.")
            )
        return cls(settings, (line,))

    def written(self, line: BusinessLine) -> Floats:
        """Each month's premium for a tariff of 1 today."""
        years = np.arange(self.settings.horizon) // 12
        return (1 + line.growth) ** (years + 1) * (1 + self.settings.tariff_growth) ** years / 12

    def in_force(self, line: BusinessLine) -> Floats:
        years, months = np.divmod(np.arange(self.settings.horizon), 12)
        return (1 + line.growth) ** years * (1 + (months + 1) * line.growth / 12)

    @property
    def premiums(self) -> Floats:
        """Of the whole book: a row for each line, a column for each month."""
        return np.array([line.contracts * line.tariff * self.written(line) for line in self.lines])

    def claims(self, place: int, prices: Floats, chunk: int) -> Floats:
        """Each line has streams of its own, so editing one leaves the others' scenarios as they were."""
        line, seed = self.lines[place], self.settings.seed
        random = generator(seed, chunk, _FREQUENCY, place)
        if process := self.single_claims:
            counts, states = random.poisson(line.frequency, prices.size), lane_states(seed, chunk, _SIZE, place)
            totals = claim_totals(counts, sampler_for(process.law), states, process.kept, process.retention)
            return totals.reshape(prices.shape) * prices
        if line.frequency_law == "uniform":
            reach = min(line.frequency_variation / WIDEST_UNIFORM, 1.0)
            frequency = random.uniform(1 - reach, 1 + reach, prices.shape)
        else:
            frequency = _unit_gamma(random, line.frequency_variation, prices.shape)
        size = _unit_gamma(generator(seed, chunk, _SIZE, place), line.claim_variation, prices.shape)
        return (line.frequency * line.mean_claim * self.in_force(line))[:, None] * frequency * size * prices


def _unit_gamma(random: np.random.Generator, variation: float, shape: tuple[int, ...]) -> Floats:
    return random.gamma(variation**-2, variation**2, shape) if variation > 1e-12 else np.ones(shape)
