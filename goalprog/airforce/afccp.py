"""Write an assignment in the format that afccp loads."""

from goalprog.airforce.reading.folders import afccps_solutions_file
from goalprog.methods.assignment import Assignment
from goalprog.reading.assignments import UNMATCHED
from goalprog.tables.view import View


def solution_file_names(assignment: Assignment) -> list[str]:
    """The solution's file names: `Solutions.csv`, and afccp's name if the class is from afccp."""
    return [
        "Solutions.csv",
        *filter(None, [afccps_solutions_file(assignment.problem.instance.data)]),
    ]


def solution(assignment: Assignment) -> bytes:
    rows = [(cadet, afsc or UNMATCHED) for cadet, afsc in assignment.id_pairs()]
    return View("Solutions", ["Cadet", "goalprog"], rows).csv()
