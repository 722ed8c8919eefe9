"""Ordinary files read as clean ones do, and faulty ones are refused with their place."""

import csv
import io
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from goalprog import InputError, Priorities, Target, read_cohort, solve
from tests.cases import cadet, cohort_of
from tests.conftest import AFSCS, CADETS


def content(cohort):
    cadets, afscs = cohort.cadets, cohort.afscs
    arrays = [cadets.percentile, cadets.tier, cadets.rank, cadets.weight, cadets.pinned]
    arrays += [afscs.target, afscs.limit, afscs.usafa_limited, *afscs.bounds.values()]
    codes = [code.upper() for code in afscs.codes]
    return cadets.ids, cadets.source, codes, [np.nan_to_num(a, nan=-1).tolist() for a in arrays]


def read(folder, cadets=CADETS, afscs=AFSCS, **options):
    for name, data in {"cadets.csv": cadets, "afscs.csv": afscs}.items():
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    return read_cohort(folder / "cadets.csv", folder / "afscs.csv", **options)


def test_the_clean_files(tmp_path):
    cohort = read(tmp_path)
    assert cohort.cadets.ids == ("007", "NA", "Müller", "c4", "c5")
    assert cohort.afscs.codes == ("15A", "62E1", "NA")
    assert cohort.cadets.weight[0].tolist() == [100, 0, 40]
    assert cohort.cadets.rank[1].tolist() == [2, 1, 0]
    assert cohort.afscs.limit.tolist() == [2.2, 3, 1.5]
    assert cohort.notes == ()


def workbook(*texts, titles=("One", "Two")):
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    for title, text in zip(titles, texts, strict=False):
        sheet = book.create_sheet(title)
        for row in csv.reader(io.StringIO(text)):
            sheet.append(
                [float(c) if re.fullmatch(r"[1-9]\d*|\d+\.\d+", c) else c or None for c in row]
            )
    return book


def saved(book):
    book.save(data := io.BytesIO())
    return data.getvalue()


def header(change):
    return lambda text: change(text[: text.index("\n")]) + text[text.index("\n") :]


def swap(*pairs):
    def change(text):
        for old, new in pairs:
            text = re.sub(old, new, text)
        return text

    return change


FORMS = {
    "tabs": swap((",", "\t")),
    "semicolons and decimal commas": swap((",", ";"), (r"\.", ",")),
    "a separator line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "Windows line ends": swap(("\n", "\r\n")),
    "old Mac line ends": swap(("\n", "\r")),
    "title rows": lambda text: "Cadet\nClass of 2022, as of May\n\n" + text,
    "empty rows": swap(("\n", "\n,,\n\n")),
    "empty columns": swap(("(?m)^(?=.)", ","), ("\n", ",,\n")),
    "upper-case headers with spaces": header(lambda line: line.upper().replace("_", " ")),
    "lower-case codes": swap(("15A", "15a"), (",M", ",m"), ("USAFA", "usafa")),
    "stray spaces": swap((",", " ,\xa0")),
    "quoted cells": swap((r"([^,\n]+)", r'"\1"')),
    "percent signs": swap((r"0\.65", "65%"), (r"1\.1", "110 %")),
    "whole numbers with a point": swap(("15A,2,", "15A,2.0,"), (",100", ",100.0")),
    "yes and no": swap((",1\n", ",Yes\n"), (",0\n", ",no\n")),
    "TRUE and FALSE": swap((",1\n", ",TRUE\n"), (",0\n", ",FALSE\n")),
    "Excel's text formula": swap(("007", '="007"')),
    "two workbooks": lambda text: saved(workbook(text)),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_form_reads_as_the_clean_one(form, tmp_path):
    changed = FORMS[form](CADETS), FORMS[form](AFSCS)
    assert changed != (CADETS, AFSCS)
    assert content(read(tmp_path, *changed)) == content(read(tmp_path))


def test_two_sheets_of_one_workbook_with_what_the_formats_show(tmp_path):
    book, path = workbook(AFSCS, CADETS), tmp_path / "class.xlsx"
    book["Two"]["A2"], book["Two"]["A2"].number_format = 7, "000"
    book["One"]["D2"].number_format = "0%"
    book["Two"].merge_cells("B3:B4")
    book.save(path)
    assert content(read_cohort(path, path)) == content(read(tmp_path))
    book.copy_worksheet(book["Two"])
    book.save(path)
    with pytest.raises(
        InputError, match=r"could each be the cadet table; name one, as in class.xlsx#Two"
    ):
        read_cohort(path, path)
    assert content(read_cohort(f"{path}#two", path)) == content(read(tmp_path))


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("=1+1", "cell C2: this formula has no saved result"),
        ("#N/A", "'#N/A' is an error value"),
    ],
)
def test_a_cell_with_no_value_is_not_taken_for_an_empty_one(value, cause, tmp_path):
    book = workbook(AFSCS)
    book["One"]["C2"] = value
    with pytest.raises(InputError, match=cause):
        read(tmp_path, afscs=saved(book))


