"""A small job shop: finish early, then keep promises, then spare the drill a late shift."""

from itertools import pairwise

from ortools.sat.python import cp_model

from goalprog import GoalProgram

# Each job visits these machines in order, for these hours.
JOBS = {
    "axle": [("saw", 3), ("lathe", 2), ("drill", 2)],
    "bracket": [("saw", 2), ("drill", 1), ("lathe", 4)],
    "collar": [("lathe", 4), ("drill", 3)],
    "dowel": [("drill", 2), ("saw", 3), ("lathe", 1)],
}
PROMISED = {"axle": 7, "bracket": 9, "collar": 8, "dowel": 12}
HORIZON = sum(hours for steps in JOBS.values() for _, hours in steps)

model, tasks = cp_model.CpModel(), {}
for job, steps in JOBS.items():
    for machine, hours in steps:
        start = model.new_int_var(0, HORIZON, f"start of {job} on {machine}")
        tasks[job, machine] = model.new_fixed_size_interval_var(start, hours, f"{job} on {machine}")
    for (one, _), (other, _) in pairwise(steps):
        model.add(tasks[job, one].end_expr() <= tasks[job, other].start_expr())
for machine in ("saw", "lathe", "drill"):
    model.add_no_overlap(task for (_, own), task in tasks.items() if own == machine)
ends = {job: tasks[job, steps[-1][0]].end_expr() for job, steps in JOBS.items()}
makespan = model.new_int_var(0, HORIZON, "makespan")
model.add_max_equality(makespan, ends.values())

program = GoalProgram(model)
program.minimize("makespan", makespan, level=1)
program.at_most("promise", ends, PROMISED, level=2)
program.at_most("drill shift", {job: tasks[job, "drill"].end_expr() for job in JOBS}, 8, level=3)

result = program.solve(workers=1)
print(result)
for (job, machine), task in tasks.items():
    print(f"{job} goes on the {machine} at hour {result.value(task.start_expr())}")
print(result.explain("promise"))
