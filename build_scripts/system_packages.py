"""Installs what is missing from Debian's packages when it can, and otherwise prints the line to run."""

import ctypes
import os
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

_QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def missing_for_qt() -> list[str]:
    if sys.platform != "linux":
        return []
    fonts = [] if any(Path("/usr/share/fonts").rglob("*.[ot]tf")) else ["fonts-dejavu-core"]
    return [package for library, package in _QT_LIBRARIES.items() if not _loads(library)] + fonts


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install(packages: Iterable[str]) -> None:
    """Ends the program, with the command that would help, unless the packages get installed."""
    names = sorted(set(packages))
    if not names:
        return
    if shutil.which("apt-get"):
        # sudo -n fails at once where it would ask for a password.
        as_root = [] if os.geteuid() == 0 else ["sudo", "-n"] if shutil.which("sudo") else None
        if as_root is not None:
            apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
            print("Installing system packages:", *names, flush=True)
            subprocess.run([*apt, "update"], check=False)
            if subprocess.run([*apt, "install", "-y", "--no-install-recommends", *names], check=False).returncode == 0:
                return
    sys.exit(f"Some system packages are missing. On Debian or Ubuntu, run:\n  sudo apt-get install {' '.join(names)}")
