"""The warnings that an answer rests on values which the program made up, or on files that do not match."""

from collections.abc import Iterable

from core.base.i18n import N_, _
from core.presentation.answer import Finding, Tone
from core.project import keys
from core.project.model import Project
from core.project.observation import observe

_NAMES = {
    "data.claims.years": N_("the period that the claims cover"),
    "data.premiums.years": N_("the period that the premiums cover"),
    "premium": N_("the safety loading"),
    "capital": N_("the capital"),
    "market": N_("the market's returns"),
    "reinsurance": N_("the reinsurer's loading"),
}


def assumption_findings(project: Project, *, reinsured: bool = False) -> list[Finding]:
    """Empty once the user has entered each of them. `reinsured` is for an answer that tries reinsurance itself."""
    reinsured = reinsured or project.reinsurance.ceded_share > 0 or project.reinsurance.retention is not None
    names = [
        _(name)
        for key, name in _NAMES.items()
        if any(keys.within(made_up, key) for made_up in project.placeholders) and (reinsured or key != "reinsurance")
    ]
    return [*_warning_of(names), *_about_periods(project)]


def merged_assumptions(findings: Iterable[Finding]) -> list[Finding]:
    """One warning in place of those of several analyses."""
    return _warning_of(list(dict.fromkeys(name for finding in findings for name in finding.assumed)))


def _warning_of(names: list[str]) -> list[Finding]:
    text = _("The figures rest on assumed values, not on the company's data: {names}.")
    return [Finding(text.format(names=", ".join(names)), Tone.WARNING, tuple(names))] if names else []


def _about_periods(project: Project) -> list[Finding]:
    claims, premiums = project.data.claims, project.data.premiums
    if not (claims and premiums) or claims.dates is None or premiums.dates is None:
        return []
    first, second = observe(claims), observe(premiums)
    assert first.start and first.end and second.start and second.end
    shared = (min(first.end, second.end) - max(first.start, second.start)).days + 1
    text = _("The claims and the premiums cover different periods, so the loading may mislead.")
    return [Finding(text, Tone.WARNING)] if shared < 0.8 * max(first.days, second.days) else []
