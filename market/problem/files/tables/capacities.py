"""A file of capacities."""

from collections.abc import Collection

from market.errors import MarketError
from market.problem.files.tables import headers
from market.problem.files.tables.cells import is_numeric, key
from market.problem.files.tables.grid import Grid
from market.problem.files.tables.reading import Reading


def read_capacities(grid: Grid, mentioned: Collection[str]) -> Reading:
    """Read names beside numbers, in columns or in rows. Bare numbers are for people 1, 2, ..."""
    grid = grid.untitled(mentioned)
    views = [grid.without_margins(), grid.transposed().without_margins()]
    for view in list(views):
        if view.width == 1 and all(map(is_numeric, view.column(0))):
            views = [view.labelled(["capacity"], map(str, range(1, len(view.rows) + 1)))]
    guesses = [
        (_evidence(view, ids, column, mentioned), view, ids, column)
        for view in views
        for column in _number_columns(view)
        for ids in range(min(view.width, 6))
        if ids != column
    ]
    if not guesses:
        raise MarketError(
            f"{grid.source} should have a column of names and one of numbers. If it has more "
            "columns, head the numbers 'capacity'."
        )
    _, view, ids, column = max(guesses, key=lambda guess: guess[0])
    reading = Reading(view, ids, _first_person(view, ids, column, mentioned))
    if reading.start >= len(view.rows):
        raise MarketError(f"{grid.source} has no capacities in it.")
    reading.read_capacities(column, reading.people([column]))
    return reading


def _number_columns(view: Grid) -> list[int]:
    headed = [i for row in view.rows[:3] for i, cell in enumerate(row) if headers.is_capacity(cell)]
    filled = [i for i in headed if any(map(is_numeric, view.column(i)))]
    return filled[-1:] if len(set(filled)) == 1 else [1] if view.width == 2 else []


def _first_person(view: Grid, ids: int, column: int, mentioned: Collection[str]) -> int:
    for index, row in enumerate(view.rows[:3]):
        is_header = headers.is_capacity(row[column]) or headers.identifies(row[ids])
        if is_numeric(row[column]) or (index and key(row[ids]) in mentioned and not is_header):
            return index
    return 1


def _evidence(view: Grid, ids: int, column: int, mentioned: Collection[str]) -> int:
    return sum(key(row[ids]) in mentioned and is_numeric(row[column]) for row in view.rows)
