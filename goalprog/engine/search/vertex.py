"""Recompute a simplex solver's vertex and duals from its basis, with estimates of their errors.

A solver's values are good to its tolerances, about 1e-7. Solving the basis again, with a step of
iterative refinement, brings them to rounding error. Each value's own rounding error is estimated
by solving once more for random errors of that size (statistical condition estimation), so no
threshold here depends on the units of the model.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy.sparse import csr_array

from goalprog.arrays import Flags, Floats
from goalprog.clock import Clock
from goalprog.engine.model import tolerances as tol
from goalprog.engine.model.arrays import Model, by_row
from goalprog.engine.settings import Backend
from goalprog.engine.solvers.panel import simplex_answers
from goalprog.engine.solvers.simplex import Basis

_SAMPLES = 3
"""The number of random error samples. Errors can cancel in one, but almost never in three."""
_FAR = 1000
_SHARE_OF_THE_LARGEST_ERROR = 1e-9
"""The share of the largest error that is added to every estimate.

Gaussian elimination spreads a little of that error into values that should have none.
"""


@dataclass(frozen=True, eq=False)
class Duals:
    """Row duals and reduced costs. Any that is within its rounding error is exactly 0."""

    model: Model
    rows: Floats
    """Positive where a row's lower limit binds, and negative where its upper one does."""
    columns: Floats
    """Each column's reduced cost: the change in the objective for one more unit of the column."""
    row_errors: Floats
    column_errors: Floats

    @property
    def best_values(self) -> Floats:
        """The bound that each column's reduced cost favours."""
        columns = self.model.columns
        return np.where(self.columns > 0, columns.upper, columns.lower)

    @property
    def binding_limits(self) -> Floats:
        rows = self.model.constraints
        return np.where(self.rows > 0, rows.lower, rows.upper)

    def gap_at(self, point: Floats) -> float:
        """The duality gap at this point, which is 0 under complementary slackness."""
        priced, binding = self.columns != 0, self.rows != 0
        slacks = (self.model.constraints.matrix @ point - self.binding_limits)[binding]
        moves = (self.best_values - point)[priced]
        return float(self.columns[priced] @ moves + self.rows[binding] @ slacks)

    def have_right_signs_at(self, point: Floats) -> bool:
        """Whether each nonzero dual or reduced cost has its row or column on the matching bound."""
        rows = self.model.constraints
        limits = _nearest(rows.matrix @ point, rows.lower, rows.upper)
        return bool(
            ((self.columns == 0) | (point == self.best_values)).all()
            and ((self.rows == 0) | (limits == self.binding_limits)).all()
        )

    def prove_infeasible(self) -> bool:
        """Farkas's lemma: whether the rows, times these duals, add up to an impossible row."""
        priced, binding = self.columns != 0, self.rows != 0
        values, limits = self.best_values[priced], self.binding_limits[binding]
        if not (np.isfinite(values).all() and np.isfinite(limits).all()):
            return False
        terms = np.append(self.columns[priced] * values, -self.rows[binding] * limits)
        error = tol.BASIS_ROUNDING * np.abs(terms).sum()
        error += self.column_errors[priced] @ np.abs(values)
        error += self.row_errors[binding] @ np.abs(limits)
        return bool(terms.sum() < -error)

    def optimal_face(self) -> Model:
        """The model with each column or row fixed whose reduced cost or dual is clearly nonzero.

        By complementary slackness, all optima of the level lie within it.
        """
        columns, rows, gains = self.model.columns, self.model.constraints, np.abs(self.model.gain)
        tie = min(
            tol.TIED_SHARE_OF_THE_LARGEST_GAIN * gains.max(initial=0),
            tol.SHARE_OF_THE_SMALLEST_GAIN * gains[gains > 0].min(initial=np.inf),
        )
        steepest = by_row(np.maximum, rows.matrix, np.abs(rows.matrix.data), 1)
        fixed = np.abs(self.columns) > np.maximum(tol.CLEARLY_PRICED * self.column_errors, tie)
        tight = np.abs(self.rows) > tol.CLEARLY_PRICED * self.row_errors
        tight &= np.abs(self.rows) * steepest > tie
        lower, upper = np.where(fixed, self.best_values, [columns.lower, columns.upper])
        least, most = np.where(tight, self.binding_limits, [rows.lower, rows.upper])
        return replace(
            self.model,
            columns=replace(columns, lower=lower, upper=upper),
            constraints=replace(rows, lower=least, upper=most),
        )


