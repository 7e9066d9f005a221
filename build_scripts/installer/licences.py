"""Gathers the licences of what is shipped, and refuses to ship anything under the GPL."""

import re
import shutil
import subprocess
import sys
import urllib.request
from importlib.metadata import Distribution, distributions
from pathlib import Path

from build_scripts.installer import BUILD

_BUILD_TOOLS = {"altgraph", "pefile", "pip", "pyinstaller-hooks-contrib", "pywin32-ctypes", "setuptools"}
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_GPL_FILES = re.compile(r"PyQt\d|Qt6?(Charts|DataVisualization|Graphs|VirtualKeyboard)|DarkGarden|libreadline|libgdbm")
_COMMON_TEXTS = {
    "LGPL-3": "https://www.gnu.org/licenses/lgpl-3.0.txt",
    "GPL-3": "https://www.gnu.org/licenses/gpl-3.0.txt",
    "Apache-2.0": "https://www.apache.org/licenses/LICENSE-2.0.txt",
    "CC0-1.0": "https://creativecommons.org/publicdomain/zero/1.0/legalcode.txt",
}
_DEBIAN_QT = {"libqt6core6": "qtbase", "libqt6svg6": "qtsvg"}
_PREFACE = """Third-party software in this program. Each one's licence is in the folder of its name.

Qt and PySide6 are used under the GNU Lesser General Public License, version 3 (LGPL-3, which builds on the text of
GPL-3; both are in this folder). They are separate libraries in _internal/PySide6 and _internal/shiboken6, which you
may replace with your own builds. Their source is at https://download.qt.io/official_releases/.
The folder Qt holds the notices and licences of the third-party code inside Qt. Qt's own list for each release is at
https://doc.qt.io/qt-6/licenses-used-in-qt.html.
The icon font is Material Design Icons, by the Pictogrammers group, under the Apache License 2.0 (Apache-2.0.txt).
PyInstaller's loader and the Fortran runtime in NumPy and SciPy carry exceptions that allow this use.

"""


def _licence_name(package: Distribution) -> str:
    classes = [
        each.split(" :: ")[-1] for each in package.metadata.get_all("Classifier", []) if each.startswith("License")
    ]
    stated = (package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or [""])[0]
    return stated if 0 < len(stated) < 120 else ", ".join(classes) or "see its folder"


def collect(libraries: Path, python_licence: Path, qt_notices: Path, program: Path) -> None:
    target, lines = program / "licences", []
    (target / "Python").mkdir(parents=True)
    shutil.copy(python_licence, target / "Python")
    shutil.copytree(qt_notices, target / "Qt")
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
    for name in _COMMON_TEXTS:
        (target / f"{name}.txt").write_bytes(_common_text(name))
    (target / "README.txt").write_text(_PREFACE + "".join(lines), "utf-8")
    for path in program.rglob("*"):
        if _GPL_FILES.search(path.name):
            sys.exit(f"{path} is under the GPL and must not be shipped.")


def _common_text(name: str) -> bytes:
    """The wheels of Qt and of the icon font do not carry it."""
    installed = Path("/usr/share/common-licenses") / name
    if installed.exists():
        return installed.read_bytes()
    with urllib.request.urlopen(_COMMON_TEXTS[name], timeout=60) as response:
        return bytes(response.read())


def debian_qt_notices() -> Path:
    """Debian's record of every copyright and licence in Qt's source, as Qt's wheels carry none of them."""
    folder = BUILD / "downloads" / "qt-notices"
    for package, module in _DEBIAN_QT.items():
        if (folder / f"{module}.txt").exists():
            continue
        if not shutil.which("apt-get"):
            sys.exit("Name the licences of the third-party code inside Qt with --qt-notices FOLDER.")
        unpacked = BUILD / "downloads" / package
        for each in (folder, unpacked):
            each.mkdir(parents=True, exist_ok=True)
        if subprocess.run(["apt-get", "-qq", "download", package], cwd=unpacked, check=False).returncode:
            sys.exit(f"{package} could not be fetched. Run `apt-get update`, or give --qt-notices FOLDER.")
        subprocess.run(["dpkg-deb", "--extract", next(unpacked.glob("*.deb")), unpacked], check=True)
        shutil.copy(unpacked / "usr" / "share" / "doc" / package / "copyright", folder / f"{module}.txt")
    return folder
