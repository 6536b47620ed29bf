"""Every figure that is priced, summarised or drawn, worked out again from single runs."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from market import (
    Costs,
    Market,
    Partial,
    Strategy,
    assign,
    cheapest_by_price,
    cheapest_policy,
    compare,
    example,
    explain,
    final_pairs_curve,
    plots,
    price_sweep,
    random_market,
    simulate,
    summarize,
    sweep,
    tune,
)
from market.costs.pricing import Bill, price_ranges
from market.costs.usefulness import usefulness
from market.presentation.text.mechanisms import side_by_side
from market.presentation.text.sweeps import sweep_lines

COSTS = Costs(proposal=2, direct=3, preemptive=0.7, announcement=0.4, round=1.5)


def interval(values):
    return tuple(stats.ttest_1samp(values, 0).confidence_interval())


@pytest.fixture(scope="module")
def rows():
    return sweep(10, correlation=[0.2, 0.6], runs=5, curves=True)


def test_every_column_of_a_priced_sweep(rows):
    line = price_sweep(rows, COSTS).iloc[3]
    seeds = rows.query("correlation == 0.6 and policy == 'da'").seed
    runs = [compare(random_market(10, correlation=0.6, seed=seed), costs=COSTS) for seed in seeds]
    singly = pd.DataFrame(
        {
            "cost": both.totals["ada"],
            "useful": both.useful(),
            "proposals_saved": both["da"].proposals - both["ada"].proposals,
            "wasted": both.wasted(),
            "cost_without_waste": both.without_waste(),
            **{f"{count}_cost": cost for count, cost in COSTS.bill(both["ada"]).items()},
        }
        for both in runs
    )
    assert line[singly.columns].tolist() == pytest.approx(singly.mean().tolist())
    assert (line.cost - line.cost_ci, line.cost + line.cost_ci) == pytest.approx(
        interval(singly.cost)
    )
    for per, column in (("preemptive", "break_even"), ("announcement", "break_even_announcement")):
        da, ada = price_sweep(rows, COSTS.charging(per, line[column])).cost[2:]
        assert da == pytest.approx(ada)
        best = cheapest_by_price(rows, [0.3], COSTS, per).cost[1]
        assert best == pytest.approx(price_sweep(rows, COSTS.charging(per, 0.3)).cost[2:].min())


def test_the_interval_of_a_curve_of_final_pairs(rows):
    own = rows.query("correlation == 0.2 and policy == 'da'")
    markets = (random_market(10, correlation=0.2, seed=seed) for seed in own.seed)
    firsts = [simulate(market).final_pairs_by_round[0] for market in markets]
    point = final_pairs_curve(own).iloc[0]
    assert (point.share - point.share_ci, point.share + point.share_ci) == pytest.approx(
        interval(firsts)
    )


@pytest.mark.parametrize("x", ["correlation", "kind"])
def test_a_plot_draws_the_intervals(rows, x):
    named = rows.assign(kind=rows.correlation.map({0.2: "apart", 0.6: "alike"}))
    (ax,) = plots.means(named, "rounds", x, settings=[x]).axes
    heights = {y for path in ax.collections[0].get_paths() for _, y in path.vertices}
    ends = [interval(own.rounds) for _, own in rows.query("policy == 'da'").groupby("correlation")]
    assert sorted(heights) == pytest.approx(sorted(np.ravel(ends)))


@pytest.mark.parametrize("per", ["preemptive", "announcement"])
def test_a_cost_maps_colours_change_on_its_curve(rows, per):
    (ax,) = plots.cost_map(rows, COSTS, per=per).axes
    mesh = ax.collections[0]
    edges = mesh.get_coordinates()[:, 0, 1]
    for column, even in enumerate(ax.lines[0].get_ydata()):
        (change,) = np.flatnonzero(np.diff(mesh.get_array()[:, column, 0]))
        assert edges[change] < even < edges[change + 2]


def test_a_rejection_is_worth_sending_if_its_chance_of_saving_two_messages_pays():
    assert plots.usefulness(example(), COSTS).axes[0].lines[1].get_ydata()[0] == 0.7 / 5


def test_a_lead_is_judged_by_the_paired_difference(rows):
    da = rows.query("correlation == 0.2 and policy == 'da'")
    for extra, doubted in (([1, 1, 1, 1, 2], False), ([-9, 9, -9, 9, 6], True)):
        other = da.assign(policy="ada", proposals=da.proposals + extra)
        assert (
            "could be chance" in " ".join(sweep_lines(pd.concat([da, other]), COSTS))
        ) == doubted


def test_notes_count_markets_and_ignore_running_times():
    rows, notes = sweep(5, runs=3, policies=["da", "ada", "partial:0.5"]), []
    summarize(rows[1:], "rounds", baseline="da", report=notes.append)
    again = pd.concat([rows.assign(seconds=1.0), rows.assign(seconds=2.0)])
    summarize(again, "seconds", report=notes.append)
    assert "left out 1 market with" in notes[0] and "left out 9 repeated rows" in notes[1]


class Second(Strategy):
    def choose(self, man):
        return man.options[:2][-1]


def test_a_proposal_that_a_strategy_skips_unwarned_is_no_useful_rejection():
    both = compare(random_market(4, seed=84), "partial:0.5", strategy=Second())
    asked = [{m[2:] for m in run.log.filter(kind="proposal")} for run in both.results.values()]
    ((man, woman),) = asked[0] - asked[1]
    assert not len(both["partial:0.5"].log.filter(man=man, woman=woman))
    assert both.useful("partial:0.5") == 0


def test_each_run_is_set_beside_das_under_its_own_deadline():
    rows = sweep(5, runs=2, policies=["ada", "da"], strategies=Second(), deadline=[1, None])
    assert price_sweep(rows).comparable.tolist() == [False, False, True, True]


def test_the_cheapest_policy_is_for_the_side_that_proposes():
    market, costs = random_market(5, seed=0), Costs(preemptive=0.3)
    names = [cheapest_policy(market, costs, propose=side).name for side in ("men", "women")]
    assert names[0] != names[1] == compare(market, costs=costs, propose="women").cheapest


def test_of_many_ranges_a_verdict_gives_the_nearest():
    policies = ["ada", *(Partial(step / 20) for step in range(1, 20))]
    both = compare(random_market(100, correlation=0.5, seed=0), policies, engine="compiled")
    assert "Partial(0.05) is cheapest if" in both.at(Costs(preemptive=5)).verdict
    assert "Partial(0.05) is cheapest if" not in both.at(Costs(preemptive=0)).verdict


def test_a_policy_that_is_cheapest_at_one_price_alone_has_no_range():
    bills = [Bill("many", 0, 4), Bill("some", 2, 2), Bill("none", 4, 0)]
    assert price_ranges(bills) == [("many", 0, 1), ("none", 1, np.inf)]


def test_a_saving_is_a_share_of_the_cost_that_it_is_a_saving_on():
    table = tune(20, COSTS, runs=5, trial_runs=3).table.set_index("policy")
    for base in ("da", "ada"):
        shares = 1 - table.cost / table.cost[base]
        assert table[f"saving_{base}"].tolist() == pytest.approx(shares.tolist())


def test_a_gap_is_a_share_of_her_list():
    men = {"a": ["x"], "b": ["y"], "c": ["y", "x"], "d": ["y", "x"]}
    table = usefulness(Market(men, {"x": list("abcd"), "y": list("bcd")}))
    # x holds a, and warns b, c and d, who are 0, 1 and 2 quarters of her list below her cutoff.
    # Since b does not list her, he is not told.
    assert table.below[table.sent > 0].tolist() == [0.275, 0.525]


def test_a_man_who_only_waited_in_her_queue_was_never_held():
    market = Market({"a": ["x"], "b": ["x"]}, {"x": ["b", "a"]})
    story = explain(simulate(market, attention=1), "a")
    assert "waited until round 2" in story
    assert "held a" not in story


def test_every_student_is_counted_under_one_choice():
    market = random_market(12, correlation=1, seed=1)
    tables = [block for block in side_by_side({"da": assign(market)}, 0) if hasattr(block, "rows")]
    counts = {row[0]: int(row[1]) for row in tables[-1].rows if "choice" in row[0]}
    assert counts == {f"choice {rank}": 1 for rank in range(1, 11)} | {"lower choices": 2}


@pytest.mark.parametrize(
    ("per", "column"), [("preemptive", "break_even"), ("announcement", "break_even_announcement")]
)
def test_a_cost_map_shows_the_interval_of_its_own_price(rows, per, column):
    bars = plots.cost_map(rows, per=per).axes[0].collections[-1].get_segments()
    priced = price_sweep(rows).query("policy == 'ada'")
    half_widths = [(top - bottom) / 2 for (_, bottom), (_, top) in bars]
    assert half_widths == pytest.approx(priced[f"{column}_ci"].tolist())


def test_a_stack_of_messages_is_as_high_as_their_number():
    run = simulate(example(), "ada")
    top = plots.messages_by_round(run).axes[0].containers[-1][0]
    assert top.get_y() + top.get_height() == len(run.log.filter(round=1))


def test_policies_are_called_the_same_only_if_they_are_in_every_setting():
    def title(**options):
        return plots.means(sweep([5, 10], runs=3, **options), "proposals").axes[0].get_title()

    assert title(deadline=[100, 200]) == ""  # here the settings agree, and the policies do not
    assert title(correlation=[0, 1]) == ""
    assert title(correlation=1, propose=["men", "women"]) == "the same for every policy"
