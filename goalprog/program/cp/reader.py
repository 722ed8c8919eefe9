"""Read a user's CpModel and its expressions, leaving the originals alone."""

from collections.abc import Collection
from numbers import Real
from typing import Any

from ortools.sat.python import cp_model_helper as sat

from goalprog.engine.model.tolerances import LARGEST_WHOLE
from goalprog.errors import refuse
from goalprog.program.cp.constraints import variable_name
from goalprog.program.cp.snapshot import CpSnapshot
from goalprog.program.model import Linear, not_linear, require_sizes


class CpReader:
    largest = LARGEST_WHOLE

    def __init__(self, model: Any) -> None:
        self._proto = model.proto

    def expression(self, expression: Any, place: str) -> Linear:
        if isinstance(expression, Real):
            require_sizes(place, "a constant", [float(expression)], self.largest)
            return Linear({}, float(expression))
        if not isinstance(expression, sat.LinearExpr):
            raise not_linear(place, expression)
        flat = sat.FlatFloatExpr(expression)
        variables, coefficients = flat.vars, flat.coeffs
        for variable in variables:
            if variable.model_proto is not self._proto:
                raise refuse(place, f"the variable {variable} belongs to another model")
        require_sizes(place, "a coefficient", {flat.offset, *coefficients}, self.largest)
        terms = zip(variables, coefficients, strict=True)
        return Linear({x.index: a for x, a in terms if a}, flat.offset)

    def constraint(self, constraint: Any, place: str) -> int:
        if not isinstance(constraint, sat.Constraint):
            kind = type(constraint).__name__
            raise refuse(place, f"expected a constraint as model.add returns it, not {kind}")
        if constraint.model_proto is not self._proto:
            raise refuse(place, "the constraint belongs to another model")
        return int(constraint.index)

    def name_of(self, variable: int) -> str:
        return variable_name(self._proto, variable)

    def snapshot(self, softened: Collection[int]) -> CpSnapshot:
        return CpSnapshot(self._proto, softened)
