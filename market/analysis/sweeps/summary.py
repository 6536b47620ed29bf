"""Means and confidence intervals over a sweep's rows."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from market.analysis.sweeps.plan import MEASURES, Setting
from market.errors import MarketError, joined, quoted, suggest

SETTING = [*Setting._fields, "propose"]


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


def half_width(deviation: Any, count: Any) -> Any:
    """Return half of Student's 95% interval for a mean. It is NaN for a single value."""
    return stdtrit(count - 1, 0.975) * deviation / np.sqrt(count)


def summarize(
    rows: pd.DataFrame, measures: Sequence[str] | None = None, by: Sequence[str] | None = None
) -> pd.DataFrame:
    """Return each measure's mean, and as `<measure>_ci` the half-width of its 95% interval.

    There is a row for each setting and policy, or for each group of the columns `by`.
    """
    measures = [measures] if isinstance(measures, str) else list(measures or MEASURES)
    by = [by] if isinstance(by, str) else list(by or [*SETTING, "policy"])
    check_rows(rows, [*by, *measures])
    groups = rows.groupby(by, sort=False, dropna=False)
    summary = groups.size().to_frame("markets")
    for measure in measures:
        summary[measure] = groups[measure].mean()
        summary[f"{measure}_ci"] = half_width(groups[measure].std(), groups[measure].count())
    return summary.reset_index()


def ratio_of_means(top: pd.Series, bottom: pd.Series) -> tuple[float, float]:
    """Return mean(top) / mean(bottom) over paired markets, and its 95% half-width.

    The interval is the delta method's. Both are NaN if the bottom is all zero.
    """
    if not bottom.sum():
        return np.nan, np.nan
    ratio = top.mean() / bottom.mean()
    residuals = (top - ratio * bottom) / bottom.mean()
    return float(ratio), float(half_width(residuals.std(), len(residuals)))


def final_pairs_curve(rows: pd.DataFrame) -> pd.DataFrame:
    """Return, by round, the mean share of final pairs that had met, and its 95% half-width.

    The rows must be of one setting and one policy, swept with `curves=True`.
    """
    check_rows(rows, ["met", "rounds", *SETTING, "policy"])
    if mixed := [column for column in [*SETTING, "policy"] if rows[column].nunique() > 1]:
        raise MarketError(f"These rows differ in {joined(mixed)}. Select one of each first.")
    last, count = int(rows["rounds"].max()), len(rows)
    total, squares = np.zeros(last), np.zeros(last)
    for text in rows["met"].fillna(""):
        rounds, pairs = np.array(text.replace("x", " ").split(), int).reshape(-1, 2).T
        met = np.cumsum(np.bincount(rounds - 1, pairs, last))
        share = met / met[-1] if len(pairs) else np.ones(last)
        total += share
        squares += share**2
    variance = np.maximum(squares - total**2 / count, 0) / max(count - 1, 1)
    curve = {"share": total / count, "share_ci": half_width(np.sqrt(variance), count)}
    return pd.DataFrame({"round": np.arange(1, last + 1), **curve})
