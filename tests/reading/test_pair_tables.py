import re

import pytest

from goalprog import InputError, Percentile, Priorities, Target, read_cohort, solve

SCORES = [[0.5, 0, 2], [1, 3, 3]]


def read(folder, **pairs):
    files = {"cadets": "cadet\n1\n2\n", "afscs": "afsc\n1\n2\n3\n", **pairs}
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text)
    paths = {name: folder / f"{name}.csv" for name in files}
    return read_cohort(paths.pop("cadets"), paths.pop("afscs"), pairs=paths)


@pytest.mark.parametrize(
    "text",
    [
        "cadet,1,2,3\n1,0.5,,2\n2,1,3,3\n",
        "Student \\ Project,3.0,2.0,1.0\n2.0,3,3,1\n1.0,2,0,0.5\n",
        ",1,2,3\n1,0.5,0,2\n2,1,3,3\n",
        "Project,1,2\n1,0.5,1\n2,0,3\n3,2,3\n",
        "cadet,afsc,note,score\n1,1,a,0.5\n1,3,b,2\n2,1,c,1\n2,2,,3\n2,3,,3\n",
        "who,where,how much\n1.0,1,0.5\n1,3,2\n2,1,1\n2,2,3\n2,3,3\n",
    ],
)
def test_a_matrix_either_way_round_or_long_form(text, tmp_path):
    cohort = read(tmp_path, afsc_score=text)
    assert (cohort.cadets.afsc_score.tolist(), cohort.warnings) == (SCORES, ())


def test_weights_give_ranks_with_ties_and_ranks_give_scores(tmp_path):
    cadets = read(
        tmp_path,
        weight="id,1,2,3\n1,.5,0,1\n2,.2,.9,.9\n",
        afsc_rank="id,1,2,3\n1,1,0,2\n2,2,1,1\n",
    ).cadets
    assert (cadets.rank.tolist(), cadets.weight.tolist()) == (
        [[2, 0, 1], [2, 1, 1]],
        [[50, 0, 100], [20, 90, 90]],
    )
    assert cadets.afsc_score.tolist() == [[1, 0, 0.5], [0.5, 1, 1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,1,2,3\n1,1,2,3\n9,1,2,3\n", "row 3, column id: '9' is not in the cadet table"),
        ("id,1,2,3\n1,1,2,3\n1.0,1,2,3\n", "row 3"),
        ("id,1,2,3\n1,1,2,x\n2,1,2,3\n", "row 2, column 3: 'x' is not a finite number"),
        ("id,1,2,3\n1,1,2,1.5\n2,1,2,3\n", "1.5 for cadet 1 and 3 is not a whole rank"),
        ("cadet,afsc,rank\n1,1,1\n1,1,2\n", "row 3: this repeats row 2"),
        ("cadet,afsc,a,b\n1,1,1,1\n", "a and b could each be rank"),
        ("id,x,y\n1,7,8\n", "expected a column for each AFSC"),
    ],
)
def test_a_fault_is_refused_with_its_place(text, message, tmp_path):
    with pytest.raises(InputError, match=re.escape(message)):
        read(tmp_path, rank=text)


def test_a_missing_row_or_column_is_a_warning(tmp_path):
    said = " ".join(read(tmp_path, rank="id,1,2,4\n1,1,2,3\n").warnings)
    assert all(own in said for own in ("no AFSC is called 4", "1 cadet: 2", "1 AFSC: 3"))


def test_a_column_is_required_only_when_a_goal_needs_it(tmp_path):
    cohort = read(tmp_path)
    assert solve(cohort, Priorities(eligible="all")).status == "optimal"
    with pytest.raises(InputError) as refusal:
        solve(cohort, Priorities(goals=[Target(), Percentile()]))
    assert all(
        own in str(refusal.value) for own in ("column target", "column percentile", "eligible: all")
    )


def test_the_row_of_someone_who_has_left_is_a_warning(tmp_path):
    cohort = read(tmp_path, afsc_score="id,1,2,3\n1,0.5,0,2\n9,7,7,7\n2,1,3,3\n")
    assert cohort.cadets.afsc_score.tolist() == SCORES
    assert "the rows of 9 match no one cadet" in cohort.warnings[0]
