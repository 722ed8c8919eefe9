"""Changes to a problem that must change no shortfall."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.cases import cases, on_both_backends, solved
from tests.differential.programs import Goal, Program, solve

pytestmark = pytest.mark.long
powers = st.integers(-7, 9)
numbers = st.sampled_from([0, 1, 2, -1, 0.5, -3, 7.25])


def times_ten(number, power):
    return float(Decimal(str(number)).scaleb(power))


@st.composite
def programs(draw):
    """Each level's goals also get levels of their own below, which leaves no tie in any miss."""
    integers = [draw(st.booleans()) for _ in range(3)]
    terms = st.lists(numbers, min_size=3, max_size=3).filter(any)
    goals = [
        Goal(
            draw(st.sampled_from(["at_least", "at_most", "exactly"])),
            draw(terms),
            constant=0,
            target=draw(st.sampled_from([2, 2.35, -1, 40])),
            penalty=draw(st.sampled_from([1, 2.5, 0.1])),
            other=draw(st.sampled_from([0, 0.5, 3])),
            level=draw(st.integers(1, 2)),
        )
        for _ in range(3)
    ]
    goals.append(Goal("maximize", draw(terms), 0, 0, 0.01, 0, draw(st.integers(1, 2))))
    goals += [replace(goal, kind="maximize", target=0, level=3 + k) for k, goal in enumerate(goals)]
    rows = [(draw(terms), -float("inf"), draw(st.integers(0, 9)))]
    backend = draw(st.sampled_from(["scip", "cp-sat"])) if all(integers) else "scip"
    return Program([(integer, 0, 6) for integer in integers], rows, goals, backend=backend)


def shortfalls(program):
    result, _ = solve(program)
    assert result.status == "optimal"
    return pytest.approx([result.shortfall(str(goal)) for goal in range(3)], abs=1e-9)


@given(programs(), st.integers(1, 2), powers)
def test_a_levels_weights_times_a_power_of_ten(program, level, power):
    goals = [
        replace(goal, penalty=times_ten(goal.penalty, power), other=times_ten(goal.other, power))
        if goal.level == level
        else goal
        for goal in program.goals
    ]
    assert shortfalls(replace(program, goals=goals)).expected == shortfalls(program)


@given(programs(), powers)
def test_a_variable_in_other_units(program, power):
    program = replace(program, variables=[(False, 0, 6), *program.variables[1:]], backend="scip")

    def rescaled(terms):
        return [times_ten(terms[0], -power), *terms[1:]]

    other = replace(
        program,
        variables=[(False, 0, times_ten(6, power)), *program.variables[1:]],
        rows=[(rescaled(terms), *limits) for terms, *limits in program.rows],
        goals=[replace(goal, terms=rescaled(goal.terms)) for goal in program.goals],
    )
    assert shortfalls(other).expected == shortfalls(program)


@given(programs(), st.integers(0, 10))
def test_a_constant_added(program, power):
    goals = [
        replace(
            goal, constant=10**power, target=(goal.target + 10**power) * (not goal.is_objective)
        )
        for goal in program.goals
    ]
    assert shortfalls(replace(program, goals=goals)).expected == shortfalls(program)


@on_both_backends
@given(cases(tolerances=False), powers, st.data())
def test_a_class_with_a_levels_weights_times_a_power_of_ten(backend, case, power, data):
    """Tied assignments may differ, so the two must tie on every level by the first's weights."""
    assume(case.feasible())

    def scaled(weight):
        by_afsc = isinstance(weight, dict)
        return (
            {k: scaled(v) for k, v in weight.items()} if by_afsc else times_ten(weight, power - 2)
        )

    goals = dict(case.goals)
    for name in data.draw(st.sampled_from(case.levels)):
        weights = {"penalty": 1, "reward": 0} | goals[name]
        goals[name] = weights | {key: scaled(weights[key]) for key in ("penalty", "reward")}
    (_, one), (result, other) = (
        solved(own, backend=backend) for own in (case, replace(case, goals=goals))
    )
    assert result.status == "optimal"
    assert all(case.value(level, one) == case.value(level, other) for level in case.levels)
