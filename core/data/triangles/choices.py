"""How a triangle is to be read."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from core.base.i18n import N_, _
from core.data.choices import Choices, OpenChoice
from core.data.triangles.shape import BASES, PERIODS, SHARES

LAYOUTS = {
    "rows": N_("A row for each origin"),
    "columns": N_("A column for each origin"),
    "cells": N_("A row for each cell"),
    "payments": N_("A row for each payment"),
}
VALUES = {"cumulative": N_("Cumulative"), "incremental": N_("Incremental")}
BLANKS = {"zero": N_("Empty cells are zeros"), "unknown": N_("The first cell is unknown")}
UNITS = {"money": N_("Money"), "loss_ratios": N_("Loss ratios")}
OUTCOMES = {"accepted": N_("The reading is right")}


@dataclass(frozen=True)
class TriangleChoices(Choices):
    """None leaves a choice to the reader. A `range` of `ALL_TABLES` takes each triangle of the sheet for a line."""

    layout: str | None = None
    origin_column: str | None = None
    """`NO_COLUMN` says that the rows of a wide triangle have no labels."""
    development_column: str | None = None
    values: str | None = None
    blanks: str | None = None
    period: str | None = None
    """Of the origins that payments are summed into, or of origins without dates."""
    valuation_date: datetime.date | None = None
    basis: str | None = None
    share: str | None = None
    unit: str | None = None
    """Loss ratios are multiplied by the premiums beside them."""
    outcome: str | None = None
    """Once it is accepted, this takes a reading whose figures are unlike an insurer's."""

    @classmethod
    def from_json(cls, chosen: Mapping[str, Any]) -> Self:
        listed = {
            "layout": LAYOUTS,
            "values": VALUES,
            "blanks": BLANKS,
            "period": PERIODS,
            "basis": BASES,
            "share": SHARES,
            "unit": UNITS,
            "outcome": OUTCOMES,
        }
        own = {
            name: value for name, value in chosen.items() if name in (*listed, "origin_column", "development_column")
        }
        for name, value in own.items():
            if not (isinstance(value, str) and value in listed.get(name, (value,))):
                raise ValueError(_("“{key}” is not a valid choice of how to read a file").format(key=name))
        return replace(super().from_json({name: chosen[name] for name in chosen if name not in own}), **own)


def values_question(reason: str) -> OpenChoice:
    question = _("Are they sums to date, or each period's own?")
    return OpenChoice(f"{reason} {question}", "values", {name: _(label) for name, label in VALUES.items()})
