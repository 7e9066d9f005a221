"""The Portfolio page's charts and tables."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from core.analyses.portfolio import edits
from core.analyses.portfolio.analysis import Portfolio
from core.analyses.portfolio.market import AssetStatistics
from core.analyses.portfolio.settings import Settings
from core.base import formatting
from core.base.i18n import N_, _
from core.editing.fields import time_span
from core.experience.observation import DAYS_IN
from core.presentation.change import Change
from core.presentation.chart import Axis, Band, Bars, Chart, Colour, Ink, Layer, Line, Paths, Points, Rule
from core.presentation.styles import Style
from core.presentation.table import Column, Quantity, Table
from core.project.model import Project

RIVAL_NAMES = {"equal": N_("Equal weights"), "riskless": N_("All riskless"), "fixed": N_("Best fixed mix")}

_SHOWN_PATHS = 60
# The palette has eight colours, and a legend of twenty names cannot be read.
_NAMED_ASSETS = 8


def views(project: Project, result: Portfolio) -> list[Chart | Table]:
    shown: list[Chart | Table] = [
        replace(_weights(project, result), group=_("Weights"), tab=_("Chart")),
        replace(_stages(project, result), group=_("Weights")),
        replace(_survival(project, result), group=_("Survival"), tab=_("Chart")),
        replace(_comparison(project, result), group=_("Survival")),
        replace(_trajectories(project, result), group=_("Survival")),
    ]
    assets = [_assets(project, result), *([_correlations(result)] if len(result.returns.assets) > 1 else [])]
    shown += [replace(table, group=_("Assets")) for table in assets] if len(assets) > 1 else assets
    if result.suspected_splits:
        shown.append(_splits(project, result))
    return shown


def _searched(project: Project) -> bool:
    return project.settings(Settings).weights is None


def _own_name(project: Project) -> str:
    return _("Staged portfolio") if _searched(project) else _("Your weights")


def _span(project: Project) -> str:
    return time_span(project.settings(Settings).period_unit(project.time_unit))


def _decimals(error: float) -> int:
    return max(formatting.decimals_for(100 * error, 1), 0)


def survival_decimals(result: Portfolio) -> int:
    """Where no path or every path is ruined, the last decimal states a bound, so it must be no finer than the error."""
    error, at_an_end = result.survival_error, (result.survival == 0) | (result.survival == 1)
    return _decimals(float((error * np.where(at_an_end, 10, 1)).max()))


def _stage_axis(project: Project) -> Axis:
    return Axis(_("Stage"), Style.COUNT, limits=(0.4, project.settings(Settings).stages + 0.6))


def _weights(project: Project, result: Portfolio) -> Chart:
    weights = result.weights
    risky = 1 + np.arange(weights.shape[1] - 1)
    named = (
        risky
        if len(risky) <= _NAMED_ASSETS
        else np.sort(1 + np.argsort(-weights[:, 1:].sum(axis=0))[: _NAMED_ASSETS - 1])
    )
    parts: list[tuple[str, np.ndarray, Colour]] = [(result.names[0], weights[:, 0], Ink.MUTED)]
    parts += [(result.names[asset], weights[:, asset], colour) for colour, asset in enumerate(named)]
    if len(named) < len(risky):
        parts.append((_("Other assets"), weights[:, np.setdiff1d(risky, named)].sum(axis=1), len(named)))
    stages, base, layers = np.arange(1.0, len(weights) + 1), np.zeros(len(weights)), []
    for name, share, colour in parts:
        layers.append(Bars(name, stages, base + share, 0.72, base, colour))
        base = base + share
    axis = Axis(_("Share of capital"), Style.PERCENT, limits=(0.0, 1.0))
    note = _("Survival changes little near the best weights, so small steps between stages may be chance.")
    if not project.settings(Settings).by_best_trial:
        note = _("The weights change only where that gains more than the sampling error.")
    title = _("Weights by stage")
    return Chart("weights", _("Weights"), title, _stage_axis(project), axis, layers, note * _searched(project))


def _stages(project: Project, result: Portfolio) -> Table:
    length, decimals = project.settings(Settings).stage_length, survival_decimals(result)
    columns = [
        Column(_("Stage"), Style.COUNT),
        Column(_("Ends after"), Style.COUNT, _span(project)),
        *(Column(name, Style.PERCENT, decimals=0 if _searched(project) else 1) for name in result.names),
        Column(_("Survival"), Style.PROBABILITY, decimals=decimals),
        Column(_("Error"), Style.PERCENT, "±", decimals + 1),
    ]
    rows = [
        [stage + 1, (stage + 1) * length, *row, _short_of_certain(result.survival[stage]), result.survival_error[stage]]
        for stage, row in enumerate(result.weights.tolist())
    ]
    note = _("Survival is from the start to the end of the stage. Errors are 95 % sampling errors.")
    return Table("stages", _("Stages"), _("Weights and survival by stage"), columns, rows, note)


def _short_of_certain(survival: float) -> float:
    """A sample without a ruined path does not make survival certain."""
    return float(np.clip(survival, 1e-12, 1 - 1e-12))


def _survival(project: Project, result: Portfolio) -> Chart:
    stages = np.arange(1.0, len(result.survival) + 1)
    # A band needs two points to be seen.
    across = stages if len(stages) > 1 else np.array([0.9, 1.1])

    def band(label: str, low: np.ndarray, high: np.ndarray, colour: int, opacity: float) -> Band:
        ends = (np.broadcast_to(np.clip(end, 0, 1), across.shape) for end in (low, high))
        return Band(label, across, next(ends), next(ends), colour, opacity)

    layers: list[Layer] = []
    lines = [Line(_own_name(project), stages, result.survival, 0, bold=True, dots=True)]
    for colour, (key, rival) in enumerate(result.rivals.items(), start=1):
        layers.append(
            band("", rival.survival - rival.survival_error, rival.survival + rival.survival_error, colour, 0.1)
        )
        lines.append(Line(_(RIVAL_NAMES[key]), stages, rival.survival, colour, dots=True))
    layers += [band(_("95 % interval"), result.survival_low, result.survival_high, 0, 0.2), *lines]
    note = _(
        "All four portfolios meet the same fresh paths, so their differences are more exact than the bands suggest."
    )
    axis = Axis(_("Survival probability"), Style.PROBABILITY, error=float(result.survival_error.max()))
    return Chart(
        "survival", _("Survival"), _("Survival to the end of each stage"), _stage_axis(project), axis, layers, note
    )


def _trajectories(project: Project, result: Portfolio) -> Chart:
    capital = result.trajectories
    times = np.arange(float(capital.shape[1]))
    fan = np.percentile(np.maximum(np.nan_to_num(capital), 0), [5, 50, 95], axis=0)
    shown = capital[:_SHOWN_PATHS]
    lost = (shown < 0).any(axis=1)
    layers: list[Layer] = [Band(_("5 to 95 % of paths"), times, fan[0], fan[2], opacity=0.15)]
    for label, rows, ink in (
        (_("Surviving paths"), shown[~lost], Ink.MUTED),
        (_("Ruined paths"), shown[lost], Ink.DANGER),
    ):
        if len(rows):
            layers.append(Paths(label, np.tile(times, (len(rows), 1)), rows, ink))
    layers += [Line(_("Median"), times, fan[1], bold=True), Rule("", 0.0, colour=Ink.TEXT, dashes=0)]
    if lost.any():
        layers.append(Points(_("Ruin"), times[np.nonzero(shown < 0)[1]], shown[shown < 0], Ink.DANGER, "cross", 9))
    top = 1.2 * float(fan[2].max()) or 1.0
    bottom = -min(max(-1.3 * float(np.nanmin(shown)), 0.04 * top), top)
    note = _("The first {shown} paths are drawn. The fan is of the first {recorded}, with ruined ones at zero.")
    return Chart(
        "trajectories",
        _("Paths"),
        _("Capital over time"),
        Axis(_("Time"), Style.COUNT, _span(project), limits=(0.0, float(project.settings(Settings).horizon))),
        Axis(_("Capital"), Style.MONEY, project.currency, limits=(bottom, top)),
        layers,
        note.format(shown=len(shown), recorded=formatting.count(len(capital))),
    )


def _comparison(project: Project, result: Portfolio) -> Table:
    decimals = survival_decimals(result)
    columns = [
        Column(_("Portfolio")),
        Column(_("Survival"), Style.PROBABILITY, decimals=decimals),
        Column(_("Error"), Style.PERCENT, "±", decimals + 1),
        Column(_("Difference"), Style.PERCENT),
        Column(_("Its error"), Style.PERCENT, "±"),
        *(Column(name, Style.PERCENT, decimals=0) for name in result.names),
    ]
    own = [_own_name(project), _short_of_certain(result.survival[-1]), result.survival_error[-1]]
    rows: list[list[Any]] = [[*own, *[None] * (len(columns) - len(own))]]
    for key, rival in result.rivals.items():
        places = _decimals(rival.gain_error)
        difference = Quantity(-rival.gain, Style.PERCENT, places), Quantity(rival.gain_error, Style.PERCENT, places + 1)
        survival = _short_of_certain(rival.survival[-1]), rival.survival_error[-1]
        rows.append([_(RIVAL_NAMES[key]), *survival, *difference, *rival.weights.tolist()])
    note = _("Differences are from the first row. Equal weights and all riskless take no account of the limits.")
    return Table(
        "comparison", _("Comparison"), _("Survival to the horizon, by portfolio"), columns, rows, note, highlighted=0
    )


def _assets(project: Project, result: Portfolio) -> Table:
    limits, assets = project.settings(Settings).limits, result.returns.assets
    columns = [
        Column(_("Asset")),
        Column(_("Return a year"), Style.PERCENT),
        Column(_("Error"), Style.PERCENT, "±"),
        Column(_("Volatility a year"), Style.PERCENT),
    ]
    riskless = project.market.riskless_rate * DAYS_IN["year"] / DAYS_IN[project.market.per]
    rows: list[list[str | float | Quantity | None]] = [[result.names[0], riskless, None, 0.0]]
    for asset in assets:
        places = min(_decimals(asset.return_error), 1)
        estimate = (Quantity(value, Style.PERCENT, places) for value in (asset.expected_return, asset.return_error))
        rows.append([asset.name, *estimate, asset.volatility])
    if limits:
        columns += [Column(_("At least"), Style.PERCENT), Column(_("At most"), Style.PERCENT)]
        rows = [[*row, *limit] for row, limit in zip(rows, limits, strict=True)]
    estimated = result.returns.source != "company"
    note = _("The return is the expected one, μ, with its 95 % error. Prices alone leave out dividends.")
    changes = [None, *(_sending(project, asset) for asset in assets)] if estimated else []
    return Table(
        "assets", _("Assets"), _("Return and volatility of the assets"), columns, rows, note * estimated, changes
    )


def _sending(project: Project, asset: AssetStatistics) -> Change | None:
    if not math.isfinite(asset.expected_return):
        return None
    years = DAYS_IN[project.market.per] / DAYS_IN["year"]
    values = {
        "market.risky_return": asset.expected_return * years,
        "market.risky_volatility": asset.volatility * years**0.5,
    }
    return Change(_("Use as the company's risky asset"), values)


def _correlations(result: Portfolio) -> Table:
    names = result.names[1:]
    columns = [Column(_("Asset")), *(Column(name, Style.NUMBER, decimals=2) for name in names)]
    rows = [[name, *row] for name, row in zip(names, result.returns.correlations.tolist(), strict=True)]
    return Table("correlations", _("Correlations"), _("Correlations of the log returns"), columns, rows)


def _splits(project: Project, result: Portfolio) -> Table:
    settings, suspects = project.settings(Settings), result.suspected_splits
    dated = result.returns.first_date is not None
    columns = [
        Column(_("Asset")),
        Column(_("Date"), Style.DATE),
        Column(_("Change in price"), Style.PERCENT),
        Column(_("New shares for one old"), Style.NUMBER),
    ]
    rows = [
        [result.names[1 + each.asset], each.split.date if dated else None, each.change, each.split.ratio]
        for each in suspects
    ]
    note = _("Adjust only for a real split. A crash is a risk, and belongs in the returns.")
    changes = [edits.adjusting(settings, each) for each in suspects]
    return Table("splits", _("Splits"), _("Jumps that look like a split"), columns, rows, note, changes)
