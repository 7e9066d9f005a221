"""A file or a pasted text. It is loaded once, however often the user changes her mind about its columns."""

import io
from dataclasses import dataclass, field
from pathlib import Path

from core.base.errors import UserError
from core.base.files import unreadable
from core.base.i18n import _
from core.base.task import Task
from core.data import limits
from core.data.areas import Area, find_areas
from core.data.choices import ALL_SHEETS, Choices, OpenChoice
from core.data.formats.archives import unpacked
from core.data.formats.markup import HEAD_BYTES, is_markup, read_markup
from core.data.formats.text_files import not_a_table, read_text
from core.data.formats.workbooks import is_workbook, read_sheets
from core.data.ranges import CellRange
from core.data.series.reading import Kind
from core.data.structure.layout import find_layout
from core.data.structure.roles import describe_columns, value_candidates
from core.data.structure.vocabulary import OTHER_VALUE, VALUE, plain
from core.data.table import Table


@dataclass(frozen=True)
class Loaded:
    """Either the sheets of a workbook, or one table of text under the name ""."""

    tables: dict[str, Table]
    encoding: str | None = None
    separator: str | None = None
    _areas: dict[str, list[Area]] = field(default_factory=dict)

    def areas(self, sheet: str | None) -> list[Area]:
        """The tables that stand on a sheet; none on several sheets together."""
        name = sheet or ""
        if name not in self._areas:
            self._areas[name] = find_areas(self.tables[name]) if name in self.tables else []
        return self._areas[name]

    @property
    def sheets(self) -> list[str]:
        return [] if self.separator else list(self.tables)


class Source:
    """A data file or pasted text, which keeps the sheet that was loaded last."""

    def __init__(self, origin: Path | str) -> None:
        """A `str` is pasted text."""
        self.origin = origin
        self.name = origin.name if isinstance(origin, Path) else _("Pasted text")
        self._kept: tuple[tuple[str | None, str | None], Loaded] | None = None

    def has_loaded(self, choices: Choices) -> bool:
        return self._kept is not None and self._kept[0] == (choices.encoding, choices.separator)

    def load(self, choices: Choices, task: Task) -> Loaded:
        kept, key = self._kept, (choices.encoding, choices.separator)
        if kept is None or kept[0] != key:
            kept = self._kept = key, self._load(choices, task)
        if not any(table.filled.any() for table in kept[1].tables.values()):
            raise UserError(_("“{name}” is empty.").format(name=self.name))
        if choices.sheet not in (None, ALL_SHEETS) and not kept[1].sheets:
            raise UserError(_("“{name}” is a text, and has no sheets to choose from.").format(name=self.name))
        if choices.separator and kept[1].sheets:
            raise UserError(_("“{name}” is a workbook, and has no separator to choose.").format(name=self.name))
        return kept[1]

    def _load(self, choices: Choices, task: Task) -> Loaded:
        if isinstance(self.origin, str):
            content = self.origin.encode("utf-8", "replace")
            limits.check_bytes(len(content), self.name)
            if is_markup(content[:HEAD_BYTES]):
                return Loaded(read_markup(content, self.name, "utf-8", task))
            table, _encoding, separator = read_text(io.BytesIO(content), self.name, "utf-8", choices.separator, task)
            return Loaded({"": table}, None, separator)
        try:
            limits.check_bytes(self.origin.stat().st_size, self.name)
            if not self.origin.is_file() and not self.origin.is_dir():
                raise not_a_table(self.name)
            with self.origin.open("rb") as opened:
                file = unpacked(opened, self.name, task)
                head = file.read(HEAD_BYTES)
                file.seek(0)
                if is_workbook(head):
                    return Loaded(read_sheets(file.read(), self.name, task))
                if is_markup(head):
                    return Loaded(read_markup(file.read(), self.name, choices.encoding, task))
                table, encoding, separator = read_text(file, self.name, choices.encoding, choices.separator, task)
                return Loaded({"": table}, encoding, separator)
        except OSError as error:
            raise unreadable(self.origin, error) from error


def choose_sheet(loaded: Loaded, kind: Kind, choices: Choices, notes: list[str]) -> tuple[str | None, Table]:
    """Sheets that are joined are each cut to the range first."""
    tables, wanted = loaded.tables, choices.sheet
    if not loaded.sheets:
        return None, tables[""]
    for name, table in tables.items():
        if name.casefold().strip() == wanted.casefold().strip() if wanted else len(tables) == 1:
            return name, table
    if wanted == ALL_SHEETS and choices.range:
        tables = {name: table.within(CellRange.parse(choices.range)) for name, table in tables.items()}
    headers, fitting = {}, []
    for name, table in tables.items():
        layout = find_layout(table, None)
        if candidates := value_candidates(describe_columns(table, layout)):
            headers[name] = tuple(map(plain, layout.headers))
            named = [column for column in candidates if column.names_value(kind) and not column.says(OTHER_VALUE[kind])]
            titled = VALUE[kind].search(plain(name))
            if titled or (named and not OTHER_VALUE[kind].search(plain(name))):
                fitting.append(name)
    likely = fitting or list(headers) or list(tables)
    alike = [name for name in headers if headers[name] == headers.get(likely[0]) and name in likely]
    if wanted == ALL_SHEETS and len(alike) == len(likely):
        notes.append(_("These sheets are read as one table: {sheets}.").format(sheets=", ".join(alike)))
        return ALL_SHEETS, Table.joined({name: tables[name] for name in alike})
    if wanted is None and len(likely) == 1:
        if others := [name for name in headers if name != likely[0]]:
            message = _("The sheet “{sheet}” is used. Other sheets with numbers: {others}.")
            notes.append(message.format(sheet=likely[0], others=", ".join(others)))
        return likely[0], tables[likely[0]]
    options = {name: name for name in (*likely, *headers)}
    if len(alike) == len(likely) > 1:
        options[ALL_SHEETS] = _("All sheets together")
    if wanted == ALL_SHEETS:
        raise OpenChoice(
            _("The sheets have different columns and cannot be joined. Which one is to be read?"), "sheet", options
        )
    if wanted:
        raise OpenChoice(_("There is no sheet “{sheet}” with data.").format(sheet=wanted), "sheet", options)
    raise OpenChoice(_("Several sheets hold data. Which one is to be read?"), "sheet", options)


def cut_to(table: Table, cells: CellRange) -> Table:
    """Refuses a range that holds nothing."""
    part = table.within(cells)
    if not part.filled.any():
        raise UserError(_("The range {cells} is empty.").format(cells=cells))
    return part
