import numpy as np
import pytest

from core import examples
from core.analyses import analysis
from core.analyses.fit.sample import facts_of
from core.base.errors import UserError
from core.editing import lines
from core.editing.edits import with_value
from core.report.sources import sources_part


def with_files(company, values, premium=3000.0):
    changes = {"data.premiums": {"values": [premium]}, "premium": {"rate": premium, "expenses": 0.3}}
    return company(values).edited(changes)


def test_each_cards_error_is_the_scatter_of_its_figure_between_files(company):
    random = np.random.default_rng(1)
    files = [facts_of(with_files(company, random.gamma(0.8, 5, random.poisson(400))).line, "year") for _ in range(400)]
    for name, truth in (("mean", 4), ("claim_rate", 400), ("loading", 2100 / 1600 - 1)):
        figures, errors = (np.array([getattr(each, key) for each in files]) for key in (name, f"{name}_error"))
        assert figures.mean() == pytest.approx(truth, abs=0.25 * errors.mean())
        assert errors.mean() == pytest.approx(figures.std(), rel=0.1)


def test_the_cards_follow_the_currency_and_the_unit_of_time(company):
    values = np.arange(1.0, 61)
    data = analysis.run(with_files(company, values), "fit").data
    assert (data.claims, data.claim_rate, data.premium_rate) == pytest.approx((60, 60, 3000))
    assert data.loading == pytest.approx(2100 / 1830 - 1)
    other = analysis.run(with_value(with_files(company, 1e3 * values, 3e6), "time_unit", "month"), "fit").data
    assert (other.mean, other.claim_rate, other.premium_rate) == pytest.approx((1e3 * data.mean, 5, 2.5e5))
    assert (other.loading, other.loading_error) == pytest.approx((data.loading, data.loading_error))


def test_a_capital_that_no_company_could_hold_is_out_of_reach(company):
    project = company(np.random.default_rng(8).pareto(1.1, 3000)).edited({"premium.loading": 0.01})
    result = analysis.run(project, "fit")
    answer = analysis.present(project, "fit", result)
    assert analysis.as_json(result)["laws"]["pareto"]["required_capital"] is None
    table = next(each for each in answer.tables if each.key == "laws")
    assert ["Pareto", "Out of reach"] in [[row[0], row[-1]] for row in table.rows]
    assert not any("×10" in each.text.replace("\u00a0", "") for each in answer.findings)


def test_each_line_is_fitted_as_it_would_be_alone_and_its_law_goes_to_that_line():
    company = examples.build("three-lines")
    name = company.lines[1].name
    project = company.edited({"analyses.fit.line": name})
    result, alone = analysis.run(project, "fit"), analysis.run(lines.alone(company, 1), "fit")
    assert (result.line, result.data, result.lines[name]) == (name, alone.data, alone.data)
    assert result.laws["gamma"]["shape"] == alone.laws["gamma"]["shape"]
    used = project.edited(next(each.changes for each in result.candidates if each.name == "gamma"))
    assert [line.claims.size.law for line in used.lines] == ["lognormal", "gamma", "lognormal"]
    capital = analysis.run(used, "survival").required_capital
    assert capital == pytest.approx(result.laws["gamma"]["required_capital"])
    views = analysis.present(project, "fit", result).views
    assert len({view.group or view.key for view in views} - {"Catastrophes"}) <= 5
    assert {"parameters", "files"} <= {view.key for view in views if view.appendix}
    with pytest.raises(UserError, match="There is no line “Marine”"):
        analysis.run(company.edited({"analyses.fit.line": "Marine"}), "fit")


def test_a_lines_threshold_and_adjustments_are_its_own():
    company = examples.build("three-lines")
    name = company.lines[2].name
    edited = company.edited({f"lines.{name}.data.claims.history.book": 1.5, "lines.2.data.claims.threshold": 100})
    assert edited.lines[:2] == company.lines[:2] and analysis.run(edited, "fit").threshold == 0
    before = analysis.run(company, "fit").lines[name].claim_rate
    assert edited.lines[2].claims.rate == pytest.approx(1.5 * before)
    table = next(each for each in sources_part(edited).blocks if getattr(each, "key", "") == "adjustments")
    assert table.rows[0][0] == f"{name}: Planned book"
