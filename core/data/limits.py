"""The largest input that is read, and the refusals past it."""

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _

MOST_MEGABYTES = 1000
"""Of a file, and of a workbook or an archive once unpacked."""
MOST_ROWS = 10_000_000
MOST_COLUMNS = 2000
MOST_SHEET_CELLS = 50_000_000
"""Empty ones included: a sheet is held as a full rectangle while it is read."""


def check_bytes(size: int, name: str, *, unpacked: bool = False) -> None:
    if size > MOST_MEGABYTES * 1e6:
        message = (
            _("“{name}” is too large: it unpacks to {size} MB, and the limit is {limit} MB.")
            if unpacked
            else _("“{name}” is too large: it has {size} MB, and the limit is {limit} MB.")
        )
        megabytes = formatting.count(-(-size // 1e6))
        raise UserError(message.format(name=name, size=megabytes, limit=formatting.count(MOST_MEGABYTES)))


def check_unpacked(size: int, name: str) -> None:
    """For an archive that does not say how much more there is."""
    if size > MOST_MEGABYTES * 1e6:
        message = _("“{name}” is too large: it unpacks to more than the limit of {limit} MB.")
        raise UserError(message.format(name=name, limit=formatting.count(MOST_MEGABYTES)))


def check_shape(rows: int, columns: int, name: str) -> None:
    if rows > MOST_ROWS:
        message = _("“{name}” is too large: the limit is {limit} rows.")
        raise UserError(message.format(name=name, limit=formatting.count(MOST_ROWS)))
    if columns > MOST_COLUMNS:
        message = _("“{name}” is too wide: the limit is {limit} columns.")
        raise UserError(message.format(name=name, limit=formatting.count(MOST_COLUMNS)))


def check_sheet(rows: int, columns: int, name: str) -> None:
    if rows * columns > MOST_SHEET_CELLS:
        raise sheet_too_large(name)


def sheet_too_large(name: str) -> UserError:
    message = _(
        "“{name}” is too large: a sheet spans more than {limit} cells. "
        "Delete stray cells far from the table, or save the sheet as CSV."
    )
    return UserError(message.format(name=name, limit=formatting.count(MOST_SHEET_CELLS)))
