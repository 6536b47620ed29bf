"""How much does ADA buy when the market closes early, and when offices are congested?

A congested woman answers one proposal a round; the others wait.
"""

import market as mk
from market import plots

DEADLINES = [5, 10, 20, 30, 50, 100]


@mk.scenario
def main(
    out: mk.Output, size: int = 200, correlation: float = 0.5, runs: int = 20, seed: int = 1
) -> None:
    rows = mk.sweep(
        size,
        correlation=correlation,
        deadline=DEADLINES,
        attention=[None, 1],
        measures="blocking_pairs",
        runs=runs,
        seed=seed,
    )
    title = "What a market has when it closes"
    out.save(
        "deadlines", plots.means(rows, ["pairs", "blocking_pairs"], "deadline", title=title), rows
    )

    offices = rows.attention.isna().map({True: "free", False: "congested"})
    pairs = rows.assign(offices=offices).pivot_table("pairs", "deadline", ["offices", "policy"])
    free, congested = pairs.free.loc[30], pairs.congested.loc[30]
    print("Mean pairs:", pairs.round(1).to_string(), sep="\n")
    print(
        f"\nFinding ({size} a side, correlation {correlation}, deadline 30, seed {seed}): ADA "
        f"makes {free.ada:.0f} pairs and DA {free.da:.0f}. With congested offices, ADA makes "
        f"{congested.ada:.0f} and DA {congested.da:.0f}."
    )


if __name__ == "__main__":
    main()
