"""How well each cadet's degree suits each AFSC."""

from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from goalprog.instance.instance import Instance
from goalprog.instance.pairs import Pairs

TIER_TABLE = "degree tier"
"""Its name among the tables of pairs. It has only the pairs that a degree allows."""
BY_DEGREE = "eligibility by degree"
"""Among the columns that are needed: tiers, unless the AFSCs rank the cadets whom they accept."""
EVERYONE_ELIGIBLE = "an AFSC for everyone"
"""Among the columns that are needed: tiers that allow each cadet some AFSC."""


class Tier(IntEnum):
    """An exception is eligible, and counts in no tier's goal."""

    INELIGIBLE = 0
    EXCEPTION = 1
    PERMITTED = 2
    DESIRED = 3
    MANDATORY = 4


def tiers_at(instance: Instance, pairs: Pairs) -> NDArray[Any]:
    """Where the tables give no tiers, every degree is permitted."""
    if TIER_TABLE in instance.pairs:
        return instance.pairs[TIER_TABLE].at(pairs)
    return np.full(len(pairs), Tier.PERMITTED, np.int8)
