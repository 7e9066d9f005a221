"""How far one line's data can be trusted: survival under resamples of its claims, as a chart and in words."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from core.analyses.fit.ranking import Candidate
from core.analyses.fit.sample import Chosen, Sample
from core.analyses.fit.settings import LAW_NAMES, Settings
from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.estimation import LEVEL, DataRange, Resamples, experience_of, range_of
from core.engines.solver import RiskProcess, solve
from core.experience.loss_experience import LossExperience
from core.narrative import ruin_charts
from core.narrative.ruin_charts import capital_range
from core.narrative.ruin_wording import survival_text
from core.presentation.axes import nice_ceiling
from core.presentation.chart import Band, Chart, Layer, Line
from core.project.model import Project

WIDENING = 5
_POINTS = 301


@dataclass(frozen=True)
class Uncertainty:
    law: str
    level: float
    resamples: int
    """Done so far, the failed ones included."""
    failed: int
    required_capital: tuple[float, float]
    """The ends of the band; infinite where no capital is enough."""
    out_of_reach: float
    """The share of resamples in which no capital is enough."""
    survival: tuple[float, float]
    """At the project's capital."""
    assumed_largest: float | None
    """The cap on resampled claims, where the line has none of its own."""
    capitals: Floats = field(metadata=INTERNAL)
    central: Floats = field(metadata=INTERNAL)
    band: Floats = field(metadata=INTERNAL)
    """Low and high survival at `capitals`."""


def bootstrap(
    chosen: Chosen, sample: Sample, law: Candidate, task: Task, whole: Callable[[Uncertainty], object]
) -> Uncertainty | None:
    """`whole` makes a partial result of the band so far. None if hardly any resample could be solved."""
    settings, company = chosen.whole.settings(Settings), chosen.whole.edited(law.changes)
    central, line = solve(RiskProcess.of(company)), company.lines[chosen.index]
    # The band's far end is not known yet, so the capitals reach well beyond the usual range and thin out.
    capitals = WIDENING * capital_range(company, [central]) * np.linspace(0, 1, _POINTS) ** 2
    own = experience_of(line) or LossExperience(line.required_claims().size, sample.fitted)
    experience = tuple(own if place == chosen.index else None for place in range(len(company.lines)))

    def stated(found: DataRange) -> Uncertainty:
        ends = found.required_capital, found.out_of_reach, found.survival, found.assumed_caps[chosen.index]
        curve = 1 - central.ruin(capitals)
        return Uncertainty(law.name, LEVEL, found.resamples, found.failed, *ends, capitals, curve, found.band)

    resamples = Resamples(company, experience, settings.seed)
    found = range_of(resamples, task, settings.resamples, capitals, lambda so_far: whole(stated(so_far)))
    return stated(found) if found else None


def _capital(amount: float, project: Project) -> str:
    """The ends of the band are good for about two digits."""
    return formatting.money(float(f"{amount:.2g}"), project.currency, digits=2)


def uncertainty_sentence(project: Project, band: Uncertainty) -> str:
    low, high = band.required_capital
    if math.isinf(low):
        text = _("In {share} of the resamples no capital reaches the target.")
    elif math.isinf(high):
        text = _(
            "The required capital is at least {low}, with no upper bound: in {share} of the resamples none is enough."
        )
    else:
        text = _("In {level} of the resamples the required capital lies between {low} and {high}.")
    share, level = formatting.percent(band.out_of_reach, 0), formatting.percent(band.level)
    return text.format(low=_capital(low, project), high=_capital(high, project), share=share, level=level)


def uncertainty_chart(project: Project, band: Uncertainty) -> Chart:
    level = formatting.percent(band.level)
    layers: list[Layer] = [
        Band(_("{level} of resamples").format(level=level), band.capitals, *band.band),
        Line(_("Fitted: {law}").format(law=_(LAW_NAMES[band.law])), band.capitals, band.central, bold=True),
        ruin_charts.target_rule(project),
        ruin_charts.capital_rule(project),
    ]
    ends, largest = np.array(band.required_capital), float(band.capitals[-1])
    if math.isfinite(ends[1]):
        largest = min(max(nice_ceiling(1.05 * ends[1]) if ends[1] else 0.0, largest / WIDENING), largest)
        layers.append(Line(_("Range of required capital"), ends, np.full(2, project.target), 1, True, 0, dots=True))
    low, high = (survival_text(1 - each, 0.002) for each in band.survival)
    notes = [
        _("Survival at the present capital: from {low} to {high}.").format(low=low, high=high) if low != high else "",
        _("Resamples: {count}.").format(count=formatting.count(band.resamples)),
        _("Of them, {count} could not be fitted and are left out.").format(count=formatting.count(band.failed))
        if band.failed
        else "",
        _("The largest possible claim is assumed to be {amount}, ten times the largest seen.").format(
            amount=_capital(band.assumed_largest, project)
        )
        if band.assumed_largest
        else "",
        _("Only this line's claims are resampled.") if project.has_several_lines else "",
        _("Premium income is held fixed. The band misses a wrong law and a trend."),
    ]
    axes = ruin_charts.capital_axis(project, largest), ruin_charts.survival_axis()
    return Chart(
        "uncertainty",
        _("Uncertainty"),
        _("How far the data can be trusted"),
        *axes,
        layers,
        " ".join(filter(None, notes)),
    )
