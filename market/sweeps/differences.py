"""Each policy's rows less a baseline's, market by market."""

import pandas as pd

from market.errors import MarketError, counted, joined, plain, quoted
from market.progress import Report
from market.simulation.machinery.policy_names import built_in_named
from market.simulation.policies import Policy
from market.sweeps.layout import Layout, policy_called
from market.sweeps.mechanisms import mechanism_named


def baseline_named(rows: pd.DataFrame, baseline: str | Policy) -> str:
    """Return what the rows call a policy, which may be given as `sweep` takes it."""
    if "policy" not in rows:
        raise MarketError("A baseline is a policy, and the rows have no column 'policy'.")
    names = rows["policy"].unique().tolist()
    if isinstance(baseline, str) and baseline in names:
        return baseline

    policy = built_in_named(baseline)
    true_name = mechanism_named(baseline) if policy is None else policy.name
    if true_name is not None:
        name = policy_called(rows, true_name)
        if name is not None:
            return name
    raise MarketError(
        f"The baseline {quoted(baseline)} is not in the rows, which have {joined(names)}."
    )


def less_baseline(
    layout: Layout, numbers: pd.DataFrame, baseline: str, report: Report
) -> pd.DataFrame:
    """Return each row's `numbers` less those of the baseline's row for the same market."""
    if not layout.market:
        raise MarketError("To pair runs, the rows need a seed for each market.")
    rows = layout.rows
    by_market = layout.by_market()
    market_of_row = by_market.ngroup()  # rows of the same market get the same number

    is_baseline = rows["policy"] == baseline
    baseline_by_market = numbers[is_baseline].set_axis(market_of_row[is_baseline])
    has_baseline = market_of_row.isin(baseline_by_market.index)
    if not has_baseline.all():
        left_out = counted(market_of_row[~has_baseline].nunique(), "market")
        report(f"Note: left out {left_out} with no row for the baseline, {plain(baseline)}.")

    baseline_of_row = baseline_by_market.loc[market_of_row[has_baseline]]
    return numbers[has_baseline] - baseline_of_row.to_numpy()
