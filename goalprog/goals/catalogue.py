"""Find the goals that a priorities file can name."""

import pkgutil
from importlib import import_module
from types import ModuleType

from goalprog.goals import builtin
from goalprog.goals.base import Goal


def goals_in(module: ModuleType) -> tuple[type[Goal], ...]:
    """The Goal subclasses that are defined in a module and set `family` themselves."""
    return tuple(
        kind
        for kind in vars(module).values()
        if isinstance(kind, type) and issubclass(kind, Goal) and "family" in vars(kind)
        if kind.__module__ == module.__name__
    )


BUILT_IN = tuple(
    kind
    for module in pkgutil.iter_modules(builtin.__path__, f"{builtin.__name__}.")
    for kind in goals_in(import_module(module.name))
)
