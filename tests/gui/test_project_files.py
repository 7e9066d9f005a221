"""Work is never lost."""

import errno
import os
import shutil

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QPushButton

from build_scripts.screenshots import settled_page, wait_until
from core.presentation.change import Change
from core.project import storage
from gui import preferences
from gui.shell.recovery import abandoned_copies

RICHER = Change("Capital", {"capital": 999})
CLAIMS = "date,amount\n" + "".join(
    f"2023-{month:02}-{day:02},{month * day}\n" for month in range(1, 13) for day in (2, 27)
)


@pytest.fixture
def path(window, kasko, tmp_path):
    path = tmp_path / "Отчёт & co.solvency"
    storage.save(kasko, path)
    window.files.open(path)
    return path


@pytest.fixture
def accepting_imports():
    """Presses Enter's button in the import dialog, and in the step after it, as soon as it can be pressed."""
    from gui.company.setup_dialog import SetupDialog
    from gui.importing.dialog import ImportDialog

    def accept():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, ImportDialog | SetupDialog):
            next(button for button in dialog.findChildren(QPushButton) if button.isDefault()).click()

    timer = QTimer(interval=20)
    timer.timeout.connect(accept)
    timer.start()
    yield
    timer.stop()


def drop(window, *paths):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    buttons = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, content, *buttons))


def test_dropped_claims_and_premiums_give_an_answer(window, messages, tmp_path, accepting_imports):
    (tmp_path / "claims.csv").write_text(CLAIMS)
    (tmp_path / "premiums.csv").write_text("date,amount\n2023-01-01,1500\n2023-12-31,1893\n")
    messages.replies = ["Its premiums"]
    drop(window, tmp_path / "claims.csv", tmp_path / "premiums.csv")
    wait_until(lambda: window.document.project.line.data.premiums, 60)
    project = window.document.project
    assert (project.line.claims.rate, project.premium_rate) == (24, pytest.approx(3393))
    assert settled_page(window, "survival").run.is_current and window.isWindowModified()


def test_pasted_claims_start_a_project(window, messages, accepting_imports):
    QApplication.clipboard().setText(" ")
    window.paste()
    assert "Copy the columns" in messages.shown[0]
    QApplication.clipboard().setText(CLAIMS.replace(",", "\t"))
    window.paste()
    assert window.document.project.line.claims.rate == 24


def test_save_takes_what_is_still_being_typed(qtbot, window, path):
    editor = window.workspace.panel.form.rows["capital"].editor
    editor.setFocus()
    editor.selectAll()
    qtbot.keyClicks(editor, "1.5k")
    window.commands.save.trigger()
    assert storage.load(path).capital == 1500 and not window.isWindowModified()


def test_save_as_adds_the_extension_and_asks_before_replacing(window, path, messages, monkeypatch):
    other = path.with_name("plan 2.5.solvency")
    other.write_text("mine")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *arguments: (str(path.with_name("plan 2.5")), ""))
    assert not window.files.save_as() and other.read_text() == "mine"
    messages.replies = ["Replace"]
    assert window.files.save_as() and storage.load(other) == window.document.project
    assert preferences.recent_files() == [other, path]


@pytest.mark.parametrize(
    ("reply", "closes", "capital"), [("Save", True, 999), ("Don't save", True, 350), ("Cancel", False, 350)]
)
def test_closing_asks_about_unsaved_changes(window, path, messages, reply, closes, capital):
    window.document.apply(RICHER)
    messages.replies = [reply]
    assert window.close() is closes
    assert messages.shown == ["Save the changes to “Отчёт & co”?"]
    assert storage.load(path).capital == capital


def test_a_full_disk_keeps_the_file_the_changes_and_the_window(window, path, messages, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "")

    window.document.apply(RICHER)
    monkeypatch.setattr(os, "fsync", full)
    messages.replies = ["Save"]
    assert not window.close()
    assert "the disk is full" in messages.shown[-1]
    assert storage.load(path).capital == 350 and window.document.modified


@pytest.mark.parametrize(("content", "cause"), [('{"capital": 3', "damaged"), ('{"format": 99}', "newer version")])
def test_a_bad_file_is_refused_by_name_and_the_open_project_stays(window, path, messages, kasko, content, cause):
    bad = path.with_name("bad.solvency")
    bad.write_text(content)
    window.files.open(bad)
    assert "“bad.solvency”" in messages.shown[0] and cause in messages.shown[0]
    assert (window.document.project, window.document.path, bad.read_text()) == (kasko, path, content)


