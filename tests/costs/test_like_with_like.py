"""Only runs that finished with DA's pairs are ranked, and no run inherits another's state."""

import pickle
import re
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from strategies import behaviour, markets

from market import (
    ADA,
    DA,
    Boston,
    Costs,
    Cutoff,
    Market,
    MarketError,
    Partial,
    Policy,
    Strategy,
    adoption,
    cheapest_by_price,
    compare,
    example,
    plots,
    price_sweep,
    random_market,
    simulate,
    sweep,
    trace,
    traffic,
    tune,
)

MARKET = random_market(30, correlation=0.5, seed=1)
OPTIONS = ["--random", 30, "--correlation", 0.5, "--seed", 1]


class Tiring(Strategy):
    """The men between them ask in order 40 times, and backwards after that."""

    def __init__(self):
        self.asked = 0

    def choose(self, man):
        self.asked += 1
        return man.options[0 if self.asked <= 40 else -1]


class Logged(ADA):
    def __init__(self):
        self.calls = []

    def preempt(self, woman):
        self.calls.append(woman.name)
        return super().preempt(woman)


class Budget(Policy):
    def __init__(self):
        self.left = 3

    def preempt(self, woman):
        self.left -= 1
        return Cutoff(woman.cutoff) if self.left >= 0 else None


def test_each_run_of_a_comparison_has_its_own_strategy():
    mine = Tiring()
    both = compare(MARKET, strategy=mine)
    for name, run in both.results.items():
        assert run.counts == simulate(MARKET, name, strategy=Tiring()).counts
        assert run.strategies["m1"] is run.strategies["m2"]
        assert run.strategies["m1"].asked == run.proposals
    assert mine.asked == 0


def test_a_policy_is_copied_only_if_it_would_serve_two_runs():
    shared, single = Budget(), Logged()
    both = compare(MARKET, {"a": shared, "b": dict.fromkeys(MARKET.women, shared), "c": single})
    assert both["a"].counts == both["b"].counts == simulate(MARKET, Budget()).counts
    assert shared.left == 3 > both["a"].policies["w1"].left
    assert both["c"].policies["w1"] is single and single.calls


def test_simulate_uses_the_callers_objects_and_shows_them():
    policy, strategy = Logged(), Tiring()
    run = simulate(MARKET, {"m2": policy}, strategy={"w1": strategy}, propose="women")
    assert (run.policies["m1"], type(run.strategies["w2"])) == (DA(), Strategy)
    assert run.policies["m2"] is policy and run.strategies["w1"] is strategy
    assert simulate(MARKET, {"w1": "ada"}, engine="compiled").policies["w1"] == ADA()


def test_objects_that_cannot_be_copied_or_pickled_still_work(capsys):
    locked = Tiring()
    locked.lock = threading.Lock()
    run = compare(example(), strategy=locked)["da"]
    assert "cannot be copied" in capsys.readouterr().err
    assert pickle.loads(pickle.dumps(run)).pairs == run.pairs
    locked.lock = lambda: 7
    kept = pickle.loads(pickle.dumps(simulate(example(), strategy=locked)))
    assert kept.strategies["m1"].lock() == 7


def test_adoption_tries_each_policy_afresh():
    mine = Budget()
    adoption(example(), Costs(preemptive=0), policies=["da", mine])
    assert mine.left == 3


def test_a_subclass_answers_to_its_parents_name():
    both = compare(example(), [Logged(), type("Half", (Partial,), {})(0.5)])
    assert (both.useful(), both.wasted(), both["ada"].name) == (3, 9, "Logged")
    assert both["partial:0.5"].name == "Half(0.5)"
    for absent in ("partial:0.4", "boston"):
        with pytest.raises(MarketError, match="was not compared"):
            both[absent]
    with pytest.raises(MarketError, match="was not compared"):
        compare(example(), {"one": Logged(), "two": Logged()})["ada"]


def test_boston_is_billed_but_not_ranked(cli):
    both = compare(MARKET, ["adaptive-boston", "boston", "ada"], costs=Costs(preemptive=0.1))
    assert both.totals["adaptive-boston"] < both.totals["ada"] < both.totals["da"]
    assert (both.ranked, both.cheapest) == (["da", "ada"], "ada")
    for figure in (both.useful, both.wasted, both.without_waste, both.break_even_of):
        assert figure("boston") is figure("adaptive-boston") is None
        assert figure("ada") > 0
    assert "Boston did not end with DA's pairs" in both.verdict
    assert "so it is unstable" in both.verdict and "ADA is cheapest of the rest" in both.verdict
    assert re.search(r"wasted +0 +none +none +\d", str(both))
    figure = plots.frontier(both)
    assert not [line for line in figure.axes[0].lines if "Boston" in line.get_label()]
    assert "Boston" in figure.get_supxlabel()

    answer = cli("compare", *OPTIONS, "--policy", "adaptive-boston", "--json").json
    boston = answer["adaptive-boston"]
    assert (answer["cheapest"], answer["break_even"]) == ("da", None)
    assert (boston["comparable"], boston["cost_without_waste"]) == (False, None)


