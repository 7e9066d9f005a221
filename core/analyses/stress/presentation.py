import math
from collections.abc import Sequence
from dataclasses import replace

from core.analyses.stress.analysis import AfterStress, Limits, StressTests
from core.base import formatting
from core.base.i18n import _
from core.engines.outlook import FASTEST_GROWTH, Standing
from core.narrative import solvency_wording as words
from core.narrative.solvency_charts import plan_chart, stress_chart, year_names
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.chart import Chart
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.model import Project
from core.project.regulator import PARTS

_DRAWN, _NOTICED = 2, 0.002
"""So many of the worst stresses are drawn beside the plan; a cause is named from this share of the SCR."""


def present(project: Project, result: StressTests) -> Answer:
    ranked = dict(sorted(result.stresses.items(), key=lambda pair: pair[1].ratio))
    worst = {name: each.plan_ratio for name, each in list(ranked.items())[:_DRAWN] if each.plan_ratio}
    chart = stress_chart(project, result.ratio, {name: each.ratio for name, each in ranked.items()})
    plan = plan_chart(project, result.plan.ratio, worst)
    # Room for the first and the last year's labels.
    plan = replace(plan, x=replace(plan.x, limits=(-0.25, len(result.plan.ratio) - 0.75)))
    ahead: list[Chart | Table] = [plan, _plan_table(project, result)]
    ahead += [_recovery_table(project, result, ranked)] if worst else []
    views: list[Chart | Table] = [
        replace(chart, group=_("Stresses")),
        replace(_stress_table(project, result, ranked), group=_("Stresses")),
        _reverse_table(project, result, ranked),
        *(replace(view, group=_("Years ahead")) for view in ahead),
    ]
    findings = [*words.loss_findings(project, result.today.underwriting_result), *assumption_findings(project)]
    if not project.balance_sheet:
        text = _("Without a balance sheet the ratio is the capital over One year's unexpected loss, not over the SCR.")
        findings.append(Finding(text, kind="no_balance_sheet"))
    method = _(
        "A stress strikes at once, and own funds and the requirement are worked out again. The plan takes each year as "
        "expected: its profit pays tax and dividends, the lines grow, and the assets keep their mix. Business plan "
        "adds the years that do not go as expected."
    )
    return Answer(_figures(project, result, ranked), _sentence(project, result, ranked), findings, views, method)


def _floor(project: Project) -> str:
    return formatting.percent(project.ratio_target or 1.0)


def _figures(project: Project, result: StressTests, ranked: dict[str, AfterStress]) -> list[Figure]:
    target, (name, worst) = project.ratio_target, next(iter(ranked.items()))
    return [
        replace(
            words.ratio_figure(words.ratio_name(project), result.ratio, target),
            number=Quantity(result.ratio, Style.PERCENT),
        ),
        replace(
            words.ratio_figure(_("After the worst stress"), worst.ratio, target),
            detail=name,
            number=Quantity(worst.ratio, Style.PERCENT),
        ),
        *_limit_figures(project, result.limits),
    ]


def _at_most(share: float) -> str:
    """A limit is rounded down."""
    return formatting.percent(math.floor(100 * share + 1e-6) / 100, 0) if math.isfinite(share) else ""


def _limit_figures(project: Project, limits: Limits | None) -> list[Figure]:
    growth, share, keeps = (
        _("Fastest growth"),
        _("Largest dividend share"),
        _("keeps {ratio}").format(ratio=_floor(project)),
    )
    if limits is None:
        return [Figure(growth, "…", keeps), Figure(share, "…", keeps)]
    rate = _("{rate} a year").format(rate=_at_most(limits.growth))
    rate = _("over {rate}").format(rate=rate) if limits.growth >= FASTEST_GROWTH else rate
    first = Figure(growth, _("None"), keeps, Tone.WARNING) if math.isnan(limits.growth) else Figure(growth, rate, keeps)
    if math.isnan(limits.dividend_share):
        raised = rounded_money(limits.capital_to_raise, None, project.currency)
        return [first, Figure(_("Capital to raise"), raised, keeps, Tone.WARNING)]
    return [first, Figure(share, _at_most(limits.dividend_share), _("of profit; {keeps}").format(keeps=keeps))]


def _sentence(project: Project, result: StressTests, ranked: dict[str, AfterStress]) -> str:
    breaking, worst = [name for name, each in ranked.items() if each.ratio < 1], next(iter(ranked.values()))
    nearest = min(ranked.values(), key=lambda each: each.breaks_at)
    if result.ratio < 1:
        first = _("The ratio is under 100 % before any stress.")
    elif breaking:
        first = _("The worst stress takes the ratio under 100 %: {stress}.").format(
            stress=words.stress_text(result.today, worst.stress)
        )
        first += " " + _("Stresses that take it there: {count} of {all}.").format(count=len(breaking), all=len(ranked))
    elif math.isfinite(nearest.breaks_at):
        first = _("No stress takes the ratio under 100 %. The nearest that would: {stress}.")
        first = first.format(stress=words.stress_text(result.today, nearest.stress, nearest.breaks_at))
    else:
        first = _("No multiple of any stress takes the ratio under 100 %.")
    return f"{first} {plan_sentence(project, result)}"


