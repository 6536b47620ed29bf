"""Is something between DA and ADA cheaper than either?

Prices a pre-emptive rejection so that DA and ADA cost the same, then has every woman pre-empt only
within a share of her list, counted from the bottom.
"""

import market as mk
from market import plots

SHARES = [step / 10 for step in range(11)]
POLICIES = {f"share {share}": mk.Partial(share) for share in SHARES}


@mk.scenario
def main(
    out: mk.Output, size: int = 500, correlation: float = 0.5, runs: int = 100, seed: int = 1
) -> None:
    policies = {"da": "da", "ada": "ada", **POLICIES}
    # The winner is picked on one set of markets, and scored on another.
    trial = mk.sweep(size, correlation=correlation, policies=policies, runs=runs, seed=seed + 1)
    rows = mk.sweep(size, correlation=correlation, policies=policies, runs=runs, seed=seed)
    price = mk.price_sweep(trial).set_index("policy").break_even.fillna(0)["ada"]
    costs = mk.Costs(preemptive=price)
    best = mk.price_sweep(trial, costs).set_index("policy").cost[list(POLICIES)].idxmin()

    cost = rows.assign(cost=costs.total(rows)).pivot(index="seed", columns="policy", values="cost")
    saved = {name: mk.ratio_of_means(100 * (cost.da - cost[name]), cost.da) for name in POLICIES}
    means, errors = zip(*saved.values(), strict=True)

    setting = f"{size} a side, correlation {correlation}, price {price:.3f}, seed {seed}"
    figure, (ax,) = plots.panels(1, "Between DA and ADA, at ADA's break-even price")
    ax.errorbar(SHARES, means, errors, fmt="o-", color="black")
    ax.set_xlabel("share of her list that each woman pre-empts (0 is DA, 1 is ADA)")
    ax.set_ylabel("% saved on DA's cost")
    plots.note(figure, f"{setting}; {runs} markets; 95% intervals")
    out.save("between", figure, rows)

    saving, error = saved[best]
    between = best not in ("share 0.0", "share 1.0")
    answer = "Yes" if between and saving > error else "Not clearly"
    print(
        f"Finding ({setting}): {answer}. The best is {best}, which saves {saving:.1f}% +/- "
        f"{error:.1f}% on DA."
    )


if __name__ == "__main__":
    main()
