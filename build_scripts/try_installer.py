"""python -m build_scripts.try_installer: tries what is in dist/ under Wine, and leaves screenshots beside it."""

import argparse
import filecmp
import json
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from build_scripts.environment import ROOT
from build_scripts.installer import APP_FOLDER, BUILD, DIST, INSTALLER, PACKAGE, PRODUCT, msi, nsis, trial, wine
from build_scripts.installer.file_versions import version_of
from build_scripts.installer.trial import LOCAL, PER_MACHINE, PER_USER, PREFIX, PROJECT, expect, files, registry
from core import __version__

_FORMAT_1 = ROOT / "tests" / "project" / "released" / "format-1-kasko.solvency"
_FORMAT_1_SURVIVAL = 0.915095
_FORMAT_2 = _FORMAT_1.with_stem("format-2-two-lines")
_FORMAT_2_CAPITAL = 1_555_018
_LAST_UNFIT_BUILD = 17134
_SLOWEST_FIRST_START = 1.3
_OWN_FILES = [trial.SETTINGS / "kept.txt", PER_USER / "examples" / "mine.csv"]
_TRIED = BUILD / "tried"


def _libraries(program: Path) -> list[str]:
    """Those of the stand-ins."""
    return [path.name for pattern in ("*.exe.dll", "*.msi.dll") for path in (program / "_internal").glob(pattern)]


@contextmanager
def _own_file_types() -> Iterator[None]:
    """Windows adds the user's file types to the machine's. Wine 8 does not, so they are copied there for a while."""
    keys = [rf"Software\Classes\{name}" for name in (".solvency", f"{APP_FOLDER}.Project")]
    for key in keys:
        PREFIX.run("reg", "copy", rf"HKCU\{key}", rf"HKLM\{key}", "/s", "/f")
    yield
    for key in keys:
        PREFIX.run("reg", "delete", rf"HKLM\{key}", "/f")


def _run(program: Path, analysis: str, project: Path = PROJECT, /, **variables: str) -> tuple[dict[str, float], float]:
    """The result for the project, and the seconds that it took."""
    command, started = ["run", wine.windows_path(project), analysis, "--json"], time.monotonic()
    printed = PREFIX.run(program / "solvency-cli.exe", *command, folder=trial.DRIVE / "windows", variables=variables)
    return json.loads(printed.splitlines()[-1]), time.monotonic() - started


def _opens_format_1(program: Path, **variables: str) -> bool:
    return abs(_run(program, "survival", **variables)[0]["survival"] - _FORMAT_1_SURVIVAL) < 1e-5


def try_old_projects(program: Path) -> None:
    expect(_opens_format_1(program), "a format 1 project gives the figure that it gave")
    capital = _run(program, "survival", _FORMAT_2)[0]["required_capital"]
    expect(abs(capital / _FORMAT_2_CAPITAL - 1) < 1e-5, "so does a format 2 project")


def try_upgrade(installer: Path, previous: Path | None) -> None:
    older, elsewhere = trial.stand_in(nsis.pack, "older.exe", "0.9.0"), trial.DRIVE / "elsewhere"
    with trial.windows_build(_LAST_UNFIT_BUILD):
        expect(PREFIX.status(older, "/S") == 4 and not PER_USER.exists(), "Windows 10 before 1809 is refused")
    PREFIX.run(older, "/S", r"/D=C:\elsewhere")
    expect(_libraries(elsewhere), "an older version installs")
    # NSIS takes the folder unquoted, and Wine would quote one word that holds a space.
    PREFIX.run(older, "/S", *f"/D={PureWindowsPath('C:/', PER_USER.relative_to(trial.DRIVE))}".split())
    expect(_libraries(PER_USER) and not elsewhere.exists(), "installing into another folder removes it from the first")
    for path in _OWN_FILES:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("the user's")
    before, blocked = files(PER_USER), trial.stand_in(nsis.pack, "blocked.exe", "0.9.1")
    with trial.held_open(PER_USER / "uninstall.exe"):
        expect(PREFIX.status(blocked, "/S") == 5, "an upgrade fails while another program holds a file")
    expect(files(PER_USER) == before and '"0.9.0"' in registry(), "the older version is still whole")
    if previous:
        PREFIX.run(previous, "/S")
        expect((PER_USER / "solvency-cli.exe").exists(), "the previous release installs")
    PREFIX.run(installer, "/S")
    expect(not _libraries(PER_USER) and all(map(Path.exists, _OWN_FILES)), "the upgrade keeps only the user's files")
    expect(
        trial.shortcuts() and f'"DisplayVersion"="{__version__}"' in registry(), "it is in the Start menu and listed"
    )
    expect(PREFIX.status(older, "/S") == 3 and not _libraries(PER_USER), "a downgrade is refused")


