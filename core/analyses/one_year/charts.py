import math
from dataclasses import replace

import numpy as np

from core.analyses.one_year.analysis import OneYear
from core.analyses.one_year.bridge import SCR_LEVEL, Bridge
from core.base import formatting
from core.base.i18n import _
from core.engines.aggregate import Distribution
from core.narrative import capital_wording as words
from core.presentation.chart import Axis, Bars, Chart, Colour, Ink, Layer, Line, Rule
from core.presentation.styles import Style
from core.project.model import Project

_BANDS = 110
_FIRST_SCENARIO_COLOUR = 4


def result_chart(project: Project, result: OneYear) -> Chart:
    year, needed, made_up = result.year, result.required_capital, "capital" in project.placeholders
    capital = needed if made_up and math.isfinite(needed) else project.capital
    closing, marks = year.closing, []
    low, high = words.result_range(closing, capital, year.level)
    if 0 < needed < math.inf:
        label = _("Required capital used up")
        marks.append(Rule(label, -needed, vertical=True, colour=Ink.TEXT, dashes=1))
        low = min(low, -1.08 * needed)
    if not made_up and -capital > high - 2 * (high - low):
        marks.append(
            Rule(
                _("Own funds used up") if project.balance_sheet else _("Capital held used up"),
                -capital,
                vertical=True,
                colour=Ink.DANGER,
                dashes=0,
            )
        )
        low = min(low, -1.05 * capital)
    edges = words.bands(low, high, _BANDS)
    width, centres = edges[1] - edges[0], (edges[:-1] + edges[1:]) / 2
    chances = words.band_chances(closing, capital, edges)
    layers: list[Layer] = [
        Bars(label, centres[chosen], chances[chosen], 0.9 * width, colour=colour)
        for label, chosen, colour in ((_("A profit"), centres > 0, 0), (_("A loss"), centres < 0, 1))
        if chosen.any()
    ]
    for place, (name, each) in enumerate(result.scenarios.items()):
        own = words.band_chances(each.year.closing, each.capital, edges)
        layers.append(Line(name, centres, own, _FIRST_SCENARIO_COLOUR + place % 4))
    note = _(
        "The result is the change in capital, investment included. A loss has a chance of {chance}. Each bar is "
        "{width} wide."
    ).format(
        chance=words.insolvency_text(year, year.closing.below(capital, capital)),
        width=formatting.money(width, project.currency),
    )
    return Chart(
        "result",
        _("Result"),
        _("Distribution of next year's result"),
        Axis(_("The year's result"), Style.MONEY, project.currency, limits=(edges[0], edges[-1])),
        Axis(_("Share of years"), Style.PERCENT),
        [*layers, *marks],
        note,
    )


def return_periods(project: Project, result: OneYear) -> Chart:
    own = 1 / (1 - result.level)
    periods = np.geomspace(2, max(1000, 2 * own), 140)

    def line(label: str, law: Distribution, colour: Colour, dashes: int | None = None) -> Line:
        amounts = law.quantiles(1 - 1 / periods)
        return Line(label, periods, amounts, colour, bold=colour == 0 and dashes is None, dashes=dashes)

    cedes = result.year.book != result.year.book.without_reinsurance()
    layers: list[Layer] = [line(_("Gross"), result.gross.distribution, 1)] if cedes else []
    layers.append(line(_("Net") if cedes else _("Gross and net"), result.net.distribution, 0))
    # It comes with the range, so that a slider does not wait for it.
    if result.without_estimation_error and result.required_capital_range:
        layers.append(line(_("Net, without parameter uncertainty"), result.without_estimation_error.year.claims, 0, 2))
    for place, (name, each) in enumerate(result.scenarios.items()):
        layers.append(line(_("{name}, net").format(name=name), each.year.claims, _FIRST_SCENARIO_COLOUR + place % 4))
    layers.append(Rule(_("1 in {period}").format(period=words.period_text(result.level)), own, vertical=True))
    return Chart(
        "return_periods",
        _("Chart"),
        _("A year's claims by return period"),
        Axis(_("Return period"), unit=_("years"), log=True, limits=(2.0, float(periods[-1]))),
        Axis(_("A year's claims"), Style.MONEY, project.currency, error=result.required_capital_error),
        layers,
        _("The claims that are exceeded once in so many years, without the run-off of the reserves."),
        group=_("Return periods"),
    )


def sources(project: Project, result: OneYear) -> Chart:
    found, stated = result.sources, result.without_estimation_error or result
    # Here the profit is the page's own, so parameter uncertainty keeps only what it adds to the unexpected loss.
    uncertainty = result.unexpected_loss - stated.unexpected_loss
    rest = found.estimation_error - uncertainty - (stated.expected_profit - result.expected_profit)
    invested = bool(result.year.assets or any(result.year.returns))
    found = replace(
        found,
        estimation_error=uncertainty + rest * (not invested),
        investment=found.investment + rest * invested,
        expected_profit=-result.expected_profit,
    )
    steps = [
        *words.source_steps(found),
        (_("Market, default and operational risk") if project.balance_sheet else _("Investment"), found.investment),
        (_("Investment result"), found.asset_income),
        (_("Expected profit") if found.expected_profit <= 0 else _("Expected loss"), found.expected_profit),
    ]
    last = _("Required capital") if result.required_capital else _("Profit left in the bad year")
    if project.balance_sheet:
        assets = _("The assets' risks are the standard formula's, diversified against the claims.")
    else:
        assets = _("Investment is its risk less its return.") if found.investment else ""
    note = f"{words.sources_note()} {assets}".strip()
    return words.steps_chart(
        project, "sources", _("Sources"), _("What makes up the required capital"), steps, last, note
    )


def bridge(project: Project, found: Bridge) -> Chart:
    steps = [
        (_("Required capital") if found.own_view > 0 else _("Profit left in the bad year"), found.own_view),
        (_("No credit for the underwriting result"), found.expected_profit),
        (_("No credit for the investment result"), found.investment_result),
        (_("No parameter uncertainty"), found.parameter_uncertainty),
        (_("Value at risk at {level}").format(level=formatting.percent(SCR_LEVEL)), found.level),
        (_("The formula's correlations"), found.correlations),
        (_("The formula's non-life risk"), found.non_life),
        (_("Life and health risk"), found.life_and_health),
        (_("Tax relief"), found.tax_relief),
    ]
    note = _(
        "This page takes the assets as independent of claims; the formula correlates them, and adds operational risk "
        "in full. Its non-life risk comes from standard factors, where the company's own claims and reserves give "
        "{own}."
    ).format(own=words.amount_text(found.modelled_non_life, 0.0, project.currency))
    title = _("From the one-year capital to the SCR")
    return words.steps_chart(project, "bridge", _("To the SCR"), title, steps, _("SCR"), note)
