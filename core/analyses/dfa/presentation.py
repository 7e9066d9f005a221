"""The business plan's answer: its figures, its conclusions, and the assumptions that she did not make herself."""

import math
from collections.abc import Iterator
from dataclasses import replace

from core.analyses.dfa import studies, views
from core.analyses.dfa.calibration.wording import calibration_findings, checks_table, estimates_table
from core.analyses.dfa.ratio import date_names, ratio_views
from core.analyses.dfa.result import RISK_LEVEL, Ratios, Result
from core.analyses.dfa.settings import KEY, Settings
from core.base import formatting
from core.base.i18n import _, ngettext
from core.base.intervals import Estimate
from core.company.book import Book
from core.narrative.between_checks import missed_ruin_findings
from core.narrative.ruin_wording import sampling_text
from core.narrative.solvency_wording import ratio_text
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.change import Change
from core.presentation.chart import Chart
from core.presentation.table import Table
from core.project.model import Project

_FEWEST_IN_TAIL = 25
_NOTABLE_SHARE = 0.01
_OFTEN = 0.25
"""A target that is missed in this share of scenarios is worth a second look."""


def present(project: Project, result: Result) -> Answer:
    settings, currency = project.settings(Settings), project.currency
    lines = [*studies.tariff_views(settings, result, currency), *studies.mix_views(result)]
    if settings.lines:
        lines.append(views.lines_table(settings, currency))
    economy: list[Chart | Table] = [] if settings.takes_market else [*views.economy_charts(result)]
    if result.calibrations:
        economy += [estimates_table(result.calibrations), checks_table(result.calibrations)]
    shown = [
        *(ratio_views(project, result.solvency) if result.solvency else ()),
        views.net_assets_fan(result, currency),
        views.closing_chart(result, currency),
        views.cash_flow_table(result, currency),
        *(replace(view, group=_("Lines")) for view in lines),
        *(replace(view, group=_("Investment")) for view in studies.allocation_views(settings, result, currency)),
        *(replace(view, group=_("Economy"), appendix=True) for view in economy),
    ]
    method = _(
        "Dynamic financial analysis after Borisov (2007), in monthly steps. Scenarios: {paths}, seed {seed}; the fans "
        "are drawn from the first {fan_paths}. All three studies use the same scenarios. Errors are 95 % sampling "
        "errors."
    )
    paths = formatting.count(result.paths)
    return Answer(
        figures=_figures(project, result),
        sentence=_ratio_sentence(result.solvency) if result.solvency else _sentence(settings, result, currency),
        findings=_findings(project, result),
        views=shown,
        method=method.format(paths=paths, seed=settings.seed, fan_paths=formatting.count(result.fans.paths)),
        accuracy=ngettext("{count} scenario", "{count} scenarios", result.paths).format(count=paths),
        offers=_offers(project, result),
    )


def _offers(project: Project, result: Result) -> list[Change]:
    settings, offers = project.settings(Settings), []
    if settings.has_company and settings.rules == "paper":
        rules = {"rules": "company", "tax_rule": "yearly", "premium_rule": "earned"}
        return [Change(_("Use the company's rules"), {f"{KEY}.{key}": value for key, value in rules.items()})]
    if _overtaxed(project, result):
        offers.append(Change(_("Tax the year's profit"), {f"{KEY}.tax_rule": "yearly"}))
    if project.balance_sheet and settings.follows_company and not result.solvency:
        offers.append(Change(_("Open with the company's holdings"), {f"{KEY}.allocation": {}}))
    if result.solvency and settings.horizon < 12 * (years := project.plan.years):
        label = ngettext("Look {count} year ahead", "Look {count} years ahead", years).format(count=years)
        offers.append(Change(label, {f"{KEY}.horizon": 12 * years}))
    return offers


def _figures(project: Project, result: Result) -> list[Figure]:
    currency = project.currency

    def amount(label: str, estimate: Estimate) -> Figure:
        error = estimate.error if estimate.error > 1e-9 * abs(estimate.value) else 0.0
        value = formatting.money(estimate.value, error=error)
        return Figure(label, value, formatting.plus_minus_money(error, currency))

    change, risk, level = result.net_assets_change, result.insolvency, formatting.percent(RISK_LEVEL)
    tolerated = result.tolerated_insolvency
    tone = Tone.PLAIN if risk.high < tolerated else Tone.BAD if risk.low > tolerated else Tone.WARNING
    # A horizon that is survived as often as the target asks does not yet show that the target is met.
    if risk.high < min(tolerated, 1 - RISK_LEVEL) and not result.any_moment:
        tone = Tone.GOOD
    detail = _("in no scenario") if risk.value == 0 else sampling_text(risk.value, risk.error)
    if risk.value and result.any_moment:
        detail = _("{error}, at any moment").format(error=detail)
    closing = Estimate.around(result.opening_net_assets + change.mean, change.error)
    insolvency = Figure(_("Insolvency"), views.chance(risk), detail, tone)
    at_risk = amount(_("Value at risk, {level}").format(level=level), result.value_at_risk)
    if result.solvency:
        return [
            *_shortfall_figures(project, result.solvency),
            insolvency,
            amount(_("Mean own funds"), closing),
            at_risk,
        ]
    unexpected = amount(_("Unexpected loss"), result.unexpected_loss)
    return [amount(_("Mean closing net assets"), closing), insolvency, at_risk, unexpected]


