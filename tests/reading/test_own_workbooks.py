"""One small class, laid out as analysts lay it out. Each way reads the same, or is refused."""

import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

from goalprog import InputError, read_cohort
from tests.reading.books import Shown, write

HEAD = ["cadet", "source", "percentile", "pref_1", "pref_2", "qual_14N", "qual_17D", "qual_62E"]
ROWS = [
    ["007", "USAFA", 0.875, "62E", "14N", "P", "D", "M"],
    ["012", "USAFA", 0.375, "14N", None, "M", "P", "I"],
    ["103", "ROTC", 0.625, "17D", "14N", "D", "M", "I"],
    ["104", "ROTC", 0.125, "14N", "62E", "P", "P", "M"],
]
FIELDS = [
    ["afsc", "target", "overclass", "mandatory_min", "usafa_min", "usafa_max"],
    ["14N", 2, 1.5, 0.5, 0.2, 0.4],
    ["17D", 1, None, None, None, None],
    ["62E", 1, 1.25, 1, None, None],
]
TITLES = {"14N": "Intelligence", "17D": "Cyber, Comms/IT", "62E": "Engineer"}
kinds = pytest.mark.parametrize("kind", [".xlsx", ".xls", ".ods"])


def content(cohort):
    cadets, afscs = cohort.cadets, cohort.afscs
    arrays = [cadets.percentile, cadets.tier, cadets.rank, cadets.weight]
    arrays += [afscs.target, afscs.limit, *afscs.bounds.values()]
    return (
        cadets.ids,
        cadets.source,
        afscs.codes,
        [np.nan_to_num(a, nan=-1).tolist() for a in arrays],
    )


def frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0], dtype=object)


CLEAN = content(read_cohort(frame([HEAD, *ROWS]), frame(FIELDS)))


def read(folder, sheets, kind=".xlsx", hidden=(), merged=(), **options):
    path = write(
        folder / f"class{kind}", sheets | {"Quotas": sheets.get("Quotas", FIELDS)}, hidden, merged
    )
    return read_cohort(path, path, **options)


def only(*columns, head=HEAD, rows=ROWS):
    return [[row[k] for k in columns] for row in [head, *rows]]


def with_column(place, values, header=None):
    head = [*HEAD[:place], header or HEAD[place], *HEAD[place + 1 :]]
    return [
        head,
        *([*row[:place], v, *row[place + 1 :]] for row, v in zip(ROWS, values, strict=True)),
    ]


def in_one_cell(cell):
    lists = (cell([own for own in row[3:5] if own]) for row in ROWS)
    return [row[:4] + row[5:] for row in with_column(3, lists, "Preferences")]


def with_codes(write_code, rows):
    return [[write_code(cell) if cell in TITLES else cell for cell in row] for row in rows]


def ranks(row):
    return [row[3:5].index(code) + 1 if code in row[3:5] else None for code in TITLES]


