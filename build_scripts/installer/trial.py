"""The Wine prefix in which the installers are tried, and what both trials do in it."""

import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from build_scripts.installer import APP_FOLDER, BUILD, DIST, PRODUCT, file_versions, wine

_USER = "Анна Петрова"
# Without Wine's own C++ runtime, which would hide a library that the installer forgot.
PREFIX = wine.Prefix(BUILD / "trial", _USER, "msvcp140,vcomp140,vcruntime140,vcruntime140_1=n")
DRIVE = PREFIX.folder / "drive_c"
HOME = DRIVE / "users" / _USER
LOCAL, SETTINGS = HOME / "AppData" / "Local" / APP_FOLDER, HOME / "AppData" / "Roaming" / APP_FOLDER
PER_USER, PER_MACHINE = LOCAL.parent / "Programs" / PRODUCT, DRIVE / "Program Files" / PRODUCT
PROJECT = HOME / "Отчёт за год.solvency"
VERSIONED = ("solvency.exe", "_internal/python3.dll")
FAILURES: list[str] = []


def expect(holds: object, claim: str, *, go_on: bool = False) -> None:
    """With `go_on`, later steps do not depend on it, and the trial fails only at its end."""
    print("ok     " if holds else "FAILED ", claim, flush=True)
    if not holds:
        FAILURES.append(claim)
    if not (holds or go_on):
        subprocess.run(["wineserver", "--kill"], env=PREFIX.variables, check=False)
        sys.exit(1)


def files(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def compiled_here() -> list[str]:
    return sorted(path.name for path in LOCAL.rglob("*.nbc"))


def registry() -> str:
    PREFIX.wait()
    return "".join(path.read_text("utf-8") for path in PREFIX.folder.glob("*.reg"))


def shortcuts() -> list[Path]:
    return list(DRIVE.glob(f"**/Start Menu/**/{PRODUCT}.lnk"))


def stand_in(pack: Callable[..., None], name: str, version: str, file_version: str = "1.0.0.0") -> Path:
    """An installer made by the same script, of a tiny program with one library of its own: `_internal/NAME.dll`.

    The files in `VERSIONED`, which the real program has too, are real Windows files of `file_version`.
    """
    folder = BUILD / "stand-in"
    shutil.rmtree(folder, ignore_errors=True)
    for file in (f"_internal/{name}.dll", f"examples/{name}.csv"):
        (folder / file).parent.mkdir(parents=True)
        (folder / file).write_text(name)
    for file in VERSIONED:
        file_versions.write_empty_library(folder / file, file_version)
    pack(folder, BUILD / name, version=version)
    return BUILD / name


@contextmanager
def windows_build(number: int) -> Iterator[None]:
    key = r"HKLM\Software\Microsoft\Windows NT\CurrentVersion"
    PREFIX.run("reg", "add", key, "/v", "CurrentBuildNumber", "/d", number, "/f")
    yield
    PREFIX.run("winecfg", "-v", "win10")


@contextmanager
def held_open(path: Path) -> Iterator[None]:
    """By a Windows program, as an antivirus would hold it."""
    script = "import sys; file = open(sys.argv[1]); print(flush=True); sys.stdin.read()"
    command = ["wine", str(BUILD / "wine" / "python" / "python.exe"), "-c", script, wine.windows_path(path)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, env=PREFIX.variables, stdin=pipe, stdout=pipe, stderr=pipe) as holder:
        expect(holder.stdout and holder.stdout.readline(), f"another program holds {path.name}")
        yield
        holder.communicate()


def _xdotool(*words: str) -> str:
    return subprocess.run(["xdotool", *words], capture_output=True, text=True, check=False).stdout.strip()


def open_by_double_click(picture: str, meanwhile: Callable[[], None] = lambda: None) -> None:
    started = time.monotonic()
    opening = subprocess.Popen(["wine", "start", "/wait", wine.windows_path(PROJECT)], env=PREFIX.variables)
    shown = ""
    while not shown and opening.poll() is None and time.monotonic() < started + 120:
        time.sleep(0.2)
        shown = _xdotool("search", "--onlyvisible", "--name", PRODUCT)
    opened = time.monotonic() - started
    expect(shown, f"a project opens the window, after {opened:.1f} s")
    time.sleep(max(10, 4 * opened))
    subprocess.run(["import", "-window", "root", DIST / picture], check=True)
    meanwhile()
    PREFIX.run("taskkill", "/im", "solvency.exe")
    expect(opening.wait(120) == 0, "the window closes")
    expect(not list(LOCAL.rglob("errors.log")), "it logged no error")
