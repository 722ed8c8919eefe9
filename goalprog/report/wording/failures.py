"""Convert a method's internal failure to a public error with a readable message."""

from goalprog.errors import ConflictError, NoAssignmentError
from goalprog.methods.failures import NoSolutionError, RulesConflictError
from goalprog.methods.supply import Pool
from goalprog.report.wording.phrases import demand, oversized, strain
from goalprog.report.wording.reasons import reason_text


def worded(error: BaseException) -> BaseException:
    """The public error for a RulesConflictError or a NoSolutionError, or else `error` unchanged."""
    if isinstance(error, RulesConflictError):
        rules = [f"{rule.name}: {demand(rule, row)}." for rule, row in error.rows]
        if evident := error.evident:
            cause = strain(evident) if isinstance(evident, Pool) else oversized(evident)
            rules.append(f"{evident.measure.name}: {cause}")
        pinned = f", with {error.terms.count_people(error.pinned)} pinned" if error.pinned else ""
        return ConflictError(rules, error.stage + pinned)
    if isinstance(error, NoSolutionError):
        is_numerical = error.reason is not None and error.reason.is_numerical
        return NoAssignmentError(reason_text(error.reason) or "" if is_numerical else "")
    return error
