import math

import numpy as np
import pytest
from scipy import stats

from core.analyses import analysis
from core.building.from_data import new_project
from core.company.book import Book
from core.data.choices import Choices
from core.data.series.reader import read
from core.engines.estimation.resamples import Resamples
from core.experience import totals
from core.experience.fitting.laws import Options
from core.experience.fitting.registers import claims_with_law
from core.experience.from_register import SPREAD_KEY, claims_of
from core.experience.registers import Register
from core.experience.variation import variation_of
from core.project import storage

YEARS = "Accident year,Number of claims,Paid\n2020,100,510000\n2021,120,590000\n2022,110,570000\n2023,130,630000\n"


@pytest.mark.parametrize("law", ["gamma", "lognormal"])
def test_sums_of_a_few_claims_show_the_law_and_its_spread(law):
    random = np.random.default_rng(1)
    counts = random.integers(1, 6, 3000)
    claims = random.gamma(0.5, 200, counts.sum()) if law == "gamma" else random.lognormal(4, 1.4, counts.sum())
    found = claims_of(Register(values=np.add.reduceat(claims, np.cumsum(counts) - counts), counts=counts), "year")
    assert (found.size.law, found.rate) == (law, counts.sum()) and found.law.mean == pytest.approx(claims.mean())
    assert (found.size.shape / 0.5 if law == "gamma" else found.size.sigma / 1.4) == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize("known", [True, False])
@pytest.mark.parametrize("lowest", [0, 50])
def test_size_bands_give_back_the_law_behind_them(known, lowest):
    law, edges = stats.lognorm(1.2, scale=math.exp(5)), np.array([lowest, 100, 300, 1000, 5000, math.inf])
    counts = 1e4 * np.diff(law.cdf(edges))
    sums = 1e4 * law.mean() * np.diff(stats.lognorm(1.2, scale=math.exp(5 + 1.44)).cdf(edges))
    bands = {"lower": edges[:-1], "upper": np.append(edges[1:-1], 0), "amounts_known": known}
    size = claims_of(Register(values=sums if known else 700 * counts, counts=counts, **bands), "year").size
    assert (size.law, size.above) == ("lognormal", lowest)
    assert (size.mu, size.sigma) == pytest.approx((5, 1.2), rel=1e-4)


def test_yearly_totals_give_the_rate_and_the_mean_and_the_spread_is_assumed(tmp_path):
    project = new_project(read(YEARS, "claims"))
    assert (project.line.claims.rate, project.line.claims.law.mean) == pytest.approx((115, 5000))
    assert SPREAD_KEY in project.placeholders and "assumed" in analysis.answer(project, "fit").sentence
    typed = project.edited({SPREAD_KEY: 3.5})
    assert (typed.line.claims.law.mean, typed.line.claims.law.variation) == pytest.approx((5000, 3.5))
    assert SPREAD_KEY not in typed.placeholders and storage.loads(storage.dumps(typed).encode()) == typed
    drawn = [Book.of(Resamples.of(project).company(index)).lines[0] for index in range(300)]
    spread = np.std([each.rate * each.gross.mean for each in drawn]) / 575_000
    assert spread == pytest.approx(math.sqrt((1 + totals.ASSUMED_SPREAD**2) / 460), rel=0.15)


def test_policies_that_nearly_all_have_one_claim_keep_their_largest():
    claims = claims_of(Register(values=[*range(1, 20), 9000, 30, 0], counts=[1] * 20 + [2, 0]), "year")
    assert (claims.size.law, claims.rate, claims.size.values.ascending[-1]) == ("empirical", 22, 9000)
    assert claims.rate * claims.law.mean == pytest.approx(190 + 9030)


def test_claims_at_their_limit_are_fitted_as_censored(company):
    random = np.random.default_rng(2)
    losses, limits = random.lognormal(8, 1.3, 1500), random.choice([5e3, 2e4, 1e5], 1500)
    paid = np.minimum(losses, limits)
    project = company(paid).edited({"data.claims.limits": limits})
    laws, censored = analysis.run(project, "fit").laws, losses >= limits
    sigma, _origin, scale = stats.lognorm.fit(stats.CensoredData.right_censored(paid, censored), floc=0)
    assert (laws["lognormal"]["mu"], laws["lognormal"]["sigma"]) == pytest.approx((math.log(scale), sigma), rel=1e-3)
    assert laws["exponential"]["mean"] == pytest.approx(paid.sum() / (~censored).sum(), rel=1e-6)
    assert laws["exponential"]["standard_errors"]["mean"] == pytest.approx(
        laws["exponential"]["mean"] / math.sqrt((~censored).sum()), rel=1e-3
    )
    assert next(iter(laws)) == "lognormal" and laws["lognormal"]["kolmogorov_smirnov"] < 0.035
    refitted = claims_with_law(project.line.data.claims, "lognormal", "year", Options())
    assert refitted.largest == 1e5 and refitted.size.sigma == pytest.approx(sigma, rel=1e-3)
    plain = analysis.run(project.edited({"data.claims.history.censored": False}), "fit").laws["lognormal"]
    assert plain["sigma"] == pytest.approx(np.log(paid).std())


def test_a_table_of_ten_thousand_simulated_years():
    random = np.random.default_rng(5)
    years = np.repeat(np.arange(1, 10_001), random.poisson(random.gamma(4, 0.4, 10_000)))
    rows = "".join(
        f"{year},{loss:.2f}\n" for year, loss in zip(years, random.lognormal(12, 1, len(years)), strict=True)
    )
    project = new_project(read("Year,Loss\n" + rows, "claims"))
    assert (
        project.line.claims.rate == pytest.approx(len(years) / 10_000)
        and "data.claims.years" not in project.placeholders
    )
    assert variation_of(project.line.data.claims).total == pytest.approx(0.5, rel=0.08)
    assert "10,000" in analysis.answer(project, "fit").sentence


@pytest.mark.parametrize(
    ("name", "choices", "claims", "total"),
    [
        ("swedish_motor.csv", Choices(), 113_171, 560_790_681),
        ("uk_collision_cells.csv", Choices(), 8942, 2_159_144),
    ],
)
def test_real_tariff_cells_give_their_own_rate_and_mean(shared_data, name, choices, claims, total):
    project = new_project(read(shared_data / "registers" / name, "claims", choices))
    data = analysis.run(project, "fit").data
    assert (project.line.claims.rate, project.expected_claims) == pytest.approx((claims, total), rel=1e-6)
    assert (data.claims, data.mean) == pytest.approx((claims, total / claims), rel=1e-6)
