"""The comparison as figures, a sentence, waterfalls and tables."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from core.base import formatting
from core.base.i18n import N_, _
from core.comparison.stages import STEPS
from core.comparison.steps import Comparison, Step, aligned
from core.narrative.solvency_wording import ratio_name, ratio_text, ratio_tone
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.bars import waterfall_chart, without_noise
from core.presentation.chart import Axis, Bars, Chart
from core.presentation.differences import differences
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Table
from core.project.model import Project

_OF_THE_SHEET = {"ratio": N_("Solvency ratio"), "own_funds": N_("Own funds"), "scr": N_("SCR")}
_CAPITALS = {"one_year": N_("One-year capital"), "unlimited": N_("Capital for an unlimited horizon")}
_MEASURES = _OF_THE_SHEET | _CAPITALS
_TABS = _MEASURES | {"one_year": N_("One year"), "unlimited": N_("Unlimited horizon")}
_MOST_UPRIGHT = 6
"""With more steps their names fit only beside the bars."""


def present_change(earlier: Project, project: Project, result: Comparison) -> Answer:
    """It leads with the solvency ratio where both projects have a balance sheet."""
    earlier, measures = aligned(earlier, project), list(_MEASURES if result.has_ratios else _CAPITALS)
    moved = [key for key in measures if any(_effects(result, key))]
    views: list[Chart | Table] = [_chart(project, result, key) for key in moved]
    views += [_steps_table(project, result, measures)] if result.steps else []
    method = _(
        "The changes are made one kind at a time, in the order shown, and the capital is worked out after each. "
        "Another order would share out the same total somewhat differently."
    )
    return Answer(
        _figures(earlier, project, result),
        _ratio_sentence(result) if "ratio" in moved else _sentence(project, result, moved),
        list(_findings(earlier, project)),
        [*views, _changes_table(earlier, project)],
        method,
    )


def _findings(earlier: Project, project: Project) -> Iterator[Finding]:
    if earlier.currency.strip() != project.currency.strip():
        text = _("The two projects name different currency units, “{first}” and “{second}”. Nothing is converted.")
        yield Finding(text.format(first=earlier.currency, second=project.currency), Tone.WARNING, kind="other_currency")
    if not {line.name for line in earlier.lines} & {line.name for line in project.lines}:
        text = _("The projects have no line in common, so the change in the business cannot be taken apart.")
        yield Finding(text, kind="no_common_line")
    if bool(earlier.balance_sheet) != bool(project.balance_sheet):
        text = _("Only one of the projects has a balance sheet, so their solvency ratios cannot be compared.")
        yield Finding(text, kind="one_balance_sheet")


def _figures(earlier: Project, project: Project, result: Comparison) -> list[Figure]:
    def figure(label: str, before: float, now: float) -> Figure:
        return Figure(label, _money(now, project.currency), _("earlier {amount}").format(amount=_money(before)))

    before, now, figures = result.earlier, result.now, []
    if now.ratio is not None:
        detail = "" if before.ratio is None else _("earlier {amount}").format(amount=ratio_text(before.ratio))
        tone = ratio_tone(now.ratio, project.ratio_target)
        figures.append(Figure(ratio_name(project), ratio_text(now.ratio), detail, tone))
    amounts = ("own_funds", "scr", "one_year") if result.has_ratios else _CAPITALS
    figures += [figure(_(_MEASURES[key]), *_ends(result, key)) for key in amounts]
    sides = (earlier, before.own_funds), (project, now.own_funds)
    if not (result.has_ratios or any("capital" in each.placeholders and funds is None for each, funds in sides)):
        figures.append(figure(_("Capital held"), *(each.capital if funds is None else funds for each, funds in sides)))
    return figures


def _ends(result: Comparison, measure: str) -> tuple[float, float]:
    return getattr(result.earlier, measure), getattr(result.now, measure)


def _levels(result: Comparison, measure: str) -> list[float]:
    return without_noise([getattr(each, measure) for each in (result.earlier, *(step.after for step in result.steps))])


def _effects(result: Comparison, measure: str) -> list[float]:
    return [0.0 if after == before else after - before for before, after in pairwise(_levels(result, measure))]


def _money(amount: float, currency: str = "") -> str:
    return rounded_money(amount, None, currency) if math.isfinite(amount) else _("Out of reach")


def _percent(ratio: float) -> str:
    return formatting.percent(ratio, 1) if math.isfinite(ratio) else formatting.NO_VALUE


def _name(step: Step) -> str:
    return "; ".join(_(STEPS[each]) for each in step.changes)


def _ratio_sentence(result: Comparison) -> str:
    before, now = _ends(result, "ratio")
    parts = [
        _("{measure}: from {before} to {now}.").format(
            measure=_("Solvency ratio"), before=ratio_text(before), now=ratio_text(now)
        )
    ]
    effects = [pair for pair in zip(_effects(result, "ratio"), result.steps, strict=True) if math.isfinite(pair[0])]
    causes = {
        -1: _("“{change}” takes the most off, {points} points."),
        1: _("“{change}” adds the most, {points} points."),
    }
    for sign in sorted(causes, reverse=now > before) if effects else ():
        effect, step = max(effects, key=lambda pair: sign * pair[0])
        if sign * effect >= 0.0005:
            parts.append(causes[sign].format(change=_name(step), points=formatting.fixed(100 * abs(effect), 1)))
    return " ".join(parts)


def _sentence(project: Project, result: Comparison, moved: list[str]) -> str:
    if not moved:
        return _("Nothing has changed that moves the required capital.")
    effects, (before, now) = _effects(result, moved[0]), _ends(result, moved[0])
    largest = max(range(len(effects)), key=lambda place: abs(effects[place]))
    words = {"measure": _(_MEASURES[moved[0]]), "before": _money(before), "now": _money(now, project.currency)}
    text = _("{measure}: from {before} to {now}.").format(**words)
    if math.isinf(effects[largest]) or moved[0] == "own_funds":
        return text
    cause = (
        _("“{change}” adds the most, {amount}.") if effects[largest] > 0 else _("“{change}” saves the most, {amount}.")
    )
    amount = _money(abs(effects[largest]), project.currency)
    return f"{text} {cause.format(change=_name(result.steps[largest]), amount=amount)}"


def _chart(project: Project, result: Comparison, measure: str) -> Chart:
    (first, *later), name = _levels(result, measure), _(_MEASURES[measure])
    moving = [
        (step, level)
        for step, level, effect in zip(result.steps, later, _effects(result, measure), strict=True)
        if effect
    ]
    axis = Axis(_("Required capital") if measure in _CAPITALS else name, Style.MONEY, project.currency)
    chart = waterfall_chart(
        measure,
        _(_TABS[measure]),
        _("{measure}: what each change explains").format(measure=name),
        [_("Earlier"), *(_name(step) for step, _level in moving), _("Now")],
        [first, *(level for _step, level in moving)],
        Axis(name, Style.PERCENT) if measure == "ratio" else axis,
        _percent if measure == "ratio" else _money,
        _note(result) if measure in ("ratio", "own_funds") else "",
        horizontal=len(moving) > _MOST_UPRIGHT,
    )
    if measure not in ("ratio", "own_funds"):
        return chart
    # Here a rise is the good news.
    layers = [
        replace(each, colour=3 - each.colour) if isinstance(each, Bars) and each.colour in (1, 2) else each
        for each in chart.layers
    ]
    return replace(chart, layers=layers)


def _note(result: Comparison) -> str:
    text = _("“Market values and cash” is the change in total assets, with premiums received and claims paid.")
    return text if any("market_values" in step.changes for step in result.steps) else ""


def _steps_table(project: Project, result: Comparison, measures: list[str]) -> Table:
    def cells(values: list[float]) -> list[Cell]:
        return [each if math.isfinite(each) else None for each in values]

    by_step = zip(result.steps, *(_effects(result, key) for key in measures), strict=True)
    rows: list[list[Cell]] = [
        [_("Earlier"), *cells([_ends(result, key)[0] for key in measures])],
        *([_name(step), *cells(effects)] for step, *effects in by_step),
        [_("Now"), *cells([_ends(result, key)[1] for key in measures])],
    ]
    amounts = (abs(each) for key in measures if key != "ratio" for each in _levels(result, key))
    decimals = formatting.decimals_for(max(filter(math.isfinite, amounts), default=1.0), 4)
    columns = [Column(_("Change"))] + [
        Column(
            _(_MEASURES[key]),
            *((Style.PERCENT, "", 1) if key == "ratio" else (Style.MONEY, project.currency, decimals)),
        )
        for key in measures
    ]
    note = _("Volume is the growth or fall that the claim rate and the premium have in common. A dash is out of reach.")
    if not any("volume" in step.changes for step in result.steps) and all(None not in row for row in rows):
        note = ""
    note = f"{note} {_note(result)}".strip()
    return Table("steps", _("Table"), _("What each change explains"), columns, rows, note, highlighted=len(rows) - 1)


def _changes_table(earlier: Project, project: Project) -> Table:
    rows = [list(each) for each in differences(earlier, project)] or [
        [_("No difference"), formatting.NO_VALUE, formatting.NO_VALUE]
    ]
    columns = [Column(_("Parameter")), Column(_("Earlier"), Style.NUMBER), Column(_("Now"), Style.NUMBER)]
    return Table("changes", _("What changed"), _("What changed"), columns, rows)
