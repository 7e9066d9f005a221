"""What the reader of the year's figures must know."""

from collections.abc import Iterator

from core.analyses.one_year.analysis import OneYear
from core.base import formatting
from core.base.i18n import _, ngettext
from core.experience.fitting.refits import Totals
from core.narrative import capital_wording as words
from core.presentation.answer import Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.project.model import Project

_THIN, _VERY_THIN = 1000, 300
_MATERIAL = 0.2
_FEWEST_BAD_YEARS = 50
_MEAN_TOLERANCE = 1e-3


def findings(project: Project, result: OneYear) -> list[Finding]:
    return [
        *(Finding(text, Tone.WARNING) for text in _warnings(project, result)),
        *assumption_findings(project),
        *_about_the_data(project, result),
        _about_solvency_two(project, result),
        *map(Finding, _remarks(project, result)),
    ]


def _warnings(project: Project, result: OneYear) -> Iterator[str]:
    if not result.converged or result.mean_error > _MEAN_TOLERANCE:
        text = _(
            "The lattice did not reach its tolerance here: the figures may be off by {error}, the mean by {share}."
        )
        error = formatting.money(result.year.fitted.error, project.currency, digits=1)
        yield text.format(error=error, share=formatting.percent(result.mean_error, 2))
    if 0 < result.simulated_years * (1 - result.level) < _FEWEST_BAD_YEARS:
        yield _("Too few simulated years lie beyond this level for the figures to be relied on. Lower the level.")
    if result.expected_profit < 0:
        text = _("The company expects to lose {loss} a year, so it would need new capital every year.")
        yield text.format(loss=words.amount_text(-result.expected_profit, 0.0, project.currency))


def _about_the_data(project: Project, result: OneYear) -> Iterator[Finding]:
    doubt = result.year.doubt
    if doubt is None:
        if any(line.data.claims for line in project.lines) and not result.year.rules.estimation_error:
            yield Finding(_("The laws are taken as true. Such a capital fails more often than its level says."))
        return
    files = [(line, each) for line, each in zip(project.lines, doubt.evidence, strict=True) if each]

    # A line that adds little to the capital is no reason for a warning.
    material = {name for name, each in result.lines.items() if each.alone >= _MATERIAL * result.unexpected_loss}

    def listed(entries: list[tuple[str, str]]) -> str:
        return ", ".join(f"{value} ({name})" if project.has_several_lines else value for name, value in entries)

    sizes = [(line.title, each.sample) for line, each in files]
    seen = [(name, round(sample.claims) if isinstance(sample, Totals) else len(sample)) for name, sample in sizes]
    thin = [(name, count) for name, count in seen if count < _THIN]
    if thin:
        text = _(
            "The data is thin: {counts}. From under 1,000 claims, even with the allowance, a capital for 1 year "
            "in 200 may fail as often as 1 in 50."
        )
        counts = listed([(name, _claims_text(count)) for name, count in thin])
        matters = any(count < _VERY_THIN and name in material for name, count in thin)
        yield Finding(text.format(counts=counts), Tone.WARNING if matters else Tone.PLAIN)
    caps = [(line.title, words.amount_text(each.cap, 0.0)) for line, each in files if each.cap_assumed]
    serious = [entry for entry in caps if entry[0] in material]
    if caps:
        text = _(
            "The allowance for the data's error assumes that a claim can reach {caps}, or ten times the largest seen. "
            "“Largest possible claim” sets the real limit."
        )
        # It matters as much as the allowance does.
        matters = bool(serious) and result.sources.estimation_error > 0.1 * result.unexpected_loss
        yield Finding(text.format(caps=listed(serious or caps)), Tone.WARNING if matters else Tone.PLAIN)
    if len(files) > 1 and result.sources.estimation_error > 0.1 * result.unexpected_loss:
        text = _(
            "Each line's large claims are judged from that line alone. Pooled as one line, the same claims can hide "
            "a heavy tail and get a smaller allowance."
        )
        yield Finding(text)
    if result.sources.estimation_error <= 1e-4 * abs(result.unexpected_loss):
        yield Finding(_("At this level the data's error adds nothing to the capital."))


def _claims_text(count: int) -> str:
    return ngettext("{count} claim", "{count} claims", count).format(count=formatting.count(count))


def _about_solvency_two(project: Project, result: OneYear) -> Finding:
    charge = result.standard_formula.premium_and_reserve
    if charge is None and not project.has_several_lines:
        return Finding(_("For the Solvency II figure, choose the regulator's segment."), appendix=True)
    if charge is None:
        text = _("For the Solvency II figure, choose the regulator's segment of: {lines}.")
        return Finding(text.format(lines=", ".join(result.standard_formula.lines_without_segment)), appendix=True)
    text = _(
        "Solvency II premium and reserve risk, one part of the SCR, is {charge}. It credits no profit, so compare "
        "it with the unexpected loss."
    )
    return Finding(text.format(charge=words.amount_text(charge, 0.0, project.currency)))


def _remarks(project: Project, result: OneYear) -> Iterator[str]:
    steady = [
        line.title
        for line in project.lines
        if line.held_reserve.amount and line.held_reserve.variation < project.common_variation
    ]
    if steady:
        text = _(
            "A reserve varies at least by the common variation, {common}, which is more than was entered for: {lines}."
        )
        yield text.format(common=formatting.percent(project.common_variation), lines=", ".join(steady))
    if not result.required_capital and result.year.shortfall < 0 and result.unexpected_loss > 0:
        text = _("This counts on the whole expected profit. Without it, the company would need {loss}.")
        yield text.format(
            loss=words.amount_text(result.unexpected_loss, result.required_capital_error, project.currency)
        )
