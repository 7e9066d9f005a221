"""The verdict, and the parts that stand under it."""

import math
from collections.abc import Iterator

from core.analyses.overview import charts, tables
from core.analyses.overview.analysis import Overview
from core.base import formatting
from core.base.i18n import N_, _
from core.building.premium_checks import fall_warnings
from core.narrative import capital_wording, ruin_wording
from core.presentation.answer import Answer, Figure, Finding, Tile, Tone
from core.presentation.chart import Chart
from core.presentation.headline import money_figure, rounded_money
from core.presentation.table import Table
from core.project.model import Project

_TILES = (
    Tile("capital", "one_year"),
    Tile("survival", "survival"),
    Tile("fan", "simulation"),
    Tile("lines", "fit"),
    Tile("drivers", "sweep"),
    Tile("assumed", "fit"),
)
_NEEDS = {
    "one_year": N_("{amount} to end next year solvent with a probability of {level}"),
    "unlimited": N_("{amount} never to be ruined with a probability of {target}"),
    "standard_formula": N_("{amount} for Solvency II premium and reserve risk"),
    "fixed_margin": N_("{amount} by fixed ratios of premium and claims"),
}


def present(project: Project, result: Overview) -> Answer:
    parts: list[Chart | Table | None] = [
        charts.capital_chart(project, result),
        charts.survival_chart(project, result),
        charts.fan_chart(project, result.fan) if result.fan else None,
        tables.lines_table(project, result),
        tables.drivers_table(project, result, result.drivers) if result.drivers else None,
        None if result.assumptions is None else tables.assumptions_table(project, result.assumptions),
    ]
    method = _(
        "The capitals are those of the One year and Survival pages, with their settings. A range runs from the 5 % to "
        "the 95 % point of what the claims files leave open."
    )
    findings = [*_findings(project, result), *capital_wording.assumptions(project, result.year, result.assumed_limit)]
    views = [part for part in parts if part]
    verdict, limit = _verdict(project, result), result.assumed_limit
    if limit and capital_wording.hangs_on_limit(result.year, limit):
        verdict += " " + capital_wording.limit_sentence(project, result.year, limit)
    return Answer(_figures(project, result), verdict, findings, views, method, tiles=_TILES)


def _figures(project: Project, result: Overview) -> list[Figure]:
    names = charts.measure_names(project, result)
    figures = [
        money_figure(names[key], each.capital, each.range, project.currency)
        if math.isfinite(each.capital)
        else Figure(names[key], _("Out of reach"))
        for key, each in list(result.measures.items())[:3]
    ]
    if "capital" in project.placeholders:
        return figures
    covered = all(each.capital <= project.capital for each in result.measures.values())
    held = formatting.money(project.capital, project.currency)
    return [Figure(_("Capital held"), held, tone=Tone.GOOD if covered else Tone.BAD), *figures]


def _verdict(project: Project, result: Overview) -> str:
    def need(key: str) -> str:
        measure = result.measures[key]
        levels = {"level": formatting.percent(result.year.level), "target": formatting.percent(project.target)}
        return _(_NEEDS[key]).format(amount=rounded_money(measure.capital, measure.range, project.currency), **levels)

    finite = {key: each for key, each in result.measures.items() if math.isfinite(each.capital)}
    highest = max(finite, key=lambda key: finite[key].capital)
    if "capital" in project.placeholders:
        own = result.leading if result.leading in finite else highest
        if own == highest:
            return _("The company needs {need}.").format(need=need(own))
        return _("The company needs {need}, and {other}.").format(need=need(own), other=need(highest))
    missed = [key for key, each in result.measures.items() if each.capital > project.capital]
    if not missed:
        text = _("Capital of {capital} covers {measures}. The highest is {need}.")
        if any(each.range and each.range[1] > project.capital for each in finite.values()):
            text = _(
                "Capital of {capital} covers {measures}, though not the top of their range. The highest is {need}."
            )
    elif highest not in missed:
        text = _("Capital of {capital} covers {need}, but no capital meets the target over an unlimited horizon.")
    elif len(missed) == len(result.measures):
        text = _("Capital of {capital} falls short on every measure. The company needs {need}.")
    else:
        text = _("Capital of {capital} falls short on {missed} of the {all} measures. The company needs {need}.")
    whole = "standard_formula" in result.measures
    return text.format(
        capital=formatting.money(project.capital, project.currency),
        measures=_("every measure") if whole else _("the measures worked out (Solvency II needs a segment)"),
        need=need(highest),
        missed=len(missed),
        all=len(result.measures),
    )


def _findings(project: Project, result: Overview) -> Iterator[Finding]:
    if result.process.certain_ruin:
        yield Finding(ruin_wording.certain_ruin_sentence(result.process, project), Tone.WARNING, kind="certain_ruin")
    elif result.year.profit < 0:
        text = _("The business is expected to lose money before investment income.")
        yield Finding(text, Tone.WARNING, kind="expected_loss")
    # The verdict itself says what hangs on an assumed limit.
    yield from capital_wording.tail_findings(project, result.year, None)
    yield from (Finding(text, Tone.WARNING, kind="premium_falls") for text in fall_warnings(project))
    if result.measures["one_year"].capital == 0:
        text = _("The expected profit covers even the bad year, so the year's end needs no capital.")
        yield Finding(text, kind="counts_on_profit")
    if "standard_formula" not in result.measures:
        text = _("The Solvency II figure can be the highest. It appears once every line has a regulator's segment.")
        yield Finding(text, kind="no_segment")
    if not any(line.held_reserve.amount for line in project.lines):
        yield Finding(_("No reserve has been entered, so old claims add no risk to these figures."), kind="no_reserve")
    yield from (Finding(text, kind="yearly_terms") for text in ruin_wording.yearly_terms_texts(project))
