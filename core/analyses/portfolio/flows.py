"""A period's underwriting result: where it comes from, and its draws.

In the paper's model the files give the shape of each distribution and the company its level, so that expected premiums
and claims are those of every other page.
"""

import math
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.analyses.portfolio.prices import CALENDAR_UNITS
from core.analyses.portfolio.settings import Settings
from core.base.arrays import Days, Floats, Integers
from core.base.columns import Numbers
from core.company.book import Book
from core.engines.generator import ALL_SINGLY, seconds_for
from core.engines.paths import DEEPEST, TOTAL, WHEN, LossProcess
from core.engines.projection import CompanyUnderwriting
from core.experience.observation import DAYS_IN, observe
from core.experience.registers import Register
from core.experience.severity import Empirical
from core.kernels.streams import generator
from core.project.model import Project

FEWEST_PERIODS = 12

Source = Literal["data", "model", "no_dates", "rate_changed"]
"""The last two also mean the model, and say why the file is not used."""


@dataclass(frozen=True)
class Sources:
    premiums: Source
    counts: Source
    sizes: Source
    premium_scale: float
    size_scale: float
    """The factors that bring the files' amounts to the company's level."""
    small_claims_summed: bool


def _totals(register: Register, dates: Days | None, amounts: Floats | None, period: str) -> Floats | None:
    """Sums, or counts, in each whole period observed, empty ones included. None if the dates do not allow it."""
    seen = observe(register)
    if dates is None or DAYS_IN[register.precision] > DAYS_IN[period]:
        return None
    unit = CALENDAR_UNITS[period]
    first = (np.datetime64(seen.start) - 1).astype(unit) + 1
    count = int(((np.datetime64(seen.end) + 1).astype(unit) - first).astype(int))
    if count < FEWEST_PERIODS or _only_totals(dates, period):
        return None
    places = (dates.astype(unit) - first).astype(int)
    inside = (places >= 0) & (places < count)
    totals = np.bincount(places[inside], None if amounts is None else amounts[inside], count).astype(float)
    return totals if totals.sum() > 0 else None


def _only_totals(dates: Days, period: str) -> bool:
    """Rows booked once a month or a year, which say nothing about shorter periods."""
    gaps = np.diff(np.unique(dates)).astype(int)
    return len(gaps) == 0 or gaps.min() > 6 * DAYS_IN[period]


class Flows:
    def __init__(self, project: Project) -> None:
        settings = project.settings(Settings)
        period, book = settings.period_unit(project.time_unit), Book.of(project)
        self._years = DAYS_IN[period] / DAYS_IN["year"]
        # A file cannot be resampled by periods where the company ties periods or lines together.
        from_files = settings.use_data and not (
            settings.any_moment or project.has_several_lines or book.varies or book.has_yearly_terms
        )
        claims, premiums = (project.line.data.claims, project.line.data.premiums) if from_files else (None, None)
        if claims and (observe(claims).counts is not None or claims.history.left_out):
            # Totals are not claims, and a stretch that is left out is not a time without any.
            claims = None
        self._counts, count_source = _counts(claims, project, period)
        sample, size_scale = observe(claims).positive.array if claims else np.empty(0), 1.0
        if len(sample):
            size_scale = project.line.required_claims().size.distribution.mean / float(sample.mean())
            project = project.edited({"claims.size": Empirical(values=Numbers(size_scale * sample))})

        self._underwriting = cache(partial(CompanyUnderwriting, project, self._years, steady=True))
        self._process = replace(LossProcess.of(project, settings.horizon * self._years), nodes=settings.horizon)
        self._any_moment, totals, premium_scale = settings.any_moment, None, 1.0
        if premiums and premiums.dates:
            totals = _totals(premiums, premiums.dates.array, premiums.values.array, period)
        if totals is not None:
            premium_scale = project.premium_rate * self._years * project.periods_a_year / float(totals.mean())
        self._premiums = None if totals is None else totals / totals.mean()

        summed = (
            not self._process.exact
            if self._any_moment
            else max(line.rate for line in book.lines) * min(self._years, 1) > ALL_SINGLY
        )
        premium_source: Source = "data" if totals is not None else "no_dates" if premiums else "model"
        size_source: Source = "data" if len(sample) else "model"
        self.sources = Sources(premium_source, count_source, size_source, premium_scale, size_scale, summed)

    @property
    def seconds_a_path(self) -> float:
        process = self._process
        return process.seconds_a_path if self._any_moment else process.nodes * seconds_for(process.book, self._years)

    def draw(self, paths: int, periods: int, *key: int) -> tuple[Floats, NDArray[np.float32]]:
        """By path and period: the flow; and, if ruin counts at any moment, the deepest dip within it and its moment."""
        if self._any_moment:
            drawn = self._process.by_step(paths, *key)[:, :periods]
            return -drawn[..., TOTAL], drawn[..., [DEEPEST, WHEN]].astype(np.float32, order="C")
        random, shape = generator(*key), (periods, paths)
        counts = None if self._counts is None else random.choice(self._counts, (1, *shape))
        ledger = self._underwriting(periods).draw(np.ones(shape), *key, counts=counts).total
        if self._premiums is not None:
            level = random.choice(self._premiums, shape)
            ledger = replace(ledger, premium=level * ledger.premium, expenses=level * ledger.expenses)
        return ledger.underwriting_result.T.copy(), np.empty((paths, periods, 0), np.float32)


def _counts(claims: Register | None, project: Project, period: str) -> tuple[Integers | None, Source]:
    if claims is None:
        return None, "model"
    seen = observe(claims)
    counts = _totals(claims, seen.positive_dates, None, period)
    if counts is None:
        return None, "no_dates"
    if not math.isclose(
        project.line.required_claims().rate, len(seen.positive) / seen.length(project.time_unit), rel_tol=1e-3
    ):
        return None, "rate_changed"
    return counts.astype(np.int64), "data"
