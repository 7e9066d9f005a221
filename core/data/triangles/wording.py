"""A triangle's reading in words, the same in the dialog and on the command line."""

from core.base.i18n import N_, _
from core.data.triangles.choices import TriangleChoices

_LAYOUTS = {
    "rows": N_("Each row is read as an origin."),
    "columns": N_("Each column is read as an origin."),
    "cells": N_("Each row is read as a cell, with the origin in “{origin}” and the development in “{development}”."),
    "payments": N_("Each row is read as a payment, with the loss in “{origin}” and the payment in “{development}”."),
}
_VALUES = {
    "cumulative": N_("The amounts are read as sums to date."),
    "incremental": N_("The amounts are read as each period's own, and are added up along the rows."),
}


def how_read(settled: TriangleChoices) -> str:
    """The layout in which a triangle was read, in words."""
    layout = _(_LAYOUTS[settled.layout or "rows"])
    layout = layout.format(origin=settled.origin_column, development=settled.development_column)
    if settled.layout == "payments":
        return f"{layout} {_(_VALUES['cumulative'])}" if settled.values == "cumulative" else layout
    return f"{layout} {_(_VALUES[settled.values or 'cumulative'])}"
