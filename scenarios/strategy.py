"""Can anybody gain by lying about their list, when men propose?

Tries every list, of every length, that each person could report while the others tell the truth.
"""

from itertools import permutations

import pandas as pd

import market as mk
from market import plots


def true_rank(market: mk.Market, side: str, person: str | int, report: list) -> int:
    """Return how the person really ranks whoever this report gets them. Being single is last."""
    lists = {"men": dict(market.men), "women": dict(market.women)}
    truth, lists[side][person] = lists[side][person], report
    result = mk.simulate(mk.Market(lists["men"], lists["women"]), "ada", engine="compiled")
    return min((truth.index(p) + 1 for p in result.ranks[side][person]), default=len(truth) + 1)


@mk.scenario
def main(out: mk.Output, size: int = 5, seed: int = 1) -> None:
    if not 2 <= size <= 7:
        raise mk.MarketError("--size must be 2 to 7: beyond that there are too many lists to try.")
    # With a single stable matching nobody can gain, so take the first market that has more.
    market = mk.random_market(size, seed=seed)
    while mk.simulate(market).pairs == mk.simulate(market, propose="women").pairs:
        seed += 1
        market = mk.random_market(size, seed=seed)

    records = []
    for side, people in (("men", market.men), ("women", market.women)):
        for person, truth in people.items():
            reports = [list(p) for length in range(size + 1) for p in permutations(truth, length)]
            cuts = {n: true_rank(market, side, person, truth[:n]) for n in range(size, 0, -1)}
            keep = min(cuts, key=lambda n: cuts[n])
            best = min(true_rank(market, side, person, report) for report in reports)
            records.append((seed, side, person, cuts[size], best, cuts[keep], keep))
    columns = ["seed", "side", "person", "truthful", "best_report", "best_cut", "keep"]
    data = pd.DataFrame(records, columns=columns)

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
    her = data[data.best_cut < data.truthful].iloc[0]
    print(f"Market seed {seed}. Each person tried {len(reports):,} lists.")
    print(
        f"\nFinding: {sum(gainers.side == 'men')} men and {sum(gainers.side == 'women')} women "
        f"can gain. By cutting her list to its top {her.keep}, {her.person} goes from her "
        f"choice number {her.truthful} to number {her.best_cut}."
    )


if __name__ == "__main__":
    main()
