"""Installs the pinned libraries beside a Python of the target system, and freezes the application with it."""

import hashlib
import re
import shutil
import sys
import sysconfig
import tomllib
from collections.abc import Callable
from pathlib import Path

from build_scripts import environment
from build_scripts.installer import BUILD, licences, wine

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


def _pyinstaller(work: Path, written: Callable[[Path], str] = str) -> list[str]:
    folders = ["--distpath", written(work / "frozen"), "--workpath", written(work / "pyinstaller")]
    return ["-m", "PyInstaller", "--noconfirm", "--clean", "--log-level", "WARN", *folders, written(_SPEC)]


def _completed(work: Path, libraries: Path, python_licence: Path) -> Path:
    folder = work / "frozen" / "solvency"
    # The example projects are inside the program. These are their files, for trying the import.
    (folder / "examples").mkdir()
    for path in (environment.ROOT / "resources" / "examples").glob("*.csv"):
        shutil.copy(path, folder / "examples")
    licences.collect(libraries, python_licence, folder)
    return folder


def freeze_here() -> Path:
    """For the system that this runs on. Returns the program's folder."""
    work = BUILD / sys.platform
    python = environment.create(work / "environment")
    environment.run(python, "-m", "pip", "install", "--quiet", *_requirements(windows=sys.platform == "win32"))
    environment.run(python, *_pyinstaller(work))
    libraries = next((work / "environment").glob("[lL]ib/**/site-packages"))
    licence = Path(sys.base_prefix if sys.platform == "win32" else sysconfig.get_path("stdlib")) / "LICENSE.txt"
    return _completed(work, libraries, licence)


def freeze_under_wine(own_python: Path | None) -> Path:
    work, prefix = BUILD / "wine", wine.Prefix(BUILD / "wine" / "prefix")
    prefix.create()
    python, requirements = work / "python", _requirements(windows=True)
    libraries, stamp, wanted = python / "Lib" / "site-packages", python / "ready", repr([own_python, requirements])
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
    print(prefix.run(python / "python.exe", *_pyinstaller(work, wine.windows_path)))
    return _completed(work, libraries, python / "LICENSE.txt")
