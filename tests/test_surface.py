"""Whatever a release offered is still there, and nothing is offered by accident."""

import pytest

import goalprog
from tests import surface
from tests.cases import ROOT

STORED = ROOT / "tests" / "stored"


@pytest.mark.parametrize(
    "recorded", sorted(STORED.glob("surface-*.txt")), ids=lambda path: path.stem
)
def test_a_recorded_surface_is_kept(recorded):
    assert set(recorded.read_text().splitlines()) - set(surface.lines()) == set()


def test_this_versions_surface_is_recorded():
    recorded = STORED / f"surface-{goalprog.__version__}.txt"
    assert set(surface.lines()) - set(recorded.read_text().splitlines()) == set()
