"""A rectangle of cleaned cells that remembers where each came from."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, filterfalse, islice
from string import ascii_uppercase

from market.errors import MarketError
from market.files.grids.cells import clean_row, key

MAX_CELLS = 25_000_000
_MANY_DIFFERENT_CELLS = 50_000
# 0.25, -1,5 or 2.5e-3, but not 7.0. With `*+` a match never steps back, which keeps it quick.
_FRACTION = re.compile(r"-?[0-9]*+[.,]0*+[1-9][0-9]*+(?:e[-+]?[0-9]+)?")


@dataclass(frozen=True, eq=False)
class Grid:
    """A table's cells, by row.

    An *index* counts the grid's own rows or columns, from 0. A *number* is the one that a
    spreadsheet shows for the file, from 1. A row or column that we added has the number 0.
    """

    source: str  # what messages call the table
    rows: Sequence[Sequence[str]]
    row_numbers: Sequence[int]  # for each row's index, its number
    column_numbers: Sequence[int]  # for each column's index, its number
    separator: str = ""  # what stood between the cells; "" for spaces, or if it was no text
    turned: bool = False  # whether the rows here are the file's columns
    skipped: tuple[str, ...] = ()  # the first filled cell of each row that was dropped
    warnings: tuple[str, ...] = ()
    # The row and column numbers of the formulas that were saved without being worked out.
    uncalculated: frozenset[tuple[int, int]] = frozenset()
    # If the user stated a range: how many rows lie above it, and how many columns to its left.
    margins: tuple[int, int] | None = None
    uncut: Grid | None = None  # the other reading, if `Bob Ash,Fir` was cut at its space
    short_rows: frozenset[int] = frozenset()  # the numbers of a text's rows that were padded
    # The cells that a workbook holds as numbers, such as 12.125. Their point is a decimal one.
    true_fractions: frozenset[str] = frozenset()
    joined: tuple[tuple[int, ...], ...] = ()  # the numbers of each set of columns made into one

    # The cells

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.column_numbers)

    def column(self, index: int, start: int = 0) -> list[str]:
        """Return a column's cells from the row `start` down."""
        return [row[index] for row in self.rows[start:]]

    @cached_property
    def keys(self) -> set[str]:
        """The `key` of every cell. A huge table's fractions are left out: they are no names."""
        cells: Iterable[str] = chain.from_iterable(self.rows)
        if self._has_very_many_different_cells():
            cells = filterfalse(_FRACTION.fullmatch, cells)
        return set(map(key, set(cells)))

    def _has_very_many_different_cells(self) -> bool:
        first_cells = islice(chain.from_iterable(self.rows), 2 * _MANY_DIFFERENT_CELLS)
        return len(set(first_cells)) > _MANY_DIFFERENT_CELLS

    # Where they are in the file

    def place(self, row: int, column: int) -> tuple[int, int]:
        """Return the numbers of a cell's row and column in the file."""
        if self.turned:
            return self.column_numbers[column], self.row_numbers[row]
        return self.row_numbers[row], self.column_numbers[column]

    def where(self, row: int, column: int) -> str:
        """Return a cell's place in words, such as "men.csv, row 3, column 2 (B)"."""
        row_number, column_number = self.place(row, column)
        parts = [self.source]
        if row_number:
            parts.append(f"row {row_number}")
        if column_number:
            parts.append(f"column {column_number} ({letters(column_number)})")
        return ", ".join(parts)

    def mark(self, column: int) -> str:
        """Return what a spreadsheet calls a column: a letter or, if turned, a row's number."""
        return self.mark_of(self.column_numbers[column])

    def mark_of(self, number: int) -> str:
        """Return the mark of the column with this number; "" for one that we added."""
        return str(number) if self.turned and number else letters(number)

    def parts(self, column: int) -> tuple[int, ...]:
        """Return the numbers of the file's columns that were joined into this one, or its own."""
        number = self.column_numbers[column]
        return next((numbers for numbers in self.joined if numbers[0] == number), (number,))

    def area(self) -> str:
        """Return the range that an upright grid's cells fill, such as A1:D40."""
        top_left = f"{self.mark(0)}{self.row_numbers[0]}"
        bottom_right = f"{self.mark(-1)}{self.row_numbers[-1]}"
        return f"{top_left}:{bottom_right}"

    def row_at(self, number: int) -> int:
        """Return the index of the row that has this number in the file."""
        return bisect_left(self.row_numbers, number)

    def rows_down_to(self, row: int) -> int:
        """Count the rows from the top of the file, or of its stated range, down to this one."""
        rows_above, columns_left = self.margins or (0, 0)
        margin = columns_left if self.turned else rows_above
        return self.row_numbers[row] - margin

    def columns_between(self, first: str, last: str) -> list[int]:
        """Return the columns from one mark to another, such as C to F, or backwards for F to C."""
        start = _number_of_mark(first)
        end = _number_of_mark(last)
        span = range(min(start, end), max(start, end) + 1)
        columns = [index for index, number in enumerate(self.column_numbers) if number in span]
        if start > end:
            columns.reverse()
        return columns

    def check_calculated(self, columns: Sequence[int]) -> None:
        """Refuse any formula in these columns that was never calculated."""
        if not self.uncalculated:
            return
        for row in range(len(self.rows)):
            for column in columns:
                if self.place(row, column) in self.uncalculated:
                    raise MarketError(
                        f"{self.where(row, column)}: this sheet's formulas were never calculated, "
                        "so all read as 0. Open the file in a spreadsheet program, recalculate it "
                        "and save it."
                    )

    # Other grids, made from this one

    def transposed(self) -> Grid:
        """Return the grid with rows and columns exchanged."""
        columns = list(zip(*self.rows, strict=True))
        return replace(
            self,
            rows=columns,
            row_numbers=self.column_numbers,
            column_numbers=self.row_numbers,
            turned=not self.turned,
            joined=(),
        )

    def corner(self, size: int) -> Grid:
        """Return the top left corner, which is enough to try a layout on."""
        rows = [row[:size] for row in self.rows[:size]]
        return replace(self, rows=rows, column_numbers=self.column_numbers[:size])

    def labelled(self, header: Sequence[str], names: Iterable[str]) -> Grid:
        """Return the grid with a header added above it, and a column of names to its left."""
        rows = [["id", *header]]
        for name, row in zip(names, self.rows, strict=True):
            rows.append([name, *row])
        return replace(
            self,
            rows=rows,
            row_numbers=[0, *self.row_numbers],
            column_numbers=[0, *self.column_numbers],
        )

    def only_rows(self, kept: Sequence[int]) -> Grid:
        """Return the grid with just these rows."""
        rows = [self.rows[index] for index in kept]
        row_numbers = [self.row_numbers[index] for index in kept]
        return replace(self, rows=rows, row_numbers=row_numbers)

    def without_rows(self, unwanted: Iterable[int]) -> Grid:
        """Return the grid without these rows, noting them as skipped."""
        dropped = set(unwanted)
        if not dropped:
            return self
        kept = [index for index in range(len(self.rows)) if index not in dropped]
        if not kept:
            raise MarketError(f"{self.source} has no rows left to read.")
        skipped = tuple(first_filled(self.rows[index]) for index in sorted(dropped))
        return replace(self.only_rows(kept), skipped=self.skipped + skipped)

    def without_columns(self, unwanted: Iterable[int]) -> Grid:
        """Return the grid without these columns."""
        dropped = set(unwanted)
        if not dropped:
            return self
        kept = [index for index in range(self.width) if index not in dropped]
        rows = []
        for row in self.rows:
            rows.append([row[index] for index in kept])
        column_numbers = [self.column_numbers[index] for index in kept]
        return replace(self, rows=rows, column_numbers=column_numbers)

    def without_empty_columns(self) -> Grid:
        """Return the grid without the columns that have nothing in them."""
        empty = []
        for index in range(self.width):
            if not any(row[index] for row in self.rows):
                empty.append(index)
        return self.without_columns(empty)

    def joining(self, columns: Sequence[int], glue: str = " ") -> Grid:
        """Return the grid with these columns made one, in the place of the first."""
        rows = []
        for row in self.rows:
            filled = [row[index] for index in columns if row[index]]
            new_row = list(row)
            new_row[columns[0]] = glue.join(filled)
            rows.append(new_row)
        numbers = tuple(self.column_numbers[index] for index in columns)
        return replace(self, rows=rows, joined=(*self.joined, numbers)).without_columns(columns[1:])


