"""Random tiny classes, and the bridge from a plain case to goalprog's objects."""

import math
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import strategies as st

from benchmarks.jobs import GOALS
from goalprog import Custom, Priorities, read_cohort, solve
from goalprog.clock import Clock
from goalprog.methods.problem import Problem
from goalprog.priorities.checking import goal_keys
from tests.oracle import Case

ROOT = Path(__file__).parents[1]
SHIPPED = ROOT / "priorities"
OUTSIDE = ROOT.parent / "shared" / "data"
needs_outside_data = pytest.mark.skipif(
    not OUTSIDE.is_dir(), reason="the outside classes in ../shared/data are not here"
)
on_both_backends = pytest.mark.parametrize("backend", ["scip", "cp-sat"])


def one_of(*values):
    return st.sampled_from(values)


@st.composite
def cadet_rows(draw, name, codes):
    tiers = [draw(one_of("P", "M", "D", "M", "I")) for _ in codes]
    if set(tiers) == {"I"}:
        tiers[0] = "P"
    row = {
        "cadet": name,
        "source": draw(one_of("ROTC", "USAFA", "OTS")),
        "percentile": draw(st.integers(0, 100)) / 100,
        **{f"qual_{code}": tier for code, tier in zip(codes, tiers, strict=True)},
    }
    wishes = draw(st.permutations(codes))[: draw(one_of(2, 3, 1, 0))]
    for rank in (1, 2, 3):
        listed = rank <= len(wishes)
        row[f"pref_{rank}"] = wishes[rank - 1] if listed else ""
        row[f"weight_{rank}"] = draw(one_of(100, 50, 37, 0)) if listed else ""
    eligible = [code for code, tier in zip(codes, tiers, strict=True) if tier != "I"]
    return row | {"assigned": draw(one_of(*[""] * 12, *eligible))}


@st.composite
def afsc_rows(draw, code):
    low, high = one_of(0.35, "", 0.2, 0.5), one_of(0.65, "", 0.5, 0.95)
    return {
        "afsc": code,
        "target": draw(one_of(2, 1, 3, 1.5, 2.35, 0)),
        "overclass": draw(one_of(1, 1.1, 1.5, "")),
        "mandatory_min": draw(low | high),
        "permitted_max": draw(low | high),
        **{f"{goal}_min": draw(low) for goal in ("desired", "usafa", "percentile")},
        **{f"{goal}_max": draw(high) for goal in ("desired", "usafa", "percentile")},
        "usafa_limited": draw(one_of(0, 0, 0, 1)),
    }


@st.composite
def goal_options(draw, name, codes, hard, fancy):
    if name == "preference_order":
        return {"reward": draw(one_of(1, 7e-5, 0.02))}
    options = {"penalty": draw(one_of(1, 75, 0.046, 2.5)), "reward": draw(one_of(0, 0, 0.062, 5))}
    extras = [{}] * 8 + [{"hard": True}] * hard
    if fancy:
        extras += [{"minimax": True}, {"scale": "target"}, {"scale": "1/target"}]
        extras += [{"rising": [{"beyond": 0.5, "times": 2}, {"beyond": 2, "times": 7}]}]
        extras += [{"minimax": True, "scale": "1/target", "rising": [{"beyond": 1, "times": 3}]}]
        extras += [{"penalty": {"default": 3, codes[0]: 40}}]
    return options | draw(st.sampled_from(extras))


@st.composite
def cases(draw, hard=True, fancy=True, tolerances=True, required=(), most_cadets=5):
    codes = ["A", "B", "C"][: draw(one_of(3, 2))]
    count = draw(st.sampled_from(range(most_cadets, 0, -1)))
    names = draw(st.permutations(GOALS))[: draw(one_of(5, 3, 8, 12, 1))]
    names = list(dict.fromkeys([*names, *required]))
    cuts = sorted(draw(st.sets(st.integers(1, len(names)), max_size=3)) | {0, len(names)})
    levels = [names[start:end] for start, end in zip(cuts, cuts[1:], strict=False)]  # noqa: RUF007
    give = one_of({}, {}, {"absolute": 1}, {"relative": 0.25}, {"absolute": 50, "relative": 0.1})
    return Case(
        cadets=[draw(cadet_rows(f"c{number}", codes)) for number in range(count)],
        afscs=[draw(afsc_rows(code)) for code in codes],
        goals={name: draw(goal_options(name, codes, hard, fancy)) for name in names},
        levels=levels,
        tolerances={place: draw(give) for place in range(len(levels)) if tolerances},
        usafa_limit=draw(one_of(0.05, 0.5)) if hard else None,
        whole_cadets=fancy and draw(one_of(False, False, True)),
        share_of=draw(one_of(None, None, "assigned")) if fancy else None,
    )


def goals_of(options):
    kinds = {
        name: goal_keys(Priorities.domain.goal_kinds).get(name, (Custom, {"name": name}))
        for name in options
    }
    return [kind(**implied, **options[name]) for name, (kind, implied) in kinds.items()]


def inputs(case, method="lexicographic", backend="scip", **settings):
    """With no gap, so that a small weight beside a large one is still exact."""
    priorities = Priorities(
        method=method,
        goals=goals_of(case.goals),
        levels=[
            {"goals": level, "tolerance": case.tolerances.get(k, {})}
            for k, level in enumerate(case.levels)
        ],
        usafa_limit=case.usafa_limit,
        whole_cadets=case.whole_cadets,
        share_of=case.share_of,
        solver={"backend": backend, "gap": 0},
        **settings,
    )
    return read_cohort(pd.DataFrame(case.cadets), pd.DataFrame(case.afscs)), priorities


def solved(case, *args, **settings):
    """The result, and its assignment in the oracle's form."""
    result = solve(*inputs(case, *args, **settings))
    return result, tuple(result.assignments["afsc"])


def problem_of(case, *args, **settings):
    return Problem.of(*inputs(case, *args, **settings))


def codes_of(outcome):
    return tuple(outcome.place_names)


def forever():
    return Clock(math.inf)


def about(value):
    return pytest.approx(float(value), rel=2e-9, abs=1e-7)


def cadet(name, tiers, *wishes, source="ROTC", percentile=0.5, **more):
    """A hand-made cadet: `cadet("c1", {"A": "M"}, ("A", 100))`."""
    row = {"cadet": name, "source": source, "percentile": percentile, **more}
    for rank, (code, weight) in enumerate(wishes, 1):
        row |= {f"pref_{rank}": code, f"weight_{rank}": weight}
    return row | {f"qual_{code}": tier for code, tier in tiers.items()}


def cohort_of(cadets, afscs, **options):
    return read_cohort(pd.DataFrame(cadets), pd.DataFrame(afscs), **options)
