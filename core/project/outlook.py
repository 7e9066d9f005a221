"""The stresses that the company is put through, and its plan for the years ahead."""

from typing import Annotated, ClassVar

from core.base.i18n import N_, _
from core.parameters.declaration import Parameter, Section, Unit

MOST_STRESSES, MOST_PLAN_YEARS = 40, 5


def _change(label: str, help_text: str, most: float = 10, least: float = -1) -> Parameter:
    return Parameter(label, help_text, unit=Unit.PERCENT, at_least=least, at_most=most)


class StressEvent(Section):
    """A catastrophe within a stress, given by its return period."""

    peril: Annotated[str, Parameter(N_("Peril"), N_("The peril that strikes. Left empty, the costliest."))] = ""
    years: Annotated[
        float, Parameter(N_("Return period"), N_("Once in so many years."), unit_text=N_("years"), above=1, at_most=1e7)
    ] = 200.0


class Stress(Section):
    """Changes that strike the company at once."""

    heading: ClassVar[str] = N_("Stress")

    name: Annotated[str, Parameter(N_("Name"), N_("What it is called in tables and reports."))]
    equity: Annotated[float, _change(N_("Shares"), N_("The change in the value of all shares."))] = 0.0
    property: Annotated[float, _change(N_("Real estate"), N_("The change in the value of real estate."))] = 0.0
    rates: Annotated[
        float, _change(N_("Interest rates"), N_("The points by which the whole curve moves."), 0.5, -0.2)
    ] = 0.0
    spreads: Annotated[
        float, _change(N_("Spreads"), N_("The points added to the yield of bonds other than the state's."), 0.5, -0.2)
    ] = 0.0
    reserves: Annotated[float, _change(N_("Reserves"), N_("The change in the net and the ceded reserves."))] = 0.0
    claims: Annotated[
        float, _change(N_("Claims"), N_("The change in next year's claim rates, with the premium held."), least=-0.99)
    ] = 0.0
    premium: Annotated[float, _change(N_("Prices"), N_("The change in next year's prices, with the claims held."))] = (
        0.0
    )
    event: StressEvent | None = None
    reinsurer_fails: Annotated[
        str, Parameter(N_("Reinsurer that fails"), N_("Half of what it owes is lost, and its treaties are replaced."))
    ] = ""

    def check(self) -> None:
        if not self.name.strip():
            raise ValueError(_("a stress needs a name"))


class Plan(Section):
    """What the years ahead assume, beside each line's growth."""

    heading: ClassVar[str] = N_("Plan")

    years: Annotated[
        int,
        Parameter(
            N_("Years ahead"), N_("How far the plan looks."), unit=Unit.COUNT, at_least=1, at_most=MOST_PLAN_YEARS
        ),
    ] = 3
    tax: Annotated[
        float,
        Parameter(
            N_("Profit tax"), N_("The share of profit that goes in tax."), unit=Unit.PERCENT, at_least=0, at_most=0.99
        ),
    ] = 0.24
    dividend_share: Annotated[
        float,
        Parameter(
            N_("Dividend share"),
            N_("The share of a year's profit after tax that is paid out."),
            unit=Unit.PERCENT,
            at_least=0,
            at_most=1,
            slider=(0, 1),
        ),
    ] = 0.0
