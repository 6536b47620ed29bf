"""The numbers in a block of cells."""

import re
from collections.abc import Sequence

import numpy as np

from market.errors import quoted
from market.files.grids.cells import decimal_mark, is_blank, is_numeric, number, place
from market.files.tables.reading import Reading
from market.problem.side import Array

_ONES = bytes.maketrans(b"023456789", b"111111111")


def read_values(reading: Reading, rows: Sequence[int], columns: Sequence[int]) -> Array:
    """Return the cells' ranks or scores, with NaN for a blank or a fault."""
    grid = reading.description.grid
    cells = [line[column] for line in map(grid.rows.__getitem__, rows) for column in columns]
    values = _plain_numbers(cells)
    if values is None:
        distinct = set(cells)
        mark = decimal_mark(distinct, grid.separator == ";")
        known = {cell: np.nan if is_blank(cell) else number(cell, mark) for cell in distinct}
        values = np.array([known[cell] for cell in cells], float)
        for i in (i for i, cell in enumerate(cells) if known[cell] is None):
            values[i] = _place(reading, rows[i // len(columns)], columns[i % len(columns)])
    for i in np.flatnonzero(values < 0)[:1].tolist():
        reading.negative = grid.where(rows[i // len(columns)], columns[i % len(columns)])
    return values.reshape(len(rows), len(columns))


def _plain_numbers(cells: list[str]) -> Array | None:
    """Convert a large table at once, if every cell is blank or a decimal in one notation.

    With all digits made alike, a million cells have only a few patterns to check.
    """
    text = "\0".join(cells)
    patterns = [
        p.decode() for p in set(text.encode(errors="replace").translate(_ONES).split(b"\0"))
    ]
    filled = [pattern for pattern in patterns if not is_blank(pattern)]
    marks = {char for pattern in filled for char in pattern if char in ".,"}
    sure = any(re.search(r"[.,](?:1{1,2}|1{4,})(?!1)", pattern) for pattern in filled)
    plain = all(re.fullmatch(r"-?1+(?:[.,]1+)?(?:e[-+]?1{1,2})?", pattern) for pattern in filled)
    if not plain or len(marks) > 1 or (marks and not sure) or max(map(len, patterns)) > 100:
        return None
    if marks == {","}:
        cells = text.replace(",", ".").split("\0")
    if blanks := set(patterns).difference(filled):
        cells = ["nan" if cell in blanks else cell for cell in cells]
    return np.fromiter(map(float, cells), float, len(cells))


def _place(reading: Reading, row: int, column: int) -> float:
    """Read a cell that is no plain number: "2nd choice", "=1", or a fault."""
    cell = reading.description.grid.rows[row][column]
    if is_numeric(cell):
        fix = "Write it without a thousands separator, or with a decimal point."
        reading.fault(row, column, f"the value of {quoted(cell)} is unclear. {fix}")
        return np.nan
    parts = [place(part.strip()) for part in re.split("[,;]", cell) if part.strip()]
    places = [part for part in parts if part is not None]
    if not places or len(places) < len(parts):
        reading.fault(row, column, f"{quoted(cell)} is not a number, a rank or NA.")
        return np.nan
    if len(places) > 1:
        reading.warn(row, column, f"picked twice ({quoted(cell)}). The better place counts.")
    reading.worded = True
    return min(places)
