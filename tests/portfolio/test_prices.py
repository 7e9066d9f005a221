import datetime

import numpy as np
import pytest

from core import examples
from core.analyses import analysis
from core.analyses.portfolio import edits, prices
from core.analyses.portfolio.market import market_of
from core.analyses.portfolio.settings import Asset, Settings
from core.base.errors import UserError
from core.data.series.reader import read
from core.experience.registers import Series
from core.project import storage

DAYS = np.arange("2000-01-01", "2040-01-01", dtype="datetime64[D]")


def asset(values, dates=None, name="A", **more):
    return Asset(name=name, prices=Series(values=values, dates=dates, **more))


def brownian(seed, mu=0.1, sigma=0.3):
    moves = np.random.default_rng(seed).standard_normal(len(DAYS))
    return np.exp(np.cumsum((mu - sigma**2 / 2) / 365.25 + sigma / 365.25**0.5 * (moves - moves.mean())))


def holding(kasko, *assets, **settings):
    return kasko.edited({"analyses.portfolio": {"assets": assets, "paths": 200, **settings}})


def test_a_weekend_earns_nothing_and_monday_all_of_it():
    history = prices.aligned([asset([110, 100, 121], ["2024-01-08", "2024-01-05", "2024-01-09"])], 252)
    assert prices.period_returns(history, "day")[:, 0] == pytest.approx([0, 0, 0.1, 0.1])


def test_one_assets_holiday_does_not_break_the_correlation(kasko):
    values, trading = brownian(1), np.arange(len(DAYS)) % 3 > 0
    _scenarios, returns = market_of(holding(kasko, asset(values, DAYS), asset(values[trading], DAYS[trading], "B")))
    assert returns.correlations[0, 1] == pytest.approx(1)


@pytest.mark.parametrize(("period", "count"), [("day", 365.25), ("month", 12)])
@pytest.mark.parametrize("rows", [np.is_busday(DAYS), np.arange(len(DAYS)) % 7 == 0, np.arange(len(DAYS)) % 30 == 0])
def test_return_and_volatility_depend_on_neither_the_quotes_nor_the_period(kasko, rows, period, count):
    scenarios, returns = market_of(holding(kasko, asset(brownian(2)[rows], DAYS[rows]), period=period))
    logs = np.log(scenarios[:, 1])
    assert (logs.mean() * count, logs.std() * count**0.5) == pytest.approx((0.055, 0.3), rel=0.1)
    assert (returns.assets[0].expected_return, returns.assets[0].volatility) == pytest.approx((0.1, 0.3), rel=0.1)


def test_monthly_prices_are_matched_with_daily_ones_by_month(kasko):
    values, ends = brownian(3), prices.last_days(DAYS, "month") == DAYS
    monthly = asset(values[ends], DAYS[ends].astype("datetime64[M]"), "B", precision="month")
    _scenarios, returns = market_of(holding(kasko, asset(values, DAYS), monthly))
    assert returns.rescaled and returns.correlations[0, 1] == pytest.approx(1)


def test_undated_prices_take_the_rows_in_a_year(kasko):
    _scenarios, returns = market_of(holding(kasko, asset(1.01 ** np.arange(49)), rows_per_year=12))
    assert returns.assets[0].expected_return == pytest.approx(12 * np.log(1.01), rel=1e-3)


@pytest.mark.parametrize("ratio", [2, 10, 1 / 5, 1000])
def test_a_split_is_flagged_and_can_be_adjusted(kasko, ratio):
    values = brownian(4)
    whole = market_of(holding(kasko, asset(values, DAYS)))[0]
    project = holding(kasko, asset(np.append(values[:366], values[366:] / ratio), DAYS))
    table = analysis.answer(project, "portfolio").tables[-1]
    assert [row[1::2] for row in table.rows] == [[datetime.date(2001, 1, 1), ratio]]
    adjusted = project.edited(table.changes[0].values)
    assert market_of(adjusted)[0] == pytest.approx(whole)
    assert analysis.run(adjusted, "portfolio").suspected_splits == []


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (asset([1, 2, 3], DAYS[50:53], "B"), "“B” shares fewer"),
        (asset([1, 2, 3], name="B"), "“B” has no dates"),
        (asset([0, -2, 3], DAYS[:3], "B"), "“B” needs positive"),
    ],
)
def test_prices_that_cannot_be_aligned_are_refused(other, cause):
    with pytest.raises(UserError, match=cause):
        prices.aligned([asset([1, 2, 3], DAYS[:3]), other], 252)


def test_an_asset_is_sent_to_the_company_in_the_markets_unit(kasko):
    project = holding(kasko, asset(brownian(5), DAYS)).edited({"market.per": "month"})
    table = next(each for each in analysis.answer(project, "portfolio").tables if each.key == "assets")
    market = project.edited(table.changes[1].values).market
    assert (market.risky_return, market.risky_volatility) == pytest.approx((0.1 / 12, 0.3 / 12**0.5), rel=0.02)


def test_removing_an_asset_keeps_the_others_limits_and_weights(tmp_path):
    project = examples.build("portfolio").edited({"analyses.portfolio.weights": [[0.1, 0.2, 0.3, 0.4]]})
    change = edits.revising(project.settings(Settings), {0: "=1+1", 2: "a.b"}, [(0, 1), (0, 0.5), (0.1, 1)])
    storage.save(project.edited(change.values), tmp_path / "saved.solvency")
    settings = storage.load(tmp_path / "saved.solvency").settings(Settings)
    assert settings.risky_names == ["=1+1", "a.b"] and settings.limits[2] == (0.1, 1)
    assert settings.weights[0] == pytest.approx((0.4, 0.2, 0.4))
    assert settings.assets[1].prices == project.settings(Settings).assets[2].prices


def test_real_prices_keep_their_whole_growth_and_their_crashes(kasko, shared_data):
    project = kasko
    for name in ("gazp", "sber", "sngs"):
        reading = read(shared_data / "clean" / f"prices_{name}.csv", "prices")
        project = project.edited(edits.adding(project.settings(Settings), [reading]).values)
    settings = project.settings(Settings)
    assert settings.risky_names == ["gazp", "sber", "sngs"]
    assert market_of(project)[0][:, 1].prod() == pytest.approx(127.6 / 144.4)
    assert prices.suspected_splits(settings.assets, 252) == []
