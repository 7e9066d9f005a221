"""Installs the pinned libraries beside a Python of the target system, and freezes the application with it."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from build_scripts import environment
from build_scripts.installer import BUILD, kernels, licences, wine

_SPEC = Path(__file__).with_name("solvency.spec")
# Later releases need icuuc.dll, which Wine 8 lacks, so they could not be tried.
_WINDOWS_QT = "6.9.3"
# pip judges "only on Windows" by the machine that it runs on, so under Wine it would leave these out.
_WINDOWS_ONLY = ("pefile", "pywin32-ctypes", "colorama", "tzdata", "msvc-runtime")


def _requirements(*, windows: bool) -> list[object]:
    project = tomllib.loads((environment.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    versions = environment.VERSIONS.read_text("utf-8")
    if windows:
        versions = re.sub(r"(?im)^(PySide6.Essentials|shiboken6)==.*", rf"\1=={_WINDOWS_QT}", versions)
    constraints = BUILD / f"versions-{hashlib.sha256(versions.encode()).hexdigest()[:8]}.txt"
    constraints.write_text(versions, "utf-8")
    return ["--constraint", constraints, *project["dependencies"], "pyinstaller", *(_WINDOWS_ONLY if windows else ())]


def _frozen(run: kernels.RunPython, work: Path, written: Callable[[Path], str] = str) -> Path:
    """The program's folder, with its kernels, which compile while PyInstaller works."""
    folders = ["--distpath", written(work / "frozen"), "--workpath", written(work / "pyinstaller")]
    command = ["-m", "PyInstaller", "--noconfirm", "--clean", "--log-level", "WARN", *folders, written(_SPEC)]
    folder = work / "frozen" / "solvency"
    with ThreadPoolExecutor() as pool:
        freezing = pool.submit(run, command, {})
        ship_kernels = kernels.start(pool, run, work, written)
        print(freezing.result())
        ship_kernels(folder)
    # The example projects are inside the program. These are their files, for trying the import.
    (folder / "examples").mkdir()
    for path in (environment.ROOT / "resources" / "examples").glob("*.csv"):
        shutil.copy(path, folder / "examples")
    return folder


def freeze_here(qt_notices: Path) -> Path:
    """For the system that this runs on. Returns the program's folder."""
    work = BUILD / sys.platform
    python = environment.create(work / "environment")
    environment.run(python, "-m", "pip", "install", "--quiet", *_requirements(windows=sys.platform == "win32"))

    def run(words: list[str], variables: dict[str, str]) -> str:
        return subprocess.check_output([python, *words], cwd=environment.ROOT, env=os.environ | variables, text=True)

    program = _frozen(run, work)
    libraries = next((work / "environment").glob("[lL]ib/**/site-packages"))
    licence = Path(sys.base_prefix if sys.platform == "win32" else sysconfig.get_path("stdlib")) / "LICENSE.txt"
    licences.collect(libraries, licence, qt_notices, program)
    return program


def freeze_under_wine(own_python: Path | None, qt_notices: Path) -> Path:
    work, prefix = BUILD / "wine", wine.Prefix(BUILD / "wine" / "prefix")
    prefix.create()
    python, requirements = work / "python", _requirements(windows=True)
    libraries, stamp = python / "Lib" / "site-packages", python / "ready"
    wanted = repr([own_python, requirements]).replace(str(BUILD), "")
    if not (stamp.exists() and stamp.read_text("utf-8") == wanted):
        shutil.rmtree(python, ignore_errors=True)
        wine.unpack_python(python, own_python)
        pip = environment.create(BUILD / "tools"), "-m", "pip"
        environment.run(
            *pip, "install", "--quiet", "--no-compile", *wine.FOR_WINDOWS, "--target", libraries, *requirements
        )
        # Beside python.exe, Microsoft's C++ runtime is found ahead of Wine's.
        for library in libraries.glob("*140*.dll"):
            shutil.copy(library, python)
        stamp.write_text(wanted, "utf-8")

    def run(words: list[str], variables: dict[str, str]) -> str:
        return prefix.run(python / "python.exe", *words, variables=variables)

    program = _frozen(run, work, wine.windows_path)
    licences.collect(libraries, python / "LICENSE.txt", qt_notices, program)
    return program