def test_frames_read_as_files_do(tmp_path):
    frames = (
        pd.read_csv(io.StringIO(text), dtype={0: str}, keep_default_na=False, na_values="")
        for text in (CADETS, AFSCS)
    )
    assert content(read_cohort(next(frames).set_index("cadet"), next(frames))) == content(
        read(tmp_path)
    )


def test_other_scales_are_recognised_and_reported(tmp_path):
    frame = pd.read_csv(io.StringIO(CADETS), dtype={0: str}, keep_default_na=False, na_values="")
    frame["percentile"] *= 100
    frame[["weight_1", "weight_2"]] /= 100
    cohort = read(tmp_path, frame.to_csv(index=False))
    assert content(cohort) == content(read(tmp_path))
    assert [note.partition(": ")[2] for note in cohort.notes] == [
        "percentiles are read as running from 0 to 100.",
        "weights are read as running from 0 to 1.",
    ]
    stated = read(tmp_path, frame.to_csv(index=False), weight_scale=100)
    assert stated.cadets.weight[0].tolist() == [1, 0, 0.4]


def test_a_preference_without_a_weight_gets_one_by_rank():
    wishes = {"pref_1": "C", "pref_2": "A", "pref_3": "B", "pref_4": "C"}
    cohort = cohort_of(
        [cadet("c", dict.fromkeys("ABC", "P"), **wishes)], [{"afsc": a, "target": 1} for a in "ABC"]
    )
    assert cohort.cadets.weight.tolist() == [[50, 33, 100]]
    assert len(cohort.notes) == 2


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("cadets", "c5,", "c4,", "cadets.csv, row 6, column cadet: 'c4' is repeated from row 5"),
        ("cadets", "c4,OTS", ",OTS", "row 5, column cadet: this is empty"),
        (
            "cadets",
            "0.2,15A",
            "0.2,15B",
            "row 4, column pref_1: '15B' is not in the AFSC table; did you mean 15A?",
        ),
        ("cadets", "c5,USAFA", "c5,USAFAA", "row 6, column source: 'USAFAA' would not count"),
        ("cadets", "I,I,P", "I,I,I", "row 5: cadet c4 is eligible for no AFSC"),
        ("cadets", "I,I,P", "I,,P", "row 5, column qual_62E1: this is empty"),
        ("cadets", "0.45", "NaN", "row 5, column percentile: 'NaN' is not a finite number"),
        ("cadets", "0.45", "1e999", "'1e999' is not a finite number"),
        ("cadets", "0.45", "45", "row 5, column percentile: 45 is too large"),
        ("cadets", "0.45", "0,45", "row 5, column 11: 'P' stands under no header"),
        ("cadets", "NA,90", "NA,-90", "row 6, column weight_2: '-90' is negative"),
        ("cadets", "qual_62E1", "qual_620", "no column qual_62E1; is it qual_620?"),
        ("cadets", "percentile", "percentil", "there is no column percentile"),
        ("cadets", "pref_2", "pref_1", "the column pref_1 appears twice"),
        ("cadets", "c4,", '"c4,', "row 5: a quotation mark is unmatched"),
        ("afscs", "15A,2,", "15A,,", "row 2, column target: this is empty"),
        ("afscs", "0.65", "65", "'65' is above 1; for a percentage write 65%"),
        ("afscs", "mandatory_min", "percentile_min", "appears twice"),
        ("afscs", "mandatory_min", "mandatory_mn", "did you mean mandatory_min?"),
        (
            "afscs",
            "mandatory_min,percentile_min",
            "usafa_min,usafa_max",
            "row 2: usafa_min 0.65 is above usafa_max 0.35",
        ),
        ("afscs", "NA,1,1.5", "15a,1,1.5", "'15a' is repeated from row 2"),
        ("afscs", ",,,0", ",,,maybe", "'maybe' is not 1, 0, yes, no"),
    ],
)
def test_a_fault_is_refused_with_its_place(table, old, new, message, tmp_path):
    text = {"cadets": CADETS, "afscs": AFSCS}[table]
    with pytest.raises(InputError, match=re.escape(message)):
        read(tmp_path, **{table: text.replace(old, new)})


