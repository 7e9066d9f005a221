"""The verdict, and the parts that stand under it."""

import math
from collections.abc import Iterator
from dataclasses import replace

from core.analyses.overview import charts, tables
from core.analyses.overview.analysis import Overview
from core.analyses.overview.missing import next_steps
from core.base import formatting
from core.base.i18n import _
from core.building.premium_checks import fall_warnings
from core.narrative import capital_wording, ruin_wording
from core.narrative import solvency_wording as words
from core.narrative.perils import carried_on_curves
from core.narrative.reserve_checks import triangle_findings
from core.presentation.answer import Answer, Figure, Finding, Tile, Tone
from core.presentation.chart import Chart
from core.presentation.headline import money_figure, rounded_money
from core.presentation.table import Table
from core.project.model import Project


def present(project: Project, result: Overview) -> Answer:
    steps = next_steps(project, result)
    findings = [
        *_findings(project, result),
        *(finding for finding, _button in steps),
        *_remarks(project),
        *capital_wording.assumptions(project, result.year, result.assumed_limit),
    ]
    tiles, parts = _tiles(project, result), {view.key: view for view in _views(project, result) if view}
    shown = [replace(parts.pop(tile.view), group=_("In full size")) for tile in tiles if tile.view in parts]
    views = [*shown, *(replace(view, group=_("Other measures")) for view in parts.values())]
    figures, sentence = _figures(project, result), _sentence(project, result)
    buttons = [button for _finding, button in steps]
    return Answer(figures, sentence, findings, views, _method(project), offers=buttons, tiles=tiles)


def _tiles(project: Project, result: Overview) -> list[Tile]:
    """Without a ratio there is nothing to stress, so the other measures take that room."""
    first = Tile("requirement", "solvency" if project.balance_sheet else "one_year")
    if result.has_ratio:
        middle = [Tile("stresses", "stress"), Tile("plan", "stress")]
    else:
        middle = [Tile("capital", "one_year"), Tile("fan", "simulation")]
    last = [Tile("assumed", "solvency" if project.balance_sheet else "fit")] * bool(tables.doubts(result))
    return [first, *middle, Tile("survival", "survival"), Tile("lines", "fit"), *last]


def _views(project: Project, result: Overview) -> Iterator[Chart | Table | None]:
    yield charts.requirement_chart(project, result)
    if result.has_ratio:
        yield charts.stresses_chart(project, result)
        yield charts.years_chart(project, result)
    yield tables.lines_table(project, result)
    yield tables.assumptions_table(project, result)
    if result.solution:
        yield charts.survival_chart(project, result, result.solution)
        yield charts.capital_chart(project, result)
    yield charts.fan_chart(project, result.fan) if result.fan else None
    yield tables.drivers_table(project, result, result.drivers) if result.drivers else None


def _figures(project: Project, result: Overview) -> list[Figure]:
    """The first is the page's one figure. A report shows its two terms too."""
    required = money_figure(words.requirement_name(project), result.scr, None, project.currency)
    if not result.has_ratio:
        within = result.ratio_range and tuple(result.own_funds / end for end in result.ratio_range[::-1])
        return [money_figure(required.label, result.scr, within, project.currency)]  # type: ignore[arg-type]
    ratio = words.ratio_figure(words.ratio_name(project), result.ratio, result.target_ratio, result.ratio_range)
    return [ratio, money_figure(words.funds_name(project), result.own_funds, None, project.currency), required]


def _sentence(project: Project, result: Overview) -> str:
    if result.has_ratio or project.balance_sheet:
        return " ".join(filter(None, [words.verdict(project, result.own_funds, result.scr), _what_breaks_it(result)]))
    period = capital_wording.period_text(result.year.level)
    if result.year.unexpected_loss < 0:
        return capital_wording.rarer_years_sentence(result.year.level)
    if not result.scr:
        return words.verdict(project, result.own_funds, result.scr)
    text = _("One year in {period} costs {loss} more than expected. A verdict needs the capital held.")
    return text.format(period=period, loss=_figures(project, result)[0].value)


