"""What the program needs of the computer. It is asked before NumPy or Qt loads, as they fail with no useful word."""

import platform
import sys
from collections.abc import Mapping
from pathlib import Path

from core.base import i18n
from core.base.i18n import _

OLDEST_WINDOWS_BUILD = 17763
"""Windows 10 version 1809 and Server 2019, the oldest that Qt supports."""
X86_64_V2 = ("cx16", "sahf", "popcnt", "sse3", "ssse3", "sse4.1", "sse4.2")
"""The instructions that NumPy needs, as LLVM names them."""

_PF_SSE4_2, _MB_ICONERROR = 38, 0x10


def host_features() -> Mapping[str, bool]:
    """The instructions that both the processor and the operating system support. Empty if that is not known."""
    from llvmlite import binding

    try:
        return dict(binding.get_host_cpu_features())
    except RuntimeError:
        return {}


def refuse_unfit_computer(*, in_dialog: bool = False) -> None:
    """Ends the program with status 2 if it cannot run here, and says why. The dialog is for Windows alone."""
    old_windows = _windows_is_too_old()
    if not (old_windows or _processor_is_too_old()):
        return
    i18n.set_language(i18n.system_language())
    if old_windows:
        message = _("This Windows is too old. The program needs Windows 10 version 1809, Windows Server 2019 or later.")
    else:
        message = _(
            "This processor is too old. The program needs one with SSE4.2 (x86-64-v2). "
            "On a virtual machine, ask the administrator to choose a newer type of processor."
        )
    if sys.platform == "win32" and in_dialog:
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, message, "Insurance Solvency Analysis", _MB_ICONERROR)
    else:
        print(message, file=sys.stderr)
    sys.exit(2)


def _windows_is_too_old() -> bool:
    if sys.platform == "win32":
        return sys.getwindowsversion().build < OLDEST_WINDOWS_BUILD
    return False


def _processor_is_too_old() -> bool:
    # LLVM takes a while to load, so only a doubtful processor is shown to it.
    if _system_vouches_for_processor() or platform.machine().lower() not in ("x86_64", "amd64"):
        return False
    features = host_features()
    return bool(features) and not all(features.get(each) for each in X86_64_V2)


def _system_vouches_for_processor() -> bool:
    """A "no" proves nothing: the earlier releases of Windows 10 do not know the question."""
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.IsProcessorFeaturePresent(_PF_SSE4_2))
    try:
        with Path("/proc/cpuinfo").open(encoding="utf-8") as lines:
            flags = next((line.split() for line in lines if line.startswith("flags")), [])
    except OSError:
        return False
    return {"cx16", "lahf_lm", "popcnt", "pni", "ssse3", "sse4_1", "sse4_2"} <= set(flags)