def test_what_would_be_misread_is_refused(tmp_path):
    with pytest.raises(InputError, match="line 6: the encoding is mixed"):
        read(tmp_path, CADETS.encode().replace(b"c5", b"c\xe9"))
    with pytest.raises(InputError, match="no percentile is above 1%"):
        read(tmp_path, re.sub(r"(0\.\d+)", r"\1%", CADETS))


def test_a_pin_must_be_eligible():
    with pytest.raises(
        InputError, match="row 2, column assigned: cadet c is pinned to B, but is ineligible"
    ):
        cohort_of(
            [cadet("c", {"A": "M", "B": "I"}, assigned="b")],
            [{"afsc": a, "target": 1} for a in "AB"],
        )


@pytest.mark.parametrize(("other", "target"), [("0.5", 1234), ("0,5", 1.234), ("1", None)])
def test_a_comma_is_read_by_the_rest_of_the_file_or_refused(other, target):
    tables = [cadet("c", {"A": "M"})], [{"afsc": "A", "target": "1,234", "mandatory_min": other}]
    if target:
        assert cohort_of(*tables).afscs.target[0] == target
    else:
        with pytest.raises(InputError, match="decimal comma or a thousands comma"):
            cohort_of(*tables)


def test_all_faults_come_at_once_grouped_and_capped_with_spreadsheet_rows(tmp_path):
    cadets = "Title\n\n" + CADETS.replace("c4", '"c\n4"') + "c5,ROTC,x,,,,,P,P,P\n" * 9
    with pytest.raises(InputError) as refusal:
        read(tmp_path, cadets, AFSCS.replace("1.5", "-1"))
    lines = str(refusal.value).splitlines()
    assert len(lines) == 1 + 6 + 6
    assert "afscs.csv, row 4, column overclass" in lines[0]
    assert "row 9, column cadet: 'c5' is repeated from row 8" in lines[1]
    assert lines[-1] == "  ... and 4 more like these"


DEGREES = pd.DataFrame(
    {"CIP": ["14.0901", "010000", "90900"], "A": list("MIP"), "qual_B": list("PDI")}
)


@pytest.mark.parametrize(
    ("first", "second", "tiers"),
    [
        ("140901", "", [4, 2]),
        (140901.0, 0, [4, 2]),
        ("1", "14.0901", [4, 3]),
        (9.09, 10000, [2, 3]),
        ("99.9999", "09.0900", [2, 0]),
    ],
)
def test_the_better_tier_of_two_degrees_counts(first, second, tiers):
    afscs = [{"afsc": a, "target": 1} for a in "AB"]
    cohort = cohort_of([cadet("c", {}, cip_1=first, cip_2=second)], afscs, degrees=DEGREES)
    assert cohort.cadets.tier.tolist() == [tiers]
    assert any("lacks 999999" in note and "1 cadet: c" in note for note in cohort.notes) == (
        first == "99.9999"
    )


def test_a_cadet_with_no_known_degree_needs_a_stated_rule():
    tables = [cadet("c", {}, cip="99.9999")], [{"afsc": a, "target": 1} for a in "AB"]
    with pytest.raises(
        InputError, match="row 2, column cip: cadet c: the degree table lacks 999999"
    ):
        cohort_of(*tables, degrees=DEGREES)
    assert cohort_of(*tables, degrees=DEGREES, unknown_degree="01.0000").cadets.tier.tolist() == [
        [0, 3]
    ]


@st.composite
def mangled(draw, data):
    scraps = [
        b",",
        b"\n",
        b'"',
        b";",
        b"%",
        b"-",
        b"0",
        b"e9",
        b"\0",
        b"\xff",
        b"\t",
        b"'",
        b"[",
        b": ",
        b"&a ",
        b"*a",
    ]
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, 10**6)) * 7919 % (len(data) + 1)
        data = (
            data[:at]
            + draw(st.sampled_from(scraps) | st.binary(max_size=3))
            + data[at + draw(st.sampled_from([0, 1, 4, 40])) :]
        )
    return data


@settings(max_examples=settings.default.max_examples * 10)
@given(
    st.one_of(
        st.tuples(mangled(CADETS.encode()), st.just(AFSCS)),
        st.tuples(st.just(CADETS), mangled(AFSCS.encode())),
        st.tuples(mangled(saved(workbook(CADETS))), st.just(AFSCS)),
    )
)
def test_mangled_tables_end_in_a_result_or_a_clear_error(tmp_path_factory, tables):
    (folder := tmp_path_factory.getbasetemp() / "mangled").mkdir(exist_ok=True)
    try:
        cohort = read(folder, *tables)
    except InputError as error:
        faults = error.faults
    else:
        assert solve(cohort, Priorities(goals=[Target()], usafa_limit=None)).status == "optimal"
        return
    assert all(str(folder) in fault.place and fault.cause for fault in faults)
