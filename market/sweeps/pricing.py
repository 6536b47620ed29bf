"""Pricing a sweep's rows, without running anything again."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from market.costs.outcomes import recorded_outcomes
from market.costs.prices import PRICED, Costs, check_costs
from market.errors import MarketError, counted, joined, plain
from market.problem.side import Array
from market.progress import Report, progress_bar, to_stderr
from market.sweeps.cells import Row, as_frame, distinct, show_setting
from market.sweeps.columns import LIKE_DA
from market.sweeps.endings import WAITING_IS_BILLED, bills_waiting, unpriced_outcome
from market.sweeps.judging import (
    Runs,
    judged_by_clues,
    policies_like_da,
    ranked_policies,
    useful_rejections,
)
from market.sweeps.layout import Layout, Settings, groups, policy_called, read_layout
from market.sweeps.summary import half_width, ratio_of_means
from market.sweeps.uncounted import is_mechanism

Counts = dict[str, Array]  # one policy's priced columns, market for market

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

        With a price on an outcome there are also `unmatched_cost` or `blocking_pairs_cost`, and:

        - `ends_like_da`: whether it finished with DA's pairs on every market.
        - `unpriced`: the outcome without a price, unless the policies are known to agree in it.

    Raises
    ------
    MarketError
        If the rows lack a count, an outcome that has a price, the policy or their markets' seeds,
        or if a setting has the name of one of these columns.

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
    table = []
    for setting, priced_policies in _price_settings(layout, check_costs(costs), report):
        for priced in priced_policies:
            table.append(setting | priced)
    return as_frame(table, columns=table[0])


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

    Only policies that `price_sweep` finds `comparable` count.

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
    at_a_price_of_1 = _price_settings(layout, costs.charging(per, 1), report)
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
    if not cost_by_policy:
        return {"price": float(price), "policy": None, "cost": np.nan}
    cheapest = min(cost_by_policy, key=lambda policy: cost_by_policy[policy])
    return {"price": float(price), "policy": cheapest, "cost": float(cost_by_policy[cheapest])}


def paired(layout: Layout, report: Report) -> Iterator[tuple[Row, Runs]]:
    """Yield each setting with the runs that can be priced, lined up. Mechanisms have none."""
    for setting, group in groups(layout.rows, layout.settings):
        of_policies = group[~is_mechanism(group)]
        yield setting, line_up(of_policies, layout.market, setting, report)


def line_up(group: pd.DataFrame, market: list[str], setting: Row, report: Report) -> Runs:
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


def _price_settings(layout: Layout, costs: Costs, report: Report) -> list[tuple[Row, list[Row]]]:
    """Return each setting, with a row of prices for each of its policies."""
    _check_outcomes(layout, costs)
    priced_settings = []
    unproved = []
    all_rows = groups(layout.rows, layout.settings)
    for (setting, runs), (_, group) in zip(paired(layout, report), all_rows, strict=True):
        like_da = policies_like_da(runs)
        unproved += [name for name in like_da if judged_by_clues(name, runs[name])]
        priced_policies = _price_policies(runs, like_da, costs)
        priced_policies += _unpriced_mechanisms(group, costs)
        for name in setting:
            if name in priced_policies[0]:
                raise MarketError(
                    f"A setting called {name} clashes with a column of prices. Rename it."
                )
        priced_settings.append((setting, priced_policies))

    if unproved:
        report(
            f"Note: these rows do not record whether the pairs of {joined(distinct(unproved))} "
            "are DA's. They were taken to be, since their number and mean ranks agree."
        )
    if bills_waiting(layout.rows, costs):
        report(f"Note: {WAITING_IS_BILLED}")
    return priced_settings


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


def priced_counts(rows: pd.DataFrame, costs: Costs) -> Counts:
    """Return the columns that the prices multiply. Arrays are far quicker than frames here."""
    columns = {count: rows[count] for count in PRICED.values()}
    columns |= recorded_outcomes(rows, list(costs.outcome_prices))
    return {name: column.to_numpy(float, na_value=np.nan) for name, column in columns.items()}


def _price_policies(runs: Runs, like_da: list[str], costs: Costs) -> list[Row]:
    """Return a row of prices for each of one setting's policies."""
    ranked = ranked_policies(runs, costs)
    da = _das_name(runs, ranked)
    counts = {name: priced_counts(rows, costs) for name, rows in runs.items()}
    priced_policies = []
    for name, rows in runs.items():
        priced: Row = {"policy": name, "markets": len(rows)}
        priced |= _mean_bill(counts[name], costs)
        priced |= dict.fromkeys(_AGAINST_DA, np.nan)
        if da is not None and name in ranked:
            priced |= _against_da(counts[name], counts[da], costs)
            if da in like_da and name in like_da:
                priced |= _waste(rows, runs[da], priced["cost"], costs)
        priced["comparable"] = name in ranked
        priced_policies.append(priced)

    comparable_costs = [priced["cost"] for priced in priced_policies if priced["comparable"]]
    least = min(comparable_costs, default=np.nan)
    for priced in priced_policies:
        costs_least = np.isclose(priced["cost"], least, rtol=1e-9, atol=0)
        priced["cheapest"] = bool(priced["comparable"] and costs_least)

    if costs.prices_outcomes:
        unpriced = unpriced_outcome(runs, costs)
        for priced in priced_policies:
            priced[LIKE_DA] = priced["policy"] in like_da
            priced["unpriced"] = unpriced

    lead_is_clear = not close_behind(priced_policies, runs, costs)
    for priced in priced_policies:
        priced["clearly_cheapest"] = priced["cheapest"] and lead_is_clear
    return priced_policies


