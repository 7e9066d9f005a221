from core.analyses.reinsurance.settings import Settings
from gui.document import Document
from gui.pages import reinsurance
from tests.companies import three_lines


def enter(row, text):
    row.editor.setText(text)
    row.editor.setModified(True)
    row.editor.commit()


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
