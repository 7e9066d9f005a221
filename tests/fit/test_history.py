import datetime
import math

import numpy as np
import pytest

from core.analyses import analysis
from core.analyses.fit import history
from core.base.errors import UserError
from core.building.from_data import new_project
from core.cli.main import main
from core.data.series.reader import read
from core.editing.edits import with_value
from core.experience.from_register import claims_of
from core.experience.registers import Register
from core.experience.variation import own_variation, variation_of
from core.project import storage
from core.project.model import Project
from core.report.sources import sources_part

HISTORY = "data.claims.history"
START = np.datetime64("2016-01-01")


def project_of(values, dates, **register):
    register = Register(values=values, dates=dates, **register)
    claims = claims_of(register, "year")
    return Project.from_dict({"claims": claims, "premium": {"rate": 1e6}, "data": {"claims": register}})


def by_year(counts, amounts):
    """Claims dated by the years from 2016."""
    dates = np.repeat([f"{2016 + place}-01-01" for place in range(len(counts))], counts)
    return project_of(np.repeat(np.broadcast_to(amounts, len(counts)), counts), dates, precision="year")


def made_up(seed, monthly=60.0, inflation=0.0, years=8):
    random = np.random.default_rng(seed)
    months = np.repeat(np.arange(12 * years), random.poisson(np.broadcast_to(monthly, 12 * years)))
    dates = (np.datetime64("2016-01") + months).astype("datetime64[D]") + random.integers(0, 28, len(months))
    values = random.gamma(2, 500, len(months)) * (1 + inflation) ** (months / 12)
    return project_of(values, dates, start=START.item(), end=datetime.date(2015 + years, 12, 31))


def offered(project, key):
    return next((each.values for each in analysis.answer(project, "fit").offers if key in each.values), None)


def test_a_yearly_rate_brings_each_claim_to_next_year_and_back():
    project = by_year([10, 10, 10], [100, 110, 121])
    indexed = project.edited({f"{HISTORY}.inflation": 0.1})
    assert indexed.line.claims.size.values.array == pytest.approx(np.full(30, 133.1), rel=1e-3)
    assert indexed.edited({f"{HISTORY}.year": 2018}).mean_claim == pytest.approx(121, rel=1e-3)
    assert indexed.line.data.claims.values is project.line.data.claims.values and indexed.line.claims.rate == 10
    assert indexed.edited({f"{HISTORY}.inflation": 0}) == project
    assert storage.loads(storage.dumps(indexed).encode()) == indexed


def test_a_fitted_law_follows_the_prices_and_a_typed_value_wins():
    project = by_year([10, 10], 100).edited({"claims.size": {"law": "lognormal", "mu": 4, "sigma": 1, "above": 20}})
    indexed = project.edited({f"{HISTORY}.inflation": 0.1})
    assert indexed.expected_claims == pytest.approx(project.expected_claims * (1.21 + 1.1) / 2, rel=1e-3)
    assert project.edited({f"{HISTORY}.book": 2, "claims.rate": 7}).line.claims.rate == 7


def test_a_price_index_goes_on_at_the_yearly_rate():
    index = {"values": [50, 80, 100], "dates": ["2016-12-31", "2017-12-31", "2018-12-31"], "precision": "year"}
    project = by_year([5, 5, 5], [50, 80, 100]).edited({"data.claims.index": index})
    assert project.line.claims.size.values.array == pytest.approx(np.full(15, 100))
    assert project.edited({f"{HISTORY}.inflation": 0.05}).mean_claim == pytest.approx(105, rel=1e-3)
    with pytest.raises(UserError, match="The index runs from"):
        by_year([5] * 6, 1).edited({"data.claims.index": index})


