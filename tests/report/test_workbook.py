import datetime
import re

import pytest

from core import examples
from core.base import formatting, i18n
from core.base.task import Task
from core.engines.standard_formula.assessment import solvency_of
from core.presentation.answer import Answer, Figure
from core.presentation.styles import Style
from core.presentation.table import Column, Table
from core.project import catalogue
from core.report.choice import Depth, PageAnswer, outcomes_of
from core.report.material import Material
from core.report.report import content_of, describe
from core.report.shown_numbers import figures_table, number_in, with_numbers
from tests.report.spreadsheet import Spreadsheet
from tests.solvency.insurer import FLOOD, STORM, insurer


def workbook(project, names=("solvency",), depth=Depth.BOARD):
    material = Material.of(project, outcomes_of(project, names, Task()), datetime.date(2025, 1, 31))
    return Spreadsheet(content_of(describe(material, "xlsx", depth), "xlsx", Task()))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"perils": [STORM, FLOOD], "regulator.man_made": 2e6, "regulator.tax_relief": 0.1, "regulator.rules": "2016"},
        {"regulator.given": {"equity": 1e6, "lapse": 4e5, "life": 2e6, "health": 1e6, "type_1": 9e5}},
        {"regulator.given": {"market": 1e6, "non_life": 2e6, "default": 3e5, "operational": 1e5}},
        {"regulator.factors": {"single": {"operational_cap": [0.01], "deviations": [2.6]}}},
        {"balance_sheet.own_funds": 1e6, "regulator.absolute_floor": 0},
        {"balance_sheet.assets": []},
        {"balance_sheet.assets": [{"kind": "cash", "value": 6e7}]},
        {"balance_sheet": None, "capital": 2e7},
    ],
)
def test_the_formulas_give_our_figures(changes):
    project = insurer(**changes)
    book, ours = workbook(project), solvency_of(project)
    for sheet, formulas in book.formulas.items():
        for at in formulas:
            assert book.calculated(sheet, at) == pytest.approx(book.values[sheet][at], 1e-12, 1e-6), formulas[at]
    wanted = {"SCR" if project.balance_sheet else "SCR without the assets": ours.scr, "MCR": ours.mcr}
    wanted |= {"Own funds": ours.own_funds, "Solvency ratio": ours.ratio} if project.balance_sheet else {}
    # The sheet's own title is "SCR" too.
    del book.values["SCR"][0, 0]
    for label, figure in wanted.items():
        at = book.beside("SCR", label)
        assert at in book.formulas["SCR"] and book.calculated("SCR", at) == pytest.approx(figure, 1e-12, 1e-6)


def test_a_changed_cell_runs_through_to_the_ratio_as_in_the_program():
    book = workbook(insurer())
    book.values["SCR"][book.beside("SCR", 4 * formatting.NBSP + "Equity")] = 5e6
    scr = solvency_of(insurer(**{"regulator.given.equity": 5e6})).scr
    book.values["Holdings"][book.beside("Holdings", "Main bank", 3)] += 1e6
    ratio = book.calculated("SCR", book.beside("SCR", "Solvency ratio"))
    assert ratio == pytest.approx((solvency_of(insurer()).own_funds + 1e6) / scr, 1e-12)


def test_names_stay_text(awkward_names):
    names = [*awkward_names, "{scr}", "2024", "5.7 M EUR"]
    assets = [{"name": name, "kind": "equity", "value": 9e6, "issuer": name} for name in names]
    book = workbook(insurer(**{"balance_sheet.assets": assets, "lines.0.name": "={scr}"}))
    for sheet in ("Holdings", "Workings of the SCR"):
        assert set(names) <= set(book.values[sheet].values()) and not book.formulas[sheet]
    assert "={scr}" in book.values["Balance sheet"].values()


