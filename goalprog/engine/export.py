"""Write one pass as a plain MPS or LP file, for another solver to check.

OR-Tools' own writers keep six digits, which turns a held 1,234,567 into another model.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np
from scipy.sparse import csc_array

from goalprog.arrays import Floats, Ints
from goalprog.engine.levels import Pass
from goalprog.engine.model.arrays import Model
from goalprog.engine.model.encoding import Encoding

Form: TypeAlias = Literal["mps", "lp"]

FORMS: tuple[Form, ...] = ("lp", "mps")
_RELATIONS = {"E": "=", "G": ">=", "L": "<="}


def export_pass(start: Encoding, done: Pass, form: Form) -> str:
    """The text of an MPS or LP file for one pass: earlier levels held, and no search shortcuts.

    Column `xj` is variable j, the auxiliary columns follow, and `one` carries the constant.
    """
    encoding = start
    for hold in done.holds:
        encoding = encoding.with_objective(hold.objective.goals).holding(hold.floor)
    encoding = encoding.with_objective(done.objective.goals)
    model = replace(encoding.model, offset=float(encoding.offset))
    return "\n".join(_mps(model) if form == "mps" else _lp(model)) + "\n"


def _sides(model: Model) -> list[tuple[int, str, float]]:
    """Each finite side of each row, as (row, MPS type, right-hand side)."""
    sides = []
    for row, (lower, upper) in enumerate(zip(*model.row_bounds(), strict=True)):
        kinds = [("E", lower)] if lower == upper else [("G", lower), ("L", upper)]
        sides += [(row, kind, float(rhs)) for kind, rhs in kinds if np.isfinite(rhs)]
    return sides


def _bounds(model: Model) -> Iterator[tuple[int, float, float]]:
    columns = model.columns
    return zip(range(len(columns)), columns.lower.tolist(), columns.upper.tolist(), strict=True)


def _mps(model: Model) -> Iterator[str]:
    """Yield the lines of an MPS file, stated as a minimisation.

    The OBJSENSE section that would allow maximising is ignored by CBC and refused by GLPK.
    """
    sides = _sides(model)
    matrix = csc_array(model.full_matrix()[[row for row, _, _ in sides]])
    yield "* This minimises a cost. The level's value is minus that cost."
    yield from ["NAME goalprog FREE", "ROWS", " N cost"]
    yield from (f" {kind} r{i}" for i, (_, kind, _) in enumerate(sides))
    yield from ["COLUMNS", f"    one cost {0.0 - model.offset!r}"]
    for j, gain in enumerate(model.gain.tolist()):
        span = slice(matrix.indptr[j], matrix.indptr[j + 1])
        entries = zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True)
        lines = [f"    x{j} cost {0.0 - gain!r}", *(f"    x{j} r{i} {a!r}" for i, a in entries)]
        if model.columns.integer[j]:
            lines = [f"    m{j} 'MARKER' 'INTORG'", *lines, f"    n{j} 'MARKER' 'INTEND'"]
        yield from lines
    yield "RHS"
    yield from (f"    rhs r{i} {rhs!r}" for i, (_, _, rhs) in enumerate(sides))
    yield from ["BOUNDS", " FX bound one 1"]
    for j, lower, upper in _bounds(model):
        yield f" LO bound x{j} {lower!r}" if np.isfinite(lower) else f" MI bound x{j}"
        yield f" UP bound x{j} {upper!r}" if np.isfinite(upper) else f" PL bound x{j}"
    yield "ENDATA"


def _lp(model: Model) -> Iterator[str]:
    def terms(columns: Ints, values: Floats) -> Iterator[str]:
        return (f"  {a:+.17g} x{j}" for j, a in zip(columns, values, strict=True))

    matrix = model.full_matrix()
    yield from ["Maximize", f" value: {model.offset:+.17g} one"]
    yield from terms(np.arange(len(model.gain)), model.gain)
    yield "Subject To"
    for i, (row, kind, rhs) in enumerate(_sides(model)):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        yield f" r{i}: 0 one"
        yield from terms(matrix.indices[span], matrix.data[span])
        yield f"  {_RELATIONS[kind]} {rhs!r}"
    yield from [" constant: one = 1", "Bounds"]
    yield from (f" {lower:+.17g} <= x{j} <= {upper:+.17g}" for j, lower, upper in _bounds(model))
    if model.columns.integer.any():
        yield from ["Generals", *(f" x{j}" for j in np.flatnonzero(model.columns.integer))]
    yield "End"
