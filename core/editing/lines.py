"""Taking a line out of a project as a company of its own, putting it back, and changing the list of lines."""

from collections.abc import Mapping, Sequence
from typing import Any

from core.base.errors import UserError
from core.base.i18n import _
from core.project.business import LINE_KEYS, Line
from core.project.model import Project
from core.project.spelling import split_line_key


def alone(project: Project, index: int) -> Project:
    """The project with this line only, for whatever works on one line."""
    project = project.model_copy(update={"perils": project.perils_of(project.lines[index])})
    return with_lines(project, [(project.lines[index], made_up_in(project, index))])


def with_alone(project: Project, index: int, edited: Project) -> Project:
    """Puts back what `alone` gave, after edits. Those outside the line are kept too."""
    entries = entries_of(project)
    entries[index] = entries_of(edited)[0]
    return with_lines(edited.model_copy(update={"perils": project.perils}), entries)


def changes_for(project: Project, index: int, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Edits of `alone(project, index)`, restated for the project."""
    restated = {project.line_key(index, key) if _is_of_line(key) else key: value for key, value in changes.items()}
    if "placeholders" in changes and project.has_several_lines:
        others = [key for key in project.placeholders if split_line_key(key)[0] not in (None, index)]
        restated["placeholders"] = (*others, *changes_for(project, index, dict.fromkeys(changes["placeholders"])))
    return restated


def added(project: Project, line: Line, made_up: Sequence[str] = ()) -> Project:
    """The first line gets a name if it had none."""
    entries = [(each.model_copy(update={"name": each.title}), keys) for each, keys in entries_of(project)]
    return with_lines(project, [*entries, (line, made_up)])


def removed(project: Project, index: int) -> Project:
    """The project without that line. The last line, and one that pays for a peril, are refused."""
    if not project.has_several_lines:
        raise UserError(_("A company needs at least one line."))
    if perils := project.perils_of(project.lines[index]):
        message = _("The line pays for the peril “{name}”. Give that to another line or remove it first.")
        raise UserError(message.format(name=perils[0].name))
    project = project.model_copy(
        update={"scenarios": [each.with_line_renamed(project, index, None) for each in project.scenarios]}
    )
    entries = entries_of(project)
    gone, _keys = entries.pop(index)
    left = with_lines(project, entries)
    if shared := gone.data.company_premiums:
        return left.edited({left.line_key(0, "data.company_premiums"): shared})
    return left


def entries_of(project: Project) -> list[tuple[Line, Sequence[str]]]:
    """Each line with the keys of it that were made up: what `with_lines` takes."""
    return [(line, made_up_in(project, index)) for index, line in enumerate(project.lines)]


def made_up_in(project: Project, index: int) -> list[str]:
    """The line's placeholders, as keys within the line."""
    split = map(split_line_key, project.placeholders)
    return [key for place, key in split if _is_of_line(key) and place == (index if project.has_several_lines else None)]


def with_lines(project: Project, entries: Sequence[tuple[Line, Sequence[str]]]) -> Project:
    """Each line comes with the keys in it whose values are made up."""
    made_up = [key for key in project.placeholders if not _is_of_line(split_line_key(key)[1])]
    for index, (_line, keys) in enumerate(entries):
        made_up += [f"lines.{index}.{key}" for key in keys] if len(entries) > 1 else keys
    content: dict[str, Any] = {"lines": [line for line, _keys in entries], "placeholders": made_up}
    first, old = entries[0][0].name if entries else "", project.lines[0]
    if not project.has_several_lines and old.name != first and (len(entries) == 1 or first == old.title):
        content["scenarios"] = [each.with_line_renamed(project, 0, first) for each in project.scenarios]
    return Project.from_dict(dict(project) | content)


def _is_of_line(key: str) -> bool:
    return key.partition(".")[0] in LINE_KEYS
