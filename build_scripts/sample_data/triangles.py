"""Made-up paid triangles, net of reinsurance, for the three lines of claims. No company's data went into them.

The origins that the claims files cover cost what those files say. The pace and the noise of payments are solved for, so
that each triangle gives the reserve and the variation that the example states.
"""

import numpy as np
from scipy import optimize, stats

import resources
from core.base.arrays import Floats
from core.examples.files import made_up_register
from core.experience.development.estimate import estimate
from core.experience.triangle import Rows, Triangle

_LAST_YEAR = 2024
_LINES = {
    # Origins, the retention, today's net premium, the shape of the delay's gamma law, the reserve and its variation.
    "motor": (10, 400e3, 12.7e6, 1.5, 14e6, 0.08),
    "property": (7, 500e3, 10.5e6, 1.0, 3.2e6, 0.1),
    "liability": (10, 400e3, 4.2e6, 3.0, 7.5e6, 0.11),
}


def _ultimates(name: str, count: int, retention: float, random: np.random.Generator) -> Floats:
    register = made_up_register(f"three_lines_{name}_made_up.csv")
    assert register.dates
    years = register.dates.array.astype("datetime64[Y]").astype(int)
    recent = np.bincount(years - years.min(), np.minimum(register.values.array, retention))
    return np.append(recent.mean() * random.lognormal(0, 0.07, count - len(recent)), recent)


def _rows(ultimates: Floats, shape: float, draws: Floats, delay: float, noise: float) -> Floats:
    count = len(ultimates)
    shares = np.diff(stats.gamma.cdf(np.arange(count + 1), shape, scale=delay / shape))
    spreads = np.sqrt(np.log1p(noise**2 / np.maximum(shares, 0.02)))
    paid = np.cumsum(shares * np.exp(spreads * draws - spreads**2 / 2), axis=1)
    past = np.add.outer(np.arange(count), np.arange(count)) < count
    return np.where(past, paid * (ultimates / paid[:, -1])[:, None], np.nan)


def _solved(ultimates: Floats, shape: float, draws: Floats, reserve: float, variation: float) -> Floats:
    def misses(logs: Floats) -> list[float]:
        found = estimate(Triangle(rows=Rows(_rows(ultimates, shape, draws, *np.exp(logs)))))
        return [found.reserve / reserve - 1, found.variation / variation - 1]

    found = optimize.root(misses, np.log([reserve / ultimates.mean() + 0.5, 0.05]))
    assert found.success
    return _rows(ultimates, shape, draws, *np.exp(found.x))


def main() -> None:
    random = np.random.default_rng(3)
    for name, (count, retention, premium, shape, reserve, variation) in _LINES.items():
        ultimates = _ultimates(name, count, retention, random)
        rows = _solved(ultimates, shape, random.normal(size=(count, count)), reserve, variation)
        premiums = np.round(premium * np.append(random.lognormal(0, 0.02, count - 1), 1), -4)
        lines = [["Accident year", *(str(12 * age + 12) for age in range(count)), "Net earned premium"]]
        for year, row, earned in zip(range(_LAST_YEAR + 1 - count, _LAST_YEAR + 1), rows, premiums, strict=True):
            lines.append([str(year), *("" if np.isnan(cell) else f"{cell:.0f}" for cell in row), f"{earned:.0f}"])
        text = "Cumulative paid claims net of reinsurance (made up)\n" + "".join(
            ",".join(line) + "\n" for line in lines
        )
        (resources.FOLDER / "examples" / f"three_lines_{name}_triangle_made_up.csv").write_text(
            text, "utf-8", newline="\n"
        )


if __name__ == "__main__":
    main()
