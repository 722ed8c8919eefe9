"""Goals that are valid, but probably not what was meant."""

from collections.abc import Iterator, Mapping

import numpy as np

from goalprog.goals.measure import Measure
from goalprog.words import listing


def doubts(measures: Mapping[str, Measure]) -> Iterator[str]:
    active = {measure.family for measure in measures.values() if measure.labels}
    for name, measure in measures.items():
        if measure.family not in active:
            yield f"{measure.family} has no effect: no AFSC that it applies to sets a bound."
        elif measure.form == "objective" and not measure.reward.any():
            yield f"{name} has no effect: it has no reward."
        elif measure.counts_cadets and measure.labels and not measure.amounts.any():
            yield f"{measure.family} counts nobody: there are no {measure.subject}."
        elif measure.form == "average":
            best = (measure.sense * measure.amounts).max()
            if (measure.sense * measure.bound > best).any():
                yield f"{name} asks for an average {measure.subject} that no cadet reaches."
        if name == f"{measure.family}_min" and (upper := measures.get(f"{measure.family}_max")):
            low, high = measure.bound_by_afsc, upper.bound_by_afsc
            if crossed := [measure.labels[row] for row in np.unique(measure.row_of[low > high])]:
                yield f"{name} is above {upper.name} in {listing(crossed)}."
