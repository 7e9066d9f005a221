"""Compiles the kernels that the installer brings, once for each family of processors."""

import importlib.util
import shutil
import time
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import Any

from build_scripts.environment import ROOT

RunPython = Callable[[list[str], dict[str, str]], str]
"""Runs the Python that is frozen, with these arguments and variables, and returns what it prints."""

_FITTING = "from core.kernels.processors import *; print('levels:', *levels_within(host_features()))"


def processors() -> Any:
    """`core.kernels.processors`, without its package, which needs numba."""
    spec: Any = importlib.util.spec_from_file_location("processors", ROOT / "core" / "kernels" / "processors.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def start(pool: Executor, run: RunPython, work: Path, written: Callable[[Path], str] = str) -> Callable[[Path], None]:
    """Returns the step that waits for the kernels and puts them into the program's folder.

    They are found by running the analyses, so only the levels that this computer can run are compiled.
    """
    levels = run(["-c", _FITTING], {}).rpartition("levels:")[2].split()
    for level in processors().LEVELS.keys() - levels:
        print(f"This computer cannot run {level}, so no kernels are shipped for it.")
    compiling = {level: pool.submit(_compile, run, level, work / "kernels" / level, written) for level in levels}
    return partial(_ship, compiling)


def _compile(run: RunPython, level: str, folder: Path, written: Callable[[Path], str]) -> list[Path]:
    """The folder outlives the build, so that the next one compiles only what has changed."""
    for stamp in folder.glob("complete-*"):
        stamp.unlink()
    started = time.time()
    variables = processors().target_variables(level) | {"NUMBA_CACHE_DIR": written(folder)}
    run(["-m", "core.self_test.warm_up"], variables)
    # The cache touches each file that it reads.
    return [path for path in folder.glob("*.nbc") if path.stat().st_mtime >= started]


def _ship(compiling: dict[str, Any], program: Path) -> None:
    for level, compiled in compiling.items():
        folder = program / "_internal" / "resources" / "kernels" / level
        folder.mkdir(parents=True)
        for path in compiled.result():
            shutil.copy(path, folder)
        print(f"{len(compiled.result())} kernels for {level}", flush=True)
