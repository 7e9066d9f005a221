"""The standard formula's factors, as tables that the analyst can see, copy and edit.

`2016` is Delegated Regulation 2015/35 as amended, and `2027` applies from 30 January 2027 (Regulation 2026/269).
Numbers are written here in percent, as the regulation has them, and held as fractions.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from core.base.i18n import N_
from core.project.business import SEGMENTS

Rows = Mapping[str, tuple[float, ...]]
Factors = Mapping[str, Rows]
"""By table, and then by row."""

MARKET_RISKS = {
    "interest": N_("Interest rates"),
    "equity": N_("Equity"),
    "property": N_("Real estate"),
    "spread": N_("Spread"),
    "concentration": N_("Concentration"),
    "currency": N_("Currency"),
}
NON_LIFE_RISKS = {
    "premium_and_reserve": N_("Premium and reserve"),
    "catastrophe": N_("Catastrophe"),
    "lapse": N_("Lapse"),
}
MODULES = {
    "market": N_("Market"),
    "default": N_("Default"),
    "life": N_("Life"),
    "health": N_("Health"),
    "non_life": N_("Non-life"),
}
SPREAD_BANDS = (0, 5, 10, 15, 20)
"""The durations at which the spread table's pairs of columns start."""


class Layout(NamedTuple):
    """A table's words, untranslated. A row that `rows` lacks goes by its key: a term or a credit quality step."""

    title: str
    columns: Sequence[str]
    rows: Mapping[str, str]


_SINGLE = {
    "equity_type_1": (N_("Fall in listed shares"), 39, 39),
    "equity_type_2": (N_("Fall in other shares"), 49, 49),
    "equity_correlation": (N_("Correlation of the two kinds of shares"), 75, 75),
    "largest_adjustment": (N_("Largest symmetric adjustment"), 10, 13),
    "property": (N_("Fall in real estate"), 25, 25),
    "currency": (N_("Move in a foreign currency"), 25, 25),
    "least_rise": (N_("Least rise in rates"), 1, 0),
    "receivable": (N_("Loss on receivables"), 15, 15),
    "overdue_receivable": (N_("Loss on overdue receivables"), 90, 90),
    "default_correlation": (N_("Correlation of the two kinds of default"), 75, 75),
    "reinsurer_loss": (N_("Loss when a reinsurer fails"), 50, 50),
    "deviations": (N_("Premium and reserve charge, over its deviation"), 300, 300),
    "premium_reserve_correlation": (N_("Correlation of premium and reserve risk"), 50, 50),
    "operational_premium": (N_("Operational risk, on premium"), 3, 3),
    "operational_provisions": (N_("Operational risk, on provisions"), 3, 3),
    "operational_growth": (N_("Growth that adds no operational risk"), 20, 20),
    "operational_cap": (N_("Operational risk at most, of the basic SCR"), 30, 30),
    "mcr_least": (N_("MCR at least, of the SCR"), 25, 25),
    "mcr_most": (N_("MCR at most, of the SCR"), 45, 45),
    "cost_of_capital": (N_("Risk margin: cost of capital"), 6, 4.75),
    "taper": (N_("Risk margin: each year's weight over the last's"), 100, 96),
    "least_taper": (N_("Risk margin: least weight"), 100, 50),
}

