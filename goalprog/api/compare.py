"""Set results side by side."""

from typing import TYPE_CHECKING

from goalprog.analysis.comparison import Comparison, yardstick
from goalprog.api.call import calling
from goalprog.errors import refuse
from goalprog.report.comparison import in_one_table
from goalprog.report.result import Result, assignment_of

if TYPE_CHECKING:
    from pandas import DataFrame


def compare(**results: Result) -> "DataFrame":
    """Results of one class side by side, all measured by the first one's priorities."""
    if not results:
        raise refuse("compare", "give it results by name, as in compare(weighted=a, ordered=b)")
    assignments = {name: assignment_of(result) for name, result in results.items()}
    first = next(iter(assignments.values())).problem
    with calling() as call:
        problem = yardstick(first.cohort, first.priorities, call.clock)
    return in_one_table(Comparison.of(problem, assignments)).frame().set_index("")
