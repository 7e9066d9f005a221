import math

import numpy as np
import pytest
from scipy import integrate

from core.base.task import Task
from core.company.book import Book
from core.editing import lines
from core.engines.estimation.ranges import data_range
from core.engines.estimation.resamples import Resamples
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from core.experience.fitting.laws import Options, fit_law
from core.experience.fitting.tails import pareto_under
from core.laws.slices import capped
from core.project.business import Line

CLAIMS = np.random.default_rng(1).gamma(2, 5, 1000)


def yearly_claims(project, count=200):
    resamples = Resamples.of(project)
    drawn = [Book.of(resamples.company(index)).lines[0] for index in range(count)]
    return np.array([each.rate * each.gross.mean for each in drawn])


@pytest.mark.parametrize("law", ["empirical", "gamma", "weibull", "pareto_tail"])
@pytest.mark.parametrize("size", [1000, 30_000])
def test_the_resampled_total_has_the_variance_of_a_compound_poisson_sum(company, law, size):
    values = np.random.default_rng(1).gamma(2, 5, size)
    project = company(values)
    project = project.edited({"claims.size": fit_law(law, project.line.claims.size.values, Options())[0]})
    totals, error = yearly_claims(project), math.sqrt(np.sum(values**2))
    assert totals.mean() == pytest.approx(project.expected_claims, abs=0.3 * error)
    assert totals.std() == pytest.approx(error, rel=0.16)


def test_resamples_follow_the_currency_and_a_law_that_the_user_moved(company):
    assert yearly_claims(company(1e6 * CLAIMS), 5) == pytest.approx(1e6 * yearly_claims(company(CLAIMS), 5), rel=1e-6)
    gamma = company(CLAIMS).edited({"claims.size": {"law": "gamma", "shape": 2, "scale": 5}})
    doubled = gamma.edited({"claims.size.scale": 10})
    assert yearly_claims(doubled, 5) == pytest.approx(2 * yearly_claims(gamma, 5), rel=1e-6)


def test_the_tail_reaches_past_the_sample_and_stops_at_the_cap(company):
    values = np.random.default_rng(3).pareto(0.9, 500)
    for largest, cap in ((None, 10 * values.max()), (2 * values.max(), 2 * values.max())):
        resamples = Resamples.of(company(values).edited({"claims.largest": largest}))
        assert resamples.assumed_cap(0) == (None if largest else cap)
        law = Book.of(resamples.company(0)).lines[0].gross
        beyond_sample, beyond_cap = law.sf(np.array([1.5 * values.max(), cap]))
        assert beyond_sample > 0 and beyond_cap == 0 and law.mean < math.inf


@pytest.mark.parametrize("shape", [0.95, 1.0, 1.7])
def test_a_capped_tail_without_a_mean_has_the_moments_of_its_integral(shape):
    law = capped(pareto_under(500.0, shape, 2.0), 500.0)
    for power in (1, 2):
        exact = integrate.quad(lambda x, p=power: p * x ** (p - 1) * (1 + shape * x / 2) ** (-1 / shape), 0, 500)[0]
        assert law.moment(power) == pytest.approx(exact, rel=1e-7)


def test_a_line_without_a_file_has_no_error(company):
    typed = company(CLAIMS).edited({"data.claims": None})
    assert Resamples.of(typed) is None and data_range(typed, Task()) is None
    both = lines.added(company(CLAIMS), Line(name="Typed", claims=typed.line.claims, premium=typed.line.premium))
    resampled, same = Book.of(Resamples.of(both).company(3)).lines
    assert resampled.rate != 1000 and (same.rate, same.gross) == (1000, typed.line.claims.law)


def test_lines_err_independently_and_keep_their_premiums(company):
    twins = lines.added(company(CLAIMS), company(CLAIMS).lines[0].model_copy(update={"name": "Twin"}))
    resamples = Resamples.of(twins)
    rates = np.array([[line.rate for line in Book.of(resamples.company(index)).lines] for index in range(150)])
    assert rates.sum(axis=1).var() == pytest.approx(2000, rel=0.3)
    other = resamples.company(0)
    assert other.premium_rate == pytest.approx(twins.premium_rate) and other.claim_rate == rates[0].sum()
    low, high = data_range(twins, Task(), 20).required_capital
    assert low < solve(RiskProcess.of(twins)).capital_for(0.95) < high


def test_a_thin_loading_leaves_the_upper_end_unbounded(company):
    found = data_range(company(CLAIMS).edited({"premium.loading": 0.02}), Task(), 60)
    assert found.required_capital[0] < found.required_capital[1] == math.inf and 0.1 < found.out_of_reach < 0.5


def test_the_resamples_of_a_predictive_law_average_to_it(company):
    project = company(np.random.default_rng(5).lognormal(0, 1.2, 600)).edited({"claims.size.law": "predictive"})
    law, resamples = project.line.claims.law, Resamples.of(project)
    far = np.array([2 * project.line.claims.size.values.ascending[-1]])
    drawn = [resamples.company(index).line.claims.law.sf(far)[0] for index in range(1000)]
    assert np.mean(drawn) == pytest.approx(law.sf(far)[0], rel=0.15) and np.std(drawn) > np.mean(drawn) / 2
