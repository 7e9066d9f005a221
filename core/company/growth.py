"""The company in a later year of a plan. The first year earns today's premium, and growth follows it."""

from typing import Any

from core.parameters.declaration import Section
from core.project.business import Line
from core.project.company import Company


def grown(company: Company, years: int) -> Company:
    """After each line has grown by its `growth` for so many years.

    Its claim rate, premium, reserves, quotes and stop loss grow. Claim sizes, layers and the capital stay as they are.
    """
    factors = {place: (1 + line.growth) ** years for place, line in enumerate(company.lines)}
    changes = {place: _larger(company.lines[place], factor) for place, factor in factors.items() if factor != 1}
    return company.with_changed_lines(changes) if changes else company


def _larger(line: Line, factor: float) -> dict[str, Any]:
    def scaled(section: Section | None, *names: str) -> Any:
        """An empty field follows from the others, and so stays empty."""
        typed = {name: value * factor for name in names if section and (value := getattr(section, name))}
        return section.model_copy(update=typed) if section else None

    treaties, held = line.reinsurance, line.held_reserve
    covers = {
        "layers": tuple(scaled(layer, "premium") for layer in treaties.layers),
        "stop_loss": scaled(treaties.stop_loss, "premium", "attachment", "limit"),
    }
    reserve = {"amount": held.amount * factor, "ceded": held.ceded * factor, "variation": held.variation}
    return {
        "claims": scaled(line.claims, "rate"),
        "premium": scaled(line.premium, "rate"),
        "reinsurance": treaties.model_copy(update=covers),
        "reserve": line.reserve.model_copy(update=reserve),
    }
