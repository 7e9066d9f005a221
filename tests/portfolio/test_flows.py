import numpy as np
import pytest
from scipy.stats import ks_2samp

from core.analyses import analysis
from core.analyses.portfolio.flows import Flows
from core.company.book import Book
from core.engines.generator import periods
from core.engines.solver.process import RiskProcess
from core.experience.registers import Register
from tests.companies import SIZES, company

TREATY = {"reinsurance.ceded_share": 0.3, "reinsurance.retention": 4, "reinsurance.loading": 0.4}


def drawn(project, count=40_000):
    settings = {"period": project.time_unit, "any_moment": False}
    return Flows(project.edited({"analyses.portfolio": settings})).draw(count, 1, 1)[0].ravel()


@pytest.mark.parametrize("rate", [5, 3000])
@pytest.mark.parametrize("treaty", [{}, TREATY])
@pytest.mark.parametrize("size", SIZES)
def test_the_mean_flow_is_the_companys_margin(size, treaty, rate):
    project = company(size, rate=rate, **treaty)
    values = drawn(project)
    assert values.mean() == pytest.approx(RiskProcess.of(project).margin, abs=4 * values.std() / len(values) ** 0.5)


@pytest.mark.parametrize("size", ["exponential", "pareto", "empirical"])
def test_summing_small_claims_agrees_with_drawing_each(size, monkeypatch):
    project = company(size, rate=600)
    summed = drawn(project)
    monkeypatch.setattr(periods, "ALL_SINGLY", np.inf)
    each = drawn(project)
    assert ks_2samp(summed, each).pvalue > 0.01
    assert (summed < np.quantile(each, 0.01)).mean() == pytest.approx(0.01, abs=0.002)


def test_counts_and_premiums_are_the_files_empty_days_included(kasko):
    days = np.arange("2020-01-01", "2021-01-01", 2, dtype="datetime64[D]")
    period = {"start": "2020-01-01", "end": "2020-12-30"}
    project = kasko.edited(
        {
            "data.claims": Register(values=np.ones(3 * len(days)), dates=np.repeat(days, 3), **period),
            "data.premiums": Register(values=np.full(len(days), 20.0), dates=days, **period),
            "claims": {"rate": 3 * 183 / 365, "size": {"law": "exponential", "mean": 1}},
            "premium.rate": 20 * 183 / 365,
        }
    )
    assert np.unique(drawn(project).round(6)).tolist() == [-3, 0, 17, 20]


@pytest.mark.parametrize(
    ("changes", "sources", "words"),
    [
        ({}, ("data", "data", "data"), "Claim counts are drawn from your file"),
        ({"claims.rate": 5}, ("data", "rate_changed", "data"), "not the file's"),
        ({"claims.size.scale": 191.94}, ("data", "data", "data"), "claims are multiplied by 2"),
        ({"data.premiums.dates": None}, ("no_dates", "data", "data"), "dates do not give 12"),
        ({"analyses.portfolio.period": "year"}, ("no_dates", "no_dates", "data"), "dates do not give 12"),
        ({"analyses.portfolio.use_data": False}, ("model", "model", "model"), ""),
    ],
)
def test_the_page_says_where_the_flows_come_from(kasko, changes, sources, words):
    project = kasko.edited({"analyses.portfolio": {"paths": 200, "any_moment": False}, **changes})
    result = analysis.run(project, "portfolio")
    assert (result.sources.premiums, result.sources.counts, result.sources.sizes) == sources
    said = analysis.present(project, "portfolio", result).finding("flow_sources")
    assert words in said.text if words else said is None


@pytest.mark.parametrize(("returns", "period"), [(None, "month"), ({"A": [0.1, -0.1]}, "year")])
def test_a_yearly_project_steps_by_months_unless_its_returns_are_yearly(kasko, returns, period):
    project = kasko.edited({"analyses.portfolio": {"returns": returns} if returns else {}})
    assert project.analyses["portfolio"].period_unit("year") == period


def test_ruin_that_comes_from_uneven_dates_is_explained(kasko):
    def explained(project):
        project = project.edited({"analyses.portfolio.any_moment": False})
        return analysis.answer(project, "portfolio").finding("uneven_flows")

    days = kasko.line.data.claims.dates.array
    bunched = kasko.edited(
        {"data.claims.dates": np.maximum(days, days.astype("datetime64[M]").astype(days.dtype) + 20)}
    )
    assert explained(
        bunched.edited({"data.claims.start": "2007-01-01", "data.claims.end": "2007-12-31"})
    ) and not explained(kasko)


def test_a_files_large_counts_keep_the_mean_and_variance_of_their_claims():
    counts = np.tile([500, 4000], (1, 10_000))
    totals = periods.Scenarios(Book.of(company()), 20_000, 1).given(counts, 1.0).net[0]
    for first, count in enumerate(counts[0, :2]):
        assert totals[first::2].mean() == pytest.approx(1.5 * count, abs=4 * 1.5 * (count / 10_000) ** 0.5)
        assert totals[first::2].var() == pytest.approx(1.5**2 * count, rel=0.06)
