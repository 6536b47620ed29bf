"""The names that a file mentions, which are the evidence for how the other files are laid out."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import permutations

from market.files.grids.cells import is_numeric, key
from market.files.grids.grid import Grid
from market.files.tables.stated import Stated

_BETWEEN_CELLS = "\0"  # for joining all cells, so that they can be split in one quick pass
_BETWEEN_NAMES = re.compile(r"[,;|>\u227b=()\[\]{}'\"\0]")
_COMMENT = re.compile("#+ ")
# One file's header must not vouch for another's title.
_NEVER_NAMES = {"", "choices", "preferences", "priorities", "ranking", "rankings"}
_SAMPLE_ROWS = 200
_NAME_COLUMNS = 8  # names stand near the left

Rows = Sequence[Sequence[str]]


def mentions(grid: Grid | None) -> set[str]:
    """Return the key of every name that a file might hold, alone in a cell or within a list.

    The cell "Oak > Elm" mentions "oak", "elm" and "oak > elm". Comments and lone sentences do not
    count, or two files with one title would each vouch for it as a name.
    """
    if grid is None:
        return set()
    prose = [row for row in range(len(grid.rows)) if _is_prose(grid, row)]
    if len(prose) == len(grid.rows):
        return set()
    cells = grid.without_rows(prose).keys
    parts = set(_BETWEEN_NAMES.split(_BETWEEN_CELLS.join(cells))) - cells
    if grid.separator == ":":  # a typed list may have only spaces between its names
        for cell in cells:
            parts.update(cell.split())
    names_in_lists = {key(part.strip()) for part in parts}
    return (cells | names_in_lists) - _NEVER_NAMES


def mentions_as_stated(grid: Grid, stated: Stated) -> set[str]:
    """Return what a file mentions, with its people's names whole if they are stated in parts."""
    name_columns = stated.find(grid, "name")
    if len(name_columns) > 1 and not stated.turned:
        return mentions(grid.joining(name_columns))
    return mentions(grid)


def _is_prose(grid: Grid, row: int) -> bool:
    """Whether a row is a comment, or has nothing but one cell with too many words for a name."""
    cells = grid.rows[row]
    first_filled = cells[0] or next((cell for cell in cells if cell), "")
    if _COMMENT.match(first_filled):
        return True
    is_alone = grid.width > 1 and cells.count("") == grid.width - 1
    if not is_alone:
        return False
    words = first_filled.count(" ") + 1
    most_words_in_a_name = 1 if row == 0 else 2  # a title is likelier at the top
    return words > most_words_in_a_name


def with_full_names(grid: Grid, stated: Stated, chosen: Collection[str]) -> Grid:
    """Join the cells "Mae" and "Moss" in one, if "Mae Moss" is among the other side's choices."""
    if stated.turned or "name" in stated.columns or not any(" " in name for name in chosen):
        return grid
    rows = grid.rows[:_SAMPLE_ROWS]
    best_grid = grid
    most_matches = 0
    for columns, glue in _ways_to_join(grid, stated):
        matches = _count_chosen(rows, columns, glue, chosen)
        if matches <= most_matches:
            continue
        matches_unjoined = max(_count_chosen(rows, [column], glue, chosen) for column in columns)
        # "Moss, Mae" also mentions Moss, as a list would, so joining can do no better than draw.
        # But if it were a list, Moss and Mae would turn up in each other's columns.
        is_surname_first = (
            glue == ", " and matches == matches_unjoined and _share_no_cell(rows, *columns)
        )
        if matches > matches_unjoined or is_surname_first:
            best_grid = grid.joining(columns, glue)
            most_matches = matches
    return best_grid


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


def _count_chosen(rows: Rows, columns: Sequence[int], glue: str, chosen: Collection[str]) -> int:
    """Return how many of the chosen names are made by joining these columns."""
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
