"""Outcome prices over a sweep's rows, and `tune` with them and with a user's policies."""

import re
import shlex
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from reference import literal_blocking_pairs

from market import (
    ADA,
    Costs,
    Cutoff,
    Margin,
    MarketError,
    Policy,
    cheapest_by_price,
    plots,
    price_sweep,
    random_market,
    simulate,
    sweep,
    tune,
)
from market.costs.candidates import CANDIDATES
from market.sweeps.candidates import name_own_policies

COSTS = Costs(preemptive=0.5, unmatched=9, blocking=2)
MEASURES = ["unmatched", "blocking_pairs", "unmatched_men", "unmatched_women"]
QUICK = {"correlation": 0.8, "runs": 2, "trial_runs": 1, "jobs": 1}


def by_hand(policy, seed, size=12, correlation=0.8):
    market = random_market(size, correlation=correlation, seed=seed)
    run = simulate(market, policy, deadline=4)
    messages = run.proposals + run.direct_rejections + 0.5 * run.preemptive_rejections
    alone = 2 * (size - len(run.pairs))
    return messages + 9 * alone + 2 * len(literal_blocking_pairs(market, run.pairs))


@pytest.fixture(scope="module")
def rows():
    return sweep(12, correlation=[0.8, 0.4], deadline=4, measures=MEASURES, runs=3, jobs=1)


def test_rows_that_were_cut_short_are_ranked_by_their_whole_bills(rows):
    priced = price_sweep(rows, COSTS)
    seeds = rows.query("correlation == 0.8").seed.unique()
    bills = [np.mean([by_hand(policy, seed) for seed in seeds]) for policy in ("da", "ada")]
    assert priced.cost[:2].tolist() == pytest.approx(bills)
    assert priced.cheapest[:2].tolist() == [bill == min(bills) for bill in bills]
    assert priced.comparable.all() and not priced.ends_like_da.any()
    assert priced.useful.isna().all() and priced.unpriced.isna().all()

    even = priced.break_even[1]
    da, ada = price_sweep(rows, replace(COSTS, preemptive=even)).cost[:2]
    assert da == pytest.approx(ada)
    winners = cheapest_by_price(rows, [0.99 * even, 1.01 * even], COSTS)
    assert winners.query("correlation == 0.8").policy.tolist() == ["ada", "da"]

    plain = price_sweep(rows)
    added = {"unmatched_cost", "blocking_pairs_cost", "ends_like_da", "unpriced"}
    assert not plain.comparable.any() and set(priced) - set(plain) == added


def test_a_cost_map_counts_outcomes_and_says_so(rows):
    costs = Costs(unmatched=9)
    figure = plots.cost_map(rows, costs)
    even = price_sweep(rows, costs).query("policy == 'ada'").sort_values("correlation").break_even
    assert figure.axes[0].lines[0].get_ydata().tolist() == pytest.approx(even.tolist())
    small_print = " ".join(figure.get_supxlabel().split())
    assert "an unmatched person 9" in small_print
    assert "blocking pairs are left unpriced" in small_print


def test_each_sides_unmatched_will_do_but_the_pairs_will_not(rows):
    totals = COSTS.total(rows).tolist()
    gap = rows.assign(unmatched=rows.unmatched.where(rows.run > 0))
    assert COSTS.total(rows.drop(columns="unmatched")).tolist() == totals
    assert COSTS.total(gap).tolist() == totals
    assert COSTS.total(gap.iloc[0]) == totals[0]

    advice = re.escape("measures=['unmatched', 'blocking_pairs']")
    with pytest.raises(MarketError, match=f"^The rows do not record unmatched, .*{advice}"):
        price_sweep(rows.drop(columns=["unmatched", "unmatched_men"]), COSTS)
    with pytest.raises(MarketError, match=r"^Some of the rows do not record unmatched"):
        price_sweep(gap.drop(columns="unmatched_men"), COSTS)
    as_setting = pd.concat([rows.unmatched, rows.drop(columns="unmatched")], axis="columns")
    as_setting = as_setting.drop(columns="finished")
    with pytest.raises(MarketError, match="A setting called unmatched"):
        price_sweep(as_setting, COSTS)


