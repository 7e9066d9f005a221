"""The standard formula's tables, to see, copy and edit, and the charges and segments' values that are overruled."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QComboBox, QHBoxLayout, QListWidget, QStackedWidget, QVBoxLayout, QWidget

from core.base import formatting
from core.base.i18n import _
from core.building import sheet_edits
from core.project.balance_sheet import STEP_LETTERS
from core.project.business import SEGMENTS
from core.project.model import Project
from core.project.regulator import PARTS, RULE_SETS, Given, SegmentRules
from core.project.rule_sets import CORRELATIONS, LAYOUTS, MARKET_RISKS, NON_LIFE_RISKS, Factors, standard_factors
from gui import theme
from gui.company.draft_dialog import DraftDialog, side_button
from gui.company.grid import Cell, Heading
from gui.company.rows import LongGrid, button_row, column_of
from gui.document import Document
from gui.widgets.containers import resize_within_screen
from gui.widgets.text import plain_label

GIVEN, OWN_SEGMENTS = "given", "own_segments"
_INNER = (*MARKET_RISKS, *NON_LIFE_RISKS, "type_1", "type_2")
_STANDARD_COLUMNS = {"premium_deviation": 0, "reserve_deviation": 1}
_WIDEST_NAME = 420


def edit_rules(parent: QWidget, document: Document, key: str = "") -> None:
    """Opens at the value with this key."""
    dialog = RulesDialog(parent, document.project)
    dialog.go_to(key)
    if edited := dialog.ask():
        document.replace(edited, _("Standard formula"))


class _Table(LongGrid):
    """Its rows' names get their room first, where the other headings are short."""

    def _share_width(self) -> None:
        super()._share_width()
        rows, columns = len(self._model.cells), len(self._model.headings)
        names = (self.fontMetrics().horizontalAdvance(self.text(row, 0)) for row in range(rows))
        first = min(max(names, default=0) + theme.XL, _WIDEST_NAME)
        even = (self.viewport().width() - first) // (columns - 1)
        if first > self.columnWidth(0) and (columns < 4 or columns > len(SEGMENTS)):
            for column in range(columns):
                self.setColumnWidth(column, even if column else first)


