"""Matching a table of floors to the table of values."""

import numpy as np

from market.errors import MarketError, counted, joined, quoted, suggest
from market.files.grids.cells import key
from market.files.grids.grid import Grid
from market.files.wages.money_cells import is_word, read_amounts
from market.files.wages.table import IF_NONE, MoneyTable, People, read_people
from market.problem.side import Array
from market.progress import Report


def matched_floors(floors: MoneyTable, values: MoneyTable, report: Report) -> Array:
    """Return the floors in the order of the values, with 0 for a blank."""
    if floors.currency and values.currency and floors.currency != values.currency:
        raise MarketError(
            f"{floors.source} is in {floors.currency}, but {values.source} is in "
            f"{values.currency}. Give all amounts in one currency."
        )
    if not _has_same_names(floors, values) and _has_same_names(floors.transposed(), values):
        report(
            f"Warning: by its names, {floors.source} is the other way round from {values.source}, "
            "so its rows and columns are exchanged."
        )
        floors = floors.transposed()

    rows = _positions(floors.firms, values.firms, "firm", floors.source, values.source)
    columns = _positions(floors.workers, values.workers, "worker", floors.source, values.source)
    lacks_names = floors.firms.where is None or floors.workers.where is None
    if lacks_names:
        report(f"Warning: {floors.source} lacks names, so it follows the order of {values.source}.")

    cells = floors.cells[np.ix_(rows, columns)]
    blanks = int(np.isnan(cells).sum())
    if blanks:
        report(f"{floors.source} has {counted(blanks, 'blank floor')}, read as 0.")
    return np.nan_to_num(cells, nan=0)


def is_one_floor_each(grid: Grid, values: MoneyTable) -> bool:
    """Whether a table has two columns, of which the first names workers and no firm."""
    if grid.width != 2:
        return False
    names = {key(cell) for cell in grid.column(0)}
    names_workers = not names.isdisjoint(values.workers.keys)
    names_a_firm = not names.isdisjoint(values.firms.keys)
    heads_a_firm = key(grid.rows[0][1]) in values.firms.keys
    return names_workers and not names_a_firm and not heads_a_firm


def floor_of_each_worker(
    grid: Grid, values: MoneyTable, decimal: str | None, report: Report
) -> Array:
    """Return the floors from a column of workers and a column of amounts."""
    first_name, first_amount = grid.rows[0]
    has_header = key(first_name) not in values.workers.keys and is_word(first_amount)
    rows = range(1 if has_header else 0, len(grid.rows))
    grid.check_calculated([1])
    workers = read_people(grid, [(row, 0) for row in rows], "worker", are_named=True)
    amounts = read_amounts(grid, [(row, 1) for row in rows], decimal, IF_NONE["floors"], report)
    floors = [amounts.by_cell[grid.rows[row][1]] for row in rows]
    report(f"Read {grid.source} as one floor for each worker, the same at every firm.")
    cells = np.tile(floors, (len(values.firms.names), 1))
    firms = People(values.firms.names, where=[grid.source] * len(values.firms.names))
    table = MoneyTable(grid.source, firms, workers, cells, amounts.currency)
    return matched_floors(table, values, report)


def _has_same_names(floors: MoneyTable, values: MoneyTable) -> bool:
    same_firms = set(floors.firms.keys) == set(values.firms.keys)
    return same_firms and set(floors.workers.keys) == set(values.workers.keys)


def _positions(given: People, wanted: People, kind: str, floors: str, values: str) -> list[int]:
    """Return where each of the values' people stands among the floors'. The last two are files."""
    if given.where is None:
        if len(given.names) != len(wanted.names):
            raise MarketError(
                f"{floors} has {counted(len(given.names), kind)}, but {values} has "
                f"{len(wanted.names):,}. Give both tables the same rows and columns."
            )
        return list(range(len(given.names)))

    known = set(wanted.keys)
    for name, name_key, where in zip(given.names, given.keys, given.where, strict=True):
        if name_key not in known:
            hint = suggest(name, wanted.names) or f" It has {joined(wanted.names)}."
            raise MarketError(f"{where}: {quoted(name)} is not a {kind} in {values}.{hint}")

    position_of = {name_key: position for position, name_key in enumerate(given.keys)}
    lacking = []
    for name, name_key in zip(wanted.names, wanted.keys, strict=True):
        if name_key not in position_of:
            lacking.append(quoted(name))
    if lacking:
        raise MarketError(f"{floors} lacks {joined(lacking)}, of the {kind}s in {values}.")
    return [position_of[name_key] for name_key in wanted.keys]
