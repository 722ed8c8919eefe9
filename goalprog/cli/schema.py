"""goalprog schema"""


def schema() -> None:
    """Print the JSON Schema of the priorities file."""
    from goalprog import Priorities
    from goalprog.priorities.json_schema import json_schema
    from goalprog.report.files.summary import to_json
    from goalprog.spellings import RELEASED_TERMS

    print(to_json(json_schema(Priorities, RELEASED_TERMS)), end="")
