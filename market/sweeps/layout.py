"""What a table of rows holds: which columns are settings, and which rows share a market.

Rows are plain DataFrames that users filter, join and add to, so this is read from the table itself.
Unless the user says which columns are the settings, they are:

1. those that a sweep writes as settings, known by their place or their name;
2. any added column of text that sorts the markets into kinds, such as "city";
3. any added column that tells apart rows which would otherwise be the same run twice.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from market.costs.prices import PRICED, recorded_recalls
from market.errors import MarketError, counted, joined, quoted, suggest
from market.mechanisms.assign import LABELS
from market.progress import Report
from market.simulation.records.counts import COUNTS
from market.sweeps.columns import (
    FINGERPRINT,
    GENERATOR,
    NEVER_SETTINGS,
    RESERVED_RUN_SETTINGS,
    RUN_SETTINGS,
    Row,
    distinct,
    leading_columns,
    may_be_setting,
    measure_columns,
)

Settings = str | Iterable[str] | None  # the columns that the user says are settings

_SETTINGS_BY_NAME = {*GENERATOR, "women_correlation", *RESERVED_RUN_SETTINGS}  # wherever they stand
_DEFAULTS_TO = {"women": "men", "list_length": "women"}
_HOW_TO_RECORD = {"met": " Sweep with curves=True.", "seconds": " Sweep with timed=True."}
_NEED_MESSAGES = (*COUNTS, "met")  # the columns that a mechanism leaves blank


@dataclass(frozen=True)
class Layout:
    """Rows in which no run appears twice, with the roles of their columns."""

    rows: pd.DataFrame
    settings: list[str]
    # The columns that tell one setting's markets apart: `seed` and `run`, as far as the rows have
    # them. If this is empty, each row is taken for a market of its own.
    market: list[str]

    @property
    def keys(self) -> list[str]:
        """The columns that a summary groups by: the settings, and the policy if there is one."""
        keys = list(self.settings)
        if "policy" in self.rows:
            keys.append("policy")
        return keys

    def by_market(self) -> Any:
        """Return the rows grouped by setting and market.

        They are not sorted, since one setting may have both numbers and tuples for values.
        """
        columns = [*self.settings, *self.market]
        return self.rows.groupby(columns, dropna=False, sort=False, observed=True)


def read_layout(
    rows: pd.DataFrame, measured: Iterable[str], report: Report, stated: Settings = None
) -> Layout:
    """Work out the layout. The `measured` columns must be there, and are not settings."""
    measured = list(measured)
    check_rows(rows, measured)
    rows = _with_nan_for_no_count(rows.reset_index(drop=True))
    no_recalls = dict.fromkeys(recorded_recalls(rows), 0)  # for rows of other sweeps, if joined
    rows = rows.fillna(no_recalls) if no_recalls else rows
    measures = {*measured, *measure_columns(rows)}
    market = [name for name in ("seed", "run") if name in rows]

    if stated is None:
        layout = Layout(rows, _swept_settings(rows, measures), market)
        layout = _with_added_settings(layout, measures)
        return _without_repeats(layout, measures, report)

    layout = Layout(rows, _check_stated_settings(rows, stated, measures), market)
    layout = _without_repeats(layout, measures, report)
    pooled = _pooled_settings(layout, measures)
    if pooled:
        report(f"Note: pooled rows that differ in {joined(pooled)}, which `settings` leaves out.")
    return layout


def _with_nan_for_no_count(rows: pd.DataFrame) -> pd.DataFrame:
    """Make floats of counts that may be NA, since NumPy and matplotlib know only NaN."""
    may_have_gaps = [name for name in COUNTS if name in rows and rows[name].dtype == "Int64"]
    return rows.astype(dict.fromkeys(may_have_gaps, float))


def check_rows(rows: object, columns: Iterable[str]) -> None:
    """Refuse anything but a table with these columns and at least one row."""
    if not isinstance(rows, pd.DataFrame):
        raise MarketError(f"Expected rows from sweep() or read_sweep(), not {quoted(rows)}.")
    for column in columns:
        if column not in rows:
            hint = _HOW_TO_RECORD.get(column) or suggest(column, rows.columns)
            raise MarketError(f"The rows have no column {quoted(column)}.{hint}")
    if rows.empty:
        raise MarketError("There are no rows to work on.")


# Guessing the settings


def _swept_settings(rows: pd.DataFrame, measures: set[str]) -> list[str]:
    """Return the settings that a sweep itself would have written, in the table's order."""
    swept = _SETTINGS_BY_NAME.union(leading_columns(rows))
    for name in RUN_SETTINGS:
        if name in rows and rows[name].isna().any():
            swept.add(name)  # a sweep that used this option has been joined to one that did not
    if FINGERPRINT in rows and rows[FINGERPRINT].nunique(dropna=False) > 1:
        swept.add(FINGERPRINT)  # resamples of different markets have been joined
    swept -= measures
    return [name for name in rows if name in swept]


