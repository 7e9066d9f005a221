"""What a benchmark reports, and how it measures."""

import json
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Measurement:
    name: str
    value: float | None
    """None if it was skipped; `unit` then says why."""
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


def best_seconds(work, repeats=5, before=lambda: None):
    """The best of several runs, after one that warms up. `before` runs untimed ahead of each, to clear caches."""
    times = []
    for _ in range(repeats + 1):
        before()
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times[1:])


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


def peak_megabytes(code):
    """The peak memory of a new Python process that runs `code`."""
    done = subprocess.run([sys.executable, "-c", code + _REPORT_PEAK], cwd=ROOT, stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout.splitlines()[-1])
