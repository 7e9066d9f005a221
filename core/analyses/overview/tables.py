"""The Overview's three short tables."""

import math
from collections.abc import Collection

from core.analyses.overview.analysis import STEP, LineFigures, Overview
from core.base import formatting
from core.base.i18n import _
from core.narrative.solvency_wording import ratio_text
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Table
from core.project.model import Project
from core.sensitivity.assumed_ratio import Assumption
from core.sensitivity.tornado import Tornado, swing_names

_DRIVERS, _MOST_LINES = 8, 12


def lines_table(project: Project, result: Overview) -> Table:
    def row(name: str, lines: Collection[LineFigures]) -> list[Cell]:
        net, profit = sum(each.net_premium for each in lines), sum(each.expected_profit for each in lines)
        return [name, sum(each.premium for each in lines), 1 - profit / net if net > 0 else None, profit]

    shown = result.lines
    if len(shown) > _MOST_LINES:
        largest = sorted(shown, key=lambda name: -shown[name].premium)[: _MOST_LINES - 1]
        shown = {name: each for name, each in shown.items() if name in largest}
    rows = [row(name, [each]) for name, each in shown.items()]
    if rest := [each for name, each in result.lines.items() if name not in shown]:
        rows.append(row(_("Other lines"), rest))
    if project.has_several_lines:
        rows.append(row(_("The company"), result.lines.values()))
    columns = [
        Column(_("Line")),
        Column(_("Gross premium"), Style.MONEY, project.currency),
        Column(_("Net combined ratio"), Style.PERCENT, decimals=0),
        Column(_("Net result"), Style.MONEY, project.currency),
    ]
    note = _("Expected for next year. Net means after reinsurance; investment income and tax are left out.")
    if any(key.startswith("lines.") and key.endswith("premium.rate") for key in project.placeholders):
        note += " " + _("Lines whose own premium is unknown share the total as their claims do.")
    total = len(rows) - 1 if project.has_several_lines else None
    return Table("lines", _("Lines"), _("Business by line"), columns, rows, note, highlighted=total)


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
    return Table("drivers", _("Drivers"), _("What moves the capital most"), columns, rows, note)


def doubts(result: Overview) -> list[Assumption]:
    """All that the range comes from, the weightiest first, and then the assumed values that do not move the ratio."""
    estimated = [each for each in result.estimated if ratio_text(each.ratio) != ratio_text(result.ratio)]
    assumed = [each for each in result.assumptions if each.keys != ("capital",)]
    return sorted([*assumed, *estimated], key=lambda each: each.ratio)


def assumptions_table(project: Project, result: Overview) -> Table | None:
    """Without a ratio, it gives the unexpected loss."""

    def effect(each: Assumption) -> str:
        if not each.otherwise:
            return formatting.NO_VALUE
        if result.has_ratio:
            return ratio_text(each.ratio)
        return rounded_money(result.own_funds / each.ratio) if each.ratio else formatting.NO_VALUE

    rows = [[each.name, each.otherwise, effect(each)] for each in doubts(result)]
    last = (
        Column(_("Ratio"), Style.PERCENT)
        if result.has_ratio
        else Column(_("Unexpected loss"), Style.MONEY, project.currency)
    )
    note = _("The program assumed these values, or estimated them from the data. Entering a value confirms it.")
    if any(each.keys == ("common_variation",) for each in result.assumptions):
        note += " " + _("Common variation is how far a year's claim level moves in all lines at once.")
    columns = [Column(_("Assumed or estimated")), Column(_("If it were")), last]
    return Table("assumed", _("Assumptions"), _("Assumptions that matter most"), columns, rows, note) if rows else None