class RulesDialog(DraftDialog):
    def __init__(self, parent: QWidget | None, project: Project) -> None:
        super().__init__(parent, _("Standard formula"), project)
        self.titles = {GIVEN: _("Overruled charges"), OWN_SEGMENTS: _("The segments' own values")}
        self.titles |= {name: _(layout.title) for name, layout in LAYOUTS.items()}
        used = {line.segment for line in project.lines} | set(project.regulator.segments)
        self._segments = [name for name in SEGMENTS if name in used or None in used]
        self._given = column_of(project, Given, "market", _("Your charge"))
        self._values = [column_of(project, SegmentRules, name) for name in SegmentRules.model_fields]
        self.grids = {
            GIVEN: self._grid(_("Part of the SCR"), [self._given.heading], self._enter_charge),
            OWN_SEGMENTS: self._grid(_("Segment"), [each.heading for each in self._values], self._enter_segment),
        }
        for name, layout in LAYOUTS.items():
            headings = [Heading(_(column)) for column in layout.columns]
            self.grids[name] = self._grid("%", headings, partial(self._enter_factor, name))
        self.list, self.stack, self.rules = QListWidget(), QStackedWidget(), QComboBox()
        for name, grid in self.grids.items():
            grid.setAccessibleName(self.titles[name])
            self.list.addItem(self.titles[name])
            self.stack.addWidget(grid)
        for rules in RULE_SETS:
            self.rules.addItem("", rules)
        self.rules.setCurrentIndex(self.rules.findData(project.regulator.rules))
        self.hint = plain_label(role="muted", wrap=True)
        self.use_button = side_button("check", _("Use this rule set"), self._use)
        self.copy_button = side_button("content-copy", _("Copy table"), lambda: self._copy([self.table]))
        self.copy_all_button = side_button("content-copy", _("Copy all factors"), lambda: self._copy(list(LAYOUTS)))
        self.reset_button = side_button("undo", _("Back to the standard"), self._reset)
        self._arrange()
        self.list.setCurrentRow(0)
        self.list.currentRowChanged.connect(self._refresh)
        self.rules.currentIndexChanged.connect(self._refresh)
        self._refresh()

    @property
    def table(self) -> str:
        return list(self.grids)[self.list.currentRow()]

    def show_table(self, name: str) -> None:
        self.list.setCurrentRow(list(self.grids).index(name))

    def go_to(self, key: str) -> None:
        """Puts the cursor where the value is entered."""
        section, name = [*key.split(".")[1:], "", ""][:2]
        table = {"segments": OWN_SEGMENTS, "factors": name if name in LAYOUTS else "single"}.get(section, GIVEN)
        names = {GIVEN: list(Given.model_fields), OWN_SEGMENTS: self._segments}.get(table, [])
        self.show_table(table)
        self.grids[table].go_to(names.index(name) if name in names else 0, 1)

    def _grid(self, first: str, headings: list[Heading], enter: Callable[[int, int, str], None]) -> LongGrid:
        grid = _Table([Heading(first, words=True), *headings], enter)
        grid.changed.connect(self._refresh)
        return grid

    def _arrange(self) -> None:
        self.list.setFixedWidth(280)
        self.list.setWordWrap(True)
        self.list.setProperty("role", "navigation")
        self.list.setAccessibleName(_("Tables"))
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.rules.setAccessibleName(_("Rule set"))
        self.rules.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        right, both = QVBoxLayout(), QHBoxLayout()
        right.addLayout(button_row(self.rules, self.use_button))
        right.addWidget(self.hint)
        right.addWidget(self.stack, 1)
        right.addLayout(button_row(self.copy_button, self.copy_all_button, None, self.reset_button))
        both.setSpacing(theme.L)
        both.addWidget(self.list)
        both.addLayout(right, 1)
        self.body.addLayout(both)
        resize_within_screen(self, 1240, 680)

    @property
    def _is_in_use(self) -> bool:
        return bool(self.rules.currentData() == self.draft.regulator.rules)

    @property
    def _factors(self) -> Factors:
        return self.draft.regulator.factors_in_use if self._is_in_use else standard_factors(self.rules.currentData())

    def _refresh(self) -> None:
        regulator, table = self.draft.regulator, self.table
        for place, (rules, name) in enumerate(RULE_SETS.items()):
            text = _("{rules} (in use)").format(rules=regulator.title) if rules == regulator.rules else _(name)
            self.rules.setItemText(place, text)
        own = {GIVEN: regulator.given != Given(), OWN_SEGMENTS: bool(regulator.segments), **regulator.factors}
        for place, name in enumerate(self.grids):
            font = self.list.font()
            font.setBold(bool(own.get(name)))
            self.list.item(place).setFont(font)
        self.stack.setCurrentWidget(self.grids[table])
        self.grids[table].show_cells(self._cells(table))
        self.rules.setVisible(table in LAYOUTS)
        self.use_button.setVisible(table in LAYOUTS and not self._is_in_use)
        self.reset_button.setEnabled(bool(own.get(table)) and (self._is_in_use or table not in LAYOUTS))
        self.hint.setText(self._hint(table))
        problems = (f"{self.titles[name]}. {grid.problem}" for name, grid in self.grids.items() if grid.problem)
        self.problem.setText(next(problems, ""))

    def _hint(self, table: str) -> str:
        if table == GIVEN:
            return _("A charge typed here replaces the formula's. Lapse, health and life risk count only if typed.")
        if table == OWN_SEGMENTS:
            return _("A value typed here replaces the standard one. Delete brings that back.")
        if self._is_in_use:
            return _("In percent. Grey is the standard: type or paste over it, and Delete brings it back.")
        return _("In percent. The project does not use this rule set, so it can only be read and copied.")

    def _cells(self, table: str) -> list[list[Cell]]:
        regulator = self.draft.regulator
        if table == GIVEN:
            return [
                [
                    Cell(f"{'      ' * (name in _INNER)}{_(PARTS[name])}", editable=False),
                    self._charge_cell(name, charge),
                ]
                for name, charge in regulator.given
            ]
        if table == OWN_SEGMENTS:
            return [[Cell(_(SEGMENTS[name]), editable=False), *self._segment_cells(name)] for name in self._segments]
        standard, rows = standard_factors(self.rules.currentData())[table], []
        for place, (key, values) in enumerate(self._factors[table].items()):
            cells = [Cell(_row_name(table, key, place), editable=False)]
            for column, (value, usual) in enumerate(zip(values, standard[key], strict=True)):
                editable = self._is_in_use and not (table in CORRELATIONS and column == place)
                text = formatting.editable(100 * usual)
                own = "" if value == usual else formatting.editable(100 * value)
                cells.append(Cell(own, editable, text, hint=_("The standard is {value} %.").format(value=text)))
            rows.append(cells)
        return rows

    def _charge_cell(self, part: str, charge: float | None) -> Cell:
        cell = self._given.cell(charge)
        return replace(cell, when_empty="0") if part in ("lapse", "health", "life") else cell

    def _segment_cells(self, segment: str) -> list[Cell]:
        regulator = self.draft.regulator
        own, standard = dict(regulator.segments).get(segment, SegmentRules()), regulator.factors_in_use["segments"]  # type: ignore[call-overload]
        cells = [column.cell(getattr(own, column.name)) for column in self._values]
        return [
            replace(cell, when_empty=formatting.editable(100 * standard[segment][_STANDARD_COLUMNS[column.name]]))
            if column.name in _STANDARD_COLUMNS
            else cell
            for cell, column in zip(cells, self._values, strict=True)
        ]

    def _enter_charge(self, row: int, column: int, text: str) -> None:
        self.draft = self.draft.edited({f"regulator.given.{list(Given.model_fields)[row]}": self._given.value(text)})

    def _enter_segment(self, row: int, column: int, text: str) -> None:
        field = self._values[column - 1]
        self.draft = sheet_edits.with_segment_value(self.draft, self._segments[row], field.name, field.value(text))

    def _enter_factor(self, table: str, row: int, column: int, text: str) -> None:
        key = list(self._factors[table])[row]
        value = float(f"{formatting.parse_number(text, small=True) / 100:.15g}") if text else None
        standard = standard_factors(self.draft.regulator.rules)[table][key][column - 1]
        # A pasted copy has six digits, which must not make a factor her own.
        is_standard = value is not None and formatting.editable(100 * value) == formatting.editable(100 * standard)
        self.draft = sheet_edits.with_factor(self.draft, table, key, column - 1, None if is_standard else value)

    def _use(self) -> None:
        self.draft = sheet_edits.with_rules(self.draft, self.rules.currentData())
        self._refresh()

    def _reset(self) -> None:
        table = self.table
        others = {name: rows for name, rows in self.draft.regulator.factors.items() if name != table}
        key = {GIVEN: "given", OWN_SEGMENTS: "segments"}.get(table, "factors")
        self.draft = self.draft.edited({f"regulator.{key}": others if key == "factors" else {}})
        self.grids[table].forget_refused()
        self._refresh()

    def _copy(self, tables: list[str]) -> None:
        """As a spreadsheet pastes it."""
        rules = self.draft.regulator.title if self._is_in_use else _(RULE_SETS[self.rules.currentData()])
        blocks = []
        for table in tables:
            model = self.grids[table].model()
            headings = [model.headerData(at, Qt.Orientation.Horizontal) for at in range(model.columnCount())]
            rows = [[(cell.text or cell.when_empty).strip() for cell in row] for row in self._cells(table)]
            title = [self.titles[table], rules] if table in LAYOUTS else [self.titles[table]]
            blocks.append("\n".join("\t".join(row) for row in (title, headings, *rows)))
        QApplication.clipboard().setText("\n\n".join(blocks) + "\n")


def _row_name(table: str, key: str, place: int) -> str:
    names = LAYOUTS[table].rows
    if key not in names:
        return key if table == "interest" else f"{key} ({STEP_LETTERS[int(key)]})"
    return f"{place + 1}. {_(names[key])}" if table == "segment_correlations" else _(names[key])
