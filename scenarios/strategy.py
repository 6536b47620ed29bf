"""Can anybody gain by lying about their list, when men propose?

Tries every list, of every length, that each person could report while the others tell the truth.
"""

import pandas as pd

import market as mk
from market import plots


def rank(found: list[str | int], truth: list[str | int]) -> int:
    """Return how a person really ranks their partner. Being single is last."""
    return truth.index(found[0]) + 1 if found else len(truth) + 1


@mk.scenario
def main(out: mk.Output, size: int = 5, seed: int = 1) -> None:
    if not 2 <= size <= 7:
        raise mk.MarketError("--size must be 2 to 7: beyond that there are too many lists to try.")
    # With a single stable matching nobody can gain, so take the first market that has more.
    market = mk.random_market(size, seed=seed)
    while mk.simulate(market) == mk.simulate(market, propose="women"):
        seed += 1
        market = mk.random_market(size, seed=seed)

    searches = [
        mk.manipulate(market, person, limit=20_000) for person in [*market.men, *market.women]
    ]
    data = pd.DataFrame(
        {
            "seed": seed,
            "side": market.side_of(found.person),
            "person": found.person,
            "truthful": rank(found.honest, found.truth),
            "best_report": rank(found.gained, found.truth),
        }
        for found in searches
    )

    figure, (ax,) = plots.panels(1, "What the best possible lie achieves, when men propose")
    ax.vlines(data.person, data.truthful, data.best_report, color="grey")
    ax.plot(data.person, data.truthful, "o", ms=12, mfc="white", color="black", label="the truth")
    ax.plot(data.person, data.best_report, "D", color="black", label="best report")
    ax.set(xlabel="person", ylabel="true rank of partner (1 is best)", ylim=(size + 0.8, 0.5))
    ax.set_yticks(range(1, size + 1))
    ax.legend(frameon=False, loc="lower left", ncols=2)
    plots.note(figure, f"{size} a side, seed {seed}")
    out.save("strategy", figure, data)

    gainers = data[data.best_report < data.truthful]
    her = gainers.iloc[0]
    print(searches[gainers.index[0]])
    print(
        f"\nFinding ({size} a side, market seed {seed}): {sum(gainers.side == 'men')} men and "
        f"{sum(gainers.side == 'women')} women can gain. By lying, {her.person} goes from her "
        f"choice number {her.truthful} to number {her.best_report}."
    )


if __name__ == "__main__":
    main()
