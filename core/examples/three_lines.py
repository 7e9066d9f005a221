from typing import Any

import numpy as np

from core.base.i18n import N_, _
from core.examples.files import made_up_register, made_up_triangle
from core.experience.observation import observe
from core.project.model import Project

TITLE = N_("Three-line insurer")
DESCRIPTION = N_("A made-up company with motor, property and liability lines, reserves, a storm and a balance sheet.")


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


def _reserve(name: str, ceded: float) -> dict[str, Any]:
    triangle = made_up_triangle(f"three_lines_{name}_triangle_made_up.csv")
    return {"ceded": ceded, "triangle": triangle}


def _balance_sheet() -> dict[str, Any]:
    assets = [
        {"name": _("State bonds"), "kind": "government_bond", "value": 23.7e6, "duration": 3.5},
        {"name": _("Corporate bond fund"), "kind": "bond", "value": 14e6, "duration": 3, "rating": "A", "yield": 0.036},
        {
            "name": _("Bank deposit"),
            "kind": "bond",
            "value": 2.5e6,
            "duration": 0.5,
            "rating": "BBB",
            "issuer": _("Bank"),
        },
        {"name": _("Share fund"), "kind": "equity", "value": 5e6, "yield": 0.07},
        {"name": _("Head office"), "kind": "property", "value": 3.5e6, "issuer": _("Head office"), "yield": 0.045},
        {"name": _("Current account"), "kind": "cash", "value": 3.2e6, "rating": "A", "yield": 0.01},
        {"name": _("Due from brokers"), "kind": "receivable", "value": 2.1e6},
    ]
    reinsurers = [
        {"name": _("Lead reinsurer"), "rating": "AA", "share": 0.6},
        {"name": _("Following reinsurer"), "rating": "A", "share": 0.4},
    ]
    curve = {"years": [1, 3, 5, 10, 20], "rates": [0.026, 0.028, 0.029, 0.031, 0.032]}
    return {"assets": assets, "other_liabilities": 2.4e6, "curve": curve, "reinsurers": reinsurers}


def build() -> Project:
    lines = [
        {
            "name": _("Motor"),
            "segment": "motor_liability",
            **_claims("motor", 0.04, 5e6),
            "premium": {"rate": 13.4e6, "expenses": 0.24, "last_year": 12.9e6, "provision": 2.6e6},
            "reinsurance": {"loading": 0.4, "layers": [{"attachment": 400e3, "limit": 4.6e6}]},
            "reserve": _reserve("motor", 0.9e6),
        },
        {
            "name": _("Property"),
            "segment": "property",
            **_claims("property", 0.12, 5e6),
            "premium": {"rate": 11.8e6, "expenses": 0.3, "last_year": 11.2e6, "provision": 1.9e6},
            "reinsurance": {
                "loading": 0.35,
                "layers": [{"attachment": 500e3, "limit": 500e3}, {"attachment": 1e6, "limit": 4e6}],
            },
            "reserve": _reserve("property", 0.6e6),
        },
        {
            "name": _("Liability"),
            "segment": "general_liability",
            **_claims("liability", 0.1, 2e6),
            "premium": {"rate": 4.6e6, "expenses": 0.28, "last_year": 4.5e6, "provision": 0.8e6},
            "reinsurance": {"loading": 0.4, "layers": [{"attachment": 400e3, "limit": 1.6e6}]},
            "reserve": _reserve("liability", 0.5e6),
        },
    ]
    storm = {
        "name": _("Storm"),
        "line": _("Property"),
        "return_periods": {"years": [10, 50, 100, 250, 1000], "losses": [0.5e6, 3e6, 5e6, 8.5e6, 15e6]},
        "layers": [{"attachment": 1.5e6, "limit": 6.5e6, "premium": 240e3}],
    }
    return Project.from_dict(
        {
            "name": _("Three-line insurer, made-up data"),
            "currency": "EUR",
            "valuation_date": "2024-12-31",
            "target": 0.995,
            "common_variation": 0.05,
            "market": {"per": "year", "riskless_rate": 0.03, "risky_return": 0.07, "risky_volatility": 0.18},
            "lines": [line | {"growth": 0.04} for line in lines],
            "perils": [storm],
            "balance_sheet": _balance_sheet(),
            "regulator": {"man_made": 1e6, "absolute_floor": 4e6},
            "plan": {"years": 3, "tax": 0.25, "dividend_share": 0.3},
        }
    )
