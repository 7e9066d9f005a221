"""The Data page's charts, table and words on catastrophes."""

from collections.abc import Iterator, Mapping

import numpy as np

from core.analyses.fit.perils import DRAWN, PerilFacts
from core.base import formatting
from core.base.i18n import _
from core.experience.from_register import usable
from core.experience.own_events import own_events
from core.narrative.perils import carried_on_curves, short_histories
from core.presentation.answer import Answer, Figure, Finding
from core.presentation.chart import Axis, Chart, Ink, Layer, Line, Points, Rule
from core.presentation.headline import rounded_money
from core.presentation.styles import Style, titled
from core.presentation.table import Cell, Column, Table
from core.project.model import Project
from core.project.perils import Peril

_IN_TABLE = (10, 50, 100, 200, 1000)
Perils = Mapping[str, PerilFacts]


def views(project: Project, perils: Perils) -> list[Chart | Table]:
    charts = [_chart(project, place, peril, perils[peril.name]) for place, peril in enumerate(project.perils)]
    return [*charts, *([_table(project, perils)] if perils else []), *_event_tables(project)]


def findings(project: Project, perils: Perils) -> Iterator[Finding]:
    yield from carried_on_curves(project)
    yield from short_histories(project)
    text = _(
        "“{peril}”: deviations too large for a loss within the exposure were cut, and the means kept. Events: {count}."
    )
    for name, facts in perils.items():
        if facts.deviations_cut:
            yield Finding(text.format(peril=name, count=formatting.count(facts.deviations_cut)), kind="deviations_cut")


def without_claims(project: Project, perils: Perils) -> Answer:
    """The whole page, where there is no claims file to show."""
    name, unit = max(perils, key=lambda each: perils[each].gross.largest_event[200]), project.currency
    worst = perils[name]
    amounts = {
        _("Annual average loss"): [
            sum(getattr(each, side).annual_loss for each in perils.values()) for side in ("gross", "net")
        ],
        _("1-in-200 event"): [each.largest_event[200] for each in (worst.gross, worst.net)],
        _("1-in-200 year"): [each.yearly_total[200] for each in (worst.gross, worst.net)],
    }
    figures = [
        Figure(label, rounded_money(gross, unit=unit), _("gross; {net} net").format(net=rounded_money(net)))
        for label, (gross, net) in amounts.items()
    ]
    text = _("No claims file is loaded. The 1-in-200 figures are those of “{peril}”.")
    return Answer(
        figures, text.format(peril=name), list(findings(project, perils)), views(project, perils), method(perils)
    )


def method(perils: Perils) -> str:
    text = _("A peril's events are a Poisson stream, and a year's total is exact, by Fourier transform.")
    if years := min(filter(None, (each.simulated_years for each in perils.values())), default=0):
        simulated = _("Net of layers with yearly terms it is simulated; years: {count}.")
        text += " " + simulated.format(count=formatting.count(years))
    return text if perils else ""


def _chart(project: Project, place: int, peril: Peril, facts: PerilFacts) -> Chart:
    has_cover, layers = facts.net is not facts.gross, list[Layer]()
    labels = (_("Largest event"), _("Year's total")), (_("Largest event, net"), _("Year's total, net"))
    for colour, curves in enumerate([facts.gross, facts.net][: 1 + has_cover]):
        for dashes, amounts in enumerate(curves.drawn):
            layers.append(Line(labels[colour][dashes], DRAWN, amounts, colour, bold=not dashes, dashes=dashes))
    if facts.own_years:
        layers.append(Points(_("The table's own years"), *facts.own_years, Ink.TEXT, size=5))
    if typed := peril.return_periods:
        layers.append(
            Points(_("As typed"), np.array(typed.years), peril.scale * np.array(typed.losses), Ink.TEXT, size=7)
        )
        if typed.is_carried_on:
            layers.append(Rule(_("Assumed beyond"), max(typed.years), vertical=True))
    gross, net = (rounded_money(each.annual_loss, unit=project.currency) for each in (facts.gross, facts.net))
    note = _("Annual average loss: {gross} gross, {net} net.") if has_cover else _("Annual average loss: {gross}.")
    return Chart(
        f"peril_{place + 1}",
        peril.name,
        _("{peril}: the loss that is exceeded once in so many years").format(peril=peril.name),
        Axis(_("Return period"), unit=_("years"), log=True, limits=(DRAWN[0], DRAWN[-1])),
        Axis(_("Loss"), Style.MONEY, project.currency),
        layers,
        note.format(gross=gross, net=net),
        group=_("Catastrophes"),
    )


def _table(project: Project, perils: Perils) -> Table:
    rows: list[list[Cell]] = []
    for name, facts in perils.items():
        sides = [(_("{peril}, gross"), facts.gross), (_("{peril}, net"), facts.net)]
        for pattern, curves in sides[: 1 + (facts.net is not facts.gross)]:
            amounts = curves.annual_loss, *(curves.largest_event[each] for each in _IN_TABLE), curves.yearly_total[200]
            rows.append([pattern.format(peril=name), *(float(f"{each:.3g}") for each in amounts)])
    events = (_("1 in {years}").format(years=formatting.count(each)) for each in _IN_TABLE)
    money = [Column(label, Style.MONEY) for label in (_("Annual average loss"), *events, _("1-in-200 year"))]
    note = _(
        "Net is after the quota share and the peril's layers, and before the stop loss and reinstatement premiums."
    )
    title = titled(_("A year's largest event, by return period"), project.currency)
    return Table("perils", _("Table"), title, [Column(_("Peril")), *money], rows, note, group=_("Catastrophes"))


def _event_tables(project: Project) -> list[Table]:
    rows: list[list[Cell]] = []
    for line in project.lines:
        if line.data.claims and usable(line.data.claims) and (found := own_events(line.data.claims)):
            for at in np.argsort(-found.losses):
                start = [line.name] if project.has_several_lines else []
                rows.append([*start, *found.days[at].tolist(), int(found.claims[at]), float(found.losses[at])])
    columns = [Column(_("Line of business"))] if project.has_several_lines else []
    columns += [Column(_("First day"), Style.DATE), Column(_("Last day"), Style.DATE)]
    columns += [Column(_("Number of claims"), Style.COUNT), Column(_("Loss"), Style.MONEY, project.currency)]
    title = _("Events in the claims file, at next year's level")
    return [Table("events", _("In the file"), title, columns, rows, group=_("Catastrophes"))] if rows else []
