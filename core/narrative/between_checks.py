"""A model in whole periods sees no ruin inside one. This sets the company's ruin in continuous time beside it."""

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.engines.solver import RiskProcess, solve
from core.presentation.answer import Finding, Tone
from core.project.model import Project

_NOTABLE_GAP = 0.01


def ruin_at_any_moment(project: Project) -> float | None:
    """With no horizon and no dividends. None where the company model cannot be solved."""
    try:
        return solve(RiskProcess.of(project)).ruin_at(project.capital)
    except UserError:
        return None


def missed_ruin_findings(any_moment: float | None, at_period_ends: float) -> list[Finding]:
    """Empty unless the two differ enough to mislead."""
    if any_moment is None or any_moment <= max(1.5 * at_period_ends, at_period_ends + _NOTABLE_GAP):
        return []
    text = _(
        "Ruin is checked only at the end of each period, so a dip within one is missed. Checked at every moment, "
        "with no horizon and no dividends, the company's ruin is {ruin}."
    )
    return [Finding(text.format(ruin=formatting.probability(any_moment, 1e-3)), Tone.WARNING, kind="missed_ruin")]
