"""Whatever a release offered is still there, and nothing is offered by accident."""

import inspect

import pytest
from pydantic import BaseModel

import goalprog
from tests import surface
from tests.cases import ROOT

STORED = ROOT / "tests" / "stored"


@pytest.mark.parametrize(
    "recorded", sorted(STORED.glob("surface-*.txt")), ids=lambda path: path.stem
)
def test_a_recorded_surface_is_kept(recorded):
    offered = set(surface.lines())
    assert [
        line for line in recorded.read_text().splitlines() if not surface.is_kept(line, offered)
    ] == []


def test_every_parameter_of_a_public_function_is_documented():
    public = [getattr(goalprog, name) for name in goalprog.__all__]
    classes = [kind for kind in public if inspect.isclass(kind) and not issubclass(kind, BaseModel)]
    members = [
        it for kind in classes for name, it in vars(kind).items() if not name.startswith("_")
    ]
    undocumented = [
        f"{function.__qualname__}({name})"
        for function in filter(inspect.isfunction, [*public, *members, goalprog.Priorities.replace])
        for name in inspect.signature(function).parameters
        if name != "self" and f"{name}: " not in (function.__doc__ or "")
    ]
    assert undocumented == []


def test_this_versions_surface_is_recorded():
    recorded = STORED / f"surface-{goalprog.__version__}.txt"
    assert set(surface.lines()) - set(recorded.read_text().splitlines()) == set()
