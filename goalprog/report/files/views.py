"""The tables of one assignment, shared by the CSV files, the workbook, the report and pandas.

Their headers are our keys, in the spelling of the user's priorities file.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from goalprog.analysis import replan
from goalprog.analysis.causes import evident_causes
from goalprog.goals.measure import AT_LEAST, Measure
from goalprog.instance.pairs import NOWHERE
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.report.files.headings import in_the_users_words
from goalprog.report.wording import phrases
from goalprog.tables.table import Table
from goalprog.tables.view import View
from goalprog.words import capitalised, key

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,8})(\.\d+)?")
"""Matches a number. Digits with a leading zero, or ten or more, are an id and stay text."""


def saved(assignment: Assignment) -> dict[str, View]:
    """The tables that a run writes as CSV files."""
    tables = {
        "assignments": assignments(assignment),
        "goals": _as_written(assignment.problem, goals(assignment)),
    }
    if assignment.problem.instance.published is not None:
        tables["changes"] = changes(assignment)
    return tables


def sheets(assignment: Assignment) -> dict[str, View]:
    """The workbook's tables by sheet name. Numeric columns copied from the input hold numbers."""
    problem, terms = assignment.problem, assignment.problem.terms
    tables = saved(assignment) | {
        "assignments": assignments(assignment, typed=True),
        terms.key("places"): places(assignment),
        "levels": levels(assignment),
        "misses": misses(assignment),
        "choices": choices(assignment),
    }
    if not terms.is_neutral:
        return tables
    if not problem.instance.has_choices:
        del tables["choices"]
    names = {"places": terms.places} if key(terms.places) not in tables else {}
    return {
        names.get(name, name): in_the_users_words(_as_written(problem, view), problem.instance)
        for name, view in tables.items()
    }


def _as_written(problem: Problem, view: View) -> View:
    """The released spelling keeps every column that it has always had."""
    return (
        view.filled(always=2 if view.header[0] == "person" else 1)
        if problem.terms.is_neutral and view.rows
        else view
    )


def top_shares(assignment: Assignment) -> list[float]:
    """The shares who get their first choice and a top-three choice, for `top_1` and `top_3`."""
    shares = (assignment.share_within(choices) for choices in (1, 3))
    return [share if round(share, 4) in (0, 1) else round(share, 4) for share in shares]


def changes(assignment: Assignment) -> View:
    rows = [] if assignment.problem.instance.published is None else replan.changes(assignment)
    header = [assignment.problem.terms.key("person"), "change", "from", "to"]
    return View("Changes since the published assignment", header, rows)


def assignments(assignment: Assignment, typed: bool = False) -> View:
    """A row for each chosen pair, and one with an empty place for each person without any."""
    problem, listing = assignment.problem, assignment.listing
    instance, terms = problem.instance, problem.terms
    people, places = zip(*assignment.id_pairs(), strict=True)
    columns: dict[str, Any] = {
        terms.key("person"): people,
        terms.key("place"): places,
        "choice": [rank or None for rank in instance.pairs["rank"].at(listing).tolist()],
        "weight": instance.pairs["weight"].at(listing).tolist(),
        **problem.priorities.domain.person_columns(assignment),
    }
    if terms.is_neutral:
        columns = {
            name: cells for k, (name, cells) in enumerate(columns.items()) if k < 2 or any(cells)
        }
    if assignment.in_first_round is not None:
        columns["pass"] = np.where(assignment.in_first_round[listing.person], 1, 2).tolist()
    if instance.is_two_sided:
        columns[terms.key("place_score")] = instance.pairs["place_score"].at(listing).tolist()
    carried = _carried(columns, instance.people.table, typed)
    if len(listing) > len(instance.people):
        carried = {
            name: [cells[person] for person in listing.person.tolist()]
            for name, cells in carried.items()
        }
    return _as_written(problem, _by_columns(capitalised(terms.people), columns | carried))


def places(assignment: Assignment) -> View:
    problem, rank, count = assignment.problem, assignment.rank, assignment.totals()
    instance, terms, domain = problem.instance, problem.terms, problem.priorities.domain
    counted = domain.counted_in_places(assignment)
    if instance.has_choices or not terms.is_neutral:
        counted |= {
            "first_choice": rank == 1,
            "top_three": (rank > 0) & (rank <= 3),
            "listed": rank > 0,
        }
    limits = [*["target"] * ("target" in instance.places.columns), "limit", "cap"]
    columns: dict[str, Any] = {
        terms.key("place"): instance.places.ids,
        "assigned": count.tolist(),
        **{name: _numbers(instance.places.numbers(name)) for name in limits},
        **{name: assignment.totals(flags).astype(int).tolist() for name, flags in counted.items()},
        **{
            name: _numbers(assignment.totals(values) / np.where(count, count, np.nan))
            for name, values in domain.averaged_in_places(assignment).items()
        },
        "misses": _misses_by_place(assignment),
    }
    if instance.is_two_sided:
        scores = instance.pairs["place_score"].at(assignment.chosen)
        columns[terms.key("place_score")] = _numbers(assignment.totals(scores))
    if terms.is_neutral:
        columns = {name: cells for name, cells in columns.items() if set(cells) != {None}}
    return _by_columns(
        capitalised(terms.places), columns | _carried(columns, instance.places.table, typed=True)
    )


