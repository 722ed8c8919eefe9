"""The Pareto front of two of a GoalProgram's goals, as a table."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.pareto import levels_to_hold, trace_front
from goalprog.errors import refuse
from goalprog.program.figures import Figures, as_float
from goalprog.program.plan import Plan


def curve_table(
    plan: Plan,
    states: Sequence[SolveState],
    names: tuple[str, str],
    hold: int | None,
    most: int,
    clock: Clock,
    as_solution: Callable[[SolveState], object],
) -> pd.DataFrame:
    goals, levels = list(map(plan.goal, names)), [level.goals for level in plan.levels.values()]
    held = levels_to_hold(levels, (goals[:1], goals[1:]), hold, most)
    first, second = map(plan.alone, goals)
    base = replace(states[held], point=states[-1].point)
    front = trace_front(base, first, second, most, clock, read=lambda end: end)
    if not front.points:
        raise refuse("frontier", "one of the goals can gain without end; hold more levels")
    rows = []
    for *worths, end, proven in front.points:
        assert end.point is not None
        plain = map(Figures(plan, end.point).plain, goals)
        worth = (as_float(value, end.point) for value in worths)
        rows.append([*plain, *worth, proven, as_solution(end)])
    columns = [*names, *(f"{name} worth" for name in names), "proven", "solution"]
    table = pd.DataFrame(rows, columns=columns)
    table.attrs["complete"] = front.complete
    return table
