"""The women's one order, taken from a column of the men's own table.

Here `whole` is the men's grid as it was loaded. `men` describes the part of it that holds their
lists, which may lack that column and some rows. The two are matched by their lines: the numbers
that rows have in the file.
"""

import re
from dataclasses import replace

import numpy as np

from market.errors import MarketError, quoted
from market.files.grids import headers
from market.files.grids.cells import is_blank, key
from market.files.grids.grid import Grid
from market.files.tables.description import Description
from market.files.tables.reader import read_table
from market.files.tables.reading import Reading
from market.files.tables.stated import Stated
from market.files.tables.timestamps import BadStamp, is_stamp, turns

_DAY_AND_MONTH = re.compile(r"\d\d?\.\d\d?\.?")  # 15.03 or 15.3.

# The order is copied to a grid of its own, with one header row and these two columns.
_NAMES = 0
_VALUES = 1


def read_order(whole: Grid, men: Description, stated: Stated) -> Reading:
    """Read the column that was given the role `merit` or `turn`."""
    if men.grid.turned:
        whole = whole.transposed()
    column = stated.find(whole, "merit", "turn")[0]
    grid = beside_names(whole, column, men)
    if all(map(is_blank, grid.column(_VALUES, start=1))):
        raise MarketError(f"{grid.where(0, _VALUES)}: this column is empty, so it gives no order.")

    if "merit" in stated.columns:
        return _read_merits(grid, men)
    _check_oldest_first(whole, column, men)
    return _read_turns(grid, men)


def is_timed(whole: Grid, stated: Stated) -> bool:
    """Whether the stated turns are timestamps, which make the table a form."""
    if "turn" not in stated.columns:
        return False
    if stated.turned:
        whole = whole.transposed()
    column = stated.find(whole, "turn")[0]
    return any(map(is_stamp, whole.column(column, start=1)))


def _read_merits(grid: Grid, men: Description) -> Reading:
    """Read a grid of names and merits: the highest is first."""
    table = Description(grid, "merit", start=1, name=_NAMES, value=_VALUES, kind="scores")
    reading = read_table(table, men.people(), "men")
    title = grid.rows[0][_VALUES]
    if headers.kind_of(title) == "ranks":
        reading.warn(0, _VALUES, "merit puts the highest first. If 1 is best, write turn= instead.")
    return reading


def _read_turns(grid: Grid, men: Description) -> Reading:
    """Read a grid of names and turns: the lowest or earliest is first."""
    header, *body = grid.rows
    numbers = _as_numbers(grid, _VALUES, start=1, title=header[_VALUES])
    numbered_body = [[row[_NAMES], number] for row, number in zip(body, numbers, strict=True)]
    numbered = replace(grid, rows=[header, *numbered_body])
    table = Description(numbered, "merit", start=1, name=_NAMES, value=_VALUES, kind="ranks")
    reading = read_table(table, men.people(), "men")

    # A turn may be 0 or less, but a rank may not. So the turns are numbered afresh, from 1.
    _, places_from_zero = np.unique(reading.values, return_inverse=True)
    reading.values = places_from_zero + 1.0
    reading.first_negative = ""
    return reading


def beside_names(whole: Grid, column: int, men: Description) -> Grid:
    """Return a grid with a header, then each man with his cell in the column."""
    cell_on_line = dict(zip(whole.row_numbers, whole.column(column), strict=True))
    lines = men.grid.row_numbers

    row_of: dict[str, int] = {}  # each man's key, with the row whose cell counts
    for row, name in enumerate(men.cells(men.name), men.start):
        if not name:
            continue
        man = key(name)
        if men.layout == "long" and man in row_of:
            earlier_cell = cell_on_line[lines[row_of[man]]]
            if not is_blank(earlier_cell):
                _check_same(whole, column, lines[row], name, earlier_cell)
                continue
        row_of[man] = row  # on a form the later response counts, and so does its cell

    header_line = lines[men.start - 1] if men.start > 0 else 0
    rows = [[men.header[men.name], cell_on_line.get(header_line, "")]]
    row_numbers = [header_line]
    for row in row_of.values():
        rows.append([men.grid.rows[row][men.name], cell_on_line[lines[row]]])
        row_numbers.append(lines[row])
    return replace(
        men.grid,
        rows=rows,
        row_numbers=row_numbers,
        column_numbers=[men.grid.column_numbers[men.name], whole.column_numbers[column]],
        skipped=(),
        warnings=(),
    )


def _check_same(whole: Grid, column: int, line: int, name: str, earlier_cell: str) -> None:
    """Refuse a long table that gives a man one value on this line, and another above it."""
    row = whole.row_at(line)
    cell = whole.rows[row][column]
    if not is_blank(cell) and key(cell) != key(earlier_cell):
        raise MarketError(
            f"{whole.where(row, column)}: {quoted(name)} has {quoted(cell)} here and "
            f"{quoted(earlier_cell)} in an earlier row. Give each person one value."
        )


def _check_oldest_first(whole: Grid, column: int, men: Description) -> None:
    """Refuse a form on which a man's lowest row, the one that counts, is not his newest."""
    names = [key(name) for name in men.cells(men.name)]
    if men.layout == "long" or len(set(names)) == len(names):
        return
    rows = [whole.row_at(line) for line in men.grid.row_numbers[men.start :]]
    times = _as_numbers(whole.only_rows(rows), column, start=0, title="")

    lowest_row = dict(zip(names, rows, strict=True))
    newest: dict[str, int] = {}  # each man's latest time so far
    for name, row, time in zip(names, rows, times, strict=True):
        if not name or not time.isdecimal():
            continue
        newest[name] = max(int(time), newest.get(name, 0))
        if row == lowest_row[name] and int(time) < newest[name]:
            raise MarketError(
                f"{whole.where(row, column)}: this response is older than the same person's above "
                "it. Sort the rows oldest first, or keep one."
            )


def _as_numbers(grid: Grid, column: int, start: int, title: str) -> list[str]:
    """Return a column's cells, with "1" for the earliest timestamp, and so on. Numbers stay."""
    cells = grid.column(column, start)
    filled = [index for index, cell in enumerate(cells) if not is_blank(cell)]
    stamps = [cells[index] for index in filled]
    # Under "Date", 15.03 is no decimal.
    are_days = headers.is_time(title) and all(map(_DAY_AND_MONTH.fullmatch, stamps))
    if not are_days and not any(map(is_stamp, stamps)):
        return cells

    try:
        places = turns(stamps)
    except BadStamp as fault:
        row = start + filled[fault.index]
        raise MarketError(f"{grid.where(row, column)}: {fault}") from None
    for index, place in zip(filled, places, strict=True):
        cells[index] = str(place)
    return cells
