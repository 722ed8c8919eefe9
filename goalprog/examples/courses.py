"""Generate synthetic students and their ratings of course sections. No real person is in it."""

import numpy as np

from goalprog.tables.delimited import write_csv

_COURSES, _SECTIONS_A_COURSE, _COURSES_RATED = 12, 2, 7
_DAYS = ("Mon Wed", "Tue Thu")
_TIMES = (("09:00", "10:15"), ("10:00", "11:15"), ("11:15", "12:30"), ("14:00", "15:15"))
_SEATS_TO_SPARE = 1.1


def course_tables(count: int, seed: int) -> dict[str, bytes]:
    random = np.random.RandomState(seed)
    ids = [f"S{k + 1:0{len(str(count))}}" for k in range(count)]
    wants, appeal = random.choice([3, 4, 4], count), random.lognormal(0, 0.5, _COURSES)
    seats = _SEATS_TO_SPARE * wants.sum() / (_COURSES * _SECTIONS_A_COURSE)
    sections = [
        [
            f"C{101 + course}-{number + 1}",
            f"C{101 + course}",
            int(np.ceil(seats * random.uniform(0.8, 1.2))),
            _DAYS[random.randint(len(_DAYS))],
            *_TIMES[random.randint(len(_TIMES))],
        ]
        for course in range(_COURSES)
        for number in range(_SECTIONS_A_COURSE)
    ]
    ratings = []
    for student in ids:
        rated = random.choice(_COURSES, _COURSES_RATED, replace=False, p=appeal / appeal.sum())
        ratings += [
            [student, sections[_SECTIONS_A_COURSE * course + number][0], _COURSES_RATED - position]
            for position, course in enumerate(rated)
            for number in range(_SECTIONS_A_COURSE)
        ]
    return {
        "students.csv": write_csv(["Student", "Courses"], zip(ids, wants.tolist(), strict=True)),
        "sections.csv": write_csv(["Section", "Course", "Seats", "Days", "Start", "End"], sections),
        "ratings.csv": write_csv(["Student", "Section", "Rating"], ratings),
    }
