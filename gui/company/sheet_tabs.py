"""The tabs of the balance sheet's dialog. Each edits the dialog's own copy of the document."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import N_, _
from core.building import sheet_edits
from core.building.sheet_edits import CURVE, HoldingsDraft
from core.editing import edits
from core.editing.fields import Field, fields_under
from core.parameters.declaration import Section, declared
from core.parameters.refusals import InvalidValue
from core.project.balance_sheet import MOST_ASSETS, Asset, BalanceSheet, Curve, Reinsurer
from core.project.business import SEGMENTS, Line, Premium
from core.project.model import Project
from core.project.reserve import Reserve
from gui import theme
from gui.company.draft_dialog import side_button
from gui.company.grid import Cell, Heading, reason_of
from gui.company.rows import Column, LongGrid, TypedRows, button_row, column_of
from gui.document import Document
from gui.widgets.containers import scrolling
from gui.widgets.form import ParameterForm
from gui.widgets.text import plain_label

_MOST_TERMS, _MOST_REINSURERS = 2000, 200
_FORM_WIDTH = 320
_FLAT_RATE = replace(
    declared(Curve)["rates"],
    label=N_("Risk-free rate"),
    help=N_("One yearly rate for all terms. It discounts the provisions. The Curve tab takes a whole curve."),
)
_LIABILITIES = replace(declared(BalanceSheet)["other_liabilities"], slider=False)


class SheetTab(QWidget):
    changed = Signal()
    """Its problem may be another."""
    grid: LongGrid

    def __init__(self, document: Document, title: str, hint: str) -> None:
        super().__init__()
        self.document, self.title, self._refusal = document, title, ""
        self.column, self.across = QVBoxLayout(), QHBoxLayout(self)
        self.column.addWidget(plain_label(hint, "muted", wrap=True))
        self.across.setContentsMargins(0, theme.M, 0, 0)
        self.across.setSpacing(theme.L)
        self.across.addLayout(self.column, 1)

    @property
    def problem(self) -> str:
        return self.grid.problem or self._refusal

    def _place(self, *buttons: QWidget | None) -> None:
        self.grid.setAccessibleName(self.title)
        self.column.addWidget(self.grid, 1)
        self.column.addLayout(button_row(*buttons))

    def reload(self) -> None:
        """Shows the document again, in place of whatever was typed."""

    def _read(self, kind: str, pasted: bool = False) -> None:
        from gui.company.reading_dialog import ask_read

        if read := ask_read(self, self.document.project, kind, pasted=pasted):
            self._try(lambda _project: read)
            self.reload()
            self.changed.emit()

    def _try(self, edit: Callable[[Project], Project]) -> None:
        self._refusal = ""
        try:
            self.document.replace(edit(self.document.project), self.title)
        except UserError as error:
            self._refusal = self._explained(error)
        self.changed.emit()

    def _explained(self, error: UserError) -> str:
        return reason_of(error)


class _HoldingCells(Sequence[Sequence[Cell]]):
    def __init__(self, draft: HoldingsDraft, columns: Sequence[Column]) -> None:
        # The view must go on seeing the rows that it was told of, until it is given new cells.
        self._draft, self._rows, self._count, self._columns = draft, draft.rows, len(draft.rows), columns
        self._last: tuple[int, Asset | None, list[Cell]] = -1, None, []

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, row: Any) -> Any:
        asset, last = self._rows[row], self._last
        if last[0] != row or last[1] is not asset:
            last = self._last = row, asset, [self._cell(row, asset, column) for column in self._columns]
        return last[2]

    def _cell(self, row: int, asset: Asset, column: Column) -> Cell:
        value = getattr(asset, column.name)
        is_bond = asset.kind in sheet_edits.BONDS
        matters = {"duration": is_bond, "rating": asset.kind in ("bond", "cash")}
        if value is None and not matters.get(column.name, False):
            return Cell()
        unset = column.name == "value" and not value
        return column.cell(None if unset else value, assumed=(row, column.name) in self._draft.assumed)


class _Segments(QWidget):
    """Asks for the segment of each line that had none of the user's own when the dialog opened."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, project = document, document.project
        self.boxes: dict[str, QComboBox] = {}
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for index, line in enumerate(project.lines):
            key = project.line_key(index, "segment")
            if line.segment is None or key in project.placeholders:
                title = _("Segment: {name}").format(name=line.name) if line.name else _("Regulator's segment")
                box = self.boxes[key] = QComboBox(placeholderText=_("not chosen"), maxVisibleItems=20)
                box.setAccessibleName(title)
                box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
                for segment, name in SEGMENTS.items():
                    box.addItem(_(name), segment)
                box.activated.connect(partial(self._choose, key))
                layout.addWidget(plain_label(title, wrap=True))
                layout.addWidget(box)
        document.changed.connect(self._show)
        self._show()

    def _choose(self, key: str, place: int) -> None:
        self._document.replace(self._document.project.edited({key: list(SEGMENTS)[place]}), "")

    def _show(self) -> None:
        project = self._document.project
        for key, box in self.boxes.items():
            box.setCurrentIndex(box.findData(project.get(key)))
            theme.set_role(box, key in project.placeholders, "assumed")