def close_behind(priced_policies: list[Row], runs: Runs, costs: Costs) -> list[Row]:
    """Return the ranked policies that may be dearer than the cheapest only by chance."""
    cheapest = [priced["policy"] for priced in priced_policies if priced["cheapest"]]
    dearer = [each for each in priced_policies if each["comparable"] and not each["cheapest"]]
    close = []
    for priced in dearer:
        its_costs = costs.total(runs[priced["policy"]])
        for name in cheapest:  # several may tie, and it must be clearly dearer than each
            extra_costs = its_costs - costs.total(runs[name])
            if not extra_costs.mean() > half_width(extra_costs.std(), len(extra_costs)):
                close.append(priced)
                break
    return close


def _unpriced_mechanisms(group: pd.DataFrame, costs: Costs) -> list[Row]:
    """Return a row for each of one setting's mechanisms, with a policy's columns but no prices."""
    billed = [*PRICED.values(), *costs.outcome_prices]
    amounts = [f"{name}_cost" for name in billed]
    amounts += ["cost", "cost_ci", *_AGAINST_DA]
    blanks: Row = dict.fromkeys(amounts, np.nan)
    blanks |= {"comparable": False, "cheapest": False}
    if costs.prices_outcomes:
        blanks |= {LIKE_DA: None, "unpriced": None}
    blanks["clearly_cheapest"] = False

    table = []
    for cells, rows in groups(group[is_mechanism(group)], ["policy"]):
        table.append({"policy": cells["policy"], "markets": len(rows)} | blanks)
    return table


def _das_name(runs: Runs, ranked: list[str]) -> str | None:
    """Return what DA has been called, if it was run and can be ranked."""
    for name in ranked:
        if policy_called(runs[name], "da"):  # None unless these rows are DA's
            return name
    return None


def _mean_bill(counts: Counts, costs: Costs) -> dict[str, float]:
    bill = {}
    for count, cost in costs.bill(counts).items():
        bill[f"{count}_cost"] = float(pd.Series(cost).mean())
    total = pd.Series(costs.total(counts))
    bill["cost"] = float(total.mean())
    bill["cost_ci"] = float(half_width(total.std(), len(total)))
    return bill


def _waste(
    rows: pd.DataFrame, da_rows: pd.DataFrame, mean_cost: float, costs: Costs
) -> dict[str, float]:
    useful = useful_rejections(rows, da_rows).mean(skipna=False)
    wasted = rows["preemptive_rejections"].mean() - useful
    return {
        "useful": float(useful),
        "wasted": float(wasted),
        "cost_without_waste": float(mean_cost - costs.preemptive * wasted),
    }


def _against_da(counts: Counts, da_counts: Counts, costs: Costs) -> dict[str, float]:
    rejection_price, rejection_ci = _break_even(counts, da_counts, costs, per="preemptive")
    cutoff_price, cutoff_ci = _break_even(counts, da_counts, costs, per="announcement")
    proposals_saved = pd.Series(da_counts["proposals"] - counts["proposals"])
    markets = len(proposals_saved)
    # A 95% range for one more value is sqrt(n + 1) times as wide as the interval for a mean of n.
    spread = rejection_ci * np.sqrt(markets + 1)
    return {
        "break_even": rejection_price,
        "break_even_ci": rejection_ci,
        "break_even_announcement": cutoff_price,
        "break_even_announcement_ci": cutoff_ci,
        "break_even_spread": float(spread),
        "proposals_saved": float(proposals_saved.mean()),
    }


def _break_even(counts: Counts, da_counts: Counts, costs: Costs, per: str) -> tuple[float, float]:
    """Return what a policy saves on DA for each message of this kind, and half its interval."""
    saving = pd.Series(costs.saving(da_counts, counts, per))
    sent = pd.Series(counts[PRICED[per]])
    return ratio_of_means(saving, sent)
