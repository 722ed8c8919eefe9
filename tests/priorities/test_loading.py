import json
import re

import jsonschema
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.jobs import RUN_1, RUN_2, TABLE_1
from goalprog import InputError, load
from goalprog.airforce.thesis import greedy
from goalprog.methods.problem import Problem
from tests.cases import SHIPPED
from tests.conftest import AFSCS, CADETS, PRIORITIES, edit
from tests.reading.test_reading import mangled

FORMS = {
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with Windows line ends": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "tabs": lambda text: text.replace("  ", "\t").replace(": ", ":\t").encode(),
    "a tab among spaces": lambda text: text.replace("  afscs:", "\tafscs:").encode(),
    "keys in another case": lambda text: re.sub(
        r"\w+:|- .*", lambda m: m[0].upper(), text
    ).encode(),
    "spaces for underscores": lambda text: text.replace(
        "preference_order", "Preference Order"
    ).encode(),
    "percentages": lambda text: text.replace("7e-5", "0.007%").encode() + b"usafa_limit: 5%",
    "anchors": lambda text: (
        text.replace("{penalty: 75}", "&same {penalty: 75}", 1)
        .replace("mandatory: {penalty: 75}", "mandatory: {<<: *same}")
        .encode()
    ),
    "a folder of tables": lambda text: re.sub(r"data:\n.*\n.*", "data: .", text).encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_hand_typed_form_reads_as_the_clean_one(form, small):
    def meaning():
        problem = Problem.of(*load(small))
        weights = {
            name: (m.penalty.tolist(), m.reward.tolist(), m.bound.tolist())
            for name, m in problem.measures.items()
        }
        return weights, problem.levels

    clean = meaning()
    assert clean[0]["preference_order"][1] == [7e-5] * 3
    small.write_bytes(FORMS[form](PRIORITIES))
    assert meaning() == clean


def test_an_afsc_that_looks_like_a_number_stays_text(small):
    edit(small, "{penalty: 100}", "{penalty: {62E1: 5, NA: 6, default: 7}}")
    assert Problem.of(*load(small)).measures["target"].penalty.tolist() == [7, 5, 6]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "levels:",
            "levls:",
            "small.yaml, line 12, levls: this key is unknown; did you mean levels?",
        ),
        (
            "  target: {",
            "  targt: {",
            "line 7, goals.targt: there is no such goal; did you mean target?",
        ),
        (
            "{penalty: 50}",
            "{penalti: 50}",
            "line 10, goals.percentile.penalti: this key is unknown; did you mean penalty?",
        ),
        (
            "name: Small",
            "solver: {time_limt: 3}",
            "solver.time_limt: this key is unknown; did you mean time_limit?",
        ),
        ("  mandatory: {", "  Target: {", "line 9: Target is repeated from line 7"),
        (
            "  - preference_order",
            "  - percentile_min",
            "line 15, levels.3: percentile_min is already on level 2",
        ),
        ("  - target", "  - usafa", "line 13, levels.1: usafa is not among the goals"),
        (
            "penalty: 100",
            "penalty: -1",
            "line 7, goals.target.penalty: expected greater than or equal to 0",
        ),
        ("penalty: 100", "penalty: .nan", "'.nan' is not a finite number"),
        ("penalty: 100", "penalty: 1, hard: maybe", "goals.target.hard: expected a valid boolean"),
        ("{penalty: 100}", "100", "goals.target: expected its options"),
        ("penalty: 100", "rising: [{beyond: 2, times: 0.5}]", "times of 1 and upward"),
        ("name: Small", "method: fastest", "line 2, method: expected 'weighted', 'lexicographic'"),
        ("name: Small", "usafa_limit:", "line 2: usafa_limit is blank"),
        ("name: Small", "usafa_limit: 5", "for a percentage write 5%"),
        ("penalty: 100", "penalty:100", "a colon needs a space"),
        ("[mandatory, overclass, percentile]", "mandatory, overclass", "go in brackets"),
        ("target: {penalty: 100}", "target:\n  penalty: 100", "indent this under its goal"),
        ("version: 1", "version: 2", "line 1: version 2 is not one that this goalprog reads"),
        ("cadets.csv", "cadet.csv", "cadet.csv: no such file; did you mean cadets.csv?"),
        ("  afscs: afscs.csv\n", "", "line 3, data.afscs: this is missing"),
        ("name: Small", "solver:\n  gap:\n\ttime_limit: 1", "line 4: tabs and spaces are mixed"),
        ("{penalty: 100}", "{penalty: 100", "line 8: this is not valid YAML"),
        ("name: Small", "extends: small.yaml", "line 2: extends goes in a circle"),
        (
            "Small",
            "!!python/object/apply:os.getcwd []",
            "line 2: the tag python/object/apply:os.getcwd is not accepted",
        ),
    ],
)
def test_a_fault_is_refused_with_its_line(small, old, new, message):
    edit(small, old, new)
    with pytest.raises(InputError, match=re.escape(message)):
        load(small)


