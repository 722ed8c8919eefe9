"""A Pareto front as a table, sentences and a page."""

from itertools import pairwise
from typing import NamedTuple

from goalprog.analysis.frontier import AssignmentPoint, Frontier
from goalprog.methods.assignment import Assignment
from goalprog.progress import Progress
from goalprog.report.answers.analysis import Analysis
from goalprog.report.files import views
from goalprog.report.pages import charts
from goalprog.report.pages.rendering import render
from goalprog.report.wording.differences import differences, gains_and_losses
from goalprog.report.wording.figures import Figure, figures
from goalprog.report.wording.phrases import title
from goalprog.tables.view import View
from goalprog.words import listing


class Axis(NamedTuple):
    label: str
    values: list[float]
    ticks: list[float]
    """The tick values, ordered from worse to better."""


def progress(goals: tuple[str, ...], point: AssignmentPoint) -> Progress:
    shown = [
        str(figure) for name in goals for figure in figures(point.outcome, name)[:1] if figure.value
    ]
    status = "optimal" if point.proven else "feasible"
    return Progress("point", status, f"A point: {listing(shown) or 'all met'}", float(point.first))


def present(frontier: Frontier) -> Analysis:
    problem = frontier.front.points[0].outcome.problem
    names = [problem.titles.short_name(side) for side in frontier.goals]
    first, second = (title(problem, side) for side in frontier.goals)
    curve, sentences = _table(frontier, *names), _sentences(frontier, first, second)
    points, shown = enumerate(frontier.front.points, 1), _in_figures(frontier)
    tables = {"frontier": curve} | {f"point-{k}": views.assignments(p.outcome) for k, p in points}

    def files() -> dict[str, bytes]:
        page = render(
            "frontier.html",
            problem,
            title=f"{first} against {second}",
            sentences=sentences,
            points=shown,
            values=View(
                "Values (higher is better)",
                ["Point", first, second],
                [row[:3] for row in curve.rows],
            ),
            unsupported=list(map(frontier.front.is_unsupported, frontier.front.points)),
            across=_axis(frontier, 0),
            up=_axis(frontier, 1),
        )
        return {"frontier.html": page} | {
            f"{name}.csv": view.csv() for name, view in tables.items()
        }

    return Analysis(
        summary={"goals": names, "complete": frontier.front.complete, "points": curve.records()},
        sentences=sentences,
        tables=tables,
        shown=[shown],
        files=files,
        inputs=problem.instance.hashes,
    )


def _table(frontier: Frontier, first: str, second: str) -> View:
    rows = [
        [
            k,
            float(p.first),
            float(p.second),
            *views.top_shares(p.outcome),
            frontier.front.is_unsupported(p),
            p.proven,
        ]
        for k, p in enumerate(frontier.front.points, 1)
    ]
    header = ["point", first, second, "top_1", "top_3", "in_dent", "proven"]
    return View("Non-dominated values (higher is better)", header, rows)


def _of_side(assignment: Assignment, names: tuple[str, ...]) -> list[Figure]:
    return [figure for name in names for figure in figures(assignment, name)]


def _in_figures(frontier: Frontier) -> View:
    names, points = (*frontier.goals[0], *frontier.goals[1]), frontier.front.points
    columns = zip(*(_of_side(point.outcome, names) for point in points), strict=True)
    table: dict[str, list[object]] = {"Point": [*range(1, len(points) + 1)]}
    table |= {
        column[0].label: [figure.rounded for figure in column]
        for column in columns
        if any(figure.value for figure in column)
    }
    table["Some weights reach it"] = [_is_supported(frontier, point) for point in points]
    table["Proven"] = [point.proven for point in points]
    return View("The points of the curve", list(table), list(zip(*table.values(), strict=True)))


def _is_supported(frontier: Frontier, point: AssignmentPoint) -> str:
    """Whether some weighted sum of the two goals has this point as its optimum: yes, no or maybe.

    On an incomplete front, only a proven end is certain: an unfound point could beat any other.
    """
    if frontier.front.is_unsupported(point):
        return "no"
    is_an_end = point is frontier.front.points[0] or point is frontier.front.points[-1]
    return "yes" if frontier.front.complete or (is_an_end and point.proven) else "maybe"


def _axis(frontier: Frontier, side: int) -> Axis:
    """The chart axis for one of the two objectives.

    It shows the first figure that improves strictly with the objective's value. If there is none,
    it shows the value as a percentage of its range.
    """
    names, points = frontier.goals[side], frontier.front.points
    worth = [point.second if side else point.first for point in points]
    columns = zip(*(_of_side(point.outcome, names) for point in points), strict=True)
    for column in columns:
        values, sign = [figure.value for figure in column], 1 if column[0].more_is_better else -1
        steps = zip(pairwise(values), pairwise(worth), strict=True)
        if all(sign * (b - a) * (d - c) > 0 for (a, b), (c, d) in steps):
            return Axis(column[0].label, values, charts.ticks(min(values), max(values))[::sign])
    span, named = max(worth) - min(worth), title(points[0].outcome.problem, names)
    shares = [float(100 * (value - min(worth)) / (span or 1)) for value in worth]
    return Axis(f"{named}: % of the way from its worst to its best", shares, charts.ticks(0, 100))


def _sentences(frontier: Frontier, first: str, second: str) -> list[str]:
    points = frontier.front.points
    if len(points) == 1 and not frontier.front.complete:
        return [f"No trade-off between {first} and {second} was found, but that is not proven."]
    if len(points) == 1:
        return [f"There is no trade-off: one assignment is the best for both {first} and {second}."]
    names = (*frontier.goals[1], *frontier.goals[0])
    sides = gains_and_losses(differences(points[0].outcome, points[-1].outcome, names))
    change = ", but ".join(listing(side, len(side)) for side in sides if side)
    extent = (
        "are the whole curve"
        if frontier.front.complete
        else "lie on the curve, which may have more"
    )
    if not all(point.proven for point in points):
        extent = "are the best that were found, and not all are proven"
    unsupported = sum(map(frontier.front.is_unsupported, points))
    return [
        f"Going from the best for {first} to the best for {second} means {change}.",
        f"These {len(points)} points {extent}."
        + (f" {unsupported} of them cannot be reached with any weights." if unsupported else ""),
    ]
