"""Proposing the layouts with numbers: one for each pair, or one merit order for everybody."""

from dataclasses import replace

from market.errors import suggest
from market.files.detection.capacities import capacity_column
from market.files.detection.trim import first_row
from market.files.grids import headers
from market.files.grids.cells import is_blank, is_numeric, place
from market.files.grids.grid import Grid
from market.files.tables.description import Description
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated

_TOP_ROWS = 10


def propose_table(grid: Grid, name: int, stated: Stated, others: Roster) -> Description | None:
    """Describe a table whose header names the `others`; None if no row near the top does."""
    grid = _with_corner(grid, others) if name == 0 else grid
    given, taken = stated.find(grid, "rank", "score"), [name, *stated.find(grid, "capacity")]
    columns = given or [i for i in range(grid.width) if i not in taken]
    depth = _TOP_ROWS if stated.header_rows is None else 1
    for index, row in enumerate(grid.rows[:depth]):  # noqa: B007
        if options := {i: option for i in columns if (option := _option(row[i], others))}:
            break
    else:
        return None
    above = grid.rows[:index][1:]
    if stated.header_rows is None and (
        is_numeric(row[name]) or any(is_numeric(r[-1]) for r in above)
    ):
        return None  # a row of data that happens to hold a name
    below = [line[name] for line in grid.rows[index + 1 : index + _TOP_ROWS]]
    one_of_them = headers.is_one_of(row[name], below) or (
        index and any(headers.is_capacity(grid.rows[index - 1][i]) for i in options)
    )
    if one_of_them and stated.header_rows is None and all(is_numeric(row[i]) for i in options):
        return None  # likewise: somebody's places, where people are called by numbers
    if stated.header_rows == 0 and grid.row_numbers[0]:
        return None
    questions = {"" if row[i] in others else headers.grid_parts(row[i])[0] for i in options}
    table = Description(grid, "table", index + 1, name, options=options)
    table = replace(table, capacity=capacity_column(table, stated))
    strays = (
        [i for i in given if i not in options] if given else _misspelt(table, questions, others)
    )
    return replace(
        table,
        options=options | {i: headers.grid_parts(row[i])[1] for i in strays},
        kind=headers.kind_of(" ".join(questions)),
        form=any(questions) or any(map(headers.is_time, row[:100])),
    )


def _with_corner(grid: Grid, others: Roster) -> Grid:
    """Restore the blank corner that R, and files split on spaces, leave out of the header."""
    top, *body = grid.rows
    if top[-1] or top[0] not in others or not all(cell in others for cell in top[:-1]):
        return grid
    return replace(grid, rows=[["", *top[:-1]], *body])


def _option(header: str, others: Roster) -> str | None:
    """Return whom a header names: "Oak", "Rank them [Oak]" or "Rank them - Oak"."""
    parts = headers.grid_parts(header)[1].split(" - ")
    texts = (header, *(" - ".join(parts[i:]) for i in range(len(parts))))
    return next((text for text in texts if text in others), None)


def _misspelt(table: Description, questions: set[str], others: Roster) -> list[int]:
    """Return the columns that look like the options' but name nobody."""
    named, misspelt = Roster(table.options.values()), []
    absent = [name for name in others.names.values() if name not in named]
    for i in table.unused:
        question = headers.grid_parts(title := table.header[i])[0]
        other_job = not question and headers.has_other_job(title) and not suggest(title, absent)
        placed = title or i > table.name
        if question in questions and not other_job and placed and is_numbers(table.cells(i)):
            misspelt.append(i)
    return misspelt


def propose_merit(grid: Grid, stated: Stated, men: Roster, women: Roster) -> Description | None:
    """Describe one order for all women: men's names, alone or beside one column of numbers."""
    value = stated.find_one(grid, "rank", "score")
    columns = stated.find(grid, "name") or [i for i in range(grid.width) if i != value]
    name = max(columns, key=lambda i: sum(cell in men for cell in grid.column(i)), default=0)
    ids, start = grid.column(name), first_row(grid, stated)
    first = next((row for row, cell in enumerate(ids) if cell in men and row >= (start or 0)), None)
    if first is None or "capacity" in stated.columns:
        return None
    if grid.width == 1:
        if start is None:
            start = int(first > 0 and not suggest(ids[0], men.names.values()))
        return Description(grid, "merit", start, 0, kind="ranks")
    if value is None:
        value = _merit_column(grid, name, first)
        rest = (cell for row in grid.rows for i, cell in enumerate(row) if i not in (name, value))
        if value is None or any(cell in men and not is_numeric(cell) for cell in rest):
            return None  # men in a second column make it somebody's lists
    if start is None:
        start = first
        while start and is_numeric(grid.rows[start - 1][value]):
            start -= 1
    table = Description(grid, "merit", start, name, value=value)
    if headers.is_capacity(table.header[value]) or any(title in women for title in table.header):
        return None  # a table of the women's own numbers
    if not stated.columns and sum(map(headers.is_worded_choice, table.header)) > 1:
        return None
    return replace(table, kind=headers.kind_of(table.header[value]))


def _merit_column(grid: Grid, id_column: int, first: int) -> int | None:
    """Return the only column of numbers, or the only one headed as ranks or scores."""
    numeric = [i for i in range(grid.width) if i != id_column and is_numbers(grid.column(i, first))]
    titles = {i: " ".join(row[i] for row in grid.rows[:first]) for i in numeric}
    worded = [i for i in numeric if headers.kind_of(titles[i])]
    if len(numeric) > 1 or any(headers.is_numbered_choice(title) for title in titles.values()):
        numeric = worded
    return numeric[0] if len(numeric) == 1 else None


def is_numbers(cells: list[str]) -> bool:
    """Whether most of the filled cells are numbers or places."""
    filled = [cell for cell in cells if not is_blank(cell)]
    return 2 * sum(is_numeric(cell) or place(cell) is not None for cell in filled) > len(filled)
