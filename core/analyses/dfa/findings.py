"""What the reader of a plan should be told: its conclusions, and the assumptions that she did not make herself."""

import math
from collections.abc import Iterator

from core.analyses.dfa import wording
from core.analyses.dfa.calibration.wording import calibration_findings
from core.analyses.dfa.result import RISK_LEVEL, Result
from core.analyses.dfa.settings import KEY, Settings
from core.base import formatting
from core.base.i18n import _
from core.company.book import Book
from core.experience.development.runoff import payment_shares
from core.narrative.between_checks import missed_ruin_findings
from core.presentation.answer import Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.project.model import Project

_FEWEST_IN_TAIL = 25
_NOTABLE_SHARE = 0.01


def findings(project: Project, result: Result) -> list[Finding]:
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
        *_investment(result, project.currency),
        *calibration_findings(result.calibrations),
    ]


def _about_copied_tariff(project: Project) -> Iterator[Finding]:
    if f"{KEY}.lines" in project.placeholders:
        yield Finding(_("The tariff of the line copied from the company rests on an assumed loading."), Tone.WARNING)


def _company(project: Project, settings: Settings) -> Iterator[Finding]:
    if settings.lines:
        return
    if settings.rules == "paper":
        yield Finding(_("Under the paper's rules the premium is the company's net one, plus the plan's expenses."))
    lines = Book.of(project).lines
    if any(
        math.isinf(line.retained.moment(2)) and not (line.stop_loss and line.stop_loss.limit == math.inf)
        for line in lines
    ):
        text = _("The claims have no finite variance, so means, spreads and the tail value at risk are unreliable.")
        yield Finding(text, Tone.WARNING)
    if any(line.data.claims for line in project.lines):
        text = _("Claims follow their laws here. One year also allows for the data's error, and may need more.")
        yield Finding(text)
    unpatterned = [
        line for line in project.lines if line.held_reserve.amount and not payment_shares(line.reserve.triangle)
    ]
    if unpatterned and settings.horizon > 12:
        text = _("A reserve without a triangle is taken to be paid evenly. Years until it is settled: {years}.")
        yield Finding(text.format(years=settings.settlement_years))


def overtaxed(settings: Settings, result: Result) -> float | None:
    """The share of the expected profit that a monthly tax takes, where that is well above its rate."""
    tax, profit = result.cash_flows.tax.sum(), (result.cash_flows.change + result.cash_flows.tax).sum()
    return tax / profit if settings.tax_rule == "monthly" and 0 < 1.1 * settings.tax * profit < tax else None


def _tax(settings: Settings, result: Result) -> Iterator[Finding]:
    if share := overtaxed(settings, result):
        text = _("Tax on each month's profit, with no loss carried forward, takes {share} of the expected profit.")
        yield Finding(text.format(share=formatting.percent(share, 0)), Tone.WARNING)


def _assumptions(settings: Settings, result: Result) -> Iterator[Finding]:
    untouched = [_(section.heading) for _name, section in settings.economy if section == type(section)()]
    if untouched:
        text = _("These have made-up parameters, neither entered nor estimated from a file: {blocks}.")
        yield Finding(text.format(blocks=", ".join(untouched).lower()), Tone.WARNING)
    inflation = settings.economy.inflation.mean
    if settings.horizon > 12 and settings.tariff_growth == 0 and inflation > 0:
        text = _("Tariffs stay fixed while claims rise by about {rate} a year. Set “Rise in tariffs” if they will not.")
        yield Finding(text.format(rate=formatting.percent(inflation, 1)), Tone.WARNING)
    if not settings.limits.allow(settings.allocation):
        yield Finding(_("The current allocation is outside its limits."), Tone.WARNING)
    if settings.paths * (1 - RISK_LEVEL) < _FEWEST_IN_TAIL:
        text = _("Few scenarios fall beyond the value at risk, so it and its error are rough. Use 10,000 or more.")
        yield Finding(text, Tone.WARNING)


def _tariffs(settings: Settings, result: Result, currency: str) -> Iterator[Finding]:
    studied = wording.studied_line(settings, result)
    for name, tariff in result.break_even_tariff.items():
        needed = tariff.needed
        suffices = tariff.current >= needed.value + needed.error
        if result.derived_line:
            text = _("{line}: the premium of {current} breaks even in {chance} of scenarios; {level} takes {needed}.")
        elif suffices:
            text = _("{line}: the tariff of {current} suffices. Breaking even with {level} confidence takes {needed}.")
        else:
            text = _("{line}: the tariff of {current} breaks even in {chance} of scenarios; {level} takes {needed}.")
        if name == studied or (not suffices and result.mix.shares[name] > 0):
            words = text.format(
                line=wording.line_name(result, name),
                current=formatting.money(tariff.current, currency),
                chance=wording.chance(tariff.suffices),
                needed=formatting.money(needed.value, currency, error=needed.error),
                level=formatting.percent(settings.confidence),
            )
            yield Finding(words, Tone.GOOD if suffices else Tone.PLAIN)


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
            text.format(line=name, share=formatting.percent(shares[name], 0), most=formatting.percent(most[name], 0))
        )


def _investment(result: Result, currency: str) -> Iterator[Finding]:
    income = result.allocation.extra_income
    # Sums that differ only by rounding leave a trace of income where there is none.
    if max(abs(income.mean), income.sd) > 1e-12 * result.cash_flows.premium.sum():
        text = _("Investing adds {income} ({error}) to expected net assets, compared with holding only cash.")
        amount = formatting.money(income.mean, currency, error=income.error)
        yield Finding(text.format(income=amount, error=formatting.plus_minus_money(income.error, currency)))
