"""The linear relaxation of a model with choice groups, by a primal-dual interior-point method.

General solvers factor a matrix with a row for every group. Here the group rows are eliminated
analytically, which leaves one small dense system over the linking rows, so the work is linear in
the number of groups. The steps are Mehrotra's predictor-corrector, with Gondzio's centring
corrections. Correctness does not depend on their accuracy: duals are used only in a `Certificate`.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack

from goalprog.arrays import Floats
from goalprog.engine.model.arrays import Model, activity_range
from goalprog.engine.search.normal_equations import NormalEquations

_MOST_ITERATIONS = 300
_CORRECTIONS = 2
"""The most Gondzio centring corrections in each iteration."""
_BOLDER, _LEAST_GAIN = 0.3, 0.02
"""A correction aims to lengthen the step by the first, and is kept if it adds the second."""
_NEIGHBOURHOOD = 10
"""A correction moves each complementarity product to within this factor of the central path."""
_MOST_CENTRING = 0.3
"""A cap on Mehrotra's centring parameter, which the corrections make safe."""
_DAMPING = 0.95
"""The share of the way to the boundary that a step goes."""
_FIRST_PRODUCT = 0.1
"""The initial complementarity product per unit of barrier weight, with the costs scaled to 1."""
_GROUPS_PER_AUXILIARY = 50
"""An auxiliary column's barrier weight is the number of groups divided by this, at least 1.

Such a column stands for many groups. Without the weight, nearly twice the iterations are needed.
"""


@dataclass(frozen=True, eq=False)
class Iterate:
    point: Floats
    duals: Floats
    gap: float
    """The duality gap, in the model's own objective."""
    error: float
    """The largest violation of a row, with each row scaled to coefficients of about 1."""


def iterates(model: Model) -> Iterator[Iterate]:
    """Yield the interior-point iterates, until the iteration limit or a numerical breakdown."""
    form = _StandardForm(model)
    state = form.start()
    for _ in range(_MOST_ITERATIONS):
        try:
            with np.errstate(over="raise", divide="raise", invalid="raise"):
                state = _advance(form, state)
        except (FloatingPointError, np.linalg.LinAlgError):
            return
        yield form.read(state)


@dataclass(frozen=True, eq=False)
class _State:
    """A primal-dual point, or a search direction.

    `primal` lists every column and then the slack of each upper bound, and `dual` lists their
    reduced costs. In a point both stay positive, and their products go to zero.
    """

    primal: Floats
    dual: Floats
    row_duals: Floats
    group_duals: Floats


class _StandardForm:
    """The LP relaxation in the standard form of the interior-point method.

    Minimise `cost @ z` subject to the group sums, `matrix @ z = rhs`, `z >= 0` and
    `z[split:] <= upper`.
    """

    def __init__(self, model: Model) -> None:
        rows, columns, groups = model.constraints, model.columns, model.groups
        self.model, self.groups, self.split = model, groups, groups.columns
        least, most = activity_range(rows.matrix, columns)
        low, high = np.maximum(rows.lower, least), np.minimum(rows.upper, most)
        ranged, from_top = low < high, np.isinf(rows.lower)
        self.row_scale = np.sqrt(np.diff(rows.matrix.indptr) / rows.matrix.power(2).sum(axis=1))
        slacks = diags_array(np.where(from_top, 1.0, -1.0), format="csr")[:, ranged]
        self.matrix = hstack([diags_array(self.row_scale) @ rows.matrix, slacks], format="csr")
        self.transposed = csr_array(self.matrix.T)
        self.count = self.matrix.shape[1]
        self.rhs = (np.where(from_top, high, low) - rows.matrix @ columns.lower) * self.row_scale
        spans = (columns.upper - columns.lower)[self.split :]
        self.upper = np.append(spans, ((high - low) * self.row_scale)[ranged])
        self.cost_scale = np.abs(model.gain).max(initial=0) or 1.0
        self.cost = np.append(-model.gain / self.cost_scale, np.zeros(ranged.sum()))
        auxiliary = max(groups.sizes.sum() / _GROUPS_PER_AUXILIARY, 1)
        self.emphasis = np.append(
            groups.spread(groups.sizes), np.full(2 * len(self.upper), auxiliary)
        )

        self.normal_equations = NormalEquations(self.matrix, groups)

    def start(self) -> _State:
        even = self.groups.spread(self.groups.sizes / self.groups.widths)
        primal = np.concatenate([even, self.upper / 2, self.upper / 2])
        dual = _FIRST_PRODUCT * self.emphasis / primal
        return _State(
            primal,
            dual,
            np.zeros(len(self.rhs)),
            -_FIRST_PRODUCT * self.groups.widths.astype(float),
        )

    def per_column(self, per_group: Floats) -> Floats:
        return np.append(self.groups.spread(per_group), np.zeros(self.count - self.split))

    def read(self, state: _State) -> Iterate:
        z = state.primal[: self.count]
        return Iterate(
            point=z[: len(self.model.columns)] + self.model.columns.lower,
            duals=state.row_duals * self.row_scale * self.cost_scale,
            gap=float(state.primal @ state.dual * self.cost_scale),
            error=float(np.abs(self.rhs - self.matrix @ z).max(initial=0)),
        )


