"""If each woman pays for her own messages, will she pre-empt when she should?

A useful pre-emptive rejection saves her a direct rejection, and saves the man a proposal. She
counts only her half, so pre-emption is an externality. A subsidy on its price can make up for that.
"""

from collections.abc import Callable
from functools import partial

import pandas as pd

import market as mk
from market import plots

SUBSIDIES = [step / 10 for step in range(11)]


def outcomes(costs: mk.Costs, subsidy: float) -> dict[str, Callable[[mk.Result], float]]:
    """Return measures of where the women settle, each taken from the market's run under DA."""
    settle = partial(mk.adoption, costs=costs, subsidy=subsidy)
    return {
        f"adopters {subsidy}": lambda da: 100 * settle(da.market).shares.get("ada", 0),
        f"cost {subsidy}": lambda da: 100 * costs.total(settle(da.market).result) / costs.total(da),
        f"unsettled {subsidy}": lambda da: not settle(da.market).settled,
    }


@mk.scenario
def main(
    out: mk.Output,
    size: int = 100,
    correlation: float = 0.9,
    price: float = 1.0,
    runs: int = 10,
    seed: int = 1,
) -> None:
    costs = mk.Costs(preemptive=price)
    measures = {name: measure for s in SUBSIDIES for name, measure in outcomes(costs, s).items()}
    swept = mk.sweep(
        size, correlation=correlation, policies="da", measures=measures, runs=runs, seed=seed
    )
    names = ["adopters", "cost", "unsettled"]
    rows = pd.wide_to_long(
        swept[["seed", *measures]], names, "seed", "subsidy", " ", r"[\d.]+"
    ).reset_index()
    priced = mk.price_sweep(mk.sweep(size, correlation=correlation, runs=runs, seed=seed), costs)
    all_ada = 100 * priced.cost[1] / priced.cost[0]
    means = mk.summarize(rows, names, by="subsidy").set_index("subsidy")

    figure, axes = plots.panels(2, "Each woman picks DA or ADA, whichever costs her less", 4.8)
    labels = {"adopters": "% of women on ADA", "cost": "total cost, subsidy included, as % of DA's"}
    for ax, (name, label) in zip(axes, labels.items(), strict=True):
        ax.errorbar(means.index, means[name], means[f"{name}_ci"], fmt="o-", color="black")
        ax.set(xlabel="share of the price that is subsidised", ylabel=label)
    axes[1].axhline(all_ada, color=plots.policy_colour("ada"), label="if all use ADA")
    axes[1].legend(frameon=False)
    setting = f"{size} a side, correlation {correlation}, price {price:g}, seed {seed}"
    plots.note(figure, f"{setting}; {runs} markets; 95% intervals")
    out.save("who-pays", figure, rows)

    print(means[["adopters", "cost", "unsettled"]].round(1).to_string())
    print(f"In {rows.unsettled.sum()} of {len(rows)} cases the women cycle and never settle.")
    print(
        f"\nFinding ({setting}): left alone, {means.adopters[0]:.0f}% of women adopt ADA, and the "
        f"market costs {means.cost[0]:.0f}% of what DA does. If all adopted, it would cost "
        f"{all_ada:.0f}%. With half the price subsidised, {means.adopters[0.5]:.0f}% "
        f"adopt, and it costs {means.cost[0.5]:.0f}%."
    )


if __name__ == "__main__":
    main()
