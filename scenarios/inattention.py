"""What is left of ADA's speed if some men ignore their pre-emptive rejections?

They are still told, but ask anyway. With nobody heeding, ADA runs as DA does.
"""

import market as mk
from market import plots

HEED = [0, 0.5, 0.8, 0.9, 0.95, 0.99, 1]
TASTES = [0.25, 0.5, 0.75]


@mk.scenario
def main(out: mk.Output, size: int = 200, runs: int = 30, seed: int = 1) -> None:
    if size < 10:
        raise mk.MarketError("--size must be 10 or more, for one man in ten to be somebody.")
    rows = mk.sweep(size, correlation=TASTES, heed=HEED, policies="ada", runs=runs, seed=seed)
    title = "ADA, by the share of men who heed warnings"
    out.save("inattention", plots.means(rows, ["rounds", "proposals"], "heed", title=title), rows)

    means = rows.pivot_table(["rounds", "proposals"], "heed", "correlation")
    factor = means.loc[0.9] / means.loc[1]
    rounds, proposals = factor.rounds, factor.proposals
    print(means.round().to_string())
    print(
        f"\nFinding ({size} a side, correlation 0.5, seed {seed}): one man in ten ignoring "
        f"warnings multiplies ADA's rounds by {rounds[0.5]:.1f}, and its proposals by "
        f"{proposals[0.5]:.1f}. The factor for rounds is {rounds[0.25]:.1f} at a correlation of "
        f"0.25, and {rounds[0.75]:.1f} at 0.75."
    )


if __name__ == "__main__":
    main()
