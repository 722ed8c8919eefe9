"""Normalised weights as a table."""

from goalprog.methods.normalise import Normalisation
from goalprog.methods.problem import Problem
from goalprog.report.answers.analysis import Analysis
from goalprog.tables.view import View

_WEIGHTS = {"shortfall": "misses (penalty)", "surplus": "surplus (reward)"}


def present(problem: Problem, found: Normalisation) -> Analysis:
    rows = [[*key, *maximum, found.weight(*key)] for key, maximum in found.maxima.items()]
    table = View(
        "Normalised weights: shortfall gives the penalty, surplus the reward",
        ["goal", "kind", "maximum", "bound", "proven", "weight"],
        rows,
    )
    for_people = [
        [problem.titles.of(goal), _WEIGHTS[kind], round(most, 2), proven, weight]
        for goal, kind, most, _, proven, weight in table.rows
    ]
    header = ["Goal", "Of its", "Largest total", "Proven", "Weight"]
    return Analysis(
        summary={"maxima": table.records()},
        sentences=[
            "To use them, put `normalise: true` in the file. They multiply its own weights."
        ],
        tables={"weights": table},
        shown=[View("Normalised weights", header, for_people)],
        inputs=problem.instance.hashes,
    )
