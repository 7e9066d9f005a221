"""Which columns of a long table hold the origin and the development."""

import numpy as np

from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import OpenChoice
from core.data.structure.layout import Layout
from core.data.structure.roles import Column
from core.data.triangles import words
from core.data.triangles.draft import Work
from core.data.triangles.periods import read_periods
from core.data.values.cells import Look


def _holds_periods(column: Column, rows_seen: int) -> bool:
    periods = read_periods(list(dict.fromkeys(column.cells)))
    repeats = len(set(column.cells)) < len(column.cells)
    named = any(column.says(pattern) for pattern in (words.ORIGIN, words.DEVELOPMENT))
    named = named and not words.basis_of(column.header) and not any(sign.isdigit() for sign in column.header)
    if column.share(Look.DATE) >= 0.5 or (column.names_date and column.says(words.PAYMENT) and periods.dated):
        return True
    if not column.cells or 2 * len(column.cells) < rows_seen or periods.found.mean() < 0.7:
        return False
    counted = periods.dated or periods.values[periods.found].min() <= max(periods.step, 1) or named
    return bool(repeats and counted and (periods.are_regular or named))


def origin_and_development(columns: list[Column], layout: Layout, work: Work) -> tuple[Column, Column] | None:
    choices = work.settled
    rows_seen = max(len(column.cells) for column in columns)
    timed = [column for column in columns if _holds_periods(column, rows_seen)]
    if choices.layout is None and len(timed) < 2 and not choices.development_column:
        return None
    names = [column.name for column in timed if len(timed) > 1] or [each.name for each in columns if each.cells]
    work.offered |= {"origin_column": names, "development_column": names}

    def settled(choice: str, likely: list[Column], question: str) -> Column:
        given = getattr(choices, choice)
        index = layout.column(given) if given else likely[0].index if len(likely) == 1 else None
        if index is None:
            options = {name: name for name in (*(column.name for column in likely), *names)}
            raise OpenChoice(
                _("There is no column “{column}”.").format(column=given) if given else question, choice, options
            )
        work.settle(**{choice: columns[index].name})
        return columns[index]

    def dated(column: Column) -> bool:
        return read_periods(column.cells[:20]).dated

    taken = layout.column(choices.development_column or "")
    fitting = [column for column in timed if not column.says(words.OTHER_DATE) and column.index != taken]
    early = [column for column in fitting if not column.says(words.DEVELOPMENT) and not column.says(words.PAYMENT)]
    likely = [column for column in early if column.says(words.ORIGIN)] or list(filter(dated, early)) or early
    likely = [column for column in likely if column.share(Look.DATE) >= 0.5] or list(filter(dated, likely)) or likely
    if len(likely) == len(timed) == 2 and all(map(dated, likely)):
        means = [(found := read_periods(column.cells)).values[found.found].mean() for column in likely]
        likely = [likely[int(np.argmin(means))]]
    origin = settled("origin_column", likely, _("Which column holds the origin period, or the date of loss?"))
    others = [column for column in timed if column is not origin and not column.says(words.OTHER_DATE)]
    paid = [column for column in others if column.says(words.PAYMENT) and dated(column)]
    # A lag and a calendar period say the same.
    developing = sorted((column for column in others if column.says(words.DEVELOPMENT)), key=dated)[-1:]
    question = _("Which column holds the development period, or the date of payment?")
    development = settled("development_column", paid or developing or others, question)
    if development is origin:
        raise UserError(_("The origin and the development must come from different columns."))
    return origin, development
