"""Proposing the merit layout, one order for all women: "ann / bob", or "ann,91 / bob,78"."""

from dataclasses import replace

from market.errors import suggest
from market.files.detection.numbers import mostly_numbers
from market.files.grids import headers
from market.files.grids.cells import is_numeric
from market.files.grids.grid import Grid
from market.files.tables.description import Description
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated


def propose_merit(grid: Grid, stated: Stated, men: Roster, women: Roster) -> Description | None:
    """Describe men's names, alone or beside one column of numbers; None if it is not that."""
    if "capacity" in stated.columns:
        return None
    value = stated.find_one(grid, "rank", "score")
    name_columns = stated.find(grid, "name") or [i for i in range(grid.width) if i != value]
    name_column = max(name_columns, key=lambda column: _count_men(grid, column, men), default=0)
    start = stated.first_row(grid)
    first_man = _row_of_first_man(grid, name_column, start or 0, men)
    if first_man is None:
        return None

    if grid.width == 1:
        if start is None:
            start = 1 if _top_cell_is_a_header(grid, men) else 0
        return Description(grid, "merit", start, name=0, kind="ranks")

    if value is None:
        value = _column_of_numbers(grid, name_column, first_man)
        if value is None or _has_men_elsewhere(grid, (name_column, value), men):
            return None
    if start is None:
        start = _top_of_numbers(grid, value, first_man)
    table = Description(grid, "merit", start, name_column, value=value)
    if _is_headed_as_something_else(table.header, value, stated, women):
        return None
    return replace(table, kind=headers.kind_of(table.header[value]))


def _count_men(grid: Grid, column: int, men: Roster) -> int:
    return sum(cell in men for cell in grid.column(column))


def _row_of_first_man(grid: Grid, name_column: int, start: int, men: Roster) -> int | None:
    for row in range(start, len(grid.rows)):
        if grid.rows[row][name_column] in men:
            return row
    return None


def _top_cell_is_a_header(grid: Grid, men: Roster) -> bool:
    """Whether it is no man's name, nor so near to one as to be a slip."""
    top = grid.rows[0][0]
    return top not in men and not suggest(top, men.names.values())


def _column_of_numbers(grid: Grid, name_column: int, first_man: int) -> int | None:
    """Return the only column of numbers, or the first that is headed as ranks or scores."""
    titles = {}  # of the columns of numbers
    for column in range(grid.width):
        if column != name_column and mostly_numbers(grid.column(column, first_man)):
            titles[column] = " ".join(row[column] for row in grid.rows[:first_man])
    for column, title in titles.items():
        is_the_only_one = len(titles) == 1 and not headers.is_numbered_choice(title)
        if is_the_only_one or headers.kind_of(title):
            return column
    return None


def _has_men_elsewhere(grid: Grid, used_columns: tuple[int, int], men: Roster) -> bool:
    """Whether another column names men too, which makes the file somebody's lists."""
    for row in grid.rows:
        for column, cell in enumerate(row):
            if column not in used_columns and cell in men and not is_numeric(cell):
                return True
    return False


def _top_of_numbers(grid: Grid, value: int, first_man: int) -> int:
    """Return where the numbers start. Those above the first known man belong to unknown ones."""
    row = first_man
    while row > 0 and is_numeric(grid.rows[row - 1][value]):
        row -= 1
    return row


def _is_headed_as_something_else(
    header: list[str], value: int, stated: Stated, women: Roster
) -> bool:
    if headers.is_capacity(header[value]) or any(title in women for title in header):
        return True
    choice_titles = [title for title in header if headers.is_worded_choice(title)]
    return len(choice_titles) > 1 and not stated.columns
