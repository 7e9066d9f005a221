"""The cache of compiled kernels may save time, and may never change or cost an answer."""

import importlib
import itertools
import os
import platform
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from core import kernels
from core.engines.solver import march
from core.kernels import cache, processors
from core.kernels.fingerprint import fingerprint
from core.project import catalogue

CONSTANTS = """
import numpy as np
from typing import NamedTuple
SCALE = 2.0
STEP = 1.0
TABLE = np.array([1.0, 5.0])
UNRELATED = 1
class Pair(NamedTuple):
    low: float
    high: float
"""
HELPER = """
import made_constants
from core.kernels import kernel
@kernel
def shifted(x):
    return x + made_constants.STEP
"""
MAIN = """
from core.kernels import kernel
from made_constants import SCALE, TABLE, Pair
from made_helper import shifted
@kernel
def total(pair):
    return SCALE * shifted(pair.low) + TABLE[1]
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """As a new start of the program, after an edit of its source: the answer, and whether it had to compile."""
    monkeypatch.setattr(cache, "CACHE", tmp_path / "cache")
    monkeypatch.setattr(kernels, "KERNELS", [])
    numbers = itertools.count()

    def started(old="", new=""):
        folder = tmp_path / str(next(numbers))
        folder.mkdir()
        monkeypatch.syspath_prepend(folder)
        for name, source in (("made_constants", CONSTANTS), ("made_helper", HELPER), ("made_main", MAIN)):
            (folder / f"{name}.py").write_text(source.replace(old, new))
            monkeypatch.delitem(sys.modules, name, raising=False)
        main = importlib.import_module("made_main")
        return main.total(main.Pair(10.0, 20.0)), bool(main.total.stats.cache_misses)

    return started


@pytest.mark.parametrize(
    ("old", "new", "answer"),
    [
        ("SCALE = 2.0", "SCALE = 3.0", 38),
        ("STEP = 1.0", "STEP = 2.0", 29),
        ("5.0]", "6.0]", 28),
        ("x + made", "x - made", 23),
        ("low: float\n    high: float", "high: float\n    low: float", 47),
    ],
)
def test_a_change_to_anything_that_a_kernel_reads_is_noticed(start, old, new, answer):
    assert start() == (27, True)
    assert start(old, new) == (answer, True)


def test_other_edits_compile_nothing(start):
    start()
    assert start("UNRELATED = 1", "UNRELATED = 2") == (27, False)
    assert start("@kernel", "def more(): ...\n\n@kernel") == (27, False)


@pytest.mark.parametrize("damage", [lambda old: b"", lambda old: old[:-100], lambda old: old[:999] + old[:998:-1]])
def test_a_damaged_file_is_rebuilt(start, damage):
    start()
    for path in cache.CACHE.iterdir():
        path.write_bytes(damage(path.read_bytes()))
    assert [start(), start()] == [(27, True), (27, False)]


def test_no_answer_needs_the_folder(start):
    cache.CACHE.write_text("a file where the folder should be")
    assert start() == (27, True)


def test_a_failed_write_leaves_nothing_behind(start, monkeypatch):
    def refuse(*paths):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "replace", refuse)
    assert start() == (27, True) and not list(cache.CACHE.iterdir())


def test_shipped_kernels_are_used_and_left_untouched(start, tmp_path, monkeypatch):
    start()
    shipped = cache.CACHE.rename(tmp_path / "shipped")
    monkeypatch.setattr(kernels, "SHIPPED", shipped)
    before = {path: path.stat().st_mtime_ns for path in shipped.iterdir()}
    assert start() == (27, False) and not cache.CACHE.exists()
    assert start("SCALE = 2.0", "SCALE = 3.0") == (38, True)
    assert {path: path.stat().st_mtime_ns for path in shipped.iterdir()} == before


def test_files_long_unused_are_removed(start):
    cache.CACHE.mkdir()
    for name in ("old.nbc", "recent.nbc"):
        (cache.CACHE / name).touch()
    os.utime(cache.CACHE / "old.nbc", (0, 0))
    start()
    assert [(cache.CACHE / name).exists() for name in ("old.nbc", "recent.nbc")] == [False, True]


def test_every_kernel_of_the_product_can_be_cached():
    for name in catalogue.ANALYSES:
        importlib.import_module(f"core.analyses.{name}.analysis")
    assert len({fingerprint(each) for each in kernels.KERNELS}) == len(kernels.KERNELS) > 20


@pytest.mark.parametrize(
    ("lacks", "chosen"), [("nothing", "x86-64-v3"), ("fma", "x86-64-v2"), ("avx", "x86-64-v2"), ("sse4.2", None)]
)
def test_the_fastest_shipped_level_that_fits_is_chosen(tmp_path, monkeypatch, lacks, chosen):
    for level in ("x86-64-v2", "x86-64-v3"):
        (tmp_path / level).mkdir()
    features = {name: name != lacks for name in processors.LEVELS["x86-64-v4"]}
    monkeypatch.setattr(processors, "host_features", lambda: features)
    monkeypatch.setattr(processors.os, "environ", variables := {})
    assert processors.adopt_shipped(tmp_path) == (chosen and tmp_path / chosen)
    assert variables.get("NUMBA_CPU_NAME") == chosen
    assert processors.adopt_shipped(tmp_path) == (chosen and tmp_path / chosen), "a second window inherits the choice"


DIGESTS = """
import importlib
from core import kernels
from core.kernels.fingerprint import fingerprint
from core.project import catalogue
for name in catalogue.ANALYSES:
    importlib.import_module(f"core.analyses.{name}.analysis")
for each in kernels.KERNELS:
    print(each.py_func.__module__, each.__name__, fingerprint(each))
"""
on_x86 = pytest.mark.skipif(platform.machine().lower() not in ("x86_64", "amd64"), reason="the levels are of x86-64")


def python(code, **variables):
    root = Path(__file__).parents[2]
    return subprocess.check_output([sys.executable, "-c", code], cwd=root, env=os.environ | variables, text=True)


@on_x86
def test_no_digest_depends_on_the_processor():
    optional = " ".join(np.show_config("dicts")["SIMD Extensions"].get("found", ()))
    old = {"OPENBLAS_CORETYPE": "Nehalem", "NPY_DISABLE_CPU_FEATURES": optional}
    assert python(DIGESTS, **old).splitlines() == python(DIGESTS).splitlines()


def test_rounding_the_solvers_integrals_changes_only_their_last_bits():
    rounded = march._OVERLAP, march._TRANSPORT, march._MASS, march._PROJECTION
    assert max(np.abs(each - found).max() for each, found in zip(rounded, march._integrals(), strict=True)) < 1e-10


@on_x86
def test_a_kernel_compiled_without_running_is_found_by_the_program(tmp_path):
    for name, source in (("made_constants", CONSTANTS), ("made_helper", HELPER), ("made_main", MAIN)):
        (tmp_path / f"{name}.py").write_text(source)
    ready = f"import sys; sys.path.append({str(tmp_path)!r}); from core.self_test.cross_compile import *\n"
    ready += f"calls = Path({str(tmp_path / 'calls')!r})\n"
    call = "from made_main import *; print(total(Pair(10.0, 20.0)), len(total.stats.cache_misses))\n"
    assert python(ready + call + "note_calls(calls)", NUMBA_CACHE_DIR=str(tmp_path / "here")).split() == ["27.0", "1"]
    other = processors.target_variables("x86-64-v2") | {"NUMBA_CACHE_DIR": str(tmp_path / "there")}
    python(ready + "compile_recorded(calls)", **other)
    assert python(ready + call, **other).split() == ["27.0", "0"]
