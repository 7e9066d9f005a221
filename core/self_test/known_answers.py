"""For each analysis, a small case whose answer comes from a formula or from an independent calculation."""

import math
from dataclasses import dataclass, field
from typing import Any

from core import examples
from core.project.model import Project


@dataclass(frozen=True)
class KnownAnswer:
    result_key: str
    value: float
    tolerance: float
    changes: dict[str, Any] = field(default_factory=dict)
    example: str | None = None
    """What `changes` are made to; None is an empty project."""

    def project(self) -> Project:
        return (examples.build(self.example) if self.example else Project()).edited(self.changes)


def _company(rate: float, size: dict[str, Any], loading: float, capital: float) -> dict[str, Any]:
    return {"claims": {"rate": rate, "size": size}, "premium": {"loading": loading}, "capital": capital}


def _exponential(mean: float) -> dict[str, Any]:
    return {"law": "exponential", "mean": mean}


_INSURER = {
    "segment": "other_motor",
    "claims": {"rate": 80, "size": _exponential(1)},
    "premium": {"rate": 100},
    "balance_sheet": {"assets": [{"kind": "cash", "value": 10, "rating": "AAA"}]},
}

KNOWN_ANSWERS = {
    # Cramér's formula, solved for the capital.
    "overview": KnownAnswer(
        "measures.unlimited.capital", 5 * math.log(16), 1e-4, _company(1, _exponential(1), 0.25, 10)
    ),
    # The mean of the logarithms.
    "fit": KnownAnswer(
        "laws.lognormal.mu",
        math.lgamma(41) / 40,
        1e-9,
        _company(1, {"law": "empirical", "values": list(range(1, 41))}, 0.2, 100),
    ),
    # The oldest two origins double, and so do the 30 of the newest.
    "reserves": KnownAnswer("reserve", 30, 1e-9, {"reserve.triangle": {"rows": [[10, 25], [20, 35], [30]]}}),
    # Cash at a bank rated AAA is all but safe, so the SCR is 3 × 8 % + 3 % of a premium of 100, and 0.07 for the bank.
    "solvency": KnownAnswer("scr", 27.07, 0.01, _INSURER),
    # Shares of 20 lose half. The risk margin is 4.75 % of that SCR without the bank.
    "stress": KnownAnswer(
        "stresses.Fall.own_funds",
        10 - 0.0475 * 27,
        1e-9,
        _INSURER
        | {
            "balance_sheet": {"assets": [{"kind": "equity", "value": 20}]},
            "stresses": [{"name": "Fall", "equity": -0.5}],
        },
    ),
    # Cramér's formula for exponential claims.
    "survival": KnownAnswer("survival", 1 - 0.8 * math.exp(-2), 1e-6, _company(1, _exponential(1), 0.25, 10)),
    "equilibrium": KnownAnswer(
        "capital", 164.8902, 0.02, {"premium.rate": 196.5, "market.per": "day", "market.risky_volatility": 0.5}, "kasko"
    ),
    # The exact integral for a finite horizon; four standard errors.
    "simulation": KnownAnswer(
        "ruin",
        0.0319030,
        0.0011,
        _company(1, _exponential(1), 0.1, 10) | {"analyses.simulation": {"horizon": 10, "paths": 400_000}},
    ),
    # With claims of 1 the year's total is Poisson: 19 is the first count with under 0.5 % beyond it.
    "one_year": KnownAnswer(
        "required_capital", 19 - 12, 0.01, _company(10, {"law": "empirical", "values": [1]}, 0.2, 5)
    ),
    # Cramér's formula again, solved for the loading.
    "sweep": KnownAnswer(
        "results.0",
        0.25,
        1e-5,
        _company(1, _exponential(1), 0.6, 1)
        | {"target": 1 - 0.8 * math.exp(-2)}
        | {"analyses.sweep": {"vary": "capital", "values": [10, 20], "solve_for": "premium.loading"}},
    ),
    "strategy": KnownAnswer(
        "survival",
        0.951455,
        2e-5,
        _company(5, {"law": "gamma", "shape": 2, "scale": 1}, 0.15, 20)
        | {"market": {"riskless_rate": 0.03, "risky_return": 0.12, "risky_volatility": 0.45}}
        | {"reinsurance.loading": 0.3},
    ),
    # Claims of 2 use the whole layer, which is not reinstated: it pays 1 in every year that has a claim.
    "reinsurance": KnownAnswer(
        "layers.0.expected_recovery",
        1 - math.exp(-1),
        1e-5,
        _company(1, {"law": "empirical", "values": [2]}, 0.2, 10)
        | {
            "reinsurance.layers": [{"attachment": 1, "limit": 1, "reinstatements": 0}],
            "analyses.one_year.years": 20_000,
        },
    ),
    # Funds of 2.5 survive one period with at most two claims of 1.
    "portfolio": KnownAnswer(
        "survival.0",
        2.5 / math.e,
        0.004,
        _company(1, {"law": "empirical", "values": [1]}, 0.5, 1)
        | {"analyses.portfolio": {"returns": {"A": [0.01, -0.01]}, "stage_length": 1, "stages": 1, "paths": 80_000}}
        | {"analyses.portfolio.any_moment": False},
    ),
    "jump_market": KnownAnswer(
        "decay",
        0.072721,
        1e-5,
        _company(5, _exponential(2), 0.2, 60)
        | {"market": {"riskless_rate": 0.05, "risky_return": 0.25}}
        | {"analyses.jump_market": {"jump_rate": 0.2, "reversion": 2, "order": 1}},
    ),
    # In one period 25 grows to 31, of which 1 is paid, so ruin needs noise three deviations below zero.
    "dividends": KnownAnswer(
        "ruin.0",
        math.erfc(3 / math.sqrt(2)) / 2,
        1e-6,
        {
            "analyses.dividends": {
                "growth": {"form": "sqrt", "beta": 1.2},
                "noise": {"mean": 0, "sd": 10},
                "strategy": {"kind": "constant", "amount": 1},
                "periods": 1,
                "capitals": [25],
            }
        },
    ),
    "dfa": KnownAnswer("loss_ratio.osago.mean", 0.55639, 0.0013, example="dfa-2006"),
}
