"""What is particular to a CpModel: published schedules, hints, limits and parameters."""

import os
import signal
import threading
from itertools import pairwise

import numpy as np
import pytest
from ortools.linear_solver.python import model_builder
from ortools.math_opt.python import mathopt
from ortools.sat.python import cp_model

from goalprog import GoalProgram, InputError
from goalprog.engine.solvers import structured

# Fisher and Thompson's 6 by 6 job shop (1963), as machine and duration in turn. Its makespan is 55.
FT06 = [
    [2, 1, 0, 3, 1, 6, 3, 7, 5, 3, 4, 6],
    [1, 8, 2, 5, 4, 10, 5, 10, 0, 10, 3, 4],
    [2, 5, 3, 4, 5, 8, 0, 9, 1, 1, 4, 7],
    [1, 5, 0, 5, 2, 5, 3, 3, 4, 8, 5, 9],
    [2, 9, 1, 3, 4, 5, 5, 4, 0, 3, 3, 1],
    [1, 3, 3, 3, 5, 9, 0, 10, 4, 4, 2, 1],
]


@pytest.fixture
def model():
    return cp_model.CpModel()


@pytest.fixture
def program(model):
    return GoalProgram(model)


@pytest.fixture
def passes(monkeypatch):
    """Each model that CP-SAT is given."""
    honest, given = structured._run, []
    monkeypatch.setattr(
        structured, "_run", lambda own, *rest: given.append(own) or honest(own, *rest)
    )
    return given


def job_shop(model):
    """The makespan, and for each job its (machine, start, end)."""
    jobs, queues = [], {}
    for row in FT06:
        jobs.append([])
        for machine, size in zip(row[::2], row[1::2], strict=True):
            start = model.new_int_var(0, 200, "")
            queues.setdefault(machine, []).append(
                model.new_fixed_size_interval_var(start, size, "")
            )
            jobs[-1].append((machine, start, start + size))
        for one, other in pairwise(jobs[-1]):
            model.add(one[2] <= other[1])
    for queue in queues.values():
        model.add_no_overlap(queue)
    model.add_max_equality(span := model.new_int_var(0, 200, "span"), [job[-1][2] for job in jobs])
    return span, jobs


