"""If each woman pays for her own messages, will she pre-empt when she should?

A useful pre-emptive rejection saves her a direct rejection, and saves the man a proposal. She
counts only her half, so pre-emption is an externality. A subsidy on its price can make up for that.
"""

import sys

import pandas as pd

import market as mk
from market import plots

SUBSIDIES = [step / 10 for step in range(11)]
MEASURES = ["adopters", "cost", "unsettled"]


def outcome(market: mk.Market, price: float, subsidy: float) -> dict[str, float | None]:
    """Return where the women settle. Costs include the subsidy, and are per cent of DA's."""
    costs = mk.Costs(preemptive=price)
    found = mk.adoption(market, costs, subsidy=subsidy)
    totals = mk.compare(market, costs=costs, engine="compiled").totals
    return {
        "price": price,
        "subsidy": subsidy,
        "seed": market.seed,
        "adopters": 100 * found.shares.get("ada", 0),
        "cost": 100 * costs.total(found.result) / totals["da"],
        "cost_if_all": 100 * totals["ada"] / totals["da"],
        "unsettled": not found.settled,
    }


@mk.scenario
def main(
    out: mk.Output,
    size: int = 100,
    correlation: float = 0.9,
    price: float = 0.9,
    runs: int = 10,
    seed: int = 1,
) -> None:
    # Adoption can turn on a small change of price, so the finding gives its neighbours too.
    lower = round(max(price - 0.1, 0), 10)
    higher = round(price + 0.1, 10)
    cases = {(price, subsidy) for subsidy in SUBSIDIES} | {(lower, 0), (higher, 0)}
    seeds = mk.sweep(size, correlation=correlation, policies="da", runs=runs, seed=seed).seed
    outcomes = []
    for number, market_seed in enumerate(seeds, 1):
        print(f"Market {number} of {runs}", file=sys.stderr)
        market = mk.random_market(size, correlation=correlation, seed=market_seed)
        outcomes += [outcome(market, *case) for case in sorted(cases)]
    rows = pd.DataFrame(outcomes)
    means = mk.summarize(rows, [*MEASURES, "cost_if_all"]).set_index(["price", "subsidy"])
    by_subsidy = means.loc[price]
    alone = by_subsidy.loc[0]
    helped = by_subsidy.loc[0.5]

    figure, axes = plots.panels(2, "Each woman picks DA or ADA, whichever costs her less", 4.8)
    labels = {"adopters": "% of women on ADA", "cost": "total cost, subsidy included, as % of DA's"}
    for ax, (name, label) in zip(axes, labels.items(), strict=True):
        ax.errorbar(SUBSIDIES, by_subsidy[name], by_subsidy[f"{name}_ci"], fmt="o-", color="black")
        ax.set(xlabel="share of the price that is subsidised", ylabel=label)
    axes[1].axhline(alone.cost_if_all, color=plots.policy_colour("ada"), label="if all use ADA")
    axes[1].legend(frameon=False)
    setting = f"{size} a side, correlation {correlation}, price {price:g}, seed {seed}"
    plots.note(figure, f"{setting}; {runs} markets; 95% intervals")
    out.save("who-pays", figure, rows)

    print(means[["adopters", "adopters_ci", "cost", "cost_ci"]].round(1).to_string())
    print(f"In {rows.unsettled.sum()} of {len(rows)} cases the women do not settle.")
    print(
        f"\nFinding ({setting}): left alone, {alone.adopters:.0f}% of women adopt ADA, and the "
        f"market costs {alone.cost:.0f}% of what DA does. If all adopted, it would cost "
        f"{alone.cost_if_all:.0f}%. With half the price subsidised, {helped.adopters:.0f}% adopt, "
        f"and it costs {helped.cost:.0f}%.\nLeft alone at a price of {lower:g}, "
        f"{means.adopters[lower, 0]:.0f}% adopt; at {higher:g}, {means.adopters[higher, 0]:.0f}%."
    )


if __name__ == "__main__":
    main()
