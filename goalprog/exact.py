"""Read floats as the decimals or fractions they stand for: 0.1 is a tenth, and 1.1 * 70 is 77."""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

import numpy as np

from goalprog.arrays import Floats

NOISE = 5e-15
"""The relative error of a few float operations, or of the 15 digits that a spreadsheet saves."""
_DIGITS = 13
"""The most digits in a "short decimal". Few floats are within NOISE of one by chance."""
_DENOMINATOR = 10**5
"""The largest denominator of a "simple fraction". Few floats are within NOISE of one by chance."""
_EXACT_POWERS = 22
"""The exponent of the largest power of ten that a float holds exactly."""


def exact(value: float) -> Fraction:
    """The short decimal or simple fraction that a float stands for, or else its printed value."""
    return _meant(float(value))[0]


def is_rounded(value: float) -> bool:
    """Whether a float matches no short decimal or simple fraction, such as `sqrt(2)`."""
    return _meant(float(value))[1]


@lru_cache(2**16)
def _meant(value: float) -> tuple[Fraction, bool]:
    if value.is_integer() or float(f"{value:.{_DIGITS + 1}g}") == value:
        return _decimal(repr(value)), False
    if math.isclose(float(short := f"{value:.{_DIGITS}g}"), value, rel_tol=NOISE):
        return _decimal(short), False
    power = math.floor(math.log10(abs(value)))
    up, down = 10 ** max(power, 0), 10 ** max(-power, 0)
    top, bottom = value.as_integer_ratio()
    top, bottom = _convergent(top * down, bottom * up)
    if math.isclose(top * up / (bottom * down), value, rel_tol=NOISE):
        return Fraction(top * up, bottom * down), False
    return _decimal(repr(value)), True


def _decimal(text: str) -> Fraction:
    return Fraction(*Decimal(text).as_integer_ratio())


def _convergent(top: int, bottom: int) -> tuple[int, int]:
    """The last continued-fraction convergent of `top / bottom` with a denominator <= _DENOMINATOR.

    If any simple fraction is within NOISE of the value, it is this convergent.
    """
    before, last = (0, 1), (1, 0)
    while bottom:
        whole, rest = divmod(top, bottom)
        if (denominator := before[1] + whole * last[1]) > _DENOMINATOR:
            break
        before, last, top, bottom = last, (before[0] + whole * last[0], denominator), bottom, rest
    return last


def difference(one: float, other: float) -> float:
    """`one - other` without the floating-point error of either number: 0.3 - 0.1 is 0.2."""
    return float(exact(one) - exact(other))


def total(values: Iterable[float]) -> float:
    return float(sum(map(exact, values)))


def decimal_scale(sizes: Floats) -> Floats:
    """The power of ten that makes every short decimal of this size a whole number."""
    with np.errstate(divide="ignore"):
        places = _DIGITS - 1 - np.floor(np.log10(sizes))
    return np.asarray(10.0 ** np.clip(places, 0, _EXACT_POWERS))


def denoise(values: Floats, sizes: Floats | None = None) -> Floats:
    """Round each value to a short decimal, if the two differ only by floating-point error.

    The error allowed is relative to `sizes`, by default the values' magnitudes. For a difference,
    pass the size of its terms, since they determine its error.
    """
    sizes = np.abs(values) if sizes is None else sizes
    scale = decimal_scale(sizes)
    short = np.rint(values * scale) / scale
    with np.errstate(invalid="ignore"):  # an infinity stays as it is
        return np.where(np.abs(short - values) <= NOISE * sizes, short, values) + 0.0


def common_step(numbers: Iterable[Fraction]) -> Fraction:
    """The greatest common divisor of these fractions. 0 if they are all 0."""
    distinct = set(numbers)
    numerator = math.gcd(*(number.numerator for number in distinct))
    return Fraction(numerator, math.lcm(*(number.denominator for number in distinct)))
