"""The comparison as figures, a sentence, waterfalls and tables."""

import math
from itertools import pairwise

from core.base import formatting
from core.base.i18n import N_, _
from core.comparison.steps import STEPS, Comparison, Step, aligned
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.bars import waterfall, without_noise
from core.presentation.chart import Axis, Chart
from core.presentation.differences import differences
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Table
from core.project.model import Project

_MEASURES = {"one_year": N_("One-year capital"), "unlimited": N_("Capital for an unlimited horizon")}


def present_change(earlier: Project, project: Project, result: Comparison) -> Answer:
    """The comparison with an earlier project, as a page shows it."""
    earlier = aligned(earlier, project)
    held = _figure(_("Capital held"), earlier.capital, project.capital, project.currency)
    figures = [_figure(_(name), *_ends(result, key), project.currency) for key, name in _MEASURES.items()]
    figures += [] if "capital" in (*earlier.placeholders, *project.placeholders) else [held]
    findings = []
    if earlier.currency.strip() != project.currency.strip():
        text = _("The two projects name different currency units, “{first}” and “{second}”. Nothing is converted.")
        findings.append(
            Finding(text.format(first=earlier.currency, second=project.currency), Tone.WARNING, kind="other_currency")
        )
    if not {line.name for line in earlier.lines} & {line.name for line in project.lines}:
        text = _("The projects have no line in common, so the change in the business cannot be taken apart.")
        findings.append(Finding(text, kind="no_common_line"))
    moved = [key for key in _MEASURES if any(_effects(result, key))]
    views: list[Chart | Table] = [_chart(project, result, key) for key in moved]
    views += [_steps_table(project, result)] if result.steps else []
    method = _(
        "The changes are made one kind at a time, in the order shown, and the capital is worked out after each. "
        "Another order would share out the same total somewhat differently."
    )
    return Answer(
        figures, _sentence(project, result, moved), findings, [*views, _changes_table(earlier, project)], method
    )


def _ends(result: Comparison, measure: str) -> tuple[float, float]:
    return getattr(result.earlier, measure), getattr(result.now, measure)


def _levels(result: Comparison, measure: str) -> list[float]:
    return without_noise([getattr(each, measure) for each in (result.earlier, *(step.after for step in result.steps))])


def _effects(result: Comparison, measure: str) -> list[float]:
    return [0.0 if after == before else after - before for before, after in pairwise(_levels(result, measure))]


def _money(amount: float, currency: str = "") -> str:
    return rounded_money(amount, None, currency) if math.isfinite(amount) else _("Out of reach")


def _figure(label: str, before: float, now: float, currency: str) -> Figure:
    return Figure(label, _money(now, currency), _("earlier {amount}").format(amount=_money(before)))


def _name(step: Step) -> str:
    return "; ".join(_(STEPS[each]) for each in step.changes)


def _sentence(project: Project, result: Comparison, moved: list[str]) -> str:
    if not moved:
        return _("Nothing has changed that moves the required capital.")
    effects, (before, now) = _effects(result, moved[0]), _ends(result, moved[0])
    largest = max(range(len(effects)), key=lambda place: abs(effects[place]))
    words = {"measure": _(_MEASURES[moved[0]]), "before": _money(before), "now": _money(now, project.currency)}
    text = _("{measure}: from {before} to {now}.").format(**words)
    if math.isinf(effects[largest]):
        return text
    cause = (
        _("“{change}” adds the most, {amount}.") if effects[largest] > 0 else _("“{change}” saves the most, {amount}.")
    )
    return " ".join(
        [
            text,
            cause.format(change=_name(result.steps[largest]), amount=_money(abs(effects[largest]), project.currency)),
        ]
    )


def _chart(project: Project, result: Comparison, measure: str) -> Chart:
    names = [_("Earlier"), *map(_name, result.steps), _("Now")]
    title = _("{measure}: what each change explains").format(measure=_(_MEASURES[measure]))
    y = Axis(_("Required capital"), Style.MONEY, project.currency)
    tab = _("One year") if measure == "one_year" else _("Unlimited horizon")
    return Chart(measure, tab, title, Axis("", categories=names), y, waterfall(_levels(result, measure), _money))


def _steps_table(project: Project, result: Comparison) -> Table:
    def cells(values: list[float]) -> list[Cell]:
        return [each if math.isfinite(each) else None for each in values]

    by_step = zip(result.steps, *(_effects(result, key) for key in _MEASURES), strict=True)
    rows: list[list[Cell]] = [
        [_("Earlier"), *cells([_ends(result, key)[0] for key in _MEASURES])],
        *([_name(step), *cells(effects)] for step, *effects in by_step),
        [_("Now"), *cells([_ends(result, key)[1] for key in _MEASURES])],
    ]
    largest = max((each for key in _MEASURES for each in _levels(result, key) if math.isfinite(each)), default=1.0)
    decimals = formatting.decimals_for(largest, 4)
    columns = [
        Column(_("Change")),
        *(Column(_(name), Style.MONEY, project.currency, decimals) for name in _MEASURES.values()),
    ]
    note = _("Volume is the growth or fall that the claim rate and the premium have in common. A dash is out of reach.")
    if not any("volume" in step.changes for step in result.steps) and all(None not in row for row in rows):
        note = ""
    return Table("steps", _("Table"), _("What each change explains"), columns, rows, note, highlighted=len(rows) - 1)


def _changes_table(earlier: Project, project: Project) -> Table:
    rows = [list(each) for each in differences(earlier, project)] or [
        [_("No difference"), formatting.NO_VALUE, formatting.NO_VALUE]
    ]
    columns = [Column(_("Parameter")), Column(_("Earlier"), Style.NUMBER), Column(_("Now"), Style.NUMBER)]
    return Table("changes", _("What changed"), _("What changed"), columns, rows)
