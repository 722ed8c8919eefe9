"""The encoded model part-way through its levels, with every earlier level held."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from goalprog.arrays import Flags, Floats, Ints
from goalprog.engine.model.arrays import Columns, Constraints, Groups, Model, extreme_terms
from goalprog.engine.model.continuous import continuous_rows, encode_continuous
from goalprog.engine.model.cuts import cover_cuts
from goalprog.engine.model.hinges import encode
from goalprog.engine.model.plain_rules import are_plain_rules, encode_plain_rules
from goalprog.engine.model.rows import ZERO, Rows
from goalprog.engine.model.steps import is_measured
from goalprog.engine.model.tolerances import (
    EASED_HOLD,
    LARGEST_COUNT,
    LARGEST_WHOLE,
    MOST_STEPS,
    ROUNDING,
    SUM_ROUNDING,
)
from goalprog.engine.model.worst import Worst
from goalprog.exact import common_step

_WORTH_DROPPING, _FEWEST_DROPPED = 0.1, 50
"""Fewer dead columns than this share of them all, or this number, cost less than a new model."""


@dataclass(frozen=True, eq=False)
class Encoding:
    variables: Columns
    """The decision variables. Those that are `live` are the model's first columns."""
    model: Model
    gross: Floats
    """For each objective coefficient, the sum of the absolute values of its terms."""
    offset: Fraction = ZERO
    """The goals' value less the model's objective. Kept apart, since it may be far larger."""
    step: Fraction = ZERO
    """A step that divides every difference between the goals' values. 0 if none is known."""
    fills: tuple[Callable[[Floats], Floats], ...] = ()
    """Each works some auxiliary columns out from the values of all the decision variables."""
    live: Ints | None = None
    """The decision variables that the holds have not fixed at 0. None stands for all of them."""
    last_duals: Floats | None = None
    """Row duals that proved the previous level. They often prove the next step of a goal too."""
    worsts: tuple[Worst, ...] = ()
    """The worst-miss columns of the minimax goals in the current objective."""
    steepest: float = LARGEST_COUNT
    """The largest coefficient, in steps, with which a worst-miss column is still kept whole."""
    implied_holds: tuple[int, ...] = ()
    """The indices of hold rows that are redundant, since an optimal face holds their level."""
    slips: tuple[tuple[int, float], ...] = ()
    """Pairs of a hold row's index and the amount by which the `Judge` lets it be violated."""

    @classmethod
    def over(cls, variables: Columns, groups: Groups) -> Self:
        zeros = np.zeros(len(variables))
        return cls(variables, Model(variables, groups, Constraints.none(len(zeros)), zeros), zeros)

    def with_objective(self, goals: Iterable[Rows], *, cuts: bool = False) -> Self:
        """Add these goals' rows, and make their value the objective."""
        columns, encodings, variables = self.model.columns, [], self._live_variables
        for rows in goals:
            rows = rows if self.live is None else replace(rows, matrix=rows.matrix[:, self.live])
            if are_plain_rules(rows, variables):
                encodings.append(encode_plain_rules(rows, len(columns)))
                continue
            continuous = continuous_rows(rows, variables)
            if continuous.any():
                part = rows if continuous.all() else rows.select(continuous)
                encodings.append(encode_continuous(part, variables, len(columns)))
                columns += encodings[-1].columns
            if not continuous.all():
                part = rows.select(~continuous) if continuous.any() else rows
                encodings.append(encode(part, variables, len(columns), self.steepest))
                columns += encodings[-1].columns
        gain, gross = np.zeros((2, len(columns)))
        for added in encodings:
            gain[: len(added.gain)] += added.gain
            gross[: len(added.gross)] += added.gross
        gain[np.abs(gain) <= ROUNDING * gross] = 0  # rewards that cancel
        steps = [added.step for added in encodings]
        step = ZERO if None in steps else common_step(filter(None, steps))

        parts = [self.model.constraints, *(added.constraints for added in encodings)]
        countable = float(step) if gross.max(initial=0) <= MOST_STEPS * step else 0
        rows_now = Constraints.stack(parts, len(columns))
        model = Model(columns, self.model.groups, rows_now, gain, step=countable)
        are_all_choices = model.groups.columns == len(variables) > 0
        if cuts and are_all_choices and columns.indicator[len(self.model.columns) :].any():
            model = model.with_rows(*cover_cuts(model, first_row=len(self.model.constraints)))
        offset = sum((added.offset for added in encodings), ZERO)
        fills: tuple[Callable[[Floats], Floats], ...] = (
            *self.fills,
            *(
                partial(_fill_from_live, added.fill, self.live)
                for added in encodings
                if len(added.columns)
            ),
        )
        worsts = tuple(added.worst for added in encodings if added.worst)
        return replace(
            self, model=model, gross=gross, offset=offset, step=step, fills=fills, worsts=worsts
        )

    @cached_property
    def _live_variables(self) -> Columns:
        return self.variables if self.live is None else self.variables[self.live]

    def encoded(self, x: Floats) -> Floats:
        """Values of the decision variables as a point of the model, with its auxiliary columns."""
        x = np.where(self.variables.integer, np.rint(x), x) + 0.0
        return np.concatenate(
            [x if self.live is None else x[self.live], *(fill(x) for fill in self.fills)]
        )

    def decoded(self, point: Floats) -> Floats:
        """The values of all the decision variables at a point of the model."""
        if self.live is None:
            return point[: len(self.variables)]
        x = np.zeros(len(self.variables))
        x[self.live] = point[: len(self.live)]
        return x

    def complete(self, point: Floats) -> Floats:
        """Round a point's decision variables, and work every auxiliary column out from them."""
        return self.encoded(self.decoded(point))

    def variables_within(self, model: Model) -> Columns:
        """All the decision variables, with the bounds that they have in a tightened model."""
        lower, upper = map(self.decoded, (model.columns.lower, model.columns.upper))
        return replace(self.variables, lower=lower, upper=upper)

    def narrowed_like(self, relaxed: "Encoding") -> Self:
        """Rule out the groups' columns that a relaxation with the same groups has ruled out."""
        columns, split = self.model.columns, self.model.groups.columns
        known, upper = relaxed.variables_within(relaxed.model).upper, columns.upper.copy()
        known = known[:split] if self.live is None else known[self.live[:split]]
        upper[:split] = np.minimum(upper[:split], known)
        narrowed = replace(self.model, columns=replace(columns, upper=upper))
        return replace(self, model=narrowed).without_dead_columns()

    def without_dead_columns(self) -> Self:
        """Drop the groups' columns that are fixed at 0, if they are many.

        While a hold may slip, the judge can accept a point that uses one, so they must stay.
        """
        model, groups = self.model, self.model.groups
        kept = (model.columns.upper > 0) | (np.arange(len(model.columns)) >= groups.columns)
        if self.slips or (~kept).sum() < max(_WORTH_DROPPING * len(kept), _FEWEST_DROPPED):
            return self
        smaller = replace(
            model,
            columns=model.columns[kept],
            groups=replace(groups, widths=groups.total(kept.astype(float)).astype(np.intp)),
            constraints=replace(model.constraints, matrix=model.constraints.matrix[:, kept]),
            gain=model.gain[kept],
        )
        live = np.arange(len(self.variables)) if self.live is None else self.live
        return replace(
            self, model=smaller, gross=self.gross[kept], live=live[kept[: len(live)]], worsts=()
        )

    def noise(self, point: Floats) -> float:
        """A bound on the error in the objective near this point, from rounding in the gains."""
        return SUM_ROUNDING * float(self.gross @ np.abs(point)) + ROUNDING * float(
            self.gross[: len(self._live_variables)].max(initial=0)
        )

    def at_least(self, value: float) -> Constraints:
        """The row that keeps the model's objective at this value or above."""
        model = self.model
        if model.step and abs(value) <= LARGEST_WHOLE * model.step:
            steps = value / model.step
            return self._objective_row(math.ceil(steps - SUM_ROUNDING * abs(steps)), whole=True)
        return self._objective_row(value - SUM_ROUNDING * abs(value), whole=False)

    def holding(self, floor: Fraction, slip: Fraction = ZERO) -> Self:
        """Add a row that keeps the current goals' value at `floor` or above in later passes.

        `slip` is the violation of that row that the `Judge` will accept.
        """
        value = floor - self.offset
        if self.model.step and abs(value) <= LARGEST_WHOLE * self.step:
            row = self._objective_row(math.ceil(value / self.step), whole=True)
        else:
            row = self.at_least(float(value))
        model = self.model.with_rows(row)
        for worst in self.worsts:
            model = worst.at_most(model, self._most_of(worst.column, float(value)))
        in_row = len(self.model.constraints), float(slip) / (np.abs(model.gain).max(initial=0) or 1)
        return replace(self, model=model, slips=(*self.slips, *[in_row] * bool(slip)))

    def with_holds_eased(self, model: Model) -> Model:
        """Slightly loosen the rows that hold earlier levels.

        Held exactly, they leave the feasible set no interior, which solvers need.
        """
        lower = model.constraints.lower.copy()
        for row, slip in self.slips:
            lower[row] -= EASED_HOLD * slip
        return replace(model, constraints=replace(model.constraints, lower=lower))

    def holding_by_face(self, face: Model, floor: Fraction, slip: Fraction) -> Self:
        """Hold a linear program's level by restricting the model to its optimal face.

        The usual hold row is added too, but is marked redundant and used only as a fallback.
        """
        rows, stated = face.constraints, self.model.constraints
        implied = self._implied_rows()  # the face's model may have been solved without them
        lower = np.where(implied & np.isinf(rows.lower), stated.lower, rows.lower)
        face = replace(face, constraints=replace(rows, lower=lower))
        held = replace(self, model=face).holding(floor, slip)
        return replace(held, implied_holds=(*self.implied_holds, len(rows)))

    def without_implied_holds(self) -> Model:
        return self.model.without_rows(self._implied_rows())

    def _implied_rows(self) -> Flags:
        implied = np.zeros(len(self.model.constraints), bool)
        implied[list(self.implied_holds)] = True
        return implied

    def _most_of(self, column: int, value: float) -> float:
        """An upper bound on a penalised column, given that the objective must reach `value`."""
        gain = self.model.gain.copy()
        price, gain[column] = -gain[column], 0
        most = float(extreme_terms(csr_array(gain[None]), self.model.columns)[1].sum())
        room = (
            most
            - value
            + SUM_ROUNDING * abs(value)
            + self.noise(np.where(gain == 0, 0, self.model.columns.reach))
        )
        return float(room / price) if math.isfinite(room) else math.inf

    def _objective_row(self, lower: float, whole: bool) -> Constraints:
        """The row `objective >= lower`, in steps if `whole`, else with a largest entry of 1."""
        gain = self.model.gain
        size = 1 if whole else np.abs(gain).max(initial=0) or 1
        row = csr_array((np.rint(gain / self.model.step) if whole else gain / size)[None])
        is_whole, measured, held = np.array([[whole], [is_measured(row.data)], [True]])
        least, most, amount = np.array([[lower / size], [np.inf], [0]])
        return Constraints(row, least, most, is_whole, measured, held, amount)


def _fill_from_live(fill: Callable[[Floats], Floats], live: Ints | None, x: Floats) -> Floats:
    return fill(x if live is None else x[live])
