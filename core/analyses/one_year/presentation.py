import math
from dataclasses import replace

from core.analyses.one_year import charts, tables
from core.analyses.one_year.analysis import OneYear
from core.analyses.one_year.findings import findings
from core.base import formatting
from core.base.i18n import _
from core.narrative import capital_wording as words
from core.narrative import solvency_wording
from core.presentation.answer import Answer, Figure, Tone
from core.presentation.chart import Chart
from core.presentation.headline import money_range
from core.presentation.table import Table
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
            *_sources(project, result),
            *([charts.bridge(project, result.bridge)] if result.bridge else []),
            *tables.scenarios(project, result),
            tables.horizons(project, result),
        ],
        method=_method(project, result),
        accuracy=_accuracy(result),
    )


def _sources(project: Project, result: OneYear) -> list[Chart | Table]:
    chart, by_line = charts.sources(project, result), tables.by_line(project, result)
    if not by_line:
        return [chart]
    return [replace(chart, tab=_("By risk"), group=chart.tab), *(replace(each, group=chart.tab) for each in by_line)]


def _figures(project: Project, result: OneYear) -> list[Figure]:
    year, error, bare = result.year, result.required_capital_error, result.without_estimation_error
    made_up = "capital" in project.placeholders and not project.balance_sheet
    tone = Tone.PLAIN if result.capital >= result.required_capital else Tone.BAD
    within, details = result.required_capital_range, [_("after expected profit")] * (result.expected_profit > 0)
    if within and within[1] > within[0]:
        details.append(_("could be {range}").format(range=money_range(within)))
    elif year.is_simulated and result.required_capital:
        details.append(formatting.plus_minus_money(error))
    if not result.required_capital:
        details = [_("profit covers the bad year") if year.shortfall < 0 else _("nothing is at risk")]
    when, asked = _("at the year's end"), _("enter the capital held")
    if bare and result.insolvency > max(2 * bare.insolvency, _NOTICEABLE):
        # Or it would seem to contradict Survival's smaller risk of ever being ruined.
        when = _("at the year's end, mostly from parameter uncertainty")
    loss = words.amount_text(result.unexpected_loss, _error(result), project.currency)
    ratio = solvency_wording.ratio_figure(solvency_wording.ratio_name(project), result.ratio, project.ratio_target)
    chance = Figure(_("Chance of insolvency"), words.insolvency_text(year, result.insolvency), when, tone)
    return [
        Figure(_("Unexpected loss"), loss, _("claims and reserves, net of reinsurance")),
        Figure(
            _("Capital for {level}").format(level=formatting.percent(result.level)),
            _capital_text(project, result),
            "; ".join(details),
        ),
        *(Figure(each.label, formatting.NO_VALUE, asked) if made_up else each for each in (chance, ratio)),
    ]


def _capital_text(project: Project, result: OneYear) -> str:
    """With no more digits than the data supports."""
    if 0 < result.required_capital < math.inf:
        return words.amount_text(result.required_capital, _error(result), project.currency)
    return words.capital_text(result.year, project.currency)


def _error(result: OneYear) -> float:
    """Of the capital and the unexpected loss, for their digits. Until a range is known, it is taken as wide."""
    low, high = result.required_capital_range or (
        0.0,
        abs(result.unexpected_loss) * bool(result.without_estimation_error),
    )
    return max(result.required_capital_error, min((high - low) / 2, abs(result.unexpected_loss)))


