import json
from pathlib import Path

import pytest

from tests.conftest import edit, rows

RESULTS = Path("results/small")


def test_compare_sets_the_three_methods_side_by_side(cli, small):
    edit(small, "{penalty: 100}", "{penalty: 0.001}")
    edit(small, "  mandatory: {penalty: 75}", "  mandatory: {penalty: 0}")
    edit(small, "{penalty: 75}", "{penalty: 0}")
    found = json.loads(cli("compare", small, "--json").stdout)
    weighted, ordered, tiered = found["entries"]
    assert (found["reference"], tiered["name"]) == ("lexicographic", "tiered")
    # Weighted lets Müller have 15A, which gains 88 points of weight and costs 62E1 a cadet.
    assert [level["change"] for level in weighted["levels"]] == [
        -0.001,
        0,
        pytest.approx(88 * 7e-5),
    ]
    assert (weighted["differ"]["lexicographic"], weighted["top_1"], ordered["top_1"]) == (1, 1, 0.8)
    assert rows(Path("results/small-compare/movers.csv"))[1][:4] == ["Müller", "15A", "1", "62E1"]


def test_compare_takes_saved_results_and_outside_assignments(cli, small):
    cli("run", small)
    Path("theirs.csv").write_text(
        "AFSC;Cadet\nNA;007\nNA;NA\nNA;Müller\nNA;c4\nNA;c5", encoding="utf-8"
    )

    def entries():
        return json.loads(cli("compare", RESULTS, "theirs.csv", "--json").stdout)["entries"]

    saved, theirs = entries()
    assert (saved["method"], saved["status"], theirs["method"]) == (
        "lexicographic",
        "optimal",
        "scored",
    )
    assert theirs["differ"]["small"] == 4
    edit(RESULTS / "assignments.csv", "c5,15A", "c5,NA")
    assert entries()[0]["status"] == "feasible"  # an edited result has lost its proof
