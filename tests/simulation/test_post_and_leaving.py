"""A slow post, publishing and people who leave, against the literal rules."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import literal_blocking_pairs
from reference_post import PREEMPTIVE, PROPOSAL, LiteralRun, market_without
from strategies import behaviour, deadlines, leaving, policies, post, runs

from market import (
    Market,
    MarketError,
    MarketModel,
    Policy,
    blocking_pairs,
    count_blocking_pairs,
    example,
    is_stable,
    pairs_by_round,
    random_market,
    simulate,
)
from market.simulation.records.counts import counts_until
from market.simulation.records.replay import replay


def as_men_and_women(pairs, propose):
    return set(pairs) if propose == "men" else {(man, woman) for woman, man in pairs}


def messages_of(result):
    """Return each (round, kind, proposer, receiver) with when it was due, and when it arrived."""
    men, women = result.market.sides(result.propose)
    due = {}
    arrived = {}
    for batch in result.log.batches:
        timings = zip(batch.due_of_each(), result.log.history.arrived(batch), strict=True)
        for (man, woman), (due_in, arrived_in) in zip(batch.couples(), timings, strict=True):
            message = (batch.round, batch.kind, men.names[man], women.names[woman])
            due[message] = due_in
            if arrived_in:
                arrived[message] = arrived_in
    assert len(due) == len(result.log)
    return due, arrived


def state_of(literal, market, propose):
    """Return a row of `pairs_by_round`."""
    pairs = as_men_and_women(literal.pairs(), propose)
    remaining = market_without(market, {"men": literal.gone, "women": literal.gone})
    blocking = literal_blocking_pairs(remaining, pairs)
    return [literal.now, len(pairs), len(blocking), len(literal.unanswered())]


def check_the_ending(result, literal):
    market = result.market
    assert messages_of(result) == (literal.due, literal.arrived)
    assert result.rounds == literal.now
    assert set(result.pairs) == as_men_and_women(literal.pairs(), result.propose)
    assert set(result.waiting) == as_men_and_women(literal.unanswered(), result.propose)
    assert {*result.left["men"], *result.left["women"]} == literal.gone
    assert counts_until(result.log.history, result.rounds) == tuple(result.counts.values())
    settled = result.direct_rejections + len(result.pairs) + len(result.lapsed)
    assert result.proposals == settled + len(result.waiting)

    remaining = market_without(market, result.left)
    assert result.remaining == remaining
    blocking = literal_blocking_pairs(remaining, result.pairs)
    assert blocking_pairs(market, result) == blocking
    assert count_blocking_pairs(market, result) == len(blocking)
    assert is_stable(market, result) == (not blocking)
    assert pairs_by_round(result).iloc[-1].tolist() == state_of(literal, market, result.propose)
    matched = {person for pair in result.pairs for person in pair}
    for key, side in zip(("men", "women"), remaining.sides(), strict=True):
        assert result.unmatched[key] == [person for person in side if person not in matched]
        for person in side:
            for partner, rank in result.ranks[key][person].items():
                assert side[person][rank - 1] == partner


@settings(max_examples=200)
@given(runs(most=5), deadlines, behaviour, post, leaving)
def test_the_agents_follow_the_rules_under_every_option(run, deadline, slow, postal, leavers):
    market, propose, share_of = run
    options = slow | postal | leavers
    model = MarketModel(market, policies(share_of), propose=propose, deadline=deadline, **options)
    model.run_model()
    result = model.result()

    # The reference takes the model's random choices, and must work out all the rest.
    men, women = market.sides(propose)
    draws = model.scheduler.draws
    deaf = {m for m, heeds in zip(men, draws.who_heeds(), strict=True) if not heeds}
    timetable = {}
    for side, rounds in zip((men, women), draws.who_leaves(propose), strict=True):
        timetable |= {side.names[person]: number for person, number in rounds.items()}
    due, _ = messages_of(result)
    assert all(0 <= number - message[0] <= postal["delay"] for message, number in due.items())
    acted = {(number, m) for number, kind, m, _ in due if kind == PROPOSAL}
    acts = None if slow["pace"] == 1 else lambda now, m: (now, m) in acted
    answered = {}
    unanswered = {}
    for state in replay(result.log):
        answered |= {letter.pair: state.round for letter in state.answered}
        unanswered[state.round] = {letter.pair for letter in state.unanswered}

    literal = LiteralRun(market, propose, share_of, postal["publish"], slow["attention"], deaf)
    states = [state_of(literal, market, propose)]
    while literal.now != deadline and not (literal.is_quiet() and literal.gone == set(timetable)):
        for person, number in timetable.items():
            if number == literal.now + 1:
                literal.leave(person)
        literal.play(due, acts, lambda pair: answered.get(pair, 999))
        states.append(state_of(literal, market, propose))
        assert unanswered[literal.now] == literal.unanswered()

    check_the_ending(result, literal)
    assert result.finished == (literal.is_quiet() and literal.gone == set(timetable))
    assert pairs_by_round(result).to_numpy().tolist() == states


@settings(max_examples=200)
@given(runs(most=5), st.sampled_from([None, 1, 2]), st.randoms(use_true_random=True))
def test_removing_agents_between_steps_follows_the_rules(run, publish, rng):
    market, propose, share_of = run
    model = MarketModel(market, policies(share_of), propose=propose, publish=publish)
    literal = LiteralRun(market, propose, share_of, publish)
    for _ in range(8):
        for agent in list(model.agents):
            if rng.random() < 0.08:
                agent.remove()
                literal.leave(agent.name)
        assert model.running != literal.is_quiet()
        if model.running:
            literal.play()
        model.step()
    check_the_ending(model.result(), literal)
    assert {agent.name for agent in model.agents} == {*market.men, *market.women} - literal.gone


@settings(max_examples=200)
@given(runs(most=7), behaviour, post, st.sampled_from([0, 0.3, 0.6]))
def test_unless_proposers_leave_a_run_has_das_pairs_for_those_who_stay(run, slow, postal, share):
    market, propose, share_of = run
    leave = (0, share) if propose == "men" else (share, 0)
    result = simulate(market, policies(share_of), propose=propose, leave=leave, **slow, **postal)
    assert result.finished
    remaining = market_without(market, result.left)
    assert result.pairs == simulate(remaining, propose=propose, engine="compiled").pairs


@pytest.mark.parametrize(
    "shape",
    [{}, {"women": 6}, {"women": 16}, {"list_length": 5}, {"women": 4, "capacity": 2}],
)
@pytest.mark.parametrize("propose", ["men", "women"])
def test_if_proposers_leave_a_run_may_be_unstable_and_policies_differ(shape, propose):
    leave = (0.3, 0) if propose == "men" else (0, 0.3)
    seen = set()
    for seed in range(20):
        market = random_market(12, correlation=0.7, seed=seed, **shape)
        da = simulate(market, "da", propose=propose, leave=leave, leave_by=4, seed=seed)
        ada = simulate(market, "ada", propose=propose, leave=leave, leave_by=4, seed=seed)
        assert da.left_before == ada.left_before
        if literal_blocking_pairs(market_without(market, ada.left), ada.pairs):
            seen.add("unstable")
        if da.pairs != ada.pairs:
            seen.add("different")
    assert seen == {"unstable", "different"}


def test_the_draws_are_uniform_and_have_streams_of_their_own():
    market = random_market(300, 40, correlation=0.5, seed=1)
    result = simulate(market, "ada", delay=2, leave=(0.9, 0.26), leave_by=3, seed=2)
    assert [len(people) for people in result.left.values()] == [270, 10]
    assert all(70 < n < 110 for n in Counter(result.left_before["men"].values()).values())
    assert set(result.left_before["men"].values()) == {1, 2, 3}
    in_the_post = np.concatenate([batch.due - batch.round for batch in result.log.batches])
    assert np.allclose(np.bincount(in_the_post) / len(in_the_post), 1 / 3, atol=0.04)

    other = simulate(market, "ada", propose="women", pace=0.5, leave=0.26, leave_by=3, seed=2)
    assert other.left_before["women"] == result.left_before["women"]
    assert other.left_before["men"].items() < result.left_before["men"].items()
    assert simulate(market, "ada", leave=0.26, seed=3).left != other.left


def test_with_publish_1_a_policy_acts_in_every_round_asked_or_not():
    class Diarist(Policy):
        def preempt(self, woman):
            turns.append((woman.round, woman.name))

    turns = []
    result = simulate(example(), Diarist(), publish=1)
    assert turns == [(n, w) for n in range(1, result.rounds + 1) for w in example().women]


@pytest.mark.parametrize(("publish", "expected"), [(None, [1, 1]), (1, [1, 1]), (2, [2])])
def test_a_closed_woman_keeps_to_the_publishing_rounds(publish, expected):
    lists = {"al": ["xi", "yo"], "bo": ["zu", "yo", "xi"]}
    market = Market(lists, {"xi": [], "yo": ["al", "bo"], "zu": []}, {"women": {"xi": 0}})
    log = simulate(market, "adaptive-boston", publish=publish).log
    assert [message.round for message in log.filter(kind=PREEMPTIVE, woman="xi")] == expected


def test_a_closed_woman_tells_no_man_who_has_gone():
    market = Market({"al": ["xi"], "bo": ["xi", "yo"]}, {"xi": [], "yo": []}, {"women": {"xi": 0}})
    model = MarketModel(market, "adaptive-boston", delay=2)
    model.proposers[0].remove()
    model.run_model()
    told = model.log.filter(woman="xi").to_frame()
    assert told[["round", "recipient", "arrived"]].to_numpy().tolist() == [[1, "bo", 1]]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"delay": -1}, "The delay must be a whole number"),
        ({"delay": 0.5}, "The delay must be a whole number"),
        ({"delay": 10**9}, "at most 100,000"),
        ({"publish": 0}, "publish, the number of rounds"),
        ({"publish": True}, "publish, the number of rounds"),
        ({"leave": 10}, "share of each side who leave, must be a number from 0 to 1"),
        ({"leave": (0.1, 2)}, "share of women"),
        ({"leave": (0.1, 0, 0)}, "one share, or two"),
        ({"leave": "0.1"}, "from 0 to 1"),
        ({"leave_by": 0}, "leave_by"),
        ({"leave": 2, "engine": "compiled"}, "leave"),
    ],
)
def test_a_bad_value_gets_a_clear_error(options, words):
    with pytest.raises(MarketError, match=words):
        simulate(example(), **options)
