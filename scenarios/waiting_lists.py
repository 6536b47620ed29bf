"""As more men drop out, how long a waiting list is cheapest, and when is ADA no longer quicker?

With recalls, a woman offers a freed place to the men whom she rejected, so every run ends stable.
Under Margin(gap) she spares the men just below the one she holds: a share `gap` of her list. Of
those, she will call only men who asked her. Further down she calls blindly, and most refuse. A gap
of 0 is ADA, and a gap of 1 is DA. Half the markets choose the gap, and the other half score it.

The prices are only an example, and the answer depends on them. Put in your own.
"""

from dataclasses import replace
from typing import Any

import pandas as pd

import market as mk
from market import plots

GAPS = [0, 0.1, 0.2, 0.3, 0.4, 0.6, 1]
SHARES = [0, 0.05, 0.1, 0.15, 0.2, 0.3]  # of the men, who leave
REPORTED_SHARE = 0.2  # the one whose savings are in the finding
PRICES = mk.Costs(preemptive=0.25)  # every other letter costs 1

MAIN = "main setting"
OTHER_PRICES = {
    "pre-emption costs 0.1": replace(PRICES, preemptive=0.1),
    "pre-emption costs 1": replace(PRICES, preemptive=1),
    "a recall costs 5": replace(PRICES, recall=5),
    "a round costs 10": replace(PRICES, round=10),
}


