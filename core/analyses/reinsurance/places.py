"""Where treaties stand. The lines come first, and the perils' places go on after them.

A peril's layers are handled as treaties that hold nothing else, so that one search and one appraisal serve both.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from core.engines.pricing import CoverPrice, LinePrices
from core.project.model import Project
from core.project.perils import Peril
from core.project.reserve import held
from core.project.treaties import Reinsurance, Treaty

Treaties = Mapping[int, Reinsurance]
"""By the place of each line or peril whose treaties change."""


def treaties_of(project: Project) -> list[Reinsurance]:
    """By place."""
    perils = (Reinsurance(layers=peril.layers) for peril in project.perils)
    return [*(line.reinsurance for line in project.lines), *perils]


def cedes(project: Project) -> bool:
    return any(each.cedes for each in treaties_of(project))


def peril_at(project: Project, place: int) -> Peril | None:
    return project.perils[place - len(project.lines)] if place >= len(project.lines) else None


def line_at(project: Project, place: int) -> int:
    """The line that stands there, or that pays for the peril."""
    if (peril := peril_at(project, place)) is None:
        return place
    return next(at for at, line in enumerate(project.lines) if any(each is peril for each in project.perils_of(line)))


def name_at(project: Project, place: int) -> str:
    """Empty for the only line."""
    peril = peril_at(project, place)
    return peril.name if peril else project.lines[place].title if project.has_several_lines else ""


def covers_of(treaties: Reinsurance) -> list[Treaty]:
    return [*treaties.tower, *filter(None, [treaties.stop_loss])]


def prices_at(project: Project, place: int, prices: Sequence[LinePrices]) -> list[CoverPrice]:
    """In the order of `covers_of`."""
    peril, index = peril_at(project, place), line_at(project, place)
    if peril is None:
        return [*prices[index].layers, *filter(None, [prices[index].stop_loss])]
    owners = (each for each in project.perils_of(project.lines[index]) for _layer in each.layers)
    return [price for owner, price in zip(owners, prices[index].peril_layers, strict=True) if owner is peril]


def stripped(treaties: Reinsurance) -> Reinsurance:
    """No cover, and the same terms of pricing."""
    return Reinsurance(loading=treaties.loading, deviation_loading=treaties.deviation_loading)


def under(project: Project, treaties: Treaties) -> Project:
    """With next year's treaties replaced. What reinsurers owe on old claims stays."""
    first = len(project.lines)
    changes: dict[int, dict[str, Any]] = {at: {"reinsurance": each} for at, each in treaties.items() if at < first}
    for index, ceded in _ceded_reserves(project, treaties).items():
        changes[index]["reserve"] = project.lines[index].reserve.model_copy(update={"ceded": ceded})
    perils = tuple(
        peril.model_copy(update={"layers": treaties[at].tower}) if at in treaties else peril
        for at, peril in enumerate(project.perils, first)
    )
    return project.with_changed_lines(changes).model_copy(update={"perils": perils})


def edits_for(project: Project, treaties: Treaties) -> dict[str, Any]:
    """Only what differs, so that a loading that was assumed stays marked as such."""
    ceded, present, first = _ceded_reserves(project, treaties), treaties_of(project), len(project.lines)
    return {project.line_key(index, "reserve.ceded"): ceded[index] for index in ceded} | {
        project.line_key(at, f"reinsurance.{key}") if at < first else f"perils.{at - first}.{key}": value
        for at, own in treaties.items()
        for key, value in own
        if value != getattr(present[at], key)
    }


def _ceded_reserves(project: Project, treaties: Treaties) -> dict[int, float]:
    """Those that follow the quota share, and must be typed in so that a new one does not take old claims for free."""
    return {
        index: line.held_reserve.ceded
        for index, line in enumerate(project.lines)
        if index in treaties and held(line.reserve, treaties[index].ceded_share) != line.held_reserve
    }
