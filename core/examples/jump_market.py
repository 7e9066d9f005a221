from core.base.i18n import N_, _
from core.project.model import Project

TITLE = N_("Jump market")
DESCRIPTION = N_("A small made-up company with random premiums, investing in a stock whose price jumps.")


def build() -> Project:
    premiums = {"rate": 12, "size": {"law": "exponential", "mean": 1}}
    return Project.from_dict(
        {
            "name": _("Jump market, made-up data"),
            "capital": 45,
            "claims": {"rate": 5, "size": {"law": "exponential", "mean": 2}},
            "premium": {"loading": 0.2},
            "market": {"per": "year", "riskless_rate": 0.05, "risky_return": 0.25, "risky_volatility": 0.45},
            "analyses": {"jump_market": {"jump_rate": 0.2, "reversion": 2, "premiums": premiums}},
        }
    )
