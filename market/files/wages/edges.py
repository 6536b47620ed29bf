"""Whether a table of amounts has names along its top, and down its first column."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from market.errors import MarketError, joined, quoted
from market.files.grids.cells import counts_up, key
from market.files.grids.grid import Grid
from market.files.grids.headers import is_one_of
from market.files.wages.money_cells import is_word
from market.progress import Report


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
# "Firm ID" or "firm \ worker", but not "Firm A", who is somebody.
_CORNER = re.compile(
    r"(?:(?:firm|employer|company|companies|worker|employee|man|men|woman|women|buyer|seller"
    r"|name|id|index|value|valuation|floor|wage)s?[\s/\\_|-]*)+"
)
_FEWEST_IN_A_COUNT = 3


def find_edges(grid: Grid, report: Report) -> Edges:
    """Return which lines have names, or refuse a table whose numbers may as well be names."""
    corner, *top = grid.rows[0]
    left = grid.column(0, start=1)
    if is_corner(corner) or (_all_words(top) and _all_words(left)):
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


def is_corner(cell: str) -> bool:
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
