"""A law of a given kind for a claims register, whatever its rows are."""

from functools import lru_cache

from core.base.columns import Numbers
from core.base.errors import UserError
from core.base.i18n import _
from core.experience import totals
from core.experience.claims import Claims
from core.experience.fitting.censored import fit_censored
from core.experience.fitting.laws import Options
from core.experience.fitting.likelihood import NoFit
from core.experience.from_register import claims_of
from core.experience.on_level import on_level
from core.experience.registers import Register


@lru_cache(maxsize=4)
def from_threshold(values: Numbers, least: float) -> Numbers:
    """The values that are at least the threshold."""
    return values if values.ascending[0] >= least else Numbers(values.array[values.array >= least])


def at_limits(register: Register, least: float) -> Numbers | None:
    """The claims from `least` up that are censored."""
    rows = on_level(register)
    if rows.at_limit is None:
        return None
    amounts = rows.amounts.array[rows.at_limit]
    return Numbers(amounts[amounts >= least]) if amounts.max() >= least else None


def claims_with_law(register: Register, name: str, time_unit: str, options: Options) -> Claims:
    """The claim rate is that of the claims from the threshold up. Raises `UserError` with the reason for a failure."""
    claims, rows = claims_of(register, time_unit), on_level(register)
    if rows.counts is not None:
        if name not in (laws := totals.laws_of(register)):
            raise UserError(_("This law cannot be fitted to totals."))
        return claims.model_copy(update={"size": laws[name].size})
    if options.threshold > rows.amounts.ascending[-1]:
        raise UserError(_("No claim reaches the reporting threshold."))
    sample = from_threshold(rows.amounts, options.threshold)
    try:
        size = fit_censored(name, sample, at_limits(register, options.threshold), options)[0]
    except NoFit as failure:
        raise UserError(_(str(failure))) from failure
    return claims.model_copy(update={"size": size, "rate": claims.rate * len(sample) / len(rows.amounts)})
