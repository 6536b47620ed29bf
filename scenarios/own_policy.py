"""What goes wrong if acceptance is immediate, as in the Boston mechanism?

Also shows how to write a policy of your own.
"""

import pandas as pd

import market as mk
from market import plots


class Boston(mk.Policy):
    """She keeps whoever she has accepted, and fills any free places with the best newcomers."""

    def hold(self, woman: mk.Woman, suitors: list[str | int]) -> list[str | int]:
        newcomers = [man for man in suitors if woman.accepts(man) and man not in woman.held]
        return (woman.held + newcomers)[: woman.capacity]


@mk.scenario
def main(out: mk.Output, size: int = 50, runs: int = 30, seed: int = 1) -> None:
    # The sweep supplies well-mixed seeds. Our own policy needs the agents, so we loop.
    markets = mk.sweep(
        size, correlation=[0, 0.2, 0.4, 0.6, 0.8, 1], policies="da", runs=runs, seed=seed
    )
    records = []
    for row in markets.itertuples():
        market = mk.random_market(size, correlation=row.correlation, seed=row.seed)
        for policy in (mk.DA(), Boston()):
            result = mk.simulate(market, policy)
            records.append(
                {
                    "correlation": row.correlation,
                    "seed": row.seed,
                    "policy": result.policy,
                    "blocking_pairs": len(mk.blocking_pairs(market, result)),
                    "first_choices": int((result.pair_ranks["men"] == 1).sum()),
                }
            )
    data = pd.DataFrame(records)

    title = "Immediate acceptance against deferred acceptance"
    figure = plots.means(data, ["blocking_pairs", "first_choices"], "correlation", title=title)
    plots.note(figure, f"{size} a side, seed {seed}; 95% bands")
    out.save("boston", figure, data)

    means = data.groupby("policy")[["blocking_pairs", "first_choices"]].mean()
    boston, da = means.loc["Boston"], means.loc["da"]
    print(
        f"Finding (seed {seed}): Boston leaves {boston.blocking_pairs:.1f} blocking pairs a market "
        f"and DA leaves {da.blocking_pairs:.0f}.\nIn return, {boston.first_choices:.1f} men get "
        f"their first choice, against {da.first_choices:.1f}."
    )


if __name__ == "__main__":
    main()
