"""Reads a workbook's cells and works its formulas out afresh, ignoring the values that the file stores for them."""

import io
import math
import re
import zipfile
from xml.etree import ElementTree

from xlsxwriter.utility import xl_cell_to_rowcol

_REFERENCE = re.compile(r"(?:'([^']+)'!)?([A-Z]+\d+)(?::([A-Z]+\d+))?")


def _numbers(arguments):
    flat = [each for argument in arguments for each in (argument if isinstance(argument, list) else [argument])]
    return [each for each in flat if isinstance(each, int | float)]


_FUNCTIONS = {
    "SUM": lambda *cells: sum(_numbers(cells)),
    "SUMSQ": lambda *cells: sum(each**2 for each in _numbers(cells)),
    "SUMIF": lambda keys, key, values: sum(value for own, value in zip(keys, values, strict=True) if own == key),
    "SUMPRODUCT": lambda first, second: sum(one * other for one, other in zip(first, second, strict=True)),
    "SQRT": math.sqrt,
    "MIN": min,
    "MAX": max,
    "ROUND": round,
}


class Spreadsheet:
    """`values` and `formulas` are by sheet, and then by row and column."""

    def __init__(self, content):
        files = zipfile.ZipFile(io.BytesIO(content))

        def found(name, tag):
            return ElementTree.fromstring(files.read(f"xl/{name}.xml")).findall(f".//{{*}}{tag}")

        texts = ["".join(each.itertext()) for each in found("sharedStrings", "si")]
        self.values, self.formulas, self._done = {}, {}, {}
        for number, sheet in enumerate(found("workbook", "sheet"), 1):
            values = self.values[sheet.get("name")] = {}
            formulas = self.formulas[sheet.get("name")] = {}
            for cell in found(f"worksheets/sheet{number}", "c"):
                at, stored = xl_cell_to_rowcol(cell.get("r")), cell.findtext("{*}v")
                if stored:
                    values[at] = texts[int(stored)] if cell.get("t") == "s" else float(stored)
                if formula := cell.findtext("{*}f"):
                    formulas[at] = formula

    def calculated(self, sheet, at):
        """Each formula is worked out once, so cells are to be changed before the first call."""
        if at not in self.formulas[sheet]:
            return self.values[sheet].get(at)
        if (sheet, at) not in self._done:
            self._done[sheet, at] = self._worked_out(sheet, at)
        return self._done[sheet, at]

    def _worked_out(self, sheet, at):
        def cells(reference):
            own, first = reference[1] or sheet, xl_cell_to_rowcol(reference[2])
            if not reference[3]:
                return f"({self.calculated(own, first)!r})"
            last = xl_cell_to_rowcol(reference[3])
            rows, columns = (range(first[side], last[side] + 1) for side in (0, 1))
            return repr([self.calculated(own, (row, column)) for row in rows for column in columns])

        return eval(_REFERENCE.sub(cells, self.formulas[sheet][at].replace("^", "**")), dict(_FUNCTIONS))

    def beside(self, sheet, label, columns=1):
        """The place of the cell to the right of the first that has this text."""
        row, column = next(at for at, value in self.values[sheet].items() if value == label)
        return row, column + columns
