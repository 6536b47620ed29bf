import pytest
from hypothesis import given
from strategies import markets

from market import Cutoff, Market, MarketError, Policy, Strategy, example, explain, simulate, trace


class EveryOtherRound(Strategy):
    def choose(self, man):
        return man.options[0] if man.round % 2 == 0 else None


class Modest(Strategy):
    def choose(self, man):
        if man.preferences[0] in man.options:
            man.give_up(man.preferences[0])
        return man.best_option


class Backwards(Strategy):
    def choose(self, man):
        return man.options[-1]


def rebuilt(market, change):
    men = {man: change(row) for man, row in market.men.items()}
    capacities = {"men": market.men.capacities, "women": market.women.capacities}
    return Market(men, market.women, capacities)


@given(markets())
def test_waiting_every_other_round_takes_twice_as_long(market):
    slow, plain = simulate(market, "ada", strategy=EveryOtherRound()), simulate(market, "ada")
    assert (slow.pairs, slow.rounds) == (plain.pairs, 2 * plain.rounds)
    assert list(slow.log) == [(2 * m.round, *m[1:]) for m in plain.log]


@given(markets())
def test_giving_up_or_reordering_is_like_having_that_list(market):
    for strategy, change in ((Modest(), lambda row: row[1:]), (Backwards(), lambda row: row[::-1])):
        ours, theirs = simulate(market, strategy=strategy), simulate(rebuilt(market, change))
        assert list(ours.log) == list(theirs.log)


def test_she_cannot_know_that_he_gave_her_up():
    market = Market({"a": ["x"], "b": ["x", "y"]}, {"x": ["a", "b"], "y": ["b"]})
    result = simulate(market, "ada", strategy={"b": Modest()})
    assert result.pairs == [("a", "x"), ("b", "y")]
    assert "  b gives up x" in trace(result).splitlines()
    assert "1. b gave up x in round 1. x rejected b in advance in round 1" in explain(result, "b")


def test_an_explanation_does_not_invent_a_preference():
    market = Market({"a": ["x", "y"]}, {"x": ["a"], "y": ["a"]})
    result = simulate(market, strategy=Backwards())
    assert "1. a never asked x." in explain(result, "a")
    assert "a asked out of order, and has y" in explain(result, "x")


def test_only_a_man_who_ignores_warnings_keeps_them_as_options():
    class Noting(Strategy):
        def choose(self, man):
            seen[man.round] = man.options
            return man.best_option

    for heed, options in ((1, ["w2", "w3"]), (0, ["w4", "w5", "w2", "w3"])):
        seen = {}
        simulate(example(), "ada", heed=heed, strategy={"m2": Noting()})
        assert seen[2] == options


def test_a_policy_reads_the_round():
    class Late(Policy):
        def preempt(self, woman):
            return Cutoff(woman.cutoff) if woman.round >= 3 else None

    assert min(m.round for m in simulate(example(), Late()).log if "pre" in m.kind) == 3


@pytest.mark.parametrize(
    ("choose", "message"),
    [
        (lambda man: "w9", "round 1, 'm1' .* 'w9' is not one of the women"),
        (lambda man: man.options, "is not one of the women"),
        (lambda man: "w1", "round 2, 'm1' .* asked 'w1' already"),
        (lambda man: man.give_up("w2") or "w2", "he has given up 'w2'"),
        (lambda man: None, "strategy Faulty would keep 'm1', .* waiting for ever"),
    ],
)
def test_a_faulty_strategy_is_told_what_it_did(choose, message):
    faulty = type("Faulty", (Strategy,), {"choose": staticmethod(choose)})
    with pytest.raises(MarketError, match=message):
        simulate(example(), strategy=faulty())


def test_a_woman_off_his_list_is_not_open_to_him():
    bold = type("Bold", (Strategy,), {"choose": lambda *_: "y"})
    with pytest.raises(MarketError, match="'y' is not on his list"):
        simulate(Market({"a": ["x"]}, {"x": [], "y": ["a"]}), strategy=bold())


def test_with_a_deadline_nobody_waits_for_ever():
    never = type("Never", (Strategy,), {"choose": lambda *_: None})
    result = simulate(example(), strategy=never(), deadline=4500)
    assert (result.rounds, result.idle_rounds, result.finished) == (4500, 4500, False)


@pytest.mark.parametrize(
    ("strategy", "message"),
    [(Modest, "not its class"), ("modest", "subclass of Strategy"), ({"w1": Modest()}, "the men")],
)
def test_bad_strategies(strategy, message):
    with pytest.raises(MarketError, match=message):
        simulate(example(), strategy=strategy)
