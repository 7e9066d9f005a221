"""Opening and pasting holdings, curves and loss tables, and the reader's questions."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from core import examples
from core.building import sheet_edits
from gui import file_dialogs
from gui.company.perils_dialog import TABLE, PerilsDialog
from gui.company.reading_dialog import ReadingDialog, subject_of
from gui.company.sheet_dialog import SheetDialog

HOLDINGS = """Name\tKind\tValue\tRating\tCurrency
Account\tCash\t100\t\tRUB
Utility\tCorporate bond\t200\truAA\tRUB
Bars\tZorblax\t50\t\tRUB
Total\t\t350\t\t
"""


@pytest.fixture
def company():
    return examples.build("kasko")


def settled(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.is_reading, timeout=60_000)
    return dialog


def answering(qtbot, monkeypatch, answers):
    """Each dialog gets these answers, by topic, and is accepted."""

    def ask(dialog):
        dialog.show()
        while not settled(qtbot, dialog).accept_button.isEnabled():
            question = dialog.questions[-1]
            assert not question.given and not question.box.currentText() and not dialog.problem.text()
            question.answer(answers.pop(question.choice.partition(":")[0]))
        dialog.accept()
        return dialog.draft

    monkeypatch.setattr(ReadingDialog, "ask", ask)


def opened(qtbot, dialog):
    qtbot.addWidget(dialog)
    dialog.show()
    return dialog


def test_pasted_holdings_with_their_questions(qtbot, monkeypatch, company):
    answers = {"kind": "other_equity", "national_scale": "3", "currency": "RUB"}
    answering(qtbot, monkeypatch, answers)
    dialog = opened(qtbot, SheetDialog(None, company))
    QApplication.clipboard().setText(HOLDINGS)
    dialog.holdings.paste_button.click()
    dialog.accept()
    assets = dialog.draft.balance_sheet.assets
    assert not answers and [(each.kind, each.value, each.rating, each.currency) for each in assets] == [
        ("cash", 100, None, ""),
        ("bond", 200, "BB", ""),
        ("other_equity", 50, None, ""),
    ]
    made_up = {key for key in dialog.draft.placeholders if key.startswith("balance_sheet")}
    assert made_up == {"balance_sheet.curve", "balance_sheet.assets.1.duration"}


def test_an_answer_can_be_changed_and_the_amounts_scaled(qtbot, company):
    text = "Kind\tValue\nCash\t100\nZorblax\t50\n"
    dialog = opened(qtbot, ReadingDialog(None, sheet_edits.with_first_sheet(company), subject_of("assets"), text))
    (question,) = settled(qtbot, dialog).questions
    dialog.accept()
    assert dialog.isVisible()
    for kind in ("other", "property"):
        question.answer(kind)
        assert settled(qtbot, dialog).draft.balance_sheet.assets[1].kind == kind
    dialog.scale.selectAll()
    qtbot.keyClicks(dialog.scale, "1k")
    qtbot.keyClick(dialog.scale, Qt.Key.Key_Return)
    assert settled(qtbot, dialog).draft.balance_sheet.assets[1].value == 50_000 and dialog.isVisible()


def test_she_can_choose_another_column_than_the_reader_did(qtbot, company):
    text = "Kind\tMarket value\tSpring\nCash\t100\t70\nShares\t50\t40\n"
    dialog = opened(qtbot, ReadingDialog(None, company, subject_of("assets"), text))
    assert settled(qtbot, dialog).draft.balance_sheet.assets[0].value == 100 and dialog.sheet_button.isHidden()
    dialog.column_button.click()
    (question,) = settled(qtbot, dialog).questions
    question.answer("Spring")
    assert settled(qtbot, dialog).draft.balance_sheet.assets[0].value == 70


def test_an_unusable_text_changes_nothing(qtbot, company):
    dialog = opened(qtbot, ReadingDialog(None, company, subject_of("assets"), "Kind\tValue\nCash\t100\nShares\tmany\n"))
    assert "many" in settled(qtbot, dialog).problem.text()
    assert dialog.draft is company and not dialog.accept_button.isEnabled()


def test_an_exchanges_history_gives_the_curve(qtbot, monkeypatch, company, shared_data):
    answering(qtbot, monkeypatch, {})
    monkeypatch.setattr(file_dialogs, "ask_open", lambda *given: shared_data / "balance" / "moex_zerocupon.csv")
    dialog = opened(qtbot, SheetDialog(None, company))
    dialog.curve.open_button.click()
    curve = dialog.draft.balance_sheet.curve
    assert len(dialog.curve.grid.filled()) == len(curve.years) > 5
    assert "balance_sheet.curve" not in dialog.draft.placeholders and not dialog.curve.grid.assumed


def test_a_table_without_rates_is_asked_about(qtbot, monkeypatch, company):
    answering(qtbot, monkeypatch, {"simulated_years": "1,000"})
    dialog = opened(qtbot, PerilsDialog(None, company))
    dialog.editor.way.setCurrentIndex(TABLE)
    QApplication.clipboard().setText("EventId\tLoss\n1\t5000\n2\t70000\n3\t25000\n")
    dialog.editor.paste_button.click()
    dialog.accept()
    events = dialog.draft.perils[0].events
    assert events.rates.array @ events.losses.array == pytest.approx(100)
