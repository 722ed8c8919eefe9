"""Each analysis as a Python function gives what its command gives."""

import json

import pandas as pd
import pytest

import goalprog as gp

CALLS = {
    "frontier": (
        lambda *a, **k: gp.frontier(*a, "target", ["preference_order"], **k),
        ["target", "preference_order"],
    ),
    "sweep": (
        lambda *a, **k: gp.sweep(*a, vary={"seed": [1, 2]}, workers=1, **k),
        ["--vary", "seed=1,2", "--workers", 1],
    ),
    "explain": (
        lambda *a, **k: gp.explain(gp.solve(*a), cadet="Müller", **k),
        ["--cadet", "Müller"],
    ),
    "normalise": (gp.normalise, []),
    "greedy": (gp.greedy, []),
    "targets": (gp.targets, []),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_function_agrees_with_its_command(cli, small, name, tmp_path):
    call, arguments = CALLS[name]
    heard = []
    analysis = call(*gp.load(small), progress=heard.append)
    assert analysis.summary() == json.loads(cli(name, small, *arguments, "--json").stdout)
    assert len(analysis.table) > 0
    assert all(isinstance(table, pd.DataFrame) for table in analysis.tables.values())
    assert {type(step) for step in heard} == {gp.Progress}
    assert all((tmp_path / "out" / file).stat().st_size for file in analysis.write("out"))
    assert "<table" in analysis._repr_html_()


def test_progress_names_each_level_as_it_starts_and_ends(small):
    heard = []
    gp.solve(*gp.load(small), progress=heard.append)
    assert [(step.task, step.status, step.value) for step in heard[:2]] == [
        ("target", "started", None),
        ("target", "optimal", -100),
    ]


def test_a_result_is_replanned_and_verified(small):
    cohort, priorities = gp.load(small)
    first = gp.solve(cohort, priorities)
    first.write("first")
    afscs = pd.read_csv("afscs.csv", keep_default_na=False).assign(target=[1, 3, 1])
    afscs.to_csv("fewer.csv", index=False)
    for published in (first, first.assignments, "first"):
        again = gp.replan(gp.read_cohort("cadets.csv", "fewer.csv"), priorities, published)
        assert again.changes.to_numpy().tolist() == [["c5", "moves", "15A", "NA"]]
    again.write("again")
    assert set(gp.verify("again").table["verdict"]) == {"confirmed"}


def test_the_lowered_targets_are_a_table_to_solve_with(small):
    cohort, priorities = gp.load(small)
    lowered = gp.read_cohort("cadets.csv", gp.targets(cohort, priorities).tables["afscs"])
    assert gp.solve(lowered, priorities).levels["value"][0] == 0


def test_mistakes_are_input_errors(small):
    cohort, priorities = gp.load(small)
    scored = gp.score(cohort, priorities, gp.solve(cohort, priorities).assignments)
    for mistake, message in [
        (lambda: gp.explain(scored, cadet="c4"), "only scored"),
        (lambda: gp.replan(cohort, priorities), "needs the published assignment"),
        (lambda: gp.replan(cohort, priorities, scored, level=0), "choose from 1"),
        (lambda: gp.frontier(cohort, priorities, "target", []), "two different goals"),
        (lambda: gp.sweep(cohort, priorities, vary={"seed": []}), "a setting and its values"),
        (lambda: gp.verify("nowhere"), "no such file"),
    ]:
        with pytest.raises(gp.InputError, match=message):
            mistake()
