import io
import json

import numpy as np
import pandas as pd
import pytest

from goalprog import load, read_cohort
from goalprog.airforce.synthetic import synthetic_tables
from tests.cases import SHIPPED


def schema_keys(folder):
    """The keys alone, since Pydantic's wording of a schema changes between its versions."""
    schema = json.loads((folder / "priorities.schema.json").read_text())
    return [set(part["properties"]) for part in (schema, *schema["$defs"].values())]


def test_the_shipped_class_is_what_init_makes(cli, tmp_path):
    cli("init", tmp_path)
    for name in ("cadets.csv", "afscs.csv"):
        assert (SHIPPED / "data" / name).read_bytes() == (tmp_path / name).read_bytes()
    assert schema_keys(SHIPPED) == schema_keys(tmp_path)
    made, shipped = load(tmp_path / "priorities.yaml")[1], load(SHIPPED / "2022.yaml")[1]
    assert dict(made) | {"name": shipped.name} == dict(shipped)


def test_the_shipped_class_has_the_difficulties_of_the_thesis():
    cadets, afscs = (pd.read_csv(SHIPPED / "data" / name) for name in ("cadets.csv", "afscs.csv"))
    assert (len(cadets), len(afscs), (afscs["target"] >= 40).sum()) == (1923, 44, 15)
    assert list(
        afscs[["mandatory_min", "desired_min", "desired_max", "permitted_max"]].count()
    ) == [36, 18, 3, 21]
    assert list(afscs["target"][afscs["overclass"].isna()]) == [11, 9, 7, 5]
    assert (
        len(cadets) - np.floor(afscs["target"] * afscs["overclass"].fillna(1) + 1e-9).sum() == 235
    )
    assert set(afscs["afsc"]) - set(cadets.filter(like="pref_").stack()) == {"32EXF"}
    qualified = cadets.filter(like="qual_") != "I"
    assert qualified["qual_62EXE"].sum() == 28
    assert (qualified["qual_32EXG"] | qualified["qual_32EXC"]).sum() == 70
    assert (qualified["qual_62EXE"] & (cadets["source"] == "USAFA")).sum() < 0.2 * 85


@pytest.mark.parametrize("size", [1, 7, 5000])
def test_any_size_and_seed_gives_a_valid_class(size):
    tables = synthetic_tables(size, seed=1)
    assert tables == synthetic_tables(size, seed=1) != synthetic_tables(size, seed=2)
    assert (
        len(read_cohort(*(pd.read_csv(io.BytesIO(table)) for table in tables.values())).cadets)
        == size
    )
