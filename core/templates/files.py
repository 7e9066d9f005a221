"""The files that a project is made from, which of them a new file is, and reading it in the same way."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from core.base.errors import UserError
from core.base.i18n import _
from core.building.triangle_outcomes import examine
from core.data.choices import ALL_TABLES, Choices
from core.data.series import reader
from core.data.source import Source
from core.data.triangles.choices import TriangleChoices
from core.experience.expected_files import KINDS, ExpectedFile, Kind
from core.project.model import Project
from core.templates.template import expected_files_of

_OF_THE_FORM = ("sheet", "encoding", "separator", "header_row")


@dataclass(frozen=True)
class Wanted:
    """One file, with the slot of each line that it feeds, by the line's name."""

    kind: Kind
    file: str
    expected_files: dict[str, ExpectedFile]
    awaited: bool

    @property
    def title(self) -> str:
        names = ", ".join(filter(None, self.expected_files))
        return f"{_(KINDS[self.kind])}: {names}" if names else _(KINDS[self.kind])

    @property
    def line_column(self) -> str | None:
        """Where the lines' choices differ only in one value of their last filter, that filter's column."""
        parts = [expected.how() for expected in self.expected_files.values()]
        if len(parts) < 2 or self.kind == "triangle" or not all(each.filters for each in parts):
            return None
        rests = {replace(each, filters=each.filters[:-1]) for each in parts}
        column = parts[0].filters[-1].column
        lasts = {(each.filters[-1].column, len(each.filters[-1].values)) for each in parts}
        return column if len(rests) == 1 and lasts == {(column, 1)} else None

    def ways(self) -> list[Choices]:
        """One way of reading for all of the lines where there is one, and otherwise one for each."""
        parts = [expected.how() for expected in self.expected_files.values()] or [Choices()]
        if column := self.line_column:
            return [replace(parts[0], filters=parts[0].filters[:-1], line_column=column)]
        return parts[:1] if len(set(parts)) == 1 else parts


def wanted_by(project: Project) -> list[Wanted]:
    """Claims first, then premiums, then triangles."""
    found: list[Wanted] = []
    expected_files = [
        (line, expected) for place, line in enumerate(project.lines) for expected in expected_files_of(project, place)
    ]
    for line, expected in sorted(expected_files, key=lambda each: list(KINDS).index(each[1].kind)):
        shared = next((each for each in found if _may_share(each, expected)), None)
        if shared:
            shared.expected_files[line.name] = expected
        else:
            found.append(Wanted(expected.kind, expected.file, {line.name: expected}, expected.kind in line.awaits))
    if any(each.kind == "claims" for each in found) and not any(each.kind == "premiums" for each in found):
        # Any company can take a premium file, read as the reader sees fit.
        last = next((line.data.company_premiums for line in project.lines if line.data.company_premiums), None)
        found.append(Wanted("premiums", last.origin.file if last else "", {}, awaited=False))
    return sorted(found, key=lambda each: list(KINDS).index(each.kind))


def _may_share(wanted: Wanted, expected: ExpectedFile) -> bool:
    """Two lines that read a register in the very same way had two files of one name. Triangles carry labels."""
    alike = expected.kind != "triangle" and any(
        each.choices == expected.choices for each in wanted.expected_files.values()
    )
    return (wanted.kind, wanted.file) == (expected.kind, expected.file) and not alike


def named_like(candidates: Sequence[Wanted], path: Path) -> list[Wanted]:
    """Those that the file succeeds, or else those whose line its name holds, or else all."""

    def names_a_line(wanted: Wanted) -> bool:
        return any(set() < set(_words(f"{name}.")) <= set(_words(path.name)) for name in wanted.expected_files)

    same = [each for each in candidates if each.file == path.name]
    earlier = [each for each in candidates if succeeds(path, each.file)]
    return same or earlier or list(filter(names_a_line, candidates)) or list(candidates)


def succeeds(path: Path, earlier: str) -> bool:
    """It has the earlier file's name, but for the numbers in it."""
    return path.name == earlier or [] != _words(path.name) == _words(earlier)


def _words(file_name: str) -> list[str]:
    return re.findall(r"[^\W\d_]{2,}", file_name.rsplit(".", 1)[0].casefold())


def read(wanted: Wanted, source: Path | str, overruled: Mapping[str, Any] | None = None) -> list[Any]:
    """What each of `wanted.ways()` understands of the file. Raises the reader's own refusal."""
    loaded, given, ways = Source(source), dict(overruled or {}), wanted.ways()
    found = []
    for way in ways:
        if wanted.kind == "triangle" and len(wanted.expected_files) > len(ways) and not way.range:
            # The project's own lines show that the file's triangles are lines.
            way = replace(way, range=ALL_TABLES)
        attempt = _understood(loaded, wanted.kind, replace(way, **given))
        # Another export may have another sheet or separator. But lines that differ by sheet must keep theirs.
        loose: dict[str, Any] = {
            name: None for name in _OF_THE_FORM if len({getattr(each, name) for each in ways}) == 1
        }
        if attempt.obstacle and replace(way, **loose) != way:
            second = _understood(loaded, wanted.kind, replace(way, **loose | given))
            attempt = attempt if second.obstacle else second
        if attempt.obstacle:
            raise attempt.obstacle
        found.append(attempt if wanted.kind == "triangle" else attempt.reading)
    return found


def _understood(source: Source, kind: Kind, choices: Choices) -> Any:
    if kind == "triangle":
        return examine(source, TriangleChoices(**vars(choices)))
    return reader.understand(source, kind, choices)


def readable_as(candidates: Sequence[Wanted], source: Path | str) -> list[Wanted]:
    """Those that the file could be, by its name and by whether their choices can read it."""
    if isinstance(source, Path):
        candidates = named_like(candidates, source)
    fitting = []
    for wanted in candidates if len(candidates) > 1 else ():
        try:
            read(wanted, source)
        except UserError:
            continue
        fitting.append(wanted)
    # Without stored choices almost any file reads, which proves nothing.
    return [each for each in fitting if each.expected_files] or list(candidates)
