import numpy as np
import pytest

from core.analyses import analysis
from core.analyses.dfa.calibration.economy import calibrate
from core.analyses.dfa.calibration.lines import calibrate_line
from core.analyses.dfa.calibration.monthly import without_season
from core.analyses.dfa.calibration.regression import Fit, dickey_fuller, residual_checks, with_constant
from core.analyses.dfa.calibration.stored import economy_edits
from core.analyses.dfa.line_settings import Experience
from core.analyses.dfa.settings import Settings
from core.base.errors import UserError
from core.data.series.reader import read
from core.engines.projection.economy import TermStructureEconomy, yields
from core.experience.registers import Register, Series
from core.project.economy import History, InflationHistory, RateHistory


def monthly(values):
    return {"values": values, "dates": np.datetime64("2000-01") + np.arange(len(values)), "precision": "month"}


def fixed_series(persistence):
    shocks, series = np.random.RandomState(7).standard_t(6, 120), np.zeros(120)
    for month in range(2, 120):
        last = series[month - 1]
        series[month] = persistence * last + 0.3 * (last - series[month - 2]) + shocks[month]
    return series


def long_economy(plan, months, paths=1):
    settings = plan().settings(Settings).model_copy(update={"horizon": months})
    return TermStructureEconomy(settings.economy, settings.beta).draw(
        1 / 12, settings.horizon, paths, np.random.default_rng(5)
    )


def assert_recovers(fitted, **truths):
    for each in fitted.coefficients:
        if each.name in truths:
            assert each.value == pytest.approx(truths.pop(each.name), abs=3.5 * each.standard_error), each.name
    assert not truths


# The expected numbers of the next three tests were computed with statsmodels 0.15.
@pytest.mark.parametrize(
    ("persistence", "trend", "statistic", "p_value"),
    [
        (0.7, False, -4.410792958, 2.840461908e-4),
        (0.7, True, -5.285460696, 6.025564549e-5),
        (1.0, False, -1.223669459, 0.6633317421),
        (1.0, True, -1.331525543, 0.8799093524),
    ],
)
def test_dickey_fuller_matches_statsmodels(persistence, trend, statistic, p_value):
    check = dickey_fuller(fixed_series(persistence), trend=trend)
    assert (check.statistic, check.p_value) == pytest.approx((statistic, p_value))
    assert check.passed == (persistence < 1)


def test_the_regression_and_its_tests_match_statsmodels():
    series = fixed_series(0.7)
    design = with_constant(series[:-1], np.arange(119.0))
    fit, checks = Fit.of(series[1:], design), residual_checks(series[1:], design, np.ones(119))
    assert fit.coefficients == pytest.approx([0.384558668, 0.690672549, -0.00704371305])
    assert fit.errors == pytest.approx([0.259897901, 0.0690417963, 0.00384259609])
    assert [each.statistic for each in checks] == pytest.approx([28.66353584, 4.055416578, 1.025903571, 7.763261766])
    assert [each.p_value for each in checks] == pytest.approx([0.00441906257, 0.541465248, 0.361757707, 0.0206171735])


def test_seasonal_adjustment_matches_statsmodels():
    assert without_season(fixed_series(0.7))[[0, 5, 119]] == pytest.approx([-0.650301538, 1.74629104, -4.704502535])


def test_the_economy_is_recovered_from_simulated_series(plan):
    paths = long_economy(plan, 1200)
    rate = calibrate("rate", RateHistory(**monthly(100 * paths.rate[:, 0]), scale="percent"))
    assert_recovers(rate, mean=0.0425, reversion=0.462, volatility=0.0131)
    seasonal = paths.inflation[:, 0] + 0.1 * np.cos(np.arange(1201) * np.pi / 6)
    inflation = calibrate("inflation", InflationHistory(**monthly(seasonal / 12), basis="month", scale="fraction"))
    assert_recovers(inflation, mean=0.108, reversion=0.543, volatility=0.027)
    index = calibrate("index", History(**monthly(paths.index[:, 0])))
    assert_recovers(index, intercept=1.643 + 35 * 0.00628, persistence=0.731, trend=0.00628, volatility=0.218)
    assert index.values["elapsed"] == 1200


def test_standard_errors_match_the_scatter_of_estimates_and_sound_series_mostly_pass(plan):
    rates = long_economy(plan, 200, 200).rate.T
    fits = [calibrate("rate", RateHistory(**monthly(each), scale="fraction")) for each in rates]
    for place in (1, 2, 3):
        values, errors = np.array([(f.coefficients[place].value, f.coefficients[place].standard_error) for f in fits]).T
        assert errors.mean() == pytest.approx(values.std(), rel=0.15)
    assert np.mean([[check.passed for check in fit.checks] for fit in fits], axis=0).min() > 0.9


def test_every_way_of_writing_inflation_gives_the_same_estimates(plan):
    rises = long_economy(plan, 120).inflation[:, 0] / 12
    ways = [
        InflationHistory(**monthly(100 * rises), basis="month", scale="percent"),
        InflationHistory(**monthly(100 + 100 * rises), basis="month", scale="hundred"),
        InflationHistory(**monthly(np.append(1, np.cumprod(1 + rises))), basis="level"),
    ]
    first, *others = (calibrate("inflation", way).values for way in ways)
    assert others == [pytest.approx(first)] * 2
    yearly = calibrate("inflation", InflationHistory(**monthly((1 + rises) ** 12 - 1), basis="year", scale="fraction"))
    assert yearly.values["start"] == pytest.approx(12 * rises[-1])
    assert "yearly_inflation" in yearly.remarks


