"""The salary adjustment, against its literal rules and a published example."""

import copy
import pickle
import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_wages import literal_blocks, literal_wage_run, specs
from strategies import deadlines, sides

import market as mk
from market import MarketError, WageMarket, compare, random_wage_market, simulate

# Easley and Kleinberg's example.
EXAMPLE = WageMarket(
    {"a": {"x": 12, "y": 4, "z": 2}, "b": {"x": 8, "y": 7, "z": 6}, "c": {"x": 7, "y": 5, "z": 2}}
)


class EvenOnly(mk.Policy):
    def preempt(self, woman):
        return [firm for firm in woman.outbid if int(firm[1:]) % 2 == 0]


class NamesEverybody(mk.Policy):
    def preempt(self, woman):
        return woman.scheduler.firms.names


POLICIES = [
    ("da", lambda w, m: False),
    ("ada", lambda w, m: True),
    (NamesEverybody(), lambda w, m: True),
    (EvenOnly(), lambda w, m: int(m[1:]) % 2 == 0),
]


@settings(max_examples=200)
@given(specs(), sides, st.sampled_from(POLICIES), deadlines)
def test_the_agents_follow_the_four_rules_to_the_letter(spec, propose, policy, deadline):
    result = simulate(spec.market(), policy[0], propose=propose, deadline=deadline)
    messages, wages, rounds = literal_wage_run(spec, propose, policy[1], deadline)
    assert sorted(result.log) == sorted(messages)
    assert (result.wages, result.rounds) == (wages, rounds)
    assert result.surplus == float(sum(spec.surplus(pair) for pair in wages))
    told = [message for message in messages if message[1] == "preemptive_rejection"]
    assert result.preemptive_rejections == len(told)
    assert result.announcements == len({message[:3] for message in told})

    exact = {pair: Fraction(str(wage)) for pair, wage in wages.items()}
    blocking = 0
    for pair in spec.values:
        start, move = (spec.floors, spec.step) if propose == "men" else (spec.values, -spec.step)
        ladder = [start[pair] + steps * move for steps in range(16)]
        if any(literal_blocks(spec, exact, pair, wage) for wage in ladder):
            blocking += 1
    assert mk.count_blocking_pairs(result.market, result) == blocking
    assert blocking == 0 or not result.finished

    text = mk.trace(result)
    assert text.count(" a wage of ") == result.proposals
    assert text.count("(next ") == result.direct_rejections + result.preemptive_rejections
    for side in ("men", "women"):
        for person in spec.places[side]:
            story = mk.explain(result, person)
            assert story.count(" at a wage of ") == sum(person in pair for pair in wages)
            for would, has in re.findall(r"would have a \w+ of ([\d.]+), against ([\d.]+)", story):
                assert float(would) <= float(has)


@settings(max_examples=200)
@given(specs(), sides)
def test_every_policy_ends_with_das_pairs_and_wages_and_no_later(spec, propose):
    runs = compare(spec.market(), ["ada", EvenOnly()], propose=propose).results
    for run in runs.values():
        assert run.wages == runs["da"].wages
        assert run.proposals <= runs["da"].proposals
        assert run.rounds <= runs["da"].rounds


def test_the_published_example():
    both = compare(EXAMPLE)
    assert both["da"].wages == both["ada"].wages == {("a", "x"): 4, ("b", "z"): 0, ("c", "y"): 2}
    assert (both["da"].rounds, both["da"].proposals) == (14, 19)
    assert (both["ada"].rounds, both["ada"].proposals) == (12, 17)
    assert both["ada"].preemptive_rejections == 7
    assert both.break_even == 4 / 7
    assert both.useful() is None
    assert "same pairs and wages" in repr(both)
    assert "useful" not in repr(both)


def test_the_log_and_the_saved_matching_have_wages(tmp_path):
    result = simulate(WageMarket({"=a": {"x": 0.3}, "b": {"x": 0.2}}, step=0.1), "ada")
    table = result.log.to_frame()
    assert table["wage"].tolist() == [message.wage for message in result.log]
    assert result.log.to_graph().number_of_edges() == len(table)
    result.log.to_csv(tmp_path / "log.csv")
    assert (tmp_path / "log.csv").read_text().splitlines()[3] == "1,direct_rejection,x,b,0.1"
    mk.write_matching(result, tmp_path / "jobs.csv")
    saved = (tmp_path / "jobs.csv").read_text().splitlines()
    assert saved == ["man,woman,wage,profit,gain", "'=a,x,0.2,0.1,0.2", "b,,,,"]
    assert pickle.loads(pickle.dumps(result)).wages == result.wages


