"""Every tolerance that an answer depends on, with its reason.

The numbers that only steer a search are at the top of its own files.
"""

from goalprog.exact import NOISE

# What the judge allows.

DEFAULT_GAP = 1e-6
"""At this gap or a smaller one, the cheapest unit of any goal limits the gap as well."""
LEAST_GAP = 1e-9
"""What a gap of 0 means for a value that does not move in steps: all that solvers can resolve."""
SHARE_OF_A_UNIT = 0.49
"""The most of the cheapest unit that the default gap may hide. It is just under half."""
ROUNDED_ROW = 2 * NOISE
"""A row with a number such as the root of 2 is known only to this share of its numbers' sum."""
CONTINUOUS_ROW = 1e-9
"""How far, as a share of its terms, a solver's continuous values may leave a row unmet ..."""
CONTINUOUS_ROW_AT_MOST = 1e-3
"""... up to this much in the row's own units, which is less than a cent of any budget ..."""
CONTINUOUS_ROW_AT_LEAST = 1e-13
"""... unless floats cannot place terms so large any closer."""
CONTINUOUS_GAP = 1e-12
"""A value near 0 is a difference of larger terms, so its gap is at least this share of them."""
SAME_VALUE = 1e-9
"""Two values of a level that differ by this share of its continuous terms count as the same."""
NEAR_A_STEP = 0.005
"""A bound within this share of a step below a possible value is not rounded down past it."""
MARGIN = 0.99
"""The share of the gap, or of a step, that a search may leave open. The rest is for rounding."""

HALF_A_STEP = 0.5
"""A whole row or column is met or broken by whole steps, so any test between two will do."""

# What floats can hold.

LARGEST_WHOLE = 2.0**52
"""Up to here a float holds every whole number, and every sum of two of them, exactly."""
MOST_STEPS = 1e13
"""A gain of more steps than this cannot be rounded back to its exact number of them."""
ROUNDING = 1e-15
"""The error of a coefficient that was multiplied or added up in floats, as a share of its terms."""
SUM_ROUNDING = 2e-14
"""The same for a long sum of such coefficients, with room to spare."""
REDUCED_COST = 1e-9
"""The share by which a reduced cost, being a difference of larger numbers, may be too high."""
SAME_COST = 1e-11
"""A miss that costs this share more than the limit on the worst miss is still let through."""
IN_MODEL = 1e-11
"""How far, as a share of its terms, a point may break an encoded row and still belong to it."""

# What is recomputed from a simplex basis.

BASIS_ROUNDING = 5e-14
"""The error of a row or a reduced cost, as a share of its terms: ten times that of its numbers."""
CLEARLY_PRICED = 100
"""A column or row is fixed only if its reduced cost or dual is this many times its own error."""
TIED_SHARE_OF_THE_LARGEST_GAIN = 1e-10
"""Nor is it fixed for a price this small, which comes from data written to ten digits or fewer.
Later levels would pay dearly to break such a tie. The judge still limits what they can take."""
SHARE_OF_THE_SMALLEST_GAIN = 1e-3
"""No reduced cost counts as a tie unless it is below this share of every gain."""
UNRESOLVED_GAIN = 0.25
"""A reduced cost whose error is this share of the smallest gain could hide that gain."""

# What floating-point solvers can resolve, in the scaled model that they are given.

FEASIBILITY = 1e-7
"""Their own tolerance on rows, bounds and whole numbers."""
ON_A_BOUND = 1e-9
"""A value this close to its bound is put on it, or a row of zeros would be broken by noise."""
EASED_HOLD = 0.001
"""The share of what a held level may lose to rounding that a solver is allowed to use. At the
default gap that is 1e-9 of the level's value, which is just above a scaled row's tolerance."""
TYPICAL = 2.0**10
"""Rows and continuous columns are scaled to this size: well above FEASIBILITY, and far from the
size at which float noise would reach it."""
BETWEEN_STEPS = 0.25
"""A scaled whole row is eased by this many steps, so that noise cannot cut off a point on it."""
GAP_BESIDE_ROUNDING = 0.25
"""The share of the gap that CP-SAT may leave open on a model that was rounded for it."""
LARGEST_COUNT = 2.0**17
"""A whole coefficient up to this size is safe as it is: times FEASIBILITY it is far below 1."""
LARGEST_LIMIT = 1e6
"""SCIP's tolerance is relative to a row's limit, so above this it would pass a whole step."""
SMALLEST_ENTRY = 1e-8
"""Solvers take a coefficient not much below this for 0, so its row is scaled up ..."""
LARGEST_ENTRY = 1e9
"""... until its largest term is this. If that is not enough, the solver's bound is not used."""
WIDEST_ROW = 1e6
"""In a row whose terms lie further apart, the small ones are within the large ones' tolerance."""
LARGEST_BOUND = 1e15
"""Solvers misread larger finite bounds, so those are left out, which only relaxes the model."""
LARGEST_GAIN = 1e8
"""The objective is scaled up to here at most ..."""
VISIBLE_GAP = 1e-3
"""... to bring the smallest gain up to 1, and the gap up to this."""
OBJECTIVE_BLUR = 1e-6
"""Solvers overlook a gain, or an improvement, as small as this. It is added to their bounds ..."""
RELATIVE_BLUR = 1e-13
"""... with this share of the objective's terms."""
FINEST_GAP = 1e-10
"""One solver's word is not taken for a gap below this share of the objective's terms."""