def test_under_a_deadline_only_a_run_that_finished_is_ranked():
    rounds = simulate(MARKET, "ada").rounds
    neither = compare(MARKET, deadline=rounds - 1)
    assert (neither.cheapest, neither.joint_cheapest) == (None, [])
    one = compare(MARKET, ["ada", "adaptive-boston"], deadline=rounds)
    assert one["adaptive-boston"].finished
    assert (one.ranked, one.useful(), one.break_even) == (["ada"], None, None)
    assert "Only ADA is ranked" in one.verdict


def test_a_run_with_das_pairs_that_is_not_over_is_not_ranked():
    market = Market({"a": ["x"], "b": ["x", "y"]}, {"x": ["a"], "y": []})
    both = compare(market, deadline=1)
    assert (both["ada"] == simulate(market), both.ranked) == (True, [])


@pytest.mark.parametrize("older", [False, True])
def test_without_da_a_sweep_ranks_ada_and_not_boston(older):
    rows = sweep(12, correlation=0.5, policies=["boston", "ada"], runs=4)
    if older:
        rows = rows.drop(columns="ends_like_da")
    priced = price_sweep(rows)
    assert priced.comparable.tolist() == priced.cheapest.tolist() == [False, True]
    assert priced.useful.isna().all()
    assert cheapest_by_price(rows, [9]).policy.tolist() == ["ada"]
    assert not price_sweep(rows.query("policy == 'boston'")).comparable.any()


def test_equal_mean_ranks_do_not_pass_for_equal_pairs():
    rows = sweep(8, correlation=1, pace=0.5, policies=["da", "boston"], runs=3)
    assert rows.men_rank.nunique() == rows.women_rank.nunique() == 1
    assert price_sweep(rows).comparable.tolist() == [True, False]


def test_a_sweep_goes_by_what_a_policy_does_and_not_by_its_name():
    rows = sweep(12, correlation=0.5, policies={"ada": Boston(), "mine": Logged()}, runs=3)
    assert price_sweep(rows).comparable.tolist() == [False, True]
    assert not price_sweep(rows.drop(columns="ends_like_da")).comparable.any()


def test_the_text_of_a_sweep_names_the_unranked_and_a_lead_that_may_be_chance(cli):
    text = cli("sweep", "--size", 12, "--policy", "boston,ada", "--runs", 4).out
    assert "so not ranked: Boston.\nOnly ADA is ranked." in text
    even = price_sweep(sweep(12, runs=4)).break_even[1]
    options = ["sweep", "--size", 12, "--runs", 4, "--preemptive-price"]
    assert "DA.\nIts lead over ADA could be chance" in cli(*options, even * 1.01).out
    assert cli(*options, 5).out.endswith("at these prices: DA.\n")


def stopped(run, da):
    """Count, message by message, the warnings that kept a man from a proposal that DA made."""
    asked_in = [{m[2:] for m in each.log.filter(kind="proposal")} for each in (da, run)]
    warnings = {(m.recipient, m.sender) for m in run.log.filter(kind="preemptive_rejection")}
    return len(warnings & asked_in[0] - asked_in[1])


@settings(max_examples=60)
@given(markets(most=7), behaviour)
def test_a_useful_rejection_is_one_that_stopped_a_proposal(market, options):
    both = compare(market, **options)
    assert both.useful() == stopped(both["ada"], both["da"])


class Gambler(Strategy):
    def choose(self, man):
        return man.options[man.rng.integers(len(man.options))]


def test_under_a_strategy_the_counts_do_not_give_the_useful_rejections():
    def draw(seed):  # each woman takes one man only, so all runs end alike
        lists = random_market(6, seed=seed).men
        return Market(lists, {f"w{i}": [f"m{i}"] for i in range(1, 7)})

    rows = sweep(market=draw, strategies=Gambler(), runs=5)
    pairs = [compare(draw(seed), strategy=Gambler(), seed=seed) for seed in rows.seed[::2]]
    useful = [stopped(both["ada"], both["da"]) for both in pairs]
    assert useful == [both.useful() for both in pairs]
    assert useful != [both["da"].proposals - both["ada"].proposals for both in pairs]
    assert price_sweep(rows).useful[1] == pytest.approx(np.mean(useful))
    assert np.isnan(price_sweep(rows.drop(columns="useful_against_da")).useful[1])
    assert price_sweep(sweep(market=draw, strategies=Gambler(), policies="ada", runs=2)).comparable[
        0
    ]


