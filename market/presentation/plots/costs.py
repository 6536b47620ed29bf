"""Plots of what pre-emption costs."""

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from market.analysis.costs import Costs, check_costs
from market.analysis.sweeps.pricing import cheapest_by_price, price_sweep
from market.analysis.sweeps.summary import check_rows
from market.errors import MarketError, joined
from market.presentation.plots.style import panels, plain_ticks, policy_colour
from market.presentation.plots.sweeps import footnote, label, varying
from market.simulation.policies import as_policy, policy_label, share_of


def cost_map(
    rows: pd.DataFrame,
    costs: Costs | None = None,
    *,
    per: str = "preemptive",
    x: str = "correlation",
    title: str = "",
) -> Figure:
    """Map the cheapest policy over `x` and the price of pre-emption, with ADA's break-even curve.

    `per` is "preemptive" for rejections sent one by one, or "announcement" for published cutoffs.
    """
    check_rows(rows, [x, "policy"])
    if others := [column for column in varying(rows) if column != x]:
        raise MarketError(f"The rows also differ in {joined(others)}. Select one value of each.")
    if not {"da", "ada"} <= set(rows["policy"]) or rows[x].nunique() < 2:
        raise MarketError(f"A cost map needs rows for DA and ADA at two or more values of {x}.")
    costs = check_costs(costs)
    column, what = ("break_even", "a pre-emptive rejection")
    if per == "announcement":
        column, what = ("break_even_announcement", "publishing a cutoff")
    ada = price_sweep(rows, costs).query("policy == 'ada'").sort_values(x)
    even, ci = ada[column].where(ada[column] > 0), ada[f"{column}_ci"]
    low, high = (even.min() / 4, even.max() * 6) if even.notna().any() else (0.01, 10)
    prices = np.geomspace(low, high, 160)
    winners = cheapest_by_price(rows, prices, costs, per).pivot(
        index="price", columns=x, values="policy"
    )

    figure, (ax,) = panels(1, title or f"The cheapest policy, by the price of {what}", 8, 4.8)
    names = sorted(set(winners.to_numpy().ravel()), key=lambda name: share_of(as_policy(name)) or 0)
    tints = {name: _tint(policy_colour(name)) for name in names}
    image = np.array([[tints[name] for name in row] for row in winners.to_numpy()])
    ax.pcolormesh(winners.columns, winners.index, image, shading="nearest", rasterized=True)
    ax.fill_between(ada[x], even - ci, even + ci, color="black", alpha=0.25, linewidth=0)
    (curve,) = ax.plot(ada[x], even, color="black", label="ADA costs what\nDA costs")
    ax.set(xlabel=label(x), ylabel=f"price of {what}", yscale="log", ylim=(low, high))
    ax.set_xlim(ada[x].min(), ada[x].max())
    plain_ticks(ax.yaxis)
    patches = [Patch(color=tints[name], label=policy_label(name)) for name in names]
    ax.legend(handles=[*patches, curve], loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    others_cost = f"a proposal costs {costs.proposal:g}, a direct rejection {costs.direct:g}"
    footnote(figure, rows, f"{others_cost}, a round {costs.round:g}; 95% band")
    return figure


def _tint(colour: str) -> tuple[float, float, float]:
    red, green, blue = (0.25 + 0.75 * part for part in to_rgba(colour)[:3])
    return red, green, blue
