"""Whatever asks the pricing gets the same answer."""

import pytest

from market import Costs, cheapest_by_price, compare, price_sweep, random_market, sweep, tune

QUIET = {"jobs": 1, "progress": False}


@pytest.mark.parametrize("costs", [Costs(preemptive=0.3), Costs(unmatched=9, round=2)])
def test_a_comparison_is_a_sweep_of_one_market(costs):
    market = random_market(9, correlation=0.6, seed=4)
    policies = ["da", "ada", "partial:0.5", "boston"]
    measures = ["unmatched", "blocking_pairs"]
    rows = sweep(market=lambda seed: market, policies=policies, measures=measures, runs=1, **QUIET)
    priced = price_sweep(rows, costs).set_index("policy")
    compared = compare(market, policies, costs=costs)
    assert priced["cost"].to_dict() == compared.totals
    assert priced.index[priced["comparable"]].tolist() == compared.ranked
    assert priced.index[priced["cheapest"]].tolist() == compared.joint_cheapest
    assert priced.loc["ada", "break_even"] == compared.break_even
    assert priced.loc["ada", "cost_without_waste"] == pytest.approx(compared.without_waste())


def test_at_the_break_even_price_the_tie_goes_to_da():
    for seed in range(20, 30):
        rows = sweep(10, correlation=0.5, runs=3, seed=seed, **QUIET)
        break_even = price_sweep(rows)["break_even"].iloc[1]
        assert cheapest_by_price(rows, [break_even])["policy"].tolist() == ["da"]


def test_with_leavers_no_policy_is_taken_on_trust():
    rows = sweep(6, runs=2, leave=0.2, leave_by=4, policies=["ada", "partial:0.5"], **QUIET)
    assert not price_sweep(rows)["comparable"].any()
    assert not price_sweep(rows.drop(columns="ends_like_da"))["comparable"].any()


def test_a_choice_is_not_called_unranked_because_da_costs_nothing():
    costs = Costs(proposal=0, direct=0, preemptive=0, unmatched=1)
    options = {"list_length": 3, "policies": ["boston"], "runs": 2, "trial_runs": 12, "seed": 32}
    found = tune(4, costs, **options, **QUIET)
    assert "Boston was chosen, but on fresh markets it shows no clear saving" in repr(found)


def test_a_measure_called_cost_is_not_replaced_by_the_price(cli):
    sweep(5, runs=2, measures={"cost": lambda run: 7}, out="rows.csv", **QUIET)
    summary = cli("price", "rows.csv", "--json").json["summary"]
    assert [row["your_cost"] for row in summary] == [7, 7]
    assert all(row["cost"] > 7 for row in summary)
    assert "your cost" in cli("price", "rows.csv").out


def test_rows_with_no_clues_rank_only_the_policies_that_are_sure():
    rows = sweep(8, correlation=0.5, policies=["da", "ada", "boston"], runs=4, **QUIET)
    trimmed = rows.drop(columns=["ends_like_da", "pairs", "men_rank", "women_rank"])
    assert price_sweep(trimmed)["comparable"].tolist() == [True, True, False]


def test_a_measure_is_never_renamed_to_another_measure(cli):
    measures = {("cost", "your_cost", "priced_markets"): lambda run: (7, 8, 9)}
    sweep(5, runs=2, measures=measures, out="rows.csv", **QUIET)
    row = cli("price", "rows.csv", "--json").json["summary"][0]
    assert (row["your_your_cost"], row["your_cost"], row["your_priced_markets"]) == (7, 8, 9)


def test_the_number_of_pairs_alone_ranks_nobody():
    rows = sweep(8, policies=["da", "ada", "boston"], runs=6, seed=1, **QUIET)
    trimmed = rows.drop(columns=["ends_like_da", "men_rank", "women_rank"])
    assert price_sweep(trimmed)["comparable"].tolist() == [True, True, False]
