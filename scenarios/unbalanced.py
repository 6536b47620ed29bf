"""What happens as one side outgrows the other?

The paper remarks that a spare man forces DA, but not ADA, to run for as many rounds as there are
women. Ashlagi, Kanoria and Leshno show that the short side gets much the better ranks.
"""

import market as mk
from market import plots


@mk.scenario
def main(out: mk.Output, size: int = 200, runs: int = 200, seed: int = 1) -> None:
    rows = mk.sweep(range(max(size - 10, 1), size + 11), women=size, runs=runs, seed=seed)
    rows["long_runs"] = rows.rounds >= size

    measures = ["rounds", "long_runs", "men_rank", "women_rank"]
    figure = plots.means(rows, measures, title=f"Adding men to a market with {size} women")
    figure.axes[1].set_ylabel(f"share of runs with {size} rounds or more")
    out.save("unbalanced", figure, rows)

    means = rows.pivot_table(measures[:3], "men", "policy")
    long, rank = means.long_runs, means.men_rank.da
    print(means.loc[size - 2 :].round(2).to_string())
    print(
        f"\nFinding ({size} women, unrelated tastes, seed {seed}): with one spare man, DA takes "
        f"{size} rounds or more in {long.da[size + 1]:.0%} of markets and ADA in "
        f"{long.ada[size + 1]:.0%}. With ten, DA does in {long.da[size + 10]:.0%} and ADA in "
        f"{long.ada[size + 10]:.0%}.\nMen's mean rank is {rank[size]:.1f} in a balanced market, "
        f"and {rank[size + 1]:.1f} with one more man. The men propose in both."
    )


if __name__ == "__main__":
    main()
