"""`market wages`, its plot, and sweeps of markets with wages."""

from pathlib import Path

import pytest

from market import MarketError, WageMarket, example, plots, random_wage_market, simulate
from market.presentation.plots.style import render
from market.presentation.plots.wages import core_bands, held_paths


def test_the_example_as_json(cli):
    outcome = cli("wages", "--json", "--trace", "--explain", "x", "--preemptive-price", 0)
    answer = outcome.json
    wages = [["a", "x", 4], ["b", "z", 0], ["c", "y", 2]]
    assert answer["da"]["wages"] == answer["ada"]["wages"] == wages
    assert (answer["da"]["proposals"], answer["ada"]["proposals"]) == (19, 17)
    assert answer["cheapest"] == "ada"
    assert answer["core"] == {
        "pairs": [["a", "x"], ["b", "z"], ["c", "y"]],
        "surplus": 23,
        "lowest": [["a", "x", 3], ["b", "z", 0], ["c", "y", 1]],
        "highest": [["a", "x", 12], ["b", "z", 4], ["c", "y", 5]],
    }
    assert "a offers x a wage of 0" in outcome.err
    assert "is matched with a at a wage of 4" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "said", "unsaid"),
    [
        ("--floors 3 --step 0.1", "6.1", "Outside"),
        ("--step 7", "move in steps of 7", "not shown"),
        ("--men-capacities 2", "core's range", "not shown"),
        ("--deadline 13", "The surplus is 17, against 23", "under DA and ADA"),
    ],
)
def test_the_text_says_how_a_run_differs_from_the_core(cli, arguments, said, unsaid):
    text = cli("wages", *arguments.split()).out
    assert said in text
    assert unsaid not in text


def test_there_is_no_core_with_capacities_on_both_sides(cli):
    outcome = cli("wages", "--capacities", 2, "--men-capacities", 2, "--json")
    assert outcome.json["core"] is None
    assert "core is not shown" in outcome.err


def test_files_are_checked_first_and_record_the_seed(cli):
    Path("log-ada.csv").write_text("mine")
    market = ["--random", 2, "--seed", 77, "--step", 100]
    arguments = ["wages", *market, "--out", "o.csv", "--log", "log.csv"]
    assert "--force" in cli(*arguments).err
    assert not Path("o.csv").exists()
    assert cli(*arguments, "--force").code == 0
    assert Path("o.csv").read_text().splitlines()[1].endswith(",77")
    assert "another market" in cli("wages", "--random", 2, "--check", "o.csv").err


def test_checking_an_answer(cli):
    Path("k.csv").write_text("a,x,3\nb,z,0\nc,y,1")
    assert cli("wages", "--check", "k.csv", "--json").json["stable"] is True
    Path("k.csv").write_text("a,x,2\nb,z,0\nc,y,1")
    outcome = cli("wages", "--check", "k.csv")
    assert outcome.code == 1
    assert "c and x block at a wage of 2.5" in outcome.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("wages --correlation 0.5", "only be used with --random"),
        ("wages --random 3 --floors 2", "--floors can only"),
        ("wages --floors nan", "finite"),
        ("wages --check k.csv --deadline 3", "--deadline can only"),
        ("sweep --size 3 --step 10 --list-length 2", "--list-length can only"),
        ("sweep --size 3 --step 10 --pace 1,0.5", "not --pace"),
        ("tune --size 3 --step 10", "No such option"),
    ],
)
def test_what_does_not_apply_is_refused(cli, arguments, message):
    outcome = cli(*arguments.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_a_sweep_over_steps_adds_its_measures(cli):
    arguments = "sweep --size 3 --step 50,100 --runs 2 --jobs 1 --measure surplus --json"
    summary = cli(*arguments.split()).json["summary"]
    assert [row["step"] for row in summary] == [50, 50, 100, 100]
    assert all(row["surplus"] > row["mean_wage"] >= 0 for row in summary)


@pytest.mark.parametrize("propose", ["men", "women"])
def test_the_plotted_paths_end_at_the_runs_wages(propose):
    market = random_wage_market(5, 3, step=100, capacity=2, seed=1)
    result = simulate(market, "ada", propose=propose)
    ends = {}
    for worker, paths in held_paths(result, as_gains=False).items():
        ends |= {(path[-1].firm, worker): path[-1].level for path in paths if path[-1].firm}
    assert ends == result.wages


def test_with_floors_that_differ_the_plot_has_gains_and_names_stay_text():
    market = WageMarket({"$a^$": {"$x_$": 12}, "b": {"$x_$": 8}}, [[3], [0]])
    assert core_bands(market, as_gains=True) == {"$x_$": (8, 9)}
    figure = plots.wages_by_round(simulate(market))
    assert figure.axes[0].get_ylabel() == "wage less floor"
    assert figure.axes[0].lines[-1].get_ydata()[-1] == 8
    render(figure, "svg")  # matplotlib would refuse these names as mathematics


def test_the_plot_refuses_a_market_of_lists():
    with pytest.raises(MarketError, match="WageMarket"):
        plots.wages_by_round(simulate(example()))


def test_a_workers_bar_covers_each_of_her_jobs():
    for values in ([[9], [4], [1]], [[4], [9], [1]]):
        market = WageMarket(values, capacities={"women": 2})
        assert core_bands(market, as_gains=False) == {0: (1, 9)}
