"""Cells as other programs store them, by their own specifications."""

import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from goalprog import InputError, read_cohort
from goalprog.report.files.workbook import workbook
from goalprog.tables.view import View
from goalprog.tables.workbook import open_workbook


def first_row(content):
    return open_workbook(content, Path("book"))[0].grid.rows[0]


def by_xlsxwriter(write):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        write(book.add_worksheet(), book)
    return content.getvalue()


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


@pytest.mark.parametrize(
    ("form", "shown"),
    [(r"000\-00\-0000", "000000731"), ("0000;@", "0731"), ("00000_)", "00731"), ("0.00", "731")],
)
def test_a_number_keeps_the_leading_zeros_of_its_format(form, shown):
    content = by_xlsxwriter(
        lambda s, book: s.write(0, 0, 731, book.add_format({"num_format": form}))
    )
    assert first_row(content) == [shown]


def test_a_formula_that_was_never_calculated_is_not_zero():
    with pytest.raises(InputError, match="cell A1: this formula has no saved result"):
        first_row(by_xlsxwriter(lambda sheet, _: sheet.write_formula(0, 0, "=3*4")))
    assert first_row(by_xlsxwriter(lambda s, _: s.write_formula(0, 0, "=3*4", value=12))) == ["12"]


def test_a_strict_open_xml_workbook_is_read():
    usual = zipfile.ZipFile(io.BytesIO(by_xlsxwriter(lambda s, _: s.write_row(0, 0, ["14N", 7]))))
    parts = {name: usual.read(name).decode() for name in usual.namelist()}
    for kind, rest in [("spreadsheetml", "main"), ("officeDocument", "relationships")]:
        old, new = (
            f"schemas.openxmlformats.org/{kind}/2006/{rest}",
            f"purl.oclc.org/ooxml/{kind}/{rest}",
        )
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    assert first_row(zipped(parts)) == ["14N", "7"]


@pytest.mark.parametrize(
    ("attributes", "text", "value"),
    [
        ('office:string-value="" table:formula="of:=T(0)"', "", ""),
        ('office:string-value="14N"', "<text:p>Field 14N</text:p>", "14N"),
        ("", '<text:p>a<text:s text:c="2"/>b<text:s/>c</text:p>', "a  b c"),
    ],
)
def test_opendocument_cells(attributes, text, value):
    cell = '<table:table-cell office:value-type="string" {}>{}</table:table-cell>'.format
    spaces = (
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text")
    )
    cells = cell(attributes, text) + cell("", "<text:p>x</text:p>")
    row = f"<table:table-row>{cells}</table:table-row>"
    content = f"<office:body {' '.join(spaces)}><table:table>{row}</table:table></office:body>"
    assert first_row(zipped({"content.xml": content})) == [value, "x"]


@pytest.mark.parametrize("kind", ["float32", "Float32", "float16"])
def test_a_narrow_float_is_the_number_that_pandas_shows(kind):
    afscs = pd.DataFrame({"afsc": ["A", "B"], "mandatory_min": pd.Series([0.1, None], dtype=kind)})
    cohort = read_cohort(pd.DataFrame({"cadet": [1], "pref_1": "A"}), afscs)
    np.testing.assert_array_equal(cohort.afscs.bounds["mandatory_min"], [0.1, np.nan])


def test_text_too_long_for_excel_is_cut_and_its_row_goes_on():
    content = workbook({"s": View("", ["essay", "name"], [["x" * 50_000, "Ann"]])})
    _, (essay, name) = openpyxl.load_workbook(io.BytesIO(content))["s"].values
    assert (len(essay), essay[-1], name) == (32_767, "…", "Ann")
