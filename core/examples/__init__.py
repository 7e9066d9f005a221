"""The bundled examples. Each is a module here, with `TITLE`, `DESCRIPTION` and `build()`."""

import importlib
from typing import Any

from core.base.errors import UserError
from core.base.i18n import _
from core.project.model import Project

NAMES = (
    "three-lines",
    "kasko",
    "large-losses",
    "dfa-2006",
    "portfolio",
    "jump-market",
    "dividends",
)


def _module(name: str) -> Any:
    if name not in NAMES:
        message = _("There is no example “{name}”. Choose one of: {choices}.")
        raise UserError(message.format(name=name, choices=", ".join(NAMES)))
    return importlib.import_module(f"core.examples.{name.replace('-', '_')}")


def build(name: str) -> Project:
    return _module(name).build()


def title(name: str) -> str:
    return _(_module(name).TITLE)


def description(name: str) -> str:
    return _(_module(name).DESCRIPTION)
