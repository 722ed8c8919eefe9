"""The public surface as lines, each a promise that every later release must keep.

Record it with `python -m tests.surface > tests/stored/surface-VERSION.txt`.
"""

import inspect
import re

import typer.main
from pydantic import BaseModel

import goalprog
from goalprog.cli import options
from goalprog.cli.app import app
from goalprog.spellings import RELEASED


def lines():
    for name in goalprog.__all__:
        yield from _of_value(name, getattr(goalprog, name))
    yield from (f"--method {method}" for method in options.MethodChoice)
    yield from (f"--backend {backend}" for backend in options.Backend)
    for name, command in typer.main.get_command(app).commands.items():
        yield f"goalprog {name}"
        yield from _of_command(f"goalprog {name}", command)


def _of_value(name, value):
    yield name
    if inspect.isfunction(value):
        yield from _of_function(name, value)
    elif inspect.isclass(value) and issubclass(value, BaseModel):
        for option, field in value.model_fields.items():
            default = (
                "required" if field.is_required() else field.get_default(call_default_factory=True)
            )
            yield f"{name}({option}={default})"
            yield from _in_the_released_spelling(name, value, option, default)
        yield from (
            _of_function(f"{name}.replace", value.replace) if hasattr(value, "replace") else ()
        )
    elif inspect.isclass(value):
        yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:])
        for member, attribute in vars(value).items():
            if not member.startswith("_") and (
                inspect.isfunction(attribute) or isinstance(attribute, property)
            ):
                yield from _of_value(f"{name}.{member}", attribute)


def _in_the_released_spelling(name, kind, option, default):
    """Each is tried, and not taken on trust."""
    if option in RELEASED:
        needed = {"name": "n", "count": {}, "at_least": 1} if name == "Custom" else {}
        needed |= {"choice": 1} if name == "Guarantee" else {}
        needed |= {"column": "c"} if name in ("Together", "Apart") else {}
        needed |= {"Clash": {"same": "c"}, "Open": {"at_most": 1}}.get(name, {})
        made = kind(**needed, **{RELEASED[option]: default}) if name != "Goal" else None
        assert made is None or getattr(made, RELEASED[option]) == default
        yield f"{name}({RELEASED[option]}={default})"
    if option == "words":
        yield f"{name}(words=cadet={default.cadet} afsc={default.afsc})"


def is_kept(line, offered):
    """An argument that was required may since have become optional."""
    function, requires, arguments = line.partition(" requires ")
    if requires and not arguments.isdecimal():
        now = (
            other.removeprefix(function + requires)
            for other in offered
            if other.startswith(function + requires)
        )
        return any(
            set(filter(None, names.split(", "))) <= set(arguments.split(", ")) for names in now
        )
    return line in offered or re.sub(r"\) at ", " = None) at ", line) in offered


def _of_function(name, function):
    required = []
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        positional = parameter.kind == parameter.POSITIONAL_OR_KEYWORD
        yield f"{name}({parameter}){f' at {place}' * positional}".replace(
            f": {inspect.formatannotation(parameter.annotation)}", ""
        )
        required += [parameter.name] * (parameter.default is parameter.empty)
    yield f"{name} requires {', '.join(required)}"


def _of_command(name, command):
    for place, parameter in enumerate(command.params):
        if parameter.param_type_name == "argument":
            yield f"{name} argument {place}"
        else:
            yield from (f"{name} {flag}" for flag in parameter.opts)
    yield f"{name} requires {sum(parameter.required for parameter in command.params)}"


if __name__ == "__main__":
    print(*lines(), sep="\n")
