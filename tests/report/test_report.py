import datetime
import hashlib
import io
import re

import docx
import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from core import __version__
from core.analyses import analysis
from core.base.errors import Cancelled, UserError
from core.base.task import Task
from core.cli.main import main
from core.presentation.styles import Style
from core.presentation.table import Column, Table
from core.project import storage
from core.project.company import Company
from core.project.model import Project
from core.report.assumptions import assumptions_part, parameter_line
from core.report.choice import REPORT_FORMATS, Depth, default_analyses, outcomes_of
from core.report.document import Document, Part
from core.report.material import Material, fingerprint, title_of
from core.report.pages import TEXT_WIDTH, Grid, items_of
from core.report.report import build_report, content_of, describe, write_report
from core.report.sources import sources_part
from tests.companies import three_lines

REGISTER = {
    "values": [10, 0, -5, 30, 30, 99],
    "dates": ["2020-01-05", "2020-02-01", "2020-03-01", "2020-06-01", "2020-06-01", "2021-02-01"],
    "start": "2020-01-01",
    "end": "2020-12-31",
    "origin": {
        "file": "<b>x</b>.csv",
        "duplicates": 1,
        "skipped_counts": {"total": 1, "blank": 2},
        "skipped": [{"row": 17, "reason": "total", "text": "=SUM(B2:B16)"}],
    },
}


@pytest.fixture
def project(kasko):
    pinned = {name: getattr(kasko, name) for name in Company.model_fields} | {"name": "=1+1", "capital": 500}
    changes = {"name": "$5 & 10$ <i>Ёж</i>", "scenarios": [pinned], "data": {"claims": REGISTER}}
    return kasko.edited(changes | {"placeholders": ["premium.loading"], "report.full": True})


def tables_of(part):
    return {block.key: block for block in part.blocks if isinstance(block, Table)}


@pytest.mark.parametrize("file_format", REPORT_FORMATS)
def test_report_says_everything_in_order_and_names_stay_literal(project, text_of, file_format):
    text = text_of(build_report(project, file_format, ["survival"]).content, file_format)
    wanted = [
        project.name,
        "short of the 95 % target",
        "Ways of investing and pinned scenarios",
        "=1+1",
        "Parameters of the company",
        "Assumed",
        "Source data",
        "<b>x</b>.csv",
        "Total row",
        "Method and accuracy",
        f"Analysis {__version__}",
        fingerprint(project),
    ]
    place = 0
    for words in wanted:
        place = text.index(words, place)


def test_word_has_heading_styles_caption_fields_and_page_numbers(project):
    word = docx.Document(io.BytesIO(build_report(project, "docx", ["survival"]).content))
    headings = [each.text for each in word.paragraphs if each.style.name == "Heading 1"]
    assert headings[0] == "1. Verdict" and headings[5:] == [
        "6. Limitations",
        "7. Workings of the SCR",
        "8. Survival",
        "9. Assumptions",
        "10. Source data",
        "11. Method and accuracy",
        "12. Signatures",
    ]
    links = word.element.xpath("//w:hyperlink")
    assert [link.text.strip() for link in links] == headings
    assert word.element.xpath("//w:hyperlink/@w:anchor") == word.element.xpath("//w:bookmarkStart/@w:name")
    numbers = word.element.xpath("//w:fldSimple[contains(@w:instr, 'SEQ Figure')]//w:t/text()")
    assert numbers == [str(number + 1) for number in range(len(word.inline_shapes))] != []
    assert word.sections[0].footer._element.xpath(".//w:fldSimple/@w:instr") == [" PAGE "]


def test_russian_pdf_embeds_its_fonts_and_has_bookmarks(project, russian):
    pdf = PdfReader(io.BytesIO(build_report(project, "pdf", ["survival"]).content))
    assert pdf.outline[0].title == "1. Заключение"
    entries, contents = [each for each in pdf.outline if not isinstance(each, list)], pdf.pages[0].extract_text()
    for entry in entries[::-1]:
        assert entry.title in contents
        contents = contents.replace(entry.title, "")
    listed = re.findall(r"\d+", contents.partition("Содержание")[2])
    assert listed == [str(pdf.get_destination_page_number(entry) + 1) for entry in entries]
    assert "Стр. 2" in pdf.pages[1].extract_text()
    fonts = [font.get_object() for page in pdf.pages for font in page["/Resources"]["/Font"].values()]
    assert all(
        "/FontFile2" in font.get("/DescendantFonts", [font])[0].get_object()["/FontDescriptor"] for font in fonts
    )


