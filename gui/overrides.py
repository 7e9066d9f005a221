"""Keeps an exception in a method that Qt calls from crashing the program, in every class, pyqtgraph's too.

Python 3.11 lets C code raise an exception as a class and a bare text, as a division by zero does. PySide6 takes that
text for an exception, and crashes. Catching the exception makes it whole, so it is caught and raised again.
"""

import re
import sys
from collections.abc import Callable
from functools import wraps
from inspect import CO_VARARGS
from types import FunctionType
from typing import Any

from shiboken6 import Shiboken

_CALLED_BY_QT = re.compile(
    r"\w+Event|event|eventFilter|paint|boundingRect|shape|itemChange|draw(Back|Fore)ground|scrollContentsBy"
    r"|(minimumS|s)izeHint\w*|(hasH|h)eightForWidth|accept|reject|done|(show|hide)Popup|validate|fixup"
    r"|(row|column)Count|data|headerData|setData|flags|(create|close)Editor|set(Editor|Model)Data|initStyleOption"
)


def guard_all() -> None:
    """Guards the Python subclasses of Qt's classes, both those that exist and those to come."""
    if sys.version_info < (3, 12):
        root: Any = Shiboken.Object
        root.__init_subclass__ = classmethod(_on_subclassing)
        _guard_descendants(root)


def _on_subclassing(kind: Any, /, **options: Any) -> None:
    super(Shiboken.Object, kind).__init_subclass__(**options)
    _guard(kind)


def _guard_descendants(kind: type) -> None:
    children: list[type] = type.__subclasses__(kind)
    for child in children:
        _guard(child)
        _guard_descendants(child)


def _guard(kind: type) -> None:
    # An override may come from a mixin that is not Qt's.
    for owner in kind.__mro__:
        if owner.__module__.startswith(("PySide6", "Shiboken", "builtins")):
            continue
        for name, method in list(vars(owner).items()):
            if isinstance(method, FunctionType) and _CALLED_BY_QT.fullmatch(name) and not hasattr(method, "guarded"):
                setattr(owner, name, _guarded(method))


def _guarded(method: FunctionType) -> Callable[..., Any]:
    def call(*arguments: Any, **named: Any) -> Any:
        try:
            return method(*arguments, **named)
        except BaseException:
            raise

    # A signal gives a slot as many arguments as it will take, so `accept` must go on taking none.
    takes_none = method.__code__.co_argcount == 1 and not method.__code__.co_flags & CO_VARARGS
    guarded: Any = wraps(method)((lambda self, **named: call(self, **named)) if takes_none else call)
    guarded.guarded = True
    return guarded
