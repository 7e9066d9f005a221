"""The versions that Windows programs and libraries carry, by which Windows Installer decides what to replace."""

import struct
import subprocess
from pathlib import Path

_KEY = "VS_VERSION_INFO\0\0".encode("utf-16-le") + struct.pack("<I", 0xFEEF04BD)
"""The resource's name, its padding and the signature of its fixed part."""


def version_of(path: Path) -> str | None:
    """None for a file that carries none."""
    with path.open("rb") as file:
        content = file.read() if file.read(2) == b"MZ" else b""
    at = content.rfind(_KEY)
    if at < 0:
        return None
    minor, major, revision, build = struct.unpack_from("<4H", content, at + len(_KEY) + 4)
    return f"{major}.{minor}.{build}.{revision}"


def write_empty_library(path: Path, version: str) -> None:
    """A real Windows library that holds nothing but its version, of four numbers. It needs MinGW's binutils."""
    script, compiled = f"1 VERSIONINFO FILEVERSION {version.replace('.', ',')} BEGIN END", path.with_suffix(".o")
    subprocess.run(
        ["x86_64-w64-mingw32-windres", "--preprocessor=cat", "-J", "rc", "-o", compiled],
        input=script.encode(),
        check=True,
    )
    subprocess.run(["x86_64-w64-mingw32-ld", "--shared", "--entry=0", "-o", path, compiled], check=True)
    compiled.unlink()
