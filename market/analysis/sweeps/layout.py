"""What a table of rows holds: which columns are settings, and which rows share a market.

Rows are plain DataFrames that users filter, join and add to, so this is read from the table itself.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from market.analysis.sweeps.cells import Row
from market.analysis.sweeps.columns import GENERATOR, MEASURES, NEVER_SETTINGS, RUN_OPTIONS
from market.errors import MarketError, counted, quoted, suggest
from market.files.disk import Report

_KNOWN = {*GENERATOR, "women_correlation", *RUN_OPTIONS}
_ROW_NUMBERS = re.compile(r"index|level_\d+|Unnamed: \d+")  # as pandas adds them


@dataclass(frozen=True)
class Layout:
    """Rows in which no run appears twice, with the roles of their columns."""

    rows: pd.DataFrame
    settings: list[str]
    market: list[str]  # tell a setting's markets apart; empty if each row must stand for one

    @property
    def keys(self) -> list[str]:
        """The settings, and the policy if there is one."""
        return [*self.settings, *["policy"] * ("policy" in self.rows)]


def check_rows(rows: Any, columns: Iterable[str]) -> None:
    """Refuse anything but a table with these columns and at least one row."""
    if not isinstance(rows, pd.DataFrame):
        raise MarketError(f"Expected rows from sweep() or read_sweep(), not {quoted(rows)}.")
    hints = {"met": " Sweep with curves=True.", "seconds": " Sweep with timed=True."}
    for column in columns:
        if column not in rows:
            hint = hints.get(column) or suggest(column, rows.columns)
            raise MarketError(f"The rows have no column {quoted(column)}.{hint}")
    if rows.empty:
        raise MarketError("There are no rows to work on.")


def leading_columns(rows: pd.DataFrame) -> list[str]:
    """Return the columns before `seed` and `policy`, where a sweep puts its settings."""
    columns = list(rows.columns)
    end = min((columns.index(name) for name in ("seed", "policy") if name in rows), default=0)
    return [name for name in columns[:end] if _may_be_setting(name)]


def measure_columns(rows: pd.DataFrame) -> list[str]:
    """Return the usual measures, and those that the sweep was given."""
    columns = list(rows.columns)
    if not {"finished", "propose"} <= set(columns):
        return list(MEASURES)
    return [*MEASURES, *columns[columns.index("finished") + 1 : columns.index("propose")]]


def _may_be_setting(name: str) -> bool:
    return name not in NEVER_SETTINGS and not _ROW_NUMBERS.fullmatch(str(name))


def read_layout(rows: pd.DataFrame, measured: Iterable[str], report: Report) -> Layout:
    """Work out the layout. The `measured` columns must be there, and are not settings."""
    check_rows(rows, measured := list(measured))
    rows, swept = rows.reset_index(drop=True), "sweep_seed" in rows
    leading, measures = set(leading_columns(rows)), {*measured, *measure_columns(rows)}
    free = [name for name in rows if _may_be_setting(name) and name not in measures]
    settings = [name for name in free if name in leading or name in _KNOWN]
    market = [name for name in ("seed", "run") if name in rows]
    if not market:
        return Layout(rows, settings, [])
    added = [name for name in free if name not in settings]
    policy = ["policy"] * ("policy" in rows)

    # Within one sweep a run's number recurs in each setting, and so gives away a hidden one.
    turn = ["sweep_seed", "run"] if swept and "run" in rows else market
    for name in sorted(added, key=lambda name: rows[name].astype(str).nunique()):
        if _is_label(rows, name, settings, market) or _tells_apart(
            rows, name, settings + policy, turn
        ):
            settings.append(name)

    twice = rows.duplicated([*settings, *policy, *market])
    if not twice.any():
        return Layout(rows, settings, market)
    if not swept:
        return Layout(rows, settings, [])
    outcome = [name for name in measures if name in rows and name != "seconds"]
    if (clash := twice & ~rows.duplicated([*settings, *policy, *market, *outcome])).any():
        raise MarketError(
            f"Row {clash.idxmax()} (counting from 0) repeats an earlier row's setting, seed and "
            "policy with other results. If these are two experiments, add a column that names each."
        )
    report(f"Note: left out {counted(int(twice.sum()), 'repeated row')}.")
    return Layout(rows[~twice], settings, market)


def _is_label(rows: pd.DataFrame, name: str, settings: list[str], market: list[str]) -> bool:
    """Whether a column of text sorts markets into kinds, as the user's name for an experiment."""
    values = rows[name].dropna()
    if values.empty or not all(isinstance(value, str) for value in values.astype(object)):
        return False
    by_market = rows.groupby([*settings, *market], dropna=False, sort=False)[name]
    return bool(by_market.nunique().max() == 1 and 2 * values.nunique() <= by_market.ngroups)


def _tells_apart(rows: pd.DataFrame, name: str, keys: list[str], turn: list[str]) -> bool:
    """Whether a column separates rows that clash, with no more values than a setting would have."""
    clashes = rows.duplicated([*keys, *turn]).sum()
    if not clashes or rows.duplicated([*keys, *turn, name]).sum() == clashes:
        return False
    copies = rows.groupby([*keys, *turn], dropna=False, sort=False).size().max()
    return all(group[name].nunique(dropna=False) <= copies for _, group in groups(rows, keys))


def groups(rows: pd.DataFrame, columns: list[str]) -> Iterator[tuple[Row, pd.DataFrame]]:
    """Yield the rows of each combination of values, in order. None is a value like any other."""
    if not columns:
        yield {}, rows
        return
    numbers = rows.groupby(columns, dropna=False, sort=False, observed=True).ngroup()
    for _, group in rows.groupby(numbers.to_numpy(), sort=False):
        yield {name: group[name].iloc[:1].tolist()[0] for name in columns}, group


def varying(rows: pd.DataFrame, columns: Iterable[str]) -> list[str]:
    """Return those of the columns that differ between rows, less any that only follows another."""
    follows = {"women": "men", "list_length": "women"}
    return [
        name
        for name in columns
        if rows[name].nunique(dropna=False) > 1
        and not (follows.get(name) in rows and rows[name].equals(rows[follows[name]]))
    ]


def policy_called(rows: pd.DataFrame, rule: str) -> str | None:
    """Return the name that a built-in policy, such as "da", has in these rows."""
    names = rows.loc[rows["built_in"] == rule, "policy"] if "built_in" in rows else []
    return rule if (rows["policy"] == rule).any() else next(iter(names), None)
