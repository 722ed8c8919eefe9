"""A method's failure as the public error that says why."""

from collections.abc import Callable

from goalprog.errors import ConflictError, NoAssignmentError
from goalprog.methods.failures import NoSolutionError, RulesConflictError
from goalprog.report.phrases import demand, strain
from goalprog.report.reasons import reason_text
from goalprog.words import plural

_TIERS = {None: "", 1: " in the first tier", 2: " once the first tier is fixed"}


def worded(error: BaseException, said: Callable[[str], str] = str) -> BaseException:
    """Any other error is returned as it is."""
    if isinstance(error, RulesConflictError):
        rules = [f"{rule.name}: {demand(rule, row)}." for rule, row in error.rows]
        rules += [f"{error.pool.measure.name}: {strain(error.pool)}"] if error.pool else []
        pinned = f", with {plural(error.pinned, 'cadet')} pinned" if error.pinned else ""
        return ConflictError([*map(said, rules)], said(_TIERS[error.tier] + pinned))
    if isinstance(error, NoSolutionError):
        numerical = error.reason is not None and error.reason.is_numerical
        return NoAssignmentError(reason_text(error.reason) or "" if numerical else "")
    return error
