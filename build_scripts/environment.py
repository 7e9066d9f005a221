"""Makes `.venv` with the tested versions. It needs nothing but Python's own library."""

import hashlib
import importlib.util
import subprocess
import sys
from pathlib import Path

from build_scripts import system_packages

ROOT = Path(__file__).resolve().parent.parent
VERSIONS = ROOT / "build_scripts" / "versions.txt"
_OLDEST_PYTHON = (3, 11)


def program(name: str, environment: Path = ROOT / ".venv") -> Path:
    return environment / "Scripts" / f"{name}.exe" if sys.platform == "win32" else environment / "bin" / name


def run(*command: object) -> None:
    """Runs a step in the checkout, and ends the program with the step's status if it fails."""
    status = subprocess.run([str(word) for word in command], cwd=ROOT, check=False).returncode
    if status:
        sys.exit(status)


def create(environment: Path) -> Path:
    """Returns the environment's Python."""
    if sys.version_info < _OLDEST_PYTHON:
        sys.exit(f"Python 3.11 or later is needed, and this is {sys.version.split()[0]}.")
    if not program("pip", environment).exists():
        system_packages.install([] if importlib.util.find_spec("ensurepip") else ["python3-venv"])
        run(sys.executable, "-m", "venv", "--clear", "--upgrade-deps", environment)
    return program("python", environment)


def prepare(*, for_tests: bool = False) -> Path:
    """Returns the Python of `.venv`. Nothing is installed again until the project's requirements change."""
    system_packages.install(system_packages.missing_for_qt())
    python = create(ROOT / ".venv")
    wanted = hashlib.sha256(bytes(ROOT) + VERSIONS.read_bytes() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ROOT / ".venv" / ("ready-for-tests" if for_tests else "ready")
    if not (stamp.exists() and stamp.read_text() == wanted):
        print("Installing the libraries into .venv. The first time, this takes a few minutes.", flush=True)
        project = ".[dev]" if for_tests else "."
        run(python, "-m", "pip", "install", "--quiet", "--constraint", VERSIONS, "--editable", project)
        stamp.write_text(wanted)
    return python
