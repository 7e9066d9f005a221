"""What a benchmark reports, and how it measures."""

import json
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
QUICK = os.environ.get("BENCHMARK_QUICK") == "1"
"""Only to see that the benchmarks run: the figures then mean nothing."""

# Bounded caches whose keys hold nothing of a project, so that they are full after a user's first answer.
_FIXED_TABLES = {"mesh", "_circle", "_damping", "_gauss", "_normals", "_marks", "_width_in_ems"}


class Timing(float):
    """The median of several runs, which knows the worst of them."""

    def __new__(cls, runs):
        runs = list(runs)
        timing = super().__new__(cls, statistics.median(runs))
        timing.runs, timing.worst = runs, max(runs)
        return timing

    def __rmul__(self, factor):
        return Timing(factor * each for each in self.runs)


@dataclass(frozen=True)
class Measurement:
    name: str
    value: float | None
    """None if it was skipped; `unit` then says why. A goal judges a `Timing` by its median."""
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def verdict(self):
        if self.value is None or (self.at_most is None and self.at_least is None):
            return ""
        if self.at_most is not None:
            return f"goal ≤ {self.at_most:g}: {'met' if self.value <= self.at_most else 'MISSED'}"
        return f"goal ≥ {self.at_least:g}: {'met' if self.value >= self.at_least else 'MISSED'}"

    def __str__(self):
        worst = f"worst {_digits(self.value.worst)}" if isinstance(self.value, Timing) else ""
        return f"  {self.name:<76} {_digits(self.value):>9} {self.unit:<10} {worst:<12} {self.verdict}".rstrip()


def _digits(value):
    return "skipped" if value is None else f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def runs(usual):
    return 1 if QUICK else usual


def forget():
    """Drops all that the program remembers of any project, as if the next one were new to it."""
    for clear in _clearings(len(sys.modules)):
        clear()


@cache
def _clearings(_modules_loaded):
    """Found by search, so that a cache added later cannot flatter a benchmark."""
    from core.base.cache import BoundedCache

    found = set()
    for module in [module for name, module in sys.modules.items() if name.startswith("core.")]:
        for each in vars(module).values():
            if isinstance(each, BoundedCache):
                found.add(each.clear)
            elif (
                isinstance(each, type(_clearings)) and each.cache_info().maxsize and each.__name__ not in _FIXED_TABLES
            ):
                found.add(each.cache_clear)
    return found


def seconds_of(work, before=forget):
    before()
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def timed(work, repeats=5, before=forget):
    """The seconds for a project that is new to the program. A first run, not counted, loads the code."""
    if not QUICK:
        work()
    return Timing(seconds_of(work, before) for _ in range(runs(repeats)))


def timed_steps(step, repeats=20):
    """The seconds of `step(1)`, `step(2)`…, each of which must try a new value. Caches are kept, as under a slider."""
    step(0)
    return Timing(seconds_of(lambda at=at: step(at), lambda: None) for at in range(1, runs(repeats) + 1))


_REPORT_PEAK = """
import ctypes, json, re, sys
if sys.platform == "win32":
    counters = (ctypes.c_size_t * 9)(72)
    ctypes.windll.psapi.GetProcessMemoryInfo(ctypes.c_void_p(-1), counters, 72)
    peak = counters[1]
else:
    peak = 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
print(json.dumps(peak / 2**20))
"""


def _printed(code):
    return subprocess.check_output([sys.executable, "-c", code + _REPORT_PEAK], cwd=ROOT).splitlines()


def peak_megabytes(code):
    """The peak memory of a new Python process that runs `code`."""
    return json.loads(_printed(code)[-1])


def in_new_process(code):
    """The JSON that `code` prints last, and the peak memory in megabytes."""
    return [json.loads(line) for line in _printed(code)[-2:]]
