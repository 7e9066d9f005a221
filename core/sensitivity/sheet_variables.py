"""What can be varied in a balance sheet as a whole. A project holds none of these numbers: each edits many keys.

What if's settings name them before the window shows, so the engine is imported on use.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from core.base.i18n import N_
from core.parameters.declaration import Parameter, Unit
from core.project.model import Project

EQUITY, DURATION = "balance_sheet.equity_share", "balance_sheet.bond_duration"
RATES, RESERVES = "balance_sheet.rates_change", "balance_sheet.reserves_change"
OTHER_LIABILITIES = "balance_sheet.other_liabilities"

PARAMETERS = {
    EQUITY: Parameter(
        N_("Share in equity"),
        N_("Shares as a part of all assets. They are bought with the bonds, and sold for bonds."),
        unit=Unit.PERCENT,
        at_least=0,
        at_most=1,
    ),
    DURATION: Parameter(
        N_("Duration of the bonds"),
        N_("Their average, by value. Each is exchanged for a longer or a shorter one."),
        unit_text=N_("years"),
        at_least=0,
        at_most=50,
    ),
    RATES: Parameter(
        N_("Change in interest rates"),
        N_("The points by which the whole curve moves."),
        unit=Unit.PERCENT,
        at_least=-0.1,
        at_most=0.2,
    ),
    RESERVES: Parameter(
        N_("Change in all reserves"),
        N_("The change in the net and the ceded reserves."),
        unit=Unit.PERCENT,
        at_least=-1,
        at_most=10,
    ),
}


def offered(project: Project) -> Iterator[tuple[str, Parameter, float]]:
    """The key, the limits and the value of each that applies to this company."""
    from core.engines.outlook import bond_duration, equity_share, largest_equity_share

    if not project.balance_sheet:
        return
    if most := largest_equity_share(project):
        yield EQUITY, replace(PARAMETERS[EQUITY], at_most=most), equity_share(project)
    if (years := bond_duration(project.balance_sheet.assets)) is not None:
        yield DURATION, PARAMETERS[DURATION], years
    yield RATES, PARAMETERS[RATES], 0.0
    if any(line.held_reserve.amount for line in project.lines):
        yield RESERVES, PARAMETERS[RESERVES], 0.0


def sheet_edits(project: Project, values: Mapping[str, float]) -> dict[str, Any]:
    """The project's keys that give them these values. The holdings are traded before the rates move."""
    from core.engines.outlook import ASSETS, sheet_of, with_bond_duration, with_equity_share, with_rates_moved

    sheet, changes = sheet_of(project), dict[str, Any]()
    assets = sheet.assets
    if EQUITY in values:
        assets = with_equity_share(project, assets, values[EQUITY])
    if DURATION in values:
        assets = with_bond_duration(assets, values[DURATION])
    if values.get(RATES):
        assets, changes["balance_sheet.curve"] = with_rates_moved(assets, sheet.curve, values[RATES])
    for index, line in enumerate(project.lines if values.get(RESERVES) else ()):
        changes[project.line_key(index, "reserve")] = line.reserve_times(1 + values[RESERVES])
    return changes if assets is sheet.assets else changes | {ASSETS: assets}
