import pytest

from core.analyses import analysis


@pytest.mark.parametrize("name", ["portfolio", "dividends", "dfa"])
def test_a_page_in_long_periods_says_how_much_ruin_it_misses(name, kasko):
    def warnings(project):
        return [each.text for each in analysis.answer(project, name).findings if each.kind == "missed_ruin"]

    yearly = kasko.with_released_rules().edited({"analyses.portfolio": {"period": "year", "stages": 1, "paths": 500}})
    assert [text.endswith("8.5\u00a0%.") for text in warnings(yearly)] == [True]
    assert warnings(yearly.edited({"capital": 2000})) == []
