"""Normalised weights as a table."""

from goalprog.methods.normalise import Normalisation
from goalprog.methods.problem import Problem
from goalprog.report.analysis import Analysis
from goalprog.tables.view import View


def present(problem: Problem, found: Normalisation) -> Analysis:
    rows = [[*key, *maximum, found.weight(*key)] for key, maximum in found.maxima.items()]
    table = View(
        "Normalised weights: shortfall gives the penalty, surplus the reward",
        ["goal", "kind", "maximum", "bound", "proven", "weight"],
        rows,
    )
    return Analysis(
        summary={"maxima": table.records()},
        sentences=[
            "To use them, put `normalise: true` in the file. They multiply its own weights."
        ],
        tables={"weights": table},
        inputs=problem.cohort.hashes,
        said=problem.priorities.vocabulary,
    )
