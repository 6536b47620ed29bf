"""Somebody's pairs and wages: a table of firm, worker and wage."""

import re
from typing import NamedTuple

from market.errors import MarketError, counted, quoted, suggest
from market.files.grids.cells import key
from market.files.grids.grid import Grid
from market.files.grids.load import Loader
from market.files.wages.money_cells import is_word, read_amounts
from market.files.wages.table import report_trimming, trimmed
from market.problem.matching import positions_within_capacity
from market.problem.side import Name, Pair, Side
from market.problem.wage_market import WageMarket
from market.progress import Report, to_stderr

_SAVED_HEADER = ["man", "woman", "wage", "profit", "gain"]
_FIRM = re.compile(r"firms?|m[ae]n|employers?|compan(?:y|ies)")
_WORKER = re.compile(r"workers?|wom[ae]n|employees?")
_WAGE = re.compile(r"(?:wages?|salary|salaries|pay|prices?)\b.*")
_SEED = re.compile("seed")
_NEEDED = "It needs three columns: firm, worker and wage."


class _Columns(NamedTuple):
    """Where a table has each of the three things."""

    firm: int
    worker: int
    wage: int


def read_wages(
    market: WageMarket,
    path: str,
    *,
    decimal: str | None,
    encoding: str | None,
    report: Report = to_stderr,
) -> dict[Pair, float]:
    """Return {(firm, worker): wage}. A row with one name and no wage is somebody unmatched."""
    grid = Loader(encoding, report).load(path, "pairs and wages")
    grid = trimmed(grid)
    report_trimming(grid, report)
    if grid.width < len(_Columns._fields):
        raise MarketError(f"{grid.source} has {counted(grid.width, 'column')}. {_NEEDED}")
    firms = _by_key(market.men)
    workers = _by_key(market.women)
    start = 1 if _has_header(grid, {*firms, *workers}) else 0
    columns = _find_columns(grid, start, firms, workers)
    grid.check_calculated(columns)

    rows = range(start, len(grid.rows))
    places = [(row, columns.wage) for row in rows]
    if list(grid.rows[0][: len(_SAVED_HEADER)]) == _SAVED_HEADER and grid.separator == ",":
        decimal = "point"  # it is as --out saved it, whatever the other tables use
    amounts = read_amounts(grid, places, decimal, "Give each pair a wage.", report)
    wages: dict[Pair, float] = {}
    for row in rows:
        firm = _person(grid, row, columns.firm, firms, market.men.label)
        worker = _person(grid, row, columns.worker, workers, market.women.label)
        wage = grid.rows[row][columns.wage]
        where = grid.where(row, columns.wage)
        if firm is None or worker is None:
            if wage and amounts.by_cell[wage] != 0:
                raise MarketError(f"{where}: this wage needs both a firm and a worker.")
            continue
        if not wage:
            raise MarketError(f"{where}: {quoted(firm)} and {quoted(worker)} have no wage.")
        if (firm, worker) in wages:
            raise MarketError(f"{where}: {quoted(firm)} and {quoted(worker)} are paired twice.")
        wages[firm, worker] = amounts.by_cell[wage]

    try:
        positions_within_capacity(market, wages)
    except MarketError as error:
        raise MarketError(f"{grid.source}: {error}") from None
    report(
        f"Read {grid.source} as {counted(len(wages), 'pair')}: firms in column "
        f"{grid.mark(columns.firm)}, workers in {grid.mark(columns.worker)}, and wages in "
        f"{grid.mark(columns.wage)}."
    )
    _warn_of_another_seed(grid, market, report)
    return wages


def _by_key(side: Side) -> dict[str, Name]:
    return {key(str(name)): name for name in side}


def _has_header(grid: Grid, everybody: set[str]) -> bool:
    filled = [cell for cell in grid.rows[0] if cell]
    return all(is_word(cell) and key(cell) not in everybody for cell in filled)


def _column_headed(grid: Grid, pattern: re.Pattern[str]) -> int | None:
    for column, cell in enumerate(grid.rows[0]):
        if pattern.fullmatch(key(cell)):
            return column
    return None


def _find_columns(
    grid: Grid, start: int, firms: dict[str, Name], workers: dict[str, Name]
) -> _Columns:
    """Go by the headers, or else take two columns of names and then one of wages."""
    firm = _column_headed(grid, _FIRM)
    worker = _column_headed(grid, _WORKER)
    wage = _column_headed(grid, _WAGE)
    if firm is not None and worker is not None and wage is not None:
        return _Columns(firm, worker, wage)
    third_is_not_wages = start == 1 and grid.rows[0][2] and wage != 2
    if grid.width > len(_Columns._fields) or third_is_not_wages:
        raise MarketError(f"{grid.source} must head its columns firm, worker and wage.")

    first = [key(cell) for cell in grid.column(0, start)]
    as_firms = sum(name in firms for name in first)
    as_workers = sum(name in workers for name in first)
    if worker == 0 or firm == 1 or as_workers > as_firms:
        return _Columns(firm=1, worker=0, wage=2)
    return _Columns(firm=0, worker=1, wage=2)


def _person(grid: Grid, row: int, column: int, people: dict[str, Name], label: str) -> Name | None:
    cell = grid.rows[row][column]
    if not cell:
        return None
    if key(cell) not in people:
        raise MarketError(
            f"{grid.where(row, column)}: {quoted(cell)} is not one of the {label}."
            f"{suggest(cell, people.values())}"
        )
    return people[key(cell)]


def _warn_of_another_seed(grid: Grid, market: WageMarket, report: Report) -> None:
    """Random markets share their names, so only the seed shows that a file is another's."""
    column = _column_headed(grid, _SEED)
    if column is None or len(grid.rows) == 1:
        return
    seed = grid.rows[1][column]
    if seed != str(market.seed):
        report(f"Warning: {grid.source} is from another market, with the seed {quoted(seed)}.")
