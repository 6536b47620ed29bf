"""A market with wages: its table of values, with floors and capacities matched to it by name."""

import numpy as np

from market.errors import MarketError, counted, is_number, joined, quoted, suggest
from market.files.detection.capacities import propose_capacities
from market.files.grids.cells import key
from market.files.grids.grid import Grid
from market.files.grids.load import Loader
from market.files.tables.reader import read_table
from market.files.tables.reading import settle
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated
from market.files.wages.money_cells import is_word, read_amounts
from market.files.wages.table import (
    IF_NONE,
    MoneyTable,
    People,
    Style,
    read_money_table,
    read_people,
    report_trimming,
    trimmed,
)
from market.problem.amounts import money
from market.problem.limits import check_capacity
from market.problem.side import Array
from market.problem.wage_market import WageMarket
from market.progress import Report, to_stderr

FileOrNumber = str | float | None

_EXAMPLE = MoneyTable(
    source="the example",
    firms=People(["a", "b", "c"]),
    workers=People(["x", "y", "z"]),
    cells=np.array([[12, 4, 2], [8, 7, 6], [7, 5, 2]], float),
)
_EXAMPLE_CREDIT = "Easley and Kleinberg's example"
_SHOWN_BLANKS = 4
_WHICH_FLAG_IS_WHOSE = "--men-capacities is for the firms, and --capacities for the workers."


def read_wage_market(
    values: str | None,
    floors: FileOrNumber,
    *,
    step: float,
    capacities: FileOrNumber,
    men_capacities: FileOrNumber,
    style: Style,
    encoding: str | None,
    report: Report = to_stderr,
) -> WageMarket:
    """Return the market in these files. With no file of values, they are the example's."""
    loader = Loader(encoding, report)
    if values is None:
        table = _EXAMPLE
    else:
        table = read_money_table(loader.load(values, "values"), "values", style, report)
        _report_blanks(table, report)

    floor_cells: Array | float | None
    if isinstance(floors, str):
        floor_cells = _floors(loader.load(floors, "floors"), table, style, report)
    elif floors is None:
        floor_cells = None
    elif is_number(floors):
        report(f"Every floor is {money(floors)}.")
        floor_cells = floors
    else:
        raise MarketError(f"The floor must be a finite number, not {quoted(floors)}.")

    places = {
        "men": _places(men_capacities, table.firms, "firms", loader, report),
        "women": _places(capacities, table.workers, "workers", loader, report),
    }
    market = WageMarket(_by_name(table), floor_cells, step, places)
    if values is None:
        vars(market).update(description=_EXAMPLE_CREDIT)  # a market is frozen
    return market


def _by_name(table: MoneyTable) -> dict[str, dict[str, float]]:
    rows = {}
    for firm, cells in zip(table.firms.names, table.cells.tolist(), strict=True):
        rows[firm] = dict(zip(table.workers.names, cells, strict=True))
    return rows


def _report_blanks(values: MoneyTable, report: Report) -> None:
    blanks = np.isnan(values.cells)
    if blanks.all():
        raise MarketError(f"{values.source} has no values. It needs a number for each pair.")
    pairs = []
    for row, column in np.argwhere(blanks).tolist():
        pairs.append(f"{values.firms.names[row]} with {values.workers.names[column]}")
    if pairs:
        report(
            f"{values.source} has {counted(len(pairs), 'blank value')}. Such a pair cannot form: "
            f"{joined(pairs, _SHOWN_BLANKS)}."
        )


def _floors(grid: Grid, values: MoneyTable, style: Style, report: Report) -> Array:
    table = trimmed(grid)
    if _is_one_floor_each(table, values):
        report_trimming(table, report)
        return _floor_of_each_worker(table, values, style.decimal, report)
    return _matched_floors(read_money_table(grid, "floors", style, report), values, report)


