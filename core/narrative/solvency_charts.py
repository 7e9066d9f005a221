"""The charts of the solvency ratio that several pages draw."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from core.base import formatting
from core.base.i18n import _
from core.engines.standard_formula import Solvency
from core.narrative.solvency_wording import ratio_name, ratio_text, ratio_tone
from core.presentation.answer import Tone
from core.presentation.bars import category_bars, waterfall_chart
from core.presentation.chart import Axis, Chart, Colour, Ink, Layer, Line, Note, Rule
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.project.model import Project
from core.project.regulator import PARTS

_COLOURS: dict[Tone, Colour] = {Tone.BAD: Ink.DANGER, Tone.WARNING: 1}


def charges_chart(
    project: Project,
    key: str,
    total_name: str,
    charges: Mapping[str, float],
    total: float,
    *then: tuple[str, str, float],
    horizontal: bool = False,
) -> Chart:
    """From the charges through diversification to their `total`; `then` has further steps as key, name and amount."""
    steps = [(name, _(PARTS[name]), charge) for name, charge in charges.items() if charge] or [("", "", 0.0)]
    summed = sum(charges.values())
    if not math.isclose(summed, total):
        is_given = key in PARTS and getattr(project.regulator.given, key) is not None
        steps.append(("", _("Overruled") if is_given else _("Diversification"), total - summed))
    steps += [step for step in then if step[2]]
    levels = list(accumulate(amount for _key, _name, amount in steps))
    title, names = _("What makes up {total}").format(total=total_name), [name for _key, name, _amount in steps]
    amounts = Axis(_("Capital required"), Style.MONEY, project.currency)
    chart = waterfall_chart(
        key, _("Total"), title, [*names, _("Total")], levels, amounts, rounded_money, horizontal=horizontal
    )
    return chart if horizontal else replace(chart, opens=[*(part for part, _name, _amount in steps), ""])


def scr_chart(project: Project, solvency: Solvency, *, horizontal: bool = False) -> Chart:
    """The SCR as a waterfall. Each upright bar opens the view that has its part's key."""
    modules = dict(sorted(solvency.modules.items(), key=lambda pair: -pair[1]))
    then = ("operational", _("Operational"), solvency.operational), ("", _("Tax relief"), -solvency.tax_relief)
    return charges_chart(project, "scr", _("the SCR"), modules, solvency.basic_scr, *then, horizontal=horizontal)


def _floors(project: Project, *, vertical: bool) -> list[Layer]:
    rules: list[Layer] = [Rule(formatting.percent(1), 1.0, vertical, Ink.DANGER)]
    if target := project.ratio_target:
        rules.append(Rule(_("Target {target}").format(target=formatting.percent(target)), target, vertical, Ink.TEXT))
    return rules


def stress_chart(project: Project, today: float, after: Mapping[str, float]) -> Chart:
    """The ratio today and after each stress, the worst first."""
    names = sorted(after, key=lambda name: -after[name])
    ratios = [*(after[name] for name in names), today]
    colours = [_COLOURS.get(ratio_tone(ratio, project.ratio_target), 0) for ratio in ratios[:-1]]
    return Chart(
        "stresses",
        _("Chart"),
        _("The ratio after each stress"),
        Axis(ratio_name(project), Style.PERCENT),
        Axis("", categories=[*names, _("Today")]),
        [*_floors(project, vertical=True), *category_bars(ratios, ratio_text, [*colours, Ink.MUTED], horizontal=True)],
    )


def year_names(project: Project, count: int) -> list[str]:
    """Today, and then each year's end."""
    date = project.valuation_date
    later = (str(date.year + year) if date else _("Year {number}").format(number=year) for year in range(1, count))
    return [_("Today"), *later]


def plan_chart(project: Project, ratios: Sequence[float], after: Mapping[str, Sequence[float]]) -> Chart:
    """The ratio at each year's end on the plan, and after some stresses."""
    years = np.arange(float(len(ratios)))
    others = [
        Line(name, years, np.array(each), place, dots=True) for place, (name, each) in enumerate(after.items(), 1)
    ]
    shown = [
        each for each in (*ratios, *np.ravel(list(after.values())), 1.0, project.ratio_target or 1) if np.isfinite(each)
    ]
    room = max(max(shown) - min(shown), 0.2)
    notes = [
        Note(ratio_text(each), year, each + 0.13 * room) for year, each in enumerate(ratios) if math.isfinite(each)
    ]
    return Chart(
        "plan",
        _("Chart"),
        _("The ratio over the plan"),
        Axis("", categories=year_names(project, len(ratios))),
        Axis(ratio_name(project), Style.PERCENT, limits=(min(shown) - 0.1 * room, max(shown) + 0.28 * room)),
        [
            Line(_("Plan"), years, np.array(ratios), bold=True, dots=True),
            *others,
            *_floors(project, vertical=False),
            *notes,
        ],
    )
