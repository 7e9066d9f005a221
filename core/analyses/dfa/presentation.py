"""The business plan's answer: its figures, its conclusions, and the assumptions that she did not make herself."""

import math
from collections.abc import Iterator
from dataclasses import replace

from core.analyses.dfa import studies, views
from core.analyses.dfa.calibration.wording import calibration_findings, checks_table, estimates_table
from core.analyses.dfa.result import RISK_LEVEL, Result
from core.analyses.dfa.settings import KEY, Settings
from core.base import formatting
from core.base.i18n import _, ngettext
from core.base.intervals import Estimate
from core.company.book import Book
from core.narrative.between_checks import missed_ruin_findings
from core.narrative.ruin_wording import sampling_text
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.change import Change
from core.presentation.chart import Chart
from core.presentation.table import Table
from core.project.model import Project

_FEWEST_IN_TAIL = 25
_NOTABLE_SHARE = 0.01


def present(project: Project, result: Result) -> Answer:
    settings, currency = project.settings(Settings), project.currency
    lines = [*studies.tariff_views(settings, result, currency), *studies.mix_views(result)]
    if settings.lines:
        lines.append(views.lines_table(settings, currency))
    economy: list[Chart | Table] = [] if settings.takes_market else [*views.economy_charts(result)]
    if result.calibrations:
        economy += [estimates_table(result.calibrations), checks_table(result.calibrations)]
    shown = [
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
        figures=_figures(result, currency),
        sentence=_sentence(settings, result, currency),
        findings=_findings(project, result),
        views=shown,
        method=method.format(paths=paths, seed=settings.seed, fan_paths=formatting.count(result.fans.paths)),
        accuracy=ngettext("{count} scenario", "{count} scenarios", result.paths).format(count=paths),
        offers=_offers(settings, result),
    )


def _offers(settings: Settings, result: Result) -> list[Change]:
    if settings.has_company and settings.rules == "paper":
        rules = {"rules": "company", "tax_rule": "yearly", "premium_rule": "earned"}
        return [Change(_("Use the company's rules"), {f"{KEY}.{key}": value for key, value in rules.items()})]
    return [Change(_("Tax the year's profit"), {f"{KEY}.tax_rule": "yearly"})] if _overtaxed(settings, result) else []


def _figures(result: Result, currency: str) -> list[Figure]:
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
    return [
        amount(_("Mean closing net assets"), Estimate.around(result.opening_net_assets + change.mean, change.error)),
        Figure(_("Insolvency"), views.chance(risk), detail, tone),
        amount(_("Value at risk, {level}").format(level=level), result.value_at_risk),
        amount(_("Unexpected loss"), result.unexpected_loss),
    ]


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
        *_tax(settings, result),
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


def _overtaxed(settings: Settings, result: Result) -> float | None:
    """The share of the expected profit that a monthly tax takes, where that is well above its rate."""
    tax, profit = result.cash_flows.tax.sum(), (result.cash_flows.change + result.cash_flows.tax).sum()
    return tax / profit if settings.tax_rule == "monthly" and 0 < 1.1 * settings.tax * profit < tax else None


def _tax(settings: Settings, result: Result) -> Iterator[Finding]:
    if share := _overtaxed(settings, result):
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
    if not settings.limits.allow(result.allocation.bonds, result.allocation.stocks):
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
