"""Is something between DA and ADA cheaper than either?

Prices a pre-emptive rejection so that DA and ADA cost the same, then tries two ways between them:
every woman pre-empts a share of her list, or a fraction of the women adopt ADA.
"""

import market as mk
from market import plots

STEPS = [step / 10 for step in range(11)]


@mk.scenario
def main(
    out: mk.Output, size: int = 500, correlation: float = 0.5, runs: int = 100, seed: int = 1
) -> None:
    women = [f"w{number}" for number in range(1, size + 1)]
    shares = {f"share {s}": mk.Partial(s) for s in STEPS}
    mixes = {f"adoption {s}": dict.fromkeys(women[: round(s * size)], "ada") for s in STEPS}
    policies = {"da": "da", "ada": "ada", **shares, **mixes}
    # The second sweep has other markets, so that no winner is scored where it was picked.
    trial, rows = (
        mk.sweep(size, correlation=correlation, policies=policies, runs=runs, seed=each)
        for each in (seed + 1, seed)
    )
    price = mk.price_sweep(trial).set_index("policy").break_even.fillna(0)["ada"]
    costs = mk.Costs(preemptive=price)
    picking = mk.price_sweep(trial, costs).set_index("policy").cost
    cost = rows.assign(cost=costs.total(rows)).pivot(index="seed", columns="policy", values="cost")

    figure, axes = plots.panels(2, "Between DA and ADA, at ADA's break-even price", 5, sharey=True)
    labels = ["share of her list that each woman pre-empts", "fraction of women who adopt ADA"]
    print(f"Finding ({size} a side, correlation {correlation}, price {price:.3f}, seed {seed}):")
    for ax, way, label in zip(axes, (list(shares), list(mixes)), labels, strict=True):
        saved = {name: mk.ratio_of_means(100 * (cost.da - cost[name]), cost.da) for name in way}
        means, errors = zip(*saved.values(), strict=True)
        ax.errorbar(STEPS, means, errors, fmt="o-", color="black")
        ax.set(xlabel=f"{label} (0 is DA, 1 is ADA)", ylabel="% saved on DA's cost")
        best = picking[way].idxmin()
        print(f"The best is {best}, which saves {saved[best][0]:.1f}% +/- {saved[best][1]:.1f}%.")
    plots.note(figure, f"{size} a side, correlation {correlation}, seed {seed}; 95% intervals")
    out.save("between", figure, rows)


if __name__ == "__main__":
    main()