def _shortfall_figures(project: Project, ratios: Ratios) -> Iterator[Figure]:
    """Each in the year in which it is likeliest."""
    for floor, name in {ratios.target: "below_target", 1.0: "below_scr"}.items():
        dated = zip((getattr(year, name) for year in ratios.years), date_names(project, ratios), strict=True)
        chance, date = max(dated, key=lambda pair: pair[0].value)
        tone = Tone.PLAIN if chance.value < _OFTEN else Tone.BAD if floor <= 1 else Tone.WARNING
        detail = (
            _("likeliest: {date}").format(date=date) if chance.value and len(ratios.years) > 1 else _("at the horizon")
        )
        label = _("Ratio below {ratio}").format(ratio=formatting.percent(floor))
        yield Figure(label, views.chance(chance), detail, tone)


def _ratio_sentence(ratios: Ratios) -> str:
    months, closing = ratios.years[-1].month, ratios.fan[:, -1]
    text = ngettext(
        "In {months} month the solvency ratio goes from {today} to a median of {median}.",
        "In {months} months the solvency ratio goes from {today} to a median of {median}.",
        months,
    )
    worst = _("In 1 scenario of 20 it ends below {low}, and in 1 of 200 below {lowest}.")
    figures = {"today": ratios.today, "median": ratios.years[-1].median, "low": closing[1], "lowest": closing[0]}
    return f"{text} {worst}".format(months=months, **{name: ratio_text(each) for name, each in figures.items()})


def _sentence(settings: Settings, result: Result, currency: str) -> str:
    change, at_risk, months = result.net_assets_change, result.value_at_risk, settings.horizon
    if change.mean < 0:
        expected = ngettext(
            "In {months} month net assets are expected to fall by {change}.",
            "In {months} months net assets are expected to fall by {change}.",
            months,
        )
    else:
        expected = ngettext(
            "In {months} month net assets are expected to rise by {change}.",
            "In {months} months net assets are expected to rise by {change}.",
            months,
        )
    if at_risk.value > 0:
        worst = _("In 1 scenario of 200 they lose {amount} or more.")
    else:
        worst = _("In 199 scenarios of 200 they gain {amount} or more.")
    return " ".join(
        [
            expected.format(months=months, change=formatting.money(abs(change.mean), currency, error=change.error)),
            worst.format(amount=formatting.money(abs(at_risk.value), currency, error=at_risk.error)),
        ]
    )


def _findings(project: Project, result: Result) -> list[Finding]:
    settings = project.settings(Settings)
    return [
        *_about_copied_tariff(project),
        *missed_ruin_findings(result.ruin_at_any_moment, result.insolvency.value),
        *_company(project, settings),
        *_sheet(project, settings, result),
        *_tax(project, result),
        *assumption_findings(project),
        *_assumptions(settings, result),
        *_tariffs(settings, result, project.currency),
        *_mix(result),
        *calibration_findings(result.calibrations),
    ]


def _about_copied_tariff(project: Project) -> Iterator[Finding]:
    if f"{KEY}.lines" in project.placeholders:
        yield Finding(
            _("The tariff of the line copied from the company rests on an assumed loading."),
            Tone.WARNING,
            kind="copied_tariff",
        )


def _company(project: Project, settings: Settings) -> Iterator[Finding]:
    if not settings.has_company:
        return
    if settings.rules == "paper":
        yield Finding(
            _("Under the paper's rules the premium is the company's net one, plus the plan's expenses."),
            kind="paper_rules",
        )
    lines = Book.of(project).lines
    if any(
        math.isinf(line.retained.moment(2)) and not (line.stop_loss and line.stop_loss.limit == math.inf)
        for line in lines
    ):
        text = _("The claims have no finite variance, so means, spreads and the tail value at risk are unreliable.")
        yield Finding(text, Tone.WARNING, kind="infinite_variance")
    reserves = [line.held_reserve for line in project.lines]
    if settings.horizon > 12 and any(each.amount and each.payments_assumed for each in reserves):
        text = _("A reserve with no payment pattern is taken to be paid evenly. Years until it is settled: {years}.")
        yield Finding(text.format(years=settings.settlement_years), kind="assumed_payments")


