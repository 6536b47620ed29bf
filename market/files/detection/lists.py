"""Proposing the `lists` layout, as in "ann,oak,elm": its header, its choices and its places."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from market.files.detection.capacities import capacity_column
from market.files.grids import headers
from market.files.grids.cells import (
    counts_up,
    is_blank,
    is_numeric,
    is_whole,
    key,
    number_in,
    series,
)
from market.files.grids.grid import Grid
from market.files.positions import first_position
from market.files.tables.description import Description, is_form
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated
from market.files.tables.views import views

_TOP_ROWS = 10  # in which the header is looked for


@dataclass(frozen=True)
class _Row:
    """A row near the top: its name, its other filled cells, and the names under it."""

    name: str
    cells: Sequence[str]
    names_below: Sequence[str]


def propose_lists(
    grid: Grid, name_column: int, stated: Stated, others: Roster, mentioned: Collection[str]
) -> Description:
    """Describe lists of the `others`. `mentioned` is what the other files name."""
    start = stated.first_row(grid)
    header_was_added = grid.row_numbers[0] == 0
    if start is None or header_was_added:
        other_columns = [i for i in range(grid.width) if i != name_column]
        columns = stated.find(grid, "choice") or other_columns
        start = _first_person(grid, name_column, columns, others, mentioned)
    return _describe_lists(grid, start, name_column, stated, others)


def propose_positions(
    grid: Grid, name_column: int, stated: Stated, others: Roster
) -> Description | None:
    """Describe lists such as "ann,2,1", which say where the `others` stand in their own file."""
    if not others.source or any(map(is_numeric, others.names)):
        return None  # no file gives them an order, or a number would be somebody's name
    start = stated.first_row(grid)
    if start is None:
        start = 1 if _has_header_above_positions(grid, name_column) else 0
    table = _describe_lists(grid, start, name_column, stated, others.numbered(1))
    return replace(table, counted_from=first_position(positions_in(table)))


def plainest_layout(grid: Grid, stated: Stated) -> Description:
    """Describe a table that fits no layout as names and then choices, for the user to correct."""
    view = views(grid, stated, mentioned=grid.keys if grid.width == 1 else ())[0]  # no titles there
    top = view.rows[0]
    start = 1 if stated.header_rows or any(map(headers.is_header, top)) else 0
    start = min(start, len(view.rows) - 1)
    headed_as_names = [column for column, title in enumerate(top) if headers.identifies(title)]
    name = [*stated.find(view, "name"), *headed_as_names, 0][0]
    table = Description(view, "lists", start, name, kind=stated.kind)
    table = replace(table, capacity=capacity_column(table, stated))
    if stated.whose == "capacities":
        return table
    headed = [column for column in table.unused if headers.is_choice(table.header[column])]
    after_the_names = [column for column in table.unused if column > name]
    columns = stated.find(view, "choice", "rank", "score") or headed or after_the_names
    if stated.kind:
        return replace(table, layout="table", number_columns=dict.fromkeys(columns, ""))
    return replace(table, choices=tuple(columns))


def positions_in(table: Description) -> set[int]:
    """Return the numbers in a table's choices."""
    cells = {key(cell) for column in table.choices for cell in table.cells(column)}
    return {int(digits) for cell in cells for digits in re.findall(r"\d{1,9}", cell)}


def mostly_names(table: Description, column: int, others: Roster) -> bool:
    """Whether at least half of a column's filled cells name any of the others."""
    counts = Counter(_filled_cells(table, column, others))
    naming = sum(count for cell, count in counts.items() if others.names_in(cell))
    return naming > 0 and 2 * naming >= counts.total()


def numbered_series(header: Sequence[str], columns: Sequence[int]) -> list[int]:
    """Return those columns whose headers differ only in a number, as "Lab 1" and "Lab 2" do."""
    numbered = [i for i in columns if number_in(header[i]) is not None]
    sizes = Counter(series(header[i]) for i in numbered)
    return [i for i in numbered if sizes[series(header[i])] > 1]


def _first_person(
    grid: Grid, name_column: int, columns: Sequence[int], others: Roster, mentioned: Collection[str]
) -> int:
    """Return the row after the header, or 0 if there is none.

    `columns` are those that could hold choices. If several rows at the top are headings, the header
    is the one that fills most of them. The search ends early if that has a word such as "Choice".
    """
    rows = _top_rows(grid, name_column, columns)
    start = 0
    widest = -1
    for index, row in enumerate(rows):
        if not _is_heading(row, others, mentioned):
            break
        if len(row.cells) <= widest:
            continue
        start = index + 1
        widest = len(row.cells)
        if any(map(headers.is_choice, row.cells)):
            if start < len(rows) and _continues_header(rows[start], row, others):
                return start + 1
            return start
    return start


def _top_rows(grid: Grid, name_column: int, columns: Sequence[int]) -> list[_Row]:
    names = [row[name_column] for row in grid.rows[: 2 * _TOP_ROWS]]
    rows = []
    for index, row in enumerate(grid.rows[:_TOP_ROWS]):
        cells = [row[column] for column in columns if row[column]]
        rows.append(_Row(row[name_column], cells, names_below=names[index + 1 :]))
    return rows


