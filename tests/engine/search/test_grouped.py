"""The shortcuts against the plain full model, on classes big enough for each of them to fire."""

import io
from collections import Counter
from dataclasses import replace
from unittest import mock

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import grid, literal, peer
from benchmarks.jobs import JOBS
from goalprog import Priorities, read_cohort, solve
from goalprog.airforce.synthetic import synthetic_tables
from goalprog.engine import levels
from goalprog.engine.search import filling, grouped, presolve, relaxation, subproblem
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.solvers import panel
from goalprog.engine.solvers.interface import Reply
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from tests.cases import forever, goals_of, on_both_backends


def medium_class(seed, demand=2.0, percentile=(0.35, 0.65), size=140):
    """The ten largest fields of a synthetic class."""
    tables = synthetic_tables(size, seed, demand, percentile)
    cadets, afscs = (pd.read_csv(io.BytesIO(table), dtype=str) for table in tables.values())
    afscs = afscs[:10].assign(usafa_limited=[1] + [0] * 9)
    for column in cadets.filter(like="pref_"):
        cadets[column] = cadets[column].where(cadets[column].isin(afscs["afsc"]))
    return cadets, afscs


def priorities_of(job, levels=None, **solver):
    weights = {name: {"penalty": p, "reward": r} for name, (p, r) in JOBS[job].weights.items()}
    return Priorities(
        goals=goals_of(weights), levels=levels or JOBS[job].levels, solver={"gap": 0, **solver}
    )


def level_values(cohort, priorities, shortcuts):
    formulation = Formulation(Problem.of(cohort, priorities))
    start = formulation.start()
    start = replace(start, settings=replace(start.settings, shortcuts=shortcuts))
    end = start.through(formulation.objectives, forever())[-1]
    assert end.status == "optimal"
    return [float(done.best) for done in end.passes]


