"""What do DA and ADA do, round by round, in the paper's example?

With a --size other than 5, a random market of that size takes the example's place.
"""

import market as mk
from market import plots


@mk.scenario
def main(out: mk.Output, size: int = 5, seed: int = 1) -> None:
    market = mk.example("paper-example") if size == 5 else mk.random_market(size, seed=seed)
    both = mk.compare(market)
    da, ada = both["da"], both["ada"]
    for result in (da, ada):
        print(mk.trace(result), end="\n\n")
        out.save(f"messages-{result.policy}", data=result.log.to_frame().assign(seed=market.seed))
    for number in range(1, min(da.rounds, 6) + 1):
        out.save(f"round-{number}", plots.round_graph(both, number))
    out.save("lists", plots.struck_lists(both))

    print(both)
    print(
        f"\nFinding: ADA needs {ada.rounds} rounds and {ada.proposals} proposals; DA needs "
        f"{da.rounds} and {da.proposals}. Of ADA's {ada.preemptive_rejections} pre-emptive "
        f"rejections, {both.useful('ada')} stopped a proposal."
    )


if __name__ == "__main__":
    main()
