"""A seeded slice of the long differential run, and proof that its referees can say no."""

import pytest

from goalprog.engine.judge import Gap
from tests.differential import classes, programs, sparse


@pytest.mark.long
@pytest.mark.parametrize("seeds", [range(100, 130), range(300, 330)], ids=str)
def test_random_programs(seeds):
    outcomes = [programs.trial(seed) for seed in seeds]
    assert set(outcomes) <= {"optimal", "infeasible", "unbounded", "refused"}


@pytest.mark.long
@pytest.mark.parametrize("seed", range(8))
def test_random_classes(seed):
    assert classes.trial(seed, sizes=(40, 120)) in ("optimal", "infeasible")


@pytest.mark.long
@pytest.mark.parametrize("seed", range(30))
def test_sparse_continuous_models(seed):
    assert sparse.continuous_trial(seed).startswith(("optimal", "infeasible", "beyond"))


@pytest.mark.long
@pytest.mark.parametrize("seed", range(8))
def test_sparse_mixed_models(seed):
    assert sparse.mixed_trial(seed).startswith(("optimal", "infeasible", "beyond"))


@pytest.mark.parametrize("trial", [programs.trial, classes.trial], ids=["programs", "classes"])
def test_a_judge_that_calls_anything_optimal_is_caught(trial, monkeypatch):
    monkeypatch.setattr(Gap, "at", lambda self, value: 1e30)
    with pytest.raises(AssertionError, match=r"short|beaten"):
        list(map(trial, range(30)))
