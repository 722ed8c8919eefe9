"""Values of the decision variables, stored as rationals so that sums over them are exact."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from goalprog.arrays import Flags, Floats
from goalprog.engine.model.arrays import Columns
from goalprog.engine.model.exact_vector import ExactVector
from goalprog.engine.model.tolerances import LARGEST_WHOLE


@dataclass(frozen=True, eq=False)
class Point:
    x: Floats
    """The values, rounded to the nearest floats."""
    numerators: NDArray[Any]
    denominator: int = 1
    approximate: Flags | None = None
    """Flags the continuous variables, if their values came from a floating-point solver."""

    @cached_property
    def is_approximate(self) -> bool:
        return self.approximate is not None and bool(self.approximate.any())

    @cached_property
    def largest(self) -> float:
        """The largest size of any value, and at least 1."""
        return float(np.abs(self.x).max(initial=1))

    @classmethod
    def whole(cls, x: Floats) -> Self:
        return cls(x, x.astype(np.int64))

    @classmethod
    def exactly(cls, values: Sequence[Fraction], approximate: Flags | None = None) -> Self:
        vector = ExactVector.of_fractions(values)
        return cls(np.array(values, float), vector.numerators, vector.denominator, approximate)

    @classmethod
    def near(cls, x: Floats, variables: Columns) -> Self:
        """A solver's values, with the integers rounded and the others put within their bounds."""
        within = np.clip(x, variables.lower, variables.upper)
        x = np.where(variables.integer, np.rint(x), within) + 0.0
        if variables.integer.all() and np.abs(x).max(initial=0) <= LARGEST_WHOLE:
            return cls.whole(x)
        vector = ExactVector.of_binary(x)
        return cls(x, vector.numerators, vector.denominator, ~variables.integer)
