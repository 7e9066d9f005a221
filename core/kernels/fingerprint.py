"""A digest of everything that numba builds into a kernel: its code, the constants it reads and the kernels it calls.

It is taken from the live objects, so it needs no source file, and an edit elsewhere in a module leaves it alone.
"""

import dis
import enum
import hashlib
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import types
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic

_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes, slice, range, np.dtype)


class Undescribed(Exception):
    """The kernel reads something whose changes could not be noticed, so it must not be cached."""


def fingerprint(*things: object) -> str:
    """A digest of these kernels' code and of all that they read and call."""
    digest = hashlib.sha256()
    for part in _Walk().parts(things, ()):
        digest.update(part if isinstance(part, bytes) else part.encode("utf-8", "backslashreplace"))
        digest.update(b"\0")
    return digest.hexdigest()


def _library_version(module: str | None) -> str | None:
    """None for our own modules, whose content counts and not their version."""
    top = (module or "").partition(".")[0]
    if top in sys.stdlib_module_names:
        return sys.version
    return sys.modules[top].__version__ if top in ("numpy", "scipy", "numba", "llvmlite") else None


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_nested(constant)


class _Walk:
    def __init__(self) -> None:
        self._met: dict[object, int] = {}

    def parts(self, thing: Any, names: tuple[str, ...]) -> Iterator[str | bytes]:
        """`names` are the attributes that the code at hand may take from a module or a class."""
        yield type(thing).__name__
        if isinstance(thing, enum.Enum):
            yield from self.parts((type(thing), thing.name), names)
        elif isinstance(thing, np.ndarray | np.generic):
            yield from (repr((thing.dtype, thing.shape, thing.flags.f_contiguous)), thing.tobytes())
        elif isinstance(thing, _PLAIN):
            yield repr(thing)
        elif isinstance(thing, tuple | list):
            yield repr((len(thing), getattr(thing, "_fields", ())))
            for item in thing:
                yield from self.parts(item, names)
        elif isinstance(thing, set | frozenset):
            yield from self.parts(sorted(thing, key=repr), names)
        elif isinstance(thing, dict):
            yield from self.parts(list(thing.items()), names)
        elif isinstance(thing, types.Type):
            yield from self.parts(_type_details(thing), ())
        elif isinstance(thing, CodeType):
            code = (thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames, thing.co_exceptiontable)
            yield from self.parts(code, ())
        elif isinstance(thing, Dispatcher):
            yield from self.parts((thing.targetoptions, thing.locals, thing.py_func), ())
        elif isinstance(thing, _Intrinsic):
            yield from self.parts(thing._defn, ())
        else:
            yield from self._named(thing, names)

    def _named(self, thing: Any, names: tuple[str, ...]) -> Iterator[str | bytes]:
        module = thing.__name__ if isinstance(thing, ModuleType) else getattr(thing, "__module__", None)
        if isinstance(thing, np.ufunc):
            module = module or "numpy"
        if not isinstance(thing, ModuleType | np.ufunc) and not hasattr(thing, "__qualname__"):
            raise Undescribed(repr(thing))
        yield f"{module}.{getattr(thing, '__qualname__', thing.__name__)}"
        if version := _library_version(module):
            yield version
        elif (thing, names) in self._met:
            yield str(self._met[thing, names])
        else:
            self._met[thing, names] = len(self._met)
            yield from self._own(thing, names)

    def _own(self, thing: Any, names: tuple[str, ...]) -> Iterator[str | bytes]:
        if isinstance(thing, FunctionType):
            codes = list(_with_nested(thing.__code__))
            steps = (step for code in codes for step in dis.get_instructions(code))
            loaded = sorted({step.argval for step in steps if step.opname == "LOAD_GLOBAL"} & set(thing.__globals__))
            read = [thing.__globals__[name] for name in loaded]
            read += [cell.cell_contents for cell in thing.__closure__ or ()]
            used = tuple(sorted({name for code in codes for name in code.co_names}))
            yield from self.parts((thing.__code__, thing.__defaults__, thing.__kwdefaults__, read), used)
        elif isinstance(thing, enum.EnumMeta):
            members: Any = thing.__members__
            yield from self.parts({name: member.value for name, member in members.items()}, ())
        elif isinstance(thing, type) and issubclass(thing, tuple):
            yield from self.parts([getattr(thing, each, None) for each in ("_fields", "_field_defaults")], ())
        elif isinstance(thing, ModuleType | type):
            yield from self.parts({name: vars(thing)[name] for name in names if name in vars(thing)}, names)
        else:
            raise Undescribed(repr(thing))


def _type_details(kind: Any) -> tuple[object, ...]:
    """A type's name leaves out the names of a named tuple's fields and the values of an enumeration."""
    if isinstance(kind, types.Dispatcher):
        raise Undescribed(str(kind))
    inner = kind.types if isinstance(kind, types.BaseTuple) else ()
    return str(kind), getattr(kind, "instance_class", None), inner
