"""The window's speed, beside the first release's where git has it. Every figure comes from the real program.

Without a display it draws off screen, which paints everything but hands nothing to a window system.
"""

import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from tests.benchmarks.harness import ROOT, Measurement, Timing, runs

FIRST_RELEASE = "cd8645c"
_DRIVER = Path(__file__).with_name("window_driver.py")
_SAVE = """
import pathlib, sys
from core import examples
from core.project import storage
storage.save(examples.build("kasko"), pathlib.Path(sys.argv[1]))
"""


class Release:
    """A tree of source with its compiled kernels, and its own KASKO example as a file."""

    def __init__(self, tree, kernels, home):
        home.mkdir()
        self.tree, self.project, self.found = tree, home / "kasko.solvency", {}
        places = {"PYTHONPATH": str(tree), "SOLVENCY_HOME": str(home), "NUMBA_CACHE_DIR": str(kernels)}
        self.environment = os.environ | places | {"SOLVENCY_IDLE_COMPILATION": "0"}
        if sys.platform == "linux" and not os.environ.get("DISPLAY"):
            self.environment["QT_QPA_PLATFORM"] = "offscreen"
        self._python("-c", _SAVE, self.project)
        # The first start may have to compile.
        self.start("curve")
        self.found.clear()

    def _python(self, *words):
        return subprocess.check_output([sys.executable, "-P", *map(str, words)], cwd=self.tree, env=self.environment)

    def start(self, *parts):
        """Starts the window for these parts of the driver, and adds their seconds to `found`."""
        for name, seconds in json.loads(self._python(_DRIVER, self.project, time.time(), *parts)).items():
            self.found.setdefault(name, []).extend(seconds)

    def __getitem__(self, name):
        return Timing(self.found[name])

    def under(self, prefix):
        return {name.removeprefix(prefix): self[name] for name in self.found if name.startswith(prefix)}


def _first_release(home):
    """Its source and kernels are kept in build/ for the next run."""
    tree = ROOT / "build" / FIRST_RELEASE
    if not tree.is_dir():
        command = ["git", "archive", "--format=zip", FIRST_RELEASE]
        packed = shutil.which("git") and subprocess.run(command, cwd=ROOT, capture_output=True).stdout
        if not packed:
            return None
        zipfile.ZipFile(io.BytesIO(packed)).extractall(tree)
    return Release(tree, tree / "compiled", home)


def _beside(first, name, ours, unit, at_most):
    """Ours over the first release's figure of this name."""
    if first is None:
        yield Measurement("  over the first release's", None, "not in git")
        return
    yield Measurement(f"  the first release: {name}", (1000 if unit == "ms" else 1) * first[name], unit)
    yield Measurement("  ours over its", ours / first[name], "times", at_most)


def measure():
    from core.kernels import CACHE

    with tempfile.TemporaryDirectory() as home:
        ours, first = Release(ROOT, CACHE, Path(home, "ours")), _first_release(Path(home, "first"))
        # In turns, so that a slow spell of the machine falls on both.
        for turn in range(runs(5)):
            for release in filter(None, (ours, first)):
                release.start("curve", *["one_line"] * (turn % 2 == 0))
            if turn % 2 == 0:
                ours.start("opening", *["three_lines"] * (turn == runs(5) // 2))
        yield Measurement("Window shown", ours["shown"], "s", at_most=1.5)
        yield Measurement("First survival curve on a second start", ours["curve"], "s", at_most=3)
        yield from _beside(first, "curve", ours["curve"], "s", 1)
        yield Measurement("The page that a project opens on, whole", ours["opening"], "s")
        for name, goal, share in (("one line", 25, 0.8), ("a million claims", 50, None)):
            yield Measurement(f"Slider step to the redrawn Survival page: {name}", 1000 * ours[name], "ms", goal)
            yield from _beside(first, name, ours[name], "ms", share)
        sliders = ours.under("slider ")
        for key, seconds in sliders.items():
            yield Measurement(f"Three lines: {key}", 1000 * seconds, "ms")
        slowest = max(sliders.values())
        yield Measurement("Three lines: the slowest slider", 1000 * slowest, "ms", at_most=60)
        yield from _beside(first, "one line", slowest, "ms", 2)
        ours.start("stalls")
        for page, seconds in ours.under("stall ").items():
            yield Measurement(f"Longest stall of the GUI thread during a run: {page}", 1000 * seconds, "ms", 50)
        yield Measurement("Longest stall as a page is first opened and built", 1000 * ours["page built"], "ms")
