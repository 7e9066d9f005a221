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
    "survival",
    "equilibrium",
    "simulation",
    "one_year",
    "sweep",
    "strategy",
    "reinsurance",
    "portfolio",
    "jump_market",
    "dividends",
    "dfa",
)


def settings_class(name: str) -> Any:
    return importlib.import_module(f"core.analyses.{name}.settings").Settings


def title_of(name: str) -> str:
    return _(settings_class(name).heading)
