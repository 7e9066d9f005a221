import math

import pytest

from core.analyses import analysis
from core.base.errors import UserError
from core.editing import edits, scenarios, units
from core.editing.fields import fields_under


@pytest.fixture
def invested(kasko):
    shares = {"riskless_share": 0.3, "risky_share": 0.6}
    return kasko.edited({"investment": shares, "premium.rate": 190, "placeholders": ("market.risky_return",)})


@pytest.mark.parametrize("key", ["time_unit", "market.per"])
@pytest.mark.parametrize("unit", ["day", "month", "year"])
def test_another_unit_describes_the_same_company(invested, key, unit):
    restated = edits.with_value(invested, key, unit)
    assert restated.get(key) == unit and restated.placeholders == invested.placeholders
    before, after = (analysis.run(project, "survival").required_capital for project in (invested, restated))
    assert after == pytest.approx(before, rel=1e-7)


def test_rates_volatilities_and_horizons_each_convert_in_their_own_way(invested):
    project = scenarios.pinned(invested.edited({"analyses.simulation.horizon": 730.5}), "Daily")
    restated = units.with_market_period(units.with_time_unit(project, "year"), "month")
    assert restated.line.claims.rate == pytest.approx(3.82 * 365.25)
    assert restated.get("analyses.simulation.horizon") == 2
    assert restated.market.risky_volatility == pytest.approx(0.25 / math.sqrt(12))
    assert restated.scenarios == project.scenarios


def test_one_share_gives_way_to_the_other(invested):
    assert edits.with_value(invested, "investment.riskless_share", 0.35).investment.risky_share == 0.6
    assert edits.with_value(invested, "investment.riskless_share", 0.9).investment.risky_share == 0.1
    with pytest.raises(UserError, match="at most"):
        edits.with_value(invested, "investment.riskless_share", 1.2)


def test_an_empty_field_means_what_its_parameter_says(kasko):
    full = kasko.edited({"reinsurance.retention": 5, "analyses.survival.capitals": (1,)})
    for key, empty in (("reinsurance.retention", None), ("analyses.survival.capitals", ()), ("name", "")):
        assert edits.with_value(full, key, None).get(key) == empty
    with pytest.raises(UserError, match="Enter a number"):
        edits.with_value(full, "premium.loading", None)


def test_typing_the_premium_settles_the_assumed_loading(kasko):
    assumed = kasko.edited({"placeholders": ("premium.loading", "capital")})
    assert edits.with_value(assumed, "premium.rate", 200).placeholders == ("capital",)


@pytest.mark.parametrize("key", ["segment", "growth"])
def test_the_only_lines_own_keys_have_fields(kasko, key):
    assert [field.key for field in fields_under(kasko, key)] == [key]