def test_faults_in_the_file_and_the_tables_come_together(small):
    edit(small, "  - preference_order", "  - target")
    edit(small.with_name("cadets.csv"), "c5", "c4")
    with pytest.raises(InputError, match=r"already on level 1\n.*'c4' is repeated"):
        load(small)


def test_extends_changes_only_what_it_names_and_keeps_the_parents_paths(small):
    child = small.parent / "deeper" / "child.yaml"
    child.parent.mkdir()
    child.write_text(
        "extends: ..\\small.yaml\ngoals:\n  percentile_max: {reward: 2}\n  target: off"
    )
    _, priorities = load(child)
    weights = {goal.title: (goal.penalty, goal.reward) for goal in priorities.goals}
    assert (weights["percentile_min"], weights["percentile_max"]) == ((50, 0), (50, 2))
    assert "target" not in weights
    assert [level.goals[0] for level in priorities.levels] == ["mandatory", "preference_order"]
    edit(small, "name: Small", "extends: deeper/child.yaml")
    with pytest.raises(InputError, match=r"child.yaml -> small.yaml -> child.yaml"):
        load(child)


@pytest.mark.parametrize(
    ("name", "weights"),
    [("2022", RUN_1), ("run1", RUN_1), ("tiered", RUN_1), ("run2", RUN_2), ("table1", TABLE_1)],
)
def test_the_shipped_files_have_the_weights_of_the_thesis(name, weights):
    goals = load(SHIPPED / f"{name}.yaml")[1].goals
    assert {
        goal.title: (goal.penalty * (goal.title != "preference_order"), goal.reward)
        for goal in goals
    } == weights
    assert greedy.TABLE_1 == TABLE_1


def test_the_schema_accepts_our_files_and_refuses_a_slip(cli, small):
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").stdout))
    validator.check_schema(validator.schema)
    cli("run", small)
    for file in [*SHIPPED.glob("*.yaml"), small.parent / "results/small/resolved.yaml"]:
        validator.validate(yaml.safe_load(file.read_text()))
    for slip in [{"levls": []}, {"goals": {"target": {"penalti": 1}}}, {"method": "fastest"}]:
        assert not validator.is_valid(slip)


scalars = st.sampled_from([None, "", "x", 0, -1, "5%", "off", "15A", "target", "all", True])
keys = st.sampled_from(
    [
        "goals",
        "tolerance",
        "penalty",
        "rising",
        "times",
        "afscs",
        "count",
        "at_least",
        "source",
        "target",
        "path",
        "cadets",
        "gap",
    ]
)
values = st.recursive(
    scalars,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(keys, inner, max_size=2),
    max_leaves=4,
)


@st.composite
def rearranged(draw):
    document = yaml.safe_load(PRIORITIES)
    holder = draw(
        st.sampled_from(
            [document, document["goals"], document["data"], document["goals"]["percentile"]]
        )
    )
    holder[
        draw(keys | st.sampled_from([*holder, "solver", "extends", "usafa_limit", "usafa_min"]))
    ] = draw(values)
    return yaml.safe_dump(document).encode()


@settings(max_examples=settings.default.max_examples * 20)
@given(mangled(PRIORITIES.encode()) | rearranged())
def test_mangled_yaml_ends_in_a_problem_or_a_clear_error(tmp_path_factory, text):
    folder = tmp_path_factory.getbasetemp()
    for name, content in {
        "cadets.csv": CADETS.encode(),
        "afscs.csv": AFSCS.encode(),
        "p.yaml": text,
    }.items():
        (folder / name).write_bytes(content)
    try:
        assert Problem.of(*load(folder / "p.yaml")).levels
    except InputError as error:
        faults = error.faults
    else:
        return
    assert all(fault.place and fault.cause for fault in faults)
