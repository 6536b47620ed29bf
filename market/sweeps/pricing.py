"""Pricing a sweep's rows, without running anything again. Each setting gets a `Pricing`."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from market.costs.intervals import interval
from market.costs.like_with_like import LIKE_DA, MAY_HAVE_WAITED
from market.costs.outcomes import OUTCOME_LABELS, recorded_outcome, recorded_outcomes
from market.costs.prices import PRICED, Costs, check_costs, recorded_recalls
from market.costs.pricing import Pricing, least
from market.costs.verdict import waiting_is_billed
from market.errors import MarketError, counted, joined, plain
from market.problem.side import Array
from market.progress import Report, progress_bar, to_stderr
from market.sweeps.columns import RANKS, Row, as_frame, distinct, show_setting
from market.sweeps.contests import Across, Contest, check_across, contests, on_shared_markets
from market.sweeps.judgements import goes_by_clues, judged_columns, uses
from market.sweeps.layout import Layout, Settings, groups, is_mechanism, policy_called, read_layout

_Table = list[tuple[Row, list[Row]]]  # each setting, with a row of prices for each of its policies

# These columns are NaN for a policy that cannot be set against DA.
_AGAINST_DA = (
    "useful",
    "wasted",
    "cost_without_waste",
    "break_even",
    "break_even_ci",
    "break_even_announcement",
    "break_even_announcement_ci",
    "break_even_spread",
    "proposals_saved",
)


@progress_bar("Pricing")
def price_sweep(
    rows: pd.DataFrame,
    costs: Costs | None = None,
    *,
    across: Across = None,
    settings: Settings = None,
    report: Report = to_stderr,
) -> pd.DataFrame:
    """Return what each policy costs at each setting, and the prices at which it breaks even.

    Means are over the markets that all of a setting's policies ran. A policy that is cut short, or
    ends with other pairs than DA, is not `comparable` and gets only its bill. If an outcome has a
    price, it is `comparable` after all, so long as the same people left; but useful rejections
    still need DA's pairs. The columns that are measured against DA need DA itself among the rows.

    A mechanism such as TTC is never priced, not even for its outcomes. Its row comes after the
    policies', has NaN for every cost, and is not `comparable`.

    Parameters
    ----------
    rows : pandas.DataFrame
        A sweep's rows.
    costs : Costs, optional
        The prices. By default, `Costs()`.
    across : str or list of str, optional
        Columns such as "strategy", "propose" or "recall". Every combination of their values and a
        policy is a *design*. All are ranked against one another, and only one is `cheapest`. A
        design is `comparable` if it finishes stable among the same people. What is measured against
        DA still goes by DA under the design's own strategy and options.
    settings : str or list of str, optional
        All the columns that are settings. By default they are worked out from the rows.
    report : function, optional
        Takes each note as a line of text. By default they go to standard error.

    Returns
    -------
    pandas.DataFrame
        A row for each setting and policy. A `_ci` column is half the width of a 95% interval.

        - `markets`: how many the means are over.
        - `<count>_cost` and `cost`: the bill, by kind and in all.
        - `useful` and `wasted`: the pre-emptive rejections that stopped a proposal, and the rest.
        - `cost_without_waste`: the cost if only the useful ones were paid for.
        - `break_even` and `break_even_announcement`: the price of a pre-emptive rejection, or of
          a cutoff published in their place, at which the policy costs what DA does.
        - `break_even_spread`: half the range in which one more market's `break_even` would fall,
          95 times in 100.
        - `proposals_saved`: DA's proposals less the policy's.
        - `comparable` and `cheapest`: whether it can be ranked, and whether it then comes first.
        - `clearly_cheapest`: whether it is `cheapest`, and each dearer policy's extra cost, market
          by market, has a 95% interval above 0.

        With `across` there are also `extra_cost` and `extra_cost_ci`: what a `comparable` design
        costs beyond the cheapest, market by market.

        With a price on an outcome there are also `unmatched_cost` or `blocking_pairs_cost`, and:

        - `ends_like_da`: whether it finished with DA's pairs on every market.
        - `unpriced`: the outcome without a price, unless the policies are known to agree in it.

    Raises
    ------
    MarketError
        If the rows lack a count, an outcome that has a price, the policy or their markets' seeds,
        if a setting has the name of one of these columns, or if the values of a column in `across`
        do not see the same markets.

    Examples
    --------
    >>> from market import Costs, sweep
    >>> rows = sweep(10, correlation=0.5, runs=3)
    >>> priced = price_sweep(rows, Costs(preemptive=5))
    >>> priced[["policy", "cheapest"]]
      policy  cheapest
    0     da      True
    1    ada     False
    """
    layout = read_layout(rows, PRICED.values(), report, settings)
    costs = check_costs(costs)
    columns = check_across(layout, across)
    if columns:
        layout = on_shared_markets(layout, columns, report)
    by_setting = pricings(layout, costs, report)
    table = _price_settings(layout, by_setting, costs, report)
    if columns:
        table = _ranked_across(table, contests(layout, columns, by_setting, report))
    flat = [setting | priced for setting, priced_rows in table for priced in priced_rows]
    return as_frame(flat, columns=flat[0])


def _ranked_across(table: _Table, all_contests: list[Contest]) -> _Table:
    """Return the table with each design ranked against all its rivals."""
    rankings = {}  # by the setting's place in the table, and the policy
    for contest in all_contests:
        pricing = contest.pricing
        for name, design in contest.designs.items():
            extra, error = pricing.extra_cost(name)
            ranking = _ranking(pricing, name) | {"extra_cost": extra, "extra_cost_ci": error}
            rankings[design.setting_index, design.policy] = ranking
    of_a_mechanism = {"extra_cost": np.nan, "extra_cost_ci": np.nan}
    ranked = []
    for index, (setting, priced_rows) in enumerate(table):
        rows = [row | rankings.get((index, row["policy"]), of_a_mechanism) for row in priced_rows]
        ranked.append((setting, rows))
    return ranked


@progress_bar("Pricing")
def cheapest_by_price(
    rows: pd.DataFrame,
    prices: Iterable[float],
    costs: Costs | None = None,
    per: str = "preemptive",
    *,
    settings: Settings = None,
    report: Report = to_stderr,
) -> pd.DataFrame:
    """Return the cheapest policy on average, for each setting and each price of pre-emption.

    Only policies that `price_sweep` finds `comparable` count. A tie goes to DA, or else to the
    first in the rows.

    Parameters
    ----------
    rows : pandas.DataFrame
        A sweep's rows.
    prices : list of float
        The prices to try.
    costs : Costs, optional
        The other prices. By default, `Costs()`.
    per : str, default "preemptive"
        What the `prices` are for: a "preemptive" rejection, or an "announcement" that replaces
        those rejections.
    settings : str or list of str, optional
        All the columns that are settings. By default they are worked out from the rows.
    report : function, optional
        Takes each note as a line of text. By default they go to standard error.

    Returns
    -------
    pandas.DataFrame
        A row for each `price` and setting, with the cheapest `policy` and its mean `cost`. Those
        are None and NaN where no policy is comparable.

    Raises
    ------
    MarketError
        If there is no price, a price or `per` is bad, or `price_sweep` would refuse the rows.

    Examples
    --------
    >>> from market import sweep
    >>> rows = sweep(10, correlation=0.5, runs=3)
    >>> cheapest_by_price(rows, [0, 5])["policy"].tolist()
    ['ada', 'da']
    """
    costs = check_costs(costs)
    layout = read_layout(rows, PRICED.values(), report, settings)
    # A bill is linear in the price, so the rows need pricing only once.
    unit_costs = costs.charging(per, 1)
    by_setting = pricings(layout, unit_costs, report)
    at_a_price_of_1 = _price_settings(layout, by_setting, unit_costs, report)
    table = []
    for price in prices:
        costs.charging(per, price)  # refuses a bad price
        for setting, priced_policies in at_a_price_of_1:
            table.append(setting | _cheapest_at(price, per, priced_policies))
    if not table:
        raise MarketError("Give at least one price.")
    return as_frame(table, columns=table[0])


def _cheapest_at(price: float, per: str, at_a_price_of_1: list[Row]) -> Row:
    """Return the cheapest of one setting's policies, and its cost, at another price."""
    cost_by_policy = {}
    for priced in at_a_price_of_1:
        if priced["comparable"] and priced["markets"] > 0:
            sent = priced[f"{PRICED[per]}_cost"]  # at a price of 1, their cost is their number
            cost_by_policy[priced["policy"]] = priced["cost"] + (price - 1) * sent
    tied = least(cost_by_policy)
    if not tied:
        return {"price": float(price), "policy": None, "cost": np.nan}
    cheapest = tied[0]
    return {"price": float(price), "policy": cheapest, "cost": float(cost_by_policy[cheapest])}


