"""Tell when two problems start with the same levels, so that those need be solved only once."""

import hashlib
from dataclasses import fields, is_dataclass

import numpy as np

from goalprog.goals.builtin.placement import FewestMoves
from goalprog.instance.pairs import RankedWithin
from goalprog.methods.problem import Problem

_NOT_SOLVED_FOR = ("goal", "subject", "terms", "wording", "owners")


def level_keys(problem: Problem) -> list[bytes]:
    """For each level of a problem, a hash of all that its solve depends on within one instance."""
    digest, hashed, keys = hashlib.sha256(), dict[int, bytes](), []

    def add(*parts: object) -> None:
        for part in parts:
            if isinstance(part, RankedWithin):
                add(part.ranks, part.top)
            elif is_dataclass(part):
                names = (field.name for field in fields(part) if field.name not in _NOT_SOLVED_FOR)
                add(*(getattr(part, name) for name in names))
            elif isinstance(part, tuple | list) and any(map(is_dataclass, part[:1])):
                add(*part)
            elif isinstance(part, np.ndarray):
                if id(part) not in hashed:  # many measures share their pairs
                    hashed[id(part)] = hashlib.sha256(np.ascontiguousarray(part).data).digest()
                digest.update(repr((part.shape, part.dtype.str)).encode() + hashed[id(part)])
            else:
                digest.update(repr(part).encode())

    priorities, measures, people = problem.priorities, problem.measures, problem.instance.people
    add(priorities.seed, priorities.solver.backend, priorities.solver.gap)
    add(
        problem.has_goal(FewestMoves),
        problem.allowed,
        problem.required,
        people.most,
        people.pinned,
        *problem.rules,
    )
    if any(measure.variables for measure in measures.values()):  # later levels shape the warm start
        add(*measures.values(), *problem.levels)
    for level in problem.levels:
        add(level.tolerance, *(measures[name] for name in level.goals))
        keys.append(digest.digest())
    return keys
