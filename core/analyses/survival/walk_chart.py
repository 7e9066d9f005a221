"""The walk from the textbook's capital to the company's, as a waterfall."""

import math

from core.analyses.survival.analysis import Survival
from core.analyses.survival.walk import STEPS
from core.base import formatting
from core.base.i18n import _
from core.presentation.bars import waterfall
from core.presentation.chart import Axis, Chart
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.project.model import Project


def walk_charts(project: Project, result: Survival) -> list[Chart]:
    """None for a company that is the textbook's."""
    if len(result.walk) == 1:
        return []
    layers = waterfall(
        [each.required_capital for each in result.walk],
        lambda amount: rounded_money(amount) if math.isfinite(amount) else _("Out of reach"),
    )
    names = [*(_(STEPS[each.step]) for each in result.walk), _("The company")]
    title = _("Capital for {target}: from the textbook to the company").format(
        target=formatting.percent(project.target)
    )
    note = _(
        "The classical model leaves the whole premium for claims, takes all years as alike, and neither reinsures nor "
        "invests. Each step adds one part to those before it."
    )
    x, y = Axis("", categories=names), Axis(_("Required capital"), Style.MONEY, project.currency)
    return [Chart("walk", _("Step by step"), title, x, y, layers, note)]
