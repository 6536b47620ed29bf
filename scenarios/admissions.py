"""In a national admissions round like Parcoursup, how many days do ranked wishes save?

Programmes make offers down their lists, and a round is a day. With ranked wishes, an offer deletes
the candidate's wishes below it, which is ADA. Without, she stays on every list and refuses each
offer as it comes, which is DA. The candidates are the model's men and the programmes its women.

A run cannot end before its last leaver goes, so we count the days until 95% of the final pairs
have met. docs/findings.md says how this model differs from the real Parcoursup.

With --france it has France's numbers of candidates and programmes, and takes some minutes.
"""

from dataclasses import asdict
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

import market as mk
from market import plots

PROGRAMMES = 40
CANDIDATES_PER_SEAT = 1.25
WISHES = 10
CORRELATION = (0.25, 0.75)  # the candidates' and the programmes', who all read the same grades
DELAY = 2  # the most days that an offer takes, and the most that its answer takes
LEAVE = 0.1  # the share of candidates who leave
LEAVE_BY = 30
PERCENTS = [90, 95, 99]  # of the final pairs; the finding is about 95

# The share of about 812,000 candidates who had had an offer on 23 May, 30 May and 20 July 2018,
# before ranking was compulsory. These are the ministry's figures, as transcribed in the repository
# mvy/parcoursup_statistics.
OFFERED_IN_2018 = {1: 0.537, 8: 0.691, 59: 0.854}
NOT_FITTED = "France's figures are context: nothing was fitted to them."

FRANCE = {"men": 900_000, "women": 20_000, "capacity": 36, "list_length": WISHES}
SKEW = 0.5  # of the programmes' popularity, in France

MAIN = "main setting"
WITHDRAWALS = "programmes withdraw instead"
COLOURS = {"unranked": plots.policy_colour("da"), "ranked": plots.policy_colour("ada")}


