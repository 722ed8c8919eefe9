"""Every answer of a GoalProgram, on puzzles small enough to try every point of."""

import operator
import re
from fractions import Fraction
from random import Random

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.program.puzzles import Puzzle

seeds = st.integers(0, 10**9).map(Random)
on_both_kinds = pytest.mark.parametrize("kind", ["CpModel", "MPSolver"])


def solve(puzzle, method="lexicographic"):
    return puzzle.program.solve(method, **{"workers": 1} if puzzle.is_cp else {})


def check_optimum(puzzle, method, result):
    assert result.status == ("optimal" if puzzle.points else "infeasible")
    if puzzle.points:
        point = puzzle.point(result)
        assert point in puzzle.points
        assert puzzle.rank(method, point) == max(puzzle.rank(method, p) for p in puzzle.points)
        assert [own["value"] for own in result.levels] == [*map(float, puzzle.rank(method, point))]
        for goal in puzzle.goals:
            assert not goal.has_target or result.shortfall(goal.name) == float(goal.miss(point))


@on_both_kinds
@pytest.mark.parametrize("method", ["lexicographic", "weighted", "minimax"])
@given(seeds)
def test_the_optimum(kind, method, random):
    puzzle = Puzzle(random, kind=kind)
    check_optimum(puzzle, method, solve(puzzle, method))


@given(seeds)
def test_the_optimum_in_parallel_and_among_millions(random):
    puzzle = Puzzle(random, scale=10**6)
    check_optimum(puzzle, "lexicographic", puzzle.program.solve())


@given(seeds, st.sampled_from(["lexicographic", "weighted", "minimax"]))
def test_among_billions_a_proof_may_fail_but_is_never_false(random, method):
    puzzle = Puzzle(random, scale=10**9)
    if (result := solve(puzzle, method)).status == "feasible":
        assert "numerical trouble" in result.reason
        assert puzzle.point(result) in puzzle.points
    else:
        check_optimum(puzzle, method, result)


@pytest.mark.parametrize("seed", [834, 101784, 102226, 103993])
def test_optima_that_cp_sats_usual_presolve_loses(seed):
    puzzle = Puzzle(random := Random(seed))
    method = random.choice(["lexicographic", "lexicographic", "weighted", "minimax"])
    check_optimum(puzzle, method, solve(puzzle, method))


@given(seeds, st.sampled_from(["1/2", "2"]), st.sampled_from(["0", "1/4"]))
def test_a_tolerance_is_spent_exactly_and_never_for_nothing(random, absolute, relative):
    puzzle, absolute, relative = Puzzle(random), Fraction(absolute), Fraction(relative)
    for level in puzzle.levels:
        puzzle.program.tolerance(level, absolute=absolute, relative=relative)
    result, points = solve(puzzle), puzzle.points
    assert (result.status == "optimal") == bool(points)
    for level, entry in zip(puzzle.levels, result.levels, strict=True) if points else ():
        best = max(puzzle.value(level, p) for p in points)
        floor = best - max(absolute, relative * abs(best))
        points = [p for p in points if puzzle.value(level, p) >= floor]
        assert entry["bound"] == float(best)
        assert puzzle.point(result) in points
    ranks = [puzzle.rank("lexicographic", p) for p in points]
    own = puzzle.rank("lexicographic", puzzle.point(result)) if points else None
    assert not any(other != own and all(map(operator.ge, other, own)) for other in ranks)


@given(seeds)
def test_a_loose_gap_holds_for_its_own_level_alone(random):
    puzzle = Puzzle(random)
    puzzle.program.limit(puzzle.levels[0], gap=0.5)
    result, points = solve(puzzle), puzzle.points
    assert (result.status == "optimal") == bool(points)
    if points:
        value, *later = puzzle.rank("lexicographic", puzzle.point(result))
        best = max(puzzle.value(puzzle.levels[0], p) for p in points)
        assert best <= result.levels[0]["bound"] + 1e-9
        assert best - value <= abs(value) / 2
        ranks = (puzzle.rank("lexicographic", p) for p in points)
        assert later == max(rest for first, *rest in ranks if first >= value)


def check_conflict(puzzle, lines, allowed=lambda point: True):
    """With what is `allowed`, they leave no point, and each is needed."""
    numbers = {int(own[1]) for line in lines if (own := re.match(r"constraint (\d+)", line))}
    named = numbers & puzzle.rules.keys()
    assert not any(map(allowed, puzzle.obeying(named)))
    some_intervals = any("task" in line for line in lines)  # a puzzle cannot leave the others out
    for spared in () if some_intervals else named:
        assert any(map(allowed, puzzle.obeying(named - {spared})))


@on_both_kinds
@given(seeds)
def test_a_conflict_cannot_be_made_smaller(kind, random):
    while (puzzle := Puzzle(random, kind=kind)).points:
        pass
    check_conflict(puzzle, solve(puzzle).conflict())


def feasible_puzzle(random, kind):
    while not (puzzle := Puzzle(random, kind=kind)).points:
        pass
    return puzzle


@on_both_kinds
@given(st.integers(0, 10**9))
@example(seed=408)  # its conflict can be least by sides of equalities, yet not by constraints
def test_an_explanation(kind, seed):
    puzzle = feasible_puzzle(Random(seed), kind)
    result = solve(puzzle)
    point = puzzle.point(result)
    for goal in (own for own in puzzle.goals if own.has_target):
        why, least = result.explain(goal.name), min(map(goal.miss, puzzle.points))
        assert (why.unavoidable, why.proven) == (float(least), True)
        if least:
            check_conflict(puzzle, why.conflict, lambda p, own=goal, y=least: own.miss(p) < y)
        if goal.miss(point) == least:
            assert (why.alternative, why.level) == (None, None)
            continue
        best = max(puzzle.rank("lexicographic", p) for p in puzzle.points if goal.miss(p) == least)
        other = puzzle.point(why.alternative)
        assert (goal.miss(other), puzzle.rank("lexicographic", other)) == (least, best)
        values = zip(puzzle.levels, puzzle.rank("lexicographic", point), best, strict=True)
        losses = [(level, float(was - now)) for level, was, now in values if was != now]
        assert (why.level, why.cost) == (*losses, (None, 0))[0]


@on_both_kinds
@given(seeds, st.integers(0, 1))
def test_a_whole_curve(kind, random, hold):
    puzzle = feasible_puzzle(random, kind)
    first, second = random.sample(puzzle.goals, 2)
    top = max(puzzle.value(puzzle.levels[0], p) for p in puzzle.points)
    points = [p for p in puzzle.points if not hold or puzzle.value(puzzle.levels[0], p) == top]
    pairs = {(first.worth(p), second.worth(p)) for p in points}
    best = [a for a in pairs if not any(b != a and b[0] >= a[0] and b[1] >= a[1] for b in pairs)]

    curve = solve(puzzle).frontier(first.name, second.name, hold=hold, points=0)
    found = [(first.worth(p), second.worth(p)) for p in map(puzzle.point, curve["solution"])]
    assert found == sorted(best, reverse=True)
    assert list(curve[f"{first.name} worth"]) == [float(a) for a, _ in found]
    assert curve.attrs["complete"]
