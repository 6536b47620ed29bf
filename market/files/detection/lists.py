"""Proposing the `lists` layout: which row is the header, and which columns are choices."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from market.errors import suggest
from market.files.detection.capacities import capacity_column
from market.files.detection.trim import first_row
from market.files.grids import headers
from market.files.grids.cells import is_blank, is_date, is_numeric, is_whole, key, number_in
from market.files.grids.grid import Grid
from market.files.tables.description import Description
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated

_TOP_ROWS = 10


def propose_lists(
    grid: Grid, name: int, stated: Stated, others: Roster, mentioned: Collection[str]
) -> Description:
    """Describe lists of the `others`. `mentioned` is what the other files name."""
    start = first_row(grid, stated)
    if start is None or not grid.row_numbers[0]:
        start = _first_person(grid, name, stated, others, mentioned)
    table = Description(grid, "lists", start, name, kind="ranks")
    capacity = capacity_column(table, stated)
    if not start and capacity is None and stated.role == "women" and not stated.columns:
        capacity = _unheaded_capacities(table, others)
    table = replace(table, capacity=capacity)
    choices = stated.find(grid, "choice") or _choice_columns(table, others)
    header = table.header
    worded = sum(headers.is_choice(header[i]) and not key(header[i]).isdigit() for i in choices)
    form = worded > 1 or any(map(headers.is_time, header)) or is_date(grid.rows[-1][0])
    return replace(table, choices=tuple(choices), form=form)


def _unheaded_capacities(table: Description, others: Roster) -> int | None:
    """Return the column after the names if it holds whole numbers, and nobody is called by one."""
    column = table.name + 1
    numbers = column < table.grid.width and all(map(is_whole, table.cells(column)))
    return column if numbers and not any(map(is_numeric, others.names)) else None


def _first_person(
    grid: Grid, name: int, stated: Stated, others: Roster, mentioned: Collection[str]
) -> int:
    """Return the row after the header, or 0 if there is none."""
    start, widest, choices_seen = 0, 0, False
    ids = [row[name] for row in grid.rows[: 2 * _TOP_ROWS]]
    columns = stated.find(grid, "choice") or [i for i in range(grid.width) if i != name]
    for index, row in enumerate(grid.rows[:_TOP_ROWS]):
        cells = [row[i] for i in columns if row[i]]
        if choices_seen:  # only numbers under a header such as "Preferences" carry it on
            numbered = bool(cells) and all(map(headers.is_numbered_choice, cells))
            return index + (
                numbered and row[name] in ("", ids[index - 1]) and cells[0] not in others
            )
        if not _is_heading(row[name], cells, ids[index + 1 :], others, mentioned):
            break
        if (
            cells
            and all(map(is_whole, cells))
            and len(cells) == 1
            and not headers.is_header(row[name])
        ):
            break  # a name and its places
        if len(cells) > widest or not start:
            start, widest = index + 1, len(cells)
            choices_seen = any(map(headers.is_choice, cells))
    return start


def _is_heading(
    name: str, cells: Sequence[str], ids: list[str], others: Roster, mentioned: Collection[str]
) -> bool:
    positions = [key(cell) for cell in cells if not headers.is_header(cell)]
    first = int(positions[:1] != ["0"])
    counting = bool(positions) and positions == [str(i + first) for i in range(len(positions))]
    alike = headers.is_one_of(name, ids)
    if counting:  # 1, 2, 3 may be positions, or people
        known = alike or (key(name) in mentioned and not headers.identifies(name))
        return not (known and "1" in others)
    if alike and not any(map(headers.is_numbered_choice, cells)):
        return False
    if any(others.names_in(cell) and not headers.is_numbered_choice(cell) for cell in cells):
        return False
    if any(cell in others for cell in cells):
        return False
    if all(map(is_blank, cells)):
        return bool(headers.identifies(name)) and key(name) not in mentioned
    return key(name) not in mentioned or not name or any(map(headers.is_header, [name, *cells]))


def names_share(table: Description, column: int, others: Roster) -> tuple[int, int]:
    """Return how many of a column's cells name any of the others, and how many are filled."""
    cells = {
        c: n for c, n in Counter(table.cells(column)).items() if not is_blank(c) or c in others
    }
    return sum(n for cell, n in cells.items() if others.names_in(cell)), sum(cells.values())


def _choice_columns(table: Description, others: Roster) -> list[int]:
    if not table.start:
        return [column for column in table.unused if column > table.name]
    header, sure, likely, unheaded, nameless = table.header, [], [], [], []
    for i in table.unused:
        title = header[i]
        if headers.is_capacity(title) or headers.is_size(title):
            continue
        named, filled = names_share(table, i, others)
        if headers.is_numbered_choice(title) or (headers.is_choice(title) and named):
            sure.append(i)
        elif headers.is_aside(title):
            continue
        elif not title and i > table.name:
            unheaded.append(i)
        elif 2 * named >= filled > 0:
            likely.append(i)
        elif filled:
            nameless.append((i, filled))
    columns = sure or likely
    # A column whose few entries are all misspelt is still a column of choices.
    stems = {headers.stem(header[i]) for i in columns}
    for i, filled in nameless:
        first = next(cell for cell in table.cells(i) if not is_blank(cell) or cell in others)
        near = not sure and filled < 4 and suggest(first, others.names.values())
        if headers.stem(header[i]) in stems or (near and i > max(columns, default=0)):
            columns = sorted([*columns, i])
    numbers = [number_in(header[i]) for i in columns]
    if None not in numbers and len(set(numbers)) == len(numbers):
        columns = [i for _, i in sorted(zip(numbers, columns, strict=True))]
    return columns + unheaded
