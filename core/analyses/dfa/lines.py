"""What the plan underwrites: the company's own lines, lines typed into the plan, or both.

A typed line's contracts last a year and are written evenly. In month m of year y (m from 1, y from 0) a line with
growth ω writes (1 + ω)^(y+1)/12 contracts and has (1 + ω)^y·(1 + mω/12) in force. Claims and earned premium follow
those in force; the thesis counts premium when it is written.

Under the thesis's rules a company's line is its net claims at each month's prices, against its net premium with the
plan's expenses on top.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.analyses.dfa.line_settings import BusinessLine
from core.analyses.dfa.settings import NAME, Settings
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.company.accounts import Ledger
from core.engines.generator import monthly_claims
from core.engines.projection import CompanyUnderwriting, Underwritten
from core.engines.year import predictive
from core.experience.severity import SMALLEST_AMOUNT
from core.project.company import Company
from core.project.model import Project

_SECONDS_A_TYPED_MONTH = 4e-8


class Written(NamedTuple):
    """A line of the plan. One of the company's counts as a single contract."""

    name: str
    contracts: float
    tariff: float
    premium: Floats
    expenses: Floats
    """These two are by month, for each contract in force today."""


class Lines:
    """The plan's `Underwriting`."""

    step = 1 / 12

    def __init__(self, project: Project) -> None:
        self.settings = settings = project.settings(Settings)
        self.periods, self.seconds = settings.horizon, _SECONDS_A_TYPED_MONTH * settings.horizon * len(settings.lines)
        self._rise = (1 + settings.tariff_growth) ** (np.arange(self.periods) // 12)
        self._typed, self._own, self.old_claims_paid = settings.lines, None, np.zeros(self.periods)
        own: list[Written] = []
        if settings.has_company:
            if not project.has_several_lines and not project.is_complete:
                message = _("The plan needs a line of business. Add one to the table of lines, or open a claims file.")
                raise UserError(message)
            follows = settings.follows_company
            company = _with_settlement(predictive(project, project) if follows else project, settings)
            rise = settings.tariff_growth * follows
            self._own = CompanyUnderwriting(company, self.step, self.periods, any_moment=follows, price_rise=rise)
            self.seconds, self.old_claims_paid = self.seconds + self._own.seconds, self._own.old_claims_paid
            pairs = zip(project.lines, self._own.expected, strict=True)
            own = [self._own_line(line.name, expected) for line, expected in pairs]
            self._typed = tuple(_as_one_contract(line) for line in settings.lines if line.contracts)
        self.written = (*own, *map(self._typed_line, self._typed))
        for name in {line.name for line in own} & {line.name for line in self._typed}:
            message = _("“{name}” is both a line of the company and a row in the table of lines. Rename or remove it.")
            raise UserError(message.format(name=name))

    @property
    def premiums(self) -> Floats:
        """A row for each line, a column for each month."""
        return np.array([line.contracts * line.premium for line in self.written])

    def draw(self, prices: Floats, seed: int, *chunk: int) -> Underwritten:
        costs: list[Ledger] = []
        dips = None
        if self._own and self.settings.follows_company:
            own = self._own.draw(prices, seed, *chunk)
            costs, dips = [*own.lines], own.dips
        elif self._own:
            today = self._own.draw(np.ones_like(prices), seed, *chunk).lines
            costs = [Ledger(retained_claims=each.retained_claims * prices, run_off=each.run_off) for each in today]
        for place, line in enumerate(self._typed):
            spreads = line.frequency_variation, line.frequency_law == "uniform", line.claim_variation
            claims = monthly_claims(*spreads, prices.shape, seed, *chunk, line=place)
            expected = line.frequency * line.mean_claim * self._in_force(line)
            costs.append(Ledger(retained_claims=expected[:, None] * claims * prices))
        lines = tuple(
            replace(cost, premium=line.premium[:, None], expenses=line.expenses[:, None])
            for line, cost in zip(self.written, costs, strict=True)
        )
        whole = (each * line.contracts for line, each in zip(self.written, lines, strict=True))
        return Underwritten(lines, sum(whole, Ledger()), dips)

    def surprises(self, drawn: Underwritten) -> Floats:
        """The retained claims and the run-off of the company's own lines, less what was expected."""
        assert self._own, "only a plan with the company's lines asks"
        pairs = zip(drawn.lines, self._own.expected, strict=False)
        return np.sum(
            [own.retained_claims + own.run_off - mean.retained_claims[:, None] for own, mean in pairs], axis=0
        )

    def _own_line(self, name: str, expected: Ledger) -> Written:
        premium, expenses = expected.premium, expected.expenses
        if not self.settings.follows_company:
            premium = expected.net_income / (1 - self.settings.expenses) * self._rise
            expenses = self.settings.expenses * premium
        if 12 * premium[0] < SMALLEST_AMOUNT:
            message = _("No premium is left to the company. Raise the loading, or cede less to the reinsurer.")
            raise UserError(f"{name}: {message}" if name else message)
        return Written(name or NAME, 1.0, float(12 * premium[0]), premium, expenses)

    def _typed_line(self, line: BusinessLine) -> Written:
        written = (1 + line.growth) ** (np.arange(self.periods) // 12 + 1)
        counted = written if self.settings.premium_rule == "written" else self._in_force(line)
        premium = line.tariff / 12 * counted * self._rise
        return Written(line.name, line.contracts, line.tariff, premium, self.settings.expenses * premium)

    def _in_force(self, line: BusinessLine) -> Floats:
        years, months = np.divmod(np.arange(self.periods), 12)
        return (1 + line.growth) ** years * (1 + (months + 1) * line.growth / 12)


def _as_one_contract(line: BusinessLine) -> BusinessLine:
    """So that its figures compare with those of the company's lines."""
    whole = {"contracts": 1.0, "tariff": line.contracts * line.tariff, "frequency": line.contracts * line.frequency}
    return line.model_copy(update=whole)


def _with_settlement(company: Company, settings: Settings) -> Company:
    """A reserve with no pattern of its own is paid evenly over the plan's `settlement_years`."""
    even = {"payments": (1 / settings.settlement_years,) * settings.settlement_years}
    assumed = {place: line.reserve for place, line in enumerate(company.lines) if line.held_reserve.payments_assumed}
    return company.with_changed_lines({at: {"reserve": each.model_copy(update=even)} for at, each in assumed.items()})
