"""The stresses that a project is put through: her own, or else the usual ones that apply to it."""

from core.base.i18n import _
from core.project.model import Project
from core.project.outlook import Stress, StressEvent


def stresses_of(project: Project) -> tuple[Stress, ...]:
    """The user's own stresses, or else the usual ones that apply."""
    return project.stresses or usual_stresses(project)


def usual_stresses(project: Project) -> tuple[Stress, ...]:
    """Each single one that the company would feel, and those combinations of which it would feel at least two parts."""
    sheet = project.balance_sheet
    kinds = {row.kind for row in sheet.assets if row.value} if sheet else set()
    cedes = any(line.held_reserve.ceded for line in project.lines)
    listed = max(sheet.reinsurers, key=lambda each: each.share).name if sheet and sheet.reinsurers else ""
    covers_events = any(
        peril.layers or line.reinsurance.ceded_share for line in project.lines for peril in project.perils_of(line)
    )
    felt = {
        "equity": bool(kinds & {"equity", "other_equity"} if sheet else project.investment.risky_share),
        "property": "property" in kinds,
        "rates": sheet is not None,
        "spreads": "bond" in kinds,
        "reserves": any(line.held_reserve.amount for line in project.lines),
        "claims": True,
        "event": bool(project.perils),
        "reinsurer_fails": cedes or covers_events,
    }
    fails, event = listed or _("The reinsurer"), StressEvent()
    singles: list[tuple[str, dict[str, object]]] = [
        (_("Shares fall"), {"equity": -0.3}),
        (_("Real estate falls"), {"property": -0.25}),
        (_("Rates rise"), {"rates": 0.02}),
        (_("Rates fall"), {"rates": -0.01}),
        (_("Spreads widen"), {"spreads": 0.015}),
        (_("Reserves fall short"), {"reserves": 0.1}),
        (_("A bad claims year"), {"claims": 0.15}),
        (_("The 1-in-200 event"), {"event": event}),
        (_("The largest reinsurer fails"), {"reinsurer_fails": fails if cedes else ""}),
    ]
    combinations: list[tuple[str, dict[str, object]]] = [
        (_("Market crash"), {"equity": -0.3, "property": -0.15, "spreads": 0.015}),
        (_("Inflation"), {"rates": 0.02, "reserves": 0.08, "claims": 0.08}),
        (_("The event, and a reinsurer fails"), {"event": event, "reinsurer_fails": fails}),
    ]
    return tuple(
        Stress.model_validate({"name": name, **parts})
        for fewest, candidates in ((1, singles), (2, combinations))
        for name, changes in candidates
        if len(parts := {key: value for key, value in changes.items() if felt[key] and value}) >= fewest
    )
