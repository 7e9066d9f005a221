"""An unfit computer is refused in words, before NumPy or Qt can fail on it."""

import ctypes
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from core.base import requirements

OLD_PROCESSOR = """
import atexit, runpy, sys
from core.base import requirements
from llvmlite import binding
requirements.platform.machine = lambda: "AMD64"
requirements._system_vouches_for_processor = lambda: False
binding.get_host_cpu_features = lambda: {"sse3": True, "sse4.2": False}
atexit.register(lambda: print(*{"numpy", "PySide6"} & set(sys.modules)))
runpy.run_module(sys.argv[1], run_name="__main__")
"""


@pytest.mark.parametrize("program", ["core.cli", *(["gui"] if sys.platform != "win32" else [])])
def test_an_old_processor_is_refused_before_the_libraries_load(program):
    command = [sys.executable, "-c", OLD_PROCESSOR, program]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (2, "") and "SSE4.2" in done.stderr


@pytest.mark.parametrize(
    ("build", "lacks", "named"), [(17134, "", "1809"), (17763, "", ""), (17763, "popcnt", "SSE4.2")]
)
def test_a_windows_that_cannot_tell_of_its_processor_is_judged_fairly(monkeypatch, build, lacks, named):
    shown = []
    windll = SimpleNamespace(
        kernel32=SimpleNamespace(IsProcessorFeaturePresent=lambda feature: 0),
        user32=SimpleNamespace(MessageBoxW=lambda owner, text, title, style: shown.append(text)),
    )
    windows = SimpleNamespace(
        platform="win32", getwindowsversion=lambda: SimpleNamespace(build=build), exit=shown.append
    )
    monkeypatch.setattr(ctypes, "windll", windll, raising=False)
    monkeypatch.setattr(requirements, "sys", windows)
    monkeypatch.setattr(requirements.platform, "machine", lambda: "AMD64")
    monkeypatch.setattr(requirements, "host_features", lambda: {each: each != lacks for each in requirements.X86_64_V2})
    requirements.refuse_unfit_computer(in_dialog=True)
    assert (named in shown[0] and shown[1] == 2) if named else shown == []
