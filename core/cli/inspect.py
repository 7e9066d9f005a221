import argparse
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any, get_args

from core.base import formatting
from core.base.i18n import _
from core.cli import triangles
from core.cli.reading_options import add_reading_options, option, read_file
from core.data.choices import COLUMN_CHOICES, Choices
from core.data.series import wording
from core.data.series.reading import SKIP_REASONS, Kind, Reading

_SKIPPED_ROWS_PRINTED = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path)
    parser.add_argument("--kind", choices=(*get_args(Kind), "triangle"), required=True, help="what the file holds")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_reading_options(parser, "how the file is read")
    triangles.add_triangle_options(parser)


def execute(arguments: argparse.Namespace) -> None:
    if arguments.kind == "triangle":
        triangles.inspect(arguments)
        return
    triangles.refuse_options(arguments, "--kind triangle")
    reading, found = read_file(arguments.file, arguments.kind, arguments)
    if arguments.json:
        print(json.dumps(_as_json(reading, arguments.kind, found.settled), indent=2))
    else:
        offers = [f"  {offer.label}: {option(offer.choice, offer.value)}" for offer in found.offers]
        print("\n".join([*describe(reading, arguments.kind), *offers, *_skipped_rows(reading)]))


def describe(reading: Reading, kind: Kind) -> list[str]:
    facts = {
        _("Sheet"): reading.sheet,
        _("Range"): reading.choices.range,
        _("Value column"): wording.amount(reading),
        _("Date column"): reading.date_column,
        _("Filter"): reading.filter,
        _("Multiplied by"): formatting.number(reading.scale, 12) if reading.scale != 1 else "",
        _("Rows read"): formatting.count(reading.rows),
        _("Claims read"): formatting.count(round(reading.claims)) if kind == "claims" else "",
        _("Total"): wording.total(reading),
        _("Period"): wording.period(reading),
        _("Rows skipped"): "; ".join(wording.skipped_by_reason(reading)),
    }
    width = max(map(len, facts))
    lines = [f"{label:<{width}}  {text}" for label, text in facts.items() if text]
    lines += [reading.meaning] if reading.meaning else []
    lines += [" ".join(wording.treatment(reading, kind)), *reading.notes]
    lines += [_("Warning: {text}").format(text=text) for text in reading.warnings]
    return [reading.source, *(f"  {line}" for line in lines)]


def _skipped_rows(reading: Reading) -> list[str]:
    listed = [row for row in reading.skipped if row.reason != "blank"]
    lines = [
        "  " + _("Row {row}: {reason}: {text}").format(row=row.row, reason=_(SKIP_REASONS[row.reason]), text=row.text)
        for row in listed[:_SKIPPED_ROWS_PRINTED]
    ]
    if len(listed) > len(lines):
        lines.append("  " + _("--json lists more of the skipped rows."))
    return lines


def _as_json(reading: Reading, kind: Kind, settled: Choices) -> dict[str, Any]:
    first, last = (None, None) if reading.dates is None else map(str, reading.dates[[0, -1]])
    return {
        "shape": reading.shape if kind == "claims" else None,
        "rows": reading.rows,
        "claims": round(reading.claims) if kind == "claims" else None,
        "sum": float(reading.values.sum()),
        "first_date": first,
        "last_date": last,
        "precision": None if reading.dates is None else reading.precision,
        "zeros": int((reading.values == 0).sum()),
        "negatives": int((reading.values < 0).sum()),
        "duplicates": reading.duplicates,
        "value_column": reading.value_column,
        "date_column": reading.date_column,
        "added_columns": reading.added_columns,
        "subtracted_columns": reading.subtracted_columns,
        **{name: reading.columns.get(name) for name in COLUMN_CHOICES},
        "simulated_years": reading.years,
        "exposure": None if reading.exposure is None else float(reading.exposure.sum()),
        "line_columns": [asdict(column) for column in reading.line_columns],
        "gaps": [list(map(str, gap)) for gap in reading.gaps],
        "sheet": reading.sheet,
        "range": settled.range,
        **{name: getattr(settled, name) for name in ("encoding", "separator", "header_row", "decimal", "date_order")},
        "filter": reading.filter,
        "scale": reading.scale,
        "notes": reading.notes,
        "warnings": reading.warnings,
        "skipped_counts": reading.skipped_counts,
        "skipped": [asdict(row) for row in reading.skipped],
    }
