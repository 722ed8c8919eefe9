import pytest
from hypothesis import assume, given

from goalprog import Overclass, Priorities, Target, load, solve
from goalprog.methods.normalise import Maximum, Normalisation, normalise
from goalprog.methods.problem import Problem
from goalprog.report.answers.normalise import present
from tests.cases import cadet, cases, cohort_of, forever, problem_of


@given(cases(fancy=False, most_cadets=4))
def test_each_maximum_is_that_of_brute_force(case):
    feasible = case.feasible()
    assume(feasible)
    case.goals = dict(list(case.goals.items())[:3])
    case.levels, feasible = [], case.feasible()
    for (goal, kind), maximum in normalise(problem_of(case), forever()).maxima.items():
        sign = 1 if kind == "surplus" else -1
        most = max(sum(max(sign * s, 0) for s in case.slacks(goal, a).values()) for a in feasible)
        assert maximum.proven
        assert maximum.found == pytest.approx(float(most), rel=1e-3, abs=1e-7)
        assert maximum.bound >= most - 1e-7


def test_a_weight_is_the_least_positive_maximum_over_its_own(small):
    maxima = {
        ("a", "shortfall"): 10,
        ("b", "shortfall"): 40,
        ("c", "shortfall"): 0,
        ("b", "surplus"): 3,
    }
    found = Normalisation(
        {key: Maximum(value, value + 2, value != 40) for key, value in maxima.items()}
    )
    assert found.weights == {"a": (1, 1), "b": (0.25, 1), "c": (1, 1)}
    assert found.unproven == ["b shortfall"]
    table = present(Problem.of(*load(small)), found).table
    assert ["b", "shortfall", 40, 42, False, 0.25] in table.to_numpy().tolist()


def test_the_option_multiplies_the_files_weights():
    # At worst all four go to B, which misses A's target by 6 and B's limit by 3. At best A lacks 2.
    cadets = [cadet(f"c{k}", {"A": "P", "B": "P"}) for k in range(4)]
    cohort = cohort_of(
        cadets, [{"afsc": "A", "target": 6}, {"afsc": "B", "target": 1, "overclass": 1}]
    )
    priorities = Priorities(
        method="weighted", goals=[Target(penalty=10), Overclass()], normalise=True
    )
    assert solve(cohort, priorities).objective == -3 * 10 * (3 / 6)
