"""Recalls, late arrivals and turns, against the literal rules and what follows from them."""

import copy
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import literal_blocking_pairs
from reference_post import PROPOSAL, market_without
from reference_recalls import ChangingRun
from strategies import behaviour, changing, deadlines, policies, post, runs, with_late

from market import (
    Cutoff,
    Man,
    Margin,
    Market,
    MarketError,
    MarketModel,
    Policy,
    Strategy,
    Woman,
    compare,
    count_blocking_pairs,
    example,
    is_stable,
    pairs_by_round,
    random_market,
    simulate,
)
from market.simulation.records.counts import counts_until
from market.simulation.records.replay import replay


def by_role(pairs, propose):
    return {pair if propose == "men" else pair[::-1] for pair in pairs}


def messages_of(result):
    """Return each (round, kind, proposer, receiver), with when it was due."""
    men, women = result.market.sides(result.propose)
    due = {}
    for batch in result.log.batches:
        for (man, woman), due_in in zip(batch.couples(), batch.due_of_each(), strict=True):
            due[batch.round, batch.kind, men.names[man], women.names[woman]] = due_in
    assert len(due) == len(result.log)
    return due


def named(rounds, market, propose):
    by_name = {}
    for side, theirs in zip(market.sides(propose), rounds, strict=True):
        by_name |= {side.names[person]: number for person, number in theirs.items()}
    return by_name


def state_of(literal, market, propose):
    """Return a row of `pairs_by_round`."""
    absent = {*market.men, *market.women} - literal.here
    remaining = market_without(market, {"men": absent, "women": absent})
    blocking = literal_blocking_pairs(remaining, by_role(literal.met, propose))
    return [literal.now, len(literal.met), len(blocking), len(literal.unanswered())]


@settings(max_examples=500)
@given(runs(most=6), st.none() | deadlines | st.just(9), behaviour, post, changing())
def test_the_agents_follow_the_rules_under_every_option(run, deadline, slow, postal, moves):
    market, propose, share_of = run
    options = slow | postal | with_late(moves, propose)
    model = MarketModel(market, policies(share_of), propose=propose, deadline=deadline, **options)
    model.run_model()
    result = model.result()

    # The reference takes the model's random choices, and must work out all the rest.
    men, _ = market.sides(propose)
    draws = model.scheduler.draws
    deaf = {m for m, heeds in zip(men, draws.who_heeds(), strict=True) if not heeds}
    leaves = named(draws.who_leaves(propose), market, propose)
    comes = named(draws.who_comes_late(propose), market, propose)
    due = messages_of(result)
    acted = {(number, m) for number, kind, m, _ in due if kind == PROPOSAL}
    acts = None if slow["pace"] == 1 else lambda now, m: (now, m) in acted
    answered = {}  # by round: when each proposal that was then unanswered got its answer
    holds = {}
    for state in replay(result.log):
        answered[state.round] = {
            letter.pair: letter for letter in state.answered + state.unanswered
        }
        holds[state.round] = set(state.held)

    literal = ChangingRun(market, propose, share_of, options, deaf, leaves, comes)
    states = [state_of(literal, market, propose)]
    while literal.now != deadline and not literal.is_finished():
        literal.play(due, acts, lambda pair: answered[literal.now][pair].answered or 9999)
        states.append(state_of(literal, market, propose))
        assert holds[literal.now] == set(literal.met)

    assert due == literal.due
    assert (result.rounds, result.finished) == (literal.now, literal.is_finished())
    met = {pair if propose == "men" else pair[::-1]: since for pair, since in result.met.items()}
    assert met == literal.met
    assert by_role(result.waiting, propose) == literal.unanswered()
    assert {*result.remaining.men, *result.remaining.women} == literal.here
    came = result.arrived_before["men"] | result.arrived_before["women"]
    assert came == {who: number for who, number in comes.items() if number <= literal.now}
    assert pairs_by_round(result).to_numpy().tolist() == states
    assert count_blocking_pairs(market, result) == states[-1][2]
    assert counts_until(result.log.history, result.rounds) == tuple(result.counts.values())
    kinds = [kind for _, kind, _, _ in due]
    assert (result.recalls, result.refusals) == (kinds.count("recall"), kinds.count("refusal"))