def _is_one_floor_each(grid: Grid, values: MoneyTable) -> bool:
    """Whether a table has two columns, of which the first names workers and no firm."""
    if grid.width != 2:
        return False
    names = {key(cell) for cell in grid.column(0)}
    names_workers = not names.isdisjoint(values.workers.keys)
    names_a_firm = not names.isdisjoint(values.firms.keys)
    heads_a_firm = key(grid.rows[0][1]) in values.firms.keys
    return names_workers and not names_a_firm and not heads_a_firm


def _floor_of_each_worker(
    grid: Grid, values: MoneyTable, decimal: str | None, report: Report
) -> Array:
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
    return _matched_floors(table, values, report)


def _matched_floors(floors: MoneyTable, values: MoneyTable, report: Report) -> Array:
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


def _has_same_names(floors: MoneyTable, values: MoneyTable) -> bool:
    same_firms = set(floors.firms.keys) == set(values.firms.keys)
    return same_firms and set(floors.workers.keys) == set(values.workers.keys)


def _positions(
    given: People, wanted: People, kind: str, floors_file: str, values_file: str
) -> list[int]:
    """Return where each of the values' people stands among the floors'."""
    if given.where is None:
        if len(given.names) != len(wanted.names):
            raise MarketError(
                f"{floors_file} has {counted(len(given.names), kind)}, but {values_file} has "
                f"{len(wanted.names):,}. Give both tables the same rows and columns."
            )
        return list(range(len(given.names)))

    known = set(wanted.keys)
    for name, name_key, where in zip(given.names, given.keys, given.where, strict=True):
        if name_key not in known:
            hint = suggest(name, wanted.names) or f" It has {joined(wanted.names)}."
            raise MarketError(f"{where}: {quoted(name)} is not a {kind} in {values_file}.{hint}")

    position_of = {name_key: position for position, name_key in enumerate(given.keys)}
    lacking = []
    for name, name_key in zip(wanted.names, wanted.keys, strict=True):
        if name_key not in position_of:
            lacking.append(quoted(name))
    if lacking:
        raise MarketError(
            f"{floors_file} lacks {joined(lacking)}, of the {kind}s in {values_file}."
        )
    return [position_of[name_key] for name_key in wanted.keys]


def _places(
    given: FileOrNumber, people: People, label: str, loader: Loader, report: Report
) -> dict[str, int] | int:
    if given is None:
        return 1
    if isinstance(given, str):
        return _read_places(loader.load(given, f"capacities of the {label}"), people, label, report)
    capacity = check_capacity(given, f"The capacity of the {label}")
    # The flags speak of men and women, so it is easy to take the wrong one.
    report(f"Each of the {label} has a capacity of {capacity:,}.")
    return capacity


def _read_places(grid: Grid, people: People, label: str, report: Report) -> dict[str, int]:
    """Return each capacity by name. `label` is "firms" or "workers"."""
    table = propose_capacities(grid, Stated("capacities"), set(people.keys))
    if table.capacity is None:
        raise MarketError(
            f"{grid.source} should have a column of the {label}' names, and one headed capacity."
        )
    reading = read_table(table, others=Roster([]), side="")
    settle(reading.problems + reading.seat_problems, skip_unknown=False, report=report)

    name_of = dict(zip(people.keys, people.names, strict=True))
    for row, cell in enumerate(table.cells(table.name), table.start):
        if key(cell) not in name_of:
            hint = suggest(cell, people.names) or f" {_WHICH_FLAG_IS_WHOSE}"
            where = table.grid.where(row, table.name)
            raise MarketError(f"{where}: {quoted(cell)} is not one of the {label}.{hint}")

    places = {name_of[name_key]: count for name_key, count in reading.capacities.items()}
    report_trimming(table.grid, report)
    total = counted(sum(places.values()), "place")
    report(f"Read {grid.source} as the capacities of {len(places):,} of the {label}: {total}.")
    left_out = [name for name in people.names if name not in places]
    if left_out:
        report(f"Warning: {grid.source} leaves out {joined(left_out)}, so each has one place.")
    return places
