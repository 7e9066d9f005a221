"""Made-up claims and premiums. No company's data went into them."""

import numpy as np

import resources
from core.base.arrays import Floats

_DAYS = 365


def write_register(name: str, first_day: str, days: Floats, amounts: Floats, decimals: int) -> None:
    dates = np.datetime64(first_day) + np.sort(days).astype(int)
    rows = [f"{date},{max(amount, 10**-decimals):.{decimals}f}\n" for date, amount in zip(dates, amounts, strict=True)]
    (resources.FOLDER / "examples" / name).write_text("date,amount\n" + "".join(rows), "utf-8", newline="\n")


def main() -> None:
    random = np.random.default_rng(2009)
    # Scaled to the thesis's totals: 3.82 claims of mean 32.15, and a premium of 196.5, a day.
    claims = random.gamma(0.335, 95.97, round(3.82 * _DAYS))
    claims *= 0.335 * 95.97 / claims.mean()
    write_register("kasko_claims_made_up.csv", "2007-01-01", random.uniform(0, _DAYS, len(claims)), claims, 5)
    premiums = random.lognormal(0, 0.55, 6 * _DAYS)
    premiums *= 196.5 * _DAYS / premiums.sum()
    write_register("kasko_premiums_made_up.csv", "2007-01-01", random.uniform(0, _DAYS, len(premiums)), premiums, 2)
    fires = random.lognormal(12.6, 1.2, 240)
    write_register("fire_claims_made_up.csv", "2013-01-01", random.uniform(0, 12 * 365.25, len(fires)), fires, 0)


if __name__ == "__main__":
    main()