class HoldingsTab(SheetTab):
    """The assets, beside the few other values that a first ratio needs."""

    def __init__(self, document: Document) -> None:
        hint = _(
            "Type each kind's total, or open or paste the list of holdings. Amber is assumed: type over it, or "
            "press Enter to accept it. The provisions come from the lines."
        )
        super().__init__(document, _("Assets and liabilities"), hint)
        project = document.project
        more: dict[str, dict[str, Any]] = {"value": {"when_empty": "0"}}
        names = ("kind", "value", "duration", "rating", "name", "issuer", "currency", "yield")
        self.columns = [column_of(project, Asset, name, **more.get(name, {})) for name in names]
        self.grid = LongGrid([column.heading for column in self.columns], self._enter)
        self.grid.changed.connect(self._store)
        self.open_button = side_button("folder-open-outline", _("Open holdings…"), lambda: self._read("assets"))
        self.paste_button = side_button("content-paste", _("Paste holdings"), lambda: self._read("assets", True))
        self.add_button = side_button("plus", _("Add a row"), self._add)
        self.remove_button = side_button("minus", _("Remove"), self._remove)
        self.total = plain_label(role="muted")
        self._place(self.open_button, self.paste_button, self.add_button, self.remove_button, None, self.total)
        self.form, self.segments = ParameterForm(document, self._fields), _Segments(document)
        content = QWidget()
        beside = QVBoxLayout(content)
        beside.setContentsMargins(0, 0, theme.XS, 0)
        beside.addWidget(self.form)
        beside.addWidget(self.segments)
        beside.addStretch()
        side = scrolling(content)
        side.setFixedWidth(_FORM_WIDTH)
        self.across.addWidget(side)
        self.reload()

    @property
    def problem(self) -> str:
        wrong = (f"{row.field.label}. {row.error.text()}" for row in self.form.rows.values() if row.error.text())
        return super().problem or next(wrong, "")

    def reload(self) -> None:
        self.holdings = HoldingsDraft(self.document.project)
        self.grid.forget_refused()
        self._show()

    def go_to(self, row: int, name: str) -> None:
        names = [column.name for column in self.columns]
        self.grid.go_to(row, names.index(name if name in names else "value"))

    def _fields(self, project: Project) -> list[Field]:
        curve = project.get(CURVE)
        found = [
            replace(field, parameter=_LIABILITIES) for field in fields_under(project, "balance_sheet.other_liabilities")
        ]
        if curve and len(curve.rates) < 2:
            found.append(Field(CURVE, "", _FLAT_RATE, (*curve.rates, 0.0)[0], float, {}, "%"))
        found += [*fields_under(project, "regulator.man_made"), *fields_under(project, "valuation_date")]
        return [replace(field, heading="") for field in found]

    def _enter(self, row: int, place: int, text: str) -> None:
        column = self.columns[place]
        value = column.value(text, getattr(self.holdings.rows[row], column.name))
        self.holdings.set(row, column.name, 0.0 if value is None and column.name == "value" else value)

    def _store(self) -> None:
        self._show()
        self._try(self.holdings.put_into)

    def _show(self) -> None:
        rows = self.holdings.rows
        self.grid.show_cells(_HoldingCells(self.holdings, self.columns))
        total = formatting.money(sum(asset.value for asset in rows), self.document.project.currency)
        self.total.setText(_("Assets: {total}").format(total=total))
        self.add_button.setEnabled(len(rows) < MOST_ASSETS)
        self.remove_button.setEnabled(bool(rows))

    def _add(self) -> None:
        self.holdings.add()
        self._store()
        self.grid.go_to(len(self.holdings.rows) - 1, 0)

    def _remove(self) -> None:
        row = self.grid.row
        self.holdings.remove(set(self.grid.selected_rows() or [row]))
        self._store()
        self.grid.go_to(row, 0)