def test_the_rows_of_a_register_are_accounted_for(project):
    tables = tables_of(sources_part(project))
    facts = {row[0]: tables["registers"].text(place, 1) for place, row in enumerate(tables["registers"].rows)}
    counts = ("Rows skipped", "Rows read", "Rows outside the period", "Zero amounts", "Negative amounts", "Rows used")
    assert [facts[label] for label in counts] == ["3", "6", "1", "1", "1", "3"]
    assert facts["Total used, thousand RUB"] == "70"
    assert tables["skipped"].rows[0] == ["Claims", "Total row", 1, "17"]
    assert tables["skipped_rows"].rows[0][-1] == "=SUM(B2:B16)"


def test_only_made_up_values_are_flagged(project):
    tables = tables_of(assumptions_part(project, ["survival"]))
    assert [row[0] for row in tables["company"].rows if row[-1] == "Assumed"] == ["Safety loading", "Premium income"]
    assert tables["scenarios"].rows == [["=1+1", "", ""], ["Capital", "500 thousand RUB", "350 thousand RUB"]]
    line = " ".join(parameter_line(project, "survival").split())
    assert "u = 350 thousand RUB;" in line and "θ = 60 % (assumed);" in line


def test_a_target_near_certainty_keeps_its_digits(kasko):
    assert "99.99999\u00a0%" in parameter_line(kasko.edited({"target": 0.9999999}), "survival")


def test_the_checksum_is_that_of_the_saved_file(project, tmp_path):
    storage.save(project, tmp_path / "p.solvency")
    assert hashlib.sha256((tmp_path / "p.solvency").read_bytes()).hexdigest().startswith(fingerprint(project))
    assert fingerprint(storage.load(tmp_path / "p.solvency")) == fingerprint(project)


def test_default_analyses_follow_the_settings(kasko):
    assert default_analyses(kasko) == ["overview", "solvency", "one_year", "stress", "survival"]
    assert default_analyses(kasko.with_released_rules()) == default_analyses(kasko)
    assert default_analyses(kasko.edited({"report.analyses": ["dfa", "fit"]})) == ["fit", "dfa"]
    set_up = kasko.edited({"analyses.simulation.seed": 5, "analyses.equilibrium": {}})
    assert default_analyses(set_up) == [*default_analyses(kasko), "simulation"]


def test_an_analysis_that_refuses_is_named_with_its_reason(kasko, text_of):
    project = kasko.edited({"data": {}})
    with pytest.raises(UserError) as refusal:
        analysis.run(project, "fit")
    report = build_report(project, "docx", ["fit", "survival"])
    assert report.left_out == [f"“Data” is left out. {refusal.value}"]
    assert "“Data” is left out. There are no claims to fit." in text_of(report.content, "docx")


def test_a_report_without_any_answer_is_refused(tmp_path):
    with pytest.raises(UserError, match=r"None of the chosen analyses.*no claims yet"):
        write_report(Project(), tmp_path / "report.pdf")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("file_format", REPORT_FORMATS)
def test_cancelling_leaves_the_old_file(project, tmp_path, file_format, monkeypatch):
    monkeypatch.setattr("core.base.task._PROGRESS_INTERVAL", 0)
    path, seen = tmp_path / f"report.{file_format}", []
    path.write_text("old")
    task = Task(lambda fraction: (seen.append(fraction), fraction > 0.4 and task.cancel()))
    with pytest.raises(Cancelled):
        write_report(project, path, ["survival"], task)
    assert path.read_text() == "old"
    assert len(seen) > 2 and seen == sorted(seen)


@pytest.mark.parametrize("file_format", REPORT_FORMATS)
def test_a_wide_and_long_table_loses_no_column(text_of, file_format):
    columns = [Column("Name"), *(Column(f"Перестрахование{place}", Style.COUNT) for place in range(9))]
    rows = [["ж" * 300 if row == 3 else f"row{row}", *np.arange(9.0) + 100] for row in range(160)]
    document = Document("T\x00" * 200, "", [Part("Part", [Table("wide", "Wide", "Wide", columns, rows)])])
    grids = [item for item in items_of(document, Task()) if isinstance(item, Grid)]
    assert len(grids) > 1 and [sum(grid.widths) for grid in grids] == pytest.approx([TEXT_WIDTH] * len(grids))
    text = text_of(content_of(document, file_format, Task()), file_format)
    assert all(column.label in text for column in columns)
    assert "row159" in text if file_format == "xlsx" else "The first 150 of 160 rows" in text


