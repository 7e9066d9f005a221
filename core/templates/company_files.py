"""The files of the whole company, which are holdings, a curve and tables of events: which one a file is."""

import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from pathlib import Path
from tempfile import TemporaryDirectory

from core.base.errors import UserError
from core.base.task import Task
from core.data.balance.asset_words import KINDS as ASSET_KINDS
from core.data.balance.asset_words import kind_of
from core.data.balance.opening import top_rows
from core.data.choices import Choices
from core.data.source import Source
from core.data.table import Table
from core.experience.expected_files import CompanyFile, CompanyKind
from core.project.model import Project
from core.templates.files import succeeds

_HEADER_ROWS, _LONGEST_HEADER, _BYTES_SEEN = 15, 40, 100_000
_TEXT = (".csv", ".tsv", ".txt")
_OF_HOLDINGS = re.compile(r"isin|duration|maturity|rating|coupon|issuer|дюрац|погашен|рейтинг|купон|эмитент")
_EVENT, _LOSS = re.compile(r"event|событи|^id$"), re.compile(r"loss|^mean|perspvalue|убыт|ущерб")
_HOW_OFTEN, _DATE = re.compile(r"rate|freq|weight|^period$|частот|интенсив"), re.compile(r"date|дата")
_TERM, _YIELD = re.compile(r"^(term|tenor|maturity|years?|срок)\b"), re.compile(r"rate|spot|yield|ставк|доходност")
_A_TERM = re.compile(r"(срок )?\d+([.,]\d+)? ?(y|yr|years?|год|года|лет)")


def kind_by_looks(origin: Path | str, task: Task) -> CompanyKind | None:
    """By its first rows. None for a file that may as well hold claims, premiums or a triangle, or cannot be read."""
    try:
        with TemporaryDirectory() as folder:
            tables = Source(_beginning(origin, Path(folder))).load(Choices(), task).tables
    except (UserError, OSError):
        return None
    if any(name.casefold().startswith("rfr_spot") for name in tables):
        return "curve"
    return next(filter(None, map(_kind_of, tables.values())), None)


def _beginning(origin: Path | str, folder: Path) -> Path | str:
    """Of a long text file, which is yet to be read whole."""
    if isinstance(origin, str) or origin.suffix.casefold() not in _TEXT or origin.stat().st_size <= _BYTES_SEEN:
        return origin
    with origin.open("rb") as file:
        start = file.read(_BYTES_SEEN)
    is_wide = start.startswith((BOM_UTF16_LE, BOM_UTF16_BE))
    (folder / origin.name).write_bytes(start if is_wide else start.rpartition(b"\n")[0])
    return folder / origin.name


def _kind_of(table: Table) -> CompanyKind | None:
    rows = [[cell.strip().casefold() for cell in cells[:40] if cell] for cells in top_rows(table).values()]
    headers = [[cell for cell in cells if len(cell) <= _LONGEST_HEADER] for cells in rows[:_HEADER_ROWS]]

    def headed(*patterns: re.Pattern[str]) -> bool:
        return any(all(any(map(each.search, cells)) for each in patterns) for cells in headers)

    # "Property" is also a line of business.
    kinds = {kind_of(cell) for cells in rows for cell in cells} & set(ASSET_KINDS) - {"property", "other"}
    if len(kinds) + headed(_OF_HOLDINGS) > 1:
        return "assets"
    if headed(_EVENT, _LOSS, _HOW_OFTEN) and not headed(_DATE):
        return "events"
    across = any(sum(bool(_A_TERM.fullmatch(cell)) for cell in cells) > 3 for cells in headers)
    return "curve" if (across and headed(_DATE)) or (headed(_TERM, _YIELD) and table.width <= 3) else None


def tables_of(project: Project) -> dict[str, str]:
    """The name of each peril's file of events, by the peril's. Those that a template awaits count too."""
    awaited = {each.peril: each.file for each in awaited_by(project) if each.peril}
    return awaited | {peril.name: peril.events.file for peril in project.perils if peril.events}


def peril_of(project: Project, origin: Path | str) -> str | None:
    """The only peril whose last file has this one's name but for its numbers, or else the only one awaited."""
    tables = tables_of(project) if isinstance(origin, Path) else {}
    same = [name for name, file in tables.items() if file == Path(origin).name]
    found = same or [name for name, file in tables.items() if succeeds(Path(origin), file)]
    found = found or [each.peril for each in awaited_by(project) if each.peril]
    return found[0] if len(found) == 1 else None


def awaited_by(project: Project) -> list[CompanyFile]:
    """Those that a template asked for, and that have neither come nor been typed since."""
    perils = [peril.name for peril in project.perils]
    awaited = (each for each in project.company_files if each.awaited)
    return [each for each in awaited if (each.peril not in perils if each.peril else not project.balance_sheet)]
