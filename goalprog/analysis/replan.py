"""Solve again after the tables have changed, moving as few people as the priorities allow."""

from typing import Literal, NamedTuple

from goalprog.errors import refuse
from goalprog.goals.builtin.placement import FewestMoves
from goalprog.methods.assignment import Assignment
from goalprog.methods.ordered import Lexicographic
from goalprog.methods.problem import Problem
from goalprog.priorities.checking import Kind
from goalprog.priorities.schema import Level


class Change(NamedTuple):
    person: str
    kind: Literal["moves", "joins", "withdrew"]
    source: str | None
    destination: str | None


def with_fewest_moves(priorities: Kind, problem: Problem, level: int | None) -> Kind:
    """Give `fewest_moves` a level of its own, counted from 1.

    By default it keeps the level that the priorities give it. Failing that it follows the last
    level that can be missed, so that nobody is moved merely for someone else's preference. In a
    matching, hard goals such as `cap` do not count as such a level.
    """
    if not problem.method.weighs_the_goals:
        raise refuse("method", "re-planning needs the lexicographic or the weighted method")
    if problem.has_goal(FewestMoves) and level is None:
        return priorities

    has_steps = any(goal.in_steps for goal in priorities.goals)
    is_a_matching, levels, usual_position = has_steps or problem.instance.is_two_sided, [], 0
    for solved in problem.levels:
        measures = map(problem.measures.__getitem__, solved.goals)
        if kept := [
            it for it in measures if not (it.is_later_step or isinstance(it.goal, FewestMoves))
        ]:
            levels.append(
                Level.of(
                    (it.family if it.goal.in_steps else it.name for it in kept), solved.tolerance
                )
            )
            if any(it.form != "objective" and not (it.hard and is_a_matching) for it in kept):
                usual_position = len(levels)
    if level is not None and not 1 <= level <= len(levels) + 1:
        raise refuse("--level", f"choose from 1 to {len(levels) + 1}")
    levels.insert(usual_position if level is None else level - 1, Level.of([FewestMoves.family]))
    added = [] if problem.has_goal(FewestMoves) else [FewestMoves()]
    return priorities.replace(
        goals=[*priorities.goals, *added], levels=levels, method=Lexicographic.name
    )


def changes(assignment: Assignment) -> list[Change]:
    """Who moves, joins or has withdrawn since the published assignment, with the movers first."""
    instance = assignment.problem.instance
    published, found = instance.published or {}, []
    for position, (person, now) in enumerate(
        zip(instance.people.ids, assignment.place_names, strict=True)
    ):
        before = instance.published_names(person)
        if sorted(map(instance.places.find, before)) != assignment.places_of(position):
            found.append(
                Change(person, "moves" if before else "joins", "; ".join(before) or None, now)
            )
    found += [
        Change(person, "withdrew", "; ".join(instance.published_names(person)), None)
        for person in published
        if person not in instance.people.positions
    ]
    return sorted(found, key=lambda change: change.kind != "moves")
