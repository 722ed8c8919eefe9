import json
from pathlib import Path

from tests.conftest import edit

RESULTS = Path("results/small")


def test_score_gives_a_run_its_own_figures_and_names_broken_rules(cli, small):
    solved = json.loads(cli("run", small, "--json").stdout)
    scored = json.loads(cli("score", small, RESULTS / "assignments.csv", "--json").stdout)
    assert (scored["objective"], scored["goals"], scored["status"]) == (
        solved["objective"],
        solved["goals"],
        "feasible",
    )
    edit(RESULTS / "assignments.csv", "007,15A", "007,62E1")
    report = cli("score", small, RESULTS).stdout
    assert "USAFA limit: 62E1 may have" in report
    assert "1 cadet in an ineligible AFSC: 007" in report
    edit(RESULTS / "assignments.csv", "007,", "7,")
    assert "no row for 1 cadet: 007" in cli("score", small, RESULTS, code=2).stderr
