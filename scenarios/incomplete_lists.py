"""How long must lists be to match nearly everyone, and what does length cost?

Each man lists his best few women, and each woman ranks the men who list her.
"""

import market as mk
from market import plots

PRICES = mk.Costs(proposal=1, direct=1, preemptive=1)


@mk.scenario
def main(
    out: mk.Output, size: int = 300, correlation: float = 0.3, runs: int = 100, seed: int = 1
) -> None:
    lengths = [2**k for k in range(size.bit_length())] + [size]
    rows = mk.sweep(size, correlation=correlation, list_length=lengths, runs=runs, seed=seed)
    rows["percent_matched"] = 100 * rows.pairs / size
    rows["cost"] = PRICES.total(rows)

    measures = ["percent_matched", "rounds", "cost"]
    title = "Longer lists: more matches, more rounds, more cost"
    out.save("incomplete-lists", plots.means(rows, measures, "list_length", title=title), rows)

    means = rows.pivot_table(measures, "list_length", "policy")
    print(means.round(1).to_string())
    matched = means["percent_matched", "da"]
    enough = matched.index[matched >= 95][0]
    cost = means["cost", "da"]
    print(
        f"\nFinding ({size} a side, correlation {correlation}, seed {seed}): lists of 1 match "
        f"{matched[1]:.0f}% of men. Lists of {enough} match {matched[enough]:.1f}%, for "
        f"{cost[enough] / cost[size]:.0%} of what DA costs on complete lists."
    )


if __name__ == "__main__":
    main()
