"""Cache proven levels, so that solves with the same leading levels need not repeat them.

The engine is deterministic, and a level depends on nothing that comes after it. A solve that
starts from a kept level therefore ends on the very solution that a fresh one would.
"""

from collections import OrderedDict
from collections.abc import Hashable, Sequence
from itertools import takewhile

from goalprog.engine.levels import SolveState

_MOST_COLUMNS = 20_000_000
"""The most columns in all cached levels together. Each stores a model: about 2 GB at most."""
_MOST_LEVELS = 200


class ProvenLevels:
    """A cache of the state after each level, keyed by everything that the state depends on.

    The least recently used are dropped first.
    """

    def __init__(self) -> None:
        self._states = OrderedDict[Hashable, SolveState]()

    def recall(self, keys: Sequence[Hashable]) -> list[SolveState]:
        """The cached states for the leading keys, up to the first key that is not cached."""
        return [self._states[key] for key in takewhile(self._states.__contains__, keys)]

    def keep(self, keys: Sequence[Hashable], states: Sequence[SolveState]) -> None:
        """Cache the optimal states under their keys, and evict the least recently used.

        A level is evicted only after the levels that follow it.
        """
        for key, state in reversed(list(zip(keys, states, strict=False))):
            if state.status == "optimal":
                self._states[key] = state
                self._states.move_to_end(key)
        room = min(_MOST_COLUMNS // (len(states[0].region.variables) + 1), _MOST_LEVELS)
        while len(self._states) > max(room, len(states)):
            self._states.popitem(last=False)
