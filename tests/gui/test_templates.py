from PySide6.QtWidgets import QFileDialog

from build_scripts.screenshots import settled_page
from core.project import storage
from tests.templates.conftest import office  # noqa: F401


def choose(monkeypatch, *paths):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *arguments: (str(paths[0]), ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *arguments: (list(map(str, paths)), ""))


def claims_of(project):
    return {line.name: (line.claims, line.premium) for line in project.lines}


def test_a_branch_opens_the_template_and_gives_its_files(window, messages, office, monkeypatch):  # noqa: F811
    template = office.folder / "template.solvency"
    window.files.open(office.folder / "head.solvency")
    choose(monkeypatch, template)
    window.files.save_template()
    files = office.premiums("income.csv", 0.5), office.claims("north.csv", 2, 0.5)
    choose(monkeypatch, *files)
    messages.replies = ["Choose files…"]
    window.files.open(template)
    assert claims_of(window.document.project) == claims_of(office.project(*reversed(files)))
    assert len(messages.shown) == 2 and "north.csv" in messages.shown[1]
    assert window.document.path is None and settled_page(window, "survival").run.is_current
    window.document.undo()
    assert window.document.project == storage.load(template)


def test_next_quarters_dropped_files_replace_the_old_ones(window, messages, office):  # noqa: F811
    window.files.open(office.folder / "head.solvency")
    files = office.claims("claims 2024Q1.csv", 3), office.premiums("premiums 2024Q1.csv", 1.1)
    window.files.open_all(files)
    assert window.document.project == office.head, "Cancel changes nothing"
    messages.replies = ["Replace"]
    window.files.open_all(files)
    assert claims_of(window.document.project) == claims_of(office.project(*files))
    assert window.document.project.capital == 7e5
