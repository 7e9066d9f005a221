"""The parts of the installer's build that need neither Wine nor a frozen program."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from build_scripts import installer, system_packages
from build_scripts.installer import kernels, licences, msi, nsis
from core.base import folders


@pytest.fixture
def program(tmp_path):
    for name in ("solvency.exe", "_internal/a$b.dll", "_internal/deep/c.py"):
        (tmp_path / "program" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "program" / name).touch()
    return tmp_path / "program"


def test_the_uninstaller_names_the_folder_that_the_program_uses():
    assert installer.APP_FOLDER == folders.APP_FOLDER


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


def test_kernels_are_shipped_for_each_level_that_runs_and_without_stale_ones(program, tmp_path):
    def run(words, variables):
        if not variables:
            return "a warning\nlevels: x86-64-v3 x86-64-v2\n"
        folder = Path(variables["NUMBA_CACHE_DIR"])
        folder.mkdir(parents=True)
        for name, when in (("stale", 0), (variables["NUMBA_CPU_NAME"], 2**32)):
            (folder / f"{name}.nbc").touch()
            os.utime(folder / f"{name}.nbc", (when, when))
        return ""

    with ThreadPoolExecutor() as pool:
        kernels.start(pool, run, tmp_path)(program)
    shipped = sorted(path.relative_to(program / "_internal").as_posix() for path in program.rglob("*.nbc"))
    assert shipped == [f"resources/kernels/{level}/{level}.nbc" for level in ("x86-64-v2", "x86-64-v3")]
