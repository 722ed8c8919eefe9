"""Both of afccp's layouts, read as they are."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks.jobs import JOBS
from goalprog import load, read_cohort, solve
from tests.cases import OUTSIDE, needs_outside_data


def test_the_csv_layout(cli, tmp_path):
    (tmp_path / "X Cadets.csv").write_text(
        "Cadet,Assigned,USAFA,SOC,Merit,Real Merit,Util_1,Pref_1,qual_R1,qual_R2\n"
        "0,,1,USAFA,0.25,0.3,0.8,R2,M1,E2\n1,R1,0,OTS,0.5,0.6,1.0,R1,P3,I2\n"
    )
    (tmp_path / "X AFSCs.csv").write_text(
        "AFSC,PGL Target,Desired,Min,Max,Deg Tier 1,Deg Tier 2,Deg Tier 3,Deg Tier 1 Count\n"
        "R1,1,9,1.0,3.0,M > 0.51,D < 0.2,P < 0.32,1\nR2,0,9,0,2,M = 1,I = 0,P > 0.1,0\n"
    )
    (tmp_path / "X Solutions.csv").write_text("Cadet,HR,Other\n0,*,R1\n1,R1,R1\n")
    (file := tmp_path / "p.yaml").write_text(
        "data: .\ngoals: {mandatory: , preference_order: {reward: 1}}"
    )
    cohort, _ = load(file)
    assert cohort.cadets.tier.tolist() == [[4, 1], [2, 0]]
    assert (cohort.cadets.weight.tolist(), cohort.afscs.limit.tolist()) == (
        [[0, 80], [100, 0]],
        [3, 2],
    )
    assert [
        cohort.afscs.bounds[name][0] for name in ("mandatory_min", "desired_max", "permitted_max")
    ] == [0.51, 0.2, 0.32]
    assert any("no goal matches these rules: R2 (P > 0.1)" in note for note in cohort.notes)
    assert (
        "choose one of HR and Other"
        in cli("score", file, tmp_path / "X Solutions.csv", code=2).stderr
    )
    scored = json.loads(
        cli("score", file, tmp_path / "X Solutions.csv", "--column", "hr", "--json").stdout
    )
    assert (scored["objective"], scored["violations"]) == (100 - 0.51, ["1 cadet unmatched: 0"])
    cli("run", file, "--afccp", "--out", tmp_path / "out")
    assert (tmp_path / "out" / "Solutions.csv").read_text() == "Cadet,goalprog\n0,R2\n1,R1\n"


@needs_outside_data
def test_the_csv_sample_solves_and_its_own_solution_scores(cli, tmp_path):
    folder, file = OUTSIDE / "afccp-csv", tmp_path / "p.yaml"
    file.write_text(JOBS["run1"].priorities(folder))
    theirs = json.loads(cli("score", file, folder / "Random_1 Solutions.csv", "--json").stdout)
    ours = solve(*load(file))
    assert (ours.status, theirs["status"], theirs["cadets"]) == ("optimal", "infeasible", 200)
    assert theirs["violations"][0].startswith("1 cadet unmatched")
    assert ours.objective > theirs["objective"]


@needs_outside_data
def test_the_workbook_gives_class_a_its_run_1_value(tmp_path):
    job = json.loads(JOBS["run1"].priorities(""))
    job["data"] = {
        "path": str(OUTSIDE / "afccp-workbook"),
        "afscs": str(OUTSIDE / "class-a/afscs.csv"),
    }
    (file := tmp_path / "p.yaml").write_text(json.dumps(job))
    assert solve(*load(file)).objective == pytest.approx(-3083.11957, rel=1e-6)


@needs_outside_data
@pytest.mark.long
def test_the_workbooks_own_afscs_and_degree_table():
    book, degrees = sorted((OUTSIDE / "afccp-workbook").glob("*.xlsx"))
    stated = read_cohort(book, book)
    assert stated.afscs.limit[:2].tolist() == [227.7, 175]
    bare = pd.read_excel(book, dtype=str, engine="openpyxl").filter(regex="^(?!qual_)")
    derived = read_cohort(bare, book, degrees=degrees, unknown_degree="010000")
    assert np.mean((derived.cadets.tier == stated.cadets.tier).all(axis=1)) > 0.92


@pytest.mark.parametrize("version", ["", " (v2)"])
def test_an_instance_with_accessions_groups_and_versions(cli, tmp_path, monkeypatch, version):
    monkeypatch.chdir(tmp_path)
    tables = {
        "Cadets": "Cadet,Assigned,Accessions Group,Pref_1,qual_R1,qual_R2\n"
        "0,*,USSF,R1,P1,P1\n1,,,R1,P1,P1",
        "AFSCs": "AFSC,Accessions Group,Min,Max,Deg Tier 1\nR1,NRL,0,2,P = 1\nR2,USSF,0,2,P = 1",
        "Cadets Preferences": "Cadet,R1,R2\n0,1,2\n1,1,2",
    }
    for ending in {"", version}:
        (folder := tmp_path / "X" / f"4. Model Input{ending}").mkdir(parents=True)
        for name, text in tables.items():
            (folder / f"X {name}{ending}.csv").write_text(text)
    assert "not read: 4. Model Input (v2)" * bool(version) in " ".join(find_notes(tmp_path / "X"))
    cli("init", "mine", "--from", f"X/4. Model Input{version}")
    cli("run", "mine/priorities.yaml", "--afccp", "--out", "out")
    assert Path(f"out/X Solutions{version}.csv").read_text() == "Cadet,goalprog\n0,R2\n1,R1\n"
    cli("verify", "out")


def find_notes(instance):
    Path("p.yaml").write_text(f"data: {instance}\ngoals: {{target: }}")
    return load("p.yaml")[0].notes