def test_the_usual_workbook_has_an_index_the_inputs_and_no_figure_as_text():
    project = examples.build("three-lines")
    book = workbook(project, ["solvency", "stress", "one_year", "reserves"])
    index, *sheets = book.values
    assert len(sheets) < 25 and set(sheets) <= set(book.values[index].values())
    assert not any(name.endswith(("charts", "diagnostics")) for name in sheets)
    texts = {value for values in book.values.values() for value in values.values() if isinstance(value, str)}
    assert [text for text in texts if re.fullmatch(r"[-−+<> \xa0]*[\d,.]+\s(M|k|%|EUR)(\sEUR)?", text)] == []
    loaded = {
        "Triangles": [
            cell for line in project.lines for row in line.reserve.triangle.rows.as_list(slice(None)) for cell in row
        ],
        "Holdings": [row.value for row in project.balance_sheet.assets],
        "Risk-free curve": project.balance_sheet.curve.rates,
        "Perils": project.perils[0].return_periods.losses,
        "Rows as read": [value for line in project.lines for value in line.data.claims.values.array.tolist()],
    }
    for sheet, values in loaded.items():
        assert set(values) <= set(book.values[sheet].values()), sheet


def test_every_page_together_keeps_to_25_sheets():
    project = examples.build("three-lines")
    others = [PageAnswer(name, Answer([], f"Answer of {name}")) for name in catalogue.ANALYSES if name != "solvency"]
    material = Material.of(project, [*outcomes_of(project, ["solvency"], Task()), *others], datetime.date(2025, 1, 31))
    parts = describe(material, "xlsx", Depth.BOARD).parts
    texts = {getattr(block, "text", "") for part in parts for block in part.blocks}
    assert len(["index", *parts]) == 25 and {each.answer.sentence for each in others} <= texts


def test_points_and_diagnostics_come_when_asked_for(kasko):
    usual, asked = (workbook(kasko, ["survival"], depth).values for depth in (Depth.FULL, Depth.DIAGNOSTICS))
    assert set(asked) - set(usual) == {"Survival, charts", "Survival, diagnostics"}


@pytest.mark.parametrize("language", ["en", "ru"])
def test_a_written_figure_is_read_back(language):
    i18n.set_language(language)
    for value in (0.0, 0.0123, -447.5, 12_340.0, 5.7e6, -1.25e9, 3e12, 5.4e-6, 1e-7, 2e17):
        for unit in ("", "EUR", "тыс. руб.", "1000 USD", "M EUR"):
            found = number_in(formatting.money(value, unit), unit)
            assert (found.value, found.unit) == (pytest.approx(value), unit)
    bound = number_in(formatting.probability(1 - 1e-9))
    assert (bound.value, bound.style, bound.before) == (pytest.approx(0.999999), Style.PERCENT, "> ")
    assert [number_in(text) for text in ("", "—", "4 M xs 1 M", "31 Dec 2024", "1 in 200", "2015 – 2024")] == [None] * 6


def test_an_amount_among_text_is_a_number_unless_it_is_a_name():
    texts = [formatting.money(1.6e6, "EUR"), formatting.percent(0.28), "2024", "7\xa0% higher", "5\xa0%"]
    table = with_numbers(Table("", "", "", [Column("If it were")], [[text] for text in texts]), "EUR", texts[-1:])
    assert [table.cell(row, 0)[0] for row in range(5)] == [1.6e6, 0.28, *texts[2:]]


def test_a_key_figures_range_is_two_numbers():
    figure = Figure("Capital", "5.7 M EUR", "range 870,000 to 11 M; before tax")
    (row,) = figures_table([figure], "EUR").rows
    assert [getattr(cell, "value", cell) for cell in row] == ["Capital", 5.7e6, "EUR", 8.7e5, 11e6, "before tax"]
    (row,) = figures_table([Figure("Ratio", "170 %", "target 150 %; range 160 to 178 %")], "").rows
    assert [cell.value for cell in row[1:]] == [1.7, 1.6, 1.78, 1.5] and row[-1].before == "target "
    named = [Figure("Worst", "2024", "Fall of 30 %"), Figure("SCR", "5", "rules of 2027")]
    rows = figures_table(named, "", ["2024", "Fall of 30 %"]).rows
    assert rows[0] == ["Worst", "2024", "Fall of 30 %"] and rows[1][-1] == "rules of 2027"
