"""The events in a claims file, at next year's level: what leaves the line when they are taken out."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.base.arrays import Days, Floats, sums_by
from core.experience.observation import DAYS_IN, event_numbers, events_in, observe
from core.experience.on_level import on_level, rate_of
from core.experience.registers import Register


@dataclass(frozen=True, eq=False)
class OwnEvents:
    """Each array has an item for each event."""

    days: Days
    """Rows of the first and the last."""
    claims: Floats
    losses: Floats
    """At next year's prices, and for next year's book."""
    year_numbers: Floats
    years: float
    share: float
    """Of the amount of all the file's claims."""
    added_variance: float
    """By what share the variance of a year's claims grows when each event counts as one loss."""


@lru_cache(maxsize=16)
def own_events(register: Register) -> OwnEvents | None:
    """The same whether or not they are taken out. None where the file shows none."""
    whole = register.model_copy(update={"history": register.history.model_copy(update={"events_out": False})})
    if not len(days := events_in(whole)):
        return None
    seen, amounts, rate = observe(whole), on_level(whole).amounts.array, rate_of(register)
    assert seen.positive_dates is not None
    numbers = event_numbers(days, seen.positive_dates)
    inside = numbers >= 0
    claims, losses = (sums_by(numbers[inside], each[inside], len(days)) for each in (np.ones(len(amounts)), amounts))
    years = (days[:, 0] - np.datetime64(seen.start)).astype(float) // DAYS_IN["year"] + 1
    planned = losses * rate.planned / rate.average
    added = float((losses @ losses - amounts[inside] @ amounts[inside]) / (amounts @ amounts))
    return OwnEvents(days, claims, planned, years, seen.length("year"), float(losses.sum() / amounts.sum()), added)
