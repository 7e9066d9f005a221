"""Where a line's triangle disagrees with the rest of what the project says of that line."""

import math
from dataclasses import replace

import numpy as np

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.company.book import LineRisk
from core.experience.development import runoff
from core.presentation.answer import Finding, Tone
from core.presentation.headline import rounded_money
from core.project.business import Line
from core.project.company import Company
from core.project.model import Project
from core.project.reserve import from_triangle

_RECENT_YEARS = 2
# A book that grows has a smaller past, so the triangle may fall further short than it may exceed.
_LOWEST, _HIGHEST = 0.6, 1.25
_CLOSE = 0.02


def triangle_findings(project: Project) -> list[Finding]:
    """`line_findings` of every line, each under its line's name where there are several."""
    return [
        replace(each, text=f"{line.name}: {each.text}") if project.has_several_lines else each
        for line in project.lines
        for each in line_findings(project, line)
    ]


def line_findings(project: Project, line: Line) -> list[Finding]:
    """Recent years that cost much more or less than the line expects of the next (`triangle_level`), and a typed
    reserve or variation that is not the triangle's (`typed_reserve`)."""
    return [each for each in (_about_the_level(project, line), _about_typed_values(project, line)) if each]


def _recent_ultimates(line: Line) -> tuple[float, float] | None:
    """The claims a year of the triangle's latest whole origins, and how far chance may have moved that figure."""
    try:
        found = runoff.project(line.reserve.triangle) if line.reserve.triangle else None
    except UserError:
        return None
    if found is None:
        return None
    ultimates = (found.ladder.latest + found.to_come)[: None if found.occurred_share >= 1 else -1]
    a_year = 12 / found.triangle.origin_months
    recent = ultimates[-round(_RECENT_YEARS * a_year) :]
    # From neighbours' differences, so that neither a trend nor a single jump counts as chance.
    scatter = float(np.median(np.abs(np.diff(ultimates)))) if len(ultimates) > 3 else 0.0
    return a_year * float(recent.mean()), a_year * scatter / math.sqrt(len(recent))


def _expected_claims(company: Company, line: Line, is_net: bool) -> float:
    risk = LineRisk.of(line, company)
    return risk.rate * (risk.retained if is_net else risk.gross).mean


def _about_the_level(project: Project, line: Line) -> Finding | None:
    found = _recent_ultimates(line) if line.claims else None
    if found is None or line.reserve.triangle is None:
        return None
    (recent, error), is_net = found, line.reserve.triangle.share == "net"
    expected = _expected_claims(project, line, is_net)
    if not 0 < expected < math.inf or _LOWEST < recent / expected < _HIGHEST or abs(recent - expected) < 2 * error:
        return None
    message = (
        _("Net of reinsurance, recent years cost {recent} each by the triangle, but the line expects {expected}.")
        if is_net
        else _("Recent years cost {recent} each by the triangle, but the line expects claims of {expected}.")
    )
    recent_text, expected_text = (
        formatting.money(float(f"{each:.2g}"), project.currency) for each in (recent, expected)
    )
    parts = [message.format(recent=recent_text, expected=expected_text)]
    premium = project.periods_a_year * line.premium_rate if line.premium else 0.0
    if recent < expected:
        parts.append(_("If the triangle holds only part of the line, or is in thousands, the reserve is too low."))
    elif premium:
        message = _("At that level the combined ratio on a premium of {premium} is {ratio}, not {stated}.")
        ratio = line.combined_ratio + line.loss_ratio * (recent / expected - 1)
        parts.append(
            message.format(
                premium=rounded_money(premium, None, project.currency),
                ratio=formatting.percent(ratio, 0),
                stated=formatting.percent(line.combined_ratio, 0),
            )
        )
    return Finding(" ".join(parts), Tone.WARNING, kind="triangle_level")


def _about_typed_values(project: Project, line: Line) -> Finding | None:
    offered, held = from_triangle(line.reserve, line.reinsurance.ceded_share), line.held_reserve
    if offered is None:
        return None
    parts, lower = [], False
    if not math.isclose(held.amount, offered.amount, rel_tol=_CLOSE):
        typed, own = (rounded_money(each.amount, None, project.currency) for each in (held, offered))
        parts.append(_("The typed reserve is {typed}, and the triangle's is {own}.").format(typed=typed, own=own))
        lower = held.amount < offered.amount
    if held.amount and offered.variation and not math.isclose(held.variation, offered.variation, rel_tol=_CLOSE):
        typed, own = (formatting.percent(each.variation, 1) for each in (held, offered))
        message = _("The reserve's typed variation is {typed}, and the triangle's is {own} with model error.")
        parts.append(message.format(typed=typed, own=own))
        lower = lower or held.variation < offered.variation
    return Finding(" ".join(parts), Tone.WARNING if lower else Tone.PLAIN, kind="typed_reserve") if parts else None