def test_a_recent_file_that_is_gone_leaves_the_list(window, path, messages):
    path.unlink()
    window.files.open_project(path)
    assert "no such file" in messages.shown[0] and preferences.recent_files() == []


def test_unsaved_work_comes_back_after_a_crash(window, path, messages):
    window.document.apply(RICHER)
    copy = window.files.recovery.copy
    wait_until(copy.file.exists, 30)
    assert abandoned_copies() == [], "the copy of a window that is still open is not offered"
    for suffix in (".solvency", ".origin"):
        shutil.copy(copy.file.with_suffix(suffix), copy.file.with_name(f"crashed{suffix}"))
    window.document.undo()
    assert not copy.file.exists()
    messages.replies = ["Ask next time", "Restore"]
    assert not window.files.offer_recovery()
    assert window.files.offer_recovery()
    assert (window.document.project.capital, window.document.path, window.isWindowModified()) == (999, path, True)
    assert window.files.save() and window.close()
    assert list(copy.file.parent.iterdir()) == []


def test_work_left_on_another_computer_is_offered(window, messages, kasko):
    copy = window.files.recovery.copy.file.with_name("pooled.solvency")
    copy.parent.mkdir(parents=True)
    storage.save(kasko, copy)
    copy.with_suffix(".lock").write_text(f"{os.getpid()}\nsolvency\nDESKTOP-7\nanother-machine\nanother-boot\n")
    messages.replies = ["Restore"]
    assert window.files.offer_recovery() and window.document.project == kasko


@pytest.mark.parametrize(
    ("reply", "theirs", "mine"), [("Cancel", 7, None), ("Overwrite", 999, None), ("Save as…", 7, 999)]
)
def test_a_file_changed_by_someone_else_is_not_overwritten_unasked(
    window, path, messages, kasko, monkeypatch, reply, theirs, mine
):
    other = path.with_name("mine.solvency")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *arguments: (str(other), ""))
    assert window.files.save() and window.files.save() and not messages.shown
    window.document.apply(RICHER)
    storage.save(kasko.edited({"capital": 7}), path)
    messages.replies = [reply]
    assert window.files.save() == (reply != "Cancel") != window.document.modified
    assert "has changed since you opened it" in messages.shown[0] and storage.load(path).capital == theirs
    assert (storage.load(other).capital if other.exists() else None) == mine


def test_restored_work_does_not_overwrite_what_was_saved_since_the_crash(window, path, messages, kasko):
    window.document.apply(RICHER)
    copy = window.files.recovery.copy
    wait_until(copy.file.exists, 30)
    for suffix in (".solvency", ".origin"):
        shutil.copy(copy.file.with_suffix(suffix), copy.file.with_name(f"crashed{suffix}"))
    storage.save(kasko.edited({"capital": 7}), path)
    messages.replies = ["Restore"]
    assert window.files.offer_recovery() and not window.files.save() and storage.load(path).capital == 7


def test_a_name_that_is_too_long_is_refused_in_words(window, path, messages, monkeypatch):
    long = path.with_name("a" * 300)
    window.files.open(long.with_suffix(".solvency"))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *arguments: (str(long), ""))
    assert not window.files.save_as()
    assert ["too long" in text for text in messages.shown] == [True, True]


def test_a_triangle_opened_from_the_data_page_leads_to_reserves(window):
    from gui.company.loading import load_file
    from gui.importing.dialog import ImportDialog
    from gui.pages.reserves.dialog import TriangleDialog

    def press():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, ImportDialog | TriangleDialog) and not dialog.busy:
            (dialog.import_button if isinstance(dialog, TriangleDialog) else dialog.notice.to_reserves).click()

    window.open_example("kasko", "fit")
    timer = QTimer(interval=10)
    timer.timeout.connect(press)
    timer.start()
    load_file(window.workspace.page, window.document, "Origin,1,2,3\n2021,5,8,9\n2022,6,9\n2023,7\n", "claims")
    timer.stop()
    assert window.workspace.page.name == "reserves" and window.document.project.line.reserve.triangle