def _sheet(project: Project, settings: Settings, result: Result) -> Iterator[Finding]:
    if not result.solvency:
        if project.balance_sheet and settings.has_company:
            text = _("This plan invests own funds by its own rules, so it leaves out the holdings and their risk.")
            yield Finding(text, Tone.WARNING, kind="holdings_left_out")
        return
    if settings.lines:
        text = _("The SCR is that of the company's own lines, so the typed ones leave the ratio too high.")
        yield Finding(text, Tone.WARNING, kind="typed_lines_without_scr")
    ends = [(year.own_funds, year.planned_own_funds) for year in result.solvency.years if year.planned_own_funds]
    if not ends or abs(gap := ends[-1][0].mean - ends[-1][1]) <= 2 * ends[-1][0].error:
        return
    causes = {
        _("good years pay tax and dividends that bad years do not get back"): project.plan.tax
        or project.plan.dividend_share,
        _("the plan has an economy of its own"): not settings.takes_market,
        _("tariffs rise"): settings.tariff_growth and settings.horizon > 12,
        _("the plan has typed lines"): settings.lines,
    }
    if named := "; ".join(cause for cause, applies in causes.items() if applies):
        if gap < 0:
            text = _("Mean own funds end {gap} lower than on Stress tests, where each year goes as expected: {causes}.")
        else:
            text = _(
                "Mean own funds end {gap} higher than on Stress tests, where each year goes as expected: {causes}."
            )
        amount = formatting.money(abs(gap), project.currency, error=ends[-1][0].error)
        yield Finding(text.format(gap=amount, causes=named), kind="differs_from_stress_tests")


def _overtaxed(project: Project, result: Result) -> float | None:
    """The share of the expected profit that a monthly tax takes, where that is well above its rate."""
    tax, profit = result.cash_flows.tax.sum(), (result.cash_flows.profit + result.cash_flows.tax).sum()
    is_monthly = project.settings(Settings).tax_rule == "monthly"
    return tax / profit if is_monthly and 0 < 1.1 * project.plan.tax * profit < tax else None


def _tax(project: Project, result: Result) -> Iterator[Finding]:
    if share := _overtaxed(project, result):
        text = _("Tax on each month's profit, with no loss carried forward, takes {share} of the expected profit.")
        yield Finding(text.format(share=formatting.percent(share, 0)), Tone.WARNING, kind="monthly_tax")


def _assumptions(settings: Settings, result: Result) -> Iterator[Finding]:
    untouched = [_(section.heading) for _name, section in settings.economy if section == type(section)()]
    if untouched and not settings.takes_market:
        text = _("These have made-up parameters, neither entered nor estimated from a file: {blocks}.")
        yield Finding(text.format(blocks=", ".join(untouched).lower()), Tone.WARNING, kind="made_up_economy")
    inflation = 0.0 if settings.takes_market else settings.economy.inflation.mean
    if settings.horizon > 12 and settings.tariff_growth == 0 and inflation > 0:
        text = _("Tariffs stay fixed while claims rise by about {rate} a year. Set “Rise in tariffs” if they will not.")
        yield Finding(text.format(rate=formatting.percent(inflation, 1)), Tone.WARNING, kind="fixed_tariffs")
    if not result.solvency and not settings.limits.allow(result.allocation.bonds, result.allocation.stocks):
        yield Finding(_("The current allocation is outside its limits."), Tone.WARNING, kind="outside_limits")
    if settings.paths * (1 - RISK_LEVEL) < _FEWEST_IN_TAIL:
        text = _("Few scenarios fall beyond the value at risk, so it and its error are rough. Use 10,000 or more.")
        yield Finding(text, Tone.WARNING, kind="few_scenarios")


def _tariffs(settings: Settings, result: Result, currency: str) -> Iterator[Finding]:
    studied = views.studied_line(settings, result)
    for name, tariff in result.break_even_tariff.items():
        needed = tariff.needed
        suffices = tariff.current >= needed.value + needed.error
        if result.derived_line:
            text = _("{line}: the premium of {current} breaks even in {chance} of scenarios; {level} takes {needed}.")
        elif suffices:
            text = _("{line}: the tariff of {current} suffices. Breaking even with {level} confidence takes {needed}.")
        else:
            text = _("{line}: the tariff of {current} breaks even in {chance} of scenarios; {level} takes {needed}.")
        # A company's lines lean on each other and on its capital, so only one that loses on average is news.
        short = tariff.current < tariff.mean - tariff.error if result.derived_line else not suffices
        if (name == studied and not result.derived_line) or (short and result.mix.shares[name] > 0):
            words = text.format(
                line=views.line_name(result, name),
                current=formatting.money(tariff.current, currency),
                chance=views.chance(tariff.suffices),
                needed=formatting.money(needed.value, currency, error=needed.error),
                level=formatting.percent(settings.confidence),
            )
            yield Finding(words, Tone.GOOD if suffices else Tone.PLAIN, kind="tariff")


def _mix(result: Result) -> Iterator[Finding]:
    if result.derived_line:
        return
    shares = result.mix.shares
    most = {name: max(mix.shares[name] for mix in result.mix_frontier) for name in shares}
    name = max(shares, key=lambda name: shares[name] - most[name])
    if shares[name] - most[name] > _NOTABLE_SHARE:
        text = _(
            "The share of {line} should fall: it is {share} of the premium, and at most {most} in efficient mixes."
        )
        yield Finding(
            text.format(line=name, share=formatting.percent(shares[name], 0), most=formatting.percent(most[name], 0)),
            kind="line_mix",
        )
