"""In school choice, should there be one lottery or one for each school, and who should propose?

Students rank every school. Schools know only who is local, so a lottery breaks their ties.
"""

import market as mk
from market import plots

RULES = ["lottery", "separate-lotteries"]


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

    means = rows.pivot_table(list(measures), ["propose", "students"], "ties")
    first, bottom = (means[measure] for measure in measures)
    one, separate = first.loc["men", seats]
    bad_one, bad_separate = bottom.loc["men", seats]
    gain = (first.loc["men"] - first.loc["women"])["lottery"]
    print(means.round(2).to_string())
    print(
        f"\nFinding ({seats} students and seats, seed {seed}): when students propose, one lottery "
        f"gives {one:.1f}% their first choice against {separate:.1f}% under separate ones, but "
        f"leaves {bad_one:.1f}% in their bottom half against {bad_separate:.1f}%.\nUnder one "
        f"lottery, proposing adds {gain[seats]:.1f} points to students' first choices. That needs "
        f"exact balance: it adds {gain[seats - 1]:.1f} with a student fewer, and "
        f"{gain[seats + 1]:.1f} with one more."
    )


if __name__ == "__main__":
    main()