def make_grid(source: str, records: Iterable[Sequence[str]], separator: str = "") -> Grid:
    """Return a grid of cleaned cells, without the empty rows and columns."""
    rows: list[list[str]] = []
    row_numbers = []
    lengths = {}  # by each row's number, with the empty cells at its end
    width = 0
    cells_read = 0
    for number, record in enumerate(records, start=1):
        row = clean_row(record)
        while row and not row[-1]:
            row.pop()
        if row:
            rows.append(row)
            row_numbers.append(number)
            lengths[number] = len(record)
            width = max(width, len(row))

        cells_read += len(record) + 1  # so that empty rows count too
        cells_when_padded = width * len(rows)
        check_cells(max(cells_read, cells_when_padded), source)

    for row in rows:
        row += [""] * (width - len(row))
    column_numbers = range(1, width + 1)
    short_rows = frozenset(number for number, length in lengths.items() if length < width)
    grid = Grid(source, rows, row_numbers, column_numbers, separator, short_rows=short_rows)
    return grid.without_empty_columns()


def check_cells(count: int, source: str) -> None:
    """Refuse a table that is too large."""
    if count > MAX_CELLS:
        raise MarketError(f"{source} is over the limit of {MAX_CELLS:,} cells a table.")


def letters(column: int) -> str:
    """Return the letters of the column with this number: A for 1, and AA for 27."""
    text = ""
    while column:
        column, last_letter = divmod(column - 1, 26)
        text = ascii_uppercase[last_letter] + text
    return text


def _number_of_mark(mark: str) -> int:
    if mark.isdigit():
        return int(mark)
    number = 0
    for letter in mark:
        place_in_alphabet = ord(letter) - ord("A") + 1
        number = 26 * number + place_in_alphabet
    return number


def first_filled(row: Sequence[str]) -> str:
    """Return a row's first cell that is not empty; "" if there is none."""
    for cell in row:
        if cell:
            return cell
    return ""
