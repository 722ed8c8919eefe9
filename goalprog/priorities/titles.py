"""What people read for a goal's name."""

import re
from collections.abc import Mapping

USUAL_TITLES = {
    "target": "Targets",
    "overclass": "Overclass limits",
    "cap": "Caps",
    "mandatory": "Mandatory degrees",
    "desired": "Desired degrees",
    "permitted": "Permitted degrees",
    "usafa": "USAFA balance",
    "percentile": "Percentile balance",
    "preference": "Preference share",
    "preference_order": "Cadet choices",
    "fewest_moves": "Fewest moves",
    "placed": "Everyone placed",
    "choices": "Fairness by choice",
    "guarantee": "Guarantee",
    "afsc_preference": "AFSC choices",
    "usafa_limit": "USAFA limit",
    "utility": "Utility",
}
_SIDES = {"_min": " (minimum)", "_max": " (maximum)"}


def title_of(name: str, family: str, titles: Mapping[str, str]) -> str:
    """A side or a step that has no title of its own is named after its family."""
    if name in titles:
        return titles[name]
    if name == family:
        return name[:1].upper() + name[1:].replace("_", " ")
    whole, part = title_of(family, family, titles), name.removeprefix(family)
    return whole + (_SIDES.get(part) or f" ({re.sub('_', ' ', part).strip()})")