class CurveTab(SheetTab):
    grid: TypedRows

    def __init__(self, document: Document) -> None:
        hint = _(
            "Yearly compounded spot rates, straight between the terms and flat outside them. Type them, or open "
            "or paste a table, EIOPA's workbook or an exchange's history."
        )
        super().__init__(document, _("Curve"), hint)
        project = document.project
        term = column_of(project, Curve, "years", _("Term"), required=True)
        self.grid = TypedRows([term, column_of(project, Curve, "rates", _("Spot rate"), required=True)], _MOST_TERMS)
        self.grid.changed.connect(self._store)
        self.grid.setMaximumWidth(480)
        self.open_button = side_button("folder-open-outline", _("Open a curve…"), lambda: self._read("curve"))
        self.paste_button = side_button("content-paste", _("Paste a curve"), lambda: self._read("curve", True))
        self._place(self.open_button, self.paste_button, side_button("minus", _("Remove"), self.grid.remove_selected))
        self._shown: tuple[Curve, bool] | None = None
        self._storing = False
        document.changed.connect(self._follow)
        self._follow()

    def reload(self) -> None:
        self._shown = None
        self._follow()

    def _follow(self) -> None:
        project = self.document.project
        state = project.get(CURVE), edits.is_assumed(project, CURVE)
        if state != self._shown and (not self._storing or state[1]):
            points = zip(state[0].years, state[0].rates, strict=True)
            self.grid.show_rows(({"years": term, "rates": rate} for term, rate in points), assumed=state[1])
            self._refusal = ""
        self._shown = state

    def _store(self) -> None:
        self._storing = True
        self._try(self._with_curve)
        self._storing = False

    def _with_curve(self, project: Project) -> Project:
        if self.grid.problem or self.grid.assumed:
            return project
        points = sorted((row["years"], row["rates"]) for row in self.grid.filled().values())
        if not points:
            return sheet_edits.with_assumed_curve(project)
        if len(dict(points)) < len(points):
            raise UserError(_("Each term must stand once."))
        return project.edited({CURVE: dict(zip(("years", "rates"), zip(*points, strict=True), strict=True))})


class ReinsurersTab(SheetTab):
    grid: TypedRows

    def __init__(self, document: Document) -> None:
        hint = _(
            "Who takes the company's treaties and owes its ceded reserves. The share that nobody here takes goes "
            "to one reinsurer rated A."
        )
        super().__init__(document, _("Reinsurers"), hint)
        project = self._before = document.project
        columns = [column_of(project, Reinsurer, name, required=name != "rating") for name in declared(Reinsurer)]
        self.grid = TypedRows(columns, _MOST_REINSURERS)
        self.grid.show_rows(dict(each) | {"was": each.name} for each in project.get("balance_sheet.reinsurers"))
        self.grid.changed.connect(lambda: self._try(self._with_reinsurers))
        self.grid.setMaximumWidth(720)
        self._place(side_button("minus", _("Remove"), self.grid.remove_selected))

    def _with_reinsurers(self, project: Project) -> Project:
        if self.grid.problem:
            return project
        rows = self.grid.filled().values()
        listed = [{name: row.get(name) for name in declared(Reinsurer)} for row in rows]
        renamed = {row["was"]: row["name"] for row in rows if "was" in row}
        return sheet_edits.with_reinsurers(
            project.model_copy(update={"stresses": self._before.stresses}), listed, renamed
        )

    def _explained(self, error: UserError) -> str:
        found = re.search(r"reinsurers\.(\d+)", error.key) if isinstance(error, InvalidValue) else None
        reason = reason_of(error)
        return self.grid.placed(list(self.grid.filled())[int(found[1])], None, reason) if found else reason


class LinesTab(SheetTab):
    KEYS = ("segment", "premium.last_year", "premium.provision", "reserve.amount", "reserve.ceded", "reserve.payments")

    def __init__(self, document: Document) -> None:
        hint = _(
            "What the provisions and the standard formula take from each line. A payment pattern is typed as "
            "50; 30; 20. Grey is what serves while a cell is empty."
        )
        super().__init__(document, _("Lines"), hint)
        sections: dict[str, type[Section]] = {"": Line, "premium": Premium, "reserve": Reserve}
        places = (key.rpartition(".") for key in self.KEYS)
        self.columns = [column_of(document.project, sections[section], name) for section, _dot, name in places]
        self.grid = LongGrid([Heading(_("Line"), words=True), *(each.heading for each in self.columns)], self._enter)
        self.grid.changed.connect(self.changed)
        self._place()
        document.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        self.grid.show_cells(
            [
                [Cell(line.title, editable=False), *map(self._cell, [row] * len(self.KEYS), self.KEYS, self.columns)]
                for row, line in enumerate(self.document.project.lines)
            ]
        )

    def _cell(self, row: int, own: str, column: Column) -> Cell:
        project = self.document.project
        line, key = project.lines[row], project.line_key(row, own)
        assumed = edits.is_assumed(project, key)
        if own.startswith("premium") and line.premium is None:
            return Cell(editable=False)
        if not own.startswith("reserve"):
            return column.cell(project.get(key), assumed=assumed)
        held, typed = getattr(line.held_reserve, column.name), getattr(line.reserve, column.name)
        if own == "reserve.payments":
            shares = "; ".join(
                formatting.editable(100 * each if typed else round(100 * each)) for each in typed or held
            )
            return Cell(shares, assumed=assumed) if typed else Cell(when_empty=shares)
        return replace(column.cell(typed, assumed=assumed), when_empty=formatting.editable(held))

    def _enter(self, row: int, place: int, text: str) -> None:
        project, column = self.document.project, self.columns[place - 1]
        key = project.line_key(row, self.KEYS[place - 1])
        if column.name == "payments":
            value: Any = tuple(column.value(each.strip()) for each in re.split(r";|,\s", text) if each.strip())
        else:
            value = column.value(text, project.get(key))
        self.document.replace(project.edited({key: value}), self.title)
