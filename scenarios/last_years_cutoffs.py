"""Is DA with last year's cutoffs cheaper than plain ADA?

Each man knows where he stands on every woman's list, as he would from an exam. He skips a woman if
the last man she took last year stood more than `slack` places higher. Last year's men were another
cohort, drawn in the same way, so the cutoffs are only a guide. Publishing them costs nothing here.

A design that leaves a blocking pair may be cheap by doing less, so it is not ranked. Half the
markets choose the slack, and the other half score it.
"""

from dataclasses import dataclass, replace

import pandas as pd

import market as mk
from market import plots

SLACKS = [0, 0.05, 0.1, 0.15, 0.2, 0.3]  # as shares of the number of men
PRICES = mk.Costs()  # every letter costs 1
CHEAP_WARNINGS = mk.Costs(preemptive=0.1)
PLAIN_ADA = {"policy": "ada", "strategy": None}
MAIN = "main setting"


@dataclass(frozen=True)
class Shape:
    men: int
    seats: int = 10  # that each woman has
    men_per_seat: float = 1
    correlation: float = 0.5


def shapes(men: int) -> dict[str, Shape]:
    usual = Shape(men)
    return {
        MAIN: usual,
        "correlation 0.25": replace(usual, correlation=0.25),
        "correlation 0.75": replace(usual, correlation=0.75),
        "1.2 men a seat": replace(usual, men_per_seat=1.2),
        "30 seats each": replace(usual, seats=30),
        "3 seats each": replace(usual, seats=3),
    }


def two_years(shape: Shape, seed: int) -> tuple[mk.Market, dict[str | int, int]]:
    """Return this year's market, and each woman's cutoff last year."""
    women = max(1, round(shape.men / shape.men_per_seat / shape.seats))
    both = mk.random_market(
        2 * shape.men, women, correlation=shape.correlation, capacity=shape.seats, seed=seed
    )
    everybody = list(both.men)
    last_year = cohort(both, everybody[: shape.men])
    this_year = cohort(both, everybody[shape.men :])

    cutoffs = {}
    for woman, partners in mk.simulate(last_year, "ada").ranks["women"].items():
        ranks = [last_year.women[woman].index(man) + 1 for man in partners]
        cutoffs[woman] = max(ranks) if len(ranks) == shape.seats else shape.men
    return this_year, cutoffs


def cohort(market: mk.Market, men: list[str | int]) -> mk.Market:
    """Return the market with only these men."""
    members = set(men)
    mens_lists = {man: market.men[man] for man in men}
    womens_lists = {}
    for woman, her_list in market.women.items():
        womens_lists[woman] = [man for man in her_list if man in members]
    seats = {woman: market.women.capacity(woman) for woman in market.women}
    return mk.Market(mens_lists, womens_lists, {"women": seats})


class Realist(mk.Strategy):
    """He gives up every woman whose cutoff last year was over `slack` ranks above him."""

    def __init__(self, shape: Shape, slack: int) -> None:
        self.shape = shape
        self.slack = slack
        self.within_reach: dict[str | int, set[str | int]] = {}  # the men who would ask each woman

    def choose(self, man: mk.Man) -> str | int | None:
        if not self.within_reach:  # each run has a fresh copy of the strategy
            self.read_cutoffs(man.model.seed)  # a sweep gives a market and its runs one seed
        while (woman := man.best_option) is not None:
            if man.name in self.within_reach[woman]:
                return woman
            man.give_up(woman)
        return None

    def read_cutoffs(self, seed: int) -> None:
        this_year, cutoffs = two_years(self.shape, seed)
        for woman, her_list in this_year.women.items():
            self.within_reach[woman] = set(her_list[: cutoffs[woman] + self.slack])


