"""The goals that a priorities file can name."""

from goalprog.goals import builtin, matching
from goalprog.goals.base import Goal

BUILT_IN: tuple[type[Goal], ...] = (
    builtin.Target,
    builtin.Overclass,
    builtin.Cap,
    builtin.Mandatory,
    builtin.Desired,
    builtin.Permitted,
    builtin.Usafa,
    builtin.Percentile,
    builtin.Preference,
    builtin.PreferenceOrder,
    builtin.FewestMoves,
    matching.Placed,
    matching.Choices,
    matching.Guarantee,
    matching.AfscPreference,
)
YIELDING = ("placed", "choices", "guarantee", "afsc_preference")
"""Names that a custom goal may have too, since files of format 1 were free to use them."""
