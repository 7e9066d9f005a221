"""An edit that a result offers to make."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Change:
    """An undoable edit of the project that an answer offers."""

    label: str
    """Names the step on its button and in the Undo menu."""
    values: Mapping[str, Any]
    """As for `Project.edited`. An offer with none, that leads nowhere, is already in effect and is disabled."""
    leads_to: str = ""
    """The key that only the user can fill in. The button takes her there, and edits nothing."""
    mends: str = ""
    """The kind of the finding that it answers, beside which it stands."""