def settings(size: int) -> dict[str, dict[str, Any]]:
    """Return the sweep's arguments for the main setting and each of its neighbours, by name."""
    seats = round(size / CANDIDATES_PER_SEAT / PROGRAMMES)
    usual = {
        "size": size,
        "women": PROGRAMMES,
        "capacity": seats,
        "list_length": WISHES,
        "correlation": [CORRELATION],
        "delay": DELAY,
        "leave": (LEAVE, 0),
        "leave_by": LEAVE_BY,
        "policies": {"unranked": "da", "ranked": "ada"},
    }
    half_on_ada = {f"m{number}": "ada" for number in range(1, size // 2 + 1)}
    changes: dict[str, dict[str, Any]] = {
        MAIN: {},
        "nobody leaves": {"leave": 0},
        "leavers go by day 60": {"leave_by": 60},
        "delay of up to 1 day": {"delay": 1},
        "delay of up to 4 days": {"delay": 4},
        "5 wishes": {"list_length": 5},
        "15 wishes": {"list_length": 15},
        "candidates' correlation 0.5": {"correlation": [(0.5, CORRELATION[1])]},
        "programmes' correlation 0.5": {"correlation": [(CORRELATION[0], 0.5)]},
        "both correlations 0.5": {"correlation": 0.5},
        "twice the candidates and programmes": {"size": 2 * size, "women": 2 * PROGRAMMES},
        "half drop worse wishes unprompted": {
            "policies": {"unranked": half_on_ada, "ranked": "ada"}
        },
        WITHDRAWALS: {"leave": (0, LEAVE)},
    }
    return {name: usual | change for name, change in changes.items()}


def settings_in_france() -> dict[str, dict[str, Any]]:
    """Return the same at France's size. There, correlated lists would leave most seats unwanted."""
    market = FRANCE | {"skew": SKEW, "correlation": CORRELATION[1]}
    usual = {
        "market": mk.popularity_market,
        "vary": market,
        "jobs": 1,  # a worker would first repeat a market, and there are too few to gain by that
        "delay": DELAY,
        "leave": (LEAVE, 0),
        "leave_by": LEAVE_BY,
        "policies": {"unranked": "da", "ranked": "ada"},
    }
    changes: dict[str, dict[str, Any]] = {
        MAIN: {},
        "delay of up to 1 day": {"delay": 1},
        "5 wishes": {"vary": market | {"list_length": 5}},
        "skew 0.25": {"vary": market | {"skew": 0.25}},
        "skew 0.75": {"vary": market | {"skew": 0.75}},
        WITHDRAWALS: {"leave": (0, LEAVE)},
    }
    return {name: usual | change for name, change in changes.items()}


def days_until(result: mk.Result) -> list[int]:
    """Return the day by which each of the `PERCENTS` of the final pairs had met."""
    days = []
    for percent in PERCENTS:
        days_short = [share for share in result.final_pairs_by_round if share < percent / 100]
        days.append(len(days_short) + 1)
    return days


def offered(result: mk.Result) -> list[float]:
    """Return the share of candidates who had been sent an offer by each day of 2018's figures."""
    shares = []
    for day in OFFERED_IN_2018:
        # A log would say, but is vast in France. So the run is played again, and closed on the day.
        options = asdict(result.conditions)
        options.update(deadline=day, seed=result.policy_seed)
        so_far = mk.simulate(
            result.market, result.policy, propose="women", engine="compiled", **options
        )
        # Whoever was sent an offer holds one, has one on the way, or had one when she left.
        candidates = {candidate for candidate, _ in so_far.pairs + so_far.waiting + so_far.lapsed}
        shares.append(len(candidates) / len(result.market.men))
    return shares


def ends_right(result: mk.Result) -> bool:
    """Whether the pairs are those that DA would find if the leavers had never come."""
    afresh = mk.simulate(result.remaining, "da", propose="women", engine="compiled")
    # If the same candidates are placed, each at the same wish, the pairs are the same.
    same_wishes = result.pair_ranks["men"].tolist() == afresh.pair_ranks["men"].tolist()
    return same_wishes and result.unmatched == afresh.unmatched


DAYS = tuple(f"days_to_{percent}" for percent in PERCENTS)
OFFERED = tuple(f"offered_by_{day}" for day in OFFERED_IN_2018)


# The decorator makes each default an option, such as --size, and passes in `out` for saving files.
@mk.scenario
def main(
    out: mk.Output, size: int = 1000, runs: int = 12, seed: int = 1, france: bool = False
) -> None:
    if size < 50:
        raise mk.MarketError("--size must be 50 or more, for each programme to have a seat.")
    if runs < 2:
        raise mk.MarketError("--runs must be 2 or more, to give an interval.")
    if france:
        runs = max(2, runs // 4)  # markets this large differ little
    sweeps = {}
    for name, arguments in (settings_in_france() if france else settings(size)).items():
        measures: dict[Any, Any] = {
            DAYS: days_until,
            "ends_right": ends_right,
            "blocking_pairs": lambda result: mk.count_blocking_pairs(result.market, result),
        }
        if name == MAIN:
            measures[OFFERED] = offered
        sweeps[name] = mk.sweep(
            **arguments, propose="women", measures=measures, curves=True, runs=runs, seed=seed
        )
    table = pd.DataFrame([summary(rows) for rows in sweeps.values()], index=list(sweeps))

    first = sweeps[MAIN].iloc[0]
    tastes = f"correlations {CORRELATION[0]} and {CORRELATION[1]}"
    if france:
        tastes = f"a skew of {SKEW} and a programmes' correlation of {CORRELATION[1]}"
    setting = (
        f"{first['men']:,} candidates with {WISHES} wishes, {first['women']:,} programmes of "
        f"capacity {first['capacity']}, {tastes}, up to {DELAY} days each way, "
        f"{LEAVE:.0%} leave by day {LEAVE_BY}, {runs} markets, seed {seed}"
    )
    draw(out, sweeps[MAIN], table, setting)
    report(sweeps[MAIN], table, setting)


def summary(rows: pd.DataFrame) -> dict[str, float]:
    """Return one setting's means. Savings are taken market by market, with 95% intervals."""
    line = rows.groupby("policy")["days_to_95"].mean().to_dict()

    extra_days = mk.summarize(rows, DAYS, baseline="ranked").set_index("policy").loc["unranked"]
    for percent in PERCENTS:
        line[f"saved_{percent}"] = extra_days[f"days_to_{percent}"]
        line[f"saved_{percent}_ci"] = extra_days[f"days_to_{percent}_ci"]

    line["runs"] = len(rows)
    line["runs_ending_right"] = rows["ends_right"].sum()
    blocking = rows.groupby("policy")["blocking_pairs"].mean()
    line["blocking_unranked"] = blocking["unranked"]
    line["blocking_ranked"] = blocking["ranked"]
    return line


def offers_beside_2018(rows: pd.DataFrame) -> pd.DataFrame:
    shares = {}
    for policy in COLOURS:
        shares[policy] = rows.loc[rows["policy"] == policy, list(OFFERED)].mean().tolist()
    shares["France, 2018"] = list(OFFERED_IN_2018.values())
    return pd.DataFrame.from_dict(shares, orient="index", columns=list(OFFERED_IN_2018))


def draw(out: mk.Output, rows: pd.DataFrame, table: pd.DataFrame, setting: str) -> None:
    title = "What ranked wishes save"
    figure, axes = plots.panels(3, title, width=4.2, height=4.2, width_ratios=[4, 3, 3])
    draw_final_pairs(axes[0], rows)
    draw_offers(axes[1], offers_beside_2018(rows))
    draw_savings(axes[2], table.drop(WITHDRAWALS))
    plots.note(figure, f"Main setting: {setting}. 95% intervals.\n{NOT_FITTED}")
    out.save("admissions", figure, table.reset_index(names="setting"))  # a row for each setting
    out.save("admissions-runs", data=rows)  # a row for each run of the main one


def draw_final_pairs(ax: Axes, rows: pd.DataFrame) -> None:
    for policy, colour in COLOURS.items():
        curve = mk.final_pairs_curve(rows[rows["policy"] == policy])
        low = curve["share"] - curve["share_ci"]
        high = curve["share"] + curve["share_ci"]
        ax.plot(curve["round"], curve["share"], color=colour, label=f"{policy} wishes")
        ax.fill_between(curve["round"], low, high, color=colour, alpha=0.2, linewidth=0)
    ax.axhline(0.95, color="grey", linestyle=":", label="95%")
    ax.set(xlabel="day", title="Final pairs that have met", ylim=(0, 1.02))
    ax.yaxis.set_major_formatter("{x:.0%}")
    ax.legend(frameon=False, loc="lower right")


def draw_offers(ax: Axes, offers: pd.DataFrame) -> None:
    colours = [*COLOURS.values(), "#bbbbbb"]
    offers.transpose().plot.bar(ax=ax, color=colours, rot=0, width=0.75)
    ax.set(xlabel="day", title="Candidates who have had an offer", ylim=(0, 1.02))
    ax.yaxis.set_major_formatter("{x:.0%}")
    ax.legend(frameon=False, loc="upper left")


def draw_savings(ax: Axes, table: pd.DataFrame) -> None:
    ax.barh(table.index, table["saved_95"], xerr=table["saved_95_ci"], color="#9ecae1")
    ax.invert_yaxis()
    ax.grid(visible=False, axis="y")
    ax.set(xlabel="days", title="Days saved in reaching 95%")


def report(rows: pd.DataFrame, table: pd.DataFrame, setting: str) -> None:
    print("Days until 95% of final pairs have met, and days saved in reaching 90%, 95% and 99%:")
    columns = ["unranked", "ranked", "saved_90", "saved_95", "saved_95_ci", "saved_99"]
    print(table[columns].round(1).to_string())

    print("\nThe share of candidates who have had an offer, by day:")
    print(offers_beside_2018(rows).round(3).to_string())
    print(NOT_FITTED)

    usual = table.loc[MAIN]
    withdrawals = table.loc[WITHDRAWALS]
    offers_stand = table.drop(WITHDRAWALS)
    saved = offers_stand["saved_95"].drop(MAIN)
    spread = f" +/- {usual['saved_95_ci']:.1f}"
    if usual["saved_95_ci"] == 0:  # days are whole, so that is no proof that chance plays no part
        spread = ", the same in every market"
    print(
        f"\nFinding ({setting}): 95% of final pairs have met by day {usual['ranked']:.1f} with "
        f"ranked wishes and day {usual['unranked']:.1f} without, "
        f"a saving of {usual['saved_95']:.1f} days{spread}. "
        f"At neighbouring settings it runs from {saved.min():.1f} ({saved.idxmin()}) "
        f"to {saved.max():.1f} ({saved.idxmax()}). "
        f"While no programme withdraws, {offers_stand['runs_ending_right'].sum():.0f} of "
        f"{offers_stand['runs'].sum():.0f} runs end with DA's pairs for those who stay. "
        f"If {LEAVE:.0%} of programmes withdraw instead, {withdrawals['runs_ending_right']:.0f} of "
        f"{withdrawals['runs']:.0f} do, and a market has {withdrawals['blocking_ranked']:.0f} "
        f"blocking pairs with ranked wishes and {withdrawals['blocking_unranked']:.0f} without."
    )


if __name__ == "__main__":
    main()