# The decorator makes each default an option, such as --size, and passes in `out` for saving files.
@mk.scenario
def main(out: mk.Output, size: int = 300, runs: int = 40, seed: int = 1) -> None:
    if size < 60:
        raise mk.MarketError("--size must be 60 or more, for there to be two women with 30 seats.")
    if runs < 4:
        raise mk.MarketError("--runs must be 4 or more: two markets to choose, and two to score.")
    rows_by_shape = {name: play(shape, runs, seed) for name, shape in shapes(size).items()}
    lines = {name: choose_and_score(rows) for name, rows in rows_by_shape.items()}
    table = pd.DataFrame.from_dict(lines, orient="index")

    rows = rows_by_shape[MAIN]
    measures = ["cost", "pairs", "blocking_pairs"]
    title = f"Last year's cutoffs beside plain ADA, with {size} men and 10 seats a woman"
    figure = plots.means(rows, measures, "strategy", baseline=PLAIN_ADA, costs=PRICES, title=title)
    out.save("last-years-cutoffs", figure, rows)
    out.save("last-years-cutoffs-choices", data=table.rename_axis("setting").reset_index())
    setting = (
        f"{size} men and as many seats, 10 to a woman, correlation 0.5, {runs} markets, seed {seed}"
    )
    report(table, rows, setting)


def play(shape: Shape, runs: int, seed: int) -> pd.DataFrame:
    """Return a row for each run: DA and ADA on each market, in order and at every slack."""

    def draw(seed: int) -> mk.Market:
        this_year, _ = two_years(shape, seed)
        return this_year

    slacks = [round(share * shape.men) for share in SLACKS]
    realists = {f"slack {slack}": Realist(shape, slack) for slack in slacks}
    return mk.sweep(
        market=draw,
        strategies=realists | {"in order": None},
        measures=["blocking_pairs"],
        runs=runs,
        seed=seed,
    )


def choose_and_score(rows: pd.DataFrame) -> dict[str, object]:
    """Return DA's cheapest stable design on half the markets, and how it does on the rest."""
    is_choosing = rows["run"] < rows["run"].nunique() // 2
    under_da = rows[is_choosing & (rows["policy"] == "da")]
    priced = mk.price_sweep(under_da, PRICES, across="strategy")
    chosen = priced.loc[priced["cheapest"], "strategy"].iloc[0]

    scoring = rows[~is_choosing].set_index("run")
    design = runs_of(scoring, "da", chosen)
    ada = runs_of(scoring, "ada", "in order")
    line: dict[str, object] = {"chosen": chosen}
    for name, prices in (("share", PRICES), ("share_if_cheap", CHEAP_WARNINGS)):
        line[name], line[f"{name}_ci"] = mk.ratio_of_means(prices.total(design), prices.total(ada))
    line["unstable"] = int((design["blocking_pairs"] > 0).sum())
    line["scored_on"] = len(design)
    return line


def runs_of(rows: pd.DataFrame, policy: str, strategy: str) -> pd.DataFrame:
    return rows[(rows["policy"] == policy) & (rows["strategy"] == strategy)]


def report(table: pd.DataFrame, rows: pd.DataFrame, setting: str) -> None:
    print("DA's chosen design, and its cost as a share of plain ADA's:")
    shown = {
        "chosen": table["chosen"],
        "all letters cost 1": shares(table, "share"),
        "a warning costs 0.1": shares(table, "share_if_cheap"),
        "unstable markets": table["unstable"].astype(str) + " of " + table["scored_on"].astype(str),
    }
    print(pd.DataFrame(shown).to_string())

    differences = mk.summarize(rows, ["pairs", "blocking_pairs"], baseline=PLAIN_ADA)
    no_slack = runs_of(differences, "da", "slack 0").iloc[0]
    line = table.loc[MAIN]
    print(
        f"\nFinding ({setting}): DA with {line['chosen']} costs {shares(table, 'share')[MAIN]} of "
        f"plain ADA, and leaves a blocking pair in {line['unstable']} of {line['scored_on']} fresh "
        f"markets. With no slack it leaves {-no_slack['pairs']:.1f} +/- {no_slack['pairs_ci']:.1f} "
        f"more seats empty, and {no_slack['blocking_pairs']:.0f} +/- "
        f"{no_slack['blocking_pairs_ci']:.0f} blocking pairs."
    )


def shares(table: pd.DataFrame, column: str) -> pd.Series:
    percent = "{:.0%}".format
    return table[column].map(percent) + " +/- " + table[f"{column}_ci"].map(percent)


if __name__ == "__main__":
    main()
