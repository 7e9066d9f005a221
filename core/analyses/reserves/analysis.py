import math
from contextlib import suppress
from dataclasses import dataclass, field

from core.analyses.reserves.one_year_loss import loss_share
from core.analyses.reserves.settings import Settings
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.base.results import INTERNAL
from core.base.task import Task
from core.experience.development.checks import Checks, check
from core.experience.development.estimate import ReserveEstimate, estimate
from core.experience.development.record import PastYear, past_years
from core.project.business import Line
from core.project.model import Project
from core.project.reserve import from_triangle


@dataclass(frozen=True)
class Totals:
    reserve: float
    mack_error: float
    one_year_error: float
    line_reserve: float | None
    """What the triangle gives the line: net, and for claims that have occurred."""
    line_variation: float | None
    """With the allowance for model error."""
    in_use: bool
    """The line holds those two."""
    one_year_loss: float
    """The run-off loss of the reserve in use, once in 200 years."""


@dataclass(frozen=True)
class Origin:
    origin: str
    latest: float
    developed: float
    ultimate: float
    reserve: float
    mack_error: float
    one_year_error: float


@dataclass(frozen=True)
class Reserves(Totals):
    line: str
    factors: Floats
    tail: float
    chain_ladder: float
    bornhuetter_ferguson: float | None
    loss_ratio: float | None
    origins: list[Origin]
    payments: Floats | None
    past_years: list[PastYear]
    lines: dict[str, Totals]
    place: int = field(metadata=INTERNAL)
    estimate: ReserveEstimate = field(metadata=INTERNAL)
    checks: Checks = field(metadata=INTERNAL)


def run(project: Project, task: Task) -> Reserves:
    place = _chosen(project)
    line = project.lines[place]
    assert line.reserve.triangle
    found = estimate(line.reserve.triangle)
    projection, ladder, totals = found.projection, found.projection.ladder, _totals(project, line, found)
    columns = (ladder.latest, projection.developed, ladder.latest + projection.to_come, projection.reserves)
    cells = (each.tolist() for each in (*columns, found.mack.by_origin, found.one_year.by_origin))
    held = float((projection.reserves - projection.to_come).sum())
    lines = {}
    for each in project.lines:
        # A fault in another line's triangle is shown when that line is chosen.
        with suppress(UserError):
            if each.reserve.triangle:
                lines[each.title] = totals if each == line else _totals(project, each, estimate(each.reserve.triangle))
    return Reserves(
        **vars(totals),
        line=line.title,
        factors=ladder.factors[:-1],
        tail=projection.triangle.tail,
        chain_ladder=float(projection.by_chain_ladder.sum()) + held,
        bornhuetter_ferguson=None if projection.by_premium is None else float(projection.by_premium.sum()) + held,
        loss_ratio=projection.loss_ratio,
        origins=[Origin(*row) for row in zip(projection.triangle.origins, *cells, strict=True)],
        payments=projection.payments() if projection.case_reserves is not None else None,
        past_years=past_years(projection),
        lines=lines,
        place=place,
        estimate=found,
        checks=check(projection),
    )


def _chosen(project: Project) -> int:
    name, book = project.settings(Settings).line, project.lines
    places = [
        place for place, line in enumerate(book) if not name or not project.has_several_lines or line.name == name
    ]
    if not places:
        raise UserError(_("There is no line “{name}”.").format(name=name))
    for place in places:
        if book[place].reserve.triangle:
            return place
    message = (
        _("“{name}” has no triangle yet. Open or paste one, or a file of payments. Or type the line's reserve.")
        if name and project.has_several_lines
        else _("There is no triangle yet. Open or paste one, or a file of payments. Or type the reserve.")
    )
    raise UserError(message.format(name=name))


def _totals(project: Project, line: Line, found: ReserveEstimate) -> Totals:
    offered, held = from_triangle(line.reserve, line.reinsurance.ceded_share), line.held_reserve
    amount = offered.amount if offered else None
    variation = offered.variation if offered and not math.isnan(found.variation) else None
    pairs = ((held.amount, amount), (held.variation, variation))
    in_use = offered is not None and all(own is None or math.isclose(kept, own, rel_tol=5e-3) for kept, own in pairs)
    loss = held.amount * loss_share(held.variation, project.common_variation)
    return Totals(found.reserve, found.mack.total, found.one_year.total, amount, variation, in_use, loss)
