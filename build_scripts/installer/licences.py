"""Gathers the licences of what is shipped, and refuses to ship anything under the GPL."""

import re
import shutil
import sys
import urllib.request
from importlib.metadata import Distribution, distributions
from pathlib import Path

_BUILD_TOOLS = {"altgraph", "pefile", "pip", "pyinstaller-hooks-contrib", "pywin32-ctypes", "setuptools"}
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_GPL_FILES = re.compile(r"PyQt\d|Qt6?(Charts|DataVisualization|Graphs|VirtualKeyboard)|DarkGarden|libreadline|libgdbm")
_PREFACE = """Third-party software in this program. Each one's licence is in the folder of its name.

Qt and PySide6 are used under the GNU Lesser General Public License, version 3 (LGPL-3, which builds on the text of
GPL-3; both are in this folder). They are separate libraries in _internal/PySide6 and _internal/shiboken6, which you
may replace with your own builds. Their source is at https://download.qt.io/official_releases/.
PyInstaller's loader and the Fortran runtime in NumPy and SciPy carry exceptions that allow this use.

"""


def _licence_name(package: Distribution) -> str:
    classes = [
        each.split(" :: ")[-1] for each in package.metadata.get_all("Classifier", []) if each.startswith("License")
    ]
    stated = (package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or [""])[0]
    return stated if 0 < len(stated) < 120 else ", ".join(classes) or "see its folder"


def collect(libraries: Path, python_licence: Path, program: Path) -> None:
    target, lines = program / "licences", []
    (target / "Python").mkdir(parents=True)
    shutil.copy(python_licence, target / "Python")
    for package in sorted(distributions(path=[str(libraries)]), key=lambda each: each.name.lower()):
        if package.name.lower().replace("_", "-") in _BUILD_TOOLS:
            continue
        licence = _licence_name(package)
        if re.search(r"(?<!L)GPL", licence) and "LGPL" not in licence and package.name.lower() != "pyinstaller":
            sys.exit(f"{package.name} is under the GPL ({licence}) and must not be shipped.")
        lines.append(f"{package.name} {package.version}: {licence}\n")
        for file in package.files or ():
            if (
                _LICENCE_FILE.search(file.name)
                and file.suffix not in (".py", ".pyc")
                and not _GPL_FILES.search(str(file))
            ):
                copy = target / package.name / "-".join(file.parts[-2:]).replace(".dist-info", "")
                copy.parent.mkdir(exist_ok=True)
                shutil.copy(libraries / file, copy)
    for name in ("LGPL-3", "GPL-3"):
        (target / f"{name}.txt").write_bytes(_gnu_text(name))
    (target / "README.txt").write_text(_PREFACE + "".join(lines), "utf-8")
    for path in program.rglob("*"):
        if _GPL_FILES.search(path.name):
            sys.exit(f"{path} is under the GPL and must not be shipped.")


def _gnu_text(name: str) -> bytes:
    """Qt's wheels do not carry it."""
    installed = Path("/usr/share/common-licenses") / name
    if installed.exists():
        return installed.read_bytes()
    with urllib.request.urlopen(f"https://www.gnu.org/licenses/{name.lower()}.0.txt", timeout=60) as response:
        return bytes(response.read())
