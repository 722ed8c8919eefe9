"""Names for the array types used throughout."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]


def numbered(keys: Ints) -> tuple[Ints, Ints]:
    """The distinct keys in the order in which they first occur, and each key's position there."""
    distinct, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return distinct[order], np.argsort(order)[inverse]


def joined(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Every (i, j) for which `left[i] == right[j]`, ordered by i and then by j."""
    order = np.argsort(right, kind="stable")
    start, stop = (np.searchsorted(right[order], left, side) for side in ("left", "right"))
    i = np.repeat(np.arange(len(left)), stop - start)
    return i, order[np.arange(len(i)) - np.searchsorted(i, i) + start[i]]
