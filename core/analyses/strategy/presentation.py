"""The Strategy page's answer."""

from collections.abc import Iterator
from dataclasses import replace

from core.analyses.strategy import charts
from core.analyses.strategy.advised import SAME_PROFIT, SLIP
from core.analyses.strategy.analysis import Strategy
from core.analyses.strategy.outcome import StrategyResult
from core.analyses.strategy.settings import Settings
from core.analyses.strategy.table import applying, described, profit_chart, target_text, ways_table
from core.base import formatting
from core.base.i18n import _
from core.company.assets import asset_returns
from core.editing.fields import per_time
from core.engines.outlook import after_edit, equity_share, sheet_market
from core.engines.solver import SMALLEST_RUIN, RiskProcess
from core.engines.standard_formula import solvency_of
from core.narrative import ruin_wording
from core.narrative.equilibrium_views import equilibrium_sentence
from core.narrative.investment_wording import aim_findings
from core.narrative.left_out import below_one_year
from core.narrative.solvency_wording import ratio_figure, ratio_name, ratio_text
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.chart import Chart
from core.presentation.headline import rounded_money
from core.presentation.table import Table
from core.project.model import Project
from core.sensitivity.sheet_variables import EQUITY

_SAME_YIELD = 0.02


def present(project: Project, result: Strategy) -> Answer:
    ways: list[Chart | Table] = [profit_chart(project, result), ways_table(project, result)]
    views: list[Chart | Table] = [
        # Only the table shows the ratio, which is then what limits the choice.
        *(ways[::-1] if project.ratio_target else ways),
        *charts.maps(project, result),
        charts.advice_chart(project, result),
    ]
    findings = [
        *(Finding(text, Tone.WARNING, kind=kind) for kind, text in _warnings(project)),
        *assumption_findings(project, reinsured=True, invested=True),
        *([] if project.settings(Settings).one_year else _against_one_year(project, result)),
        *aim_findings(project, "strategy"),
        *(Finding(text, kind=kind) for kind, text in _remarks(project, result)),
    ]
    offers = [applying(project, _("Apply the advice"), result.advised)] if result.advised else []
    if (safest := result.others.get("safest")) and safest.meets_target:
        offers.append(applying(project, _("Apply the safest mix"), safest))
    error = max(each.error for each in (result.safest, result.advice.outcome) if each)
    method = _(
        "The advice is the most profitable of round risky shares, each with the least quota share or retention that "
        "meets the target. Profits within {same} count as equal, and then the smaller change wins. A choice is passed "
        "over if {slip} more of a share would double the risk that the target allows. The safest mix has the least "
        "probability of ever being ruined. Each way in the table is then worked out again in full."
    ).format(same=formatting.percent(SAME_PROFIT), slip=formatting.percent(SLIP))
    methods = f"{method} {ruin_wording.solver_method(error)}"
    accuracy = "" if project.settings(Settings).one_year else ruin_wording.solver_accuracy(error)
    return Answer(_figures(project, result), _sentence(project, result), findings, views, methods, accuracy, offers)


def _against_one_year(project: Project, result: Strategy) -> list[Finding]:
    """Of the company as advised, once the search has ended."""
    chosen = result.advised or result.current
    return below_one_year(after_edit(project, chosen.changes), chosen.ruin) if result.safest else []


def _survival(project: Project, reached: StrategyResult) -> str:
    error = max(reached.error, reached.ruin / 10, ruin_wording.rough_ruin_error(project, reached.ruin))
    return ruin_wording.survival_text(reached.ruin, error, exact=reached.exact)


