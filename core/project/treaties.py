"""A line's reinsurance, as a project states it. `core.company.treaties` computes with it."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, ClassVar

from core.base.i18n import N_, _
from core.experience.severity import SMALLEST_AMOUNT
from core.parameters.declaration import Parameter, Section, Unit, share

MOST_LAYERS = 10

_LOADING = Parameter(
    N_("Reinsurer's loading"),
    N_("By how much the reinsurer's premium exceeds the claims that it expects to pay."),
    "ξ",
    Unit.PERCENT,
    at_least=-1,
    at_most=1e6,
    slider=(0, 1.5),
    when_empty=N_("same as θ"),
)


class Treaty(Section):
    """It pays the part of an amount that lies between `attachment` and `attachment + limit`."""

    attachment: Annotated[
        float,
        Parameter(N_("Attachment"), N_("The reinsurer pays what exceeds this amount."), unit=Unit.MONEY, at_least=0),
    ]
    limit: Annotated[
        float | None,
        Parameter(
            N_("Limit"),
            N_("The most that the reinsurer pays above the attachment."),
            unit=Unit.MONEY,
            at_least=SMALLEST_AMOUNT,
            when_empty=N_("no limit"),
        ),
    ] = None
    premium: Annotated[
        float | None,
        Parameter(
            N_("Quoted premium"),
            N_("What the reinsurer asks for a year, before reinstatements. Left empty, the model prices the cover."),
            unit=Unit.MONEY,
            at_least=0,
            when_empty=N_("the model's price"),
        ),
    ] = None
    loading: Annotated[float | None, replace(_LOADING, slider=False, when_empty=N_("the line's"))] = None

    @property
    def top(self) -> float:
        return self.attachment + (self.limit or math.inf)


class Layer(Treaty):
    """On each claim, after the quota share."""

    heading: ClassVar[str] = N_("Layer")
    aggregate_deductible: Annotated[
        float,
        Parameter(
            N_("Aggregate deductible"),
            N_("The company bears this much of the layer's claims each year before the reinsurer pays."),
            unit=Unit.MONEY,
            at_least=0,
        ),
    ] = 0.0
    reinstatements: Annotated[
        int | None,
        Parameter(
            N_("Reinstatements"),
            N_("How many times in a year the limit is restored after it has been used."),
            unit=Unit.COUNT,
            at_least=0,
            at_most=1000,
            when_empty=N_("unlimited and free"),
        ),
    ] = None
    reinstatement_rate: Annotated[
        float,
        Parameter(
            N_("Price of a reinstatement"),
            N_("What restoring the whole limit costs, as a share of the layer's premium."),
            unit=Unit.PERCENT,
            at_least=0,
            at_most=10,
        ),
    ] = 0.0

    def check(self) -> None:
        if self.reinstatements is not None and self.limit is None:
            raise ValueError(_("a layer with a number of reinstatements needs a limit"))
        if self.reinstatements is None and self.reinstatement_rate:
            raise ValueError(_("unlimited reinstatements are free: give their number, or no price"))


class StopLoss(Treaty):
    """On the year's total of what the quota share and the layers leave."""

    heading: ClassVar[str] = N_("Stop loss")


class Reinsurance(Section):
    """A line's treaties."""

    heading: ClassVar[str] = N_("Reinsurance")
    ceded_share: Annotated[
        float, share(N_("Ceded share"), N_("The quota share: the part of every claim that the reinsurer pays."), "γ")
    ] = 0.0
    retention: Annotated[
        float | None,
        Parameter(
            N_("Retention per claim"),
            N_("Excess of loss: the most that the company pays on one claim, after the quota share."),
            "M",
            Unit.MONEY,
            at_least=SMALLEST_AMOUNT,
            when_empty=N_("no limit"),
        ),
    ] = None
    loading: Annotated[float | None, _LOADING] = None
    deviation_loading: Annotated[
        float,
        Parameter(
            N_("Loading on the deviation"),
            N_("The share of a year's recoveries' standard deviation in the price of a layer or stop loss."),
            unit=Unit.PERCENT,
            at_least=0,
            at_most=10,
            slider=(0, 0.5),
            rare=True,
        ),
    ] = 0.0
    layers: tuple[Layer, ...] = ()
    stop_loss: StopLoss | None = None

    def check(self) -> None:
        if len(self.layers) > MOST_LAYERS:
            raise ValueError(_("a line can have at most {limit} layers").format(limit=MOST_LAYERS))
        numbered = sorted(enumerate(self.layers, start=1), key=lambda pair: pair[1].attachment)
        for (first, lower), (second, upper) in pairwise(numbered):
            if _overlaps(lower, upper.attachment):
                raise ValueError(_("layers {first} and {second} overlap").format(first=first, second=second))
        if numbered and self.retention and _overlaps(numbered[-1][1], self.retention):
            message = _("layer {number} and the unlimited cover above the retention overlap")
            raise ValueError(message.format(number=numbered[-1][0]))

    @property
    def tower(self) -> tuple[Layer, ...]:
        """The layers as entered, and then the retention as an unlimited one."""
        return (*self.layers, Layer(attachment=self.retention)) if self.retention else self.layers

    @property
    def cedes(self) -> bool:
        return bool(self.ceded_share or self.retention or self.layers or self.stop_loss)


def _overlaps(layer: Layer, amount: float) -> bool:
    # 0.1 + 0.2 must not overlap 0.3.
    return layer.top > amount * (1 + 1e-12)