LAYOUTS = {
    "single": Layout(N_("Single factors"), (N_("Factor"),), {key: row[0] for key, row in _SINGLE.items()}),
    "segments": Layout(
        N_("Segments"),
        (
            N_("Premium σ"),
            N_("Reserve σ"),
            N_("NP factor"),
            N_("NP factor without a layer"),
            N_("MCR on provisions"),
            N_("MCR on premium"),
        ),
        SEGMENTS,
    ),
    "interest": Layout(
        N_("Rate shocks, by term in years"),
        (N_("Up, of the rate"), N_("Up, points"), N_("Down, of the rate"), N_("Down, points"), N_("Lowest rate")),
        {},
    ),
    "spread": Layout(
        N_("Spread shocks a + b × years into the band, by credit quality step"),
        tuple(f"{letter} {start}+" for start in SPREAD_BANDS for letter in "ab"),
        {"unrated": N_("unrated")},
    ),
    "concentration": Layout(
        N_("Concentration, by credit quality step"),
        (N_("Threshold"), N_("Factor")),
        {"property": N_("One building")},
    ),
    "default": Layout(
        N_("Default, by credit quality step"),
        (N_("Probability of default"),),
        {"bank": N_("Unrated bank"), "unrated": N_("Unrated reinsurer")},
    ),
    "basic": Layout(N_("Correlations of the modules"), tuple(MODULES.values()), MODULES),
    "market_up": Layout(N_("Market correlations where rates rise"), tuple(MARKET_RISKS.values()), MARKET_RISKS),
    "market_down": Layout(N_("Market correlations where rates fall"), tuple(MARKET_RISKS.values()), MARKET_RISKS),
    "non_life": Layout(N_("Non-life correlations"), tuple(NON_LIFE_RISKS.values()), NON_LIFE_RISKS),
    "segment_correlations": Layout(
        N_("Correlations of the segments, in their order"), tuple(map(str, range(1, len(SEGMENTS) + 1))), SEGMENTS
    ),
}
CORRELATIONS = ("basic", "market_up", "market_down", "non_life", "segment_correlations")

# σ for premium and reserve, the NP factor, α and β of the MCR, and in quarters the correlation with each earlier one.
_SEGMENTS = {
    "motor_liability": (10, 9, 80, 8.5, 9.4, ""),
    "other_motor": (8, 8, 100, 7.5, 7.5, "2"),
    "marine": (15, 11, 100, 10.3, 14, "21"),
    "property": (8, 10, 80, 9.4, 7.5, "111"),
    "general_liability": (14, 11, 80, 10.3, 13.1, "2111"),
    "credit": (19, 17.2, 100, 17.7, 11.3, "11112"),
    "legal_expenses": (8.3, 5.5, 100, 11.3, 6.6, "221122"),
    "assistance": (6.4, 22, 100, 18.6, 8.5, "1222111"),
    "miscellaneous": (13, 20, 100, 18.6, 12.2, "22222222"),
    "casualty_reinsurance": (17, 20, 100, 18.6, 15.9, "111122211"),
    "marine_reinsurance": (17, 20, 100, 18.6, 15.9, "1122111121"),
    "property_reinsurance": (17, 20, 100, 18.6, 15.9, "11121112111"),
}
_MCR_2027 = {"credit": (16, 17.7), "legal_expenses": (5.2, 7.8), "assistance": (20.3, 6)}

# From a term of one year on.
_UP_2016 = "70 70 64 59 55 52 49 47 44 42 39 37 35 34 33 31 30 29 27 26"
_DOWN_2016 = "75 65 56 50 46 42 39 36 33 31 30 29 28 28 27 28 28 28 29 29"
_UP_2027 = (
    "61 53 49 46 45 41 37 34 32 30 30 30 30 29 28 28 27 26 26 25 25 24 24 23 22 22 21 21" + " 20" * 8 + " 21" * 14
)
_UP_POINTS = """2.14 1.86 1.72 1.61 1.58 1.44 1.30 1.19 1.12 1.05 1.05 1.05 1.05 1.02 .98 .98 .95 .91 .91 .88 .87 .85
    .82 .80 .78 .76 .74 .72 .70 .69 .70 .71 .71 .71 .71 .72 .72 .72 .73 .73 .74 .74 .75 .75 .75 .75 .75 .74 .74 .73"""
_DOWN_2027 = """58 51 44 40 40 38 37 38 39 40 41 42 43 44 45 47 48 49 49 50 49 50 51 51 52 52 53 53 53 53 53 53 54 54
    54 54 55 55 56 57 57 58 59 61 62 62 63 64 64 65"""
_DOWN_POINTS = """1.16 .99 .83 .74 .71 .67 .63 .62 .61 .61 .60 .60 .59 .58 .57 .56 .55 .54 .52 .50 .49 .49 .48 .48 .47
    .46 .45 .44 .42 .41 .40 .39 .37 .36 .35 .34 .33 .32 .31 .30 .29 .28 .27 .26 .25 .23 .22 .21 .19 .18"""