def _sentence(project: Project, result: OneYear) -> str:
    year, error = result.year, result.required_capital_error
    if year.rules.on_tail:
        start = _("Years worse than 1 in {period} cost on average {loss} more than expected")
    else:
        start = _("One year in {period} costs {loss} more than expected")
    invested = bool(year.returns.drift or year.returns.volatility)
    if year.assets:
        return _sentence_with_assets(project, result, year.assets.mean)
    if not (result.required_capital or result.unexpected_loss or result.expected_profit):
        return _("The company keeps no risk and makes no loss, so it needs no capital for next year.")
    if math.isinf(result.required_capital):
        return _("No capital is enough: the investments are too likely to lose nearly all of it within the year.")
    if result.unexpected_loss < 0 and not result.required_capital:
        return words.rarer_years_sentence(result.level)
    if result.unexpected_loss < 0:
        start = _("Even one year in {period} costs less than the mean, which comes from rarer years")
    if not result.required_capital:
        rest = _("expected profit of {profit} covers that with {spare} to spare, so that year takes no capital.")
    elif result.expected_profit < 0:
        rest = _("with the expected loss of {profit}{investment}, that takes {capital} of capital.")
    else:
        rest = _("after expected profit of {profit}{investment}, that takes {capital} of capital.")
    return f"{start}; {rest}".format(
        period=words.period_text(result.level),
        loss=words.amount_text(result.unexpected_loss, _error(result), project.currency),
        profit=words.amount_text(abs(result.expected_profit), 0.0, project.currency),
        spare=words.amount_text(-year.shortfall, error, project.currency),
        investment=_(" and investment") if invested else "",
        capital=_capital_text(project, result),
    )


def _sentence_with_assets(project: Project, result: OneYear, income: float) -> str:
    year, expected = result.year, result.expected_profit + income
    if year.rules.on_tail:
        start = _(
            "In years worse than 1 in {period}, claims, reserves and assets lose on average {loss} more than expected"
        )
    else:
        start = _("One year in {period}, claims, reserves and assets together lose {loss} more than expected")
    if year.shortfall <= 0:
        rest = _("the expected profit of {profit}, investment income included, covers that with {spare} to spare.")
    elif expected < 0:
        rest = _("with the expected loss of {profit}, after investment income, own funds fall by {capital}.")
    else:
        rest = _("after the expected profit of {profit}, investment income included, own funds fall by {capital}.")
    return f"{start}; {rest}".format(
        period=words.period_text(result.level),
        loss=words.amount_text(year.shortfall + expected, _error(result), project.currency),
        profit=words.amount_text(abs(expected), 0.0, project.currency),
        spare=words.amount_text(-year.shortfall, _error(result), project.currency),
        capital=_capital_text(project, result),
    )


def _accuracy(result: OneYear) -> str:
    error = result.required_capital_error
    if result.simulated_years:
        return _("sampling error {error}").format(error=formatting.plus_minus_money(error))
    return _("lattice error {error}").format(error=formatting.plus_minus_money(error)) if error else ""


def _method(project: Project, result: OneYear) -> str:
    year, outcomes = result.year, result.year.outcomes
    texts = [
        _(
            "The closing capital is the capital with its investment return, plus premium less expenses and reinsurance "
            "premiums, less net claims and the run-off loss on the reserves. There is no tax and no discounting."
        )
    ]
    if year.assets:
        texts = [
            _(
                "Own funds change by the premium less expenses, reinsurance premiums, net claims and the run-off loss "
                "on the undiscounted reserves, plus the assets' result. That result is normal and independent of "
                "claims. Its mean is the assets' yield less the unwinding of the claims provision, and its 99.5 % "
                "point is the standard formula's market, default and operational risk. There is no tax."
            )
        ]
    if result.simulated_years:
        text = _("A treaty has yearly terms, so {years} years were simulated, with seed {seed}.")
        texts.append(text.format(years=formatting.count(result.simulated_years), seed=year.rules.seed))
    elif outcomes.loss.points:
        text = _(
            "The year's distribution comes from a Fourier transform on {points} points. On half as many the value at "
            "risk differs by {error}, and the lattices miss the exact mean by {share} of it."
        )
        error = formatting.money(outcomes.error, project.currency, digits=1)
        share = formatting.scientific(max(result.mean_error, 1e-12), 1)
        texts.append(text.format(points=formatting.count(outcomes.loss.points), error=error, share=share))
    if stated := result.without_estimation_error:
        text = _(
            "Lines with a claims file take the predictive law, for the capital, the expected claims and the prices of "
            "reinsurance alike; their premiums stay. Without parameter uncertainty the capital is {capital}."
        )
        texts.append(text.format(capital=words.amount_text(stated.required_capital, 0.0, project.currency)))
    if result.required_capital_range:
        texts.append(_("The range is the capital with the claim rates and the tails at their 5 % and 95 % points."))
    return " ".join(texts)
