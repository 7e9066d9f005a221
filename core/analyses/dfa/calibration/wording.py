"""Calibrations in words and tables."""

from collections.abc import Sequence

from core.analyses.dfa.calibration.outcome import Calibration, Coefficient
from core.analyses.dfa.line_settings import BusinessLine
from core.base import formatting
from core.base.i18n import N_, _
from core.parameters.declaration import Section, declared
from core.presentation.answer import Finding, Tone
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.economy import Index, Inflation, ShortRate

SECTIONS: dict[str, type[Section]] = {"rate": ShortRate, "inflation": Inflation, "index": Index, "line": BusinessLine}

# Each test's name, and what its failure means.
CHECKS = {
    "unit_root": (
        N_("Stationarity (Dickey–Fuller)"),
        N_("The series may have no level or trend to return to, so the estimated return to one is unreliable."),
    ),
    "autocorrelation": (
        N_("Independent shocks (Ljung–Box)"),
        N_("One month's shock is related to the next, so the standard errors and the fan's width may be wrong."),
    ),
    "heteroscedasticity": (
        N_("Constant variance (White)"),
        N_("The size of the shocks varies in a way that the model lacks."),
    ),
    "functional_form": (
        N_("Functional form (Ramsey)"),
        N_("The series does not follow the model's straight-line equation."),
    ),
    "normality": (
        N_("Normal shocks (Jarque–Bera)"),
        N_("The shocks are not normal, so extreme months may be likelier than the scenarios show."),
    ),
    "frequency_trend": (
        N_("No trend in frequency (Kendall)"),
        N_("The frequency has a trend, so its past average may not suit the future."),
    ),
    "frequency_law": (N_("Law of frequency (Cramér–von Mises)"), N_("The chosen law fits the frequency badly.")),
    "claim_trend": (
        N_("No trend in mean claim (Kendall)"),
        N_("The mean claim has a trend, so its past average may not suit the future."),
    ),
    "claim_law": (
        N_("Law of mean claim (Cramér–von Mises)"),
        N_("The gamma law fits the monthly mean claim badly, so very costly months may be understated."),
    ),
}

REMARKS = {
    "undated": N_("The file has no dates, so its rows were taken as consecutive months, oldest first."),
    "tiny": N_("The rates are very close to zero. Check that they are in percent and not fractions."),
    "no_yield": N_("No bond yield was given, so the market price of risk is zero."),
    "no_reversion": N_("Least squares found no plausible long-run level, so the series' average is used."),
    "yearly_inflation": N_("Figures on a year earlier smooth out the months, so the monthly shock is understated."),
    "season_kept": N_("With under three years of figures, the seasonal pattern was not removed."),
    "random_walk": N_("Least squares gave an explosive equation, so a random walk is used."),
    "prices_kept": N_("Past claims were not brought to today's prices, as no loaded inflation series covers them."),
    "empty_months": N_("Some months have no claims, so the frequency's law matches its mean and variance instead."),
    "cost_differs": N_("The fitted frequency times the fitted mean claim is over 5 % away from the observed cost."),
}


def subject(fitted: Calibration) -> str:
    return fitted.line or _(SECTIONS[fitted.block].heading)


def warnings_of(fitted: Calibration) -> list[str]:
    """A sentence for each test that the fit failed, and for each remark on it."""
    failures = [CHECKS[check.name][1] for check in fitted.checks if not check.passed]
    return [f"{subject(fitted)}. {_(text)}" for text in (*failures, *(REMARKS[remark] for remark in fitted.remarks))]


def calibration_findings(calibrations: Sequence[Calibration]) -> list[Finding]:
    findings = []
    for fitted in calibrations:
        if not fitted.in_use:
            message = _("{subject}: the plan's parameters now differ from the estimates from “{file}”.")
            findings.append(
                Finding(message.format(subject=subject(fitted), file=fitted.source), kind="estimates_replaced")
            )
        findings += [Finding(text, Tone.WARNING, kind="doubtful_fit") for text in warnings_of(fitted)]
    return findings


def estimates_table(calibrations: Sequence[Calibration]) -> Table:
    """The fitted coefficients with their standard errors."""
    columns = [
        Column(_("Series")),
        Column(_("Parameter")),
        Column(_("Estimate"), Style.NUMBER),
        Column(_("Standard error"), Style.NUMBER),
        Column(_("Months"), Style.COUNT),
    ]
    rows = [
        [subject(fitted), *_estimate_cells(fitted.block, each), fitted.months]
        for fitted in calibrations
        for each in fitted.coefficients
    ]
    note = _("A value without a standard error is observed or fixed, not estimated.")
    return Table("estimates", _("Estimates"), _("Parameters estimated from your series"), columns, rows, note)


def _estimate_cells(block: str, coefficient: Coefficient) -> list[Cell | Quantity]:
    parameter, error = declared(SECTIONS[block])[coefficient.name], coefficient.standard_error
    style, factor = (Style.PERCENT, 100) if parameter.unit.in_percent else (Style.NUMBER, 1)
    label = f"{_(parameter.label)} {parameter.symbol}".strip()
    if not error:
        return [label, Quantity(coefficient.value, style, 2 if style is Style.PERCENT else None), None]
    decimals = formatting.decimals_for(factor * error, 2)
    return [label, Quantity(coefficient.value, style, decimals), Quantity(error, style, decimals)]


def _p_cell(p_value: float) -> Cell:
    return p_value if p_value >= 0.001 else f"<{formatting.NBSP}{formatting.number(0.001)}"


def checks_table(calibrations: Sequence[Calibration]) -> Table:
    """The tests of the fits, and whether each passed."""
    columns = [
        Column(_("Series")),
        Column(_("Test")),
        Column(_("Statistic"), Style.NUMBER, decimals=2),
        Column(_("p-value"), Style.NUMBER, decimals=3),
        Column(_("Outcome")),
    ]
    outcomes = {True: _("passed"), False: _("failed")}
    rows: list[list[Cell]] = [
        [subject(fitted), _(CHECKS[check.name][0]), check.statistic, _p_cell(check.p_value), outcomes[check.passed]]
        for fitted in calibrations
        for check in fitted.checks
    ]
    note = _("Stationarity passes when p is below 0.05; every other test passes when it is above.")
    return Table("tests", _("Tests"), _("Tests of the fitted models"), columns, rows, note)
