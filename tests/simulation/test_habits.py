"""Whatever a user of Mesa does to the agents is right, or gets a warning or an error."""

import random

import pytest

from market import (
    ADA,
    Man,
    Market,
    MarketError,
    MarketModel,
    Woman,
    blocking_pairs,
    compare,
    example,
    is_stable,
    random_market,
    simulate,
    sweep,
)

POLICIES = ["da", "ada", "partial:0.5", "margin:0.2:2", "standing:1:0.1", "adaptive-boston"]


def with_womens_lists(market, change):
    men = {man: market.men[man] for man in market.men}
    women = {woman: change(list(market.women[woman])) for woman in market.women}
    capacities = {woman: market.women.capacity(woman) for woman in market.women}
    return Market(men, women, capacities={"women": capacities})


class Contrary(Woman):
    def rank(self, man):
        return -super().rank(man) if self.accepts(man) else float("inf")


class Scaled(Woman):
    def rank(self, man):
        return super().rank(man) / 3


class OwnList(Woman):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.preferences = self.preferences[::-1]

    def rank(self, man):
        return self.preferences.index(man) if self.accepts(man) else float("inf")


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(("woman_class", "step"), [(Contrary, -1), (Scaled, 1), (OwnList, -1)])
def test_her_own_rank_gives_the_run_of_a_market_with_those_lists(woman_class, step, policy):
    for seed in range(6):
        drawn = random_market(9, 4, correlation=0.5, capacity=1 + seed % 2, seed=seed)
        market = with_womens_lists(drawn, lambda men: men[:7])
        as_she_sees_it = with_womens_lists(market, lambda men: men[::step])
        result = simulate(market, policy, woman_class=woman_class)
        expected = simulate(as_she_sees_it, policy)
        assert result.pairs == expected.pairs
        assert set(result.log) == set(expected.log)


def test_a_rank_or_a_list_given_to_one_woman_counts_too():
    market = Market(
        {"al": ["xi"], "bo": ["yo", "xi"], "cy": ["yo"]}, {"xi": ["al", "bo"], "yo": ["cy", "bo"]}
    )
    by_rank, by_list = MarketModel(market, "ada"), MarketModel(market, "ada")
    by_rank.receivers[0].rank = {"bo": 1, "al": 2}.get
    by_list.receivers[0].preferences = by_list.receivers[1].preferences
    for model in (by_rank, by_list):
        model.run_model()
        assert model.result().pairs == [("bo", "xi"), ("cy", "yo")]


@pytest.mark.parametrize("policy", POLICIES)
def test_an_unlisted_man_whom_she_accepts_is_treated_as_if_listed(policy):
    for seed in range(12):
        whole = random_market(7, 3, correlation=0.5, capacity=1 + seed % 3, seed=seed)

        class Lenient(Woman):
            ranks = whole.women

            def accepts(self, man):
                return True

            def rank(self, man):
                return self.ranks[self.name].index(man)

        short = with_womens_lists(whole, lambda men, seed=seed: men[2 : 2 + seed % 4])
        result = simulate(short, policy, woman_class=Lenient)
        expected = simulate(whole, policy)
        assert result.pairs == expected.pairs
        if policy in ("ada", "adaptive-boston"):  # the others go by the length of her list
            assert result.counts == expected.counts


def test_rejecting_everybody_needs_no_rank_of_those_who_never_asked():
    class Interviewer(Woman):
        def respond(self):
            self.scores = {man: Woman.rank(self, man) for man in self.held + self.waiting}
            super().respond()

        def rank(self, man):
            return self.scores[man]

    result = simulate(example(), "adaptive-boston", woman_class=Interviewer)
    assert result.counts == simulate(example(), "adaptive-boston").counts


@pytest.mark.parametrize(
    ("base", "name", "value", "advice"),
    [
        (Man, "step", lambda self: None, "Override propose"),
        (Woman, "step", lambda self: None, "Override respond"),
        (Woman, "advance", lambda self: None, "Override respond"),
        (Man, "preferences", property(lambda self: []), "Strategy"),
        (Man, "accepts", lambda self, woman: False, "Strategy"),
        (Woman, "capacity", 2, "Make a Market"),
        (Woman, "policy", ADA(), "policy="),
    ],
)
def test_what_would_be_passed_over_gets_a_warning_at_the_users_line(base, name, value, advice):
    classes = {f"{base.__name__.lower()}_class": type("Mine", (base,), {name: value})}
    for run in (MarketModel, simulate, compare):
        with pytest.warns(UserWarning, match=f"Mine.*{advice}") as caught:
            run(example(), **classes)
        assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match=advice):
        sweep(4, runs=1, jobs=1, **classes)


