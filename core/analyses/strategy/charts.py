"""The maps of survival over the two shares, and the thesis's advice as a chart."""

import math
from dataclasses import replace

import numpy as np

from core.analyses.strategy.analysis import Strategy, common_retention
from core.analyses.strategy.settings import Settings
from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.engines.solver import SMALLEST_RUIN
from core.narrative import ruin_charts
from core.presentation.change import Change
from core.presentation.chart import Axis, Chart, Colour, HeatMap, Ink, Layer, Line, Points
from core.presentation.contours import contour
from core.presentation.styles import Style
from core.project.model import Project
from core.sensitivity.modes import INVESTMENT_MODES
from core.sensitivity.variables import CEDED, RETENTION, RISKY, edits, variable

# The colours run to this multiple of the target's risk, or of the least risk. All that is worse gets the darkest.
_COLOURED_RISK = 3


def maps(project: Project, result: Strategy) -> list[Chart]:
    found = result.landscape
    if min(found.log_ruin.shape) == 1:
        return [_along_one_share(project, result)]
    ruin = np.exp(found.log_ruin)
    known = np.append(ruin[np.isfinite(ruin)], [] if result.safest is None else result.ruin)
    worst = min(float(known.max()), _COLOURED_RISK * max(float(known.min()), 1 - project.target))
    limits = (1 - worst, 1 - float(known.min())) if worst > known.min() + 1e-9 else (0.0, 1.0)
    survival = Axis(_("Survival probability"), Style.PROBABILITY, limits=limits)
    nines = -np.maximum(found.log_ruin, math.log(SMALLEST_RUIN)) / math.log(10)
    darkest = _("The darkest colour also stands for all that is lower.") if worst < known.max() else ""
    nines_note = _("2 is a probability of ruin of 1 in 100, 3 of 1 in 1,000, and so on up to 15.")
    by_survival = _map(project, result, 1 - ruin, survival, darkest)
    by_nines = _map(project, result, nines, Axis(_("Nines of survival")), nines_note)
    by_nines = replace(by_nines, key="nines", tab=_("Log scale"), in_report=False)
    return [replace(each, group=_("Map")) for each in (replace(by_survival, tab=_("Survival")), by_nines)]


def _papers_own(project: Project) -> str:
    if project.balance_sheet:
        return _("This is the thesis's question: it invests own funds alone, and ignores the target ratio.")
    return _("This is the thesis's question: it ignores the target ratio.") if project.ratio_target else ""


def _mark(label: str, x: float, y: float, colour: Colour, shape: str, size: float = 12) -> Points:
    return Points(label, np.array([x]), np.array([y]), colour, shape, size)


def _map(project: Project, result: Strategy, values: Floats, scale: Axis, remark: str) -> Chart:
    found, settings = result.landscape, project.settings(Settings)
    heat = HeatMap(found.risky_shares, found.ceded_shares, values, scale)
    target = _("Target {target}").format(target=formatting.percent(project.target))
    level = math.log(1 - project.target)
    layers: list[Layer] = [
        heat,
        *contour(replace(heat, values=found.log_ruin), level, label=target, colour=Ink.DANGER, bold=True),
    ]
    risky, ceded = project.investment.risky_share, variable(project, CEDED).value
    if risky <= settings.largest_risky_share and ceded is not None and ceded <= settings.largest_ceded_share:
        layers.append(_mark(_("Now"), risky, ceded, 1, "circle"))
    if result.safest and result.ruin < 1:
        layers.append(_mark(_("Safest"), result.risky_share, result.ceded_share, Ink.DANGER, "star", 16))

    searched = {RETENTION: result.retention or math.inf} if result.retention != common_retention(project) else {}

    def try_point(x: float, y: float) -> Change:
        shares = {
            RISKY: min(max(round(x, 3), 0.0), settings.largest_risky_share),
            CEDED: min(max(round(y, 3), 0.0), settings.largest_ceded_share),
        }
        return Change(_("Try these shares"), edits(project, shares | searched, "riskless"))

    notes = [_("The rest of the capital is riskless."), remark, _papers_own(project)]
    if result.retention is not None:
        notes.append(
            _("The retention is {amount}.").format(amount=formatting.money(result.retention, project.currency))
        )
    if risky + project.investment.riskless_share < 1 - 1e-9 or searched:
        notes.append(_("“Now” marks only the two shares, so the map differs there from the company's own survival."))
    x, y = (variable(project, key).axis() for key in (RISKY, CEDED))
    title = _("Probability of never being ruined, by risky share and ceded share")
    return Chart(
        "map",
        _("Map"),
        title,
        x,
        y,
        layers,
        " ".join(filter(None, notes)),
        on_click=None if project.ratio_target or project.balance_sheet else try_point,
    )


def _along_one_share(project: Project, result: Strategy) -> Chart:
    """Where a limit of zero leaves only a line of the map."""
    found = result.landscape
    by_risky = len(found.risky_shares) > 1
    share, x = variable(project, RISKY if by_risky else CEDED), found.risky_shares if by_risky else found.ceded_shares
    layers: list[Layer] = [Line(_("Survival"), x, -np.expm1(found.log_ruin.ravel())), ruin_charts.target_rule(project)]
    if result.safest and result.ruin < 1:
        best = result.risky_share if by_risky else result.ceded_share
        layers.append(_mark(_("Safest"), best, result.survival, Ink.DANGER, "star", 16))
    y = Axis(_("Survival probability"), Style.PROBABILITY)
    title = _("{quantity} against “{parameter}”").format(quantity=y.label, parameter=share.label)
    return Chart("map", _("Chart"), title, share.axis(), y, layers, _("The rest of the capital is riskless."))


def advice_chart(project: Project, result: Strategy) -> Chart:
    advice = result.advice
    layers: list[Layer] = [
        Line(
            _(INVESTMENT_MODES[mode]),
            result.profile_shares,
            1 - ruin,
            ruin_charts.MODE_COLOURS[mode],
            mode == advice.asset,
        )
        for mode, ruin in result.profiles.items()
    ]
    layers.append(ruin_charts.target_rule(project))
    if advice.outcome.meets_target:
        layers.append(_mark(_("Least reinsurance"), advice.ceded_share, advice.outcome.survival, Ink.TEXT, "diamond"))
    # The fall to certain ruin at large shares would flatten the part that matters.
    ruins = np.array(list(result.profiles.values()))
    worst = min(2 * max(float(result.profiles[advice.asset][0]), 1 - project.target), 1.0)
    best = min(float(ruins.min()), 1 - project.target)
    y = Axis(_("Survival probability"), Style.PROBABILITY, limits=(1 - worst, 1 - best + 0.05 * (worst - best)))
    title = _("Survival by ceded share, with all capital in one asset")
    hidden = (line for line in layers if isinstance(line, Line) and line.y.max() < 1 - worst)
    text = _("“{curve}” lies below the chart: it reaches only {survival}.")
    note = " ".join(text.format(curve=line.label, survival=formatting.percent(line.y.max(), 1)) for line in hidden)
    note = f"{note} {_papers_own(project)}".strip()
    return Chart("advice", _("One asset"), title, variable(project, CEDED).axis(), y, layers, note, appendix=True)
