"""Vectors of exact rational numbers, with one common denominator so that NumPy can sum them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from goalprog.arrays import Flags, Floats
from goalprog.engine.model.tolerances import LARGEST_WHOLE
from goalprog.exact import decimal_scale, exact, is_rounded

_MANTISSA_BITS = 53


@dataclass(frozen=True, eq=False)
class ExactVector:
    numerators: NDArray[Any]
    """64-bit integers, or Python's integers of any size."""
    denominator: int

    @classmethod
    def of_fractions(cls, values: Sequence[Fraction]) -> Self:
        denominator = math.lcm(*{value.denominator for value in values})
        numerators = [value.numerator * (denominator // value.denominator) for value in values]
        return cls(np.array(numerators, object), denominator)

    @classmethod
    def of_binary(cls, values: Floats) -> Self:
        """The floats' exact binary values. This suits numbers that a solver computed."""
        mantissas, exponents = np.frexp(values)
        exponents = np.where(values == 0, 0, exponents - _MANTISSA_BITS)
        least = int(exponents.min(initial=0))
        whole = np.ldexp(mantissas, _MANTISSA_BITS).astype(np.int64).astype(object)
        return cls(whole << (exponents - least).astype(object), 1 << -least)

    @classmethod
    def as_written(cls, values: Floats) -> tuple[Self, Flags]:
        """The decimals or fractions that the floats stand for. This suits a user's numbers.

        Also returns which floats stand for no short decimal or simple fraction.
        """
        largest = np.abs(values).max(initial=1)
        scale = 1.0 if (np.rint(values) == values).all() else float(decimal_scale(largest))
        scaled = np.rint(values * scale)
        if largest <= LARGEST_WHOLE and (scaled / scale == values).all():  # the usual case, at once
            return cls(scaled.astype(np.int64), int(scale)), np.zeros(len(values), bool)
        distinct, which = np.unique(values, return_inverse=True)
        numbers = cls.of_fractions(list(map(exact, distinct)))
        rounded = np.array(list(map(is_rounded, distinct)), bool)
        return cls(numbers.numerators[which], numbers.denominator), rounded[which]

    def __sub__(self, other: "ExactVector") -> "ExactVector":
        denominator = math.lcm(self.denominator, other.denominator)
        return ExactVector(self._over(denominator) - other._over(denominator), denominator)

    def _over(self, denominator: int) -> NDArray[Any]:
        return np.asarray(self.numerators.astype(object) * (denominator // self.denominator))

    def floats(self) -> Floats:
        return np.asarray(self.numerators / self.denominator, float)

    def fractions(self) -> list[Fraction]:
        return [Fraction(numerator, self.denominator) for numerator in self.numerators.tolist()]

    def dot(self, weights: Floats) -> Fraction:
        """The exact dot product, with each weight read as the decimal or fraction it stands for.

        Entries are summed by distinct weight first, since most goals have few weights.
        """
        used = np.flatnonzero((weights != 0) & (self.numerators != 0))
        used = used[np.argsort(weights[used])]
        distinct, starts = np.unique(weights[used], return_index=True)
        totals = np.add.reduceat(self.numerators[used].astype(object), starts)
        terms = (exact(weight) * total for weight, total in zip(distinct, totals, strict=True))
        return sum(terms, Fraction(0)) / self.denominator
