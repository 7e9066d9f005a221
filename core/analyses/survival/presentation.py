import math
from dataclasses import replace

import numpy as np

from core.analyses.survival import views
from core.analyses.survival.analysis import Survival
from core.base import formatting
from core.base.i18n import _
from core.narrative import ruin_wording
from core.narrative.equilibrium_views import equilibrium_figure, equilibrium_sentence
from core.narrative.left_out import below_one_year, material_omissions
from core.parameters import keys
from core.presentation import headline
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.axes import nice_ceiling
from core.project.model import Project


def present(project: Project, result: Survival) -> Answer:
    partial = bool(material_omissions(project, "survival"))
    refined = result.survival_range or not ruin_wording.rests_on_files(project)
    return Answer(
        figures=_figures(project, result, partial),
        sentence=_sentence(project, result, partial),
        findings=[
            *_warnings(project, result),
            *assumption_findings(project),
            *(below_one_year(project, result.current.ruin) if refined else ()),
            *_remarks(project, result),
        ],
        views=[
            *views.charts(project, result),
            *views.walk_charts(project, result),
            views.curve_table(project, result),
            views.comparison_table(project, result),
        ],
        method=_method(project, result),
        accuracy=ruin_wording.solver_accuracy(result.error),
    )


def _figures(project: Project, result: Survival, partial: bool) -> list[Figure]:
    """`partial` is for an answer that leaves out a material part of the company."""
    needed, made_up = result.current.capital_within_reach, "capital" in project.placeholders
    gap = project.capital - needed
    tone = Tone.GOOD if gap >= 0 else Tone.BAD
    detail = project.currency if math.isfinite(needed) else ""
    if result.required_capital_range and math.isfinite(needed):
        detail = _("range {range}").format(range=headline.money_range(result.required_capital_range, project.currency))
    label = _("Capital for {target}").format(target=formatting.percent(project.target))
    capital = Figure(label, _amount(project, result, needed, ""), detail)
    if made_up:
        ratio = _("loss ratio {ratio}").format(ratio=formatting.percent(project.loss_ratio, 0))
        figures = [capital, Figure(_("Combined ratio"), formatting.percent(project.combined_ratio, 0), ratio)]
    else:
        figures = [_survival_figure(project, result, tone), capital]
    if project.ratio_target and gap >= 0:
        if not (made_up or partial):
            amount = _amount(project, result, gap, "")
            figures.append(Figure(_("Margin on this measure"), amount, _("not capital to spare")))
    elif math.isfinite(gap) and not made_up and not (partial and gap >= 0):
        label = _("Capital to spare") if gap >= 0 else _("Capital short")
        figures.append(Figure(label, _amount(project, result, abs(gap), ""), project.currency, tone))
    equilibrium = equilibrium_figure(project, result.equilibrium)
    if any(keys.within(key, "market") for key in project.placeholders):
        equilibrium = replace(equilibrium, detail=_("on assumed returns"))
    # It is of other ways of investing, so beside certain ruin its survival would look like a contradiction.
    return figures if result.certain_ruin else [*figures, equilibrium]


def _survival_figure(project: Project, result: Survival, tone: Tone) -> Figure:
    solution, ruin = result.current.solution, result.current.ruin
    error = max(solution.ruin_error(ruin), solution.error_up_to(project.capital) - solution.error)
    detail = _("ruin: {ruin}").format(ruin=ruin_wording.ruin_text(ruin, error, exact=solution.exact))
    if ruin_wording.rests_on_files(project):
        error = max(error, min(ruin, 1 - ruin) / 5, ruin_wording.rough_ruin_error(project, ruin))
    if result.survival_range and not solution.exact:
        error, detail = ruin_wording.survival_range(ruin, result.survival_range)
        tone = Tone.PLAIN if tone is Tone.GOOD and result.survival_range[0] < project.target else tone
    return Figure(_("Survival"), ruin_wording.survival_text(ruin, error, exact=solution.exact), detail, tone)


def _amount(project: Project, result: Survival, amount: float, currency: str) -> str:
    """To the same place as the required capital, so that the figures add up, unless that would leave nothing."""
    needed = result.current.capital_within_reach
    if math.isinf(needed):
        return _("Out of reach")
    if ruin_wording.rests_on_files(project):
        decimals = headline.money_decimals(needed, result.required_capital_range or (0.0, math.inf))
        return formatting.money(round(amount, max(decimals, formatting.decimals_for(amount, 1))), currency)
    last_place = 10.0 ** -formatting.decimals_for(needed, 4) if needed and amount != needed else 0.0
    shown = last_place if last_place < amount and (last_place < 1 or needed >= 1e6) else 0.0
    return formatting.money(amount, currency, error=max(shown, result.required_capital_error))