def pricings(layout: Layout, costs: Costs, report: Report) -> list[tuple[Row, Pricing]]:
    """Return each setting with the pricing of its policies. Mechanisms have no counts to price."""
    _check_outcomes(layout, costs)
    by_setting = []
    unproved = []
    recall_counts = list(recorded_recalls(layout.rows))  # if one setting has them, all show them
    for setting, group in groups(layout.rows, layout.settings):
        by_policy = line_up(group[~is_mechanism(group)], layout.market, setting, report)
        da = next((name for name, rows in by_policy.items() if policy_called(rows, "da")), None)
        judged = judged_columns(by_policy, da)
        table = {
            name: _measured_columns(rows, recall_counts) | judged[name]
            for name, rows in by_policy.items()
        }
        pricing = Pricing(table, costs, da)
        by_setting.append((setting, pricing))
        unproved += [name for name in pricing.like_da if goes_by_clues(name, by_policy[name])]
    if unproved:
        report(
            f"Note: these rows do not record whether the pairs of {joined(distinct(unproved))} "
            "are DA's. They were taken to be, since their number and mean ranks agree."
        )
    return by_setting


def line_up(
    group: pd.DataFrame, market: list[str], setting: Row, report: Report
) -> dict[str, pd.DataFrame]:
    """Return one setting's rows by policy, DA first, on the markets that all of them ran."""
    if not market or "policy" not in group:
        raise MarketError("To pair runs, the rows need a policy, and a seed for each market.")
    runs = {}
    for cells, rows in groups(group.set_index(market), ["policy"]):
        runs[cells["policy"]] = rows

    policies_by_market = group.groupby(market, dropna=False).size()
    shared_markets = policies_by_market.index[policies_by_market == len(runs)]
    left_out = len(policies_by_market) - len(shared_markets)
    if left_out > 0:
        where = f" at {plain(show_setting(setting))}" if setting else ""
        report(f"Note: left out {counted(left_out, 'market')}{where} that some policy lacks.")

    names = list(runs)
    da_name = policy_called(group, "da")
    if da_name in names:
        names.remove(da_name)
        names.insert(0, da_name)
    return {name: runs[name].loc[shared_markets] for name in names}