_LOWEST_SPREAD = (0, 7.5, 37.5, 4.2, 58.5, 0.5, 61, 0.5, 63.5, 0.5)
_SPREAD = {
    "0": (0, 0.9, 4.5, 0.5, 7, 0.5, 9.5, 0.5, 12, 0.5),
    "1": (0, 1.1, 5.5, 0.6, 8.5, 0.5, 11, 0.5, 13.5, 0.5),
    "2": (0, 1.4, 7, 0.7, 10.5, 0.5, 13, 0.5, 15.5, 0.5),
    "3": (0, 2.5, 12.5, 1.5, 20, 1, 25, 1, 30, 0.5),
    "4": (0, 4.5, 22.5, 2.5, 35, 1.8, 44, 0.5, 46.6, 0.5),
    "5": _LOWEST_SPREAD,
    "6": _LOWEST_SPREAD,
    "unrated": (0, 3, 15, 1.7, 23.5, 1.2, 29.5, 1.2, 35.5, 0.5),
}
_CONCENTRATION = [(3, 12), (3, 12), (3, 21), (1.5, 27), (1.5, 73), (1.5, 73), (1.5, 73), (10, 12)]
_DEFAULT = (0.002, 0.01, 0.05, 0.24, 1.2, 4.2, 4.2, 0.5, 4.2)

_Percents = Mapping[str, Sequence[float]]


@cache
def standard_factors(rules: str) -> Factors:
    """Of the rule set `2016` or `2027`."""
    is_new, steps = rules == "2027", tuple("0123456")
    changed = _MCR_2027 if is_new else {}
    tables: dict[str, _Percents] = {
        "single": {key: (new if is_new else old,) for key, (_label, old, new) in _SINGLE.items()},
        "segments": {
            name: (premium, reserve, covered, 100 if is_new else covered, *changed.get(name, (a, b)))
            for name, (premium, reserve, covered, a, b, _quarters) in _SEGMENTS.items()
        },
        "interest": _interest_2027() if is_new else _interest_2016(),
        "spread": _SPREAD,
        "concentration": dict(zip((*steps, "property"), _CONCENTRATION, strict=True)),
        "default": {key: (chance,) for key, chance in zip((*steps, "bank", "unrated"), _DEFAULT, strict=True)},
        "basic": _correlations(MODULES, ["", "1", "11", "111", "1200"]),
        "market_up": _correlations(MARKET_RISKS, ["", "0", "03", "032", "0000", "11110"]),
        "market_down": _correlations(MARKET_RISKS, ["", "2", "23", "132" if is_new else "232", "0000", "11110"]),
        "non_life": _correlations(NON_LIFE_RISKS, ["", "1", "00"]),
        "segment_correlations": _correlations(SEGMENTS, [row[-1] for row in _SEGMENTS.values()]),
    }
    return {
        table: {key: tuple(round(each / 100, 12) for each in row) for key, row in rows.items()}
        for table, rows in tables.items()
    }


def _correlations(names: Mapping[str, str], quarters: Sequence[str]) -> _Percents:
    places = range(len(names))
    return {
        name: [100 if row == column else 25 * int(quarters[max(row, column)][min(row, column)]) for column in places]
        for row, name in enumerate(names)
    }


def _by_term(*columns: str) -> dict[int, tuple[float, ...]]:
    return dict(enumerate(zip(*(map(float, each.split()) for each in columns), strict=True), start=1))


def _interest_2016() -> _Percents:
    shocks = _by_term(_UP_2016, _DOWN_2016) | {90: (20, 20)}
    return {str(term): (up, 0, down, 0, -100) for term, (up, down) in shocks.items()}


def _interest_2027() -> _Percents:
    # The points reach zero at 60 years, a quarter of the way on which the shares reach 20 %.
    shocks = _by_term(_UP_2027, _UP_POINTS, _DOWN_2027, _DOWN_POINTS) | {60: (20.75, 0, 53.75, 0), 90: (20, 0, 20, 0)}
    return {str(term): (*row, float(np.interp(term, (7, 20), (-1.25, -0.893)))) for term, row in shocks.items()}
