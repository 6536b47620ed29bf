import csv
import gc
import weakref

import mesa
import pytest
from hypothesis import given
from strategies import markets

from market import (
    Cutoff,
    Man,
    Market,
    MarketError,
    MarketModel,
    Partial,
    Policy,
    Woman,
    blocking_pairs,
    example,
    random_market,
    simulate,
)


def test_a_step_is_a_round_and_the_collector_records_it():
    model = MarketModel(example(), "da")
    assert isinstance(model, mesa.Model)
    assert (len(model.agents_by_type[Man]), len(model.agents_by_type[Woman])) == (5, 5)
    running = []
    for _ in range(6):
        model.step()
        running.append(model.running)
    assert running == [True, True, True, False, False, False]
    rounds = model.datacollector.get_model_vars_dataframe()
    assert rounds["round"].tolist() == [1, 2, 3, 4]
    assert rounds["proposals"].tolist() == [5, 2, 2, 1]
    assert rounds["idle_rounds"].tolist() == [0, 1, 0, 0]


def test_a_finished_model_is_collected_while_its_result_lives():
    model = MarketModel(example(), "ada")
    model.run_model()
    result, alive = model.result(), weakref.ref(model)
    del model
    gc.collect()
    assert alive() is None
    assert len(result.log) == 21


def test_the_result_of_a_market_with_a_spare_man():
    result = simulate(example("roth-sotomayor-2-9"), "ada")
    assert result.pairs == [("m1", "w1"), ("m2", "w2"), ("m3", "w3"), ("m4", "w4")]
    assert result.unmatched == {"men": ["m5"], "women": []}
    assert result.ranks["men"]["m2"] == {"w2": 2}
    assert result.ranks["men"]["m5"] == {}
    assert result.ranks["women"]["w3"] == {"m3": 5}
    assert result.mean_rank("men") == 1.75
    assert result.final_pairs_by_round == [0.25, 0.75, 1.0]
    assert "Unmatched men: m5" in str(result)


def test_names_stay_text_in_terminals_and_notebooks():
    result = simulate(Market({"<b>\x1b[2J": ["w"]}, {"w": ["<b>\x1b[2J"]}))
    assert "<b>\\x1b[2J" in str(result)
    assert "<b>" not in result._repr_html_()


def test_short_lists_in_a_wide_market():
    market = random_market(400, 200, list_length=2, seed=1)
    assert blocking_pairs(market, simulate(market, "ada")) == []


def test_filtering_the_log():
    log = simulate(example(), "ada").log
    assert [m.recipient for m in log.filter(round=2, kind="proposal")] == ["w2", "w3"]
    assert list(log.filter(person="m1")) == [m for m in log if "m1" in (m.sender, m.recipient)]
    assert list(log.filter(man="m2", woman="w4")) == [(1, "preemptive_rejection", "w4", "m2")]
    assert len(log.filter(round=range(3), kind=["proposal", "direct_rejection"])) == 9
    assert log.filter(woman="w4").announcements == 1
    with pytest.raises(MarketError, match="Did you mean 'proposal'"):
        log.filter(kind="proposals")


def test_the_two_sides_may_share_names():
    log = simulate(Market({1: [2], 2: [1]}, {1: [2], 2: [1]}), propose="women").log
    assert list(log.filter(woman=1)) == [(1, "proposal", 1, 2)]
    assert set(log.to_graph().edges) == {(("women", 1), ("men", 2)), (("women", 2), ("men", 1))}
    with pytest.raises(MarketError, match="Both sides"):
        log.filter(person=1)


@given(markets())
def test_the_log_as_a_table_and_a_graph(market):
    log = simulate(market, "ada").log
    assert list(log.to_frame().itertuples(index=False, name=None)) == list(log)
    edges = log.to_graph().edges(data=True)
    assert sorted((d["round"], d["kind"], a[1], b[1]) for a, b, d in edges) == sorted(log)


def test_the_log_as_csv_holds_no_formula(tmp_path):
    simulate(Market({"=1+1": ["é"]}, {"é": ["=1+1"]})).log.to_csv(tmp_path / "log.csv")
    rows = list(csv.reader((tmp_path / "log.csv").read_text("utf-8-sig").splitlines()))
    assert rows == [["round", "kind", "sender", "recipient"], ["1", "proposal", "'=1+1", "é"]]


class Boston(Policy):
    def hold(self, woman, suitors):
        new = [man for man in suitors if woman.accepts(man) and man not in woman.held]
        return (woman.held + new)[: woman.capacity]


def test_a_policy_can_change_whom_she_holds():
    market = Market({"a": ["x"], "b": ["x", "y"], "c": ["y"]}, {"x": ["a", "b"], "y": ["b", "c"]})
    result = simulate(market, Boston())
    assert (result.policy, result.pairs) == ("Boston", [("a", "x"), ("c", "y")])
    assert blocking_pairs(market, result) == [("b", "y")]


@given(markets())
def test_a_policy_can_name_whom_she_preempts(market):
    class ByName(Policy):
        def preempt(self, woman):
            return set(market.men) - set(woman.preferences[: woman.cutoff])

    assert sorted(simulate(market, ByName()).log) == sorted(simulate(market, "ada").log)


def test_a_random_policy_follows_the_seed():
    class Whim(Policy):
        def preempt(self, woman):
            return Cutoff(woman.cutoff) if woman.rng.random() < 0.5 else None

    market = random_market(20, seed=1)
    logs = [list(simulate(market, Whim(), seed=seed).log) for seed in (1, 1, 2)]
    assert logs[0] == logs[1] != logs[2]


@pytest.mark.parametrize(
    ("method", "answer", "message"),
    [
        ("hold", ["m1", "m2"], "holds 2 but her capacity is 1"),
        ("hold", ["m5"], "'m5', who is not a suitor"),
        ("hold", None, "must return a list"),
        ("preempt", ["m11"], "of 'w1': 'm11' is not one of the men"),
        ("preempt", Cutoff(-1), "A cutoff must be"),
        ("preempt", 3, "expected a Cutoff"),
    ],
)
def test_a_faulty_policy_is_told_what_it_did(method, answer, message):
    faulty = type("Faulty", (Policy,), {method: lambda *_: answer})
    with pytest.raises(MarketError, match=message):
        simulate(example(), faulty())


@pytest.mark.parametrize(
    ("policy", "message"),
    [("adda", "Did you mean 'ada'"), (Boston, "not its class"), ({"m1": "ada"}, "of the women")],
)
def test_bad_policies(policy, message):
    with pytest.raises(MarketError, match=message):
        simulate(example(), policy)


@pytest.mark.parametrize("share", [-0.1, 2, float("nan"), "half"])
def test_bad_shares(share):
    with pytest.raises(MarketError, match="from 0 to 1"):
        Partial(share)
