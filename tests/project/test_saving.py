"""Files on an office's computers: held by other programs, shared, oddly named or huge."""

import errno
import os
import sys
from pathlib import Path

import pytest

from core.base import files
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
