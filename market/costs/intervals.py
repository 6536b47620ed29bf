"""Means over markets, and their 95% intervals. An interval is given as half its width."""

import math
from typing import Any

import numpy as np

from market.errors import counted
from market.problem.side import Array
from market.progress import to_stderr


def half_width(deviation: Any, count: Any) -> Any:
    """Return half of Student's interval for a mean, or for each of several. NaN for one value."""
    from scipy.special import stdtrit  # slow to load, and a single market never needs it

    t_value = stdtrit(count - 1, 0.975)  # 2.5% of the distribution lies above this
    return t_value * deviation / np.sqrt(count)


def mean(values: Array) -> float:
    """Return the mean of the values that are not NaN; NaN if there are none."""
    known = values[~np.isnan(values)]
    return float(known.mean()) if len(known) > 0 else math.nan


def interval(values: Array) -> float:
    """Return the interval for their `mean`."""
    known = values[~np.isnan(values)]
    if len(known) < 2:
        return math.nan
    return float(half_width(known.std(ddof=1), len(known)))


def ratio(top: Array, bottom: Array) -> tuple[float, float]:
    """Return mean(top) / mean(bottom) over the same markets, and its interval."""
    has_both = ~np.isnan(top) & ~np.isnan(bottom)
    if not has_both.all():
        left_out = counted(int(np.count_nonzero(~has_both)), "market")
        to_stderr(f"Note: left out {left_out} with a value missing.")
    top = top[has_both]
    bottom = bottom[has_both]
    if not bottom.sum():
        return math.nan, math.nan
    estimate = mean(top) / mean(bottom)
    # The delta method: to first order, the ratio's error is the mean of these.
    residuals = (top - estimate * bottom) / mean(bottom)
    return estimate, interval(residuals)
