"""A file's table, trimmed and cut down as the user stated, upright and on its side.

A line that another file names is a person, however odd it looks, and is not trimmed. So a view
depends on what the other files *mention*: the key of everything in them that might be a name.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from market.errors import MarketError, joined, quoted
from market.files.grids import headers, trim
from market.files.grids.cells import is_date, is_numeric, key
from market.files.grids.grid import Grid, first_filled
from market.files.tables.stated import ORDER_ROLES, Stated

SAMPLE = 60  # rows and columns on which a layout is tried
_FORM_QUESTION = re.compile(r"(?>.*?\S \[).+\]")  # "Rank them [Oak]"

_BETWEEN_CELLS = "\0"  # for joining all cells, so that they can be split in one quick pass
_BETWEEN_NAMES = re.compile(r"[,;|>\u227b=()\[\]{}'\"\0]")
_COMMENT = re.compile("#+ ")
# One file's header must not vouch for another's title.
_NEVER_NAMES = {"", "choices", "preferences", "priorities", "ranking", "rankings"}


@dataclass(frozen=True)
class SideFile:
    """A side's file, what was stated of it, and what the other files name."""

    grid: Grid
    stated: Stated
    mentioned: set[str]  # keys

    @cached_property
    def views(self) -> list[Grid]:
        """The table upright, on its side, or both."""
        return views(self.grid, self.stated, self.mentioned)


def views(grid: Grid, stated: Stated, mentioned: Collection[str]) -> list[Grid]:
    """Return the table upright and on its side, as far as what was stated allows either."""
    grid = trim.with_one_qualtrics_header(grid)
    grid = trim.without_comments(grid, mentioned)
    grid = trim.without_closing_remark(grid, mentioned)
    # Stated header rows take the titles with them, unless they are the file's first columns.
    if stated.header_rows is None or stated.turned:
        grid = trim.untitled(grid, mentioned)

    if stated.turned:
        ways_round = [grid.transposed()]
    elif stated.describes_rows or grid.separator == ":":
        ways_round = [grid]
    else:
        ways_round = [grid, grid.transposed()]
    return [trim.without_totals_or_notes(_as_stated(view, stated)) for view in ways_round]


def shared_part(grid: Grid, stated: Stated) -> Grid:
    """Return what the women are to read by column, of a table that the men's options describe."""
    if not (stated.columns or stated.row_filter or stated.header_rows):
        return grid
    view = views(grid, stated, mentioned=())[0]
    number_columns = stated.find(view, "rank", "score")
    if number_columns:
        name_columns = stated.find(view, "name") or [0]
        kept = {*name_columns, *number_columns}
        view = view.without_columns(i for i in range(view.width) if i not in kept)

    top = view.rows[0]
    has_words = not all(is_numeric(cell) for cell in top if cell)
    top_names_the_women = has_words or all(top[1:])
    if top_names_the_women:
        return view
    start = stated.first_row(view) or 0  # a header such as "3,2,," only counts the people
    return view.without_rows(range(start))


def first_column_is_a_header(view: Grid) -> bool:
    """Whether a view is the wrong way round, with "Timestamp" or "Choice 1" among its names."""
    if any(headers.is_time(row[0]) and is_date(row[-1]) for row in view.rows[:SAMPLE]):
        return True
    names = [row[0] for row in view.rows[1:SAMPLE]]
    return any(headers.is_worded_choice(name) or _FORM_QUESTION.fullmatch(name) for name in names)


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


def _as_stated(grid: Grid, stated: Stated) -> Grid:
    """Drop the rows and columns that the options leave out, and join names that are in parts."""
    set_aside = stated.find(grid, "ignore", "owns", *ORDER_ROLES)
    unwanted = set(set_aside) - set(stated.find(grid, "name"))
    if stated.row_filter:
        if stated.row_filter.column_number not in grid.column_numbers:
            raise MarketError(
                f"--{stated.whose}-rows: that column of {grid.source} has only titles or comments."
            )
        column = grid.column_numbers.index(stated.row_filter.column_number)
        grid = _only_rows_with(grid, stated, column, stated.row_filter.value)
        unwanted.add(column)
    if len(unwanted) == grid.width:
        raise MarketError(f"--{stated.whose}-column leaves no column of {grid.source} to read.")
    grid = grid.without_columns(unwanted)

    for role in ("name", "option"):
        parts = stated.find(grid, role)
        if len(parts) > 1:
            grid = grid.joining(parts)

    start = stated.first_row(grid)
    if not start:
        return grid
    return grid.without_rows(range(start - 1))  # of several header rows, only the last is kept


def _only_rows_with(grid: Grid, stated: Stated, column: int, value: str) -> Grid:
    start = stated.first_row(grid) or 0
    cells = grid.column(column, start)
    kept = [row for row, cell in enumerate(cells, start) if key(cell) == key(value)]
    if not kept:
        distinct_cells = dict.fromkeys(cells)  # in order
        raise MarketError(
            f"--{stated.whose}-rows: no row of {grid.source} has {quoted(value)} there. It has "
            f"{joined(map(quoted, distinct_cells))}."
        )
    return grid.only_rows([*range(start), *kept])


def _is_prose(grid: Grid, row: int) -> bool:
    """Whether a row is a comment, or has nothing but one cell with too many words for a name."""
    cells = grid.rows[row]
    first = first_filled(cells)
    if _COMMENT.match(first):
        return True
    is_alone = grid.width > 1 and cells.count("") == grid.width - 1
    if not is_alone:
        return False
    words = first.count(" ") + 1
    most_words_in_a_name = 1 if row == 0 else 2  # a title is likelier at the top
    return words > most_words_in_a_name
