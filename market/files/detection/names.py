"""Names that do not have a cell to themselves. The other side's file shows what is meant.

A name may be split over columns ("Mae,Moss"), run into its list (`Bob Ash,Fir`), or carry its
places (`oak (2)`).
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import permutations

from market.errors import quoted
from market.files.grids.cells import display, is_numeric, key
from market.files.grids.grid import Grid
from market.files.tables.stated import Stated
from market.files.tables.views import mentions

_SAMPLE_ROWS = 200
_NAME_COLUMNS = 8  # names stand near the left
# "oak (2)", "oak (2 places)" or "oak (1 seat)"
_WITH_PLACES = re.compile(r"(?P<name>.+?) ?\((?P<places>\d{1,9})(?: places?| seats?)?\)")

Rows = Sequence[Sequence[str]]


def with_full_names(grid: Grid, stated: Stated, chosen: Collection[str]) -> Grid:
    """Join the cells "Mae" and "Moss" in one, if "Mae Moss" is among the other side's choices."""
    if stated.turned or not any(" " in name for name in chosen):
        return grid
    rows = grid.rows[:_SAMPLE_ROWS]
    best_grid = grid
    most_matches = 0
    for columns, glue in _ways_to_join(grid, stated):
        matches = _count_chosen_when_joined(rows, columns, glue, chosen)
        if matches <= most_matches:
            continue
        matches_unjoined = max(
            _count_chosen_when_joined(rows, [column], glue, chosen) for column in columns
        )
        # "Moss, Mae" also mentions Moss, as a list would, so joining can do no better than draw.
        # But if it were a list, Moss and Mae would turn up in each other's columns.
        is_surname_first = (
            glue == ", " and matches == matches_unjoined and _share_no_cell(rows, *columns)
        )
        if matches > matches_unjoined or is_surname_first:
            best_grid = grid.joining(columns, glue)
            most_matches = matches
    return best_grid


def cut_or_whole(grid: Grid, uncut: Grid, other: Grid | None) -> Grid:
    """Let the other side's file say whether `Bob Ash,Fir` is Bob's list, or Bob Ash's."""
    whole_names = [name for name in uncut.column(0) if " " in name]
    if other is None and whole_names:
        warning = (
            f"{grid.source}: {quoted(whole_names[-1])} is read as a name and a first choice. If "
            "so, put a colon after each name. If it is one name, save the file as .csv."
        )
        return replace(grid, warnings=(*grid.warnings, warning))
    mentioned = mentions(other)
    if any(key(name) in mentioned for name in whole_names):
        return uncut
    return grid


def bracketed_places(grid: Grid, other: Grid) -> tuple[Grid, dict[str, int]]:
    """Return the grid with the brackets taken off its names, and each such person's places."""
    places = {}

    def take_places(cell: str) -> str:
        """Record the places in a cell, and return the name that is left."""
        match = _WITH_PLACES.fullmatch(cell)
        if not match:
            return cell
        if any(key(cell) in text for text in other.keys):
            return cell  # the other side types "Lab (2)" too, so all of it is the name
        places[display(match["name"])] = int(match["places"])
        return match["name"]

    rows = []
    for index, row in enumerate(grid.rows):
        if index == 0 and grid.separator == "|":  # a ruled table may have people along its top
            rows.append([take_places(cell) for cell in row])
        else:
            rows.append([take_places(row[0]), *row[1:]])
    if not places:
        return grid, {}
    return replace(grid, rows=rows), places


def _ways_to_join(grid: Grid, stated: Stated) -> Iterator[tuple[Sequence[int], str]]:
    """Yield the columns and the glue for "Mae Moss", "Moss, Mae" and "Dr Mae Moss"."""
    taken = stated.taken(grid)
    if stated.row_filter:  # the column that picks the rows must stay as it is
        taken.append(grid.column_numbers.index(stated.row_filter.column_number))
    free = [i for i in range(min(grid.width, _NAME_COLUMNS)) if i not in taken]
    for pair in permutations(free, 2):
        yield pair, " "
        yield pair, ", "
    for start in range(len(free) - 2):
        yield free[start : start + 3], " "


def _count_chosen_when_joined(
    rows: Rows, columns: Sequence[int], glue: str, chosen: Collection[str]
) -> int:
    full_rows = [row for row in rows if all(row[column] for column in columns)]
    names = set()
    # The top row is no evidence: a header of names has both halves of the list "ann, bob".
    for row in full_rows[1:]:
        parts = [row[column] for column in columns]
        if not all(map(is_numeric, parts)):
            names.add(glue.join(parts))
    return sum(key(name) in chosen for name in names)


def _share_no_cell(rows: Rows, first_column: int, second_column: int) -> bool:
    first_cells = {row[first_column] for row in rows if row[first_column]}
    return first_cells.isdisjoint(row[second_column] for row in rows)
