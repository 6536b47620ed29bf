"""Mesa's `remove()`, and a user's own agents outside `MarketModel`."""

import copy
import pickle

import pandas as pd
import pytest

from market import (
    Man,
    Market,
    MarketError,
    MarketModel,
    Matching,
    Policy,
    Strategy,
    Woman,
    compare,
    count_blocking_pairs,
    example,
    is_efficient,
    is_stable,
    random_market,
    read_matching,
    read_sweep,
    read_tables,
    simulate,
    summarize,
    sweep,
    write_matching,
)
from market.simulation.machinery.timetable import Timetable

SMALL = Market(
    {"al": ["xi", "yo"], "bo": ["xi", "yo"]},
    {"xi": ["bo", "al"], "yo": ["al", "bo"]},
)


class Weekly(Woman):
    def respond(self):
        if self.round % 7 == 0:
            super().respond()


class Proud(Man):
    def hear_rejection(self, woman):
        super().hear_rejection(woman)
        self.remove()


def after_bo_leaves():
    model = MarketModel(SMALL)
    model.run_model()
    model.proposers[1].remove()
    return model.result()


def test_removing_a_woman_after_the_end_starts_the_run_again():
    model = MarketModel(SMALL)
    model.run_model()
    before = model.result()
    model.receivers[0].remove()
    model.receivers[0].remove()  # as in Mesa, a second time does nothing
    assert model.running
    model.run_model()
    assert model.result().pairs == [("al", "yo")]
    assert model.result().left_before == {"men": {}, "women": {"xi": 3}}
    assert model.result().unmatched == {"men": ["bo"], "women": []}
    assert before.left == {"men": [], "women": []}


def test_an_agent_that_is_removed_during_a_round_leaves_when_it_ends():
    result = simulate(SMALL, man_class=Proud)
    assert (result.pairs, result.rounds) == ([("bo", "xi")], 1)
    assert result.left_before["men"] == {"al": 2}


def test_nobody_waits_for_a_leaver_who_was_removed_early():
    model = MarketModel(SMALL, leave=(1, 0), leave_by=1000)
    model.step()
    model.remove_all_agents()
    assert model.finished
    assert model.result().left == {"men": ["al", "bo"], "women": ["xi", "yo"]}


def test_a_strategy_cannot_ask_a_woman_who_has_left():
    class Faithful(Strategy):
        def choose(self, man):
            return "xi"

    model = MarketModel(SMALL, strategy=Faithful())
    model.receivers[0].remove()
    with pytest.raises(MarketError, match="'xi' has left"):
        model.step()


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_copy_carries_on_with_its_letters_and_its_leavers(clone):
    market = random_market(12, correlation=0.5, seed=1)
    model = MarketModel(market, "ada", delay=3, leave=0.3, heed=0.5)
    for _ in range(3):
        model.step()
    branch = clone(model)
    branch.run_model()
    model.run_model()
    assert branch.log.to_frame().equals(model.log.to_frame())
    assert clone(branch.result()).left_before == model.result().left_before


def test_a_result_is_judged_among_those_who_stay_but_bare_pairs_cannot_be():
    result = after_bo_leaves()
    equal_market = Market(dict(SMALL.men), dict(SMALL.women))
    for market in (SMALL, equal_market, result.remaining):
        assert count_blocking_pairs(market, result) == 1
    assert count_blocking_pairs(SMALL, result.pairs) == 2
    assert Matching(SMALL, result).unmatched == {"men": ["bo"], "women": ["xi"]}
    assert not is_efficient(SMALL, result)
    assert is_efficient(SMALL, simulate(SMALL, leave=(0, 0.5), leave_by=1))


def test_people_can_leave_a_market_with_one_shared_order():
    students = pd.DataFrame({"name": ["a", "b", "c", "d"], "first": "x", "second": "y"})
    market = read_tables(students, report=lambda line: None)
    result = simulate(market, "ada", leave=(0.5, 0), leave_by=1)
    assert sorted(result.pair_ranks["women"]) == [1, 2]
    assert is_stable(market, result, weak=True)


@pytest.mark.parametrize("name", ["pairs.csv", "pairs.xlsx"])
def test_a_saved_matching_keeps_its_leavers_and_warns_when_read(tmp_path, name):
    result = after_bo_leaves()
    assert result.to_frame().set_index("man").loc["bo", "left_before_round"] == 3
    write_matching(result, tmp_path / name)
    said = []
    assert read_matching(SMALL, tmp_path / name, report=said.append).pairs == result.pairs
    assert "some people left" in said[-1]


def test_subclasses_play_in_simulate_compare_and_sweep():
    assert simulate(example(), woman_class=Weekly, engine="auto").rounds == 28
    both = compare(example(), woman_class=Weekly)
    assert (both["da"].rounds, both["ada"].rounds) == (28, 14)
    assert "agents Weekly" in repr(both)
    plain = sweep(6, runs=2, jobs=1)
    weekly = sweep(6, runs=2, jobs=1, woman_class=Weekly)
    assert weekly["rounds"].tolist() == (7 * plain["rounds"]).tolist()
    assert set(weekly["woman_class"]) == {"Weekly"}


