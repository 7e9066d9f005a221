"""What the window remembers between starts."""

from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QSettings

from core.base.folders import settings_folder

T = TypeVar("T")

_RECENT_FILES = 8


def _store() -> QSettings:
    return QSettings(str(settings_folder() / "window.ini"), QSettings.Format.IniFormat)


def recall(key: str, default: T) -> T:
    """The default also stands in for a value of another type, which a damaged file may hold."""
    value = _store().value(key)
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: Any) -> None:
    """Keeps a preference for later starts."""
    _store().setValue(key, value)


def recent_files() -> list[Path]:
    """The projects that were opened last."""
    return [Path(line) for line in recall("recent", "").split("\n") if line]


def set_recent(path: Path, *, listed: bool = True) -> None:
    """Puts the file first, or takes it off the list."""
    path = path.absolute()
    paths = [path] * listed + [each for each in recent_files() if each != path]
    remember("recent", "\n".join(map(str, paths[:_RECENT_FILES])))
