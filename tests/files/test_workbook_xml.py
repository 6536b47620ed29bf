"""Workbooks that unpack into too much, and what the XML of others means."""

import zipfile
from datetime import date, datetime, time, timedelta

import pytest
from openpyxl import Workbook, load_workbook
from xlsx import PAIR, inline, raw_workbook, row

from market import MarketError
from market.files.grids.workbook import workbook_grids

MANY = 2_100_000


def grid_of(path):
    (grid,) = workbook_grids(path.read_bytes(), "book").values()
    return grid


def merged(area, times=1):
    return "<mergeCells>" + f'<mergeCell ref="{area}"/>' * times + "</mergeCells>"


VAST = {
    "cells": (lambda: {"rows": row("<c/>" * MANY)}, "2,000,000 XML elements"),
    "rows": (lambda: {"rows": "<row/>" * MANY}, "XML elements"),
    "styles": (lambda: {"styles": f"<cellXfs>{'<xf/>' * MANY}</cellXfs>"}, "XML elements"),
    "strings": (lambda: {"strings": "<si/>" * MANY}, "XML elements"),
    "names": (lambda: {"book": "<definedName/>" * MANY}, "XML elements"),
    "areas": (lambda: {"after_rows": merged("A1:A2", MANY)}, "XML elements"),
    "one area": (
        lambda: {"rows": PAIR + '<row r="1048576"/>', "after_rows": merged("A1:A1048576")},
        "XML elements",
    ),
    "sheets": (lambda: {"sheets": 10_000}, "XML elements"),
    "spaces": (lambda: {"after_rows": " " * 65_000_000}, "64,000,000 characters"),
    "shared text": (
        lambda: {
            "strings": f"<si><t>{'a' * 100_000}</t></si>",
            "rows": row('<c t="s"><v>0</v></c>' * 1000),
        },
        "64,000,000 characters",
    ),
    "far cells": (lambda: {"rows": row('<c r="XFD1"/>') * 600, "sheets": 3}, "25,000,000 cells"),
    "long cell": (lambda: {"rows": row(inline("a" * 200_000))}, "A1: it is over the limit"),
    "long tag": (lambda: {"after_rows": f'<a b="{"A1 " * 4_000_000}"/>'}, "tag is over 8 MB"),
    "entities": (lambda: {"prologue": '<!DOCTYPE a [<!ENTITY b "c">]>'}, "DOCTYPE"),
    "bzip2": (lambda: {"packing": zipfile.ZIP_BZIP2}, "packed in an unusual way"),
}


@pytest.mark.parametrize("case", VAST)
def test_a_small_workbook_cannot_unpack_into_a_vast_one(tmp_path, case):
    parts, message = VAST[case]
    path = raw_workbook(tmp_path / "book.xlsx", **parts())
    with pytest.raises(MarketError, match=message):
        grid_of(path)


@pytest.mark.slow
def test_a_large_workbook_has_larger_limits(tmp_path):
    """Ranks that are nearly all 0 pack as tightly as any real table."""
    rows = []
    for number in range(1, 42_001):
        cells = [
            f'<c r="{letter}{number}"><v>{int(number % 26 == index)}</v></c>'
            for index, letter in enumerate("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
        ]
        rows.append(row(*cells))
    grid = grid_of(raw_workbook(tmp_path / "book.xlsx", "".join(rows)))
    assert (len(grid.rows), grid.width) == (42_000, 26)


def test_far_rows_and_hidden_spans_cost_nothing(tmp_path):
    rows = PAIR + f'<row r="900000000" hidden="1">{inline("bob")}</row>'
    columns = '<cols><col min="2" max="2000000000" hidden="true"/></cols>'
    grid = grid_of(raw_workbook(tmp_path / "book.xlsx", rows, before_rows=columns))
    assert grid.row_numbers == [1, 900_000_000]
    assert "rows (900000000)" in grid.warnings[0]
    assert "columns (B)" in grid.warnings[1]


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ("a_x000D_\nb", "a\r\nb"),
        ("a_x000d_", "a"),
        ("_x005F_x000D_", "_x000D_"),
        ("ax005F_b", "ax005F_b"),
        ("_xD83D__xDE00_", "\N{GRINNING FACE}"),
        ("_x00D_", "_x00D_"),
    ],
)
def test_escapes_are_decoded_once_in_each_kind_of_text(tmp_path, stored, shown):
    shared = '<c t="s"><v>0</v></c>'
    formula = f'<c t="str"><f>A1</f><v>{stored}</v></c>'
    rows = row(shared, inline(stored), formula)
    path = raw_workbook(tmp_path / "book.xlsx", rows, strings=f"<si><t>{stored}</t></si>")
    assert grid_of(path).rows == [[shown] * 3]


def test_runs_are_joined_without_their_pronunciation(tmp_path):
    string = "<si><r><t>an</t></r><r><rPr><b/></rPr><t>n</t></r><rPh><t>A</t></rPh>"
    string += "<rPh><r><t>N</t></r></rPh></si>"
    path = raw_workbook(tmp_path / "book.xlsx", row('<c t="s"><v>0</v></c>'), strings=string)
    assert grid_of(path).rows == [["ann"]]


def test_tags_may_have_a_prefix_and_rows_any_order(tmp_path):
    late = '<x:row xmlns:x="x" r="2"><x:c r="B2"><x:v>4</x:v></x:c><x:c r="A2"><x:v>3</x:v></x:c>'
    rows = f'{late}</x:row><row r="1">{inline("ann")}</row>'
    assert grid_of(raw_workbook(tmp_path / "book.xlsx", rows)).rows == [["ann", ""], ["3", "4"]]


@pytest.mark.parametrize("iso_dates", [False, True])
@pytest.mark.parametrize("epoch", [datetime(1899, 12, 30), datetime(1904, 1, 1)])
def test_values_are_those_that_openpyxl_reads(tmp_path, iso_dates, epoch):
    moments = [date(2026, 3, 2), datetime(2026, 3, 2, 9, 40), time(9, 40), timedelta(hours=30)]
    book = Workbook(iso_dates=iso_dates)
    book.epoch = epoch
    book.active.append(["a & b", 7, -2.5, 1e20, True, "#N/A", *moments])
    book.save(tmp_path / "book.xlsx")
    (values,) = load_workbook(tmp_path / "book.xlsx").active.values
    assert grid_of(tmp_path / "book.xlsx").rows == [[str(value) for value in values]]


def test_a_formula_that_may_not_have_been_calculated_gets_a_warning(tmp_path):
    rows = row("<c><f>40+50</f><v>0</v></c>", "<c><f>50+8</f><v>58</v></c>")
    stale = raw_workbook(tmp_path / "a.xlsx", rows, book='<calcPr fullCalcOnLoad="1"/>')
    assert "formulas in A1 were saved as 0" in grid_of(stale).warnings[0]
    assert grid_of(raw_workbook(tmp_path / "b.xlsx", rows)).warnings == ()
