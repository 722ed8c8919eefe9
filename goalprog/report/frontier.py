"""A trade-off curve as a table, sentences and a page."""

import numpy as np

from goalprog.analysis.frontier import Frontier, Tradeoff
from goalprog.report import charts, views
from goalprog.report.analysis import Analysis
from goalprog.report.pages import render
from goalprog.report.phrases import title
from goalprog.report.progress import Progress
from goalprog.tables.view import View
from goalprog.words import number


def progress(first: str, second: str, point: Tradeoff) -> Progress:
    message = f"{first} {number(point.first)}, {second} {number(point.second)}"
    return Progress("point", "optimal" if point.proven else "feasible", message, float(point.first))


def present(frontier: Frontier) -> Analysis:
    problem = frontier.points[0].assignment.problem
    first, second = (title(problem, side) for side in frontier.goals)
    curve, sentences = _table(frontier, first, second), _sentences(frontier, first, second)
    points = enumerate(frontier.points, 1)
    tables = {"frontier": curve} | {
        f"point-{k}": views.assignments(p.assignment) for k, p in points
    }

    def files() -> dict[str, bytes]:
        across, up = np.array([point[:2] for point in frontier.points], float).T
        page = render(
            "frontier.html",
            problem,
            title=f"{first} against {second}",
            sentences=sentences,
            curve=curve,
            across=charts.ticks(min(across), max(across)),
            up=charts.ticks(min(up), max(up)),
        )
        return {"frontier.html": page} | {f"{name}.csv": own.csv() for name, own in tables.items()}

    summary = {"goals": [first, second], "complete": frontier.complete, "points": curve.records()}
    return Analysis(
        summary=summary,
        sentences=sentences,
        tables=tables,
        files=files,
        inputs=problem.cohort.hashes,
        said=problem.priorities.vocabulary,
    )


def _table(frontier: Frontier, first: str, second: str) -> View:
    rows = [
        [
            k,
            float(p.first),
            float(p.second),
            *views.top_shares(p.assignment),
            frontier.in_dent(p),
            p.proven,
        ]
        for k, p in enumerate(frontier.points, 1)
    ]
    header = ["point", first, second, "top_1", "top_3", "in_dent", "proven"]
    return View("Non-dominated values (higher is better)", header, rows)


def _sentences(frontier: Frontier, first: str, second: str) -> list[str]:
    points = frontier.points
    if len(points) == 1:
        return [f"There is no trade-off: one assignment is the best for both {first} and {second}."]
    gain, loss = points[-1].second - points[0].second, points[0].first - points[-1].first
    extent = "are the whole curve" if frontier.complete else "lie on the curve, which may have more"
    dented = sum(map(frontier.in_dent, points))
    return [
        f"From the best for {first} to the best for {second}, {second} gains {number(gain)} "
        f"and {first} loses {number(loss)}.",
        f"These {len(points)} points {extent}."
        + (f" No weighting reaches the {dented} in its dents." if dented else ""),
    ]