def _with_added_settings(layout: Layout, measures: set[str]) -> Layout:
    """Return the layout with those of the user's added columns that act as settings."""
    if not layout.market:
        return layout
    rows = layout.rows
    accounted_for = {*layout.settings, *measures, FINGERPRINT}
    added = [name for name in rows if may_be_setting(name) and name not in accounted_for]
    # Where two columns would tell the same rows apart, the one with fewer values is the setting.
    added.sort(key=lambda name: rows[name].astype(str).nunique())
    for name in added:
        if _labels_markets(layout, name) or _tells_runs_apart(layout, name):
            layout = replace(layout, settings=[*layout.settings, name])
    return layout


def _labels_markets(layout: Layout, column: str) -> bool:
    """Whether a column of text sorts markets into kinds, as the user's name for an experiment."""
    labels = layout.rows[column].dropna()
    if labels.empty:
        return False
    if not all(isinstance(label, str) for label in labels.astype(object)):
        return False

    by_market = layout.by_market()
    if by_market[column].nunique().max() != 1:
        return False  # some market has two labels
    # With fewer than two markets to a label, the column names markets and not kinds of them.
    return bool(by_market.ngroups >= 2 * labels.nunique())


def _tells_runs_apart(layout: Layout, column: str) -> bool:
    """Whether a column separates rows that look like one run, as "year" does in joined sweeps."""
    rows = layout.rows
    if "sweep_seed" in rows and "run" in rows:
        # Two settings have different seeds, but both have a run 0. So if `column` is a setting
        # that we have missed, the runs' numbers repeat where the seeds would not.
        run_columns = [*layout.keys, "sweep_seed", "run"]
    else:
        run_columns = [*layout.keys, *layout.market]

    repeats = rows.duplicated(run_columns).sum()
    if repeats == 0:
        return False
    repeats_with_column = rows.duplicated([*run_columns, column]).sum()
    if repeats_with_column == repeats:
        return False

    # A setting has one value for each copy of a run. A column with more is something measured.
    most_copies = rows.groupby(run_columns, dropna=False, sort=False).size().max()
    for _, group in groups(rows, layout.keys):
        if group[column].nunique(dropna=False) > most_copies:
            return False
    return True


# Settings that the user states


def _check_stated_settings(rows: pd.DataFrame, stated: Settings, measures: set[str]) -> list[str]:
    if isinstance(stated, str):
        names = [stated]
    elif isinstance(stated, Iterable):
        names = list(stated)
    else:
        raise MarketError(f"settings takes a list of columns, not {quoted(stated)}.")
    check_rows(rows, names)

    settings = [name for name in distinct(names) if name != "policy"]  # which is always kept apart
    for name in settings:
        if name in measures or name in NEVER_SETTINGS:
            raise MarketError(f"{quoted(name)} is a measure or a market's seed, not a setting.")
    return settings


def _pooled_settings(layout: Layout, measures: set[str]) -> list[str]:
    """Return the sweep's settings that the layout leaves out, and so mixes different values of."""
    swept = _swept_settings(layout.rows, measures)
    left_out = [name for name in swept if name not in layout.settings]
    pooled = []
    for _, group in groups(layout.rows, layout.settings):
        pooled += varying(group, left_out)
    return distinct(pooled)


# Runs that appear twice


def _without_repeats(layout: Layout, measures: set[str], report: Report) -> Layout:
    """Drop each row that repeats an earlier one. Refuse a run that has two different results."""
    if not layout.market:
        return layout
    rows = layout.rows
    run_columns = [*layout.keys, *layout.market]
    is_repeat = rows.duplicated(run_columns)
    if not is_repeat.any():
        return layout
    if "sweep_seed" not in rows:  # the table is the user's own, and its seeds need not name markets
        return replace(layout, market=[])

    results = [name for name in measures if name in rows and name != "seconds"]
    pooled = _pooled_settings(layout, measures)
    is_exact_copy = rows.duplicated([*run_columns, *results, *pooled])
    clashes = is_repeat & ~is_exact_copy
    if clashes.any():
        first_clash = clashes.idxmax()
        if pooled:
            advice = f"The rows also differ in {joined(pooled)}: add that to `settings`."
        else:
            advice = "If these are two experiments, add a column that names each, as a setting."
        raise MarketError(
            f"Row {first_clash} (counting from 0) repeats an earlier row's setting, seed and "
            f"policy with other results. {advice}"
        )
    repeats = int(is_repeat.sum())
    report(f"Note: left out {counted(repeats, 'repeated row')}.")
    return replace(layout, rows=rows[~is_repeat])


