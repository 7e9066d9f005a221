"""Packs the frozen folder into the per-user installer."""

import os
import shutil
import sys
from pathlib import Path

from build_scripts import environment
from build_scripts.installer import APP_FOLDER, BUILD, ICON, OLDEST_WINDOWS_BUILD, PRODUCT
from core import __version__


def removals(folder: Path) -> str:
    """The uninstaller's lines: each file by name, then each folder, deepest first, if it is empty by then."""
    lines = []
    for path in sorted(folder.rglob("*"), key=lambda each: (each.is_dir(), -len(each.parts), each)):
        name = "\\".join(path.relative_to(folder).parts).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"\n')
    return "".join(lines)


def entries(folder: Path) -> str:
    """A macro that applies another to each file and folder at the top of the installed program."""
    names = [*sorted(path.name for path in folder.iterdir()), "uninstall.exe"]
    lines = "".join(f'  !insertmacro ${{STEP}} "{name}"\n' for name in names)
    return f"!macro ForEachEntry STEP\n{lines}!macroend\n"


def pack(folder: Path, output: Path, *, sign: str | None = None, version: str = __version__) -> None:
    usual_place = Path(os.environ.get("PROGRAMFILES(X86)", "")) / "NSIS"
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual_place)
    if not makensis:
        sys.exit("NSIS 3.08 or later is needed to make the installer.")
    (BUILD / "removals.nsh").write_text(removals(folder), "utf-8")
    (BUILD / "entries.nsh").write_text(entries(folder), "utf-8")
    names = {
        # NSIS for Windows comes with the 32-bit stub alone, which installs a 64-bit program just as well.
        "TARGET": "x86-unicode" if sys.platform == "win32" else "amd64-unicode",
        "PRODUCT": PRODUCT,
        "VERSION": version,
        "APP_FOLDER": APP_FOLDER,
        "OLDEST_BUILD": OLDEST_WINDOWS_BUILD,
        "FOLDER": folder,
        "OUTPUT": output,
        "ICON": ICON,
        "REMOVALS": BUILD / "removals.nsh",
        "ENTRIES": BUILD / "entries.nsh",
        "KILOBYTES": sum(path.stat().st_size for path in folder.rglob("*")) // 1024,
    } | ({"SIGN": sign} if sign else {})
    definitions = [f"-D{name}={value}" for name, value in names.items()]
    environment.run(makensis, "-V2", "-INPUTCHARSET", "UTF8", *definitions, Path(__file__).with_name("installer.nsi"))
