"""Read, soften or describe one constraint of a CpModelProto."""

import math
from collections import Counter
from functools import partial
from typing import Any

from goalprog.program.model import Limits, Linear
from goalprog.words import listing

_NO_LIMIT = 2**62
"""A domain end of this size is treated as infinite, since no sum in CP-SAT may reach it."""
_LISTS = {
    "bool_or": "at least one of",
    "bool_and": "all of",
    "at_most_one": "at most one of",
    "exactly_one": "exactly one of",
    "bool_xor": "an odd number of",
}
_FUNCTIONS = {"int_div": "quotient", "int_mod": "remainder", "int_prod": "product"}
_OTHERS = {
    "element": "an element of a list",
    "circuit": "a circuit",
    "routes": "routes from a depot",
    "table": "a table of assignments",
    "automaton": "an automaton",
    "inverse": "two inverse permutations",
    "reservoir": "a reservoir",
}


def variable_name(proto: Any, index: int) -> str:
    """A variable's name, or `x3` if it has none. A negative index is a negated literal."""
    if index < 0:
        return f"not {variable_name(proto, ~index)}"
    return proto.variables[index].name or f"x{index}"


def linear(message: Any, constant: float = 0) -> Linear:
    """The linear expression in any proto message with `vars` and `coeffs`."""
    terms = Counter[int]()
    for index, coefficient in zip(message.vars, message.coeffs, strict=True):
        terms[index] += coefficient
    return Linear({j: a for j, a in terms.items() if a}, constant)


def limits(constraint: Any) -> list[Limits]:
    """A linear constraint as one `Limits` per interval of its domain. Meeting any one suffices."""
    ends = [
        math.copysign(math.inf, end) if abs(end) >= _NO_LIMIT else end
        for end in constraint.linear.domain
    ]
    return list(map(partial(Limits, linear(constraint.linear)), ends[::2], ends[1::2]))


def soften(proto: Any, index: int) -> Limits:
    """Relax a constraint in the proto, and return the limits that a goal must meet to satisfy it.

    A linear constraint's shortfall is its distance from holding. Any other's is 1 if violated.
    """
    constraint = proto.constraints[index]
    options = limits(constraint) if constraint.has_linear() else []
    if not options:
        broken = _new_variable(proto, 1)
        constraint.enforcement_literal.append(~broken)
        return Limits(Linear({broken: 1}), -math.inf, 0)
    if len(options) == 1 and not len(constraint.enforcement_literal):
        constraint.clear_linear()
        return options[0]
    least, most = _range(proto, options[0].expression)
    ends = [end for option in options for end in option[1:] if math.isfinite(end)] or [least]
    furthest = int(max(most - min(ends), max(ends) - least, 0))
    under, over = _new_variable(proto, furthest), _new_variable(proto, furthest)
    constraint.linear.vars.extend([under, over])
    constraint.linear.coeffs.extend([1, -1])
    return Limits(Linear({under: 1, over: 1}), -math.inf, 0)


def _new_variable(proto: Any, most: int) -> int:
    proto.variables.add().domain.extend([0, most])
    return len(proto.variables) - 1


def _range(proto: Any, expression: Linear) -> tuple[float, float]:
    values = [[a * end for end in proto.variables[j].domain] for j, a in expression.terms.items()]
    return sum(map(min, values)), sum(map(max, values))


def describe(proto: Any, index: int) -> str:
    """Describe a constraint as in `constraint 7: x + y <= 5, only if b`, using its name if any."""
    constraint = proto.constraints[index]
    conditions = listing([variable_name(proto, j) for j in constraint.enforcement_literal])
    text = _statement(proto, constraint) + (conditions and f", only if {conditions}")
    return f"{constraint.name or f'constraint {index}'}: {text}"


def _statement(proto: Any, constraint: Any) -> str:
    name_of = partial(variable_name, proto)

    def has(kind: str) -> bool:
        return bool(getattr(constraint, f"has_{kind}")())

    def text(expression: Any) -> str:
        return linear(expression, expression.offset).text(name_of)

    def intervals(indices: Any) -> str:
        return listing([proto.constraints[k].name or f"constraint {k}" for k in indices])

    if has("linear"):
        return " or ".join(limit.text(name_of) for limit in limits(constraint)) or "false"
    for kind in filter(has, _LISTS):
        literals = list(map(name_of, getattr(constraint, kind).literals))
        return f"{_LISTS[kind]} {listing(literals) or 'nothing'}"
    for kind in filter(has, [*_FUNCTIONS, "lin_max"]):
        parts, function = getattr(constraint, kind), _FUNCTIONS.get(kind, "largest")
        return f"{text(parts.target)} is the {function} of {listing(list(map(text, parts.exprs)))}"
    if has("all_diff"):
        return f"{listing(list(map(text, constraint.all_diff.exprs)))} all differ"
    if has("interval"):
        parts = constraint.interval
        end = f" to {text(parts.end)}" * (list(parts.end.vars) != list(parts.start.vars))
        return f"an interval of size {text(parts.size)}, from {text(parts.start)}{end}"
    if has("no_overlap"):
        return f"no overlap of {intervals(constraint.no_overlap.intervals)}"
    if has("no_overlap_2d"):
        return f"no overlap in two dimensions of {intervals(constraint.no_overlap_2d.x_intervals)}"
    if has("cumulative"):
        parts = constraint.cumulative
        return f"a capacity of {text(parts.capacity)} for {intervals(parts.intervals)}"
    return next((words for kind, words in _OTHERS.items() if has(kind)), "of another kind")
