"""Checks on values and floors given as arrays, DataFrames or dictionaries, and their conversion."""

import math
import numbers
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from market.errors import MarketError, joined, quoted, suggest
from market.problem.amounts import LARGEST
from market.problem.inputs import check_names
from market.problem.side import Array, Name

_MOST_PAIRS = 4096**2

_ROW_TYPES = (list, tuple, np.ndarray)


@dataclass(frozen=True)
class AmountTable:
    """An amount for each man and woman, with the men in rows. A blank is NaN."""

    what: str  # "values" or "floors"
    men: tuple[Name, ...]
    women: tuple[Name, ...]
    cells: Array

    def place(self, man: int, woman: int) -> str:
        """Return the start of an error about one cell."""
        return _place(self.what, self.men[man], self.women[woman])


def read_values(given: Any) -> AmountTable:
    """Return the table of values. People are named 0, 1, ... unless it names them."""
    return _read(given, "values")


def read_floors(given: Any, values: AmountTable) -> AmountTable:
    """Return a floor for each pair of the table of values: 0 where none is given."""
    cells = np.zeros(values.cells.shape)
    if given is None:
        return AmountTable("floors", values.men, values.women, cells)
    if _is_amount(given):
        if math.isnan(given):
            raise MarketError("The floor must be a number, not nan.")
        cells[:] = _as_float(given, "The floor")
    elif _is_one_for_each_woman(given):
        return read_floors({man: dict(given) for man in values.men}, values)
    elif isinstance(given, Mapping) or _is_frame(given):
        floors = _read(given, "floors")
        # A dictionary may leave people out. In a table, that is more likely a slip.
        may_lack = isinstance(given, Mapping)
        rows = _positions(floors.men, values.men, "rows", may_lack)
        columns = _positions(floors.women, values.women, "columns", may_lack)
        cells[np.ix_(rows, columns)] = floors.cells
    else:
        cells = _read(given, "floors").cells
        if cells.shape != values.cells.shape:
            raise MarketError(
                f"The values are {_shape(values.cells)}, but the floors are {_shape(cells)}. "
                "Both need a row for each man (firm), and a column for each woman (worker)."
            )
    return AmountTable("floors", values.men, values.women, np.nan_to_num(cells, nan=0))


def check_size(men: int, women: int) -> None:
    """Refuse a wage market with too many pairs."""
    if men * women > _MOST_PAIRS:
        raise MarketError(
            f"A market with wages may have {_MOST_PAIRS:,} pairs (4,096 x 4,096), "
            f"not {men:,} x {women:,}."
        )


def _read(given: Any, what: str) -> AmountTable:
    men: Sequence[Any]
    women: Sequence[Any]
    if _is_frame(given):
        men = given.index.tolist()
        women = given.columns.tolist()
        rows = _frame_rows(given)
    elif isinstance(given, Mapping) and all(isinstance(row, Mapping) for row in given.values()):
        men = list(given)
        women = _keys_in_order(list(given.values()))
        rows = [[row.get(woman) for woman in women] for row in given.values()]
    else:
        rows = list(given.values()) if isinstance(given, Mapping) else given
        women = range(_common_row_length(rows, what))
        men = list(given) if isinstance(given, Mapping) else range(len(rows))

    check_size(len(men), len(women))
    men = check_names(men, f"rows of the {what}")
    women = check_names(women, f"columns of the {what}")
    return AmountTable(what, men, women, _as_cells(rows, men, women, what))


def _is_frame(given: object) -> bool:
    pandas = sys.modules.get("pandas")  # slow to load, and a frame cannot exist without it
    return pandas is not None and isinstance(given, pandas.DataFrame)


def _is_one_for_each_woman(floors: Any) -> bool:
    """Whether floors are a Series, or a dictionary such as {"x": 5, "y": 2}."""
    pandas = sys.modules.get("pandas")
    if pandas is not None and isinstance(floors, pandas.Series):
        if not floors.index.is_unique:
            raise MarketError("The floors name a worker twice. Keep one.")
        return True
    if not isinstance(floors, Mapping) or not floors:
        return False
    return all(_is_amount(floor) for floor in floors.values())


