"""Compiles the kernels for a processor that this computer need not have, since none of them is run.

`record FILE` runs every analysis, and notes which kernels it needed, for which types.
`compile FILE` compiles just those into the cache, for the processor that numba's variables name.
"""

import importlib
import pickle
import sys
from pathlib import Path

from core import kernels
from core.kernels.cache import REQUESTED
from core.kernels.fingerprint import fingerprint


def record(path: Path) -> None:
    from core.self_test.warm_up import run_cases

    run_cases()
    note_calls(path)


def note_calls(path: Path) -> None:
    calls = [(fingerprint(kernel), signature) for kernel, signature in REQUESTED]
    modules = [name for name in sys.modules if name.startswith("core.")]
    path.write_bytes(pickle.dumps((modules + [kernel.py_func.__module__ for kernel, _types in REQUESTED], calls)))


def compile_recorded(path: Path) -> None:
    modules, calls = pickle.loads(path.read_bytes())
    for name in modules:
        importlib.import_module(name)
    known = {fingerprint(each): each for each in kernels.KERNELS}
    for digest, signature in calls:
        if digest not in known:
            sys.exit("A kernel's digest differs from run to run, so it would never be found among those shipped.")
        known[digest].compile(signature)


if __name__ == "__main__":
    {"record": record, "compile": compile_recorded}[sys.argv[1]](Path(sys.argv[2]))