def test_units_must_be_stated(plan):
    for block, more in (("rate", {}), ("inflation", {"scale": "percent"}), ("inflation", {"basis": "month"})):
        with pytest.raises(UserError, match=r"scale|basis"):
            plan(**{f"economy__{block}__history": {"values": [1.0] * 30} | more})


def test_the_curve_passes_through_the_observed_yield(plan):
    rates = monthly(long_economy(plan, 120).rate[:, 0])
    history = RateHistory(**rates, scale="fraction", observed_yield=0.065, observed_maturity=3)
    model = plan().edited(economy_edits(plan(), "rate", history)[1]).get("analyses.dfa.economy.rate")
    assert yields(model, model.start, np.array([3.0]))[0] == pytest.approx(0.065)
    with pytest.raises(UserError, match="cannot give that yield"):
        calibrate("rate", history.model_copy(update={"observed_yield": 1e-5}))


def test_a_failed_test_is_a_warning_and_later_edits_are_noticed(plan):
    history = RateHistory(**monthly(60 + fixed_series(1.0)), scale="percent")
    project = plan().edited(economy_edits(plan(), "rate", history)[1])
    assert any("no level or trend" in each.text for each in analysis.answer(project, "dfa").findings)
    assert analysis.run(project, "dfa").calibrations[0].in_use
    assert not analysis.run(project.edited({"analyses.dfa.economy.rate.mean": 0.01}), "dfa").calibrations[0].in_use


def test_a_runaway_series_never_gives_an_explosive_model():
    runaway = 1.03 ** np.arange(60) + np.random.default_rng(0).normal(0, 0.01, 60)
    rate = calibrate("rate", RateHistory(**monthly(runaway), scale="percent"))
    assert "no_reversion" in rate.remarks
    assert rate.values["mean"] == pytest.approx(runaway.mean() / 100)
    assert rate.values["reversion"] >= 0
    assert calibrate("index", History(**monthly(np.exp(runaway)))).values["persistence"] == 1


GOOD = monthly(8 + fixed_series(0.7))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (monthly(np.arange(1.0, 11)), "too short"),
        (monthly(np.full(40, 5.0)), "constant"),
        (monthly(fixed_series(0.7)), "above zero"),
        ({"scale": "fraction"}, "how its figures are written"),
        ({"dates": np.delete(np.datetime64("2000-01") + np.arange(121), 14)}, "no value for Mar 2001"),
        ({"dates": np.repeat(GOOD["dates"][:60], 2)}, "several values for Feb 2000"),
        ({"precision": "year"}, "only years"),
    ],
)
def test_unusable_series_are_refused_with_the_cause(changes, cause):
    with pytest.raises(UserError, match=cause):
        calibrate("rate", RateHistory(**GOOD | {"scale": "percent"} | changes))


@pytest.mark.parametrize("law", ["gamma", "uniform"])
def test_a_line_is_recovered_from_monthly_figures_at_rising_prices(law):
    random, in_force = np.random.default_rng(2), np.linspace(1e4, 5e4, 240)
    frequency = random.gamma(25, 0.002, 240) if law == "gamma" else 0.05 + 0.01 * 3**0.5 * random.uniform(-1, 1, 240)
    prices, counts = 1.01 ** np.arange(-239, 1), frequency * in_force
    figures = {"counts": counts, "paid": counts * random.gamma(16, 50, 240) * prices, "in_force": in_force}
    experience = Experience(**{name: Series(**monthly(values)) for name, values in figures.items()})
    fitted = calibrate_line(experience, law, InflationHistory(**monthly(prices), basis="level"))
    assert_recovers(fitted, frequency=0.05, frequency_variation=0.2, mean_claim=800, claim_variation=0.25)
    nominal = calibrate_line(experience, law, None)
    assert "prices_kept" in nominal.remarks
    assert "claim_trend" in [check.name for check in nominal.checks if not check.passed]


def test_a_register_is_counted_by_whole_months_empty_ones_included():
    days = np.arange("2020-01-20", "2021-01-10", dtype="datetime64[D]")
    days = days[days.astype("datetime64[M]") != np.datetime64("2020-06")]
    register = Register(values=np.full(len(days), 70.0), dates=days)
    fitted = calibrate_line(Experience(claims=register, contracts=100), "gamma", None)
    assert fitted.months == 11
    assert (fitted.values["frequency"], fitted.values["mean_claim"]) == pytest.approx(((366 - 31 - 30) / 1100, 70))
    assert "empty_months" in fitted.remarks


def test_a_register_of_totals_counts_its_claims_and_skips_the_months_left_out():
    days = np.arange("2020-01-01", "2021-01-01", dtype="datetime64[D]")
    history = {"left_out": [{"start": "2020-06-10", "end": "2020-07-31"}]}
    register = Register(values=np.full(366, 70.0), counts=np.full(366, 7.0), dates=days, history=history)
    fitted = calibrate_line(Experience(claims=register, contracts=1), "gamma", None)
    assert (fitted.months, fitted.values["frequency"], fitted.values["mean_claim"]) == pytest.approx((10, 213.5, 10))


def test_the_danish_register_gives_its_known_count(shared_data):
    register = Register.from_reading(read(shared_data / "clean" / "danish_fire.csv", "claims"))
    fitted = calibrate_line(Experience(claims=register, contracts=1), "gamma", None)
    assert fitted.values["frequency"] == pytest.approx(2167 / 132)
