"""The settings that bring a claims file to next year's level. The file's own rows never change."""

import datetime
from itertools import pairwise
from typing import Annotated, ClassVar, Literal

from core.base.i18n import N_, _
from core.parameters.declaration import Parameter, Section, Unit

BASES = {"average": N_("The period's average"), "trend": N_("The count's trend"), "exposure": N_("Exposure")}


class Stretch(Section):
    """Both days are inside it."""

    start: datetime.date
    end: datetime.date

    def check(self) -> None:
        if self.end < self.start:
            raise ValueError(_("the period must not end before it starts"))


class Reported(Stretch):
    """A recent stretch whose claims are not all in the file yet."""

    share: Annotated[
        float,
        Parameter(
            N_("Share reported"),
            N_("How much of this stretch's final claims the file already holds."),
            unit=Unit.PERCENT,
            above=0,
            at_most=1,
        ),
    ]


class History(Section):
    heading: ClassVar[str] = N_("Next year's level")
    inflation: Annotated[
        float,
        Parameter(
            N_("Claims inflation"),
            N_("Each claim grows at this rate up to the planned year. With a price index, only outside its dates."),
            unit=Unit.PERCENT,
            unit_text=N_("a year"),
            at_least=-0.5,
            at_most=10,
        ),
    ] = 0.0
    basis: Annotated[
        Literal["average", "trend", "exposure"],
        Parameter(
            N_("Claim rate from"),
            N_("The average over the file's period, the trend carried on to the planned year, or claims per exposure."),
            choices=BASES,
        ),
    ] = "average"
    planned_exposure: Annotated[
        float | None,
        Parameter(
            N_("Planned exposure"),
            N_("For a whole year, in the unit of the file: policy years, sums insured or the like."),
            above=0,
            when_empty=N_("the latest year's"),
            shown=lambda history: history.basis == "exposure",
        ),
    ] = None
    spread: Annotated[
        float | None,
        Parameter(
            N_("Spread of claim sizes"),
            N_("The standard deviation of one claim over its mean, which a file of totals may be unable to show."),
            unit=Unit.PERCENT,
            at_least=0.05,
            at_most=20,
            when_empty=N_("from the data"),
        ),
    ] = None
    censored: Annotated[
        bool,
        Parameter(
            N_("Limits censor claims"),
            N_("A claim that reached its policy limit is fitted as a loss of at least that amount."),
        ),
    ] = True
    book: Annotated[
        float,
        Parameter(
            N_("Planned book"),
            N_("Next year's business as a share of the file's. The claim rate follows, as does a premium from a file."),
            unit=Unit.PERCENT,
            at_least=1e-4,
            at_most=1e4,
            shown=lambda history: history.basis != "exposure",
            rare=True,
        ),
    ] = 1.0
    year: Annotated[
        int | None,
        Parameter(
            N_("Planned year"),
            N_("Prices and the trend are carried to the middle of this year."),
            at_least=1800,
            at_most=2200,
            when_empty=N_("after the file"),
            rare=True,
        ),
    ] = None
    events_out: Annotated[
        bool,
        Parameter(
            N_("Take events out"),
            N_("The claims of days with very many leave the line. They become a peril, unless the line has one."),
        ),
    ] = False
    left_out: tuple[Stretch, ...] = ()
    """Neither their rows nor their time count."""
    reported: tuple[Reported, ...] = ()
    """Stretches that are still incomplete. Their time counts only at its share."""

    def check(self) -> None:
        ordered = sorted(self.reported, key=lambda each: each.start)
        if any(later.start <= earlier.end for earlier, later in pairwise(ordered)):
            raise ValueError(_("the incomplete stretches must not overlap"))
