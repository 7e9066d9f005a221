import math

import numpy as np

from core import formatting
from core.equilibrium.analysis import Equilibrium
from core.equilibrium.crossing import Crossing
from core.i18n import _
from core.presentation.answer import Answer, Figure
from core.presentation.axes import nice_ceiling
from core.presentation.chart import Chart, Ink, Layer, Line, Points
from core.project.model import Project
from core.ruin import wording
from core.ruin.drawing import MODE_COLOURS, capital_axis, capital_rule, ruin_axis, visible_ruin
from core.ruin.modes import INVESTMENT_MODES
from core.ruin.solver import SMALLEST_RUIN


def present(project: Project, result: Equilibrium) -> Answer:
    found = result.crossing
    reach = [found.capital or result.solutions["riskless"].capital_for(1 - 1e-6), project.capital]
    largest = nice_ceiling(1.4 * max([each for each in reach if math.isfinite(each)]) or 1.0)
    capitals = np.linspace(0, largest, 301)
    lines = [
        Line(_(INVESTMENT_MODES[mode]), capitals, visible_ruin(solution.ruin(capitals)), MODE_COLOURS[mode])
        for mode, solution in result.solutions.items()
    ]
    layers: list[Layer] = [*lines, capital_rule(project), *equilibrium_marker(found, as_ruin=True)]
    title = _("Probability of ruin with all capital in one asset")
    chart = Chart("equilibrium", _("Chart"), title, capital_axis(project, largest), ruin_axis(lines), layers)
    error = max(solution.error for solution in result.solutions.values())
    return Answer(
        [equilibrium_figure(project, found)],
        equilibrium_sentence(project, found),
        views=[chart],
        method=wording.solver_method(error),
        accuracy=wording.solver_accuracy(error),
    )


def equilibrium_marker(found: Crossing, *, as_ruin: bool) -> list[Layer]:
    if found.capital is None or found.ruin is None:
        return []
    height = found.ruin if as_ruin else 1 - found.ruin
    return [Points(_("Equilibrium"), np.array([found.capital]), np.array([height]), Ink.TEXT, "diamond", 11)]


def equilibrium_figure(project: Project, found: Crossing) -> Figure:
    if found.capital is None or found.ruin is None:
        details = {"risky": _("risky is safer"), "riskless": _("riskless is safer"), None: _("no difference")}
        return Figure(_("Equilibrium capital"), _("No crossing"), details[found.safer_below])
    if found.ruin < 1e-4:
        detail = _("ruin there: {ruin}").format(ruin=formatting.scientific(found.ruin))
    else:
        detail = _("survival there: {survival}").format(survival=wording.survival_text(found.ruin, 0.0))
    capital = wording.capital_text(found.capital, found.capital_error, "")
    return Figure(_("Equilibrium capital"), capital, "; ".join(filter(None, [project.currency, detail])))


def equilibrium_sentence(project: Project, found: Crossing) -> str:
    if found.safer_below is None:
        return _("The risky and the riskless asset give the same survival, within the solver's error.")
    risky = found.safer_below == "risky"
    if found.capital is not None:
        text = (
            _("Below a capital of {capital} the risky asset is safer than the riskless one, and above it less safe.")
            if risky
            else _("Below a capital of {capital} the riskless asset is safer than the risky one, above it less safe.")
        )
        return text.format(capital=wording.capital_text(found.capital, found.capital_error, project.currency))
    if math.isinf(found.compared_up_to):
        if risky:
            return _("The risky asset is safer than the riskless one at every capital.")
        return _("The riskless asset is safer than the risky one at every capital.")
    text = (
        _("The risky asset is safer than the riskless one up to a capital of {capital}, where ruin is under {ruin}.")
        if risky
        else _(
            "The riskless asset is safer than the risky one up to a capital of {capital}, where ruin is under {ruin}."
        )
    )
    limit = formatting.money(found.compared_up_to, project.currency, digits=2, error=found.compared_up_to / 50)
    return text.format(capital=limit, ruin=formatting.scientific(SMALLEST_RUIN))
