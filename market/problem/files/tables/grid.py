"""A rectangle of cleaned cells that remembers where each came from."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from market.errors import MarketError
from market.problem.files.tables.cells import clean, key
from market.problem.files.tables.headers import is_one_of

MAX_CELLS = 25_000_000
_MARGIN = re.compile(r"(total|sum|average|note|comment|remark)s?:?")


@dataclass(frozen=True)
class Grid:
    """Cells by row. The numbers are those that a spreadsheet shows; 0 marks a line we added."""

    source: str
    rows: Sequence[Sequence[str]]
    row_numbers: Sequence[int]
    column_numbers: Sequence[int]
    semicolons: bool = False
    turned: bool = False  # rows here are the file's columns
    skipped: tuple[str, ...] = ()

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.column_numbers)

    def column(self, index: int, start: int = 0) -> list[str]:
        """Return a column's cells from the row `start` down."""
        return [row[index] for row in self.rows[start:]]

    @cached_property
    def keys(self) -> set[str]:
        """Every cell, as a name."""
        return {key(cell) for cell in {cell for row in self.rows for cell in row}}

    def where(self, row: int, column: int) -> str:
        """Return a cell's place in the file."""
        numbers = (self.row_numbers[row], self.column_numbers[column])
        line, across = numbers[::-1] if self.turned else numbers
        parts = [self.source]
        if line:
            parts.append(f"row {line}")
        if across:
            parts.append(f"column {across} ({_letters(across)})")
        return ", ".join(parts)

    def transposed(self) -> "Grid":
        """Return the grid with rows and columns exchanged."""
        return replace(
            self,
            rows=list(zip(*self.rows, strict=True)),
            row_numbers=self.column_numbers,
            column_numbers=self.row_numbers,
            turned=not self.turned,
        )

    def corner(self, size: int) -> "Grid":
        """Return the top left corner, which is enough to try a layout on."""
        rows = [row[:size] for row in self.rows[:size]]
        return replace(self, rows=rows, column_numbers=self.column_numbers[:size])

    def labelled(self, header: Sequence[str], names: Iterable[str]) -> "Grid":
        """Return a grid of bare numbers with a header and names added."""
        rows = [
            ["id", *header],
            *([name, *row] for name, row in zip(names, self.rows, strict=True)),
        ]
        return replace(
            self,
            rows=rows,
            row_numbers=[0, *self.row_numbers],
            column_numbers=[0, *self.column_numbers],
        )

    def without_margins(self) -> "Grid":
        """Return the grid without rows of totals or notes, which would pass for people."""
        keep = [i for i, row in enumerate(self.rows) if not i or not _MARGIN.fullmatch(key(row[0]))]
        margins = [row[0] for row in self.rows[1:] if _MARGIN.fullmatch(key(row[0]))]
        rows, numbers = [self.rows[i] for i in keep], [self.row_numbers[i] for i in keep]
        return replace(self, rows=rows, row_numbers=numbers, skipped=(*self.skipped, *margins))

    def untitled(self, mentioned: Collection[str]) -> "Grid":
        """Return the grid without the lone cells above it, unless other files name them."""
        titles = []
        for row, below in zip(self.rows, [*self.rows[1:], [""]], strict=True):
            cells = [cell for cell in row if cell]
            if len(cells) > 1 or key(cells[0]) in mentioned:
                break
            if is_one_of(cells[0], below[:1]):  # a person with an empty list
                break
            if not row[0] and self.width == 2:  # a blank corner, beside the only column's name
                break
            titles.append(cells[0])
        else:
            return self
        cut = replace(
            self, rows=self.rows[len(titles) :], row_numbers=self.row_numbers[len(titles) :]
        )
        return _without_empty_columns(replace(cut, skipped=tuple(titles)))


def check_cells(count: int, source: str) -> None:
    """Refuse a table that is too large."""
    if count > MAX_CELLS:
        raise MarketError(f"{source} is over the limit of {MAX_CELLS:,} cells a table.")


def make_grid(source: str, records: Iterable[Sequence[str]], semicolons: bool = False) -> Grid:
    """Return a grid without the empty rows and columns."""
    rows: list[list[str]] = []
    numbers, width, seen = [], 0, 0
    for number, record in enumerate(records, 1):
        seen += len(record) + 1
        row = [clean(cell) if cell else "" for cell in record] if any(record) else []
        while row and not row[-1]:
            row.pop()
        if row:
            rows.append(row)
            numbers.append(number)
            width = max(width, len(row))
        check_cells(max(seen, width * len(rows)), source)
    for row in rows:
        row += [""] * (width - len(row))
    return _without_empty_columns(Grid(source, rows, numbers, range(1, width + 1), semicolons))


def _without_empty_columns(grid: Grid) -> Grid:
    used = [i for i in range(grid.width) if any(row[i] for row in grid.rows)]
    if len(used) == grid.width:
        return grid
    rows = [[row[i] for i in used] for row in grid.rows]
    return replace(grid, rows=rows, column_numbers=[grid.column_numbers[i] for i in used])


def _letters(column: int) -> str:
    letters = ""
    while column:
        column, last = divmod(column - 1, 26)
        letters = chr(65 + last) + letters
    return letters
