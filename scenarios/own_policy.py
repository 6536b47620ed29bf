"""What goes wrong if a woman settles for any man who is good enough?

Shows how to write a policy of your own. Here she trades up as in DA, until she holds somebody from
her top fifth; then she stops looking. The built-in Boston, where every hold is final, is beside it.
"""

import market as mk
from market import plots

MEASURES = ["blocking_pairs", "rounds"]


class GoodEnough(mk.Policy):
    """She keeps a man from her top fifth for good, and tells everybody else so."""

    def content(self, woman: mk.Woman) -> bool:
        return 0 < woman.cutoff <= len(woman.preferences) / 5

    def hold(self, woman: mk.Woman, suitors: list[str | int]) -> list[str | int]:
        return woman.held if self.content(woman) else list(super().hold(woman, suitors))

    def preempt(self, woman: mk.Woman) -> mk.Cutoff | None:
        return mk.Cutoff(0) if self.content(woman) else None


@mk.scenario
def main(out: mk.Output, size: int = 50, runs: int = 30, seed: int = 1) -> None:
    tastes, policies = [0, 0.2, 0.4, 0.6, 0.8, 1], [mk.DA(), GoodEnough(), mk.Boston()]
    rows = mk.sweep(
        size, correlation=tastes, policies=policies, measures="blocking_pairs", runs=runs, seed=seed
    )
    title = "Settling early against deferred acceptance"
    out.save("own-policy", plots.means(rows, MEASURES, "correlation", title=title), rows)

    means = rows.pivot_table(MEASURES, "correlation", "policy")
    blocking, rounds = means.blocking_pairs.loc[0.4], means.rounds.loc[0.4]
    print(means.round(1).to_string())
    print(
        f"\nFinding ({size} a side, correlation 0.4, seed {seed}): GoodEnough leaves "
        f"{blocking.GoodEnough:.1f} blocking pairs a market, against DA's {blocking.da:.0f} and "
        f"Boston's {blocking.boston:.1f}. It takes {rounds.GoodEnough:.0f} rounds, against DA's "
        f"{rounds.da:.0f}."
    )


if __name__ == "__main__":
    main()
