"""The warnings that an answer rests on values which the program made up, or on files that do not match."""

from collections.abc import Iterable
from dataclasses import replace

from core.base.i18n import N_, _
from core.building.premium_checks import period_warning
from core.parameters import keys
from core.presentation.answer import Answer, Finding, Tone
from core.project.model import Project
from core.project.spelling import split_line_key

_NAMES = {
    "capital": N_("the capital"),
    "data.claims.years": N_("the period that the claims cover"),
    "data.premiums.years": N_("the period that the premiums cover"),
    "data.claims.history.spread": N_("the spread of claim sizes"),
    "premium.expenses": N_("the expenses"),
    "premium.rate": N_("each line's share of the premium"),
    "premium": N_("the safety loading"),
    "common_variation": N_("the common variation"),
    "claims.variation": N_("a line's own variation"),
    "claims.largest": N_("the largest possible claim"),
    "claims": N_("the claims"),
    "reserve.variation": N_("the reserve's variation"),
    "reserve.payments": N_("the reserve's payment pattern"),
    "reserve": N_("the reserve"),
    "segment": N_("the regulator's segment"),
    "balance_sheet.assets": N_("the assets' durations and ratings"),
    "balance_sheet.curve": N_("the risk-free rate"),
    "market": N_("the market's returns"),
    "reinsurance": N_("the reinsurer's loading"),
}
"""A key takes the first name that covers it."""


def assumption_findings(project: Project, *, reinsured: bool = False, invested: bool = False) -> list[Finding]:
    """Of the values that matter to the analysis whose inputs `project` is. Empty once the user has entered each.

    `reinsured` and `invested` are for an answer that tries reinsurance or investment itself.
    """
    made_up = assumed_keys(project, reinsured=reinsured, invested=invested)
    names = {name_of(key) for key in made_up}
    warnings = _warning_of([_(name) for name in _NAMES.values() if _(name) in names])
    return [*(replace(warning, keys=tuple(made_up)) for warning in warnings), *_about_periods(project)]


def assumed_keys(project: Project, *, reinsured: bool = False, invested: bool = False) -> list[str]:
    """The keys of the made-up values that bear on a result."""
    invested = invested or bool(project.investment.riskless_share or project.investment.risky_share)

    def matters(key: str) -> bool:
        index, own = split_line_key(key)
        if keys.within(own, "reinsurance") and not (reinsured or project.lines[index or 0].reinsurance.cedes):
            return False
        return (invested or not keys.within(own, "market")) and _is_used(project, own)

    return [key for key in project.placeholders if name_of(key) and matters(key)]


def name_of(key: str) -> str:
    """Of a made-up value, in words; empty for a key that is never made up."""
    return next((_(name) for known, name in _NAMES.items() if keys.within(split_line_key(key)[1], known)), "")


def merged_assumptions(findings: Iterable[Finding]) -> list[Finding]:
    """One warning in place of those of several analyses."""
    return _warning_of(list(dict.fromkeys(name for finding in findings for name in finding.assumed)))


def without_verdict(answer: Answer, project: Project) -> Answer:
    """While the capital is made up, nothing is announced as a pass or a failure."""
    if "capital" not in project.placeholders or not _is_used(project, "capital"):
        return answer
    figures = [each if each.tone is Tone.WARNING else replace(each, tone=Tone.PLAIN) for each in answer.figures]
    softer = {Tone.BAD: Tone.WARNING, Tone.GOOD: Tone.PLAIN}
    findings = [replace(each, tone=softer.get(each.tone, each.tone)) for each in answer.findings]
    return replace(answer, figures=figures, findings=findings)


def _is_used(project: Project, key: str) -> bool:
    settings, *others = [*project.analyses.values()] or [None]
    if (
        settings is None
        or any(each.analysis not in settings.other_analyses() for each in others)
        or keys.within(key, "data")
    ):
        return True
    used = any(keys.overlap(key, other) for other in settings.company_keys())
    return used and not any(keys.within(key, other) for other in settings.ignored_keys())


def _warning_of(names: list[str]) -> list[Finding]:
    text = _("The figures rest in part on assumed values, still to be confirmed: {names}.")
    return [Finding(text.format(names=", ".join(names)), Tone.WARNING, tuple(names), kind="assumed")] if names else []


def _about_periods(project: Project) -> list[Finding]:
    warnings = (period_warning(line.data.claims, line.data.premiums) for line in project.lines)
    return [Finding(text, Tone.WARNING, kind="periods_differ") for text in set(warnings) if text]
