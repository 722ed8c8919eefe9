"""Prove a linear program infeasible by Farkas's lemma.

Every proof here comes from a simplex basis, so the rows and bounds that it uses are an irreducible
infeasible subsystem (Gleeson and Ryan, 1990).
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack

from goalprog.clock import Clock
from goalprog.engine.model.arrays import Columns, Model
from goalprog.engine.search.vertex import Duals, FactoredBasis, vertices
from goalprog.engine.solvers.panel import simplex_answers
from goalprog.engine.solvers.simplex import SimplexAnswer


def farkas_proof(model: Model, clock: Clock) -> Duals | None:
    """Multipliers of rows and bounds that prove a model's linear relaxation infeasible."""
    answer = next(simplex_answers(replace(model, gain=0 * model.gain), "highs", clock), None)
    if answer is None or answer.status == "optimal":
        return None
    return proof_in(answer, model) or proof_by_least_violation(model, clock)


def proof_in(answer: SimplexAnswer, model: Model) -> Duals | None:
    """The Farkas proof from the solver's ray, or None if there is no ray or it proves nothing."""
    if answer.ray is None or (factored := FactoredBasis.of(model, answer.basis)) is None:
        return None
    ray = factored.ray(answer.ray)
    return ray if ray.prove_infeasible() else None


def proof_by_least_violation(model: Model, clock: Clock) -> Duals | None:
    """Find a Farkas proof by solving two phase-one LPs, for when the solver gives no ray.

    The first finds the least violations that make the model feasible. The second minimises a common
    multiplier of those violations, and its duals are the proof. Both LPs have an optimum.
    """
    width, identity = len(model.columns), eye_array(len(model.constraints))
    each_way = hstack([identity, -identity], format="csr")
    least = next(vertices(_minimising(each_way, model), "highs", clock), None)
    if least is None or not (violations := each_way @ least[width:]).any():
        return None
    scaled = _minimising(csr_array(violations[:, None] / np.abs(violations).max()), model)
    for answer in simplex_answers(scaled, "highs", clock):
        if factored := FactoredBasis.of(scaled, answer.basis):
            duals = factored.duals(scaled.gain, np.abs(scaled.gain))
            columns, errors = duals.columns[:width], duals.column_errors[:width]
            proof = replace(duals, model=model, columns=columns, column_errors=errors)
            if proof.prove_infeasible():
                return proof
    return None


def _minimising(artificial: csr_array, model: Model) -> Model:
    """The model with these artificial columns added, and minimising their sum as its objective."""
    count = artificial.shape[1]
    return replace(
        model,
        columns=model.columns + Columns.continuous(np.full(count, np.inf)),
        constraints=model.constraints.with_columns(artificial),
        gain=np.append(np.zeros(len(model.columns)), -np.ones(count)),
    )
