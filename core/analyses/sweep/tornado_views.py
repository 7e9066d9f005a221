"""The tornado as a chart, a table and a sentence."""

import math

import numpy as np

from core.analyses.sweep.labels import Labelled
from core.base import formatting
from core.base.i18n import _
from core.presentation.chart import Axis, Band, Bars, Chart, Ink, Layer, Note, Rule
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Table
from core.sensitivity.tornado import Swing

# A bar is cut at this multiple of the required capital, or one assumption would hide all the others.
_LONGEST_BAR = 4.0


def _name(sweep: Labelled, swing: Swing) -> str:
    return sweep.swing_names[swing.key]


def _title(sweep: Labelled) -> str:
    text = _("Capital for {target} with each assumption {step} lower and higher")
    if sweep.settings.one_year:
        text = _("One-year capital for {target} with each assumption {step} lower and higher")
    return text.format(target=formatting.percent(sweep.project.target), step=_step(sweep))


def _step(sweep: Labelled) -> str:
    return formatting.percent(sweep.settings.tornado_step)


def _note(sweep: Labelled) -> str:
    if math.isinf(sweep.result.tornado.capital):
        return _("No capital meets the target as the company stands, so there is nothing to compare with.")
    note = _("One assumption moves at a time. Premium income stays the same when the claims change.")
    return " ".join([note, _("It moves in all lines at once.")]) if sweep.project.has_several_lines else note


def tornado_chart(sweep: Labelled) -> Chart:
    base, project = sweep.result.tornado.capital, sweep.project
    swings = sweep.result.tornado.swings[::-1] if math.isfinite(base) else ()
    layers: list[Layer] = []
    limits = None
    if swings:
        ends = np.array([(swing.capital_lowered, swing.capital_raised) for swing in swings])
        drawn = np.append(ends[ends <= (_LONGEST_BAR * base or np.finfo(float).max)], base)
        span = float(np.ptp(drawn)) or base or 1.0
        cut = base + 1.2 * span if ends.max() > drawn.max() else drawn.max()
        places = np.arange(len(swings), dtype=float)
        # Both ends on one side of the line would hide each other.
        split = (ends > base).all(axis=1) | (ends < base).all(axis=1)
        for side, label in enumerate((_("{step} lower"), _("{step} higher"))):
            positions, widths = places + split * (0.15 - 0.3 * side), np.where(split, 0.3, 0.6)
            beyond = ends[:, side] > cut
            # A cut bar is drawn as a band, so that its length is never read or exported as a capital.
            tops = np.where(beyond, math.nan, ends[:, side])
            layers.append(Bars(label.format(step=_step(sweep)), positions, tops, widths, base, side, horizontal=True))
            for position, width, capital in zip(positions[beyond], widths[beyond], ends[beyond, side], strict=True):
                low, high = (np.full(2, position + half) for half in (-width / 2, width / 2))
                layers.append(Band("", np.array([base, cut]), low, high, side, 0.55))
                text = formatting.money(capital, digits=3) if math.isfinite(capital) else _("Out of reach")
                layers.append(Note(f"→ {text}", cut + 0.3 * span, position))
        now = _("Now: {value}").format(value=formatting.money(base))
        layers.append(Rule(now, base, vertical=True, colour=Ink.TEXT, dashes=0))
        limits = drawn.min() - 0.05 * span, cut + (0.62 if cut > drawn.max() else 0.05) * span
    x = Axis(_("Required capital"), Style.MONEY, project.currency, limits=limits)
    y = Axis("", categories=[_name(sweep, swing) for swing in swings], limits=(-0.6, max(len(swings), 1) - 0.4))
    return Chart("tornado", _("Chart"), _title(sweep), x, y, layers, _note(sweep), bool(swings), group=_("Tornado"))


def tornado_table(sweep: Labelled) -> Table:
    def capital(value: float) -> Cell:
        return value if math.isfinite(value) else _("Out of reach")

    rows = []
    for swing in sweep.result.tornado.swings:
        text = next(
            (each for each in sweep.variables.values() if each.kind == swing.key), sweep.variables["capital"]
        ).text
        lowered, raised = capital(swing.capital_lowered), capital(swing.capital_raised)
        rows.append([_name(sweep, swing), text(swing.lowered), lowered, text(swing.raised), raised])
    needed = Column(_("Required capital"), Style.MONEY, sweep.project.currency)
    columns = [Column(_("Assumption")), Column(_("Lower value")), needed, Column(_("Higher value")), needed]
    return Table(
        "tornado_values", _("Table"), _title(sweep), columns, rows, _note(sweep), in_report=False, group=_("Tornado")
    )


def tornado_sentence(sweep: Labelled) -> str:
    """Empty if nothing moves the capital."""
    tornado, currency = sweep.result.tornado, sweep.project.currency
    if not tornado.swings or math.isinf(tornado.capital):
        return ""
    widest = tornado.swings[0]
    low, high = sorted((widest.capital_lowered, widest.capital_raised))
    if math.isinf(high):
        text = _("The required capital depends most on “{parameter}”: a move of {step} puts the target out of reach.")
    else:
        text = _("The required capital depends most on “{parameter}”: ±{step} moves it between {low} and {high}.")
    ends = {"low": rounded_money(low), "high": rounded_money(high, None, currency)}
    return text.format(parameter=_name(sweep, widest), step=_step(sweep), **ends)
