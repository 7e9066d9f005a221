import math

from core.analyses.shared import wording
from core.analyses.simulation.analysis import Estimate, Simulation
from core.analyses.simulation.views import views
from core.base import formatting
from core.base.i18n import _
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.project.fields import time_span, time_text
from core.project.model import Project


def present(project: Project, result: Simulation) -> Answer:
    error = max(result.ruin_high - result.ruin, result.ruin - result.ruin_low)
    method = _(
        "Monte Carlo, claim by claim: {paths} paths over {horizon}, seed {seed}. Intervals are 95 % confidence "
        "intervals (Wilson's, for probabilities) and cover the sampling error alone."
    )
    horizon = time_text(result.horizon, project.time_unit)
    return Answer(
        figures=_figures(project, result, error),
        sentence=_sentence(result, horizon, error),
        findings=[*assumption_findings(project), *_remarks(project, result)],
        views=views(project, result),
        method=method.format(paths=formatting.count(result.paths), horizon=horizon, seed=result.seed),
        accuracy=_("sampling error {error}").format(error=formatting.plus_minus_percent(error)),
    )


def _figures(project: Project, result: Simulation, error: float) -> list[Figure]:
    # The verdict is left open while the target lies within the interval.
    allowed = 1 - project.target
    tone = Tone.GOOD if result.ruin_high <= allowed else Tone.BAD if result.ruin_low > allowed else Tone.PLAIN
    survival = wording.survival_text(result.ruin, error)
    if result.ruin == 0:
        survival = f">{formatting.NBSP}{_rounded_down(1 - result.ruin_high, error)}"
    needed, label = result.required_capital, _("Capital for {target} to the horizon")
    label = label.format(target=formatting.percent(project.target))
    figures = [Figure(_("Survival to the horizon"), survival, formatting.plus_minus_percent(error), tone)]
    if math.isfinite(needed.high):
        figures.append(_amount(label, needed, project.currency, float(result.capitals[1]) / 20))
    if result.mean_time_of_ruin:
        figures.append(_amount(_("Mean time of ruin"), result.mean_time_of_ruin, time_span(project.time_unit)))
    if result.mean_deficit and _deficit_has_variance(result):
        figures.append(_amount(_("Mean deficit at ruin"), result.mean_deficit, project.currency))
    return figures


def _rounded_down(probability: float, error: float) -> str:
    decimals = max(formatting.decimals_for(100 * error, 1), 0)
    return formatting.percent(math.floor(probability * 10 ** (decimals + 2)) / 10 ** (decimals + 2), decimals)


def _amount(label: str, estimate: Estimate, unit: str, least_error: float = 0.0) -> Figure:
    error = max(estimate.high - estimate.value, estimate.value - estimate.low, least_error if estimate.high else 0.0)
    return Figure(label, formatting.money(estimate.value, error=error), formatting.plus_minus_money(error, unit))


def _deficit_has_variance(result: Simulation) -> bool:
    """Otherwise its mean has no honest interval. The deficit's tail is one power heavier than the claim's."""
    process = result.plan.process
    return process.retention < math.inf or math.isfinite(process.law.moment(3))


def _sentence(result: Simulation, horizon: str, error: float) -> str:
    if result.ruin == 0:
        text = _("No path was ruined over {horizon}; the risk is under {bound}, with 95 % confidence.")
        return text.format(horizon=horizon, bound=formatting.probability(result.ruin_high))
    text = _("Over {horizon} the probability of ruin is {ruin} {error}.")
    ruin = wording.ruin_text(result.ruin, error)
    return text.format(horizon=horizon, ruin=ruin, error=formatting.plus_minus_percent(error))


def _remarks(project: Project, result: Simulation) -> list[Finding]:
    solution, ever = result.plan.solution, result.ruin_ever
    if result.plan.process.certain_ruin:
        return [Finding(wording.certain_ruin_sentence(result.plan.process, project), Tone.WARNING)]
    if ever > result.ruin_high:
        text = _("With no limit on time the solver gives {ruin}: the rest of the risk lies beyond this horizon.")
    elif ever >= result.ruin_low:
        text = _("With no limit on time the solver gives {ruin}, which is within the simulation's interval.")
    else:
        text = _("With no limit on time the solver gives {ruin}. The simulation exceeds it by chance in 1 run of 40.")
    findings = [Finding(text.format(ruin=wording.ruin_text(ever, solution.ruin_error(ever), exact=solution.exact)))]
    if math.isinf(result.required_capital.high):
        findings.append(Finding(_("More paths are needed to find the capital for this target within the horizon.")))
    return findings