# Questions about any table of rows


def groups(rows: pd.DataFrame, columns: list[str]) -> Iterator[tuple[Row, pd.DataFrame]]:
    """Yield each combination of the columns' values, with its rows. None is a value like others."""
    if not columns:
        yield {}, rows
        return
    # The values are read from each group's first row, since pandas's own keys turn None into NaN.
    group_numbers = rows.groupby(columns, dropna=False, sort=False, observed=True).ngroup()
    for _, group in rows.groupby(group_numbers.to_numpy(), sort=False):
        values = {name: _first_value(group[name]) for name in columns}
        yield values, group


def _first_value(column: pd.Series) -> object:
    """Return a column's first value as Python's own type, and not NumPy's."""
    return column.iloc[:1].tolist()[0]


def varying(rows: pd.DataFrame, columns: Iterable[str]) -> list[str]:
    """Return the columns that differ between rows, but not `women` if it only copies `men`."""
    names = []
    for name in columns:
        if rows[name].nunique(dropna=False) > 1 and not _copies_its_default(rows, name):
            names.append(name)
    return names


def _copies_its_default(rows: pd.DataFrame, name: str) -> bool:
    """Whether a column equals, in every row, the column from which it takes its default."""
    source = _DEFAULTS_TO.get(name)  # None, for most, which is not a column
    return source in rows and rows[name].equals(rows[source])


def policy_called(rows: pd.DataFrame, true_name: str) -> str | None:
    """Return what these rows call a built-in policy, such as "da"; None if they do not have it."""
    true_names = rows["policy"]
    if "built_in" in rows:  # it says what a renamed policy really is
        true_names = rows["built_in"].where(rows["built_in"].notna(), rows["policy"])
    names = rows.loc[true_names == true_name, "policy"].unique().tolist()
    if true_name in names:
        return true_name
    if names:
        return names[0]
    return None


# The rows of mechanisms. They are known by their missing counts and not by name, since a user may
# rename a mechanism, or call a policy "ttc".


def is_mechanism(rows: pd.DataFrame) -> pd.Series:
    """Return True for each row that is a mechanism's."""
    counts = list(PRICED.values())
    if not all(name in rows for name in ["policy", *counts]):
        return pd.Series(False, index=rows.index)
    return rows[counts].isna().all(axis="columns")


def mechanisms_in(rows: pd.DataFrame) -> list[str]:
    """Return what these rows call their mechanisms."""
    of_mechanisms = is_mechanism(rows)
    if not of_mechanisms.any():
        return []
    return list(rows.loc[of_mechanisms, "policy"].unique())


def mechanism_label(name: str) -> str:
    """Return a mechanism's name as people read it. One that the user chose stays as it is."""
    return LABELS.get(name, str(name))


def no_counts_remarks(rows: pd.DataFrame) -> list[str]:
    """Return such as ["TTC has no messages or rounds to count"]; nothing without a mechanism."""
    labels = [mechanism_label(name) for name in mechanisms_in(rows)]
    if not labels:
        return []
    verb = "has" if len(labels) == 1 else "have"
    return [f"{joined(labels)} {verb} no messages or rounds to count"]


def left_out_remarks(layout: Layout, measures: list[str]) -> list[str]:
    """Return why the mechanisms lack these measures, if they lack any."""
    if any(name in _NEED_MESSAGES for name in measures):
        return no_counts_remarks(layout.rows)
    return []


def refusal(message: str, remarks: list[str]) -> MarketError:
    """Return an error about rows that are lacking, with any remark on why some did not count."""
    sentences = [f"{remark}." for remark in remarks]
    return MarketError(" ".join([message, *sentences]))


def without_mechanisms(layout: Layout) -> Layout:
    """Return the layout with only the rows that have counts. Refuse it if there are none."""
    rows = layout.rows[~is_mechanism(layout.rows)]
    if rows.empty:
        raise refusal(
            "This needs the rows of a policy such as da. For mechanisms alone, plot the means of "
            "a measure such as men_rank.",
            no_counts_remarks(layout.rows),
        )
    return replace(layout, rows=rows)


def able_to_have(layout: Layout, measures: list[str]) -> Layout:
    """Return the layout without its mechanisms, unless they can have one of these measures."""
    if all(name in _NEED_MESSAGES for name in measures):
        return without_mechanisms(layout)
    return layout
