import datetime
import io
from dataclasses import replace

import pytest
from pypdf import PdfReader

from core import examples
from core.base import i18n
from core.base.task import Task
from core.cli.main import main
from core.presentation.answer import Answer, Finding, Tone
from core.presentation.table import Table
from core.project import storage
from core.report.assumptions import assumptions_part
from core.report.choice import IN_EVERY_REPORT, Depth, PageAnswer, outcomes_of
from core.report.document import Document, Paragraph, Part
from core.report.limitations import limitations, limitations_part
from core.report.material import Material
from core.report.report import build_report, content_of, describe
from core.report.right_to_left import as_drawn
from core.report.wording import Wording
from tests.solvency.insurer import CONTENT, STORM, insurer

TODAY = datetime.date(2025, 1, 31)


def test_the_usual_report_is_the_boards(text_of):
    content = build_report(examples.build("three-lines"), "pdf", ["one_year"]).content
    pdf, text = PdfReader(io.BytesIO(content)), text_of(content, "pdf")
    assert len(pdf.pages) <= 10 and not any(page.images for page in pdf.pages)
    assert [each.title.partition(" ")[2] for each in pdf.outline] == [
        "Verdict",
        "Balance sheet",
        "Solvency capital requirement",
        "Stress tests",
        "The years ahead",
        "Other analyses",
        "Assumptions",
        "Limitations",
        "Signatures",
    ]
    assert "Valuation date: 31 Dec 2024" in text and "Approved by" in text


def test_a_company_with_many_of_everything_and_long_names_keeps_to_ten_pages(russian):
    long = "Страхование_" * 15
    lines = [CONTENT["lines"][place % 3] | {"name": f"{long}{place}", "segment": None} for place in range(20)]
    perils = [STORM | {"name": f"{long}{place}", "line": ""} for place in range(6)]
    stresses = [{"name": f"{long}{place}", "equity": -0.02 * place, "event": {}} for place in range(20)]
    project = insurer(lines=lines, perils=perils, stresses=stresses, name=long)
    outcomes = outcomes_of(project, ["solvency", "stress"], Task())
    warnings = [Finding(f"{place} {long}", Tone.WARNING, kind=str(place)) for place in range(40)]
    outcomes += [PageAnswer("reserves", Answer([], long, warnings), line=line.name) for line in project.lines]
    document = describe(Material.of(project, outcomes, TODAY), "pdf", Depth.BOARD)
    assert len(PdfReader(io.BytesIO(content_of(document, "pdf", Task()))).pages) <= 10


@pytest.mark.parametrize(
    ("layout", "options", "depth"),
    [
        ({}, [], Depth.BOARD),
        ({"analyses": ["survival"]}, [], Depth.BOARD),
        ({}, ["--analyses", "survival"], Depth.FULL),
        ({}, ["--full"], Depth.FULL),
        ({"full": True}, [], Depth.FULL),
        ({"appendix": True}, [], Depth.DIAGNOSTICS),
        ({"full": True, "appendix": True}, ["--board"], Depth.BOARD),
        ({}, ["--diagnostics"], Depth.DIAGNOSTICS),
    ],
)
def test_the_options_and_the_project_choose_the_kind(kasko, tmp_path, monkeypatch, layout, options, depth):
    asked = []
    monkeypatch.setattr("core.cli.report.write_report", lambda *arguments: asked.append(arguments[-1]) or [])
    storage.save(kasko.edited({"report": layout}), tmp_path / "p")
    assert main(["report", str(tmp_path / "p"), "-o", "r.pdf", *options]) == 0 and asked == [depth]


def test_a_saved_choice_of_pages_has_sentences_for_the_board_and_sections_for_the_auditor(kasko):
    project = kasko.edited({"report.analyses": ["survival"]})
    material = Material.of(project, outcomes_of(project, [*IN_EVERY_REPORT, "survival"], Task()), TODAY)
    board, full = ({part.title: part for part in describe(material, "pdf", depth).parts} for depth in list(Depth)[:2])
    assert material.page("survival").answer.sentence in board["Other analyses"].blocks[-1].text
    assert "Survival" in full and "Survival" not in board


def test_what_puts_the_verdict_in_doubt_stands_beside_it(kasko):
    doubt, breach = Finding("Range", Tone.WARNING, kind="range_below_floor"), Finding("MCR", Tone.BAD, kind="below_mcr")
    other = Finding("Tail", Tone.WARNING, kind="tail")
    material = Material.of(kasko, [PageAnswer("overview", Answer([], "Solvent.", [other, doubt, breach]))], TODAY)
    assert describe(material, "pdf", Depth.BOARD).parts[0].blocks[1:3] == [breach, doubt]
    assert limitations(material) == [other]


