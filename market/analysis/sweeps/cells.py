"""A row's values as text that reads back exactly, and as a DataFrame."""

import ast
import numbers
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from market.errors import MarketError, quoted
from market.files.spreadsheet import guard

Row = dict[str, Any]
_WORDS = {"": None, "True": True, "TRUE": True, "False": False, "FALSE": False}
_NUMBER = re.compile(r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|nan|-?inf", re.ASCII)


def as_value(value: object, what: str) -> Any:
    """Return a setting as a plain value that a row can hold, or refuse it."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, tuple | list):
        return tuple(as_value(part, what) for part in value)
    if isinstance(value, str) and value.isprintable():
        return str(value)
    if value is None or type(value) in (bool, int) or (type(value) is float and value == value):
        return value
    raise MarketError(
        f"{what} must be a number, a line of text, True, False, None or a tuple of those, not "
        f"{quoted(value)}. Pass a name, and look the thing up in your function."
    )


def encode(value: object) -> str:
    """Return a cell. Text that would read as anything else gets an apostrophe in front."""
    if isinstance(value, str):
        return value if decode(value) == value == guard(value) else f"'{value}"
    return "" if value is None else repr(value)


def decode(cell: str) -> Any:
    """Return the value that a cell stands for."""
    if cell in _WORDS:
        return _WORDS[cell]
    if cell.startswith("'"):
        return cell[1:]
    if _NUMBER.fullmatch(cell):
        return int(cell) if cell.lstrip("-").isdigit() and len(cell) < 4000 else float(cell)
    if cell.startswith("("):
        try:
            return as_value(ast.literal_eval(cell), "")
        except (ValueError, SyntaxError, RecursionError, TypeError):
            pass
    return cell


def as_column(values: Iterable[Any]) -> pd.Series:
    """Return values as a column that changes none of them: None stays None, and 2**100 exact."""
    column = pd.Series(list(values), dtype=object)
    kinds = set(map(type, column))
    if kinds == {int} and not all(-(2**63) <= value < 2**63 for value in set(column)):
        return column
    plain = kinds in ({int}, {float}, {int, float}, {bool}, {str})
    return column.infer_objects() if plain else column


def as_frame(rows: list[Row], columns: Iterable[str]) -> pd.DataFrame:
    """Return rows as `read_sweep` would read them back."""
    return pd.DataFrame({name: as_column(row[name] for row in rows) for name in columns})


def show(value: object) -> str:
    """Return a setting's value as people read it."""
    if isinstance(value, float):
        return "none" if np.isnan(value) else f"{value:.10g}"
    return "none" if value is None or value is pd.NA else str(value)


def show_setting(setting: Mapping[str, Any]) -> str:
    """Return "men 200, correlation 0.5"."""
    return ", ".join(f"{name} {show(value)}" for name, value in setting.items())


def differences(one: Row, other: Row) -> list[str]:
    """Return the columns in which two rows differ, running times and rounding aside."""

    def same(ours: Any, theirs: Any) -> bool:
        if isinstance(ours, float) and isinstance(theirs, numbers.Real):
            return bool(np.isclose(ours, float(theirs), rtol=1e-9, atol=0, equal_nan=True))
        return bool(ours == theirs)

    return [name for name in one if name != "seconds" and not same(one[name], other.get(name))]
