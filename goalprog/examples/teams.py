"""Generate synthetic students who choose topics, alone or with friends. No real person is in it."""

import numpy as np

from goalprog.tables.delimited import write_csv

_PROGRAMMES = ("biology", "chemistry", "physics")
_STUDENTS_A_TOPIC, _TEAMS_A_TOPIC, _TOPICS_A_TEACHER, _CHOICES = 6, 2, 2, 6
_GROUP_SIZES = (1, 1, 1, 1, 2, 3)
_RESTRICTED_EVERY = 5
"""One topic in this many is open to only two of the programmes."""


def team_tables(count: int, seed: int) -> dict[str, bytes]:
    random = np.random.RandomState(seed)
    topics = max(count // _STUDENTS_A_TOPIC, _CHOICES)
    names, appeal = [f"T{k + 1:02}" for k in range(topics)], random.lognormal(0, 0.5, topics)
    group = np.repeat(np.arange(count), random.choice(_GROUP_SIZES, count))[:count]
    sizes, programme = np.bincount(group), random.randint(len(_PROGRAMMES), size=count)
    choices = [
        random.choice(topics, _CHOICES, replace=False, p=appeal / appeal.sum()) for _ in sizes
    ]
    students = (
        [
            f"S{k + 1:0{len(str(count))}}",
            _PROGRAMMES[programme[their_group]],
            f"G{their_group + 1}" if sizes[their_group] > 1 else "",
            *(names[topic] for topic in choices[their_group]),
        ]
        for k, their_group in enumerate(group)
    )
    teams = (
        [
            f"{names[topic]}{letter}",
            names[topic],
            f"Teacher {topic // _TOPICS_A_TEACHER + 1}",
            3,
            5,
            "" if (topic + 1) % _RESTRICTED_EVERY else "; ".join(_PROGRAMMES[:2]),
        ]
        for topic in range(topics)
        for letter in "abcdefgh"[:_TEAMS_A_TOPIC]
    )
    ranks = (f"Choice {k + 1}" for k in range(_CHOICES))
    return {
        "students.csv": write_csv(["Student", "Programme", "Group", *ranks], students),
        "teams.csv": write_csv(["Team", "Topic", "Teacher", "Min", "Max", "Open to"], teams),
    }
