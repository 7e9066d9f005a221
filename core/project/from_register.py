"""The claims and the premium that a line's registers give."""

import numpy as np

from core.base.errors import UserError
from core.base.i18n import _
from core.data.reading import Reading
from core.project.business import Claims
from core.project.observation import claim_sample, observe
from core.project.series import Register
from core.project.sizes import Empirical, FromSample, ParetoTail


def register_of(reading: Reading) -> Register:
    register = Register.from_reading(reading)
    if reading.dates is None or reading.precision != "month":
        return register
    months = np.unique(reading.dates.astype("datetime64[M]"))
    places = months.astype(int) % 3
    if len(months) < 3 or places[0] == 1 or (places != places[0]).any():
        return register
    # Rows by quarter are dated by its first or last month, and the period must hold the other two as well.
    start, after = (month.astype("datetime64[D]") for month in (months[0] - places[0], months[-1] - places[0] + 3))
    return register.model_copy(update={"start": start.item(), "end": (after - 1).item()})


def claims_of(register: Register, time_unit: str) -> Claims:
    """The sample itself becomes the law, since a law fitted to other claims says nothing of these."""
    sample = claim_sample(register)
    return Claims(rate=len(sample) / observe(register).length(time_unit), size=Empirical.of(sample))


def made_up_by(register: Register) -> tuple[str, ...]:
    """The keys, within the line, whose values a claims register leaves the program to assume."""
    return ("data.claims.years",) if register.dates is None else ()


def claims_after(claims: Claims | None, before: Register, after: Register, time_unit: str) -> Claims:
    """For another period of the same file. A law that is built on the sample follows it, and a fitted law stays."""
    fresh, sample = claims_of(after, time_unit), claim_sample(after)
    if claims is None:
        return fresh
    size = claims.size
    if isinstance(size, ParetoTail) and size.threshold >= sample.ascending[-1]:
        size = Empirical.of(sample)
    elif isinstance(size, FromSample):
        size = type(size).model_validate(dict(size) | {"values": sample})
    # A law fitted above a reporting threshold stands only for the claims from there up.
    share = float(np.mean(sample.array >= getattr(size, "above", 0.0))) or 1.0
    return claims.model_copy(update={"rate": share * fresh.rate, "size": size})


def premium_rate_of(register: Register, time_unit: str) -> float:
    seen = observe(register)
    if seen.total <= 0:
        message = _("The premiums of “{name}” in the observation period do not add up to a positive amount.")
        raise UserError(message.format(name=register.origin.file))
    return seen.total / seen.length(time_unit)