@settings(max_examples=300)
@given(runs(most=7), behaviour, post, changing(recall=True))
def test_a_finished_run_is_stable_and_places_the_people_that_da_does(run, slow, postal, moves):
    market, propose, share_of = run
    options = slow | postal | with_late(moves, propose)
    result = simulate(market, policies(share_of), propose=propose, **options)
    assert result.finished
    assert literal_blocking_pairs(market_without(market, result.left), result.pairs) == []
    assert result.unmatched == simulate(result.remaining).unmatched


@settings(max_examples=150)
@given(runs(most=6), deadlines, behaviour, post, st.booleans())
def test_recall_changes_nothing_if_nobody_comes_or_goes(run, deadline, slow, postal, turns):
    market, propose, share_of = run
    options = slow | postal | {"deadline": deadline, "propose": propose, "turns": turns}
    without = simulate(market, policies(share_of), **options)
    result = simulate(market, policies(share_of), recall=True, **options)
    assert list(result.log) == list(without.log)
    assert result.counts == without.counts | {"recalls": 0, "refusals": 0}
    assert (result.met, result.finished) == (without.met, without.finished)


@settings(max_examples=150)
@given(runs(most=6), behaviour, post, changing(recall=False), st.booleans())
def test_late_proposers_and_turns_leave_das_pairs(run, slow, postal, moves, recall):
    market, propose, share_of = run
    options = slow | postal | with_late(moves, propose) | {"leave": 0, "recall": recall}
    result = simulate(market, policies(share_of), propose=propose, **options)
    assert result.pairs == simulate(market, propose=propose).pairs


@settings(max_examples=100)
@given(runs(most=5), st.randoms(use_true_random=True))
def test_removing_agents_between_steps_leaves_a_stable_matching(run, rng):
    market, propose, share_of = run
    model = MarketModel(market, policies(share_of), propose=propose, recall=True, arrive=0.3)
    for _ in range(12):
        for agent in list(model.agents):
            if rng.random() < 0.05:
                agent.remove()
        model.step()
    model.run_model()
    result = model.result()
    assert literal_blocking_pairs(market_without(market, result.left), result.pairs) == []
    assert result.due_before == {"men": {}, "women": {}}


def test_turns_under_ada_are_the_extended_algorithm():
    """Gusfield and Irving's: the woman asked always accepts, and deletes all below him."""
    for seed in range(20):
        market = random_market(7, correlation=0.5, seed=seed)
        lists = {m: list(market.men[m]) for m in market.men}
        engaged = {}
        proposals = []
        while free := [m for m in market.men if m not in engaged.values()]:
            m = free[0]
            w = lists[m][0]
            proposals.append((len(proposals) + 1, "proposal", m, w))
            engaged[w] = m
            her_list = list(market.women[w])
            for successor in her_list[her_list.index(m) + 1 :]:
                lists[successor] = [other for other in lists[successor] if other != w]
        assert list(simulate(market, "ada", turns=True).log.filter(kind="proposal")) == proposals


def test_a_man_who_waits_passes_his_turn_on():
    class Patient(Strategy):
        def choose(self, man):
            return man.best_option if man.round >= 3 else None

    log = simulate(example(), turns=True, strategy={"m1": Patient()}).log
    assert [message.sender for message in log.filter(kind="proposal", round=1)] == ["m2"]


# Means from a separate implementation, with standard errors: rounds, proposals, recalls, refusals.
ONE_TO_ONE = {"men": 120, "women": 100, "correlation": 0.5}
SCHOOLS = {"men": 600, "women": 20, "correlation": (0.25, 0.5), "list_length": 6, "capacity": 25}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "policy", "expected"),
    [
        (ONE_TO_ONE, "da", [(267, 6), (3711, 18), (4, 1), (4, 1)]),
        (ONE_TO_ONE, Margin(0.2), [(59, 2), (1050, 5), (10, 1), (9, 1)]),
        (ONE_TO_ONE, "ada", [(88, 3), (625, 2), (162, 12), (159, 11)]),
        (SCHOOLS, "da", [(21, 0.5), (1719, 5), (28, 1), (20, 1)]),
        (SCHOOLS, Margin(0.2), [(17, 0.5), (1335, 4), (42, 1), (29, 1)]),
        (SCHOOLS, "ada", [(24, 1), (1182, 3), (106, 3), (90, 3)]),
    ],
)
def test_means_agree_with_a_separate_implementation(shape, policy, expected):
    counts = []
    for seed in range(60):
        run = simulate(
            random_market(**shape, seed=seed), policy, leave=(0.1, 0), recall=True, seed=seed
        )
        counts.append([run.rounds, run.proposals, run.recalls, run.refusals])
    errors = np.std(counts, axis=0, ddof=1) / np.sqrt(60)
    for mean, error, (theirs, their_error) in zip(
        np.mean(counts, 0), errors, expected, strict=True
    ):
        assert abs(mean - theirs) < 3 * np.hypot(error, their_error)


