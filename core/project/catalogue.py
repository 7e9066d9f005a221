"""The list of analyses. Each name is a package of `core.analyses`; docs/architecture.md says what it holds.

The packages are imported by name and on use, so that the window can show before the numerics load.
"""

import importlib
from typing import Any

from core.base.i18n import _

ANALYSES = (
    "overview",
    "fit",
    "reserves",
    "solvency",
    "one_year",
    "stress",
    "dfa",
    "survival",
    "equilibrium",
    "simulation",
    "sweep",
    "jump_market",
    "reinsurance",
    "strategy",
    "portfolio",
    "dividends",
)


def settings_class(name: str) -> Any:
    """The `Settings` of the analysis of this name."""
    return importlib.import_module(f"core.analyses.{name}.settings").Settings


def title_of(name: str) -> str:
    """The analysis's heading in the current language."""
    return _(settings_class(name).heading)