LONG = [[row[0], k, code] for row in ROWS for k, code in enumerate(row[3:5], 1) if code]
WITHOUT_CHOICES = only(0, 1, 2, 5, 6, 7)
LAYOUTS = {
    "spoken headers": {
        "Roster": [
            [
                "Cadet ID",
                "Commissioning Source",
                "Class Percentile (0-1)",
                "First Choice",
                "Pref #2",
                "14N Tier",
                "Qual 17D",
                "62E",
            ],
            *ROWS,
        ],
        "Quotas": [
            ["AFSC Code", "Quota", "Overclass Factor", "Min Mandatory", "Min USAFA", "USAFA Max"],
            *FIELDS[1:],
        ],
    },
    "percentages by the header": {
        "Roster": [HEAD, *ROWS],
        "Quotas": [
            ["afsc", "target", "Overclass %", "Mandatory %", "USAFA min %", "USAFA max (%)"],
            ["14N", 2, 150, 50, 20, 40],
            ["17D", 1, "None", "-", None, None],
            ["62E", 1, 125, 100, None, None],
        ],
    },
    "a sheet for each source": {"USAFA cadets": [HEAD, *ROWS[:2]], "ROTC": [HEAD, *ROWS[2:]]},
    "sources by title, on two scales": {
        "Academy": only(0, 2, 3, 4, 5, 6, 7, rows=ROWS[:2]),
        "AFROTC FY27": only(0, 2, 3, 4, 5, 6, 7, rows=with_column(2, [0, 0, 62.5, 12.5])[3:]),
    },
    "a sheet for each topic": {
        "Choices": only(0, 3, 4, rows=ROWS[::-1]),
        "Roster": only(0, 1, 2),
        "Quals": only(0, 5, 6, 7),
    },
    "choices in long form": {
        "Roster": WITHOUT_CHOICES,
        "Wishes": [["Cadet ID", "Rank", "AFSC"], *LONG[::-1]],
    },
    "everything in long form": {
        "Roster": [
            [*WITHOUT_CHOICES[0], "Choice", "Career Field"],
            *([*row, *own[1:]] for row in WITHOUT_CHOICES for own in LONG if own[0] == row[0]),
        ]
    },
    "choices in one cell": {"Roster": in_one_cell(", ".join)},
    "numbered choices with titles in one cell": {
        "Roster": in_one_cell(
            lambda codes: "\n".join(f"{k}. {c} - {TITLES[c]}" for k, c in enumerate(codes, 1))
        )
    },
    "a rank under each AFSC": {
        "Roster": [[*WITHOUT_CHOICES[0], *TITLES], *(r[:3] + r[5:] + ranks(r) for r in ROWS)]
    },
    "ranks and tiers under the same headers": {
        "Roster": [[*HEAD[:3], *TITLES], *(row[:3] + ranks(row) for row in ROWS)],
        "Degrees": [["cadet", *TITLES], *only(0, 5, 6, 7)[1:]],
    },
    "codes with titles": {
        "Roster": with_codes(lambda code: f"{TITLES[code]} ({code})", [HEAD, *ROWS]),
        "Quotas": with_codes(lambda code: f"{code} - {TITLES[code]}", FIELDS),
    },
    "titles alone": {
        "Roster": with_codes(TITLES.get, [HEAD, *ROWS]),
        "Quotas": [[*row, TITLES.get(row[0], "Title")] for row in FIELDS],
    },
    "None for no choice": {"Roster": with_column(4, ["14N", "None", "14N", "62E"])},
    "class rank": {"Roster": with_column(2, [1, 3, 2, 4], "Class Rank")},
    "rank of a size": {"Roster": with_column(2, ["1/4", "3 of 4", "2nd of 4", "4/4"], "Rank")},
    "the Academy's names": {"Roster": with_column(1, ["U.S.A.F.A.", "AFA '22", "ROTC", "rotc"])},
    "totals and markings": {
        "Roster": [["CUI"], HEAD, *ROWS[:2], HEAD, *ROWS[2:], ["Total", 4], [], ["CUI//SP-PRVCY"]],
        "Quotas": [*FIELDS, ["Grand Total", 4], [], ["Prepared by:", "A1"]],
    },
    "a header of two rows, unmerged": {
        "Roster": [
            ["cadet", "source", "percentile", "Preferences", None, "Qualifications"],
            [None, None, None, 1, 2, "14N", "17D", "62E"],
            *ROWS,
        ],
        "Quotas": [
            [None, None, None, None, "USAFA"],
            [*FIELDS[0][:4], "Min", "Max"],
            *FIELDS[1:],
        ],
    },
    "formats": {
        "Roster": [
            HEAD,
            [Shown(7, "000", "007"), "USAFA", Shown(87.5, "0\\%", "88%"), *ROWS[0][3:]],
            [Shown(12, "000", "012"), "USAFA", Shown(0.375, "0%", "38%"), *ROWS[1][3:]],
            [103, "ROTC", Shown(62.5, '0.0"%"', "62.5%"), *ROWS[2][3:]],
            ROWS[3],
        ]
    },
}


@kinds
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_reads_as_the_clean_one(layout, kind, tmp_path):
    cohort = read(tmp_path, LAYOUTS[layout], kind)
    assert content(cohort) == CLEAN
    assert cohort.warnings == ()
    assert not [unread for unread in cohort.unread if unread.doubt]


@kinds
def test_a_merged_header_of_two_rows(kind, tmp_path):
    rows = [[*HEAD[:3], "Preferences", None, "Qualifications"], [None] * 3 + HEAD[3:], *ROWS]
    spans = [(0, 1, 0, 0), (0, 1, 1, 1), (0, 1, 2, 2), (0, 0, 3, 4), (0, 0, 5, 7), (2, 3, 1, 1)]
    rows[3] = [ROWS[1][0], None, *ROWS[1][2:]]
    assert content(read(tmp_path, {"Roster": rows}, kind, merged=spans)) == CLEAN


