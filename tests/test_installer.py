"""The parts of the installer's build that need neither Wine nor a frozen program."""

import importlib.util
import os
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from build_scripts import installer, system_packages
from build_scripts.installer import file_versions, kernels, licences, msi, nsis
from core.base import folders, requirements


@pytest.fixture
def program(tmp_path):
    for name in ("solvency.exe", "_internal/a$b.dll", "_internal/deep/c.py"):
        (tmp_path / "program" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "program" / name).touch()
    return tmp_path / "program"


def test_the_uninstaller_names_the_folder_that_the_program_uses():
    assert installer.APP_FOLDER == folders.APP_FOLDER


def test_the_installers_ask_for_the_windows_that_the_program_needs():
    assert installer.OLDEST_WINDOWS_BUILD == requirements.OLDEST_WINDOWS_BUILD


def test_the_uninstaller_removes_files_by_name_and_folders_only_if_empty(program):
    assert nsis.removals(program).splitlines() == [
        r'Delete "$INSTDIR\_internal\deep\c.py"',
        r'Delete "$INSTDIR\_internal\a$$b.dll"',
        r'Delete "$INSTDIR\solvency.exe"',
        r'RMDir "$INSTDIR\_internal\deep"',
        r'RMDir "$INSTDIR\_internal"',
    ]


def test_the_msi_installs_every_file(program, monkeypatch):
    monkeypatch.setattr(msi.os.path, "relpath", lambda path, start: str(path))
    described = msi.source(program)
    assert sorted(each.get("Name") for each in described.iter("File")) == ["a$b.dll", "c.py", "solvency.exe"]
    assert {each.get("Id") for each in described.iter("Component")} == {
        each.get("Id") for each in described.iter("ComponentRef")
    }


@pytest.mark.parametrize(
    ("licence", "file", "refused"), [("GPL-3.0-only", "x.dll", "copyleft"), ("MIT", "Qt6Charts.dll", "Qt6Charts")]
)
def test_nothing_under_the_gpl_is_shipped(program, tmp_path, monkeypatch, licence, file, refused):
    monkeypatch.setattr(licences, "_common_text", str.encode)
    described = tmp_path / "libraries" / "copyleft-1.dist-info" / "METADATA"
    described.parent.mkdir(parents=True)
    described.write_text(f"Name: copyleft\nVersion: 1\nLicense-Expression: {licence}\n")
    (program / file).touch()
    with pytest.raises(SystemExit, match=refused):
        licences.collect(tmp_path / "libraries", described, described.parent, program)


def test_packages_that_cannot_be_installed_are_named_in_a_line_to_run(monkeypatch):
    monkeypatch.setattr(system_packages.shutil, "which", lambda name: None)
    with pytest.raises(SystemExit, match="sudo apt-get install libegl1 libxcb-cursor0"):
        system_packages.install(["libxcb-cursor0", "libegl1"])


def test_the_msi_replaces_its_own_version_and_yields_to_a_newer_one(program):
    ranges = {each.get("Property"): each.attrib for each in msi.source(program, "2.1.9").iter("UpgradeVersion")}
    assert ranges["OLDER_FOUND"]["Maximum"] == "2.1.10" and "OnlyDetect" not in ranges["OLDER_FOUND"]
    assert (ranges["NEWER_FOUND"]["Minimum"], ranges["NEWER_FOUND"]["IncludeMinimum"]) == ("2.1.9", "no")


def test_kernels_are_shipped_for_every_level_and_without_stale_ones(program, tmp_path):
    def run(words, variables):
        assert ("record" in words) == (variables["NUMBA_CPU_NAME"] == "x86-64-v2"), "no other level may be run"
        folder = Path(variables["NUMBA_CACHE_DIR"])
        folder.mkdir(parents=True)
        for name, when in (("stale", 0), (variables["NUMBA_CPU_NAME"], 2**32)):
            (folder / f"{name}.nbc").touch()
            os.utime(folder / f"{name}.nbc", (when, when))
        return ""

    with ThreadPoolExecutor() as pool:
        kernels.start(pool, run, tmp_path)(program)
    shipped = sorted(path.relative_to(program / "_internal").as_posix() for path in program.rglob("*.nbc"))
    assert shipped == [f"resources/kernels/{level}/{level}.nbc" for level in ("x86-64-v2", "x86-64-v3", "x86-64-v4")]


def test_an_upgrade_replaces_every_file_whatever_its_version(program):
    assert {each.get("Id"): each.get("Value") for each in msi.source(program).iter("Property")}[
        "REINSTALLMODE"
    ] == "amus"


@pytest.mark.skipif(
    not all(map(shutil.which, ("wixl", "msibuild", "x86_64-w64-mingw32-ld"))), reason="needs the installer's tools"
)
def test_the_built_msi_states_each_librarys_version(program, tmp_path, monkeypatch):
    def table(name):
        rows = subprocess.check_output(["msiinfo", "export", tmp_path / "built.msi", name], text=True).splitlines()
        return [row.split("\t") for row in rows[3:]]

    monkeypatch.setattr(msi, "BUILD", tmp_path)
    (program / "_internal" / "a$b.dll").unlink()
    file_versions.write_empty_library(program / "solvency.exe", "3.12.9150.1013")
    msi.pack(program, tmp_path / "built.msi")
    assert {row[2]: row[4] for row in table("File")} == {"solvency.exe": "3.12.9150.1013", "c.py": ""}
    assert [row[0] for row in table("MsiFileHash")] == [row[0] for row in table("File") if not row[4]]
    order = {action: int(place) for action, _condition, place in table("InstallExecuteSequence")}
    assert order["AppSearch"] < order["LaunchConditions"] < order["InstallInitialize"] < order["RemoveExistingProducts"]


def test_every_module_that_is_named_in_a_string_exists():
    """Neither a type checker nor PyInstaller notices when one of these has moved."""
    sources = [path for top in ("core", "gui", "build_scripts") for path in (installer.ROOT / top).rglob("*.py")]
    pattern = re.compile(r'"((?:core|gui|build_scripts)(?:\.\w+)+)"')
    named = {name for path in sources for name in pattern.findall(path.read_text("utf-8"))}
    assert "core.self_test.cross_compile" in named
    assert [name for name in named if not importlib.util.find_spec(name)] == []