def _figures(project: Project, result: Strategy) -> list[Figure]:
    now, advised, safest = result.current, result.advised, result.others.get("safest")
    one_year = project.settings(Settings).one_year
    if advised is None:
        label = _("Solvency after one year") if one_year else _("Survival now")
        figures = [Figure(label, _survival(project, now), "", Tone.GOOD if now.meets_target else Tone.BAD)]
        figures.append(
            Figure(_("Capital needed now"), ruin_wording.rough_capital(project, now.required_capital), project.currency)
        )
    else:
        after, before = (
            ruin_wording.rough_capital(project, each.required_capital) if one_year else _survival(project, each)
            for each in (advised, now)
        )
        label = _("Capital needed with the advice") if one_year else _("Survival with the advice")
        figures = [Figure(label, after, _("now {value}").format(value=before), Tone.GOOD)]
        figures.append(_cost_figure(project, result, advised, (_("The advice costs"), _("The advice gains"))))
    if now.ratio is not None:
        return _with_ratio(project, result, figures, now.ratio)
    if safest and safest.ruin < 1:
        figures.append(Figure(_("Safest mix"), _survival(project, safest), described(project, safest, rough=True)))
        figures.append(_cost_figure(project, result, safest, (_("The safest mix costs"), _("The safest mix gains"))))
    return figures


def _with_ratio(project: Project, result: Strategy, figures: list[Figure], now: float) -> list[Figure]:
    if result.advised and result.advised.ratio is not None:
        detail = _("now {value}").format(value=ratio_text(now))
        return [Figure(_("Ratio with the advice"), ratio_text(result.advised.ratio), detail, Tone.GOOD), *figures[::-1]]
    # The goal's own capital would understate what the ratio needs, and its survival may well be met.
    return [ratio_figure(ratio_name(project), now, project.ratio_target), replace(figures[0], tone=Tone.PLAIN)]


def _cost_figure(project: Project, result: Strategy, reached: StrategyResult, labels: tuple[str, str]) -> Figure:
    cost, profit = reached.cost_a_year, project.periods_a_year * result.current.expected_profit
    details = [" ".join([project.currency, per_time("year")]).strip()]
    if cost and profit > 0:
        share = abs(cost) / profit
        details.append(_("{share} of the profit").format(share=formatting.percent(share, int(share < 0.1))))
    return Figure(labels[cost < 0], rounded_money(abs(cost)), "; ".join(details))


def _sentence(project: Project, result: Strategy) -> str:
    advised, target = result.advised, target_text(project)
    if project.ratio_target:
        return _sentence_on_both(project, result)
    if advised and not advised.levers:
        return _(
            "Change nothing: the company meets the {target} target, and no other choice earns clearly more."
        ).format(target=target)
    if advised:
        text = _("The most profitable choice that meets the {target} target: {choice}.")
        return text.format(target=target, choice=described(project, advised))
    text = _("No investment or reinsurance within your limits meets the {target} target with room to spare.")
    if result.ruin == 1 and not project.settings(Settings).one_year:
        text = _("Ruin is certain with every mix of investment and reinsurance within your limits.")
    return " ".join([text.format(target=target), *_mends(project, result, _("It is met with {choices}."))])


def _mends(project: Project, result: Strategy, text: str) -> list[str]:
    mends = [described(project, each) for key in ("capital", "loading") if (each := result.ways[key]).meets_target]
    return [text.format(choices=_(" or ").join(mends))] if mends else []


def _sentence_on_both(project: Project, result: Strategy) -> str:
    advised = result.advised
    words = {"target": target_text(project), "ratio": formatting.percent(project.ratio_target or 0)}
    if advised is None:
        text = _("No investment or reinsurance within your limits keeps a ratio of {ratio} and {target} survival.")
        return " ".join([text.format(**words), *_mends(project, result, _("Both are kept with {choices}."))])
    if not advised.levers:
        text = _("Change nothing: a ratio of {ratio} and {target} survival are kept, and no choice earns clearly more.")
        return text.format(**words)
    text = _("The most profitable choice that keeps a ratio of {ratio} and {target} survival: {choice}.")
    texts = [text.format(choice=described(project, advised), **words)]
    if (advised.ratio or 0) < (result.current.ratio or 0):
        texts.append(_("It uses capital that could otherwise be paid out."))
    if EQUITY in advised.levers:
        texts.append(_("Today {share} is in shares.").format(share=formatting.percent(equity_share(project), 0)))
    return " ".join(texts)


