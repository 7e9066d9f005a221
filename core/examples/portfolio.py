from core.base.i18n import N_, _
from core.examples.files import made_up_prices
from core.project.model import Project

TITLE = N_("Staged portfolio")
DESCRIPTION = N_("Three assets with made-up prices, weighted afresh each half-year for three years.")


def build() -> Project:
    names = _("Bond fund"), _("Utilities"), _("Mining")
    prices = made_up_prices("prices_made_up.csv")
    assets = [{"name": name, "prices": series} for name, series in zip(names, prices, strict=True)]
    return Project.from_dict(
        {
            "name": _("Staged portfolio, made-up data"),
            "currency": _("thousand RUB"),
            "time_unit": "month",
            "capital": 1100,
            "claims": {"rate": 62.5, "size": {"law": "exponential", "mean": 25}},
            "premium": {"loading": 0.19},
            "market": {"per": "year", "riskless_rate": 0.05, "risky_return": 0.15, "risky_volatility": 0.17},
            "reinsurance": {"ceded_share": 0.3, "loading": 0.6},
            "analyses": {"portfolio": {"assets": assets, "stage_length": 6, "stages": 6, "any_moment": False}},
        }
    )
