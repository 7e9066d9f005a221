# PyInstaller's one-folder build of the window and the command line, for Windows and for Linux.
import re
import sys
from pathlib import Path

ROOT = Path(SPECPATH).parents[1]
sys.path.insert(0, str(ROOT))

from build_scripts.installer import ICON, PRODUCT
from core import __version__

modules = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("core", "gui")
    for path in (ROOT / package).rglob("*.py")
    if path.stem != "__main__"
]
data = [path for path in (ROOT / "resources").rglob("*") if path.is_file() and path.suffix not in (".py", ".pyc")]

analysis = Analysis(
    [str(ROOT / "build_scripts" / "installer" / "launch.py")],
    pathex=[str(ROOT)],
    hiddenimports=modules,
    datas=[(str(path), str(path.parent.relative_to(ROOT))) for path in data] + [(str(ROOT / "docs"), "resources/docs")],
    runtime_hooks=[str(ROOT / "build_scripts" / "installer" / "first_hook.py")],
    hooksconfig={"matplotlib": {"backends": ["Agg", "svg", "pdf"]}},
    excludes=[
        *("tkinter", "readline", "IPython", "pytest", "setuptools", "pkg_resources", "pip", "PyQt5", "PyQt6"),
        *("pyqtgraph.opengl", "pyqtgraph.examples", "PySide6.QtQml", "PySide6.QtQuick", "PySide6.QtNetwork"),
    ],
    # python-docx finds its templates by "parts/../templates", which on Linux needs that folder to exist.
    module_collection_mode={"docx.parts": "py"},
)

UNUSED = re.compile(
    r"opengl32sw|Qt6?(Quick|Qml|Pdf|Network|VirtualKeyboard)|plugins/(tls|networkinformation|generic|qmltooling)"
    r"|translations/(?!qtbase_ru)|babel/locale-data/(?!(root|en|en_US|en_US_POSIX|ru|ru_RU)\.dat|LICENSE)|sample_data"
    r"|qtawesome/fonts/(?!materialdesignicons6-)|imageformats/(lib)?q(icns|pdf|tga|tiff|wbmp|webp)"
    # reportlab bundles this font under the GPL.
    r"|DarkGarden"
    # Part of Windows 10 and later; under Wine they would be Wine's own, or stand-ins that only Wine needs.
    r"|ucrtbase\.dll|bcryptprimitives|api-ms-win-"
)


def used(entries):
    return [entry for entry in entries if not UNUSED.search(entry[0].replace("\\", "/"))]


def windows_details(name):
    if sys.platform != "win32":
        return {}
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, __version__.split(".")), 0)
    texts = {
        "ProductName": PRODUCT,
        "FileDescription": PRODUCT,
        "ProductVersion": __version__,
        "FileVersion": __version__,
        "OriginalFilename": f"{name}.exe",
    }
    table = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in texts.items()])
    parts = [info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [0x409, 1200])])]
    return {"icon": str(ICON), "version": info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), parts)}


archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, upx=False, **windows_details(name))
    for name, console in (("solvency", False), ("solvency-cli", True))
]
COLLECT(*programs, used(analysis.binaries), used(analysis.datas), name="solvency", upx=False)