def test_warnings_stand_in_one_place_and_those_cut_are_counted(kasko):
    def page(line, *findings):
        return PageAnswer("reserves", Answer([], "", findings), line=line)

    tail = Finding("A tail adds 5.", Tone.WARNING, kind="tail")
    pages = [page("A", tail), page("B", tail), page("C", replace(tail, text="A tail adds 7."), Finding("A remark."))]
    material = Material.of(kasko, pages, TODAY)
    texts = [each.text for each in limitations(material)]
    assert texts == ["Reserves (A, B): A tail adds 5.", "Reserves (C): A tail adds 7."]
    assert [each.text for each in limitations(material, short=True)] == [
        f"{texts[0]} There is a similar warning for: C."
    ]
    many = page("A", *(Finding(f"{place}" + "x" * 200, Tone.WARNING) for place in range(40)))
    *shown, rest = limitations_part(Material.of(kasko, [many], TODAY), short=True).blocks
    assert rest.text.endswith(f": {40 - len(shown)}.")


@pytest.mark.parametrize(
    ("language", "text", "on_paper"),
    [
        ("en", "The lines differ. Choose each line in turn.", "The lines differ."),
        ("en", "A threshold hides inflation. Unless it is indexed, enter a rate.", "A threshold hides inflation."),
        ("en", "The tail is heavy: enter a limit. It adds 1.5 M.", "The tail is heavy. It adds 1.5 M."),
        ("en", "[ ] is left out. In the window, a click takes it back.", "[ ] is left out."),
        ("en", "Open claims are few. Enterprise risks, type 1 and loads stay.", None),
        ("en", "Click fraud loses money. So do Motor, Click fraud and Fire.", None),
        ("ru", "Нужно 5 тыс. руб. в год. Выберите вид страхования.", "Нужно 5 тыс. руб. в год."),
        ("ru", "Выплата зависит от цели: см. «Дивиденды».", "Выплата зависит от цели."),
    ],
)
def test_instructions_for_the_screen_are_left_out(language, text, on_paper):
    i18n.set_language(language)
    assert Wording(insurer(**{"lines.0.name": "Click fraud"})).text(text) == (on_paper or text)


def test_a_finding_for_the_screen_goes_but_a_warning_is_never_lost(kasko):
    findings = [Finding("It has a button.", on_screen=True), Finding("Enter it."), Finding("Enter it.", Tone.WARNING)]
    assert Wording(kasko).answer(Answer([], "", findings)).findings == findings[2:]


def test_an_amount_that_pages_share_is_rounded_one_way():
    text = "21.66\xa0M\xa0EUR held, against 121.66\xa0M."
    assert Wording(insurer(), [21_656_985]).text(text) == "21.7\xa0M\xa0EUR held, against 121.66\xa0M."


def test_the_assumptions_sum_up_the_sheet_the_perils_and_the_rules():
    changes = {
        "balance_sheet.assets": [{"kind": "bond", "value": 1e4, "duration": 1 + 2 * (row % 2)} for row in range(3000)],
        "balance_sheet.curve": {"years": list(range(1, 151)), "rates": [0.02] * 150},
        "regulator.factors": {"single": {"property": [0.3]}},
        "regulator.given.lapse": 1e5,
        "perils": [STORM],
    }
    blocks = assumptions_part(insurer(**changes), ["solvency", "stress"]).blocks
    tables = {block.key: block.rows for block in blocks if isinstance(block, Table)}
    assert max(map(len, tables.values())) < 50 and {"stresses", "reinsurers"} < set(tables)
    assert tables["holdings_by_kind"] == [["Other bonds", 3000, 3e7, 1e4, 2.0]]
    assert tables["perils"][0][:3] == ["Storm", "Property", "Table of events"] and 8e6 in tables["perils"][0]
    assert [(own.value, usual.value) for _name, own, usual in tables["own_rules"]] == [(0.3, 0.25)]
    labels = {row[0] for row in tables["company"]}
    assert {"Lapse", "Profit tax", "Rule set"} < labels and "Life" not in labels


def test_right_to_left_names_are_turned_and_joined_where_they_stand():
    assert as_drawn("אב גד: 5.7 M, הו (זח) 12") == "דג בא: 5.7 M, (חז) וה 12"
    assert as_drawn("אב 2024 גד") == "דג 2024 בא"
    # Seen begins the word, lam and alef make one sign that joins it, and meem stands alone.
    assert as_drawn("سلام") == "\ufee1\ufefc\ufeb3"


def test_a_long_right_to_left_name_reads_from_its_first_line_down():
    words = [f"{first}{second}בגדהוזחט" for first in "אבגדה" for second in "אבגדה"]
    content = content_of(Document("", "", [Part("Part", [Paragraph(" ".join(words))])]), "pdf", Task())
    text = PdfReader(io.BytesIO(content)).pages[0].extract_text()
    lines = [line.split() for line in text.splitlines() if "ט" in line]
    assert len(lines) > 1 and words[0] in lines[0] and words[-1] in lines[-1]


def test_a_pdf_says_which_letters_it_cannot_draw(kasko):
    (warning,) = build_report(kasko.edited({"report.company": "火災 Ёж ביטוח"}), "pdf", ["survival"]).left_out
    assert ": 火 災." in warning