def test_command_writes_the_chosen_analyses(project, tmp_path, text_of):
    storage.save(project, tmp_path / "p.solvency")
    words = ["report", str(tmp_path / "p.solvency"), "-o", str(tmp_path / "r.XLSX"), "--set", "capital=400"]
    changes = ["--set", "analyses.simulation.seed=123456789", "--set", "analyses.simulation.paths=200"]
    assert main([*words, *changes, "--analyses", "simulation,survival"]) == 0
    text = text_of((tmp_path / "r.XLSX").read_bytes(), "xlsx")
    assert "Capital of 400" in text and "Seed of “Simulation” 123456789" in text and "best fit" not in text


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["-o", "r.doc"], "must end in .docx, .pdf or .xlsx"),
        (["-o", "missing/r.pdf"], "its folder does not exist"),
        (["-o", "r.pdf", "--analyses", "luck"], "no analysis “luck”"),
        (["-o", "r.pdf", "--analyses", ","], "at least one"),
    ],
)
def test_command_refuses_in_one_line(project, tmp_path, monkeypatch, capsys, words, cause):
    monkeypatch.chdir(tmp_path)
    storage.save(project, tmp_path / "p.solvency")
    assert main(["report", "p.solvency", *words]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_a_unit_that_ends_in_a_full_stop_does_not_double_it(kasko, russian):
    sentence = analysis.answer(kasko.edited({"capital": 900, "currency": "руб."}), "survival").sentence
    assert sentence.endswith("руб.")


def test_the_findings_name_each_assumed_value_once(kasko, text_of):
    project = kasko.edited(
        {"placeholders": ["capital", "reinsurance.loading"], "analyses.strategy.largest_risky_share": 0}
    )
    findings = text_of(build_report(project, "docx", ["survival", "strategy"]).content, "docx")
    assert findings.count("in part on assumed values") == 1 and "the capital, the reinsurer's loading." in findings


def test_the_board_gets_its_name_logo_and_drawings_and_the_change(tmp_path, text_of):
    lines = [three_lines().lines[0].model_copy(update={"name": f"Line {number}"}) for number in range(15)]
    project = three_lines(lines=lines, report={"company": "<b>North</b> & Co", "author": "=1+1"})
    storage.save(project, tmp_path / "now")
    storage.save(project.edited({"lines.0.claims.rate": 150}), tmp_path / "then")
    Image.new("RGB", (2000, 500), "navy").save(tmp_path / "logo.jpg")
    options = [
        "--board",
        "--analyses",
        "overview",
        "--logo",
        str(tmp_path / "logo.jpg"),
        "--compare",
        str(tmp_path / "then"),
    ]
    assert main(["report", str(tmp_path / "now"), "-o", str(tmp_path / "r.pdf"), *options]) == 0
    pdf = PdfReader(tmp_path / "r.pdf")
    assert (pdf.metadata.title, pdf.metadata.author) == ("<b>North</b> & Co", "=1+1")
    assert [image.image.size for page in pdf.pages for image in page.images] == [(720, 180)]
    assert len(pdf.pages) <= 10 and "6. Change since the earlier project" in [each.title for each in pdf.outline]
    text = text_of((tmp_path / "r.pdf").read_bytes(), "pdf")
    assert "Other lines: 8" in text and "Claim rate" in text and "Prepared by =1+1" in text


@pytest.mark.parametrize("content", [b"", b"GIF89a", b"%PDF-1.4"])
def test_a_logo_that_is_no_picture_is_refused(project, tmp_path, capsys, content):
    storage.save(project, tmp_path / "p")
    (tmp_path / "logo.png").write_bytes(content)
    assert (
        main(["report", str(tmp_path / "p"), "-o", str(tmp_path / "r.pdf"), "--logo", str(tmp_path / "logo.png")]) == 2
    )
    assert "logo.png" in capsys.readouterr().err


def test_diagnostics_stand_in_an_appendix_that_can_be_left_out(kasko):
    material = Material.of(kasko, outcomes_of(kasko, ["survival"], Task()), datetime.date(2025, 1, 31))

    def keys(depth):
        parts = describe(material, "pdf", depth).parts
        return {(part.title, block.key) for part in parts for block in part.blocks if hasattr(block, "key")}

    added = keys(Depth.DIAGNOSTICS) - keys(Depth.FULL)
    assert added == {("Appendix: diagnostics", "ruin"), ("Appendix: diagnostics", "table")}


def test_a_file_does_not_name_the_report(kasko):
    assert title_of(kasko.edited({"name": "kasko_claims_made_up"})) == "Solvency report"
