"""An answer as plain text."""

import textwrap

from core.presentation.answer import Answer, Tone
from core.presentation.styles import Style
from core.presentation.table import Table

_WIDTH = 110


def summary(answer: Answer) -> str:
    figures = [f"{each.label}: {each.value}" + (f" ({each.detail})" if each.detail else "") for each in answer.figures]
    findings = [
        textwrap.fill(
            each.text,
            _WIDTH,
            initial_indent="! " if each.tone in (Tone.WARNING, Tone.BAD) else "- ",
            subsequent_indent="  ",
        )
        for each in answer.findings
    ]
    tables = [_table(each) for each in answer.tables if each.in_report]
    parts = [textwrap.fill(answer.sentence, _WIDTH), "\n".join(figures), "\n".join(findings), *tables]
    return "\n\n".join(filter(None, [*parts, textwrap.fill(answer.method, _WIDTH)]))


def _table(table: Table) -> str:
    columns = []
    for place, column in enumerate(table.columns):
        texts = [column.title, *(table.text(row, place) for row in range(len(table.rows)))]
        align = str.ljust if column.style is Style.TEXT else str.rjust
        width = max(map(len, texts))
        columns.append([align(text, width) for text in texts])
    lines = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    return "\n".join(filter(None, [table.title, *lines, textwrap.fill(table.note, _WIDTH)]))
