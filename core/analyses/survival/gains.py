"""What investing gains over holding cash. The curves of survival lie too close together to show it."""

import math

import numpy as np

from core.analyses.survival.analysis import Survival
from core.base.arrays import Floats
from core.base.i18n import _
from core.narrative.ruin_charts import MODE_COLOURS
from core.presentation.chart import Axis, Ink, Layer, Line, Points, Rule, Strip
from core.presentation.styles import Style
from core.sensitivity.modes import INVESTMENT_MODES


def gain_strip(result: Survival, capitals: Floats) -> tuple[Strip | None, str]:
    """With its note. The gain is a share of the risk, so that a crossing is as plain where ruin is rare."""
    cash, current = result.modes["none"], result.current

    def gain(ruin: Floats, at: Floats) -> Floats:
        base = cash.solution.ruin(at)
        return 1 - ruin / np.where(base >= cash.solution.tolerance.smallest_ruin, base, np.nan)

    others = {mode: each for mode, each in result.modes.items() if each.process != current.process}
    drawn = [
        (_("Current strategy"), current, 0),
        *((_(INVESTMENT_MODES[mode]), each, MODE_COLOURS[mode]) for mode, each in others.items()),
    ]
    lines = [
        Line(label, capitals, gain(each.solution.ruin(capitals), capitals), colour, bold=colour == 0)
        for label, each, colour in drawn
        if each.process != cash.process
    ]
    # Far beyond the capitals that matter the gains run to ±100 %, and would flatten the crossing.
    found, needed = result.equilibrium, current.capital_within_reach
    matter = capitals <= (2 * max(found.capital or 0.0, needed) or math.inf)
    gains = np.concatenate([[0.0], *(line.y[matter] for line in lines)])
    best, worst = float(np.nanmax(gains)), float(np.nanmin(gains))
    if max(best, -worst) < 1e-6:
        return None, ""
    layers: list[Layer] = [Rule("", 0.0, colour=Ink.MUTED, dashes=0), *lines]
    note = _("Below: the share of the risk of ruin that each way of investing removes, against no investment.")
    if found.ruin and found.capital and found.capital <= capitals[-1]:
        place = np.array([found.capital])
        layers.append(Points(_("Equilibrium"), place, gain(np.array([found.ruin]), place), Ink.TEXT, "diamond", 11))
    # A risky asset's ruin can be many times that of cash.
    low = max(worst, -(best or 1.0)) if math.isfinite(worst) else -1.0
    margin = 0.12 * (best - low)
    return Strip(Axis(_("Risk removed"), Style.PERCENT, limits=(low - margin, best + margin)), layers), note
