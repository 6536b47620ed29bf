"""What goes wrong if acceptance is immediate, as in the Boston mechanism?

Also shows how to write a policy of your own.
"""

import market as mk
from market import plots

MEASURES = ["blocking_pairs", "first_choices"]


class Boston(mk.Policy):
    """She keeps whoever she has accepted, and fills any free places with the best newcomers."""

    def hold(self, woman: mk.Woman, suitors: list[str | int]) -> list[str | int]:
        newcomers = [man for man in suitors if woman.accepts(man) and man not in woman.held]
        return (woman.held + newcomers)[: woman.capacity]


@mk.scenario
def main(out: mk.Output, size: int = 50, runs: int = 30, seed: int = 1) -> None:
    tastes, policies = [0, 0.2, 0.4, 0.6, 0.8, 1], [mk.DA(), Boston()]
    rows = mk.sweep(
        size, correlation=tastes, policies=policies, measures=MEASURES, runs=runs, seed=seed
    )
    title = "Immediate acceptance against deferred acceptance"
    out.save("boston", plots.means(rows, MEASURES, "correlation", title=title), rows)

    means = rows.pivot_table(MEASURES, "correlation", "policy")
    blocking, firsts = means.blocking_pairs, means.first_choices
    worst = blocking.Boston.idxmax()
    print(means.round(1).to_string())
    print(
        f"\nFinding ({size} a side, seed {seed}): Boston is least stable at a correlation of "
        f"{worst}, with {blocking.Boston[worst]:.0f} blocking pairs a market against DA's "
        f"{blocking.da[worst]:.0f}. There, {firsts.Boston[worst]:.1f} men get their first choice "
        f"against {firsts.da[worst]:.1f}. With identical lists it leaves {blocking.Boston[1]:.0f}."
    )


if __name__ == "__main__":
    main()