def _sentence(project: Project, result: Survival, partial: bool) -> str:
    if result.certain_ruin:
        return ruin_wording.certain_ruin_sentence(result.current.process, project)
    needed = result.current.capital_within_reach
    gap, within = project.capital - needed, result.required_capital_range
    if math.isinf(gap):
        text = _("No capital within reason meets the {target} target: the risk of ruin falls too slowly.")
    elif "capital" in project.placeholders:
        text = _("To survive with a probability of {target}, the company needs a capital of about {needed}.")
    elif gap < 0:
        text = _("Capital of {capital} is {gap} short of the {target} target.")
    elif partial:
        text = _("The risks counted here need {needed} for the {target} target. That is not the whole company.")
    elif project.ratio_target:
        text = _(
            "Capital of {capital} meets the {target} target. What can be paid out depends on the target ratio too: "
            "see Dividends."
        )
    elif within and project.capital < within[1]:
        text = _("Capital of {capital} meets the {target} target with {gap} to spare, but the data allows a shortfall.")
    else:
        text = _("Capital of {capital} meets the {target} target with {gap} to spare.")
    return text.format(
        capital=formatting.money(project.capital, project.currency),
        needed=_amount(project, result, needed, project.currency),
        gap=_amount(project, result, abs(gap), project.currency),
        target=formatting.percent(project.target),
    )


def _method(project: Project, result: Survival) -> str:
    ranges = _("A range holds nine in ten of the answers that resamples of the claims files give.")
    texts = [ruin_wording.solver_method(result.error), *ruin_wording.run_off_texts(project)]
    return " ".join([*texts, *([ranges] if result.required_capital_range else [])])


def _warnings(project: Project, result: Survival) -> list[Finding]:
    texts, process = {}, result.current.process
    solutions = [each.solution for each in (result.current, *result.modes.values(), *result.scenarios.values())]
    error, relative = max(each.error for each in solutions), max(each.relative_error for each in solutions)
    if not all(each.converged for each in solutions):
        text = _(
            "The solver did not reach its tolerance here. A probability may be off by {error}, and a very small "
            "probability of ruin by {relative} of itself."
        )
        share = formatting.percent(nice_ceiling(max(relative, 1e-6), (1, 2, 5, 10)))
        texts["not_converged"] = text.format(error=ruin_wording.error_bound(error), relative=share)
    if not result.certain_ruin and process.premium < 0:
        texts["reinsurance_exceeds_premium"] = _(
            "Reinsurance costs more than the whole premium. Only the return on capital can pay for it."
        )
    elif not result.certain_ruin and process.margin < 0:
        texts["underwriting_loss"] = _(
            "The premium does not cover the claims. The company survives only on the return on capital."
        )
    return [Finding(text, Tone.WARNING, kind=kind) for kind, text in texts.items()]


def _remarks(project: Project, result: Survival) -> list[Finding]:
    texts = {"equilibrium": equilibrium_sentence(project, result.equilibrium)}
    if result.certain_ruin:
        texts["certain_ruin"] = _(
            "Certain ruin may still be far away. The Simulation page gives the risk within a horizon."
        )
    elif result.modes["risky"].process.certain_ruin and result.modes["risky"].process.volatility:
        texts["risky_asset_ruins"] = _(
            "With all capital in the risky asset, its volatility makes ruin certain in the long run."
        )
    remarks = [
        *ruin_wording.yearly_terms_findings(project),
        *(Finding(text, kind=kind) for kind, text in texts.items()),
    ]
    if result.adjustment_coefficient and result.lundberg_bound and "capital" not in project.placeholders:
        bound = max(float(result.lundberg_bound.ruin(np.array([project.capital]))[0]), 1e-300)
        text = _("The adjustment coefficient is {coefficient}; by Lundberg's bound, ruin is at most {bound}.")
        coefficient = formatting.number(result.adjustment_coefficient)
        text = text.format(coefficient=coefficient, bound=formatting.probability(bound))
        remarks.append(Finding(text, kind="lundberg_bound", appendix=True))
    return remarks
