"""The charts of the comparison and of the examined strategy."""

import math

import numpy as np

from core.analyses.dividends import wording
from core.analyses.dividends.analysis import Dividends
from core.analyses.dividends.settings import NAMES, Settings
from core.analyses.dividends.strategies import JOINED
from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.presentation.axes import ticks
from core.presentation.chart import Axis, Chart, HeatMap, Ink, Layer, Line, Note, Paths, Points, Rule
from core.presentation.contours import contour
from core.presentation.styles import Style
from core.project.model import Project

_COLOURS = {"constrained": 0, "percent": 1, "barrier": 2, "constant": 3, "stationary": 3}
_SMALLEST_DRAWN = 1e-12


def _capital_axis(project: Project, label: str) -> Axis:
    return Axis(label, Style.MONEY, project.currency)


def _dividends_axis(project: Project, limits: tuple[float, float] | None = None) -> Axis:
    return Axis(_("Expected dividends"), Style.MONEY, project.currency, limits=limits)


def _examined(project: Project, result: Dividends) -> str:
    return wording.strategy_text(result.examined, result, project.currency)


def trade_off(project: Project, result: Dividends) -> Chart:
    settings, idle = project.settings(Settings), result.without_dividends.ruin
    right = max(min(max(3 * settings.risk, 1.5 * idle), (1 + idle) / 2), 1.005 * settings.risk)
    layers: list[Layer] = [Rule(_("Tolerated ruin"), settings.risk, vertical=True, colour=Ink.DANGER)]
    boldest = max(family.curve[-1].ruin for family in result.families)
    if result.best and boldest < settings.risk / 2:
        # The capital to keep binds long before the tolerance does.
        right, layers = 1.2 * boldest, []
    top = 0.0
    for family in result.families:
        ruin, paid = np.array([(each.ruin, each.dividends) for each in family.curve]).T
        top = max(top, paid[ruin <= right].max(initial=0.0), float(np.interp(right, ruin, paid)))
        layers.append(Line(_(NAMES[family.kind]), ruin, paid, _COLOURS[family.kind]))
    for each in result.strategies:
        x, y = np.array([each.outcome.ruin]), np.array([each.outcome.dividends])
        label, shape, size = (_("Best strategy"), "star", 16) if each is result.best else ("", "circle", 9)
        change = wording.examining(project, each.kind, each.setting)
        layers.append(Points(label, x, y, _COLOURS[each.kind], shape, size, [change]))
    own = result.examined.outcome
    if settings.strategy.kind != "best" and own.ruin <= right:
        top = max(top, own.dividends)
        layers.append(Points(_("Examined"), np.array([own.ruin]), np.array([own.dividends]), Ink.TEXT, "diamond", 11))
    title = _("Dividends against ruin {periods}, from a capital of {capital}").format(
        periods=wording.periods_text(settings.periods), capital=formatting.money(project.capital, project.currency)
    )
    left = idle - 0.1 * (right - idle) if idle > right / 2 and idle < settings.risk else -0.01 * right
    return Chart(
        "trade_off",
        _("Trade-off"),
        title,
        Axis(_("Probability of ruin"), Style.PERCENT, limits=(left, right)),
        _dividends_axis(project, (0.0, 1.08 * top or 1.0)),
        layers,
        _("Each line is one strategy as its setting grows bolder."),
    )


