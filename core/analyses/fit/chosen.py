"""The line that the page is about."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from core.analyses.fit.settings import Settings
from core.base.errors import UserError
from core.base.i18n import _
from core.editing import lines
from core.presentation.change import Change
from core.project.model import Project


@dataclass(frozen=True)
class Chosen:
    whole: Project
    index: int
    alone: Project
    """The line as a company, whose settings hold the amounts that were chosen for its file."""

    @classmethod
    def of(cls, project: Project) -> Self:
        settings, names = project.settings(Settings), [line.name for line in project.lines]
        if settings.line and settings.line not in names and project.has_several_lines:
            message = _("There is no line “{name}”. Choose one of: {choices}.")
            raise UserError(message.format(name=settings.line, choices=", ".join(names)))
        first_with_file = next((place for place, line in enumerate(project.lines) if line.data.claims), 0)
        index = names.index(settings.line) if settings.line in names else first_with_file
        alone = lines.alone(project, index)
        own = {key: getattr(alone.line.data.claims, key, None) for key in Settings.amounts}
        settings = settings.model_copy(update={key: value for key, value in own.items() if value is not None})
        return cls(project, index, alone.model_copy(update={"analyses": {"fit": settings}}))

    def restated(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """Edits of `alone`, for the whole project."""
        return lines.changes_for(self.whole, self.index, changes)

    def change(self, label: str, changes: Mapping[str, Any]) -> Change:
        return Change(label, self.restated(changes))
