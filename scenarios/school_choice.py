"""In school choice, should there be one lottery or one for each school, and who should propose?

Students rank every school. Schools know only who is local, so a lottery breaks their ties.
"""

import math

import pandas as pd

import market as mk
from market import plots

RULES = ["lottery", "separate-lotteries"]


def against(one: pd.Series, separate: pd.Series, measure: str) -> str:
    """Set one lottery's mean beside separate ones', in words that follow the numbers."""
    difference = one[measure] - separate[measure]
    error = math.hypot(one[f"{measure}_ci"], separate[f"{measure}_ci"])
    if difference > error:
        words = "more than"
    elif difference < -error:
        words = "fewer than"
    else:
        words = "not clearly different from"
    return f"{one[measure]:.1f}%, {words} the {separate[measure]:.1f}% under separate ones"


@mk.scenario
def main(
    out: mk.Output, size: int = 600, schools: int = 20, runs: int = 100, seed: int = 1
) -> None:
    if min(size, schools, runs) < 2:
        raise mk.MarketError("--size, --schools and --runs must be 2 or more.")
    places = -(-size // schools)
    seats = places * schools
    students = [max(seats + extra, 1) for extra in (-10, -1, 0, 1, 10)]
    vary = {
        "men": students,
        "women": schools,
        "capacity": places,
        "correlation": 0.3,
        "ties": RULES,
    }
    measures = {
        "percent_first_choice": lambda run: 100 * (run.pair_ranks["men"] == 1).mean(),
        "percent_bottom_half": lambda run: 100 * (run.pair_ranks["men"] > schools / 2).mean(),
    }
    rows = mk.sweep(
        market=mk.school_market,
        vary=vary,
        policies="da",
        propose=["men", "women"],
        measures=measures,
        runs=runs,
        seed=seed,
    )
    rows = rows.rename(columns={"men": "students"})
    title = f"What placed students get, with {seats} seats (men are students)"
    out.save("school-choice", plots.means(rows, measures, "students", title=title), rows)

    print(rows.pivot_table(list(measures), ["propose", "students"], "ties").round(2).to_string())
    means = mk.summarize(rows, list(measures)).set_index(["propose", "students", "ties"])
    one = means.loc["men", seats, "lottery"]
    separate = means.loc["men", seats, "separate-lotteries"]
    first = means.percent_first_choice.xs("lottery", level="ties")
    gain = first["men"] - first["women"]
    print(
        f"\nFinding ({seats} students and seats, seed {seed}): when students propose, one lottery "
        f"gives their first choice to {against(one, separate, 'percent_first_choice')}. It leaves "
        f"in their bottom half {against(one, separate, 'percent_bottom_half')}.\nUnder one "
        f"lottery, proposing changes students' first choices by {gain[seats]:+.1f} points. It is "
        f"{gain[seats - 1]:+.1f} with a student fewer, and {gain[seats + 1]:+.1f} with one more."
    )


if __name__ == "__main__":
    main()