# Who comes late


def test_the_same_people_come_late_under_every_policy_and_none_of_them_leaves():
    market = random_market(40, 30, seed=1)
    options = {"arrive": (0.5, 0.2), "arrive_by": 4, "leave": 0.5, "recall": True, "seed": 3}
    da = simulate(market, "da", **options)
    assert da.arrived_before == simulate(market, "ada", propose="women", **options).arrived_before
    assert [len(people) for people in da.arrived_before.values()] == [20, 6]
    assert set(da.arrived_before["men"].values()) == {2, 3, 4}
    assert not set(da.arrived_before["men"]) & set(da.left["men"])
    assert da.left == simulate(market, leave=0.5, seed=3).left
    assert da.run_seed == 3
    assert da.arrived_before != simulate(market, **options | {"seed": 4}).arrived_before


def test_whoever_was_due_after_the_deadline_never_came():
    result = simulate(random_market(10, seed=1), arrive=(0.5, 0), arrive_by=1000, deadline=8)
    never_came = list(result.due_before["men"])
    assert len(never_came) == 5
    assert not result.finished
    assert not result.anybody_left
    assert not set(never_came) & {*result.unmatched["men"], *result.remaining.men}
    assert is_stable(result.market, result)
    assert result.to_frame().dropna(subset="due_before_round")["man"].tolist() == never_came
    assert "The men who never came" in str(result)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"arrive": 0.2}, r"Late women need recall.*arrive=\(0.2, 0\)"),
        ({"arrive": (0.2, 0), "propose": "women"}, r"Late men need recall.*--arrive 0:0.2"),
        ({"arrive": (0.6, 0), "leave": 0.6}, "3 are to leave and 3 to come late"),
        ({"arrive": 2}, "from 0 to 1"),
        ({"arrive": (0.1, 0, 0)}, "one share, or two"),
        ({"arrive_by": 1}, "2 or more"),
        ({"recall": "no"}, "True or False"),
        ({"turns": 2}, "True or False"),
    ],
)
def test_bad_values_are_refused(options, message):
    with pytest.raises(MarketError, match=message):
        simulate(example(), **options)


def test_a_model_with_latecomers_can_be_copied_and_pickled():
    model = MarketModel(random_market(12, seed=2), "ada", recall=True, arrive=0.3, leave=0.2)
    model.step()
    copies = [copy.deepcopy(model), pickle.loads(pickle.dumps(model))]
    for each in [*copies, model]:
        each.run_model()
    assert all(list(each.log) == list(model.log) for each in copies)
    last = model.datacollector.get_model_vars_dataframe().iloc[-1]
    assert last["total_recalls"] == model.totals.recalls == model.result().recalls > 0


# Agents and strategies of one's own

VACANCY = Market(
    {"al": ["xi"], "bo": ["xi", "yo"], "cy": ["xi"]}, {"xi": ["al", "bo", "cy"], "yo": ["bo"]}
)


def after_al_leaves(policy="da", **options):
    model = MarketModel(VACANCY, policy, recall=True, **options)
    model.run_model()
    model.proposers[0].remove()
    model.run_model()
    return model.result()


def test_a_freed_place_goes_to_the_best_man_on_her_waiting_list():
    result = after_al_leaves()
    assert result.met == {("bo", "xi"): 3}
    assert list(result.log.filter(round=3)) == [
        (3, "recall", "xi", "bo"),
        (3, "refusal", "bo", "yo"),
    ]


