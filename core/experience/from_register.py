"""The claims and the premium that a line's registers give, and how they follow a change to a register."""

import math
from typing import Any

import numpy as np

from core.base.errors import UserError
from core.base.i18n import _
from core.data.series.reading import Reading
from core.experience import totals
from core.experience.claims import Claims
from core.experience.history import History
from core.experience.observation import observe
from core.experience.on_level import claim_sample, on_level, rate_of
from core.experience.periods import months_in_row
from core.experience.registers import Register
from core.experience.severity import Empirical, FromSample, ParetoTail, Severity
from core.experience.timeline import date_of, row_spans

SPREAD_KEY = "data.claims.history.spread"


def register_of(reading: Reading) -> Register:
    """The rows of a file as a project keeps them."""
    further: dict[str, Any] = {}
    if reading.exposure is not None and (reading.exposure > 0)[reading.values > 0].mean() > 0.9:
        further["history"] = History(basis="exposure")
    register = Register.from_reading(reading)
    if months_in_row(register) == 3:
        # Rows by quarter are dated by its first or last month, and the period must hold the other two as well.
        starts, stops = row_spans(register)
        further |= {"start": date_of(starts.min()), "end": date_of(stops.max() - 1)}
    return Register.model_validate(dict(register) | further)


def claim_rate_of(register: Register, time_unit: str) -> float:
    """Next year's expected number of claims in a unit of time."""
    seen, rate = observe(register), rate_of(register)
    return seen.claims / seen.length(time_unit) * (rate.planned / rate.average)


def claims_of(register: Register, time_unit: str) -> Claims:
    """The sample itself becomes the law, since a law fitted to other claims says nothing of these."""
    rows = on_level(register)
    size = Empirical.of(rows.amounts) if rows.counts is None else next(iter(totals.laws_of(register).values())).size
    return Claims.model_validate(
        {"rate": claim_rate_of(register, time_unit), "size": size, "largest": rows.highest_limit}
    )


def made_up_by(register: Register) -> tuple[str, ...]:
    """The keys, within the line, whose values a claims register leaves the program to assume."""
    period = ("data.claims.years",) if register.dates is None and not register.simulated else ()
    return (*period, SPREAD_KEY) if totals.spread_is_assumed(register) else period


def premium_rate_of(register: Register, time_unit: str) -> float:
    """The premium in a unit of time, over the observation period."""
    seen = observe(register)
    if seen.total <= 0:
        message = _("The premiums of “{name}” in the observation period do not add up to a positive amount.")
        raise UserError(message.format(name=register.origin.file))
    return seen.total / seen.length(time_unit)


def claims_after(claims: Claims | None, before: Register, after: Register, time_unit: str) -> Claims:
    """For the same file with another period or other adjustments.

    A law that was built on the file is built again. Any other keeps its shape, and follows the prices.
    """
    fresh, rows = claims_of(after, time_unit), on_level(after)
    if claims is None:
        return fresh
    old_prices = after.history.model_copy(update={"inflation": before.history.inflation, "year": before.history.year})
    unmoved = usable(after.model_copy(update={"history": old_prices, "index": before.index})) or after
    size, share = scaled(claims.size, rows.prices / on_level(unmoved).prices), 1.0
    if rows.counts is not None:
        laws, name = totals.laws_of(after), dict(claims.size)["law"]
        if before.history.spread != after.history.spread or _is_from_totals(claims.size, before):
            size = laws[name].size if name in laws else fresh.size
    elif isinstance(size, ParetoTail) and size.threshold >= rows.amounts.ascending[-1]:
        size = fresh.size
    elif isinstance(size, FromSample):
        size = type(size).model_validate(dict(size) | {"values": claim_sample(after)})
    elif on_level(unmoved).counts is None:
        # A law fitted above a reporting threshold stands only for the claims from there up.
        share = float(np.mean(claim_sample(unmoved).array >= getattr(claims.size, "above", 0.0))) or 1.0
    from_limits = claims.largest and usable(before) and claims.largest == on_level(before).highest_limit
    changes = {"rate": share * fresh.rate, "size": size, "largest": fresh.largest if from_limits else claims.largest}
    return Claims.model_validate(dict(claims) | changes)


def usable(register: Register) -> Register | None:
    """A project written by hand may hold a period or adjustments that leave nothing. Mending them must be possible."""
    try:
        on_level(register)
        rate_of(register)
    except UserError:
        return None
    return register


def _is_from_totals(size: Severity, register: Register) -> bool:
    if not usable(register) or on_level(register).counts is None:
        return True
    return any(size.resembles(each.size) for each in totals.laws_of(register).values())


def scaled(size: Severity, factor: float) -> Severity:
    """Of every claim times the factor. A sample in the law stays as it is."""
    changes: dict[str, Any] = {}
    for name, value in size if factor != 1 else ():
        if name == "mu":
            changes[name] = value + math.log(factor)
        elif name == "means":
            changes[name] = tuple(each * factor for each in value)
        elif name in ("mean", "scale", "above", "threshold"):
            changes[name] = value * factor
    return size.model_copy(update=changes)