def _frame_rows(frame: Any) -> Any:
    """Return a DataFrame's cells, with None or NaN for its blanks."""
    if all(dtype in (np.int64, np.float64) for dtype in frame.dtypes):
        return frame.to_numpy(float)
    columns = []
    for _, column in frame.items():
        cells = zip(column.array, column.isna(), strict=True)
        columns.append([None if is_blank else cell for cell, is_blank in cells])
    return list(zip(*columns, strict=True))


def _keys_in_order(rows: list[Mapping[Any, Any]]) -> list[Any]:
    keys: dict[Any, None] = {}
    for row in rows:
        keys |= dict.fromkeys(row)
    return list(keys)


def _common_row_length(rows: Any, what: str) -> int:
    is_array = isinstance(rows, np.ndarray)
    is_table = rows.ndim == 2 if is_array else isinstance(rows, _ROW_TYPES)
    if not is_table or not all(isinstance(row, _ROW_TYPES) for row in rows):
        raise MarketError(
            f"The {what} must be a table with a row for each man (firm): a two-dimensional array, "
            f"a DataFrame or {{man: {{woman: amount}}}}, not {quoted(rows)}."
        )
    if is_array:
        return int(rows.shape[1])
    for number, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise MarketError(
                f"Row {number} of the {what} (counting from 0) has {len(row):,} cells, but the "
                f"first has {len(rows[0]):,}. Write None for a blank."
            )
    return len(rows[0]) if rows else 0


def _as_cells(rows: Any, men: Sequence[Name], women: Sequence[Name], what: str) -> Array:
    if isinstance(rows, np.ma.MaskedArray):
        rows = rows.tolist()  # which turns each masked cell into None
    is_plain = isinstance(rows, np.ndarray) and (rows.dtype.kind in "iu" or rows.dtype == float)
    if is_plain and not (np.abs(rows.astype(float)) > LARGEST).any():
        return np.array(rows, float)

    cells = np.empty((len(men), len(women)))
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            try:
                cells[i, j] = _as_float(cell, "it")
            except MarketError as error:
                raise MarketError(f"{_place(what, men[i], women[j])}: {error}") from None
    return cells


def _is_amount(given: object) -> bool:
    return isinstance(given, numbers.Real | Decimal) and not isinstance(given, bool)


def _as_float(given: Any, what: str) -> float:
    """Return an amount as a float, with NaN for a blank, or refuse it."""
    if given is None:
        return math.nan
    if not _is_amount(given):
        raise MarketError(f"{what} must be a number, not {quoted(given)}.")
    if isinstance(given, np.floating | Decimal):
        given = float(str(given))  # so that a 32-bit 0.1 is 0.1
    if abs(given) > LARGEST:
        raise MarketError(f"{what} must be finite, and at most {LARGEST:,}, not {quoted(given)}.")
    return float(given)


def read_step(given: object) -> float:
    """Return the step as a float, or refuse it."""
    step = _as_float(given, "The step")
    if not step > 0:  # NaN is not, either
        raise MarketError(f"The step must be above 0, not {quoted(given)}.")
    return step


def _positions(
    names: Sequence[Name], known: Sequence[Name], where: str, may_lack: bool
) -> list[int]:
    """Return where the floors' names stand among those of the values, or refuse them."""
    position_of = {name: position for position, name in enumerate(known)}
    for name in names:
        if name not in position_of:
            raise MarketError(
                f"{quoted(name)} is among the {where} of the floors, but not those of the values."
                f"{suggest(name, known)} Both need the men (firms) in rows, under the same names."
            )
    if len(names) < len(known) and not may_lack:
        lacking = [quoted(name) for name in known if name not in names]
        raise MarketError(
            f"The {where} of the floors lack {joined(lacking)}, which the values have."
        )
    return [position_of[name] for name in names]


def _place(what: str, man: Name, woman: Name) -> str:
    return f"In the {what}, at row {quoted(man)} and column {quoted(woman)}"


def _shape(cells: Array) -> str:
    n_rows, n_columns = cells.shape
    return f"{n_rows:,} x {n_columns:,}"
