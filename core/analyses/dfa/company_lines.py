"""The company's own lines in the plan, for a project in which none were typed. Each counts as one contract.

Treaties are renewed each year. Their amounts and premiums then rise with prices, and stay fixed until the next
renewal. Under the thesis's rules a line is its net claims at each month's prices, against its net premium with the
plan's expenses on top.
"""

import math

import numpy as np

from core.analyses.dfa.dips import Dips
from core.analyses.dfa.line_settings import WIDEST_VARIATION, BusinessLine
from core.analyses.dfa.operations import Costs, Operations, Written
from core.analyses.dfa.settings import Settings
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.company.book import Book
from core.engines.generator.periods import Scenarios, seconds_for
from core.engines.pricing.prices import LinePrices, prices_of
from core.experience.development.runoff import payment_shares
from core.experience.severity import SMALLEST_AMOUNT
from core.project.business import Line
from core.project.model import Project

NAME = "company"
"""Of a company's only line, if it has none."""


class CompanyLines(Operations):
    def __init__(self, project: Project) -> None:
        if not project.has_several_lines and not project.is_complete:
            message = _("The plan needs a line of business. Add one to the table of lines, or open a claims file.")
            raise UserError(message)
        self.settings, self.book, self._prices = project.settings(Settings), Book.of(project), prices_of(project)
        self._net = self.settings.rules == "paper"
        self.lines = tuple(
            _net_line(line, prices, self.settings) if self._net else _gross_line(line, project)
            for line, prices in zip(project.lines, self._prices, strict=True)
        )
        income = np.array([line.tariff * (1 - line.expenses) for line in self.lines])
        ceded = [bool(line.reinsurance.cedes and not self._net) for line in project.lines]
        self._reinsurance = np.where(ceded, income - [each.income for each in self._prices], 0.0)
        """A year's premiums by line, before reinstatements."""
        self._unpaid = np.array([_unpaid(line, self.settings) for line in project.lines])
        self._dips = None if self._net else Dips(self.book, sum(each.income for each in self._prices))

    @property
    def seconds(self) -> float:
        return seconds_for(self.book, 1 / 12) + (self._dips.seconds / self.settings.horizon if self._dips else 0.0)

    @property
    def old_claims_paid(self) -> Floats:
        yearly = np.array([line.reserve for line in self.book.lines]) @ -np.diff(self._unpaid)
        return np.repeat(yearly / 12, 12)[: self.settings.horizon]

    def costs(self, prices: Floats, chunk: int) -> Costs:
        scenarios = Scenarios(self.book, prices.shape[1], self.settings.seed, chunk)
        prices, by_line = np.maximum(prices, 1e-100), np.empty((len(self.lines), *prices.shape))
        reinsurance, run_off = np.zeros((2, *prices.shape))
        renewal = np.ones(prices.shape[1])
        for month, level in enumerate(prices):
            if self._net:
                renewal = level
            elif month and month % 12 == 0:
                renewal = prices[month - 1]
            period = scenarios.advance(1 / 12, inflation=level / renewal, run_off=True)
            premiums = self._reinsurance[:, None] / 12
            if not self._net:
                premiums = premiums + period.reinstatement_premiums([each.layer_premiums for each in self._prices])
            by_line[:, month], reinsurance[month] = (period.net + premiums) * renewal, premiums.sum(axis=0) * renewal
            run_off[month] = self._unpaid[:, month // 12] @ period.run_off
        if not self._dips:
            return Costs(by_line, reinsurance, run_off, np.zeros_like(prices))
        paid = by_line.sum(axis=0)
        losses = paid + run_off + (self.expenses - self.premiums.sum(axis=0))[:, None]
        depths = self._dips.depths((paid - reinsurance) / prices, losses / prices, self.settings.seed, chunk)
        return Costs(by_line, reinsurance, run_off, depths * prices)


def _gross_line(line: Line, project: Project) -> Written:
    return _checked(line, line.premium_rate * project.periods_a_year, line.required_premium().expenses)


def _net_line(line: Line, prices: LinePrices, settings: Settings) -> Written:
    return _checked(line, prices.expected_income / (1 - settings.expenses), settings.expenses)


def _checked(line: Line, premium: float, expenses: float) -> Written:
    if premium < SMALLEST_AMOUNT:
        message = _("No premium is left to the company. Raise the loading, or cede less to the reinsurer.")
        raise UserError(f"{line.name}: {message}" if line.name else message)
    return Written(line.name or NAME, 1.0, premium, expenses)


def _unpaid(line: Line, settings: Settings) -> Floats:
    """The share of today's reserve that is still owed at the start of each year of the plan, and at its end."""
    pattern = payment_shares(line.reserve.triangle) or np.full(settings.settlement_years, 1 / settings.settlement_years)
    paid = np.cumsum([0.0, *pattern])
    return np.maximum(1 - paid[np.minimum(np.arange(math.ceil(settings.horizon / 12) + 1), len(pattern))], 0.0)


def as_typed(project: Project) -> tuple[BusinessLine, ...]:
    """Rows for the table of lines, net of reinsurance, with the mean and variance of each line's month.

    For n claims a month of variation c, on clocks of variation v, the frequency's squared variation is
    f = 1/n + 12v², and the mean claim's is c²/(n(1 + f)).
    """
    settings, book, rows = project.settings(Settings), Book.of(project), []
    for line, risk, prices in zip(project.lines, book.lines, prices_of(project), strict=True):
        written, count = _net_line(line, prices, settings), risk.rate / 12
        square = 1 / count + 12 * (risk.variation**2 + book.common_variation**2)
        variation = risk.retained.variation if risk.retained.mean > 0 else 0.0
        rows.append(
            BusinessLine(
                name=line.name or _("Whole company"),
                contracts=1,
                tariff=written.tariff,
                frequency=count,
                frequency_variation=min(math.sqrt(square), WIDEST_VARIATION),
                mean_claim=max(prices.net_claims / risk.rate, 0.0),
                claim_variation=min(variation / math.sqrt(count * (1 + square)), WIDEST_VARIATION),
            )
        )
    return tuple(rows)
