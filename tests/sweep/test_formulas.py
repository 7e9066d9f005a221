import math

import numpy as np
import pytest

from core.analyses.sweep.formulas import fitted_formulas, recursive_least_squares


def evaluated(formula, x):
    expression = formula.for_spreadsheet().removeprefix("=").replace("^", "**")
    return np.array([eval(expression, {"A2": value, "EXP": math.exp}) for value in x])


def test_the_recursion_ends_at_the_batch_solution():
    random = np.random.default_rng(1)
    design, observed = random.normal(size=(30, 5)) * [1, 1e3, 1e-3, 1, 7], random.normal(size=30)
    assert recursive_least_squares(design, observed) == pytest.approx(np.linalg.lstsq(design, observed)[0])


def test_recovers_a_formula_in_the_capital_basis():
    x, coefficients = np.linspace(200, 600, 41), [0.02, -0.27, 3.1, 2.06, 0.92, 0.35]
    best = fitted_formulas("capital", x, sum(c * (x / 100) ** (1 - i) for i, c in enumerate(coefficients)))[0]
    assert best.basis == "capital"
    assert best.coefficients == pytest.approx(coefficients, rel=1e-6)


@pytest.mark.parametrize(
    ("key", "end"), [("capital", 3e9), ("premium.loading", 2), ("retained_share", 1), ("reinsurance.ceded_share", 1)]
)
def test_the_text_that_is_copied_has_the_error_that_is_stated(key, end):
    x = np.linspace(0, end, 41)
    y = np.sqrt(x / end + 0.05)
    formulas = fitted_formulas(key, x, y)
    assert len(formulas) == 2
    for formula in formulas:
        within = (formula.start <= x) & (x <= formula.end)
        error = np.abs(evaluated(formula, x[within]) - y[within]).max()
        assert error == pytest.approx(formula.largest_error, rel=1e-6)


def test_the_range_stops_at_a_gap_and_too_few_points_give_no_formula():
    x = np.arange(20.0)
    (formula,) = fitted_formulas("claims.rate", x, np.where(x == 4, math.nan, x**2))
    assert (formula.start, formula.end) == (5, 19)
    assert fitted_formulas("claims.rate", x[:6], x[:6] ** 2) == ()


def test_russian_excel_gets_decimal_commas(russian):
    x = np.linspace(1, 2, 9)
    text = fitted_formulas("capital", x, np.log(x))[0].for_spreadsheet()
    assert "," in text and "." not in text
