"""A week's roster for four nurses: cover first, then days off, then a fair load."""

from itertools import product

from ortools.linear_solver import pywraplp

from goalprog import GoalProgram

NURSES = ["A", "B", "C", "D"]
NEEDED = {"Mon": 3, "Tue": 3, "Wed": 3, "Thu": 3, "Fri": 3, "Sat": 2, "Sun": 2}
DAYS_OFF = [("A", "Fri"), ("B", "Fri"), ("C", "Sun"), ("D", "Mon")]

solver = pywraplp.Solver.CreateSolver("SCIP")
works = {pair: solver.BoolVar(" ".join(pair)) for pair in product(NURSES, NEEDED)}
load = {nurse: sum(works[nurse, day] for day in NEEDED) for nurse in NURSES}
for nurse in NURSES:
    solver.Add(load[nurse] <= 5)

program = GoalProgram(solver)
for day, needed in NEEDED.items():
    program.at_least(f"cover on {day}", sum(works[n, day] for n in NURSES), needed, level=1)
for nurse, day in DAYS_OFF:
    program.at_most(f"{nurse} off on {day}", works[nurse, day], 0, level=2)
for nurse in NURSES:
    program.exactly(f"load of {nurse}", load[nurse], 4, level=3)

result = program.solve("lexicographic")
print(result)
for nurse in NURSES:
    print(nurse, *(day if result.value(works[nurse, day]) else "---" for day in NEEDED))
