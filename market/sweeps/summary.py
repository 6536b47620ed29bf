"""Means and confidence intervals over a sweep's rows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from market.costs.intervals import half_width, ratio
from market.errors import MarketError, counted, joined, plain
from market.mechanisms.least_rank import LEAST_RANK
from market.progress import Report, progress_bar, to_stderr
from market.simulation.records.counts import COUNTS
from market.sweeps.columns import (
    FINGERPRINT,
    RANKS,
    RUN_SETTINGS,
    Row,
    as_frame,
    distinct,
    measure_columns,
    rows_have_wages,
    show_setting,
)
from market.sweeps.designs import Baseline, is_baseline, read_baseline
from market.sweeps.layout import (
    Layout,
    Settings,
    check_rows,
    groups,
    left_out_remarks,
    mechanisms_in,
    no_counts_remarks,
    read_layout,
    refusal,
    varying,
)

_ONLY_THE_PLACED = (
    "mean ranks count only those who were placed, so they favour whoever placed fewest"
)
_BROKEN_TIES = "ranks go by any ties as they were broken, but least-rank holds tied options equal"


@progress_bar("Summarising")
def summarize(
    rows: pd.DataFrame,
    measures: Sequence[str] | None = None,
    by: Sequence[str] | None = None,
    *,
    baseline: Baseline | None = None,
    settings: Settings = None,
    report: Report = to_stderr,
) -> pd.DataFrame:
    """Return each measure's mean and 95% interval, for each setting and policy.

    Parameters
    ----------
    rows : pandas.DataFrame
        A sweep's rows. You may have filtered them, joined them to others, or added columns.
    measures : str or list of str, optional
        The columns to average. By default, the counts, the pairs, the mean ranks, and the
        measures that the sweep was given.
    by : str or list of str, optional
        The columns to group by, in place of the settings and the policy. A market counts once in
        a group, with the mean of its rows there, and a note says what was pooled.
    baseline : str, Policy or dict, optional
        One of the rows' policies, or any design, such as {"policy": "ada", "heed": 1}. Each measure
        is then a run's less the baseline's, market by market. The dictionary may name the policy,
        the strategy, `propose` and the run options. In all else a run is paired with its like.
    settings : str or list of str, optional
        All the columns that are settings. By default they are worked out from the rows.
    report : function, optional
        Takes each note as a line of text. By default they go to standard error.

    Returns
    -------
    pandas.DataFrame
        A row for each group. `<measure>` is a mean, and `<measure>_ci` half the width of Student's
        95% interval for it. `markets` counts those with a value for every measure. If any value is
        missing, each mean is over the markets that have one, and `<measure>_markets` counts them.
        A mechanism's counts are NaN, as are differences from them, and `markets` overlooks that.

    Raises
    ------
    MarketError
        If there are no rows, a column or the baseline is missing, a measure is not numeric, or one
        run appears twice with different results.

    Examples
    --------
    >>> from market import sweep
    >>> rows = sweep(10, correlation=1, runs=2)
    >>> summarize(rows, "proposals", by="policy")
      policy  markets  proposals  proposals_ci
    0     da        2       55.0           0.0
    1    ada        2       55.0           0.0
    """
    if isinstance(by, str):
        by = [by]
    by = list(by or [])
    check_rows(rows, by)
    if isinstance(measures, str):
        measures = [measures]
    measures = list(measures or measure_columns(rows))
    layout = read_layout(rows, measures, report, settings)
    if not by:
        by = layout.keys

    numbers = as_numbers(layout.rows, measures)
    if baseline is not None:
        numbers = _differences(layout, numbers, baseline, by, report)

    for name in _clashing(measures):
        report(f"Warning: a summary has its own column {plain(name)}. Rename that measure.")
    for remark in remarks_on_ranks(layout, measures):
        report(f"Note: {remark}.")
    _report_missing(layout, numbers, report)
    return _means(layout, numbers, by, report)


def _report_missing(layout: Layout, numbers: pd.DataFrame, report: Report) -> None:
    """Note each measure that lacks values. One note does for all the counts of mechanisms."""
    missing_by_measure = numbers.isna().sum()
    for remark in left_out_remarks(layout, list(numbers)):
        report(f"Note: {remark}.")
        missing_by_measure = missing_by_measure.drop(list(COUNTS), errors="ignore")
    for name, missing in missing_by_measure.items():
        if missing > 0:
            where = counted(missing, "row")
            report(f"Note: {plain(name)} has no value in {where}, left out of its means.")


def _clashing(measures: list[str]) -> list[str]:
    """Return the measures that would share a column with an interval or a count of markets."""
    added = {"markets"}
    for name in measures:
        added.update([f"{name}_ci", f"{name}_markets"])
    return [name for name in measures if name in added]


def as_numbers(rows: pd.DataFrame, measures: list[str]) -> pd.DataFrame:
    """Return these columns as floats, or refuse them."""
    try:
        return rows[distinct(measures)].astype(float)
    except (TypeError, ValueError) as error:
        raise MarketError(f"Only numbers have a mean, in {joined(measures)}: {error}.") from None


def _differences(
    layout: Layout, numbers: pd.DataFrame, baseline: Baseline, by: list[str], report: Report
) -> pd.DataFrame:
    """Return the differences from the baseline that are to be averaged."""
    cells = read_baseline(layout, baseline)
    differences = less_baseline(layout, numbers, cells, report)
    if not set(cells) <= set(by):  # the baseline's own zeros would water the others down
        differences = differences[~is_baseline(layout.rows.loc[differences.index], cells)]
    if differences.empty:
        raise _nothing_to_pair(cells)
    return differences


def less_baseline(
    layout: Layout, numbers: pd.DataFrame, cells: Row, report: Report
) -> pd.DataFrame:
    """Return each row's `numbers` less those of the baseline's row for the same market."""
    if not layout.market:
        raise MarketError("To pair runs, the rows need a seed for each market.")
    shared = [name for name in [*layout.keys, *layout.market] if name not in cells]
    by_market = layout.rows.groupby(shared, dropna=False, sort=False, observed=True)
    market_of_row = by_market.ngroup()  # rows that are to be paired get the same number

    of_baseline = is_baseline(layout.rows, cells)
    baseline_by_market = numbers[of_baseline].set_axis(market_of_row[of_baseline])
    # Joined sweeps may have one design twice, with an option at its default and left blank.
    baseline_by_market = baseline_by_market[~baseline_by_market.index.duplicated()]
    has_baseline = market_of_row.isin(baseline_by_market.index)
    if list(cells) != ["policy"] and not (has_baseline & ~of_baseline).any():
        raise _nothing_to_pair(cells)
    if not has_baseline.all():
        left_out = counted(market_of_row[~has_baseline].nunique(), "market")
        report(f"Note: left out {left_out} with no row for the baseline, {_named(cells)}.")

    baseline_of_row = baseline_by_market.loc[market_of_row[has_baseline]]
    return numbers[has_baseline] - baseline_of_row.to_numpy()


def _nothing_to_pair(cells: Row) -> MarketError:
    other = "policy" if list(cells) == ["policy"] else "design"
    return MarketError(f"No other {other} ran on the markets of the baseline, {_named(cells)}.")


def _named(cells: Row) -> str:
    return plain(cells["policy"] if list(cells) == ["policy"] else show_setting(cells))


def _means(layout: Layout, numbers: pd.DataFrame, by: list[str], report: Report) -> pd.DataFrame:
    """Return a row of means for each group. `numbers` has the measures of some or all rows."""
    market_columns = [name for name in layout.settings if name not in RUN_SETTINGS]
    if "step" in market_columns and rows_have_wages(layout.rows):
        market_columns.remove("step")  # a seed has the same values at every step
    market_columns += layout.market
    not_grouped_by = [name for name in layout.keys if name not in by]
    some_missing = numbers.isna().any(axis=None)

    table = []
    pooled = []
    for values, group in groups(layout.rows.loc[numbers.index], by):
        sample = numbers.loc[group.index]
        mixed = varying(group, not_grouped_by)
        pooled += mixed
        if mixed and layout.market:
            # Runs on one market are not independent, so each market counts once.
            market_of_row = [group[name] for name in market_columns]
            sample = sample.groupby(market_of_row, dropna=False, sort=False).mean()
        table.append(values | _mean_cells(sample, with_counts=some_missing))

    if pooled:
        report(f"Note: these means pool rows that differ in {joined(distinct(pooled))}.")
    return as_frame(table, columns=table[0])


def _mean_cells(sample: pd.DataFrame, with_counts: bool) -> Row:
    """Return the means and intervals of a table with a row for each market."""
    means = sample.mean()
    counts = sample.count()
    half_widths = half_width(sample.std(), counts)
    # A mechanism never has counts, and its markets are none the fewer for that.
    never_counted = [name for name in sample if name in COUNTS and counts[name] == 0]
    complete = sample.drop(columns=never_counted).dropna()
    cells: Row = {"markets": len(complete)}
    for name in sample:
        cells[name] = float(means[name])
        cells[f"{name}_ci"] = float(half_widths[name])
        if with_counts:
            cells[f"{name}_markets"] = int(counts[name])
    return cells


def remarks_on_ranks(layout: Layout, measures: Iterable[str]) -> list[str]:
    """Return the ways in which mean ranks could mislead, if they are among the measures."""
    if not any(name in RANKS for name in measures):
        return []
    remarks = []
    if _may_place_unequal_numbers(layout):
        remarks.append(_ONLY_THE_PLACED)
    are_resamples = FINGERPRINT in layout.rows  # in our random markets, no student has a tie
    if are_resamples and LEAST_RANK in mechanisms_in(layout.rows):
        remarks.append(_BROKEN_TIES)
    return remarks


def _may_place_unequal_numbers(layout: Layout) -> bool:
    rows = layout.rows
    if "finished" in rows and rows["finished"].eq(False).any():
        return True
    if "pairs" not in rows or not layout.market:
        return False
    by_market = layout.by_market()
    return bool(by_market["pairs"].nunique().max() > 1)


def ratio_of_means(top: pd.Series, bottom: pd.Series) -> tuple[float, float]:
    """Return mean(top) / mean(bottom) over paired markets, with its 95% interval.

    Values are paired by their index, or in order if the two are equally long and share no label.
    A market that lacks either value is left out, with a note on standard error.

    Parameters
    ----------
    top : pandas.Series
        The numerator on each market.
    bottom : pandas.Series
        The denominator on each market.

    Returns
    -------
    ratio : float
        The ratio of the means. It is NaN if `bottom` sums to zero.
    half_width : float
        Half the width of its 95% interval, by the delta method. It is NaN if the ratio is, or if
        there is only one market.

    Examples
    --------
    >>> import pandas as pd
    >>> ratio_of_means(pd.Series([1, 2, 3]), pd.Series([2, 4, 6]))
    (0.5, 0.0)
    """
    top = pd.Series(top)
    bottom = pd.Series(bottom)
    if not top.index.equals(bottom.index):
        if len(top) == len(bottom) and not top.index.isin(bottom.index).any():
            bottom = bottom.set_axis(top.index)
        top, bottom = top.align(bottom)
    # As floats, since counts beside a mechanism's would give NA where NumPy needs NaN.
    return ratio(top.astype(float).to_numpy(), bottom.astype(float).to_numpy())


def final_pairs_curve(rows: pd.DataFrame, *, settings: Settings = None) -> pd.DataFrame:
    """Return, round by round, the mean share of the final pairs that had met.

    Parameters
    ----------
    rows : pandas.DataFrame
        The rows of one setting and one policy, from a sweep with `curves=True`.
    settings : str or list of str, optional
        All the columns that are settings. By default they are worked out from the rows.

    Returns
    -------
    pandas.DataFrame
        A row for each `round` up to the slowest run's last, with the mean `share`, and as
        `share_ci` half the width of its 95% interval. A run with no pairs has a share of 1.

    Raises
    ------
    MarketError
        If the rows mix settings or policies, are a mechanism's, or were swept without
        `curves=True`.

    Examples
    --------
    >>> from market import sweep
    >>> rows = sweep(4, correlation=1, policies="da", runs=2, curves=True)
    >>> final_pairs_curve(rows)["share"].tolist()
    [0.25, 0.5, 0.75, 1.0]
    """
    layout = read_layout(rows, ["met", "rounds"], to_stderr, settings)
    mixed = varying(layout.rows, layout.keys)
    if mixed:
        raise MarketError(f"These rows differ in {joined(mixed)}. Select one of each first.")
    if layout.rows["rounds"].hasnans:
        message = "A curve needs the rounds of every row. Select a policy such as da."
        raise refusal(message, no_counts_remarks(layout.rows))

    # Running sums for each round, since all the markets' curves together could fill the memory.
    last_round = int(layout.rows["rounds"].max())
    total = np.zeros(last_round)
    total_of_squares = np.zeros(last_round)
    for met in layout.rows["met"]:
        shares = _shares_met(met, last_round)
        total += shares
        total_of_squares += shares**2

    markets = len(layout.rows)
    squared_deviations = total_of_squares - total**2 / markets
    squared_deviations = np.maximum(squared_deviations, 0)  # rounding can take it below 0
    variance = squared_deviations / max(markets - 1, 1)
    return pd.DataFrame(
        {
            "round": np.arange(1, last_round + 1),
            "share": total / markets,
            "share_ci": half_width(np.sqrt(variance), markets),
        }
    )


def _shares_met(met: str, last_round: int) -> np.ndarray:
    """Turn "1x3 4x1" (three pairs in round 1, one in round 4) into [0.75, 0.75, 0.75, 1, ...]."""
    if pd.isna(met) or not met.strip():  # the run made no pairs
        return np.ones(last_round)
    numbers = np.array(met.replace("x", " ").split(), dtype=int)
    rounds = numbers[0::2]
    pairs = numbers[1::2]
    met_in_round = np.bincount(rounds - 1, weights=pairs, minlength=last_round)
    met_so_far = np.cumsum(met_in_round)
    return met_so_far / met_so_far[-1]
