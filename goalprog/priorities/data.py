"""The key `data` of a priorities file."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from goalprog.goals.fields import Frozen, OneOrMany, Text

Scale = Annotated[
    Literal[1, 100], BeforeValidator(lambda value: {"1": 1, "100": 100}.get(str(value), value))
]
Names = Annotated[tuple[Text, ...], OneOrMany]
Files = Annotated[Names, Field(min_length=1)]


class Data(Frozen):
    """Where the tables are, relative to this file, and how to read them."""

    people: Files = Field(description="A file or `book.xlsx#Sheet`, or a list of them.")
    places: Files = Field(description="A file or `book.xlsx#Sheet`, or a list of them.")
    published: str | None = Field(
        default=None, description="The assignment that fewest_moves keeps to."
    )
    choose_by: Text | None = Field(
        default=None,
        description="People choose a value of this column of the places, such as a topic.",
    )
    weight_scale: Scale | None = Field(default=None, description="What the weights run to.")
    columns: dict[str, Names | None] | None = Field(
        default=None, description="Ours to yours, as in {person: Student ID, cap: Seats}."
    )
    pairs: dict[str, str] | None = Field(
        default=None,
        description="Tables with a number for pairs of a person and a place: weight, rank, "
        "place_score, place_rank, or any other for a custom goal.",
    )
    ignore: Names | None = Field(
        default=None, description="Sheets and columns that are not meant to be read."
    )
