"""Generate a synthetic class of students and projects. No real person is in it."""

import numpy as np

from goalprog.tables.delimited import write_csv

_MAJORS = ("biology", "computing", "design", "economics", "mechanics")
_STUDENTS_A_PROJECT, _PROJECTS_A_SUPERVISOR, _CHOICES, _MOST_PROJECTS = 8, 3, 5, 45


def student_tables(count: int, seed: int) -> dict[str, bytes]:
    """Students who list projects, and projects that score the students."""
    random = np.random.RandomState(seed)
    projects = int(np.clip(count // _STUDENTS_A_PROJECT, _CHOICES, _MOST_PROJECTS))
    codes = [f"P{k + 1:02}" for k in range(projects)]
    major, topic = (random.randint(len(_MAJORS), size=size) for size in (count, projects))
    grade, suits = random.beta(5, 2, count), major[:, None] == topic
    liking = (
        random.lognormal(0, 0.6, projects) * (1 + 2 * suits) / random.exponential(size=suits.shape)
    )
    choices = np.argsort(-liking, axis=1, kind="stable")[:, :_CHOICES]
    scores = np.clip(7 * grade[:, None] + 2 * suits + random.normal(0, 1, suits.shape), 0, 10)
    places = np.ceil(1.15 * count / projects * random.uniform(0.7, 1.3, projects)).astype(int)
    team = np.arange(projects) // _PROJECTS_A_SUPERVISOR
    limits = np.ceil(0.92 * np.bincount(team, places)).astype(int)

    ids = [f"S{k + 1:0{len(str(count))}}" for k in range(count)]
    students = (
        [
            ids[k],
            _MAJORS[major[k]],
            round(4 * grade[k], 2),
            *(codes[project] for project in choices[k]),
        ]
        for k in range(count)
    )
    offered = (
        [codes[k], _MAJORS[topic[k]], places[k], f"Supervisor {team[k] + 1}", limits[team[k]]]
        for k in range(projects)
    )
    return {
        "students.csv": write_csv(
            ["Student", "Major", "GPA", *(f"Choice {k + 1}" for k in range(_CHOICES))], students
        ),
        "projects.csv": write_csv(
            ["Project", "Topic", "Places", "Supervisor", "Supervisor limit"], offered
        ),
        "scores.csv": write_csv(
            ["Student", *codes],
            ([student, *row] for student, row in zip(ids, scores.round(1).tolist(), strict=True)),
        ),
    }