def _numbers(values: NDArray[Any]) -> list[float | None]:
    return [None if value != value else round(value, 6) for value in values.tolist()]


def _misses_by_place(assignment: Assignment) -> list[str]:
    found = defaultdict(list)
    for measure in assignment.problem.measures.values():
        if not (measure.is_for_the_class or measure.per_person):
            sizes = {miss.row: phrases.size(miss) for miss in assignment.misses(measure)}
            for place in np.flatnonzero(
                np.isin(measure.row_of, list(sizes)) & (measure.row_of != NOWHERE)
            ).tolist():
                found[place].append(f"{measure.name}: {sizes[measure.row_of[place]]}")
    return ["; ".join(found[place]) for place in range(len(assignment.problem.instance.places))]


def _carried(ours: Iterable[str], table: Table, typed: bool) -> dict[str, Any]:
    """The input columns that were not read, to be copied into an output table.

    A header that clashes with a name in `ours` gets the suffix ` (input)`. With `typed`, a column
    of numbers is converted to floats.
    """
    columns, taken = dict[str, Any](), {*map(key, ours), "pass"}
    for name in table.unused:
        header, cells = " ".join(table.headers[name].split()), table.columns[name]
        while key(header) in taken:
            header += " (input)"
        taken.add(key(header))
        is_numeric = typed and all(_PLAIN_NUMBER.fullmatch(cell) for cell in set(cells) - {""})
        columns[header] = [float(cell) if cell else None for cell in cells] if is_numeric else cells
    return columns


def _by_columns(title: str, columns: dict[str, Any]) -> View:
    return View(title, list(columns), list(zip(*columns.values(), strict=True)))


def row_header(problem: Problem) -> list[str]:
    """The columns that say which row of which goal is meant."""
    has_rows_for_people = any(measure.per_person for measure in problem.measures.values())
    return ["goal", *map(problem.terms.key, ["place", *["person"] * has_rows_for_people])]


def row_record(measure: Measure, row: int) -> dict[str, Any]:
    """The cells that identify one row of a measure, keyed by the columns of `row_header`."""
    label, key_of = measure.labels[row], measure.terms.key
    if measure.per_person:
        return {"goal": measure.name, key_of("place"): None, key_of("person"): label}
    return {"goal": measure.name, key_of("place"): label}


def goals(assignment: Assignment) -> View:
    rows, names = [], row_header(assignment.problem)
    for name, measure in assignment.problem.measures.items():
        attained, sense = assignment.attainments[name], ">=" if measure.sense == AT_LEAST else "<="
        figures = np.column_stack(attained[1:-1]).tolist()
        sizes = {miss.row: phrases.size(miss) for miss in assignment.misses(measure)}
        for row, (achieved, required, *rest) in enumerate(figures):
            bound = [None, None] if measure.form == "objective" else [sense, required]
            rows.append(
                [*map(row_record(measure, row).get, names), achieved, *bound, *rest, sizes.get(row)]
            )
    figures = ["achieved", "sense", "required", "shortfall", "surplus", "value", "miss"]
    return View("Goals", [*names, *figures], rows)


def levels(assignment: Assignment) -> View:
    name = assignment.problem.titles.short_name
    rows = [
        [
            number,
            name(level.goals),
            level.value,
            level.best,
            level.bound,
            level.status,
            level.seconds,
        ]
        for number, level in enumerate(assignment.levels, 1)
    ]
    return View("Levels", ["level", "goals", "value", "best", "bound", "status", "seconds"], rows)


def misses(assignment: Assignment) -> View:
    names, evident = row_header(assignment.problem), evident_causes(assignment)
    causes = {miss: phrases.evident_cause(miss, cause) for miss, cause in evident.items()}
    rows = [
        [
            *map(row_record(miss.measure, miss.row).get, names),
            miss.shortfall,
            phrases.size(miss),
            causes.get(miss),
        ]
        for miss in assignment.all_misses()
    ]
    return View("Misses", [*names, "shortfall", "miss", "cause"], rows)


def choices(assignment: Assignment) -> View:
    deepest = int(assignment.problem.instance.pairs["rank"].values.max(initial=0))
    unlisted, *ranked = np.bincount(assignment.rank, minlength=deepest + 1).tolist()
    if assignment.problem.instance.people.get_several:
        return View(
            "Choices received", ["choice", "seats"], [*enumerate(ranked, 1), ("none", unlisted)]
        )
    rows = [*enumerate(ranked, 1), ("none", unlisted + assignment.unplaced)]
    return View("Choices received", ["choice", assignment.problem.terms.key("people")], rows)
