"""A market with wages, from its tables."""

import numpy as np

from market.errors import MarketError, counted, is_number, joined, quoted
from market.files.grids.grid import Grid
from market.files.grids.load import Loader
from market.files.wages.floors import floor_of_each_worker, is_one_floor_each, matched_floors
from market.files.wages.places import read_places
from market.files.wages.table import (
    MoneyTable,
    People,
    Style,
    read_money_table,
    report_trimming,
    without_remarks,
    without_totals,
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


def _floors(grid: Grid, values: MoneyTable, style: Style, report: Report) -> Array:
    trimmed = without_totals(without_remarks(grid))
    if is_one_floor_each(trimmed, values):
        report_trimming(trimmed, report)
        return floor_of_each_worker(trimmed, values, style.decimal, report)
    return matched_floors(read_money_table(grid, "floors", style, report), values, report)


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


def _places(
    given: FileOrNumber, people: People, label: str, loader: Loader, report: Report
) -> dict[str, int] | int:
    """Return a side's capacities as `WageMarket` takes them."""
    if given is None:
        return 1
    if isinstance(given, str):
        return read_places(loader.load(given, f"capacities of the {label}"), people, label, report)
    capacity = check_capacity(given, f"The capacity of the {label}")
    # The flags speak of men and women, so it is easy to take the wrong one.
    report(f"Each of the {label} has a capacity of {capacity:,}.")
    return capacity
