"""The synthetic examples, by name."""

from collections.abc import Callable
from importlib.resources import files
from typing import NamedTuple

from goalprog.airforce.catalogue import CLASS_SIZE
from goalprog.airforce.synthetic import synthetic_tables
from goalprog.examples.courses import course_tables
from goalprog.examples.reviews import review_tables
from goalprog.examples.students import student_tables
from goalprog.examples.teams import team_tables
from goalprog.spellings import RELEASED_TERMS
from goalprog.terms import Terms


class Example(NamedTuple):
    tables: Callable[[int, int], dict[str, bytes]]
    """Generates the example's files, by name, from the number of people and a seed."""
    usual_size: int
    spelling: Terms = Terms()


EXAMPLES = {
    "cadets": Example(synthetic_tables, CLASS_SIZE, RELEASED_TERMS),
    "students": Example(student_tables, 240),
    "teams": Example(team_tables, 120),
    "reviews": Example(review_tables, 40),
    "courses": Example(course_tables, 200),
}


def example_files(name: str, size: int | None, seed: int) -> dict[str, bytes]:
    priorities, example = files(__package__) / f"{name}.yaml", EXAMPLES[name]
    return {
        "priorities.yaml": priorities.read_bytes(),
        **example.tables(size or example.usual_size, seed),
    }
