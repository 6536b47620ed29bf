"""Do the figures and numbers of "Speeding up deferred acceptance" come out?

Draws the paper's ten figures, and prints each claim beside our measurement. Figures 9 and 10
time the agents, at 256 a side. The default takes a few minutes on two cores. --full takes the
paper's sample sizes, and hours. Run the same command again to resume.
"""

from typing import Any

import numpy as np
import pandas as pd

import market as mk
from market import plots

THREE = [0, 0.5, 0.9]
TIMED = 256  # the size at which the agents are timed: the compiled DA skips doomed proposals
Claim = tuple[str, str, str]  # what, the paper's value, ours


@mk.scenario
def main(
    out: mk.Output, size: int = 4096, runs: int = 25, seed: int = 1, full: bool = False
) -> None:
    def swept(
        name: str, ours: int, papers: int, n: int | list[int], **options: Any
    ) -> pd.DataFrame:
        markets = papers if full else ours
        path = out.folder / f"{name}-size{size}-runs{markets}-seed{seed}.csv"
        return mk.sweep(n, runs=markets, seed=seed, out=path, **options)

    if size < 8 or runs < 2:
        raise mk.MarketError("The figures need --size 8 or more, and --runs 2 or more.")
    sizes = [2**k for k in range(1, size.bit_length())]
    small = swept("small", 10 * runs, 1000, sizes[:-3] or [1], correlation=THREE)
    large = swept("large", runs, 1000, sizes[-3:], correlation=THREE)
    by_n, largest = (
        pd.concat([small, large]),
        large.query(f"men == {sizes[-1]} and correlation == 0.9"),
    )
    n = min(size, 1000)
    by_c = swept("by-c", runs, 10_000, n, correlation=np.arange(101) / 100)
    spread = swept("spread", 10 * runs, 10_000, n, correlation=THREE)
    met = swept("met", 10 * runs, 1000, min(size, 1024), correlation=[0, 0.9], curves=True)
    timing: dict[str, Any] = {"n": min(size, TIMED), "engine": "agents", "timed": True, "jobs": 1}
    timed = swept("timed", runs, 1000, correlation=0.9, **timing)
    timed_by_c = swept("timed-by-c", runs // 2 + 1, 200, correlation=np.arange(21) / 20, **timing)

    figures = {
        "final-pairs-c0.9": plots.final_pairs(met.query("correlation == 0.9")),
        "rounds-by-n": plots.means(by_n, "rounds", "men", log=True),
        "rounds-by-c": plots.means(by_c, "rounds", "correlation", log=True),
        "rounds-distribution": plots.distributions(spread, "rounds"),
        "rounds-relation": plots.relation(spread.query("run < 1000"), "rounds"),
        "proposals-by-n": plots.means(by_n, "proposals", "men", log=True),
        "proposals-by-c": plots.means(by_c, "proposals", "correlation"),
        "final-pairs-c0": plots.final_pairs(met.query("correlation == 0")),
        "time-distribution": plots.distributions(timed, "seconds"),
        "time-by-c": plots.means(timed_by_c, "seconds", "correlation"),
    }
    for number, (name, figure) in enumerate(figures.items(), 1):
        if name.startswith("time"):
            figure.suptitle(f"{figure.get_suptitle()}, on the agents", fontweight="bold")
        out.save(f"figure-{number:02}-{name}", figure)

    claims = example_claims() + proposal_claims(largest, by_c) + pair_claims(met)
    claims += round_claims(spread, by_c) + growth_claims(by_n) + time_claims(timed, timed_by_c)
    out.save(
        "claims",
        data=pd.DataFrame(claims, columns=["claim", "paper", "measured"]).assign(seed=seed),
    )
    print(f"Seed {seed}. Errors are 95% intervals. The paper's n are 4,096, 1,024 and 1,000.\n")
    for claim, paper, measured in [("Claim", "The paper", "Measured"), *claims]:
        print(f"{claim:<58}{paper:<15}{measured}")


def pair(rows: pd.DataFrame, measure: str, c: float) -> tuple[pd.Series, pd.Series]:
    """Return a measure under DA and under ADA, market by market."""
    wide = rows[rows.correlation == c].pivot(index="seed", columns="policy", values=measure)
    return wide["da"], wide["ada"]


def mean(values: pd.Series) -> str:
    value, error = mk.ratio_of_means(values, values * 0 + 1)
    return f"{value:,.0f} +/- {error:,.0f}"


def ratio(top: pd.Series, bottom: pd.Series, style: str = ".1%") -> str:
    value, error = mk.ratio_of_means(top, bottom)
    return f"{value:{style}} +/- {error:{style}}"


def example_claims() -> list[Claim]:
    both = mk.compare(mk.example("paper-example"))
    return [
        (
            f"Example 1, {name.upper()}: rounds, idle rounds, proposals",
            paper,
            f"{run.rounds}, {run.idle_rounds}, {run.proposals}",
        )
        for (name, run), paper in zip(both.results.items(), ["4, 1, 10", "2, 0, 7"], strict=True)
    ]


def proposal_claims(largest: pd.DataFrame, by_c: pd.DataFrame) -> list[Claim]:
    da, ada = pair(largest, "proposals", 0.9)
    where, n = f"n = {largest.men.max():,}, c = 0.9", by_c.men.max()
    identical = sorted(set(by_c.query("correlation == 1").proposals))
    means = by_c.pivot_table(index="correlation", columns="policy", values="proposals")
    return [
        (f"{where}: DA's proposals", "7,637,702", mean(da)),
        (f"{where}: ADA's proposals", "208,585", mean(ada)),
        (f"{where}: the fall in proposals", "96%", ratio(da - ada, da, ".3%")),
        (
            f"n = {n:,}, c = 1: proposals, n(n + 1)/2 for both",
            f"{n * (n + 1) // 2:,}",
            ", ".join(f"{count:,}" for count in identical),
        ),
        (
            "Steps in c at which mean proposals fall",
            "none",
            f"{(means.diff() < 0).sum().sum()} of 200",
        ),
    ]


def pair_claims(met: pd.DataFrame) -> list[Claim]:
    claims = []
    for c, ada_end, da_end, progress, share in (
        (0.9, 123, 1820, "7%", "13%"),
        (0, 877, 7778, "11%", "90%"),
    ):
        where = f"n = {met.men.max():,}, c = {c}"
        da, ada = pair(met, "rounds", c)
        curve = mk.final_pairs_curve(met[(met.correlation == c) & (met.policy == "da")])
        gains = np.diff(np.interp(np.linspace(0, da.mean(), 21), curve["round"], curve.share))
        point = curve.iloc[min(ada_end, len(curve)) - 1]
        claims += [
            (
                f"{where}: DA's curve steepens, in 20 steps",
                "never",
                f"{(np.diff(gains) > 0).sum()} times",
            ),
            (f"{where}: ADA's rounds", f"{ada_end:,}", f"{mean(ada)}; slowest {ada.max():,}"),
            (f"{where}: DA's rounds", f"{da_end:,}", f"{mean(da)}; slowest {da.max():,}"),
            (f"{where}: ADA's rounds as a share of DA's", progress, ratio(ada, da, ".2%")),
            (
                f"{where}: DA's final pairs at round {ada_end}",
                share,
                f"{point.share:.2%} +/- {point.share_ci:.2%}",
            ),
        ]
    return claims


def round_claims(spread: pd.DataFrame, by_c: pd.DataFrame) -> list[Claim]:
    where = f"n = {spread.men.max():,}"
    claims = [
        (
            f"{where}, c = {c}: DA's rounds over ADA's",
            paper,
            ratio(*pair(spread, "rounds", c), ".1f"),
        )
        for c, paper in ((0, "7"), (0.5, "50"))
    ]
    for c in THREE:
        da, ada = pair(spread, "rounds", c)
        r = da.corr(ada)
        low, high = np.tanh(np.arctanh(r) + np.array([-1.96, 1.96]) / np.sqrt(len(da) - 3))
        claims.append(
            (
                f"{where}, c = {c}: correlation of DA's and ADA's rounds",
                "high",
                f"{r:.2f} ({low:.2f} to {high:.2f})",
            )
        )
    means = mk.summarize(by_c, ["rounds"]).set_index("correlation")
    for policy, word, sign in (("da", "most", 1), ("ada", "fewest", -1)):
        own = means[means.policy == policy]
        score = sign * own.rounds
        peak = score.idxmax()
        near = own.index[score.max() - score <= np.hypot(own.rounds_ci, own.rounds_ci[peak])]
        claims.append(
            (
                f"{where}: the c with {policy.upper()}'s {word} rounds",
                "about 0.5",
                f"{peak} (within error: {near.min()} to {near.max()})",
            )
        )
    idle = by_c.query("policy == 'ada'").idle_rounds.sum()
    return [*claims, ("ADA's idle rounds, all c", "0", f"{idle}")]


def growth_claims(by_n: pd.DataFrame) -> list[Claim]:
    """Fit mean rounds = a * n^b to the seven largest sizes, and report b."""
    claims = []
    for (policy, c), own in mk.summarize(by_n, ["rounds"]).groupby(["policy", "correlation"]):
        own = own.nlargest(7, "men")
        x = np.log(own.men) - np.log(own.men).mean()
        weights = x / (x**2).sum()
        slope = (weights * np.log(own.rounds)).sum()
        error = np.linalg.norm(weights * own.rounds_ci / own.rounds)
        sizes = f"n = {own.men.min()} to {own.men.max():,}"
        what = f"{policy.upper()}, c = {c}: b in rounds ~ n^b, {sizes}"
        claims.append(
            (what, "over 1" if policy == "da" else "under 1", f"{slope:.2f} +/- {error:.2f}")
        )
    return claims


def time_claims(timed: pd.DataFrame, by_c: pd.DataFrame) -> list[Claim]:
    da, ada = pair(timed, "seconds", 0.9)
    da95, ada95 = pair(by_c, "seconds", 0.95)
    where = f"Agents, n = {timed.men.max():,}"
    return [
        (
            f"{where}, c = 0.9: ADA's worst, DA's best seconds",
            "21.18, 23.00",
            f"{ada.max():.3f}, {da.min():.3f}",
        ),
        (
            f"{where}, c = 0.95: time that ADA saves",
            "15%",
            ratio(da95 - ada95, da95, ".0%"),
        ),
    ]


if __name__ == "__main__":
    main()
