"""Taking off a grid what is no part of its table: titles, comments, totals and closing remarks.

`mentioned` is what the other files name. A line that they name is a person, however odd it looks.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from market.errors import quoted
from market.files.grids import headers
from market.files.grids.cells import is_date, key
from market.files.grids.grid import Grid, first_filled
from market.files.words import speaks_of_lists

_TOTAL_OR_NOTE = re.compile(r"(total|sum|average|mean|note|comment|remark)s?:?")
FAILED_FORMULA = re.compile(r"#(?:N/A|NAME\?|[A-Z/0]+!)")  # such as #REF! or #DIV/0!
_HASH_ID = re.compile(r"#\w")  # such as #12, where a comment would have a space
_FEWEST_WORDS_IN_A_REMARK = 4


def untitled(grid: Grid, mentioned: Collection[str]) -> Grid:
    """Return the grid without the lone cells above it."""
    for row in range(len(grid.rows)):
        if not _is_title(grid, row, mentioned):
            grid = replace(grid, warnings=(*grid.warnings, *_title_warnings(grid, row)))
            return grid.without_rows(range(row)).without_empty_columns()
    return grid


def _is_title(grid: Grid, row: int, mentioned: Collection[str]) -> bool:
    cells = _filled(grid.rows[row])
    if len(cells) != 1 or key(cells[0]) in mentioned:
        return False
    is_last_row = row + 1 == len(grid.rows)
    if not is_last_row and headers.is_one_of(cells[0], [grid.rows[row + 1][0]]):
        return False  # s1 above s2 is a person with an empty list
    heads_the_only_column = grid.width == 2 and not grid.rows[row][0]  # ",oak / ann,1"
    return not heads_the_only_column


def _title_warnings(grid: Grid, start: int) -> list[str]:
    """Warn of a title such as `cy:` above typed lists, since an empty list is written so too."""
    if start == 0 or grid.separator != ":":
        return []
    title = grid.rows[start - 1][0]
    first_names = [row[0] for row in grid.rows[start : start + 20]]
    if speaks_of_lists(title) or not headers.looks_like(title, first_names):
        return []
    return [
        f"{grid.where(start - 1, 0)}: {quoted(title)} is read as a heading. If it is somebody "
        "with an empty list, move the line to the end. If not, start it with #."
    ]


def _filled(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if cell]


def without_comments(grid: Grid, mentioned: Collection[str]) -> Grid:
    """Drop the rows that start with #, unless that is how people or the header are written."""
    marked = _marked_rows(grid)
    comments = {row for row, text in marked.items() if text == "#" or key(text) not in mentioned}
    first_unmarked = next((row for row in range(len(grid.rows)) if row not in marked), 0)
    if first_unmarked > 0 and _could_head(grid.rows[first_unmarked - 1], grid.rows[first_unmarked]):
        comments.discard(first_unmarked - 1)  # "# name,choice 1" is a header

    warnings = list(grid.warnings)
    for row in sorted(comments):
        looks_like_a_person = _HASH_ID.match(marked[row]) and len(_filled(grid.rows[row])) > 1
        if row > first_unmarked and looks_like_a_person:
            warnings.append(
                f"{grid.where(row, 0)}: {quoted(marked[row])} starts with #, so its row is skipped "
                "as a comment. If it is somebody, take the # out."
            )
    grid = replace(grid, warnings=tuple(warnings))
    return grid.without_rows(comments).without_empty_columns()


def _marked_rows(grid: Grid) -> dict[int, str]:
    """Map each row that starts with # to that cell, unless #12 is how people are called."""
    marked = {}
    for row, cells in enumerate(grid.rows):
        first = first_filled(cells)
        if first.startswith("#") and not FAILED_FORMULA.fullmatch(first):
            marked[row] = first

    rows_with_ids = [row for row, text in marked.items() if _HASH_ID.match(text)]
    unmarked_rows = len(grid.rows) - len(marked)
    if len(rows_with_ids) >= unmarked_rows:
        for row in rows_with_ids:
            del marked[row]
    return marked


def _could_head(above: Sequence[str], below: Sequence[str]) -> bool:
    as_wide = len(_filled(above)) >= max(len(_filled(below)), 2)
    return as_wide and _count_header_words(above) >= _count_header_words(below)


def _count_header_words(row: Sequence[str]) -> int:
    return sum(headers.is_header(cell) for cell in row)


def without_totals_or_notes(grid: Grid) -> Grid:
    """Drop the rows that would pass for people: totals, notes, and a repeated header."""
    top = grid.rows[0]
    last_name = grid.rows[-1][0]
    has_header = _count_header_words(top[:20]) > 1 and not headers.is_one_of(top[0], [last_name])
    unwanted = []
    for index, row in enumerate(grid.rows[1:], 1):
        repeats_the_header = has_header and row == top
        if repeats_the_header or _TOTAL_OR_NOTE.fullmatch(row[0].casefold()):
            unwanted.append(index)
    return grid.without_rows(unwanted)


def without_closing_remark(grid: Grid, mentioned: Collection[str]) -> Grid:
    """Drop a last line such as "Exported on 2025-03-09", which is unlike any name above it."""
    remark, *other_cells = grid.rows[-1]
    if len(grid.rows) < 3 or any(other_cells) or key(remark) in mentioned:
        return grid
    words = remark.split()
    words_above = grid.rows[-2][0].split()
    if len(words) > 1:
        words_above = words_above[1:]  # a timestamp starts with its date, and a remark does not
    is_dated = any(map(is_date, words)) and not any(map(is_date, words_above))

    some_rows_above = grid.rows[1:-1][:200]
    most_words_in_a_name = max(len(row[0].split()) for row in some_rows_above)
    is_long = len(words) >= max(most_words_in_a_name + 2, _FEWEST_WORDS_IN_A_REMARK)
    # Length only counts if there is another file, which could have named this line and did not.
    if is_dated or (is_long and mentioned):
        return grid.without_rows([len(grid.rows) - 1])
    return grid


def with_one_qualtrics_header(grid: Grid) -> Grid:
    """Keep the second of Qualtrics' three header rows, written as Google Forms would.

    "Rank them - Oak", under the code "Q1_1", becomes "Rank them [Oak]".
    """
    if len(grid.rows) < 3 or not grid.rows[2][0].startswith('{"ImportId"'):
        return grid
    header = []
    for code, text in zip(grid.rows[0], grid.rows[1], strict=True):
        question, dash, option = text.partition(" - ")
        if dash and "_" in code:
            header.append(f"{question} [{option}]")
        else:
            header.append(text)
    row_numbers = [grid.row_numbers[0], *grid.row_numbers[3:]]
    return replace(grid, rows=[header, *grid.rows[3:]], row_numbers=row_numbers)
