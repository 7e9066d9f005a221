import math

from core.analyses.shared import wording
from core.analyses.shared.crossing_views import equilibrium_figure, equilibrium_sentence
from core.analyses.survival import views
from core.analyses.survival.analysis import Survival
from core.base import formatting
from core.base.i18n import _
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.axes import nice_ceiling
from core.project.model import Project


def present(project: Project, result: Survival) -> Answer:
    return Answer(
        figures=_figures(project, result),
        sentence=_sentence(project, result),
        findings=[*_warnings(project, result), *assumption_findings(project), *_remarks(project, result)],
        views=[
            *views.charts(project, result),
            views.curve_table(project, result),
            views.comparison_table(project, result),
        ],
        method=wording.solver_method(result.error),
        accuracy=wording.solver_accuracy(result.error),
    )


def _figures(project: Project, result: Survival) -> list[Figure]:
    solution, ruin = result.current.solution, result.current.ruin
    error = solution.ruin_error(ruin)
    gap, gap_error = project.capital - result.required_capital, result.required_capital_error
    tone = Tone.GOOD if gap >= 0 else Tone.BAD
    ruin_detail = _("ruin: {ruin}").format(ruin=wording.ruin_text(ruin, error, exact=solution.exact))
    figures = [
        Figure(_("Survival"), wording.survival_text(ruin, error, exact=solution.exact), ruin_detail, tone),
        Figure(
            _("Capital for {target}").format(target=formatting.percent(project.target)),
            wording.capital_text(result.required_capital, gap_error, ""),
            project.currency if math.isfinite(gap) else "",
        ),
    ]
    if math.isfinite(gap):
        label = _("Capital to spare") if gap >= 0 else _("Capital short")
        figures.append(Figure(label, _gap_text(gap, result, ""), project.currency, tone))
    # It is of other ways of investing, so beside certain ruin its survival would look like a contradiction.
    return figures if result.certain_ruin else [*figures, equilibrium_figure(project, result.equilibrium)]


def _gap_text(gap: float, result: Survival, currency: str) -> str:
    """To the same place as the required capital, so that the figures add up, unless that would leave nothing."""
    last_place = 10.0 ** -formatting.decimals_for(result.required_capital, 4) if result.required_capital else 0.0
    shown = last_place if last_place < abs(gap) and (last_place < 1 or result.required_capital >= 1e6) else 0.0
    return formatting.money(abs(gap), currency, error=max(shown, result.required_capital_error))


def _sentence(project: Project, result: Survival) -> str:
    if result.certain_ruin:
        return wording.certain_ruin_sentence(result.current.process, project)
    gap = project.capital - result.required_capital
    if math.isinf(gap):
        text = _("No capital within reason meets the {target} target: the risk of ruin falls too slowly.")
    elif gap >= 0:
        text = _("Capital of {capital} meets the {target} target with {gap} to spare.")
    else:
        text = _("Capital of {capital} is {gap} short of the {target} target.")
    return text.format(
        capital=formatting.money(project.capital, project.currency),
        gap=_gap_text(gap, result, project.currency),
        target=formatting.percent(project.target),
    )


def _warnings(project: Project, result: Survival) -> list[Finding]:
    texts, process = [], result.current.process
    solutions = [each.solution for each in (result.current, *result.modes.values(), *result.scenarios.values())]
    error, relative = max(each.error for each in solutions), max(each.relative_error for each in solutions)
    if not all(each.converged for each in solutions):
        text = _(
            "The solver did not reach its tolerance here. A probability may be off by {error}, and a very small "
            "probability of ruin by {relative} of itself."
        )
        share = formatting.percent(nice_ceiling(max(relative, 1e-6), (1, 2, 5, 10)))
        texts.append(text.format(error=wording.error_bound(error), relative=share))
    if not result.certain_ruin and process.premium < 0:
        texts.append(_("Reinsurance costs more than the whole premium. Only the return on capital can pay for it."))
    elif not result.certain_ruin and process.margin < 0:
        texts.append(_("The premium does not cover the claims. The company survives only on the return on capital."))
    return [Finding(text, Tone.WARNING) for text in texts]


def _remarks(project: Project, result: Survival) -> list[Finding]:
    texts = [equilibrium_sentence(project, result.equilibrium)]
    if result.certain_ruin:
        texts.append(_("Certain ruin may still be far away. The Simulation page gives the risk within a horizon."))
    elif result.modes["risky"].process.certain_ruin and result.modes["risky"].process.volatility:
        texts.append(_("With all capital in the risky asset, its volatility makes ruin certain in the long run."))
    if result.adjustment_coefficient is not None:
        bound = max(math.exp(-result.adjustment_coefficient * project.capital), 1e-300)
        text = _("The adjustment coefficient is {coefficient}; by Lundberg's bound, ruin is at most {bound}.")
        coefficient = formatting.number(result.adjustment_coefficient)
        texts.append(text.format(coefficient=coefficient, bound=formatting.probability(bound)))
    return [Finding(text) for text in texts]
