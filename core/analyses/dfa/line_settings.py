"""A line of business, and the records from which its claims were estimated."""

import math
from typing import Annotated, Literal

from core.base.i18n import N_, _
from core.experience.registers import Register, Series
from core.experience.severity import SMALLEST_AMOUNT
from core.parameters.declaration import Parameter, Section, Unit

WIDEST_VARIATION = 100.0
WIDEST_UNIFORM = 1 / math.sqrt(3)
"""The variation of a uniform law that starts at zero."""

FrequencyLaw = Literal["gamma", "uniform"]
FREQUENCY_LAWS = {"gamma": N_("Gamma"), "uniform": N_("Uniform")}


class Experience(Section):
    """A register of single claims, or monthly figures."""

    claims: Register | None = None
    counts: Series | None = None
    paid: Series | None = None
    in_force: Series | None = None
    contracts: Annotated[
        float | None,
        Parameter(
            N_("Contracts in force then"),
            N_("The average number of contracts in force during the months that the file covers."),
            at_least=1e-6,
            at_most=1e10,
        ),
    ] = None

    def __hash__(self) -> int:
        """Calibrations are cached by their series, whose origins cannot be hashed."""
        return hash(tuple(series and series.values for series in (self.claims, self.counts)))

    def check(self) -> None:
        if (self.claims is None) == (self.counts is None) or (self.counts is None) != (self.paid is None):
            raise ValueError(_("must hold either a register of claims, or monthly counts and amounts paid"))
        if self.in_force is None and self.contracts is None:
            raise ValueError(_("must say how many contracts were in force"))


def _variation(label: str, help_text: str) -> Parameter:
    return Parameter(label, help_text, unit=Unit.PERCENT, at_least=0, at_most=WIDEST_VARIATION)


class BusinessLine(Section):
    """A line of business in the business plan's own terms: contracts, tariff and claims."""

    name: Annotated[str, Parameter(N_("Line of business"), N_("A name that no other line has."))]
    contracts: Annotated[
        float,
        Parameter(N_("Contracts"), N_("One-year contracts in force today."), "K", at_least=0, at_most=1e12),
    ]
    growth: Annotated[
        float,
        Parameter(
            N_("Yearly growth"),
            N_("By how much the number of contracts grows in a year."),
            "ω",
            Unit.PERCENT,
            at_least=-0.99,
            at_most=10,
        ),
    ] = 0.0
    tariff: Annotated[
        float,
        Parameter(
            N_("Tariff"),
            N_("The premium for one contract for a year, before expenses."),
            "p",
            Unit.MONEY,
            at_least=SMALLEST_AMOUNT,
        ),
    ]
    frequency: Annotated[
        float,
        Parameter(
            N_("Monthly frequency"),
            N_("The average number of claims in a month for each contract in force."),
            at_least=0,
            at_most=1e12,
        ),
    ]
    frequency_variation: Annotated[
        float,
        _variation(
            N_("Spread of frequency"), N_("The standard deviation of a month's frequency, as a share of its mean.")
        ),
    ] = 0.0
    frequency_law: Annotated[
        FrequencyLaw,
        Parameter(N_("Law of frequency"), N_("The law of a month's frequency."), choices=FREQUENCY_LAWS),
    ] = "gamma"
    mean_claim: Annotated[
        float,
        Parameter(N_("Mean claim"), N_("The average claim at today's prices."), unit=Unit.MONEY, at_least=0),
    ]
    claim_variation: Annotated[
        float,
        _variation(
            N_("Spread of mean claim"),
            N_("The standard deviation of a month's mean claim (not of a single claim), as a share of its mean."),
        ),
    ] = 0.0
    experience: Experience | None = None

    def check(self) -> None:
        if not self.name.strip():
            raise ValueError(_("a line must have a name"))
        if self.frequency_law == "uniform" and self.frequency_variation > WIDEST_UNIFORM + 1e-6:
            raise ValueError(_("a uniform frequency cannot have a spread above 57.7 %; choose the gamma law"))


COLUMNS = tuple(name for name in BusinessLine.model_fields if name != "experience")
"""The fields that a table of lines shows."""
