"""The trade-off curve of two of a GoalProgram's goals, as a table."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Integral

import pandas as pd

from goalprog.clock import Clock
from goalprog.engine.curve import trace_curve
from goalprog.engine.levels import SolveState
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
    goals, numbers = list(map(plan.goal, names)), list(plan.levels)
    if names[0] == names[1] or not isinstance(most, Integral) or most == 1 or most < 0:
        raise refuse("frontier", "it takes two different goals, and at least two points")
    before = numbers[: numbers.index(min(map(plan.level_of, goals)))]
    held = sum(bool(plan.levels[k].goals) for k in before) if hold is None else hold
    if not (isinstance(held, Integral) and 0 <= held <= len(numbers)):
        raise refuse("frontier", f"hold is a number of levels, from 0 to {len(numbers)}")

    first, second = map(plan.alone, goals)
    base = replace(states[held], point=states[-1].point)
    curve, complete = trace_curve(base, first, second, most, clock, read=lambda end: end)
    if not curve:
        raise refuse("frontier", "one of the goals can gain without end; hold more levels")
    rows = []
    for *worths, end, proven in curve:
        assert end.point is not None
        plain = map(Figures(plan, end.point).plain, goals)
        worth = (as_float(own, end.point) for own in worths)
        rows.append([*plain, *worth, proven, as_solution(end)])
    columns = [*names, *(f"{name} worth" for name in names), "proven", "solution"]
    table = pd.DataFrame(rows, columns=columns)
    table.attrs["complete"] = complete
    return table