def test_the_advice_for_a_saved_file_works(cli):
    command = ["sweep", "--size", 8, "--deadline", 2, "--runs", 2, "--jobs", 1]
    price = ["--unmatched-price", 5]
    cli(*command, "--out", "old.csv")
    advice = re.search(r"add (--measure \S+)\.$", cli("price", "old.csv", *price).err.strip())
    cli(*command, *shlex.split(advice[1]), "--out", "new.csv")
    text = cli("price", "new.csv", *price).out
    assert "The runs end differently" in text
    assert "blocking pairs is left unpriced, and was not recorded" in text
    assert cli(*command, *price, "--out", "new.csv").out == text  # it adds the measure by itself


class Deep(Policy):
    def __init__(self, depth):
        self.depth = depth
        self.told = []

    def preempt(self, woman):
        return Cutoff(woman.cutoff + self.depth)


@dataclass
class Shallow(Policy):
    depth: int


class Same(ADA):
    pass


class Nobody(Policy):
    def hold(self, woman, suitors):
        return suitors[:1] if woman.round > 1 else []


def test_policies_that_share_a_name_are_told_apart():
    borrowed = Deep(5)
    borrowed.name = "ada"
    once = Nobody()
    given = [Deep(1), Shallow(1), borrowed, Shallow(2), Same(), Same(), once, once, Margin(0.33)]
    named = name_own_policies(given)
    assert list(named) == [
        "Deep(depth=1)",
        "Shallow(depth=1)",
        "Deep(depth=5, name='ada')",
        "Shallow(depth=2)",
        "Same #1",
        "Same #2",
        "Nobody",
        "margin:0.33",
    ]
    assert named["Same #2"] is given[5]
    assert list(name_own_policies(type("ADA", (Policy,), {})())) == ["ADA #1"]
    for name in ("ada", "Margin(0.1)", "margin:mine"):
        with pytest.raises(MarketError, match="would pass for a built-in"):
            tune(5, policies={name: Deep(1)})


class Early(Policy):
    """She holds her first suitor for good, which saves messages."""

    def hold(self, woman, suitors):
        return woman.held or suitors[:1]

    def preempt(self, woman):
        return Cutoff(0)


def test_tune_chooses_a_users_policy_only_if_it_pays_for_how_it_ends():
    mine = Early()
    policies = {"early": mine, "deep": Deep(1)}
    free = tune(12, Costs(preemptive=0), policies=policies, **QUICK)
    table = free.table.set_index("policy")
    assert table.cost.idxmin() == "early" and free.policy is not mine
    assert "DA's pairs: early.\nTo rank runs that end differently, put" in str(free)
    assert "unmatched" not in table and table.saving_da["deep"] > 0

    priced = tune(12, Costs(preemptive=0, unmatched=1), policies=policies, **QUICK)
    assert priced.policy is mine
    assert "blocking pairs is left unpriced" in str(priced)
    assert "blocking_pairs" not in priced.trial


def test_tune_takes_a_deadline_once_an_outcome_has_a_price(cli):
    found = tune(12, COSTS, deadline=4, **QUICK)
    seeds = sweep(12, correlation=0.8, runs=2, policies="da").seed
    for row in found.table.itertuples():
        assert row.cost == pytest.approx(np.mean([by_hand(row.policy, seed) for seed in seeds]))
    bills = COSTS.total(found.trial)
    assert found.policy.name == found.trial.policy[bills.idxmin()]

    command = ["tune", "--size", 8, "--runs", 2, "--trial-runs", 1, "--jobs", 1, "--deadline", 3]
    assert "--unmatched-price" in cli(*command).err
    answer = cli(*command, "--blocking-price", 1, "--policy", "boston", "--json").json
    assert answer["policies"][-1]["policy"] == "boston"
    assert "end differently" in " ".join(answer["notes"][0])


def test_on_the_agents_tune_tries_fewer_and_keeps_the_best():
    costs = Costs(preemptive=0.9)
    compiled = tune(20, costs, **QUICK)
    on_agents = tune(20, costs, engine="agents", **QUICK)
    assert compiled.trial.policy.nunique() == len(CANDIDATES)
    assert on_agents.trial.policy.nunique() < len(CANDIDATES) / 3
    assert on_agents.table.equals(compiled.table)