def try_first_start() -> None:
    for analysis in ("survival", "simulation"):
        first, second = [], []
        for _round in range(3):
            shutil.rmtree(LOCAL, ignore_errors=True)
            first.append(_run(PER_USER, analysis)[1])
            second.append(_run(PER_USER, analysis)[1])
        claim = f"{analysis} takes {min(first):.1f} s on a first start and {min(second):.1f} s on a second"
        expect(min(first) <= _SLOWEST_FIRST_START * min(second), claim, go_on=True)


def try_program() -> None:
    licences = PER_USER / "licences"
    expect(all((licences / name).exists() for name in ("LGPL-3.txt", "Apache-2.0.txt", "Qt")), "the licences are there")
    expect(len(list(PER_USER.rglob("qtawesome/fonts/*.ttf"))) == 1, "one icon font is shipped")
    installed = files(PER_USER)
    try_old_projects(PER_USER)
    try_first_start()

    def upgrade_meanwhile() -> None:
        expect(PREFIX.status(INSTALLER, "/S") == 2, "the installer leaves a running program alone")

    with _own_file_types():
        trial.open_by_double_click("trial-window.png", upgrade_meanwhile)
    printed = PREFIX.run(PER_USER / "solvency-cli.exe", "self-test", folder=trial.HOME).strip().splitlines()[-1]
    expect(printed.endswith(" passed, 0 failed"), f"self-test: {printed}")
    expect(_opens_format_1(PER_USER, NUMBA_CPU_NAME="x86-64-v2"), "an old processor gives the same figure")
    expect(not trial.compiled_here(), f"nothing had to be compiled {' '.join(trial.compiled_here())}", go_on=True)
    unknown = _opens_format_1(PER_USER, NUMBA_CPU_NAME="x86-64", NUMBA_CPU_FEATURES="+sse2")
    expect(unknown and trial.compiled_here(), "a processor that no shipped kernel fits compiles its own")
    expect(files(PER_USER) == installed, "nothing was written into the program's folder")
    shutil.rmtree(_TRIED, ignore_errors=True)
    shutil.copytree(PER_USER, _TRIED, ignore=shutil.ignore_patterns("uninstall.exe", _OWN_FILES[1].name))


def try_removal() -> None:
    PREFIX.run(PER_USER / "uninstall.exe", "/S")
    expect(APP_FOLDER not in registry() and not trial.shortcuts(), "uninstalling clears the registry and Start menu")
    expect(list(files(PER_USER)) == _OWN_FILES[1:], "only the user's file is left in the program's folder")
    expect(not LOCAL.exists(), "caches and logs are gone")
    expect(_OWN_FILES[0].exists() and PROJECT.exists(), "settings and projects are kept")


def _install(package: Path) -> int:
    return PREFIX.status("msiexec", "/i", wine.windows_path(package), "/qn")


