"""Pricing a sweep's rows, without running anything again."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from market.analysis.costs import PRICED, Costs, check_costs
from market.analysis.sweeps.summary import SETTING, check_rows, half_width, ratio_of_means
from market.errors import MarketError


def price_sweep(rows: pd.DataFrame, costs: Costs | None = None) -> pd.DataFrame:
    """Return a row for each setting and policy, with means over the markets that all policies ran.

    The columns are the bill by kind, `cost`, `cheapest`, the `useful` and `wasted` pre-emptive
    rejections, and the break-even prices. A `_ci` column is the half-width of a 95% interval.
    """
    costs = check_costs(costs)
    counts = list(PRICED.values())
    check_rows(rows, [*SETTING, "seed", "policy", *counts])
    table = []
    for setting, group in rows.groupby(SETTING, sort=False):
        policies = sorted(group["policy"].unique(), key=lambda name: name != "da")
        unique = group.drop_duplicates(["seed", "policy"])
        markets = unique.pivot(index="seed", columns="policy", values=counts).dropna()
        runs = {policy: markets.xs(policy, axis=1, level="policy") for policy in policies}
        priced = [
            {"policy": name, **_price(run, runs.get("da"), costs)} for name, run in runs.items()
        ]
        least = min(row["cost"] for row in priced)
        for row in priced:
            cheapest = bool(np.isclose(row["cost"], least, rtol=1e-9, atol=0))
            table.append({**dict(zip(SETTING, setting, strict=True)), **row, "cheapest": cheapest})
    return pd.DataFrame(table)


def _price(run: Any, da: Any, costs: Costs) -> dict[str, float]:
    total = costs.total(run)
    row: dict[str, float] = {"markets": len(run)}
    row |= {f"{count}_cost": cost.mean() for count, cost in costs.bill(run).items()}
    row |= {"cost": total.mean(), "cost_ci": half_width(total.std(), len(run))}
    if da is None:
        da = run * np.nan  # everything that is measured against DA is then unknown
    useful = da["proposals"] - run["proposals"]
    row |= {"useful": useful.mean(), "wasted": (run["preemptive_rejections"] - useful).mean()}
    for per, name in (("preemptive", "break_even"), ("announcement", "break_even_announcement")):
        row[name], row[f"{name}_ci"] = ratio_of_means(costs.saving(da, run, per), run[PRICED[per]])
    return row


def cheapest_by_price(
    rows: pd.DataFrame, prices: Iterable[float], costs: Costs | None = None, per: str = "preemptive"
) -> pd.DataFrame:
    """Return the cheapest policy on average, and its cost, for each setting and each price.

    The price is of a "preemptive" rejection, or of an "announcement" that replaces them.
    """
    costs = check_costs(costs)
    table = price_sweep(rows, costs.charging(per, 1))
    sent = table[f"{PRICED[per]}_cost"]
    cheapest = []
    for price in prices:
        costs.charging(per, price)  # refuses a bad price
        priced = table.assign(price=price, cost=table["cost"] + (price - 1) * sent).dropna(
            subset="cost"
        )
        cheapest.append(priced.loc[priced.groupby(SETTING, sort=False)["cost"].idxmin()])
    if not cheapest:
        raise MarketError("Give at least one price.")
    return pd.concat(cheapest, ignore_index=True)[[*SETTING, "price", "policy", "cost"]]
