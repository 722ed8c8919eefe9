"""Pins and targets in the priorities are the same as edits to the tables."""

import json

import pytest

import goalprog as gp
from tests.conftest import edit


def figures(cli, file):
    summary = json.loads(cli("run", file, "--json").stdout)
    return summary["assignment_sha256"], summary["goals"]


@pytest.mark.parametrize(
    ("limit", "cell"),
    [("overclass", "1.5"), ("max", "2"), ("overage", "50%"), ("overage_cadets", "1")],
)
def test_a_limit_follows_its_target_as_in_the_table(cli, small, limit, cell):
    table = small.parent / "afscs.csv"
    table.write_text(f"afsc,target,Top\n15A,2,{cell}\n62E1,1,{cell}\nNA,1,{cell}\n")
    edit(small, "data:\n", f"targets: {{15a: 7}}\ndata:\n  columns: {{{limit}: Top}}\n")
    amended = figures(cli, small)
    assert cli("verify", "results/small").exit_code == 0
    edit(small, "targets: {15a: 7}\n", "")
    assert figures(cli, small) != amended
    edit(table, "15A,2,", "15A,7,")
    assert figures(cli, small) == amended


def test_a_pin_is_kept_inherited_and_lifted(cli, small):
    def place(file):
        return gp.solve(*gp.load(file)).assignments.set_index("cadet")["afsc"]["Müller"]

    free, child = place(small), small.with_name("child.yaml")
    edit(small, "goals:", "pins: {Müller: na}\ngoals:")
    child.write_text("extends: small.yaml\npins: {007: 15A}", encoding="utf-8")
    assert place(small) == place(child) == "NA" != free
    child.write_text("extends: small.yaml\npins: {Müller: null}", encoding="utf-8")
    assert place(child) == free


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("pins: {c44: NA}", "line 6, pins.c44: there is no such cadet; did you mean c4?"),
        ("pins: {c4: 15A}", "line 6, pins.c4: cadet c4 is not eligible for 15A"),
        ("pins: {c4: 15B}", "'15B' is not in the AFSC table; did you mean 15A?"),
        ("pins: [c4]", "pins: expected a map"),
        ("targets: {15B: 3}", "targets.15B: '15B' is not in the AFSC table"),
        ("targets: {15A: -3}", "targets.15A: expected greater than or equal to 0"),
        (
            "titles: {targt: Quotas}",
            "titles.targt: targt is not among the goals; did you mean target?",
        ),
        ("titles: {target: ''}", "a title has from 1 to 60 characters"),
    ],
)
def test_a_bad_one_is_refused_with_its_line(cli, small, line, message):
    edit(small, "goals:", f"{line}\ngoals:")
    assert message in cli("check", small, code=2).stderr


def test_priorities_can_still_be_a_key():
    one, same = (gp.Priorities(goals=[gp.Target()], pins={"c1": "A"}) for _ in range(2))
    assert {one: 1}[same] == 1
