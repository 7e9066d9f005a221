"""The tables of the comparison, of the examined strategy and of the model."""

import math

from core.analyses.dividends import wording
from core.analyses.dividends.analysis import Dividends, Examined
from core.analyses.dividends.forms import Form
from core.analyses.dividends.model import ModelParameter
from core.analyses.dividends.settings import NAMES, Settings
from core.analyses.dividends.strategies import Candidate
from core.base import formatting
from core.base.i18n import N_, _
from core.parameters.declaration import declared
from core.presentation.change import Change
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.model import Project

_SOURCES = {
    "typed": N_("Typed"),
    "history": N_("Fitted to the history"),
    "company": N_("From the company model"),
    "none": N_("Not given, so zero"),
}


def _probability(value: float, error: float) -> Cell | Quantity:
    if error > value / 2:
        return wording.probability_text(value, error)
    if value < 1e-5:
        return Quantity(value, Style.SCIENTIFIC, 1)
    decimals = min(max(2, formatting.decimals_for(100 * value, 2)), formatting.decimals_for(1.0, 7, 100 * error))
    return Quantity(min(value, 1 - 1e-12), Style.PROBABILITY, max(decimals, 0))


def _money(value: float, error: float) -> Quantity:
    decimals = formatting.decimals_for(value, 4, error if value < 1e6 else 0.0)
    return Quantity(value, Style.MONEY, decimals if decimals < formatting.decimals_for(value, 4) else None)


def strategies(project: Project, result: Dividends) -> Table:
    settings, currency = project.settings(Settings), project.currency
    entries: list[tuple[str, Candidate | Examined]] = [(_(NAMES[each.kind]), each) for each in result.strategies]
    rows: list[list[Cell | Quantity]] = []
    changes: list[Change | None] = [wording.examining(project, each.kind, each.setting) for each in result.strategies]
    if settings.strategy.kind != "best":
        entries.append((_("Examined: {strategy}").format(strategy=_(NAMES[result.examined.kind])), result.examined))
    for name, each in entries:
        outcome, setting = each.outcome, wording.shown_setting(each.kind, each.setting, result)
        rows.append(
            [
                name,
                Quantity(setting, Style.MONEY)
                if each.kind in ("constant", "barrier")
                else Quantity(setting, Style.PERCENT, max(formatting.decimals_for(100 * setting, 4), 0)),
                _money(outcome.dividends, outcome.dividends_error),
                _probability(outcome.ruin, outcome.ruin_error),
                each.first_dividend,
                outcome.capital_left,
            ]
        )
    idle = result.without_dividends
    rows.append([_("No dividends"), None, 0.0, _probability(idle.ruin, idle.ruin_error), 0.0, idle.capital_left])
    return Table(
        "strategies",
        _("Best settings"),
        _("The best setting of each strategy within a ruin of {risk}").format(risk=formatting.percent(settings.risk)),
        [
            Column(_("Strategy")),
            Column(_("Setting"), Style.NUMBER),
            Column(_("Expected dividends"), Style.MONEY, currency),
            Column(_("Probability of ruin"), Style.PROBABILITY),
            Column(_("First dividend"), Style.MONEY, currency),
            Column(_("Capital left"), Style.MONEY, currency),
        ],
        rows,
        _(
            "The setting is an amount, a level, a share or the rule's own risk. Capital left is expected at the "
            "horizon, with ruin counted as zero."
        ),
        changes + [None] * (len(rows) - len(changes)),
        highlighted=0 if result.best else None,
    )


