"""The ranges that a model's constraints imply, where the stated bounds are infinite or huge."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.arrays import Columns, Groups, extreme_terms, row_sums, sparse_rows
from goalprog.engine.model.rows import Objective, Rows
from goalprog.engine.model.tolerances import LARGEST_BOUND, LARGEST_LIMIT, SUM_ROUNDING
from goalprog.engine.settings import Settings
from goalprog.errors import refuse

_ROUNDS = 20
"""The most rounds of bound propagation."""
_ROOM = 1.25
"""The factor that widens an implied bound, so that the row is binding and the bound is not."""
_PADDING = 1
"""A further absolute widening, so that no continuous variable's range is only rounding noise."""


class Ranges:
    def __init__(self, variables: Columns, rules: Rows, clock: Clock) -> None:
        self.variables, self.rules, self.clock = variables, rules, clock

    @cached_property
    def implied(self) -> Columns:
        """The variables with their bounds tightened by bound propagation over the hard rows."""
        stated = tight = self.variables
        for _ in range(_ROUNDS):
            lower, upper = _one_round(tight, self.rules)
            if (lower > upper).any() or ((lower == tight.lower) & (upper == tight.upper)).all():
                break  # a solver will prove it infeasible, or there is no more to learn
            tight = replace(tight, lower=lower, upper=upper)
        lower = np.maximum(stated.lower, -_wider(-tight.lower) - _PADDING)
        upper = np.minimum(stated.upper, _wider(tight.upper) + _PADDING)
        lower, upper = np.where(stated.integer, [tight.lower, tight.upper], [lower, upper])
        return replace(stated, lower=lower, upper=upper)

    def for_cp_sat(self) -> Columns:
        """The implied bounds, with any that are still huge tightened by solving the LP relaxation.

        Raises an error unless every variable is a bounded integer, as CP-SAT requires.
        """
        refusal = refuse("solve", "cp-sat takes only bounded integer variables; use scip or highs")
        if not self.variables.integer.all():
            raise refusal
        lower, upper = self.implied.lower.copy(), self.implied.upper.copy()
        for sign, bounds in [(1.0, upper), (-1.0, lower)]:
            for j in np.flatnonzero(sign * bounds > LARGEST_BOUND).tolist():
                most = np.floor(self._most(sparse_rows([{j: sign}], len(bounds))))
                bounds[j] = sign * min(sign * bounds[j], most if most > -np.inf else 0)
                if np.isinf(bounds[j]):
                    raise refusal
        return replace(self.implied, lower=lower, upper=upper)

    def bounding(self, rows: Rows) -> Rows:
        """Add a range (`span`) for the activity of wide rows whose reward exceeds their penalty.

        That range is the big M of the row's binary, so it must be finite and should be small.
        """
        if not (rows.reward > rows.penalty).any():
            return rows
        least, most = rows.ranges(self.implied)
        wide = (rows.reward > rows.penalty) & (most - least > LARGEST_LIMIT * rows.unit)
        span = np.full((2, len(rows)), [[-np.inf], [np.inf]])
        for i in np.flatnonzero(wide).tolist():
            row = rows.matrix[[i]]
            below, above = _wider(np.array([self._most(-row), self._most(row)]))
            # If the model is infeasible, any range will do to prove it.
            span[:, i] = (-below, above) if -below <= above else (0, 0)
        bounded = replace(rows, span=(span[0], span[1])) if wide.any() else rows
        least, most = bounded.ranges(self.implied)
        endless = wide & np.isinf(most - least)
        for i in np.flatnonzero(endless & (least < rows.rhs) & (rows.rhs < most)).tolist():
            cause = "a reward above the penalty needs an expression that the model bounds"
            out_of_time = ", and time ran out before a bound was found" * self.clock.expired
            raise refuse(f"goal {rows.labels[i]}", cause + out_of_time)
        never_missed = endless & (least >= rows.rhs)  # so it is a plain objective
        return replace(bounded, penalty=np.where(never_missed, rows.reward, rows.penalty))

    @cached_property
    def _relaxation(self) -> SolveState:
        no = np.zeros(len(self.variables), bool)
        continuous = replace(self.implied, integer=no, whole=no)
        return SolveState.over(continuous, Groups.none(), Settings("highs")).subject_to(
            [self.rules]
        )

    def _most(self, row: csr_array) -> float:
        """An upper bound on a row's activity over the LP relaxation. -inf if that is infeasible."""
        furthest = self._relaxation.then(Objective((Rows.linear("", row),)), self.clock)
        return float(furthest.passes[0].bound)


def _one_round(columns: Columns, rules: Rows) -> tuple[Floats, Floats]:
    """One round of bound propagation: `a x + rest >= b` gives `a x >= b - max(rest)`."""
    matrix = rules.matrix
    lengths, (_, most) = np.diff(matrix.indptr), extreme_terms(matrix, columns)
    endless = np.abs(most) > LARGEST_BOUND * np.abs(matrix.data)
    most = np.where(endless, 0, most)
    rest = np.repeat(row_sums(matrix, most), lengths) - most
    error = SUM_ROUNDING * (row_sums(matrix, np.abs(most)) + np.abs(rules.rhs)) + rules.give
    limit = (np.repeat(rules.rhs - error, lengths) - rest) / matrix.data
    known = np.repeat(row_sums(matrix, endless), lengths) == endless

    lower, upper = columns.lower.copy(), columns.upper.copy()
    from_below, from_above = known & (matrix.data > 0), known & (matrix.data < 0)
    np.maximum.at(lower, matrix.indices[from_below], limit[from_below])
    np.minimum.at(upper, matrix.indices[from_above], limit[from_above])
    integer = columns.integer
    return np.where(integer, np.ceil(lower), lower), np.where(integer, np.floor(upper), upper)


def _wider(upper: Floats) -> Floats:
    return np.maximum(upper * _ROOM, upper / _ROOM)
