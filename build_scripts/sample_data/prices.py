"""Made-up daily prices of three assets. No market's data went into them."""

import numpy as np

import resources

_NAMES = ("Bond fund", "Utilities", "Mining")
_RETURNS = np.array([0.10, 0.15, 0.21])
_VOLATILITIES = np.array([0.07, 0.17, 0.32])
_CORRELATIONS = np.array([[1.0, 0.25, 0.0], [0.25, 1.0, 0.35], [0.0, 0.35, 1.0]])


def main() -> None:
    days = np.arange("2014-12-31", "2025-01-01", dtype="datetime64[D]")
    days = days[np.is_busday(days)]
    step = 10 / (len(days) - 1)
    shocks = np.random.default_rng(7).standard_normal((len(days) - 1, 3)) @ np.linalg.cholesky(_CORRELATIONS).T
    moves = (_RETURNS - _VOLATILITIES**2 / 2) * step + _VOLATILITIES * step**0.5 * (shocks - shocks.mean(axis=0))
    prices = 100 * np.exp(np.vstack([np.zeros(3), moves.cumsum(axis=0)]))
    rows = [f"{day},{','.join(f'{price:.2f}' for price in row)}\n" for day, row in zip(days, prices, strict=True)]
    text = f"date,{','.join(_NAMES)}\n" + "".join(rows)
    (resources.FOLDER / "examples" / "prices_made_up.csv").write_text(text, "utf-8", newline="\n")


if __name__ == "__main__":
    main()
