"""Small companies and laws that tests of several areas share."""

import numpy as np

from core.project.model import Project

SAMPLE = np.random.default_rng(7).lognormal(0, 1, 300)

SIZES = {
    "exponential": {"law": "exponential", "mean": 1.5},
    "gamma": {"law": "gamma", "shape": 0.4, "scale": 4},
    "lognormal": {"law": "lognormal", "mu": 0, "sigma": 1},
    "weibull": {"law": "weibull", "shape": 0.7, "scale": 1.3},
    "pareto": {"law": "pareto", "shape": 3.5, "scale": 4},
    "mixture": {"law": "exponential_mixture", "weights": [0.9, 0.1], "means": [0.8, 9]},
    "empirical": {"law": "empirical", "values": SAMPLE},
    "chebyshev": {"law": "chebyshev", "values": SAMPLE},
    "pareto_tail": {"law": "pareto_tail", "values": SAMPLE, "threshold": 3, "shape": 0.2, "scale": 2},
    "bounded_tail": {"law": "pareto_tail", "values": SAMPLE, "threshold": 3, "shape": -0.3, "scale": 2},
    "truncated": {"law": "lognormal", "mu": -1, "sigma": 1.2, "above": 0.7},
    "truncated_mixture": {"law": "exponential_mixture", "weights": [0.9, 0.1], "means": [0.5, 4], "above": 1},
}


def company(size="exponential", *, rate=10, loading=0.2, riskless=0.0, risky=(0.0, 0.0), **changes):
    """Half of the capital is in each asset, so that `riskless` and `risky` (drift, volatility) are the whole's own."""
    content = {
        "capital": 10,
        "claims": {"rate": rate, "size": SIZES[size] if isinstance(size, str) else size},
        "premium": {"loading": loading},
        "market": {"riskless_rate": 2 * riskless, "risky_return": 2 * risky[0], "risky_volatility": 2 * risky[1]},
        "investment": {"riskless_share": 0.5, "risky_share": 0.5},
    }
    return Project.from_dict(content).edited(changes)


def three_lines(unit=1.0, **changes):
    """Every part that a company can have, but for yearly terms. `unit` restates it in another currency."""

    def line(name, rate, size, premium, **rest):
        return {
            "name": name,
            "claims": {"rate": rate, "size": size, **rest.pop("claims", {})},
            "premium": premium,
            **rest,
        }

    layers = [{"attachment": 10 * unit, "limit": 10 * unit}, {"attachment": 20 * unit, "limit": 60 * unit}]
    lines = [
        line(
            "Motor",
            200,
            {"law": "gamma", "shape": 0.6, "scale": unit},
            {"rate": 200 * unit, "expenses": 0.3},
            claims={"variation": 0.06},
            reserve={"amount": 90 * unit, "variation": 0.09},
            segment="motor_liability",
        ),
        line(
            "Fire",
            20,
            {"law": "pareto", "shape": 2.2, "scale": 4 * unit},
            {"rate": 115 * unit, "expenses": 0.25},
            claims={"variation": 0.15, "largest": 150 * unit},
            reinsurance={"loading": 0.5, "layers": layers},
            segment="property",
        ),
        line(
            "Liability",
            12,
            {"law": "empirical", "values": 2 * unit * SAMPLE},
            {"loading": 0.25},
            reinsurance={"ceded_share": 0.3, "loading": 0.3, "retention": 8 * unit},
            segment="general_liability",
        ),
    ]
    content = {
        "capital": 60 * unit,
        "common_variation": 0.05,
        "market": {"riskless_rate": 0.03, "risky_return": 0.08, "risky_volatility": 0.2},
        "investment": {"riskless_share": 0.6, "risky_share": 0.2},
        "lines": lines,
    }
    return Project.from_dict(content).edited(changes)
