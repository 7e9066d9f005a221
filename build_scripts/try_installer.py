"""python -m build_scripts.try_installer: tries what is in dist/ under Wine, and leaves screenshots beside it."""

import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from build_scripts.installer import APP_FOLDER, BUILD, DIST, INSTALLER, PACKAGE, PRODUCT, nsis, wine
from core import __version__

_USER = "Анна Петрова"
# Without Wine's own C++ runtime, which would hide a library that the installer forgot.
PREFIX = wine.Prefix(BUILD / "trial", _USER, "msvcp140,vcomp140,vcruntime140,vcruntime140_1=n")
_DRIVE = PREFIX.folder / "drive_c"
_HOME = _DRIVE / "users" / _USER
_LOCAL, _SETTINGS = _HOME / "AppData" / "Local", _HOME / "AppData" / "Roaming" / APP_FOLDER
_PER_USER, _PER_MACHINE = _LOCAL / "Programs" / PRODUCT, _DRIVE / "Program Files" / PRODUCT
_PROJECT = _HOME / "Отчёт за год.solvency"


def expect(holds: object, claim: str) -> None:
    print("ok     " if holds else "FAILED ", claim, flush=True)
    if not holds:
        subprocess.run(["wineserver", "--kill"], env=PREFIX.variables, check=False)
        sys.exit(1)


def _files(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def _kernels() -> dict[Path, int]:
    return {path: stamp for path, stamp in _files(_LOCAL / APP_FOLDER).items() if path.suffix in (".nbi", ".nbc")}


def _registry() -> str:
    PREFIX.wait()
    return "".join(path.read_text("utf-8") for path in PREFIX.folder.glob("*.reg"))


def _shortcuts() -> list[Path]:
    return list(_DRIVE.glob(f"**/Start Menu/**/{PRODUCT}.lnk"))


def _install_older_version() -> Path:
    """A stand-in, made by the same script, with one file that the new version lacks."""
    older = BUILD / "older"
    (older / "_internal").mkdir(parents=True, exist_ok=True)
    (older / "_internal" / "obsolete.dll").write_text("old")
    nsis.pack(older, BUILD / "older.exe", version="0.9.0")
    PREFIX.run(BUILD / "older.exe", "/S")
    return _PER_USER / "_internal" / "obsolete.dll"


def _xdotool(*words: str) -> str:
    return subprocess.run(["xdotool", *words], capture_output=True, text=True, check=False).stdout.strip()


def _open_by_double_click(picture: str, wait: float, *, early_picture: str = "") -> None:
    started = time.monotonic()
    opening = subprocess.Popen(["wine", "start", "/wait", wine.windows_path(_PROJECT)], env=PREFIX.variables)
    shown = ""
    while not shown and opening.poll() is None and time.monotonic() < started + 120:
        time.sleep(0.2)
        shown = _xdotool("search", "--onlyvisible", "--name", PRODUCT)
    expect(shown, f"a project opens the window, after {time.monotonic() - started:.1f} s")
    for name, pause in ((early_picture, 4.0), (picture, wait)):
        if name:
            time.sleep(pause)
            subprocess.run(["import", "-window", "root", DIST / name], check=True)
    if early_picture:
        refused = subprocess.run(["wine", INSTALLER, "/S"], env=PREFIX.variables, check=False).returncode
        expect(refused == 2, "the installer leaves a running program alone")
    PREFIX.run("taskkill", "/im", "solvency.exe")
    expect(opening.wait(120) == 0, "the window closes")


@contextmanager
def _own_file_types() -> Iterator[None]:
    """Windows adds the user's file types to the machine's. Wine 8 does not, so they are copied there for a while."""
    keys = [rf"Software\Classes\{name}" for name in (".solvency", f"{APP_FOLDER}.Project")]
    for key in keys:
        PREFIX.run("reg", "copy", rf"HKCU\{key}", rf"HKLM\{key}", "/s", "/f")
    yield
    for key in keys:
        PREFIX.run("reg", "delete", rf"HKLM\{key}", "/f")


def _self_test(program: Path, folder: Path) -> None:
    closing = PREFIX.run(program / "solvency-cli.exe", "self-test", folder=folder).strip().splitlines()[-1]
    expect(closing.endswith(" passed, 0 failed"), f"self-test: {closing}")


def try_installer() -> None:
    obsolete = _install_older_version()
    expect(obsolete.exists(), "an older version installs")
    own_files = [_SETTINGS / "kept.txt", _PER_USER / "examples" / "mine.csv"]
    for path in own_files:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("the user's")
    PREFIX.run(INSTALLER, "/S")
    expect(not obsolete.exists() and all(map(Path.exists, own_files)), "the upgrade replaces it and keeps settings")
    expect(_shortcuts() and f'"DisplayVersion"="{__version__}"' in _registry(), "it is in the Start menu and listed")
    expect((_PER_USER / "licences" / "LGPL-3.txt").exists(), "the licences are there")
    installed = _files(_PER_USER)

    PREFIX.run(_PER_USER / "solvency-cli.exe", "example", "kasko", "-o", wine.windows_path(_PROJECT))
    with _own_file_types():
        _open_by_double_click("trial-window.png", 45, early_picture="trial-first-start.png")
    by_window = {path: stamp for path, stamp in _kernels().items() if path.suffix == ".nbc"}
    _self_test(_PER_USER, _HOME)
    compiled = _kernels()
    expect(by_window and by_window.items() <= compiled.items(), "the command line uses the window's kernels")
    _self_test(_PER_USER, _DRIVE / "windows")
    expect(_kernels() == compiled, "nothing is compiled again from another folder")
    expect(_files(_PER_USER) == installed, "nothing was written into the program's folder")

    PREFIX.run(_PER_USER / "uninstall.exe", "/S")
    expect(APP_FOLDER not in _registry() and not _shortcuts(), "uninstalling clears the registry and the Start menu")
    expect(list(_files(_PER_USER)) == own_files[1:], "only the user's file is left in the program's folder")
    expect(not (_LOCAL / APP_FOLDER).exists(), "caches and logs are gone")
    expect(own_files[0].exists() and _PROJECT.exists(), "settings and projects are kept")


def try_package() -> None:
    PREFIX.run("msiexec", "/i", wine.windows_path(PACKAGE), "/qn")
    expect(_shortcuts() and APP_FOLDER in _registry(), "the MSI installs for all users")
    installed = _files(_PER_MACHINE)
    _self_test(_PER_MACHINE, _HOME)
    _open_by_double_click("trial-window-msi.png", 15)
    expect(_files(_PER_MACHINE) == installed, "nothing was written into the program's folder")
    PREFIX.run("msiexec", "/x", wine.windows_path(PACKAGE), "/qn")
    expect(not (_files(_PER_MACHINE) or _shortcuts() or APP_FOLDER in _registry()), "the MSI uninstalls")


def main() -> None:
    if not (INSTALLER.exists() and PACKAGE.exists()):
        sys.exit("Run `python -m build_scripts.make_installer` first.")
    wine.require("wine", "makensis", "xdotool", "import")
    wine.restart_with_display("build_scripts.try_installer")
    shutil.rmtree(PREFIX.folder, ignore_errors=True)
    PREFIX.create()
    try_installer()
    try_package()
    print(f"The trial passed. Look at the screenshots in {DIST}.")


if __name__ == "__main__":
    main()
