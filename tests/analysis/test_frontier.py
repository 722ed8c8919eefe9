from itertools import combinations

from hypothesis import assume, given

from goalprog.analysis.frontier import trace_frontier
from tests.cases import about, cadet, cases, codes_of, forever, problem_of
from tests.oracle import Case


def pareto(case, held, first, second):
    points = {(case.value([first], a), case.value([second], a)) for a in case.survivors()[0][held]}
    front = [p for p in points if not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in points)]
    return sorted(front, reverse=True)


def in_dent(point, front):
    return any(
        a[1] < point[1] < b[1]
        and point[0] < a[0] + (point[1] - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
        for a, b in combinations(front, 2)
    )


@given(cases(fancy=False, required=("percentile_min", "preference_order"), most_cadets=6))
def test_the_curve_is_the_pareto_set(case):
    assume(case.feasible())
    first, second, held = next(iter(case.goals)), "preference_order", min(len(case.levels), 2) - 1
    if held or first == second:
        first = "percentile_min"
    front = pareto(case, held, first, second)
    curve = trace_frontier(problem_of(case), ([first], [second]), held, 0, forever())
    assert curve.front.complete
    assert [(p.first, p.second) for p in curve.front.points] == [
        (about(a), about(b)) for a, b in front
    ]
    assert [curve.front.is_unsupported(p) for p in curve.front.points] == [
        in_dent(p, front) for p in front
    ]
    for point, values in zip(curve.front.points, front, strict=True):
        assignment = codes_of(point.outcome)
        assert (case.value([first], assignment), case.value([second], assignment)) == values


def dented():
    """Both cadets want B. One could fill a place for 50, and the other a tenth of one for 40."""
    cadets = [
        cadet("c1", {"A": "P", "B": "P", "C": "I"}, ("B", 50), ("A", 0)),
        cadet("c2", {"A": "I", "B": "P", "C": "P"}, ("B", 40), ("C", 0)),
    ]
    afscs = [{"afsc": "A", "target": 1}, {"afsc": "B", "target": 0}, {"afsc": "C", "target": 0.1}]
    return Case(cadets, afscs, {"target": {}, "preference_order": {"reward": 1}})


def test_a_point_that_no_weighting_reaches_is_found():
    curve = trace_frontier(
        problem_of(dented()), (["target"], ["preference_order"]), 0, 0, forever()
    )
    points = [
        (float(p.first), float(p.second), curve.front.is_unsupported(p)) for p in curve.front.points
    ]
    assert points == [(0, 0, False), (-0.1, 40, False), (-1, 50, True), (-1.1, 90, False)]


def test_a_curve_that_is_cut_short_says_so():
    curve = trace_frontier(
        problem_of(dented()), (["target"], ["preference_order"]), 0, 3, forever()
    )
    assert len(curve.front.points) == 3
    assert not curve.front.complete