def capitals(project: Project, result: Dividends) -> Table:
    settings, currency = project.settings(Settings), project.currency
    rows: list[list[Cell | Quantity]] = []
    for each in result.by_capital:
        outcome, simulated = each.outcome, each.simulation
        decimals = max(formatting.decimals_for(50 * (simulated.ruin_high - simulated.ruin_low), 2), 0)
        interval = "–".join(formatting.fixed(100 * end, decimals) for end in (simulated.ruin_low, simulated.ruin_high))
        paid = formatting.money(simulated.dividends, error=simulated.dividends_error)
        margin = simulated.dividends_error if simulated.dividends_error > 1e-6 * simulated.dividends else 0.0
        rows.append(
            [
                each.capital,
                _probability(outcome.ruin, outcome.ruin_error),
                f"{interval}{formatting.NBSP}%",
                _money(outcome.dividends, outcome.dividends_error),
                f"{paid} ± {formatting.money(margin, digits=1, error=margin)}",
                1.0 if each.certain_ruin else _probability(each.ruin_ever, each.ruin_ever_error),
            ]
        )
    strategy = wording.strategy_text(result.examined, result, currency)
    note = _("The simulated figures are 95 % intervals from {paths} paths, so about one in twenty misses.")
    return Table(
        "capitals",
        _("Check by simulation"),
        _("Recursion and simulation by starting capital. {strategy}").format(strategy=strategy),
        [
            Column(_("Starting capital"), Style.MONEY, currency),
            Column(_("Probability of ruin"), Style.PROBABILITY),
            Column(_("Simulated ruin"), Style.NUMBER),
            Column(_("Expected dividends"), Style.MONEY, currency),
            Column(_("Simulated dividends"), Style.NUMBER, currency),
            Column(_("If paid for ever") if result.any_moment else _("Ruin ever"), Style.PROBABILITY),
        ],
        rows,
        note.format(paths=formatting.count(settings.paths)),
    )


def model(project: Project, result: Dividends) -> Table:
    found, growth = result.model, project.settings(Settings).growth
    noise_style = Style.PERCENT if found.form == "multiplicative" else Style.MONEY
    style = {"linear": Style.PERCENT, "sqrt": Style.NUMBER, "multiplicative": Style.MONEY}[found.form]
    rows = [_parameter(_coefficient_label(growth), found.coefficient, style)]
    if found.return_sd:
        rows.append(
            _parameter(_("Deviation of the growth rate"), ModelParameter(found.return_sd, "company"), Style.PERCENT)
        )
    rows.append(_parameter(_("Mean result of a period"), found.mean, noise_style))
    rows.append(_parameter(_("Standard deviation of that result"), found.sd, noise_style))
    if found.skewness is not None:
        rows.append(
            _parameter(_("Skewness of a period's profit"), ModelParameter(found.skewness, "company"), Style.NUMBER)
        )
    if found.run_off_sd:
        run_off = ModelParameter(found.run_off_sd, "company")
        rows.append(_parameter(_("Standard deviation of the reserves' run-off"), run_off, Style.MONEY))
    note = ""
    if found.fit:
        note = _(
            "Residuals: {count}, skewness {skewness}, correlation of neighbours {correlation} (Ljung–Box p = "
            "{independence}), Shapiro–Wilk p = {normality}."
        ).format(
            count=formatting.count(len(found.fit.residuals)),
            skewness=formatting.fixed(found.fit.skewness, 2),
            correlation=formatting.fixed(found.fit.autocorrelation, 2),
            independence=formatting.number(found.fit.independence_p, 2),
            normality=formatting.number(found.fit.normality_p, 2),
        )
    columns = [
        Column(_("Parameter")),
        Column(_("Value"), Style.NUMBER),
        Column(_("Standard error"), Style.NUMBER),
        Column(_("Source")),
    ]
    title = _("The model of capital. {form}").format(form=_(growth.heading))
    return Table("model", _("Parameters"), title, columns, rows, note)


def _coefficient_label(growth: Form) -> str:
    parameter = declared(type(growth))[growth.coefficient]
    return f"{_(parameter.label)} {parameter.symbol}"


def _parameter(label: str, estimate: ModelParameter, style: Style) -> list[Cell | Quantity]:
    source = _(_SOURCES[estimate.source])
    if math.isinf(estimate.value):
        return [label, formatting.fixed(estimate.value, 0), None, source]
    factor = 100 if style is Style.PERCENT else 1
    if not estimate.error:
        return [label, Quantity(estimate.value, style, 3 if factor == 100 else None), None, source]
    decimals = formatting.decimals_for(factor * estimate.error, 2)
    return [label, Quantity(estimate.value, style, decimals), Quantity(estimate.error, style, decimals), source]