def _continues_header(row: _Row, header: _Row, others: Roster) -> bool:
    """Whether a row is the second of a header such as "Name,Preferences, / ,1,2"."""
    if not row.cells or row.name not in ("", header.name):
        return False
    return all(map(headers.is_numbered_choice, row.cells)) and row.cells[0] not in others


def _is_heading(row: _Row, others: Roster, mentioned: Collection[str]) -> bool:
    """Whether a row is no person: as a rule, it names none of the others, and nobody names it."""
    is_mentioned = key(row.name) in mentioned
    is_like_the_rest = headers.is_one_of(row.name, row.names_below)  # as s1 is, above s2
    if len(row.cells) == 1 and is_whole(row.cells[0]) and not headers.is_header(row.name):
        return False  # a name and its places: "oak,2"
    if _numbers_count_up(row.cells):  # 1, 2, 3 may number the columns, or be people
        has_persons_name = is_like_the_rest or (is_mentioned and not headers.identifies(row.name))
        return not (has_persons_name and "1" in others)

    if is_like_the_rest and not any(map(headers.is_numbered_choice, row.cells)):
        return False
    if any(_names_any_of(cell, others) for cell in row.cells):
        return False
    if all(map(is_blank, row.cells)):  # "Name" alone, or somebody with an empty list
        return headers.identifies(row.name) and not is_mentioned
    has_header_word = any(map(headers.is_header, [row.name, *row.cells]))
    return has_header_word or not is_mentioned


def _numbers_count_up(cells: Sequence[str]) -> bool:
    numbers = [key(cell) for cell in cells if not headers.is_header(cell)]
    return bool(numbers) and counts_up(numbers)


def _names_any_of(cell: str, others: Roster) -> bool:
    """Whether a cell is one of the others, or lists one. "Choice 1" does not list person 1."""
    if cell in others:
        return True
    return not headers.is_numbered_choice(cell) and others.names_in(cell)


def _has_header_above_positions(grid: Grid, name_column: int) -> bool:
    """Whether the top row has no name, or has words such as "Name" or "Choice 1"."""
    top_name, *names_below = grid.column(name_column)
    if not top_name:
        return True
    if headers.identifies(top_name) and not headers.is_one_of(top_name, names_below):
        return True
    other_cells = [cell for column, cell in enumerate(grid.rows[0]) if column != name_column]
    return any(map(headers.is_worded_choice, other_cells))


def _describe_lists(
    grid: Grid, start: int, name_column: int, stated: Stated, others: Roster
) -> Description:
    table = Description(grid, "lists", start, name_column, kind="ranks")
    if start == 0 and stated.whose == "women" and not stated.columns:
        capacity = _unheaded_capacities(table, others)
    else:
        capacity = capacity_column(table, stated)
    table = replace(table, capacity=capacity)
    choices = stated.find(grid, "choice") or _choice_columns(table, others)
    table = replace(table, choices=tuple(choices))
    return replace(table, form=is_form(table, others))


def _unheaded_capacities(table: Description, others: Roster) -> int | None:
    """Return the column of the 2 in "oak,2,ann,bob", unless somebody is called by a number."""
    column = table.name + 1
    if column == table.grid.width or any(map(is_numeric, others.names)):
        return None
    return column if all(map(is_whole, table.cells(column))) else None


def _filled_cells(table: Description, column: int, others: Roster) -> list[str]:
    """Return a column's cells that are not blank. "NA" is no blank if somebody is called so."""
    cells = table.cells(column)
    blanks = {cell for cell in set(cells) if is_blank(cell) and cell not in others}
    return [cell for cell in cells if cell not in blanks]


def _choice_columns(table: Description, others: Roster) -> list[int]:
    """Return the columns headed as choices or, failing those, the ones that name the others."""
    header = table.header
    # Lists may run on past the end of the header, or have no header at all.
    unheaded = [i for i in table.unused if not header[i] and i > table.name]
    if table.start == 0:
        return unheaded

    headed_as_choices = []
    undecided = []
    for column in table.unused:
        title = header[column]
        if column in unheaded or headers.is_capacity(title) or headers.is_size(title):
            continue
        if _is_headed_as_choice(table, column, others):
            headed_as_choices.append(column)
        elif not headers.is_aside(title):
            undecided.append(column)
    holding_names = [i for i in undecided if mostly_names(table, i, others)]
    columns = headed_as_choices or holding_names

    # "Lab 3" beside "Lab 2" is a choice too, though all its entries are misspelt.
    stems = {headers.stem(header[column]) for column in columns}
    left_over = [i for i in undecided if i not in holding_names and _filled_cells(table, i, others)]
    alike = [i for i in left_over if headers.stem(header[i]) in stems]
    return _in_numbered_order(sorted(columns + alike), header) + unheaded


def _is_headed_as_choice(table: Description, column: int, others: Roster) -> bool:
    title = table.header[column]
    if headers.is_numbered_choice(title):
        return True
    # "Dietary preference" is worded as a choice, but names nobody.
    return headers.is_choice(title) and any(map(others.names_in, set(table.cells(column))))


def _in_numbered_order(columns: list[int], header: list[str]) -> list[int]:
    """Sort columns by the numbers in their headers, if each has one of its own."""
    by_number = {}
    for column in columns:
        number = number_in(header[column])
        if number is None or number in by_number:
            return columns
        by_number[number] = column
    return [by_number[number] for number in sorted(by_number)]