@pytest.mark.parametrize("function", [simulate, compare])
def test_a_class_is_checked_and_needs_the_agents(function):
    with pytest.raises(MarketError, match="man_class must be a subclass of Man"):
        function(example(), man_class=Weekly)
    with pytest.raises(MarketError, match="not Weekly"):
        function(example(), woman_class=Weekly, engine="compiled")


def test_a_saved_sweep_is_not_resumed_with_other_agents(tmp_path):
    out = tmp_path / "rows.csv"
    sweep(6, runs=1, jobs=1, out=out)
    with pytest.raises(MarketError, match="does not record woman_class"):
        sweep(6, runs=2, jobs=1, out=out, woman_class=Weekly)


def test_leave_is_an_axis_whose_pairs_are_saved_and_resumed(cli):
    arguments = ["sweep", "--size", 10, "--jobs", 1, "--out", "rows.csv", "--runs"]
    assert cli(*arguments, 1).code == 0
    assert cli(*arguments, 2, "--leave", "0,0.2:0,0.2").code == 0
    rows = read_sweep("rows.csv")
    direct = sweep(10, runs=2, jobs=1, leave=[0, (0.2, 0), 0.2])
    assert summarize(rows, "pairs")["leave"].tolist() == [0, 0, (0.2, 0), (0.2, 0), 0.2, 0.2]
    assert summarize(rows).equals(summarize(direct))
    assert set(sweep(10, runs=1, jobs=1, leave=(0.2, 0))["leave"]) == {(0.2, 0)}
    assert sweep(4, runs=1, jobs=1, leave=[(0, 0), (0.5, 0)]).groupby("leave").ngroups == 2
    assert simulate(SMALL, leave=(0, 0), engine="compiled").circumstances == ""
    for typed in ("0.4:0", "0.4,0"):
        left = cli("run", "paper-example", "--leave", typed, "--json").json["left"]
        assert (len(left["men"]), len(left["women"])) == (2, 0)


def test_a_users_own_columns_may_have_the_names_of_options_not_in_use(tmp_path):
    def draw(delay, seed):
        return random_market(4 + delay, seed=seed)

    out = tmp_path / "rows.csv"
    mine = {"market": draw, "vary": {"delay": [1, 2]}, "measures": {"leave": "unmatched"}}
    sweep(**mine, runs=1, jobs=1, out=out)
    rows = sweep(**mine, runs=2, jobs=1, out=out)
    rows["publish"] = rows["proposals"] / 2
    assert summarize(rows, "pairs")["pairs"].tolist() == [5, 5, 6, 6]
    with pytest.raises(MarketError, match="delay is an option of this sweep"):
        sweep(**mine, delay=1)


def test_a_joined_sweep_with_a_slow_post_is_kept_apart():
    rows = pd.concat([sweep(6, runs=2, jobs=1), sweep(6, runs=2, jobs=1, delay=2, seed=1)])
    assert summarize(rows, "rounds")["markets"].tolist() == [2, 2, 2, 2]


def test_a_sweep_refuses_a_policy_whose_leavers_it_could_not_record():
    class Quitter(Policy):
        def preempt(self, woman):
            woman.remove()

    with pytest.raises(MarketError, match="call remove\\(\\) from a man_class"):
        sweep(4, policies=["da", Quitter()], runs=1, jobs=1)


def test_once_the_deadline_has_passed_holds_are_final():
    model = MarketModel(SMALL, deadline=1)
    model.run_model()
    model.receivers[0].remove()
    assert (model.result().pairs, model.result().closed) == ([("bo", "xi")], True)
    assert not simulate(SMALL, man_class=Proud, deadline=1).anybody_left


def test_a_decimal_comma_is_not_taken_for_two_numbers(cli):
    assert "with a point" in cli("run", "paper-example", "--leave", "0,1").err
    assert "Unknown policy" in cli("run", "paper-example", "--policy", "standing:1,5").err
    assert "standing:1.5:0" in cli("compare", "--policy", "ada,Standing(1.5, 0)", "--json").json


def test_the_text_says_if_nobody_left_or_da_is_unstable_too():
    assert "Nobody left" in repr(simulate(SMALL, leave=0.1))
    both = compare(random_market(30, correlation=0.6, seed=1), leave=(0.2, 0), seed=1)
    assert f"DA has 24 pairs and {both.blocking_pairs['da']} blocking pairs, so" in both.verdict


def test_a_person_may_be_on_the_timetable_twice():
    al, bo = MarketModel(SMALL).proposers
    happened = []
    timetable = Timetable()
    timetable.add(3, al, lambda: happened.append("al goes"))
    timetable.add(2, al, lambda: happened.append("al comes"))
    timetable.add(2, bo, lambda: happened.append("bo goes"))
    timetable.cancel(bo)
    timetable.add(3, bo, lambda: happened.append("bo goes later"))
    timetable.carry_out(2)
    assert (happened, timetable.any_to_come) == (["al comes"], True)
    timetable.carry_out(3)
    assert (happened, timetable.any_to_come) == (["al comes", "al goes", "bo goes later"], False)
