"""Edits of the list of assets, which keep the limits and typed weights in step with it."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from core.analyses.portfolio import prices
from core.analyses.portfolio.settings import Asset, Settings
from core.base.i18n import _
from core.data.series.reading import Reading
from core.experience.registers import Series
from core.presentation.change import Change

KEY = "analyses.portfolio"
NO_LIMIT = (0.0, 1.0)

_GENERIC_COLUMN = re.compile(r"close|price|last|value|цена|закр|знач|курс|^\W*\d*$|^column|^столбец", re.IGNORECASE)


def change(label: str, **values: object) -> Change:
    """An undoable edit of Portfolio's settings."""
    return Change(label, {f"{KEY}.{name}": value for name, value in values.items()})


def _name_of(reading: Reading, alone: bool) -> str:
    if reading.filter:
        return reading.filter.rpartition("=")[2].strip()
    file = re.sub(r"^prices?[ _-]+", "", PurePath(reading.source).stem, flags=re.IGNORECASE)
    named_by_file = alone and _GENERIC_COLUMN.search(reading.value_column)
    return (file if named_by_file else reading.value_column).strip() or _("Risky asset")


def adding(settings: Settings, readings: Sequence[Reading]) -> Change:
    """Adds the columns read from one file. Raises `UserError` if they cannot be aligned with the other assets."""
    assets = list(settings.assets)
    for reading in readings:
        name = wanted = _name_of(reading, len(readings) == 1)
        copies = 1
        while name in (asset.name for asset in assets):
            copies += 1
            name = f"{wanted} ({copies})"
        assets.append(Asset(name=name, prices=Series.from_reading(reading)))
    prices.aligned(assets, settings.rows_per_year)
    added, kept = len(assets) - len(settings.assets), bool(settings.assets)
    limits = (*settings.limits, *[NO_LIMIT] * added) if kept and settings.limits else None
    weights = [(*row, *[0.0] * added) for row in settings.weights] if kept and settings.weights else None
    return change(_("Add prices"), assets=assets, returns={}, limits=limits, weights=weights)


def revising(settings: Settings, names: dict[int, str], limits: Sequence[tuple[float, float]]) -> Change:
    """Keeps the risky assets at the places in `names`, under those names. `limits` are theirs, after the riskless one.

    A removed asset's typed weights go to the riskless asset.
    """
    assets = [
        settings.assets[place].model_copy(update={"name": name}) for place, name in names.items() if settings.assets
    ]
    columns = list(settings.returns.values())
    returns = {name: columns[place] for place, name in names.items() if columns}
    weights = None
    if settings.weights and names:
        kept = [[row[place + 1] for place in names] for row in settings.weights]
        weights = [(max(sum(row) - sum(risky), 0.0), *risky) for row, risky in zip(settings.weights, kept, strict=True)]
    limited = names and any(limit != NO_LIMIT for limit in limits)
    return change(
        _("Edit assets"), assets=assets, returns=returns, limits=tuple(limits) if limited else None, weights=weights
    )


def adjusting(settings: Settings, suspect: prices.SuspectedSplit) -> Change:
    splits = (*settings.assets[suspect.asset].splits, suspect.split)
    return Change(_("Adjust for the split"), {f"{KEY}.assets.{suspect.asset}.splits": splits})
