"""Rows with recalls, and setting any two designs against each other."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from market import (
    Costs,
    Man,
    MarketError,
    Strategy,
    compare,
    is_stable,
    plots,
    price_sweep,
    random_market,
    read_sweep,
    simulate,
    summarize,
    sweep,
    traffic,
)

SHAPE = {"size": 24, "women": 20, "correlation": 0.5, "jobs": 1, "progress": False}
COSTS = Costs(preemptive=0.25, recall=3, refusal=7)


@pytest.fixture(scope="module")
def rows():
    return sweep(**SHAPE, leave=(0.2, 0), recall=[False, True], runs=12)


def run_of(row, **options):
    market = random_market(24, 20, correlation=0.5, seed=row.seed)
    return simulate(market, row.policy, seed=row.seed, **options)


def by_hand(rows):
    letters = rows.proposals + rows.direct_rejections + 0.25 * rows.preemptive_rejections
    return letters + 3 * rows.recalls + 7 * rows.refusals


def costs_of(rows, policy, recall):
    return by_hand(rows)[(rows.policy == policy) & (rows.recall == recall)].to_numpy()


def half_width(values):
    return stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)


def test_recalls_are_priced_and_split_by_payer():
    market = random_market(20, 30, correlation=0.5, seed=1)
    run = simulate(market, "ada", leave=(0, 0.2), propose="women", recall=True)
    assert run.recalls > run.refusals > 0
    paid = COSTS.split(run)
    assert paid["women"] == run.proposals + 7 * run.refusals
    assert paid["men"] == run.direct_rejections + 0.25 * run.preemptive_rejections + 3 * run.recalls
    by_side = traffic(run, COSTS).groupby("side")["cost"].sum()
    assert by_side.to_dict() == {"men": paid["men"], "women": paid["women"]}


def test_nothing_shows_recalls_without_the_option(cli):
    run = simulate(random_market(5), "ada", leave=0.2)
    assert (run.recalls, run.refusals) == (0, 0)
    shown = [
        run,
        run.counts,
        Costs(),
        Costs().bill(run),
        list(traffic(run)),
        cli("run", "--random", 5, "--json").json,
    ]
    assert "recall" not in str(shown)


def test_stable_runs_with_different_pairs_are_ranked_but_have_no_useful_rejections():
    differing = 0
    for seed in range(25):
        market = random_market(12, correlation=0.2, seed=seed)
        both = compare(market, ["ada", "boston"], leave=0.2, recall=True, seed=seed)
        assert ("boston" in both.ranked) == is_stable(market, both["boston"])
        assert "ada" in both.ranked
        if both["ada"].recalls:
            assert both.useful("ada") is both.wasted("ada") is None
        differing += both["ada"].pairs != both["da"].pairs
    assert differing > 0


def test_rows_count_recalls_under_a_format_of_their_own(rows, tmp_path):
    assert set(rows["format"]) == {4}
    for row in rows.head(8).itertuples():
        run = run_of(row, leave=(0.2, 0), recall=row.recall)
        assert (row.recalls, row.refusals) == (run.recalls, run.refusals)
    assert COSTS.total(rows).tolist() == by_hand(rows).tolist()
    priced = price_sweep(rows, COSTS).set_index(["policy", "recall"])
    assert priced.loc[("ada", True), "cost"] == pytest.approx(costs_of(rows, "ada", True).mean())
    assert priced.loc[("ada", True), "comparable"]
    assert np.isnan(priced.loc[("ada", True), "useful"])
    with pytest.raises(MarketError, match="lack `recalls`"):
        price_sweep(rows.drop(columns="recalls"))


def test_a_saved_sweep_can_gain_recalls(rows, tmp_path):
    path = tmp_path / "rows.csv"
    sweep(**SHAPE, leave=(0.2, 0), runs=12, out=path)
    grown = sweep(**SHAPE, leave=(0.2, 0), recall=[False, True], runs=12, out=path)
    order = ["run", "recall", "policy"]
    assert grown.sort_values(order, ignore_index=True).equals(
        rows.sort_values(order, ignore_index=True)
    )
    with pytest.raises(MarketError, match="different experiment"):
        sweep(**SHAPE, leave=(0.2, 0), runs=12, out=path)
    assert read_sweep(path).equals(grown)


@pytest.mark.parametrize("name", ["recall", "arrive", "turns", "arrive_by"])
def test_a_setting_of_ones_own_may_have_a_new_options_name(name, tmp_path):
    def draw(seed, **setting):
        return random_market(8, correlation=setting[name], seed=seed)

    measures = {"recalls": lambda run: 1000, "refusals": lambda run: 1000}
    arguments = {"market": draw, "vary": {name: [0.2, 0.9]}, "measures": measures, "jobs": 1}
    sweep(**arguments, runs=2, out=tmp_path / "rows.csv")
    own = sweep(**arguments, runs=3, out=tmp_path / "rows.csv")
    assert set(own["format"]) == {2}
    priced = price_sweep(own)
    assert priced["comparable"].all()
    assert priced["cost"].max() < 1000
    with pytest.raises(MarketError, match="cannot be paired"):
        price_sweep(own, across=name)
    with pytest.raises(MarketError, match="Rename yours"):
        sweep(**arguments, recall=True)


def test_a_baseline_may_be_any_design(rows):
    with_costs = rows.assign(cost=by_hand(rows)).sample(frac=1, random_state=1)
    table = summarize(with_costs, "cost", baseline={"policy": "ADA", "recall": False, "heed": 1})
    line = table.set_index(["policy", "recall"]).loc["da", True]
    differences = costs_of(rows, "da", True) - costs_of(rows, "ada", False)
    assert [line.cost, line.cost_ci] == pytest.approx([differences.mean(), half_width(differences)])

    line = summarize(with_costs, "cost", baseline={"recall": False}).set_index(["policy", "recall"])
    differences = costs_of(rows, "da", True) - costs_of(rows, "da", False)
    assert line.loc[("da", True), "cost"] == pytest.approx(differences.mean())


@pytest.mark.parametrize(
    ("baseline", "message"),
    [
        ({"correlation": 0.5}, "markets change with correlation"),
        ({"recal": True}, "Did you mean 'recall'"),
        ({"heed": 0.5}, "no setting 'heed'"),
        ({"leave": 0.3}, r"but the rows have \(0.2, 0.0\)"),
        ({"turns": False}, "Every row has the baseline's turns"),
        ({}, "needs a policy"),
    ],
)
def test_a_bad_baseline_is_refused(rows, baseline, message):
    with pytest.raises(MarketError, match=message):
        summarize(rows, "rounds", baseline=baseline)


def test_across_ranks_only_stable_designs_with_paired_intervals(rows):
    shuffled = rows.sample(frac=1, random_state=2)
    priced = price_sweep(shuffled, COSTS, across="recall").set_index(["policy", "recall"])
    assert sorted(priced.index[priced["comparable"]]) == [("ada", True), ("da", True)]
    [cheapest] = priced.index[priced["cheapest"]]
    [dearer] = priced.index[priced["comparable"] & ~priced["cheapest"]]
    extra = costs_of(rows, *dearer) - costs_of(rows, *cheapest)
    found = priced.loc[dearer, ["extra_cost", "extra_cost_ci"]].tolist()
    assert found == pytest.approx([extra.mean(), half_width(extra)])
    assert extra.mean() > 0


def test_sweeps_that_were_run_apart_can_be_joined_and_ranked(rows):
    without = sweep(**SHAPE, leave=(0.2, 0), runs=12)
    joined = pd.concat([without, rows[rows.recall]])
    columns = ["policy", "cost", "comparable", "cheapest"]
    together = price_sweep(rows, COSTS, across="recall")[columns]
    assert price_sweep(joined, COSTS, across="recall")[columns].equals(together)


class Quitter(Strategy):
    def choose(self, man):
        for woman in man.options[1:]:
            man.give_up(woman)
        return man.best_option


class Copycat(Strategy):
    pass


def ranked_strategies(rows, notes):
    priced = price_sweep(rows, across="strategy", report=notes.append)
    return set(priced.loc[priced["comparable"], "strategy"])


def test_a_strategy_that_does_less_is_never_ranked_whatever_it_is_called():
    strategies = {"in order": Quitter(), "copy": Copycat(), "plain": None}
    notes = []
    assert ranked_strategies(sweep(**SHAPE, strategies=strategies, runs=4), notes) == {
        "copy",
        "plain",
    }
    assert not notes


def test_older_rows_with_strategies_go_by_clues_and_say_so(tmp_path):
    arguments = SHAPE | {"strategies": [Quitter(), Copycat(), None], "out": tmp_path / "rows.csv"}
    older = sweep(**arguments, runs=3).drop(columns="stable_among_those_there")
    older.to_csv(arguments["out"], index=False)
    for rows in (older, sweep(**arguments, runs=4)):
        notes = []
        assert ranked_strategies(rows, notes) == {"Copycat", "in order"}
        assert "DA, Copycat; ADA, Copycat." in notes[0]
    assert ranked_strategies(older[older.strategy != "in order"], notes) == set()
    assert "none is ranked" in notes[-1]


@pytest.mark.parametrize("patience", [3, 10**6])
def test_a_design_is_not_ranked_for_making_more_people_quit(patience):
    class Impatient(Man):
        def propose(self):
            if self.round >= patience:
                self.remove()
            else:
                super().propose()

    options = {"turns": [False, True], "leave": 0.2, "recall": True, "man_class": Impatient}
    priced = price_sweep(sweep(**SHAPE, **options, policies="da", runs=3), across="turns")
    assert priced["comparable"].tolist() == [True, patience > 3]


@pytest.mark.parametrize("step", [1, -1])
def test_the_fullest_market_says_who_must_be_there_whatever_the_order(step):
    options = {"leave": [0.4, 0.2][::step], "deadline": [10, 500][::step], "recall": True}
    rows = sweep(**SHAPE, **options, arrive=0.3, arrive_by=30, runs=2)
    notes = []
    priced = price_sweep(rows, across=["leave", "deadline"], report=notes.append)
    assert (
        priced.loc[priced["comparable"], ["leave", "deadline"]].to_numpy().tolist()
        == [[0.2, 500]] * 2
    )
    assert "same people as DA, deadline 500, leave 0.2" in notes[0]


def test_no_strategy_speaks_for_the_others_if_none_is_stable():
    rows = sweep(**SHAPE, strategies={"in order": Quitter(), "plain": None}, leave=(0.4, 0), runs=6)
    assert ranked_strategies(rows, notes=[]) == set()


def test_with_no_stable_design_the_output_says_what_is_ranked(cli):
    options = ["--size", 10, "--correlation", 0.5, "--leave", 0.3, "--heed", "1,0.5", "--runs", 8]
    printed = cli("sweep", *options, "--measure", "blocking_pairs", "--across", "heed")
    assert (
        "no design is known to finish stable, so those are ranked that end like DA" in printed.err
    )
    assert "like DA, heed 1, which may be unstable: ADA" in printed.out


def test_designs_with_other_people_are_not_ranked_even_at_a_price():
    options = {"leave": [0, 0.2], "arrive": [0, (0.3, 0)], "deadline": [None, 3], "recall": True}
    rows = sweep(**SHAPE, **options, policies="da", measures="unmatched", runs=2)
    priced = price_sweep(rows, Costs(unmatched=9), across=["leave", "arrive", "deadline"])
    for row in priced.itertuples():
        all_came = row.arrive == 0 or row.deadline is None
        assert row.comparable == (row.leave == 0 and all_came)


def test_either_side_proposing_can_be_ranked():
    rows = sweep(12, propose=["men", "women"], policies=["da", "boston"], runs=6, jobs=1)
    priced = price_sweep(rows, across="propose")
    assert priced["comparable"].tolist() == [True, False, True, False]
    assert priced["cheapest"].sum() == 1


def test_the_commands_rank_across_and_draw(cli, tmp_path):
    saved = tmp_path / "rows.csv"
    options = ["--size", 12, "--leave", "0,0.25:0", "--recall", "off,on", "--runs", 4, "--jobs", 1]
    swept = cli(
        "sweep", *options, "--across", "recall", "--out", saved, "--plot", tmp_path / "a.png"
    )
    assert swept.out.count("Cheapest on average") == 2
    assert "not known to finish stable: DA, no recalls; ADA, no recalls." in swept.out
    assert cli("price", saved, "--across", "recall", "--plot", tmp_path / "b.png").out == swept.out
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()
    assert "exists" in cli("price", saved, "--plot", tmp_path / "b.png").err
    assert "--across must be" in cli("sweep", *options, "--across", "heed").err


def test_means_draws_differences_and_marks_what_is_not_ranked(rows):
    baseline = {"policy": "da", "recall": True}
    [ax] = plots.means(rows, "cost", baseline=baseline, costs=COSTS).axes
    assert [tick.get_text() for tick in ax.get_xticklabels()] == ["no recalls", "recalls"]
    [ada] = [line for line in ax.lines if line.get_label() == "ADA"]
    expected = [
        (costs_of(rows, "ada", on) - costs_of(rows, "da", True)).mean() for on in (False, True)
    ]
    assert list(ada.get_ydata()) == pytest.approx(expected)
    hollow = [line for line in ax.lines if line.get_markerfacecolor() == "white"]
    assert [np.round(line.get_xdata()).tolist() for line in hollow] == [[0], [0]]


def test_one_sides_share_is_a_number_on_the_axis():
    rows = sweep(10, leave=[0, (0.1, 0), (0.3, 0)], runs=2, jobs=1)
    [ax] = plots.means(rows, "rounds", "leave").axes
    assert ax.get_xlabel() == "share of men who leave"
    assert list(ax.lines[0].get_xdata()) == [0, 0.1, 0.3]


def test_a_policy_has_one_colour_whatever_it_is_drawn_with():
    margins = [f"margin:{gap / 20}" for gap in range(1, 12)]
    names = [*margins, "standing:1:0", "standing:1:0.1", "boston", "adaptive-boston"]
    rows = sweep(4, policies=names, runs=2, jobs=1)
    for some in (rows, rows.iloc[::-1], rows[rows.policy.isin(names[5:])]):
        colours = [line.get_color() for line in plots.means(some).axes[0].lines]
        assert colours == [plots.policy_colour(name) for name in some.policy.unique()]
        assert len(set(colours)) == len(colours)
