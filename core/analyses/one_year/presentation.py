import math

from core.analyses.one_year import charts, regulator_views, tables
from core.analyses.one_year.analysis import OneYear
from core.analyses.one_year.findings import findings
from core.base import formatting
from core.base.i18n import _
from core.narrative import capital_wording as words
from core.presentation.answer import Answer, Figure, Tone
from core.project.model import Project

_NOTICEABLE = 1e-4


def present(project: Project, result: OneYear) -> Answer:
    return Answer(
        figures=_figures(project, result),
        sentence=_sentence(project, result),
        findings=findings(project, result),
        views=[
            charts.result_chart(project, result),
            charts.return_periods(project, result),
            tables.return_periods(project, result),
            charts.sources(project, result),
            *tables.by_line(project, result),
            *regulator_views.views(project, result),
            *tables.scenarios(project, result),
            tables.horizons(project, result),
        ],
        method=_method(project, result),
        accuracy=_accuracy(result),
    )


def _figures(project: Project, result: OneYear) -> list[Figure]:
    year, error, bare = result.year, result.required_capital_error, result.without_estimation_error
    made_up = "capital" in project.placeholders
    tone = Tone.GOOD if project.capital >= result.required_capital else Tone.BAD
    details = [formatting.plus_minus_money(error)] if words.is_sampled(year) and result.required_capital else []
    if bare and (result.required_capital or bare.required_capital):
        without = words.amount_text(bare.required_capital, bare.required_capital_error)
        details.append(_("{capital} without the data's error").format(capital=without))
    if not result.required_capital:
        details.append(_("profit covers the bad year") if year.shortfall < 0 else _("nothing is at risk"))
    held, when = formatting.money(project.capital), _("at the year's end")
    if bare and result.insolvency > max(2 * bare.insolvency, _NOTICEABLE):
        # Or it would seem to contradict Survival's smaller risk of ever being ruined.
        when = _("at the year's end, mostly from the data's error")
    return [
        Figure(
            _("Capital for {level}").format(level=formatting.percent(result.level)),
            words.capital_text(year, project.currency),
            "; ".join(details),
        ),
        Figure(
            _("Solvency ratio"),
            formatting.NO_VALUE if made_up else words.ratio_text(result.solvency_ratio),
            _("enter the capital held") if made_up else _("{capital} held").format(capital=held),
            tone if math.isfinite(result.solvency_ratio) else Tone.PLAIN,
        ),
        Figure(
            _("Chance of insolvency"),
            formatting.NO_VALUE if made_up else words.insolvency_text(year, result.insolvency),
            _("enter the capital held") if made_up else when,
            tone,
        ),
        Figure(
            _("Unexpected loss"),
            words.amount_text(result.unexpected_loss, error, project.currency),
            _("before expected profit"),
        ),
    ]


def _sentence(project: Project, result: OneYear) -> str:
    year, error = result.year, result.required_capital_error
    if year.rules.on_tail:
        start = _("Years worse than 1 in {period} cost on average {loss} more than expected")
    else:
        start = _("One year in {period} costs {loss} more than expected")
    invested = bool(year.returns.drift or year.returns.volatility)
    if not (result.required_capital or result.unexpected_loss or result.expected_profit):
        return _("The company keeps no risk and makes no loss, so it needs no capital for next year.")
    if math.isinf(result.required_capital):
        return _("No capital is enough: the investments are too likely to lose nearly all of it within the year.")
    if result.unexpected_loss < 0 and not result.required_capital:
        text = _(
            "Even one year in {period} costs less than the mean, so it takes no capital. The risk lies in rarer years: "
            "raise the level, or measure by tail value at risk."
        )
        return text.format(period=words.period_text(result.level))
    if result.unexpected_loss < 0:
        start = _("Even one year in {period} costs less than the mean, which comes from rarer years")
    if not result.required_capital:
        rest = _("expected profit of {profit} covers that with {spare} to spare, so that year takes no capital.")
    elif result.expected_profit < 0:
        rest = _("with the expected loss of {profit}{investment}, that takes {capital} of capital{held}.")
    else:
        rest = _("after expected profit of {profit}{investment}, that takes {capital} of capital{held}.")
    held = _(", of which the company holds {ratio}, so its chance of insolvency is {chance}").format(
        ratio=words.ratio_text(result.solvency_ratio), chance=words.insolvency_text(year, result.insolvency)
    )
    return f"{start}; {rest}".format(
        period=words.period_text(result.level),
        loss=words.amount_text(result.unexpected_loss, error, project.currency),
        profit=words.amount_text(abs(result.expected_profit), 0.0, project.currency),
        spare=words.amount_text(-year.shortfall, error, project.currency),
        investment=_(" and investment") if invested else "",
        capital=words.capital_text(year, project.currency),
        held="" if "capital" in project.placeholders else held,
    )


def _accuracy(result: OneYear) -> str:
    error = result.required_capital_error
    if words.is_sampled(result.year):
        return _("sampling error {error}").format(error=formatting.plus_minus_money(error))
    return _("lattice error {error}").format(error=formatting.plus_minus_money(error)) if error else ""


def _method(project: Project, result: OneYear) -> str:
    year, fitted = result.year, result.year.fitted
    texts = [
        _(
            "The closing capital is the capital with its investment return, plus premium less expenses and reinsurance "
            "premiums, less net claims and the run-off loss on the reserves. There is no tax and no discounting."
        )
    ]
    if result.simulated_years:
        text = _("A treaty has yearly terms, so {years} years were simulated, with seed {seed}.")
        texts.append(text.format(years=formatting.count(result.simulated_years), seed=year.rules.seed))
    elif fitted.loss.points:
        text = _(
            "The year's distribution comes from a Fourier transform on {points} points. On half as many the value at "
            "risk differs by {error}, and the lattices miss the exact mean by {share} of it."
        )
        error = formatting.money(fitted.error, project.currency, digits=1)
        share = formatting.scientific(max(result.mean_error, 1e-12), 1)
        texts.append(text.format(points=formatting.count(fitted.loss.points), error=error, share=share))
    if result.resamples:
        text = _(
            "It is averaged over {count} resamples of the claims files, with seed {seed}, and never taken below the "
            "model's own. Means and premiums are those of the model in use."
        )
        texts.append(text.format(count=formatting.count(result.resamples), seed=year.rules.seed))
    if words.is_sampled(year):
        texts.append(_("The ± is the 95 % range over seeds."))
    return " ".join(texts)
