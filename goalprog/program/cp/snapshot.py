"""A copy of a CpModel, made ready for the engine."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from ortools.sat.python import cp_model_helper as sat

from goalprog.clock import Clock
from goalprog.engine.conflict import shrink_conflict
from goalprog.engine.explanation import Condition
from goalprog.engine.levels import SolveState
from goalprog.engine.model.arrays import Columns, Groups, extreme_terms, row_sums
from goalprog.engine.model.rows import Rows
from goalprog.engine.model.structure import Structure, copy_of
from goalprog.engine.model.tolerances import LARGEST_WHOLE
from goalprog.engine.settings import Backend, Settings
from goalprog.errors import refuse
from goalprog.program.conflict import Conflict
from goalprog.program.cp.constraints import describe, linear, soften, variable_name
from goalprog.program.cp.parameters import as_text
from goalprog.program.model import Linear, require_sizes


class CpSnapshot:
    def __init__(self, proto: Any, softened: Collection[int]) -> None:
        if cause := sat.CpSatHelper.validate_model(proto):
            raise refuse("the model", f"CP-SAT finds it invalid: {' '.join(cause.split())[:300]}")
        self._original, self._stated = proto, _constraints_alone(proto)
        self._proto = copy_of(self._stated)
        self.count = len(proto.variables)
        self.softened = {index: soften(self._proto, index) for index in softened}
        self._never = len(self._proto.variables)
        """The index of a literal that is always false."""
        self._proto.variables.add().domain.extend([0, 0])
        self.width = self._never + 1
        for index, (expression, *ends) in self.softened.items():
            numbers = [*expression.terms.values(), *filter(np.isfinite, ends)]
            require_sizes(f"constraint {index}", "a number", numbers, LARGEST_WHOLE)

    def objective(self, place: str) -> tuple[int, Linear] | None:
        """The model's objective as (1 to maximise or -1 to minimise, expression), or None.

        It is read from the user's model as the solve starts, while that still equals the copy.
        """
        if objective := _objective(self._original):
            numbers = {objective[1].constant, *objective[1].terms.values()}
            require_sizes(place, "a coefficient", numbers, LARGEST_WHOLE)
        return objective

    def settings(self, backend: Backend | None, workers: object, parameters: object) -> Settings:
        if backend not in (None, "cp-sat"):
            raise refuse("solve", f"a CpModel is solved by cp-sat, not by {backend}")
        return Settings("cp-sat", parameters=as_text(workers, parameters))

    def start(
        self, goals: Sequence[Rows], settings: Settings, clock: Clock
    ) -> tuple[SolveState, list[Rows]]:
        structure = Structure(self._proto, breaches=range(self.count, self._never))
        variables = self._variables(goals)
        start = SolveState.over(variables, Groups.none(), settings).within(structure)
        return start, [_straightened(rows, variables) for rows in goals]

    def _variables(self, goals: Sequence[Rows]) -> Columns:
        """The engine's integer columns. Only variables that appear in a goal get bounds.

        The others are left to CP-SAT, however wide their domains are.
        """
        lower, upper = np.full(self.width, -np.inf), np.full(self.width, np.inf)
        variables, users = self._proto.variables, dict[int, str]()
        for rows in goals:
            users |= dict.fromkeys(rows.matrix.indices.tolist(), rows.name)
        for j, goal in users.items():
            domain = variables[j].domain
            least, most = domain[0], domain[len(domain) - 1]
            if max(-least, most) > LARGEST_WHOLE:
                name = variable_name(self._proto, j) if j < self.count else "its miss"
                cause = f"{name} can be from {least} to {most}; keep it within {LARGEST_WHOLE:.2g}"
                raise refuse(f"goal {goal}", cause)
            lower[j], upper[j] = least, most
        return replace(Columns.integers(upper), lower=lower)

    def conflict(self, start: SolveState, condition: Condition, clock: Clock) -> Conflict:
        proto, blank, start = self._proto, self._blank(), condition(start)

        def under(chosen: list[int]) -> SolveState:
            trial = copy_of(blank)
            for index in chosen:
                trial.constraints[index].copy_from(proto.constraints[index])
            return start.within(Structure(trial))

        found, irreducible = shrink_conflict(list(range(len(proto.constraints))), under, clock)
        return Conflict([describe(self._stated, k) for k in sorted(found)], irreducible=irreducible)

    def _blank(self) -> Any:
        """A copy of the model with every constraint emptied, so that the indices stay the same.

        An interval becomes an absent interval, since other constraints may refer to it.
        """
        blank = sat.CpModelProto()
        blank.variables.extend(list(self._proto.variables))
        absent = sat.ConstraintProto()
        absent.parse_text_format(
            f"enforcement_literal: {self._never} interval {{ start {{}} end {{}} size {{}} }}"
        )
        for constraint in self._proto.constraints:
            place = blank.constraints.add()
            if constraint.has_interval():
                place.copy_from(absent)
        return blank


def _straightened(rows: Rows, variables: Columns) -> Rows:
    """Turn each row whose target cannot be beaten, as in `works <= 0`, into a plain objective.

    That saves a variable for its miss, which presolve is not allowed to remove.
    """
    matrix, (_, most) = rows.matrix, extreme_terms(rows.matrix, variables)
    exact = (row_sums(matrix, matrix.data % 1) == 0) & (
        row_sums(matrix, abs(most)) <= LARGEST_WHOLE
    )
    unbeatable = exact & (row_sums(matrix, most) <= rows.rhs)
    return replace(rows, reward=np.where(unbeatable, rows.penalty, rows.reward))


def _objective(proto: Any) -> tuple[int, Linear] | None:
    """The proto's objective as (1 to maximise or -1 to minimise, expression), or None.

    CP-SAT stores an integer objective as a minimisation, with a scaling factor that restores it.
    """
    if proto.has_floating_point_objective():
        objective = proto.floating_point_objective
        return 1 if objective.maximize else -1, linear(objective, objective.offset)
    if not proto.has_objective():
        return None
    objective, factor = linear(proto.objective), proto.objective.scaling_factor or 1
    terms = {j: factor * a for j, a in objective.terms.items()}
    return 1 if factor < 0 else -1, Linear(terms, factor * proto.objective.offset)


def _constraints_alone(proto: Any) -> Any:
    """A copy without an objective, with assumptions and the objective's domain as constraints."""
    copy = copy_of(proto)
    for literal in proto.assumptions:
        assumed = copy.constraints.add()
        assumed.name = "assumption"
        assumed.bool_and.literals.append(literal)
    if proto.has_objective() and len(proto.objective.domain):
        row = copy.constraints.add().linear
        for field in ("vars", "coeffs", "domain"):
            getattr(row, field).extend(list(getattr(proto.objective, field)))
    copy.assumptions.clear()
    copy.clear_objective()
    copy.clear_floating_point_objective()
    copy.clear_symmetry()
    return copy
