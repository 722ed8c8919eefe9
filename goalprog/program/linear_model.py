"""A user's linear or mixed-integer model as arrays, checked and made ready for the engine."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from goalprog.arrays import Flags, Floats
from goalprog.clock import Clock
from goalprog.engine.conflict import farkas_support, shrink_conflict
from goalprog.engine.explanation import Condition
from goalprog.engine.levels import SolveState
from goalprog.engine.model.arrays import Columns, Groups
from goalprog.engine.model.rows import Rows
from goalprog.engine.settings import Backend, Settings
from goalprog.errors import refuse
from goalprog.exact import denoise
from goalprog.program.bounds import Ranges
from goalprog.program.conflict import Conflict
from goalprog.program.model import LARGEST, Limits, Linear, require_sizes

_SHORT_CONFLICT = 100
"""The most constraints in an LP's conflict for which QuickXplain shrinks it further.

The conflict is irreducible within the bounds that its Farkas ray uses, but other bounds may make
some constraints redundant. Finding those takes a solve for each constraint.
"""
_FEW_BOUNDS, _SECONDS_FOR_BOUNDS = 40, 5
"""The most bounds, and seconds, for removing redundant bounds from an integer conflict."""


@dataclass(frozen=True, eq=False)
class LinearModel:
    """`row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`, as the user stated them."""

    lower: Floats
    upper: Floats
    integer: Flags
    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    objective: Floats
    objective_constant: float
    maximize: bool
    variable_name: Callable[[int], str]
    constraint_name: Callable[[int], str]
    """Returns a constraint's name by index, or "" if it has none."""


