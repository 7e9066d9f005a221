"""python -m tests.benchmarks [NAME…]: runs each module here that has `measure()`, every one in a process of its own."""

import importlib
import subprocess
import sys
from pathlib import Path

from tests.benchmarks.harness import ROOT


def show(name):
    print(f"\n{name}", flush=True)
    for each in importlib.import_module(f"tests.benchmarks.{name}").measure():
        value = "skipped" if each.value is None else f"{each.value:,.0f}" if each.value >= 100 else f"{each.value:.3g}"
        print(f"  {each.name:<76} {value:>9} {each.unit:<12} {each.verdict}", flush=True)


def main(names):
    if len(names) == 1:
        return show(names[0])
    modules = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    names = names or [path.stem for path in modules if "def measure(" in path.read_text("utf-8")]
    return max(subprocess.run([sys.executable, "-m", "tests.benchmarks", name], cwd=ROOT).returncode for name in names)


sys.exit(main(sys.argv[1:]))