def test_tuning_passes_over_policies_that_a_strategy_leads_elsewhere():
    found = tune(
        12, Costs(preemptive=0), correlation=0.8, strategies=Tiring(), runs=2, trial_runs=1, jobs=1
    )
    ranked = found.trial.query("ends_like_da").policy.tolist()
    assert found.policy.name in ranked and "ada" not in ranked
    assert np.isnan(found.table.set_index("policy").saving_da["ada"])


@pytest.mark.parametrize("price", [0, 0.1, 0.6, 2])
def test_every_range_in_a_verdict_holds_from_end_to_end(price):
    market = random_market(80, correlation=0.5, seed=1)
    both = compare(market, ["ada", "margin:0.2", "partial:0.3"], costs=Costs(preemptive=price))
    claims = re.findall(
        r"(\S+) is cheapest if .*? costs (\w+) (?:than )?(\S+\d)(?: and (\S+\d))?", both.verdict
    )
    assert len(claims) >= 2
    for label, kind, first, second in claims:
        low, high = {"less": (0, first), "more": (first, 99), "between": (first, second)}[kind]
        low, high = float(low), float(high)
        name = label.lower().replace("(", ":").rstrip(")")
        for inside in np.linspace(low * 1.01, high * 0.99, 5):
            assert both.at(Costs(preemptive=inside)).cheapest == name
        for outside in {low * 0.99, high * 1.01} - {0, 99 * 1.01}:
            assert both.at(Costs(preemptive=outside)).cheapest != name


def test_own_costs_change_only_the_prices_that_they_name():
    run, costs = simulate(MARKET, "ada"), Costs(proposal=3, direct=2, preemptive=0.25)
    for own in ({"w2": {"direct": 10}, "w4": {}}, {"direct": 10}):
        table = traffic(run, costs, own_costs={"women": own}).set_index("name")
        her = table.loc["w2"]
        assert her.cost == 10 * her.direct_rejections_sent + 0.25 * her.preemptive_rejections_sent
        assert her.direct_rejections_sent and her.preemptive_rejections_sent
    with pytest.raises(MarketError, match="Did you mean 'direct'"):
        traffic(run, own_costs={"women": {"w1": {"dirct": 10}}})


def test_run_prints_who_paid(cli):
    paid = cli("run", "paper-example", "--round-price", 2, "--json").json["paid"]
    assert paid == {"men": 10, "women": 5, "rounds": 8}


def test_adaptive_boston_spends_no_round_on_a_school_with_no_seats():
    students = {"a": ["shut", "x"], "b": ["x"]}
    market = Market(students, {"shut": ["a"], "x": ["a", "b"]}, {"women": {"shut": 0}})
    run = simulate(market, "adaptive-boston")
    assert (run.pairs, run.rounds, run.preemptive_rejections) == ([("a", "x")], 1, 1)
    assert "shut has no seats; rejects in advance a" in trace(run)


def test_a_tie_at_a_price_of_0_is_not_said_to_last():
    verdict = compare(random_market(2, seed=0), costs=Costs(preemptive=0)).verdict
    assert verdict.endswith("at 2; DA is cheapest if a pre-emptive rejection costs more than 0.")


def test_rows_that_lack_their_verdicts_are_judged_with_care():
    rows, notes = sweep(4, policies=["da", "boston"], runs=1, seed=81), []
    assert price_sweep(rows, report=notes.append).comparable.tolist() == [True, False]
    price_sweep(rows.drop(columns="ends_like_da"), report=notes.append)
    assert len(notes) == 1 and "whether the pairs of boston are DA's" in notes[0]
    early = sweep(9, correlation=1, deadline=[4, None], runs=2).drop(columns="finished")
    assert price_sweep(early).comparable.tolist() == [False, False, True, True]


def test_tune_warns_of_a_choice_that_fresh_markets_do_not_rank(capsys):
    options = {"correlation": 0.6, "leave": (0.2, 0), "runs": 8, "trial_runs": 1, "jobs": 1}
    tuning = tune(12, Costs(preemptive=0.1), **options)
    assert tuning.policy.name != "da"
    assert "does not always end with DA's pairs" in capsys.readouterr().err
    with pytest.raises(MarketError, match="Did you mean 'strategies'"):
        tune(12, strategy=None)