def plan_sentence(project: Project, result: StressTests) -> str:
    """Whether the years ahead keep the target. The page's answer ends with it."""
    ratios, floor = result.plan.ratio, project.ratio_target or 1.0
    if missed := [year for year, ratio in enumerate(ratios) if year and ratio < floor - 1e-8]:
        text = _("On the plan it is under {floor} at the end of year {year}.")
        return text.format(floor=_floor(project), year=missed[0])
    text = _("On the plan it is above {floor} at each year's end, and ends at {ratio}.")
    return text.format(floor=_floor(project), ratio=words.ratio_text(ratios[-1]))


def _ratio_column(label: str) -> Column:
    return Column(label, Style.PERCENT, decimals=1)


def _stress_table(project: Project, result: StressTests, ranked: dict[str, AfterStress]) -> Table:
    today = result.today
    rows: list[Sequence[Cell]] = [(_("Today"), "", today.own_funds, today.scr, today.ratio, "")]
    rows += [
        (
            name,
            words.stress_text(today, each.stress),
            each.own_funds,
            each.scr,
            each.ratio,
            _causes(today, each.standing),
        )
        for name, each in ranked.items()
    ]
    amounts = (
        words.money_column(name(project), project, today.scr) for name in (words.funds_name, words.requirement_name)
    )
    columns = [
        Column(_("Stress")),
        Column(_("What happens")),
        *amounts,
        _ratio_column(_("Ratio")),
        Column(_("Why they move")),
    ]
    return Table("stress_table", _("Table"), _("Before and after each stress"), columns, rows, highlighted=0)


def _causes(before: Standing, after: Standing) -> str:
    def parts(standing: Standing) -> dict[str, float]:
        position, solvency = standing.position, standing.solvency
        found = {
            _("Assets"): position.holdings.total(),
            _("Provisions"): position.claims_provision + (solvency.risk_margin if solvency else 0.0),
            _("Loss"): position.other_liabilities,
        }
        modules = solvency.modules.items() if solvency else ()
        return found | {_("{module} risk").format(module=_(PARTS[name])): charge for name, charge in modules}

    was = parts(before)
    moves = {name: amount - was[name] for name, amount in parts(after).items()}
    return "; ".join(
        f"{name} {'+' if move > 0 else '−'}{formatting.money(float(f'{abs(move):.2g}'))}"
        for name, move in moves.items()
        if abs(move) > _NOTICED * before.scr
    )


def _reverse_table(project: Project, result: StressTests, ranked: dict[str, AfterStress]) -> Table:
    def needed(each: AfterStress, multiple: float | None) -> str:
        if not multiple:
            return _("it is there already")
        return words.stress_text(result.today, each.stress, multiple) if math.isfinite(multiple) else _("never")

    columns, target = (
        [Column(_("Stress")), Column(_("To fall to {ratio}").format(ratio=formatting.percent(1)))],
        project.ratio_target,
    )
    columns[1:1] = [Column(_("To fall to {ratio}").format(ratio=_floor(project)))] if target else []
    rows = [
        (name, *([needed(each, each.reaches_target_at)] if target else []), needed(each, each.breaks_at))
        for name, each in sorted(ranked.items(), key=lambda pair: pair[1].breaks_at)
    ]
    return Table("reverse", _("Reverse stress"), _("How large each stress must be"), columns, rows)


def _plan_table(project: Project, result: StressTests) -> Table:
    ahead = result.plan
    flows = {
        _("Underwriting result"): ahead.underwriting,
        _("Investment result"): ahead.investment,
        _("Tax"): ahead.tax,
        _("Dividends"): ahead.dividends,
    }
    labels = [*flows, words.funds_name(project), words.requirement_name(project)]
    columns = [
        Column(_("Year")),
        *(words.money_column(label, project, result.scr) for label in labels),
        _ratio_column(_("Ratio")),
    ]
    years = year_names(project, len(ahead.ratio))
    rows = list(
        zip(years, *(["", *each] for each in flows.values()), ahead.own_funds, ahead.scr, ahead.ratio, strict=True)
    )
    note = ""
    if result.limits and (amount := result.limits.capital_to_raise or result.limits.capital_to_spare):
        note = (
            _("Raising {amount} today would keep {ratio} throughout.")
            if result.limits.capital_to_raise
            else _("{amount} could be paid out today with {ratio} kept throughout.")
        )
        note = note.format(amount=rounded_money(amount, None, project.currency), ratio=_floor(project))
    return Table("plan_table", _("Table"), _("The years ahead, as expected"), columns, rows, note)


def _recovery_table(project: Project, result: StressTests, ranked: dict[str, AfterStress]) -> Table:
    columns = [Column(_("Stress")), *map(_ratio_column, year_names(project, len(result.plan.ratio)))]
    paths = {_("Plan"): result.plan.ratio} | {name: list(each.plan_ratio) for name, each in ranked.items()}
    rows: list[Sequence[Cell]] = [[name, *ratios] for name, ratios in paths.items()]
    return Table(
        "recovery", _("After a stress"), _("The ratio over the plan, after each stress"), columns, rows, highlighted=0
    )
