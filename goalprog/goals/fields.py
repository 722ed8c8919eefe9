"""The field types of goals and priorities, with validators that parse them from text."""

from typing import Annotated, Any, TypeAlias

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    WrapValidator,
    model_validator,
)

from goalprog.spellings import ReleasedAttributes, with_neutral_keys
from goalprog.tables.cells import LARGEST_AMOUNT, parse_number
from goalprog.words import quoted


class Frozen(ReleasedAttributes, BaseModel):
    """Settings that cannot be changed, and whose keys may have either spelling."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _take_either_spelling(cls, given: Any) -> Any:
        return with_neutral_keys(given, kept=cls.model_fields) if isinstance(given, dict) else given


class Percentage(float):
    """A number that was written with a percent sign, so that likely mistakes can be detected."""


def _keeping_percent_sign(value: Any, check: ValidatorFunctionWrapHandler) -> float:
    number: float = check(_number(value))
    signed = isinstance(value, Percentage) or (isinstance(value, str) and value.endswith("%"))
    return Percentage(number) if signed else number


def _number(value: Any) -> Any:
    """Parse text such as `7e-5` or `5%` as a number. Other values are returned unchanged."""
    if value == "":
        raise ValueError("this is empty; give a number")
    try:
        return parse_number(value, None) if isinstance(value, str) else value
    except ValueError as error:
        raise ValueError(f"{quoted(value)} {error}") from None


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _one_or_many(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else value


def _shape(value: Any) -> str:
    return "<map>" if isinstance(value, dict) else "<one>"


class FromColumn(Frozen):
    column: Annotated[str, Field(description="The name of a column.")]


def _shape_of_bound(value: Any) -> str:
    named = isinstance(value, FromColumn) or (isinstance(value, dict) and [*value] == ["column"])
    return "<column>" if named else _shape(value)


_NUMBER_SCHEMA = WithJsonSchema({"type": ["number", "string"], "pattern": r"^[-+0-9.eE]+ ?%?$"})
_FROM_TEXT = WrapValidator(_keeping_percent_sign)
AnyCase = BeforeValidator(_lower)
OneOrMany = BeforeValidator(_one_or_many)

Number: TypeAlias = Annotated[
    float, Field(ge=-LARGEST_AMOUNT, le=LARGEST_AMOUNT), _FROM_TEXT, _NUMBER_SCHEMA
]
Amount: TypeAlias = Annotated[float, Field(ge=0, le=1e9), _FROM_TEXT, _NUMBER_SCHEMA]
Share: TypeAlias = Annotated[float, Field(ge=0, le=1), _FROM_TEXT, _NUMBER_SCHEMA]
Text: TypeAlias = Annotated[
    str,
    BeforeValidator(lambda value: str(value) if isinstance(value, int | float) else value),
    WithJsonSchema({"type": ["string", "number", "boolean"]}),
]

AmountByPlace: TypeAlias = Annotated[
    Annotated[Amount, Tag("<one>")] | Annotated[dict[str, Amount], Tag("<map>")],
    Discriminator(_shape),
]
"""One amount for every place, or a map from place to amount in which `default` covers the rest."""
Bound: TypeAlias = Annotated[
    Annotated[Number, Tag("<one>")]
    | Annotated[dict[str, Number], Tag("<map>")]
    | Annotated[FromColumn, Tag("<column>")],
    Discriminator(_shape_of_bound),
]
