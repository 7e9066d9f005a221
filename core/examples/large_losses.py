from core.base.i18n import N_, _
from core.examples.files import made_up_register
from core.experience.observation import observe
from core.project.model import Project

TITLE = N_("Industrial fire")
DESCRIPTION = N_("Few, large, made-up claims, where investment and reinsurance change the answer most.")


def build() -> Project:
    register = made_up_register("fire_claims_made_up.csv")
    observed = observe(register)
    return Project.from_dict(
        {
            "name": _("Industrial fire, made-up data"),
            "currency": "EUR",
            "capital": 20e6,
            "claims": {
                "rate": len(observed.positive) / observed.length("year"),
                "size": {"law": "empirical", "values": observed.positive},
            },
            "premium": {"loading": 0.12},
            "market": {"per": "year", "riskless_rate": 0.04, "risky_return": 0.11, "risky_volatility": 0.25},
            "investment": {"riskless_share": 0.6, "risky_share": 0.4},
            "reinsurance": {"loading": 0.2},
            "data": {"claims": register},
        }
    )
