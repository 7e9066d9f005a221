from core.base.i18n import N_, _
from core.examples.files import made_up_register
from core.project.model import Project

TITLE = N_("Motor hull (KASKO)")
DESCRIPTION = N_("The setting of Yarkova's 2009 thesis, with a year of made-up claims and premiums.")


def build() -> Project:
    return Project.from_dict(
        {
            "name": _("Motor hull (KASKO), made-up data"),
            "currency": _("thousand RUB"),
            "time_unit": "day",
            "capital": 350,
            "claims": {"rate": 3.82, "size": {"law": "gamma", "shape": 0.335, "scale": 95.97}},
            "premium": {"loading": 0.6},
            "market": {"per": "year", "riskless_rate": 0.13, "risky_return": 0.4, "risky_volatility": 0.25},
            "reinsurance": {"loading": 0.65},
            "data": {
                "claims": made_up_register("kasko_claims_made_up.csv"),
                "premiums": made_up_register("kasko_premiums_made_up.csv"),
            },
        }
    )
