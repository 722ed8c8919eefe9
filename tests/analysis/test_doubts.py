import pytest

from tests.conftest import edit


@pytest.mark.parametrize(
    ("goal", "message", "code"),
    [
        ("ots: {count: {source: OST}, at_most: 0}", "there are no cadets with source OST", 0),
        ("merit: {average: percentile, at_least: 40}", "that no cadet reaches", 0),
        ("usafa: {afscs: all, min: 0.6}", "minimum is above the maximum in 15A, 62E1 and NA", 0),
        ("usafa: {afscs: large}", "usafa has no effect", 0),
        ("preference: {penalty: {15A: 150}}", "give the other AFSCs a penalty too", 2),
    ],
)
def test_a_likely_slip_is_pointed_out(cli, small, goal, message, code):
    edit(small, "goals:\n", f"goals:\n  {goal}\n")
    assert message in cli("check", small, code=code).stderr