def _measured_columns(rows: pd.DataFrame, recall_counts: list[str]) -> dict[str, Array]:
    """Return the counts, and all that is recorded of the endings. Arrays are the quickest."""
    columns = {count: rows[count] for count in PRICED.values()}
    columns |= {count: pd.Series(0, rows.index) for count in recall_counts} | recorded_recalls(rows)
    for measure in (*OUTCOME_LABELS, "pairs", *RANKS):
        values = recorded_outcome(rows, measure)
        if values is not None:
            columns[measure] = values
    arrays = {name: column.to_numpy(float, na_value=np.nan) for name, column in columns.items()}
    for option, column in MAY_HAVE_WAITED.items():
        arrays[column] = _may_have_waited(rows, option)
    return arrays


def _may_have_waited(rows: pd.DataFrame, option: str) -> Array:
    if "idle_rounds" not in rows:
        return np.full(len(rows), False)
    return (uses(rows, option) & (rows["idle_rounds"] > 0)).to_numpy()


def _check_outcomes(layout: Layout, costs: Costs) -> None:
    """Refuse rows that lack an outcome with a price, or have a setting in its place."""
    of_policies = layout.rows[~is_mechanism(layout.rows)]
    if not of_policies.empty:
        recorded_outcomes(of_policies, list(costs.outcome_prices))
    for measure in costs.outcome_prices:
        if measure in layout.settings:
            raise MarketError(
                f"A setting called {measure} would be priced as that outcome. Rename it."
            )


