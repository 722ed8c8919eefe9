"""Which cells are the same value, and which only look alike."""

import pandas as pd
import pytest

import goalprog as gp
from goalprog.tables.values import look_alikes, meanings


@pytest.mark.parametrize(
    ("cells", "sought", "matching"),
    [
        ("F M N", "F", "F"),
        ("F N", "F", "F"),
        ("F", "N", ""),
        ("T Y X", "T", "T"),
        ("T F", "no", "F"),
        ("yes TRUE 0 y", "1", "yes TRUE y"),
        ("0 1 2", "yes", ""),
        ("14.09 14.0900 14.9", "14.090", "14.09 14.0900"),
        ("007 7 X", "7", "7"),
        ("12345678901234567 12345678901234568", "12345678901234567", "12345678901234567"),
    ],
)
def test_text_matches_as_text_unless_the_whole_column_is_answers_or_numbers(
    cells, sought, matching
):
    meaning = meanings(cells.split(), [sought])
    assert [cell for cell in cells.split() if meaning[cell] == meaning[sought]] == matching.split()


@pytest.mark.parametrize(
    ("cells", "alike"),
    [
        (["Dr Lee", "Ng", "Dr. Lee"], [["Dr Lee", "Dr. Lee"]]),
        (
            ["Zoë O'Neil", "ONeil, Zoe", "Zoe ONeil"],
            [["Zoë O'Neil", "Zoe ONeil"], ["ONeil, Zoe", "Zoe ONeil"]],
        ),
        (["1", "1.0", "x"], [["1", "1.0"]]),
        (["1", "1.0", "dr lee"][:2], []),
        (["C", "C++", "C#", "A", "A-", "1.5", "15", "1 5", "-1", "1", "Room 1-2", "Room 2-1"], []),
    ],
)
def test_look_alikes(cells, alike):
    assert sorted(map(sorted, look_alikes(cells))) == sorted(map(sorted, alike))


def test_groups_and_matches_warn_of_look_alikes_and_f_is_not_n():
    cohort = gp.read_cohort(
        pd.DataFrame(
            {"cadet": [*"abc"], "Gender": [*"FNM"], "Town": ["St Ives", "St. Ives", "Rye"]}
        ),
        pd.DataFrame({"afsc": [*"AB"], "Lead": ["Dr Lee", "Dr. Lee"]}),
    )
    goals = [
        gp.Custom(name="women", count={"Gender": "F"}, at_least=1),
        gp.Custom(name="load", count={"Town": "St Ives"}, per="Lead", at_most=1),
    ]
    summary = gp.solve(cohort, gp.Priorities(goals=goals, eligible="all")).summary()
    assert summary["objective"] == -1
    assert [line.partition(" count as")[0] for line in summary["warnings"]] == [
        "In the column Town, 'St Ives' and 'St. Ives'",
        "In the column Lead, 'Dr Lee' and 'Dr. Lee'",
    ]
