"""Means and confidence intervals over a sweep's rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from market.analysis.sweeps.cells import as_column
from market.analysis.sweeps.columns import RUN_OPTIONS
from market.analysis.sweeps.layout import (
    check_rows,
    groups,
    measure_columns,
    read_layout,
    varying,
)
from market.errors import MarketError, joined
from market.files.disk import Report, to_stderr


def half_width(deviation: Any, count: Any) -> Any:
    """Return half of Student's 95% interval for a mean. It is NaN for a single value."""
    return stdtrit(count - 1, 0.975) * deviation / np.sqrt(count)


def summarize(
    rows: pd.DataFrame,
    measures: Sequence[str] | None = None,
    by: Sequence[str] | None = None,
    *,
    report: Report = to_stderr,
) -> pd.DataFrame:
    """Return each measure's mean, and as `<measure>_ci` the half-width of its 95% interval.

    There is a row for each setting and policy, or for each group of the columns `by`. A market
    counts once in a group, with the mean of its rows there, and a note says what was pooled.
    """
    check_rows(rows, by := [by] if isinstance(by, str) else list(by or []))
    measures = [measures] if isinstance(measures, str) else list(measures or measure_columns(rows))
    layout = read_layout(rows, measures, report)
    by, table = by or layout.keys, []
    pooled: dict[str, None] = {}
    market = [name for name in layout.settings if name not in RUN_OPTIONS] + layout.market
    for values, group in groups(layout.rows, by):
        mixed = varying(group, [name for name in layout.keys if name not in by])
        pooled |= dict.fromkeys(mixed)
        numbers = _numbers(group, measures)
        if mixed and layout.market:
            numbers = numbers.groupby([group[name] for name in market], dropna=False).mean()
        means, widths = numbers.mean(), half_width(numbers.std(), numbers.count())
        table.append(values | {"markets": len(numbers)})
        for name in measures:
            table[-1] |= {name: float(means[name]), f"{name}_ci": float(widths[name])}
    if pooled:
        report(f"Note: these means pool rows that differ in {joined(pooled)}.")
    return pd.DataFrame({name: as_column(row[name] for row in table) for name in table[0]})


def _numbers(rows: pd.DataFrame, measures: list[str]) -> pd.DataFrame:
    try:
        return rows[list(dict.fromkeys(measures))].astype(float)
    except (TypeError, ValueError) as error:
        raise MarketError(f"Only numbers have a mean, in {joined(measures)}: {error}.") from None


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
    layout = read_layout(rows, ["met", "rounds"], to_stderr)
    if mixed := varying(rows := layout.rows, layout.keys):
        raise MarketError(f"These rows differ in {joined(mixed)}. Select one of each first.")
    last, count = int(rows["rounds"].max()), len(rows)
    total, squares = np.zeros(last), np.zeros(last)
    for text in rows["met"].astype(object).where(rows["met"].notna(), ""):
        rounds, pairs = np.array(text.replace("x", " ").split(), int).reshape(-1, 2).T
        met = np.cumsum(np.bincount(rounds - 1, pairs, last))
        share = met / met[-1] if len(pairs) else np.ones(last)
        total += share
        squares += share**2
    variance = np.maximum(squares - total**2 / count, 0) / max(count - 1, 1)
    curve = {"share": total / count, "share_ci": half_width(np.sqrt(variance), count)}
    return pd.DataFrame({"round": np.arange(1, last + 1), **curve})