def _what_breaks_it(result: Overview) -> str:
    nearest = min(result.stresses.values(), key=lambda each: each.breaks_at, default=None)
    if not (nearest and result.scr and 0 < nearest.breaks_at < math.inf):
        return ""
    stress = words.stress_text(result.today, nearest.stress, nearest.breaks_at)
    return _("What would take the ratio to 100 %: {stress}.").format(stress=stress)


def _findings(project: Project, result: Overview) -> Iterator[Finding]:
    solvency = result.today.solvency
    if solvency and solvency.own_funds < solvency.mcr:
        text = _("Own funds are below the MCR of {mcr}.").format(
            mcr=rounded_money(solvency.mcr, None, project.currency)
        )
        yield Finding(text, Tone.BAD, kind="below_mcr")
    losses = words.loss_findings(project, result.today.underwriting_result)
    yield from losses
    yield from triangle_findings(project)
    if result.process.certain_ruin:
        text = ruin_wording.certain_ruin_sentence(result.process, project)
        yield Finding(text, Tone.PLAIN if losses else Tone.WARNING, kind="certain_ruin")
    if result.has_ratio:
        yield from _about_the_floor(result)
        if not solvency and result.ratio < 1 and result.year.shortfall <= project.capital:
            text = _("The ratio credits no profit. With the {profit} expected next year, the capital would suffice.")
            profit = rounded_money(result.year.profit, None, project.currency)
            yield Finding(text.format(profit=profit), kind="counts_on_profit")
    if failed := [each.name for each in project.stresses if each.name not in result.stresses]:
        text = _("These stresses could not be worked out, and Stress tests says why: {names}.")
        yield Finding(text.format(names=", ".join(failed)), Tone.WARNING, kind="stress_failed")
    # The next steps say what hangs on an assumed limit.
    yield from capital_wording.tail_findings(project, result.year, None)
    yield from (Finding(text, Tone.WARNING, kind="premium_falls") for text in fall_warnings(project))


def _remarks(project: Project) -> Iterator[Finding]:
    if not any(line.held_reserve.amount for line in project.lines):
        yield Finding(_("No reserve has been entered, so old claims add no risk to these figures."), kind="no_reserve")
    yield from carried_on_curves(project)
    yield from ruin_wording.yearly_terms_findings(project)


def _about_the_floor(result: Overview) -> Iterator[Finding]:
    """Where today's verdict is good, and may not be true or may not last."""
    floor = result.target_ratio if result.ratio >= (result.target_ratio or math.inf) else 1.0
    if floor is None or result.ratio < floor:
        return
    named = formatting.percent(floor)
    if result.ratio_range and result.ratio_range[0] < floor:
        text = _("The range reaches below {floor}, so the verdict is not certain.").format(floor=named)
        yield Finding(text, Tone.WARNING, kind="range_below_floor")
    if missed := [year for year, ratio in enumerate(result.plan) if ratio < floor - 1e-8]:
        text = _("On the plan the ratio is under {floor} at the end of year {year}.")
        yield Finding(text.format(floor=named, year=missed[0]), Tone.WARNING, kind="plan_below_floor")


def _method(project: Project) -> str:
    if project.balance_sheet:
        ratio = _(
            "The ratio is own funds over the SCR of the standard formula. It is an estimate for management, not a "
            "filing."
        )
    else:
        ratio = _(
            "Without a balance sheet the ratio is the capital over One year's unexpected loss. It credits no profit."
        )
    within = _(
        "For its range, each assumed value is tried at another plausible one, and what is estimated from claims files "
        "and triangles at its 5 % and 95 % points. These effects are taken as independent, and added in squares. All "
        "other figures are those of their own pages, with those pages' settings."
    )
    return f"{ratio} {within}"