def test_the_trend_and_the_exposure_give_next_years_rate():
    project = by_year([1000, 1100, 1210, 1331], 5)
    assert project.edited({f"{HISTORY}.basis": "trend"}).line.claims.rate == pytest.approx(1464.1, rel=2e-3)
    dates = [f"{year}-01-01" for year in range(2016, 2021)]
    exposure = {"values": [1e4, 1.1e4, 1.21e4, 1.331e4, 2e4], "dates": dates, "precision": "year"}
    planned = project.edited({"data.claims.exposure_file": exposure, f"{HISTORY}.basis": "exposure"})
    assert planned.line.claims.rate == pytest.approx(2000, rel=1e-3)
    assert planned.edited({f"{HISTORY}.planned_exposure": 500}).line.claims.rate == pytest.approx(50)
    trends_found = [analysis.run(each, "fit").counts.trend for each in (project, planned)]
    assert trends_found == pytest.approx([0.1, 0], abs=2e-3)
    with pytest.raises(UserError, match="no exposure"):
        project.edited({f"{HISTORY}.basis": "exposure"})


def test_a_column_of_exposure_is_used_and_a_premium_from_a_file_follows_the_book():
    claims = "Year,Exposure,Number of claims,Paid\n2020,1000,100,50000\n2021,2000,200,100000\n2022,3000,300,150000\n"
    project = new_project(
        read(claims, "claims"), read("Year,Premium\n2020,75000\n2021,150000\n2022,225000\n", "premiums")
    )
    assert (project.line.claims.rate, project.loading) == pytest.approx((300, 0.5))
    doubled = project.edited({f"{HISTORY}.planned_exposure": 6000})
    assert (doubled.line.claims.rate, doubled.loading) == pytest.approx((600, 0.5))
    assert analysis.run(doubled, "fit").data.loading == pytest.approx(0.5)
    assert project.edited({"premium.rate": 5e5}).edited({f"{HISTORY}.planned_exposure": 6000}).premium_rate == 5e5


def test_a_stretch_that_is_left_out_takes_its_time_with_it():
    project = by_year([10, 1, 10, 10], [1, 99, 1, 1])
    kept = project.edited({f"{HISTORY}.left_out": [{"start": "2017-01-01", "end": "2017-12-31"}]})
    assert (kept.line.claims.rate, kept.mean_claim) == pytest.approx((10, 1))
    with pytest.raises(UserError, match="whole period"):
        project.edited({f"{HISTORY}.left_out": [{"start": "2000-01-01", "end": "2030-12-31"}]})


def test_a_gap_is_named_and_left_out_on_request():
    whole = made_up(1, years=3).line.data.claims
    rows = zip(whole.dates.array.astype(str), whole.values.array, strict=True)
    text = "".join(f"{day},{value:.2f}\n" for day, value in rows if not "2017-03" <= day < "2017-09")
    project = new_project(read("Date,Amount\n" + text, "claims"))
    mended = project.edited(offered(project, f"{HISTORY}.left_out"))
    assert project.line.claims.rate < 630 and mended.line.claims.rate == pytest.approx(720, rel=0.05)
    assert offered(mended, f"{HISTORY}.left_out") is None


def test_thin_last_months_are_found_and_seasons_or_a_decline_are_not():
    random, edges = np.random.default_rng(1), np.round(30.4375 * np.arange(61))

    def alarms(means):
        found = [history.thin_end(history.tested("month", edges, 1.0 * random.poisson(means, 60))) for _ in range(25)]
        return sum(each is not None for each in found)

    months = np.arange(60)
    assert alarms(20) + alarms(300 * 0.8 ** (months / 12)) + alarms(np.where(months % 12 > 9, 100, 300)) <= 2
    assert alarms([100] * 57 + [70, 40, 15]) == 25
    late = made_up(2, [200] * 93 + [120, 70, 20])
    assert late.edited(offered(late, f"{HISTORY}.left_out")).line.claims.rate == pytest.approx(2400, rel=0.015)


