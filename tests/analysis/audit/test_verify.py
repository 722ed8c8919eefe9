"""verify confirms what is true, and refutes what was changed or forged."""

import json
import shutil
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from operator import getitem
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import goalprog as gp
from goalprog.analysis.audit.figures import NOT_FIGURES
from goalprog.api.result import assignment_of
from goalprog.engine.search import strategies
from goalprog.engine.solvers import panel
from tests.cases import cases, inputs
from tests.conftest import edit, forge


def verify(cli, folder, *options, code=0):
    found = json.loads(cli("verify", folder, "--json", *options, code=code).stdout)
    assert found["verdict"] == {0: "confirmed", 5: "refuted", 6: "unconfirmed"}[code]
    return found


def objections(found):
    lines = [*found["checks"], *found["levels"]]
    return " ".join(line["detail"] for line in lines if line["verdict"] == found["verdict"])


@pytest.mark.parametrize("method", ["lexicographic", "weighted", "tiered", "classic", "original"])
def test_every_method_is_confirmed_by_highs_alone(cli, small, method, monkeypatch):
    if method in ("classic", "original"):
        Path("afscs.csv").write_text("afsc,target,overclass\n15A,1,2\n62E1,1,2\nNA,1,2")
    summary = json.loads(cli("run", small, "--method", method, "--out", "run", "--json").stdout)
    monkeypatch.setattr(panel, "SOLVERS", {"highs": panel.SOLVERS["highs"]})
    monkeypatch.delattr(strategies, "search")
    monkeypatch.delattr(strategies, "solve_as_flow")
    levels = [level for level in verify(cli, "run")["levels"] if level["level"]]
    assert [level["bound"] for level in levels] == [level["best"] for level in summary["levels"]]


@settings(max_examples=settings.default.max_examples // 2)
@given(cases(), st.data())
def test_an_assignment_is_confirmed_exactly_when_it_is_optimal(case, data):
    assume(case.feasible())
    _, priorities = inputs(case)
    with TemporaryDirectory() as name:
        folder = Path(name)
        for table in ("cadets", "afscs"):
            pd.DataFrame(getattr(case, table)).to_csv(folder / f"{table}.csv", index=False)
        cohort = gp.read_cohort(folder / "cadets.csv", folder / "afscs.csv")

        def verdict():
            return gp.verify(folder).summary()["verdict"]

        gp.solve(cohort, priorities).write(folder)
        assert verdict() == "confirmed"
        strict, codes = replace(case, tolerances={}), data.draw(st.sampled_from(case.feasible()))
        forge(cohort, inputs(strict)[1], codes, folder)
        assert verdict() == ("confirmed" if codes in strict.survivors()[0][-1] else "refuted")


def test_a_forged_summary_is_refuted_at_the_level_that_falls_short(cli, small):
    forge(*gp.load(small), ["15A", "62E1", "62E1", "NA", "NA"], "run")
    found = verify(cli, "run", code=5)
    assert {check["verdict"] for check in found["checks"]} == {"confirmed"}
    assert (found["levels"][0]["claimed"], found["levels"][0]["found"]) == (-200, -100)


@pytest.mark.parametrize(
    ("file", "old", "new", "objection"),
    [
        ("run/assignments.csv", "c5,15A", "c5,NA", "changed after the run"),
        ("run/assignments.csv", "c5,15A", "c6,15A", "not in the cadet table"),
        ("run/assignments.csv", "c4,NA,1", "c4,NA,2", "c4, choice is 2"),
        ("run/goals.csv", "target,62E1,2", "target,62E1,3", "target 62E1, achieved is 3"),
        ("run/goals.csv", "1 cadet short", "met", "miss is met"),
        ("run/summary.json", '"bound": -100.0', '"bound": -101', "its bound is given as -101"),
        ("run/summary.json", '"top_1": 0.8', '"top_1": 0.9', "top_1 is 0.9"),
        ("run/summary.json", '"value": -100.0,\n      "b', '"value": 0,\n "b', "levels, 1, value"),
        ("run/summary.json", '"best": -100.0', '"best": 0', "its best is given as 0"),
        ("run/resolved.yaml", "gap: 1.0e-06", "gap: 0.5", "differ on gap"),
        ("cadets.csv", "0.45", "0.46", "cadets.csv has changed"),
    ],
)
def test_a_changed_file_is_refuted(cli, small, file, old, new, objection):
    cli("run", small, "--out", "run")
    edit(Path(file), old, new)
    assert objection in objections(verify(cli, "run", code=5))


@pytest.mark.parametrize("method", ["lexicographic", "tiered"])
@pytest.mark.parametrize("count", [0, 1, 5])
def test_a_summary_with_other_levels_is_refuted(cli, small, method, count):
    summary = json.loads(cli("run", small, "--method", method, "--out", "run", "--json").stdout)
    summary["levels"] = (summary["levels"] * 3)[:count]
    Path("run/summary.json").write_text(json.dumps(summary))
    assert "levels has" in objections(verify(cli, "run", code=5))


def test_a_broken_hard_rule_is_refuted(cli, small):
    forge(*gp.load(small), ["62E1", "62E1", "62E1", "NA", "15A"], "run")
    assert "usafa_limit" in objections(verify(cli, "run", code=5))


def test_a_first_tier_that_was_not_the_best_is_refuted(cli, small):
    cohort, priorities = gp.load(small)
    true = gp.solve(cohort, priorities.replace(method="tiered"))._assignment
    nobody = ~true.is_placed
    gp.Result(replace(true, in_first_round=nobody)).write("run")
    verify(cli, "run", code=5)


@pytest.mark.parametrize("best", [-200, 0])
def test_a_false_best_behind_a_tolerance_is_refuted(cli, small, best):
    edit(small, "  - target", "  - {goals: target, tolerance: {absolute: 300}}")
    edit(small, "  - [mandatory, overclass, percentile]\n", "")
    summary = json.loads(cli("run", small, "--out", "run", "--json").stdout)
    assert (summary["levels"][0]["value"], summary["levels"][0]["best"]) == (-200, -100)
    verify(cli, "run")
    summary["levels"][0] |= {"best": best, "bound": best}
    Path("run/summary.json").write_text(json.dumps(summary))
    assert verify(cli, "run", code=5)["levels"][0]["verdict"] == "refuted"


def test_no_time_or_no_claim_is_unconfirmed(cli, small):
    cli("run", small, "--out", "run")
    assert "time limit" in objections(verify(cli, "run", "--time-limit", 0, code=6))
    forge(*gp.load(small), ["15A", "62E1", "62E1", "NA", "NA"], "hasty", "feasible")
    assert "did not claim a proof" in objections(verify(cli, "hasty", code=6))


def test_a_replan_a_repeat_in_place_and_normalised_weights_are_confirmed(cli, small):
    cli("run", small, "--out", "run")
    cli("replan", small, "run", "--out", "again", "--level", 1)
    verify(cli, "again")
    edit(Path("again/changes.csv"), "to\n", "to\nc4,moves,15A,NA\n")
    assert "changes.csv has 1 entries" in objections(verify(cli, "again", code=5))
    cli("run", "run/resolved.yaml", "--out", "run", "--method", "weighted")
    verify(cli, "run")
    edit(small, "levels:", "normalise: true\nlevels:")
    cli("run", small, "--out", "run")
    assert "taken as given" in verify(cli, "run")["notes"][0]


def test_a_folder_that_was_moved_with_its_inputs(cli, small, tmp_path, tmp_path_factory):
    cli("run", small)
    moved = Path(shutil.copytree(tmp_path, tmp_path_factory.mktemp("far") / "away"))
    alone = Path(shutil.copytree("results/small", moved.with_name("alone")))
    verify(cli, alone)  # by the tables where they first were
    for name in ("cadets.csv", "afscs.csv", "small.yaml"):
        Path(name).unlink()
    assert verify(cli, moved / "results" / "small")["notes"] == []
    assert "missing" in cli("verify", alone, code=2).stderr
    for name in ("cadets.csv", "afscs.csv"):
        shutil.copy(moved / name, alone)
    assert "small.yaml was not found" in verify(cli, alone)["notes"][0]


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "expected a results folder"), ("{", "cannot be read"), ("[]", "cannot be read")],
)
def test_what_is_no_results_folder_is_refused(cli, tmp_path, content, message):
    if content:
        (tmp_path / "summary.json").write_text(content)
    assert message in cli("verify", tmp_path, code=2).stderr