def test_a_subclass_can_choose_whom_to_recall_and_whom_to_refuse():
    class Loyal(Man):
        def answer_recalls(self):
            for woman in list(self.held_by)[self.capacity :]:
                self.refuse(woman)

    class Perverse(Woman):
        def recall(self):
            self.call(self.waiting_list()[-1])

    class Proud(Woman):
        def waiting_list(self):
            return []

    assert after_al_leaves(man_class=Loyal).pairs == [("bo", "yo"), ("cy", "xi")]
    assert after_al_leaves(woman_class=Perverse).refusals == 0
    assert after_al_leaves(woman_class=Proud).pairs == [("bo", "yo")]


def test_her_waiting_list_goes_by_her_own_ranks():
    class Odd(Woman):
        def rank(self, man):
            return ["al", "cy", "bo"].index(man)

    assert after_al_leaves(woman_class=Odd).pairs == [("bo", "yo"), ("cy", "xi")]


@pytest.mark.parametrize("policy", ["da", "ada"])
def test_he_refuses_anybody_whom_he_has_given_up(policy):
    class Modest(Strategy):
        def choose(self, man):
            man.give_up("xi")
            return "yo"

    result = after_al_leaves(policy, strategy={"bo": Modest()})
    assert result.pairs == [("bo", "yo"), ("cy", "xi")]
    assert result.refusals == (1 if policy == "ada" else 0)


class Idle(Woman):
    def recall(self):
        pass


class Hasty(Woman):
    def reject_in_advance(self):
        self.call("cy")


class Forgetful(Woman):
    def recall(self):
        self.call("al")


class Greedy(Man):
    def answer_recalls(self):
        pass


class Fickle(Man):
    def propose(self):
        self.refuse("xi")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"woman_class": Idle}, "No recall has been accepted in 1,004 recall rounds"),
        ({"woman_class": Hasty}, "only from recall"),
        ({"woman_class": Forgetful}, "no rejection of hers stands"),
        ({"man_class": Greedy}, "keeps 2 but his capacity is 1"),
        ({"man_class": Fickle}, "only in answer to a recall"),
    ],
)
def test_agents_that_break_the_rules_get_an_error(options, message):
    with pytest.raises(MarketError, match=message):
        after_al_leaves(**options)


def test_a_policy_that_would_recall_for_ever_gets_an_error():
    class Shy(Policy):
        def preempt(self, woman):
            return Cutoff(0)

    market = Market({"al": ["xi", "yo"]}, {"xi": ["al"], "yo": ["al"]})
    with pytest.raises(MarketError, match="or be pre-empted again"):
        simulate(market, Shy(), recall=True, publish=1)


def test_a_man_who_refuses_everybody_and_asks_again_gets_an_error():
    class Never(Man):
        def answer_recalls(self):
            for woman in list(self.held_by):
                self.refuse(woman)

    options = {"recall": True, "arrive": (0, 0.5), "arrive_by": 2, "seed": 6}
    with pytest.raises(MarketError, match="must not ask her again"):
        simulate(random_market(2, 3, seed=6), "adaptive-boston", man_class=Never, **options)


def test_a_run_with_late_proposers_is_ranked_although_the_deadline_stopped_da():
    market = random_market(8, correlation=0.7, seed=2)
    assert compare(market, seed=1, deadline=7, arrive=(0.2, 0), arrive_by=2).ranked == ["ada"]


def test_two_proposals_in_one_turn_are_refused():
    class Eager(Man):
        def propose(self):
            while self.can_propose():
                self.ask(self.best_option)

    market = Market({"al": ["xi", "yo"]}, {"xi": ["al"], "yo": ["al"]}, {"men": {"al": 2}})
    with pytest.raises(MarketError, match="must ask only one"):
        simulate(market, turns=True, man_class=Eager)


def test_a_subclass_with_a_waiting_list_of_its_own_keeps_working():
    class Orderly(Woman):
        def respond(self):
            self.waiting_list = self.recall = list(self.waiting)
            super().respond()

    assert (
        simulate(example(), woman_class=Orderly, leave=0.2).pairs
        == simulate(example(), leave=0.2).pairs
    )
