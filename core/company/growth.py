"""The company in a later year of its plan."""

from typing import Any, TypeVar

from core.parameters.declaration import Section
from core.project.business import Line
from core.project.company import Company

AnyCompany = TypeVar("AnyCompany", bound=Company)


def grown(company: AnyCompany, years: int = 1, growth: float | None = None) -> AnyCompany:
    """So many years on, each line having grown by its own `growth`, or all by the one given.

    A line's claim rate, premium, reserves, premium provision, quotes, stop loss and its perils' losses grow, and last
    year's premium moves on. Claim sizes, layers and the capital stay as they are.
    """
    if not years:
        return company
    lines, perils = {}, {}
    for place, line in enumerate(company.lines):
        yearly = 1 + (line.growth if growth is None else growth)
        factor = yearly**years
        lines[place] = _larger(line, factor, line.premium_rate * company.periods_a_year * factor / yearly)
        for peril in company.perils_of(line):
            perils[peril.name] = _scaled(peril, factor, "scale", layers=_requoted(peril.layers, factor))
    in_order = tuple(perils[peril.name] for peril in company.perils)
    return company.with_changed_lines(lines).model_copy(update={"perils": in_order})


def _larger(line: Line, factor: float, last_premium: float) -> dict[str, Any]:
    treaties = line.reinsurance
    stop_loss = treaties.stop_loss and _scaled(treaties.stop_loss, factor, "premium", "attachment", "limit")
    return {
        "claims": _scaled(line.required_claims(), factor, "rate"),
        "premium": _scaled(line.required_premium(), factor, "rate", "provision", last_year=last_premium),
        "reinsurance": _scaled(treaties, factor, layers=_requoted(treaties.layers, factor), stop_loss=stop_loss),
        "reserve": line.reserve_times(factor),
    }


def _requoted(layers: tuple[Section, ...], factor: float) -> tuple[Section, ...]:
    return tuple(_scaled(layer, factor, "premium") for layer in layers)


def _scaled(section: Section, factor: float, *names: str, **others: Any) -> Any:
    """An empty field follows from the others, and so stays empty."""
    typed = {name: value * factor for name in names if (value := getattr(section, name))}
    return section.model_copy(update=typed | others)
