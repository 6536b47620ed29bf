"""What happens as one side outgrows the other?

The paper remarks that a spare man forces DA, but not ADA, to run for as many rounds as there are
women. Ashlagi, Kanoria and Leshno show that the short side gets much the better ranks.
"""

import market as mk
from market import plots


@mk.scenario
def main(out: mk.Output, size: int = 200, runs: int = 200, seed: int = 1) -> None:
    steps = {round(size * share) for share in (0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.05, 1.1, 1.25, 1.5)}
    men = sorted((steps | {size - 1, size, size + 1}) - {0})
    rows = mk.sweep(men, women=size, runs=runs, seed=seed)
    rows["messages"] = rows.proposals + rows.direct_rejections + rows.preemptive_rejections

    figure, axes = plots.panels(4, f"Adding men to a market with {size} women", width=3.8)
    for ax, measure in zip(axes, ["rounds", "proposals", "messages"], strict=False):
        plots.draw_means(ax, rows, measure, "men", log=True)
    ranks = mk.summarize(rows.query("policy == 'da'"))
    for side, dashes in (("men", "-"), ("women", "--")):
        mean, ci = ranks[f"{side}_rank"], ranks[f"{side}_rank_ci"]
        axes[3].plot(ranks.men, mean, dashes, color="black", label=side)
        axes[3].fill_between(ranks.men, mean - ci, mean + ci, color="grey", alpha=0.3)
    axes[3].set(xlabel="number of men", ylabel="mean rank of partner (either policy)")
    axes[3].legend(frameon=False)
    plots.note(figure, f"men propose; seed {seed}; 95% bands")
    out.save("unbalanced", figure, rows)

    spare = rows[rows.men > size]
    long_runs = (spare.rounds >= size).groupby(spare.policy).mean()
    rank = ranks.set_index("men").men_rank
    print(
        f"Finding (seed {seed}): with spare men, DA takes {size} rounds or more in "
        f"{long_runs['da']:.0%} of markets and ADA in {long_runs['ada']:.0%}; "
        f"ADA's quickest took {spare[spare.policy == 'ada'].rounds.min()}.\n"
        f"Men's mean rank is {rank[size]:.1f} in a balanced market, and {rank[size + 1]:.1f} with "
        "one more man, although they propose."
    )


if __name__ == "__main__":
    main()
