"""The seeded lottery that breaks every tie."""

import hashlib
from collections.abc import Sequence

import numpy as np

from goalprog.arrays import Ints
from goalprog.methods.problem import Problem
from goalprog.words import key


def lottery(names: Sequence[str], seed: int) -> Ints:
    """The positions of these names, sorted by the SHA-256 of `seed:name`."""
    tickets = [hashlib.sha256(f"{seed}:{name}".encode()).digest() for name in names]
    return np.array(sorted(range(len(names)), key=tickets.__getitem__), np.intp)


def person_tickets(problem: Problem) -> Ints:
    """Each person's position in the lottery, from 0."""
    return np.argsort(lottery(problem.instance.people.ids, problem.priorities.seed))


def place_tickets(problem: Problem) -> Ints:
    """Each place's position in the lottery, from 0."""
    return np.argsort(lottery(list(map(key, problem.instance.places.ids)), problem.priorities.seed))
