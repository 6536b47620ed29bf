"""Taking off a grid what is no part of its table: titles, comments, totals, ignored columns."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from market.errors import MarketError, joined, quoted
from market.files.grids import headers
from market.files.grids.cells import is_date, is_numeric, key
from market.files.grids.grid import Grid
from market.files.tables.stated import Stated

_MARGIN = re.compile(r"(total|sum|average|note|comment|remark)s?:?")


def mentions(grid: object) -> set[str]:
    """Return every name that a file might hold, alone in a cell or within a list.

    Comments and lone sentences do not count, or two files with one title would vouch for it.
    """
    if not isinstance(grid, Grid):
        return set()
    prose = [
        i
        for i, row in enumerate(grid.rows)
        if (first := row[0] or next(filter(None, row))).startswith("# ")
        or (first.count(" ") > (i > 0) and row.count("") == grid.width - 1 > 0)
    ]
    cells = grid.without_rows(prose).keys if len(prose) < len(grid.rows) else set()
    parts = re.split(r"[,;|>=()\[\]{}'\"\0]", "\0".join(cells))
    return (cells | {key(part.strip()) for part in set(parts) - cells}) - {""}


def views(grid: Grid, stated: Stated, mentioned: Collection[str]) -> Iterator[Grid]:
    """Yield the table upright and on its side, as far as what was stated allows either."""
    grid = _without_comments(_one_survey_header(grid), mentioned)
    grid = _without_closing_remark(grid, mentioned)
    if stated.header_rows is None or stated.turned:
        grid = untitled(grid, mentioned)
    if not stated.turned:
        yield _without_margins(_as_stated(grid, stated))
    if stated.turned or not (stated.columns or stated.only or stated.header_rows is not None):
        yield _without_margins(_as_stated(grid.transposed(), stated))


def shared_part(grid: Grid, stated: Stated) -> Grid:
    """Return what is left for the women of a table that the men's options describe."""
    if not (stated.columns or stated.only or stated.header_rows):
        return grid
    grid = next(views(grid, stated, ()))
    if numbers := stated.find(grid, "rank", "score"):
        names = stated.find(grid, "name") or [0]
        grid = grid.without_columns(set(range(grid.width)) - {*names, *numbers})
    is_header = not all(is_numeric(cell) for cell in grid.rows[0] if cell) or all(grid.rows[0][1:])
    return grid if is_header else grid.without_rows(range(first_row(grid, stated) or 0))


def first_row(grid: Grid, stated: Stated) -> int | None:
    """Return the index of the first row under the stated header, if one was stated."""
    if (last := stated.header_rows) is None:
        return None
    return next((i for i, line in enumerate(grid.row_numbers) if line > last), len(grid.rows))


def _as_stated(grid: Grid, stated: Stated) -> Grid:
    unwanted = stated.find(grid, "ignore")
    if stated.only:
        column, start = (
            list(grid.column_numbers).index(stated.only[0]),
            first_row(grid, stated) or 0,
        )
        cells, wanted = grid.column(column, start), key(stated.only[1])
        others = [row for row, cell in enumerate(cells, start) if key(cell) != wanted]
        if len(others) == len(cells):
            raise MarketError(
                f"--{stated.role}-rows: no row of {grid.source} has {quoted(stated.only[1])} "
                f"there. It has {joined(map(quoted, dict.fromkeys(cells)))}."
            )
        grid, unwanted = grid.without_rows(others, quietly=True), [*unwanted, column]
    if len(set(unwanted)) == grid.width:
        raise MarketError(f"--{stated.role}-column leaves no column of {grid.source} to read.")
    grid = grid.without_columns(unwanted)
    for role in ("name", "option"):
        if len(columns := stated.find(grid, role)) > 1:
            grid = grid.joining(columns)
    start = first_row(grid, stated) or 0
    return grid.without_rows(range(start - 1))


def untitled(grid: Grid, mentioned: Collection[str]) -> Grid:
    """Return the grid without the lone cells above it, unless other files name them."""
    for titles, row in enumerate(grid.rows):
        cells, below = [cell for cell in row if cell], grid.rows[titles + 1 : titles + 2]
        if (
            len(cells) != 1
            or key(cells[0]) in mentioned
            or (below and headers.is_one_of(cells[0], below[0][:1]))  # a person with an empty list
            or (not row[0] and grid.width == 2)  # a blank corner, beside the only column's name
        ):
            return grid.without_rows(range(titles)).without_empty_columns()
    return grid


def _without_comments(grid: Grid, mentioned: Collection[str]) -> Grid:
    """Drop the rows that start with #, unless that is how people or the header are written."""
    marked = {
        i: first
        for i, row in enumerate(grid.rows)
        if (first := row[0] or next(filter(None, row), "")).startswith("#")
    }
    tagged = [i for i, first in marked.items() if re.match(r"#\w", first)]
    if 2 * len(tagged) >= len(grid.rows) - len(marked) + len(tagged):  # ids such as #12
        marked = {i: first for i, first in marked.items() if i not in set(tagged)}
    comments = {i for i, first in marked.items() if key(first) not in mentioned or first == "#"}
    top = next((i for i in range(len(grid.rows)) if i not in marked), len(grid.rows))
    if 0 < top < len(grid.rows):
        above, below = grid.rows[top - 1 : top + 1]
        worded = sum(map(headers.is_header, below)) > sum(map(headers.is_header, above))
        if sum(map(bool, above)) >= max(sum(map(bool, below)), 2) and not worded:
            comments.discard(top - 1)
    return grid.without_rows(comments).without_empty_columns()


def _without_margins(grid: Grid) -> Grid:
    """Drop what would pass for people: totals, notes, and a repeated header."""
    top, last = grid.rows[0], grid.rows[-1]
    is_header = sum(map(headers.is_header, top[:20])) > 1 and not headers.is_one_of(
        top[0], [last[0]]
    )
    margins = [
        i
        for i, row in enumerate(grid.rows)
        if i and (_MARGIN.fullmatch(row[0].casefold()) or (is_header and row == top))
    ]
    return grid.without_rows(margins)


def _without_closing_remark(grid: Grid, mentioned: Collection[str]) -> Grid:
    """Drop a last line such as "Exported on 2025-03-09", which is unlike any name above it."""
    remark, *rest = grid.rows[-1]
    if len(grid.rows) < 3 or any(rest) or key(remark) in mentioned:
        return grid
    words = remark.split()
    longest = max(len(cell.split()) for row in grid.rows[1:-1][:200] for cell in row[:1])
    dated = any(map(is_date, words)) and not any(
        map(is_date, grid.rows[-2][0].split()[len(words) > 1 :])
    )
    unlike = dated or (bool(mentioned) and len(words) > max(longest + 1, 3))
    return grid.without_rows([len(grid.rows) - 1] * unlike)


def _one_survey_header(grid: Grid) -> Grid:
    """Keep the second of Qualtrics' three header rows, written as Google Forms would."""
    if len(grid.rows) < 3 or not grid.rows[2][0].startswith('{"ImportId"'):
        return grid
    codes, texts = grid.rows[:2]
    header = [
        "{} [{}]".format(*text.split(" - ", 1)) if "_" in code and " - " in text else text
        for code, text in zip(codes, texts, strict=True)
    ]
    numbers = [grid.row_numbers[0], *grid.row_numbers[3:]]
    return replace(grid, rows=[header, *grid.rows[3:]], row_numbers=numbers)