def test_the_model_steps_and_copies_and_lets_nobody_leave():
    model = mk.WageModel(EXAMPLE, "ada")
    model.step()
    branch = copy.deepcopy(model)
    branch.run_model()
    assert model.result().wages == {("a", "x"): 0}
    assert branch.datacollector.get_model_vars_dataframe()["total_proposals"].iloc[-1] == 17
    with pytest.raises(MarketError, match="Nobody can leave"):
        model.proposers[0].remove()


def test_a_sweep_takes_wages_and_prices_them_as_compare_does(tmp_path):
    def sweep(runs):
        vary = {"men": 5, "correlation": 0.5, "step": 50}
        options = {"measures": ["surplus", "mean_wage"], "jobs": 1, "out": tmp_path / "rows.csv"}
        return mk.sweep(market=random_wage_market, vary=vary, runs=runs, **options)

    first = sweep(runs=1)
    both = compare(random_wage_market(5, correlation=0.5, step=50, seed=first["seed"][0]))
    assert first["surplus"].tolist() == [both["da"].surplus] * 2
    assert first["mean_wage"][1] == sum(both["da"].wages.values()) / 5
    priced = mk.price_sweep(first)
    assert priced["break_even"][1] == pytest.approx(both.break_even)
    assert priced["useful"].isna().all()
    assert mk.summarize(sweep(runs=3))["markets"].tolist() == [3, 3]


def test_a_sweep_tries_every_step_on_the_same_markets():
    rows = mk.sweep(market=random_wage_market, vary={"step": [100, 200], "men": 3}, runs=2, jobs=1)
    assert rows["seed"].nunique() == 2
    assert mk.summarize(rows, "rounds", by="policy")["markets"].tolist() == [2, 2]


def test_a_step_that_is_far_too_fine_is_refused_with_one_that_would_do():
    with pytest.raises(MarketError, match=r"too fine.*Try a step of 0\.0002\."):
        simulate(WageMarket(EXAMPLE.values, step=1e-9))
    with pytest.raises(MarketError, match="too fine"):
        simulate(WageMarket(EXAMPLE.values, step=1e-9, capacities={"men": 2, "women": 2}))
    # These are quick, however fine the step.
    assert simulate(WageMarket(EXAMPLE.values, step=1e-9), deadline=3).closed
    assert simulate(WageMarket([[5, 1], [1, 5]], step=1e-9)).rounds == 1
    assert simulate(WageMarket([[9, 8, 7]], step=1e-9, capacities={"men": 4})).rounds == 1


class Ranked(mk.Policy):
    def preempt(self, woman):
        return woman.preferences[2:]


class TopTwo(mk.Policy):
    def preempt(self, woman):
        return mk.Cutoff(2)


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (lambda: simulate(EXAMPLE, "boston"), "does not apply"),
        (lambda: simulate(EXAMPLE, {"y": "margin:0.1"}), "does not apply"),
        (lambda: simulate(EXAMPLE, Ranked()), "needs preference lists"),
        (lambda: simulate(EXAMPLE, TopTwo()), "a list of firms"),
        (lambda: simulate(EXAMPLE, delay=1, leave=0.1), "not delay or leave"),
        (lambda: simulate(EXAMPLE, engine="compiled"), "runs only with"),
        (lambda: mk.MarketModel(EXAMPLE), "WageModel"),
        (lambda: mk.assign(EXAMPLE, "ttc"), "needs preference lists"),
        (lambda: mk.is_stable(EXAMPLE, []), "needs preference lists"),
        (lambda: mk.pairs_by_round(simulate(EXAMPLE)), "needs preference lists"),
        (lambda: simulate(EXAMPLE).mean_rank("men"), "no ranks"),
        (lambda: mk.sweep(market=EXAMPLE), "cannot be resampled"),
        (lambda: mk.sweep(3, measures="surplus", jobs=1), "needs a market with wages"),
        (lambda: mk.core(mk.example()), "needs a WageMarket"),
    ],
)
def test_what_does_not_apply_is_refused(action, words):
    with pytest.raises(MarketError, match=words):
        action()
