"""How well each cadet's degree suits each AFSC."""

from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from goalprog.instance.instance import Instance
from goalprog.instance.pairs import Pairs

TIER_TABLE = "degree tier"
"""The key of the tiers in `Instance.pairs`. The table has only the pairs that a degree allows."""
BY_DEGREE = "eligibility by degree"
"""An entry in `needs` that requires tiers, unless the AFSCs rank the cadets whom they accept."""
EVERYONE_ELIGIBLE = "an AFSC for everyone"
"""An entry in `needs` that requires the tiers to allow each cadet at least one AFSC."""


class Tier(IntEnum):
    """How well a degree suits an AFSC. EXCEPTION is eligible, but counts in no tier's goal."""

    INELIGIBLE = 0
    EXCEPTION = 1
    PERMITTED = 2
    DESIRED = 3
    MANDATORY = 4


def tiers_at(instance: Instance, pairs: Pairs) -> NDArray[Any]:
    """The tier of each pair. If the instance has no tiers, every pair is PERMITTED."""
    if TIER_TABLE in instance.pairs:
        return instance.pairs[TIER_TABLE].at(pairs)
    return np.full(len(pairs), Tier.PERMITTED, np.int8)
