"""Ranking runs that people leave, and runs of a user's own agents."""

import re

import numpy as np
import pytest
from reference import literal_blocking_pairs

from market import (
    Costs,
    Man,
    Market,
    Woman,
    compare,
    price_sweep,
    random_market,
    simulate,
    sweep,
    tune,
)

COSTS = Costs(preemptive=0, unmatched=7, blocking=3)
SWEEP = {"correlation": 0.7, "runs": 3, "jobs": 1}


def draw(seed):
    return random_market(12, correlation=0.7, seed=seed)


def outcome_cost(run):
    """Work it out on a market that is built afresh from those who stay."""
    gone = {*run.left["men"], *run.left["women"]}
    men, women = (
        {
            name: [other for other in side[name] if other not in gone]
            for name in side
            if name not in gone
        }
        for side in run.market.sides()
    )
    alone = len(men) + len(women) - 2 * len(run.pairs)
    return 7 * alone + 3 * len(literal_blocking_pairs(Market(men, women), run.pairs))


def stopped(run, da):
    """Count, message by message, the warnings that kept a man from a proposal that DA made."""
    asked_in = [{m[2:] for m in each.log.filter(kind="proposal")} for each in (da, run)]
    warnings = {(m.recipient, m.sender) for m in run.log.filter(kind="preemptive_rejection")}
    return len(warnings & asked_in[0] - asked_in[1])


class Proud(Man):
    """He leaves at his second refusal, which he is slower to meet if he is warned."""

    refusals = 0

    def hear_rejection(self, woman):
        super().hear_rejection(woman)
        self.refusals += 1
        if self.refusals == 2:
            self.remove()


class Slow(Woman):
    def respond(self):
        if self.round % 2 == 0:
            super().respond()


def test_outcomes_are_priced_among_those_who_stay():
    both = compare(draw(1), costs=COSTS, leave=(0.25, 0), seed=1)
    assert both.ranked == ["da", "ada"] and not both.same_pairs
    for name, run in both.results.items():
        assert both.totals[name] == run.proposals + run.direct_rejections + outcome_cost(run)
    assert both.at(Costs()).ranked == ["da"]
    assert re.search(r"people who left +3 +3\n", str(both))
    assert re.search(rf"proposals that lapsed +{len(both['da'].lapsed)} ", str(both))


def test_the_same_pairs_with_other_leavers_are_another_ending():
    market = Market({"al": ["xi"]}, {"xi": ["al"]})
    stays = simulate(market, deadline=1, pace=1e-9)
    leaves = simulate(market, deadline=1, leave=(1, 0), leave_by=1)
    assert stays.pairs == leaves.pairs
    assert [Costs(blocking=1).total(run) for run in (stays, leaves)] == [1, 0]


def test_runs_that_other_people_left_are_never_set_against_each_other():
    both = compare(draw(1), costs=COSTS, man_class=Proud)
    assert both["da"].left != both["ada"].left
    assert (both.ranked, both.break_even) == (["da"], None)
    assert "ADA did not lose the same people as DA" in both.verdict

    rows = sweep(12, man_class=Proud, measures=["unmatched", "blocking_pairs"], **SWEEP)
    assert price_sweep(rows, COSTS).comparable.tolist() == [True, False]


def test_with_other_agents_only_das_own_run_is_the_yardstick():
    rounds = simulate(draw(1), "ada", woman_class=Slow).rounds
    both = compare(draw(1), woman_class=Slow, deadline=rounds)
    assert both["ada"].finished and both.ranked == []


def test_with_leavers_useful_rejections_come_from_the_logs():
    options = {"leave": (0, 0.5), "leave_by": 10}
    rows = sweep(12, **options, **SWEEP)
    pairs = [compare(draw(seed), seed=seed, **options) for seed in rows.seed[::2]]
    useful = [stopped(both["ada"], both["da"]) for both in pairs]
    assert useful == [both.useful() for both in pairs]
    assert useful != [both["da"].proposals - both["ada"].proposals for both in pairs]
    assert price_sweep(rows).useful[1] == pytest.approx(np.mean(useful))


def test_tune_with_leavers():
    options = {"correlation": 0.7, "leave": (0.25, 0), "runs": 2, "trial_runs": 1, "jobs": 1}
    found = tune(12, COSTS, **options)
    seeds = sweep(12, correlation=0.7, runs=2, policies="da").seed
    runs = [simulate(draw(seed), "ada", leave=(0.25, 0), seed=seed) for seed in seeds]
    assert found.table.outcome_cost[1] == np.mean([outcome_cost(run) for run in runs])
    assert "put a price on outcomes" in str(tune(12, Costs(preemptive=0), **options))


def test_a_verdict_says_what_waiting_for_a_leaver_costs():
    market = random_market(30, correlation=0.7, seed=1)
    options = {"leave": (0.1, 0), "leave_by": 200}
    comparison = compare(market, **options).at(Costs(preemptive=1.6, round=20, unmatched=1))
    # Men who leave free nobody to propose, so every round after the last letter is only a wait.
    waits = [run.rounds - max(m.round for m in run.log) for run in comparison.results.values()]
    assert min(waits) > 0
    assert f"to leave: {waits[0]} for DA and {waits[1]} for ADA." in comparison.verdict
    assert comparison.cheapest == "da"
    assert "Without those, ADA would be cheapest" in comparison.verdict
    assert "waiting" not in comparison.at(Costs(unmatched=1)).verdict
    assert "waiting" not in compare(market, pace=0.2).at(Costs(round=5)).verdict


def test_sweeps_and_tuning_say_that_waiting_is_billed(cli):
    grid = ["--size", 8, "--runs", 2, "--jobs", 1, "--leave", "0,0.2:0", "--leave-by", 50]
    outcome = cli("sweep", *grid, "--round-price", 1)
    assert (outcome.out + outcome.err).count("only waiting for somebody to leave") == 1
    assert "only waiting" not in cli("sweep", *grid).out

    notes = []
    rows = sweep(8, leave=0.2, leave_by=50, **SWEEP)
    price_sweep(rows, Costs(round=1), report=notes.append)
    assert "only waiting" in "".join(notes)
    tuning = tune(5, Costs(round=1), leave=0.2, leave_by=50, runs=2, trial_runs=1, jobs=1)
    assert "only waiting" in str(tuning)