def market_split(model, program, level):
    """Easy to satisfy roughly, and far too hard to prove."""
    x = [model.new_bool_var("") for _ in range(60)]
    rows = dict(enumerate(np.random.default_rng(1).integers(0, 100, (7, 60)).tolist()))
    sums = {k: cp_model.LinearExpr.weighted_sum(x, row) for k, row in rows.items()}
    program.exactly("halves", sums, {k: sum(row) // 2 for k, row in rows.items()}, level=level)
    return sum(map(sum, rows.values())) // 2


def test_a_published_job_shop_has_its_known_makespan(model, program):
    span, jobs = job_shop(model)
    program.minimize("span", span, level=1)
    program.at_most("due", {k: job[-1][2] for k, job in enumerate(jobs)}, 41, level=2)
    result = program.solve()
    assert (result.status, result.value(span), result.levels[0]["bound"]) == ("optimal", 55, -55)
    times = [[(m, result.value(start), result.value(end)) for m, start, end in job] for job in jobs]
    assert all(one[2] <= other[1] for job in times for one, other in pairwise(job))
    by_machine = sorted(task for job in times for task in job)
    assert all(one[0] < other[0] or one[2] <= other[1] for one, other in pairwise(by_machine))
    assert result.shortfall("due") == sum(max(job[-1][2] - 41, 0) for job in times)

    program.tolerance(1, absolute=2)
    looser = program.solve()
    assert 55 < looser.value(span) <= 57
    assert looser.shortfall("due") < result.shortfall("due")


def test_the_model_is_left_as_it_was_and_each_pass_has_a_complete_hint(model, program, passes):
    span, jobs = job_shop(model)
    model.minimize(span)
    model.add_hint(span, 60)
    program.own_objective(level=1)
    program.soften("apart", model.add_all_different(job[0][1] for job in jobs), level=2)
    program.at_most("due", jobs[0][-1][2], 20.5, penalty=1 / 3, level=2)
    program.maximize("late start", jobs[1][0][1], level=3)
    before = str(model.proto)
    assert program.solve().levels[0]["value"] == -55
    assert str(model.proto) == before

    first, *later = (
        own for own in passes if len(own.solution_hint.vars) != len(model.proto.variables)
    )
    assert (list(first.solution_hint.values), len(later) >= 2) == ([60], True)
    for proto in later:
        assert list(proto.solution_hint.vars) == list(range(len(proto.variables)))
        solver, hinted = cp_model.CpSolver(), cp_model.CpModel()
        hinted.proto.copy_from(proto)
        solver.parameters.fix_variables_to_their_hinted_value = True
        assert solver.solve(hinted) == cp_model.OPTIMAL


@pytest.mark.parametrize(
    ("limit", "options", "reason"),
    [
        ({"time_limit": 0.5}, {}, "level 2: its own time limit ran out"),
        ({}, {"time_limit": 2}, "level 2: its share of the time limit ran out"),
        ({}, {"parameters": {"max_deterministic_time": 0.1}}, "level 2: CP-SAT stopped at a limit"),
    ],
)
def test_a_limit_in_a_middle_level_keeps_the_best_and_goes_on(
    model, program, limit, options, reason
):
    a, b = model.new_int_var(0, 9, "a"), model.new_int_var(0, 9, "b")
    model.add_multiplication_equality(12, [a, b])
    program.at_most("first", a + b, 7, level=1)
    worst = market_split(model, program, level=2)
    program.maximize("last", a, level=3)
    program.limit(2, **limit)
    heard = []
    result = program.solve(progress=heard.append, **options)
    assert [own["status"] for own in result.levels] == ["optimal", "feasible", "optimal"]
    assert (result.status, result.reason.startswith(reason)) == ("feasible", True)
    assert (result.value(a), result.value(b)) == (4, 3)
    found = [own.value for own in heard if (own.task, own.status) == ("level 2", "improved")]
    assert -2 * worst < min(found)
    assert -worst / 10 < max(found) <= result.levels[1]["value"] < result.levels[1]["bound"]


def test_a_first_level_without_a_solution_is_unknown(model, program):
    program.minimize("span", job_shop(model)[0])
    program.limit(1, time_limit=0)
    result = program.solve()
    assert (result.status, result.failed_level) == ("unknown", 1)


def test_a_levels_gap_ends_a_search_that_could_not_be_finished(model, program):
    market_split(model, program, level=1)
    program.minimize("a fixed cost", 1000, level=1)
    program.limit(1, gap=0.1)
    (level,) = program.solve().levels
    assert level["status"] == "optimal"
    assert 0 < level["bound"] - level["value"] <= -0.1 * level["value"]


@pytest.mark.skipif(os.name == "nt", reason="it sends itself SIGINT")
def test_ctrl_c_keeps_the_best_so_far(model, program):
    market_split(model, program, level=1)
    result = program.solve(
        progress=lambda step: step.status == "improved" and signal.raise_signal(signal.SIGINT)
    )
    assert (result.status, result.reason) == ("feasible", "level 1: the run was interrupted")


def test_a_listener_runs_on_the_calling_thread_and_its_error_stops_the_solver(model, program):
    def listen(step):
        assert threading.current_thread() is threading.main_thread()
        if step.status == "improved":
            raise KeyError(step.task)

    market_split(model, program, level=1)
    before = set(threading.enumerate())
    with pytest.raises(KeyError, match="level 1"):
        program.solve(progress=listen)
    for thread in set(threading.enumerate()) - before:
        thread.join(10)
        assert not thread.is_alive()


def test_one_worker_repeats_even_under_a_limit_on_work(model, program):
    market_split(model, program, level=1)
    options = {"workers": 1, "parameters": {"max_deterministic_time": 0.05}}
    one, other = program.solve(**options), program.solve(**options, progress=lambda step: None)
    assert one.goals.equals(other.goals)


def test_parameters_reach_the_solver(model, program, capfd):
    program.minimize("span", job_shop(model)[0])
    solver = cp_model.CpSolver()
    solver.parameters.log_search_progress, solver.parameters.num_workers = True, 2
    program.solve(parameters=solver.parameters)
    assert "with 2 workers" in capfd.readouterr().out
    options = {"log_search_progress": True, "subsolvers": ["core"]}
    program.solve(workers=3, parameters=options | {"search_branching": cp_model.FIXED_SEARCH})
    log = capfd.readouterr().out
    assert all(own in log for own in ("with 3 workers", "FIXED_SEARCH", 'subsolvers: "core"'))


def test_a_false_claim_is_overruled_by_the_last_passes_solution(model, program, monkeypatch):
    """Here presolve is made to call every later pass infeasible."""
    honest = structured._run

    def faulty(proto, parameters, *rest):
        if len(proto.solution_hint.vars) and "cp_model_presolve: false" not in parameters:
            proto.constraints.add().bool_or.literals.extend([])
        return honest(proto, parameters, *rest)

    monkeypatch.setattr(structured, "_run", faulty)
    x, y = model.new_int_var(0, 9, "x"), model.new_int_var(0, 9, "y")
    model.add(x + y <= 12)
    program.at_least("x", x, 5, level=1)
    program.maximize("y", y, level=2)
    result = program.solve()
    assert (result.status, result.value(y)) == ("optimal", 7)


def test_whole_numbers_stay_exact_however_large(model, program):
    idle, stamp = model.new_int_var(0, 2**61, "idle"), model.new_int_var(0, 4 * 10**15, "stamp")
    model.add(idle == 2**60 + 1)
    model.add_modulo_equality(3, stamp, 7)
    program.maximize("latest", stamp)
    result = program.solve()
    assert (result.status, result.value(idle)) == ("optimal", 2**60 + 1)
    assert result.value(stamp) == 4 * 10**15 - (4 * 10**15 - 3) % 7
    assert (type(result.value(stamp + 1)), result.value(0.5 * idle - 0.5 * idle + 0.25)) == (
        int,
        0.25,
    )


def test_assumptions_hold_and_are_named_in_a_conflict(model, program):
    a, b = model.new_bool_var("a"), model.new_bool_var("b")
    model.add_at_most_one(a, b).with_name("one room")
    model.add_assumption(a)
    program.maximize("b", b)
    assert program.solve().value(~b) == 1
    model.add_bool_or(b).only_enforce_if(a)
    assert program.solve().conflict() == [
        "one room: at most one of a and b",
        "constraint 1: at least one of b, only if a",
        "assumption: all of a",
    ]


def test_a_conflict_names_its_intervals_and_leaves_out_the_rest(model, program):
    starts = {name: model.new_int_var(0, 9, name) for name in "abc"}
    tasks = [model.new_fixed_size_interval_var(x, 3, f"task {name}") for name, x in starts.items()]
    model.add_no_overlap(tasks).with_name("saw")
    model.add(starts["c"] >= 1)
    model.add_linear_constraint(starts["a"] - starts["b"], -2, 2)
    model.add(starts["a"] + 1 <= starts["c"])
    program.minimize("a", starts["a"])
    result = program.solve()
    assert result.conflict() == [
        "task a: an interval of size 3, from a",
        "task b: an interval of size 3, from b",
        "saw: no overlap of task a, task b and task c",
        "constraint 5: -2 <= a - b <= 2",
    ]
    with pytest.raises(InputError, match=r"it is infeasible.*conflict\(\)"):
        result.value(starts["a"])


@pytest.mark.parametrize("other", [mathopt.Model, model_builder.Model, cp_model.CpSolver])
def test_another_kind_of_model_is_refused(other):
    accepted = "expected a pywraplp.Solver or a cp_model.CpModel, not ortools."
    with pytest.raises(InputError, match=accepted):
        GoalProgram(other())


def test_mistakes_name_their_place(model, program):
    x, wide = model.new_int_var(0, 9, "x"), model.new_int_var(0, 2**60, "wide")
    other = cp_model.CpModel()
    stranger, task = other.new_bool_var("stranger"), model.new_fixed_size_interval_var(x, 1, "")
    program.at_least("g", x, 3)
    for mistake, message in [
        (lambda: program.at_most("h", stranger, 1), "goal h: the variable stranger belongs to"),
        (lambda: program.at_most("h", x <= 1, 1), "goal h: expected a linear expression"),
        (lambda: program.at_most("h", task, 1), "goal h: .* not IntervalVar"),
        (lambda: program.at_most("h", x, x), "goal h: the target must be a number, not IntVar"),
        (lambda: program.at_most("h", x, 1, penalty=x), "goal h: penalty must be"),
        (lambda: program.at_most("h", 2**60 * x, 1), "goal h: it has a coefficient of"),
        (lambda: program.at_most("h", x, 2**60 + 1), "goal h: it has a target of"),
        (lambda: program.soften("h", x <= 1), "goal h: expected a constraint as model.add"),
        (lambda: program.soften("h", other.add(stranger == 1)), "goal h: .* another model"),
        (lambda: program.solve(backend="scip"), "a CpModel is solved by cp-sat"),
        (lambda: program.solve(workers=0), "workers must be"),
        (lambda: program.solve(workers=1, parameters={"num_workers": 2}), "different numbers"),
        (lambda: program.solve(parameters="fast"), "parameters is a dict"),
        (lambda: program.solve(parameters={"random_sed": 1}), "did you mean random_seed"),
        (lambda: program.solve(parameters={"random_seed": "x"}), "parameter random_seed: 'x'"),
        (lambda: program.solve(parameters={"subsolvers": ["x"]}), "parameters: .*'x'"),
        (lambda: program.solve(parameters={"relative_gap_limit": 0.1}), "use gap="),
        (lambda: program.solve(backend="cp-sat").export(1), "cannot hold a CpModel"),
        (lambda: program.solve().value(model.new_bool_var("late")), "late was added after"),
        (lambda: (program.minimize("h", wide), program.solve()), "goal h: wide can be from 0"),
        (lambda: (model.new_int_var(1, 0, "none"), program.solve()), "the model: CP-SAT finds it"),
    ]:
        with pytest.raises(InputError, match=message):
            mistake()
