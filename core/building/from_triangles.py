"""Giving the triangles of a file to a project's lines."""

from collections.abc import Mapping

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.editing import lines
from core.experience.triangle import Triangle
from core.project.business import Line
from core.project.model import Project
from core.project.reserve import Reserve


def is_blank(project: Project) -> bool:
    """Its lines may be made after a file's."""
    return not (
        project.has_several_lines or project.line.claims or project.line.premium or project.line.reserve != Reserve()
    )


def places_by_name(project: Project, labels: Mapping[str, object]) -> dict[str, int]:
    """The line of each label that has one."""
    names = {line.name.strip().casefold(): place for place, line in enumerate(project.lines) if line.name}
    return {label: names[label.strip().casefold()] for label in labels if label.strip().casefold() in names}


def with_triangle(project: Project, place: int, triangle: Triangle | None) -> Project:
    """A reserve that is not typed follows the triangle. A typed one stays, unless it was only assumed."""
    changes: dict[str, object] = {"reserve.triangle": triangle}
    if triangle:
        changes |= dict.fromkeys({"reserve.amount", "reserve.variation"} & set(lines.made_up_in(project, place)))
    return project.edited({project.line_key(place, key): value for key, value in changes.items()})


def reserve_in_words(line: Line) -> str:
    """Of a line that has a triangle."""
    held = line.held_reserve
    if not held.amount:
        return _("The triangle gives the line no reserve. The page Reserves says why.")
    message = _("Reserve: {amount}; its variation over one year: {variation}.")
    return message.format(amount=formatting.money(held.amount), variation=formatting.percent(held.variation, 1))


def with_triangles(project: Project, triangles: Mapping[str, Triangle]) -> Project:
    """Each goes to the line of its label. Those that have no such line are passed over, unless all are."""
    if is_blank(project):
        name = project.name or next(iter(triangles.values())).source.partition(", ")[0].rsplit(".", 1)[0]
        unnamed = _("Other") if len(triangles) > 1 else project.line.name
        book = [Line(name=label or unnamed, reserve=Reserve(triangle=each)) for label, each in triangles.items()]
        return lines.with_lines(project.edited({"name": name}), [(line, ()) for line in book])
    only = {next(iter(triangles)): 0} if len(triangles) == len(project.lines) == 1 else {}
    places = only or places_by_name(project, triangles)
    if not places:
        message = _("The triangles are of {found}, and the project's lines are {held}. No name is the same.")
        found = ", ".join(f"“{Line(name=label).title}”" for label in triangles)
        raise UserError(message.format(found=found, held=", ".join(f"“{line.title}”" for line in project.lines)))
    for label, place in places.items():
        project = with_triangle(project, place, triangles[label])
    return project
