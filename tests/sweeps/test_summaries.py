"""Summaries say what they count, and pair what can be paired."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from market import (
    DA,
    Costs,
    MarketError,
    cheapest_by_price,
    plots,
    price_sweep,
    random_market,
    ratio_of_means,
    summarize,
    sweep,
    tune,
)


@pytest.fixture(scope="module")
def rows():
    return sweep(
        [8, 12], correlation=0.5, policies=["ada", "da", "partial:0.5"], runs=6, curves=True
    )


def test_missing_values_are_counted_and_announced(rows):
    holed, notes = rows.assign(x=rows.rounds.where(rows.run < 4)), []
    line = summarize(holed, ["x", "rounds"], report=notes.append).iloc[0]
    assert (line.markets, line.x_markets, line.rounds_markets) == (4, 4, 6)
    kept = rows.query("men == 8 and policy == 'ada' and run < 4").rounds
    assert line.x + line.x_ci == pytest.approx(
        stats.ttest_1samp(kept, 0).confidence_interval().high
    )
    assert notes == ["Note: x has no value in 12 rows, left out of its means."]
    assert "x has no value in 12 runs" in plots.means(holed, "x").get_supxlabel()
    assert "rounds_markets" not in summarize(holed, "rounds")


def test_a_ratio_leaves_out_a_market_from_both_means(capsys):
    top, bottom = pd.Series([2, 4, np.nan, 7]), pd.Series([1, 2, 100, 3])
    assert ratio_of_means(top, bottom) == ratio_of_means(top.dropna(), bottom.drop(2))
    assert "left out 1 market" in capsys.readouterr().err
    assert ratio_of_means(top[:2], bottom[:2].set_axis([8, 9])) == (2, 0)


def test_mean_ranks_come_with_a_warning_if_fewer_were_placed(rows, cli):
    early = sweep(12, correlation=0.5, deadline=2, runs=3)
    unequal = sweep(12, list_length=3, policies=["da", "boston"], runs=9)
    for table, measure, warned in (
        (early, "men_rank", True),
        (unequal, "women_rank", True),
        (early, "rounds", False),
        (rows, "men_rank", False),
    ):
        notes = []
        summarize(table, measure, report=notes.append)
        assert ("whoever placed fewest" in " ".join(notes)) == warned
        for plot in (plots.means, plots.distributions):
            assert ("fewest" in plot(table, measure).get_supxlabel()) == warned
    assert "placed fewest" in cli("sweep", "--size", 9, "--deadline", 1, "--json").err


@pytest.mark.parametrize("baseline", ["da", "DA", DA()])
def test_differences_are_paired_market_by_market(rows, baseline):
    table = summarize(rows.sample(frac=1, random_state=1), "rounds", baseline=baseline)
    assert list(table.columns) == list(summarize(rows, "rounds").columns)
    for line in table.query("policy != 'da'").itertuples():
        wide = rows[rows.men == line.men].pivot(index="seed", columns="policy", values="rounds")
        expected = stats.ttest_rel(wide[line.policy], wide.da).confidence_interval()
        assert (line.rounds - line.rounds_ci, line.rounds + line.rounds_ci) == pytest.approx(
            expected
        )
    assert set(table.query("policy == 'da'").rounds) == {0}


def test_differences_pair_within_a_run_option_and_announce_the_unpaired():
    rows, notes = sweep(9, correlation=1, deadline=[1, None], runs=3), []
    rows.loc[rows.deadline.isna() & (rows.policy == "ada"), "rounds"] += 5
    table = summarize(rows[1:], "rounds", baseline="da", report=notes.append)
    ada = table.query("policy == 'ada'").sort_values("markets")
    assert ada[["markets", "rounds"]].values.tolist() == [[2, 0], [3, 5]]
    assert "left out 1 market with no row for the baseline" in notes[0]
    pooled = summarize(rows[rows.deadline.isna()], "rounds", by="men", baseline="da")
    assert pooled.rounds.tolist() == [5]
    with pytest.raises(MarketError, match="baseline 'boston' is not in the rows"):
        summarize(rows, baseline="boston")


def test_stated_settings_replace_the_guess(rows):
    tagged = rows.assign(n=rows.men, half=np.where(rows.run < 3, "a", "b"), odd=rows.run % 2)
    assert set(summarize(tagged).markets) == {3}
    for work in (summarize, price_sweep):
        assert set(work(tagged, settings=["n"]).markets) == {6}
        assert list(work(tagged, settings=["n", "odd"]).columns[:4]) == [
            "n",
            "odd",
            "policy",
            "markets",
        ]
    assert len(cheapest_by_price(tagged, [1], settings="n")) == 2
    for plot in (
        plots.means,
        plots.distributions,
        plots.relation,
        plots.final_pairs,
        plots.cost_map,
    ):
        assert "6 markets for each setting" in plot(tagged, settings=["men"]).get_supxlabel()
    assert len(plots.means(tagged, "rounds", "n", settings=["n"]).axes[0].lines) == 3
    assert "6 markets" in plots.frontier(tagged.query("n == 8"), settings=[]).get_supxlabel()


def test_stated_settings_pool_nothing_in_silence(rows):
    notes = []
    assert set(summarize(rows, settings=[], report=notes.append).markets) == {12}
    assert "pooled rows that differ in men" in notes[0]
    with pytest.raises(MarketError, match="also differ in deadline"):
        summarize(sweep(5, deadline=[98, 99], runs=2), settings=["men"])
    for settings, message in ((["man"], "Did you mean 'men'"), (["rounds"], "not a setting")):
        with pytest.raises(MarketError, match=message):
            summarize(rows, settings=settings)


def test_the_spread_is_the_prediction_interval_for_one_more_market():
    rows = sweep(10, runs=5).assign(preemptive_rejections=lambda rows: 10 * (rows.policy == "ada"))
    wide = rows.pivot(index="seed", columns="policy", values="proposals")
    prices = 2 * (wide.da - wide.ada) / 10
    expected = stats.t.ppf(0.975, 4) * prices.std() * np.sqrt(1 + 1 / 5)
    assert price_sweep(rows).break_even_spread[1] == pytest.approx(expected)


def test_a_plot_of_means_has_one_key_which_is_clear_of_the_data():
    rows = sweep([6, 9], correlation=[0, 0.5], attention=[None, 1], runs=2)
    figure = plots.means(rows, ["rounds", "pairs"])
    figure.draw_without_rendering()
    (key,) = [ax.get_legend() for ax in figure.axes if ax.get_legend()]
    assert not any(key.get_window_extent().overlaps(ax.bbox) for ax in figure.axes)
    assert key.get_window_extent().x1 <= figure.bbox.x1
    assert [text.get_text() for text in key.texts][:3] == [
        "DA",
        "ADA",
        "c = 0, attention = no limit",
    ]
    assert "2 markets for each setting" in figure.get_supxlabel()
    assert {line.get_linestyle() for line in plots.means(rows, x="attention").axes[0].lines} == {
        "None"
    }


def test_a_cost_map_names_the_policies_that_never_win():
    policies = ["da", "ada", "partial:0", "boston"]
    rows = sweep(12, correlation=[0, 0.5], policies=policies, runs=3)
    dear = rows.query("policy == 'da'").eval("proposals = 2 * proposals").assign(policy="dear")
    rows = pd.concat([rows, dear])
    names = {text.get_text() for text in plots.cost_map(rows).axes[0].get_legend().texts}
    assert {"DA", "ADA", "Partial(0): ties with DA"} <= names
    assert {"dear: never cheapest here", "Boston: not ranked"} <= names


def test_a_tunings_picture_gives_the_users_seed():
    caption = plots.frontier(tune(8, runs=2, trial_runs=3, seed=7)).get_supxlabel()
    assert "seed 7; 3 markets" in caption and "sweep seed" not in caption


def test_a_tunings_words_follow_its_fresh_markets():
    found = tune(20, Costs(preemptive=9), correlation=0.5, runs=3, trial_runs=2)
    assert "Use DA." in str(found)
    found.table.loc[1, ["saving_da", "saving_da_ci"]] = 0.05, 0.01
    assert "DA was chosen, but on fresh markets it costs more than ADA." in str(found)
    found.table["chosen"] = [False, False, False, True, False]
    found.table.loc[3, ["saving_da", "saving_da_ci"]] = 0.01, 0.02
    assert "shows no clear saving on DA." in str(found)


def test_only_a_lead_beyond_chance_is_clearly_cheapest(cli):
    rows = sweep(30, correlation=0.5, runs=6, seed=2, out="rows.csv")
    seen = set()
    for price in (0.05, 0.5, 0.6, 0.7, 0.8, 3):
        costs = Costs(preemptive=price)
        da, ada = (costs.total(rows[rows.policy == name]).to_numpy() for name in ("da", "ada"))
        is_clear = stats.ttest_rel(da, ada).pvalue < 0.05
        priced = price_sweep(rows, costs)
        assert priced.clearly_cheapest.tolist() == (priced.cheapest & is_clear).tolist()
        text = cli("price", "rows.csv", "--preemptive-price", price).out
        assert ("could be chance" not in text) == is_clear
        seen.add(is_clear)
    assert seen == {True, False}


def test_a_tuple_of_correlations_is_two_settings_with_a_note(capsys):
    rows = sweep(5, correlation=(0.2, 0.8), runs=1)
    assert rows.equals(sweep(5, correlation=[0.2, 0.8], runs=1))
    assert capsys.readouterr().err.count("write [(0.2, 0.8)]") == 1
    paired = sweep(5, correlation=[(0.2, 0.8)], runs=1)
    assert set(zip(paired.correlation, paired.women_correlation, strict=True)) == {(0.2, 0.8)}
    assert "Note" not in capsys.readouterr().err
    sweep(market=random_market, vary={"men": 5, "correlation": (0.2, 0.8)}, runs=1)
    assert "write [(0.2, 0.8)]" in capsys.readouterr().err


def test_a_tie_for_cheapest_is_judged_alike_in_any_order():
    rows = sweep(5, policies=["da", "ada", "partial:0.5"], runs=2)
    rows["proposals"] = [29, 10, 19, 31, 30, 21]  # two tie, and DA is always 10 above the last
    costs = Costs(direct=0, preemptive=0)
    for ordered in (rows, rows[::-1]):
        priced = price_sweep(ordered, costs)
        assert (priced.cheapest.sum(), priced.clearly_cheapest.sum()) == (2, 0)