def rules(project: Project, result: Dividends) -> Chart:
    drawn, examined = result.pictures, result.examined
    capitals = np.linspace(0, drawn.capitals[-1], 201)
    layers: list[Layer] = [Rule(_("Your capital"), project.capital, vertical=True)]
    if result.floor and 0 < result.floor.capital < capitals[-1]:
        layers.append(Rule(_("Capital to keep"), result.floor.capital, vertical=True, colour=Ink.DANGER))
    for each in result.strategies:
        label = wording.strategy_text(each, result)
        layers.append(Line(label, capitals, each.rule.pay(capitals), _COLOURS[each.kind], bold=each is result.best))
    if examined.rule not in [each.rule for each in result.strategies]:
        label = wording.strategy_text(examined, result)
        layers.append(Line(label, capitals, examined.rule.pay(capitals), Ink.TEXT))
    layers.append(Line(_("Largest constant dividend"), drawn.capitals, drawn.largest_dividends, Ink.MUTED, dashes=4))
    return Chart(
        "rules",
        _("What each pays"),
        _("The dividend that each strategy pays"),
        _capital_axis(project, _("Current capital")),
        Axis(_("Dividend"), Style.MONEY, project.currency),
        layers,
        _("Read from a dividend to a capital, the grey line gives the least capital within the tolerated ruin."),
    )


def maps(project: Project, result: Dividends) -> list[Chart]:
    settings, drawn, strategy = project.settings(Settings), result.pictures, _examined(project, result)
    periods = np.arange(1.0, settings.periods + 1)
    ruin = HeatMap(
        drawn.ruin_map[0], periods, np.minimum(drawn.ruin_map[1], 1.0), Axis(_("Probability of ruin"), Style.PERCENT)
    )
    ruin_layers: list[Layer] = [ruin]
    taken = [np.count_nonzero(ruin.values[-1] > settings.risk)]
    for level in (0.001, 0.01, 0.1, 0.5, 0.25, 0.75):
        # Labels need a few cells between their contours.
        cell = np.count_nonzero(ruin.values[-1] > level)
        apart = cell in (0, len(ruin.x)) or min(abs(cell - other) for other in taken) > 3
        if apart and abs(math.log(level / settings.risk)) > 0.4:
            taken.append(cell)
            ruin_layers += contour(ruin, level, text=formatting.percent(level))
    text = formatting.percent(settings.risk)
    ruin_layers += contour(ruin, settings.risk, label=_("Tolerated ruin"), text=text, colour=Ink.DANGER, bold=True)
    paid = HeatMap(drawn.capitals, periods, drawn.dividends, _dividends_axis(project))
    paid_layers: list[Layer] = [paid]
    for level, text in ticks(paid.scale, 0.0, float(drawn.dividends.max()), 7)[1:]:
        paid_layers += contour(paid, level, text=text)
    axes = _capital_axis(project, _("Starting capital")), Axis(_("Periods"), Style.COUNT)
    ruin_title = _("Ruin over capital and time. {strategy}").format(strategy=strategy)
    paid_title = _("Dividends over capital and time. {strategy}").format(strategy=strategy)
    return [
        Chart("ruin_map", _("Ruin map"), ruin_title, *axes, ruin_layers),
        Chart("dividend_map", _("Dividend map"), paid_title, *axes, paid_layers),
    ]


def plane(project: Project, result: Dividends) -> Chart:
    tracks, capitals = result.pictures.tracks, result.pictures.capitals[JOINED]
    ruin = np.array([track.ruin[JOINED] for track in tracks])
    paid = np.array([track.dividends[JOINED] for track in tracks])
    gap = np.full((1, len(capitals)), np.nan)
    x, y = (np.vstack([values, gap]).T.ravel() for values in (ruin, paid))
    layers: list[Layer] = [Line(_("Equal starting capital"), x, y, Ink.MUTED, dashes=2)]
    first = JOINED.start if result.any_moment else 1
    for place, track in enumerate(tracks):
        label = wording.strategy_text(track, result)
        layers.append(Line(label, track.ruin[first:], track.dividends[first:], place, dashes=(0, 1, 3, 4, 5)[place]))
        layers.append(Points("", ruin[place], paid[place], place))
    layers += _spaced_notes([formatting.money(capital) for capital in capitals], ruin[-1], paid[-1])
    return Chart(
        "plane",
        _("Dividends against ruin"),
        _("Dividends and ruin {periods} as the starting capital grows").format(
            periods=wording.periods_text(project.settings(Settings).periods)
        ),
        Axis(_("Probability of ruin"), Style.PERCENT),
        _dividends_axis(project),
        layers,
        _("Higher and further left is better. The numbers are starting capitals."),
    )


