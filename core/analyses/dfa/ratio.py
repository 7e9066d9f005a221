"""The solvency ratio on the plan's scenarios: its fan, and the chance of falling short in each year."""

from dataclasses import dataclass

import numpy as np

from core.analyses.dfa import views
from core.analyses.dfa.estimates import FAN_LEVELS, Moments, Spread, fan
from core.analyses.dfa.result import Ratios, RatioYear
from core.base import formatting
from core.base.arrays import Floats, Integers
from core.base.i18n import _
from core.base.intervals import Estimate
from core.engines.projection import Sheet
from core.narrative.solvency_charts import year_names
from core.narrative.solvency_wording import ratio_name, ratio_text
from core.presentation.chart import Axis, Chart, Ink, Layer, Points, Rule
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.model import Project


def _checked_months(horizon: int) -> list[int]:
    return [*range(12, horizon, 12), horizon]


@dataclass
class RatioTally:
    amounts: Moments
    """Own funds and the SCR, at each year's end."""
    short: Integers
    """[at the year's end or by then, the target or 100 %, year]"""
    samples: list[Floats]

    @classmethod
    def of(cls, own_funds: Floats, scr: Floats, target: float, *, sampled: bool) -> "RatioTally":
        months = _checked_months(len(scr) - 1)
        below = np.stack([own_funds[1:] < floor * scr[1:] for floor in (target, 1.0)])
        short = np.stack([below, np.logical_or.accumulate(below, axis=1)])[:, :, np.subtract(months, 1)].sum(axis=-1)
        samples = [np.divide(own_funds, scr, out=np.full_like(scr, np.nan), where=scr > 0)] if sampled else []
        return cls(Moments(np.stack([own_funds[months], scr[months]])), short, samples)

    def absorb(self, other: "RatioTally") -> None:
        self.amounts.absorb(other.amounts)
        self.short += other.short
        self.samples += other.samples

    def result(self, sheet: Sheet, target: float) -> Ratios:
        quantiles, amounts = fan(np.concatenate(self.samples, axis=-1)), self.amounts
        years = []
        for year, month in enumerate(_checked_months(quantiles.shape[1] - 1)):
            own_funds, scr = (Spread.of(amounts.mean[at, year], amounts.sd[at, year], amounts.count) for at in (0, 1))
            at_end, by_then = ([Estimate.of_count(int(n), amounts.count) for n in row] for row in self.short[..., year])
            planned = None if month % 12 else sheet.expected[year + 1]
            years.append(
                RatioYear(
                    month=month,
                    own_funds=own_funds,
                    scr=scr,
                    median=float(quantiles[len(FAN_LEVELS) // 2, month]),
                    below_target=at_end[0],
                    below_scr=at_end[1],
                    ever_below_target=by_then[0],
                    ever_below_scr=by_then[1],
                    planned_own_funds=planned.own_funds if planned else None,
                    planned_ratio=planned.ratio if planned else None,
                )
            )
        return Ratios(sheet.expected[0].ratio, target, quantiles, tuple(years))


def date_names(project: Project, ratios: Ratios) -> list[str]:
    """Of each of its years' ends, or of a horizon that ends inside one."""
    names = year_names(project, len(ratios.years) + 1)[1:]
    return [
        _("Month {number}").format(number=year.month) if year.month % 12 else name
        for name, year in zip(names, ratios.years, strict=True)
    ]


def ratio_views(project: Project, ratios: Ratios) -> list[Chart | Table]:
    layers: list[Layer] = [Rule(formatting.percent(1), 1.0, colour=Ink.DANGER)]
    if ratios.target != 1:
        label = _("Target {target}").format(target=formatting.percent(ratios.target))
        layers.append(Rule(label, ratios.target, colour=Ink.TEXT))
    if planned := [(year.month, year.planned_ratio) for year in ratios.years if year.planned_ratio is not None]:
        months, expected = np.array(planned).T
        layers.append(Points(_("On Stress tests"), months, expected, 1, "diamond", 10))
    name = ratio_name(project)
    title = _("The solvency ratio month by month")
    chart = views.fan_chart("ratio", _("Chart"), title, Axis(name, Style.PERCENT), ratios.fan, *layers, group=name)
    return [chart, _years_table(project, ratios)]


def _years_table(project: Project, ratios: Ratios) -> Table:
    def amount(spread: Spread) -> Quantity:
        return Quantity(spread.mean, Style.MONEY, views.shown_decimals(spread.mean, spread.error))

    years, floors = ratios.years, {ratios.target: "target", 1.0: "scr"}
    rows: list[list[Cell | Quantity]] = [
        [_("Mean own funds"), *(amount(year.own_funds) for year in years)],
        [_("Mean SCR"), *(amount(year.scr) for year in years)],
        [_("Median ratio"), *(ratio_text(year.median) for year in years)],
        [_("On Stress tests"), *(year.planned_ratio and ratio_text(year.planned_ratio) for year in years)],
    ]
    for when, label in ("", _("Chance of ending below {ratio}")), ("ever_", _("Chance of having been below {ratio}")):
        for floor, name in floors.items():
            chances = (views.chance(getattr(year, f"{when}below_{name}")) for year in years)
            rows.append([label.format(ratio=formatting.percent(floor)), *chances])
    columns = [Column(project.currency), *(Column(name, Style.NUMBER) for name in date_names(project, ratios))]
    note = _("“Having been below” counts the end of every month so far. No one raises capital or cuts risk on the way.")
    title = _("The chance of falling short in each year")
    return Table("ratio_years", _("By year"), title, columns, rows, note, group=ratio_name(project))
