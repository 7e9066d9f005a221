import datetime

import numpy as np
import pytest

from core.base.errors import UserError
from core.experience.observation import observe
from core.experience.registers import Register


def register(dates, values=None, **more):
    return Register(values=values or [1.0] * len(dates), dates=dates, **more)


def test_rows_that_nearly_fill_their_years_cover_whole_years():
    observed = observe(register(np.arange("2020-01-04", "2021-12-29", 5, dtype="datetime64[D]")))
    assert (observed.start, observed.end) == (datetime.date(2020, 1, 1), datetime.date(2021, 12, 31))
    assert observed.length("year") == 2


def test_daily_rows_that_start_in_mid_month_cover_just_their_days():
    assert observe(register(np.arange("2020-03-15", "2020-06-10", dtype="datetime64[D]"))).days == 87


def test_rows_dated_by_year_cover_those_years():
    assert observe(register(["2003-01-01", "2004-01-01"], precision="year")).length("year") == 2


def test_a_chosen_period_leaves_rows_out_and_counts_them():
    dates = ["2020-01-05", "2020-02-05", "2020-02-06", "2020-02-07", "2020-03-05"]
    observed = observe(register(dates, [7, 5, 0, -2, 9], start="2020-02-01", end="2020-02-29"))
    assert (observed.days, observed.total, observed.positive.array.tolist()) == (29, 3, [5])
    assert (observed.zeros, observed.negatives, observed.outside) == (1, 1, 2)


def test_a_period_cannot_split_a_year_that_has_no_days():
    with pytest.raises(UserError, match="whole ones"):
        observe(register(["2003-01-01", "2004-01-01"], precision="year", end="2004-06-30"))