def try_package_upgrade(package: Path) -> None:
    # The hard case: each upgrade brings older libraries than it finds.
    older = trial.stand_in(msi.pack, "older.msi", "0.9.0", "99.0.0.0")
    twin = trial.stand_in(msi.pack, "twin.msi", __version__, "98.0.0.0")
    with trial.windows_build(_LAST_UNFIT_BUILD):
        expect(_install(older) and not files(PER_MACHINE), "Windows 10 before 1809 is refused")
    found: list[str | None] = []
    for each, left, claim in (
        (older, ["older.msi.dll"], "an older MSI installs for all users"),
        (twin, ["twin.msi.dll"], "a newer MSI replaces it"),
        (package, [], "another build of the same version replaces that"),
    ):
        status, listed = _install(each), registry().count(f'"DisplayName"="{PRODUCT}"') // 2
        expect(not status and _libraries(PER_MACHINE) == left and listed == 1 and trial.shortcuts(), claim)
        before, paths = found, [PER_MACHINE / name for name in trial.VERSIONED]
        found = [version_of(path) if path.exists() else None for path in paths]
        expect(all(found) and not set(found) & set(before), "its program and libraries are in place")
    expect(_install(older) and not _libraries(PER_MACHINE), "a downgrade is refused")


def try_package_over_release(package: Path, previous: Path) -> None:
    try_package_removal(package)
    expect(not _install(previous) and (PER_MACHINE / "solvency-cli.exe").exists(), "the previous release installs")
    expect(not _install(package) and registry().count(f'"DisplayName"="{PRODUCT}"') == 2, "this one replaces it")


def try_package_program() -> None:
    installed = files(PER_MACHINE)
    names = [path.relative_to(_TRIED) for path in files(_TRIED)]
    same = filecmp.cmpfiles(_TRIED, PER_MACHINE, names, shallow=False)[0]
    expect(len(same) == len(names) == len(installed), "the MSI installs the very files that were tried")
    try_old_projects(PER_MACHINE)
    # The first window showed a format 1 project. This one has a balance sheet and a peril.
    PROJECT.unlink()
    PREFIX.run(PER_MACHINE / "solvency-cli.exe", "example", "three-lines", "--output", wine.windows_path(PROJECT))
    expect(_run(PER_MACHINE, "solvency")[0]["scr"] > 0, "the example with a balance sheet has an SCR")
    expect(_run(PER_MACHINE, "stress")[0]["stresses"], "and its stress tests run")
    trial.open_by_double_click("trial-window-msi.png")
    expect(files(PER_MACHINE) == installed, "nothing was written into the program's folder")


def try_package_removal(package: Path) -> None:
    PREFIX.run("msiexec", "/x", wine.windows_path(package), "/qn")
    expect(not (files(PER_MACHINE) or trial.shortcuts() or APP_FOLDER in registry()), "the MSI uninstalls")


def _previous_release() -> dict[str, Path]:
    """Its installers by their suffixes, if the command line names their folder."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--previous", type=Path, metavar="FOLDER", help="upgrade from the two installers in it too")
    folder = parser.parse_args().previous
    if folder is None:
        return {}
    paths = [path.resolve() for suffix in (".exe", ".msi") for path in folder.glob(f"{APP_FOLDER}-*{suffix}")]
    if [path.suffix for path in paths] != [".exe", ".msi"] or folder.resolve() == DIST:
        parser.error(f"{folder} must hold one .exe and one .msi of the previous release")
    return {path.suffix: path for path in paths}


def main() -> None:
    previous = _previous_release()
    if not (INSTALLER.exists() and PACKAGE.exists()):
        sys.exit("Run `python -m build_scripts.make_installer` first.")
    wine.require("wine", "makensis", "wixl", "msibuild", "x86_64-w64-mingw32-ld", "xdotool", "import")
    wine.restart_with_display("build_scripts.try_installer")
    shutil.rmtree(PREFIX.folder, ignore_errors=True)
    PREFIX.create()
    shutil.copy(_FORMAT_1, PROJECT)
    try_upgrade(INSTALLER, previous.get(".exe"))
    try_program()
    try_removal()
    try_package_upgrade(PACKAGE)
    if previous:
        try_package_over_release(PACKAGE, previous[".msi"])
    try_package_program()
    try_package_removal(PACKAGE)
    if trial.FAILURES:
        sys.exit(f"The trial failed: {'; '.join(trial.FAILURES)}.")
    print(f"The trial passed. Look at the screenshots in {DIST}.")


if __name__ == "__main__":
    main()