def test_a_new_list_is_refused_with_the_way_to_get_one():
    model = MarketModel(example())
    man, woman = model.proposers[0], model.receivers[0]
    with pytest.raises(MarketError, match="give him a Strategy"):
        man.preferences = ["w2"]
    with pytest.warns(UserWarning, match="has no effect.*give him a Strategy"):
        random.Random(0).shuffle(man.preferences)
    with pytest.raises(MarketError, match="override rank"):
        woman.preferences.reverse()
    woman.preferences = ["m2"]
    with pytest.raises(MarketError, match="override rank"):
        model.step()


@pytest.mark.parametrize("side", ["proposers", "receivers"])
def test_a_raised_capacity_gets_a_warning_and_no_verdict(side):
    model = MarketModel(example())
    for agent in getattr(model, side):
        agent.capacity = 2
    model.run_model()
    with pytest.warns(UserWarning, match="was raised.*Make a Market"):
        result = model.result()
    for check in (is_stable, blocking_pairs):
        with pytest.raises(MarketError, match="is in 2 of the pairs but has a capacity of 1"):
            check(model.market, result)


def test_runs_with_a_raised_capacity_can_still_be_compared():
    class Roomy(Woman):
        def respond(self):
            self.capacity = 2
            super().respond()

    with pytest.warns(UserWarning, match="was raised"):
        comparison = compare(random_market(8, 3, seed=1), woman_class=Roomy)
    assert comparison["ada"].pairs == simulate(random_market(8, 3, capacity=2, seed=1)).pairs
    assert "cheapest" in str(comparison)


def test_a_lowered_capacity_is_played_and_judged():
    market = random_market(6, 2, capacity=3, seed=1)
    model = MarketModel(market, "ada")
    for woman in model.receivers:
        woman.capacity = 2
    model.run_model()
    assert model.result().pairs == simulate(random_market(6, 2, capacity=2, seed=1)).pairs
    assert not is_stable(market, model.result())


def test_a_man_who_wakes_up_by_himself_is_not_left_out_in_silence():
    class Late(Man):
        def can_propose(self):
            return (self.name != "m1" or self.round >= 1) and super().can_propose()

    with pytest.warns(UserWarning, match="'m1' can propose.*let propose"):
        simulate(example(), man_class=Late)


@pytest.mark.parametrize("policy", POLICIES)
def test_whom_she_refuses_takes_no_place_from_the_next_best(policy):
    banned = {"m1", "m2", "m3"}

    class Choosy(Woman):
        def accepts(self, man):
            return man not in banned and super().accepts(man)

    for seed in range(10):
        market = random_market(7, 3, capacity=1 + seed % 2, seed=seed)
        without = with_womens_lists(market, lambda men: [man for man in men if man not in banned])
        assert simulate(market, policy, woman_class=Choosy).pairs == simulate(without, policy).pairs


def test_a_step_that_the_agent_calls_itself_gets_no_warning():
    class Stepping(Man):
        def step(self):
            super().propose()

        def propose(self):
            self.step()

    class Renamed(Man):
        def step(self):
            super().propose()

        propose = step

    assert simulate(example(), man_class=Stepping).proposals == 10
    assert simulate(example(), man_class=Renamed).proposals == 10


def test_an_infinite_rank_that_refuses_nobody_gets_a_warning():
    class Aloof(Woman):
        def rank(self, man):
            return float("inf")

    with pytest.warns(UserWarning, match="override accepts"):
        simulate(example(), woman_class=Aloof)


def test_a_capacity_that_is_lowered_too_late_is_not_passed_over():
    model = MarketModel(example())
    model.run_model()
    model.proposers[0].capacity = 0
    with pytest.warns(UserWarning, match="before its places are taken"):
        model.result()
    model.receivers[0].capacity = 0
    with pytest.raises(MarketError, match="before its places are taken"):
        model.result()
