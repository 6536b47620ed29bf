"""One table of values or floors: its names, its amounts, and an account of how it was read."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from market.errors import MarketError, counted, joined, quoted
from market.files.grids import trim
from market.files.grids.cells import counts_up, display, key
from market.files.grids.grid import Grid
from market.files.grids.headers import is_one_of
from market.files.wages.money_cells import Place, is_word, read_amounts
from market.problem.side import Array
from market.problem.wage_tables import check_size
from market.progress import Report

# "Firm ID" or "firm \ worker", but not "Firm A", who is somebody.
_CORNER = re.compile(
    r"(?:(?:firm|employer|company|companies|worker|employee|man|men|woman|women|buyer|seller"
    r"|name|id|index|value|valuation|floor|wage)s?[\s/\\_|-]*)+"
)
_FEWEST_IN_A_COUNT = 3
IF_NONE = {
    "values": "For a pair that cannot form, leave the cell empty.",
    "floors": "For a floor of 0, write 0 or leave the cell empty.",
}
_NOBODY = re.compile(
    r"capacit(?:y|ies)|places|seats|vacancies|positions|quota|floors?|grand total"
    r"|(?:reservation|minimum)(?: wages?| prices?)?"
)
_TWO_NUMBERS = re.compile(r"\d+;[-\d;]+")
_PREFIXES = {"firm": "m", "worker": "w"}  # of people with no names, as in a random market
_SHOWN_NAMES = 4


class Edges(NamedTuple):
    """Which of a table's lines have names."""

    rows: bool
    columns: bool


# What --names may say.
NAMED = {
    "both": Edges(rows=True, columns=True),
    "rows": Edges(rows=True, columns=False),
    "columns": Edges(rows=False, columns=True),
    "none": Edges(rows=False, columns=False),
}


def _find_edges(grid: Grid, report: Report) -> Edges:
    """Return which lines have names, or refuse a table whose numbers may as well be names."""
    corner, *top = grid.rows[0]
    left = grid.column(0, start=1)
    if _is_corner(corner) or (_all_words(top) and _all_words(left)):
        return NAMED["both"]

    if not corner:
        return _beside_a_blank_corner(grid, top, left, report)
    if not is_word(corner):
        _warn_of_counting(grid, report)
        return NAMED["none"]
    if _starts_a_series(corner, left) and not any(map(is_word, top)):
        return NAMED["rows"]
    if _starts_a_series(corner, top) and not any(map(is_word, left)):
        return NAMED["columns"]
    raise _unclear(grid)


def _beside_a_blank_corner(grid: Grid, top: list[str], left: list[str], report: Report) -> Edges:
    """A blank corner goes with names, but may be a pair that cannot form."""
    both_have_words = any(map(is_word, top)) and any(map(is_word, left))
    if _all_words(top) or _all_words(left) or both_have_words:
        return NAMED["both"]
    if not counts_up(top) or not counts_up(left):
        raise _unclear(grid)
    report(
        f"Warning: {grid.source}: the numbers in the top row and the first column are read as "
        "names. If they are amounts, add --names none"
    )
    return NAMED["both"]


def _starts_a_series(corner: str, others: list[str]) -> bool:
    """Whether the corner is a name like the others in its line, as f1 is before f2."""
    return _all_words(others) and is_one_of(corner, others)


def _is_corner(cell: str) -> bool:
    """Whether a cell's words head a table's names, and so are nobody's name."""
    return bool(_CORNER.fullmatch(key(cell)))


