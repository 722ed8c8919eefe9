"""goalprog schema"""


def schema() -> None:
    """Print the JSON Schema of the priorities file."""
    from goalprog.priorities.json_schema import json_schema
    from goalprog.report.summary import to_json

    print(to_json(json_schema()), end="")
