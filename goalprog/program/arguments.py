"""Validate a GoalProgram's arguments, with errors that name the goal at fault."""

import math
from collections.abc import Hashable, Iterable, Iterator
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from goalprog.errors import refuse
from goalprog.program.goals import key_text, label
from goalprog.program.model import require_sizes


def by_key(name: str, subject: Any, **options: Any) -> Iterator[tuple[Hashable, str, Any, Any]]:
    """Yield `(key, name for error messages, subject, option values)` for each member of a goal.

    A dict or a Series as `subject` is a family. Each option is then a single value for all members,
    or has the same keys. Any other subject is one member, with the key None.
    """
    place = f"goal {name}"
    if not hasattr(subject, "items"):
        yield None, place, subject, tuple(options.values())
        return
    members, columns = _keyed(place, subject), []
    for option, given in options.items():
        values = _keyed(place, given) if hasattr(given, "items") else dict.fromkeys(members, given)
        for key in (key for key in members if key not in values):
            raise refuse(place, f"the {option} lacks the key {key!r}")
        for key in (key for key in values if key not in members):
            raise refuse(place, f"the {option} has the key {key!r}, which the family lacks")
        columns.append(values)
    for key, member in members.items():
        yield key, f"goal {label(name, key)}", member, tuple(values[key] for values in columns)


def _keyed(place: str, family: Any) -> dict[Hashable, Any]:
    if getattr(family, "ndim", 1) != 1:
        raise refuse(place, "a family is a dict or a Series; stack() makes one of a DataFrame")
    members = {}
    for key, member in family.items():
        if key is None or key in members:
            cause = "None cannot be a key" if key is None else f"{key_text(key)} is there twice"
            raise refuse(place, cause)
        members[key] = member
    return members


def amount(place: str, name: str, value: object) -> float:
    if not (isinstance(value, Real | Decimal) and 0 <= _float(value) < math.inf):
        raise refuse(place, f"{name} must be a finite number, 0 or more, not {value}")
    require_sizes(place, f"a {name}", [float(value)])
    return float(value)


def seconds(place: str, time_limit: object) -> float:
    if not (isinstance(time_limit, Real | Decimal) and _float(time_limit) >= 0):
        raise refuse(place, f"time_limit must be in seconds, from 0 to inf, not {time_limit!r}")
    return _float(time_limit)


def penalties(place: str, penalty: Any) -> tuple[float, float]:
    """Validate a two-sided goal's penalty, and return it as (below target, above target)."""
    pair = tuple(penalty) if isinstance(penalty, Iterable) else (penalty, penalty)
    if len(pair) != 2:
        raise refuse(place, "penalty must be a number, or a pair for under and over")
    return amount(place, "penalty", pair[0]), amount(place, "penalty", pair[1])


def target_of(place: str, target: object, relative: bool, largest: float) -> float:
    if not isinstance(target, Real | Decimal):
        raise refuse(place, f"the target must be a number, not {type(target).__name__}")
    if not math.isfinite(_float(target)) or (relative and target == 0):
        raise refuse(place, f"the target must be finite{' and not 0' if relative else ''}")
    require_sizes(place, "a target", [float(target)], largest)
    return float(target)


def level_number(place: str, level: object) -> int:
    if not isinstance(level, Integral):
        raise refuse(place, "a level is a whole number")
    return int(level)


def _float(number: Real | Decimal) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf
