"""What the reader of the year's figures must know."""

from collections.abc import Iterator

from core.analyses.one_year.analysis import OneYear
from core.base import formatting
from core.base.i18n import _, ngettext
from core.engines.year import uncertainty_of
from core.narrative import capital_wording as words
from core.presentation.answer import Finding, Tone
from core.project.model import Project

_THIN = 300
_MATERIAL = 0.2
_FEWEST_BAD_YEARS = 50
_MEAN_TOLERANCE = 1e-3


def findings(project: Project, result: OneYear) -> list[Finding]:
    return [
        *_warnings(project, result),
        *words.tail_findings(project, result.year, result.assumed_limit),
        *words.assumptions(project, result.year, result.assumed_limit),
        *_about_the_data(project, result),
        *_about_the_reserves(project),
    ]


def _warnings(project: Project, result: OneYear) -> Iterator[Finding]:
    if not result.converged or result.mean_error > _MEAN_TOLERANCE:
        text = _(
            "The lattice did not reach its tolerance here: the figures may be off by {error}, the mean by {share}."
        )
        error = formatting.money(result.year.outcomes.error, project.currency, digits=1)
        text = text.format(error=error, share=formatting.percent(result.mean_error, 2))
        yield Finding(text, Tone.WARNING, kind="lattice_tolerance")
    if 0 < result.simulated_years * (1 - result.level) < _FEWEST_BAD_YEARS:
        text = _("Too few simulated years lie beyond this level for the figures to be relied on. Lower the level.")
        yield Finding(text, Tone.WARNING, kind="few_simulated_years")
    if result.expected_profit < 0:
        text = _("The company expects to lose {loss} a year, so it would need new capital every year.")
        loss = words.amount_text(-result.expected_profit, 0.0, project.currency)
        yield Finding(text.format(loss=loss), Tone.WARNING, kind="expected_loss")


def _about_the_data(project: Project, result: OneYear) -> Iterator[Finding]:
    counts = {
        line.title: each.experience.count
        for line, each in zip(project.lines, uncertainty_of(project), strict=True)
        if each
    }
    if counts and not result.year.rules.estimation_error:
        text = _("Parameter uncertainty is switched off, so this capital fails more often than its level says.")
        yield Finding(text, kind="laws_taken_as_true")
    stated = result.without_estimation_error
    if stated and stated.expected_profit - result.expected_profit > 0.05 * abs(stated.expected_profit):
        text = _(
            "The underwriting result counts the large claims that the file has yet to show, so it is {profit} here "
            "and {stated} on the pages without parameter uncertainty."
        )
        own, other = (words.amount_text(each.expected_profit, 0.0, project.currency) for each in (result, stated))
        yield Finding(text.format(profit=own, stated=other), kind="predictive_profit")
    # A line that adds little to the capital is not worth a remark.
    thin = [
        f"{_claims_text(count)} ({name})" if project.has_several_lines else _claims_text(count)
        for name, count in counts.items()
        if count < _THIN and result.lines[name].alone >= _MATERIAL * result.unexpected_loss
    ]
    if thin:
        text = _("The data is thin: {counts}. The tail rests more on the usual shape of large claims than on these.")
        yield Finding(text.format(counts=", ".join(thin)), kind="thin_data")


def _claims_text(count: int) -> str:
    return ngettext("{count} claim", "{count} claims", count).format(count=formatting.count(count))


def _about_the_reserves(project: Project) -> Iterator[Finding]:
    steady = [
        line.title
        for line in project.lines
        if line.held_reserve.amount and line.held_reserve.variation < project.common_variation
    ]
    if steady:
        text = _(
            "All lines move together by {common} a year (the common variation), so that replaces the lower reserve "
            "variation of: {lines}."
        )
        text = text.format(common=formatting.percent(project.common_variation), lines=", ".join(steady))
        yield Finding(text, kind="reserve_below_common")
