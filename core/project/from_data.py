"""Projects from claims and premium files: what is estimated from the data, and what is made up for want of it."""

import datetime
import math
from typing import Any, Literal

import numpy as np

from core.base.errors import UserError
from core.base.i18n import _
from core.data.reading import Reading
from core.project import keys
from core.project.levelled import claim_sample
from core.project.model import Project
from core.project.observation import observe
from core.project.series import Register
from core.project.sizes import Empirical, FromSample, ParetoTail

Which = Literal["claims", "premiums"]

_LOADING = 0.2
_REINSURER_EXTRA = 0.1
_MARKET = {"market.riskless_rate": 0.05, "market.risky_return": 0.1, "market.risky_volatility": 0.2}


def new_project(claims: Reading, premiums: Reading | None = None) -> Project:
    project = _assuming(Project(name=claims.source.rsplit(".", 1)[0]), {**_MARKET, "reinsurance.loading": None})
    project = with_claims(_assuming(project, {"capital": 0.0}), claims)
    return with_premiums(project, premiums) if premiums else project


def with_claims(project: Project, reading: Reading) -> Project:
    """The sample itself becomes the claim law, since a law fitted to other claims says nothing of these."""
    register = _register(reading)
    claims = {"rate": _claim_rate(project, register), "size": Empirical.of(claim_sample(register))}
    project = _holding(project, "claims", register).edited({"claims": claims})
    if "fit" in project.analyses:
        # The amounts that were chosen for other claims would silently cut these.
        project = project.edited({"analyses.fit.threshold": None, "analyses.fit.tail_start": None})
    if project.premium is None:
        project = _assuming(project, {"premium": {"loading": _LOADING}}, "premium.loading")
    return _with_guesses_renewed(project, "capital", "reinsurance.loading")


def with_premiums(project: Project, reading: Reading) -> Project:
    register = _register(reading)
    project = _holding(project, "premiums", register).edited({"premium": {"rate": _premium_rate(project, register)}})
    return _with_guesses_renewed(project, "capital", "reinsurance.loading")


def with_period(
    project: Project,
    which: Which,
    start: datetime.date | None = None,
    end: datetime.date | None = None,
    years: float | None = None,
) -> Project:
    """`start` and `end` are for dated rows, where None means as the dates suggest; `years` is for undated ones.

    A law that is built on the sample follows it. A fitted law stays as it is.
    """
    key = f"data.{which}"
    register: Register | None = getattr(project.data, which)
    if register is None:
        raise UserError(_("The project has no such file, so there is no observation period to set."))
    if register.dates is not None:
        project = project.edited({f"{key}.start": start, f"{key}.end": end})
    elif years is not None:
        project = project.edited({f"{key}.years": years})
    register = getattr(project.data, which)
    changes: dict[str, Any]
    if which == "premiums":
        changes = {"premium": {"rate": _premium_rate(project, register)}}
    else:
        sample = claim_sample(register)
        size = project.claims.size if project.claims else Empirical.of(sample)
        if isinstance(size, ParetoTail) and size.threshold >= sample.ascending[-1]:
            size = Empirical.of(sample)
        elif isinstance(size, FromSample):
            size = type(size).model_validate(dict(size) | {"values": sample})
        # A law fitted above a reporting threshold stands only for the claims from there up.
        share = float(np.mean(sample.array >= getattr(size, "above", 0.0))) or 1.0
        changes = {"claims": {"rate": share * _claim_rate(project, register), "size": size}}
    return _with_guesses_renewed(project.edited(changes), "reinsurance.loading")


def _register(reading: Reading) -> Register:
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


def _holding(project: Project, which: Which, register: Register) -> Project:
    change = {f"data.{which}": register}
    return project.edited(change) if register.dates is not None else _assuming(project, change, f"data.{which}.years")


def _claim_rate(project: Project, register: Register) -> float:
    return len(claim_sample(register)) / observe(register).length(project.time_unit)


def _premium_rate(project: Project, register: Register) -> float:
    seen = observe(register)
    if seen.total <= 0:
        message = _("The premiums of “{name}” in the observation period do not add up to a positive amount.")
        raise UserError(message.format(name=register.origin.file))
    return seen.total / seen.length(project.time_unit)


def _assuming(project: Project, changes: dict[str, Any], *made_up: str) -> Project:
    """Makes the changes and lists `made_up`, or else their own keys, among the placeholders."""
    kept = [key for key in project.placeholders if not any(keys.overlap(key, changed) for changed in changes)]
    return project.edited({**changes, "placeholders": (*kept, *(made_up or changes))})


def _with_guesses_renewed(project: Project, *wanted: str) -> Project:
    """Values that are still made up follow the data. Those that the user has set stay."""
    if project.claims is None or project.premium is None:
        return project
    guesses = {
        "capital": _round_capital(project),
        "reinsurance.loading": min(round(max(project.loading, 0.0) + _REINSURER_EXTRA, 2), 1e6),
    }
    return _assuming(project, {key: guesses[key] for key in wanted if key in project.placeholders})


def _round_capital(project: Project) -> float:
    """About what 95 % survival would take if claims were exponential with the same E[X²]/E[X], to one digit."""
    if project.data.claims is None:
        return project.capital
    sample = claim_sample(project.data.claims).array
    loading = max(project.loading, _LOADING / 2)
    capital = math.log(20) * float((sample * sample).sum() / sample.sum()) / 2 * (1 + loading) / loading
    return min(float(f"{capital:.0e}"), 1e30)
