"""Is something between DA and ADA cheaper than either?

Prices a pre-emptive rejection so that DA and ADA cost the same, then tries two ways between them:
every woman pre-empts a share of her list, or a fraction of the women adopt ADA.
"""

from typing import Any

import numpy as np
import pandas as pd

import market as mk
from market import plots

STEPS = np.arange(11) / 10


@mk.scenario
def main(
    out: mk.Output, size: int = 500, correlation: float = 0.5, runs: int = 100, seed: int = 1
) -> None:
    swept = mk.sweep(size, correlation=correlation, runs=runs, seed=seed)
    price = mk.price_sweep(swept).set_index("policy").break_even.fillna(0)["ada"]
    costs = mk.Costs(preemptive=price)

    records = []
    for market_seed in swept.seed.unique():
        market = mk.random_market(size, correlation=correlation, seed=market_seed)
        for step in STEPS:
            adopters = dict.fromkeys(market.women.names[: round(step * size)], mk.ADA())
            ways: dict[str, Any] = {"share": mk.Partial(step), "adoption": adopters}
            for way, policy in ways.items():
                cost = costs.total(mk.simulate(market, policy, engine="compiled"))
                records.append({"seed": market_seed, "way": way, "step": step, "cost": cost})
    data = pd.DataFrame(records)
    cost = data.pivot(index="seed", columns=["way", "step"], values="cost")
    da = cost["share", 0]

    figure, axes = plots.panels(2, "Between DA and ADA, at ADA's break-even price", 5, sharey=True)
    labels = {
        "share": "share of her list that each woman pre-empts",
        "adoption": "fraction of women who adopt ADA",
    }
    for ax, (way, label) in zip(axes, labels.items(), strict=True):
        mean, ci = np.array([mk.ratio_of_means(cost[way, step], da) for step in STEPS]).T * 100
        ax.plot(STEPS, mean, color="grey")
        ax.fill_between(STEPS, mean - ci, mean + ci, color="grey", alpha=0.3)
        colours = [
            plots.policy_colour(mk.Partial(s).name if way == "share" or s in (0, 1) else "mixed")
            for s in STEPS
        ]
        ax.scatter(STEPS, mean, color=colours, zorder=3)
        ax.set(xlabel=f"{label} (0 is DA, 1 is ADA)", ylabel="cost, as % of DA's")
    plots.note(
        figure,
        f"{size} a side, correlation {correlation}, price {price:.3f}, seed {seed}; 95% bands",
    )
    out.save("between", figure, data)

    saving, error = mk.ratio_of_means(da - cost["share", 0.5], da)
    print(f"DA and ADA cost the same when a pre-emptive rejection costs {price:.3f} (seed {seed}).")
    for way, label in labels.items():
        means = cost[way].mean()
        print(f"The best {label} is {means.idxmin()}: it saves {1 - means.min() / da.mean():.1%}.")
    print(f"\nFinding: at that price Partial(0.5) saves {saving:.2%} +/- {error:.2%} on either.")


if __name__ == "__main__":
    main()