def _price_settings(
    layout: Layout, by_setting: list[tuple[Row, Pricing]], costs: Costs, report: Report
) -> _Table:
    """Return each setting, with a row of prices for each of its policies and mechanisms."""
    all_rows = groups(layout.rows, layout.settings)
    amounts = amount_columns(layout.rows, costs)
    priced_settings = []
    for (setting, pricing), (_, group) in zip(by_setting, all_rows, strict=True):
        priced_rows = [_priced_row(pricing, name) for name in pricing.table]
        priced_rows += _unpriced_mechanisms(group, amounts, costs)
        for name in setting:
            if name in priced_rows[0]:
                raise MarketError(
                    f"A setting called {name} clashes with a column of prices. Rename it."
                )
        priced_settings.append((setting, priced_rows))
    waits = distinct(option for _, pricing in by_setting for option in pricing.bills_waiting)
    for sentence in waiting_is_billed(waits):
        report(f"Note: {sentence}")
    return priced_settings


def _priced_row(pricing: Pricing, name: str) -> Row:
    cost_by_market = pricing.cost_by_market(name)
    markets = len(cost_by_market)
    row: Row = {"policy": name, "markets": markets}
    row |= {f"{measure}_cost": paid for measure, paid in pricing.bill(name).items()}
    row["cost"] = pricing.cost[name]
    row["cost_ci"] = interval(cost_by_market)

    row["useful"] = pricing.useful(name)
    row["wasted"] = pricing.wasted(name)
    row["cost_without_waste"] = row["cost"] - pricing.costs.preemptive * row["wasted"]
    for column, per in (("break_even", "preemptive"), ("break_even_announcement", "announcement")):
        row[column], row[f"{column}_ci"] = pricing.break_even(name, per)
    # A 95% range for one more value is sqrt(n + 1) times as wide as the interval for a mean of n.
    row["break_even_spread"] = row["break_even_ci"] * math.sqrt(markets + 1)
    row["proposals_saved"] = pricing.proposals_saved(name)
    return row | _ranking(pricing, name)


def _ranking(pricing: Pricing, name: str) -> Row:
    row: Row = {"comparable": name in pricing.ranked, "cheapest": name in pricing.cheapest}
    if pricing.costs.prices_outcomes:
        row[LIKE_DA] = name in pricing.like_da
        row["unpriced"] = pricing.unpriced
    row["clearly_cheapest"] = row["cheapest"] and not pricing.close_behind
    return row


def amount_columns(rows: pd.DataFrame, costs: Costs) -> list[str]:
    """Return the columns of `price_sweep` that hold amounts."""
    billed = [*PRICED.values(), *recorded_recalls(rows), *costs.outcome_prices]
    return [*(f"{name}_cost" for name in billed), "cost", "cost_ci", *_AGAINST_DA]


def _unpriced_mechanisms(group: pd.DataFrame, amounts: list[str], costs: Costs) -> list[Row]:
    """Return a row for each of one setting's mechanisms, with a policy's columns but no prices."""
    blanks: Row = dict.fromkeys(amounts, np.nan)
    blanks |= {"comparable": False, "cheapest": False}
    if costs.prices_outcomes:
        blanks |= {LIKE_DA: None, "unpriced": None}
    blanks["clearly_cheapest"] = False

    table = []
    for cells, rows in groups(group[is_mechanism(group)], ["policy"]):
        table.append({"policy": cells["policy"], "markets": len(rows)} | blanks)
    return table