def markets(places: int) -> dict[str, dict[str, Any]]:
    """Return the arguments of `sweep` for each kind of market."""
    usual = {"size": round(1.2 * places), "women": places, "correlation": 0.5}
    schools = {
        "size": 6 * places,
        "women": 20,
        "capacity": max(1, places // 4),
        "list_length": 6,
        "correlation": [(0.25, 0.5)],
    }
    return {
        MAIN: usual,
        "correlation 0.25": usual | {"correlation": 0.25},
        "correlation 0.75": usual | {"correlation": 0.75},
        "1.1 men a place": usual | {"size": round(1.1 * places)},
        "1.35 men a place": usual | {"size": round(1.35 * places)},
        "leavers go by round 50": usual | {"leave_by": 50},
        "schools": schools,
    }


# The decorator makes each default an option, such as --size, and passes in `out` for saving files.
@mk.scenario
def main(out: mk.Output, size: int = 100, runs: int = 24, seed: int = 1) -> None:
    if size < 10:
        raise mk.MarketError("--size must be 10 or more, for one man in twenty to be somebody.")
    if runs < 4:
        raise mk.MarketError("--runs must be 4 or more: two markets to choose, and two to score.")
    rows_by_market = {name: play(shape, runs, seed) for name, shape in markets(size).items()}
    rows = rows_by_market[MAIN]
    choices = {name: choose_and_score(each, PRICES) for name, each in rows_by_market.items()}
    choices |= {name: choose_and_score(rows, prices) for name, prices in OTHER_PRICES.items()}
    leads = {name: adas_lead(each) for name, each in rows_by_market.items()}

    draw(out, rows)
    out.save("waiting-lists-choices", data=pd.concat(choices, names=["setting"]).reset_index())
    out.save("waiting-lists-leads", data=pd.concat(leads, names=["setting"]).reset_index())
    setting = (
        f"{rows['men'].iloc[0]} men, {size} places, correlation 0.5, leavers go by round 10; "
        f"a pre-emptive rejection costs {PRICES.preemptive:g}, and any other letter 1; "
        f"{runs} markets, seed {seed}"
    )
    report(choices, leads, setting)


def play(shape: dict[str, Any], runs: int, seed: int) -> pd.DataFrame:
    """Return a row for each run: every gap on each market, with each share of men leaving."""
    return mk.sweep(
        **shape,
        policies=[policy_for(gap) for gap in GAPS],
        leave=[(share, 0) for share in SHARES],  # the men's share and the women's
        recall=True,
        runs=runs,
        seed=seed,
    )


def policy_for(gap: float) -> mk.Policy:
    if gap == 0:
        return mk.ADA()
    if gap == 1:
        return mk.DA()
    return mk.Margin(gap)


def by_gap(rows: pd.DataFrame, share: float, values: pd.Series) -> pd.DataFrame:
    """Return the values at one share of leavers, with a row for each market and a column a gap."""
    gaps = {policy_for(gap).name: gap for gap in GAPS}
    table = rows.assign(value=values, gap=rows["policy"].map(gaps))
    at_this_share = table[table["leave"].isin([(share, 0)])]
    return at_this_share.pivot(index="run", columns="gap", values="value")


def choose_and_score(rows: pd.DataFrame, prices: mk.Costs) -> pd.DataFrame:
    """Return, for each share, the cheapest gap on half the markets and its saving on the rest."""
    lines = []
    for share in SHARES:
        costs = by_gap(rows, share, prices.total(rows))
        half = len(costs) // 2
        choosing = costs.iloc[:half]
        scoring = costs.iloc[half:]

        gap = choosing.mean().idxmin()
        ada = scoring[0]
        da = scoring[1]
        on_ada, on_ada_ci = mk.ratio_of_means(ada - scoring[gap], ada)
        on_da, on_da_ci = mk.ratio_of_means(da - scoring[gap], da)
        lines.append([share, gap, on_ada, on_ada_ci, on_da, on_da_ci])
    columns = ["leave", "gap", "on_ada", "on_ada_ci", "on_da", "on_da_ci"]
    return pd.DataFrame(lines, columns=columns).set_index("leave")


def adas_lead(rows: pd.DataFrame) -> pd.DataFrame:
    """Return, for each share, DA's rounds less ADA's, market by market."""
    table = mk.summarize(rows, "rounds", baseline="ada").query("policy == 'da'")
    table["leave"] = [of_men for of_men, _of_women in table["leave"]]
    return table.set_index("leave")[["rounds", "rounds_ci"]]


def draw(out: mk.Output, rows: pd.DataFrame) -> None:
    shown = rows[rows["policy"].isin(["ada", "margin:0.1", "margin:0.2", "margin:0.4", "da"])]
    measures = ["cost", "recalls", "rounds"]
    figure = plots.means(shown, measures, costs=PRICES, title="What a waiting list buys")
    out.save("waiting-lists", figure, rows)  # as waiting-lists.png and waiting-lists.csv


def report(choices: dict[str, pd.DataFrame], leads: dict[str, pd.DataFrame], setting: str) -> None:
    shares = [f"{share:.0%}" for share in SHARES]
    print("The chosen gap and its saving on ADA, by the share of men who leave:")
    cells = {name: table.apply(show_choice, axis="columns") for name, table in choices.items()}
    print(pd.DataFrame(cells).transpose().to_string(header=shares))
    print("\nADA's lead over DA, in rounds:")
    cells = {name: table.apply(show_lead, axis="columns") for name, table in leads.items()}
    print(pd.DataFrame(cells).transpose().to_string(header=shares))

    gaps = ", ".join(f"{gap:g}" for gap in choices[MAIN]["gap"])
    reported = choices[MAIN].loc[REPORTED_SHARE]
    neighbours = [table["gap"] for name, table in choices.items() if name != MAIN]
    growing = sum(gaps.iloc[-1] > gaps.iloc[0] for gaps in neighbours)
    print(
        f"\nFinding ({setting}): with {', '.join(shares)} of men leaving, the gaps chosen as "
        f"cheapest are {gaps}. With {REPORTED_SHARE:.0%} leaving, the chosen gap saves "
        f"{reported['on_ada']:.0%} +/- {reported['on_ada_ci']:.0%} on ADA and "
        f"{reported['on_da']:.0%} +/- {reported['on_da_ci']:.0%} on DA. The last gap is wider than "
        f"the first at {growing} of {len(neighbours)} neighbouring settings."
    )
    first_losses = [f"{name}: {first_loss(table)}" for name, table in leads.items()]
    print(
        f"The least share at which ADA is clearly slower than DA is, for {'; '.join(first_losses)}."
    )


def show_choice(line: pd.Series) -> str:
    if line["gap"] == 0:
        return "0 (ADA)"
    return f"{line['gap']:g} ({line['on_ada']:.0%} +/- {line['on_ada_ci']:.0%})"


def show_lead(line: pd.Series) -> str:
    return f"{line['rounds']:.0f} +/- {line['rounds_ci']:.0f}"


def first_loss(leads: pd.DataFrame) -> str:
    losses = leads[leads["rounds"] + leads["rounds_ci"] < 0]
    return "none" if losses.empty else f"{losses.index[0]:.0%}"


if __name__ == "__main__":
    main()
