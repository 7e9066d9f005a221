"""The Moscow insurer of Borisov's thesis (2007), planning for 2006.

The thesis gives no opening net assets and no figures for its limits on bonds and stocks, so those are made up.
"""

import math
from typing import Any

from core.base.i18n import N_, _
from core.project.model import Project

TITLE = N_("Business plan for 2006")
DESCRIPTION = N_("A motor and property insurer from Borisov's thesis. Its opening net assets are made up.")


def _uniform_frequency(low: float, high: float) -> dict[str, Any]:
    mean = (low + high) / 2
    return {"frequency_law": "uniform", "frequency": mean, "frequency_variation": (high - low) / math.sqrt(12) / mean}


def _gamma_frequency(shape: float, scale: float) -> dict[str, Any]:
    return {"frequency_law": "gamma", "frequency": shape * scale, "frequency_variation": shape**-0.5}


def _gamma_claim(shape: float, scale: float) -> dict[str, Any]:
    return {"mean_claim": shape * scale, "claim_variation": shape**-0.5}


def build() -> Project:
    lines = [
        {"name": "osago", "contracts": 49_345, "growth": 0.066, "tariff": 4_099}
        | _uniform_frequency(0.00379, 0.00709)
        | _gamma_claim(123.905, 273.978),
        {"name": "kasko", "contracts": 37_390, "growth": 0.346, "tariff": 28_667}
        | _gamma_frequency(31.108, 0.00195)
        | _gamma_claim(32.399, 1048.521),
        {"name": "property", "contracts": 713, "growth": 0.167, "tariff": 19_386}
        | _uniform_frequency(0, 0.00656)
        | _gamma_claim(0.926, 108_142.8),
    ]
    economy = {
        "rate": {"start": 0.0485, "mean": 0.0425, "reversion": 0.462, "volatility": 0.0131, "risk_price": -0.181},
        "inflation": {"start": 0.0807, "mean": 0.108, "reversion": 0.543, "volatility": 0.027},
        "index": {
            "start": math.exp(7.026),
            "intercept": 1.643,
            "persistence": 0.731,
            "trend": 0.00628,
            "elapsed": 35,
            "volatility": 0.218,
        },
    }
    plan = {
        "lines": lines,
        "opening_net_assets": 400e6,
        "expenses": 0.3,
        "tax_rule": "monthly",
        "premium_rule": "written",
        "beta": 0.9,
        "allocation": {"bonds": 0.7, "stocks": 0.15},
        "limits": {"least_cash": 0.15, "most_stocks": 0.3},
        "economy": economy,
    }
    return Project.from_dict({"name": _(TITLE), "currency": _("RUB"), "plan": {"tax": 0.24}, "analyses": {"dfa": plan}})
