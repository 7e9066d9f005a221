"""The Overview's three short tables."""

import math

from core.analyses.overview.analysis import STEP, Overview
from core.analyses.overview.assumed import Assumed
from core.base import formatting
from core.base.i18n import _
from core.editing.fields import fields_under
from core.engines.year.uncertainty import predictive
from core.presentation.assumptions import name_of
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Table
from core.project.model import Project
from core.sensitivity.tornado import Tornado, swing_names

_DRIVERS, _MOST_LINES = 4, 12


def lines_table(project: Project, result: Overview) -> Table:
    shown = result.lines
    if len(shown) > _MOST_LINES:
        largest = sorted(shown, key=lambda name: -shown[name].premium)[: _MOST_LINES - 1]
        shown = {name: each for name, each in shown.items() if name in largest}
    rows: list[list[Cell]] = [
        [name, each.premium, each.combined_ratio, each.expected_profit] for name, each in shown.items()
    ]
    if rest := [each for name, each in result.lines.items() if name not in shown]:
        rows.append(
            [_("Other lines"), sum(each.premium for each in rest), None, sum(each.expected_profit for each in rest)]
        )
    if project.has_several_lines:
        premium = project.premium_rate * project.periods_a_year
        rows.append([_("The company"), premium, predictive(project, project).combined_ratio, result.year.profit])
    columns = [
        Column(_("Line")),
        Column(_("Premium"), Style.MONEY, project.currency),
        Column(_("Combined ratio"), Style.PERCENT, decimals=0),
        Column(_("Profit"), Style.MONEY, project.currency),
    ]
    note = _(
        "For a year. The combined ratio is before reinsurance; the expected profit is after it, without investment."
    )
    if any(key.startswith("lines.") and key.endswith("premium.rate") for key in project.placeholders):
        note += " " + _("Lines whose own premium is unknown share the total as their claims do, so their ratios agree.")
    total = len(rows) - 1 if project.has_several_lines else None
    return Table("lines", _("Lines"), _("Business by line"), columns, rows, note, highlighted=total, group=_("Tables"))


def _more(amount: float | None) -> str:
    if amount is None:
        return formatting.NO_VALUE
    if math.isinf(amount):
        return _("Out of reach")
    return f"+{rounded_money(amount, (0.0, 2 * amount))}" if amount else "0"


def _measure_column(project: Project, measure: str) -> Column:
    return Column(_("One year") if measure == "one_year" else _("Unlimited horizon"), Style.NUMBER, project.currency)


def drivers_table(project: Project, result: Overview, drivers: Tornado) -> Table:
    names = swing_names(project, result.leading == "one_year")
    rises = [
        (names[each.key], max(each.capital_lowered, each.capital_raised) - drivers.capital) for each in drivers.swings
    ]
    rows = [[name, _more(rise)] for name, rise in sorted(rises, key=lambda pair: -pair[1])[:_DRIVERS] if rise > 0]
    step = formatting.percent(STEP)
    columns = [Column(_("If {step} worse").format(step=step)), _measure_column(project, result.leading)]
    note = _(
        "How much more capital is needed if one of them moves by {step} of itself. The premium stays the same when "
        "the claims change."
    ).format(step=step)
    rows = rows or [[_("No one of them moves it"), ""]]
    return Table("drivers", _("Drivers"), _("What moves the capital most"), columns, rows, note, group=_("Tables"))


def assumptions_table(project: Project, assumed: tuple[Assumed, ...]) -> Table:
    def name(each: Assumed) -> str:
        text = name_of(each.keys[0])
        values = {(field.text, field.unit) for key in each.keys for field in fields_under(project, key)}
        shares = [f", {value}{formatting.NBSP}%" for value, unit in values if unit == "%" and len(values) == 1]
        return text[:1].upper() + text[1:] + "".join(shares)

    title = _("Assumptions to confirm")
    if not assumed:
        return Table("assumed", _("To confirm"), title, [Column("")], [[_("None")]], in_report=False, group=_("Tables"))
    measures = ("one_year", "unlimited")
    rows = [[name(each), *(_more(each.rises.get(measure)) for measure in measures)] for each in assumed]
    columns = [Column(_("If a third off")), *(_measure_column(project, measure) for measure in measures)]
    note = _(
        "How much more capital is needed if one of them is a third off. The program put these values in: they come "
        "neither from the data nor from the analyst."
    )
    return Table("assumed", _("To confirm"), title, columns, rows, note, group=_("Tables"))
