"""The business plan's answer."""

from dataclasses import replace

from core.analyses.dfa import charts, studies, tables, wording
from core.analyses.dfa.calibration.wording import checks_table, estimates_table
from core.analyses.dfa.estimates import Estimate
from core.analyses.dfa.findings import findings, overtaxed
from core.analyses.dfa.result import RISK_LEVEL, Result
from core.analyses.dfa.settings import KEY, Settings
from core.base import formatting
from core.base.i18n import _, ngettext
from core.presentation.answer import Answer, Figure, Tone
from core.presentation.change import Change
from core.presentation.chart import Chart
from core.presentation.table import Table
from core.project.model import Project


def present(project: Project, result: Result) -> Answer:
    settings, currency = project.settings(Settings), project.currency
    lines = [*studies.tariff_views(settings, result, currency), *studies.mix_views(result)]
    if settings.lines:
        lines.append(tables.lines_table(settings, currency))
    economy: list[Chart | Table] = [*charts.economy_charts(result)]
    if result.calibrations:
        economy += [estimates_table(result.calibrations), checks_table(result.calibrations)]
    views = [
        charts.net_assets_fan(result, currency),
        charts.closing_chart(result, currency),
        tables.cash_flow_table(result, currency),
        *(replace(view, group=_("Lines")) for view in lines),
        *(replace(view, group=_("Investment")) for view in studies.allocation_views(result, currency)),
        *(replace(view, group=_("Economy"), appendix=True) for view in economy),
    ]
    method = _(
        "Dynamic financial analysis after Borisov (2007), in monthly steps. Scenarios: {paths}, seed {seed}; the fans "
        "are drawn from the first {fan_paths}. All three studies use the same scenarios. Errors are half-widths of "
        "95 % confidence intervals, and cover the simulation only, not the parameters."
    )
    paths = formatting.count(result.paths)
    return Answer(
        figures=_figures(result, currency),
        sentence=_sentence(settings, result, currency),
        findings=findings(project, result),
        views=views,
        method=method.format(paths=paths, seed=settings.seed, fan_paths=formatting.count(result.fans.paths)),
        accuracy=ngettext("{count} scenario", "{count} scenarios", result.paths).format(count=paths),
        offers=_offers(settings, result),
    )


def _offers(settings: Settings, result: Result) -> list[Change]:
    if not settings.lines and settings.rules == "paper":
        return [Change(_("Use the company's rules"), {f"{KEY}.rules": "company", f"{KEY}.tax_rule": "yearly"})]
    return [Change(_("Tax the year's profit"), {f"{KEY}.tax_rule": "yearly"})] if overtaxed(settings, result) else []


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
    detail = _("in no scenario") if risk.value == 0 else formatting.plus_minus_percent(risk.error)
    if risk.value and result.any_moment:
        detail = _("{error}, at any moment").format(error=detail)
    return [
        amount(_("Mean closing net assets"), Estimate(result.opening_net_assets + change.mean, change.error)),
        Figure(_("Insolvency"), wording.chance(risk), detail, tone),
        amount(_("Value at risk, {level}").format(level=level), result.value_at_risk),
        amount(_("Tail value at risk"), result.tail_value_at_risk),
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
