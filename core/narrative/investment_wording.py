"""Why the three pages that advise on investment can differ for one company."""

from core.base import formatting
from core.base.i18n import N_, _
from core.company.assets import asset_returns
from core.presentation.answer import Finding
from core.project.model import Project

_AIMS = {
    "strategy": N_(
        "This page seeks the most profit that the targets allow. Portfolio and Jump market seek the least ruin, so "
        "they usually hold fewer shares."
    ),
    "portfolio": N_(
        "This page seeks the least ruin over its horizon, whatever the profit. Strategy seeks the most profit that "
        "the targets allow, so it usually holds more shares."
    ),
    "jump_market": N_(
        "This page seeks the lowest bound on ruin, with a stock that can halve in one jump. Strategy seeks the most "
        "profit that the targets allow, so it usually holds more shares."
    ),
}


def aim_findings(project: Project, analysis: str, largest_risky_share: float = 1.0) -> list[Finding]:
    """What the page optimises, in which market, and what the target ratio allows. Empty without a balance sheet."""
    if not project.balance_sheet:
        return []
    riskless, risky = (formatting.percent(each.drift, 1) for each in asset_returns(project.market))
    texts = [_(_AIMS[analysis]), _("The market gives {riskless} riskless and {risky} risky.")]
    if largest_risky_share < 1:
        texts.append(_("The target ratio allows at most {share} in shares and real estate."))
    text = " ".join(texts).format(riskless=riskless, risky=risky, share=formatting.percent(largest_risky_share, 0))
    return [Finding(text, kind="aim")]
