"""What the company has yet to enter before its ratio can be signed, the weightiest first."""

from collections.abc import Iterator

from core.analyses.overview.analysis import Overview
from core.base.i18n import _
from core.narrative import capital_wording
from core.narrative.perils import missing_perils
from core.narrative.solvency_wording import provision_findings
from core.presentation.answer import Finding, Tone
from core.presentation.change import Change
from core.project.model import Project
from core.sensitivity.assumed_ratio import without_premium_provision


def next_steps(project: Project, result: Overview) -> list[tuple[Finding, Change]]:
    """Each gap, and the button that leads to where it is filled."""
    return [
        (finding, Change(label, {}, leads_to=key, mends=finding.kind)) for finding, label, key in _gaps(project, result)
    ]


def _gaps(project: Project, result: Overview) -> Iterator[tuple[Finding, str, str]]:
    if not project.balance_sheet:
        text = _("There is no balance sheet yet, so there is no solvency ratio, and the assets' risk is left out.")
        yield Finding(text, kind="no_balance_sheet"), _("Add a balance sheet"), "balance_sheet"
    elif bare := [index for index, line in enumerate(project.lines) if line.segment is None]:
        text = _("The SCR rests on an assumed segment for: {lines}.")
        text = text.format(lines=", ".join(project.lines[index].title for index in bare))
        yield Finding(text, kind="no_segment"), _("Choose the segment"), project.line_key(bare[0], "segment")
    for finding in provision_findings(project):
        key = project.line_key(without_premium_provision(project)[0], "premium.provision")
        yield finding, _("Enter the premium provision"), key
    regulator = project.regulator
    if reminder := next(missing_perils(project), None):
        yield reminder, _("Add a catastrophe"), "perils"
    elif not project.balance_sheet:
        if not project.perils and any(line.data.claims and not line.segment for line in project.lines):
            text = _("No catastrophe is entered, and a claims file seldom holds the event of one year in 200.")
            yield Finding(text, kind="no_catastrophe"), _("Add a catastrophe"), "perils"
    elif regulator.man_made is None and regulator.given.catastrophe is None and regulator.given.non_life is None:
        text = _("The SCR lacks man-made catastrophe: the largest motor, fire or liability event, net of reinsurance.")
        yield Finding(text, kind="no_catastrophe"), _("Enter man-made catastrophe"), "regulator.man_made"
    if limit := result.assumed_limit:
        text, tone = _("The largest possible claim is assumed."), Tone.PLAIN
        if capital_wording.hangs_on_limit(result.year, limit):
            text, tone = capital_wording.limit_sentence(project, result.year, limit), Tone.WARNING
        yield Finding(text, tone, kind="assumed_limit"), _("Enter the largest claim"), limit.keys[0]