def _spaced_notes(texts: list[str], x: Floats, y: Floats) -> list[Note]:
    """Leaves out a note that would cover the one before it."""
    notes: list[Note] = []
    for text, across, up in zip(texts, x, y, strict=True):
        if not notes or abs(across - notes[-1].x) > 0.08 * x.max() or abs(up - notes[-1].y) > 0.05 * y.max():
            notes.append(Note(text, float(across), float(up)))
    return notes


def long_run(project: Project, result: Dividends) -> Chart:
    capitals, examined, exponent = result.pictures.capitals, result.examined, result.lundberg_exponent
    pays = examined.rule.kind != "constant" or examined.rule.setting > 0
    within = wording.periods_text(project.settings(Settings).periods)
    label = _("Ruin ever, with dividends {periods}") if result.any_moment else _("Ruin {periods}")
    curves = [(label.format(periods=within), result.pictures.ruin[-1], 0)]
    if pays and not examined.certain_ruin:
        curves.append(
            (
                _("Ruin ever, with dividends for ever") if result.any_moment else _("Ruin ever"),
                np.maximum(result.long_run.ruin, curves[0][1]),
                1,
            )
        )
    curves.append((_("Ruin ever, with no dividends"), result.long_run_without_dividends.ruin, 2))
    if exponent is not None and math.isfinite(exponent):
        curves.append((_("Lundberg-type bound, with no dividends"), np.exp(-exponent * capitals), 3))
    floor = max(_SMALLEST_DRAWN, 1e3 * result.model.dynamics.noise.neglected)
    layers: list[Layer] = [
        Line(name, capitals, np.where(values >= floor, values, np.nan), colour)
        for name, values, colour in curves
        if values.max() >= floor
    ]
    layers.append(Rule(_("Tolerated ruin"), project.settings(Settings).risk, colour=Ink.DANGER))
    layers.append(Rule(_("Your capital"), project.capital, vertical=True))
    note = _("Probabilities under {limit} are not drawn.").format(limit=formatting.scientific(floor))
    if pays and examined.certain_ruin:
        note += " " + _(
            "If the examined strategy went on paying for ever, ruin would be certain, though perhaps far off."
        )
    if examined.kind == "stationary":
        note += " " + _("“Ruin ever” keeps the dividend that was worked out for your capital.")
    return Chart(
        "long_run",
        _("Ruin ever"),
        _("Ruin with and without a horizon. {strategy}").format(strategy=_examined(project, result)),
        Axis(_("Starting capital"), Style.MONEY, project.currency, limits=(0.0, float(capitals[-1]))),
        Axis(_("Probability of ruin"), Style.PROBABILITY, log=True),
        layers,
        note,
    )


def paths(project: Project, result: Dividends) -> Chart:
    capitals = result.examined.simulation.trajectories
    periods = np.broadcast_to(np.arange(capitals.shape[1], dtype=float), capitals.shape)
    ruined = (capitals < 0).any(axis=1)
    groups = ((_("Surviving paths"), ~ruined, Ink.MUTED), (_("Ruined paths"), ruined, Ink.DANGER))
    layers: list[Layer] = [
        Paths(label, periods[rows], capitals[rows], ink) for label, rows, ink in groups if rows.any()
    ]
    note = _("The first {count} simulated paths.").format(count=len(capitals))
    if result.model.run_off_sd:
        note += " " + _("The first period also bears the reserves' whole run-off.")
    return Chart(
        "paths",
        _("Paths"),
        _("Simulated capital. {strategy}").format(strategy=_examined(project, result)),
        Axis(_("Period"), Style.COUNT),
        _capital_axis(project, _("Capital")),
        [*layers, Rule("", 0.0, colour=Ink.TEXT, dashes=0)],
        note,
    )
