from core.analyses.reinsurance.settings import Settings
from gui.document import Document
from gui.pages import one_year, reinsurance
from tests.companies import three_lines


def enter(row, text):
    row.editor.setText(text)
    row.editor.setModified(True)
    row.editor.commit()


def test_segments_and_own_values_are_one_step(qtbot):
    project, key = three_lines(**{"lines.1.segment": None}), "analyses.one_year.regulator.segments"
    dialog = one_year.SegmentsDialog(project)
    qtbot.addWidget(dialog)
    editor = dialog.form.rows["lines.1.segment"].editor
    editor.setCurrentIndex(editor.findText("Marine, aviation and transport"))
    enter(dialog.form.rows[f"{key}.marine.premium_deviation"], "12")
    changed = project.edited(dialog.change().values)
    assert changed.lines[1].segment == "marine"
    assert {name: own.premium_deviation for name, own in changed.get(key).items()} == {"marine": 0.12}


def test_a_quote_is_typed_and_a_programme_kept(qtbot):
    document = Document(three_lines())
    tools = reinsurance.tools(document)
    qtbot.addWidget(tools)
    document.choose_line(1)
    enter(tools.quotes.rows["lines.1.reinsurance.layers.1.premium"], "3")
    tools.keep("A & B")
    (kept,) = document.project.settings(Settings).programmes
    assert kept.lines["Fire"].layers[1].premium == 3
    tools.remove("A & B")
    assert not document.project.settings(Settings).programmes