class LinearSnapshot:
    def __init__(self, model: LinearModel, softened: Collection[int]) -> None:
        self._model = model
        lower, upper = _checked_bounds(model.lower, model.upper, self._variable_place)
        lower = np.where(model.integer, np.ceil(denoise(lower)), lower)
        upper = np.where(model.integer, np.floor(denoise(upper)), upper)
        no = np.zeros(len(lower), bool)
        self._variables = Columns(lower, upper, model.integer, whole=model.integer, indicator=no)
        self._check_coefficients()
        self._row_lower, self._row_upper = _checked_bounds(
            model.row_lower, model.row_upper, self._constraint_place
        )
        self.count = self.width = len(lower)
        self.softened = {index: self._limits(index) for index in softened}

        # Each finite limit of a hard constraint is one rule, with an upper limit after its lower.
        rhs = np.column_stack([self._row_lower, -self._row_upper])
        is_rule = np.isfinite(rhs)
        is_rule[list(softened)] = False
        self._constraint_of_rule, is_upper = np.nonzero(is_rule)
        matrix = model.matrix[self._constraint_of_rule]
        matrix.data *= np.repeat(1 - 2 * is_upper, np.diff(matrix.indptr))
        matrix.eliminate_zeros()
        self._rules = Rows.rules("constraints", ("",) * len(is_upper), matrix, rhs[is_rule])

    def objective(self, place: str) -> tuple[int, Linear] | None:
        model, used = self._model, np.flatnonzero(self._model.objective)
        terms = dict(zip(used.tolist(), model.objective[used].tolist(), strict=True))
        require_sizes(place, "a coefficient", [model.objective_constant, *terms.values()])
        if not (terms or model.objective_constant):
            return None
        return 1 if model.maximize else -1, Linear(terms, model.objective_constant)

    def settings(self, backend: Backend | None, workers: object, parameters: object) -> Settings:
        if workers is not None or parameters is not None:
            raise refuse("solve", "workers and parameters are for a CpModel, not for MPSolver")
        if backend == "glop" and self._model.integer.any():
            name = self._model.variable_name(int(self._model.integer.argmax()))
            cause = f"glop takes only continuous variables, and {name} is an integer"
            raise refuse("solve", f"{cause}; use scip or highs")
        return Settings(backend or self._default_backend)

    @cached_property
    def _default_backend(self) -> Backend:
        return "scip" if self._model.integer.any() else "highs"

    def start(
        self, goals: Sequence[Rows], settings: Settings, clock: Clock
    ) -> tuple[SolveState, list[Rows]]:
        """The initial solve state, and the goals with the ranges that their big Ms need.

        A linear program keeps its stated bounds. Any other model gets the implied bounds.
        """
        ranges, implied = Ranges(self._variables, self._rules, clock), None
        need_binaries = [rows.name for rows in goals if (rows.reward > rows.penalty).any()]
        if need_binaries and settings.backend == "glop":
            cause = "a reward above the penalty needs a binary, which glop cannot take"
            raise refuse(f"goal {need_binaries[0]}", f"{cause}; use scip or highs")
        if settings.backend == "cp-sat":
            implied = ranges.for_cp_sat()
        elif need_binaries or self._model.integer.any():
            implied = ranges.implied
        start = SolveState.over(self._variables, Groups.none(), settings, implied)
        return start.subject_to([self._rules]), list(map(ranges.bounding, goals))

    def conflict(self, start: SolveState, condition: Condition, clock: Clock) -> Conflict:
        """Find an IIS: a few constraints and bounds that cannot hold together with `condition`.

        `start` is not used, since it may have bounds that were derived from the constraints.
        """
        model, variables = self._model, self._variables
        if empty := np.flatnonzero(variables.lower > variables.upper).tolist():
            ends = f"{model.lower[empty[0]]:g} to {model.upper[empty[0]]:g}"
            return Conflict([f"{self._variable_place(empty[0])}: it can take no value from {ends}"])
        free = condition(SolveState.over(variables, Groups.none(), Settings(self._default_backend)))

        def rules_of(constraints: list[int]) -> Rows:
            return self._rules.select(np.isin(self._constraint_of_rule, constraints))

        support = farkas_support(free, self._rules, clock)
        suspects = self._constraint_of_rule[support.rows] if support else self._constraint_of_rule
        found, irreducible = np.unique(suspects).tolist(), True
        if not support or model.integer.any() or len(found) <= _SHORT_CONFLICT:
            fewer, irreducible = shrink_conflict(
                found, lambda chosen: free.subject_to([rules_of(chosen)]), clock
            )
            if len(fewer) < len(found):
                found, support = sorted(fewer), farkas_support(free, rules_of(fewer), clock)
        if support:
            bounds = self._describe_bounds(support.lower_bounds, support.upper_bounds)
        else:
            bounds = self._needed_with_integers(rules_of(found), condition, clock)
        return Conflict(map(self._describe, found), bounds, irreducible)

    def _needed_with_integers(self, rules: Rows, condition: Condition, clock: Clock) -> list[str]:
        """Describe the bounds and integrality in a conflict that has no Farkas proof."""
        stated = self._variables

        def under(bounds: list[tuple[int, int]]) -> SolveState:
            kept = np.zeros((2, self.count), bool)
            kept[tuple(np.array(bounds, np.intp).reshape(-1, 2).T)] = True
            lower, upper = np.where(kept, [stated.lower, stated.upper], [[-np.inf], [np.inf]])
            variables = replace(stated, lower=lower, upper=upper)
            start = SolveState.over(variables, Groups.none(), Settings(self._default_backend))
            return condition(start).subject_to([rules])

        used = np.isin(np.arange(self.count), under([]).encoding.model.constraints.matrix.indices)
        needed = np.isfinite([stated.lower, stated.upper]) & used
        if needed.sum() <= _FEW_BOUNDS:
            every = [(side, j) for side, j in np.argwhere(needed).tolist()]
            fewer = shrink_conflict(every, under, clock.within(_SECONDS_FOR_BOUNDS)).constraints
            for bound in set(every) - set(fewer):
                needed[bound] = False
        integers = map(self._model.variable_name, np.flatnonzero(used & stated.integer).tolist())
        return [*self._describe_bounds(*needed), *(f"{name} is an integer" for name in integers)]

    def _limits(self, i: int) -> Limits:
        matrix = self._model.matrix
        span = slice(matrix.indptr[i], matrix.indptr[i + 1])
        terms = dict(zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True))
        return Limits(Linear(terms), float(self._row_lower[i]), float(self._row_upper[i]))

    def _describe(self, i: int) -> str:
        name = self._model.constraint_name(i) or f"constraint {i}"
        return f"{name}: {self._limits(i).text(self._model.variable_name)}"

    def _describe_bounds(self, lower_bounds: Flags, upper_bounds: Flags) -> list[str]:
        """Describe the flagged bounds. Plain `x >= 0`, seldom worth changing, comes last."""
        lower = np.where(lower_bounds, self._variables.lower, -np.inf)
        upper = np.where(upper_bounds, self._variables.upper, np.inf)
        listed = np.flatnonzero(lower_bounds | upper_bounds)
        is_plain = ((lower == 0) & ~upper_bounds)[listed]
        return [
            Limits(Linear({j: 1}), lower[j], upper[j]).text(self._model.variable_name)
            for j in listed[np.argsort(is_plain, kind="stable")].tolist()
        ]

    def _variable_place(self, j: int) -> str:
        return f"variable {self._model.variable_name(j)}"

    def _constraint_place(self, i: int) -> str:
        return f"constraint {self._model.constraint_name(i) or i}"

    def _check_coefficients(self) -> None:
        matrix, sizes = self._model.matrix, np.abs(self._model.matrix.data)
        usable = (sizes == 0) | ((sizes >= 1 / LARGEST) & (sizes <= LARGEST))
        for entry in np.flatnonzero(~usable)[:1]:
            row = int(np.searchsorted(matrix.indptr, entry, "right")) - 1
            require_sizes(self._constraint_place(row), "a coefficient", [matrix.data[entry]])


def _checked_bounds(
    lower: Floats, upper: Floats, place: Callable[[int], str]
) -> tuple[Floats, Floats]:
    """Validate bounds, and make any beyond LARGEST, such as the largest float, infinite."""
    for k in np.flatnonzero(~((lower < LARGEST) & (upper > -LARGEST)))[:1].tolist():
        raise refuse(place(k), f"no number lies within its bounds, {lower[k]:g} to {upper[k]:g}")
    return np.where(lower < -LARGEST, -np.inf, lower), np.where(upper > LARGEST, np.inf, upper)
