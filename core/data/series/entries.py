"""From the usable rows to the entries of a reading: summed where they belong together, and oldest first."""

from typing import Any

import numpy as np

from core.base.arrays import Integers
from core.data.values import keys

Arrays = dict[str, Any]
"""By the field of `Reading`, each with one item for each row or entry."""

_SUMMED = ("values", "counts", "exposure", "repeats")
# Payments and recoveries that cancel leave a residue of binary arithmetic, which is no claim.
_RESIDUE = 1e-12


def summed(arrays: Arrays, groups: Integers) -> Arrays:
    """One entry for each group, in the order of their first rows. A row whose group is `keys.BLANK` stands alone."""
    alone = groups == keys.BLANK
    groups = np.where(alone, groups.max() + np.cumsum(alone), groups)
    _groups, first, places = np.unique(groups, return_index=True, return_inverse=True)
    places, first = np.argsort(np.argsort(first))[places], np.sort(first)
    entries = {name: array[first] for name, array in arrays.items()}
    entries |= {name: np.bincount(places, arrays[name]) for name in _SUMMED if name in arrays}
    entries["rows_in"] = np.bincount(places).astype(float)
    entries["values"][np.abs(entries["values"]) <= _RESIDUE * np.bincount(places, np.abs(arrays["values"]))] = 0
    if "dates" in arrays:
        np.minimum.at(entries["dates"].view(np.int64), places, arrays["dates"].view(np.int64))
    if "limits" in arrays:
        np.minimum.at(entries["limits"], places, arrays["limits"])
    return entries


def oldest_first(arrays: Arrays) -> Arrays:
    times = arrays["dates"].view(np.int64) if "dates" in arrays else arrays.get("year_numbers")
    if times is None:
        return arrays
    order = np.arange(len(times))[:: -1 if times[0] > times[-1] else 1]
    order = order[np.argsort(times[order], kind="stable")]
    return {name: array[order] for name, array in arrays.items()}