def test_a_trend_in_size_is_detected_and_indexing_removes_it():
    project = made_up(3, inflation=0.07)
    indexed = project.edited(offered(project, f"{HISTORY}.inflation"))
    assert indexed.line.data.claims.history.inflation == pytest.approx(0.07, abs=0.01)
    assert indexed.mean_claim == pytest.approx(1000 * 1.07**8.5, rel=0.05)
    assert not analysis.run(indexed, "fit").sizes.trending
    assert sum(history.sizes_of(made_up(seed, 20).line.data.claims).trending for seed in range(40)) <= 2


def test_the_variation_is_estimated_after_the_trend_and_offered():
    random = np.random.default_rng(4)

    def estimate():
        counts = random.poisson(400 * 1.05 ** np.arange(12) * random.gamma(25, 0.04, 12))
        dates = [f"{2000 + place}-01-01" for place in range(12)]
        return variation_of(Register(values=counts, counts=counts, dates=dates, precision="year")).total

    assert math.sqrt(np.mean([estimate() ** 2 for _ in range(150)])) == pytest.approx(0.2, rel=0.06)
    project = made_up(5, np.repeat([60, 90, 40, 70, 45, 85, 60, 50], 12)).edited({"common_variation": 0.08})
    total = variation_of(project.line.data.claims).total
    varied = project.edited(offered(project, "claims.variation"))
    assert math.hypot(varied.line.claims.variation, 0.08) == pytest.approx(total, abs=1e-3)
    assert offered(varied, "claims.variation") is None and own_variation(made_up(6).line.data.claims, 0.08) == 0


def test_the_triangle_corrects_the_rate_of_a_file_that_holds_the_same_claims():
    triangle = {"rows": [[500, 800, 1000], [500, 800], [500]], "start": "2016-01-01"}
    project = by_year([100, 80, 50], 10).edited({"reserve.triangle": triangle})
    corrected = project.edited(offered(project, f"{HISTORY}.reported"))
    assert (
        corrected.line.claims.rate == pytest.approx(100, rel=2e-3) and offered(corrected, f"{HISTORY}.reported") is None
    )
    for other in (by_year([100, 100, 100], 10), by_year([10, 8, 5], 10)):
        assert offered(other.edited({"reserve.triangle": triangle}), f"{HISTORY}.reported") is None


def test_the_report_lists_the_adjustments_and_no_unit_of_time_changes_them():
    changes = {"inflation": 0.1, "basis": "trend", "left_out": [{"start": "2017-01-01", "end": "2017-12-31"}]}
    changes = {f"{HISTORY}.{key}": value for key, value in changes.items()}
    project = by_year([100, 5, 120, 130], 10)
    table = next(
        each for each in sources_part(project.edited(changes)).blocks if getattr(each, "key", "") == "adjustments"
    )
    assert [row[0] for row in table.rows] == ["Prices", "Left out", "The count's trend", "Claim rate"]
    monthly = with_value(project, "time_unit", "month").edited(changes)
    assert 12 * monthly.expected_claims == pytest.approx(project.edited(changes).expected_claims)


def test_the_command_line_takes_an_index_and_an_exposure_from_files(tmp_path, capsys):
    files = {
        "claims": "Date,Amount\n"
        + "".join(f"{year}-{month:02}-15,{10 * (year - 2019)}\n" for year in (2020, 2021) for month in range(1, 13)),
        "price-index": "Year,Index\n2020,50\n2021,100\n2022,120\n",
        "exposure-file": "Year,Exposure\n2020,100\n2021,100\n2022,300\n",
    }
    options = ["new", "-o", str(tmp_path / "made.solvency")]
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
        options += [f"--{name}", str(tmp_path / f"{name}.csv")]
    assert main(options) == 0 and "price-index.csv" in capsys.readouterr().out
    project = storage.load(tmp_path / "made.solvency")
    assert (project.line.claims.rate, project.mean_claim) == pytest.approx((36, 24), rel=0.06)
