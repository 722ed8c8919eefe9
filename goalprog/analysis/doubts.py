"""Goals that are valid, but probably not what was meant."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from goalprog.goals.measure import Measure
from goalprog.methods.problem import Problem


class Doubt(NamedTuple):
    kind: Literal["no_rows", "no_reward", "counts_nobody", "out_of_reach", "crossed"]
    measure: Measure
    afscs: tuple[str, ...] = ()


def doubts(problem: Problem) -> Iterator[Doubt]:
    measures = {} if problem.any_degree else {goal.name: goal for goal in problem.goals}
    active = {measure.family for measure in measures.values() if measure.labels}
    for name, measure in measures.items():
        if measure.family not in active:
            yield Doubt("no_rows", measure)
        elif measure.form == "objective" and not measure.reward.any():
            yield Doubt("no_reward", measure)
        elif measure.counts_cadets and measure.labels and not measure.amounts.any():
            yield Doubt("counts_nobody", measure)
        elif measure.form == "average":
            best = (measure.sense * measure.amounts).max()
            if (measure.sense * measure.bound > best).any():
                yield Doubt("out_of_reach", measure)
        if name == f"{measure.family}_min" and (upper := measures.get(f"{measure.family}_max")):
            rows = np.unique(measure.row_of[measure.bound_by_afsc > upper.bound_by_afsc])
            if rows.size:
                yield Doubt("crossed", measure, tuple(measure.labels[row] for row in rows))
