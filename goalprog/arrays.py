"""Names for the array types used throughout."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]


def denoise(values: Floats, places: int = 9) -> Floats:
    """Remove binary floating-point noise, so that 1.1 * 70 is 77 and zero has no sign."""
    return np.round(values, places) + 0.0