class _Newton:
    """The Newton system of the KKT conditions at one iterate, with its Cholesky factor."""

    def __init__(self, form: _StandardForm, state: _State) -> None:
        self.form, self.state = form, state
        count, split = form.count, form.split
        z, dual = state.primal[:count], state.dual
        self.row_error = form.rhs - form.matrix @ z
        self.group_error = form.groups.sizes - form.groups.total(z)
        self.box_error = form.upper - z[split:] - state.primal[count:]
        priced = form.transposed @ state.row_duals + form.per_column(state.group_duals)
        self.cost_error = form.cost - priced - dual[:count]
        self.cost_error[split:] += dual[count:]

        ratio = dual / state.primal
        ratio[split:count] += ratio[count:]
        self.weights = 1 / ratio[:count]
        self.totals = form.groups.total(self.weights)
        self.solve = form.normal_equations.factored(self.weights)

    def direction(self, wanted: Floats) -> _State:
        """The Newton step that zeroes the residuals and changes `primal * dual` by `wanted`."""
        form, primal, dual = self.form, self.state.primal, self.state.dual
        count, split = form.count, form.split
        push = wanted[:count] / primal[:count] - self.cost_error
        push[split:] -= (wanted[count:] - dual[count:] * self.box_error) / primal[count:]
        unmet = self.row_error - form.matrix @ self._within_groups(push)[0]
        row_duals = self.solve(unmet)
        move, group_duals = self._within_groups(push + form.transposed @ row_duals)
        move = np.append(move, self.box_error - move[split:])
        return _State(move, (wanted - dual * move) / primal, row_duals, group_duals)

    def _within_groups(self, push: Floats) -> tuple[Floats, Floats]:
        """The primal step and the group duals for the right-hand side `push`.

        The group duals are chosen so that the step restores each group's sum.
        """
        duals = (self.group_error - self.form.groups.total(self.weights * push)) / self.totals
        return self.weights * (push + self.form.per_column(duals)), duals


def _advance(form: _StandardForm, state: _State) -> _State:
    newton, products = _Newton(form, state), state.primal * state.dual
    guess = newton.direction(-products)
    progress = _products_after(state, guess, _lengths(state, guess)).sum() / products.sum()
    centre = min(progress**3, _MOST_CENTRING) * products.sum() / form.emphasis.sum() * form.emphasis

    wanted = centre - products - guess.primal * guess.dual
    step = newton.direction(wanted)
    lengths = _lengths(state, step)
    for _ in range(_CORRECTIONS):
        bolder = _products_after(state, step, np.minimum(lengths + _BOLDER, 1))
        near = np.clip(bolder, centre / _NEIGHBOURHOOD, centre * _NEIGHBOURHOOD)
        wanted += np.maximum(near - bolder, -_NEIGHBOURHOOD * centre)
        corrected = newton.direction(wanted)
        if (longer := _lengths(state, corrected)).sum() < lengths.sum() + _LEAST_GAIN:
            break
        step, lengths = corrected, longer

    forward, back = _DAMPING * lengths
    return _State(
        state.primal + forward * step.primal,
        state.dual + back * step.dual,
        state.row_duals + back * step.row_duals,
        state.group_duals + back * step.group_duals,
    )


def _lengths(state: _State, step: _State) -> Floats:
    """The longest primal and dual steps, up to 1, that keep everything non-negative."""
    steepest = [(step.primal / state.primal).min(), (step.dual / state.dual).min()]
    return -1 / np.minimum(steepest, -1)


def _products_after(state: _State, step: _State, lengths: Floats) -> Floats:
    products: Floats = state.primal + lengths[0] * step.primal
    products *= state.dual + lengths[1] * step.dual
    return products
