"""Deadlines, pace, heed and attention, against the literal rules."""

from collections import Counter

import pytest
from hypothesis import given, settings
from reference import literal_blocking_pairs, literal_timed_run
from strategies import behaviour, deadlines, policies, runs

from market import (
    Market,
    MarketError,
    MarketModel,
    count_blocking_pairs,
    example,
    pairs_by_round,
    random_market,
    simulate,
)
from market.simulation.records.counts import counts_until


@settings(max_examples=300)
@given(runs(), deadlines, behaviour)
def test_the_agents_follow_the_timed_rules_to_the_letter(run, deadline, options):
    market, propose, share_of = run
    model = MarketModel(market, policies(share_of), propose=propose, deadline=deadline, **options)
    model.run_model()
    result = model.result()

    # The reference takes the model's random choices, and must work out all the rest.
    men = market.sides(propose)[0]
    deaf = {m for m, heeds in zip(men, model.scheduler.draws.who_heeds(), strict=True) if not heeds}
    assert len(men) - len(deaf) == round(options["heed"] * len(men))
    offers = result.log.filter(kind="proposal").to_frame()
    acted = set(zip(offers["round"], offers.sender, strict=True))
    answered = offers.get("answered", offers["round"]).fillna(999)
    draws = dict(zip(zip(offers.sender, offers.recipient, strict=True), answered, strict=True))
    acts = None if options["pace"] == 1 else lambda now, m: (now, m) in acted
    messages, met, finished, states = literal_timed_run(
        market, propose, share_of, deadline, options["attention"], deaf, acts, draws.get
    )

    assert sorted(result.log) == sorted(messages)
    assert (result.met, result.finished, result.rounds) == (met, finished, len(states))
    states = [[set(), set()], *states]
    assert set(result.waiting) == states[-1][1]
    idle = sum(states[i + 1][0] <= states[i][0] for i in range(result.rounds))
    assert result.idle_rounds == idle
    assert counts_until(result.log.history, result.rounds) == tuple(result.counts.values())
    table = [
        [now, len(pairs), len(literal_blocking_pairs(market, pairs)), len(waiting)]
        for now, (pairs, waiting) in enumerate(states)
    ]
    assert pairs_by_round(result).to_numpy().tolist() == table
    assert count_blocking_pairs(market, result) == table[-1][2]


@settings(max_examples=300)
@given(runs(most=8), deadlines)
def test_the_engines_agree_under_a_deadline(run, deadline):
    market, propose, share_of = run
    agents, compiled = (
        simulate(market, policies(share_of), propose=propose, deadline=deadline, engine=engine)
        for engine in ("agents", "compiled")
    )
    assert (compiled.met, compiled.counts) == (agents.met, agents.counts)
    assert compiled.finished == agents.finished


@settings(max_examples=300)
@given(runs(most=8), behaviour)
def test_a_finished_run_has_das_pairs_and_da_makes_the_same_proposals(run, options):
    market, propose, share_of = run
    plain = simulate(market, propose=propose)
    mixed, da = (
        simulate(market, p, propose=propose, **options) for p in (policies(share_of), "da")
    )
    assert mixed.finished and mixed.pairs == plain.pairs
    assert {m[1:] for m in da.log} == {m[1:] for m in plain.log}


def test_men_act_as_often_as_the_pace_says():
    result = simulate(random_market(4000, 1, seed=1), pace=0.3, deadline=1)
    assert result.proposals == pytest.approx(1200, abs=90)  # three standard deviations


def test_a_rounds_proposals_queue_in_a_fair_order():
    market = Market(dict.fromkeys("abc", ("x",)), {"x": list("abc")})
    first = Counter(simulate(market, attention=1, deadline=1, seed=s).pairs[0] for s in range(300))
    assert len(first) == 3 and min(first.values()) > 75


@pytest.mark.parametrize("option", [{"pace": 0.5}, {"heed": 0.5}, {"attention": 1}])
def test_random_options_follow_the_seed_on_either_engine(option):
    market = random_market(15, correlation=0.7, seed=1)
    logs = [list(simulate(market, "ada", seed=seed, **option).log) for seed in (1, 1, 2)]
    assert logs[0] == logs[1] != logs[2]
    assert "run seed 2" in str(simulate(market, seed=2, **option))
    large = random_market(400, seed=1)
    assert simulate(large, engine="auto", deadline=1, **option).engine == "compiled"
    assert "run seed 2" in str(simulate(market, engine="compiled", seed=2, **option))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("pace", 0),
        ("pace", 1.5),
        ("pace", float("nan")),
        ("deadline", -1),
        ("deadline", 2.5),
        ("heed", 1.1),
        ("attention", 0),
        ("attention", "two"),
    ],
)
def test_bad_values(name, value):
    with pytest.raises(MarketError, match=f"The {name} .* not '?{value}"):
        simulate(example(), **{name: value})


@pytest.mark.parametrize("deadline", [None, 10**12])
def test_a_pace_that_would_never_end_is_refused(deadline):
    with pytest.raises(MarketError, match="At a pace of 1e-12"):
        simulate(example(), pace=1e-12, deadline=deadline)
    assert simulate(example(), pace=1e-12, deadline=5).proposals == 0