@kinds
def test_an_error_value_is_no_id(kind, tmp_path):
    with pytest.raises(InputError, match="row 3, column cadet: '#N/A' is an error value"):
        read(tmp_path, {"Roster": with_column(0, ["a", "#N/A", "c", "d"])}, kind)


@kinds
def test_a_hidden_sheet_that_fits_is_named_and_not_read(kind, tmp_path):
    sheets = {"Roster": [HEAD, *ROWS[:3]], "Late": [HEAD, ROWS[3]]}
    cohort = read(tmp_path, sheets, kind, hidden=["Late"])
    assert len(cohort.cadets) == 3
    assert "sheet Late is hidden and has other cadets, but is not read" in cohort.warnings[0]
    assert read(tmp_path, sheets, kind, hidden=["Late"], ignore=["late"]).warnings == ()


def test_sheets_are_put_together_only_if_they_are_split_by_source_or_listed(tmp_path):
    halves = [HEAD, *ROWS[:2]], [HEAD, *ROWS[2:]]
    cohort = read(tmp_path, dict(zip(["Cadets", "Withdrawn"], halves, strict=True)))
    assert (len(cohort.cadets), len(cohort.warnings)) == (2, 1)
    with pytest.raises(InputError, match=re.escape("list them: [class.xlsx#A, class.xlsx#B]")):
        read(tmp_path, dict(zip("AB", halves, strict=True)))
    book = tmp_path / "class.xlsx"
    assert content(read_cohort([f"{book}#A", f"{book}#B"], book)) == CLEAN
    with pytest.raises(InputError, match=r"'007' is repeated from .*sheet A, row 2"):
        read_cohort([f"{book}#A", f"{book}#A"], book)


def test_the_whole_class_wins_over_sheets_that_split_it(tmp_path):
    sheets = {"All cadets": [HEAD, *ROWS], "USAFA": [HEAD, *ROWS[:2]], "ROTC": [HEAD, ROWS[2]]}
    assert content(read(tmp_path, sheets)) == CLEAN


def test_ranks_count_within_each_source_when_each_has_its_own(tmp_path):
    cohort = read(tmp_path, {"Roster": with_column(2, [1, 2, 2, 1], "Order of Merit")})
    assert cohort.cadets.percentile.tolist() == [0.75, 0.25, 0.25, 0.75]


def test_a_map_wins_over_our_own_names(tmp_path):
    rows = [
        [*row, own] for row, own in zip(with_column(2, [1, 3, 2, 4], "Merit"), "X1234", strict=True)
    ]
    rows[0][3] = "Dream job"
    columns = {"rank": "merit", "pref_1": "Dream job"}
    assert content(read(tmp_path, {"Roster": rows}, columns=columns)) == CLEAN


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (with_column(2, [1, 3, 2, 4], "Merit"), {}, "columns: {class_rank: Merit}"),
        (with_column(2, [310, 120, 7, 480]), {}, "are they class ranks?"),
        (with_column(2, [0.1, 0.2, 0.3, 0.4], "Class Rank"), {}, "'0.1' is not a rank"),
        (with_column(3, ["14N"] * 4, "Dream"), {}, "no choice 1; if that is Dream"),
        (with_column(3, ["14N - 17D"] * 4), {}, "'14N - 17D' is not in the AFSC table"),
        (with_column(3, ["14N (or else 17D)"] * 4), {}, "is not in the AFSC table"),
        (
            in_one_cell(lambda codes: f"2. {codes[0]}, 1. 17D"),
            {"columns": {"prefs": "Preferences"}},
            "'2. 62E",
        ),
        (in_one_cell(lambda codes: f"{codes[0]}; 99X"), {}, "has '99X', which is not in the AFSC"),
        (with_column(1, ["#REF!"] * 4), {}, "column source: '#REF!' is an error value"),
        ([HEAD, *ROWS, ["105"]], {}, "row 6, column source: this is empty"),
        ([HEAD, *ROWS], {"columns": {"cadet": "EDIPI"}}, "no column EDIPI, which data.columns"),
        ([HEAD, *ROWS], {"columns": {"Quota": "target"}}, "Quota is not one of our columns"),
    ],
)
def test_what_cannot_be_read_rightly_is_refused(rows, options, message, tmp_path):
    with pytest.raises(InputError, match=re.escape(message)):
        read(tmp_path, {"Roster": rows}, **options)