def leaves(content, path=()):
    if isinstance(content, dict | list) and content:
        parts = content.items() if isinstance(content, dict) else enumerate(content)
        return [leaf for step, part in parts for leaf in leaves(part, (*path, step))]
    return [path]


def test_a_change_to_any_figure_of_the_summary_is_refuted(small):
    gp.solve(*gp.load(small)).write("run")
    original, unnoticed = Path("run/summary.json").read_text(), set()
    figures = {k: v for k, v in json.loads(original).items() if k not in NOT_FIGURES}
    kinds = {
        tuple(step for step in path if isinstance(step, str)): path for path in leaves(figures)
    }
    for kind, (*steps, last) in kinds.items():
        content = json.loads(original)
        parent = reduce(getitem, steps, content)
        parent[last] = parent[last] - 1 if type(parent[last]) in (int, float) else "feasible"
        Path("run/summary.json").write_text(json.dumps(content))
        with suppress(gp.InputError):
            if gp.verify("run").summary()["verdict"] != "refuted":
                unnoticed.add(kind)
    assert ("unplaced",) in kinds
    assert unnoticed <= {("levels", "seconds"), ("levels", "reason")}


def test_a_tolerance_that_was_spent_for_nothing_is_noted_and_not_refuted(cli, small):
    Path("cadets.csv").write_text("cadet,pref_1\n" + "".join(f"c{k},A\n" for k in range(9)))
    Path("afscs.csv").write_text("afsc,target\nA,1\nB,2\n")
    small.write_text(
        "data: .\neligible: all\ngoals: {preference_order: {reward: 1}, target: {}}\n"
        "levels: [{goals: preference_order, tolerance: {relative: 0.9}}, target]"
    )
    solved = assignment_of(gp.solve(*gp.load(small)))
    wasteful = gp.score(
        *gp.load(small),
        pd.DataFrame({"cadet": [f"c{k}" for k in range(9)], "afsc": [*"AAAABBBBB"]}),
    )
    levels = solved.levels[0]._replace(value=400), solved.levels[1]
    gp.Result(replace(assignment_of(wasteful), levels=levels, solved=True)).write("run")
    assert "another assignment is 300 better" in verify(cli, "run")["notes"][0]
    assert gp.explain("run", goal="target").summary()["misses"] == []
    swept = gp.sweep(*gp.load(small), vary={"seed": [1, 2, 3]}, workers=1)
    assert set(swept.table["preference_order"]) == {700}
