"""The cards and the sentence."""

import math

from core.analyses.dividends import wording
from core.analyses.dividends.analysis import Dividends
from core.analyses.dividends.comparison import Candidate
from core.analyses.dividends.findings import normal_misleads
from core.analyses.dividends.floor import Floor, three_digits
from core.analyses.dividends.settings import Settings
from core.analyses.dividends.strategies import NAMES
from core.base import formatting
from core.base.i18n import N_, _
from core.engines.solver.process import RiskProcess
from core.engines.year.capital import rules_of
from core.narrative.ruin_wording import capital_text, certain_ruin_sentence
from core.presentation.answer import Figure, Tone
from core.presentation.headline import rounded_money
from core.project.model import Project

_ADVICE = {
    "constant": N_("a constant dividend of {setting}"),
    "constrained": N_("the risk-constrained rule with {setting}"),
    "percent": N_("a dividend of {setting} of capital"),
    "barrier": N_("a barrier at {setting}"),
}
_PURPOSES = {
    "unlimited": N_("for {target} survival"),
    "one_year": N_("for one year at {level}"),
    "standard_formula": N_("for the Solvency II figure"),
    "fixed_margin": N_("for the fixed-ratio margin"),
}


def figures(project: Project, result: Dividends) -> list[Figure]:
    best, currency = result.best, project.currency
    if best:
        tone = Tone.WARNING if normal_misleads(project, result) else Tone.PLAIN
        ruin = _("ruin ever: {ruin}") if result.any_moment else _("ruin: {ruin}")
        paid = _amount(best.outcome.dividends, best.outcome.dividends_error, result)
        cards = [
            Figure(_("Pays most"), _(NAMES[best.kind]), _setting(best, result, currency), tone),
            Figure(_("Expected dividends"), paid, ruin.format(ruin=wording.ruin_of(best.outcome)), tone),
        ]
    else:
        cards = [Figure(_("Ruin with no dividends"), wording.ruin_of(result.without_dividends), tone=Tone.BAD)]
    if result.payable_now is not None:
        return [_now_figure(project, result, result.payable_now), *cards, _capital_figure(project, result)]
    largest = formatting.money(result.largest_dividend, error=result.largest_dividend_error)
    unit = _("{currency} a period").format(currency=currency).strip()
    return [*cards, Figure(_("Largest constant dividend"), largest, unit), _capital_figure(project, result)]


def _now_figure(project: Project, result: Dividends, payable: float) -> Figure:
    if payable:
        detail, capital = _("leaves {capital}"), project.capital - payable
    else:
        detail, capital = _("until capital passes {capital}"), result.best.rule.starts_at if result.best else 0.0
    detail = detail.format(capital=_amount(capital, 0.0, result, project.currency)) if capital else project.currency
    return Figure(_("Can be paid now"), formatting.money(payable), detail)


def _capital_figure(project: Project, result: Dividends) -> Figure:
    settings, floor = project.settings(Settings), result.floor
    least = _needed(result.least_capital, result.least_capital_error, result)
    if settings.wanted_dividend:
        label = _("Capital to pay {dividend}").format(dividend=formatting.money(settings.wanted_dividend))
        return Figure(label, least, project.currency)
    if floor:
        return Figure(_("Capital to keep"), _needed(floor.capital, floor.error, result), _purpose(project, floor))
    return Figure(
        _("Least capital"), least, _("{currency} with no dividends").format(currency=project.currency).strip()
    )


def _amount(value: float, error: float, result: Dividends, currency: str = "") -> str:
    """A company's data supports no more than three digits."""
    if result.floor and math.isfinite(value):
        return rounded_money(value, (value - error, value + error) if error > 0.005 * value else None, currency)
    return capital_text(value, error, currency)


def _needed(capital: float, error: float, result: Dividends, currency: str = "") -> str:
    if result.floor and math.isfinite(capital):
        return formatting.money(three_digits(capital, up=True), currency)
    return capital_text(capital, error, currency)


def _setting(best: Candidate, result: Dividends, currency: str) -> str:
    setting = three_digits(best.setting, up=best.kind == "barrier") if result.floor else best.setting
    return wording.setting_text(best.kind, setting, currency)


def _purpose(project: Project, floor: Floor) -> str:
    levels = {"target": formatting.percent(project.target), "level": formatting.percent(rules_of(project).level)}
    return _(_PURPOSES[floor.measure]).format(**levels)


def sentence(project: Project, result: Dividends) -> str:
    floor = result.floor
    if not floor:
        return _advice(project, result)
    if math.isinf(floor.capital):
        why = certain_ruin_sentence(RiskProcess.of(project), project) or _("The capital needed is out of reach.")
        return _("No dividend can be advised.") + " " + why
    kept = _needed(floor.capital, floor.error, result, project.currency)
    text = _("Dividends must leave {capital}, the capital needed {purpose}.")
    return f"{text.format(capital=kept, purpose=_purpose(project, floor))} {_advice(project, result)}"


def _advice(project: Project, result: Dividends) -> str:
    settings, best, currency = project.settings(Settings), result.best, project.currency
    words = {
        "capital": formatting.money(project.capital, currency),
        "risk": formatting.percent(settings.risk),
        "periods": wording.periods_text(settings.periods),
    }
    if best:
        text = _("With capital of {capital} and ruin within {risk}, {strategy} pays most: {dividends} {periods}.")
        advice = _(_ADVICE[best.kind]).format(setting=_setting(best, result, currency))
        paid = _amount(best.outcome.dividends, best.outcome.dividends_error, result, currency)
        text = text.format(strategy=advice, dividends=paid, **words)
        if result.under_other_law and normal_misleads(project, result):
            caveat = _("That is with a normal noise; under your skewed claims its ruin is {ruin}.")
            text += " " + caveat.format(ruin=wording.ruin_of(result.under_other_law.outcome))
        return text
    if result.any_moment:
        text = _("With capital of {capital}, no strategy pays anything {periods} and keeps ruin within {risk}.")
    else:
        text = _("With capital of {capital}, no strategy pays anything and keeps ruin {periods} within {risk}.")
    text = text.format(**words)
    if project.capital < result.capital_to_start < math.inf:
        least = _needed(result.capital_to_start, result.capital_to_start_error, result, currency)
        text += " " + _("Dividends can start from a capital of {capital}.").format(capital=least)
    return text
