"""How long must lists be to match nearly everyone, and what does length cost?

Each man lists his best few women, and each woman ranks the men who list her.
"""

from bisect import bisect_left
from functools import cache

import pandas as pd

import market as mk
from market import plots

PRICES = mk.Costs(proposal=1, direct=1, preemptive=1)
ENOUGH = 95  # per cent of the men


@mk.scenario
def main(
    out: mk.Output, size: int = 300, correlation: float = 0.3, runs: int = 100, seed: int = 1
) -> None:
    @cache
    def rows_at(length: int) -> pd.DataFrame:
        rows = mk.sweep(size, correlation=correlation, list_length=length, runs=runs, seed=seed)
        return rows.assign(percent_matched=100 * rows.pairs / size, cost=PRICES.total(rows))

    def da_at(length: int) -> pd.Series:
        means = mk.summarize(rows_at(length), ["percent_matched", "cost"])
        return means.set_index("policy").loc["da"].fillna(0)

    def shortest(doubt: int) -> int:
        """Search for the first length that is enough, with the mean moved by `doubt` intervals."""

        def is_enough(length: int) -> bool:
            da = da_at(length)
            return da.percent_matched + doubt * da.percent_matched_ci >= ENOUGH

        return 1 + bisect_left(range(1, size), True, key=is_enough)

    enough = shortest(0)
    neighbours = [shortest(+1), enough, shortest(-1)]
    doubling = [2**k for k in range(size.bit_length())]
    lengths = sorted({*doubling, max(enough - 1, 1), enough, size})
    rows = pd.concat(map(rows_at, lengths), ignore_index=True)

    measures = ["percent_matched", "rounds", "cost"]
    title = "Matches, rounds and cost, by the length of lists"
    out.save("incomplete-lists", plots.means(rows, measures, "list_length", title=title), rows)

    print(rows.pivot_table(measures, "list_length", "policy").round(1).to_string())
    print(
        f"\nFinding ({size} a side, correlation {correlation}, seed {seed}): lists of 1 match "
        f"{da_at(1).percent_matched:.0f}% of men. Lists of {enough} match "
        f"{da_at(enough).percent_matched:.1f}%, for {da_at(enough).cost / da_at(size).cost:.0%} of "
        f"what DA costs on complete lists. That is the shortest length found to match {ENOUGH}%; "
        f"allowing for chance, it is from {min(neighbours)} to {max(neighbours)}."
    )


if __name__ == "__main__":
    main()
