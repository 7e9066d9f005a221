import math

import numpy as np

from core.analyses.equilibrium.analysis import Equilibrium
from core.base.i18n import _
from core.narrative import ruin_wording
from core.narrative.equilibrium_views import equilibrium_figure, equilibrium_marker, equilibrium_sentence
from core.narrative.ruin_charts import MODE_COLOURS, capital_axis, capital_rule, ruin_axis, visible_ruin
from core.presentation.answer import Answer
from core.presentation.assumptions import assumption_findings
from core.presentation.axes import nice_ceiling
from core.presentation.chart import Chart, Layer, Line
from core.project.model import Project
from core.sensitivity.modes import INVESTMENT_MODES


def present(project: Project, result: Equilibrium) -> Answer:
    found = result.crossing
    reach = [found.capital or result.solutions["riskless"].capital_for(1 - 1e-6), project.capital]
    largest = nice_ceiling(1.4 * max([each for each in reach if math.isfinite(each)]) or 1.0)
    capitals = np.linspace(0, largest, 301)
    lines = [
        Line(
            _(INVESTMENT_MODES[mode]),
            capitals,
            visible_ruin(solution.ruin(capitals), solution.tolerance.smallest_ruin),
            MODE_COLOURS[mode],
        )
        for mode, solution in result.solutions.items()
    ]
    layers: list[Layer] = [*lines, capital_rule(project), *equilibrium_marker(found, as_ruin=True)]
    title = _("Probability of ruin with all capital in one asset")
    chart = Chart("equilibrium", _("Chart"), title, capital_axis(project, largest), ruin_axis(lines), layers)
    error = max(solution.error for solution in result.solutions.values())
    return Answer(
        [equilibrium_figure(project, found)],
        equilibrium_sentence(project, found),
        findings=[
            *assumption_findings(project, invested=True),
            *ruin_wording.yearly_terms_findings(project),
        ],
        views=[chart],
        method=ruin_wording.solver_method(error),
        accuracy=ruin_wording.solver_accuracy(error),
    )
