"""What a line still owes on old claims."""

import math
from functools import lru_cache
from typing import Annotated, ClassVar, NamedTuple

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import N_, _
from core.experience.development.estimate import MODEL_ERROR, estimate
from core.experience.development.runoff import payment_shares
from core.experience.triangle import Triangle
from core.parameters.declaration import Parameter, Section, Unit

MOST_PAYMENT_YEARS = 100
_ASSUMED_PAYMENTS = (1 / 3, 1 / 3, 1 / 3)
# Three times 33.3 % is meant as the whole.
_TYPING = 0.005
FOLLOWS = N_("from the triangle")
FOLLOWING = ("amount", "variation")
"""The fields of `Reserve` that a form shows with their value in force, whether typed or the triangle's."""


class Reserve(Section):
    """What is typed here stands. What is left empty follows the triangle; `held` gives the values in force."""

    heading: ClassVar[str] = N_("Reserve")

    amount: Annotated[
        float | None,
        Parameter(
            N_("Reserve"),
            N_("What old claims are still expected to cost, net of reinsurance and undiscounted."),
            "R",
            Unit.MONEY,
            at_least=0,
            slider=True,
            when_empty=FOLLOWS,
        ),
    ] = None
    variation: Annotated[
        float | None,
        Parameter(
            N_("Reserve's variation"),
            N_("The standard deviation of the reserve's run-off over one year, as a share of the reserve."),
            "vᵣ",
            Unit.PERCENT,
            at_least=0,
            at_most=3,
            slider=(0, 0.4),
            when_empty=FOLLOWS,
        ),
    ] = None
    model_error: Annotated[
        float,
        Parameter(
            N_("Allowance for model error"),
            N_(
                "It is added to the triangle's one-year error, which takes the chain ladder for true. Without it, "
                "real reserves passed their 1-in-200 loss in 3 to 4 years of 100. A typed variation gets none."
            ),
            unit=Unit.PERCENT,
            at_least=0,
            at_most=10,
            slider=(0, 1.5),
            shown=lambda reserve: reserve.triangle is not None,
        ),
    ] = MODEL_ERROR
    payments: Annotated[
        tuple[float, ...],
        Parameter(
            N_("Payment pattern"),
            N_("The shares of the reserve paid in years 1, 2 and so on. Without a triangle, three even years."),
            unit=Unit.PERCENT,
            at_least=0,
            at_most=1,
            when_empty=N_("the triangle's, or three even years"),
            rare=True,
        ),
    ] = ()
    ceded: Annotated[
        float | None,
        Parameter(
            N_("Ceded reserve"),
            N_("What reinsurers owe on old claims, undiscounted. It is taken off a gross triangle's reserve."),
            unit=Unit.MONEY,
            at_least=0,
            when_empty=FOLLOWS,
            rare=True,
        ),
    ] = None
    triangle: Triangle | None = None

    def check(self) -> None:
        if len(self.payments) > MOST_PAYMENT_YEARS:
            raise ValueError(_("a payment pattern can have at most {limit} years").format(limit=MOST_PAYMENT_YEARS))
        if self.payments and abs(sum(self.payments) - 1) > _TYPING:
            message = _("the payments must add up to 100 %, and they add up to {total}")
            raise ValueError(message.format(total=formatting.percent(sum(self.payments))))


class HeldReserve(NamedTuple):
    """The reserve with which the company is modelled, whether typed or taken from the triangle."""

    amount: float
    """Net of reinsurance and undiscounted."""
    variation: float
    ceded: float
    payments: tuple[float, ...]
    """They add up to 1."""
    payments_assumed: bool


@lru_cache(maxsize=256)
def held(reserve: Reserve, quota_share: float) -> HeldReserve:
    """A gross triangle is netted by the typed ceded reserve, or else by the line's quota share."""
    offered, variation = _estimated(reserve.triangle, reserve.model_error)
    is_gross = reserve.triangle is not None and reserve.triangle.share == "gross"
    ceded = is_gross * quota_share * offered if reserve.ceded is None else reserve.ceded
    pattern = reserve.payments or payment_shares(reserve.triangle)
    return HeldReserve(
        amount=max(offered - is_gross * ceded, 0.0) if reserve.amount is None else reserve.amount,
        variation=variation if reserve.variation is None else reserve.variation,
        ceded=ceded,
        payments=tuple(each / math.fsum(pattern) for each in pattern) or _ASSUMED_PAYMENTS,
        payments_assumed=not pattern,
    )


def from_triangle(reserve: Reserve, quota_share: float) -> HeldReserve | None:
    """What would be held with no amount and no variation typed. None where there is no triangle that gives one."""
    if not _estimated(reserve.triangle, reserve.model_error)[0]:
        return None
    return held(reserve.model_copy(update=dict.fromkeys(FOLLOWING)), quota_share)


@lru_cache(maxsize=64)
def _estimated(triangle: Triangle | None, model_error: float) -> tuple[float, float]:
    """The reserve and its variation; zeros where the triangle gives none, for which the Reserves page says why."""
    try:
        offered = estimate(triangle).for_line(0.0, model_error) if triangle else {}
    except UserError:
        offered = {}
    return offered.get("reserve.amount", 0.0), offered.get("reserve.variation", 0.0)
