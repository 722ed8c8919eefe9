import json
from dataclasses import replace
from pathlib import Path

from hypothesis import given

from goalprog.airforce.thesis.targets import attainable_targets
from tests.cases import about, cases, forever, problem_of
from tests.conftest import edit


@given(cases(hard=False, fancy=False))
def test_lowered_targets_are_attainable_and_lowered_least(case):
    lowered = attainable_targets(problem_of(case), forever()).target
    cut = sum(afsc["target"] for afsc in case.afscs) - lowered.sum()
    assert cut == about(min(case.shortfall("target", a) for a in case.feasible()))
    new = replace(
        case, afscs=[row | {"target": t} for row, t in zip(case.afscs, lowered, strict=True)]
    )
    assert any(not new.shortfall("target", a) for a in case.feasible())


def test_the_lowered_table_is_ready_to_run(cli, small):
    cli("targets", small, "--out", "lower")
    assert Path("lower/afscs.csv").read_text().splitlines()[1:3] == [
        "15A,2,1.1,0.65,,,,,,0.35,,0,",
        "62E1,2,1,1,,,,,,,,1,",
    ]
    edit(small, "afscs.csv", "lower/afscs.csv")
    assert json.loads(cli("run", small, "--json").stdout)["levels"][0]["value"] == 0
