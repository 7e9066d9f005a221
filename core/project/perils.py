"""Catastrophes. A peril is a Poisson stream of events, outside the clocks, with rates per year."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, ClassVar, NamedTuple

import numpy as np

from core.base import formatting
from core.base.arrays import Floats
from core.base.columns import Numbers
from core.base.i18n import N_, _
from core.experience.from_register import scaled
from core.experience.severity import AnySeverity, FromSample, Severity
from core.laws import events as event_laws
from core.laws.law import Law
from core.parameters.declaration import LARGEST_NUMBER, Parameter, Section, Unit
from core.project.treaties import Layer, Reinsurance

MOST_PERILS, MOST_EVENTS = 20, 2_000_000
CARRIED_TO = 1000.0
"""Typed return periods that end sooner are carried on to so many years."""


class Events(Section):
    """An event loss table. A year loss table is one whose events each have the rate 1 / `years`."""

    rates: Numbers
    losses: Numbers
    deviations: Numbers | None = None
    """With `exposures`, an event's loss is beta on (0, exposure)."""
    exposures: Numbers | None = None
    year_numbers: Numbers | None = None
    years: float | None = None
    """Of a year loss table: each event's simulated year, and how many years were simulated."""
    file: str = ""
    from_claims: bool = False
    """They are those taken out of the line's claims file, and follow it."""

    def check(self) -> None:
        columns = [self.rates, self.losses, self.deviations, self.exposures, self.year_numbers]
        given = [each.array for each in columns if each is not None]
        if len(self.losses) > MOST_EVENTS:
            raise ValueError(_("a table can have at most {limit} events").format(limit=formatting.count(MOST_EVENTS)))
        if any(len(each) != len(self.losses) for each in given):
            raise ValueError(_("each list must have one number for each event"))
        if any(((each < 0) | (each > LARGEST_NUMBER)).any() for each in given):
            raise ValueError(_("an event's rate and loss cannot be negative"))
        if not (self.rates.array * self.losses.array).any():
            raise ValueError(_("no event has both a rate and a loss"))
        if (self.deviations is None) != (self.exposures is None):
            raise ValueError(_("the events' deviations and exposures must come together"))


class ReturnPeriods(Section):
    """Points on the curve of a year's largest event."""

    years: Annotated[
        tuple[float, ...],
        Parameter(N_("Return period"), N_("Once in so many years."), unit_text=N_("years"), above=1, at_most=1e7),
    ]
    losses: Annotated[
        tuple[float, ...],
        Parameter(N_("Gross loss"), N_("What a year's largest event exceeds that often."), unit=Unit.MONEY, at_least=0),
    ]

    def check(self) -> None:
        if len(self.years) != len(self.losses) or len(self.years) < 2:
            raise ValueError(_("at least two return periods are needed, each with its loss"))
        for (sooner, smaller), (later, larger) in pairwise(sorted(zip(self.years, self.losses, strict=True))):
            if later == sooner or larger < smaller:
                raise ValueError(_("each return period must stand once, and a rarer event cannot cost less"))
        if not any(self.losses):
            raise ValueError(_("no event has both a rate and a loss"))

    @property
    def is_carried_on(self) -> bool:
        return max(self.years) < CARRIED_TO

    def points(self) -> tuple[Floats, Floats]:
        """The losses, ascending, and the rate of the events above each."""
        losses, rates = np.sort(self.losses), np.array([rate_for(each) for each in sorted(self.years)])
        if not self.is_carried_on:
            return losses, rates
        slope, last = (losses[-1] - losses[-2]) / math.log(rates[-2] / rates[-1]), rate_for(CARRIED_TO)
        return np.append(losses, losses[-1] + slope * math.log(rates[-1] / last)), np.append(rates, last)


def rate_for(years: float) -> float:
    """The rate at which events must come for a year to hold one with a chance of 1 / `years`."""
    return -math.log1p(-1 / years)


class EventStream(NamedTuple):
    rate: float
    """Events a year."""
    law: Law
    """Of an event's gross loss."""


class Peril(Section):
    """Its line pays for it: that line's quota share applies first, then `layers` per event, then its stop loss."""

    heading: ClassVar[str] = N_("Peril")

    name: Annotated[str, Parameter(N_("Name"), N_("What it is called in tables and reports."))]
    line: Annotated[
        str, Parameter(N_("Line of business"), N_("The line that pays for the peril. Left empty, the first."))
    ] = ""
    events: Events | None = None
    return_periods: ReturnPeriods | None = None
    rate: Annotated[
        float | None,
        Parameter(N_("Events a year"), N_("How often the peril strikes, on average."), at_least=1e-9, at_most=1e4),
    ] = None
    size: Annotated[AnySeverity | None, Parameter(N_("Law of an event's loss"), N_("Before reinsurance."))] = None
    scale: Annotated[
        float,
        Parameter(
            N_("Scale of the losses"),
            N_("Multiplies every loss, for a book that has changed since it was modelled."),
            unit=Unit.PERCENT,
            at_least=1e-9,
            at_most=1e9,
            rare=True,
        ),
    ] = 1.0
    layers: tuple[Layer, ...] = ()

    def check(self) -> None:
        if not self.name.strip():
            raise ValueError(_("a peril needs a name"))
        ways = sum(each is not None for each in (self.events, self.return_periods, self.size))
        if ways != 1 or (self.rate is None) != (self.size is None):
            raise ValueError(_("a peril is given in one way: as events, as return periods, or as a rate and a size"))
        Reinsurance.model_construct(layers=self.layers)

    @property
    def stream(self) -> EventStream:
        if self.size and self.rate:
            return EventStream(self.rate, _scaled(self.size, self.scale).distribution)
        rate, law = _stream(self.events or self.return_periods)
        return EventStream(rate, law.times(self.scale))

    def event(self, years: float) -> float:
        """The 1-in-`years` event, gross: the least loss that a year's largest exceeds with a chance of 1 / `years`."""
        wanted = rate_for(years)
        if self.return_periods:
            losses, rates = self.return_periods.points()
            within = wanted <= rates[0] * (1 + 1e-12)
            return self.scale * float(np.interp(-math.log(wanted), -np.log(rates), losses)) if within else 0.0
        rate, law = self.stream
        return law.var(1 - wanted / rate) if wanted < rate else 0.0


@lru_cache(maxsize=64)
def _stream(table: Events | ReturnPeriods) -> tuple[float, event_laws.EventLaw]:
    if isinstance(table, ReturnPeriods):
        losses, rates = event_laws.between_points(*table.points())
    elif table.deviations and table.exposures:
        columns = table.losses, table.rates, table.deviations, table.exposures
        losses, rates = event_laws.with_deviations(*(each.array for each in columns))
    else:
        losses, rates = table.losses.array, table.rates.array
    return float(rates[losses > 0].sum()), event_laws.EventLaw.of(losses, rates)


def _scaled(size: Severity, factor: float) -> Severity:
    if factor == 1:
        return size
    sample = {"values": size.values.array * factor} if isinstance(size, FromSample) else {}
    return type(size).model_validate(dict(scaled(size, factor)) | sample)
