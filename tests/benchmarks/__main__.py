"""python -m tests.benchmarks [NAME…]: runs each module here that has `measure()`, every one in a process of its own."""

import importlib
import subprocess
import sys
from pathlib import Path

from tests.benchmarks.harness import ROOT


def show(name):
    print(f"\n{name}", flush=True)
    for each in importlib.import_module(f"tests.benchmarks.{name}").measure():
        print(each, flush=True)


def main(names):
    if len(names) == 1:
        return show(names[0])
    modules = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    names = names or [path.stem for path in modules if "def measure(" in path.read_text("utf-8")]
    # A process that is killed, as for want of memory, has a negative status.
    failed = [name for name in names if subprocess.run([sys.executable, "-m", __package__, name], cwd=ROOT).returncode]
    return f"Failed: {', '.join(failed)}" if failed else 0


sys.exit(main(sys.argv[1:]))
