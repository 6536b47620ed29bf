"""In school choice, should there be one lottery or one for each school, and who should propose?

Students rank every school. Schools know only two priority classes, local and not, so a lottery
breaks their ties. There is a seat for every student.
"""

import numpy as np
import pandas as pd

import market as mk
from market import plots

RULES = {"lottery": "one lottery", "separate-lotteries": "separate lotteries"}
SIDES = {"men": "students propose", "women": "schools propose"}


@mk.scenario
def main(
    out: mk.Output, size: int = 600, schools: int = 20, runs: int = 100, seed: int = 1
) -> None:
    if min(size, schools, runs) < 2 or seed < 0:
        raise mk.MarketError(
            "--size, --schools and --runs must be 2 or more, and --seed 0 or more."
        )
    rng, records = np.random.default_rng(seed), []
    seats = {"women": -(-size // schools)}
    for run in range(runs):
        tastes = 0.7 * rng.random((size, schools)) + 0.3 * rng.random(schools)
        local = 1 * (rng.integers(schools, size=size) == np.arange(schools)[:, None])
        for rule in RULES:
            market = mk.Market.from_scores(tastes, local, seats, ties=rule, seed=seed + run)
            for side in SIDES:
                ranks = mk.simulate(market, propose=side, engine="compiled").pair_ranks["men"]
                design = {"seed": seed, "run": run, "ties": RULES[rule], "propose": SIDES[side]}
                records += [
                    design | {"top": k, "percent": 100 * (ranks <= k).mean()}
                    for k in range(1, schools + 1)
                ]
    data = pd.DataFrame(records)
    means = mk.summarize(data, ["percent"], by=["propose", "ties", "top"])

    figure, axes = plots.panels(2, "Students placed in one of their top k schools", 5, sharey=True)
    for ax, (side, designs) in zip(axes, means.groupby("propose", sort=False), strict=True):
        for (rule, line), dashes in zip(designs.groupby("ties"), ["-", "--"], strict=True):
            ax.plot(line.top, line.percent, dashes, color="black", label=rule)
            low, high = line.percent - line.percent_ci, line.percent + line.percent_ci
            ax.fill_between(line.top, low, high, color="grey", alpha=0.3)
        ax.set(title=side, xlabel="k", ylabel="% of students", xticks=range(1, schools + 1, 2))
        ax.legend(frameon=False, loc="lower right")
    plots.note(figure, f"{size} students, {schools} schools, seed {seed}; 95% bands")
    out.save("school-choice", figure, data)

    placed, half = (
        means.pivot(index=["propose", "ties"], columns="top", values="percent"),
        schools // 2,
    )
    table = pd.DataFrame({"% first choice": placed[1], f"% outside top {half}": 100 - placed[half]})
    print(table.round(2).to_string())
    one, separate = (table.loc["students propose", rule] for rule in RULES.values())
    gain = (placed[1]["students propose"] - placed[1]["schools propose"]).max()
    print(
        f"\nFinding (seed {seed}): one lottery gives {one.iloc[0]:.1f}% their first choice against "
        f"{separate.iloc[0]:.1f}%, and leaves {one.iloc[1]:.1f}% outside their top {half} against "
        f"{separate.iloc[1]:.1f}%.\nProposing adds at most {gain:.1f} points to students' "
        "first choices."
    )


if __name__ == "__main__":
    main()
