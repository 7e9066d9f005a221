"""Projects from claims and premium files: what is estimated from the data, and what is made up for want of it.

All here is about one line. `by_line` does the same for a file of several.
"""

import datetime
import math
from collections.abc import Sequence
from typing import Any, Literal

from core.base.errors import UserError
from core.base.i18n import _
from core.data.series.reading import Reading
from core.editing import lines
from core.experience.claims import Claims
from core.experience.from_register import claims_after, claims_of, made_up_by, premium_rate_of, register_of
from core.experience.on_level import rate_of
from core.experience.registers import Register
from core.experience.severity import Empirical, FromSample, Predictive
from core.experience.variation import own_variation
from core.laws.predictive import LIMIT_OVER_LARGEST
from core.parameters import keys
from core.project.business import Line, Premium
from core.project.model import Project
from core.project.perils import Peril

Which = Literal["claims", "premiums"]
Entry = tuple[Line, Sequence[str]]
"""A line, and the keys in it whose values are made up."""

LOADING = 0.2
_REINSURER_EXTRA = 0.1
_MARKET = {"market.riskless_rate": 0.05, "market.risky_return": 0.1, "market.risky_volatility": 0.2}


def new_project(claims: Reading, premiums: Reading | None = None) -> Project:
    """The papers' company: one line, no expenses, and all years alike."""
    project = with_claims(blank_project(claims.source), claims)
    return with_premiums(project, premiums) if premiums else project


def blank_project(file_name: str, begun: Project | None = None) -> Project:
    """Ready for its first claims. Whatever a project that was `begun` in another way lacks is assumed."""
    project, blank = begun or Project(), Project()
    guesses: dict[str, Any] = {"capital": 0.0} | (_MARKET if project.market == blank.market else {})
    guesses |= {project.line_key(index, "reinsurance.loading"): None for index in range(len(project.lines))}
    named = project.edited({"name": project.name or file_name.rsplit(".", 1)[0]})
    return assuming(named, {key: guess for key, guess in guesses.items() if not project.get(key)})


def with_claims(project: Project, reading: Reading, line: int = 0) -> Project:
    """The project with this claims file behind a line, and with what was made up renewed to suit it."""
    entries = lines.entries_of(project)
    entries[line] = holding_claims(project, entries[line], register_of(reading))
    return with_new_claims(project, entries)


def with_premiums(project: Project, reading: Reading, line: int = 0) -> Project:
    """The project with this premium file behind a line, and with what was made up renewed to suit it."""
    entries = lines.entries_of(project)
    entries[line] = holding_premiums(project, entries[line], register_of(reading))
    return with_guesses_renewed(lines.with_lines(project, entries))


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
    key, line = f"data.{which}", project.lines[0]
    before: Register | None = getattr(project.line.data, which)
    if before is None:
        raise UserError(_("The project has no such file, so there is no observation period to set."))
    if before.dates is not None:
        project = project.edited({f"{key}.start": start, f"{key}.end": end})
    elif years is not None:
        project = project.edited({f"{key}.years": years})
    after = getattr(project.line.data, which)
    if which == "premiums":
        project = project.edited({"premium.rate": _planned_premium(project, line, after)})
        project = project.edited({"placeholders": _without(project.placeholders, "premium.loading")})
    else:
        claims = claims_after(project.line.claims, before, after, project.time_unit)
        claims = claims.model_copy(update={"variation": _variation(project, line, after)})
        project = project.edited({"claims": claims, "placeholders": project.placeholders})
    return with_guesses_renewed(project, capital=False)


def holding_claims(project: Project, entry: Entry, register: Register) -> Entry:
    """The line with these claims. What its old file did not give, such as its expenses, stays."""
    line, made_up = entry
    claims = claims_of(register, project.time_unit)
    largest = claims.largest or (line.claims.largest if line.claims and "claims.largest" not in made_up else None)
    claims = claims.model_copy(update={"variation": _variation(project, line, register), "largest": largest})
    made_up = [*_without(made_up, "claims", "data.claims"), *made_up_by(register)]
    if isinstance(claims.size, Empirical) and any(map(is_predictive, [line] if line.claims else project.lines)):
        claims = claims.model_copy(update={"size": Predictive(values=claims.size.values)})
    changes = {"claims": claims, "data": line.data.model_copy(update={"claims": register})}
    if line.premium is None:
        changes["premium"] = Premium(loading=LOADING)
        made_up.append("premium.loading")
    elif (premiums := line.data.premiums) and line.premium.rate == _planned_premium(project, line, premiums):
        # The old file's planned growth goes with it, for the premium as for the claims.
        line = line.model_copy(update=changes)
        return earning((line, made_up), _planned_premium(project, line, premiums))
    return line.model_copy(update=changes), made_up


