"""Every tolerance that an answer depends on, with its reason.

Constants that only steer a search are at the top of the modules that use them.
"""

from goalprog.exact import NOISE

# Tolerances for verifying feasibility and optimality.

DEFAULT_GAP = 1e-6
"""The default relative gap. Up to this size, SHARE_OF_A_UNIT also caps the absolute gap."""
LEAST_GAP = 1e-9
"""The relative gap used in place of 0 for a continuous objective: all that solvers can resolve."""
SHARE_OF_A_UNIT = 0.49
"""The cap on the default gap, as a share of the cheapest unit of any goal: just under half."""
ROUNDED_ROW = 2 * NOISE
"""The tolerance of a row with a rounded number, such as `sqrt(2)`, relative to its numbers' sum."""
CONTINUOUS_ROW = 1e-9
"""The violation allowed in a row, as a share of its terms in a solver's continuous values."""
CONTINUOUS_ROW_AT_MOST = 1e-3
"""The cap on CONTINUOUS_ROW's allowance, in the row's units: less than a cent of any budget."""
CONTINUOUS_ROW_AT_LEAST = 1e-13
"""The least allowance as a share of the terms. It overrides the cap where floats are too coarse."""
CONTINUOUS_GAP = 1e-12
"""The least gap, as a share of a level's continuous terms, which may cancel to a value near 0."""
SAME_VALUE = 1e-9
"""Two values of a level that differ by this share of its continuous terms count as the same."""
NEAR_A_STEP = 0.005
"""A bound within this share of a step below a possible value is not rounded down past it."""
MARGIN = 0.99
"""The share of the gap, or of a step, that a search may leave open. The rest is for rounding."""

HALF_A_STEP = 0.5
"""The tolerance on an integer row or column. Violations are whole steps, so any fraction works."""

# Limits of floating-point arithmetic.

LARGEST_WHOLE = 2.0**52
"""Up to here a float holds every whole number, and every sum of two of them, exactly."""
MOST_STEPS = 1e13
"""The most steps in an objective coefficient that rounding still recovers exactly from a float."""
ROUNDING = 1e-15
"""The error of a coefficient that was multiplied or added up in floats, as a share of its terms."""
SUM_ROUNDING = 2e-14
"""The relative error of a long floating-point sum of coefficients, with a safety margin."""
REDUCED_COST = 1e-9
"""The share by which a reduced cost, being a difference of larger numbers, may be too high."""
SAME_COST = 1e-11
"""The relative tolerance when the cost of a miss is compared with a limit on the worst miss."""
IN_MODEL = 1e-11
"""The violation of an encoded row, as a share of its terms, that still counts as feasible."""

# Tolerances for values that are recomputed from a simplex basis.

BASIS_ROUNDING = 5e-14
"""The error of a row or a reduced cost, as a share of its terms: ten times the data's NOISE."""
CLEARLY_PRICED = 100
"""A column or row is fixed only if its reduced cost or dual is this many times its own error."""
TIED_SHARE_OF_THE_LARGEST_GAIN = 1e-10
"""A reduced cost or dual below this share of the largest gain may be a tie, which fixes nothing.

Such a price comes from data written to ten digits or fewer, and enforcing it could cost later
levels a lot. The `Judge` still limits how much they can lower the held level.
"""
SHARE_OF_THE_SMALLEST_GAIN = 1e-3
"""No reduced cost counts as a tie unless it is below this share of every gain."""
UNRESOLVED_GAIN = 0.25
"""A reduced cost is unreliable if its error exceeds this share of the smallest gain."""

# What floating-point solvers can resolve, in the scaled model that they are given.

FEASIBILITY = 1e-7
"""The solvers' feasibility tolerance on rows, bounds and integrality."""
ON_A_BOUND = 1e-9
"""A value this close to a bound is snapped to it, or noise would violate an all-zero row."""
EASED_HOLD = 0.001
"""The share of a held level's rounding allowance (its slip) by which its row is loosened.

At the default gap that is 1e-9 of the level's value, just above a scaled row's tolerance.
"""
TYPICAL = 2.0**10
"""Rows and continuous columns are scaled to this size: well above FEASIBILITY, and far from the
size at which float noise would reach it."""
BETWEEN_STEPS = 0.25
"""A scaled integer row is loosened by this many steps, so noise cuts off no point on its limit."""
GAP_BESIDE_ROUNDING = 0.25
"""The share of the gap that CP-SAT may leave open on a model that was rounded for it."""
LARGEST_COUNT = 2.0**17
"""The largest integer coefficient that needs no scaling: times FEASIBILITY it is far below 1."""
LARGEST_LIMIT = 1e6
"""The largest safe row limit. SCIP's tolerance is relative, so above it a whole step could pass."""
SMALLEST_ENTRY = 1e-8
"""The smallest safe coefficient. Solvers treat much smaller ones as 0, so the row is scaled up."""
LARGEST_ENTRY = 1e9
"""The largest term to which a row is scaled up to reach SMALLEST_ENTRY.

If that is not enough, the solver's bound is not used.
"""
WIDEST_ROW = 1e6
"""The largest safe ratio of two terms in a row. Beyond it, the small one is lost in tolerance."""
LARGEST_BOUND = 1e15
"""The largest finite bound that solvers read correctly. Larger ones are dropped, a relaxation."""
LARGEST_GAIN = 1e8
"""The cap on the largest objective coefficient after scaling."""
VISIBLE_GAP = 1e-3
"""The objective is scaled until the gap is this and the smallest gain 1, up to LARGEST_GAIN."""
OBJECTIVE_BLUR = 1e-6
"""The size of a gain or an improvement that solvers may overlook. It is added to their bounds."""
RELATIVE_BLUR = 1e-13
"""The share of the objective's terms that is added to a solver's bound besides OBJECTIVE_BLUR."""
FINEST_GAP = 1e-10
"""For a gap below this share of the objective's terms, a second solver must confirm the bound."""
