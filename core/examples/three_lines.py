from typing import Any

import numpy as np

from core.base.i18n import N_, _
from core.examples.files import made_up_register, made_up_triangle
from core.experience.observation import observe
from core.project.model import Project

TITLE = N_("Three-line insurer")
DESCRIPTION = N_("A made-up company with motor, property and liability lines, expenses, layers and reserves.")


def _claims(name: str, variation: float, largest: float) -> dict[str, Any]:
    register = made_up_register(f"three_lines_{name}_made_up.csv")
    observed = observe(register)
    logs = np.log(observed.positive.array)
    claims = {
        "rate": len(observed.positive) / observed.length("year"),
        "size": {"law": "lognormal", "mu": round(float(logs.mean()), 3), "sigma": round(float(logs.std()), 3)},
        "variation": variation,
        "largest": largest,
    }
    return {"claims": claims, "data": {"claims": register}}


def _reserve(name: str, amount: float, variation: float) -> dict[str, Any]:
    triangle = made_up_triangle(f"three_lines_{name}_triangle_made_up.csv")
    return {"amount": amount, "variation": variation, "triangle": triangle}


def build() -> Project:
    lines = [
        {
            "name": _("Motor"),
            "segment": "motor_liability",
            **_claims("motor", 0.04, 5e6),
            "premium": {"rate": 13.4e6, "expenses": 0.24},
            "reinsurance": {"loading": 0.4, "layers": [{"attachment": 400e3, "limit": 4.6e6}]},
            "reserve": _reserve("motor", 14e6, 0.08),
        },
        {
            "name": _("Property"),
            "segment": "property",
            **_claims("property", 0.12, 5e6),
            "premium": {"rate": 11.8e6, "expenses": 0.3},
            "reinsurance": {
                "loading": 0.35,
                "layers": [{"attachment": 500e3, "limit": 500e3}, {"attachment": 1e6, "limit": 4e6}],
            },
            "reserve": _reserve("property", 3.2e6, 0.1),
        },
        {
            "name": _("Liability"),
            "segment": "general_liability",
            **_claims("liability", 0.1, 2e6),
            "premium": {"rate": 4.6e6, "expenses": 0.28},
            "reinsurance": {"loading": 0.4, "layers": [{"attachment": 400e3, "limit": 1.6e6}]},
            "reserve": _reserve("liability", 7.5e6, 0.11),
        },
    ]
    return Project.from_dict(
        {
            "name": _("Three-line insurer, made-up data"),
            "currency": "EUR",
            "capital": 12e6,
            "target": 0.995,
            "common_variation": 0.05,
            "market": {"per": "year", "riskless_rate": 0.03, "risky_return": 0.07, "risky_volatility": 0.18},
            "investment": {"riskless_share": 0.8, "risky_share": 0.15},
            "lines": lines,
        }
    )
