"""The company's perils: each given as return periods, as a table of losses, or as a rate and a law."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.building import risk_edits, sheet_edits
from core.editing.fields import Field, fields_under
from core.experience.severity import Lognormal, Parametric
from core.parameters.declaration import declared, variants
from core.presentation import tower
from core.project.model import Project
from core.project.perils import CARRIED_TO, MOST_PERILS, Events, Peril, ReturnPeriods
from gui import theme
from gui.company.draft_dialog import DraftDialog, side_button
from gui.company.grid import reason_of
from gui.company.layers_dialog import LayersDialog
from gui.company.rows import TypedRows, button_row, column_of
from gui.document import Document
from gui.jobs import JobRunner, run_with_progress
from gui.widgets.containers import resize_within_screen, scrolling
from gui.widgets.editors import commit_typing, number_text, typed_number
from gui.widgets.form import ParameterForm
from gui.widgets.text import plain_label, set_tooltip

POINTS, TABLE, LAW = range(3)
_USUAL_PERIODS = (10.0, 50.0, 100.0, 200.0)
_MOST_POINTS = 100


def edit_perils(parent: QWidget, document: Document, key: str = "") -> None:
    """Opens at the peril that this key lies in."""
    dialog = PerilsDialog(parent, document.project)
    if found := re.match(r"perils\.(\d+)", key):
        dialog.list.setCurrentRow(int(found[1]))
    if edited := dialog.ask():
        document.replace(edited, _("Perils"))


def _without_one_in(text: str) -> str:
    """A broker writes 100 years as “1 in 100” or “1:100”."""
    return re.sub(r"^1\s*(?:-?in-?|:|/|(?:раз\s+)?в|из)\s*|\s*(?:years?|лет|года?)$", "", text, flags=re.IGNORECASE)


def _law_fields(project: Project) -> list[Field]:
    """A peril has no sample of its own to rest a law on."""
    laws = [tag for tag, kind in variants(Peril, "size").items() if issubclass(kind, Parametric)]
    laws.append(project.get("perils.0.size.law"))
    return [
        replace(field, heading="", choices={tag: name for tag, name in field.choices.items() if tag in laws})
        for key in ("perils.0.rate", "perils.0.size")
        for field in fields_under(project, key)
    ]


class PerilEditor(QWidget):
    """Keeps what was entered in each of the three ways, so that trying another loses nothing."""

    changed = Signal()

    def __init__(self, project: Project, peril: Peril | None, name: str) -> None:
        super().__init__()
        self._project, self.before = project, peril
        self.events: Events | None = peril.events if peril else None
        self.layers = peril.layers if peril else ()
        self.name, self.line, self.way, self.scale = QLineEdit(name), QComboBox(), QComboBox(), QLineEdit()
        names = [line.name for line in project.lines]
        self.line.addItems(names)
        self.line.setCurrentIndex(
            names.index(peril.line) if peril and peril.line in names else _likely_line(project, peril)
        )
        self.way.addItems([_("Losses by return period"), _("An event or year loss table"), _("A rate and a law")])
        self.way.setCurrentIndex(TABLE if self.events else LAW if peril and peril.size else POINTS)
        self.scale.setText(number_text(declared(Peril)["scale"], peril.scale if peril else 1.0))
        self.ways = QStackedWidget()
        for page in (self._points_page(), self._table_page(), self._law_page()):
            self.ways.addWidget(page)
        self.cover_button = side_button("layers-outline", _("Cover per event…"), self._edit_cover)
        self.cover = plain_label(role="muted", wrap=True)
        self._arrange()
        for signal in (
            self.name.textChanged,
            self.scale.textChanged,
            self.line.activated,
            self.way.currentIndexChanged,
        ):
            signal.connect(self._refresh)
        self.points.changed.connect(self._refresh)
        self.law.changed.connect(self._refresh)
        self._refresh()

    def fields(self) -> dict[str, Any]:
        """Of the peril as entered. Raises `UserError` where something is missing."""
        before, way = self.before, self.way.currentIndex()
        line = self.line.currentText() if self._project.has_several_lines else ""
        if before and not before.line and self.line.currentIndex() == 0:
            line = ""
        scale = declared(Peril)["scale"]
        found = dict(before or ()) | dict.fromkeys(("events", "return_periods", "rate", "size"))
        found |= {"name": self.name.text().strip(), "line": line, "layers": self.layers}
        if not before or self.scale.text() != number_text(scale, before.scale):
            found["scale"] = typed_number(scale, self.scale.text() or "100")
        return found | (self._points, self._table, self._law)[way]()

    def peril(self) -> Peril:
        """Raises `UserError`."""
        return self._alone().perils[0]

    def _read(self, pasted: bool = False) -> None:
        from gui.company.reading_dialog import ask_read

        if read := ask_read(self, self._project, "events", pasted=pasted):
            self.events = read.perils[0].events
            self._refresh()

    def _alone(self) -> Project:
        return self._project.edited({"perils": [self.fields()]})

    def _points(self) -> dict[str, Any]:
        """A return period that is left without a loss is not used."""
        rows = [row for row in self.points.filled().values() if row.get("losses") is not None]
        if problem := self.points.problem:
            raise UserError(problem)
        if len(rows) < 2:
            raise _Unfinished(_("Enter the losses of at least two return periods."))
        return {"return_periods": {name: [row[name] for row in rows] for name in ("years", "losses")}}

    def _table(self) -> dict[str, Any]:
        if self.events is None:
            raise _Unfinished(_("Open or paste the table."))
        return {"events": self.events}

    def _law(self) -> dict[str, Any]:
        for row in (row for row in self.form.rows.values() if row.error.text()):
            raise UserError(f"{row.field.label}. {row.error.text()}")
        if self.law.project.placeholders:
            raise _Unfinished(_("Type over the amber values, or press Enter to accept them."))
        return {name: self.law.project.get(f"perils.0.{name}") for name in ("rate", "size")}

    def _points_page(self) -> QWidget:
        years = column_of(self._project, ReturnPeriods, "years", required=True, tidy=_without_one_in)
        self.points = TypedRows([years, column_of(self._project, ReturnPeriods, "losses")], _MOST_POINTS)
        self.points.setAccessibleName(_("Losses by return period"))
        given = self.before.return_periods if self.before else None
        pairs = zip(given.years, given.losses, strict=True) if given else ((each, None) for each in _USUAL_PERIODS)
        self.points.show_rows({"years": period, "losses": loss} for period, loss in pairs)
        hint = _(
            "The largest event of a year, before reinsurance, as a broker's slide gives it. Beyond the last point "
            "its slope is carried on to {years} years."
        )
        return _page(hint.format(years=formatting.count(CARRIED_TO)), self.points)

    def _table_page(self) -> QWidget:
        self.open_button = side_button("folder-open-outline", _("Open a loss table…"), self._read)
        self.paste_button = side_button("content-paste", _("Paste a loss table"), lambda: self._read(True))
        self.source = plain_label(wrap=True)
        holder = QWidget()
        column = QVBoxLayout(holder)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(button_row(self.open_button, self.paste_button))
        column.addWidget(self.source)
        column.addStretch()
        return _page(_("A modeller's events with their rates, or simulated years, before reinsurance."), holder)

    def _law_page(self) -> QWidget:
        project, before = self._project, self.before
        typical = min(0.2 * project.periods_a_year * project.expected_claims, 1e20) if project.is_complete else 1e6
        start = {"rate": 0.1, "size": Lognormal.matching(float(f"{typical or 1e6:.0e}"), 1.5)}
        given = {"rate": before.rate, "size": before.size} if before and before.size else {}
        made_up = () if given else ("perils.0.rate", "perils.0.size")
        content = {"currency": project.currency, "perils": [{"name": "-", **(given or start)}], "placeholders": made_up}
        self.law = Document(Project.from_dict(content), self)
        self.form = ParameterForm(self.law, _law_fields)
        return _page(
            _("How often the peril strikes, and what an event costs before reinsurance."), scrolling(self.form)
        )

    def _arrange(self) -> None:
        scale = declared(Peril)["scale"]
        set_tooltip(self.scale, _(scale.help))
        self.scale.setFixedWidth(90)
        self.scale.setAlignment(Qt.AlignmentFlag.AlignRight)
        top = QFormLayout()
        top.addRow(_("Name"), self.name)
        top.addRow(_("Line of business"), self.line)
        top.addRow(_("Given as"), self.way)
        top.addRow(f"{_(scale.label)}, %", self.scale)
        top.setRowVisible(self.line, self._project.has_several_lines)
        self._top = top
        foot = QHBoxLayout()
        foot.addWidget(self.cover_button)
        foot.addWidget(self.cover, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.M)
        layout.addLayout(top)
        layout.addWidget(self.ways, 1)
        layout.addLayout(foot)

    def _refresh(self) -> None:
        self.ways.setCurrentIndex(self.way.currentIndex())
        # A modeller's table cannot be retyped, so it is what needs a scale.
        if not self.scale.hasFocus():
            self._top.setRowVisible(self.scale, self.way.currentIndex() == TABLE or self.scale.text() != "100")
        self.source.setText(_about(self.events) if self.events else "")
        self.cover.setText("; ".join(map(tower.terms_of, self.layers)) or _("No cover"))
        self.changed.emit()

    def _edit_cover(self) -> None:
        project = self._alone()
        if run_with_progress(self, _("Calculating…"), lambda task: project.perils[0].stream) is None:
            return
        if edited := LayersDialog(self, project, self.line.currentIndex(), 0).ask():
            self.layers = edited.perils[0].layers
            self._refresh()


class _Unfinished(UserError):
    """No mistake yet, so it turns red only when the user wants to leave."""


def _likely_line(project: Project, peril: Peril | None) -> int:
    """A new peril starts in the property line."""
    return next((at for at, line in enumerate(project.lines) if peril is None and line.segment == "property"), 0)


def _page(hint: str, content: QWidget) -> QWidget:
    page = QWidget()
    layout = QVBoxLayout(page)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(plain_label(hint, "muted", wrap=True))
    layout.addWidget(content, 1)
    return page


def _about(events: Events) -> str:
    parts = [events.file, _("events: {count}").format(count=formatting.count(len(events.losses)))]
    parts += [_("simulated years: {count}").format(count=formatting.count(events.years))] if events.years else []
    parts += [_("with deviations")] if events.deviations else []
    return ", ".join(filter(None, parts))


def _figures(peril: Peril, currency: str) -> str:
    rate, law = peril.stream
    amounts = {"mean": rate * law.mean, "often": peril.event(10), "rare": peril.event(200)}
    text = _("Gross: annual average loss {mean}; the 1-in-10 event {often}, the 1-in-200 event {rare}")
    return text.format(**{name: formatting.money(each, currency, digits=3) for name, each in amounts.items()})


class PerilsDialog(DraftDialog):
    def __init__(self, parent: QWidget | None, project: Project) -> None:
        super().__init__(parent, _("Perils"), project)
        self._before, self._runner = project, JobRunner(self)
        self.editors: list[PerilEditor] = []
        self.list, self.stack = QListWidget(), QStackedWidget()
        self.list.setAccessibleName(_("Perils"))
        self.add_button = side_button("plus", _("Add a peril"), self.add)
        self.remove_button = side_button("minus", _("Remove"), self._remove)
        self.figures = plain_label(wrap=True)
        left, right, both = QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        for widget in (self.list, self.add_button, self.remove_button):
            widget.setFixedWidth(200)
            left.addWidget(widget)
        right.addWidget(self.stack, 1)
        right.addWidget(self.figures)
        both.setSpacing(theme.L)
        both.addLayout(left)
        both.addLayout(right, 1)
        self.body.addLayout(both)
        resize_within_screen(self, 900, 580)
        for peril in project.perils:
            self._append(peril, peril.name)
        self.list.currentRowChanged.connect(self._refresh)
        if project.perils:
            self.list.setCurrentRow(0)
        else:
            self.add()

    @property
    def editor(self) -> PerilEditor:
        return self.editors[self.list.currentRow()]

    def add(self) -> None:
        taken = {editor.name.text().strip() for editor in self.editors}
        names = (_("Peril {number}").format(number=number) for number in range(1, len(taken) + 2))
        self._append(None, next(name for name in names if name not in taken))
        self.list.setCurrentRow(len(self.editors) - 1)
        self.editor.points.go_to(0, 1)
        self.editor.name.setFocus()
        self.editor.name.selectAll()

    def accept(self) -> None:
        commit_typing(self)
        self.accept_button.setFocus()
        if (wrong := self._judge(leaving=True)) is not None:
            self.list.setCurrentRow(wrong)
            self._judge(leaving=True)
        super().accept()

    def _append(self, peril: Peril | None, name: str) -> None:
        editor = PerilEditor(sheet_edits.without_scenarios(self._before), peril, name)
        editor.changed.connect(self._refresh)
        self.editors.append(editor)
        self.stack.addWidget(editor)
        self.list.addItem(name)

    def _remove(self) -> None:
        row = self.list.currentRow()
        editor = self.editors.pop(row)
        self.stack.removeWidget(editor)
        editor.deleteLater()
        self.list.blockSignals(True)
        self.list.takeItem(row)
        self.list.setCurrentRow(min(row, len(self.editors) - 1))
        self.list.blockSignals(False)
        self._refresh()

    def _judge(self, *, leaving: bool) -> int | None:
        """Brings the draft up to date, or says what is wrong and gives the place of that peril."""
        self.problem.setText("")
        perils = []
        for place, editor in enumerate(self.editors):
            try:
                perils.append(editor.peril())
            except UserError as error:
                if leaving or not isinstance(error, _Unfinished):
                    self.problem.setText(". ".join(filter(None, (editor.name.text().strip(), reason_of(error)))))
                    return place
        renamed = {each.before.name: each.name.text().strip() for each in self.editors if each.before}
        try:
            self.draft = risk_edits.with_perils(self._before, perils, renamed)
        except UserError as error:
            self.problem.setText(reason_of(error))
        return None

    def _refresh(self) -> None:
        for place, editor in enumerate(self.editors):
            self.list.item(place).setText(editor.name.text())
        self.add_button.setEnabled(len(self.editors) < MOST_PERILS)
        self.remove_button.setEnabled(bool(self.editors))
        self._judge(leaving=False)
        self._runner.cancel()
        self.figures.setText(" " if self.editors else _("The company has no peril."))
        if self.editors:
            self.stack.setCurrentWidget(self.editor)
            self._work_out(self.editor, self.figures.setText)

    def _work_out(self, editor: PerilEditor, show: Callable[[str], None]) -> None:
        try:
            peril = editor.peril()
        except UserError as error:
            editor.cover_button.setEnabled(False)
            show(str(error) if isinstance(error, _Unfinished) else " ")
            return
        editor.cover_button.setEnabled(True)
        currency = self._before.currency
        self._runner.start(lambda task: _figures(peril, currency), show, lambda error: show(str(error)))
