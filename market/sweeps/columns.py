"""A sweep's rows: their columns, and the values in them.

From left to right: the settings, `seed`, `policy`, the measures, `propose`, and the bookkeeping.
"""

import ast
import csv
import io
import math
import re
from collections.abc import Container, Iterable, Mapping
from typing import Any, TypeGuard, TypeVar

import numpy as np
import pandas as pd

from market.costs.like_with_like import LIKE_DA, QUITTERS, SAME_LEAVERS, STABLE, USEFUL
from market.costs.prices import FORMAT_WITH_RECALLS, recorded_recalls
from market.disk import guard
from market.errors import MarketError, is_number, joined, quoted
from market.problem.side import SIDES
from market.simulation.machinery.conditions import RUN_OPTIONS
from market.simulation.records.counts import COUNTS

# Format 1 is for DA, ADA, Partial and Margin on `random_market`, with nothing added. Format 2 is
# for every other sweep of policies, and has the column `finished`. Format 3 is format 2 with a
# mechanism, whose counts are blank. Format 4 is format 2 with `recall`, and so two more counts.
# A release that would misread or misprice such rows asks to be upgraded.
FORMAT_WITH_MECHANISMS = 3
NEWEST_FORMAT = FORMAT_WITH_RECALLS

GENERATOR = ("men", "women", "correlation", "list_length", "capacity")  # `random_market`'s settings
# The settings that leave the market as it is.
RUN_SETTINGS = (*RUN_OPTIONS, "man_class", "woman_class", "strategy", "propose")
# A user's own column may have any of the other names, in a sweep that does not use that option.
# Scripts and saved rows with a setting or a measure called "delay" rely on it.
RESERVED_RUN_SETTINGS = ("deadline", "pace", "heed", "attention", "strategy", "propose")
RANKS = ("men_rank", "women_rank")
MEASURES = (*COUNTS, "pairs", *RANKS)  # those that every sweep records

FINGERPRINT = "input_fingerprint"  # of the market that was resampled

REQUIRED = ("seed", "policy", *MEASURES, "propose", "run", "sweep_seed", "format")
_OPTIONAL = (
    "built_in",
    "finished",
    "met",
    "seconds",
    LIKE_DA,
    USEFUL,
    SAME_LEAVERS,
    STABLE,
    QUITTERS,
)
NEVER_SETTINGS = frozenset({*REQUIRED, *_OPTIONAL} - {"propose"})
_RESERVED = NEVER_SETTINGS | {*RESERVED_RUN_SETTINGS, FINGERPRINT}
_ROW_NUMBERS = re.compile(r"index|level_\d+|Unnamed: \d+")  # columns that pandas adds

IN_ORDER = "in order"  # the strategy of men who were given none
MOVES = {"leave": "leave", "arrive": "come late"}  # what those people do
_SWITCHES = {"recall": ("no recalls", "recalls"), "turns": ("no turns", "turns")}

# Rows get the column `built_in` if a policy's name would mislead. With policies={"fast": "ada"} it
# holds "ada". For a policy of the user's own that has been named "ada", it holds this:
NOT_BUILT_IN = "no"
Row = dict[str, Any]  # values by column: a whole row, or a part such as its setting
T = TypeVar("T")

# A spreadsheet saves True as TRUE.
_WORDS = {"": None, "True": True, "TRUE": True, "False": False, "FALSE": False}
_NUMBER = re.compile(r"-?(\d++\.?\d*|\.\d+)([eE][-+]?\d+)?|nan|-?inf", re.ASCII)  # 7, -.5, 1e-9
_MOST_DIGITS = 4000  # int() refuses text much longer than this
_KINDS_THAT_PANDAS_KEEPS = ({int}, {float}, {int, float}, {bool}, {str})


def judgements_for(variant_columns: Container[str]) -> list[str]:
    """Return the columns that set each run beside DA's, for variants with these columns."""
    if "man_class" in variant_columns or "woman_class" in variant_columns:
        return [LIKE_DA, USEFUL, SAME_LEAVERS, STABLE, QUITTERS]  # such agents may leave unbidden
    if "strategy" in variant_columns:
        return [LIKE_DA, USEFUL, STABLE]
    if any(name in variant_columns for name in ("leave", "arrive", "recall")):
        return [LIKE_DA, USEFUL]
    return []


def is_line_of_text(name: object) -> bool:
    """Whether this will do as a name: text that is not blank, and has no line break or the like."""
    return isinstance(name, str) and name.strip() != "" and name.isprintable()


def check_column(name: str, what: str) -> None:
    """Refuse a name that a column of the user's cannot have."""
    if not is_line_of_text(name):
        raise MarketError(f"{what} needs a line of text for its name, not {quoted(name)}.")
    if name in _RESERVED:
        message = f"{what} cannot be called {name}: the rows have that column."
        if name in RUN_SETTINGS:
            message += " To vary that option, pass it to sweep() itself."
        raise MarketError(message)


def may_be_setting(name: str) -> bool:
    """Whether a column with this name could be a setting."""
    return name not in NEVER_SETTINGS and not _ROW_NUMBERS.fullmatch(str(name))


def leading_columns(rows: pd.DataFrame) -> list[str]:
    """Return the columns before `seed` and `policy`, where a sweep puts its settings."""
    leading: list[str] = []
    for name in rows.columns:
        if name in ("seed", "policy"):
            return leading
        if may_be_setting(name):
            leading.append(name)
    return []  # with neither column, nothing says where the settings end


def rows_have_wages(rows: pd.DataFrame) -> bool:
    """Whether these rows are of markets with wages: the only ones with pairs, and yet no ranks."""
    if not all(name in rows for name in ("pairs", *RANKS)):
        return False
    return bool(rows[list(RANKS)].isna().all(axis=None) and rows["pairs"].gt(0).any())


def measure_columns(rows: pd.DataFrame) -> list[str]:
    """Return the usual measures, and the user's, which stand between `finished` and `propose`."""
    columns = list(rows.columns)
    measures = [*COUNTS, *recorded_recalls(rows), "pairs", *RANKS]
    if rows_have_wages(rows):
        measures = [name for name in measures if name not in RANKS]
    if "finished" in columns and "propose" in columns:
        start = columns.index("finished") + 1
        end = columns.index("propose")
        measures += columns[start:end]
    return measures


# A row's values: as text that reads back exactly, as a DataFrame, and as people read them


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
        writer.writerow(map(_encode, row))
    return text.getvalue().encode()


def _encode(value: object) -> str:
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


def in_words(name: str, value: object) -> str | None:
    """Return such as "10% of men leave", for a run setting whose bare value would say little."""
    if name == "strategy":
        return IN_ORDER if show(value) == "none" else str(value)
    if name in _SWITCHES and isinstance(value, bool | np.bool_):
        when_off, when_on = _SWITCHES[name]
        return when_on if value else when_off
    if name in MOVES and is_two_shares(value):
        shares = [
            f"{100 * share:.10g}% of {side}"
            for share, side in zip(value, SIDES, strict=True)
            if share
        ]
        return f"{joined(shares) or 'none'} {MOVES[name]}"
    return None


def is_two_shares(value: object) -> TypeGuard[tuple[float, float]]:
    """Whether a value is such as (0.1, 0): a share of the men, and one of the women."""
    if not isinstance(value, tuple) or len(value) != 2:
        return False
    return all(is_number(share) and 0 <= share <= 1 for share in value)


def show_setting(setting: Mapping[str, Any]) -> str:
    """Return "men 200, correlation 0.5"."""
    return ", ".join(f"{name} {show_value(name, value)}" for name, value in setting.items())
