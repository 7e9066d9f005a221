"""How a triangle is to be read."""

import datetime
from dataclasses import dataclass

from core.base.i18n import N_
from core.data.choices import Choices

LAYOUTS = {
    "rows": N_("A row for each origin"),
    "columns": N_("A column for each origin"),
    "cells": N_("A row for each cell"),
    "payments": N_("A row for each payment"),
}
VALUES = {"cumulative": N_("Cumulative"), "incremental": N_("Incremental")}
BLANKS = {"zero": N_("Empty cells are zeros")}


@dataclass(frozen=True)
class TriangleChoices(Choices):
    """None leaves a choice to the reader."""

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
