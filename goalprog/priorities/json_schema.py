"""A JSON Schema of the priorities file, from which editors complete and check it."""

from typing import Any

from pydantic.json_schema import models_json_schema

from goalprog.goals.catalogue import BUILT_IN, YIELDING
from goalprog.goals.custom import Custom
from goalprog.goals.fields import Frozen
from goalprog.priorities.loading import GOAL_KEYS, Data
from goalprog.priorities.schema import FORMAT_VERSION, Priorities

_MATCHES = [("Custom", "count"), ("Custom", "share"), ("Placed", "cadets"), ("Guarantee", "cadets")]


def json_schema() -> dict[str, Any]:
    """The models' own schemas, widened by the shorthand that only the file has."""
    goals: list[type[Frozen]] = [Custom, *BUILT_IN]
    models: list[type[Frozen]] = [Priorities, Data, *goals]
    definitions = models_json_schema([(model, "validation") for model in models])[1]["$defs"]
    root: dict[str, Any] = definitions.pop("Priorities")
    del definitions["Goal"]
    for goal in goals:
        properties = definitions[goal.__name__]["properties"]
        for implied in ("side", "name"):
            properties.pop(implied, None)
        properties["afscs"]["anyOf"].append({"type": "string"})
    for partial in ("Custom", "Data"):  # the rest may come from the file that this one extends
        del definitions[partial]["required"]
    for goal_name, option in _MATCHES:
        definitions[goal_name]["properties"][option]["anyOf"] = [{"type": "object"}]
    names = {"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}
    word = {"anyOf": [*names["anyOf"], {"type": "null"}]}
    definitions["Words"]["properties"] = dict.fromkeys(["cadet", "cadets", "afsc", "afscs"], word)
    definitions["Data"]["properties"]["path"] = {
        "type": "string",
        "description": "A folder or a workbook that holds the tables.",
    }
    definitions["Level"]["properties"]["goals"] = names
    data = definitions["Data"]["properties"]
    for option in ("cadets", "afscs", "ignore"):
        data[option] = {"description": data[option].get("description", "Likewise."), **names}
    data["columns"] = {"description": data["columns"]["description"], "type": "object"}

    off = {"enum": [None, False, "off"]}

    def settings(*kinds: str) -> dict[str, Any]:
        return {"anyOf": [*({"$ref": f"#/$defs/{kind}"} for kind in kinds), off]}

    properties = root["properties"]
    properties["usafa_limit"]["anyOf"].append(off)
    properties["levels"]["items"] = {"anyOf": [names, {"$ref": "#/$defs/Level"}]}
    properties["titles"]["additionalProperties"] = {"type": "string"}
    properties |= {
        "version": {"const": FORMAT_VERSION},
        "extends": {"type": "string", "description": "A priorities file to inherit from."},
        "data": {"anyOf": [{"$ref": "#/$defs/Data"}, {"type": "string"}]},
        "goals": {
            "type": "object",
            "properties": {
                name: settings(goal.__name__, *["Custom"] * (name in YIELDING))
                for name, (goal, _) in GOAL_KEYS.items()
            },
            "additionalProperties": settings("Custom", "Guarantee"),
        },
    }
    heading = {"title": "goalprog priorities", "description": "A goalprog priorities file."}
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return dialect | root | heading | {"$defs": definitions}
