"""The reserve that a triangle gives, and when it is expected to be paid."""

import datetime
import math
from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats
from core.base.errors import UserError
from core.data.triangles.shape import first_day, last_day, month_of
from core.experience.development.ladder import Ladder, fit
from core.experience.triangle import Triangle

LONGEST_TAIL_YEARS = 10


@dataclass(frozen=True)
class Developed:
    start: datetime.date
    end: datetime.date
    """Both days are inside the origin period, which ends no later than the valuation date."""
    share: float
    """Of the ultimate amount, that is in the triangle already."""
    latest: float
    ultimate: float


@dataclass(frozen=True)
class Projection:
    triangle: Triangle
    ladder: Ladder

    @property
    def developed(self) -> Floats:
        return self.ladder.developed_at(self.ladder.positions)

    @property
    def by_chain_ladder(self) -> Floats:
        """What is still to come into the triangle, by origin."""
        return self.ladder.ultimates - self.ladder.latest

    @property
    def loss_ratio(self) -> float | None:
        """As typed, or else the claims so far over the premium that is used up (Cape Cod)."""
        if not self.triangle.premiums or self.triangle.loss_ratio is not None:
            return self.triangle.loss_ratio if self.triangle.premiums else None
        return float(self.ladder.latest.sum() / (self.developed @ self.triangle.premiums))

    @property
    def by_premium(self) -> Floats | None:
        """Bornhuetter–Ferguson."""
        ratio = self.loss_ratio
        return None if ratio is None else ratio * np.array(self.triangle.premiums) * (1 - self.developed)

    @property
    def uses_premium(self) -> bool:
        return self.triangle.method == "bornhuetter_ferguson" and bool(self.triangle.premiums)

    @property
    def to_come(self) -> Floats:
        by_premium = self.by_premium if self.uses_premium else None
        return self.by_chain_ladder if by_premium is None else by_premium

    @property
    def case_reserves(self) -> Floats | None:
        """What the reserve holds beyond `to_come`; None where that is needed and not known.

        A total is spread over the origins as their claims that are still to be reported are, or else as their claims.
        """
        triangle = self.triangle
        if triangle.basis == "paid":
            return np.zeros(len(triangle.rows))
        if triangle.case_reserves or triangle.case_reserve is None:
            return np.array(triangle.case_reserves) if triangle.case_reserves else None
        weights = np.abs(self.to_come) if self.to_come.any() else np.abs(self.ladder.latest) + 1e-300
        return triangle.case_reserve * weights / weights.sum()

    @property
    def reserves(self) -> Floats:
        case_reserves = self.case_reserves
        return self.to_come if case_reserves is None else self.to_come + case_reserves

    @property
    def occurred_share(self) -> float:
        """Of the newest origin's ultimate. The chain ladder projects a whole origin period, even one under way."""
        triangle = self.triangle
        age = triangle.ages[int(self.ladder.last_column[-1])]
        whole = min(age / triangle.origin_months, 1.0)
        passed = triangle.months_covered - triangle.origin_months * (len(triangle.rows) - 1)
        # A first column that is cut short is grossed up for the claims so far only.
        return whole if self.ladder.positions[-1] < 0 else min(passed / triangle.origin_months, 1.0)

    @property
    def yet_to_occur(self) -> float:
        ultimate = self.ladder.latest[-1] + self.to_come[-1]
        return float(np.clip((1 - self.occurred_share) * ultimate, 0, max(self.to_come[-1], 0)))

    @property
    def steps_a_year(self) -> float:
        return 12 / self.triangle.step_months

    def payments(self) -> Floats | None:
        """In each year from the valuation date. None where only incurred amounts are known."""
        timing = self._timing()
        if timing is None:
            return None
        columns, year = len(timing.factors), self.steps_a_year
        ends = np.append(np.arange(-1, columns), columns - 1 + year * _tail_years(timing, year))
        years = np.arange(math.ceil((ends[-1] - timing.positions.min()) / year - 1e-9) + 1)
        shares = np.interp(timing.positions[:, None] + year * years, ends, np.append(0.0, timing.pattern))
        flows, left = np.diff(shares), 1 - shares[:, :1]
        # What the pattern has no place for, such as the case reserves of its oldest origin, falls in the first year.
        spread = np.divide(flows, left, np.eye(1, flows.shape[1]) * np.ones_like(left), where=np.abs(left) > 1e-9)
        return np.trim_zeros(self.reserves @ spread, "b")

    def _timing(self) -> Ladder | None:
        triangle = self.triangle
        if triangle.basis == "paid":
            return self.ladder
        if triangle.paid_rows is None:
            return None
        try:
            unedited = {"rows": triangle.paid_rows, "left_out": (), "factors": (), "tail": 1.0}
            paid = fit(triangle.model_copy(update=unedited))
            # The oldest origin shows what is unpaid at the last column.
            tail = self.ladder.ultimates[0] / paid.ultimates[0] if paid.ultimates[0] > 0 else 1.0
            return fit(triangle.model_copy(update=unedited | {"tail": max(tail, 1.0)}))
        except UserError:
            return None


def _tail_years(ladder: Ladder, steps_a_year: float) -> int:
    """The tail is paid at the pace of the triangle's last year."""
    last = len(ladder.factors) - 1
    before, at_end = ladder.developed_at(np.array([last - steps_a_year, last]))
    left, pace = abs(1 - at_end), abs(at_end - before)
    return LONGEST_TAIL_YEARS if left >= LONGEST_TAIL_YEARS * pace and left else max(math.ceil(left / (pace or 1)), 1)


def project(triangle: Triangle) -> Projection:
    """The triangle completed to its ultimates."""
    return Projection(triangle, fit(triangle))


def _usable(triangle: Triangle | None) -> Projection | None:
    try:
        return project(triangle) if triangle else None
    except UserError:
        return None


def payment_shares(triangle: Triangle | None) -> tuple[float, ...]:
    """The shares of the reserve that are paid in the first year, the second and so on; empty without a pattern."""
    found = _usable(triangle)
    payments = found.payments() if found else None
    if payments is None or not payments.sum() > 0:
        return ()
    # A year of net recoveries is set against the years before it, so that the reserve never grows back.
    paid = np.minimum.accumulate(np.clip(np.cumsum(payments) / payments.sum(), 0, 1)[::-1])[::-1]
    return tuple(np.trim_zeros(np.diff(paid, prepend=0.0), "b").tolist())


def developed_periods(triangle: Triangle | None) -> tuple[Developed, ...]:
    """Oldest first; empty where the origins have no dates."""
    found = _usable(triangle)
    if found is None or found.triangle.start is None:
        return ()
    first, months = month_of(found.triangle.start), found.triangle.origin_months
    valued = first + math.ceil(found.triangle.months_covered)
    latest = found.ladder.latest
    ultimates, shares = latest + found.to_come, found.developed
    ultimates[-1] -= found.yet_to_occur
    shares[-1] /= found.occurred_share
    return tuple(
        Developed(
            first_day(first + months * place),
            last_day(min(first + months * (place + 1), valued) - 1),
            min(float(shares[place]), 1.0),
            float(latest[place]),
            float(ultimates[place]),
        )
        for place in range(len(latest))
    )
