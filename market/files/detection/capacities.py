"""Proposing which column holds capacities, in a side's table or in a file of their own."""

from collections.abc import Collection
from dataclasses import replace

from market.errors import MarketError, joined
from market.files.detection.trim import first_row
from market.files.grids import headers
from market.files.grids.cells import is_blank, is_numeric, is_whole, key
from market.files.grids.grid import Grid
from market.files.tables.description import Description
from market.files.tables.stated import Stated

_MOST_NAME_COLUMNS = 30


def capacity_column(table: Description, stated: Stated) -> int | None:
    """Return the stated column, or else the first unused one that is headed as capacities."""
    header = table.header
    headed = (i for i in table.unused if headers.is_capacity(header[i]))
    free = (i for i in headed if i not in stated.find(table.grid, *stated.columns))
    return next(iter(stated.find(table.grid, "capacity") or free), None)


def propose_capacities(
    views: list[Grid], stated: Stated, mentioned: Collection[str]
) -> Description:
    """Describe names beside numbers, in columns or rows. Bare numbers are for people 1, 2, ..."""
    for view in views:
        start = first_row(view, stated) or 0
        if (
            view.width == 1
            and start < len(view.rows)
            and all(map(is_numeric, view.column(0, start)))
        ):
            body = view.without_rows(range(start))
            numbered = body.labelled(["capacity"], map(str, range(1, len(body.rows) + 1)))
            return Description(numbered, "lists", 1, 0, capacity=1)
    guesses = [
        Description(view, "lists", 0, name, capacity=column)
        for view in views
        for column in _number_columns(view, stated)
        for name in stated.find(view, "name") or range(min(view.width, _MOST_NAME_COLUMNS))
        if name != column
    ]
    if not guesses:
        raise _unclear(views[0], stated)
    table = max(guesses, key=lambda guess: _evidence(guess, mentioned))
    first = first_row(table.grid, stated)
    table = replace(table, start=_first_person(table, mentioned) if first is None else first)
    if table.start >= len(table.grid.rows):
        raise MarketError(f"{table.grid.source} has no capacities in it.")
    return table


def _whole_columns(view: Grid) -> list[int]:
    filled = ([cell for cell in view.column(i, 1) if not is_blank(cell)] for i in range(view.width))
    return [i for i, cells in enumerate(filled) if cells and all(map(is_whole, cells))]


def _number_columns(view: Grid, stated: Stated) -> list[int]:
    if given := stated.find(view, "capacity"):
        return given
    headed = {i for row in view.rows[:3] for i, cell in enumerate(row) if headers.is_capacity(cell)}
    filled = [i for i in headed if any(map(is_numeric, view.column(i)))]
    if len(filled) == 1:
        return filled
    whole = [i for i in _whole_columns(view) if i not in stated.find(view, "name")]
    if view.width == 2:
        return [0] if whole == [0] and not any(map(is_numeric, view.column(1))) else [1]
    possible = [i for i in whole if headers.could_be_places(view.rows[0][i])]
    return possible if len(whole) == 1 and not view.turned else []


def _first_person(table: Description, mentioned: Collection[str]) -> int:
    for index, row in enumerate(table.grid.rows[:3]):
        name, number = row[table.name], row[table.capacity or 0]
        is_header = headers.is_capacity(number) or headers.identifies(name)
        if is_numeric(number) or (index and key(name) in mentioned and not is_header):
            return index
    return 1


def _evidence(table: Description, mentioned: Collection[str]) -> tuple[int, bool, int]:
    """Prefer names that the other files use, that do not repeat, and that are not mere numbers."""
    names = [
        key(row[table.name]) for row in table.grid.rows if is_numeric(row[table.capacity or 0])
    ]
    known = sum(name in mentioned for name in set(names))
    headed = headers.identifies(table.grid.rows[0][table.name])
    return known - (len(names) - len(set(names))), not all(map(is_numeric, names)), headed


def _unclear(view: Grid, stated: Stated) -> MarketError:
    flags = [stated.flag("capacity", view, i) for i in _whole_columns(view)]
    advice = f" Say which holds the capacities: {joined(flags, last='or')}" * bool(flags)
    return MarketError(
        f"{view.source} should have a column of names and one of whole numbers.{advice}"
    )
