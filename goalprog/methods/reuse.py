"""Keep proven levels, so that priorities which start alike need not solve them again.

The engine is deterministic, and a level depends on nothing that comes after it. A solve that
starts from a kept level therefore ends on the very assignment that a fresh one would.
"""

import hashlib
import pickle
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import astuple
from itertools import takewhile

import numpy as np

from goalprog.engine.levels import SolveState
from goalprog.goals.measure import Measure
from goalprog.methods.problem import Problem

_MOST_PAIRS = 20_000_000
"""Over all kept levels together, since each holds a model: about two gigabytes at most."""
_MOST_LEVELS = 200


class ProvenLevels:
    """Those of one cohort. The least recently used are dropped first."""

    def __init__(self) -> None:
        self._states = OrderedDict[bytes, SolveState]()

    def recall(self, problem: Problem) -> list[SolveState]:
        """The state after each of the first levels, for as far as they are known."""
        return [self._states[own] for own in takewhile(self._states.__contains__, _keys(problem))]

    def keep(self, problem: Problem, states: Sequence[SolveState]) -> None:
        """A level is dropped only after all that follow it."""
        for own, state in reversed(list(zip(_keys(problem), states, strict=False))):
            if state.status == "optimal":
                self._states[own] = state
                self._states.move_to_end(own)
        room = min(_MOST_PAIRS // int(problem.allowed.sum() + 1), _MOST_LEVELS)
        while len(self._states) > max(room, len(states)):
            self._states.popitem(last=False)


def _keys(problem: Problem) -> list[bytes]:
    """For each level, a hash of all that its solve depends on."""
    priorities, keys = problem.priorities, []
    settings = priorities.seed, priorities.solver.backend, priorities.solver.gap
    hinted = "fewest_moves" in problem.measures
    digest = hashlib.sha256()

    def add(*parts: object) -> None:
        for part in parts:
            if isinstance(part, Measure):
                rises = astuple(part.rises) if part.rises else ()
                add(*(own for name, own in vars(part).items() if name != "rises"), *rises)
            elif isinstance(part, np.ndarray):
                digest.update(pickle.dumps((part.shape, part.dtype.str, part.tobytes())))
            else:
                digest.update(repr(part).encode())

    add(settings, hinted, problem.allowed, problem.may_stay, *problem.rules)
    for level in problem.levels:
        add(level.tolerance, *(problem.measures[name] for name in level.goals))
        keys.append(digest.digest())
    return keys
