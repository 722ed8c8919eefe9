from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from goalprog.engine.solvers.exact_simplex import OutOfWorkError, Simplex
from tests.cases import forever

INF = float("inf")
terms = st.lists(st.integers(-3, 3), min_size=4, max_size=4)


def maximum(gain, rows, upper, work=INF):
    lp = Simplex(work, forever())
    for most in upper:
        lp.add_variable(Fraction(0), most if most == INF else Fraction(most))
    for *row, limit in rows:
        lp.add_row(dict(enumerate(map(Fraction, row))), upper=Fraction(limit))
    return lp.maximise(lp.add_row(dict(enumerate(map(Fraction, gain[: len(upper)])))))


@given(terms, st.lists(terms, min_size=1, max_size=4), st.permutations([2, 5, INF]))
def test_it_agrees_with_highs(gain, rows, upper):
    a, b = [row[:3] for row in rows], [row[3] for row in rows]
    bounds, options = [(0, most) for most in upper], {"presolve": False}
    theirs = linprog([-g for g in gain[:3]], a, b, bounds=bounds, options=options)
    expected = {2: -INF, 3: INF}.get(theirs.status) or -theirs.fun
    assert maximum(gain, rows, upper) == pytest.approx(expected)


def test_the_answer_is_exact_and_the_work_is_limited():
    assert maximum([1, 1], [[3, 0, 1], [0, 7, 1]], [INF, INF]) == Fraction(10, 21)
    with pytest.raises(OutOfWorkError):
        maximum([1, 1], [[3, 0, 1], [0, 7, 1]], [INF, INF], work=1)
