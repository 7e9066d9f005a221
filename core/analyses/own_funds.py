"""The few figures of the balance sheet that the window shows outside its page."""

from typing import NamedTuple

from core.engines.outlook import with_own_funds
from core.engines.standard_formula import solvency_of
from core.project.model import Project


class Funds(NamedTuple):
    """Own funds, the requirement and the ratio of the two."""

    own_funds: float
    scr: float
    ratio: float
    """NaN where nothing is required."""


def funds_of(project: Project) -> Funds:
    """Of a company with a balance sheet. Raises `UserError` while a line lacks its claims or its premium."""
    found = solvency_of(project)
    return Funds(found.own_funds, found.scr, found.ratio)


def taken_from_sheet(project: Project) -> dict[str, float]:
    """By key: the market's rates and the investment shares that the pages take from the sheet, as none were typed."""
    in_force = with_own_funds(project)
    return {
        f"{section}.{name}": value
        for section in ("market", "investment")
        for name, value in getattr(in_force, section)
        if value != project.get(f"{section}.{name}")
    }
