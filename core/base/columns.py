"""Long lists of numbers and dates inside a project: read-only arrays that an edit never copies."""

from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic_core import CoreSchema, core_schema

from core.base.i18n import _

Item = TypeVar("Item", bound=np.generic)


class _Column(Generic[Item]):
    def __init__(self, values: Any) -> None:
        self.array: NDArray[Item] = self._convert(values)
        self.array.flags.writeable = False

    @staticmethod
    def _convert(values: Any) -> NDArray[Any]:
        raise NotImplementedError

    def as_list(self, part: slice) -> list[Any]:
        return self.array[part].tolist()

    def __len__(self) -> int:
        return len(self.array)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, type(self)) and np.array_equal(self.array, other.array))

    def __hash__(self) -> int:
        return self._digest

    @cached_property
    def _digest(self) -> int:
        return hash(self.array.tobytes())

    def __repr__(self) -> str:
        return f"<{len(self)} {type(self).__name__}>"

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(lambda value: value if type(value) is cls else cls(value))


class Numbers(_Column[np.float64]):
    """Finite numbers; a JSON list in the file."""

    @staticmethod
    def _convert(values: Any) -> NDArray[Any]:
        try:
            array = np.array(values)
        except ValueError:
            array = np.array(None)
        if array.ndim != 1 or array.dtype.kind not in "fiu" or not np.isfinite(array).all():
            raise ValueError(_("must be a list of numbers"))
        return array.astype(np.float64, copy=False)

    @cached_property
    def ascending(self) -> NDArray[np.float64]:
        return np.sort(self.array)


class Dates(_Column[np.datetime64]):
    """Calendar days; a list of ISO dates in the file."""

    @staticmethod
    def _convert(values: Any) -> NDArray[Any]:
        try:
            given = np.asarray(values)
            days = given.astype("datetime64[D]")
            in_calendar = (days >= np.datetime64("0001-01-01")) & (days <= np.datetime64("9998-12-31"))
            if given.ndim == 1 and given.dtype.kind in "MUO" and in_calendar.all():
                return days
        except (ValueError, TypeError):
            pass
        raise ValueError(_("must be a list of dates such as 2024-12-31"))

    def as_list(self, part: slice) -> list[Any]:
        return np.datetime_as_string(self.array[part]).tolist()
