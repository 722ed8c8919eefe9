"""GoalProgram beside a hand-written loop, on a synthetic roster and a synthetic job shop.

The time is from the finished model to the last level's proof.
"""

import time
from itertools import pairwise, product
from random import Random
from statistics import geometric_mean

from ortools.sat.python import cp_model

from goalprog import GoalProgram

add_up = cp_model.LinearExpr.sum


def roster(seed, nurses=20, days=14):
    """A model and its levels, each a kind and terms of (expression, target, weight, most).

    `most` is the largest miss, or None if the expression is itself the miss.
    """
    random, model = Random(seed), cp_model.CpModel()
    staff, days, shifts = range(nurses), range(days), range(3)
    works = {key: model.new_bool_var("") for key in product(staff, days, shifts)}
    on = {key: model.new_bool_var("") for key in product(staff, days)}
    for n, d in on:
        model.add_exactly_one(~on[n, d], *(works[n, d, s] for s in shifts))
        if d + 1 in days:  # a night is followed by a night or by rest
            model.add_at_most_one(works[n, d, 2], works[n, d + 1, 0], works[n, d + 1, 1])
        if d + 2 in days:  # no lone day of work
            model.add_bool_or(on[n, d], on[n, d + 2]).only_enforce_if(on[n, d + 1])
        if d + 5 in days:
            model.add_bool_or(~on[n, d + k] for k in range(6))
    for n in staff:
        model.add(add_up([on[n, d] for d in days]) <= len(days) * 5 // 7)

    cover = [
        (add_up([works[n, d, s] for n in staff]), nurses // 5 + random.randint(0, 2), 1, nurses)
        for d, s in product(days, shifts)
    ]
    leave = [
        (on[key], 0, random.randint(1, 3), None) for key in random.sample(list(on), len(on) // 4)
    ]
    nights = [(add_up([works[n, d, 2] for d in days]), len(days) // 5, 1, len(days)) for n in staff]
    return model, [("at_least", cover), ("at_most", leave), ("at_most", nights)]


def job_shop(seed, jobs=9, machines=9):
    random, model = Random(seed), cp_model.CpModel()
    sizes = [[random.randint(1, 99) for _ in range(machines)] for _ in range(jobs)]
    horizon, queues, ends = sum(map(sum, sizes)), [[] for _ in range(machines)], []
    for own in sizes:
        starts = [model.new_int_var(0, horizon, "") for _ in own]
        tasks = [
            model.new_fixed_size_interval_var(*pair, "") for pair in zip(starts, own, strict=True)
        ]
        for task, queue in zip(tasks, random.sample(queues, machines), strict=True):
            queue.append(task)
        for earlier, later in pairwise(tasks):
            model.add(earlier.end_expr() <= later.start_expr())
        ends.append(tasks[-1].end_expr())
    for queue in queues:
        model.add_no_overlap(queue)
    model.add_max_equality(span := model.new_int_var(0, horizon, ""), ends)
    due = [
        (end, sum(own) * 13 // 10, random.choice([1, 2, 4]), horizon)
        for end, own in zip(ends, sizes, strict=True)
    ]
    flow = [(add_up(ends), 0, 1, None)]
    return model, [("minimize", [(span, 0, 1, None)]), ("at_most", due), ("minimize", flow)]


def with_goalprog(model, levels, parameters):
    program = GoalProgram(model)
    for k, (kind, terms) in enumerate(levels, 1):
        expressions, targets, weights, _ = (
            dict(enumerate(own)) for own in zip(*terms, strict=True)
        )
        if kind == "minimize":
            program.minimize(str(k), expressions, weight=weights, level=k)
        else:
            getattr(program, kind)(str(k), expressions, targets, penalty=weights, level=k)
    result = program.solve(parameters=parameters)
    assert result.status == "optimal"
    return [-level["value"] for level in result.levels]


def by_hand(model, levels, parameters):
    """Each pass adds only its own misses, holds the last optimum, and has a complete hint."""
    solver, values = cp_model.CpSolver(), []
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)
    for kind, terms in levels:
        model.clear_hints()
        hint, costs = list(solver.response_proto.solution) if values else [], []
        for expression, target, weight, most in terms:
            if most is None:
                costs.append(weight * expression)
                continue
            gap = target - expression if kind == "at_least" else expression - target
            model.add((miss := model.new_int_var(0, most, "")) >= gap)
            costs.append(weight * miss)
            hint += [max(solver.value(gap), 0)] if values else []
        model.proto.solution_hint.vars.extend(range(len(hint)))
        model.proto.solution_hint.values.extend(hint)
        model.minimize(cost := add_up(costs))
        assert solver.solve(model) == cp_model.OPTIMAL
        values.append(solver.value(cost))
        model.add(cost <= values[-1])
    return values


MODELS = {"roster": (roster, {"linearization_level": 2}), "job shop": (job_shop, {})}
"""With what one worker needs. The roster is out of its reach without the whole relaxation."""


def race(build, tuned, seeds):
    """By workers, the geometric means of goalprog's seconds and the loop's, which must agree.

    CP-SAT's own default on a few cores often fails to prove the roster, so the loop gets eight.
    """
    eight, one = {"num_workers": 8}, tuned | {"num_workers": 1}
    entrants = [(with_goalprog, {}), *product((with_goalprog, by_hand), (eight, one))]
    seconds = []
    for seed in seeds:
        runs = [_timed(solve, build(seed), parameters) for solve, parameters in entrants]
        assert all(values == runs[0][1] for _, values in runs)
        seconds.append([own for own, _ in runs])
    default, ours_8, ours_1, theirs_8, theirs_1 = map(geometric_mean, zip(*seconds, strict=True))
    return {"default, 8": (default, theirs_8), "8": (ours_8, theirs_8), "1": (ours_1, theirs_1)}


def _timed(solve, problem, parameters):
    started = time.perf_counter()
    values = solve(*problem, parameters)
    return time.perf_counter() - started, values
