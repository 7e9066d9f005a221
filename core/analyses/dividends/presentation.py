import math

from core.analyses.dividends import charts, residuals, tables, wording
from core.analyses.dividends.analysis import Dividends
from core.analyses.dividends.findings import findings, normal_misleads
from core.analyses.dividends.settings import KEY, Settings
from core.analyses.dividends.strategies import NAMES
from core.analyses.shared.wording import capital_text, error_bound, solver_accuracy
from core.base import formatting
from core.base.i18n import N_, _
from core.presentation.answer import Answer, Figure, Tone
from core.presentation.change import Change
from core.project.model import Project

_ADVICE = {
    "constant": N_("a constant dividend of {setting}"),
    "constrained": N_("the risk-constrained rule with {setting}"),
    "percent": N_("a dividend of {setting} of capital"),
    "barrier": N_("a barrier at {setting}"),
}


def present(project: Project, result: Dividends) -> Answer:
    settings, fit = project.settings(Settings), result.model.fit
    error = max(each.ruin_error for each in result.outcomes)
    method = _(
        "Ruin and expected dividends follow the recurrent integral relations, solved on three meshes and "
        "extrapolated; the error of a probability is under {error}. The infinite horizon is their fixed point. "
        "{paths} simulated paths with seed {seed} check them. Dividends are not discounted."
    )
    return Answer(
        figures=_figures(project, result),
        sentence=_sentence(project, result),
        findings=findings(project, result),
        views=[
            charts.trade_off(project, result),
            tables.strategies(project, result),
            charts.rules(project, result),
            *charts.maps(project, result),
            charts.plane(project, result),
            charts.long_run(project, result),
            charts.paths(project, result),
            tables.capitals(project, result),
            tables.model(project, result),
            *(residuals.charts(project, fit) if fit else []),
        ],
        method=method.format(error=error_bound(error), paths=formatting.count(settings.paths), seed=settings.seed),
        accuracy=solver_accuracy(error),
        offers=_offers(project, result),
    )


def _figures(project: Project, result: Dividends) -> list[Figure]:
    settings, best, currency = project.settings(Settings), result.best, project.currency
    if best:
        tone = Tone.WARNING if normal_misleads(project, result) else Tone.PLAIN
        ruin = _("ruin: {ruin}").format(ruin=wording.ruin_of(best.outcome))
        figures = [
            Figure(_("Pays most"), _(NAMES[best.kind]), wording.setting_text(best.kind, best.setting, currency), tone),
            Figure(_("Expected dividends"), wording.dividends_of(best.outcome), ruin, tone),
        ]
    else:
        figures = [Figure(_("Ruin with no dividends"), wording.ruin_of(result.without_dividends), tone=Tone.BAD)]
    wanted = formatting.money(settings.wanted_dividend)
    label, unit = _("Capital to pay {dividend}").format(dividend=wanted), currency
    if not settings.wanted_dividend:
        label, unit = _("Least capital"), _("{currency} with no dividends").format(currency=currency).strip()
    largest = formatting.money(result.largest_dividend, error=result.largest_dividend_error)
    return [
        *figures,
        Figure(_("Largest constant dividend"), largest, _("{currency} a period").format(currency=currency).strip()),
        Figure(label, capital_text(result.least_capital, result.least_capital_error, ""), unit),
    ]


def _sentence(project: Project, result: Dividends) -> str:
    settings, best, currency = project.settings(Settings), result.best, project.currency
    words = {
        "capital": formatting.money(project.capital, currency),
        "risk": formatting.percent(settings.risk),
        "periods": wording.periods_text(settings.periods),
    }
    if best:
        text = _("With capital of {capital} and ruin within {risk}, {strategy} pays most: {dividends} {periods}.")
        advice = _(_ADVICE[best.kind]).format(setting=wording.setting_text(best.kind, best.setting, currency))
        text = text.format(strategy=advice, dividends=wording.dividends_of(best.outcome, currency), **words)
        if result.under_other_law and normal_misleads(project, result):
            caveat = _("That is with a normal noise; under your skewed claims its ruin is {ruin}.")
            text += " " + caveat.format(ruin=wording.ruin_of(result.under_other_law.outcome))
        return text
    text = _("With capital of {capital}, no strategy pays anything and keeps ruin {periods} within {risk}.")
    text = text.format(**words)
    if project.capital < result.capital_to_start < math.inf:
        least = capital_text(result.capital_to_start, result.capital_to_start_error, currency)
        text += " " + _("Dividends can start from a capital of {capital}.").format(capital=least)
    return text


def _offers(project: Project, result: Dividends) -> list[Change]:
    settings, offers = project.settings(Settings), []
    if result.model.law == "normal" and result.under_other_law and result.model.mean.source == "company":
        offers.append(Change(_("Use the claims' own law"), {f"{KEY}.noise": {"law": "automatic"}}))
    if settings.history is not None:
        latest = float(settings.history.values.array[-1])
        if latest >= 0 and latest != project.capital:
            offers.append(Change(_("Start from the history's last capital"), {"capital": latest}))
    return offers
