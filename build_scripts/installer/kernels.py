"""Compiles the kernels that the installer brings, once for each family of processors."""

import importlib.util
import shutil
import time
from collections.abc import Callable
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from build_scripts.environment import ROOT

RunPython = Callable[[list[str], dict[str, str]], str]
"""Runs the Python that is frozen, with these arguments and variables, and returns what it prints."""


def processors() -> Any:
    """`core.kernels.processors`, without its package, which needs numba."""
    spec: Any = importlib.util.spec_from_file_location("processors", ROOT / "core" / "kernels" / "processors.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def start(pool: Executor, run: RunPython, work: Path, written: Callable[[Path], str] = str) -> Callable[[Path], None]:
    """Returns the step that waits for the kernels and puts them into the program's folder.

    The analyses run once, at the level that every computer has, to find the kernels. The others only compile them.
    """
    folder, (*faster, lowest) = work / "kernels", processors().LEVELS
    folder.mkdir(parents=True, exist_ok=True)
    calls = written(folder / "calls.pickle")

    def compiled(action: str, level: str) -> list[Path]:
        """The level's folder outlives the build, so that the next one compiles only what has changed."""
        started = time.time()
        variables = processors().target_variables(level) | {"NUMBA_CACHE_DIR": written(folder / level)}
        run(["-m", "core.self_test.cross_compile", action, calls], variables)
        # The cache touches each file that it reads.
        return [path for path in (folder / level).glob("*.nbc") if path.stat().st_mtime >= started]

    found = {lowest: compiled("record", lowest)}
    compiling = {level: pool.submit(compiled, "compile", level) for level in faster}
    return lambda program: _ship(found | {level: each.result() for level, each in compiling.items()}, program)


def _ship(compiled: dict[str, list[Path]], program: Path) -> None:
    for level, paths in compiled.items():
        folder = program / "_internal" / "resources" / "kernels" / level
        folder.mkdir(parents=True)
        for path in paths:
            shutil.copy(path, folder)
        print(f"{len(paths)} kernels for {level}", flush=True)