def holding_premiums(project: Project, entry: Entry, register: Register) -> Entry:
    """A line whose premium comes from this register."""
    line, made_up = earning(entry, _planned_premium(project, entry[0], register))
    made_up = [*_without(made_up, "data.premiums"), *["data.premiums.years"] * (register.dates is None)]
    return line.model_copy(update={"data": line.data.model_copy(update={"premiums": register})}), made_up


def earning(entry: Entry, rate: float, *, assumed: bool = False) -> Entry:
    """The line with this premium income."""
    line, made_up = entry
    premium = Project(lines=(Line(premium=line.premium),)).edited({"premium.rate": rate}).line.premium
    made_up = [*_without(made_up, "premium.loading", "premium.rate"), *["premium.rate"] * assumed]
    return line.model_copy(update={"premium": premium}), made_up


def with_new_claims(project: Project, entries: Sequence[Entry]) -> Project:
    project = lines.with_lines(project, entries)
    if "fit" in project.analyses:
        # The amounts that were chosen for other claims would silently cut these.
        project = project.edited({"analyses.fit.threshold": None, "analyses.fit.tail_start": None})
    return with_guesses_renewed(project)


def assuming(project: Project, changes: dict[str, Any]) -> Project:
    """Makes the changes, and lists their keys among the placeholders."""
    kept = [key for key in project.placeholders if not any(keys.overlap(key, changed) for changed in changes)]
    return project.edited({**changes, "placeholders": (*kept, *changes)})


def with_guesses_renewed(project: Project, *, capital: bool = True) -> Project:
    """Values that are still made up follow the data. Those that the user has set stay."""
    project = _with_limits_assumed(project)
    if not project.is_complete:
        return project
    guesses = {"capital": _round_capital(project)} if capital else {}
    for index, line in enumerate(project.lines):
        own = line.expected_claims * project.periods_a_year
        over_all = (1 + line.loading) * own / (own + _event_moment(project.perils_of(line), 1)) - 1
        loading = min(round(max(over_all, 0.0) + _REINSURER_EXTRA, 2), 1e6)
        guesses[project.line_key(index, "reinsurance.loading")] = loading
    return assuming(project, {key: guess for key, guess in guesses.items() if key in project.placeholders})


def is_predictive(line: Line) -> bool:
    return line.claims is not None and isinstance(line.claims.size, Predictive)


def _with_limits_assumed(project: Project) -> Project:
    """A predictive tail must end somewhere. The limit is the company's, so that splitting a file changes nothing."""
    places = [
        key
        for index, line in enumerate(project.lines)
        if (key := project.line_key(index, "claims.largest")) in project.placeholders
        or (is_predictive(line) and line.required_claims().largest is None)
    ]
    sizes = [line.claims.size for line in project.lines if line.claims]
    seen = max((float(size.values.ascending[-1]) for size in sizes if isinstance(size, FromSample)), default=0.0)
    return (
        assuming(project, dict.fromkeys(places, min(LIMIT_OVER_LARGEST * seen, 1e30))) if places and seen else project
    )


def _planned_premium(project: Project, line: Line, premiums: Register) -> float:
    """For the book that the line's claims are planned for."""
    return premium_rate_of(premiums, project.time_unit) * (rate_of(line.data.claims).volume if line.data.claims else 1)


def _without(made_up: Sequence[str], *sections: str) -> list[str]:
    return [key for key in made_up if not any(keys.within(key, section) for section in sections)]


def _variation(project: Project, line: Line, register: Register) -> float:
    """One that was estimated from the line's old file follows the new. One that the user set stays."""
    common, own = project.common_variation, line.claims.variation if line.claims else 0.0
    estimated = (common or own) and own == own_variation(line.data.claims, common)
    return own_variation(register, common) if estimated else own


def _round_capital(project: Project) -> float:
    """About what 95 % survival would take if claims were exponential with the same variance a year, to one digit."""
    yearly = project.periods_a_year
    own = yearly * project.expected_claims
    mean = own + _event_moment(project.perils, 1)
    variance = (project.common_variation * own) ** 2 + _event_moment(project.perils, 2)
    variance += sum(_own_variance(line.required_claims(), yearly) for line in project.lines)
    loading = max((1 + project.loading) * own / mean - 1, LOADING / 2)
    capital = math.log(20) * variance / mean / 2 * (1 + loading) / loading
    return min(float(f"{capital:.0e}"), 1e30) if math.isfinite(capital) else project.capital


def _event_moment(perils: Sequence[Peril], power: int) -> float:
    """The mean of a year's catastrophe losses for 1, and their variance for 2."""
    return sum(peril.stream.rate * peril.stream.law.moment(power) for peril in perils)


def _own_variance(claims: Claims, periods_a_year: float) -> float:
    rate = periods_a_year * claims.rate
    return rate * claims.law.moment(2) + (claims.variation * rate * claims.law.mean) ** 2
