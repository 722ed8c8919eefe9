"""A JSON Schema of the priorities file, from which editors complete and check it."""

from typing import Any

from pydantic.json_schema import models_json_schema

from goalprog.goals.custom import Custom
from goalprog.goals.fields import Frozen
from goalprog.priorities.checking import goal_keys
from goalprog.priorities.schema import FORMAT_VERSION, BasePriorities
from goalprog.terms import Terms

_MATCHES = [
    ("Custom", "count"),
    ("Custom", "share"),
    ("Placed", "people"),
    ("Guarantee", "people"),
    ("Stability", "people"),
]
_NAMES = {"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}
_OFF = {"enum": [None, False, "off"]}


def json_schema(kind: type[BasePriorities], terms: Terms) -> dict[str, Any]:
    """Build the schema from the Pydantic models, extended with the shorthand that files allow.

    With neutral terms it has only the neutral spellings and goals. Otherwise it has everything.
    """
    domain = kind.domain
    kinds = domain.goals_offered(terms)
    models: list[type[Frozen]] = [kind, domain.data_model, Custom, *kinds]
    definitions = models_json_schema([(model, "validation") for model in models])[1]["$defs"]
    root: dict[str, Any] = definitions.pop(kind.__name__)
    definitions["Data"] = definitions.pop(domain.data_model.__name__) | {"title": "Data"}
    del definitions["Goal"]
    _widen_goals(definitions, ["Custom", *(goal.__name__ for goal in kinds)])
    _widen_data(definitions["Data"])
    word = {"anyOf": [*_NAMES["anyOf"], {"type": "null"}]}
    definitions["Words"]["properties"] = dict.fromkeys(
        ["person", "people", "place", "places"], word
    )
    definitions["Level"]["properties"]["goals"] = _NAMES

    def options(*names: str) -> dict[str, Any]:
        return {"anyOf": [*({"$ref": f"#/$defs/{name}"} for name in names), _OFF]}

    properties = root["properties"]
    if terms.is_neutral:
        description = BasePriorities.model_fields["eligible"].description
        properties["eligible"] = {"enum": ["listed", "all"], "description": description}
    for name in domain.may_be_off:
        properties[name]["anyOf"].append(_OFF)
    properties["levels"]["items"] = {"anyOf": [_NAMES, {"$ref": "#/$defs/Level"}]}
    properties["places_each"]["anyOf"] += [{"type": "integer"}, {"$ref": "#/$defs/FromColumn"}]
    definitions["Clash"]["properties"]["same"]["anyOf"].append({"type": "string"})
    properties["titles"]["additionalProperties"] = {"type": "string"}
    properties |= {
        "version": {"const": FORMAT_VERSION},
        "extends": {"type": "string", "description": "A priorities file to inherit from."},
        "data": {"anyOf": [{"$ref": "#/$defs/Data"}, {"type": "string"}]},
        "goals": {
            "type": "object",
            "properties": {
                name: options(goal.__name__, "Custom")
                for name, (goal, _) in goal_keys(kinds).items()
            },
            "additionalProperties": options("Custom", "Guarantee"),
        },
    }
    for model in (root, *definitions.values()):
        hidden = domain.unfamiliar_keys if terms.is_neutral else ()
        named = {name: value for name, value in model["properties"].items() if name not in hidden}
        model["properties"] = named | {terms.key(name): value for name, value in named.items()}
    heading = {"title": "goalprog priorities", "description": "A goalprog priorities file."}
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return dialect | root | heading | {"$defs": definitions}


def _widen_goals(definitions: dict[str, Any], names: list[str]) -> None:
    for name in names:
        properties = definitions[name]["properties"]
        for implied in ("side", "name"):
            properties.pop(implied, None)
        properties["places"]["anyOf"].append({"type": "string"})
    del definitions["Custom"]["required"]  # the rest may come from the file that this one extends
    for name, option in _MATCHES:
        definitions[name]["properties"][option]["anyOf"] = [{"type": "object"}]


def _widen_data(data: dict[str, Any]) -> None:
    del data["required"]
    properties = data["properties"]
    for option in ("people", "places", "ignore"):
        properties[option] = {"description": properties[option]["description"], **_NAMES}
    properties["columns"] = {"description": properties["columns"]["description"], "type": "object"}
    properties["path"] = {
        "type": "string",
        "description": "A folder or a workbook that holds the tables.",
    }
