"""Project files: UTF-8 JSON with the extension `.solvency`."""

import datetime
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from core.base import files
from core.base.columns import Dates, Numbers
from core.base.errors import UserError
from core.base.i18n import _
from core.parameters.declaration import Section
from core.project.company import Company
from core.project.formats import FORMAT
from core.project.model import Project

EXTENSION = ".solvency"
MOST_MEGABYTES = 2000
"""The longest claims and premium files that can be read take about half of it. No larger file is written."""

# Python holds its lock for the whole of one JSON call, so long lists go in slices and the window stays alive.
_SLICE = 20_000


def save(project: Project, path: Path) -> str:
    """Returns the file's version, for `files.changed_since`."""
    content = dumps(project).encode("utf-8", "backslashreplace")
    if len(content) > MOST_MEGABYTES * 1e6:
        raise files.not_saved(path, files.over_limit(MOST_MEGABYTES))
    files.write_atomically(path, content)
    return files.version_of(content)


def dumps(project: Project) -> str:
    """Every value is written, defaults too, so that a later change of a default cannot change a saved project."""
    return _write({"format": FORMAT} | project.stored(), "") + "\n"


def as_text(value: Any) -> str:
    """Any part of a project, as JSON."""
    return _write(value, "")


def load(path: Path) -> Project:
    """The project in this file, of any released format."""
    return load_with_version(path)[0]


def load_with_version(path: Path) -> tuple[Project, str]:
    """The project, and the file's version by which a later change to it is noticed."""
    content = files.read_bytes(path, MOST_MEGABYTES)
    try:
        return loads(content), files.version_of(content)
    except UserError as error:
        raise UserError(_("“{name}” cannot be opened. {reason}").format(name=path.name, reason=error)) from error


def loads(content: bytes) -> Project:
    try:
        text = content.decode(json.detect_encoding(content))
        parsed = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        message = _("It is damaged or is not a project file (line {line}, column {column}).")
        raise UserError(message.format(line=error.lineno, column=error.colno)) from error
    except UnicodeDecodeError as error:
        if content.lstrip().startswith(b"{"):
            raise UserError(_("It is damaged, or an editor saved it in another encoding than UTF-8.")) from error
        parsed = None
    except (ValueError, RecursionError):
        parsed = None
    if not isinstance(parsed, dict):
        raise UserError(_("It is damaged or is not a project file."))
    # Files without the key date from when there was one format.
    version = parsed.setdefault("format", 1)
    if isinstance(version, int) and version > FORMAT:
        message = _("It was saved by a newer version of the program (format {found}; this one reads {known}).")
        raise UserError(message.format(found=version, known=FORMAT))
    return Project.from_dict(parsed)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise UserError(_("The key “{key}” stands twice in one section.").format(key=key))
        content[key] = value
    return content


def _write(value: Any, indent: str) -> str:
    inner = indent + "  "
    value = value.stored() if isinstance(value, Company) else value
    if isinstance(value, Section | Mapping) and dict(value):
        lines = [f"{inner}{_write(key, inner)}: {_write(item, inner)}" for key, item in dict(value).items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, Section):
        return "{}"
    if isinstance(value, Numbers | Dates):
        slices = (value.as_list(slice(start, start + _SLICE)) for start in range(0, len(value), _SLICE))
        return "[" + ", ".join(json.dumps(items)[1:-1] for items in slices) + "]"
    if isinstance(value, tuple):
        return "[" + ", ".join(_write(item, indent) for item in value) + "]"
    if isinstance(value, datetime.date):
        value = value.isoformat()
    return json.dumps(value, ensure_ascii=False)
