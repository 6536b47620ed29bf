"""A row's values: as text that reads back exactly, as a DataFrame, and as people read them."""

import ast
import csv
import io
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from market.disk import guard
from market.errors import MarketError, quoted
from market.simulation.machinery.conditions import RUN_OPTIONS
from market.simulation.records.counts import COUNTS

Row = dict[str, Any]  # values by column: a whole row, or a part such as its setting
T = TypeVar("T")

# A spreadsheet saves True as TRUE.
_WORDS = {"": None, "True": True, "TRUE": True, "False": False, "FALSE": False}
_NUMBER = re.compile(r"-?(\d++\.?\d*|\.\d+)([eE][-+]?\d+)?|nan|-?inf", re.ASCII)  # 7, -.5, 1e-9
_MOST_DIGITS = 4000  # int() refuses text much longer than this
_KINDS_THAT_PANDAS_KEEPS = ({int}, {float}, {int, float}, {bool}, {str})


def distinct(values: Iterable[T]) -> list[T]:
    """Return the values without repeats, in the order in which they first come."""
    return list(dict.fromkeys(values))


def as_value(value: object, what: str) -> Any:
    """Return a setting as a plain value that a row can hold, or refuse it."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, tuple | list):
        return tuple(as_value(part, what) for part in value)
    if isinstance(value, str) and value.isprintable():
        return str(value)
    if value is None or type(value) in (bool, int):
        return value
    if type(value) is float and not math.isnan(value):
        return value
    raise MarketError(
        f"{what} must be a number, a line of text, True, False, None or a tuple of those, not "
        f"{quoted(value)}. Pass a name, and look the thing up in your function."
    )


def as_lines(rows: Iterable[Iterable[object]]) -> bytes:
    """Return rows of values as lines of a CSV file."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in rows:
        writer.writerow(map(encode, row))
    return text.getvalue().encode()


def encode(value: object) -> str:
    """Return a cell. Text that would read as anything else gets an apostrophe in front."""
    if value is None:
        return ""
    if not isinstance(value, str):
        return repr(value)
    if decode(value) == value and guard(value) == value:  # `guard` changes a would-be formula
        return value
    return f"'{value}"


def decode(cell: str) -> Any:
    """Return the value that a cell stands for."""
    if cell in _WORDS:
        return _WORDS[cell]
    if cell.startswith("'"):
        return cell[1:]
    if _NUMBER.fullmatch(cell):
        if cell.lstrip("-").isdigit() and len(cell) < _MOST_DIGITS:
            return int(cell)
        return float(cell)
    if cell.startswith("("):
        return _decode_tuple(cell)
    return cell


def _decode_tuple(cell: str) -> Any:
    """Return the tuple that "(1, 'a')" stands for. Other text in brackets stays text."""
    try:
        expression = ast.parse(cell, mode="eval")
        value = ast.literal_eval(_Infinity().visit(expression))
        return as_value(value, "A cell")
    except (ValueError, SyntaxError, RecursionError, TypeError):
        return cell


class _Infinity(ast.NodeTransformer):
    """Python writes infinity as `inf`, but does not read that as a number."""

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id == "inf":
            return ast.Constant(math.inf)
        return node


def as_frame(rows: list[Row], columns: Iterable[str]) -> pd.DataFrame:
    """Return rows as `read_sweep` would read them back."""
    by_name = {}
    for name in columns:
        by_name[name] = as_column(row[name] for row in rows)
    return pd.DataFrame(by_name)


def with_whole_counts(rows: pd.DataFrame) -> pd.DataFrame:
    """Return a sweep's rows with NA for each count that is None. The others stay whole numbers."""
    with_gaps = [name for name in COUNTS if rows[name].hasnans]
    return rows.astype(dict.fromkeys(with_gaps, "Int64"))


def as_column(values: Iterable[Any]) -> pd.Series:
    """Return values as a column that changes none of them: None stays None, and 2**100 exact."""
    column = pd.Series(list(values), dtype=object)
    kinds = set(map(type, column))
    if kinds not in _KINDS_THAT_PANDAS_KEEPS:
        return column
    if kinds == {int} and not _fit_in_64_bits(set(column)):
        return column
    return column.infer_objects()


def _fit_in_64_bits(numbers: set[int]) -> bool:
    return min(numbers) >= -(2**63) and max(numbers) < 2**63


def show(value: object) -> str:
    """Return a setting's value as people read it."""
    if value is None or value is pd.NA:
        return "none"
    if not isinstance(value, float):
        return str(value)
    if math.isnan(value):
        return "none"
    return f"{value:.10g}"


def show_value(name: str, value: object) -> str:
    """Return a value as people read it beside its setting's name."""
    text = show(value)
    if text != "none":
        return text
    if name in RUN_OPTIONS:
        return RUN_OPTIONS[name].none_means
    if name == "list_length":
        return "no limit"
    return text


def show_setting(setting: Mapping[str, Any]) -> str:
    """Return "men 200, correlation 0.5"."""
    return ", ".join(f"{name} {show_value(name, value)}" for name, value in setting.items())
