import pytest
from PySide6.QtWidgets import QInputDialog

from core.cli.main import main
from gui.company.reading_dialog import ReadingDialog
from tests.templates.conftest import office  # noqa: F401


@pytest.fixture
def head(window, office, qtbot, monkeypatch):  # noqa: F811
    def read_and_accept(dialog):
        qtbot.waitUntil(lambda: not dialog.is_reading, timeout=30_000)
        return int(dialog.accept_button.isEnabled())

    monkeypatch.setattr(ReadingDialog, "exec", read_and_accept)
    window.files.open(office.folder / "head.solvency")
    return office


def test_a_curve_and_holdings_become_the_balance_sheet_in_one_step(window, messages, head):
    curve = head.write("rates.csv", [("term", "rate"), ("1", "2%"), ("10", "4%")])
    assets = head.write("list.csv", [("kind", "value"), ("Cash", "900000"), ("Shares", "50000")])
    window.files.open_all([curve, assets])
    assert window.document.project == head.head, "Cancel changes nothing"
    messages.replies = ["Read the curve; Read the holdings"]
    window.files.open_all([curve, assets])
    sheet = window.document.project.balance_sheet
    assert ([row.value for row in sheet.assets], sheet.curve.rates) == ([900000, 50000], (0.02, 0.04))
    window.document.undo()
    assert window.document.project == head.head


def test_a_table_of_events_asks_its_line_once_and_the_next_takes_its_place(window, messages, head, monkeypatch):
    lines = iter([("Fire", True)])
    monkeypatch.setattr(QInputDialog, "getItem", lambda *arguments, **options: next(lines))
    for year, loss in ((2024, 500), (2025, 800)):
        messages.replies = ["Read the loss table"]
        window.files.open(head.write(f"storm {year}.csv", [("event", "rate", "loss"), ("1", "0.1", f"{loss}")]))
        (peril,) = window.document.project.perils
        assert (peril.line, peril.events.losses.array[0]) == ("Fire", loss)


def test_next_quarter_s_holdings_are_read_as_the_last_were(window, messages, head):
    for name, cash in (("q1.csv", "900"), ("q2.csv", "700")):
        head.write(name, [("kind", "value"), ("Cash", cash), ("Shares", "50"), ("Widgets", "5")])
    how = ["--assets-scale", "1000", "--assets-answer", "kind:Widgets=other"]
    assert main(["update", "head.solvency", "--assets", "q1.csv", *how, "-o", "q1.solvency"]) == 0
    window.files.open(head.folder / "q1.solvency")
    messages.replies = ["Read the holdings"]
    window.files.open(head.folder / "q2.csv")
    assert [row.value for row in window.document.project.balance_sheet.assets] == [700e3, 50e3, 5e3]
