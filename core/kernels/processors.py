"""The families of processors for which the installer brings compiled kernels."""

import os
from collections.abc import Mapping
from pathlib import Path

import resources
from core.base.requirements import X86_64_V2, host_features

_V3 = (*X86_64_V2, "avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave")
_V4 = (*_V3, "avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl")
LEVELS = {"x86-64-v4": _V4, "x86-64-v3": _V3, "x86-64-v2": X86_64_V2}
"""The standard levels of x86-64 and the instructions that each needs, fastest first."""


def levels_within(features: Mapping[str, bool]) -> list[str]:
    return [level for level, needed in LEVELS.items() if all(features.get(each) for each in needed)]


def target_variables(level: str) -> dict[str, str]:
    """The environment in which numba compiles for the level."""
    return {"NUMBA_CPU_NAME": level, "NUMBA_CPU_FEATURES": ",".join(f"+{each}" for each in LEVELS[level])}


def adopt_shipped(folder: Path = resources.FOLDER / "kernels") -> Path | None:
    """Has numba, not yet loaded, compile for the fastest level that is shipped and fits. Returns its folder."""
    if not folder.is_dir():
        return None
    for level in levels_within(host_features()):
        if (folder / level).is_dir() and os.environ.get("NUMBA_CPU_NAME", level) == level:
            os.environ.update(target_variables(level))
            return folder / level
    return None