def _all_words(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return bool(filled) and all(map(is_word, filled))


def _warn_of_counting(grid: Grid, report: Report) -> None:
    """Warn if the top row or the first column of bare numbers may be there to number people."""
    lines = {"top row": grid.rows[0], "first column": grid.column(0)}
    counting = []
    for name, cells in lines.items():
        if len(cells) >= _FEWEST_IN_A_COUNT and (counts_up(cells) or counts_up(cells[1:])):
            counting.append(name)
    if counting:
        report(
            f"Warning: {grid.source}: the numbers count up in the {joined(counting)}, but are read "
            "as amounts. If they are names, add --names with both, rows or columns."
        )


def _unclear(grid: Grid) -> MarketError:
    corner = grid.rows[0][0]
    start = f"starts with {quoted(corner)}" if corner else "starts with a blank"
    return MarketError(
        f"{grid.where(0, 0)}: the table {start}, and it is not clear which cells are names.\n"
        "  If the top row and the first column are names, add --names both\n"
        "  If only the first column is, add --names rows\n"
        "  If only the top row is, add --names columns\n"
        "  If every cell is an amount, add --names none"
    )


@dataclass(frozen=True)
class Style:
    """What the user said of the tables."""

    names: str | None = None  # a key of NAMED
    decimal: str | None = None  # "point" or "comma"
    workers_in_rows: bool = False


@dataclass(frozen=True)
class People:
    """The firms or the workers of a table."""

    names: list[str]
    where: list[str] | None = None  # each name's place in the file; None if it gives no names

    @property
    def keys(self) -> list[str]:
        """The names, as they are compared."""
        return [key(name) for name in self.names]


@dataclass(frozen=True)
class MoneyTable:
    """An amount for each firm and worker, with the firms in rows. A blank is NaN."""

    source: str
    firms: People
    workers: People
    cells: Array
    currency: str = ""

    def transposed(self) -> "MoneyTable":
        """Return the table with the firms and the workers exchanged."""
        return replace(self, firms=self.workers, workers=self.firms, cells=self.cells.T)


def read_money_table(grid: Grid, what: str, style: Style, report: Report) -> MoneyTable:
    """Read a grid of "values" or "floors", and say how."""
    grid = trimmed(grid)
    report_trimming(grid, report)
    _refuse_unsplit(grid)
    edges = NAMED[style.names] if style.names else _find_edges(grid, report)
    rows = range(1 if edges.columns else 0, len(grid.rows))
    columns = range(1 if edges.rows else 0, grid.width)
    if not rows or not columns:
        raise MarketError(f"{grid.source} has no {what}. It needs a number for each pair.")
    check_size(len(rows), len(columns))
    grid.check_calculated(range(grid.width))

    row_kind, column_kind = ("worker", "firm") if style.workers_in_rows else ("firm", "worker")
    lacks_corner = edges == NAMED["both"] and _lacks_corner(grid)
    if lacks_corner:
        report(
            f"Warning: {grid.source}: the top row is one cell short, so all its cells are names."
        )
        top = [(0, column - 1) for column in columns]
    else:
        _refuse_ragged(grid)
        top = [(0, column) for column in columns]
    left = [(row, 0) for row in rows]
    in_rows = read_people(grid, left, row_kind, edges.rows)
    in_columns = read_people(grid, top, column_kind, edges.columns)

    places = list(product(rows, columns))
    amounts = read_amounts(grid, places, style.decimal, IF_NONE[what], report)
    numbers = [amounts.by_cell[grid.rows[row][column]] for row, column in places]
    cells = np.array(numbers).reshape(len(rows), len(columns))

    report(
        f"Read {grid.source} as {what}: {_some(in_rows, row_kind)} in rows, and "
        f"{_some(in_columns, column_kind)} in columns."
    )
    _warn_of_corner(grid, column_kind, report)
    _warn_of_gaps(grid, edges, report)
    _warn_of_sums(cells, f"{grid.source}: the last row", in_rows, report)
    _warn_of_sums(cells.T, f"{grid.source}: the last column", in_columns, report)
    table = MoneyTable(grid.source, in_rows, in_columns, cells, amounts.currency)
    return table.transposed() if style.workers_in_rows else table


def trimmed(grid: Grid) -> Grid:
    """Return a grid without its comments, titles and remarks, or lines such as Total and Notes."""
    # An amount is no title or remark.
    amounts = {key(cell) for cell in set(chain.from_iterable(grid.rows)) if not is_word(cell)}
    grid = trim.without_comments(grid, mentioned=())
    grid = trim.without_closing_remark(grid, mentioned=amounts)
    grid = trim.untitled(grid, mentioned=amounts)
    grid = trim.without_totals_or_notes(grid)
    return trim.without_totals_or_notes(grid.transposed()).transposed()


def report_trimming(grid: Grid, report: Report) -> None:
    """Say what was left out of a grid, and pass on its warnings."""
    for warning in grid.warnings:
        report(f"Warning: {warning}")
    if grid.skipped:
        skipped = joined(map(quoted, grid.skipped))
        report(f"In {grid.source}, skipped as titles, totals or notes: {skipped}.")


def _refuse_unsplit(grid: Grid) -> None:
    """Refuse a text that was not split between its cells, as 1,5;2,5 is not if cut at commas."""
    for row, cells in enumerate(grid.rows):
        for column, cell in enumerate(cells):
            if grid.separator == "," and _TWO_NUMBERS.fullmatch(cell):
                raise MarketError(
                    f"{grid.where(row, column)}: {quoted(cell)} is two numbers. If semicolons "
                    "separate the cells, make the file's first line sep=;"
                )
    if grid.width == 1 and any(len(cell.split()) > 1 and is_word(cell) for cell in grid.column(0)):
        raise MarketError(f"{grid.source} has only one column. Separate its cells with commas.")


def _lacks_corner(grid: Grid) -> bool:
    """Whether the top row is just the columns' names, as R writes it and as people type it."""
    *names, last = grid.rows[0]
    short_rows = grid.short_rows.intersection(grid.row_numbers)
    if last or short_rows != {grid.row_numbers[0]} or _is_corner(names[0]):
        return False
    # If only some rows reach the last column, it is they that are too long.
    return all(map(is_word, names)) and all(grid.column(grid.width - 1, start=1))


def _refuse_ragged(grid: Grid) -> None:
    """Refuse rows of different lengths, in which any cell may be the one that is out of place."""
    last = grid.width - 1
    full = next((row for row, cells in enumerate(grid.rows) if cells[last]), None)
    for number, cells in zip(grid.row_numbers, grid.rows, strict=True):
        if number in grid.short_rows and not cells[last] and full is not None:
            raise MarketError(
                f"{grid.source}, row {number} has fewer cells than row {grid.row_numbers[full]}. "
                "Give every row a cell for each column, even if it is empty, and put quotation "
                "marks round any cell that has a comma in it."
            )


def read_people(grid: Grid, places: Sequence[Place], kind: str, are_named: bool) -> People:
    """Return the "firm"s or "worker"s whose names are at these places, or else number them."""
    if not are_named:
        return People([f"{_PREFIXES[kind]}{number}" for number in range(1, len(places) + 1)])
    names = []
    where_by_key: dict[str, str] = {}
    for row, column in places:
        cell = grid.rows[row][column]
        where = grid.where(row, column)
        if not cell or trim.FAILED_FORMULA.fullmatch(cell):
            raise MarketError(f"{where}: a {kind}'s name is missing.")
        if _NOBODY.fullmatch(key(cell)):
            raise MarketError(
                f"{where}: {quoted(cell)} would be read as a {kind}. Take it out of this table. "
                "Floors and capacities have options of their own."
            )
        if key(cell) in where_by_key:
            raise MarketError(
                f"{where}: {quoted(cell)} is also at {where_by_key[key(cell)]}. The table needs "
                "one row for each firm and one column for each worker."
            )
        names.append(display(cell))
        where_by_key[key(cell)] = where
    return People(names, list(where_by_key.values()))


def _some(people: People, kind: str) -> str:
    """Return "3 firms (a, b and c)"."""
    names = joined(people.names, _SHOWN_NAMES)
    if people.where is None:
        names = f"unnamed, so called {names}"
    return f"{counted(len(people.names), kind)} ({names})"


def _warn_of_corner(grid: Grid, column_kind: str, report: Report) -> None:
    """Warn if the first column is headed with the side that was taken to be in the columns."""
    corner = grid.rows[0][0]
    if key(corner).removesuffix("s") == column_kind:
        verb = "add" if column_kind == "worker" else "drop"
        report(
            f"Warning: {grid.where(0, 0)} says {quoted(corner)}. If the rows are {column_kind}s, "
            f"{verb} --workers-in-rows"
        )


def _warn_of_gaps(grid: Grid, edges: Edges, report: Report) -> None:
    """Warn of an empty line among those with no names, since it may have been meant as somebody."""
    lines = [
        ("rows", edges.rows, grid.row_numbers),
        ("columns", edges.columns, grid.column_numbers),
    ]
    for what, are_named, numbers in lines:
        has_gaps = numbers[-1] - numbers[0] + 1 > len(numbers)
        if has_gaps and not are_named:
            report(f"Warning: {grid.source} has empty {what}, which are not counted as people.")


def _warn_of_sums(cells: Array, subject: str, people: People, report: Report) -> None:
    """Warn if the last row of `cells` is the sum of the others, whatever it is called."""
    others = cells[:-1]
    last = cells[-1]
    if len(others) < 2 or len(last) < 2 or not last.any():
        return
    if np.allclose(np.nansum(others, axis=0), last):
        report(
            f"Warning: {subject} is the sum of the others, but is read as somebody "
            f"({quoted(people.names[-1])}). If it is a total, take it out."
        )