@dataclass(frozen=True, eq=False)
class FactoredBasis:
    model: Model
    basis: Basis
    active: csr_array
    """The active rows, over all columns."""
    sizes: csr_array
    """The absolute values of `active`."""
    factors: Any
    """The LU factors of the active rows' basic columns."""

    @classmethod
    def of(cls, model: Model, basis: Basis | None) -> Self | None:
        """Factor the basis by sparse LU. None if there is no basis, or it is singular."""
        from scipy.sparse.linalg import splu

        if basis is None:
            return None
        active = model.constraints.matrix[np.flatnonzero(basis.active_rows)]
        try:
            square = active.tocsc()[:, np.flatnonzero(basis.basic_columns)]
            return cls(model, basis, active, abs(active), splu(square))
        except (RuntimeError, ValueError):
            return None

    def vertex(self, rough: Floats) -> Floats:
        """The basic solution, with values within rounding error of 0 or a bound snapped to it.

        `rough` is the solver's point, which tells on which side each nonbasic value lies.
        """
        columns, (basic, active) = self.model.columns, self.basis
        rows = self.model.constraints
        x = np.where(basic, rough, _nearest(rough, columns.lower, columns.upper))
        limits = _nearest(self.active @ rough, rows.lower[active], rows.upper[active])
        for _ in range(2):
            x[basic] += self.factors.solve(limits - self.active @ x)
        errors = np.zeros(len(x))
        errors[basic] = _largest(self.factors.solve(_random_errors(self.sizes @ np.abs(x))))
        for round_value in (0, columns.lower, columns.upper):
            x = np.where(np.abs(x - round_value) <= errors, round_value, x)
        return x

    def duals(self, gain: Floats, gross: Floats) -> Duals:
        """The duals and reduced costs of this basis for the objective `gain`.

        `gross` has the sum of each gain's absolute terms, for the error estimates.
        """
        basic, active = self.basis
        transposed, y = self.active.T, np.zeros(self.active.shape[0])
        for _ in range(2):
            y -= self.factors.solve((gain + transposed @ y)[basic], "T")
        worth, terms = gain + transposed @ y, gross + self.sizes.T @ np.abs(y)
        samples = self.factors.solve(_random_errors(terms[basic]), "T")
        column_errors = _largest(transposed @ samples) + tol.BASIS_ROUNDING * terms
        rows, row_errors = np.zeros((2, len(active)))
        rows[active], row_errors[active] = y, _largest(samples)
        return Duals(
            self.model,
            rows=np.where(np.abs(rows) <= row_errors, 0, rows),
            columns=np.where(basic | (np.abs(worth) <= column_errors), 0, worth),
            row_errors=row_errors,
            column_errors=column_errors,
        )

    def ray(self, rough: Floats) -> Duals:
        """Recompute the solver's Farkas ray, `rough`, from the basis.

        A simplex ray shows that one basic column or row cannot reach its bound. So the ray equals
        the duals of an objective that moves that column or row towards the bound.
        """
        matrix, (basic, active) = self.model.constraints.matrix, self.basis
        on_columns, on_rows = np.where(basic, rough @ matrix, 0), np.where(active, 0, rough)
        largest = max(np.abs(on_columns).max(initial=0), np.abs(on_rows).max(initial=0))
        on_columns, on_rows = (
            np.where(np.abs(side) == largest, side, 0) for side in (on_columns, on_rows)
        )
        push = on_rows @ matrix - on_columns
        duals = self.duals(push, np.abs(push))
        return replace(duals, rows=duals.rows + on_rows, columns=duals.columns + on_columns)

    def unseen_gain(self, duals: Duals, point: Floats) -> float:
        """An estimate of the objective gain that rounding error in zero reduced costs may hide.

        An error well below the level's smallest gain hides nothing. Larger errors arise from
        weights that are very far apart. Each is multiplied by its column's range, which is capped
        at a thousand times the point's largest value.
        """
        columns, gains = self.model.columns, np.abs(self.model.gain)
        widths = np.minimum(columns.upper - columns.lower, _FAR * np.abs(point).max(initial=1))
        smallest = gains[(gains > 0) & (widths > 0)].min(initial=np.inf)
        unresolved: Flags = duals.column_errors > tol.UNRESOLVED_GAIN * smallest
        unresolved &= duals.columns == 0
        return float(duals.column_errors[unresolved] @ widths[unresolved])


def vertices(model: Model, backend: Backend, clock: Clock) -> Iterator[Floats]:
    """Yield optimal vertices of the LP relaxation, from ever more careful simplex attempts."""
    for answer in simplex_answers(model, backend, clock):
        if answer.status != "optimal" or answer.point is None:
            return
        factored = FactoredBasis.of(model, answer.basis)
        yield factored.vertex(answer.point) if factored else answer.point


def _nearest(values: Floats, lower: Floats, upper: Floats) -> Floats:
    """Each value's nearer bound, or the value itself if it has none."""
    nearer = np.where(values - lower <= upper - values, lower, upper)
    return np.where(np.isfinite(nearer), nearer, values)


def _random_errors(terms: Floats) -> Floats:
    """Random samples of the rounding error of sums with terms of this size, from a fixed seed."""
    random = np.random.default_rng(0).uniform(-1, 1, (len(terms), _SAMPLES))
    return tol.BASIS_ROUNDING * terms[:, None] * (random + np.sign(random))


def _largest(samples: Floats) -> Floats:
    sizes: Floats = np.abs(samples).max(axis=1)
    return sizes + _SHARE_OF_THE_LARGEST_ERROR * float(sizes.max(initial=0))
