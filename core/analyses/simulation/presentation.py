import math

from core.analyses.simulation.analysis import Simulation
from core.analyses.simulation.views import views
from core.base import formatting
from core.base.i18n import _
from core.base.intervals import Estimate
from core.editing.fields import readable_unit, time_span, time_text
from core.narrative import ruin_wording
from core.narrative.left_out import below_one_year
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.project.model import Project


def present(project: Project, result: Simulation) -> Answer:
    error = Estimate(result.ruin, result.ruin_low, result.ruin_high).error
    method = _(
        "Monte Carlo: {paths} paths over {horizon}, seed {seed}, with ruin counted at every moment. The capital is "
        "a quantile of the paths' own largest losses. Intervals are 95 % confidence intervals and cover the sampling "
        "error alone."
    )
    drawing = (
        _("Every claim is drawn.")
        if result.exact
        else _("After a path's first few hundred claims, the large ones are drawn singly and the small ones together.")
    )
    drawing = " ".join([drawing, *ruin_wording.run_off_texts(project)])
    horizon = time_text(result.horizon, project.time_unit)
    return Answer(
        figures=_figures(project, result, error),
        sentence=_sentence(project, result, horizon, error),
        findings=[*assumption_findings(project), *_remarks(project, result)],
        views=views(project, result),
        method=method.format(paths=formatting.count(result.paths), horizon=horizon, seed=result.seed) + " " + drawing,
        accuracy=_("sampling error {error}").format(error=formatting.plus_minus_percent(error)),
    )


def _figures(project: Project, result: Simulation, error: float) -> list[Figure]:
    # The verdict is left open while the target lies within the interval.
    allowed = 1 - project.target
    tone = Tone.GOOD if result.ruin_high <= allowed else Tone.BAD if result.ruin_low > allowed else Tone.PLAIN
    survival = ruin_wording.survival_text(result.ruin, error)
    if result.ruin == 0:
        survival = f">{formatting.NBSP}{_rounded_down(1 - result.ruin_high, error)}"
    needed, label = result.required_capital, _("Capital for {target} to the horizon")
    label = label.format(target=formatting.percent(project.target))
    detail = ruin_wording.sampling_text(1 - result.ruin, error) if result.ruin else _("no path was ruined")
    figures = [Figure(_("Survival to the horizon"), survival, detail, tone)]
    if math.isfinite(needed.high):
        figures.insert(0 if "capital" in project.placeholders else 1, _amount(label, needed, project.currency))
    if moment := result.mean_time_of_ruin:
        unit, factor = readable_unit(moment.value, project.time_unit)
        restated = Estimate(factor * moment.value, factor * moment.low, factor * moment.high)
        figures.append(_amount(_("Mean time of ruin"), restated, time_span(unit)))
    if result.mean_deficit and _deficit_has_variance(result):
        figures.append(_amount(_("Mean deficit at ruin"), result.mean_deficit, project.currency))
    return figures


def _rounded_down(probability: float, error: float) -> str:
    decimals = max(formatting.decimals_for(100 * error, 1), 0)
    return formatting.percent(math.floor(probability * 10 ** (decimals + 2)) / 10 ** (decimals + 2), decimals)


def _amount(label: str, estimate: Estimate, unit: str) -> Figure:
    error = estimate.error
    return Figure(label, formatting.money(estimate.value, error=error), formatting.plus_minus_money(error, unit))


def _deficit_has_variance(result: Simulation) -> bool:
    """Otherwise its mean has no honest interval. The deficit's tail is one power heavier than the claim's."""
    return all(math.isfinite(line.retained.moment(3)) for line in result.plan.walk.process.book.lines)


def _sentence(project: Project, result: Simulation, horizon: str, error: float) -> str:
    needed = result.required_capital
    if "capital" in project.placeholders and math.isfinite(needed.high):
        return _("To survive {horizon} with a probability of {target}, the company needs {capital}.").format(
            horizon=horizon,
            target=formatting.percent(project.target),
            capital=formatting.money(needed.value, project.currency, error=needed.error),
        )
    if result.ruin == 0:
        text = _("No path was ruined over {horizon}; the risk is under {bound}, with 95 % confidence.")
        return text.format(horizon=horizon, bound=formatting.probability(result.ruin_high))
    ruin = ruin_wording.ruin_text(result.ruin, error)
    if result.ruin < error < 1 - result.ruin:
        text = _("Over {horizon} the probability of ruin is about {ruin}, and {bound} with 95 % confidence.")
        return text.format(horizon=horizon, ruin=ruin, bound=ruin_wording.sampling_text(result.ruin, error))
    text = _("Over {horizon} the probability of ruin is {ruin} {error}.")
    return text.format(horizon=horizon, ruin=ruin, error=formatting.plus_minus_percent(error))


def _remarks(project: Project, result: Simulation) -> list[Finding]:
    comparable = result.paths == result.plan.paths and result.horizon >= project.periods_a_year
    # A stop loss is exact here and averaged in the quick year, which would then seem the higher.
    comparable = comparable and not any(line.reinsurance.stop_loss for line in project.lines)
    findings = below_one_year(project, result.ruin_high) if comparable else []
    findings += [Finding(_against_solver(project, result), kind="unlimited_horizon")]
    if math.isinf(result.required_capital.high):
        text = _("More paths are needed to find the capital for this target within the horizon.")
        findings.append(Finding(text, Tone.WARNING, kind="too_few_paths"))
    return findings


def _against_solver(project: Project, result: Simulation) -> str:
    process, solution, ever = result.plan.process, result.plan.solution, result.ruin_ever
    if process.certain_ruin:
        text = _("These figures hold to the horizon only. With no limit on time: {reason}")
        return text.format(reason=ruin_wording.certain_ruin_sentence(process, project))
    if result.plan.walk.process.book.has_yearly_terms:
        text = _(
            "With no limit on time the solver gives {ruin}, but it can only average the treaties' yearly terms. "
            "Here they are followed exactly, year by year."
        )
    elif ever > result.ruin_high:
        text = _("With no limit on time the solver gives {ruin}: the rest of the risk lies beyond this horizon.")
    elif ever >= result.ruin_low:
        text = _("With no limit on time the solver gives {ruin}, which is within the simulation's interval.")
    else:
        text = _("With no limit on time the solver gives {ruin}. The simulation exceeds it by chance in 1 run of 40.")
    return text.format(ruin=ruin_wording.ruin_text(ever, solution.ruin_error(ever), exact=solution.exact))