def _warnings(project: Project) -> Iterator[tuple[str, str]]:
    settings = project.settings(Settings)
    if not settings.one_year and (text := ruin_wording.certain_ruin_sentence(RiskProcess.of(project), project)):
        yield "certain_ruin", _("{curves}. {sentence}").format(curves=_("As now"), sentence=text)
    if ruin_wording.reinsurance_is_cheap(project) and settings.largest_ceded_share:
        yield "cheap_reinsurance", ruin_wording.cheap_reinsurance_text()


def _remarks(project: Project, result: Strategy) -> Iterator[tuple[str, str]]:
    settings, safest = project.settings(Settings), result.safest
    if result.advised and result.advised.expected_profit < 0:
        yield "advice_loses", _("Even with the advice the company is expected to lose money.")
    if any(line.reinsurance.layers or line.reinsurance.stop_loss for line in project.lines):
        yield "layers_held", _("Layers and stop losses stay as they are. The Reinsurance page compares others.")
    if not settings.one_year:
        yield from ((each.kind, each.text) for each in ruin_wording.yearly_terms_findings(project))
    if project.balance_sheet and result.advised:
        yield from _about_yields(project)
    if project.ratio_target:
        return
    yield "equilibrium", f"{equilibrium_sentence(project, result.equilibrium)} {_advice(project, result)}"
    if safest is None or safest.ruin == 1:
        return
    shares = (result.risky_share, settings.largest_risky_share), (result.ceded_share, settings.largest_ceded_share)
    lowest = settings.lowest_retention or project.mean_claim
    held_back = settings.search_retention and result.retention is not None and result.retention <= 1.001 * lowest
    if held_back or any(0 < share == limit < 1 for share, limit in shares):
        yield "safest_at_limit", _("The safest mix lies at one of your limits; a wider limit may give a safer one.")
    if safest.ruin <= SMALLEST_RUIN and not safest.exact:
        text = _("Many mixes make ruin rarer than {ruin}, where they cannot be told apart. This is one of them.")
        yield "many_safest", text.format(ruin=formatting.scientific(SMALLEST_RUIN))


def _about_yields(project: Project) -> Iterator[tuple[str, str]]:
    """Otherwise selling the shares and buying them back would look like a gain."""
    position, bought = solvency_of(project).position, asset_returns(project.market)[1].drift
    held = sheet_market(position, "year")["risky_return"]
    if equity_share(project) and abs(bought - held) > _SAME_YIELD:
        text = _(
            "Shares bought earn the market's {bought}, but the balance sheet gives those held {held}. Enter their "
            "yield there, or correct the market's."
        )
        yield "yields_differ", text.format(bought=formatting.percent(bought, 1), held=formatting.percent(held, 1))


def _advice(project: Project, result: Strategy) -> str:
    advice = result.advice
    if advice.asset == "riskless":
        choice = _("For safety alone, a capital of {capital} is better in the riskless asset.")
    elif advice.risky_share < 1:
        choice = _("For safety alone, a capital of {capital} is better in the risky asset, up to your {limit} limit.")
    else:
        choice = _("For safety alone, a capital of {capital} is better in the risky asset.")
    if not advice.outcome.meets_target:
        then = _("No quota share then meets the target; the best gives {survival}.")
    elif advice.ceded_share:
        then = _("Ceding {ceded} is then the least that meets the target.")
    else:
        then = _("The target is then met without a quota share.")
    return f"{choice} {then}".format(
        capital=formatting.money(project.capital, project.currency),
        limit=formatting.percent(advice.risky_share),
        survival=_survival(project, advice.outcome),
        ceded=formatting.percent(advice.ceded_share),
    )
