from fractions import Fraction

import numpy as np
import pytest

from goalprog.exact import denoise, exact, is_rounded


@pytest.mark.parametrize(
    ("value", "meant"),
    [
        (0.1, "1/10"),
        (1.1 * 70, "77"),
        (100 / 85, "20/17"),
        (1 / 3e8, "1/300000000"),
        (0.333333333333333, "1/3"),
        (0.3333333333, "0.3333333333"),
        (99_999_999_999.99, "99999999999.99"),
    ],
)
def test_a_float_is_read_as_the_number_meant(value, meant):
    assert (exact(value), is_rounded(value)) == (Fraction(meant), False)


def test_nothing_but_noise_is_removed():
    assert is_rounded(2**0.5)
    values = np.array([1.1 * 70, 1e-12, 1 + 1e-12, np.inf])
    assert denoise(values).tolist() == [77, 1e-12, 1 + 1e-12, np.inf]
