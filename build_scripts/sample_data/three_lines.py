"""Six made-up years of claims in three lines. No company's data went into them."""

import numpy as np

from build_scripts.sample_data.registers import write_register

_FIRST_YEAR, _YEARS = 2019, 6
_COMMON_VARIATION = 0.05
_LINES = {
    # Claims a year, own variation, the lognormal law's μ and σ, and the policy limit.
    "motor": (1400, 0.04, 7.7, 1.5, 5e6),
    "property": (420, 0.12, 8.3, 1.7, 5e6),
    "liability": (90, 0.1, 9.2, 1.55, 2e6),
}


def _levels(random: np.random.Generator, variation: float) -> np.ndarray:
    """Scaled, so that so few years still show the variation that the example states."""
    draws = random.normal(size=_YEARS)
    draws -= np.polyval(np.polyfit(np.arange(_YEARS), draws, 1), np.arange(_YEARS))
    return 1 + variation * draws / draws.std(ddof=2)


def main() -> None:
    random = np.random.default_rng(2024)
    common = _levels(random, _COMMON_VARIATION)
    starts = (np.datetime64(str(_FIRST_YEAR)) + np.arange(_YEARS + 1)).astype("datetime64[D]")
    edges = (starts - starts[0]).astype(int)
    for name, (rate, variation, mu, sigma, limit) in _LINES.items():
        years = np.repeat(np.arange(_YEARS), random.poisson(rate * common * _levels(random, variation)))
        days = random.uniform(edges[years], edges[years + 1])
        amounts = np.minimum(random.lognormal(mu, sigma, len(days)), limit)
        write_register(f"three_lines_{name}_made_up.csv", str(starts[0]), days, amounts, 0)


if __name__ == "__main__":
    main()
