"""The Overview's charts."""

import math
import textwrap
from dataclasses import replace

import numpy as np

from core.analyses.overview.analysis import Overview
from core.analyses.overview.fan import PATHS, Fan
from core.base import formatting
from core.base.i18n import _
from core.engines.solver import Solution
from core.narrative import capital_wording, ruin_charts, solvency_charts
from core.narrative.equilibrium_views import equilibrium_figure, equilibrium_sentence
from core.narrative.solvency_wording import funds_name
from core.presentation.bars import with_room_for_texts
from core.presentation.chart import Axis, Band, Bars, Chart, Ink, Layer, Line, Note, Points, Rule
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.project.model import Project

_NAME_WIDTH, _WORST = 22, 4
_LONGEST_RANGE = 1.6
"""Over the longest bar. A range that goes further is cut, and its end is written instead."""


def requirement_chart(project: Project, result: Overview) -> Chart | None:
    if solvency := result.today.solvency:
        chart = solvency_charts.scr_chart(project, solvency, horizontal=True)
        return with_room_for_texts(replace(chart, key="requirement", tab=_("SCR")))
    if result.sources is None:
        return None
    name, title = _("Unexpected loss"), _("What makes up the unexpected loss")
    steps, note = capital_wording.source_steps(result.sources), capital_wording.sources_note()
    return with_room_for_texts(capital_wording.steps_chart(project, "requirement", name, title, steps, name, note))


def stresses_chart(project: Project, result: Overview) -> Chart:
    worst = {name: each.ratio for name, each in list(result.stresses.items())[:_WORST]}
    chart = solvency_charts.stress_chart(project, result.ratio, worst)
    return with_room_for_texts(replace(chart, tab=_("Stresses"), title=_("The ratio after the worst stresses")))


def years_chart(project: Project, result: Overview) -> Chart:
    return replace(solvency_charts.plan_chart(project, result.plan, {}), tab=_("Plan"))


def measure_names(project: Project, result: Overview) -> dict[str, str]:
    return {
        "one_year": _("One year, {level}").format(level=formatting.percent(result.year.level)),
        "unlimited": _("Unlimited horizon, {level}").format(level=formatting.percent(project.target)),
        "standard_formula": _("Solvency II premium and reserve risk"),
        "fixed_margin": _("Solvency I style margin"),
    }


def capital_chart(project: Project, result: Overview) -> Chart:
    held = None if "capital" in project.placeholders else project.capital
    rows = list(result.measures.items())[::-1]
    longest = max(each for each in (held or 0.0, *(each.capital for _key, each in rows)) if math.isfinite(each))
    cut_at = _LONGEST_RANGE * longest
    layers: list[Layer] = []
    x, y, ends, notes = [], [], [], []
    for place, (key, measure) in enumerate(rows):
        finite, own = math.isfinite(measure.capital), key in ("one_year", "unlimited")
        colour = Ink.DANGER if held is not None and measure.capital > held else 0 if own else Ink.MUTED
        text = rounded_money(measure.capital, measure.range) if finite else _("Out of reach")
        top = np.array([measure.capital if finite else 0.0])
        layers.append(Bars("", np.array([float(place)]), top, 0.46, 0.0, colour, True, (text,)))
        if measure.range and finite and measure.range[1] > measure.range[0]:
            x += [measure.range[0], min(measure.range[1], cut_at), math.nan]
            y += [place - 0.36] * 3
            ends += [(end, place - 0.36) for end in measure.range if end <= cut_at]
            if measure.range[1] > cut_at:
                end = rounded_money(measure.range[1], measure.range) if measure.range[1] < math.inf else "∞"
                notes.append(Note(f"→ {end}", cut_at, place - 0.36))
    if x:
        layers.append(Line(_("Range that the data allows"), np.array(x), np.array(y), Ink.TEXT, dashes=0))
        layers.append(Points("", np.array(ends)[:, 0], np.array(ends)[:, 1], Ink.TEXT, "circle", 4))
    if held is not None:
        label = _("Capital held {amount}").format(amount=formatting.money(held))
        layers.append(Rule(label, held, vertical=True, colour=Ink.GOOD, dashes=0))
    names = measure_names(project, result)
    widest = float(np.nanmax([1.45 * longest, *(1.03 * each for each in x)])) or 1.0
    return Chart(
        "capital",
        _("Capital"),
        _("Capital needed") if held is None else _("Capital needed and capital held"),
        Axis(_("Capital"), Style.MONEY, project.currency, limits=(0.0, widest)),
        Axis(
            "",
            categories=[textwrap.fill(names[key], _NAME_WIDTH) for key, _measure in rows],
            limits=(-0.6, len(rows) - 0.5),
        ),
        [*layers, *notes],
        _(
            "One year: the capital that keeps the company solvent at the end of next year with that probability. "
            "Unlimited horizon: the capital with which it is never ruined, with that probability. Fixed-ratio margin: "
            "a set share of premium or claims, as under Solvency I. None is the whole of a regulator's requirement."
        ),
    )


def survival_chart(project: Project, result: Overview, solution: Solution) -> Chart:
    largest, found = ruin_charts.capital_range(project, [solution]), result.equilibrium
    title, note, marks = _("Survival φ(u)"), "", ruin_charts.held_capital_rules(project)
    names = [funds_name(project)] * len(marks)
    if found and found.safer_below:
        title, note = _("Survival φ(u); no equilibrium capital"), equilibrium_sentence(project, found)
    if found and found.capital is not None:
        amount = equilibrium_figure(project, found).value
        title = _("Survival φ(u); equilibrium capital {capital}").format(capital=amount)
        if found.capital < largest:
            marks.append(Rule(_("Equilibrium"), found.capital, vertical=True, colour=2))
            names.append(_("Equilibrium"))
    capitals = largest * np.linspace(0, 1, 121) ** 1.5
    low, high = ruin_charts.axis_near_target(project, solution).limits or (0.0, 1.0)
    layers: list[Layer] = [
        Line(_("Survival"), capitals, 1 - solution.ruin(capitals), bold=True),
        ruin_charts.target_rule(project),
        *marks,
        *(Note(names[at], mark.value, low + (0.12 + 0.2 * at) * (high - low)) for at, mark in enumerate(marks)),
    ]
    y = Axis(_("Survival"), Style.PROBABILITY, limits=(low, high))
    return Chart("survival", _("Survival"), title, ruin_charts.capital_axis(project, largest), y, layers, note)


def fan_chart(project: Project, fan: Fan) -> Chart:
    low, lower, median, upper, high = fan.quantiles
    layers: list[Layer] = [
        Band(_("5 to 95 % of paths"), fan.months, low, high, opacity=0.12),
        Band(_("25 to 75 %"), fan.months, lower, upper, opacity=0.25),
        Line(_("Median"), fan.months, median, bold=True),
        Rule("", 0.0, colour=Ink.TEXT, dashes=0),
    ]
    x, y = Axis(_("Month"), Style.COUNT, limits=(0, 12)), Axis(_("Capital"), Style.MONEY, project.currency)
    reserved = any(line.held_reserve.amount for line in project.lines)
    note = _("{paths} simulated years, with the reserves' run-off.") if reserved else _("{paths} simulated years.")
    note = note.format(paths=formatting.count(PATHS))
    return Chart("fan", _("Paths"), _("Capital over next year"), x, y, layers, note)