def test_a_fault_in_a_joined_sheet_has_that_sheets_place(tmp_path):
    wishes = [["Cadet ID", "Rank", "AFSC"], *LONG, ["012", 2, "99X"], ["999", 1, "14N"]]
    with pytest.raises(InputError) as refusal:
        read(tmp_path, {"Roster": WITHOUT_CHOICES, "Wishes": wishes})
    assert "sheet Wishes, row 9, column AFSC: '99X' is not in" in str(refusal.value)
    assert "sheet Wishes, row 10, column Cadet ID: cadet '999' is not in" in str(refusal.value)


@pytest.mark.parametrize(
    ("sheets", "warning"),
    [
        ({"Quotas": [*FIELDS, ["Total", 5]]}, "adds up to 4, and its row of totals says 5"),
        ({"Quotas": [FIELDS[0], ["14N", 2, 110], *FIELDS[2:]]}, "looks like a percentage for 14N"),
        ({"Quotas": [FIELDS[0], ["14N", 20, 22], *FIELDS[2:]]}, "looks like a head count for 14N"),
        ({"Roster": [HEAD, *ROWS, ["Smith, John A"]]}, "row 6 has only 'Smith, John A'"),
        ({"Roster": [HEAD, [*ROWS[0], None, "ask"], *ROWS[1:]]}, "beside the table, such as 'ask'"),
        (
            {
                "Roster": with_column(2, [90, 0.4, 0.6, 20.5])[:3]
                + with_column(2, [0, 0, 70, 20])[3:]
            },
            "two scales",
        ),
        ({"Roster": with_column(2, [40, 3, 22, 17], "Merit")}, "are they class ranks?"),
        ({"Limits": [["AFSC", "Cap"], ["14N", 3]]}, "sheet Limits has figures for the AFSCs"),
        ({"Pins": [["cadet", "Must get"], ["007", "14N"]]}, "sheet Pins is about the same cadets"),
        ({"Roster": WITHOUT_CHOICES, "Wishes": only(0, 3, 4)[:4]}, "no row for 1 cadet: 104"),
    ],
)
def test_what_is_doubtful_is_a_warning(sheets, warning, tmp_path):
    (found,) = read(tmp_path, {"Roster": [HEAD, *ROWS]} | sheets).warnings
    assert warning in found


def test_a_listed_sheet_of_limits_is_joined_and_an_overage_is_added_to_the_target(tmp_path):
    limits = [["AFSC", "Over by"], ["62E", "25%"], ["17D", None], ["14N", "50%"]]
    sheets = {"Roster": [HEAD, *ROWS], "A": [row[:2] + row[3:] for row in FIELDS], "B": limits}
    book = write(tmp_path / "class.xlsx", sheets)
    cohort = read_cohort(book, [f"{book}#A", f"{book}#B"], columns={"overage": "Over by"})
    assert (content(cohort), cohort.warnings) == (CLEAN, ())


@pytest.mark.parametrize(
    "header", ["Permitted % (min)", "Mandatory (max)", "USAFA Min (#)", "Overclass (+cadets)"]
)
def test_an_aside_that_changes_a_headers_meaning_leaves_it_unread(header, tmp_path):
    fields = [["afsc", "target", header], *([*row[:2], 1] for row in FIELDS[1:])]
    try:
        (unread,) = read(tmp_path, {"Roster": [HEAD, *ROWS], "Quotas": fields}).unread
    except InputError as error:
        said = str(error)
    else:
        said = unread.header * bool(unread.doubt)
    assert header in said


def test_a_row_that_is_struck_through_is_warned_of(tmp_path):
    book = openpyxl.load_workbook(
        path := write(tmp_path / "a.xlsx", {"R": [HEAD, *ROWS], "Q": FIELDS})
    )
    book["R"]["A3"].font = openpyxl.styles.Font(strike=True)
    book.save(path)
    assert "row 3 has struck-through cells" in read_cohort(path, path).warnings[0]


def test_a_percentile_that_runs_the_other_way_is_not_taken_for_ours(tmp_path):
    cohort = read(tmp_path, {"Roster": with_column(2, [1, 9, 5, 7], "Percentile (low is best)")})
    assert "percentile" not in cohort.people.columns
