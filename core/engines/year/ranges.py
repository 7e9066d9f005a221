"""How far the one-year capital could be off, for all that the claims files can tell."""

from dataclasses import dataclass, replace

from core.engines.year.capital import Year, year_as_stated, year_of
from core.engines.year.uncertainty import held_premium, low_and_high, uncertainty_of
from core.project.model import Project


def capital_range(project: Project, year: Year) -> tuple[float, float] | None:
    """Under the two ends of the parameter uncertainty, widened to hold the capital of `year`. None without a file."""
    ends = low_and_high(project)
    if ends is None:
        return None
    capitals = [year.required_capital, *(_beside(year, year_as_stated(each)) for each in ends)]
    return min(capitals), max(capitals)


@dataclass(frozen=True)
class AssumedLimit:
    """The largest possible claim where nobody has stated it, and how much hangs on it."""

    keys: tuple[str, ...]
    """Where it is to be entered."""
    largest: float
    largest_seen: float
    """In the whole company."""
    capital_at_seen: float
    """The one-year capital if no claim could exceed that."""


def assumed_limit(project: Project, year: Year) -> AssumedLimit | None:
    """None where every limit that the year rests on was stated."""
    found = {index: each for index, each in enumerate(uncertainty_of(project)) if each}
    assumed = {
        index: each.largest
        for index, each in found.items()
        if each.largest_assumed and (year.rules.estimation_error or project.lines[index].required_claims().largest)
    }
    if not assumed:
        return None
    seen = max(each.experience.largest_seen for each in found.values())
    keys = tuple(project.line_key(index, "claims.largest") for index in assumed)
    return AssumedLimit(keys, max(assumed.values()), seen, capital_with_limit(project, year, keys, seen))


def capital_with_limit(project: Project, year: Year, keys: tuple[str, ...], largest: float) -> float:
    """The capital of `year` with another largest possible claim at these keys, and the same premiums."""
    changes = {
        index: {"claims": line.required_claims().model_copy(update={"largest": largest}), "premium": held_premium(line)}
        for index, line in enumerate(project.lines)
        if project.line_key(index, "claims.largest") in keys
    }
    return _beside(year, year_of(project, project.with_changed_lines(changes)))


def _beside(year: Year, other: Year) -> float:
    """The other's capital. Yearly terms count at their average, which is quick, and the bias of that is taken out."""
    if not year.is_simulated:
        return other.required_capital
    bias = year.shortfall - replace(year, averaged=True, whole=False).shortfall
    closing = replace(other, averaged=True).closing
    return replace(closing, income=closing.income - bias).capital_for(year.level, on_tail=year.rules.on_tail)
