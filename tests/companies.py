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