@pytest.mark.long
@settings(max_examples=settings.default.max_examples // 7)
@given(
    st.integers(0, 10_000),
    st.sampled_from([1.4, 2.0, 2.6]),
    st.sampled_from([(0.35, 0.65), (0.45, 0.55)]),
    st.sampled_from(["lexicographic", "run1", "run2"]),
    st.data(),
)
def test_shortcuts_reach_the_level_values_of_the_full_model(seed, demand, percentile, job, data):
    cohort = read_cohort(*medium_class(seed, demand, percentile))
    give = st.sampled_from([{}, {}, {"absolute": 1.5}])
    levels = [
        {"goals": level, "tolerance": data.draw(give)}
        for level in data.draw(st.permutations(JOBS[job].levels))
    ]
    priorities = priorities_of(job, levels)
    assert level_values(cohort, priorities, True) == pytest.approx(
        level_values(cohort, priorities, False), abs=2e-5
    )


def as_if_large():
    """Price the counts and fill near ones, which the search keeps for large, hard levels."""
    return mock.patch.multiple(grouped, _LARGE_PROOF=0, _MOST_EMPTY_CORES=0)


def mixed(*options, seed=0):
    stated = grid.Mix("", options, seed).settings()
    return Priorities(**stated | {"goals": goals_of(stated["goals"]), "solver": {"gap": 0}})


@pytest.mark.long
@settings(max_examples=settings.default.max_examples // 7)
@given(
    st.integers(0, 10_000),
    st.sampled_from([1.4, 2.0, 2.6]),
    st.lists(st.sampled_from(grid.OPTIONS), min_size=1, max_size=3, unique=True),
)
def test_so_do_they_under_any_mix_of_options(seed, demand, options):
    cohort = read_cohort(*medium_class(seed, demand, size=70))
    priorities = mixed(*options, seed=seed)
    with as_if_large():
        found = level_values(cohort, priorities, True)
    assert found == pytest.approx(level_values(cohort, priorities, False), abs=2e-5)


@pytest.mark.long
def test_every_shortcut_fires_on_such_a_class(monkeypatch):
    fired, cores = Counter(), grouped.cores

    def watch(owner, name, did_something):
        original = getattr(owner, name)

        def watched(*args, **options):
            result = original(*args, **options)
            fired[name] += bool(did_something(args, result))
            return result

        monkeypatch.setattr(owner, name, watched)

    watch(presolve, "_merge", lambda args, result: len(result[0].columns) < len(args[0].columns))
    watch(subproblem, "tally", lambda args, result: result.members.shape[0])
    watch(
        Certificate,
        "tighten",
        lambda args, result: (result.columns.upper < args[1].columns.upper).any(),
    )
    watch(grouped, "cores", lambda args, result: list(cores(*args)))
    watch(
        grouped._Search,
        "explore",
        lambda args, bound: len(args[0].left_out) and args[0]._settled(bound),
    )
    watch(grouped, "branch_of", lambda args, branch: branch)
    watch(subproblem, "with_totals", lambda args, result: result.model.branch_first)
    watch(grouped, "search_counts", lambda args, result: args[1].settles(result[0]))
    watch(filling.Transport, "fill", lambda args, result: isinstance(result, filling.Overdrawn))
    watch(grouped, "with_counts_of", lambda args, model: True)
    watch(grouped, "bisect", lambda args, _: args[1].judge.proven and args[1].value < 0)
    watch(grouped, "charge_for_whole_counts", lambda args, result: result.counts_loss > 1e-4)
    watch(grouped, "fill_near_counts", lambda args, filled: filled is not None)
    watch(panel, "_opening", lambda args, turns: turns)
    cohort = read_cohort(*medium_class(1))
    for priorities in [
        priorities_of("lexicographic"),
        priorities_of("run2"),
        mixed(grid.minimax, grid.assigned, grid.custom_average),
    ]:
        level_values(cohort, priorities, True)
    with as_if_large():
        level_values(cohort, mixed(grid.assigned, grid.tight), True)
    assert len(+fired) == 14, fired


@on_both_backends
@pytest.mark.parametrize("job", ["run2", "lexicographic", "equal"])
def test_the_literal_model_agrees(backend, job, tmp_path):
    for name, table in zip(
        ["cadets.csv", "afscs.csv"], medium_class(3, demand=3, size=24), strict=True
    ):
        table.to_csv(tmp_path / name, index=False)
    expected = literal.solve(tmp_path, JOBS[job].weights, JOBS[job].levels, gap=0)
    result = solve(
        read_cohort(tmp_path / "cadets.csv", tmp_path / "afscs.csv"),
        priorities_of(job, backend=backend),
    )
    assert expected["proven"]
    if job != "equal":  # which has rewards above penalties
        compact = peer.solve(tmp_path, JOBS[job].weights, JOBS[job].levels, gap=0)
        assert compact["values"] == pytest.approx(expected["values"], abs=1e-4)
    assert result.status == "optimal"
    assert list(result.levels["value"]) == pytest.approx(expected["values"], abs=1e-5)


def test_nonsense_from_the_relaxation_costs_only_time(monkeypatch):
    cohort, priorities = read_cohort(*medium_class(5, size=80)), priorities_of("lexicographic")
    expected, honest = level_values(cohort, priorities, True), relaxation.iterates

    def garbled(model):
        for iterate in honest(model):
            yield replace(iterate, duals=iterate.duals[::-1], point=iterate.point[::-1])

    monkeypatch.setattr(relaxation, "iterates", garbled)
    assert level_values(cohort, priorities, True) == pytest.approx(expected)


def test_a_level_that_runs_out_of_time_keeps_its_best_and_later_levels_carry_on(monkeypatch):
    cohort, priorities = read_cohort(*medium_class(1)), priorities_of("lexicographic")
    honest, expected, tries = levels.maximise, solve(cohort, priorities), iter([1, 1, 1, 0])

    def second_times_out(encoding, judge, settings, clock):
        if judge.objective.names == ("mandatory",) and next(tries):
            object.__setattr__(clock, "deadline", 0)
        return honest(encoding, judge, settings, clock)

    monkeypatch.setattr(levels, "maximise", second_times_out)
    result = solve(cohort, priorities)
    assert result.status == "feasible"
    assert list(result.levels["status"]) == ["optimal", "feasible"] + ["optimal"] * 6
    assert (result.levels["value"] >= result.levels["best"]).all()
    assert result.levels["bound"][1] > result.levels["best"][1]

    retried = solve(cohort, priorities)
    assert retried.status == "optimal"
    assert list(retried.levels["value"]) == list(expected.levels["value"])


@pytest.mark.long
def test_a_solver_that_denies_the_best_point_proves_nothing(monkeypatch):
    cohort = read_cohort(*medium_class(1))
    formulation = Formulation(Problem.of(cohort, priorities_of("lexicographic")))
    first, *_, last = map(formulation.objective, formulation.problem.levels)
    start = formulation.start().then(first, forever())
    monkeypatch.setattr(panel, "ask", lambda *args: Reply(None, -float("inf")))
    assert start.then(last, forever()).status == "feasible"
