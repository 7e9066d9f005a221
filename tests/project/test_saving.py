"""Files on an office's computers: held by other programs, shared, oddly named or huge."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from core.base import drafts, files
from core.base.errors import UserError
from core.cli.main import main
from core.project import storage
from tests.companies import company

LONG = "a" * 300


@pytest.fixture
def path(tmp_path):
    (tmp_path / "plan.solvency").write_text("old")
    return tmp_path / "plan.solvency"


def test_a_file_held_for_a_moment_is_saved(path, monkeypatch):
    replace, refusals = os.replace, [PermissionError(errno.EACCES, "")] * 3

    def held(*paths):
        if refusals:
            raise refusals.pop()
        replace(*paths)

    monkeypatch.setattr(os, "replace", held)
    storage.save(company(), path)
    assert (storage.load(path), list(path.parent.iterdir()), refusals) == (company(), [path], [])


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no modes or groups")
def test_saving_keeps_the_access_rights(path):
    path.chmod(0o660)
    os.chown(path, -1, 4321 if os.geteuid() == 0 else max(os.getgroups(), default=-1))
    before = path.stat()
    storage.save(company(), path)
    assert (path.stat().st_mode, path.stat().st_gid) == (before.st_mode, before.st_gid)


def test_a_change_is_noticed_by_content_and_not_by_time(path):
    version = storage.save(company(), path)
    os.utime(path, (0, 0))
    assert not files.changed_since(path, version) and storage.load_with_version(path)[1] == version
    path.write_bytes(path.read_bytes().replace(b"year", b"YEAR"))
    os.utime(path, (0, 0))
    assert files.changed_since(path, version)


@pytest.mark.parametrize(
    "command",
    [
        f"run {LONG}.solvency survival",
        f"example kasko -o {LONG}.solvency",
        f"inspect {LONG}.csv --kind claims",
        f"new --claims {LONG}.csv -o a.solvency",
        f"new --claims claims.csv -o {LONG}.solvency",
        f"report plan.solvency --analyses survival -o {LONG}.xlsx",
    ],
    ids=range(6),
)
def test_a_name_that_is_too_long_is_refused_in_one_line(command, path, monkeypatch, capsys):
    monkeypatch.chdir(path.parent)
    storage.save(company(), path)
    Path("claims.csv").write_text("amount\n" + "\n".join(map(str, range(5, 90, 3))))
    assert main(command.split()) == 2
    complaint = capsys.readouterr().err
    assert "too long" in complaint and complaint.count("\n") == 1


def test_a_huge_file_is_refused_unread(path, monkeypatch):
    os.truncate(path, storage.MOST_MEGABYTES * 10**6 + 1)
    monkeypatch.setattr(files, "_BLOCK", "reading would fail")
    with pytest.raises(UserError, match=r"plan.solvency.*limit of 2,000 MB"):
        storage.load(path)


def test_no_file_is_written_that_could_not_be_opened(path, monkeypatch):
    monkeypatch.setattr(storage, "MOST_MEGABYTES", 1e-4)
    with pytest.raises(UserError, match=r"was not saved.*limit"):
        storage.save(company(), path)
    assert path.read_text() == "old"


@pytest.mark.parametrize("step", ["os.path.realpath", "os.fsync", "os.replace"])
@pytest.mark.parametrize(("number", "on_windows"), [(errno.ESTALE, None), (errno.EIO, None), (errno.EINVAL, 64)])
def test_a_share_that_drops_is_named_and_the_old_file_is_whole(path, monkeypatch, step, number, on_windows):
    def drop(*_arguments, **_options):
        error = OSError(number, "gone")
        error.winerror = on_windows
        raise error

    with monkeypatch.context() as patch, pytest.raises(UserError, match=r"was not saved.*network share"):
        patch.setattr(step, drop)
        files.write_atomically(path, b"new")
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


def test_the_next_save_removes_what_a_killed_one_left(path):
    code = "import os, sys, pathlib; from core.base import files; os.fsync = os._exit;"
    subprocess.run([sys.executable, "-c", code + "files.write_atomically(pathlib.Path(sys.argv[1]), b'new')", path])
    assert (len(list(path.parent.glob(".*.tmp"))), path.read_text()) == (1, "old")
    files.write_atomically(path, b"newer")
    assert list(path.parent.iterdir()) == [path]


def test_saves_in_progress_and_other_programs_files_are_left_alone(path):
    recent, old, foreign = (path.with_name(f".{name}-1-abcdef.tmp") for name in ("isa00000000", "isa00000001", "x"))
    with drafts.draft_in(path.parent) as running:
        for each in (recent, old, foreign, running):
            each.touch()
        for each in (old, foreign):
            os.utime(each, (0, 0))
        files.write_atomically(path, b"new")
        assert set(path.parent.iterdir()) == {path, recent, foreign, running}
